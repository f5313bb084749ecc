"""Each way of writing a value, and what it must be read as."""

import pytest


def orders(*cells, title="litres", mark=";"):
    rows = [f'C1{mark}Diesel{mark}"{cell}"' for cell in cells]
    return "\n".join([f"client{mark}product{mark}{title}", *rows])


def clients(titles, *rows):
    rows = [*rows, *[""] * (2 - len(rows))]
    return "\n".join([f"id;lat;lon;{titles}", *(f"C{n};-20;-44;{row}" for n, row in enumerate(rows, 1))])


@pytest.mark.parametrize("mark", ";,\t")
@pytest.mark.parametrize(
    "cell",
    ["5000", "5.000", "5.000,0", "5.000,000", "5,000.00", "5 000", "5\xa0000,00", "5E+03", "5.000 L", "5 m³"],
)
def test_five_thousand_litres(read, cell, mark):
    assert read(orders=orders(cell, mark=mark)).scenario.orders[0].litres == 5000


@pytest.mark.parametrize("title", ["m³", "M3", "Volume (m³)", "Qtde em m3", "volume_m3"])
def test_cubic_metres_where_the_header_says_so(read, title):
    day = read(orders=orders("5", "4,35", "5,000", "7.500", title=title)).scenario
    assert [order.litres for order in day.orders] == [5000, 4350, 5000, 7500]


def test_a_unit_may_stand_in_each_row_or_under_the_header(read):
    by_row = "Cliente;Produto;Qtd;UM\nC1;Diesel;5,000;M3\nC1;Diesel;5.000;LT"
    under = "Cliente;Produto;Volume\n;;(m³)\nC1;Diesel;5\nC1;Diesel;5"
    for table in (by_row, under):
        assert [order.litres for order in read(orders=table).scenario.orders] == [5000, 5000]


def test_a_column_explains_its_doubtful_numbers(read):
    assert read(orders=orders("5.000,000", "500,000")).scenario.orders[1].litres == 500
    assert read(orders=orders("5,000", mark=",")).scenario.orders[0].litres == 5000


@pytest.mark.parametrize("cells", [["5,000"], ["5.000", "2500.5"]])
def test_a_number_with_two_meanings_is_refused(faults, cells):
    (line,) = faults(orders=orders(*cells))
    assert line.startswith("orders.csv, row 2, column C (litres)") and "could be 5000 or about 5" in line


@pytest.mark.parametrize("cell", ["NaN", "inf", "5.00.0", "5000 kg", "uns 5000", "1e999", "-5000", "#N/D"])
def test_what_is_no_volume_is_refused(faults, cell):
    (line,) = faults(orders=orders(cell))
    assert "row 2, column C" in line


@pytest.mark.parametrize("cell", ["-19,968", "-19.968", "−19,968", "19,968-", "19,968 S", "19°58'04,8''S"])
def test_latitudes(read, cell):
    assert read(base=f"lat;lon\n{cell};-44").scenario.base.lat == pytest.approx(-19.968)


@pytest.mark.parametrize("cell", ["-19968", "-1.995.271"])
def test_a_latitude_that_excel_took_for_thousands_is_explained(faults, cell):
    assert "lost its decimal mark" in faults(base=f"lat;lon\n{cell};-44")[0]


def test_coordinates_in_one_cell(read):
    base = read(base="Nome;Coordenadas\nBetim;-19,968, -44,098").scenario.base
    assert (base.name, base.lat, base.lon) == ("Betim", -19.968, -44.098)


@pytest.mark.parametrize(
    ("cells", "window"),
    [
        ("7:30;12:00", (450, 720)),
        ("07h30;12h", (450, 720)),
        ("07:30:00;2:15 PM", (450, 855)),
        ("7;12", (420, 720)),
        ("0,3125;0,5", (450, 720)),
        ("450;720", (450, 720)),
        ("0730;1700", (450, 1020)),
        ("22h;25:30:00", (1320, 1530)),
        ("18:00;00:00", (1080, 1440)),
        ("22:00;01:30 +1", (1320, 1530)),
        ("20/12/2026 22:00;21/12/2026 06:00", (1320, 1800)),
        (";11h", (0, 660)),
        ("8h;", (480, 1440)),
        ("-;-", None),
    ],
)
def test_windows(read, cells, window):
    assert read(clients=clients("Janela início;Janela fim", cells)).scenario.clients[0].window == window


@pytest.mark.parametrize(
    ("cell", "window"), [("07:00-12:00", (420, 720)), ("das 7h às 12h", (420, 720)), ("24h", None)]
)
def test_a_window_in_one_cell(read, cell, window):
    assert read(clients=clients("Janela", cell)).scenario.clients[0].window == window


@pytest.mark.parametrize("cells", ["600;900", "7,30;12", "7:75;12:00", "cedo;12:00"])
def test_an_unclear_time_is_refused(faults, cells):
    assert "07:30" in faults(clients=clients("window from;window to", cells))[0]


def test_times_on_different_dates_are_refused(faults):
    table = "client;product;litres;ready\nC1;D;5000;19/12/2026 18:00\nC1;D;5000;20/12/2026 09:00"
    assert "row 3" in faults(orders=table)[0]


@pytest.mark.parametrize(
    ("title", "cell"),
    [("Jornada", "780"), ("Jornada (h)", "13"), ("Jornada", "13h"), ("Jornada máxima", "13:00")],
)
def test_durations(read, title, cell):
    assert read(trucks=f"Placa;Compartimentos;{title}\nT1;5000;{cell}").scenario.trucks[0].max_minutes == 780


def test_yes_and_no(read, faults):
    day = read(clients=clients("Visita única", "SIM", "Não")).scenario
    assert [client.single_visit for client in day.clients] == [True, False]
    assert "yes or no" in faults(clients=clients("Visita única", "talvez"))[0]


@pytest.mark.parametrize(
    "cell",
    ["5000;5000;10000", "2x5000+10000", "2 × 5.000; 1 x 10.000", "5000/5000/10000", "5000,5000,10000",
     "5000, 5000 e 10000", "5000 5000 10000", "5-5-10 m³", "5000x2;10000", "5.000,0; 5.000,0; 10.000,0 L"],
)  # fmt: skip
def test_compartments(read, cell):
    (truck,) = read(trucks=f'id;compartments\nT1;"{cell}"').scenario.trucks
    assert [part.litres for part in truck.compartments] == [5000, 5000, 10000]


@pytest.mark.parametrize(
    "table",
    [
        "Placa;Compartimentos;Capacidade\nT1;3;15.000",
        "Placa;Nº de compartimentos;Capacidade (m³)\nT1;3;15",
        "Placa;Comp. 1;Comp. 2;Comp. 3;Comp. 4\nT1;5.000;5.000;5.000;",
        "Placa;Compartimentos (m³)\nT1;3x5",
    ],
)
def test_other_ways_to_list_a_fleet(read, table):
    assert read(trucks=table).scenario.trucks == read().scenario.trucks


def test_products_of_compartments(read):
    (truck,) = read(trucks='id,compartments\nT1,"3000; 2x5000 (Diesel S10, Etanol); 10000"').scenario.trucks
    limited = ("Diesel S10", "Etanol")
    assert [part.products for part in truck.compartments] == [None, limited, limited, None]


def test_yes_or_no_columns_for_the_pump_and_for_availability(read):
    trucks = "Placa;Compartimentos;Tem bomba;Disponível\nT1;5000;sim;não"
    day = read(trucks=trucks, clients=clients("Exige bomba", "sim")).scenario
    assert (day.trucks[0].features, day.clients[0].requires, day.trucks[0].max_trips) == (
        ("bomba",),
        ("bomba",),
        0,
    )


def test_unquoted_semicolons_are_not_taken_for_one_compartment(faults):
    assert "must be in quotes" in faults(trucks="id;compartments\nT1;5000;5000;10000")[0]


def test_a_huge_count_of_compartments_is_refused(faults):
    assert "limit of 1,000" in faults(trucks="id;compartments\nT1;999999999x5000")[0]


@pytest.mark.parametrize("time", ["99:00", "48:01", "99h", "-1", "-60", "-1 h", "-01:00"])
def test_a_time_that_no_day_has_is_refused(faults, time):
    clients = f"id;lat;lon;window from;window to\nC1;-19,9;-44,2;07:00;{time}\nC2;-20;-44;;"
    orders = f"client;product;litres;ready\nC1;Diesel;5000;{time}"
    window, ready = faults(clients=clients, orders=orders)
    assert "row 2, column E (window to) (C1): must be a time" in window
    assert "row 2, column D (ready): must be a time" in ready


@pytest.mark.parametrize(("time", "minutes"), [("48:00", 2880), ("03:00 +4", 5940), ("5940 min", 5940)])
def test_a_later_time_says_its_day(read, time, minutes):
    assert read(orders=f"client;product;litres;due\nC1;Diesel;5000;{time}").scenario.orders[0].due == minutes


def test_tables_of_an_earlier_version_keep_their_late_times(read):
    base, orders = (
        "lat;lon;format\n-20;-44;brvrp-tables/2",
        "client;product;litres;ready\nC1;Diesel;5000;99:00",
    )
    assert read(base=base, orders=orders).scenario.orders[0].ready == 5940


def test_an_address_and_a_drivers_name_are_read_and_never_stop_a_reading(read):
    clients = (
        "id;lat;lon;Logradouro;Nº;Bairro\nC1;-19,9;-44,2;Rua A;10;Centro\nC2;-20;-44;#N/D;;\nC1;;;R. A;;"
    )
    reading = read(clients=clients, trucks="Placa;Motorista;Compartimentos\nT1;José;5000")
    assert [client.address for client in reading.scenario.clients] == ["Rua A, 10, Centro", None]
    assert reading.scenario.trucks[0].driver_name == "José"
    assert "row 3, column D (Logradouro) (C2): holds the error #N/D" in "".join(map(str, reading.notes))
