import pytest
from hypothesis import given
from hypothesis import strategies as st

import brvrp
from brvrp.model.generate import generate
from brvrp.solvers import Start
from tests.builders import plan_of, random_day, random_settings, stop, tiny_day, trip, truck


def solve(day, **options):
    return brvrp.solve(day, **{"iterations": 1000, **options})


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


def test_an_illegal_fixed_trip_is_refused():
    old = plan_of({"T1": [trip(0, stop("A", 1, (1, "O1", 5000)))]})
    with pytest.raises(brvrp.InputError, match="before the truck arrives"):
        solve(tiny_day({"A": 10}, [("A", 5000)]), start=Start(old, frozenset({("T1", 1)})))
