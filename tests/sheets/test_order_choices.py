"""Which rows of an export belong to the day."""

import datetime
import warnings
from io import BytesIO

import pytest
import xlsxwriter

from brvrp import io
from tests.sheets.files import DAY, file_of, notes, orders, refusal, take, workbook
from tests.sheets.test_tables import ods_row, open_document

HEAD = "Cliente;Produto;Litros"
FIRST = [("C1", "Etanol", 5000)]


def two(title, first, second):
    return f"{HEAD};{title} ¶ C1;Etanol;5000;{first} ¶ C2;Diesel;10000;{second}"


@pytest.mark.parametrize(
    ("title", "kept", "left"),
    [
        ("Status", "Liberado", "Cancelado"),
        ("Situação do pedido", "A faturar", "BLOQUEADO CRÉDITO"),
        ("Sit.", "Desbloqueado", "Entregue"),
        ("Status crédito", "Sem bloqueio", "Não liberado"),
        ("Status", "Não faturado", "Aguardando aprovação"),
        *(("Status", "Aberto", gone) for gone in ("Faturado", "Em trânsito", "Expedido", "Carregado")),
        *(("Etapa", "Liberado", gone) for gone in ("Baixado", "Retirado", "Em rota", "Shipped")),
        ("Faturado?", "Não", "Sim"),
        ("Entregue", "0", "1"),
        ("Status;Fase do pedido", "Aberto;", "Cancelado;F7"),
        ("Order status", "Open", "On hold"),
        ("Status", "", "Canc."),
        ("Cancelado?", "Não", "Sim"),
        ("Cancelado", "", "X"),
        ("Liberado", "S", "N"),
        ("Ativo", "1", "0"),
        ("Motivo de recusa", "", "Z1"),
        ("Bloqueio de remessa", "", "01"),
        ("Data de cancelamento", "", "20/12/2026"),
        ("Posição", "Aprovado", "Cancelado"),
        ("Status;Status crédito", "Aberto;Aprovado", "Aberto;Reprovado"),
    ],
)
def test_a_status_leaves_its_rows_out(title, kept, left):
    reading = take(two(title, kept, left))
    assert [order.client for order in reading.scenario.orders] == ["C1"]
    assert [(part.rows, part.litres) for part in reading.accounts[0].left_out] == [((3,), 10000)]


def test_statuses_are_counted_and_can_be_overruled():
    table = two("Status", "Liberado", "Bloqueado")
    assert "Kept: Liberado (1). Left out: Bloqueado (1)" in notes(table)
    assert orders(table, statuses={"liberado": False, "BLOQUEADO": True}) == [("C2", "Diesel", 10000)]


@pytest.mark.parametrize("status", ["F7", "Enviado", "Parcialmente entregue", "Faturado parcial"])
def test_a_status_that_does_not_tell_is_asked_about(status):
    table = two("Status", "Aberto", status)
    assert refusal(table).startswith("export.csv, row 3, column D (Status): these statuses do not tell")
    assert status not in io.inspect([file_of(table)], DAY).profile.statuses
    assert [len(orders(table, statuses={status: kept})) for kept in (True, False)] == [2, 1]


def test_terms_of_payment_are_no_status():
    assert len(orders(two("Cond. pagamento", "Faturado", "À vista"))) == 2


@pytest.mark.parametrize(("days", "doubted"), [(-400, True), (-3, False), (1, False), (200, True)])
def test_orders_dated_far_from_today_are_questioned(days, doubted):
    date = datetime.date.today() + datetime.timedelta(days)
    table = two("Data de entrega", date, date)
    assert ("the right file?" in notes(table)) is doubted
    assert bool(io.inspect([file_of(table)], DAY).questions) is doubted
    assert not notes(table, date=date)


def test_load_warns_of_what_it_left_out(tmp_path):
    (path := tmp_path / "erp.csv").write_bytes(file_of(two("Status", "Aberto", "Cancelado")).content)
    with pytest.warns(io.ReadingWarning, match=r"status 'Cancelado': 1 row\(s\) \(3\), 10,000 L") as told:
        io.load(path, DAY)
    assert [warning.filename for warning in told] == [__file__]
    path.write_text(f"{HEAD}\nC1;Etanol;5000")
    with warnings.catch_warnings(action="error"):
        io.load(path, DAY)


def test_a_cancelled_order_takes_its_other_lines_with_it_and_may_hold_anything():
    table = f"Status;{HEAD} ¶ Cancelado;C9;Diesel;#N/D ¶ ;;Gasolina;5000 ¶ Aberto;C1;Etanol;5000"
    assert orders(table) == FIRST


@pytest.mark.parametrize(
    "table",
    [
        f"{HEAD} ¶ C1;Etanol;5000 ¶  ¶ CANCELADOS ¶ {HEAD} ¶ C2;Diesel;10000",
        f"{HEAD} ¶ C1;Etanol;5000 ¶ Pedidos bloqueados:;; ¶ C2;Diesel;10000",
        f"Cancelados ¶ {HEAD} ¶ C2;Diesel;10000 ¶  ¶ Liberados ¶ {HEAD} ¶ C1;Etanol;5000",
        f"{HEAD} ¶ C1;Etanol;5000 ¶  ¶ Pedidos cancelados pelo cliente ontem à tarde ¶ C2;Diesel;10000",
        f"{HEAD} ¶ C1;Etanol;5000 ¶  ¶ NÃO ENTREGAR;;(ver com Ana) ¶ {HEAD} ¶ C2;Diesel;10000",
    ],
)
def test_a_heading_is_the_status_of_its_block(table):
    assert orders(table) == FIRST


def test_a_block_with_an_unknown_heading_is_named_and_can_be_dropped():
    table = f"{HEAD} ¶ C1;Etanol;5000 ¶  ¶ Extras ¶ {HEAD} ¶ C2;Diesel;10000"
    assert "Kept: Extras (1), no status (1)" in notes(table)
    assert orders(table, statuses={"Extras": False}) == FIRST


@pytest.mark.parametrize(
    "table",
    [
        two("Data de entrega", "21/12/2026", "22/12/2026"),
        two("Dt. Entrega", "21.12.2026 08:00", "22.12.2026 08:00"),
        two("Data", "20261221", "20261222"),
        two("Delivery date", "12/21/2026", "12/22/2026"),
        two("Previsão", "21-dez", "ter 22/12"),
        two("Entregar em", "2026-12-21", "2026-12-22"),
        two("Data do pedido;Data prev. entrega", "18/12/2026;21/12/2026", "18/12/2026;22/12/2026"),
        [
            [*HEAD.split(";"), "Entrega"],
            ["C1", "Etanol", 5000, datetime.date(2026, 12, 21)],
            ["C2", "Diesel", 1, 46378],
        ],
        f"{HEAD} ¶ 21/12/2026;; ¶ C1;Etanol;5000 ¶ Terça, 22/12/2026;; ¶ C2;Diesel;10000",
        "Cliente;Produto;21/12/2026;22/12/2026 ¶ C1;Etanol;5000; ¶ C2;Diesel;;10000",
    ],
)
def test_several_dates_are_refused_until_one_is_chosen(table):
    assert "-12-21 (1), 20" in refusal(table)
    assert orders(table, date="2026-12-21") == orders(table, date="earliest") == FIRST


def test_a_bare_number_counts_from_the_workbooks_first_day():
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*HEAD.split(";"), "Data de entrega"])
        sheet.write_row(1, 0, [*FIRST[0], 44929])
    assert orders(io.File("a.xlsx", content.getvalue()), date="2027-01-04") == FIRST


def test_a_date_with_no_orders_is_refused():
    assert "no order is for 2026-12-25" in refusal(two("Data", "21/12/2026", "21/12/2026"), date="25/12/2026")


@pytest.mark.parametrize(("title", "mark"), [("Data liberação;Hora liberação", ";"), ("Liberado em", " ")])
def test_a_date_of_release_in_its_own_column(title, mark):
    table = two(title, f"20/12/2026{mark}16:40", f"21/12/2026{mark}09:00")
    assert [order.ready for order in take(table, date="2026-12-21").scenario.orders] == [0, 540]
    assert "give --date" in notes(table)


def test_today_and_tomorrow():
    table = two("Data", datetime.date.today() + datetime.timedelta(1), datetime.date.today())
    assert (orders(table, date="amanhã"), orders(table, date="today")[0][0]) == (FIRST, "C2")


def test_the_date_of_ordering_chooses_nothing_but_is_told():
    table = two("Data do pedido", "18/12/2026", "19/12/2026")
    assert len(orders(table)) == 2
    assert "column D (Data do pedido): not used, though it looks like a date" in notes(table)


def test_times_of_release_count_from_the_date():
    table = two("Liberação", "20/12/2026 16:40", "20/12/2026 17:10")
    assert "hold their loading until 16:40, 17:10" in notes(table)
    assert [o.ready for o in take(table, date="2026-12-21").scenario.orders] == [0, 0]
    dated = two("Liberação;Entrega", "20/12/2026 16:40;21/12/2026", "21/12/2026 09:00;21/12/2026")
    assert [o.ready for o in take(dated).scenario.orders] == [0, 540]
    ordered = two("Data;Liberação", "20/12/2026;21/12/2026 08:00", "20/12/2026;21/12/2026 09:00")
    assert [o.ready for o in take(ordered).scenario.orders] == [480, 540]


@pytest.mark.parametrize(
    ("title", "ours"), [("Base", "BETIM"), ("Centro", "1100 - Betim"), ("Origem", "Base de Betim")]
)
def test_the_days_base_settles_which_orders_are_read(title, ours):
    assert orders(two(title, ours, "Paulínia")) == FIRST


def test_other_bases_are_refused_until_one_is_chosen():
    table = two("Filial", "01", "02")
    assert "several bases: 01 (1), 02 (1). Choose one with --base" in refusal(table)
    assert orders(table, base="1") == FIRST
    assert len(orders(table, columns={"Filial": ""})) == 2
    assert "none of the orders is of the base 'Betim'" in refusal(table, base="Betim")
    assert "the day's base is 'Betim'" in notes(two("Base", "Paulínia", "Paulínia"))


@pytest.mark.parametrize(
    "row", ["Lubrax 20W50;5000;UN", "Arla 32;10;CX", "Graxa;20;KG", "Estopa;3;RL", "Diesel;2;TB"]
)
def test_what_is_no_volume_of_fuel_is_left_out(row):
    table = f"Cliente;Produto;Qtde;UM ¶ C1;Etanol;5000;L ¶ C2;{row}"
    assert orders(table) == FIRST
    assert "row 3, column D (UM): left out" in notes(table)


def test_fuel_by_weight_is_refused():
    assert "row 2, column C" in refusal("Cliente;Produto;Qtde;UM ¶ C1;Diesel;5000;KG")


def test_product_names_follow_the_profile():
    table = f"{HEAD} ¶ C1;ETANOL HIDRATADO;5000 ¶ C2;Arla;100"
    assert orders(table, products={"Etanol hidratado": "Etanol", "Arla": ""}) == FIRST


ROWS = [HEAD.split(";"), ["C1", "Etanol", 5000], ["C2", "Diesel", 10000]]


def struck(sheet, book):
    sheet.write(2, 0, "C2", book.add_format({"font_strikeout": True}))


def struck_in_runs(sheet, book):
    style = book.add_format({"font_strikeout": True})
    sheet.write_rich_string(2, 1, style, "Die", style, "sel")


def struck_in_ods():
    first, second, third = (ods_row(*row) for row in ROWS)
    style = '<style:style xmlns:style="s" style:name="x"><style:text-properties '
    style += 'style:text-line-through-style="solid"/></style:style>'
    third = third.replace("<table:table-cell ", '<table:table-cell table:style-name="x" ')
    return io.File("export.ods", open_document(style + first + second + third))


def hidden_in_ods():
    first, second, third = (ods_row(*row) for row in ROWS)
    third = third.replace("<table:table-row ", '<table:table-row table:visibility="filter" ')
    return io.File("export.ods", open_document(first + second + third))


@pytest.mark.parametrize(
    ("file", "option"),
    [
        (workbook({"a": ROWS}, lambda sheet, _: sheet.set_row(2, options={"hidden": True})), "skip_hidden"),
        (hidden_in_ods(), "skip_hidden"),
        (struck_in_ods(), "skip_struck"),
        (workbook({"a": ROWS}, struck), "skip_struck"),
        (workbook({"a": ROWS}, struck_in_runs), "skip_struck"),
    ],
)
def test_hidden_and_struck_rows_are_left_out_unless_told(file, option):
    assert orders(file) == FIRST
    assert [(part.rows, part.litres) for part in take(file).accounts[0].left_out] == [((3,), 10000)]
    assert f"row(s) 3. To read them, give --no-{option.replace('_', '-')}" in notes(file)
    assert len(orders(file, **{option: False})) == 2


@pytest.mark.parametrize(
    ("title", "cell", "warning"),
    [
        ("Qtd. confirmada", "4000", "not used, and differs from 'Litros'"),
        ("Janela", "08:00-11:00", "looks like hours"),
        ("Obs", "Ana ligou para cancelar", "looks like a status"),
        ("Prioridade", "Alta", "looks like a priority"),
    ],
)
def test_an_unused_column_that_may_change_the_day_has_its_own_warning(title, cell, warning):
    table = two(f"Vendedor;{title}", f"Ana;{cell}", "Ana;")
    own, others = take(table, DAY).notes
    assert (own.column, others.cause.en) == (f"E ({title})", "columns not used: Vendedor")
    assert warning in own.cause.en
