import pytest

import brvrp
from brvrp.analysis.slips import find_slips
from tests import builders
from tests.builders import truck

AT = {f"C{n}": 10 * n for n in range(1, 9)}


def tiny_day(*args, base=(), **fields):
    """With times to load and to unload."""
    return builders.tiny_day(
        *args, base={"load_minutes": 40, **dict(base)}, unload_litres_per_minute=500, **fields
    )


def slips(day, **options):
    return [str(slip) for slip in find_slips(day, **options)]


@pytest.mark.parametrize("name", ["day1", "day2", "day3", "short-fleet", "day1-lawful", "all-rules"])
def test_the_sample_days_have_none(name):
    assert slips(brvrp.load(name)) == []


@pytest.mark.parametrize(
    ("lat", "lon", "cause"),
    [
        (-44, -20, "look swapped"),
        (20, -44, "minus sign"),
        (20, 44, "minus sign"),
        (-10, -48, "far beyond the rest"),
    ],
)
def test_a_stray_client(lat, lon, cause):
    (slip,) = slips(tiny_day(AT, [], clients={"C3": {"lat": lat, "lon": lon}}, travel={}))
    assert slip.startswith("clients[2].lat (C3)") and cause in slip


def test_a_stray_base_is_blamed_and_not_its_clients():
    (slip,) = slips(tiny_day(AT, [], base={"lat": 20, "lon": 44}, travel={}))
    assert slip.startswith("base.lat: a minus sign")


def test_a_whole_table_of_clients_may_be_wrong():
    found = slips(tiny_day(AT, [], clients={id: {"lat": -44, "lon": -20} for id in AT}, travel={}))
    assert len(found) == len(AT) and all("swapped" in slip for slip in found)


def test_a_whole_day_may_be_wrong_but_one_abroad_is_not():
    def day_at(lat, lon):
        spot = {"lat": lat, "lon": lon}
        return tiny_day({"A": 0}, [], clients={"A": spot}, base=spot, travel={})

    assert "outside Brazil" in slips(day_at(20, 44))[0]
    assert slips(day_at(38.7, -9.1)) == []


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [("Diesel S10", "DIESEL S-10", True), ("Álcool", "alcool", True), ("Gasolina", "Gasolnia", True),
     ("Diesel S10", "Diesel S500", False), ("Gasolina A", "Gasolina C", False)],
)  # fmt: skip
def test_a_product_spelt_two_ways(one, other, alike):
    day = tiny_day({"A": 10}, [("A", 5000, {"product": name}) for name in (other, one, one)])
    assert [slip.path for slip in find_slips(day)] == ([("orders", 0, "product")] if alike else [])


def test_words_and_units_that_miss():
    client = {"requires": ["bomba"], "banned_trucks": ["t01", "T9"], "window": [0, 0], "stop_minutes": 900}
    day = tiny_day({"A": 10}, [("A", 5)], [truck(sizes=[5], max_minutes=13)], {"A": client})
    fields = ["requires", "banned_trucks", "compartments", "litres", "window", "stop_minutes", "max_minutes"]
    assert [slip.path[-1] for slip in find_slips(day)] == fields


@pytest.mark.parametrize(
    ("travel", "cause"),
    [
        ({"km": [[0, 52_000], [52_000, 0]]}, "are they in km"),
        ({"minutes": [[0, 3600], [3600, 0]]}, "are they in minutes"),
        ({"km": [[0, 52], [0, 0]]}, "gives 0 from A to BASE"),
    ],
)
def test_a_matrix_in_other_units_or_with_zeros(travel, cause):
    (slip,) = slips(tiny_day({"A": 50}, [], travel=travel))
    assert cause in slip


def fields(day):
    return {slip.path: slip.cause.en for slip in find_slips(day)}


def test_a_window_of_one_instant_is_no_slip():
    assert slips(tiny_day({"A": 10}, [("A", 5000)], clients={"A": {"window": [20, 20]}})) == []


@pytest.mark.parametrize(("last", "count"), [([1300, 1400], 1), ([1100, 1400], 0)])
def test_one_window_inside_the_bases_hours_is_enough(last, count):
    client = {"windows": [[0, 200], last]}
    day = tiny_day({"A": 10}, [("A", 5000)], clients={"A": client}, base={"hours": [300, 1200]})
    assert len(slips(day)) == count


@pytest.mark.parametrize(
    ("limit", "cause"),
    [(15, "probably m³"), (0, "0 bars every truck"), (8000, "the smallest holds 10,000 L")],
)
def test_a_largest_truck_that_bars_all(limit, cause):
    (slip,) = slips(tiny_day({"A": 10}, [("A", 5000)], clients={"A": {"max_truck_litres": limit}}))
    assert slip.startswith("clients[0].max_truck_litres (A)") and cause in slip


def test_the_fields_of_a_real_base_in_other_units():
    trucks = [
        truck(sizes=[{"litres": 5000, "marks": [4]}], max_kg=23, carrier="Alfa", cost={"km": 5}),
        truck("T2", load_minutes=1800, carrier="Beta", driver={"meal": 60, "meal_window": [660, 840]}),
    ]
    day = tiny_day(
        {"A": 10}, [("A", 5000, {"up_to": 5e6})], trucks, driver={"max_driving": 5.5, "meal": 1},
        densities={"Diesel": 8.4}, shares={"Alfa": 1, "Gama": 1},
    )  # fmt: skip
    assert set(fields(day)) == {
        ("trucks", 0, "compartments"), ("trucks", 0, "max_kg"), ("trucks", 1, "cost"),
        ("trucks", 1, "load_minutes"), ("trucks", 1, "driver", "meal_window"), ("orders", 0, "up_to"),
        ("driver", "max_driving"), ("driver", "meal"), ("densities", "Diesel"),
        ("shares", "Gama"), ("shares",),
    }  # fmt: skip


def test_bays_that_limit_too_much():
    day = tiny_day({"A": 10}, [("A", 30_000)], base={"bays": 1, "load_minutes": 60, "hours": [0, 120]})
    assert "at most 20,000 L" in fields(day)["base", "bays"]


def test_loading_and_unloading_that_take_no_time():
    day = builders.tiny_day(
        {"A": 10, "B": 20}, [("A", 5000), ("B", 5000)], clients={"A": {"stop_minutes": 30}}
    )
    found = fields(day)
    assert found["base", "load_minutes"].startswith("loading takes no time")
    assert "1 client(s): B" in found["unload_litres_per_minute",]
    assert slips(day.replace(unit_litres=1)) == []


@pytest.mark.parametrize(
    ("town", "cause"),
    [("Betim/MG", None), ("Bom Jesus", None), ("?", None), ("Uberlândia/MG", "km from Uberl")],
)
def test_a_client_far_from_its_own_town(town, cause):
    found = slips(tiny_day({"A": 10}, [], clients={"A": {"town": town}}))
    assert [cause in slip for slip in found] == ([True] if cause else [])


@pytest.mark.parametrize(
    ("product", "loads", "room"),
    [("Etanol", [10_000], None), ("Etanol", [10_000, 5000], "10,000"), ("Diesel S10", [20_000], "15,000"),
     ("Diesel", [20_000], None), ("GC", [30_000], None), ("GC", [35_000], "30,000")],
)  # fmt: skip
def test_an_order_larger_than_the_tank(product, loads, room):
    tanks = {"ETANOL HIDRATADO COMUM": 10_000, "ÓLEO DIESEL B S10 - COMUM": 15_000, "Diesel S500": 5000}
    day = tiny_day(
        {"A": 10}, [("A", n, {"product": product}) for n in loads], clients={"A": {"tanks": tanks}}
    )
    assert [slip.endswith(f"hold only {room} L") for slip in slips(day)] == ([True] if room else [])


def test_a_day_with_no_positions_has_no_strays():
    assert slips(tiny_day(AT, [], clients={"C3": {"lat": None, "lon": None}})) == []
