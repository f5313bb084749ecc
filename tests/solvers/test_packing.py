"""The packer, against every way to give compartments to orders."""

import itertools
import random

import pytest
from scipy.optimize import linprog

from brvrp import Plan, check
from brvrp.model import Cause, Route, Rules
from brvrp.solvers.builder import Drop, RouteBuilder
from tests.builders import tiny_day, truck

DENSITIES = {"Diesel": 0.84, "Gasolina": 0.75}
LOADING = {Cause.compartment_reused, Cause.volume, Cause.min_fill, Cause.product, Cause.weight, Cause.excess}


def random_trip(seed):
    rng = random.Random(seed)
    compartments = [{"litres": rng.choice([2000, 3000, 5000, 5000, 7000])} for _ in range(rng.randint(1, 5))]
    for compartment in compartments:
        if rng.random() < 0.3:
            compartment["marks"] = [compartment["litres"] - rng.choice([500, 1000])]
        if rng.random() < 0.2:
            compartment["products"] = [rng.choice(list(DENSITIES))]
    max_kg = sum(c["litres"] for c in compartments) * rng.uniform(0.4, 0.8) if rng.random() < 0.4 else None
    orders = [
        (rng.choice("AB"), 500 * rng.randint(3, 20), {"product": rng.choice(list(DENSITIES))})
        for _ in range(rng.randint(1, 3))
    ]
    day = tiny_day(
        {"A": 10, "B": 12}, orders, [truck(sizes=compartments, max_kg=max_kg)], densities=DENSITIES
    )
    return day, Rules(min_fill=rng.choice([1, 1, 0.8]))


def most_litres(day, rules):
    (tanker,), best = day.trucks, 0
    ways = [
        [None]
        + [(o, c.litres * rules.min_fill, c.litres) for o in day.orders if c.carries(o.product)]
        + [(o, mark, mark) for o in day.orders if c.carries(o.product) for mark in c.marks]
        for c in tanker.compartments
    ]
    for way in itertools.product(*ways):
        low, high = ([sum(w[n] for w in way if w and w[0] is o) for o in day.orders] for n in (1, 2))
        high = [min(litres, order.litres) for litres, order in zip(high, day.orders, strict=True)]
        kg, max_kg = [DENSITIES[order.product] for order in day.orders], tanker.max_kg or 1e9
        if (
            sum(high) > best
            and all(map(float.__le__, map(float, low), high))
            and sum(map(float.__mul__, kg, map(float, low))) <= max_kg
        ):
            exact = low == high or not tanker.max_kg
            best = max(
                best,
                sum(high)
                if exact
                else -linprog([-1] * len(kg), [kg], [max_kg], bounds=[*zip(low, high, strict=True)]).fun,
            )
    return best


def drops_of(day):
    return [Drop(c, {order.id: order.litres for order in day.orders if order.client == c}) for c in "AB"]


def test_it_loads_the_most_that_any_legal_packing_does():
    for seed in range(300):
        day, rules = random_trip(seed)
        packed = RouteBuilder(day, rules).pack("T1", drops_of(day))
        report = check(day, Plan(routes=[Route(truck="T1", trips=[packed.trip])], rules=rules))
        assert not LOADING & {violation.cause for violation in report.violations}, seed
        assert report.trips[0].litres == pytest.approx(most_litres(day, rules)), seed
        assert packed.short == pytest.approx(report.unmet_litres), seed


@pytest.mark.parametrize(
    ("tanker", "litres", "cause"),
    [
        (truck(), 10000, None),
        (truck(), 15000, Cause.volume),
        (truck(), 9996, Cause.min_fill),
        (truck(sizes=[5000, {"litres": 5000, "marks": [4996]}]), 9996, None),
        (truck(max_kg=8000), 10000, Cause.weight),
        (truck(sizes=[5000, {"litres": 5000, "products": ["Gasolina"]}]), 10000, Cause.product),
    ],
)
def test_it_says_why_a_load_does_not_fit(tanker, litres, cause):
    day = tiny_day({"A": 10, "B": 12}, [("A", litres)], [tanker], densities=DENSITIES)
    assert RouteBuilder(day, Rules()).pack("T1", drops_of(day)).cause is cause
