import random

import pytest

from brvrp import InputError, check, load, solve
from brvrp.analysis.replan import Changes, news, prepare, replan
from brvrp.analysis.unmet import explain_unmet
from brvrp.model import Plan
from brvrp.text import speaking
from tests.builders import plan_of, real_day, real_settings, stop, tiny_day, trip, truck
from tests.dispatch.test_replan import DAY, FIRST, PLAN, QUICK, notes, trips_of


def late(minutes, at, day=DAY, plan=PLAN, name="T1", **changes):
    return prepare(day, plan, Changes(at=at, late={name: minutes}, **changes))


def times(ready, name="T1"):
    return [(trip.start, *(stop.start for stop in trip.stops)) for trip in trips_of(ready.start.plan, name)]


def breaks(ready):
    return [(pause.start, pause.minutes) for pause in ready.start.plan.routes[0].breaks if not pause.delay]


def overruns(day, plan):
    report = check(day, plan)
    assert report.ok
    return [(one.cause.name, one.client, round(one.amount)) for one in report.overruns]


def with_client(name, day=DAY, **fields):
    return day.replace(clients=[c.replace(**fields) if c.id == name else c for c in day.clients])


@pytest.mark.parametrize(
    ("at", "first_trip", "fixed"),
    [(60, (0, 80, 90), True), (85, (0, 30, 90), True), (110, (0, 30, 40), True), (50, (50, 80, 90), False)],
)
def test_the_truck_stands_where_its_sheet_had_it_that_long_ago(at, first_trip, fixed):
    ready = late(50, at)
    assert times(ready) == [first_trip, (130, 180)]
    assert ready.start.fixed == ({("T1", 1)} if fixed else set())
    assert ready.start.plan.dispatch.free_at("T1") == (130 if fixed else 50)
    assert ready.scenario == DAY


def test_a_planned_wait_absorbs_the_delay():
    waiting = plan_of({"T1": [trip(0, stop("A", 30, (1, "O1", 5000)), stop("B", 100, (2, "O2", 5000)))]})
    ready = late(50, 60, plan=waiting)
    assert (times(ready), ready.start.free_at) == ([(0, 80, 100)], {"T1": 140})


@pytest.mark.parametrize(("name", "at", "free"), [("T2", 10, 250), ("T1", 140, 150), ("T1", 400, 450)])
def test_a_truck_at_the_base_is_late_for_its_next_loading(name, at, free):
    ready = late(50, at, name=name)
    assert ready.start.free_at == {name: free}
    assert "is not free before" in notes(ready)


def test_a_missed_window_is_an_overrun_and_the_day_keeps_its_window():
    day = with_client("B", window=(0, 70))
    ready = late(50, 60, day)
    assert (ready.scenario, overruns(day, ready.start.plan)) == (day, [("window", "B", 20)])
    with speaking("pt"):
        assert str(check(day, ready.start.plan).overruns[0]).endswith("fora da janela, por 20 min")


def test_only_the_trip_that_was_held_up_is_excused():
    day = with_client("C", window=(0, 160))
    report = check(day, late(50, 60, day).start.plan)
    assert ([(one.cause.name, one.trip) for one in report.violations], report.overruns) == (
        [("window", 2)],
        (),
    )


def test_a_truck_that_misses_one_window_waits_for_the_next():
    day = with_client("B", windows=[(0, 70), (200, 300)])
    ready = late(50, 60, day)
    assert (times(ready)[0], ready.start.free_at, ready.scenario) == ((0, 80, 200), {"T1": 240}, day)
    assert overruns(day, ready.start.plan.replace(routes=ready.start.plan.routes[:1])) == []


def test_a_delay_may_use_the_reserve():
    day = with_client("B", window=(0, 100)).replace(trucks=[truck(max_minutes=140), truck("T2")])
    ready = late(50, 60, day, plan_of({"T1": [FIRST]}, rules={"reserve": 30}))
    assert overruns(day, ready.start.plan) == [("reserve", None, 20), ("reserve", "B", 20)]


@pytest.mark.parametrize("at", [60, 110])
@pytest.mark.parametrize(
    ("limit", "hours", "cause"),
    [
        ({"max_minutes": 100}, None, "max_minutes"),
        ({"shift": [0, 100]}, None, "back_late"),
        ({}, [0, 100], "back_late"),
    ],
)
def test_a_return_past_the_end_of_the_day_is_an_overrun_and_is_the_last(at, limit, hours, cause):
    day = DAY.replace(trucks=[truck(**limit), truck("T2")], bases=[DAY.base.replace(hours=hours)])
    new = replan(day, plan_of({"T1": [FIRST]}), Changes(at=at, late={"T1": 50}), **QUICK)
    assert overruns(day, new.plan) == [(cause, None, 30)]
    assert len(trips_of(new.plan, "T1")) == 1
    assert new.scenario == day


def test_a_locked_trip_is_put_off_or_else_released():
    ready = late(50, 60, locked={("T1", 2)})
    assert ("T1", 2) in ready.start.fixed and "keeps its loads, but now starts at 02:10" in notes(ready)
    ready = late(50, 60, with_client("C", window=(0, 160)), locked={("T1", 2)})
    assert ("T1", 2) not in ready.start.fixed and "is unlocked" in notes(ready)


def lawful(driver, *pauses, unloads=200):
    day = tiny_day({"A": 200}, [("A", 10000)], [truck()], driver=driver)
    listed = [{"start": start, "minutes": minutes} for start, minutes in pauses]
    route = {"truck": "T1", "trips": [trip(0, stop("A", unloads, (1, "O1", 5000)))], "breaks": listed}
    plan = Plan.parse({"routes": [route]})
    assert check(day, plan).ok
    return day, plan


def test_the_meal_keeps_its_hour_and_a_rest_its_place():
    fed = late(50, 100, *lawful({"meal": 60, "meal_window": [180, 300]}, (300, 60)))
    assert (times(fed), breaks(fed), fed.start.free_at) == ([(0, 250)], [(300, 60)], {"T1": 510})
    rested = late(50, 100, *lawful({"max_driving": 210, "rest": 30}, (200, 30)))
    assert (breaks(rested), rested.start.free_at) == ([(250, 30)], {"T1": 480})
    assert len(fed.notes) == len(rested.notes) == 1


def test_a_meal_that_was_also_the_rest_keeps_its_hour_and_another_rest_comes_at_the_limit():
    ready = late(
        50, 100, *lawful({"max_driving": 210, "rest": 30, "meal": 60, "meal_window": [0, 200]}, (200, 60))
    )
    assert (breaks(ready), ready.start.free_at) == ([(200, 60), (470, 30)], {"T1": 540})
    assert ready.scenario.trucks[0].driver is None


def test_a_day_that_grows_past_the_meals_hour_gets_a_meal():
    ready = late(50, 100, *lawful({"meal": 60, "meal_window": [180, 420]}))
    assert (breaks(ready), ready.start.free_at) == ([(420, 60)], {"T1": 510})


def test_a_meal_that_can_no_longer_be_in_time_is_told():
    ready = late(50, 430, *lawful({"meal": 60, "meal_window": [180, 420]}))
    assert overruns(ready.scenario, ready.start.plan) == [("meal", None, 0)]
    assert ready.scenario.trucks[0].driver is None


def test_another_truck_takes_the_trip_that_the_late_one_would_miss():
    day = with_client("C", window=(150, 160))
    new = replan(day, PLAN, Changes(at=60, late={"T1": 50}), **QUICK)
    assert new.plan.figures.unmet == 0
    assert new.difference.clients["C"] == (("T1",), ("T2",))


def test_a_truck_late_on_its_way_back_is_remembered():
    day = with_client("C", window=(150, 170)).replace(trucks=[truck()], orders=DAY.orders[:4])
    new = replan(day, PLAN.replace(routes=PLAN.routes[:1]), Changes(at=110, late={"T1": 50}), **QUICK)
    assert {item.cause.name for item in explain_unmet(new.scenario, new.plan)} == {"window"}
    assert prepare(new.scenario, new.plan, Changes(at=115)).start.free_at == {"T1": 130}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"late": {"T9": 5}}, "no truck 'T9'"),
        ({"late": {"T1": 0}}, "above 0"),
        ({"late": {"T1": float("nan")}}, "above 0"),
        ({"late": {"T1": 5000}}, "at most 1,440"),
        ({"late": {"T1": 5}, "broken_down": {"T1"}}, "both late and broken down"),
    ],
)
def test_a_delay_that_makes_no_sense_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        prepare(DAY, PLAN, Changes(at=60, **changes))


def test_delays_are_read_as_people_write_them():
    assert news.read_delays(["T1:50", "T:2:1h15", " T3 : 20 min"]) == {"T1": 50, "T:2": 75, "T3": 20}
    for texts in (["T1"], ["T1:soon"], ["T1:5", "T1:6"]):
        with pytest.raises(InputError):
            news.read_delays(texts)


@pytest.mark.parametrize("seed", range(30))
def test_any_delays_twice_over_give_a_legal_plan_with_nothing_earlier_on_the_road(seed):
    rng, day = random.Random(seed), real_day(seed)
    plan = solve(day, real_settings(seed).with_options(objective="service-first", **QUICK))
    starts = [trip.start for route in plan.routes for trip in route.trips] or [0]
    for at in sorted(rng.choice(starts) + rng.uniform(0, 200) for _ in range(2)):
        delays = {lorry.id: rng.choice([5, 50, 170]) for lorry in day.trucks if rng.random() < 0.7}
        new = replan(day, plan, Changes(at=at, late=delays), **QUICK)
        assert check(new.scenario, new.plan).ok
        for name, minutes in delays.items():
            begun = [trip for trip in trips_of(plan, name) if trip.start < at - minutes]
            after = trips_of(new.plan, name)
            for was, now in zip(begun, after[: len(begun)], strict=True):
                assert was.start == now.start
                for old, moved in zip(was.stops, now.stops, strict=True):
                    assert moved == old if old.start < at - minutes else moved.start >= max(old.start, at)
            assert all(trip.start >= new.plan.dispatch.free_at(name) - 0.02 for trip in after[len(begun) :])
        day, plan = new.scenario, new.plan


def test_a_lawful_day_with_bays_is_replanned_in_its_course():
    at, day = 720, load("day1-lawful")
    plan = solve(day, iterations=200, workers=1)
    late = dict.fromkeys([route.truck for route in plan.routes[:3]], 50)
    new = replan(day, plan, Changes(at=at, late=late), iterations=200, workers=1)
    assert check(new.scenario, new.plan).ok

    def past(one):
        return {(r.truck, pause) for r in one.routes for pause in r.breaks if pause.start < at - 50}

    assert past(new.plan) == past(plan) != set()
