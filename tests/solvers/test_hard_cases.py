"""Tiny days that defeat a search which builds trips stop by stop, and loads all that fits."""

import pytest

import brvrp
from brvrp.model import STUDY
from tests.builders import random_settings, real_settings, tiny_day, truck
from tests.exact.brute_force import best_plans, tiny_random_day

NO_LIMITS = {"preset": "C2"}
AB = {"A": 0, "B": 0}
PAIR = [("A", 5000), ("B", 5000)]
D, E = {"product": "D"}, {"product": "E"}
TEN = [7000, 6900, 1800, 2000, 2000, 3800, 6800, 2500, 6200, 6600]

CASES = {
    "load less": (tiny_day({"A": 10}, [("A", 8000)], [truck(sizes=[5000])]), {"min_fill": 0.8}, 28.044),
    "load less, on two trucks": (
        tiny_day(
            {"A": 41, "B": 10, "C": 12},
            [("A", 8000, D), ("B", 11000, E), ("C", 5000, E)],
            [
                truck("T1", [{"litres": 5000, "products": ["D"]}, 7000], max_trips=2),
                truck("T2", [6000, {"litres": 6000, "products": ["D"]}], max_trips=2),
            ],
        ),
        {"min_fill": 0.8, "objective": "service-first", **NO_LIMITS},
        436.358,
    ),
    "ten compartments": (
        tiny_day(
            {"A": 50},
            [("A", litres) for litres in (9500, 19900, 7600, 8600)],
            [truck(sizes=TEN, max_trips=1)],
            {"A": {"single_visit": True}},
        ),
        {},
        0.1,
    ),
    "only as a pair": (
        tiny_day(
            AB,
            PAIR,
            [truck(max_minutes=100)],
            travel={
                "km": [[0, 20, 25], [25, 0, 5], [20, 5, 0]],
                "minutes": [[0, 30, 90], [90, 0, 10], [30, 10, 0]],
            },
        ),
        {},
        0.05,
    ),
    "a one-way loop": (
        tiny_day(AB, PAIR, travel={"km": [[0, 20, None], [None, 0, 5], [20, None, 0]]}),
        NO_LIMITS,
        0.05,
    ),
    "a loop with a window of one instant": (
        tiny_day(
            AB,
            [("A", 7000), ("B", 10000, D), ("B", 8000, E)],
            [truck(sizes=[2000, 7000, 6000], max_trips=2)],
            {"B": {"window": [690, 690]}},
            travel={"km": [[0, None, 76], [66, 0, 17], [None, 69, 0]]},
        ),
        NO_LIMITS,
        200.322,
    ),
    "early at one stop, to be less late at two": (
        tiny_day(
            dict.fromkeys("ABC", 10),
            [(name, 5000) for name in "ABC"],
            [truck(sizes=[5000] * 3)],
            {name: {"preferred": [600, 610], "stop_minutes": 60} for name in "ABC"},
        ),
        {},
        0.204,
    ),
}


@pytest.mark.parametrize(("day", "options", "score"), CASES.values(), ids=CASES)
def test_the_hybrid_finds_the_best_plan(day, options, score):
    assert brvrp.solve(day, STUDY, iterations=4000, **options).figures.score <= score + 1e-3


@pytest.mark.parametrize("real", [False, True], ids=["version 1", "version 2"])
def test_the_hybrid_does_as_well_as_brute_force(real):
    for seed in range(12):
        day, settings = tiny_random_day(seed, real), (real_settings if real else random_settings)(seed)
        settings = settings.with_options(weights=STUDY.weights, iterations=2000, workers=1)
        assert brvrp.solve(day, settings).figures.score <= best_plans(day, settings)[0] + 1e-3, seed


@pytest.mark.parametrize("solver", ["hybrid", "ga"])
def test_an_endless_order_still_gets_a_legal_plan_when_time_runs_out(solver):
    plan = brvrp.solve(tiny_day({"A": 10}, [("A", 1e7)], driver={"meal": 30}), solver=solver, seconds=0.2)
    assert plan.routes


@pytest.mark.parametrize(("weight", "left"), [(0, "O1"), (100, "O1"), (300, "O2")])
def test_an_urgent_order_takes_a_compartment_only_if_its_weight_pays_for_that(weight, left):
    """Taking it leaves half a unit more unmet, and half a unit idle: 85 points, against half the weight."""
    day = tiny_day(
        {"A": 10}, [("A", 2500, {"urgent": True}), ("A", 5000)], [truck(sizes=[5000], max_trips=1)]
    )
    plan = brvrp.solve(day, STUDY, min_fill=0.5, weights={"urgent_unmet": weight}, iterations=200, workers=1)
    assert list(brvrp.check(day, plan).unmet_litres) == [left]
