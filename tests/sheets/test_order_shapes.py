"""The same three orders, in the shapes that systems and planners give them."""

import pytest

from tests.sheets.files import DAY, notes, orders, refusal, take, workbook

THREE = [("C1", "Gasolina", 5000), ("C1", "Etanol", 5000), ("C2", "Diesel S10", 15000)]
HEAD = "Cliente;Produto;Litros"
ROWS = "C1;Gasolina;5000 ¶ C1;Etanol;5000 ¶ C2;Diesel S10;15000"

SAP_PAGE = """21.12.2026        Lista de ordens        {page}
------------------------------------------------------
|  |Doc.vendas|Emissor|Material   |Qtd.ordem |UMV|
|----------------------------------------------------|
{rows}
------------------------------------------------------
"""

EXPORTS = {
    "sap with titles": "Lista de ordens ¶ Centro: 1100 ¶  ¶ "
    "Documento de vendas;Item;Emissor da ordem;Nome 1;Material;Denominação;Qtd.ordem;UM ¶ "
    "01;10;C1;A;0001000123;Gasolina;5.000,000;L ¶ 01;20;C1;A;0001000789;Etanol;5,000;M3 ¶ "
    "02;10;C2;B;0001000456;Diesel S10;15.000,000;L20",
    "sap in english": "Sales Document,Item,Sold-To Party,Material,Material Description,"
    "Order Quantity,Sales Unit ¶ "
    '1,10,C1,100123,Gasolina,"5,000.000",L ¶ 1,20,C1,100789,Etanol,"5,000.000",L ¶ '
    '2,10,C2,100456,Diesel S10,"15,000.000",L',
    "sap list of two pages": SAP_PAGE.format(
        page=1,
        rows="|  |1         |C1     |Gasolina   | 5.000,000|L  |\n"
        "|  |2         |C1     |Etanol     |    5,000 |M3 |\n"
        "|* |          |C1     |           |10.000,000|L  |",
    )
    + SAP_PAGE.format(
        page=2,
        rows="|  |3         |C2     |Diesel S10 |15.000,000|L  |\n"
        "|**|          |       |           |25.000,000|L  |",
    ),
    "sap with tabs": "Lista ¶  ¶ \tCliente\tMaterial\tTexto breve material\tQuantidade\tUMB ¶  ¶ "
    "\tC1\t101\tGasolina\t5.000\tL ¶ \tC1\t102\tEtanol\t5.000\tL ¶ *\tC1\t\t\t10.000\tL ¶ "
    "\tC2\t103\tDiesel S10\t15.000\tL",
    "aligned with spaces": "Pedidos do dia ¶  ¶ Pedido  Cliente  Produto      Litros ¶ "
    "------  -------  ----------  ------- ¶ 1       C1       Gasolina      5.000 ¶ "
    "2       C1       Etanol        5.000 ¶ 3       C2       Diesel S10   15.000 ¶ "
    "                 Total        25.000",
    "sap's short titles": "Doc.venda;Itm;Emissor ord.;Material;Descrição;Qtd.confirmada;Un. med. básica ¶ "
    "1;10;C1;123;Gasolina;5;M3 ¶ 1;20;C1;124;Etanol;5;M3 ¶ 2;10;C2;125;Diesel S10;15.000;L",
    "code before the name": "Cliente;Cód. Produto;Descrição;Qtde ¶ C1;1.01;Gasolina;5000 ¶ "
    "C1;1.02;Etanol;5000 ¶ "
    "C2;2.01;Diesel S10;15000",
    "client by its other column": "Cliente;Razão Social;Produto;Litros ¶ 901;POSTO SAO JOAO;Gasolina;5000 ¶ "
    "901;POSTO SAO JOAO;Etanol;5000 ¶ 902;Posto Total;Diesel S10;15000",
}
TOTALS = {
    "label for an id": "Pedido;Cliente;Produto;Litros ¶ 1;C1;Gasolina;5000 ¶ Total C1;C1;Gasolina;5000 ¶ "
    "2;C1;Etanol;5000 ¶ Sub-total;C1;Etanol;5000 ¶ 3;C2;Diesel S10;15000",
    "label in a column not used": "Vendedor;Cliente;Produto;Litros ¶ Ana;C1;Gasolina;5000 ¶ "
    "Total Ana;C1;Gasolina;5000 ¶ "
    "Rui;C1;Etanol;5000 ¶ Rui;C2;Diesel S10;15000 ¶ Total Rui;;;20000",
    "label for a product": f"{HEAD} ¶ C1;Gasolina;5000 ¶ C1;Etanol;5000 ¶ C1;Total do cliente;10000 ¶ "
    "C2;Diesel S10;15000 ¶ C2;Total do cliente;15000",
    "label for a client": f"{HEAD} ¶ {ROWS} ¶ Total;Gasolina;5000 ¶ Total Etanol;Etanol;5000 ¶ "
    "TOTAL GERAL:;;25000",
    "no label": f"Pedido;{HEAD} ¶ 1;C1;Gasolina;5000 ¶ 2;C1;Etanol;5000 ¶ ;C1;;10000 ¶ "
    "3;C2;Diesel S10;15000 ¶ "
    ";C2;;15000 ¶ ;;;25000",
    "only no number": f"Pedido;{HEAD} ¶ 1;C1;Gasolina;5000 ¶ ;C1;Gasolina;5000 ¶ 2;C1;Etanol;5000 ¶ "
    ";C1;Etanol;5000 ¶ 3;C2;Diesel S10;15000 ¶ ;C2;Diesel S10;15000",
    "stars before a name": f"Grupo;{HEAD} ¶ A;C1;Gasolina;5000 ¶ * A;C1;Gasolina;5000 ¶ B;C1;Etanol;5000 ¶ "
    "B;C2;Diesel S10;15000",
    "total first": f"{HEAD} ¶ Total geral;;25000 ¶ {ROWS}",
    "a column that says total": f"{HEAD};Entrega;Bandeira ¶ C1;Gasolina;5000;Total;Total ¶ "
    "C1;Etanol;5000;Total;Total ¶ "
    "C2;Diesel S10;15000;Parcial;Shell",
    "a client called total": f"{HEAD} ¶ C1;Gasolina;5000 ¶ C1;Etanol;5000 ¶ Posto Total;Diesel S10;15000",
    "a star that only marks": f"{HEAD};Obs ¶ C1;Gasolina;5000; ¶ C1;Etanol;5000;* ¶ C2;Diesel S10;15000;",
    "a count at the end": f"{HEAD} ¶ {ROWS} ¶ 3 registros encontrados;;",
}
SIDE_BY_SIDE = {
    "a column a product": "Cliente;Gasolina;Etanol;Diesel S10;Total ¶ C1;5000;5000;0;10000 ¶ C3;;;-; ¶ "
    "C2;;;15000;15000 ¶ Total;5000;5000;15000;25000",
    "with units and prices": "Cód. Cliente;Qtd Gasolina (m³);Preço Gasolina;Etanol m3;Litros Diesel S10 ¶ "
    "C1;5;5,89;5; ¶ C2;;;;15.000",
    "under a shared title": [[None, "Volume (m³)"], ["Posto", "Gasolina", "Etanol", "Diesel S10"],
     ["C1", 5, 5],
                             ["C2", None, None, 15], [None, 5, 5, 15]],
    "by code and name": "Código;Nome;Gasolina;Etanol;Diesel S10 ¶ C1;A;5000;5000; ¶ C2;B;;;15000",
    "numbered": "Pedido;Cliente;Produto 1;Qtd 1;Produto 2;Qtd 2;Produto 3;Qtd 3 ¶ "
    "7;C1;Gasolina;5000;Etanol;5000;;0 ¶ "
    "8;C2;;;Diesel S10;15000;;",
    "numbered with units": "Cliente;Prod1;Vol1;UM1;Prod2;Vol2;UM2 ¶ C1;Gasolina;5;M3;Etanol;5000;L ¶ "
    "C2;Diesel S10;15000;L;;;",
    "ordinals": "Cliente;1º Produto;2º Produto;1º Volume;2º Volume ¶ C1;Gasolina;Etanol;5000;5000 ¶ "
    "C2;Diesel S10;;15000;",
    "titles repeated": f"{HEAD};Produto;Litros ¶ C1;Gasolina;5000;Etanol;5000 ¶ C2;Diesel S10;15000;;",
}  # fmt: skip
PIVOTS = {
    "tabular": [["Cliente", "Produto", "Soma de Litros"], ["C1", "Gasolina", 5000], [None, "Etanol", 5000],
                ["C1 Total", None, 10000], ["C2", "Diesel S10", 15000], ["Total Geral", None, 25000]],
    "outline": [["Cliente", "Produto", "Soma de Volume (m³)"], ["C1", None, 10], [None, "Gasolina", 5],
                [None, "Etanol", 5], ["C2", None, 15], [None, "Diesel S10", 15], ["Total Geral", None, 25]],
    "compact": [["Rótulos de Linha", "Soma de Litros"], ["C1", 10000], ["Gasolina", 5000], ["Etanol", 5000],
                ["C2", 15000], ["Diesel S10", 15000], ["Total Geral", 25000]],
    "compact by product": [["Row Labels", "Sum of Litres"], ["Gasolina", 5000], ["C1", 5000],
     ["Etanol", 5000],
                           ["C1", 5000], ["Diesel S10", 15000], ["C2", 15000], ["Grand Total", 25000]],
    "crossed": [["Soma de m³", "Rótulos de Coluna"], ["Rótulos de Linha", "Gasolina", "Etanol",
     "Diesel S10", "Total Geral"],
                ["C1", 5, 5, None, 10], ["C2", None, None, 15, 15], ["Total Geral", 5, 5, 15, 25]],
    "classic": [["Soma de Litros"], ["Cliente", "Produto", "Total"], ["C1", "Gasolina", 5000],
     [None, "Etanol", 5000],
                ["C2", "Diesel S10", 15000], ["Total geral", None, 25000]],
    "clients as headings": f"{HEAD} ¶ C1;; ¶ ;Gasolina;5000 ¶ ;Etanol;5000 ¶  ¶ C2;; ¶ ;Diesel S10;15000",
    "ditto marks": f'{HEAD} ¶ C1;Gasolina;5000 ¶ idem;Etanol;5000 ¶ C2;Diesel S10;15000',
}  # fmt: skip
SHAPES = EXPORTS | TOTALS | SIDE_BY_SIDE | PIVOTS


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_the_same_orders_and_accounts_for_its_rows(shape):
    reading = take(SHAPES[shape])
    assert [(o.client, o.product, o.litres) for o in reading.scenario.orders] == THREE
    (account,) = reading.accounts
    assert account.litres == {"Gasolina": 5000, "Etanol": 5000, "Diesel S10": 15000}
    assert account.rows == account.read + sum(len(part.rows) for part in account.left_out)


def test_totals_are_named_in_one_warning():
    assert (
        notes(TOTALS["label for an id"])
        == "export.csv, row 3: left out as totals (Total C1, Sub-total): row(s) 3, 5"
    )


def test_a_total_that_does_not_add_up_is_read_with_a_warning():
    table = f"Zona;{HEAD} ¶ Sul;C1;Etanol;5000 ¶ Sul;C1;Etanol;5000 ¶ Total Sul;C1;Etanol;9000"
    assert "row 4, column A (Zona): read as orders" in notes(table)


def test_a_bad_cell_does_not_hide_a_products_column():
    assert "row 2, column B (Gasolina)" in refusal("Cliente;Gasolina;Etanol ¶ C1;#REF!;5000")


def test_equal_orders_are_no_totals():
    table = "Cliente;Nome;Produto;Litros ¶ C2;Posto Total;Etanol;5000 ¶ C2;Posto Total;Etanol;5000"
    assert orders(table) == [("C2", "Etanol", 5000)] * 2


def test_a_pivot_by_product_repeats_the_product():
    table = "Produto;Cliente;Soma de Litros ¶ Etanol;C1;5000 ¶ ;C2;5000 ¶ Etanol Total;;10000"
    assert orders(table) == [("C1", "Etanol", 5000), ("C2", "Etanol", 5000)]


def test_another_order_does_not_take_the_client_above():
    assert "row 3, column B" in refusal(f"Pedido;{HEAD} ¶ 1;C1;Gasolina;5000 ¶ 2;;Etanol;5000")


def test_an_unknown_client_in_a_compact_pivot_is_not_taken_for_a_product():
    table = "Rótulos de Linha;Soma de Litros ¶ C1;5000 ¶ Etanol;5000 ¶ C9;5000 ¶ Etanol;5000"
    assert "row 2, column B (Soma de Litros): is not the sum of the rows under it" in refusal(table)


def test_columns_that_add_up_to_a_total_are_products_whatever_their_names():
    assert orders("Cliente;Alfa;Beta;Total ¶ C1;5000;2000;7000") == [
        ("C1", "Alfa", 5000),
        ("C1", "Beta", 2000),
    ]


def test_initials_may_head_the_products():
    assert [product for _, product, _ in orders("Cliente;GC;GA;EH;S10 ¶ C1;1;2;3;4")] == [
        "GC",
        "GA",
        "EH",
        "S10",
    ]


def test_a_product_column_that_was_missed_is_told():
    assert "column C (Grid): not used, though it looks like a quantity" in notes(
        "Cliente;Etanol;Grid ¶ C1;5000;5000"
    )
    assert "is a product missing?" in notes("Cliente;Etanol;Total ¶ C1;5000;10000")


def test_a_fault_in_a_repeated_group_names_its_own_column():
    table = f"{HEAD};Produto 2;Litros 2 ¶ C1;Gasolina;5000;Etanol;muito"
    assert refusal(table) == "export.csv, row 2, column E (Litros 2): must be a number, not 'muito'"


def test_two_items_of_one_product_are_two_orders():
    table = f"Pedido;Item;{HEAD} ¶ 9;10;C1;Etanol;5000 ¶ 9;20;C1;Etanol;5000"
    assert [order.id for order in take(table).scenario.orders] == ["9/1", "9/2"]


def test_one_cause_gives_one_message():
    lines = refusal(" ¶ ".join([HEAD, *(f"X{n};Etanol;5000" for n in range(500))])).splitlines()
    assert len(lines) == 2
    assert "unknown client 'X0'. The same in 499 more row(s): 3 ('X1'), 4 ('X2')" in lines[1]


def test_orders_go_to_the_consignee():
    table = "Emissor da ordem;Recebedor da mercadoria;Produto;Litros ¶ C1;C3;Etanol;5000 ¶ C2;;Etanol;5000"
    assert [client for client, *_ in orders(table)] == ["C3", "C2"]
    assert "C1 → C3" in notes(table)


def test_a_person_who_receives_is_no_consignee():
    assert orders(f"{HEAD};Recebedor ¶ C1;Etanol;5000;João") == [("C1", "Etanol", 5000)]


BASE_AND_FLEET = {
    "Base": [["Lat", "Lon"], [-19.968, -44.098]],
    "Frota": [["Placa", "Compartimentos"], ["T1", "3x5000"]],
}
FLAT = [
    ["Cliente", "Nome", "Latitude", "Longitude", "Janela", "Produto", "Litros"],
    ["K1", "Posto A", -19.95, -44.18, "07:00-12:00", "Gasolina", 5000],
    [None, None, None, None, None, "Etanol", 5000],
    ["K2", "Posto Total", -19.91, -44.05, None, "Diesel", 10000],
]


@pytest.mark.parametrize("onto", [None, DAY])
def test_clients_and_orders_on_one_sheet_make_a_whole_day(onto):
    day = take(workbook(BASE_AND_FLEET | {"Entregas": FLAT}), onto).scenario
    assert [(c.id, c.name, c.window) for c in day.clients] == [
        ("K1", "Posto A", (420, 720)),
        ("K2", "Posto Total", None),
    ]
    assert [order.client for order in day.orders] == ["K1", "K1", "K2"]


def test_one_sheet_may_be_called_clients_and_have_a_column_a_product():
    sheet = [["Código", "Nome", "Cidade", "UF", "Gasolina", "Etanol"], ["K1", "A", "Betim", "MG", 5000, 2000]]
    day = take(workbook(BASE_AND_FLEET | {"Clientes": sheet}), None).scenario
    assert ([c.approximate for c in day.clients], [o.litres for o in day.orders]) == ([True], [5000, 2000])


def test_on_one_sheet_known_clients_keep_their_places_and_new_ones_are_added():
    table = f"{HEAD};Cidade;UF;Janela ¶ C1;Etanol;5000;Betim;MG;8h-10h ¶ K9;Etanol;5000;Contagem;MG;"
    first, *_, new = take(table).scenario.clients
    assert (first, new.id, new.approximate) == (DAY.clients[0].replace(window=(480, 600)), "K9", True)


def test_rows_of_one_client_must_agree():
    sheet = [*FLAT, ["K1", "Posto A", -20.5, -44.18, None, "Diesel", 5000]]
    assert refusal(workbook(BASE_AND_FLEET | {"Pedidos": sheet})).endswith(
        "row 5, column C (Latitude) (K1): differs from row 2, which has the same id"
    )


def test_a_second_table_under_the_first_is_refused_by_name():
    table = f"{HEAD} ¶ C1;Etanol;5000 ¶  ¶ Produto;Litros;Cliente ¶ Etanol;5000;C2"
    assert refusal(table).startswith("export.csv, row 4: a second table starts here, with the titles Produto")


def test_ids_under_an_unknown_title_are_found_by_the_orders_or_else_blamed():
    def day(ids):
        clients = [
            ["Parceiro", "Razão Social", "Lat", "Lon"],
            *([id, f"Posto {id}", -19.9, -44.1] for id in ids),
        ]
        return workbook(
            BASE_AND_FLEET | {"Clientes": clients, "Pedidos": [HEAD.split(";"), ["K1", "Etanol", 5000]]}
        )

    assert [client.id for client in take(day(["K1", "K2"])).scenario.clients] == ["K1", "K2"]
    blame = refusal(day(["X1", "X2"]))
    assert "sheet Pedidos" not in blame and '--column "Parceiro=id"' in blame


@pytest.mark.parametrize(
    "table",
    [
        "Pedido;Produto;Litros ¶ Cliente: C1;; ¶ 1;Etanol;5000 ¶ 2;Diesel;3000 ¶ Cliente: C3 ¶ 3;Etanol;2000",
        "Produto;Litros ¶ Cliente:;C1 - São João ¶ Etanol;5000 ¶ Diesel;3000 ¶ Total;8000 ¶  ¶ "
        "Cliente:;C3 - Viçosa ¶ Etanol;2000 ¶ Total;2000 ¶ Total geral;10000",
        "Cliente: C1 ¶ Pedido;Produto;Litros ¶ 1;Etanol;5000 ¶ 2;Diesel;3000 ¶ ;;8000 ¶ "
        "Cliente: C3 ¶ Pedido;Produto;Litros ¶ 3;Etanol;2000 ¶ ;;2000",
        "Pedido;Produto;Litros ¶ Posto São João ¶ 1;Etanol;5000 ¶ 2;Diesel;3000 ¶ Viçosa ¶ 3;Etanol;2000",
        "Cliente;Litros ¶ Produto: Etanol ¶ C1;5000 ¶ C3;2000 ¶ Produto: Diesel ¶ C1;3000",
    ],
)
def test_a_heading_names_the_client_or_the_product_of_its_group(table):
    assert sorted(orders(table)) == [("C1", "Diesel", 3000), ("C1", "Etanol", 5000), ("C3", "Etanol", 2000)]


@pytest.mark.parametrize("heading", ["Cliente: C9", "Posto Novo"])
def test_a_group_of_an_unknown_client_does_not_join_the_one_above(heading):
    assert "row " in refusal(
        f"Pedido;Produto;Litros ¶ Cliente: C1 ¶ 1;Etanol;5000 ¶ {heading} ¶ 2;Diesel;3000"
    )


def test_an_id_saved_as_a_decimal_is_whole_unless_it_is_quoted():
    table = 'Pedido;Cliente;Produto;Litros ¶ 901.0;C1;Etanol;5000 ¶ """902.0""";C1;Etanol;5000'
    assert [order.id for order in take(table).scenario.orders] == ["901", "902.0"]
