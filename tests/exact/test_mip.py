import random

import psutil
import pytest

import brvrp
from brvrp.model import BRAZIL, STUDY, InputError
from brvrp.model.generate import generate
from brvrp.solvers.exact import mip
from tests.builders import random_day, random_settings, real_day, real_settings, tiny_day, truck
from tests.exact.brute_force import best_of_the_study_model
from tests.solvers.region_days import region_day


def solve(day, **options):
    return brvrp.solve(day, STUDY, solver="mip", preset="C2", **options)


def clients_of(plan):
    return [[stop.client for stop in trip.stops] for route in plan.routes for trip in route.trips]


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_brute_force(seed):
    rng = random.Random(seed)
    at = {name: rng.uniform(20, 60) for name in "ABCD"}
    day = tiny_day(
        at,
        [(name, 5000 * rng.randint(1, 2)) for name in at],
        [
            truck(f"T{n}", [5000] * rng.randint(2, 5), max_minutes=rng.uniform(120, 330))
            for n in range(2 - seed % 2)
        ],
        clients={name: {"stop_minutes": 10} for name in at},
        base={"load_minutes": 20},
        unload_litres_per_minute=1000,
    )
    trips, arc = 1 + seed % 2, rng.choice([10, None])
    plan = solve(day, mip={"max_trips": trips, "max_arc_km": arc})
    assert plan.stats["objective"] == best_of_the_study_model(day, trips, arc)
    assert plan.stats["gap"] == plan.stats["trips_repaired"] == 0
    delivered = sum(order.litres for order in day.orders) / 5000 - plan.figures.unmet
    assert delivered - plan.figures.idle == plan.stats["objective"]


@pytest.mark.parametrize("seed", range(40))
def test_any_day_gets_a_legal_plan(seed):
    day = random_day(seed, most_clients=5, most_trucks=2)
    settings = random_settings(seed, solver="mip", iterations=1, mip={"max_arc_km": 60, "max_trips": 2})
    assert brvrp.check(day, brvrp.solve(day, settings)).ok


@pytest.mark.parametrize("any_day", [real_day, region_day])
@pytest.mark.parametrize("seed", range(25))
def test_a_day_with_the_rules_of_real_bases_gets_a_legal_plan(seed, any_day):
    day = any_day(seed, most_clients=5, most_trucks=3)
    settings = real_settings(seed, solver="mip", iterations=1, mip={"max_arc_km": 60, "max_trips": 2})
    assert brvrp.check(day, brvrp.solve(day, settings)).ok


def test_trucks_queue_for_the_bay_and_take_their_breaks():
    at, base = {"A": 200, "B": 201}, {"bays": 1, "load_minutes": 30}
    day = tiny_day(
        at,
        [("A", 10000), ("B", 10000)],
        [truck("T1", max_trips=1), truck("T2", max_trips=1)],
        base=base,
        driver=BRAZIL,
    )
    plan = solve(day)
    assert sorted(route.trips[0].start for route in plan.routes) == [0, 30]
    assert all(route.breaks for route in plan.routes)


def test_marks_and_tolerance_are_used_and_a_whole_order_is_never_split():
    orders = [("A", 4500), ("A", 4700, {"up_to": 5000}), ("B", 15000, {"whole": True})]
    plan = solve(
        tiny_day({"A": 10, "B": 50}, orders, [truck(sizes=[{"litres": 5000, "marks": [4500]}, 5000])])
    )
    assert clients_of(plan) == [["A"]]
    assert sorted(load.litres for load in plan.routes[0].trips[0].stops[0].loads) == [4500, 5000]


def test_a_trucks_own_loading_time_counts_in_its_day():
    day = tiny_day(
        {"A": 30}, [("A", 10000)], [truck(max_minutes=70, load_minutes=10)], base={"load_minutes": 40}
    )
    assert solve(day).figures.unmet == 0


def test_a_leg_of_endless_minutes_is_not_driven_by_a_truck_with_a_limit():
    minutes = [[0, 10, 999_999_999], [10, 0, 999_999_999], [999_999_999, 999_999_999, 0]]
    travel = {"km": [[0, 10, 10], [10, 0, 5], [10, 5, 0]], "minutes": minutes}
    plan = solve(
        tiny_day({"A": 1, "B": 2}, [("A", 10000), ("B", 10000)], [truck(max_minutes=600)], travel=travel)
    )
    assert (clients_of(plan), plan.stats["objective_bound"]) == ([["A"]], 2)


def test_variables_and_constraints_are_counted_as_by_hand():
    plan = solve(tiny_day({"A": 10, "B": 15}, [("A", 5000), ("B", 5000)]), mip={"max_trips": 2})
    assert plan.stats["variables"] == 2 * (6 + 2) + 2
    assert plan.stats["constraints"] == 2 + 6 + 2 + 4 + 1 + 1 + 2 + 0 + 2  # equations 2 to 10


def test_a_trip_may_pass_through_three_clients():
    day = tiny_day({"A": 10, "B": 12, "C": 14}, [(name, 5000) for name in "ABC"], [truck(sizes=[5000] * 3)])
    assert sorted(*clients_of(solve(day))) == ["A", "B", "C"]


def test_a_subtour_of_four_far_clients_is_cut():
    at = {"N": 5, "A": 200, "B": 201, "C": 202, "D": 203}
    orders = [("N", 15000), *((name, 5000) for name in "ABCD")]
    plan = solve(tiny_day(at, orders, [truck(sizes=[5000] * 7, max_minutes=100)]), mip={"max_trips": 1})
    assert plan.stats["subtours_cut"] >= 1
    assert (plan.stats["objective"], plan.stats["gap"], plan.routes) == (0, 0, ())


def test_arcs_beyond_the_limit_are_dropped():
    day = tiny_day({"A": 20, "B": 40}, [("A", 5000), ("B", 5000)])
    assert solve(day).stats["objective"] == 0
    assert solve(day, mip={"max_arc_km": 20}).figures.unmet == 0


def test_a_trip_that_the_compartments_cannot_hold_is_repaired_and_reported():
    day = tiny_day({"A": 10, "B": 12}, [("A", 10000), ("B", 5000), ("B", 5000)], [truck(sizes=[10000] * 2)])
    plan = solve(day)
    assert clients_of(plan) == [["A"]]
    assert "compartments" in plan.notes[1].en
    assert "10.000 L ficaram de fora" in plan.notes[1].pt


@pytest.mark.parametrize("first", "AB")
def test_stops_are_put_in_the_order_of_their_windows(first):
    clients = {name: {"window": [60, 70] if name == first else [200, 210]} for name in "AB"}
    plan = solve(tiny_day({"A": 10, "B": 12}, [("A", 5000), ("B", 5000)], clients=clients))
    assert clients_of(plan) == [sorted("AB", key=lambda name: name != first)]


def test_a_truck_starts_late_to_meet_a_window_within_its_day():
    day = tiny_day({"A": 30}, [("A", 10000)], [truck(max_minutes=60)], clients={"A": {"window": [600, 700]}})
    assert solve(day).routes[0].trips[0].start == 570


@pytest.mark.parametrize(("orders", "trucks"), [([], None), ([("A", 5000)], [])])
def test_a_day_with_no_orders_or_no_trucks_gets_an_empty_plan(orders, trucks):
    assert solve(tiny_day({"A": 10}, orders, trucks)).routes == ()


def test_a_node_limit_gives_the_same_plan_in_this_process_and_in_another(monkeypatch):
    day = generate(clients=6, seed=1)
    here = solve(day, iterations=2, seed=3)
    monkeypatch.setattr(mip, "MOST_VARIABLES_IN_PROCESS", 0)
    assert solve(day, iterations=2, seed=3) == here


def test_stopping_keeps_a_plan_and_leaves_no_process():
    seen, before = [], set(psutil.Process().children())
    plan = solve(generate(clients=40), progress=seen.append, stop=lambda: len(seen) > 2)
    assert plan.routes
    assert plan.figures.score == seen[-1].score == seen[-1].plan.figures.score
    assert set(psutil.Process().children()) <= before


def test_a_day_too_large_for_the_model_is_refused():
    with pytest.raises(InputError, match=r"too large.*hybrid"):
        solve(generate(clients=400))
