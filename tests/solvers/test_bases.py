"""Several bases, their stock, due times and nights: tiny days worked out by hand, and random replans."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brvrp
from brvrp.model import Cause, Scenario, Settings
from brvrp.solvers import Start
from brvrp.solvers.builder import Drop, RouteBuilder
from tests.builders import day_data, real_settings, truck
from tests.solvers.region_days import region_day

SLEEPER = truck(max_nights=1)


def road_day(bases, at, orders, trucks=None, clients=None):
    """Bases and clients on one straight road, driven at a km a minute. A base is `(km, {other fields})`."""
    data, marks = day_data(at, orders, trucks, clients), [*(km for km, _ in bases.values()), *at.values()]
    del data["base"], data["format"]
    data["bases"] = [{"id": name, **fields} for name, (_, fields) in bases.items()]
    return Scenario.parse(data | {"travel": {"km": [[abs(a - b) for b in marks] for a in marks]}})


def solve(day, **options):
    return brvrp.solve(day, **{"iterations": 1000, "workers": 1, **options})


def loadings(plan):
    return [(trip.base, *(stop.client for stop in trip.stops)) for r in plan.routes for trip in r.trips]


def test_a_truck_reloads_at_another_base_where_that_is_shorter():
    day = road_day({"W": (0, {}), "E": (200, {})}, {"A": 190, "B": 20}, [("A", 20000), ("B", 10000)])
    assert solve(day).figures.km == 420
    assert solve(day.replace(trucks=[truck(bases=["W"])])).figures.unmet == 2


def test_a_route_that_first_loads_away_says_when_it_leaves_home_and_keeps_that_bases_hours():
    bases = {"W": (0, {"stock": {"Diesel": 0}}), "E": (100, {"hours": [500, 600]})}
    (route,) = solve(road_day(bases, {"A": 50}, [("A", 10000)])).routes
    assert (route.start, route.trips[0].base, route.trips[0].start) == (400, "E", 500)


def test_scarce_stock_goes_to_the_client_that_no_other_base_may_supply():
    bases = {"W": (0, {"stock": {"Diesel": 10000}}), "E": (100, {})}
    orders, fleet = [("A", 10000), ("B", 10000, {"bases": ["W"]})], [truck("T1"), truck("T2", home="E")]
    plan = solve(road_day(bases, {"A": 10, "B": 30}, orders, fleet))
    assert sorted(loadings(plan)) == [("E", "A"), ("W", "B")]


def test_each_base_has_its_own_bays():
    one_loading = {"bays": 1, "load_minutes": 60, "hours": [0, 100]}
    fleet = [truck(f"T{n}", home="WE"[n % 2]) for n in range(4)]
    day = road_day({"W": (0, one_loading), "E": (20, one_loading)}, {"A": 10}, [("A", 40000)], fleet)
    assert sorted(loadings(solve(day))) == [("E", "A"), ("W", "A")]


def test_the_cut_factor_is_measured_from_the_trips_base():
    """From W the two clients are 20 and 60 km away, which is barred. From E they are 130 and 90."""
    day = road_day({"W": (0, {}), "E": (150, {})}, {"A": 20, "B": 60}, [("A", 5000), ("B", 5000)])
    assert {base for base, *_ in loadings(solve(day))} == {"E"}


@pytest.mark.parametrize("solver", ["hybrid", "ga"])
def test_an_order_that_is_due_too_soon_does_not_hold_back_the_others(solver):
    day = road_day({"W": (0, {})}, {"A": 100}, [("A", 5000, {"due": 99}), ("A", 5000, {"due": 100})])
    assert brvrp.check(day, solve(day, solver=solver, iterations=20)).unmet_litres == {"O1": 5000}


def test_a_truck_sleeps_out_only_where_it_must_and_unloads_first():
    def figures(km):
        found = solve(road_day({"W": (0, {})}, {"A": km}, [("A", 10000)], [SLEEPER])).figures
        return found.unmet, found.nights, found.next_day

    assert [figures(km) for km in (300, 450, 700)] == [(0, 0, 0), (0, 1, 0), (2, 0, 0)]


def test_a_window_that_is_missed_is_met_the_next_day_unless_the_order_is_due():
    def plan(**terms):
        clients = {"A": {"window": [420, 500]}}
        return solve(
            road_day(
                {"W": (0, {"hours": [300, 1320]})}, {"A": 400}, [("A", 10000, terms)], [SLEEPER], clients
            )
        )

    late = plan()
    assert (late.routes[0].trips[0].stops[0].start, late.figures.next_day) == (1440 + 420, 2)
    assert plan(due=1500).routes == ()


def test_the_builder_times_a_trip_at_any_base_and_names_what_stops_it():
    bases = {"W": (0, {}), "E": (100, {"hours": [0, 50]}), "F": (150, {})}
    orders = [("A", 10000), ("A", 10000, {"due": 300})]
    day = road_day(bases, {"A": 450}, orders, [SLEEPER, truck("T2")])
    builder = RouteBuilder(day, Settings().rules)

    def timed(name, base, order="O1", **options):
        return builder.schedule(name, [builder.pack(name, [Drop("A", {order: 10000})], base).trip], **options)

    route = timed("T1", "F").route
    assert (route.start, route.trips[0].base, sum(pause.night for pause in route.breaks)) == (0, "F", 1)
    assert brvrp.check(day, brvrp.Plan(rules=Settings().rules, routes=[route])).ok
    causes = [timed("T2", "F"), timed("T1", "E"), timed("T1", "F", "O2"), timed("T1", "F", keep=route)]
    assert [one.cause for one in causes] == [
        Cause.max_minutes,
        Cause.base_closed,
        Cause.due,
        Cause.loads_after_night,
    ]


def test_the_bound_allows_for_another_base_and_for_a_night():
    far = road_day({"W": (0, {})}, {"A": 450}, [("A", 10000)])
    second_base = road_day({"W": (0, {}), "E": (440, {})}, {"A": 450}, [("A", 10000)], [truck(home="E")])
    days = (far, far.replace(trucks=[SLEEPER]), second_base)
    assert [brvrp.bound(day, seconds=5).unmet for day in days] == [2, 0, 0]


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.floats(200, 900))
def test_a_replan_keeps_the_trips_that_have_started_and_starts_no_other_in_the_past(seed, now):
    day, options = region_day(seed), real_settings(seed, iterations=200, workers=1)
    old = brvrp.solve(day, options).with_dispatch(at=now)
    start = Start.of(old)
    kept = {(name, trip) for name, number, trip in old.numbered_trips() if (name, number) in start.fixed}
    trips = {(name, trip) for name, _, trip in brvrp.solve(day, options, start=start).numbered_trips()}
    assert kept <= trips
    assert all(trip.start >= now - 0.02 for _, trip in trips - kept)


def test_even_the_briefest_search_serves_what_needs_a_night():
    assert (
        solve(road_day({"W": (0, {})}, {"A": 450}, [("A", 10000)], [SLEEPER]), iterations=1).figures.unmet
        == 0
    )
