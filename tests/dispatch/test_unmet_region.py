"""Why an order is not delivered, with several bases, nights, and what the planner said."""

import pytest

from brvrp.analysis.unmet import explain_unmet
from brvrp.analysis.unmet.causes import shortfalls
from brvrp.model import BRAZIL, Scenario
from tests.builders import plan_of, stop, tiny_day, trip, truck
from tests.dispatch.test_unmet import busy_day, causes
from tests.dispatch.test_unmet_rules import said

LAWFUL = plan_of({}, rules={"driver": BRAZIL})


def two_bases(orders=({},), near=(), far=(), client=(), **lorry):
    """On one road, at a km a minute: the truck's home FAR at 0, NEAR at 100, and the client A at 150."""
    at = [0, 100, 150]
    return Scenario.parse(
        {
            "name": "two bases",
            "bases": [{"id": "FAR", **dict(far)}, {"id": "NEAR", **dict(near)}],
            "travel": {"km": [[abs(a - b) for b in at] for a in at]},
            "clients": [{"id": "A", **dict(client)}],
            "orders": [
                {"id": f"O{n}", "client": "A", "product": "Diesel", "litres": 10000, **order}
                for n, order in enumerate(orders, 1)
            ],
            "trucks": [truck(**lorry)],
        }
    )


def diesel(litres):
    return {"stock": {"Diesel": litres}}


@pytest.mark.parametrize(
    ("day", "litres", "cause", "fact"),
    [
        (two_bases(far=diesel(0), near=diesel(0)), 10000, "stock", "(FAR: 0 L; NEAR: 0 L)"),
        (two_bases(far=diesel(4000), near=diesel(6000)), 5000, "stock", "a stock of 10,000 L"),
        (two_bases(far=diesel(0), bases=[]), 10000, "stock", "(FAR: 0 L)"),
        (two_bases([{"whole": True}], far=diesel(5000), near=diesel(0)), 10000, "stock", "FAR: 5,000 L"),
        (two_bases([{"bases": ["FAR"]}], client={"bases": ["NEAR"]}), 10000, "no_base", "both the client"),
        (two_bases([{"bases": ["NEAR"]}], bases=[]), 10000, "no_base", "within reach of FAR"),
        (two_bases([{"bases": ["NEAR"]}], near={"hours": [0, 99]}), 10000, "no_base", "only at NEAR"),
        (two_bases([{"due": 149}]), 10000, "due", "no truck can start unloading before 02:30"),
        (two_bases(max_minutes=299, driver={"night": 600}), 10000, "night", "max_nights by 1"),
    ],
)
def test_each_new_cause_is_proven_and_says_what_would_help_in_litres(day, litres, cause, fact):
    item = explain_unmet(day, plan_of({}))[0]
    assert (item.litres, item.cause.name, item.proven, item.gain) == (litres, cause, True, litres)
    assert fact in said(day) and f"would bring {litres:,} L within reach" in said(day)


@pytest.mark.parametrize(
    "day",
    [
        two_bases(far=diesel(5000), near=diesel(5000)),
        two_bases(far=diesel(0), max_minutes=300),
        two_bases(max_base_km=50),
        two_bases([{"due": 150}]),
        two_bases(max_minutes=150, max_nights=1, driver={"night": 600}),
        two_bases(client={"window": [0, 60]}, max_nights=1, driver={"night": 600}),
    ],
)
def test_another_base_or_a_night_defeats_the_proof(day):
    assert causes(day, plan_of({}, weights={"unmet": 10_000})) == [("O1", 10000, "search", False)]


def test_the_drive_to_the_base_counts_and_so_do_its_hours():
    assert causes(two_bases(max_base_km=50, max_minutes=299)) == [("O1", 10000, "distance", True)]
    assert "No truck can load at NEAR" in said(two_bases(max_base_km=50, near={"hours": [0, 99]}))


def test_one_night_is_not_promised_to_a_station_that_needs_two():
    day = tiny_day({"A": 400, "B": 700}, [("A", 12000), ("B", 5000)])
    assert [(i.cause.name, i.litres, i.gain) for i in explain_unmet(day, LAWFUL)] == [
        ("night", 12000, 10000),
        ("night", 5000, 0),
    ]
    [line] = shortfalls(explain_unmet(day, LAWFUL))
    assert line.startswith("17,000 L at 2 client(s), out of one day's reach")
    assert line.endswith("One more night on the road would bring 10,000 L within reach.")
    allowed = day.replace(trucks=[truck(max_nights=1)])
    assert causes(allowed, LAWFUL.replace(weights={"unmet": 10_000})) == [
        ("O2", 5000, "night", True),
        ("O1", 2000, "compartments", True),
        ("O1", 10000, "search", False),
    ]


def test_stock_that_other_orders_took_is_a_likely_cause():
    day = two_bases([{}, {}], far=diesel(13000), near=diesel(0))
    plan = plan_of({"T1": [trip(0, stop("A", 150, (1, "O1", 5000), (2, "O1", 5000)))]})
    assert causes(day, plan) == [("O2", 10000, "stock", False)]
    assert "leaves 3,000 L of Diesel at FAR. Add 7,000 L" in said(day, plan)


def test_an_insertion_loads_where_there_is_stock():
    assert "T1 could take 10,000 L on a new trip from NEAR" in said(two_bases(far=diesel(0)))


def test_a_closed_base_is_named():
    plan = plan_of({}, dispatch={"at": 60, "incidents": [{"kind": "closed", "at": 60, "base": "FAR"}]})
    assert causes(two_bases(bases=[]), plan) == [("O1", 10000, "stock", False)]
    assert "FAR closed at 01:00." in said(two_bases(bases=[]), plan)


def test_litres_removed_by_hand_say_so_and_nothing_else():
    day = tiny_day({"A": 10}, [("A", 10000), ("A", 15000)])
    plan = plan_of({}, dispatch={"removed": {"O1": 10000, "O2": 5000}})
    assert sorted(causes(day, plan)) == [
        ("O1", 10000, "removed", False),
        ("O2", 5000, "removed", False),
        ("O2", 10000, "search", False),
    ]
    assert "removed by hand [your choice]" in said(day, plan)


@pytest.mark.parametrize(
    ("incident", "fact"),
    [
        ({"kind": "out_of_service"}, "T2 went out of service at 00:10."),
        ({"kind": "late", "minutes": 300, "until": 310}, "T2 was 300 min late at 00:10."),
    ],
)
def test_a_truck_that_is_out_or_late_is_no_remedy(incident, fact):
    day, plan = busy_day(max_trips=1)
    day = day.replace(trucks=[*day.trucks, truck("T2", [5000], shift=[0, 400])])
    assert causes(day, plan) == [("O2", 5000, "search", False)]
    plan = plan.replace(dispatch={"at": 10, "incidents": [{"at": 10, "truck": "T2", **incident}]})
    assert causes(day, plan) == [("O2", 5000, "fleet_time", False)]
    assert fact in said(day, plan)


def test_with_every_able_truck_out_that_is_the_cause():
    plan = plan_of({}, dispatch={"at": 10, "incidents": [{"kind": "broken_down", "at": 10, "truck": "T1"}]})
    assert causes(two_bases(), plan) == [("O1", 10000, "no_truck", False)]
