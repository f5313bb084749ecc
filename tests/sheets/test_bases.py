"""Several bases, their stock, and the columns that name them."""

import pytest

from brvrp import InputError, Scenario, io
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.reading import read_grids
from brvrp.io.sheets.routes import breaks_cell, read_routes, routes_table
from brvrp.io.sheets.writing import day_tables, lookup_tables, scenario_tables, template_bytes
from brvrp.io.tables import csv_bytes, xlsx_bytes
from brvrp.model import Break, Plan, Route
from brvrp.model.matrices import with_matrices
from brvrp.text import speaking
from tests.sheets.files import DAY, notes, refusal, take, workbook

TANK = {"compartments": [{"litres": 5000}]}
STATE = Scenario.parse(
    {
        "name": "Estado",
        "note": "longa " * 600,
        "unload_litres_per_minute": 600,
        "driver": {"night": 660},
        "bases": [
            {"id": "CAB", "name": "Cabedelo, PB", "lat": -6.97, "lon": -34.83, "hours": [300, 1320]}
            | {"stock": {"Diesel S10": 0, "Etanol": 50, "DIESEL S-10": 7000}},
            {"id": "SUA", "name": "Ipojuca", "lat": -8.39, "lon": -34.97, "bays": 2, "load_minutes": 30},
        ],
        "clients": [
            {"id": "C1", "lat": -7.1, "lon": -35.0, "address": "Rua A, 10"},
            {"id": "C2", "lat": -8.0, "lon": -35.1, "bases": ["SUA"]},
        ],
        "orders": [
            {"id": "P1", "client": "C1", "product": "Diesel S10", "litres": 5000, "due": 0, "waited": 2},
            {"id": "P2", "client": "C2", "product": "Etanol", "litres": 5000, "due": 3000},
            {"id": "P3", "client": "C1", "product": "Etanol", "litres": 5000, "bases": ["SUA"], "due": 20000},
        ],
        "trucks": [
            {"id": "T1", **TANK, "bases": [], "free_at": 390, "driver_name": "=Zé"},
            {"id": "T2", **TANK, "home": "SUA", "bases": ["CAB"], "max_nights": 1, "cost": {"night": 150}},
        ],
    }
)
KM = [[0, 150, 20, 120], [151, 0, 140, 40], [21, 141, 0, None], [121, 41, 100, 0]]
MEASURED = STATE.replace(travel={"km": KM})
PLAIN = STATE.replace(bases=[base.replace(stock=None) for base in STATE.bases])
EXPORT = "Base;Cliente;Produto;Litros ¶ Cabedelo;C1;Etanol;5000 ¶ BASE DE IPOJUCA;C2;Etanol;10000"
EXPORT += " ¶ ;C1;Diesel;5000"
BASES = "id;name;lat;lon\nCAB;Cabedelo;-6,97;-34,83\nSUA;Ipojuca;-8,39;-34,97"


def forms(day):
    tables = scenario_tables(day)
    return [io.File("a.xlsx", xlsx_bytes(tables))], [io.File(f"{t.name}.csv", csv_bytes(t)) for t in tables]


@pytest.mark.parametrize("language", ["en", "pt"])
def test_every_new_field_comes_back(language):
    with speaking(language):
        assert [io.read(files).scenario for files in forms(MEASURED)] == [MEASURED, MEASURED]


@pytest.mark.parametrize("id", ["C1", "none", "a, b", "A/B", "007", "PB", "Total", "Cabedelo, PB"])
def test_a_base_may_have_any_id(id):
    day = MEASURED.replace(
        bases=[STATE.bases[0], STATE.bases[1].replace(id=id, stock={"Etanol": 9000})],
        clients=[STATE.clients[0].replace(bases=["CAB", id]), STATE.clients[1].replace(bases=[id])],
        orders=STATE.orders[:2],
        trucks=[STATE.trucks[1].replace(home=id)],
    )
    assert io.read(forms(day)[1]).scenario == day


def test_the_template_has_the_new_table_and_limits_nothing():
    look = io.inspect([io.File("modelo.xlsx", template_bytes())])
    assert "stock" in {sheet.table for sheet in look.sheets}
    assert (look.reading.scenario.base.stock, look.reading.notes) == (None, ())


def test_an_export_ties_each_order_to_its_base():
    look = io.inspect([io.File("export.csv", EXPORT.replace(" ¶ ", "\n").encode())], PLAIN)
    assert [order.bases for order in look.reading.scenario.orders] == [("CAB",), ("SUA",), None]
    assert (look.bases, look.base, look.questions) == ({"Cabedelo": 1, "BASE DE IPOJUCA": 1}, None, ())


@pytest.mark.parametrize("cell", ["CAB/SUA", "cab, sua", '"Cabedelo, PB; Ipojuca"', "Cabedelo e Ipojuca"])
@pytest.mark.parametrize("title", ["Base", "Bases"])
def test_a_cell_may_list_bases(title, cell):
    (order,) = take(f"Cliente;Produto;Litros;{title} ¶ C1;Etanol;5000;{cell}", PLAIN).scenario.orders
    assert order.bases == ("CAB", "SUA")


def test_picking_a_base_picks_its_orders_its_trucks_and_its_roads():
    reading = take(f"{EXPORT} ¶ Natal;C1;Etanol;7000", MEASURED, base="ipojuca")
    day = reading.scenario
    assert ([b.id for b in day.bases], [t.id for t in day.trucks]) == (["SUA"], ["T2"])
    assert [order.litres for order in day.orders] == [10_000, 5000]
    assert day.travel.km == ((0, 140, 40), (141, 0, None), (41, 100, 0))
    assert [(part.rows, part.litres) for part in reading.accounts[0].left_out] == [((5,), 7000), ((2,), 5000)]


def test_a_base_is_picked_from_a_json_file_too(tmp_path):
    io.save(STATE, tmp_path / "day.json")
    day = io.read(tmp_path / "day.json", base="CAB").scenario
    assert [[item.id for item in items] for items in (day.clients, day.orders, day.trucks)] == [
        ["C1"], ["P1"], ["T1"]
    ]  # fmt: skip
    with pytest.raises(InputError, match=r"unknown base 'Natal'; the day's bases are CAB \(Cabedelo, PB\)"):
        io.read(tmp_path / "day.json", base="Natal")


def test_a_day_with_one_base_takes_only_its_own_trucks_from_a_companys_list():
    fleet = "Placa;Base;Compartimentos ¶ T1;Betim;5000 ¶ T2;Paulínia;5000"
    day = DAY.replace(trucks=())
    assert [truck.id for truck in take(fleet, day).scenario.trucks] == ["T1"]
    assert [truck.id for truck in take(fleet, day, base="Paulínia").scenario.trucks] == ["T2"]
    assert "the trucks are of several bases" in refusal(fleet.replace("Betim", "Santos"), onto=day)


def test_a_trucks_base_is_its_home_also_with_a_row_for_each_compartment():
    fleet = "Placa;Base;Compartimento;Litros ¶ T1;Ipojuca;1;5000 ¶ ;;2;3000 ¶ T2;CAB;1;5000"
    assert [(t.home, t.capacity) for t in take(fleet, PLAIN).scenario.trucks] == [
        ("SUA", 8000),
        ("CAB", 5000),
    ]


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        (
            {"orders": "client;product;litres;base\nC1;Diesel;5000;Natal"},
            "row 2, column D (base): unknown base",
        ),
        (
            {"trucks": "id;compartments;home\nT1;5000;Natal"},
            "row 2, column C (home) (T1): unknown base 'Natal'",
        ),
        (
            {"clients": "id;lat;lon;bases\nC1;-7;-35;\nC2;-7;-35;CAB/X"},
            "row 3, column D (bases) (C2): unknown",
        ),
        (
            {"orders": "client;product;litres;base;bases\nC1;Diesel;5000;CAB;SUA"},
            "contradicts the column bases",
        ),
        ({"stock": "base;product;litres\nCAB;Diesel;-5000"}, "row 2, column C (litres): must be at least 0"),
        ({"stock": "base;product;litres\nNatal;Diesel;5000"}, "row 2, column A (base): unknown base 'Natal'"),
        ({"stock": "product;litres\nDiesel;5000"}, "row 2: needs its base, as the day has several"),
        (
            {"stock": "base;product;litres\nCAB;Diesel;500\nCAB;diesel;500"},
            "row 3, column C (litres): this base's",
        ),
        ({"base": f"{BASES}\nCAB;;-5;-35"}, "row 4, column A (id) (CAB): the id 'CAB' is repeated"),
        ({"base": f"{BASES}\nNAT;;-95;-35"}, "row 4, column C (lat) (NAT): must be at least -90"),
        (
            {"base": "id;lat;lon;speed\nA;-7;-35;50\nB;-8;-35;60"},
            "row 3, column D (speed) (B): holds for the whole",
        ),
        ({"base": "id;lat;lon", "stock": "base;product;litres\nCAB;Diesel;500"}, "has no row for the base"),
        ({"distances": "0;1;2\n1;0;3\n2;3;0"}, "distances.csv: has 3 rows and 3 columns, and the day has 4"),
    ],
)
def test_a_contradiction_names_its_cell(faults, tables, fault):
    (line,) = faults(**{"base": BASES} | tables)
    assert fault in line


@pytest.mark.parametrize(
    "tables",
    [
        {"estoque": "Base;Produto;Saldo (m³)\nCabedelo;ÓLEO DIESEL;12,5\nCabedelo;Etanol;0\nIpojuca;Etanol;"},
        {"planilha2": "Base;Produto;Estoque\nCAB;Diesel;12,5\nCAB;Etanol;0"},
        {"estoque": "Base;Diesel (m³);Etanol\nCAB;12,5;0\nSUA;;"},
        {"base": "id;lat;lon;Estoque Diesel;Estoque de etanol (L)\nCAB;-7;-35;12.500;0\nSUA;-8;-35;;"},
    ],
)
def test_stock_as_people_keep_it(read, tables):
    day = read(**{"base": BASES} | tables).scenario
    assert [base.stock for base in day.bases] == [{"Diesel": 12_500, "Etanol": 0}, None]


def test_a_stock_that_may_be_misnamed_or_old_is_told(read):
    (note,) = read(stock="product;litres\nAE;5000\nDiesel;5000").notes
    assert "no order is of AE, and no stock limits Etanol" in str(note)
    assert "the stock is still that of 'Estado'" in notes(EXPORT, onto=STATE)


def test_a_days_stock_replaces_that_of_the_bases_that_it_lists(read):
    day = read(onto=STATE, stock="base;product;litres\nSUA;Etanol;9000").scenario
    assert [base.stock for base in day.bases] == [STATE.bases[0].stock, {"Etanol": 9000}]


def test_bases_join_by_id_and_the_first_stays_first(read):
    day = read(onto=MEASURED, base="id;lat;lon;bays\nNAT;-5,8;-35,2;\nsua;-8,39;-34,97;5").scenario
    assert day.bases[:2] == (STATE.bases[0], STATE.bases[1].replace(bays=5))
    assert day.travel.km[1][:2] + day.travel.km[1][3:] == (151, 0, 140, 40)
    assert day.travel.estimated["km"][2] == (0, 1, 3, 4)


def test_a_base_keeps_its_roads_under_a_new_id_or_in_a_new_order():
    bases = [STATE.bases[1], STATE.bases[0].replace(id="X")]
    assert with_matrices(MEASURED, MEASURED, bases=bases, trucks=()).travel.km[0] == (0, 151, 140, 40)


def test_bases_may_stand_a_column_each_or_be_known_by_their_towns(read):
    turned = "Código;A;B;O código\nLatitude;-7;-8;Graus. No sul, negativos\nLongitude;-35;-35;Idem"
    assert [(base.id, base.lat) for base in read(base=turned).scenario.bases] == [("A", -7), ("B", -8)]
    by_town = read(base=None, bases="Nome;Cidade\nNorte;Cabedelo/PB\nSul;Ipojuca/PE").scenario
    assert [base.id for base in by_town.bases] == ["Norte", "Sul"]


def test_a_list_of_clients_on_a_sheet_called_base_is_no_list_of_bases():
    rows = [["Cliente", "Latitude", "Longitude"], ["C8", -19.9, -44.1], ["C9", -19.8, -44.2]]
    day = take(workbook({"Base": rows})).scenario
    assert (day.bases, len(day.clients)) == (DAY.bases, 5)


def test_a_town_near_two_bases_needs_its_state(faults):
    bases = "id;lat;lon\nBET;-19,97;-44,1\nCAB;-6,97;-34,83"
    assert "give the state" in faults(base=bases, clients="id;town\nC1;Santa Luzia\nC2;Betim")[0]


@pytest.mark.parametrize(
    ("title", "cell", "due"),
    [
        ("Entregar até", "14h", 840),
        ("Prazo", "22/12/2026 10:00", 2040),
        ("Prazo", "28 dias", None),
        ("Prazo", "48h", None),
    ],
)
def test_a_deadline_is_a_time_and_not_the_terms_of_payment(title, cell, due):
    table = f"Cliente;Produto;Litros;{title} ¶ C1;Etanol;5000;{cell}"
    assert take(table, date="2026-12-21").scenario.orders[0].due == due


def routes(text, day=STATE, **options):
    return read_routes(io.File("rotas.csv", text.replace(" ¶ ", "\n").encode()), day, **options)


def test_own_routes_may_say_where_each_trip_loads():
    table = "Placa;Viagem;Base;Cliente;Produto;Litros ¶ T2;1;Cabedelo;C1;Etanol;5000 ¶ ;;;C2;Etanol;500"
    assert routes(f"{table} ¶ T2;2;;C2;Etanol;4500").bases == {"T2": ["CAB", None]}
    with pytest.raises(InputError, match=r"row 4, column C \(Base\): this trip has another base above"):
        routes(f"{table} ¶ T2;1;SUA;C2;Etanol;4500")
    with pytest.raises(InputError, match=r"row 2, column C \(Base\): unknown base 'Natal'"):
        routes(table.replace("Cabedelo", "Natal"))


def test_a_plans_bases_start_and_nights_come_back():
    stop = {"client": "C1", "start": 600, "loads": [{"compartment": 1, "order": "P1", "litres": 5000}]}
    night = Break(start=1000, minutes=660, night=True)
    route = Route.parse(
        {"truck": "T2", "trips": [{"start": 450, "base": "CAB", "stops": [stop]}], "breaks": [night]}
    )
    sheet = io.File("routes.csv", csv_bytes(routes_table(STATE, Plan(routes=[route]))))
    assert read_routes(sheet, STATE).bases == {"T2": ["CAB"]}
    header = "Truck;Client;Product;Litres;Leaves home at;Loads at;Unloads at;Breaks"
    times = routes(f"{header} ¶ T2;C1;Etanol;5000;05:00;07:30;55:00;{breaks_cell(route, 1)}").times["T2"]
    assert (times.start, times.starts, times.breaks) == (300, ((450, 3300),), (night,))


def test_own_routes_take_the_fuel_names_that_orders_take():
    def ordered(product, **options):
        table = f"Placa;Cliente;Produto;Litros ¶ T1;C1;{product};5000 ¶ T1;C1;Arla 32;200"
        (((_, drops),),) = routes(table, **options).trips["T1"]
        return [order.id for drop in drops for order in drop.orders]

    assert (
        ordered("ÓLEO DIESEL B S-10")
        == ordered("S10")
        == ordered("X1", products={"x1": "diesel s10"})
        == ["P1"]
    )
    io.Profiles().save("erp", io.Profile(products={"000123": "Álcool hidratado"}))
    assert ordered("000123") == ["P3"]
    with pytest.raises(InputError, match="ordered no 'Diesel S500'"):
        ordered("Diesel S500")


def test_a_kept_stock_limits_its_fuel_however_todays_orders_spell_it():
    day = take("Cliente;Produto;Litros ¶ C1;ÁLCOOL HIDRATADO;5000", STATE).scenario
    assert day.base.stock["ÁLCOOL HIDRATADO"] == 50 and "Etanol" not in day.base.stock


def test_an_order_of_several_bases_stays_when_one_of_them_is_picked():
    table = "Base;Cliente;Produto;Litros ¶ CAB/SUA;C1;Etanol;5000 ¶ Natal;C1;Etanol;7000"
    assert [order.litres for order in take(table, PLAIN, base="CAB").scenario.orders] == [5000]


def test_trucks_with_no_home_on_a_day_of_several_bases_are_told(read):
    (note,) = read(base=BASES).notes
    assert str(note).endswith("every truck starts at the first base, CAB")


def test_a_look_tells_which_bases_and_clients_the_day_lacks():
    table = (
        "Base;Cód. cliente;Razão social;Produto;Litros\nNatal;C9;Posto Novo;Etanol;500\nCAB;C1;;Etanol;500"
    )
    look = io.inspect([io.File("export.csv", table.encode())], PLAIN)
    assert (look.reading, look.unknown_bases, look.unknown_clients) == (None, ["Natal"], {"C9": "Posto Novo"})


def test_a_fault_that_the_model_finds_in_a_stock_names_its_cell(faults):
    (line,) = faults(base=BASES, stock="base;product;litres\nCAB;Diesel;500\nSUA;Diesel;1e13")
    assert line.startswith("stock.csv, row 3, column C (litres) (SUA): must be at most")


def test_the_editors_tables_replace_the_bases_and_their_stock():
    def typed(day):
        tables = [*day_tables(day), *lookup_tables(day)]
        lines = ([[h.title for h in t.headings], *t.rows] for t in tables)
        cells = ([["" if cell is None else str(cell) for cell in row] for row in rows] for rows in lines)
        grids = [Grid(rows, sheet=table.name) for table, rows in zip(tables, cells, strict=True)]
        return read_grids(grids, day.name, MEASURED).scenario

    assert typed(STATE) == MEASURED
    assert typed(PLAIN).bases == PLAIN.bases
