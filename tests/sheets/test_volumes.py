"""How much of which goods an order still needs, and the units that a file leaves unsaid."""

import pytest

from brvrp import io
from tests.sheets.files import DAY, notes, orders, refusal, take
from tests.sheets.test_convert import again

HEAD = "Cliente;Produto"


def litres(table, **answers):
    return [amount for *_, amount in orders(table, **answers)]


def three(titles, *cells):
    rows = (f"C{n};Etanol;{row}" for n, row in enumerate(cells, 1))
    return " ¶ ".join([f"{HEAD};{titles}", *rows])


@pytest.mark.parametrize(
    "table",
    [
        three("Litros;Qtd. entregue", "5000;0", "10000;10000", "15000;5000"),
        three("Litros;Entregue", "5.000;", "10.000;9.988", "15.000;5.000"),
        three("Litros;Qtd. entregue", "5,000.00;0", "10,000;10,000", "15,000;5,000"),
        three("Quantidade;Saldo", "5000;5000", "10000;0", "15000;10000"),
        three("Quantidade;Qtd. a entregar;Qtd. atendida", "5000;5000;0", "10000;0;10000", "15000;10000;5000"),
        three("Qtd. a entregar;Qtd. entregue", "5000;2000", "0;10000", "10000;5000"),
        three("Litros;Qtde faturada;Qtde entregue", "5000;0;0", "10000;10000;0", "15000;5000;5000"),
        three("Volume (m³);Volume entregue", "5;0", "10;10", "15;5"),
        three("Volume;Volume entregue", "5;0", "10;10", "15;5"),
        three("Qtde;UM;Qtde entregue", "5000;L;0", "10;M3;10", "15;M3;5"),
        three("Volume (m³);Delivered (L)", "5;0", "10;10000", "15;5000"),
        three(
            "Litros;Entregue;Status", "5000;0;Aberto", "10000;10000;Entregue", "15000;5000;Entregue parcial"
        ),
    ],
)
def test_only_what_remains_is_ordered(table):
    assert list(filter(None, litres(table))) == [5000, 10000]


def test_deliveries_are_counted_lower_the_tolerance_and_can_be_ignored():
    table = three("Litros;Aceita até;Qtd. entregue", "10000;12000;5000", "5000;;5000")
    reading = take(table)
    assert [(order.litres, order.up_to) for order in reading.scenario.orders] == [(5000, 7000)]
    assert [(part.rows, part.litres) for part in reading.accounts[0].left_out] == [((3,), 5000)]
    assert "10,000 L have already left" in notes(table)
    assert litres(table, columns={"Qtd. entregue": ""}) == [10000, 5000]


def test_a_balance_in_money_is_none_of_the_orders():
    assert litres(three("Litros;Saldo (R$)", "5000;1200")) == [5000]


def test_a_balance_chosen_as_the_litres_is_not_lowered_again():
    table = three("Quantidade;Entregue;Saldo", "15000;5000;10000")
    assert litres(table, columns={"Saldo": "litres"}) == [10000]


@pytest.mark.parametrize(
    ("title", "cell"),
    [("Saldo", "80000"), ("Qtd. entregue", "-1"), ("Saldo", "#N/D"), ("Faturado", "29450,10")],
)
def test_a_balance_that_cannot_be_is_refused(title, cell):
    table = three(f"Litros;{title}", "5000;5000", f"5000;{cell}")
    assert refusal(table).startswith(f"export.csv, row 3, column D ({title})")


@pytest.mark.parametrize(
    "table",
    [
        three("Volume", "5", "7,5", "120"),
        three("Quantidade", "5", "7,5", "120") + " ¶ C1;Arla 32;1000",
        "Cliente;Etanol;Diesel ¶ C1;5;7,5 ¶ C2;;120",
    ],
)
def test_orders_too_small_for_litres_are_cubic_metres(table):
    assert litres(table) == [5000, 7500, 120_000]
    assert "read as m³" in notes(table)


@pytest.mark.parametrize("table", [three("Litros", "5", "10"), three("Volume", "5", "5000", "10000")])
def test_a_tiny_order_that_is_in_doubt_is_refused(table):
    assert refusal(table).startswith("export.csv, row 2, column C") and "write 5 m³" in refusal(table)


def test_a_tiny_order_stands_if_it_is_said():
    assert litres(three("Volume", "5 L", "5000")) == [5, 5000]
    assert litres(three("Volume", "5", "10"), onto=DAY.replace(unit_litres=1)) == [5, 10]


@pytest.mark.parametrize(
    "table",
    [
        "Placa;Compartimentos;Setas ¶ A;5/5/5;4,5",
        "Placa;Compartimentos;Capacidade;Setas ¶ A;3;15;4500",
        "Placa;Comp. 1;Comp. 2;Comp. 3;Setas ¶ A;5;5;5;4,5",
        "Placa;Compartimento;Capacidade;Setas ¶ A;1;5;4,5 ¶ A;2;5;4,5 ¶ A;3;5;4,5",
    ],
)
def test_compartments_too_small_for_litres_are_cubic_metres(table):
    parts = take(table).scenario.trucks[-1].compartments
    assert [(part.litres, part.marks) for part in parts] == [(5000, (4500,))] * 3
    assert "read as m³" in notes(table)


def test_a_count_of_compartments_is_no_size():
    assert "3 may be the number of compartments" in refusal("Placa;Compartimentos ¶ A;3")


@pytest.mark.parametrize(
    "goods",
    ["Arla 32", "ARLA32 GRANEL", "Lubrax Top Turbo", "Óleo motor diesel 15W40", "Aditivo diesel", "Frete"],
)
def test_goods_that_are_no_fuel_are_left_out(goods):
    reading = take(f"{HEAD};Litros ¶ C1;Gasolina aditivada;5000 ¶ C2;{goods};200")
    assert [order.client for order in reading.scenario.orders] == ["C1"]
    assert [(part.rows, part.litres) for part in reading.accounts[0].left_out] == [((3,), 200)]


def test_they_stay_if_a_compartment_or_the_user_names_them():
    table = f"{HEAD};Litros ¶ C2;Arla 32;1000"
    fleet = io.File("frota.csv", b"Placa;Compartimentos\nA;5000 + 1000 (Arla 32)")
    sent = io.File("pedidos.csv", table.replace(" ¶ ", "\n").encode())
    assert [order.litres for order in io.read([sent, fleet], DAY).scenario.orders] == [1000]
    assert litres(table, products={"Arla 32": "Arla 32"}) == [1000]


@pytest.mark.parametrize("language", ["en", "pt"])
def test_a_day_with_such_goods_and_sizes_comes_back(language):
    day = DAY.replace(
        orders=[{"id": "1", "client": "C1", "product": "Arla 32", "litres": 20}],
        trucks=[{"id": "T", "compartments": [{"litres": 20}]}],
    )
    assert again(day, language) == [day, day]


def test_earlier_tables_are_read_as_written(read):
    day = read(
        base="lat,lon,Format\n-20,-44,brvrp-tables/2", orders="client,product,Litres\nC1,Arla 32,20"
    ).scenario
    assert [(order.product, order.litres) for order in day.orders] == [("Arla 32", 20)]
