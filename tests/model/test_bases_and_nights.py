"""Two bases and a client on one straight road, driven at a km a minute: A at 0, B at 100, C at 400."""

import pytest

from brvrp.model import BRAZIL, Day, InputError, Plan, Rules, Scenario, check
from tests.builders import stop, truck

DRIVER = {"night": 660, "max_day": 660}


def day(b=(), client=(), order=(), **lorry):
    marks = (0, 100, 400)
    return Scenario.parse(
        {
            "name": "two bases",
            "bases": [{"id": "A", "hours": [0, 1200]}, {"id": "B", "load_minutes": 30, **dict(b)}],
            "travel": {"km": [[abs(one - other) for other in marks] for one in marks]},
            "clients": [{"id": "C", **dict(client)}],
            "orders": [{"id": "O", "client": "C", "product": "Diesel", "litres": 10_000, **dict(order)}],
            "trucks": [truck(**{"max_nights": 1, "cost": {"km": 1, "night": 200}} | lorry)],
            "driver": DRIVER,
        }
    )


def plan(unloads=430, night=(500, 1000), base="B", start=0, more=()):
    """Leaves A at 0, loads at B from 100 to 130, and reaches C at 430."""
    trips = [{"base": base, "start": 100, "stops": [stop("C", unloads, (1, "O", 5000))]}, *more]
    breaks = [{"start": night[0], "minutes": night[1], "night": True}] if night else []
    return Plan.parse({"routes": [{"truck": "T1", "start": start, "trips": trips, "breaks": breaks}]})


def causes(scenario, routes):
    return [violation.cause.name for violation in check(scenario, routes).violations]


def test_the_walk_gives_legs_events_and_working_days():
    report = check(day(), plan())
    assert report.ok and report.drawn == {("B", "Diesel"): 5000}
    assert [(leg.origin.id, leg.destination.id, leg.km) for leg in report.legs] == [
        ("A", "B", 100), ("B", "C", 300), ("C", "A", 400),
    ]  # fmt: skip
    assert [(event.kind, event.start) for event in report.events] == [
        ("driving", 0), ("loading", 100), ("driving", 130), ("unloading", 430), ("driving", 430),
        ("night", 500), ("driving", 1500),
    ]  # fmt: skip
    assert [(one.number, one.start, one.end) for one in report.working_days] == [(1, 0, 500), (2, 1500, 1830)]
    figures = report.figures
    assert (figures.km, figures.idle_km, figures.cost, figures.nights, figures.next_day) == (
        800,
        300,
        1000,
        1,
        0,
    )


def test_after_a_night_the_clock_is_the_next_days():
    late = plan(unloads=1500, night=(430, 1070))
    report = check(day(client={"window": [50, 70], "preferred": [0, 30]}), late)
    assert (report.ok, report.figures.next_day, report.figures.off_hours) == (True, 1, 0.5)
    assert causes(day(client={"window": [1490, 1510]}), late) == ["window"]
    assert causes(day(order={"due": 1499}), late) == ["due"]
    assert causes(day(shift=[0, 430]), late) == []


@pytest.mark.parametrize(
    ("scenario", "routes", "broken"),
    [
        (day(), plan(night=None), ["max_minutes"]),
        (day(), plan(night=(500, 900)), ["starts_early"]),
        (day(driver={"night": 1001}), plan(), ["night"]),
        (day(max_nights=0), plan(), ["max_nights"]),
        (day(free_at=1), plan(), ["starts_early"]),
        (day(), plan(start=None), ["starts_early"]),
        (day(bases=[]), plan(), ["truck_bases"]),
        (day(client={"bases": ["A"]}), plan(), ["bases"]),
        (day(order={"bases": ["A"]}), plan(), ["bases"]),
        (day(b={"stock": {"Diesel": 4999}}), plan(), ["stock"]),
        (day(b={"stock": {"Diesel": 5000, "Etanol": 0}}), plan(), []),
        (day(b={"hours": [0, 129]}), plan(), ["base_closed"]),
        (day(max_base_km=300), plan(), []),
        (day(max_base_km=299), plan(), ["max_base_km"]),
        (day(), plan(base="Z", unloads=500), ["unknown_base"]),
    ],
)
def test_each_rule_is_judged(scenario, routes, broken):
    assert causes(scenario, routes) == broken


def test_nothing_is_loaded_after_a_night():
    again = {"base": "B", "start": 1730, "stops": [stop("C", 2060, (1, "O", 5000))]}
    assert causes(day(max_minutes=1000), plan(more=[again])) == ["loads_after_night"]


def test_contradictions_are_located():
    with pytest.raises(InputError, match=r"trucks\[0\].home \(T1\): unknown base 'Z'"):
        day(home="Z")
    with pytest.raises(InputError, match=r"bases\[1\].stock.Diesel \(B\): must be at least 0"):
        day(b={"stock": {"Diesel": -1}})
    sleepless = day().replace(driver=None)
    Day(sleepless, Rules(driver=BRAZIL)).require_nights()
    with pytest.raises(InputError, match=r"trucks\[0\].max_nights \(T1\)"):
        Day(sleepless, Rules(driver=None)).require_nights()
