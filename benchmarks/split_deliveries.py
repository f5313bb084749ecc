"""The hybrid on the split-delivery instances of the 12th DIMACS challenge, beside its best results.

    python benchmarks/split_deliveries.py [--seeds 3] [--seconds 10] DAY.json=BEST ...

Each instance comes as a day: an unlimited fleet whose compartments are the demands' common divisor, and
distances rounded to whole numbers. The instances are at https://github.com/HUST-Smart/Alkaid-SDVRP.
"""

import argparse
import statistics
from pathlib import Path

from common import print_header, print_row

import brvrp
from brvrp.model import STUDY

SETTINGS = STUDY.with_options(objective="distance", preset="C2", weights={"unmet": 1e6})

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10)
    asked = parser.parse_args()
    print_header("Instance", "the challenge's best", "median km", "gap, %")
    for path, best in (instance.rsplit("=", 1) for instance in asked.instances):
        plans = [
            brvrp.solve(brvrp.load(path), SETTINGS, seconds=asked.seconds, seed=n) for n in range(asked.seeds)
        ]
        km = statistics.median(plan.figures.km + 1e6 * plan.figures.unmet for plan in plans)
        print_row(
            [Path(path).stem, f"{float(best):,.0f}", f"{km:,.0f}", f"{100 * (km / float(best) - 1):.2f}"]
        )
