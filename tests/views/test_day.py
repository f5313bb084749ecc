import re

import pytest

import brvrp
from brvrp.io.bundle import sample_days
from brvrp.model import BRAZIL
from brvrp.text import speaking
from brvrp.views.day import clients_table, day_cards, day_map, orders_table, rules_table, trucks_table
from brvrp.views.names import localized
from tests.builders import tiny_day, truck


def test_the_tables_show_the_fields_of_a_real_base():
    own = {"max_kg": 9000, "load_minutes": 25, "driver": {}, "cost": {"km": 4.35}, "carrier": "Alfa"}
    day = tiny_day(
        {"A": 10}, [("A", 4000, {"up_to": 5000, "whole": True, "urgent": True})],
        [truck(sizes=[{"litres": 5000, "marks": [4000]}] * 2, **own)],
        {"A": {"windows": [[840, 1020], [480, 660]], "approximate": True}}, {"bays": 3},
        driver=BRAZIL, densities={"Diesel": 0.845}, shares={"Alfa": 3, "Beta": 1}, freight_rate=0.45,
    )  # fmt: skip
    with speaking("pt"):
        (order,), (client,), (vehicle,) = (
            table(day).to_dict("records") for table in (orders_table, clients_table, trucks_table)
        )
        rules = dict(rules_table(day).to_numpy())
    assert (order["Aceita até (L)"], order["Pedido inteiro"], order["Urgente"]) == (5000, "sim", "sim")
    assert (client["Várias janelas"], client["Posição aproximada"]) == ("14:00-17:00; 08:00-11:00", "sim")
    assert (vehicle["Compartimentos"], vehicle["Setas"]) == ("2x5000", "1-2: 4000")
    assert (vehicle["Custo por km"], vehicle["Regras do motorista"]) == (4.35, "nenhuma")
    assert (vehicle["Carga máxima (kg)"], vehicle["Carregamento (min)"]) == (9000, 25)
    assert (rules["Densidade (kg/L): Diesel"], rules["Participação: Alfa"]) == ("0,845", "3")
    assert (rules["Baias de carregamento"], rules["Direção máxima (min)"]) == ("3", "330")


def test_a_generated_day_is_named_in_the_language_of_the_page():
    assert localized("Betim (synthetic day 3)") == "Betim (synthetic day 3)"
    with speaking("pt"):
        assert localized("Betim (synthetic day 3)") == "Betim (dia sintético 3)"


def test_a_truck_that_is_off_is_no_capacity():
    cards = day_cards(tiny_day({"A": 10}, [("A", 5000)], [truck(), truck("T2", max_trips=0)]))
    assert [(card.value, card.detail) for card in cards[3:5]] == [
        ("1", "off today: 1"),
        ("10,000 L", "on one trip each"),
    ]


def test_a_day_with_no_positions_has_a_map():
    nowhere = {"lat": None, "lon": None}
    assert (
        day_map(tiny_day({"A": 10}, [("A", 5000)], clients={"A": nowhere}, base=nowhere)).get_root().render()
    )


@pytest.mark.parametrize("name", sample_days())
def test_samples_speak_portuguese(name):
    day = brvrp.load(name)
    assert localized(day.name) == day.name
    with speaking("pt"):
        assert re.search(r"sintéticos?\) · C1$", localized(f"{day.name} · C1"))
        assert name not in localized(day.name)
        assert "sintéticos." in localized(day.note) and not re.search(
            "ynthetic|positions", localized(day.note)
        )
        assert localized("day1 of the synthetic fuel") == "day1 of the synthetic fuel"
