import random

import pytest

from brvrp import InputError, check, solve
from brvrp.analysis.replan import Changes, news, prepare, replan, what_changed
from brvrp.analysis.unmet import explain_unmet
from brvrp.io import File
from brvrp.model import Client, Order, Truck
from brvrp.text import clock
from tests.builders import plan_of, random_day, real_day, real_settings, stop, tiny_day, trip, truck

QUICK = {"iterations": 100, "workers": 1}

# T1 serves A and B from 00:00 to 01:20, then C from 01:40. T2 serves D from 03:20.
DAY = tiny_day(
    {"A": 30, "B": 40, "C": 50, "D": 60},
    [("A", 5000), ("B", 5000), ("C", 5000), ("C", 5000), ("D", 10000)],
    [truck("T1"), truck("T2")],
)
FIRST = trip(0, stop("A", 30, (1, "O1", 5000)), stop("B", 40, (2, "O2", 5000)))
SECOND = trip(100, stop("C", 150, (1, "O3", 5000), (2, "O4", 5000)))
THIRD = trip(200, stop("D", 260, (1, "O5", 5000), (2, "O5", 5000)))
PLAN = plan_of({"T1": [FIRST, SECOND], "T2": [THIRD]})


def order(id, client, litres, product="Diesel"):
    return Order(id=id, client=client, product=product, litres=litres)


def restart(day=DAY, plan=PLAN, **changes):
    return prepare(day, plan, Changes(**changes))


def litres(scenario):
    return {order.id: order.litres for order in scenario.orders}


def notes(holder):
    return " ".join(map(str, holder.notes))


def trips_of(plan, name):
    return next((route.trips for route in plan.routes if route.truck == name), ())


@pytest.mark.parametrize(("at", "fixed"), [(0, set()), (100, {("T1", 1)}), (101, {("T1", 1), ("T1", 2)})])
def test_a_trip_is_frozen_once_its_loading_has_begun(at, fixed):
    ready = restart(at=at)
    assert (ready.start.fixed, ready.start.not_before) == (fixed, at)
    assert (ready.scenario, ready.start.plan.routes) == (DAY, PLAN.routes)


def test_a_cancelled_order_leaves_the_day_and_its_trip():
    ready = restart(at=35, cancelled={"O5"})
    assert "O5" not in litres(ready.scenario)
    assert not trips_of(ready.start.plan, "T2")
    assert not ready.notes


def test_a_cancelled_order_that_has_left_the_base_stays_and_the_planner_is_told():
    ready = restart(at=35, cancelled={"O1", "O2"})
    assert ready.scenario == DAY
    assert "O1 were delivered by T1 at 00:30" in notes(ready)
    assert "O2 are already on T1, due at 00:40" in notes(ready)


def test_only_what_has_left_remains_of_a_cancelled_order():
    day = DAY.replace(orders=[order("O1", "A", 15000), *DAY.orders[1:]])
    assert litres(restart(day, at=35, cancelled={"O1"}).scenario)["O1"] == 5000


def test_a_locked_trip_loses_a_cancelled_order_and_stays_locked():
    ready = restart(at=35, cancelled={"O3"}, locked={("T1", 2)})
    assert ("T1", 2) in ready.start.fixed
    assert [load.order for load in trips_of(ready.start.plan, "T1")[1].stops[0].loads] == ["O4"]
    assert "The 01:40 trip of T1 is locked, and loses what was cancelled of O3" in notes(ready)


def test_a_lock_follows_its_trip_when_an_earlier_one_is_emptied():
    assert restart(at=0, cancelled={"O1", "O2"}, locked={("T1", 2)}).start.fixed == {("T1", 1)}


def test_a_locked_trip_that_a_cancellation_makes_illegal_is_released():
    day = tiny_day({"A": 100, "B": 170}, [("A", 5000), ("B", 5000), ("B", 5000)], [truck(sizes=[5000] * 3)])
    far = trip(50, stop("A", 150, (1, "O1", 5000)), stop("B", 220, (2, "O2", 5000), (3, "O3", 5000)))
    ready = restart(day, plan_of({"T1": [far]}), at=0, cancelled={"O3"}, locked={("T1", 1)})
    assert not ready.start.fixed
    assert "unlocked, as it cannot stay as it is: the hop limit" in notes(ready)


def test_an_order_with_an_old_id_changes_that_order():
    ready = restart(at=35, orders=[order("O5", "D", 5000), order("O1", "A", 5000)])
    assert litres(ready.scenario) == litres(DAY) | {"O5": 5000}
    assert notes(ready) == "Order O5 goes from 10,000 L to 5,000 L."


def test_a_truck_out_of_service_finishes_its_trip_and_the_plan_remembers():
    ready = restart(at=35, out_of_service={"T1", "T2"})
    assert ready.start.plan.routes == plan_of({"T1": [FIRST]}).routes
    assert ready.scenario == DAY
    assert restart(plan=ready.start.plan, at=500).start.out_of_service == {"T1", "T2"}


def test_a_truck_that_breaks_down_keeps_only_the_stops_that_it_made():
    ready = restart(at=35, broken_down={"T1"})
    assert [stop.client for stop in trips_of(ready.start.plan, "T1")[0].stops] == ["A"]
    assert "The 00:00 trip of T1 broke down with 5,000 L aboard for B" in notes(ready)


def test_fuel_on_a_broken_truck_can_be_cancelled():
    ready = restart(at=35, broken_down={"T1"}, cancelled={"O2"})
    assert litres(ready.scenario)["O2"] == 0
    assert check(ready.scenario, ready.start.plan).drawn == {("BASE", "Diesel"): 20000}


@pytest.mark.parametrize("told", [{"back_in_service": {"T2"}}, {"trucks": [DAY.trucks[1]]}])
def test_a_truck_comes_back_into_service(told):
    out = restart(at=35, out_of_service={"T2"})
    back = restart(out.scenario, out.start.plan, at=60, **told)
    assert (back.scenario, back.start.out_of_service) == (DAY, set())


def test_a_new_client_gets_estimates_on_the_scale_of_the_matrices():
    day = DAY.replace(
        travel={"km": DAY.travel.km, "minutes": [[2 * km for km in row] for row in DAY.travel.km]}
    )
    ready = restart(day, at=0, clients=[Client(id="E", lat=-20, lon=-44 + 80 / 105)])
    travel = ready.scenario.travel
    assert tuple(row[:5] for row in travel.km[:5]) == DAY.travel.km
    assert travel.km[5] == pytest.approx((80, 50, 40, 30, 20, 0), abs=0.1)
    assert travel.minutes[0][5] == pytest.approx(160, abs=0.1)
    assert "(E) are estimates" in notes(ready)


def test_a_client_can_change_its_window_but_not_move():
    narrow = DAY.clients[3].replace(window=(500, 600))
    assert restart(at=35, clients=[narrow]).scenario == DAY.replace(clients=[*DAY.clients[:3], narrow])
    with pytest.raises(InputError, match="already has a client 'D', somewhere else"):
        restart(at=35, clients=[narrow.replace(lat=-21)])


def test_a_spreadsheet_adds_orders_and_changes_those_whose_id_it_gives():
    rows = "Pedido;Cliente;Produto;Litros\nO1;A;Diesel;5.000\nO5;D;Diesel;15.000\n;E;Diesel;5.000\n"
    typed = Changes(at=35, clients=[Client(id="E", lat=-20, lon=-43.5)])
    changes, _ = news.with_files(typed, DAY, [File("novos.csv", rows.encode())])
    assert [(order.client, order.litres) for order in changes.orders] == [("D", 15000), ("E", 5000)]
    assert sum(litres(prepare(DAY, PLAN, changes).scenario).values()) == 40000


def test_two_files_with_no_ids_both_count():
    file = File("novos.csv", b"Cliente;Produto;Litros\nA;Diesel;5000\n")
    changes, _ = news.with_files(Changes(at=35), DAY, [file, file])
    assert len(prepare(DAY, PLAN, changes).scenario.orders) == 7


def test_all_faults_come_at_once():
    with pytest.raises(InputError) as error:
        restart(
            at=35,
            cancelled={"O9"},
            orders=[order("O1", "B", 5000), order("N", "Z", 5000), order("N", "A", 5000)],
            out_of_service={"T2", "T9"},
            locked={("T2", 1), ("T1", 3)},
        )
    expected = ["no order 'O9'", "already has an order 'O1'", "unknown client 'Z'", "no truck 'T9'",
                "T1 has no trip 3", "is locked, but", "'N' is repeated"]  # fmt: skip
    assert all(text in str(fault) for text, fault in zip(expected, error.value.faults, strict=True))


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (plan_of({"T9": [FIRST]}), "not for this day"),
        (PLAN.with_dispatch(at=60), "made at 01:00"),
        (PLAN.replace(rules={"max_hop": {"km": 5}}), "the 00:00 trip of T1 has started and breaks a rule"),
    ],
)
def test_a_plan_that_cannot_be_continued_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        restart(plan=plan, at=35)


def test_the_difference_names_trips_trucks_and_clients():
    later = trip(110, stop("C", 160, (1, "O3", 5000), (2, "O4", 5000)))
    difference = what_changed(DAY, PLAN, DAY, plan_of({"T1": [FIRST, later, {**THIRD, "start": 210}]}))
    assert [(c.truck, c.number, c.kind.name) for c in difference.trips] == [
        ("T1", 2, "retimed"), ("T1", 3, "new"), ("T2", None, "dropped"),
    ]  # fmt: skip
    assert (
        str(difference.trips[0]) == "T1, trip 2 (new times): 01:40 to C (10,000 L); now 01:50 to C (10,000 L)"
    )
    assert (difference.unchanged_trips, difference.trucks) == (1, ("T1", "T2"))
    assert difference.clients == {"D": (("T2",), ("T1",))}
    assert (difference.before.trucks_used, difference.after.trucks_used) == (2, 1)


def test_a_trip_that_takes_anothers_place_is_one_change():
    swapped = plan_of({"T1": [FIRST, {**THIRD, "start": 100}]})
    assert [c.kind.name for c in what_changed(DAY, PLAN, DAY, swapped).trips] == ["changed", "dropped"]


def test_replanning_with_no_news_changes_nothing():
    assert replan(DAY, PLAN, Changes(at=35), **QUICK).difference.trips == ()


def test_another_truck_takes_over_from_one_that_breaks_down():
    new = replan(DAY, PLAN, Changes(at=35, broken_down={"T1"}, orders=[order("N", "B", 5000)]), **QUICK)
    assert new.plan.figures.unmet == 0
    assert new.difference.clients == {"B": (("T1",), ("T2",)), "C": (("T1",), ("T2",))}
    assert min(trip.start for trip in trips_of(new.plan, "T2")) >= 35
    assert "broke down" in notes(new.plan)


def test_what_a_replan_leaves_behind_is_not_offered_to_a_truck_out_of_service():
    new = replan(DAY, PLAN, Changes(at=35, out_of_service={"T1", "T2"}), **QUICK)
    assert {item.cause.name for item in explain_unmet(new.scenario, new.plan)} == {"no_truck"}
    assert new.plan.dispatch.at == 35


def test_a_changed_order_keeps_its_terms_unless_told_otherwise():
    terms = {"up_to": 10400, "whole": True, "urgent": True}
    day = DAY.replace(orders=[*DAY.orders[:4], DAY.orders[4].replace(**terms)])
    smaller = order("O5", "D", 5000)
    assert restart(day, at=35, orders=[smaller]).scenario.orders[4] == smaller.replace(
        **terms | {"up_to": 5400}
    )
    rows = File("novos.csv", b"Pedido;Cliente;Produto;Litros\nO5;D;Diesel;5000\n")
    changes, remarks = news.with_files(Changes(at=35), day, [rows])
    assert prepare(day, PLAN, changes).scenario == restart(day, at=35, orders=[smaller]).scenario
    assert not remarks
    calm = Order(id="O5", client="D", product="Diesel", litres=5000, urgent=False)
    assert not restart(day, at=35, orders=[calm]).scenario.orders[4].urgent


def test_a_load_within_the_tolerance_stays_and_a_cancellation_ends_the_tolerance():
    day = DAY.replace(orders=[o.replace(litres=o.litres - 4, up_to=o.litres + 500) for o in DAY.orders])
    assert restart(day, at=35).start.plan.routes == PLAN.routes
    assert restart(day, at=35, cancelled={"O2"}).scenario.orders[1] == DAY.orders[1]


def test_a_whole_order_that_has_begun_goes_on_as_urgent_even_if_it_cannot_be_finished():
    day = tiny_day({"A": 30}, [("A", 10000, {"whole": True})], [truck(sizes=[5000])])
    plan = plan_of({"T1": [trip(start, stop("A", start + 30, (1, "O1", 5000))) for start in (0, 60)]})
    assert replan(day, plan, Changes(at=35), **QUICK).plan.figures.unmet == 0
    new = replan(day, plan, Changes(at=35, out_of_service={"T1"}), **QUICK)
    assert new.plan.figures.urgent_unmet == 1 and "Order O1 is whole" in notes(new.plan)


def on_duty(driver, *pauses, unloads=100, **fields):
    """T1 has a first trip of 200 minutes at the wheel, and a second one to plan."""
    day = tiny_day({"A": 100}, [("A", 10000)], [truck(sizes=[5000], **fields)], driver=driver)
    route = plan_of({"T1": [trip(0, stop("A", unloads, (1, "O1", 5000)))]}).routes[0]
    breaks = [{"start": start, "minutes": minutes} for start, minutes in pauses]
    return day, plan_of({}).replace(routes=[route.replace(breaks=breaks)])


def test_driving_since_the_last_rest_is_remembered():
    new = replan(*on_duty({"max_driving": 330, "rest": 30}), Changes(at=150), **QUICK)
    assert new.plan.figures.unmet == 0
    assert [pause.minutes for pause in new.plan.routes[0].breaks] == [30]


def test_a_meal_taken_is_not_taken_again():
    day, plan = on_duty({"meal": 60}, (50, 60), unloads=160, max_minutes=460)
    new = replan(day, plan, Changes(at=150), **QUICK)
    assert (new.plan.figures.unmet, new.plan.routes[0].breaks) == (0, plan.routes[0].breaks)


def test_a_meal_under_way_at_the_base_is_finished():
    day, plan = on_duty({"meal": 60, "meal_window": [180, 210]}, (200, 60), max_minutes=460)
    route = plan.routes[0]
    plan = plan.replace(
        routes=[route.replace(trips=[*route.trips, trip(260, stop("A", 360, (1, "O1", 5000)))])]
    )
    assert replan(day, plan, Changes(at=230), **QUICK).plan.routes == plan.routes
    ended = replan(day, plan, Changes(at=230, out_of_service={"T1"}), **QUICK)
    assert ended.plan.routes[0].breaks == ()


def test_a_locked_trip_keeps_the_earlier_one_on_which_its_meal_falls():
    day, plan = on_duty({"meal": 60, "meal_window": [0, 150]}, (50, 60), unloads=160)
    route = plan.routes[0]
    plan = plan.replace(
        routes=[route.replace(trips=[*route.trips, trip(260, stop("A", 360, (1, "O1", 5000)))])]
    )
    ready = restart(day, plan, at=0, locked={("T1", 2)})
    assert ready.start.fixed == {("T1", 1), ("T1", 2)} and "The 00:00 trip of T1 stays too" in notes(ready)


def test_a_loading_under_way_holds_its_bay():
    trucks = [truck("T1", [5000], max_trips=1), truck("T2", [5000])]
    day = tiny_day({"A": 10}, [("A", 10000)], trucks, base={"load_minutes": 60, "bays": 1})
    new = replan(day, plan_of({"T1": [trip(0, stop("A", 70, (1, "O1", 5000)))]}), Changes(at=5), **QUICK)
    assert trips_of(new.plan, "T2")[0].start >= 60


def test_a_truck_that_breaks_down_takes_no_breaks_on_the_drive_back_that_it_never_makes():
    day = tiny_day({"A": 100, "B": 110}, [("A", 5000), ("B", 5000)], driver={"max_driving": 150, "rest": 30})
    route = plan_of(
        {"T1": [trip(0, stop("A", 100, (1, "O1", 5000)), stop("B", 110, (2, "O2", 5000)))]}
    ).routes[0]
    plan = plan_of({}).replace(routes=[route.replace(breaks=[{"start": 110, "minutes": 30}])])
    ready = restart(day, plan, at=105, broken_down={"T1"})
    assert check(day, ready.start.plan).ok and not ready.start.plan.routes[0].breaks
    assert ready.scenario == day


def test_a_driver_whose_break_has_moved_gets_a_new_sheet():
    day, before = on_duty({}, (120, 30))
    difference = what_changed(day, before, day, on_duty({}, (150, 30))[1])
    [change] = difference.trips
    assert change.kind.name == "breaks"
    assert [side.split("), ")[1] for side in change.sides] == ["break 02:00–02:30", "break 02:30–03:00"]


def test_a_trip_that_only_unloads_later_shows_the_times_of_its_stops():
    later = trip(0, stop("A", 80, (1, "O1", 5000)), stop("B", 90, (2, "O2", 5000)))
    [change] = what_changed(DAY, plan_of({"T1": [FIRST]}), DAY, plan_of({"T1": [later]})).trips
    assert change.sides == ("00:00 to A (00:30), B (00:40)", "00:00 to A (01:20), B (01:30)")


def test_a_day_with_no_positions_takes_new_orders_but_no_new_client():
    nowhere = {"lat": None, "lon": None}
    day = DAY.replace(
        bases=[DAY.base.replace(**nowhere)], clients=[c.replace(**nowhere) for c in DAY.clients]
    )
    changes, _ = news.with_files(
        Changes(at=35), day, [File("n.csv", b"Cliente;Produto;Litros\nA;Diesel;5000\n")]
    )
    assert (len(changes.orders), changes.clients) == (1, [])
    with pytest.raises(InputError, match="need their positions"):
        restart(day, at=35, clients=[Client(id="E", lat=-20, lon=-44)])


def test_a_typed_order_may_be_urgent():
    typed = [news.read_order(text) for text in ("A:Diesel:5000:urgente", "A:Diesel:5000")]
    assert [order.urgent for order in news.with_typed_orders(Changes(at=0), DAY, typed).orders] == [
        True,
        False,
    ]


def random_changes(rng, day, plan, at):
    def some(items, share):
        return [item for item in items if rng.random() < share]

    out = some([lorry.id for lorry in day.trucks], 0.25)
    trips = [(route.truck, n + 1) for route in plan.routes for n in range(len(route.trips))]
    client = Client(id=f"N{at}", lat=-20.1, lon=-44.1)
    return Changes(
        at=at,
        clients=[client],
        orders=[order(f"N{at}", client.id, 5000), order(f"M{at}", day.clients[0].id, 10000)],
        trucks=some([Truck.parse(truck(f"S{at}"))], 0.3),
        cancelled=some([order.id for order in day.orders], 0.2),
        out_of_service=out,
        locked=[trip for trip in some(trips, 0.3) if trip[0] not in out],
    )


@pytest.mark.parametrize("seed", range(30))
def test_replanning_twice_never_touches_the_past_or_a_lock(seed):
    rng, day = random.Random(seed), real_day(seed) if seed % 3 else random_day(seed)
    plan = solve(day, real_settings(seed).with_options(objective="service-first", **QUICK))
    for at in sorted(rng.sample(range(900), 2)):
        changes = random_changes(rng, day, plan, at)
        new = replan(day, plan, changes, **QUICK)
        assert check(new.scenario, new.plan).ok
        for lorry in new.scenario.trucks:
            before, after = trips_of(plan, lorry.id), trips_of(new.plan, lorry.id)
            assert [t for t in after if t.start < at] == [t for t in before if t.start < at]
            assert lorry.id not in changes.out_of_service or all(t.start < at for t in after)
            for number, old in enumerate(before, 1):
                released = f"{clock(old.start)} trip of {lorry.id} is unlocked" in notes(new.plan)
                touched = released or any(
                    load.order in changes.cancelled for s in old.stops for load in s.loads
                )
                assert (lorry.id, number) not in changes.locked or touched or old in after
        day, plan = new.scenario, new.plan
