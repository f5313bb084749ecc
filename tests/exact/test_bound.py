import json

import pytest
from typer.testing import CliRunner

import brvrp
from brvrp.cli import app
from brvrp.model import STUDY, InputError, Settings
from brvrp.model.generate import generate
from brvrp.solvers.exact import Bound, lower
from brvrp.solvers.exact.lower import lagrange, truck_days, volumes
from brvrp.solvers.master import drops
from brvrp.text import speaking
from tests.builders import random_day, random_settings, real_day, real_settings, tiny_day, truck
from tests.dispatch.tight_days import tight_day
from tests.exact.brute_force import best_plans, tiny_random_day, tiny_region_day
from tests.exact.truck_days import assert_not_beaten, truck_day_bounds
from tests.solvers.region_days import region_day


def bound(day, settings=STUDY, **options):
    return brvrp.bound(day, settings, **options)


def after(questions):
    """A `stop` that allows the same work on any machine."""
    left = iter(range(questions))
    return lambda: next(left, None) is None


def exactly(score):
    return pytest.approx(score, rel=2e-4, abs=2e-6)


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_no_plan_found_by_brute_force_beats_the_bound(seed, real):
    day, settings = tiny_random_day(seed, real), (real_settings if real else random_settings)(seed)
    score, unmet = best_plans(day, settings, most_loads=4 - real)
    proven = bound(day, settings, stop=after(150))
    assert proven.score <= score
    assert proven.unmet <= unmet + 1e-9


@pytest.mark.parametrize("seed", range(15))
def test_it_holds_with_several_bases_stock_and_nights(seed):
    day, settings = region_day(seed), real_settings(seed, iterations=600, workers=1)
    figures, proven = brvrp.solve(day, settings).figures, bound(day, settings, stop=after(60))
    assert proven.score <= figures.score
    assert proven.unmet <= figures.unmet + 1e-9
    day = tiny_region_day(seed)
    assert bound(day, settings, stop=after(60)).score <= best_plans(day, settings, most_loads=2)[0]


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("seed", range(15))
def test_no_plan_of_the_solver_beats_the_bound(seed, real):
    day = (real_day if real else random_day)(seed)
    settings = (real_settings if real else random_settings)(seed, iterations=1000, workers=1)
    figures, proven = brvrp.solve(day, settings).figures, bound(day, settings, stop=after(150))
    assert proven.score <= figures.score
    assert proven.unmet <= figures.unmet + 1e-9


@pytest.mark.parametrize("seed", range(16))
def test_truck_days_hold_a_plan_that_meets_every_limit_exactly(seed):
    day, plan = tight_day(seed, region=seed % 2)
    figures = brvrp.check(day, plan).figures
    assert_not_beaten(day, Settings(rules=plan.rules, weights=plan.weights), figures.score, figures.unmet)


def test_truck_days_hold_when_pricing_has_to_give_labels_up(monkeypatch):
    day = generate(clients=9, seed=1, tightness=1.5)
    figures = brvrp.solve(day, iterations=3000, workers=1).figures
    monkeypatch.setattr(truck_days, "MOST_SLOTS", 16)
    monkeypatch.setattr(truck_days, "QUICK_SLOTS", 1)
    assert 0 < truck_day_bounds(day, Settings())[1] <= figures.unmet


def two_bases(orders, trucks, stock=None):
    """The client is 10 km from the far base, and 100 km from the trucks' home."""
    data = tiny_day({"A": 1}, orders, trucks).model_dump()
    bases = [{"id": "home", "lat": 0, "lon": 0}, {"id": "far", "lat": 0, "lon": 1, "stock": stock}]
    km = [[0, 100, 100], [100, 0, 10], [100, 10, 0]]
    return brvrp.Scenario.parse(data | {"bases": bases, "travel": {"km": km}})


@pytest.mark.parametrize(
    ("stock", "litres"), [(None, 30000), ({"Diesel": 14000}, 20000), ({"Diesel": 0}, 10000)]
)
def test_the_drive_to_another_base_and_its_stock_limit_the_litres(stock, litres):
    """In 245 minutes: 110 to the first drop, 20 to each later one, and 100 home."""
    day = two_bases([("A", 90000)], [truck(max_minutes=245)], stock)
    assert bound(day).most_litres(day) == litres


@pytest.mark.parametrize(("order", "litres"), [({}, 30000), ({"due": 350}, 20000)])
def test_nothing_is_loaded_after_a_night_or_unloaded_after_it_is_due(order, litres):
    """Trips of 200 minutes, and two days of 420: the third trip is loaded at 400, and unloaded tomorrow."""
    sleeper = truck(max_minutes=420, max_nights=1, driver={"night": 660})
    day = tiny_day({"A": 100}, [("A", 90000, order)], [sleeper])
    assert bound(day).most_litres(day) == litres


def test_a_light_trip_lends_no_weight_to_a_heavy_one():
    orders = [("A", 10000), ("B", 10000, {"product": "Gasolina"})]
    lorry, densities = truck(max_kg=8000, max_trips=2), {"Diesel": 0.85, "Gasolina": 0.75}
    day = tiny_day({"A": 100, "B": -100}, orders, [lorry], densities=densities)
    assert bound(day).most_litres(day) == 15000


def test_a_day_with_too_many_loadings_for_truck_days_still_gets_a_bound(monkeypatch):
    monkeypatch.setattr(drops, "MOST_EFFORT", 0)
    assert bound(tiny_day({"A": 100}, [("A", 40000)], [truck(max_minutes=500)])).unmet == 4


def test_on_a_realistic_day_the_bound_is_within_a_tenth_of_a_plan():
    day = generate(clients=30, tightness=0.4, seed=2)
    score = brvrp.solve(day, iterations=20_000, workers=1, objective="distance").figures.score
    assert 0.9 * score <= bound(day, objective="distance", stop=after(1000)).score <= score


def test_the_bound_holds_when_pricing_has_to_give_labels_up(monkeypatch):
    day = generate(clients=12, tightness=0.4)
    score = brvrp.solve(day, iterations=5000, workers=1, objective="distance").figures.score
    monkeypatch.setattr(lagrange, "MOST_SLOTS", 2)
    assert 0 < bound(day, objective="distance", stop=after(300)).score <= score


def test_one_full_trip_costs_its_km_and_its_idle_km():
    proven = bound(tiny_day({"A": 100, "B": 110}, [("A", 5000), ("B", 5000)]))
    assert (proven.score, proven.unmet, proven.state) == (exactly(0.220 + 0.010), 0, "complete")


def test_fractions_of_a_trip_cannot_hide_idle_space():
    assert bound(tiny_day({"A": 100}, [("A", 15000)])).score == exactly(70 + 0.4 + 0.1)


def test_an_extra_visit_that_cannot_be_avoided_is_counted():
    day = tiny_day({"A": 10}, [("A", 5000), ("A", 5000)], [truck("big", [10000]), truck("small", [5000])])
    assert bound(day).score == exactly(50 + 0.04)


def test_trips_that_fit_the_fleets_minutes_may_not_fit_its_days():
    """Two days of 600 minutes, and trips of 450, 450, 170 and 100: the 170 goes with neither long one."""
    at = {"A": 225, "B": -225, "C": 85, "D": -50}
    trucks = [truck(name, [5000], max_minutes=600) for name in ("T1", "T2")]
    proven = bound(tiny_day(at, [(name, 5000) for name in at], trucks))
    assert (proven.score, proven.unmet) == (exactly(100.72), 1)


def test_drops_that_each_fit_the_truck_may_need_the_same_compartment():
    day = tiny_day({"A": 10, "B": 10}, [("A", 3000), ("B", 3000)], [truck(sizes=[3000, 4000], max_trips=1)])
    assert bound(day).unmet == 0.6


def test_two_stops_cannot_both_serve_the_same_order():
    day = tiny_day(
        {"A": 10},
        [("A", 5000), ("A", 4000), ("A", 4000)],
        [truck(sizes=[5000]), truck("T2", [2000], max_trips=1)],
    )
    assert bound(day).unmet == 1.2


def test_three_clients_cannot_be_served_by_halves_of_three_trips():
    day = tiny_day({"A": 100, "B": 100, "C": 100}, [(name, 5000) for name in "ABC"])
    assert bound(day).score == exactly(70 + 0.4 + 0.1)


@pytest.mark.parametrize(
    ("order", "fields", "score"),
    [
        ((4500, {}), {"sizes": [{"litres": 5000, "marks": [4500]}]}, 7 + 0.02 + 0.001),
        ((4700, {"up_to": 5000}), {"sizes": [5000]}, 0.02),
        ((5000, {"up_to": 10000}), {}, 0.02),
        ((15000, {"whole": True}), {"max_trips": 1}, 300),
        ((15000, {"urgent": True}), {"max_trips": 1}, 1100.02),
        ((10000, {}), {"max_kg": 5000, "max_trips": 1}, 170.03),
        ((10000, {}), {"max_minutes": 30, "load_minutes": 10}, 0.02),
        ((10000, {}), {"max_minutes": 30}, 200),
        ((10000, {}), {"max_minutes": 70, "driver": {"meal": 20, "meal_window": [0, 50]}}, 200),
    ],
)
def test_the_rules_of_a_real_base_are_counted_as_by_hand(order, fields, score):
    day = tiny_day(
        {"A": 10}, [("A", *order)], [truck(**fields)], base={"load_minutes": 40}, densities={"Diesel": 0.84}
    )
    assert bound(day).score == exactly(score)


def test_a_later_window_serves_and_the_reserve_closes_it_early():
    clients = {"A": {"windows": [[0, 5], [80, 110]]}}
    day = tiny_day({"A": 100}, [("A", 10000)], clients=clients)
    assert (bound(day).unmet, bound(day, reserve=20).unmet) == (0, 2)


def test_money_counts_a_whole_day_for_a_truck_that_works():
    costly = truck(max_minutes=600, cost={"day": 500, "trip": 40, "km": 3})
    proven = bound(tiny_day({"A": 50}, [("A", 20000)], [costly]), objective="cost")
    assert proven.score == exactly(500 + 2 * (40 + 300 + 0.1))


def test_a_long_trip_and_a_short_one_share_one_days_pay():
    costly = truck(max_minutes=500, max_trips=2, cost={"day": 1000})
    day = tiny_day({"A": 200, "B": 10}, [("A", 10000), ("B", 10000)], [costly])
    assert bound(day, objective="cost", stop=lambda: True).score <= 1000.42
    assert bound(day, objective="cost").score == exactly(1000.42)


@pytest.mark.parametrize("field", ["km", "minutes"])
@pytest.mark.parametrize("endless", [999_999_999, 1e9])
def test_no_number_in_a_matrix_is_taken_for_infinity(field, endless):
    plain = [[0, 10, 12], [10, 0, 3], [12, 3, 0]]
    far = [[0, 10, endless], [10, 0, endless], [endless, endless, 0]]
    day = tiny_day(
        {"A": 1, "B": 2}, [("A", 10000), ("B", 10000)], travel={"km": plain, "minutes": plain, field: far}
    )
    proven = bound(day)
    assert (proven.score, proven.unmet) == (exactly(200.02 if field == "km" else 0.044), 0)


def test_a_day_holds_only_whole_trips():
    proven = bound(tiny_day({"A": 100}, [("A", 40000)], [truck(max_minutes=500)]))
    assert (proven.score, proven.unmet) == (exactly(400.4), 4)


def test_the_bound_on_unmet_ignores_what_the_weights_would_leave_behind():
    proven = bound(tiny_day({"A": 10}, [("A", 5000)], [truck(sizes=[5000] * 3)]))
    assert (proven.score, proven.unmet) == (exactly(100), 0)


def test_a_way_round_may_be_shorter_than_the_road_and_may_call_twice_at_a_client():
    km = [[0, 10, 900], [10, 0, 10], [900, 10, 0]]
    day = tiny_day(
        {"A": 1, "B": 2}, [("A", 10000), ("B", 5000)], [truck(sizes=[5000] * 3)], travel={"km": km}
    )
    assert bound(day, objective="distance", preset="C2").score == exactly(0.04)


def test_the_rules_raise_the_bound():
    day = tiny_day({"A": 20, "B": 100}, [("A", 5000), ("B", 5000)])
    assert bound(day, preset="C2").score == exactly(0.2 + 0.08)
    assert bound(day, preset="C1").score == exactly(140 + 0.24 + 0.12)


@pytest.mark.parametrize("min_fill", [0.8, 0])
def test_part_full_compartments_are_not_counted_as_unmet(min_fill):
    day = tiny_day({"A": 50}, [("A", 9000)])
    assert bound(day).unmet == 0.8
    proven = bound(day, min_fill=min_fill)
    assert proven.unmet == 0
    assert 0.05 < proven.score <= 14.11


@pytest.mark.parametrize(("orders", "trucks", "unmet"), [([], None, 0), ([("A", 5000)], [], 1)])
def test_a_day_with_no_orders_or_no_trucks_has_its_obvious_bound(orders, trucks, unmet):
    proven = bound(tiny_day({"A": 10}, orders, trucks))
    assert (proven.score, proven.unmet) == (exactly(100 * unmet), unmet)


def test_a_day_too_large_to_search_gets_the_bound_by_distances(monkeypatch):
    monkeypatch.setattr(volumes, "MOST_LEGS", 0)
    proven = bound(tiny_day({"A": 100}, [("A", 40000)], [truck(max_minutes=500)]))
    assert proven.method == "distances"
    assert (proven.score, proven.unmet) == (pytest.approx(300.5, abs=0.2), pytest.approx(3, abs=0.01))


def test_a_very_large_day_needs_no_table_of_roads(monkeypatch):
    day = generate(clients=20)
    rough = bound(day, stop=lambda: True)
    monkeypatch.setattr(lower, "MOST_CLIENTS", 0)
    monkeypatch.delattr(lower, "day_arrays")
    assert bound(day).score == rough.score > 0


@pytest.mark.parametrize(("seed", "odd"), [(1, False), (2, False), (3, True)])
def test_the_bound_holds_where_the_fleet_is_short(seed, odd):
    day = generate(clients=9, seed=seed, tightness=1.5, odd_compartments=odd)
    figures, proven = brvrp.solve(day, STUDY, iterations=5000, workers=1).figures, bound(day, stop=after(600))
    assert 0.8 * figures.score <= proven.score <= figures.score
    assert proven.unmet <= figures.unmet + 1e-9


def test_stopping_gives_what_is_proven_so_far():
    proven = bound(brvrp.load("day2"), stop=lambda: True)
    assert (proven.state, proven.method) == ("cut short", "distances")
    assert 0 < proven.score < 8


def test_a_bad_time_limit_is_refused():
    with pytest.raises(InputError, match="seconds"):
        bound(random_day(0), seconds=-1)


def test_the_command_prints_json_or_plain_words(tmp_path):
    brvrp.io.save(
        tiny_day({"A": 100}, [("A", 40000)], [truck(max_minutes=500)]), path := tmp_path / "day.json"
    )
    printed = json.loads(
        CliRunner().invoke(app, ["bound", str(path), "--json", "--set", "weights.unmet=1000"]).stdout
    )
    assert (printed["bound"], printed["unmet"], printed["ordered"]) == (exactly(4000.4), 4, 8)
    assert Bound.from_json(printed).gap(8000.8) == pytest.approx(0.5, abs=1e-3)
    assert printed["litres"] == 20000
    with speaking("pt"):
        assert "mais que 20.000 L dos 40.000 L" in CliRunner().invoke(app, ["bound", str(path)]).stdout


def test_the_command_sets_a_plan_beside_the_bound_under_the_plans_rules(tmp_path):
    day = tiny_day({"A": 100}, [("A", 40000)], [truck(max_minutes=500)])
    plan = brvrp.solve(day, STUDY, reserve=150, solver="ga", iterations=1, workers=1)
    brvrp.io.save(day, path := tmp_path / "day.json")

    def said(plan):
        brvrp.io.save_plan(plan, tmp_path / "plan.json")
        done = CliRunner().invoke(app, ["bound", str(path), "--plan", str(tmp_path / "plan.json")])
        return done.exit_code, " ".join(done.stdout.split())

    assert said(plan)[1].endswith("No plan delivers more than this one: 10,000 L.")
    assert "This plan delivers 0 L. No plan delivers more than 10,000 L" in said(plan.replace(routes=[]))[1]
    assert said(plan.replace(routes=plan.routes * 2))[0] == 1
