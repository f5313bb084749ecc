"""What reaches the register, and its revisions."""

import pytest

from brvrp import InputError, io
from brvrp.io.sheets.bases import only_base
from brvrp.model import BRAZIL, Client, Truck
from brvrp.model.matrices import with_matrices
from brvrp.runs import register as module
from brvrp.runs.register import Edit, Register, lasting_part, merge, same_base
from brvrp.views.register import changes, summary
from tests.builders import tiny_day, truck
from tests.sheets.test_bases import MEASURED, STATE

TRUCKS = [Truck.parse(truck(cost={"day": 300, "km": 3})), Truck.parse(truck("T2"))]
PLAIN = tiny_day({"A": 10, "B": 30}, [("A", 5000)], TRUCKS, travel={})
A, B = PLAIN.clients[0].replace(window=(420, 720)), PLAIN.clients[1]
C = Client(id="C", lat=A.lat + 0.1, lon=A.lon)
OLD = PLAIN.replace(
    clients=[A, B],
    driver=BRAZIL,
    densities={"Diesel": 0.85},
    travel={"km": [[0, 14, 44], [15, 0, 27], [45, 28, 0]]},
)
KEPT = lasting_part(
    with_matrices(OLD, OLD, clients=[A, B, C], trucks=[TRUCKS[0].replace(max_trips=1), TRUCKS[1]])
)


def test_correcting_an_order_of_an_older_day_changes_nothing():
    corrected = OLD.replace(orders=[OLD.orders[0].replace(litres=10_000)])
    assert merge(KEPT, [Edit(OLD, corrected, typed=True)]) == KEPT


def test_only_the_field_that_was_changed_on_an_older_day_arrives():
    changed = OLD.replace(trucks=[TRUCKS[0].replace(cost={"day": 350, "km": 3})])
    kept = KEPT.replace(trucks=[KEPT.trucks[0].replace(cost={"day": 300, "km": 4}), TRUCKS[1]])
    merged = merge(kept, [Edit(OLD, changed, typed=True)])
    assert merged == kept.replace(trucks=[KEPT.trucks[0].replace(cost={"day": 350, "km": 4}), TRUCKS[1]])
    assert summary(changes(kept, merged)) == "Trucks: T1 changed"


def test_a_whole_day_erases_no_column_matrix_or_rule_that_it_lacks():
    tables = {
        "base": f"lat,lon\n{OLD.base.lat},{OLD.base.lon}",
        "clients": f"id,lat,lon,window,stop (min)\nA,{A.lat},{A.lon},,15",
        "orders": "client,product,litres\nA,Diesel,5000",
        "trucks": "id,compartments\nT9,5000",
    }
    day = io.read([io.File(f"{name}.csv", text.encode()) for name, text in tables.items()]).scenario
    expected = KEPT.replace(clients=[A.replace(stop_minutes=15), B, C], trucks=[*KEPT.trucks, *day.trucks])
    assert merge(KEPT, [Edit(None, day)]) == expected


def test_a_field_is_cleared_by_hand_and_not_by_a_file():
    cleared = KEPT.replace(clients=[A.replace(window=None), B, C], driver=None)
    assert merge(KEPT, [Edit(KEPT, cleared)]) == KEPT
    assert merge(KEPT, [Edit(KEPT, cleared, typed=True)]) == cleared


def test_a_row_is_removed_only_in_the_register_itself():
    fewer = with_matrices(KEPT, KEPT, clients=[B, C], trucks=TRUCKS[1:], densities=None)
    assert merge(KEPT, [Edit(KEPT, fewer, typed=True)]) == KEPT
    assert merge(KEPT, [Edit(KEPT, fewer, typed=True, removes=True)]) == fewer
    assert fewer.travel.km[0][1] == 44


def test_a_row_that_was_sent_and_then_deleted_never_arrives():
    sent = with_matrices(KEPT, KEPT, clients=[A, B, C, C.replace(id="D")])
    assert merge(KEPT, [Edit(KEPT, sent), Edit(sent, KEPT, typed=True)]) == KEPT


def test_one_of_the_drivers_limits_can_be_cleared():
    looser = KEPT.replace(driver=BRAZIL.replace(max_day=None))
    assert merge(KEPT, [Edit(KEPT, looser, typed=True)]) == looser


def test_roads_fetched_for_some_clients_join_those_of_the_others():
    before = with_matrices(KEPT, KEPT, clients=[A, C])
    fetched = before.replace(travel={"km": [[0, 13, 21], [15, 0, 16], [22, 17, 0]]})
    travel = merge(KEPT, [Edit(before, fetched, typed=True)]).travel
    assert (travel.km[0], travel.km[1]) == ((0, 13, 44, 21), (15, 0, 27, 16))
    assert travel.estimated == {"km": ((), (), (3,), (2,))}


def test_the_roads_of_an_older_day_do_not_come_back():
    newer = KEPT.replace(travel={"km": [[50 * (a != b) for a in range(4)] for b in range(4)]})
    grown = with_matrices(OLD, OLD, clients=[A, B, C.replace(id="D")])
    assert merge(newer, [Edit(OLD, grown, typed=True)]).travel.km[0][:4] == (0, 50, 50, 50)


def test_every_change_can_be_undone_and_so_can_the_undoing(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "MOST_REVISIONS", 3)
    register = Register(tmp_path)
    for day in (OLD, KEPT, None):
        register.write(day)
    assert register.read() is None
    register.restore(register.revisions()[0])
    register.restore(register.revisions()[1])
    assert io.load(tmp_path / "kept.json") == lasting_part(OLD)
    register.restore(register.revisions()[0])
    assert (register.read(), len(register.revisions())) == (KEPT, 3)


def test_a_damaged_register_is_set_aside_and_never_restored(tmp_path):
    register = Register(tmp_path)
    register.path.write_text("{")
    register.write(KEPT)
    with pytest.raises(InputError, match="000001"):
        register.restore(register.revisions()[0])
    assert register.read() == KEPT


def test_a_truck_that_is_off_or_late_today_is_not_so_in_the_register():
    today = OLD.replace(trucks=[TRUCKS[0].replace(max_trips=0), TRUCKS[1].replace(free_at=500)])
    assert lasting_part(today).trucks == tuple(TRUCKS)
    assert merge(KEPT, [Edit(KEPT, today.replace(clients=KEPT.clients, travel=KEPT.travel))]) == KEPT
    assert merge(KEPT, [Edit(today, OLD, typed=True)]) == KEPT
    new = Truck.parse(truck("T3"))
    assert merge(KEPT, [Edit(OLD, OLD.replace(trucks=[new.replace(max_trips=0)]))]).trucks[2] == new


def test_a_truck_may_be_taken_off_in_the_register_itself(tmp_path):
    sold = KEPT.replace(trucks=[TRUCKS[0].replace(max_trips=0), TRUCKS[1]])
    Register(tmp_path).write(merge(KEPT, [Edit(KEPT, sold, typed=True, removes=True)]))
    assert Register(tmp_path).read() == sold


def test_a_second_base_joins_with_its_stock_and_its_trucks():
    kept = lasting_part(STATE)
    first = only_base(kept, "CAB")[0]
    merged = merge(first, [Edit(None, STATE)])
    assert (merged.bases, merged.clients, merged.trucks) == (kept.bases, kept.clients, kept.trucks)
    less = kept.replace(bases=[kept.bases[0].replace(stock={"Etanol": 9}), kept.bases[1].replace(bays=3)])
    assert summary(changes(kept, merge(kept, [Edit(kept, less)]))) == (
        "Base: SUA changed. Stock: 2 removed, CAB Etanol changed"
    )


def test_the_day_of_one_base_takes_nothing_from_the_others():
    kept, (day, _) = lasting_part(MEASURED), only_base(MEASURED, "SUA")
    assert same_base(kept, day) and merge(kept, [Edit(kept, day)]) == kept
    grown = day.replace(trucks=[*day.trucks, Truck.parse(truck("T3"))])
    assert merge(kept, [Edit(day, grown, typed=True)]).trucks[2].home == "SUA"


def test_a_base_under_a_new_id_is_the_same_base():
    kept = lasting_part(MEASURED)
    day = kept.replace(bases=[kept.bases[1].replace(id="IPO")], clients=(), trucks=(), travel={})
    merged = merge(kept, [Edit(None, day)])
    assert [base.id for base in merged.bases] == ["CAB", "IPO"]
    assert (merged.trucks[1].home, merged.clients[1].bases, merged.travel) == ("IPO", ("IPO",), kept.travel)
