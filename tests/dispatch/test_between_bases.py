"""Editing and replanning on one straight road, at a km a minute: bases W at 0 and E at 100."""

import pytest

from brvrp import Editor, InputError, Plan, check
from brvrp.analysis.replan import Changes, prepare, replan
from brvrp.analysis.robustness import replay
from brvrp.model import Order, Scenario
from brvrp.views import PlanView
from brvrp.views.exports import export
from tests.builders import stop, truck
from tests.dispatch.test_replan import QUICK, notes, trips_of

MARKS = {"W": 0, "E": 100, "A": 20, "B": 130, "FAR": 400}


def day_of(*orders, east=(), **lorry):
    return Scenario.parse(
        {
            "name": "two bases",
            "bases": [{"id": "W"}, {"id": "E", **dict(east)}],
            "travel": {"km": [[abs(one - other) for other in MARKS.values()] for one in MARKS.values()]},
            "clients": [{"id": name} for name in list(MARKS)[2:]],
            "orders": [
                {"id": f"O{n}", "client": client, "product": product, "litres": 5000, **dict(*more)}
                for n, (client, product, *more) in enumerate(orders, 1)
            ],
            "trucks": [truck(sizes=[5000], **lorry)],
        }
    )


def plan_for(*trips, rules=(), **route):
    """A trip is (base, start, client, unloads), and carries the order of its own number."""
    made = [
        {"base": base, "start": start, "stops": [stop(client, unloads, (1, f"O{n}", 5000))]}
        for n, (base, start, client, unloads) in enumerate(trips, 1)
    ]
    routes = [{"truck": "T1", "trips": made, **route}]
    return Plan.parse({"routes": routes, "weights": {"unmet": 10_000}, "rules": dict(rules)})


DAY = day_of(("A", "Diesel"), ("B", "Diesel"))
PLAN = plan_for(("W", 0, "A", 20), ("E", 100, "B", 130))


def loadings(new):
    report = check(new.scenario, new.plan)
    loaded = {(trip.truck, trip.trip) for trip in report.trips if not trip.called_off}
    return [(one.base.id, round(one.start)) for one in report.loadings if (one.truck, one.trip) in loaded]


def test_a_trip_changes_its_base_and_keeps_it_when_it_moves():
    editor = Editor(DAY, PLAN)
    made = editor.load_at(("T1", 2), "W")
    assert made.legal and "loading at W" in str(made.said)
    editor.undo()
    editor.move(("T1", 2), ("T1", 1))
    assert editor.report.ok and [trip.base.id for trip in editor.report.trips] == ["E", "W"]
    with pytest.raises(InputError, match="no base 'X'"):
        editor.load_at(("T1", 1), "X")


def test_an_edit_keeps_stock_and_due_times():
    day = day_of(
        ("A", "Diesel"), ("B", "Diesel"), ("B", "Diesel", {"due": 135}), east={"stock": {"Diesel": 5000}}
    )
    editor = Editor(day, PLAN)
    assert [one.what for one in editor.load_at(("T1", 1), "E").broken] == [
        "the base has too little of this product, by 5,000 L"
    ]
    editor.undo()
    assert editor.add("O3").place == ("T1", 1, 1)
    assert editor.report.ok and editor.report.drawn["E", "Diesel"] == 5000


def test_a_base_that_runs_out_of_one_product_still_loads_the_others():
    day = day_of(("A", "Diesel"), ("B", "Diesel"), ("B", "Etanol"))
    new = replan(day, PLAN, Changes(at=10, out_of_stock={("E", "Diesel")}), **QUICK)
    assert new.scenario == day and not new.plan.figures.unmet
    assert check(day, new.plan).drawn == {("W", "Diesel"): 10000, ("E", "Etanol"): 5000}
    assert ("E", "Diesel") not in check(day, replan(day, new.plan, Changes(at=15), **QUICK).plan).drawn


def test_a_truck_on_its_way_to_a_base_that_closes_cannot_undo_that_drive():
    new = replan(DAY, PLAN, Changes(at=60, closed={"E"}), **QUICK)
    assert (loadings(new), new.plan.figures.km) == ([("W", 0), ("W", 200)], 460)
    again = replan(DAY, new.plan, Changes(at=70, reopened={"E"}), keep_km=0, **QUICK)
    assert (loadings(again), again.plan.figures.km) == ([("W", 0), ("E", 100)], 260)


def test_a_truck_standing_at_a_base_that_closes_sets_out_for_another_only_then():
    new = replan(DAY, plan_for(("W", 0, "A", 20)), Changes(at=300, closed={"W"}), **QUICK)
    assert loadings(new) == [("W", 0), ("E", 400)]
    drives = [event.start for event in check(DAY, new.plan).events if event.kind == "driving"]
    assert drives[:3] == pytest.approx([0, 20, 300], abs=0.1)


def test_a_truck_that_has_left_home_to_load_keeps_that_drive_and_that_start(tmp_path):
    day, plan = day_of(("B", "Diesel")), plan_for(("E", 100, "B", 130), start=0)
    assert replan(day, plan, Changes(at=40), **QUICK).plan.routes == plan.routes
    new = replan(day, plan, Changes(at=40, closed={"E"}), **QUICK)
    report = check(day, new.plan)
    assert loadings(new) == [("W", 200)] and "T1 has set out for E" in notes(new.plan)
    assert (report.working_days[0].start, report.figures.km, report.figures.idle) == (0, 460, 0)
    assert Plan.model_validate_json(new.plan.model_dump_json()) == new.plan
    export(PlanView(day, new.plan), tmp_path / "sheets.html")
    assert "Leave E empty for W" in (tmp_path / "sheets.html").read_text("utf-8")
    assert replay(day, new.plan).clean_chance == 1
    late = replan(day, plan, Changes(at=90, late={"T1": 50}), **QUICK)
    assert (loadings(late), late.plan.routes[0].start) == ([("E", 150)], 0)


def test_a_late_truck_keeps_its_night_and_a_missed_due_time_is_an_overrun():
    day = day_of(("FAR", "Diesel", {"due": 420}), max_nights=1)
    driver = {"night": 660, "max_day": 660}
    plan = plan_for(
        ("W", 0, "FAR", 400), rules={"driver": driver}, breaks=[{"start": 650, "minutes": 790, "night": True}]
    )
    new = replan(day, plan, Changes(at=200, late={"T1": 50}), **QUICK)
    report = check(day, new.plan)
    assert report.ok and [one.what for one in report.overruns] == [
        "unloading starts after the order is due, by 30 min"
    ]
    assert [(one.start, one.end) for one in report.working_days] == [(0, 650), (1440, 1640)]


def test_a_changed_order_keeps_its_due_time_and_its_bases():
    day = day_of(("A", "Diesel"), ("B", "Diesel", {"due": 500, "bases": ["E"]}))
    more = Order(id="O2", client="B", product="Diesel", litres=10000)
    ready = prepare(day, PLAN, Changes(at=10, orders=[more]))
    assert ready.scenario.orders[1] == day.orders[1].replace(litres=10000)
    assert len(trips_of(ready.start.plan, "T1")) == 2
