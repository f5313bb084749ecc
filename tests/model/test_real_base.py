"""The version 2 rules, on tiny days worked out by hand."""

import json

import pytest

from brvrp import InputError, Plan, Scenario, Settings, check
from brvrp.io.json_files import plan_json, scenario_json
from brvrp.model import BRAZIL, STUDY, Weights
from tests.builders import day_data, plan_of, stop, tiny_day, trip, truck

FULL = ((1, "O1", 5000), (2, "O1", 5000))


def causes(day, plan):
    return [violation.cause.name for violation in check(day, plan).violations]


def with_breaks(unload_at, *breaks):
    route = {
        "truck": "T1",
        "trips": [trip(0, stop("A", unload_at, *FULL))],
        "breaks": [{"start": start, "minutes": minutes} for start, minutes in breaks],
    }
    return Plan.parse({"routes": [route]})


@pytest.mark.parametrize(
    ("plan", "broken"),
    [
        (with_breaks(200), ["rest", "meal"]),
        (with_breaks(260), ["rest", "meal"]),
        (with_breaks(200, (300, 60)), []),
        (with_breaks(260, (190, 60)), []),
        (with_breaks(200, (300, 30)), ["meal"]),
        (with_breaks(260, (100, 60)), ["meal"]),
        (with_breaks(200, (350, 60)), ["rest"]),
        (with_breaks(200, (190, 60)), ["before_arrival"]),
        (with_breaks(200, (205, 60)), ["break_while_busy"]),
        (with_breaks(200, (300, 60), (470, 10)), ["break_after_return"]),
    ],
)
def test_a_long_drive_needs_its_rest_and_meal(plan, broken):
    day = tiny_day({"A": 200}, [("A", 10000)], clients={"A": {"stop_minutes": 10}}, driver=BRAZIL)
    assert causes(day, plan) == broken


def test_a_break_delays_the_return_and_says_where_it_is():
    report = check(tiny_day({"A": 200}, [("A", 10000)], driver=BRAZIL), with_breaks(200, (300, 60)))
    (taken,) = report.breaks
    assert (taken.kind, taken.where, taken.origin.id, taken.along, taken.driven) == (
        "meal",
        "road",
        "A",
        0.5,
        300,
    )
    assert (report.trips[0].end, report.legs[1].driving) == (460, 200)


def test_a_trucks_empty_driver_frees_it():
    assert (
        causes(tiny_day({"A": 200}, [("A", 10000)], [truck(driver={})], driver=BRAZIL), with_breaks(200))
        == []
    )


@pytest.mark.parametrize(("second", "broken", "bays"), [(19, ["bays"], [1, 2]), (20, [], [1, 1])])
def test_trucks_share_the_bays_for_their_own_loading_time(second, broken, bays):
    fleet = [truck("T1", load_minutes=20), truck("T2")]
    day = tiny_day({"A": 10}, [("A", 20000)], fleet, base={"bays": 1, "load_minutes": 40})
    plan = plan_of({"T1": [trip(0, stop("A", 30, *FULL))], "T2": [trip(second, stop("A", 70, *FULL))]})
    assert causes(day, plan) == broken
    assert [loading.bay for loading in check(day, plan).loadings] == bays


@pytest.mark.parametrize(
    ("minute", "reserve", "broken"),
    [
        (60, 0, []),
        (90, 0, ["window"]),
        (130, 0, []),
        (60, 5, ["reserve"]),
        (120, 30, []),
        (55, 150, ["reserve"] * 2),
    ],
)
def test_windows_and_the_reserve(minute, reserve, broken):
    windows = {"A": {"windows": [[50, 60], [120, 130]]}}
    day = tiny_day({"A": 10}, [("A", 10000)], [truck(max_minutes=200)], clients=windows)
    assert (
        causes(day, plan_of({"T1": [trip(0, stop("A", minute, *FULL))]}, rules={"reserve": reserve}))
        == broken
    )


@pytest.mark.parametrize(
    ("order", "litres", "broken", "unmet"),
    [
        ((4500,), 4500, [], 0),
        ((4400,), 4400, ["min_fill"], 0),
        ((4700, {"up_to": 5000}), 5000, [], 0),
        ((4700, {"up_to": 4900}), 5000, ["excess"], 0),
        ((6000, {"whole": True}), 5000, ["whole"], 0.2),
        ((5000, {"product": "Heavy"}), 5000, ["weight"], 0),
    ],
)
def test_marks_tolerance_whole_orders_and_weight(order, litres, broken, unmet):
    fleet = [truck(sizes=[{"litres": 5000, "marks": [4500]}], max_kg=4200)]
    day = tiny_day({"A": 10}, [("A", *order)], fleet, densities={"Diesel": 0.84, "Heavy": 0.85})
    plan = plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", litres)))]})
    assert (causes(day, plan), check(day, plan).figures.unmet) == (broken, unmet)


def test_the_three_newer_figures():
    fleet = [truck("T1", carrier="X", cost={"day": 100, "trip": 10, "km": 2}), truck("T2", cost={"day": 70})]
    day = tiny_day({"A": 10}, [("A", 15000, {"urgent": True})], fleet, shares={"X": 3, "": 1})
    figures = check(
        day, plan_of({"T1": [trip(0, stop("A", 10, *FULL))]}, weights={"cost": 2, "share_gap": 4})
    ).figures
    assert (figures.urgent_unmet, figures.cost, figures.share_gap) == (1, 150, 25)
    assert figures.score == pytest.approx(1100 + 300 + 100 + 0.02)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (
            {"trucks": [truck(sizes=[{"litres": 5000, "marks": [5001]}])]},
            r"trucks\[0\].compartments\[0\].marks \(T1\)",
        ),
        ({"orders": [("A", 5000, {"up_to": 4000})]}, r"orders\[0\].up_to \(O1\): 4,000 L is below"),
        ({"trucks": [truck(max_kg=9000)]}, r"orders\[0\].product \(O1\): 'Diesel' has no density"),
        ({"base": {"bays": 0}}, "base.bays: must be at least 1"),
        (
            {"clients": {"A": {"window": [0, 1], "windows": [[2, 3]]}}},
            r"clients\[0\].windows \(A\): .* not both",
        ),
        ({"clients": {"A": {"lat": None}}}, r"clients\[0\].lat \(A\): is required"),
        ({"densities": {"Diesel": 840}}, "densities.Diesel: must be at most"),
        ({"driver": {"max_drivng": 5}}, "is it 'max_driving'"),
    ],
)
def test_contradictory_input_is_located(fields, message):
    with pytest.raises(InputError, match=message):
        Scenario.parse(day_data({"A": 10}, **{"orders": [("A", 5000)], **fields}))


def test_every_version_is_read_and_the_newest_is_written():
    lawful = tiny_day({"A": 10}, [("A", 5000)], driver=BRAZIL)
    written = json.loads(scenario_json(lawful))
    assert (written["format"], Scenario.parse(written)) == ("brvrp-scenario/3", lawful)
    older = written | {"format": "brvrp-scenario/2", "base": written["bases"][0]}
    assert Scenario.parse({name: part for name, part in older.items() if name != "bases"}) == lawful
    plan = json.loads(plan_json(with_breaks(10, (5, 1))))
    assert (plan["format"], plan["rules"]["reserve"], plan["weights"]["cost"]) == ("brvrp-plan/3", 0, 0)


def test_whole_weights_replace_the_newer_ones_too():
    assert Settings().with_options(objective="cost").with_options(weights=STUDY.weights).objective == "study"
    assert Settings(weights=Weights(urgent_unmet=1000)).objective == "service-first"
