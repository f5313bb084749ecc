"""What holds for the GA and the hybrid alike. The MIP has its own tests."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brvrp
from brvrp.solvers import run
from brvrp.solvers.task import Task
from tests.builders import random_day, random_settings, real_day, real_settings, tiny_day, truck
from tests.solvers.region_days import region_day

QUICK = {"ga": {"solver": "ga", "iterations": 4, "population_size": 20}, "hybrid": {"iterations": 400}}

pytestmark = pytest.mark.parametrize("quick", QUICK.values(), ids=QUICK)


@pytest.mark.parametrize(
    ("day", "options", "tolerance"),
    [(random_day, random_settings, 1e-6), (real_day, real_settings, 1e-5), (region_day, real_settings, 1e-5)],
    ids=["the study's rules", "a real base", "bases and nights"],
)
@settings(max_examples=50)
@given(st.integers(0, 10**6))
def test_the_plan_is_legal_and_the_kernel_scores_it_as_the_checker_does(quick, day, options, tolerance, seed):
    task = Task(day(seed, most_clients=11), options(seed, workers=1, **quick))
    outcome = run(task)
    report = brvrp.check(task.scenario, task.plan(outcome))
    rounded_times = 1e-4 * task.settings.weights.off_hours
    assert report.ok
    assert outcome.score == pytest.approx(report.figures.score, abs=tolerance + rounded_times)
    assert all(trip.base for route in outcome.routes for trip in route.trips)


@pytest.mark.parametrize(
    ("day", "unmet"),
    [
        (tiny_day({}, []), 0),
        (tiny_day({"A": 10}, []), 0),
        (tiny_day({"A": 10}, [("A", 0)]), 0),
        (tiny_day({"A": 10}, [("A", 5000)], trucks=[]), 1),
        (tiny_day({"A": 10}, [("A", 10000)], travel={"km": [[0, None], [None, 0]]}), 2),
        (tiny_day({"A": 10}, [("A", 10000)], clients={"A": {"requires": ["pump"]}}), 2),
        (tiny_day({"A": 10}, [("A", 10000)], [truck(shift=[0, 100])], base={"hours": [200, 900]}), 2),
    ],
    ids=["no clients", "no orders", "no litres", "no trucks", "no road", "no access", "no hours"],
)
def test_a_day_with_nothing_to_do_gets_an_empty_plan(quick, day, unmet):
    plan = brvrp.solve(day, **quick)
    assert (plan.routes, plan.figures.unmet) == ((), unmet)


@pytest.mark.parametrize(
    "limits", [{"shift": [0, 100]}, {"shift": [1000, 1400]}, {"shift": [900, 900]}, {"max_trips": 0}]
)
def test_a_truck_that_cannot_work_does_not_hold_back_the_others(quick, limits):
    day = tiny_day(
        {"A": 10}, [("A", 10000)], [truck("T1", **limits), truck("T2")], base={"hours": [200, 900]}
    )
    assert [route.truck for route in brvrp.solve(day, **quick).routes] == ["T2"]


def test_the_truck_starts_late_to_meet_a_window_in_a_short_day(quick):
    day = tiny_day({"A": 30}, [("A", 10000)], [truck(max_minutes=60)], clients={"A": {"window": [600, 610]}})
    assert brvrp.solve(day, **quick).routes[0].trips[0].start == 570


def test_the_truck_aims_at_preferred_hours(quick):
    day = tiny_day({"A": 30}, [("A", 10000)], clients={"A": {"preferred": [480, 540]}})
    assert brvrp.solve(day, **quick).routes[0].trips[0].stops[0].start == 480


def test_an_order_that_is_ready_too_late_does_not_hold_back_the_others(quick):
    orders = [("A", 5000, {"ready": 500}), ("A", 5000)]
    day = tiny_day({"A": 30}, orders, clients={"A": {"window": [0, 100]}})
    assert brvrp.check(day, brvrp.solve(day, **quick)).unmet_litres == {"O1": 5000}


def test_min_fill_lets_an_odd_order_go(quick):
    day = tiny_day({"A": 10}, [("A", 8500)])
    assert brvrp.solve(day, min_fill=1, **quick).figures.unmet == 0.7
    (stop,) = brvrp.solve(day, min_fill=0.8, **quick).routes[0].trips[0].stops
    assert [load.litres for load in stop.loads] == [4500, 4000]


def test_stopping_keeps_the_best_plan_so_far(quick):
    scores = []

    def note(progress):
        if progress.phase == "searching":
            scores.append(progress.plan.figures.score)

    options = quick | {"iterations": 10**9}
    plan = brvrp.solve(brvrp.load("day3"), progress=note, stop=lambda: len(scores) >= 2, **options)
    assert plan.routes
    assert plan.figures.score <= min(scores) + 1e-3


def test_a_plan_records_how_to_repeat_it(quick):
    day = brvrp.load("day3")
    plan = brvrp.solve(day, seed=7, lim_max=6, **quick)
    assert (plan.seed, plan.version, plan.rules.cut_factor.lim_max) == (7, brvrp.__version__, 6)
    assert brvrp.solve(day, brvrp.Settings.parse(plan.settings)) == plan
