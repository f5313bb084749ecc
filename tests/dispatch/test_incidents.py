"""What the planner has said stays said, and the day itself is never bent to say it."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from brvrp import Editor, InputError, Plan, check, solve
from brvrp.analysis.replan import Changes, news, replan, what_changed
from brvrp.analysis.unmet import explain_unmet
from brvrp.model import BRAZIL, Order
from brvrp.runs import edits
from brvrp.runs.store import Store
from tests.builders import plan_of, stop, tiny_day, trip, truck
from tests.dispatch.test_replan import DAY, FIRST, PLAN, QUICK, SECOND, THIRD, notes, restart, trips_of

LAWFUL = {"driver": BRAZIL}


def urgent(litres, client="A"):
    return Order(id="U", client=client, product="Diesel", litres=litres, urgent=True)


def causes(day, plan):
    return [violation.cause.name for violation in check(day, plan).violations]


@pytest.mark.parametrize(
    ("at", "stops", "km", "stranded"), [(20, 0, 40, 10000), (35, 1, 70, 5000), (60, 2, 80, 0)]
)
def test_a_broken_trip_keeps_its_loading_its_km_and_its_stranded_fuel(at, stops, km, stranded):
    plan = restart(plan=plan_of({"T1": [FIRST]}), at=at, broken_down={"T1"}).start.plan
    report = check(DAY, plan)
    [broken] = report.trips
    assert (broken.start, broken.end, broken.stops, broken.km, broken.stranded) == (
        0,
        at,
        stops,
        km,
        stranded,
    )
    assert report.ok and report.drawn == {("BASE", "Diesel"): 10000} and len(report.loadings) == 1
    assert (report.figures.km, report.figures.idle) == (km, 0)
    assert Plan.model_validate_json(plan.model_dump_json()) == plan


def test_a_trip_with_no_stop_is_written_where_other_programs_pass_over_it():
    [route] = restart(plan=plan_of({"T1": [FIRST]}), at=20, broken_down={"T1"}).start.plan.model_dump()[
        "routes"
    ]
    assert (route["trips"], route["start"], len(route["trips_without_stops"])) == ([], 0, 1)


def test_a_truck_back_from_a_breakdown_keeps_its_drivers_rules_and_its_day():
    day = tiny_day({"A": 50}, [("A", 10000)])
    plan = plan_of({"T1": [trip(560, stop("A", 610, (1, "O1", 5000), (2, "O1", 5000)))]}, rules=LAWFUL)
    out = replan(day, plan, Changes(at=600, broken_down={"T1"}), **QUICK)
    still = replan(day, out.plan, Changes(at=700), **QUICK)
    assert str(still.plan.dispatch.out["T1"]) == "T1 broke down at 10:00" and still.plan.figures.unmet == 2
    back = replan(day, still.plan, Changes(at=840, back_in_service={"T1"}, orders=[urgent(200_000)]), **QUICK)
    report = check(back.scenario, back.plan)
    assert report.ok and back.scenario.trucks == day.trucks and not back.plan.dispatch.out
    assert [one.kind for one in report.breaks] == ["meal"]
    assert report.working_days[0].start == 560 and 1120 < report.working_days[0].end <= 560 + 660


def test_time_spent_standing_at_the_base_counts_as_the_meal_and_the_rest():
    """Back at 08:30 with 210 minutes at the wheel. The meal had to begin by 11:00."""
    day = tiny_day({"A": 105, "B": 80}, [("A", 10000)])
    plan = plan_of({"T1": [trip(300, stop("A", 405, (1, "O1", 5000), (2, "O1", 5000)))]}, rules=LAWFUL)
    new = replan(day, plan, Changes(at=780, orders=[urgent(10000, "B")]), **QUICK)
    [meal] = new.plan.routes[0].breaks
    assert (new.plan.figures.unmet, trips_of(new.plan, "T1")[1].start) == (0, 780)
    assert 510 - 0.1 <= meal.start <= 660


def test_a_late_truck_is_still_late_after_an_edit_of_another_and_a_replan():
    store, plan = Store(), plan_of({"T1": [SECOND], "T2": [THIRD]})
    late = replan(DAY, plan, Changes(at=90, late={"T1": 300}), **QUICK)
    run = store.run(store.add(late.scenario, late.plan))
    editor = edits.editor_of(run)
    editor.remove(("T2", 1))
    saved = store.run(edits.save(run, editor))
    store.delete(run.id)
    again = replan(DAY, saved.plan, Changes(at=95, out_of_service={"T2"}, orders=[urgent(5000)]), **QUICK)
    assert min(one.start for one in trips_of(again.plan, "T1")) == 400
    assert Editor(DAY, saved.plan).offers(min(saved.plan.dispatch.removed), truck="T1")[0].legal


def test_the_checker_holds_a_plan_to_its_incidents():
    def told(**incident):
        return PLAN.with_dispatch(at=90, incidents=[{"at": 90, **incident}])

    assert causes(DAY, told(kind="broken_down", truck="T2")) == ["out_of_service"]
    assert causes(DAY, told(kind="late", truck="T1", minutes=30, until=130)) == ["starts_early"]
    assert causes(DAY, told(kind="closed", base="BASE")) == ["base_closed"] * 2
    assert causes(DAY, told(kind="out_of_stock", base="BASE", product="Diesel")) == ["stock"] * 4
    assert causes(DAY, told(kind="out_of_stock", base="BASE", product="Etanol")) == []


def test_what_was_removed_by_hand_says_so_and_stays_out_of_a_replan_and_a_rerun():
    editor, store = Editor(DAY, PLAN), Store()
    editor.remove(("T2", 1))
    new = replan(DAY, editor.plan, Changes(at=35), **QUICK)
    run = store.run(store.add(DAY, editor.plan))
    with_reserve = solve(DAY, run.settings, start=run.start, reserve=30, **QUICK)
    for plan in (editor.plan, new.plan, with_reserve):
        assert [(item.order, item.cause.name) for item in explain_unmet(DAY, plan)] == [("O5", "removed")]
    assert not replan(DAY, new.plan, Changes(at=40, orders=[DAY.orders[4]]), **QUICK).plan.figures.unmet


def test_a_lock_lasts_through_replans_until_it_is_lifted_or_its_truck_is_out():
    first = replan(DAY, PLAN, Changes(at=35, locked={("T2", 1)}), **QUICK).plan
    second = replan(DAY, first, Changes(at=50), keep_km=0, **QUICK).plan
    assert second.dispatch.locked == (("T2", 1),) and trips_of(second, "T2")[0] == trips_of(PLAN, "T2")[0]
    assert not restart(plan=second, at=60, unlocked={("T2", 1)}).start.plan.dispatch.locked
    assert "unlocked, as it cannot stay" in notes(restart(plan=second, at=60, broken_down={"T2"}))


def test_a_replan_with_new_orders_is_the_same_day_as_its_original():
    store, new = Store(), replan(DAY, PLAN, Changes(at=35, orders=[urgent(5000)]), **QUICK)
    again = replan(new.scenario, new.plan, Changes(at=40, cancelled={"O5"}), **QUICK)
    runs = [store.run(store.add(day, plan)) for day, plan in ((DAY, PLAN), (again.scenario, again.plan))]
    assert runs[0].digest != runs[1].digest and runs[0].work == runs[1].work


def test_what_changed_numbers_trips_as_the_new_plan_does():
    later = trip(110, stop("C", 160, (1, "O3", 5000), (2, "O4", 5000)))
    changes = what_changed(DAY, PLAN, DAY, plan_of({"T1": [later], "T2": [THIRD]})).trips
    assert [str(change).partition(": ")[0] for change in changes] == [
        "T1, trip 1 (new times)",
        "T1 (dropped)",
    ]


def test_an_edit_says_what_else_it_shifts():
    made = Editor(DAY, PLAN).move(("T2", 1), ("T1", 1))
    assert made.shifts == (("T1", "A", 120), ("T1", "B", 120), ("T1", "C", 100))
    assert str(made.said).endswith("A is served 2 h 00 later (+2 with new times)")


def test_a_refusal_names_the_real_cause_and_its_amount():
    day = DAY.replace(trucks=[truck(max_minutes=250), truck("T2"), truck("T3", max_trips=0)])
    editor = Editor(day, PLAN)
    with pytest.raises(InputError, match="T3 is off today"):
        editor.move(("T2", 1), "T3")
    with pytest.raises(InputError, match=r"10,000 L to place, 0 L free on T1"):
        editor.move(("T2", 1, 1), ("T1", 1))
    assert [one.what for one in editor.move(("T2", 1), "T1").broken] == [
        "the truck's day is too long, by 50 min"
    ]
    with pytest.raises(InputError, match="T2 broke down at 00:35"):
        Editor(DAY, restart(at=35, broken_down={"T2"}).start.plan).move(("T1", 2), "T2")


@pytest.mark.parametrize("text", ["99:00", "48:01", "-1:00", "-0:30", "10:75", "1030"])
def test_a_time_that_is_not_of_the_day_is_refused(text):
    with pytest.raises(InputError, match="the time must"):
        restart(at=news.read_time(text))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"at": -1}, "from 00:00 to 48:00"),
        ({"back_in_service": {"T1"}}, "'T1' is not out of service"),
        ({"closed": {"X"}}, "no base 'X'; the day has BASE"),
        ({"out_of_stock": {("BASE", "S10")}}, "no order is of 'S10'; the day has Diesel"),
        ({"reopened": {"BASE"}}, "neither closed nor out of stock"),
    ],
)
def test_news_that_makes_no_sense_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        restart(**{"at": 35} | changes)


def test_a_run_of_version_2_gathers_what_lay_in_its_stats_and_beside_it(tmp_path):
    home = shutil.copytree(Path(__file__).parents[1] / "released" / "037bbfd" / "home", tmp_path / "home")
    with closing(sqlite3.connect(home / "runs.sqlite")) as old, old:
        plan = json.loads(old.execute("SELECT plan FROM runs WHERE id = 2").fetchone()[0])
        late, out, locked = (route["truck"] for route in plan["routes"][:3])
        order = plan["routes"][0]["trips"][0]["stops"][0]["loads"][0]["order"]
        note = {"en": "Told.", "pt": "Dito."}
        start = {"plan": plan | {"notes": [note]}, "fixed": [[locked, 1]], "not_before": 10, "stability": 0}
        start |= {"out_of_service": [out], "free_at": {late: 90}}
        plan["stats"] = {"steps": 7, "replanned_at": 10, f"free_at:{late}": 90}
        texts = [json.dumps(part) for part in (plan, start, {order: 5000})]
        old.execute("UPDATE runs SET plan = ?, start = ?, removed = ? WHERE id = 2", texts)
    run = Store(home).run(2)
    for told in (run.plan.dispatch, run.start.plan.dispatch):
        assert (told.at, told.free_at(late), list(told.out)) == (10, 90, [out])
        assert (told.locked, told.removed) == (((locked, 1),), {order: 5000})
    assert (run.plan.stats, notes(run.plan)) == ({"steps": 7}, "Told.")
    assert Plan.parse(plan).dispatch.free_at(late) == 90
