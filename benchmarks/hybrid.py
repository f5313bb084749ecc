"""The hybrid solver's scores, speed and peak memory, beside another checkout of brvrp.

    python benchmarks/hybrid.py [--seeds 10] [--seconds 10] [--study] [--beside FOLDER] [--set N=V]
                                [--litres] [DAY ...]

A day is a file, a sample's name, `generated:SEED[:TIGHTNESS]`, `short:1` to `short:5` for a short fleet, or
`lawful:BAYS:DAY` for a day with Brazil's driver rules and so many bays. Each day runs in its own process,
first ours and then the other checkout's. `--litres` ranks the seeds by what they deliver, not by score.
"""

import argparse
import json
import os
import resource
import statistics
import sys
from pathlib import Path

from common import in_process, load_day, print_header, print_row

import brvrp

FIGURES = ("score", "unmet", "km", "cost", "share_gap")


def measure(name: str, seeds: int, seconds: float, study: bool, options: dict) -> dict | None:
    try:
        day = load_day(name)
    except (brvrp.InputError, ImportError, TypeError):  # an older checkout may not know the day's rules
        return None
    settings = getattr(brvrp.model, "STUDY", None) if study else None  # older checkouts' default
    plans = [brvrp.solve(day, settings, seconds=seconds, seed=seed, **options) for seed in range(seeds)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    steps = statistics.mean(plan.stats["steps"] for plan in plans) / seconds
    figures = {key: [getattr(plan.figures, key, 0) for plan in plans] for key in FIGURES}
    ordered = sum(order.litres for order in day.orders)
    figures["litres"] = [ordered - unmet * day.unit_litres for unmet in figures["unmet"]]
    return {**figures, "steps": steps, "peak": peak}


def cells(result: dict, litres: bool) -> list[str]:
    scores, middle = result["score"], {key: statistics.median(result[key]) for key in FIGURES}
    spread = [f"{value:,.2f}" for value in (min(scores), middle["score"], max(scores), middle["unmet"])]
    if litres:
        spread[:3] = (f"{pick(result['litres']):,.0f}" for pick in (max, statistics.median, min))
    whole = (middle["km"], middle["cost"], result["steps"], result["peak"])
    return [*spread, f"{middle['share_gap']:.2f}", *(f"{value:,.0f}" for value in whole)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("days", nargs="*", default=["day1", "short-fleet", "day1-lawful", "all-rules"])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--study", action="store_true", help="the study's weights, and no driver rules")
    parser.add_argument("--beside", type=Path, help="another checkout of brvrp")
    parser.add_argument("--set", action="append", default=[], help="such as objective=cost")
    parser.add_argument("--litres", action="store_true")
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.child:
        options = dict(pair.split("=") for pair in asked.set)
        sys.exit(print(json.dumps(measure(asked.days[0], asked.seeds, asked.seconds, asked.study, options))))
    checkouts = {"": Path(__file__).resolve().parents[1]} | (
        {", beside": asked.beside} if asked.beside else {}
    )
    print_header(
        "Day", "best", "median", "worst", "unmet", "share_gap", "km", "cost", "steps a second", "peak MB"
    )
    for name in asked.days:
        for label, folder in checkouts.items():
            os.environ["PYTHONPATH"] = str(folder)
            in_process(
                "-P",
                "-c",
                "import brvrp; brvrp.solve(brvrp.load('day3'), iterations=1); print(0)",
                timeout=600,
            )
            options = [
                "--child",
                "--seeds",
                asked.seeds,
                "--seconds",
                asked.seconds,
                *["--study"] * asked.study,
                *(f"--set={s}" for s in asked.set),
            ]
            if result := in_process(
                __file__, name, *options, timeout=(asked.seeds + 1) * (asked.seconds + 60)
            ):
                print_row([Path(name).stem + label, *cells(result, asked.litres)])
