"""Each rule of a real base as the cause of an unmet order."""

import functools
import itertools
import random

import pytest

from brvrp import check
from brvrp.analysis.feasibility import Rebuilder
from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.state import State
from brvrp.analysis.unmet import explain_unmet
from brvrp.analysis.unmet.fleet import Fleet
from brvrp.analysis.unmet.insertions import Search
from brvrp.model import Day
from brvrp.model.volumes import least_total, most_in_any_trips, most_in_one_trip
from brvrp.text import speaking
from tests.builders import plan_of, random_settings, stop, tiny_day, trip, truck
from tests.dispatch.test_unmet import NO_LIMITS, NOTHING, busy_day, causes, proven
from tests.dispatch.tight_days import tight_day

MARKED = {"litres": 5000, "marks": [4500]}
DIESEL = {"Diesel": 0.84}


def said(day, plan=NOTHING):
    with speaking("pt"):
        portuguese = str(explain_unmet(day, plan)[0])
    english = str(explain_unmet(day, plan)[0])
    assert english != portuguese
    return english


@pytest.mark.parametrize(
    ("changes", "cause", "fact"),
    [
        ({"driver": {"max_driving": 150, "rest": 30}}, "rest", "the driver's rest takes 30 min more"),
        ({"driver": {"meal": 60, "meal_window": [60, 120]}}, "meal", "the driver's meal takes 1 h 00 more"),
        ({"driver": {"max_driving": 150, "rest": 30, "meal": 60, "meal_window": [0, 90]}}, "rest", "1 h 00"),
        ({"trucks": [truck(max_minutes=220, load_minutes=45)]}, "loading", "loading time takes 45 min more"),
        ({"clients": {"A": {"windows": [[0, 60], [70, 99]]}}}, "window", "00:00–01:00, 01:10–01:39"),
        (
            {"clients": {"A": {"windows": [[0, 9], [550, 600]]}}, "base": {"hours": [0, 600]}},
            "window",
            "back",
        ),
        ({"trucks": [truck(max_kg=4000)], "densities": DIESEL}, "weight", "over 4,761 L on a trip"),
        ({"trucks": [truck(sizes=[{"litres": 8000, "marks": [6000]}])]}, "marks", "go up to 6,000 L"),
    ],
)
def test_each_rule_that_bars_a_whole_order_is_proven_with_its_facts(changes, cause, fact):
    day = tiny_day({"A": 100}, [("A", 5000)], **{"trucks": [truck(max_minutes=220)], **changes})
    assert causes(day) == [("O1", 5000, cause, True)]
    assert fact in said(day)


@pytest.mark.parametrize(("limit", "window"), [(229, None), (None, [0, 129])])
def test_the_reserve_is_a_proven_cause(limit, window):
    day = tiny_day({"A": 100}, [("A", 5000)], [truck(max_minutes=limit)], {"A": {"window": window}})
    assert causes(day, plan_of({}, rules={"reserve": 30})) == [("O1", 5000, "reserve", True)]
    assert proven(day, plan_of({}, rules={"reserve": 29})) == {}


def test_a_truck_with_two_drivers_or_a_quick_loading_defeats_the_proof():
    slow = {"driver": {"max_driving": 150, "rest": 30}, "base": {"load_minutes": 40}}
    free = truck("T2", max_minutes=220, driver={}, load_minutes=20)
    assert proven(tiny_day({"A": 100}, [("A", 5000)], [truck(max_minutes=220)], **slow)) == {"O1": 5000}
    assert proven(tiny_day({"A": 100}, [("A", 5000)], [truck(max_minutes=220), free], **slow)) == {}


@pytest.mark.parametrize(
    ("sizes", "order", "first"),
    [
        ([MARKED], (9500,), (9500, "search", False)),
        ([MARKED], (9700,), (200, "marks", True)),
        ([5000], (9996, {"up_to": 10000}), (9996, "search", False)),
        ([5000], (9700, {"up_to": 9900}), (4700, "tolerance", True)),
        ([5000], (7000, {"whole": True}), (7000, "whole", True)),
        ([MARKED], (4400, {"whole": True, "up_to": 4500}), (4400, "search", False)),
    ],
)
def test_marks_and_tolerance_allow_more_and_a_whole_order_less(sizes, order, first):
    assert causes(tiny_day({"A": 10}, [("A", *order)], [truck(sizes=sizes)]))[0][1:] == first


def test_the_tolerance_advised_is_the_least_that_works():
    day = tiny_day(
        {"A": 10}, [("A", 7000, {"up_to": 7500})], [truck(sizes=[{"litres": 5000, "marks": [4000]}])]
    )
    assert "no total between 5,000 L and 8,000 L. The order allows up to 7,500 L" in said(day)
    assert proven(day.replace(orders=[day.orders[0].replace(up_to=8000)])) == {}


def test_weight_limits_a_one_visit_client_to_a_light_truckload():
    day = tiny_day({"A": 10}, [("A", 10000)], [truck(max_kg=5000)], densities=DIESEL)
    assert proven(day) == {}
    once = day.replace(clients=[day.clients[0].replace(single_visit=True)])
    assert causes(once)[0] == ("O1", 5000, "weight", True)


@pytest.mark.parametrize(
    ("changes", "rules", "cause"),
    [
        ({"driver": {"max_driving": 330, "rest": 30}}, {}, "rest"),
        ({"driver": {"meal": 60}}, {}, "meal"),
        ({}, {"reserve": 30}, "reserve"),
    ],
)
def test_a_rule_that_takes_the_last_of_a_trucks_time_is_a_likely_cause(changes, rules, cause):
    day, plan = busy_day(max_minutes=420)
    day, plan = day.replace(**changes), plan.replace(rules=rules)
    assert causes(day, plan) == [("O2", 5000, cause, False)]
    assert "T1 could take 5,000 L on a new trip, but" in said(day, plan) and "add a truck" in said(day, plan)


def test_a_trucks_own_loading_time_is_a_likely_cause():
    day = tiny_day({"A": 100}, [("A", 10000)], [truck(sizes=[5000], max_minutes=450, load_minutes=30)])
    plan = plan_of({"T1": [trip(0, stop("A", 130, (1, "O1", 5000)))]})
    assert causes(day, plan) == [("O1", 5000, "loading", False)]


def test_full_bays_are_a_likely_cause_that_no_truck_mends():
    windows = {name: {"window": [70, 80]} for name in "AB"}
    trucks = [truck("T1", [5000]), truck("T2", [5000])]
    day = tiny_day(
        {"A": 10, "B": 10}, [("A", 5000), ("B", 5000)], trucks, windows, {"load_minutes": 60, "bays": 1}
    )
    plan = plan_of({"T1": [trip(0, stop("A", 70, (1, "O1", 5000)))]})
    assert causes(day, plan) == [("O2", 5000, "bays", False)]
    assert "Open another bay." in said(day, plan) and "add a truck" not in said(day, plan).lower()


def test_an_empty_compartment_on_a_heavy_trip_names_the_weight():
    day = tiny_day({"A": 10}, [("A", 10000)], [truck(max_kg=5000, max_trips=1)], densities=DIESEL)
    plan = plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", 5000)))]})
    assert causes(day, plan) == [("O1", 5000, "weight", False)]


def test_a_load_at_a_mark_is_topped_up():
    day = tiny_day({"A": 10}, [("A", 5000)], [truck(sizes=[MARKED], max_trips=1)])
    assert causes(day, plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", 4500)))]})) == [
        ("O1", 500, "search", False)
    ]


def test_a_rest_that_matches_no_mark_is_a_likely_cause():
    day = tiny_day({"A": 10}, [("A", 9000)], [truck(sizes=[MARKED])])
    plan = plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", 5000)))]})
    assert causes(day, plan) == [("O1", 4000, "marks", False)]
    assert "go up to 9,500 L" in said(day, plan)


@pytest.mark.parametrize(("trips", "cause"), [(2, "whole"), (3, "search")])
def test_a_whole_order_needs_room_for_all_of_it(trips, cause):
    day = tiny_day({"A": 10}, [("A", 30000, {"whole": True})], [truck(max_trips=trips)])
    assert causes(day) == [("O1", 30000, cause, False)]


@pytest.mark.parametrize(("urgent", "cause"), [({"O1"}, "urgent"), ({"O1", "O2"}, "fleet_time")])
def test_an_order_gives_way_to_an_urgent_one(urgent, cause):
    day, plan = busy_day(max_trips=1)
    day = day.replace(orders=[order.replace(urgent=order.id in urgent) for order in day.orders])
    assert causes(day, plan) == [("O2", 5000, cause, False)]
    assert ("of O1, marked urgent" in said(day, plan)) == (cause == "urgent")


@pytest.mark.parametrize(("limit", "advice"), [("max_trips", "more trips."), ("max_minutes", "longer days.")])
def test_a_busy_fleet_is_advised_to_ease_only_the_limit_that_binds(limit, advice):
    assert said(*busy_day(**{limit: 1 if limit == "max_trips" else 399})).endswith(f"or allow {advice}")


def test_service_first_is_not_advised_to_a_plan_that_has_it():
    day = tiny_day({"A": 10}, [("A", 5000)], [truck(sizes=[5000] * 3)])
    plan = plan_of({}, weights={"unmet": 10_000, "idle": 6000})
    assert said(day, plan).endswith("Raise the weight of what is not delivered to 12,001.")


def in_a_loop(far, **limits):
    """The way out is quick only to A, and the way back only from B."""
    minutes = [[0, 30, far], [far, 0, 10], [30, far, 0]]
    return tiny_day({"A": 20, "B": 25}, [("A", 5000), ("B", 5000)], [truck(**limits)], travel={"km": minutes})


@pytest.mark.parametrize("day", [in_a_loop(90, max_minutes=100), in_a_loop(None)])
def test_a_trip_that_is_legal_only_as_a_pair_was_missed_by_the_search(day):
    plan = plan_of({}, rules=NO_LIMITS)
    assert causes(day, plan) == [("O1", 5000, "search", False), ("O2", 5000, "search", False)]
    assert "on a new trip, together with O2" in said(day, plan)


def test_a_chain_is_found_where_one_order_would_take_every_compartment():
    day = in_a_loop(None, sizes=[2000, 7000, 6000])
    day = day.replace(orders=[day.orders[0].replace(litres=15000), day.orders[1].replace(litres=7000)])
    assert {cause for _, _, cause, _ in causes(day, plan_of({}, rules=NO_LIMITS))} == {"search"}


def test_no_truck_is_advised_where_an_idle_one_could_not_go():
    day, plan = in_a_loop(90, sizes=[5000], max_minutes=100), plan_of({}, rules=NO_LIMITS)
    assert {cause for _, _, cause, _ in causes(day, plan)} == {"distance"}
    assert "add a truck" not in said(day, plan).lower()


def test_the_best_cut_into_levels_equals_brute_force():
    rng = random.Random(0)
    for _ in range(300):
        fill, sizes = rng.choice([1, 0.9, 0.6]), rng.choices([3000, 5000, 7000.5, 10000], k=rng.randint(1, 2))
        parts = tuple(((fill * size, size), *[(size - 700,) * 2] * rng.randint(0, 1)) for size in sizes)
        levels = tuple(level for part in parts for level in part)
        litres = rng.randrange(1000, 12000, 250)
        most = litres + rng.choice([0, 300, 1500])
        once = [
            [sum(x[end] for x in own) for end in (0, 1)]
            for own in itertools.product(*[[(0, 0), *p] for p in parts])
        ]
        often = [
            [sum(n * level[end] for n, level in zip(counts, levels, strict=True)) for end in (0, 1)]
            for counts in itertools.product(*[range(2 + int(most // low)) for low, _ in levels])
        ]
        for found, totals in (
            (most_in_one_trip(parts, litres, most), once),
            (most_in_any_trips(levels, litres, most), often),
        ):
            assert found == pytest.approx(
                max(min(high, litres) for low, high in totals if low <= most + 1e-6)
            )
        assert least_total(levels, litres) == pytest.approx(
            min(max(low, litres) for low, high in often if high >= litres)
        )


@pytest.mark.parametrize("region", [False, True])
def test_no_legal_plan_contradicts_a_proof_even_with_every_limit_met_exactly(region):
    proofs = 0
    for seed in range(400):
        day, plan = tight_day(seed, region)
        left = check(day, plan).unmet_litres
        for order, litres in proven(day, plan.replace(routes=())).items():
            assert left.get(order, 0) >= litres - 1e-3, (seed, order)
            proofs += 1
    assert proofs > 150


def test_every_insertion_is_legal_and_changes_the_score_as_said():
    found = 0
    for seed in range(200):
        day, plan = tight_day(seed, region=seed % 4 > 1)
        day = day.replace(
            bases=[b.replace(stock={"Diesel": b.stock["Diesel"] + 6000}) if b.stock else b for b in day.bases]
        )
        day = day.replace(
            trucks=[t.replace(shift=None, max_minutes=None, cost={"day": 9, "km": 2}) for t in day.trucks]
        )
        day = day.replace(
            orders=[
                order.replace(litres=order.most_litres + 5000, up_to=None, whole=False)
                for order in day.orders
            ]
        )
        plan = plan.replace(weights=random_settings(seed).weights.replace(cost=seed % 2, share_gap=seed % 3))
        report = check(day, plan)
        state = State(Day(day, plan.rules), plan)
        search = Search(Fleet(state.day), Rebuilder(state, Relaxation(state.day)))
        for insertion in filter(None, (search.best(order)[0] for order in day.orders)):
            after = state.with_routes(insertion.routes).report
            assert after.ok, (seed, after.violations)
            assert after.figures.score - report.figures.score == pytest.approx(
                search.balance(insertion), abs=1e-6
            )
            found += 1
    assert found > 50


def test_hundreds_of_calibrated_sizes_still_give_the_exact_total():
    sizes, sums = sorted(random.Random(0).sample(range(4800, 5200), 300)), 1
    for _ in range(7):
        sums = functools.reduce(int.__or__, (sums << size for size in sizes), sums)
    levels = tuple((size, size) for size in sizes)
    for litres in range(4000, 32000, 37):
        assert most_in_any_trips(levels, litres, litres) == (sums % (2 << litres)).bit_length() - 1
