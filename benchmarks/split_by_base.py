"""A day with several bases, planned as one and split by nearest base, with the same seconds for each search.

python benchmarks/split_by_base.py DAY [--seeds 3] [--seconds 30]
"""

import argparse

from common import load_day, print_header, print_row

import brvrp
from brvrp.model import Day


def split_plan(day: brvrp.Scenario, **options: float) -> brvrp.Plan:
    """Each base with its own trucks and stock, and the clients nearest to it. Needs a day with no matrix."""
    lookup, plans = Day(day), []
    nearest = {c.id: min(day.bases, key=lambda base: lookup.base_km(c, base)) for c in day.clients}
    for base in day.bases:
        part = day.replace(
            bases=[base],
            clients=[client for client in day.clients if nearest[client.id] is base],
            orders=[order for order in day.orders if nearest[order.client] is base],
            trucks=[truck for truck in day.trucks if lookup.home(truck) is base],
        )
        plans.append(brvrp.solve(part, **options))
    return plans[0].replace(routes=[route for plan in plans for route in plan.routes])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("day")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=30)
    asked = parser.parse_args()
    day = load_day(asked.day)
    units = sum(order.litres for order in day.orders) / day.unit_litres
    print_header("Plan", "seed", "score", "delivered", "nights", "km")
    for name, plan_of, seeds in (("Split", split_plan, 1), ("As one", brvrp.solve, asked.seeds)):
        for seed in range(seeds):
            report = brvrp.check(day, plan_of(day, seconds=asked.seconds, seed=seed))
            found, delivered = report.figures, f"{1 - report.figures.unmet / units:.1%}"
            assert report.ok
            print_row([name, seed, f"{found.score:,.0f}", delivered, found.nights, f"{found.km:,.0f}"])
