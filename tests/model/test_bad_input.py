import pickle

import pytest

from brvrp.model import InputError, Plan, Scenario, Settings
from brvrp.text import clock, number, speaking, tr
from tests.builders import day_data, truck


def faults(data):
    with pytest.raises(InputError) as caught:
        Scenario.parse(data)
    return str(caught.value).splitlines()


def one_client(orders=(("A", 5000),), client=None, **fields):
    return day_data({"A": 10}, orders, clients={"A": client or {}}, **fields)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (one_client([("Z", 5000)]), "orders[0].client (O1): unknown client 'Z'"),
        (one_client(trucks=[truck(), truck()]), "trucks[1].id (T1): the id 'T1' is repeated"),
        (one_client([("A", -5)]), "orders[0].litres (O1): must be at least 0, not -5"),
        (one_client([("A", True)]), "orders[0].litres (O1): must be a number, not true"),
        (one_client([("A", "5.000")]), "orders[0].litres (O1): must be a number, not '5.000'"),
        (one_client(client={"lat": float("nan")}), "clients[0].lat (A): must be a finite number, not nan"),
        (one_client(client={"window": [600, 480]}), "clients[0].window (A): ends (08:00) before it starts"),
        (one_client(client={"windw": [1, 2]}), "clients[0].windw (A): unknown field; is it 'window'?"),
        (one_client(trucks=[{"id": "T", "compartment": []}]), "is it 'compartments'?"),
        (one_client(trucks=[truck(sizes=[0])]), "trucks[0].compartments[0].litres (T1): must be above 0"),
        (one_client(travel={"km": [[0]]}), "travel.km: has 1 rows, and needs 2"),
        (one_client(travel={"minutes": [[0, 1], [0]]}), "travel.minutes[1]: has 1 values, and needs 2"),
        (one_client(format="brvrp-plan/1"), "format: must be 'brvrp-scenario/3'"),
        ([], "must be an object with fields"),
    ],
)
def test_each_fault_gets_one_message(data, message):
    (line,) = faults(data)
    assert message in line


def test_all_faults_come_at_once():
    assert len(faults(one_client([("Z", -1)], client={"lon": 200}, trucks=[truck(), truck()]))) == 4


def test_null_means_absent():
    assert Scenario.parse(one_client(client={"stop_minutes": None})) == Scenario.parse(one_client())


def test_an_error_survives_the_trip_between_processes():
    error = InputError.of("bad {x}", "ruim {x}", x=1.5, file="a.json")
    assert str(pickle.loads(pickle.dumps(error))) == "a.json: bad 1.5"


def test_a_plan_needs_only_its_routes():
    plan = Plan.parse(
        {"format": "brvrp-plan/1", "routes": [], "weights": {"idle": 1}, "rules": {"max_hop": None}}
    )
    assert (plan.weights.unmet, plan.weights.idle) == (100, 1)
    assert (plan.rules.max_hop, plan.rules.cut_factor.lim_max) == (None, 10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lim_min": 11}, r"LimMin \(11\) is above LimMax \(10\)"),
        ({"preset": "C5"}, "preset must be one of C1, C2, C3, C4"),
        ({"secnds": 1}, "is it 'seconds'"),
        ({"limmax": 1}, "is it 'lim_max'"),
        ({"seconds": 0}, "seconds: must be above 0"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(InputError, match=message):
        Settings().with_options(**options)


def test_options_apply_after_the_preset_and_the_objective():
    settings = Settings().with_options(preset="C4", objective="distance")
    assert (settings.preset, settings.objective, settings.ga.decoding) == ("C4", "distance", "vertical")
    changed = settings.with_options(lim_max=8, **{"weights.idle": 5})
    assert (changed.preset, changed.objective) == (None, None)
    assert (changed.rules.cut_factor.lim_max, changed.rules.cut_factor.amt, changed.weights.unmet) == (
        8,
        25,
        100,
    )


def test_numbers_follow_the_language_and_names_do_not():
    with speaking("pt"):
        assert number(12345.67, 1) == "12.345,7"
        assert tr("{a} {b:,.1f}", "{a} {b:,.1f}", a="1,5 {x}", b=1500) == "1,5 {x} 1.500,0"
    assert (number(-0.01), clock(450), clock(1515)) == ("0", "07:30", "01:15 +1")
