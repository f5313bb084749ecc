from itertools import permutations

import numpy as np
import pytest

from brvrp.analysis.pairs import Bar, Pairs
from brvrp.model import CutFactor, Day, Rules
from brvrp.views.cut_factor import followers_map
from tests.builders import random_day, random_settings, tiny_day, truck
from tests.views.examples import cut_chart

ROAD = {"A": 2.5, "B": 10, "C": 25, "D": 100}
DAY = tiny_day({**ROAD, "idle": 11}, [(name, 5000) for name in ROAD])


def test_the_studys_examples_and_the_client_left_alone():
    hops = Pairs(DAY).judge(Rules())
    assert hops.bars[0, 1] == hops.bars[1, 0] == Bar.NONE
    assert hops.bars[2, 3] == Bar.CUT_FACTOR | Bar.HOP_LIMIT
    assert (hops.pair_count, hops.surviving(), hops.surviving(Bar.HOP_LIMIT)) == (6, 2, 3)
    assert [client.id for client in hops.without_partner()] == ["D"]


def test_with_both_limits_off_every_pair_survives():
    hops = Pairs(DAY).judge(Rules(cut_factor=None, max_hop=None))
    assert (hops.surviving(), hops.without_partner()) == (6, [])


@pytest.mark.parametrize(("largest_truck", "bar"), [(15000, Bar.NONE), (5000, Bar.HOP_LIMIT)])
def test_a_hop_is_judged_by_the_largest_drop_that_its_end_can_take(largest_truck, bar):
    day = tiny_day({"A": 100, "B": 180}, [("A", 5000), ("B", 10000)], [truck(sizes=[largest_truck])])
    assert Pairs(day).judge(Rules()).bars[[0, 1], [1, 0]].tolist() == [bar, Bar.HOP_LIMIT]


@pytest.mark.parametrize("seed", range(60))
def test_each_hop_is_judged_as_the_checker_judges_it(seed):
    scenario, rules = random_day(seed), random_settings(seed).rules
    day, pairs = Day(scenario), Pairs(scenario)
    bars = pairs.judge(rules).bars
    for (i, origin), (j, to) in permutations(enumerate(pairs.clients), 2):
        if day.road(day.place[origin.id], day.place[to.id]) is None:
            assert bars[i, j] & Bar.NO_ROAD
        else:
            named = day.hop_bars(rules, origin, to, pairs.largest_drop[j])
            assert (
                bars[i, j] == ("cut_factor" in named) * Bar.CUT_FACTOR + ("max_hop" in named) * Bar.HOP_LIMIT
            )


def test_the_chart_draws_the_curve_the_pins_and_each_pair_on_its_side():
    pin = CutFactor(lim_max=4, lim_min=3, amt=60)
    *_, barred, allowed, pinned, limit = cut_chart(Pairs(DAY).judge(Rules()), [pin]).data
    assert sorted(zip(allowed.x, allowed.y, strict=True)) == [(10, 4), (25, 2.5)]
    assert sorted(zip(barred.x, barred.y, strict=True)) == [
        (25, 10),
        (100, 4),
        (100, 10),
    ]  # 40× is off the chart
    for trace, cut in ((limit, CutFactor()), (pinned, pin)):
        assert np.allclose(trace.y, [cut.limit(far) for far in trace.x])


def test_an_order_with_a_tolerance_allows_the_hop_of_its_largest_drop():
    day = tiny_day({"A": 100, "B": 155}, [("A", 5000), ("B", 5000, {"up_to": 5500})])
    assert Pairs(day).judge(Rules()).bars[[0, 1], [1, 0]].tolist() == [Bar.NONE, Bar.HOP_LIMIT]


def test_the_map_counts_who_may_follow_and_names_each_rule():
    pairs = Pairs(DAY)
    page = followers_map(pairs.judge(Rules()), pairs.clients[2]).get_root().render()
    assert all(text in page for text in ("allowed: 1", "barred by the cut factor: 1", "barred by both: 1"))
