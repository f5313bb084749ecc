"""Whole files, as people and their systems save them."""

import datetime
import unicodedata
import zipfile
from io import BytesIO

import pytest
import xlsxwriter

import brvrp
from brvrp import InputError, io
from brvrp.text import speaking

ORDERS = (
    "Nº do Pedido;Cód. Cliente;PRODUTO;Quantidade (L)\r\n"
    "P1;C1;Óleo Diesel;5.000\r\nP2;C2;Álcool não anidro;10.000\r\n"
)
EXPECTED = [("P1", "C1", "Óleo Diesel", 5000), ("P2", "C2", "Álcool não anidro", 10000)]


def rows_of(reading):
    return [(order.id, order.client, order.product, order.litres) for order in reading.scenario.orders]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(read, encoding):
    assert rows_of(read(orders=ORDERS.encode(encoding))) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "word", ["É", "São João", "AÇÚCAR", "5\xa0m³", "19°58'04''S", "1º – “Zé”", "−1", "→ ✓"]
)
def test_one_accent_is_enough(encoding, word):
    for text in (f"id;nome\r\nC1;{word}", "id;nome\r\n" + "C1;Posto\r\n" * 2000 + f"C2;{word}\r\n"):
        content = text.encode(encoding, "ignore")
        assert io.File("a.csv", content).text() == content.decode(encoding)


def test_what_is_no_text_is_refused(faults):
    assert "save it as UTF-8" in faults(orders=bytes(range(255)))[0]


@pytest.mark.parametrize(
    "text",
    [
        "Distribuidora, filial Betim\nPedidos de hoje;;;\nCliente:;Todos\n\n" + ORDERS,
        "sep=;\n" + ORDERS,
        ORDERS.replace(";", "\t"),
        ORDERS.replace("\r\n", "\r"),
        ORDERS.replace("\r\n", ";\r\n;;;;\r\n"),
        ORDERS.replace(";", " ; ").replace("Óleo ", "Óleo\xa0"),
        unicodedata.normalize("NFD", ORDERS),
        ORDERS + "TOTAL;;;15.000",
        ORDERS + ";;;15.000",
        ORDERS.replace("P2", ";C1 Total;;5.000\r\nP2"),
        ORDERS + "\nEmitido em 20/12/2026 às 06:10",
        ORDERS.replace("P2", ORDERS.splitlines()[0] + "\nP2"),
        ORDERS.replace("Nº do Pedido;Cód. Cliente", "order_id;CodCliente"),
        ORDERS.replace("C1;", "c1 - Posto Um;"),
    ],
)
def test_an_untidy_file_gives_the_same_orders(read, text):
    assert rows_of(read(orders=text)) == EXPECTED


def test_a_client_may_be_called_total(read):
    day = read(clients="id;nome;lat;lon\nC1;Total;-20;-44\nC2;Posto Total;-20;-44").scenario
    assert [client.name for client in day.clients] == ["Total", "Posto Total"]


def test_unused_columns_and_files_are_noted(read):
    notes = read(orders="client,product,litres,Vendedor\nC1,D,5000,Ana", notas="ligar amanhã").notes
    assert sorted(map(str, notes)) == [
        "notas.csv: not used: it is none of the day's tables",
        "orders.csv: columns not used: Vendedor",
    ]


def test_ids_keep_their_zeros_and_are_found_without_them(read):
    clients = 'id;nome;lat;lon\n007;Posto São João;-20;-44\n="0012";;-20;-44'
    day = read(
        clients=clients, orders="cliente;produto;litros\n7;D;5000\nPOSTO SAO JOAO;D;5000\n12.0;D;5000"
    ).scenario
    assert [(order.id, order.client) for order in day.orders] == [
        ("P1", "007"),
        ("P2", "007"),
        ("P3", "0012"),
    ]


def test_a_reference_to_either_of_two_clients_is_refused(faults):
    lines = faults(clients="id;lat;lon\n07;-20;-44\n007;-20;-44", orders="client;product;litres\n7;D;5000")
    assert lines == ["orders.csv, row 2, column A (client): '7' could be any of 007, 07; use the exact id"]


def test_a_long_id_that_excel_rounded_is_refused(faults):
    assert "rounded" in faults(trucks="id;compartments\n1,23457E+13;5000")[0]


def test_an_order_number_may_cover_several_products_but_not_repeat_one(read, faults):
    table = "pedido;cliente;produto;litros\n9;C1;Diesel;5000\n9;C1;{};5000"
    assert [order.id for order in read(orders=table.format("Etanol")).scenario.orders] == ["9/1", "9/2"]
    assert "row 3" in faults(orders=table.format("Diesel"))[0]


def test_an_unclosed_quote_does_not_swallow_rows(faults):
    table = 'client;litres;product\nC1;5000;"Diesel\nC2;5000;Etanol\nC2;5000;Diesel\n'
    assert faults(orders=table) == ['orders.csv, row 2: a quote (") opens here and is not closed']


def test_all_faults_come_at_once_each_with_its_cell(faults):
    assert faults(
        clients="Clientes\n\nCódigo;Lat;Lon\nC1;-95;-44\nC1;-20;oeste",
        orders="client,product,litres\nC9,Diesel,-5\nC1,,5000",
        trucks="Placa;Transportadora\nT1;A",
    ) == [
        "clients.csv, row 4, column B (Lat) (C1): must be at least -90, not -95",
        "clients.csv, row 5, column C (Lon) (C1): must be a number, not 'oeste'",
        "clients.csv, row 5, column A (Código) (C1): the id 'C1' is repeated",
        "trucks.csv, row 1: the column 'Compartments' is missing",
        "trucks.csv, row 1: the titles found are Placa, Transportadora. Say which is which on the page "
        'Your own day, or with --column "…=compartments"',
        "orders.csv, row 2, column C (litres) (P1): must be at least 0, not -5",
        "orders.csv, row 2, column A (client) (P1): unknown client 'C9'",
        "orders.csv, row 3, column B (product) (P2): is required",
    ]


def test_a_missing_table_is_one_fault_in_the_readers_language(faults):
    with speaking("pt"):
        assert faults(clients=None) == ["falta a tabela 'Clientes', com as colunas Latitude, Longitude"]


def test_two_tables_of_orders_are_refused(faults):
    assert "orders.csv, pedidos.csv" in faults(pedidos=ORDERS)[0]


def test_tables_are_known_by_their_headers_when_names_say_nothing(read):
    base, clients = "lat,lon\n-19.968,-44.098", "id,lat,lon\nC1,-19.9,-44.2\nC2,-20.1,-44.3"
    day = read(base=None, clients=None, Plan1=base, Plan2=clients).scenario
    assert (day.base, day.clients) == (read().scenario.base, read().scenario.clients)


def test_the_base_may_have_a_field_a_row(read):
    day = read(base="Campo;Valor\nLatitude;-19,968\nLongitude;-44,098\nVelocidade (km/h);50").scenario
    assert (day.base.lon, day.travel.speed_kmh) == (-44.098, 50)


def test_orders_alone_take_the_rest_from_a_saved_day(read):
    saved = read(distances="km,BASE,C1,C2\nBASE,0,1,2\nC1,3,0,4\nC2,5,6,0").scenario
    reading = read(onto=saved, pedidos=ORDERS)
    assert rows_of(reading) == EXPECTED
    assert reading.scenario.replace(orders=saved.orders, name=saved.name) == saved
    assert [title.en for title in reading.kept] == ["Base", "Clients", "Trucks"]


def test_a_whole_day_takes_nothing_from_the_saved_one(read):
    saved = read(distances="km,BASE,C1,C2\nBASE,0,1,2\nC1,3,0,4\nC2,5,6,0").scenario
    files = {"base": "lat,lon\n-19.968,-44.098", "clients": "id,lat,lon\nC1,-19.9,-44.2\nC2,-20.1,-44.3"}
    assert (
        read(onto=saved, **files, orders=ORDERS, trucks="id,compartments\nT,5000").scenario.travel.km is None
    )


def test_added_orders_get_free_ids(read):
    added = [io.File("novos.csv", b"cliente;produto;litros\nC2;Diesel;5000")]
    assert [o.id for o in io.read(added, read().scenario, adding=True).scenario.orders] == ["P1", "P2", "P3"]


def test_a_folder_may_hold_lock_files_and_other_things(read, tmp_path):
    day = read().scenario
    io.save(day, tmp_path)
    for name in ("~$orders.csv", "._orders.csv", "~$hoje.xlsx", "plan.json"):
        (tmp_path / name).write_bytes(b"\x05\x00junk")
    (tmp_path / "orders.csv").rename(tmp_path / "PEDIDOS DE HOJE.CSV")
    assert brvrp.load(tmp_path) == day


def workbook(fill):
    """A workbook of orders, whose rows from the third on `fill(sheet, format)` writes."""
    content = BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Leia-me").write(0, 0, "Preencha a aba de pedidos")
        sheet = book.add_worksheet("Planilha1")
        sheet.merge_range("A1:E1", "Pedidos do dia")
        sheet.write_row(1, 0, ["Pedido", "Cliente", "Produto", "Litros", "Liberado às"])
        fill(sheet, lambda code: book.add_format({"num_format": code}))
    return content.getvalue()


def from_workbook(read, content):
    return io.read([io.File("hoje.xlsx", content)], read().scenario)


def test_a_workbook_is_read_as_it_looks(read):
    def fill(sheet, style):
        sheet.merge_range("B3:B5", "C1")
        for row, (time, code) in enumerate(
            [(0.3125, "hh:mm"), (1.0625, "h:mm"), (46376.5, "dd/mm/yy hh:mm")], 2
        ):
            sheet.write(row, 0, row, style("0000"))
            sheet.write(row, 2, "Diesel")
            sheet.write_formula(row, 3, "=5*1000", None, 5000)
            sheet.write(row, 4, time, style(code))

    found = [(o.id, o.client, o.litres, o.ready) for o in from_workbook(read, workbook(fill)).scenario.orders]
    assert found == [("0002", "C1", 5000, 450), ("0003", "C1", 5000, 1530), ("0004", "C1", 5000, 720)]


def test_errors_and_dates_in_a_workbook_are_not_taken_for_empty_cells_or_ids(read):
    def fill(sheet, style):
        sheet.write_row(2, 1, ["C1", "Diesel", 5000])
        sheet.write_datetime(2, 0, datetime.date(2026, 2, 1), style("d-mmm"))
        sheet.write_formula(2, 4, "=NA()", None, "#N/A")
        sheet.write_row(3, 0, ["P2", "C1", "Diesel", 5000])
        sheet.write_formula(3, 4, "=1/3", None, "")

    with pytest.raises(InputError) as error:
        from_workbook(read, workbook(fill))
    found = [(fault.sheet, fault.row, fault.column[0], fault.cause.en[:25]) for fault in error.value.faults]
    assert found == [
        ("Planilha1", 3, "A", "Excel made a date or a ti"),
        ("Planilha1", 3, "E", "holds the error #N/A"),
        ("Planilha1", 4, "E", "holds a formula that was "),
    ]


def test_a_stray_cell_far_away_is_refused_by_name(read):
    with pytest.raises(InputError, match=r"sheet Planilha1: .*XFD1000"):
        from_workbook(read, workbook(lambda sheet, _: sheet.write("XFD1000", 1)))


def open_document(rows):
    content = BytesIO()
    names = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        body = (
            f'<office:spreadsheet><table:table table:name="Pedidos">{rows}</table:table></office:spreadsheet>'
        )
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body>{body}</office:body></office:document-content>",
        )
    return content.getvalue()


def ods_row(*texts, times=1):
    cells = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{t}</text:p></table:table-cell>' for t in texts
    )
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


def test_open_document(read):
    rows = "".join(ods_row(*line.split(";")) for line in ORDERS.splitlines())
    assert rows_of(from_workbook(read, open_document(rows))) == EXPECTED
    with pytest.raises(InputError, match="limit"):
        from_workbook(read, open_document(rows + ods_row("P", "C1", "D", "1", times=10**9)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "neither a workbook"),
        (b"<html><p>Session expired", "not a workbook"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
)
def test_what_is_no_workbook_is_refused(read, content, cause):
    with pytest.raises(InputError, match=f"hoje.xlsx: .*{cause}"):
        from_workbook(read, content)


def test_limits(read, faults, monkeypatch, tmp_path):
    def clients(count):
        return "id,lat,lon\n" + "".join(f"C{n},-20,-44\n" for n in range(count))

    assert len(read(clients=clients(5000) + "Total,,").scenario.clients) == 5000
    assert faults(clients=clients(5001)) == ["clients.csv: has more than the limit of 5,000 rows"]
    assert "limit of 2,000" in faults(trucks="id,compartments\n" + "T,1\n" * 2001)[0]
    assert "limit of 10,000,000 cells" in faults(orders="a;b\n" + ";" * 10_000_001)[0]
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(201 * 2**20)
    with pytest.raises(InputError, match="limit of 200 MB"):
        brvrp.load(tmp_path / "huge.csv")
    monkeypatch.setattr("brvrp.io.sheets.sources.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        from_workbook(read, workbook(lambda *_: None))
