"""Days planned in a row: whether the litres add up, and whether what waits over two days could have gone.

python benchmarks/week.py DAY... [--seconds 30] [--seed 0] [--out FOLDER]

An order that waits so long is planned again alone, with the whole fleet and stock of its day.
"""

import argparse
import math
import time
from collections import Counter

from common import load_day, print_header, print_row

import brvrp
from brvrp.runs.week import PlannedDay
from brvrp.views.week import week_tables, week_totals

MOST_DAYS_WAITED = 2


def long_waits(day: PlannedDay) -> list[tuple[str, float, float]]:
    """Each order that is left to wait longer: its id, its litres, and how many of them could go alone."""
    found = []
    for order in day.left.remainders():
        if order.waited >= MOST_DAYS_WAITED:
            alone = day.scenario.replace(orders=[order])
            plan = brvrp.solve(alone, iterations=300, workers=1, fill_chosen=True)
            unmet = brvrp.check(alone, plan).unmet_litres.get(order.id, 0)
            found.append((order.id, order.litres, order.litres - unmet))
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("days", nargs="+")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out")
    asked = parser.parse_args()
    days, began = [load_day(name) for name in asked.days], time.perf_counter()
    week = brvrp.week(days, seconds=asked.seconds, seed=asked.seed, out=asked.out)
    print(f"{time.perf_counter() - began:.0f} s for {sum(not day.reused for day in week)} days")
    tables = week_tables(week)
    keys = ("ordered", "brought", "delivered", "carried", "overdue", "trucks")
    print_header("Day", *keys, "legal", "left over two days", "of which could go alone")
    by_wait = Counter[int]()
    for day, row in zip(week, tables["days"].rows, strict=True):
        waits = long_waits(day)
        late = (sum(wait[n] for wait in waits) for n in (1, 2))
        print_row(
            [day.number, *(f"{row[key]:,.0f}" for key in keys), day.report.ok, *map("{:,.0f}".format, late)]
        )
        for order in day.scenario.orders:
            by_wait[order.waited] += day.left.served[order.id]
    print("\nLitres by days until loaded:", {days: round(n) for days, n in sorted(by_wait.items()) if n})
    print(totals := week_totals(week, tables))
    ordered = sum(order.litres for day in days for order in day.orders)
    assert math.isclose(ordered, totals["delivered"] + totals["waiting"] + totals["overdue"])
