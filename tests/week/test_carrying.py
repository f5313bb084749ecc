"""What one day leaves to the next, on days worked out by hand."""

import pytest

import brvrp
from brvrp.analysis.carrying import Leftovers
from brvrp.io import ReadingWarning
from brvrp.model import BRAZIL, InputError
from tests.builders import plan_of, stop, tiny_day, trip, truck

FLEET = [truck(), truck("T2")]


def monday(*more, trucks=FLEET, **fields):
    return tiny_day({"A": 60, "B": 30}, [("A", 15000, fields), *more], trucks)


def tuesday(*orders, trucks=FLEET, **fields):
    return tiny_day({"A": 60}, orders, trucks, **fields)


LATE = plan_of(
    {"T1": [trip(1260, stop("A", 1320, (1, "O1", 5000), (2, "O1", 5000)))]}, rules={"driver": BRAZIL}
)
"""T1 takes 10,000 L of O1, and is back at 23:00."""


def litres(day):
    return {order.id: order.litres for order in day.orders}


def free_at(day):
    return {truck.id: truck.free_at for truck in day.trucks}


def test_the_rest_of_an_order_keeps_its_id_waits_a_day_and_is_urgent():
    day = brvrp.carry(monday(up_to=16000, waited=1), LATE, tuesday(("A", 7000, {"id": "N"})))
    new, rest = day.orders
    assert (new.id, new.urgent, new.waited) == ("N", False, 0)
    assert (rest.id, rest.litres, rest.up_to, rest.urgent, rest.waited) == ("O1", 5000, 6000, True, 2)


def test_a_driver_back_at_23_starts_at_10():
    day = brvrp.carry(monday(), LATE, tuesday(trucks=FLEET[:1]))
    assert free_at(day) == {"T1": 600}
    assert brvrp.solve(day, solver="ga", iterations=1, workers=1).routes[0].trips[0].start >= 600


@pytest.mark.parametrize(("days", "expected"), [(1, {"T1": 600, "T2": 1560}), (2, {"T1": 0, "T2": 120})])
def test_a_truck_that_made_no_trip_is_still_away(days, expected):
    away = monday(trucks=[truck(), truck("T2", free_at=3000)])
    assert free_at(brvrp.carry(away, LATE, tuesday(), days=days)) == expected


def test_a_truck_on_a_night_out_rests_after_its_return():
    day = tiny_day({"A": 300}, [("A", 10000)], [truck(max_nights=1)])
    route = {"truck": "T1", "trips": [trip(900, stop("A", 1200, (1, "O1", 5000), (2, "O1", 5000)))]}
    night = {"start": 1200, "minutes": 660, "night": True}
    plan = brvrp.Plan.parse({"routes": [route | {"breaks": [night]}], "rules": {"driver": BRAZIL}})
    assert free_at(brvrp.carry(day, plan, tuesday()))["T1"] == 1200 + 660 + 300 + 660 - 1440


def test_times_come_a_day_earlier_and_overdue_orders_are_listed():
    day = monday(("B", 5000, {"due": 1439}), ("B", 5000, {"ready": 1500, "due": 2000}))
    with pytest.warns(ReadingWarning, match=r"due time has passed: O2 \(5,000 L\)"):
        carried = brvrp.carry(day, LATE, tuesday())
    assert [(o.id, o.ready, o.due) for o in carried.orders] == [("O1", 0, None), ("O3", 60, 560)]


def test_carrying_twice_doubles_nothing():
    once = brvrp.carry(monday(), LATE, tuesday())
    assert brvrp.carry(monday(), LATE, once) == once


def test_the_next_days_own_row_stands():
    with pytest.warns(ReadingWarning, match="own row stands"):
        (order,) = brvrp.carry(monday(), LATE, tuesday(("A", 8000))).orders
    assert (order.litres, order.urgent, order.waited) == (8000, True, 1)


def test_an_order_that_comes_again_in_full_can_lose_what_was_delivered():
    with pytest.warns(ReadingWarning, match=r"O1 \(10,000 L\)"):
        assert litres(brvrp.carry(monday(), LATE, monday())) == {"O1": 15000}
    with pytest.warns(ReadingWarning, match="was taken off"):
        once = brvrp.carry(monday(), LATE, monday(), deduct=True)
    assert litres(once) == {"O1": 5000}
    assert brvrp.carry(monday(), LATE, once, deduct=True) == once


@pytest.mark.filterwarnings("ignore:.*estimate")
def test_a_missing_client_comes_with_its_roads_and_the_fleet_is_the_next_days():
    day = brvrp.carry(monday(("B", 5000)), LATE, tuesday(trucks=[truck("T9"), truck()]))
    assert [client.id for client in day.clients] == ["A", "B"]
    assert list(day.travel.km[2]) == [30, 30, 0]
    assert free_at(day) == {"T9": 0, "T1": 600}


def test_each_day_has_its_own_stock():
    next_day = tuesday().replace(bases=[tuesday().base.replace(stock={"Diesel": 3000})])
    first = monday().replace(bases=[monday().base.replace(stock={"Diesel": 50000})])
    assert brvrp.carry(first, LATE, next_day).bases == next_day.bases


def test_what_really_happened_replaces_the_plan():
    day = brvrp.carry(monday(), LATE, tuesday(), delivered={"O1": 2000}, back={"T1": 1500, "T2": 900})
    assert (litres(day), free_at(day)) == ({"O1": 13000}, {"T1": 720, "T2": 120})
    assert not brvrp.carry(monday(), LATE, tuesday(), delivered={"O1": 15000}).orders


@pytest.mark.parametrize(
    ("corrections", "words"),
    [
        ({"delivered": {"O9": 0}}, "no order 'O9'"),
        ({"delivered": {"O1": 15001}}, "0 to 15,000 L"),
        ({"back": {"T9": 600}}, "no truck 'T9'"),
        ({"back": {"T1": float("nan")}}, "no time"),
    ],
)
def test_a_wrong_correction_is_refused(corrections, words):
    with pytest.raises(InputError, match=words):
        Leftovers.of(monday(), LATE, **corrections)


def test_a_plan_that_breaks_rules_is_carried_only_as_driven():
    day = monday(due=600)
    with pytest.raises(InputError, match="--as-driven"):
        Leftovers.of(day, LATE)
    assert Leftovers.of(day, LATE, as_driven=True).served == {"O1": 10000}
