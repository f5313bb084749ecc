import pytest
from typer.testing import CliRunner

import brvrp
from brvrp.cli import app
from brvrp.model import Day, InputError
from brvrp.model.generate import BASES, generate


def test_a_seed_gives_one_day_and_another_seed_another():
    assert generate(seed=4, all_fields=True) == generate(seed=4, all_fields=True)
    assert generate(seed=4).orders != generate(seed=5).orders


@pytest.mark.parametrize("base", [*BASES, "Ribeirão Preto", "-25.57, -49.38", (89.9, 179.9)])
def test_a_day_has_a_core_and_far_towns_around_any_base(base):
    day = Day(generate(base, clients=60))
    km = sorted(day.base_km(client) for client in day.scenario.clients)
    assert len(km) == 60
    assert km[20] < 65 < 150 < km[-1] < 275


def test_tightness_changes_only_the_fleet():
    easy, hard = generate(tightness=0.5), generate(tightness=1)
    assert (easy.clients, easy.orders) == (hard.clients, hard.orders)
    assert len(easy.trucks) == pytest.approx(2 * len(hard.trucks), abs=2)


def test_volumes_are_whole_units_unless_odd_ones_are_asked_for():
    def remainders(day):
        return {c.litres % 5000 for t in day.trucks for c in t.compartments}, {
            o.litres % 5000 for o in day.orders
        }

    assert remainders(generate()) == ({0}, {0})
    assert all(len(found) > 1 for found in remainders(generate(odd_compartments=True)))


def test_all_fields_adds_shifts_ready_times_and_one_way_roads():
    day = generate(all_fields=True)
    assert any(truck.shift for truck in day.trucks)
    assert any(order.ready for order in day.orders)
    assert day.travel.km[0][1] != day.travel.km[1][0]
    assert any(None in row for row in day.travel.minutes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"base": "atlantis"}, "betim"),
        ({"base": "95,0"}, "latitude"),
        ({"clients": 0}, "clients: must be at least 1"),
        ({"tightness": float("nan")}, "tightness"),
        ({"clients": 2000, "all_fields": True}, "at most 1,000"),
    ],
)
def test_bad_options_are_refused_by_name(options, words):
    with pytest.raises(InputError, match=words):
        generate(**options)


def test_the_command_writes_the_same_day_as_the_library(tmp_path):
    target = tmp_path / "day.json"
    result = CliRunner().invoke(app, ["generate", "--clients", "1", "--seed", "2", "--out", str(target)])
    assert result.exit_code == 0
    assert brvrp.load(target) == generate(clients=1, seed=2)
