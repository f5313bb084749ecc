"""How near the lower bound comes to the hybrid solver's plan, beside the bound from distances alone.

python benchmarks/bound.py [--seconds 60] [--plan-seconds 10] [--objective study] [DAY ...]

A day is a file, a sample's name, or `generated:SEED`.
"""

import argparse
import time

from common import load_day

import brvrp
from brvrp.solvers.exact import bound


def measure(name: str, objective: str, seconds: float, plan_seconds: float) -> str:
    day = load_day(name)
    figures = brvrp.solve(day, objective=objective, seconds=plan_seconds).figures
    assert figures
    rough, history = bound(day, objective=objective, stop=lambda: True), []
    began = time.process_time()
    proven = bound(day, objective=objective, seconds=seconds, progress=history.append)
    assert proven.score <= figures.score and proven.unmet <= figures.unmet + 1e-9, "the bound is not valid"
    near = next((f"{b.seconds:.1f}" for b in (*history, proven) if b.gap(figures.score) <= 0.1), "never")
    return (
        f"| {name} | {figures.score:.2f} | {proven.score:.2f} | {proven.gap(figures.score):.1%} "
        f"| {rough.gap(figures.score):.1%} | {figures.unmet:g} | {proven.unmet:g} | {near} "
        f"| {proven.seconds:.1f} | {time.process_time() - began:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=["day1", "day2", "day3", "short-fleet"])
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--plan-seconds", type=float, default=10)
    parser.add_argument("--objective", default="study")
    asked = parser.parse_args()
    print(
        "| Day | Plan | Bound | Gap | Gap from distances alone | Plan's unmet | Bound on unmet "
        "| Seconds to 10% | Seconds | CPU seconds |"
    )
    print("|---" * 10 + "|")
    for name in asked.days:
        print(measure(name, asked.objective, asked.seconds, asked.plan_seconds), flush=True)


if __name__ == "__main__":
    main()
