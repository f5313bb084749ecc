"""The columns for the rules of a real base."""

import pytest

from brvrp import io
from brvrp.io.sheets.writing import day_tables, template_bytes
from brvrp.model import BRAZIL, Day, Driver, Rules
from brvrp.text import speaking
from tests.builders import real_day
from tests.sheets.files import DAY, refusal, take, workbook
from tests.sheets.test_convert import TRICKY, again

FLEET = "Placa;Compartimentos"
BASE = ["Lat", "Lon"]


@pytest.mark.parametrize("seed", range(16))
def test_every_field_comes_back(seed):
    day = real_day(seed)
    assert again(day, "pt" if seed % 2 else "en") == [day, day]


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("number", [1e-9, 12.345, 1.234, 24.0])
def test_odd_values_come_back(language, number):
    driver = {"max_driving": 1 + number, "rest": number, "meal": 0, "meal_window": [number, number]}
    marked = {"litres": 5000 + number, "marks": [number, 4500.125, number]}
    day = DAY.replace(
        driver={},
        freight_rate=number,
        densities=dict.fromkeys(TRICKY, number),
        shares=dict.fromkeys(["", *TRICKY], 1000 * number),
        clients=[
            DAY.clients[0].replace(windows=[[900, 2000], [number, 950]], approximate=True),
            DAY.clients[1].replace(windows=[[0, 0]]),
        ],
        orders=[{"id": "1", "client": "C1", "product": "#N/A", "litres": 0, "up_to": number, "whole": True}],
        trucks=[
            DAY.trucks[0].replace(driver=driver, cost={}, max_kg=number, load_minutes=0),
            DAY.trucks[1].replace(
                driver={}, cost={"km": number}, compartments=[marked, marked, {"litres": 1}]
            ),
        ],
    )
    assert again(day, language) == [day, day]


def test_the_version_is_written_and_a_later_one_is_refused():
    assert day_tables(DAY)[0].rows[0][-1] == "brvrp-tables/3"
    assert "update brvrp" in refusal(workbook({"Base": [[*BASE, "Formato"], [-20, -44, "brvrp-tables/4"]]}))


DRIVERS = [
    None,
    {},
    {"meal": 45},
    {"rest": 0, "max_day": 780},
    {"night": 480, "meal_window": [0, 360]},
    BRAZIL,
]


@pytest.mark.parametrize(("number", "days"), list(enumerate(DRIVERS)))
def test_every_driver_comes_back_with_its_gaps(number, days):
    trucks = [DAY.trucks[0].replace(id=f"T{n}", driver=driver) for n, driver in enumerate(DRIVERS)]
    day = DAY.replace(driver=days, trucks=trucks)
    assert again(day, "pt" if number % 2 else "en") == [day, day]


@pytest.mark.parametrize(("days", "longest"), [(None, 330), ({"max_driving": 240, "rest": 45}, 240)])
def test_a_truck_that_gives_only_its_meal_keeps_its_driving_limit(days, longest):
    day = take(f"{FLEET};Refeição ¶ A;5000;45", DAY.replace(driver=days)).scenario
    limits = Day(day, Rules()).limits(day.trucks[-1])
    assert (limits.meal, limits.max_driving, limits.rest > 0, limits.longest_day) == (45, longest, True, 660)


def test_version_2_wrote_zeros_for_what_a_driver_lacked(read):
    titles = "Longest drive,Rest,Meal,Meal from,Meal by"
    day = read(
        base=f"lat,lon,{titles},Format\n-20,-44,240,30,0,0,360,brvrp-tables/2",
        trucks=f"id,compartments,{titles}\nT1,5000,,0,60,180,360",
    ).scenario
    assert day.driver == Driver(max_driving=240, rest=30)
    assert day.trucks[0].driver == Driver(meal=60, meal_window=(180, 360))


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_template_has_brazils_rules_and_densities(language):
    with speaking(language):
        day = io.read([io.File("a.xlsx", template_bytes())]).scenario
    assert day.driver == BRAZIL
    assert {order.product for order in day.orders} <= set(day.densities)


@pytest.mark.parametrize(
    ("titles", "cells", "driver"),
    [
        ("Regras do motorista", "Brasil", BRAZIL),
        ("Regras do motorista;Refeição (min)", "sim;45", BRAZIL.replace(meal=45)),
        ("Regras do motorista", "nenhuma", Driver()),
        ("Direção máxima;Descanso", "5h30;30", Driver(max_driving=330, rest=30)),
        ("Jornada do motorista;Interjornada", "13h;11h", Driver(max_day=780, night=660)),
        ("Motorista", "José", None),
    ],
)
def test_a_trucks_own_driver(titles, cells, driver):
    assert take(f"{FLEET};{titles} ¶ A;5000;{cells}").scenario.trucks[-1].driver == driver


@pytest.mark.parametrize(
    ("cell", "marks"),
    [
        ("4.500 / 4.000", [(4500, 4000)] * 3),
        ("4500; ; 9000, 8000", [(4500,), (), (9000, 8000)]),
        ("1-2: 4500; 3: 9000", [(4500,), (4500,), (9000,)]),
        ("C3: 9 m³", [(), (), (9000,)]),
    ],
)
def test_marks(cell, marks):
    truck = take(f'{FLEET};Setas ¶ A;2x5000+10000;"{cell}"').scenario.trucks[-1]
    assert [compartment.marks for compartment in truck.compartments] == marks


def test_money_weights_and_shares_as_people_write_them():
    day = take(
        workbook(
            {
                "Frota": [
                    ["Placa", "Compartimentos", "Diária", "Carga útil (t)"],
                    ["A", 5000, "R$ 1.200,50", 30],
                ],
                "a": [["Produto", "Densidade (kg/m³)"], ["Diesel", 840], ["Arla", None]],
                "b": [["Transportadora", "Participação"], ["X", "40%"]],
            }
        )
    ).scenario
    assert (day.trucks[-1].cost.day, day.trucks[-1].max_kg) == (1200.5, 30000)
    assert (day.densities, day.shares) == ({"Diesel": 0.84}, {"X": 40})


ORDER = [["Cliente", "Produto", "Litros", "Aceita até"], ["C1", "Diesel", 5000, None]]


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        ({"Frota": [[*FLEET.split(";"), "Setas"], ["A", "2x5000", "2: 6000"]]},
         "Frota, row 2, column C (Setas)"),
        ({"Frota": [[*FLEET.split(";"), "Setas"], ["A", "2x5000", "3: 4000"]]},
         "Frota, row 2, column C (Setas)"),
        ({"Frota": [[*FLEET.split(";"), "Custo por km"], ["A", 5000, -1]]}, "Frota, row 2, column C (Custo"),
        ({"Frota": [[*FLEET.split(";"), "Direção máxima"], ["A", 5000, 0]]},
         "Frota, row 2, column C (Direção"),
        ({"Pedidos": [ORDER[0], ["C1", "Diesel", 5000, 4000]]}, "Pedidos, row 2, column D (Aceita até)"),
        ({"Pedidos": ORDER, "Frota": [[*FLEET.split(";"), "Carga máxima"], ["A", 5000, 4000]]},
         "Pedidos, row 2, column B (Produto)"),
        ({"Base": [[*BASE, "Baias"], [-20, -44, 0]]}, "Base, row 2, column C (Baias)"),
        ({"Base": [[*BASE, "Regras do motorista"], [-20, -44, "talvez"]]}, "Base, row 2, column C (Regras"),
        ({"Base": [[*BASE, "Refeição a partir de", "Refeição até"], [-20, -44, 300, 200]]},
         "Base, row 2, column D"),
        ({"Densidades": [["Produto", "Densidade"], ["A", 0.8], ["B", 840]]}, "Densidades, row 3, column B"),
        ({"Densidades": [["Produto", "Densidade"], ["A", 0.8], ["A", 0.9]]}, "Densidades, row 3, column A"),
        ({"Clientes": [["Id", *BASE, "Janela", "Janelas"], ["C", -20, -44, "7-8", "9-10"]]},
         "Clientes, row 2, column E"),
    ],
)  # fmt: skip
def test_contradictory_input_is_refused_at_its_cell(sheets, place):
    (line,) = refusal(workbook(sheets)).splitlines()
    assert line.startswith(f"export.xlsx, sheet {place}")
