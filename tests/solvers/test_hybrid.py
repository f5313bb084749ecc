from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brvrp
from brvrp.model import STUDY, Day
from brvrp.model.generate import generate
from brvrp.solvers import Start
from brvrp.solvers.core.plans import fixed_trips
from brvrp.solvers.highs import HighsError
from brvrp.solvers.search.problem import Problem
from brvrp.solvers.task import Task
from tests.builders import (
    plan_of,
    random_day,
    random_settings,
    real_day,
    real_settings,
    stop,
    tiny_day,
    trip,
    truck,
)


def solve(day, **options):
    return brvrp.solve(day, STUDY, **{"iterations": 1000, **options})


def trips_of(plan):
    return {(route.truck, trip) for route in plan.routes for trip in route.trips}


def test_it_is_the_default_and_beats_the_studys_ga():
    day = generate(clients=50, seed=3)
    plan = solve(day, iterations=20_000)
    assert plan.solver == "hybrid"
    assert plan.figures.score < brvrp.solve(day, solver="ga", iterations=50).figures.score


def test_an_iteration_budget_repeats_on_any_number_of_workers():
    day = generate(clients=30, seed=1)
    first, *others = (solve(day, iterations=6000, workers=n) for n in (1, 2, 3))
    assert others == [first, first]


def test_orders_are_split_so_that_trucks_run_full():
    day = tiny_day(dict.fromkeys("ABC", 10), [(name, 10000) for name in "ABC"], [truck(sizes=[5000] * 3)])
    figures = solve(day).figures
    assert (figures.unmet, figures.idle, figures.extra_visits, figures.km) == (0, 0, 1, 40)


def test_the_studys_weights_leave_a_unit_behind_and_service_first_does_not():
    day = tiny_day({"A": 10}, [("A", 5000)], [truck(sizes=[5000] * 3)])
    assert solve(day).figures.score == 100
    assert solve(day, objective="service-first").figures.unmet == 0


def test_a_client_with_no_road_from_the_base_is_reached_through_another():
    km = [[0, 10, None], [10, 0, 5], [15, None, 0]]
    day = tiny_day({"A": 10, "B": 15}, [("A", 5000), ("B", 5000)], travel={"km": km})
    assert [stop.client for stop in solve(day, preset="C2").routes[0].trips[0].stops] == ["A", "B"]


def test_a_day_with_more_trucks_than_a_step_looks_at_is_served():
    at = {f"C{n}": 10 + n for n in range(70)}
    fleet = [truck(f"T{n}", max_trips=1) for n in range(70)]
    assert solve(tiny_day(at, [(name, 10000) for name in at], fleet), iterations=3000).figures.unmet == 0


@given(st.integers(0, 10**6), st.floats(200, 900))
def test_a_replanned_day_keeps_its_past_breaks_and_takes_no_new_one_in_the_past(seed, now):
    day, settings = real_day(seed), real_settings(seed, iterations=300, workers=1)
    old = brvrp.solve(day, settings)
    report = brvrp.check(day, old)
    fixed = frozenset((trip.truck, trip.trip) for trip in report.trips if trip.start < now)
    new = brvrp.solve(day, settings, start=Start(old, fixed, now))
    was, taken = (
        {(r.truck, b) for r in plan.routes for b in r.breaks if b.start < now - 0.01} for plan in (old, new)
    )
    on_trips = {(b.truck, b.start) for b in report.breaks if (b.truck, b.trip) in fixed}
    assert {(truck, b) for truck, b in was if (truck, b.start) in on_trips} <= taken <= was


@pytest.mark.parametrize("name", ["day1-lawful", "all-rules"])
def test_a_plan_with_busy_bays_is_taken_up_whole_around_its_fixed_trips(name):
    day = brvrp.load(name)
    old = solve(day, iterations=3000)
    fixed = frozenset((route.truck, 2) for route in old.routes[::3])
    assert solve(day, iterations=1, start=Start(old, fixed)).figures.unmet <= old.figures.unmet


def test_loadings_that_follow_each_other_closely_survive_the_rounding_of_saved_times():
    loading, names = 100 / 3, [f"C{n}" for n in range(30)]
    arrivals = {name: (n + 1) * loading + 10 for n, name in enumerate(names)}
    day = tiny_day(
        dict.fromkeys(names, 10),
        [(name, 5000) for name in names],
        [truck(name, [5000], max_trips=1) for name in names],
        {name: {"window": [at, at]} for name, at in arrivals.items()},
        {"bays": 1, "load_minutes": loading},
    )
    routes = {
        name: [trip(round(n * loading, 3), stop(name, round(arrivals[name], 3), (1, f"O{n + 1}", 5000)))]
        for n, name in enumerate(names)
    }
    assert solve(day, iterations=1, start=Start(plan_of(routes))).figures.unmet == 0


def test_trips_are_shared_out_so_that_every_truck_uses_its_last_minute():
    days = [(km, 100 + km // 2, 200 - km - km // 2) for km in range(20, 60, 4)]
    at = {f"C{n}": km for n, km in enumerate(km for day in days for km in day)}
    there_and_back = [0, *at.values()]
    km = [[(a + b) * (i != j) for j, b in enumerate(there_and_back)] for i, a in enumerate(there_and_back)]
    fleet = [truck(f"T{n}", [5000], max_minutes=600) for n in range(len(days))]
    day = tiny_day(at, [(name, 5000) for name in at], fleet, travel={"km": km})
    assert solve(day, iterations=20_000).figures.unmet == 0


def test_a_whole_order_larger_than_any_truck_goes_on_several_trips_or_not_at_all():
    orders = [("A", 30000, {"whole": True})]
    assert solve(tiny_day({"A": 10}, orders, [truck(max_trips=3)])).figures.unmet == 0
    assert solve(tiny_day({"A": 10}, orders, [truck(max_trips=2)])).routes == ()


def test_an_urgent_order_goes_first_and_a_tolerance_fills_the_truck():
    orders = [("A", 10000), ("B", 4000, {"urgent": True, "up_to": 10000})]
    day = tiny_day({"A": 10, "B": 100}, orders, [truck(max_trips=1)])
    figures = solve(day).figures
    assert (figures.urgent_unmet, figures.unmet, figures.idle) == (0, 2, 0)


def test_the_only_bay_goes_to_the_fullest_trips():
    fleet = [truck("T1", [5000]), truck("T2"), truck("T3")]
    base, orders = {"bays": 1, "load_minutes": 60, "hours": [0, 200]}, [(name, 10000) for name in "ABCD"]
    day = tiny_day(dict.fromkeys("ABCD", 10), orders, fleet, base=base)
    assert solve(day).figures.unmet == 2


def test_it_heeds_cost_and_the_carriers_shares():
    fleet = [
        truck("T1", carrier="X", cost={"day": 900}),
        truck("T2", carrier="Y", cost={"day": 100, "km": 2}),
    ]
    day = tiny_day({"A": 10}, [("A", 40000)], fleet, shares={"X": 3, "Y": 1})
    assert solve(day, objective="cost").figures.cost == 260
    assert solve(day, weights={"share_gap": 0.5}).figures.share_gap == 0


def test_a_failure_of_highs_is_told_and_the_search_goes_on(monkeypatch):
    def fail(*_):
        raise HighsError("out of luck")

    monkeypatch.setattr("brvrp.solvers.search.partition.run", fail)
    plan = solve(tiny_day({"A": 10}, [("A", 10000)]))
    assert plan.figures.unmet == 0
    assert "out of luck" in plan.notes[0].en


@given(st.integers(0, 10**6), st.floats(200, 900))
def test_fixed_trips_stay_and_no_other_starts_in_the_past(seed, now):
    day, settings = random_day(seed), random_settings(seed, iterations=300, workers=1)
    old = brvrp.solve(day, settings)
    fixed = {
        (route.truck, number): trip
        for route in old.routes
        for number, trip in enumerate(route.trips, 1)
        if trip.start < now or (seed + number) % 4 == 0
    }
    start = Start(old, frozenset(fixed), now, frozenset({"T0"}), stability=seed % 2)
    new, kept = brvrp.solve(day, settings, start=start), {(name, t) for (name, _), t in fixed.items()}
    assert kept <= trips_of(new)
    assert all(t.start >= now - 1e-3 and name != "T0" for name, t in trips_of(new) - kept)


def test_a_start_that_cannot_be_improved_comes_back_as_it_was():
    day = tiny_day({"A": 10}, [("A", 5000), ("A", 5000)], [truck("T1"), truck("T2")])
    old = plan_of({"T2": [trip(100, stop("A", 115, (2, "O1", 5000), (1, "O2", 5000)))]})
    assert solve(day, start=Start(old, stability=1)).routes == old.routes


def two_trips(first, second, at=100):
    """To clients that are 10 km from the base."""
    orders = {"A": "O1", "B": "O2"}
    return [
        trip(at + 20 * n, stop(c, at + 20 * n + 10, (1, orders[c], 5000)))
        for n, c in enumerate((first, second))
    ]


@pytest.mark.parametrize("seed", range(6))
def test_a_gain_on_one_truck_leaves_the_sequence_of_anothers_trips_alone(seed):
    fleet = [truck("T1", [5000]), truck("T2", [7000])]
    day = tiny_day({"A": 10, "B": -10, "C": 5}, [("A", 5000), ("B", 5000), ("C", 7000)], fleet)
    old = plan_of({"T1": two_trips(*"AB" if seed % 2 else "BA")})
    problem = Problem(Task(day, STUDY, Start(old)))
    other_way = plan_of({"T1": two_trips(*"BA" if seed % 2 else "AB", at=0)})
    assert problem.start.keep_unchanged(list(other_way.routes)) == list(old.routes)
    new = solve(day, start=Start(old), seed=seed)
    assert (new.figures.unmet, new.routes[0]) == (0, old.routes[0])


def test_only_the_truck_in_the_way_of_a_new_trip_loses_its_old_time_at_the_bay():
    fleet, base = [truck(f"T{n}", [5000]) for n in (1, 2, 3)], {"bays": 1, "load_minutes": 30}
    day = tiny_day({"A": 10}, [("A", 15000)], fleet, base=base)

    def loading(**at):
        return plan_of({name: [trip(t, stop("A", t + 40, (1, "O1", 5000)))] for name, t in at.items()})

    start = Problem(Task(day, STUDY, Start(loading(T1=0, T2=100)))).start
    kept = start.keep_unchanged(list(loading(T1=40, T2=200, T3=10).routes))
    assert [route.trips[0].start for route in kept] == [40, 100, 10]


@pytest.mark.parametrize(("stability", "off_hours"), [(0.5, 2), (0.1, 0)])
def test_old_times_give_way_to_a_gain_of_more_than_the_stability(stability, off_hours):
    day = tiny_day({"A": 10}, [("A", 5000)], [truck("T1", [5000])], {"A": {"preferred": [230, 300]}})
    old = plan_of({"T1": [trip(100, stop("A", 110, (1, "O1", 5000)))]})
    assert solve(day, start=Start(old, stability=stability)).figures.off_hours == off_hours


def test_a_fixed_trip_is_not_charged_the_next_ones_driving_for_a_rounded_start():
    driver = {"max_driving": 330, "rest": 30}
    day = tiny_day({"A": 50.0002}, [("A", 15000)], [truck("T1", [5000])], driver=driver)
    old = plan_of({"T1": [trip(at, stop("A", at + 50, (1, "O1", 5000))) for at in (0, 100, 200)]})
    new = solve(day, start=Start(old, frozenset({("T1", 1), ("T1", 2)}), not_before=200))
    assert new.routes == old.routes
    assert [
        one.block[0] for one in fixed_trips(Day(day, STUDY.rules), old.routes[0], {1, 2}, 200)
    ] == pytest.approx([100, 100], abs=0.01)


def test_an_illegal_fixed_trip_is_refused():
    old = plan_of({"T1": [trip(0, stop("A", 1, (1, "O1", 5000)))]})
    with pytest.raises(brvrp.InputError, match="before the truck arrives"):
        solve(tiny_day({"A": 10}, [("A", 5000)]), start=Start(old, frozenset({("T1", 1)})))


@pytest.mark.parametrize(("preparing", "left"), [(0, 20), (2, 16), (30, 5)])
def test_the_work_around_a_search_comes_out_of_its_seconds_up_to_three_quarters(preparing, left):
    task = Task(tiny_day({}, []), brvrp.Settings().with_options(seconds=20))
    with mock.patch("brvrp.solvers.task.time") as clock:
        clock.perf_counter.side_effect = [0, preparing]
        with task.preparing():
            pass
    assert task.allowed == pytest.approx(left)
