import random
from itertools import combinations_with_replacement

import pytest

from brvrp.analysis.slips import breaches_of_brazil, find_slips
from brvrp.model import Rules
from brvrp.model.stranding import stranded
from tests.builders import plan_of, stop, tiny_day, trip, truck


def one_order(litres, sizes, **fields):
    return tiny_day({"A": 10}, [("A", litres, fields)], [truck(sizes=sizes)])


def test_an_order_just_short_of_a_compartment_is_stranded_whole():
    timed = {"base": {"load_minutes": 30}, "unload_litres_per_minute": 500}
    day = tiny_day({"A": 10}, [("A", 9996)], [truck(sizes=[10_000])], **timed)
    left = stranded(day, Rules())
    assert (left.litres, left.min_fill) == (9996, 0.99)
    assert [slip.cause for slip in find_slips(day)] == [left.cause]
    assert find_slips(day, Rules(min_fill=0.99)) == find_slips(day, min_fill=0.99) == []


def test_marks_and_tolerance_free_an_order():
    assert stranded(one_order(9000, [5000])).orders == {"O1": 4000}
    assert stranded(one_order(9000, [5000], whole=True)).orders == {"O1": 9000}
    assert stranded(one_order(9000, [5000], up_to=10_000)) is None
    assert stranded(one_order(9000, [{"litres": 5000, "marks": [4000]}])) is None


def test_only_compartments_that_may_bring_the_order_count():
    trucks = [
        truck(),
        truck("off", [3000], max_trips=0),
        truck("near", [3000], max_base_km=20),
        truck("other", [{"litres": 3000, "products": ["Etanol"]}]),
    ]
    assert stranded(tiny_day({"A": 10, "B": 30}, [("A", 3000), ("B", 3000)], trucks)).orders == {"O2": 3000}


@pytest.mark.parametrize("seed", range(40))
def test_against_every_set_of_loads(seed):
    rng = random.Random(seed)
    parts = [
        {"litres": size, "marks": rng.choice([[], [size - 700]])}
        for size in rng.sample([3000, 4500, 7000], 2)
    ]
    litres = rng.randrange(500, 12_000, 100)
    most = litres + rng.choice([0, 0, 300])

    def left(fill):
        loads = [(fill * part["litres"], part["litres"]) for part in parts]
        loads += [(mark, mark) for part in parts for mark in part["marks"]]
        sets = (chosen for n in range(7) for chosen in combinations_with_replacement(loads, n))
        best = max(sum(hi for _, hi in s) for s in sets if sum(lo for lo, _ in s) <= most + 1e-6)
        return max(litres - best, 0)

    fill = rng.choice([1, 1, 0.9])
    found = stranded(one_order(litres, parts, up_to=most), fill)
    assert (found.litres if found else 0) == left(fill)
    if found:
        assert left(found.min_fill) == 0 < left(found.min_fill + 0.01)


def far_day(km, **fields):
    plan = plan_of({"T1": [trip(0, stop("A", km, (1, "O1", 5000)))]})
    return tiny_day({"A": km}, [("A", 5000)], **fields), plan


def test_a_long_plan_would_break_brazils_rules():
    assert breaches_of_brazil(*far_day(160)) is None
    assert breaches_of_brazil(*far_day(170)).en.endswith(
        "1 driver(s): 1 at the wheel for over 5.5 h with no rest."
    )
    assert "1 with no meal in over 6 h; 1 at the wheel" in breaches_of_brazil(*far_day(200)).en
    assert "1 at work for too long" in breaches_of_brazil(*far_day(340)).en


def test_a_day_that_has_chosen_its_driver_rules_is_left_alone():
    assert breaches_of_brazil(*far_day(200, driver={})) is None
    day, plan = far_day(200, trucks=[truck(driver={}), truck("T2")])
    assert breaches_of_brazil(day, plan) is None
