import gc
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brvrp
from brvrp.model import STUDY, Settings
from brvrp.model.generate import generate
from brvrp.solvers.highs import HighsError
from brvrp.solvers.master import Master
from brvrp.solvers.master.fleet import Fleet
from brvrp.solvers.search.dive import AFTER_A_DAY, Diver
from brvrp.solvers.search.problem import Found, Problem
from brvrp.solvers.task import Task
from tests.builders import real_day, real_settings, tiny_day, truck
from tests.solvers.diving import dive_alone, new_diver
from tests.solvers.region_days import region_day

SHORT = {"clients": 30, "tightness": 1.0, "short_fleet": True, "seed": 2}


@pytest.mark.parametrize("any_day", [real_day, region_day])
@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_its_plans_are_legal_and_scored_as_the_checker_does_under_any_rules(any_day, seed):
    task = Task(any_day(seed, 10, 6), real_settings(seed))
    if task.scenario.trucks and task.scenario.orders:
        outcome = dive_alone(task)
        tolerance = 1e-3 + 1e-4 * task.settings.weights.off_hours
        assert outcome.score == pytest.approx(task.plan(outcome).figures.score, abs=tolerance)


def test_large_trucks_go_far_so_that_small_ones_can_serve_what_is_near():
    at = {f"near{n}": 100 for n in range(4)} | {f"far{n}": 200 for n in range(3)} | {"left": 210}
    orders = [(name, 10_000 if name.startswith("far") else 5000) for name in at]
    fleet = [truck(f"T{n}", [5000] * (1 + n % 2), max_minutes=430) for n in (0, 1, 2, 3, 5)]
    task = Task(tiny_day(at, orders, fleet), STUDY.with_options(objective="service-first"))
    assert task.plan(dive_alone(task, dives=1)).figures.unmet == 1


def test_a_trip_that_comes_back_to_a_client_is_not_taken():
    day = tiny_day({"A": 10, "B": 11}, [("A", 10_000), ("B", 5000)], [truck("T1", [5000] * 3)])
    worker = new_diver(Task(day, Settings())).worker
    assert not worker.take_day(0, [(0, [{0: 5000}, {1: 5000}, {0: 5000}])], 14_999)
    assert worker.take_day(0, [(0, [{0: 10_000}, {1: 5000}])], 14_999)


def test_once_a_day_is_taken_no_column_in_use_delivers_more_than_is_left():
    diver = new_diver(Task(generate(**SHORT), Settings()))
    master = diver._begin() and diver.master

    def excess():
        used = [day for day, share in zip(master.columns, master.shares, strict=False) if share > 1e-6]
        return max((master.litres_of(day) - master.left).max() for day in used)

    assert excess() > 1000
    assert diver._take_days({}) and diver._solve(AFTER_A_DAY, 1)
    assert excess() < 1


def test_a_plans_own_days_cost_in_the_master_what_they_leave_unmet_and_drive():
    task = Task(generate(**SHORT), Settings().with_options(objective="distance"))
    diver = new_diver(task)
    assert diver._begin()
    found = diver._dive(diver.worker.best, list(diver.kinds))
    assert diver.master.cost_of(list(diver._days_of(found).values())) == pytest.approx(found.cost)


@pytest.mark.parametrize(("weights", "unmet", "value"), [({}, 0, 1030), ({"next_day": 20_000}, 5000, 10_000)])
def test_the_programme_sleeps_out_only_where_a_late_litre_is_better_than_none(weights, unmet, value):
    fleet = [truck("T1", [5000], max_nights=1)]
    day = tiny_day({"A": 290}, [("A", 10_000)], fleet)
    problem = Problem(Task(day, Settings().with_options(weights=weights)))
    master = Master(Fleet(problem.day, margin=1), problem.prices)
    for _ in range(5):
        master.find_trips(2)
        while master.solve() and master.add_days():
            pass
    assert master.unmet.sum() == pytest.approx(unmet, abs=1)
    assert master.value == pytest.approx(value, abs=2)


def test_fuel_within_one_orders_tolerance_does_not_hide_what_another_lacks():
    day = tiny_day({"A": 10, "B": 20}, [("A", 5000), ("B", 5000)], [truck("T1", [5000, 5000])])
    day = day.replace(orders=[day.orders[0].replace(up_to=10_000), day.orders[1]])
    worker = new_diver(Task(day, Settings())).worker
    assert worker.take_day(0, [(0, [{0: 10_000}])], 9999)
    assert worker.problem.unmet_share(Found(0, worker.state.routes)) == 0.5


def test_the_hybrid_dives_on_a_short_fleet_and_ends_near_the_programmes_value():
    day = generate(**SHORT)
    with mock.patch.object(Diver, "_dive", autospec=True, side_effect=Diver._dive) as dives:
        plan = brvrp.solve(day, iterations=260_000)
    assert dives.call_count > 2
    diver = new_diver(Task(day, Settings()))
    assert diver._begin()
    assert plan.figures.score < diver.master.value + 0.03 * diver.stake


def test_a_failure_of_highs_ends_the_dives_and_is_kept_for_the_plan_to_tell():
    diver = new_diver(Task(generate(**SHORT), Settings()))
    with mock.patch.object(Master, "solve", side_effect=HighsError("no memory")):
        diver.search(diver.worker.best, 1)
    assert not diver.possible and "no memory" in diver.failure


def test_a_search_frees_its_memory_without_the_garbage_collector():
    def alive():
        return {id(one) for one in gc.get_objects() if type(one) in (Diver, Fleet, Problem)}

    gc.disable()
    try:
        before = alive()
        brvrp.solve(generate(**SHORT), iterations=260_000)
        assert alive() <= before
    finally:
        gc.enable()
