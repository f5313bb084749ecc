import math
from statistics import NormalDist

import pytest

from brvrp.analysis.robustness import Spread, replay
from brvrp.model import InputError, Plan, check
from tests.builders import plan_of, stop, tiny_day, trip, truck

NONE = Spread(driving=0, loading=0, unloading=0)
ONE_TRIP = plan_of({"T1": [trip(0, stop("A", 100, (1, "O1", 5000)))]})


def chance_above(factor, spread):
    """Of a log-normal factor with mean 1."""
    sigma = math.sqrt(math.log(1 + spread**2))
    return 1 - NormalDist(-(sigma**2) / 2, sigma).cdf(math.log(factor))


def test_the_chance_of_missing_a_window_is_that_of_the_log_normal():
    day = tiny_day({"A": 100}, [("A", 5000)], clients={"A": {"window": [0, 120]}})
    risks = replay(day, ONE_TRIP, Spread(driving=0.3), replays=50_000)
    assert risks.windows[0].chance == pytest.approx(chance_above(1.2, 0.3), abs=0.006)
    assert risks.clean_chance == pytest.approx(1 - risks.missed_windows)
    assert [(risk.truck, risk.trip) for risk in risks.fragile_trips] == [("T1", 1)]
    assert risks.trucks[0].chance == 0


@pytest.mark.parametrize(
    ("base", "limit"), [({"hours": [0, 310]}, {}), ({}, {"shift": [0, 310]}), ({}, {"max_minutes": 260})]
)
@pytest.mark.parametrize("activity", ["loading", "unloading"])
def test_a_day_ends_at_the_first_of_its_limits(base, limit, activity):
    loading, unloading = (50, 0) if activity == "loading" else (0, 50)
    day = tiny_day(
        {"A": 100},
        [("A", 5000)],
        [truck(**limit)],
        clients={"A": {"stop_minutes": unloading}},
        base={**base, "load_minutes": loading},
    )
    plan = plan_of({"T1": [trip(50, stop("A", 150 + loading, (1, "O1", 5000)))]})
    (risk,) = replay(day, plan, NONE.replace(**{activity: 0.4}), replays=50_000).trucks
    assert (risk.planned_end, risk.deadline) == (300, 310)
    assert risk.chance == pytest.approx(chance_above(1.2, 0.4), abs=0.006)


def test_without_spread_a_plan_with_no_slack_never_breaks():
    day = tiny_day({"A": 100}, [("A", 5000)], [truck(max_minutes=200)], {"A": {"window": [100, 100]}})
    risks = replay(day, ONE_TRIP, NONE)
    assert (risks.clean_chance, risks.at_risk, risks.overtime) == (1, 0, 0)


def test_risk_is_weighed_by_litres_and_overtime_counts_minutes():
    day = tiny_day({"A": 100}, [("A", 15000)], [truck(max_minutes=370)])
    first = trip(0, stop("A", 100, (1, "O1", 5000), (2, "O1", 5000)))
    risks = replay(day, plan_of({"T1": [first, trip(200, stop("A", 300, (1, "O1", 5000)))]}), NONE)
    assert [(risk.trip, risk.chance) for risk in risks.trips] == [(2, 1), (1, 0)]
    assert (risks.at_risk, risks.overtime, risks.overruns) == (pytest.approx(100 / 3), 30, 1)


def two_trips(second_start, ready=0):
    day = tiny_day(
        {"A": 100, "B": 0},
        [("A", 5000), ("B", 5000, {"ready": ready})],
        clients={"B": {"stop_minutes": 100, "window": [0, second_start + 0.5]}},
    )
    trips = [*ONE_TRIP.routes[0].trips, trip(second_start, stop("B", second_start, (1, "O2", 5000)))]
    return day, plan_of({"T1": trips})


def test_a_delay_carries_into_the_next_trip_unless_a_wait_absorbs_it():
    assert 0.4 < replay(*two_trips(200)).missed_windows < 0.55
    assert replay(*two_trips(400)).missed_windows == 0


@pytest.mark.parametrize(("start", "ready", "chance"), [(200, 0, 0.76), (200, 200, 1), (250, 0, 1)])
def test_an_early_truck_goes_on_unless_the_order_or_the_plan_holds_it(start, ready, chance):
    day, plan = two_trips(start, ready)
    day = day.replace(trucks=[truck(max_minutes=start + 80)])
    assert replay(day, plan, Spread(unloading=0)).trucks[0].chance == pytest.approx(chance, abs=0.04)


def test_the_seed_decides_the_answer():
    assert replay(*two_trips(200), seed=1) == replay(*two_trips(200), seed=1) != replay(*two_trips(200))


def test_unknown_trucks_and_clients_are_left_out():
    day = tiny_day({"A": 100}, [("A", 5000)])
    lost = trip(0, stop("nowhere", 5, (1, "O9", 5000)))
    plan = plan_of({"T9": [lost], "T1": [lost, trip(0, stop("A", 100, (1, "O9", 5000)))]})
    assert [(risk.truck, risk.trip) for risk in replay(day, plan).trips] == [("T1", 2)]
    assert replay(day, plan_of({})).at_risk == 0


def test_too_many_replays_are_refused():
    with pytest.raises(InputError, match="100,000"):
        replay(tiny_day({"A": 100}, []), plan_of({}), replays=10**9)


def with_breaks(trips, *breaks):
    pauses = [{"start": start, "minutes": minutes} for start, minutes in breaks]
    return Plan.parse({"routes": [{"truck": "T1", "trips": trips, "breaks": pauses}]})


@pytest.mark.parametrize(("pause", "unloads"), [(0, 160), (40, 160), (100, 160), (100, 100), (150, 100)])
def test_a_break_is_taken_in_full_and_does_not_vary(pause, unloads):
    day = tiny_day({"A": 100}, [("A", 5000)], [truck(max_minutes=320)], base={"load_minutes": 50})
    plan = with_breaks([trip(0, stop("A", 50 + unloads, (1, "O1", 5000)))], (50 + pause, 60))
    assert check(day, plan).ok
    (risk,) = replay(day, plan, NONE.replace(loading=0.4), replays=50_000).trucks
    assert risk.planned_end == 310
    assert risk.chance == pytest.approx(chance_above(1.2, 0.4), abs=0.006)


def test_a_break_at_the_base_does_not_absorb_a_delay_as_a_wait_does():
    day, waiting = two_trips(400)
    assert replay(day, waiting).missed_windows == 0
    assert 0.4 < replay(day, with_breaks(waiting.routes[0].trips, (200, 200))).missed_windows < 0.55


def test_a_truck_that_misses_a_window_waits_for_the_next():
    windows = {"A": {"windows": [[0, 120], [300, 900]]}}
    day = tiny_day({"A": 100}, [("A", 5000)], [truck(max_minutes=330)], windows)
    risks = replay(day, ONE_TRIP, Spread(driving=0.2), replays=50_000)
    assert (risks.windows[0].closes, risks.missed_windows) == (900, 0)
    assert risks.overruns == pytest.approx(chance_above(1.2, 0.2), abs=0.006)


def at_one_bay(bays=1):
    """T2 loads as T1 leaves the bay, and has ten minutes to spare."""
    trucks = [truck("T1"), truck("T2", load_minutes=1, max_minutes=211)]
    day = tiny_day({"A": 100}, [("A", 10000)], trucks, base={"load_minutes": 50, "bays": bays})
    first, then = (trip(0, stop("A", 150, (1, "O1", 5000))), trip(50, stop("A", 151, (1, "O1", 5000))))
    return day, plan_of({"T2": [then], "T1": [first]})


def test_a_slow_loading_holds_up_the_next_truck_only_if_the_bays_are_full():
    slow = NONE.replace(loading=0.4)
    risks = replay(*at_one_bay(), slow, replays=50_000)
    assert risks.trucks[0].truck == "T2"
    assert risks.overruns == pytest.approx(chance_above(1.2, 0.4), abs=0.006)
    sigma = math.sqrt(math.log(1.16))
    assert risks.queue_minutes == pytest.approx(50 * (2 * NormalDist().cdf(sigma / 2) - 1), rel=0.03)
    spacious = replay(*at_one_bay(bays=2), slow)
    assert (spacious.overruns, spacious.queue_minutes) == (0, 0)


def test_the_bay_goes_to_the_truck_that_is_there_and_does_not_wait_for_a_late_one():
    day = tiny_day(
        {"A": 100, "B": 0},
        [("A", 5000), ("B", 10000)],
        [truck("T1"), truck("T2", max_minutes=21)],
        base={"load_minutes": 10, "bays": 1},
    )
    late = [trip(0, stop("A", 110, (1, "O1", 5000))), trip(210, stop("B", 220, (1, "O2", 5000)))]
    plan = plan_of({"T1": late, "T2": [trip(220, stop("B", 230, (1, "O2", 5000)))]})
    risks = replay(day, plan, NONE.replace(driving=0.5))
    assert risks.overruns == 0 < risks.queue_minutes


def test_the_reserve_is_there_to_be_used():
    day = tiny_day({"A": 100}, [("A", 5000)], clients={"A": {"window": [0, 130]}})
    assert replay(day, ONE_TRIP.replace(rules={"reserve": 30})) == replay(day, ONE_TRIP)
