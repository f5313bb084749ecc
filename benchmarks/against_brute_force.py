"""The hybrid beside every plan of at most four loads, on tiny random days of four families.

With several bases the limit is three loads.

python benchmarks/against_brute_force.py [--days 200] [--iterations 3000]
"""

import argparse
import itertools
import sys
from pathlib import Path

from common import print_header, print_row

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import brvrp
from tests.builders import random_settings, real_settings
from tests.exact.brute_force import best_plans, tiny_random_day, tiny_region_day

FAMILIES = {
    "Asymmetric and missing roads": (1, lambda day, settings: day.travel.km or day.travel.minutes),
    "`min_fill` below 1": (1, lambda day, settings: settings.rules.min_fill < 1),
    "Version 2 rules": (2, lambda day, settings: True),
    "Several bases or nights": (
        3,
        lambda day, settings: day.bases[1:] or any(t.max_nights for t in day.trucks),
    ),
}


def cases(version, wanted):
    for seed in itertools.count():
        day = tiny_region_day(seed) if version == 3 else tiny_random_day(seed, version == 2)
        settings = (real_settings if version > 1 else random_settings)(seed)
        if day.orders and wanted(day, settings):
            yield seed, day, settings


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--days", type=int, default=200)
    parser.add_argument("--iterations", type=int, default=3000)
    parser.add_argument("--family", type=int, help="only the one of this number, from 1")
    asked = parser.parse_args()
    print_header("Family", "days", "as good or better", "seeds on which it is worse")
    for name, family in list(FAMILIES.items())[(asked.family or 1) - 1 : asked.family]:
        worse = []
        for seed, day, settings in itertools.islice(cases(*family), asked.days):
            score = brvrp.solve(day, settings, iterations=asked.iterations, workers=1).figures.score
            best = best_plans(day, settings, most_loads=3 if day.bases[1:] else 4)[0]
            if score > best + 1e-3 + 1e-4 * settings.weights.off_hours:
                worse.append(f"{seed} ({score:.2f} against {best:.2f})")
        print_row([name, asked.days, asked.days - len(worse), ", ".join(worse)])
