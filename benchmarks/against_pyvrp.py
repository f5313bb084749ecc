"""The hybrid solver beside PyVRP, one core each. Needs the extra: pip install -e ".[peers]"

    python benchmarks/against_pyvrp.py [--seeds 3] [--seconds 10] [DAY ...] [INSTANCE.vrp ...]

A day is solved under the `distance` objective, and PyVRP gets the better of two models: see pyvrp_day.py.
An instance needs its best known solution beside it as .sol, and PyVRP confirms each of our solutions.
Instances are at https://github.com/PyVRP/Instances. Every run has its own process and a hard time-out.
Where PyVRP gives no answer, it gets another try with another highest penalty.
"""

import argparse
import json
import math
import re
import statistics
import sys
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyvrp
import pyvrp_day
from common import in_process, load_day, print_header, print_row
from pyvrp.stop import MaxRuntime

import brvrp
from brvrp.io import vrplib_files, vrplib_solutions
from brvrp.model import STUDY
from brvrp.solvers import cores

INSTANCE_PENALTIES = (pyvrp.PenaltyParams().max_penalty, 1000)
"""With its default, PyVRP's local search may never return on instances whose costs are scaled by 1,000."""


def run_day(solver: str, name: str, attempt: int, seconds: float, seed: int) -> dict | None:
    if solver != "brvrp":
        penalty = pyvrp_day.PENALTIES[attempt]
        return pyvrp_day.solve(load_day(name), solver == "pyvrp-orders", penalty, seconds, seed)
    plan = brvrp.solve(load_day(name), STUDY, objective="distance", seconds=seconds, seed=seed, workers=1)
    return {"unmet": plan.figures.unmet, "km": plan.figures.km}


def run_instance(solver: str, path: str, attempt: int, seconds: float, seed: int) -> dict | None:
    rounding = "dimacs" if "RELEASE_TIME_SECTION" in Path(path).read_text() else "exact"
    data = pyvrp.read(path, rounding)
    if solver != "brvrp":
        params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=INSTANCE_PENALTIES[attempt]))
        solution = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, display=False, params=params).best
    else:
        day = vrplib_files.read_instance(path, rounding)
        plan = brvrp.solve(day, vrplib_files.SETTINGS, seconds=seconds, seed=seed, workers=1)
        with tempfile.TemporaryDirectory() as folder:
            vrplib_solutions.write_solution(day, plan, written := Path(folder, "ours.sol"), rounding)
            solution = pyvrp.read_solution(written, data)
            assert solution.is_feasible() and solution.distance() == cost_in(written), "PyVRP disagrees"
    return {"cost": solution.distance()} if solution.is_feasible() else None


def cost_in(path: Path) -> float:
    return float(re.search(r"Cost:?\s*([\d.]+)", path.read_text())[1])


def race(name: str, solvers: list[str], asked: argparse.Namespace) -> list[list[dict | None]]:
    """Each solver's result for each seed. Rivals run at the same time, so they meet the same machine."""

    def run(solver: str, seed: int) -> dict | None:
        for attempt in range(1 if solver == "brvrp" else 2):
            options = ("--child", solver, "--attempt", attempt, "--seeds", seed, "--seconds", asked.seconds)
            if result := in_process(__file__, name, *options, timeout=asked.seconds + 10):
                return result
        return None

    with ThreadPoolExecutor(cores()) as threads:
        runs = [[threads.submit(run, solver, seed) for solver in solvers] for seed in range(asked.seeds)]
    return [[future.result() for future in column] for column in zip(*runs, strict=True)]


def compare_days(names: list[str], asked: argparse.Namespace) -> None:
    print_header("Day", "brvrp: unmet", "km", "PyVRP: unmet", "km", "fewer km, where both serve all")
    for name in names:
        ours, *models = race(name, ["brvrp", "pyvrp-clients", "pyvrp-orders"], asked)
        theirs = [
            min(filter(None, both), key=lambda r: (r["unmet"], r["km"]), default=None)
            for both in zip(*models, strict=True)
        ]
        means = [
            statistics.mean([r[key] for r in side if r] or [math.nan])
            for side in (ours, theirs)
            for key in ("unmet", "km")
        ]
        saved = [
            1 - a["km"] / b["km"]
            for a, b in zip(ours, theirs, strict=True)
            if b and a["unmet"] == b["unmet"] == 0
        ]
        cells = [f"{mean:,.{1 - n % 2}f}" for n, mean in enumerate(means)]
        print_row([name, *cells, f"{statistics.mean(saved):.1%}" if saved else ""])


def compare_instances(paths: list[str], asked: argparse.Namespace) -> None:
    print_header("Instance", "brvrp: gap to the best known, %", "PyVRP")
    paired = []
    for path in map(Path, paths):
        known = cost_in(path.with_suffix(".sol"))
        gaps = [
            [r and 100 * (r["cost"] / known - 1) for r in side]
            for side in race(path, ["brvrp", "pyvrp"], asked)
        ]
        paired += [pair for pair in zip(*gaps, strict=True) if None not in pair]
        print_row(
            [path.stem, *(", ".join("none" if g is None else f"{g:.2f}" for g in side) for side in gaps)]
        )
    print_row(
        ["Mean, where both returned", *(f"{statistics.mean(side):.2f}" for side in zip(*paired, strict=True))]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=["day1", "day2", "day3", "short-fleet"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--child", help=argparse.SUPPRESS)
    parser.add_argument("--attempt", type=int, help=argparse.SUPPRESS)
    asked = parser.parse_args()
    warnings.simplefilter("ignore", pyvrp.exceptions.PenaltyBoundWarning)
    instances = [name for name in asked.names if name.endswith(".vrp")]
    if asked.child:
        run_one = run_instance if instances else run_day
        sys.exit(
            print(json.dumps(run_one(asked.child, asked.names[0], asked.attempt, asked.seconds, asked.seeds)))
        )
    brvrp.solve(brvrp.load("day1"), iterations=1)
    if days := [name for name in asked.names if name not in instances]:
        compare_days(days, asked)
    if instances:
        compare_instances(instances, asked)
