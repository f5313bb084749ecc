"""The carrier's comparison against itself: how often the same settings, with other seeds, seem to differ.

python benchmarks/carrier_noise.py [DAY...] [--pool 40] [--iterations 10000] [--comparisons 250]

Each day is planned with a pool of seeds. A comparison draws both sides from it, with no seed on both, for
each carrier in turn. The last column is what two single plans would have told.
"""

import argparse

import numpy as np
from common import load_day, print_header, print_row

import brvrp
from brvrp.views import PlanView
from brvrp.views.earnings import Measures
from brvrp.views.pooled import CarrierComparison, carrier_measures

TARIFF = [
    {"to_km": 50, "per_m3": 45, "minimum": 600},
    {"from_km": 51, "to_km": 150, "per_m3": 80, "minimum": 900},
    {"from_km": 150, "per_m3_km": 0.55, "minimum": 1500},
]
COST = {"day": 600, "km": 3.5}


def planned(name: str, pool: int, iterations: int) -> dict[str, list[Measures | None]]:
    """Each carrier's measures, seed by seed, at made-up prices."""
    day = load_day(name)
    day = day.replace(tariff=TARIFF, trucks=[truck.replace(cost=COST) for truck in day.trucks])
    plans = (brvrp.solve(day, iterations=iterations, seed=seed, workers=1) for seed in range(pool))
    views = [PlanView(day, plan) for plan in plans]
    return {carrier: [carrier_measures(view, carrier) for view in views] for carrier in views[0].carriers}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=["day1", "day2", "day3", "generated:1", "generated:2"])
    parser.add_argument("--pool", type=int, default=40)
    parser.add_argument("--iterations", type=int, default=10_000)
    parser.add_argument("--comparisons", type=int, default=250)
    asked = parser.parse_args()
    days = [planned(name, asked.pool, asked.iterations) for name in asked.days]
    carriers, rng = [name for name in days[0] if all(name in day for day in days)], np.random.default_rng(0)
    print_header("Days × seeds", "Any difference", "Worst carrier", "In pay", "Single plans' pay 10% apart")
    for count in sorted({1, min(3, len(days)), len(days)}):
        for seeds in (2, 5, 10):
            found = np.zeros((len(carriers), asked.comparisons, 3))
            for at, number in np.ndindex(found.shape[:2]):
                own = np.array([days[n][carriers[at]] for n in rng.permutation(len(days))[:count]])
                new, old = (own[:, side] for side in rng.choice(asked.pool, (2, seeds), replace=False))
                clear = CarrierComparison.of(new, old).clear
                pay, before = new[0, 0]["pay"], old[0, 0]["pay"]
                found[at, number] = bool(clear), "pay" in clear, abs(pay - before) > before / 10
            (any_, in_pay, single), worst = found.mean(axis=(0, 1)), found[..., 0].mean(axis=1).max()
            print_row([f"{count} × {seeds}", *(f"{rate:.1%}" for rate in (any_, worst, in_pay, single))])


if __name__ == "__main__":
    main()
