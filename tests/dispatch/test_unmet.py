import random

import pytest

from brvrp import check, solve
from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.unmet import explain_unmet
from brvrp.analysis.unmet.proofs import Prover
from brvrp.model import Day, Plan
from brvrp.text import speaking
from tests.builders import (
    plan_of,
    random_day,
    random_settings,
    real_day,
    real_settings,
    stop,
    tiny_day,
    trip,
    truck,
)
from tests.solvers.region_days import region_day

NOTHING = plan_of({})
NO_LIMITS = {"cut_factor": None, "max_hop": None}


def causes(day, plan=NOTHING):
    return [(item.order, item.litres, item.cause.name, item.proven) for item in explain_unmet(day, plan)]


def proven(day, plan=NOTHING):
    """Under the plan's rules. It spares the search for likely causes."""
    prover = Prover(Relaxation(Day(day, plan.rules)))
    return {order.id: proof[0] for order in day.orders if order.litres and (proof := prover.proof(order))}


def test_a_plan_that_delivers_everything_needs_no_explanation():
    day = tiny_day({"A": 10}, [("A", 5000)])
    assert causes(day, plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", 5000)))]})) == []


@pytest.mark.parametrize(
    ("changes", "cause", "fact"),
    [
        ({"trucks": []}, "no_truck", "No truck is in service"),
        ({"trucks": [truck(max_trips=0)]}, "no_truck", "No truck is in service"),
        ({"clients": {"A": {"requires": ["pump"]}}}, "no_truck", "without pump: 1"),
        ({"clients": {"A": {"max_truck_litres": 9000}}}, "no_truck", "larger than 9,000 L: 1"),
        ({"clients": {"A": {"banned_trucks": ["T1"]}}}, "no_truck", "banned by the client: 1"),
        ({"trucks": [truck(max_base_km=99)]}, "no_truck", "range under 100 km: 1"),
        ({"trucks": [truck(sizes=[{"litres": 5000, "products": ["Etanol"]}])]}, "product", "lists Diesel"),
        ({"trucks": [truck(sizes=[8000])]}, "compartments", "minimum fill to 62%"),
        ({"travel": {"km": [[0, None], [100, 0]]}}, "no_road", "from the base to the client"),
        ({"travel": {"minutes": [[0, 100], [None, 0]]}}, "no_road", "back to the base"),
        ({"trucks": [truck(max_minutes=199)]}, "distance", "takes 3 h 20, and the longest day"),
        ({"clients": {"A": {"window": [0, 99]}}}, "window", "no truck gets there before 01:40"),
        ({"clients": {"A": {"window": [501, 550]}}, "base": {"hours": [0, 600]}}, "window", "by 08:20"),
    ],
)
def test_each_bar_to_a_whole_order_is_proven_with_its_facts(changes, cause, fact):
    day = tiny_day({"A": 100}, [("A", 5000)], **changes)
    assert causes(day) == [("O1", 5000, cause, True)]
    assert fact in str(explain_unmet(day, NOTHING)[0])


def test_limits_that_are_met_exactly_prove_nothing():
    day = tiny_day({"A": 100}, [("A", 5000)], [truck(max_minutes=200)], {"A": {"window": [100, 100]}})
    assert proven(day) == {}


def test_an_order_released_too_late_names_the_last_time_to_load():
    day = tiny_day({"A": 100}, [("A", 5000, {"ready": 401})], base={"hours": [0, 600]})
    assert causes(day) == [("O1", 5000, "too_late", True)]
    assert "must start by 06:40" in str(explain_unmet(day, NOTHING)[0])


def test_only_the_remainder_of_an_odd_order_is_proven():
    day = tiny_day({"A": 10}, [("A", 12000)])
    assert causes(day) == [("O1", 2000, "compartments", True), ("O1", 10000, "search", False)]


def test_min_fill_lets_an_odd_order_through():
    day = tiny_day({"A": 10}, [("A", 12000)])
    assert proven(day, plan_of({}, rules={"min_fill": 0.8})) == {}
    assert proven(day, plan_of({}, rules={"min_fill": 0.81})) == {"O1": 2000}


def test_compartments_of_a_truck_that_cannot_arrive_do_not_count():
    trucks = [truck("T1", [5000]), truck("T2", [2000], max_minutes=10)]
    assert proven(tiny_day({"A": 10}, [("A", 7000)], trucks)) == {"O1": 2000}


def test_a_one_visit_client_gets_at_most_a_truckload():
    day = tiny_day({"A": 10}, [("A", 15000)], clients={"A": {"single_visit": True}})
    assert causes(day)[0] == ("O1", 5000, "single_visit", True)


def test_which_order_of_a_one_visit_client_stays_behind_is_not_proven():
    day = tiny_day({"A": 10}, [("A", 10000), ("A", 5000)], clients={"A": {"single_visit": True}})
    plan = plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", 5000), (2, "O1", 5000)))]})
    assert causes(day, plan) == [("O2", 5000, "single_visit", False)]


def through_a(base_to_b, hop=30, orders=(("A", 5000), ("B", 5000))):
    km = [[0, 30, base_to_b], [30, 0, hop], [60, hop, 0]]
    return tiny_day({"A": 30, "B": 60}, orders, [truck(max_minutes=300)], travel={"km": km})


@pytest.mark.parametrize("base_to_b", [None, 900])
def test_a_client_in_reach_only_through_another_is_not_proven_out_of_reach(base_to_b):
    assert proven(through_a(base_to_b), plan_of({}, rules=NO_LIMITS)) == {}


def test_a_truck_does_not_pass_through_a_client_with_no_order():
    day = through_a(None, orders=[("B", 5000)])
    assert causes(day, plan_of({}, rules=NO_LIMITS)) == [("O1", 5000, "no_road", True)]


def test_a_limit_that_bars_the_only_way_is_a_proven_cause():
    assert causes(through_a(900))[0] == ("O2", 5000, "cut_factor", True)
    assert causes(through_a(900, hop=51), plan_of({}, rules={"cut_factor": None}))[0][2:] == ("max_hop", True)


def test_a_truck_with_two_empty_units_is_outweighed():
    day = tiny_day({"A": 10}, [("A", 5000)], [truck(sizes=[5000] * 3)])
    [item] = explain_unmet(day, NOTHING)
    assert (item.cause.name, item.proven) == ("weights", False)
    sent = check(day, plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", 5000)))]})).figures.score
    assert f"with 10,000 L empty: that costs {sent:.1f} points, against 100.0" in str(item)
    assert "service-first" in str(item.remedy)


@pytest.mark.parametrize(
    ("at", "cause"), [({"A": 60, "B": 15}, "cut_factor"), ({"A": 200, "B": 140}, "max_hop")]
)
def test_an_empty_compartment_behind_a_limit_names_the_limit(at, cause):
    day = tiny_day(at, [("A", 5000), ("B", 5000)], [truck(max_trips=1)])
    plan = plan_of({"T1": [trip(0, stop("A", at["A"], (1, "O1", 5000)))]})
    assert causes(day, plan) == [("O2", 5000, cause, False)]


def busy_day(b=None, **limits):
    day = tiny_day(
        {"A": 100, "B": 100},
        [("A", 5000), ("B", 5000)],
        [truck(sizes=[5000], **limits)],
        {"A": {"window": [100, 100]}, "B": b or {}},
    )
    return day, plan_of({"T1": [trip(0, stop("A", 100, (1, "O1", 5000)))]})


@pytest.mark.parametrize("limits", [{"max_trips": 1}, {"max_minutes": 399}, {"shift": [0, 399]}])
def test_a_busy_fleet_is_a_likely_cause(limits):
    assert causes(*busy_day(**limits)) == [("O2", 5000, "fleet_time", False)]


def test_a_trip_that_just_fits_was_missed_by_the_search():
    assert causes(*busy_day(max_minutes=400)) == [("O2", 5000, "search", False)]


def test_a_window_when_every_truck_is_away_is_a_likely_cause():
    assert causes(*busy_day({"window": [100, 200]})) == [("O2", 5000, "window", False)]


def test_after_a_replan_no_trip_is_suggested_in_the_past():
    day = tiny_day({"A": 100}, [("A", 10000)], base={"hours": [0, 600]})
    assert causes(day, plan_of({}, dispatch={"at": 401})) == [("O1", 10000, "too_late", False)]


def test_an_item_is_one_line_in_either_language():
    [item] = explain_unmet(tiny_day({"A": 10}, [("A", 3000)]), NOTHING)
    assert str(item).startswith("O1 (A, Diesel), 3,000 L: no compartment small enough [proven]. ")
    with speaking("pt"):
        assert str(item).startswith("O1 (A, Diesel), 3.000 L: nenhum compartimento pequeno")
        assert "Aumente o pedido para 5.000 L" in str(item)


@pytest.mark.parametrize("solver", ["ga", "hybrid"])
def test_no_solver_delivers_what_was_proven_undeliverable(solver):
    proofs = 0
    for seed in range(75):
        day = (random_day, real_day, region_day)[seed % 3](seed)
        budget = {"iterations": 5, "population_size": 20} if solver == "ga" else {"iterations": 200}
        settings = real_settings(seed).with_options(
            objective="service-first", solver=solver, workers=1, **budget
        )
        plan = solve(day, settings)
        left = check(day, plan).unmet_litres
        for order, litres in proven(day, plan_of({}, rules=plan.rules)).items():
            assert left.get(order, 0) >= litres - 1e-3, (seed, order)
            proofs += 1
        explained = dict.fromkeys(left, 0)
        for item in explain_unmet(day, plan):
            explained[item.order] += item.litres
        assert explained == pytest.approx(left)
    assert proofs > 50


def walks(scenario, rules, rng):
    """One-trip plans through random chains of clients, which a solver might never try."""
    day = Day(scenario)
    for _ in range(60):
        lorry = rng.choice(scenario.trucks)
        slots = rng.sample(range(len(lorry.compartments)), len(lorry.compartments))
        orders = rng.sample(scenario.orders, min(len(scenario.orders), rng.randint(1, len(slots))))
        start = max(day.hours(lorry)[0], *(order.ready for order in orders)) + rng.choice([0, 200, 400])
        stops, here, now = [], 0, start + scenario.base.load_minutes
        for slot, order in zip(slots, orders, strict=False):
            client, litres = day.clients[order.client], min(order.litres, lorry.compartments[slot].litres)
            now = max(now + (day.road(here, day.place[client.id]) or (0, 0))[1], (client.window or [0])[0])
            stops.append(stop(client.id, now, (slot + 1, order.id, litres)))
            here, now = day.place[client.id], now + day.unloading_minutes(client, litres)
        yield Plan.parse({"routes": [{"truck": lorry.id, "trips": [trip(start, *stops)]}], "rules": rules})


def test_no_legal_chain_of_stops_delivers_what_was_proven_undeliverable():
    legal = 0
    for seed in range(150):
        rng, day, rules = random.Random(seed), random_day(seed, most_clients=4), random_settings(seed).rules
        size = len(day.clients) + 1
        km = [[rng.choice([None, 600, 20, 30, 45, 60]) for _ in range(size)] for _ in range(size)]
        day = day.replace(travel={"km": km})
        certain = proven(day, plan_of({}, rules=rules))
        for plan in walks(day, rules, rng) if certain else ():
            if (report := check(day, plan)).ok:
                legal += 1
                assert all(report.unmet_litres.get(o, 0) >= litres - 1e-3 for o, litres in certain.items()), (
                    seed
                )
    assert legal > 200
