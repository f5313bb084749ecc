import pytest

from brvrp import Editor, InputError, check
from brvrp.model import Cause
from brvrp.text import speaking
from tests.builders import plan_of, stop, tiny_day, trip, truck
from tests.editing.examples import FREE, calls, loads, road_day, road_plan


@pytest.fixture
def editor():
    return Editor(road_day(), road_plan())


def causes(editor):
    return {violation.cause for violation in editor.report.violations}


def test_a_stop_joins_another_trucks_trip_at_its_best_place(editor):
    made = editor.move(("T1", 1, 2), "T2")
    assert calls(editor.plan) == {"T1": ["A"], "T2": ["BC"]}
    assert (made.place, made.legal, editor.report.figures.km) == (("T2", 1, 1), True, 120)
    # 20 km less. Idle units × km go from 10 + 50 to 10 + 30.
    assert made.cost == pytest.approx(-0.04)
    assert [stop.start for stop in editor.plan.routes[1].trips[0].stops] == [20, 50]
    assert str(made.said) == "Moved B to T2, trip 1, stop 1"
    assert editor.locked == {("T2", 1)}


@pytest.mark.parametrize(
    ("what", "to", "options", "expected"),
    [
        (("T1", 1, 2), ("T2", 1, 2), {}, {"T1": ["A"], "T2": ["CB"]}),
        (("T1", 1, 2), ("T2", 2), {}, {"T1": ["A"], "T2": ["C", "B"]}),
        (("T1", 1, 2), ("T2", 1), {"new_trip": True}, {"T1": ["A"], "T2": ["B", "C"]}),
        (("T1", 1, 1), ("T1", 1, 2), {}, {"T1": ["BA"], "T2": ["C"]}),
        (("T1", 1), "T3", {}, {"T2": ["C"], "T3": ["AB"]}),
        (("T1", 1), ("T2", 2), {}, {"T2": ["C", "AB"]}),
        (("T2", 1, 1), "T3", {}, {"T1": ["AB"], "T3": ["C"]}),
    ],
)
def test_a_stop_or_a_trip_goes_where_it_is_told(editor, what, to, options, expected):
    editor.move(what, to, **options)
    assert calls(editor.plan) == expected
    assert editor.report.ok and editor.report.unmet_litres == {"O4": 5000}


def test_a_lock_follows_its_trip_when_the_trips_are_renumbered(editor):
    editor.move(("T1", 1), ("T2", 2))
    editor.remove(("T2", 1))
    assert (calls(editor.plan), editor.locked) == ({"T2": ["AB"]}, {("T2", 1)})
    editor.lock(("T2", 1), False)
    assert not editor.locked


def test_two_stops_swap_between_full_trucks(editor):
    editor.add("O4")
    editor.remove(("T2", 1))
    editor.add("O3", "T2")
    editor.swap(("T1", 1, 2), ("T2", 1, 1))
    assert calls(editor.plan) == {"T1": ["AC"], "T2": ["B"]}
    assert editor.locked == {("T1", 1), ("T2", 1)}


def test_an_added_order_joins_the_stop_that_its_client_already_has(editor):
    made = editor.add("O4")
    assert calls(editor.plan) == {"T1": ["AB"], "T2": ["C"]}
    assert {order for _, order, _ in loads(editor.plan, "T2")} == {"O3", "O4"}
    assert made.cost == pytest.approx(-100 - 70 - 0.05)


def test_removed_litres_are_undelivered_until_they_are_added_again(editor):
    editor.remove(("T1", 1))
    assert editor.report.unmet_litres == {"O1": 5000, "O2": 5000, "O4": 5000}
    assert editor.state.removed == {"O1": 5000, "O2": 5000}
    editor.add("O2")
    assert editor.state.removed == {"O1": 5000}


def test_an_edit_that_breaks_a_rule_is_made_and_named_but_not_offered():
    editor = Editor(road_day(clients={"B": {"banned_trucks": ["T3"]}}), road_plan())
    assert editor.offers(("T1", 1, 2), truck="T3") == []
    [offer] = editor.offers(("T1", 1, 2), truck="T3", legal=False)
    assert [violation.cause for violation in offer.broken] == [Cause.banned_trucks]
    editor.move(("T1", 1, 2), "T3")
    assert causes(editor) == {Cause.banned_trucks}
    assert editor.apply(editor.offers(("T3", 1, 1))[0]).mended == 1
    assert editor.report.ok


def test_no_place_is_legal_if_leaving_breaks_the_hop_behind():
    day = road_day(trucks=[truck("T1", [5000] * 3), truck("T2")])
    stops = [
        stop(name, km, (n, f"O{n}", 5000))
        for n, (name, km) in enumerate(zip("ABC", (10, 20, 50), strict=True), 1)
    ]
    editor = Editor(day, plan_of({"T1": [trip(0, *stops)]}, rules={**FREE, "max_hop": {"km": 35}}))
    assert editor.report.ok and editor.offers(("T1", 1, 2), truck="T2") == []
    assert editor.move(("T1", 1, 2), "T2").broken[0].cause is Cause.max_hop


def test_a_newcomer_never_pushes_out_what_a_trip_already_carries():
    day = road_day(orders=[("A", 5000), ("B", 5000), ("C", 5000), ("A", 10000)])
    editor = Editor(day, road_plan())
    editor.add("O4", ("T2", 1, 1))
    assert editor.report.unmet_litres == {"O4": 5000}
    assert calls(editor.plan)["T2"] == ["AC"]
    with pytest.raises(InputError, match="none of it fits there"):
        editor.add("O4", ("T1", 1))


def test_what_does_not_fit_a_smaller_truck_is_said_to_be_undelivered():
    editor = Editor(road_day(trucks=[truck("T1"), truck("T2"), truck("T3", [5000])]), road_plan())
    made = editor.move(("T1", 1), "T3")
    assert (made.lost_litres, made.legal, editor.report.figures.unmet) == (5000, False, 2)
    with speaking("pt"):
        assert str(made.said) == "Moveu a viagem 1 de T1 para T3, viagem 1; 5.000 L não couberam"


def test_a_moved_stop_is_loaded_to_a_mark_or_into_its_tolerance():
    trucks = [truck("T1"), truck("T2", [{"litres": 7000, "marks": [5000]}]), truck("T3", [5100])]
    day = tiny_day({"A": 10}, [("A", 5000, {"up_to": 5200})], trucks)
    editor = Editor(day, plan_of({"T1": [trip(0, stop("A", 10, (2, "O1", 5000)))]}))
    for source, to, litres in (("T1", "T2", 5000), ("T2", "T3", 5100), ("T3", "T1", 5000)):
        assert editor.move((source, 1, 1), to).legal
        assert [load[2] for load in loads(editor.plan, to)] == [litres]


def test_part_of_a_whole_order_is_not_offered_but_the_rest_of_one_is():
    day = tiny_day({"A": 10}, [("A", 15000, {"whole": True})])
    editor = Editor(day, plan_of({}))
    assert editor.offers("O1") == []
    editor.add("O1", "T1")
    assert causes(editor) == {Cause.whole}
    editor.add("O1")
    assert editor.report.ok and not editor.report.unmet_litres


def test_a_longer_route_gets_its_rest_and_a_shorter_one_loses_it():
    editor = Editor(road_day(driver={"max_driving": 120, "rest": 30}), road_plan())
    editor.move(("T1", 1), ("T2", 2))
    assert editor.report.ok and [taken.truck for taken in editor.report.breaks] == ["T2"]
    editor.move(("T2", 2), "T3")
    assert editor.report.ok and not editor.report.breaks


def test_a_new_trip_waits_for_a_bay_and_other_trucks_keep_their_times():
    routes = {
        "T1": [trip(0, stop("A", 40, (1, "O1", 5000)), stop("B", 50, (2, "O2", 5000)))],
        "T2": [trip(30, stop("C", 110, (1, "O3", 5000)))],
    }
    plan = plan_of(routes, rules=FREE)
    editor = Editor(road_day(base={"bays": 1, "load_minutes": 30}), plan)
    editor.add("O4", "T3")
    assert editor.report.ok and editor.plan.routes[:2] == plan.routes
    assert editor.plan.routes[2].trips[0].start == pytest.approx(60, abs=0.02)


def test_a_trip_keeps_its_hour_when_an_earlier_one_leaves():
    trips = [trip(0, stop("A", 10, (1, "O1", 5000))), trip(300, stop("B", 320, (1, "O2", 5000)))]
    editor = Editor(road_day(), plan_of({"T1": trips}))
    editor.remove(("T1", 1))
    assert editor.plan.routes[0].trips[0].start == 300


def test_after_a_replan_started_trips_and_trucks_out_of_service_stay_out_of_it():
    plan = road_plan()
    out = {"kind": "out_of_service", "truck": "T3", "at": 5}
    editor = Editor(road_day(), plan.with_dispatch(at=5, incidents=[out]))
    with pytest.raises(InputError, match="trip 1 of T1 had started"):
        editor.remove(("T1", 1, 1))
    with pytest.raises(InputError, match="T3 is out of service"):
        editor.add("O4", "T3")
    assert {offer.place for offer in editor.offers("O4")} == {("T1", 2, 1), ("T2", 2, 1)}
    editor.add("O4", "T1")
    first, second = editor.plan.routes[0].trips
    assert (
        editor.report.ok and first == plan.routes[0].trips[0] and second.start == pytest.approx(40, abs=0.02)
    )


def test_a_replanned_plan_alone_tells_what_had_started():
    editor = Editor(road_day(), road_plan(dispatch={"at": 200}))
    editor.add("O4", "T3")
    assert editor.plan.routes[2].trips[0].start == editor.plan.dispatch.at == 200


def test_a_new_edit_ends_what_could_be_redone_and_outdates_offers(editor):
    offer = editor.offers("O4")[0]
    editor.remove(("T2", 1))
    with pytest.raises(InputError, match="the plan has changed"):
        editor.apply(offer)
    assert editor.undo() and not editor.undo()
    editor.remove(("T1", 1))
    assert not editor.redo() and calls(editor.plan) == {"T2": ["C"]}


@pytest.mark.parametrize(
    ("edit", "arguments", "message"),
    [
        ("move", [("T9", 1), "T1"], "there is no truck 'T9'"),
        ("move", [("T1", 1), "T9"], "there is no truck 'T9'"),
        ("move", [("T1", 0), "T2"], "T1: the trip must be from 1 to 1, not 0"),
        ("move", [("T1", 1, 3), "T2"], "T1: the stop must be from 1 to 2, not 3"),
        ("move", [("T1", 1), ("T2", 3)], "T2: the trip must be from 1 to 2, not 3"),
        ("move", [("T1", 1, 1), ("T1", 1, 1)], "it is already there"),
        ("move", [("T1", 1.5), "T2"], r"give \(truck, trip\)"),
        ("move", [("T1", 1), None], r"give \(truck, trip\)"),
        ("remove", [("T3", 1)], "T3 has no trip"),
        ("remove", ["O1"], r"give \(truck, trip\)"),
        ("add", ["O9"], "there is no order 'O9'"),
        ("add", ["O1"], "order 'O1' is delivered in full"),
        ("swap", [("T1", 1), ("T2", 1, 1)], "a swap takes two trips"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused_and_changes_nothing(editor, edit, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(editor, edit)(*arguments)
    assert editor.plan.routes == road_plan().routes and not editor.undo()


def test_another_days_plan_is_refused():
    with pytest.raises(InputError, match="not for this day"):
        Editor(road_day(trucks=[truck("T1")]), road_plan())


def test_improving_keeps_the_locked_trip_and_what_was_removed(editor):
    editor.move(("T1", 1, 1), "T3")
    editor.remove(("T1", 1))
    better = editor.improve(iterations=300, workers=1)
    report = check(road_day(), better)
    assert report.ok and better.figures == report.figures
    assert report.unmet_litres == {"O2": 5000}
    assert editor.plan.routes[-1].trips[0] in next(r for r in better.routes if r.truck == "T3").trips
    assert not editor.improve(keep_removed=False, iterations=300, workers=1).figures.unmet


def test_improving_makes_room_for_a_trip_forced_on_a_busy_truck():
    editor = Editor(road_day(trucks=[truck("T1"), truck("T2", max_minutes=110), truck("T3")]), road_plan())
    editor.move(("T1", 1), ("T2", 2))
    assert causes(editor) == {Cause.max_minutes}
    better = editor.improve(iterations=300, workers=1)
    assert calls(better)["T2"] == ["AB"] and not better.figures.unmet


def test_improving_refuses_a_locked_trip_that_is_illegal_by_itself():
    editor = Editor(road_day(clients={"C": {"banned_trucks": ["T3"]}}), road_plan())
    editor.move(("T2", 1), "T3")
    with pytest.raises(InputError, match=r"change or unlock it \(T3, client C: the client bans this truck"):
        editor.improve(iterations=1)
    editor.lock(("T3", 1), False)
    assert "C" not in calls(editor.improve(iterations=300, workers=1)).get("T3", [])
