"""An ERP's exports, one after another or with several dates, and not-delivered.csv as orders."""

import datetime

import pytest

import brvrp
from brvrp.io import File
from brvrp.io.days import read_days
from brvrp.model import InputError
from tests.builders import plan_of, tiny_day
from tests.commands.running import brvrp_command

pytestmark = pytest.mark.filterwarnings("ignore::brvrp.io.ReadingWarning")

REGISTER = tiny_day({"A": 10, "B": 30}, [], travel={})
NOTHING = plan_of({})
DATED = "Pedido;Data;Cliente;Produto;Litros"


def export(*rows, header="Pedido;Cliente;Produto;Litros"):
    return [File("pedidos.csv", "\n".join([header, *rows]).encode())]


def carried(first, second):
    """Nothing of the first export is delivered."""
    day = brvrp.carry(brvrp.io.read(first, REGISTER).scenario, NOTHING, second)
    return sorted((order.id, order.product, order.litres, order.waited) for order in day.orders)


def ids(days):
    return [(date and date.day, [order.id for order in day.scenario.orders]) for date, day in days]


@pytest.mark.parametrize("header", ["Pedido;Cliente;Produto;Litros", "Obs;Cliente;Produto;Litros"])
def test_the_same_export_twice_doubles_nothing(header):
    same = export("7;A;Diesel;5000", "8;B;Diesel;10000", header=header)
    assert [(litres, waited) for *_, litres, waited in carried(same, same)] == [(5000, 1), (10000, 1)]


def test_orders_without_ids_are_new_each_day():
    first, second = (
        export(row, header="Cliente;Produto;Litros") for row in ("A;Diesel;5000", "A;Diesel;7000")
    )
    assert carried(first, second) == [("P1", "Diesel", 5000, 1), ("P1#2", "Diesel", 7000, 0)]


@pytest.mark.parametrize("row", ["1;B;Diesel;5000", "1;A;Etanol;5000"])
def test_numbers_that_start_again_each_day_lose_no_order(row):
    assert [id for id, *_ in carried(export("1;A;Diesel;5000"), export(row))] == ["1", "1#2"]


@pytest.mark.parametrize("still_open", [["Etanol"], ["Gasolina", "Etanol"]])
def test_the_open_lines_of_a_sale_are_known_again(still_open):
    sale = export(*(f"45;A;{product};5000" for product in ("Diesel", "Gasolina", "Etanol")))
    assert carried(sale, export(*(f"45;A;{product};5000" for product in still_open))) == [
        ("45/1", "Diesel", 5000, 1), ("45/2", "Gasolina", 5000, 1), ("45/3", "Etanol", 5000, 1),
    ]  # fmt: skip


def test_an_export_gives_a_day_for_each_date_and_counts_once():
    rows = "1;21/12/2026;A;Diesel;5000", "1;18/12/2026;A;Diesel;5000", "2;;B;Diesel;5000"
    week = export(*rows, header=DATED)
    expected = [(18, ["1", "2"]), (21, ["1@2026-12-21"])]
    assert ids(read_days([week], REGISTER)) == ids(read_days([week, week], REGISTER)) == expected
    assert ids(read_days([week], REGISTER, date=datetime.date(2026, 12, 21))) == [(21, ["1", "2"])]


def test_a_standing_order_on_two_dates_is_two_orders():
    days = [export(f"{day}/12/2026;A;Diesel;5000", header="Data;Cliente;Produto;Litros") for day in (22, 21)]
    assert ids(read_days(days, REGISTER)) == [(21, ["P1"]), (22, ["P1#2"])]


def test_two_exports_that_disagree_about_a_date_are_refused():
    days = [export(f"1;21/12/2026;A;Diesel;{litres}", header=DATED) for litres in (5000, 7000)]
    with pytest.raises(InputError, match="other orders for 2026-12-21"):
        read_days(days, REGISTER)


@pytest.mark.parametrize(("language", "name"), [("en", "not-delivered"), ("pt", "nao-entregue")])
def test_what_was_not_delivered_reads_as_orders(language, name, tmp_path, monkeypatch):
    """A part of 007 fits no compartment, and the rest has another cause."""
    monkeypatch.chdir(tmp_path)
    rules = {"whole": True, "urgent": True, "bases": ["BASE"], "waited": 2}
    day = tiny_day({"A": 10}, [("A", 6234.5, {"id": "007"}), ("A", 10000, rules)])
    brvrp.save(day, "day.json")
    brvrp.save_plan(NOTHING, "plan.json")
    assert brvrp_command("--lang", language, "export", "day.json", "plan.json", "--out", "out").code == 0
    assert set(brvrp.load(f"out/csv/{name}.csv", day).orders) == set(day.orders)
    again = brvrp.carry(day, NOTHING, f"out/csv/{name}.csv")
    assert {(order.id, order.litres, order.waited) for order in again.orders} == {
        ("007", 6234.5, 1), ("O2", 10000, 3),
    }  # fmt: skip
