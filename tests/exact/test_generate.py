import hashlib
import json

import pytest
from typer.testing import CliRunner

import brvrp
from brvrp.cli import app
from brvrp.model import Day, InputError
from brvrp.model.generate import BASES, generate
from brvrp.model.generate_rules import RULES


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
        ({"rules": "bays,brakes"}, "one of driver.*not 'brakes'"),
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


def test_the_command_takes_rules_and_a_short_fleet():
    result = CliRunner().invoke(
        app, ["generate", "--rules", "Driver, bays", "--rules=marks", "--short-fleet"]
    )
    wanted = generate(rules=["marks", "bays", "driver"], short_fleet=True)
    assert brvrp.Scenario.parse(json.loads(result.stdout)) == wanted


@pytest.mark.parametrize(
    ("arguments", "digest"),
    [((), "a6ba06d06ea3c711"), (("cuiaba", 30, 1.1, True, True, 3), "4b3d7d50433d847b")],
)
def test_the_arguments_of_release_ddf9c1b_give_the_days_that_it_gave(arguments, digest):
    data = generate(*arguments).model_dump(mode="json", exclude_defaults=True)
    [data["base"]] = data.pop("bases")
    text = json.dumps(data, sort_keys=True)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == digest


FIELDS = {
    "driver": {"driver"}, "bays": {"bays"}, "loading": {"load_minutes"}, "windows": {"windows"},
    "marks": {"marks"}, "tolerance": {"up_to"}, "whole": {"whole"}, "urgent": {"urgent"},
    "weight": {"max_kg", "densities"}, "costs": {"cost", "freight_rate"}, "shares": {"shares"},
}  # fmt: skip


def version_2_fields(day):
    compartments = [compartment for truck in day.trucks for compartment in truck.compartments]
    return {
        name
        for part in (
            day,
            day.base.replace(load_minutes=0),
            *day.clients,
            *day.orders,
            *day.trucks,
            *compartments,
        )
        for name, field in type(part).model_fields.items()
        if name in set().union(*FIELDS.values()) and getattr(part, name) != field.default
    }


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_adds_its_own_fields_to_the_same_places_and_trucks(rule):
    plain, day = generate(clients=20), generate(clients=20, rules=rule)
    assert version_2_fields(day) == FIELDS[rule]
    assert [client.lat for client in day.clients] == [client.lat for client in plain.clients]
    assert [truck.capacity for truck in day.trucks] == [truck.capacity for truck in plain.trucks]


@pytest.mark.parametrize("seed", range(12))
def test_all_rules_go_together_on_any_kind_of_day(seed):
    day = generate("cuiaba", 1 + 3 * seed, 0.75, seed % 2 == 1, seed % 3 == 1, seed, rules="all")
    assert version_2_fields(day) | {"windows"} == set().union(*FIELDS.values())
    for truck in day.trucks:  # one with a single tank could carry nothing if it could not leave full
        assert len(truck.compartments) > 1 or truck.max_kg >= truck.capacity * max(day.densities.values())


@pytest.mark.parametrize("rules", [(), "all"])
def test_a_short_fleet_is_the_first_three_quarters_of_the_whole(rules):
    whole, short = generate(rules=rules), generate(rules=rules, short_fleet=True)
    assert short.orders == whole.orders
    assert len(short.trucks) == pytest.approx(0.75 * len(whole.trucks), abs=1)
    assert all(one.capacity == other.capacity for one, other in zip(short.trucks, whole.trucks, strict=False))


def test_several_bases_each_get_clients_trucks_bays_and_stock():
    day = generate(clients=90, bases=3, stock=True, nights=True, rules="all", all_fields=True)
    lookup, names = Day(day), {base.id for base in day.bases}
    assert {truck.home for truck in day.trucks} == names
    assert all(base.stock and base.bays for base in day.bases)
    assert all(min(lookup.base_km(client, base) for client in day.clients) < 40 for base in day.bases)
    assert {truck.max_nights for truck in day.trucks} == {0, 1}
    assert any(order.due for order in day.orders)
    assert brvrp.solve(day, solver="ga", iterations=1, populations=1, population_size=2).routes
