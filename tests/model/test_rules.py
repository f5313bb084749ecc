"""Each rule: a plan just inside it is legal, and one just outside has that cause alone."""

import pytest

from brvrp.model import check
from brvrp.text import speaking
from tests.builders import plan_of, stop, tiny_day, trip, truck

FULL = (1, "O1", 5000)
ONE_TRIP = [trip(0, stop("A", 10, FULL))]
TWO_TRIPS = [*ONE_TRIP, trip(20, stop("A", 30, FULL))]


def causes(trips=ONE_TRIP, *, at=None, orders=(("A", 10000),), client=None, lorry=None, rules=None, **fields):
    day = tiny_day(at or {"A": 10}, orders, [truck(**lorry or {})], clients={"A": client or {}}, **fields)
    return [v.cause.name for v in check(day, plan_of({"T1": trips}, rules=rules or {})).violations]


def loaded(*loads):
    return [trip(0, stop("A", 10, *loads))]


@pytest.mark.parametrize(
    ("cause", "inside", "outside"),
    [
        ("max_truck_litres", {"max_truck_litres": 10000}, {"max_truck_litres": 9999}),
        ("requires", {"requires": []}, {"requires": ["pump"]}),
        ("banned_trucks", {"banned_trucks": ["T9"]}, {"banned_trucks": ["T1"]}),
        ("window", {"window": [10, 30]}, {"window": [10.1, 30]}),
        ("window", {"window": [10, 30]}, {"window": [10, 29.9]}),
        ("single_visit", {"single_visit": False}, {"single_visit": True}),
        ("starts_early", {"stop_minutes": 0}, {"stop_minutes": 0.1}),
    ],
)
def test_a_clients_limits(cause, inside, outside):
    assert causes(TWO_TRIPS, client=inside) == []
    assert set(causes(TWO_TRIPS, client=outside)) == {cause}


@pytest.mark.parametrize(
    ("cause", "field", "inside", "outside"),
    [
        ("max_base_km", "max_base_km", 10, 9.9),
        ("max_trips", "max_trips", 2, 1),
        ("max_minutes", "max_minutes", 40, 39.9),
        ("back_late", "shift", [0, 40], [0, 39.9]),
        ("starts_early", "shift", [0, 40], [0.1, 40]),
        (
            "product",
            "sizes",
            [{"litres": 5000, "products": ["Diesel"]}],
            [{"litres": 5000, "products": ["X"]}],
        ),
    ],
)
def test_a_trucks_limits(cause, field, inside, outside):
    assert causes(TWO_TRIPS, lorry={field: inside}) == []
    assert set(causes(TWO_TRIPS, lorry={field: outside})) == {cause}


@pytest.mark.parametrize(
    ("cause", "loads"),
    [
        ("compartment_reused", [FULL, FULL]),
        ("volume", [(1, "O1", 5001)]),
        ("min_fill", [(1, "O1", 4999)]),
        ("unknown_compartment", [(3, "O1", 5000)]),
        ("unknown_compartment", [(0, "O1", 5000)]),
        ("unknown_order", [(1, "O9", 5000)]),
        ("empty_stop", []),
    ],
)
def test_bad_loads(cause, loads):
    assert causes(loaded(*loads)) == [cause]


def test_min_fill_allows_a_part_full_compartment():
    assert causes(loaded((1, "O1", 4000)), rules={"min_fill": 0.8}) == []
    assert causes(loaded((1, "O1", 3999)), rules={"min_fill": 0.8}) == ["min_fill"]


def test_an_order_is_never_served_in_excess():
    assert causes(TWO_TRIPS, orders=[("A", 9999)]) == ["excess"]


def test_an_order_goes_to_its_own_client():
    assert causes(at={"A": 10, "B": 20}, orders=[("B", 5000)]) == ["wrong_client"]


def test_loading_waits_for_the_order():
    assert causes(orders=[("A", 5000, {"ready": 1})]) == ["not_ready"]


def test_loading_and_pumping_take_time():
    assert causes(base={"load_minutes": 1}) == ["before_arrival"]
    assert causes(base={"hours": [0, 30]}, unload_litres_per_minute=500) == []
    assert causes(base={"hours": [0, 29]}, unload_litres_per_minute=500) == ["back_late"]


def test_a_late_start_keeps_the_day_short():
    limits = {"client": {"window": [600, 700]}, "lorry": {"max_minutes": 20}}
    assert causes([trip(590, stop("A", 600, FULL))], **limits) == []
    assert causes([trip(0, stop("A", 600, FULL))], **limits) == ["max_minutes"]


@pytest.mark.parametrize("name", ["km", "minutes"])
@pytest.mark.parametrize("matrix", [[[0, None], [10, 0]], [[0, 10], [None, 0]]])
def test_a_null_in_either_matrix_is_no_road(name, matrix):
    assert causes(travel={"km": [[0, 10], [10, 0]], name: matrix}) == ["no_road"]


def hop(a, b, units, **rules):
    loads = [(2 + n, "O2", 5000) for n in range(units)]
    trips = [trip(0, stop("A", a, FULL), stop("B", 500, *loads))]
    orders = [("A", 5000), ("B", 10000)]
    return causes(trips, at={"A": a, "B": b}, orders=orders, lorry={"sizes": [5000] * 3}, rules=rules)


def test_the_hop_limit_grows_with_the_drop():
    assert hop(200, 250, 1) == hop(200, 300, 2) == hop(200, 400, 1, max_hop=None) == []
    assert hop(200, 251, 1) == hop(200, 301, 2) == ["max_hop"]
    assert hop(200, 251, 2, max_hop={"km": 50, "per_unit": False}) == ["max_hop"]


def test_the_cut_factor_works_in_both_directions():
    assert hop(25, 100, 2) == hop(100, 25, 2) == ["cut_factor"]
    assert hop(2.5, 10, 1) == hop(25, 100, 2, cut_factor=None) == []


def test_unknown_names_and_empty_trips_are_violations_not_crashes():
    day = tiny_day({"A": 10}, [("A", 10000)])
    plan = plan_of({"T1": [trip(0), trip(0, stop("Z", 10, FULL))], "T9": ONE_TRIP})
    found = [violation.cause.name for violation in check(day, plan).violations]
    assert sorted(found) == ["empty_trip", "unknown_client", "unknown_truck"]


def test_a_truck_has_one_route():
    plan = plan_of({"T1": ONE_TRIP})
    (violation,) = check(tiny_day({"A": 10}, [("A", 10000)]), plan.replace(routes=plan.routes * 2)).violations
    assert str(violation) == "T1: the truck has two routes"
    with speaking("pt"):
        assert str(violation) == "T1: o caminhão tem duas rotas"
