"""The hybrid solver's scores and peak memory, beside the study's GA at its full budget.

    python benchmarks/hybrid.py [--seeds 10] [--seconds 10] [DAY ...]
    python benchmarks/hybrid.py --seeds 1 --seconds 60 tenfold

A day is a file, a sample's name, or `generated:SEED[:TIGHTNESS]`. Each day runs in its own process.
"""

import argparse
import json
import resource
import statistics
import sys

from common import in_process, load_day, print_header, print_row

import brvrp

TO_BEAT = {"day1": 10.97, "day2": 8.43, "day3": 9.52, "short-fleet": 711.7, "tenfold": 366.8}
"""The best scores known before this solver: a prototype's best of three runs of 30 s (115 s for tenfold)."""


def measure(name: str, seeds: int, seconds: float) -> dict:
    day = load_day(name)
    plans = [brvrp.solve(day, seconds=seconds, seed=seed) for seed in range(seeds)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    ga = brvrp.solve(day, solver="ga", seconds=seconds, iterations=300)
    return {
        "scores": [plan.figures.score for plan in plans],
        "steps": statistics.mean(plan.stats["steps"] for plan in plans) / seconds,
        "peak": peak,
        "ga": ga.figures.score,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("days", nargs="*", default=["day1", "day2", "day3", "short-fleet"])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.child:
        sys.exit(print(json.dumps(measure(asked.days[0], asked.seeds, asked.seconds))))
    brvrp.solve(brvrp.load("day1"), iterations=1)
    print_header("Day", "best", "median", "worst", "to beat", "within 1%", "GA", "steps a second", "peak MB")
    for name in asked.days:
        options = ("--child", "--seeds", asked.seeds, "--seconds", asked.seconds)
        result = in_process(__file__, name, *options, timeout=(asked.seeds + 1) * (asked.seconds + 60))
        scores, goal = result["scores"], TO_BEAT.get(name)
        spread = [f"{score:,.2f}" for score in (min(scores), statistics.median(scores), max(scores))]
        near = f"{sum(score <= 1.01 * goal for score in scores)} of {len(scores)}" if goal else ""
        print_row(
            [name, *spread, goal or "", near, *(f"{result[key]:,.0f}" for key in ("ga", "steps", "peak"))]
        )
