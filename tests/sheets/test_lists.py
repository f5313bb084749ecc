"""Lists of clients and trucks, as planners keep them."""

import pytest

from brvrp import io
from brvrp.text import speaking
from tests.sheets import files
from tests.sheets.files import DAY, notes, refusal, workbook
from tests.sheets.test_convert import again

AT = "Código;Lat;Lon"
TWO = ((480, 660), (840, 1020))
LUNCH = ((0, 720), (780, 1440))


def take(table, onto=None, **answers):
    """Onto a day that lacks the table, as the files' rows join the day's."""
    fleet = isinstance(table, str) and table.startswith("Placa")
    return files.take(table, onto or DAY.replace(**{"trucks" if fleet else "clients": []}), **answers)


def client(titles, cells):
    return take(f"{AT};{titles} ¶ C1;-20;-44;{cells}").scenario.clients[0]


@pytest.mark.parametrize(
    ("titles", "cells", "hours"),
    [
        ("Janela", "08:00-11:00 / 14:00-17:00", TWO),
        ("Janela", "das 8h às 11h e das 14h às 17h", TWO),
        ("Janela", '"14:00–17:00\n08:00–11:00"', TWO),
        ("Janela", "8-11, 14-17", TWO),
        ("Janela", "08:00-11:00 14:00-17:00", TWO),
        ("Janela", "8h-17h exceto 11h-14h", TWO),
        ("Janela", "08:00 às 17:00 (almoço 11:00 às 14:00)", TWO),
        ("Janelas", "8h-11h ou 14h-17h", TWO),
        ("Janela 1;Janela 2;Janela 3", "8h-11h;14h-17h;", TWO),
        ("Janela;2ª janela", "8h-11h;14h-17h", TWO),
        ("Manhã;Tarde", "8h-11h;14h-17h", TWO),
        ("Início 1;Fim 1;Início 2;Fim 2", "8:00;11:00;14:00;17:00", TWO),
        ("Início manhã;Fim manhã;Início tarde;Fim tarde", "8;11;14;17", TWO),
        ("Abre;Fecha;Início almoço;Fim almoço", "8:00;17:00;11:00;14:00", TWO),
        ("Horário;Não recebe", "8h-17h;11h-14h", TWO),
        ("Horário de funcionamento;Intervalo", "8h-17h;11h-14h", TWO),
        ("Janela", "seg a sex 8h às 11h e 14h às 17h", TWO),
        ("Almoço", "12h às 13h", LUNCH),
        ("Horário de almoço", "12-13", LUNCH),
        ("Fecha para almoço;Volta do almoço", "12:00;13:00", LUNCH),
        ("Horário proibido", "7h-9h e 17h-20h", ((0, 420), (540, 1020), (1200, 1440))),
        ("Horário (restrição de circulação)", "22:00-06:00", ((360, 1320),)),
        ("Almoço", "não", ()),
        ("Janela", "após 14h", ((840, 1440),)),
        ("Janela", "a partir das 14:00", ((840, 1440),)),
        ("Janela", "até as 12h", ((0, 720),)),
        ("Janela", "antes das 10h ou depois das 16h", ((0, 600), (960, 1440))),
        ("Janela", "entre 8h e 11h", ((480, 660),)),
        ("Janela", "até meio-dia", ((0, 720),)),
        ("Janela", "Somente pela manhã", ((420, 720),)),
        ("Janela", "manhã e tarde", ((420, 1080),)),
        ("Janela", "Horário comercial", ((480, 1080),)),
        ("Janela", "dia todo", ()),
        ("Janela", "22:00-07:00", ((0, 420), (1320, 1860))),
        ("Janela início;Janela fim", "20h;10h", ((0, 600), (1200, 2040))),
        ("Janela", "22:00-04:00", ((1320, 1680),)),
        ("Janela", "22:00-07:00 +1", ((1320, 1860),)),
    ],
)
def test_hours(titles, cells, hours):
    found = client(titles, cells)
    assert found.all_windows == hours
    assert (found.window is not None) == (len(hours) == 1)


@pytest.mark.parametrize(
    ("over", "under", "hours"),
    [
        (["Almoço (não recebe)"], ["Início", "Fim"], LUNCH),
        (["Janela 1", None, "Janela 2"], ["De", "Até", "De", "Até"], ((720, 780), (900, 960))),
        (["Recebimento", None, "Almoço"], ["Início", "Fim", "Início", "Fim"], ((720, 780),)),
    ],
)
def test_hours_under_a_header_of_two_rows(over, under, hours):
    cells = ["12:00", "13:00", "15:00", "16:00"][: len(under)]
    sheet = [["Código", "Local", None, *over], [None, "Lat", "Long", *under], ["C1", -20, -44, *cells]]
    assert take(sheet).scenario.clients[0].all_windows == hours


def test_assumed_hours_are_stated_and_unknown_words_refused():
    assert "'manhã' 07:00–12:00" in notes(f"{AT};Janela ¶ C1;-20;-44;Manhã")
    assert "row 2, column D (Janela) (C1): must be hours" in refusal(f"{AT};Janela ¶ C1;-20;-44;ligar antes")
    assert "closed in all its hours" in refusal(f"{AT};Janela;Fechado ¶ C1;-20;-44;8h-9h;7h-10h")


def test_hours_that_could_be_either_open_or_closed_are_not_guessed():
    table = f"{AT};Restrição de horário ¶ C1;-20;-44;7h-9h"
    assert take(table).scenario.clients[0].all_windows == ()
    assert "looks like hours" in notes(table)
    assert take(table, columns={"Restrição de horário": "closed"}).scenario.clients[0].windows[1] == (
        540,
        1440,
    )


@pytest.mark.parametrize("second", ["C1;-20;-44", "C1;;", ";;"])
def test_a_client_may_have_a_row_for_each_window(second):
    (found,) = take(f"{AT};Janela ¶ C1;-20;-44;8h-11h ¶ {second};14h-17h").scenario.clients
    assert found.windows == TWO


@pytest.mark.parametrize(
    "cell", ["T01/T02", "T01 e T02", "T01 T02", "t-01, t-02", "T01-T02", "T01 + T02", "T01 - T02"]
)
def test_bans_find_their_trucks(cell):
    assert client("Caminhões proibidos", cell).banned_trucks == ("T01", "T02")


def test_bans_outlive_the_fleet_and_requirements_find_their_features():
    found = client("Caminhões proibidos;Exige", "T08/T09;Bomba e novo")
    assert (found.banned_trucks, found.requires) == (("T08", "T09"), ("bomba", "novo"))


def test_a_ban_that_only_looks_like_a_list_comes_back_as_it_was(tmp_path):
    day = DAY.replace(clients=[DAY.clients[0].replace(banned_trucks=["T01/T02", "t01"], requires=["Bomba"])])
    io.save(day, tmp_path / "day.xlsx")
    assert io.load(tmp_path / "day.xlsx") == day


@pytest.mark.parametrize(
    "place", ["Cidade;UF ¶ C1;SETE LAGOAS;MG", "Município ¶ C1;Sete Lagoas/MG", "Cidade ¶ C1;sete lagoas"]
)
def test_a_client_with_only_a_town_is_placed_there(place):
    (found,) = take(f"Código;{place}").scenario.clients
    assert (round(found.lat, 1), round(found.lon, 1), found.approximate) == (-19.5, -44.2, True)


def test_an_unknown_town_stops_only_a_client_with_an_order():
    table = "Código;Cidade;UF ¶ C1;Betim;MG ¶ C2;Contajem;MG"
    assert [found.id for found in take(table).scenario.clients] == ["C1"]
    assert "Contagem/MG" in notes(table, onto=DAY.replace(clients=[]))
    ordering = "Cliente;Cidade;UF;Produto;Litros ¶ K1;Betim;MG;Etanol;5000 ¶ K2;Contajem;MG;Etanol;5000"
    assert refusal(ordering).startswith("export.csv, row 3, column B (Cidade) (K2): no town in MG")


def test_a_total_under_a_list_is_no_client():
    assert len(take(f"{AT} ¶ C1;-20;-44 ¶ Total;-20;-44 ¶ Total de clientes: 1;;").scenario.clients) == 1


def test_utm_is_one_fault_a_column():
    lines = refusal(" ¶ ".join([AT, *(f"C{n};779350{n};58560{n}" for n in range(9))])).splitlines()
    assert [("UTM" in line, "8 more row(s)" in line) for line in lines] == [(True, True)] * 2


REGISTER = (
    "Nº Autorizacao;Razão Social;CNPJ;UF;MUNICÍPIO;Produto;Tancagem (m³);Qtde de Bico;LATITUDE;LONGITUDE ¶ "
    "PR/MG1;POSTO EXEMPLO LTDA;00000001000100;MG;BETIM;GASOLINA C COMUM;15;2;-19:57:09,756;-44:10:55,056 ¶ "
    "PR/MG2;POSTO TOTAL LTDA;00000002000100;MG;SETE LAGOAS;ETANOL HIDRATADO;10;1;; ¶ "
    "PR/MG1;POSTO EXEMPLO LTDA;00000001000100;MG;BETIM;ÓLEO DIESEL B S10;30;2;-19:57:09,756;-44:10:55,056"
)


def test_the_regulators_register_is_a_list_of_clients():
    reading = take(REGISTER)
    day, (account,) = reading.scenario, reading.accounts
    assert [(c.id, round(c.lat, 2), c.approximate) for c in day.clients] == [
        ("00000001000100", -19.95, False),
        ("00000002000100", -19.47, True),
    ]
    assert (day.orders, account.rows, account.read, account.made) == ((), 3, 3, 2)


@pytest.mark.parametrize(
    ("table", "tanks"),
    [
        (f"{AT};Produto;Tancagem (m³) ¶ C1;-20;-44;Etanol;15 ¶ C1;-20;-44;Etanol;15", {"Etanol": 30000}),
        (
            f"{AT};Tanque S10;Tancagem etanol (L) ¶ C1;-20;-44;30;15.000",
            {"Diesel S10": 30000, "Etanol": 15000},
        ),
        (f"{AT};Tancagem ¶ C1;-20;-44;60 m³", {"Total": 60000}),
        (f"{AT};Tancagem ¶ C1;-20;-44;ver cadastro", None),
        ("Cliente;Lat;Lon;Produto;Litros;Tancagem ¶ C1;-20;-44;Etanol;5000;10000", {"Etanol": 10000}),
    ],
)
def test_a_clients_tanks(table, tanks):
    assert take(table).scenario.clients[0].tanks == tanks


@pytest.mark.parametrize("language", ["en", "pt"])
def test_towns_and_tanks_come_back(language):
    day = take(REGISTER).scenario
    assert (day.clients[0].town, day.clients[0].tanks["GASOLINA C COMUM"]) == ("BETIM/MG", 15000)
    day = day.replace(clients=[*day.clients, DAY.clients[0].replace(tanks={"a: b; c": 12.345})])
    assert again(day, language) == [day, day]


def test_a_hidden_client_that_has_an_order_is_named_as_the_cause():
    sheets = {
        "Clientes": [AT.split(";"), ["K1", -20, -44], ["K2", -20, -44]],
        "Pedidos": [["Cliente", "Produto", "Litros"], ["K2", "Etanol", 5000]],
    }
    file = workbook(sheets, lambda sheet, _: sheet.set_row(2, options={"hidden": True}))
    assert "row(s) 3 here are hidden" in refusal(file)


def test_orders_with_an_unknown_title_are_never_taken_for_clients():
    assert "the column 'Litres' is missing" in refusal(
        "Cliente;Cidade;UF;Produto;QT_X ¶ C1;Betim;MG;Etanol;5000"
    )


def test_a_list_of_people_with_towns_does_not_replace_the_clients():
    orders = [["Cliente", "Produto", "Litros", "Cidade"], ["C1", "Etanol", 5000, "Betim"]]
    day = files.take(
        workbook({"Postos": orders, "Vendedores": [["Nome", "Cidade"], ["Ana", "Betim"]]})
    ).scenario
    assert (day.clients, len(day.orders)) == (DAY.clients, 1)


def test_a_day_with_a_matrix_needs_no_coordinates(tmp_path):
    sheets = {
        "Base": [["Código", "Abre"], ["B", "05:00"]],
        "Clientes": [["Código", "Nome"], ["C1", "Posto Total"], ["C2", "B"]],
        "Pedidos": [["Cliente", "Produto", "Litros"], ["C1", "Etanol", 5000]],
        "Frota": [["Placa", "Compartimentos"], ["T1", 5000]],
        "Distâncias": [["km", "B", "C1", "C2"], ["B", 0, 1, 2], ["C1", 1, 0, 3], ["C2", 2, 3, 0]],
    }
    day = files.take(workbook(sheets), None).scenario
    assert (len(day.clients), day.has_positions, day.travel.km[1][2]) == (2, False, 3)
    with speaking("pt"):
        io.save(day, tmp_path / "tables")
    assert io.load(tmp_path / "tables") == day
    assert take("Cliente;Produto;Litros ¶ C2;Etanol;5000", day).scenario.travel == day.travel
    sheets["Pedidos"][1][2] = "muito"
    assert len(refusal(workbook(sheets), onto=None).splitlines()) == 1


@pytest.mark.parametrize(
    "table",
    [
        "Placa;Compartimento;Capacidade ¶ A;1;5000 ¶ A;2;5000 ¶ A;3;10000 ¶ B;1;3000",
        "Placa;Nº do compartimento;Volume (m³) ¶ A;1;5 ¶ B;1;3 ¶ A;2;5 ¶ A;3;10",
        "Placa;Transportadora;Tanque;Litros ¶ A;X;C1;5.000 ¶ ;;C2;5.000 ¶ ;;C3;10.000 ¶ B;X;C1;3.000",
        "Placa;Capacidade total;Compartimento;Capacidade do compartimento ¶ A;20000;1;5000 ¶ "
        "A;20000;2;5000 ¶ "
        "A;20000;3;10000 ¶ B;3000;1;3000",
        "Placa;Boca;Volume ¶ A;3;10000 ¶ A;1;5000 ¶ A;2;5000 ¶ B;1;3000",
        "Placa;Compartimento (L) ¶ A;5000 ¶ A;5000 ¶ A;10000 ¶ B;3000",
        "Placa;Comp. 1;Comp. 2;Comp. 3;Total ¶ A;5000;5000;10000;20000 ¶ B;3000;;;3000 ¶ "
        "Total;8000;5000;10000;23000",
        "Placa;Compartimento;Capacidade ¶ A;1;5000 ¶ A;2;5000 ¶ A;3;10000 ¶ A;Total;20000 ¶ B;1;3000",
    ],
)
def test_a_truck_over_several_rows_or_columns(table):
    trucks = take(table).scenario.trucks
    assert [(t.id, [c.litres for c in t.compartments]) for t in trucks] == [
        ("A", [5000, 5000, 10000]),
        ("B", [3000]),
    ]


def test_each_compartments_row_has_its_own_products_and_marks():
    table = "Placa;Compartimento;Capacidade;Produto;Setas ¶ A;1;5000;Diesel;4500 / 4000 ¶ A;2;3000;;{}"
    first, second = take(table.format("")).scenario.trucks[0].compartments
    assert (first.products, first.marks, second.products, second.marks) == (
        ("Diesel",),
        (4500, 4000),
        None,
        (),
    )
    assert refusal(table.format(3500)).startswith("export.csv, row 3, column E (Setas) (A): the mark 3,500 L")


@pytest.mark.parametrize(
    ("title", "on", "off"),
    [("Situação", "Disponível", "Em manutenção"), ("Status", "Ativo", "Vendido"), ("Disponível", "Sim",
     "Oficina"),
     ("Em manutenção", "Não", "Sim"), ("Status", "In service", "Out of service"), ("Estado", "OK",
      "Quebrado")],
)  # fmt: skip
def test_a_truck_that_is_off_the_road_makes_no_trip(title, on, off):
    trucks = take(f"Placa;Compartimentos;{title} ¶ A;3x5000;{on} ¶ B;3x5000;{off}").scenario.trucks
    assert [truck.max_trips for truck in trucks] == [None, 0]
