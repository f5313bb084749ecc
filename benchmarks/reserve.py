"""What a reserve for delays saves in risk, and what it costs. Each figure is the median over the seeds.

python benchmarks/reserve.py [DAY] [--reserves 0 30 60] [--seconds 10] [--seeds 3]
"""

import argparse
from statistics import median

from common import load_day, print_header, print_row

import brvrp
from brvrp.analysis.robustness import replay

COLUMNS = {
    "Clean day": "{:.0%}",
    "Trucks that overrun": "{:.1f}",
    "Windows missed": "{:.1f}",
    "Volume at risk": "{:.1f}%",
    "Overtime (min)": "{:.0f}",
    "km": "{:,.0f}",
    "Not delivered (L)": "{:,.0f}",
    "Idle (L)": "{:,.0f}",
    "Trucks": "{:.0f}",
}


def measure(day: brvrp.Scenario, reserve: float, seconds: float, seed: int) -> list[float]:
    plan = brvrp.solve(day, reserve=reserve, seconds=seconds, seed=seed)
    risks, figures, unit = replay(day, plan), brvrp.check(day, plan).figures, day.unit_litres
    return [
        risks.clean_chance, risks.overruns, risks.missed_windows, risks.at_risk, risks.overtime,
        figures.km, figures.unmet * unit, figures.idle * unit, figures.trucks_used,
    ]  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", nargs="?", default="day1-lawful")
    parser.add_argument("--reserves", nargs="+", type=float, default=[0, 30, 60])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    asked = parser.parse_args()
    day = load_day(asked.day)
    print_header("Reserve (min)", *COLUMNS)
    for reserve in asked.reserves:
        runs = [measure(day, reserve, asked.seconds, seed) for seed in range(asked.seeds)]
        medians = map(median, zip(*runs, strict=True))
        print_row([f"{reserve:g}", *map(str.format, COLUMNS.values(), medians)])


if __name__ == "__main__":
    main()
