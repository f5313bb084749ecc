"""How near the lower bound comes to the hybrid solver's plan, beside the bound from distances alone.

python benchmarks/bound.py [--seconds 20] [--plan-seconds 5] [--objective study] [--litres]
                           [--peer CHECKOUT] [DAY ...]

A day is a file, a sample's name, `generated:SEED`, or `small:SEED:CLIENTS[:TIGHTNESS]`. With `--peer`, the
bound of another checkout is measured too, for the same time. `--litres` compares the litres delivered instead
of the score, under the default settings.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from common import load_day, print_header, print_row

import brvrp
from brvrp.model import STUDY
from brvrp.model.generate import generate
from brvrp.solvers.exact import Bound

DAYS = ["day1", "day2", "day3", "short-fleet"]


def day_named(name: str) -> brvrp.Scenario:
    if not name.startswith("small:"):
        return load_day(name)
    _, seed, clients, *tightness = name.split(":")
    return generate(
        clients=int(clients), tightness=float(tightness[0]) if tightness else 0.75, seed=int(seed)
    )


def peers_bound(day: brvrp.Scenario, asked: argparse.Namespace) -> str:
    with tempfile.TemporaryDirectory() as folder:
        brvrp.io.save(day, path := Path(folder, "day.json"))
        options = [] if asked.litres else ["--objective", asked.objective]
        command = [
            sys.executable,
            "-m",
            "brvrp",
            "bound",
            str(path),
            "--seconds",
            str(asked.seconds),
            "--json",
        ]
        done = subprocess.run([*command, *options], cwd=asked.peer, capture_output=True, check=False)
    if done.returncode:
        return "cannot"
    proven = Bound.from_json(json.loads(done.stdout))
    return f"{proven.most_litres(day):,.0f}" if asked.litres else f"{proven.score:.2f}, {proven.unmet:g}"


def measure_litres(name: str, asked: argparse.Namespace) -> list[str]:
    day, history = day_named(name), list[Bound]()
    figures = brvrp.solve(day, seconds=asked.plan_seconds).figures
    proven = brvrp.bound(day, seconds=asked.seconds, progress=history.append)
    assert figures and proven.unmet <= figures.unmet + 1e-9, "the bound is not valid"
    most = proven.most_litres(day)
    litres = most - (figures.unmet - proven.unmet) * day.unit_litres
    return [
        Path(name).stem if Path(name).exists() else name,
        f"{litres:,.0f}",
        f"{most:,.0f}",
        f"{most / litres - 1:.1%}",
        next(f"{b.seconds:.0f}" for b in (*history, proven) if b.unmet == proven.unmet),
        *([peers_bound(day, asked)] if asked.peer else []),
    ]


def measure(name: str, asked: argparse.Namespace) -> list[str]:
    day, history = day_named(name), list[Bound]()
    figures = brvrp.solve(day, STUDY, objective=asked.objective, seconds=asked.plan_seconds).figures
    assert figures
    rough = brvrp.bound(day, STUDY, objective=asked.objective, stop=lambda: True)
    proven = brvrp.bound(
        day, STUDY, objective=asked.objective, seconds=asked.seconds, progress=history.append
    )
    assert proven.score <= figures.score and proven.unmet <= figures.unmet + 1e-9, "the bound is not valid"
    return [
        Path(name).stem if Path(name).exists() else name,
        f"{figures.score:.2f}",
        f"{proven.score:.2f}",
        f"{proven.gap(figures.score):.1%}",
        f"{rough.gap(figures.score):.0%}",
        f"{figures.unmet:g}, {proven.unmet:g}",
        next((f"{b.seconds:.1f}" for b in (*history, proven) if b.gap(figures.score) <= 0.1), "never"),
        f"{proven.seconds:.1f}",
        *([peers_bound(day, asked)] if asked.peer else []),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=DAYS)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--plan-seconds", type=float, default=5)
    parser.add_argument("--objective", default="study")
    parser.add_argument("--peer", type=Path)
    parser.add_argument("--litres", action="store_true")
    asked = parser.parse_args()
    if asked.litres:
        print_header(
            "Day", "Plan", "Bound", "Gap", "Seconds to that bound", *["Peer's bound"] * bool(asked.peer)
        )
        for name in asked.days:
            print_row(measure_litres(name, asked))
        return
    print_header(
        *("Day", "Plan", "Bound", "Gap", "Gap from distances alone", "Units unmet: plan, bound"),
        *("Seconds to a gap of 10%", "Seconds in all", *["Peer's bound, unmet"] * bool(asked.peer)),
    )
    for name in asked.days:
        print_row(measure(name, asked))


if __name__ == "__main__":
    main()
