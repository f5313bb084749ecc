"""What compartments add up to: upper bounds on how much of one order can be loaded."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache

from brvrp.model.scenario import Compartment, Order, Truck

SLACK_LITRES = 1e-3
"""Wider than the checker's tolerance, so that no rounding makes a false proof."""
MOST_TOTALS = 1_000
"""Ranges of totals that are told apart. Any larger total is taken to be possible."""
LEAST_GAP = 1.0
"""Litres. Large totals as close as this join one range: orders in whole litres cannot tell."""

Levels = tuple[tuple[float, float], ...]
"""Ranges of litres, in order: from a compartment's least fill up to its size, and each of its marks."""


def carrying(truck: Truck, order: Order) -> list[Compartment]:
    return [part for part in truck.compartments if part.carries(order.product)]


def levels_of(parts: Iterable[Compartment], min_fill: float, most: float = math.inf) -> Levels:
    """What any of these compartments may be loaded with, up to `most` litres."""
    each = {level for c in parts for level in [(min_fill * c.litres, c.litres), *((m, m) for m in c.marks)]}
    return tuple(sorted((low, min(high, most)) for low, high in each if most and low <= most + SLACK_LITRES))


def most_in_any_trips(levels: Levels, litres: float, ceiling: float) -> float:
    """How much of `litres` goes in any number of loads at these levels, with at most `ceiling` in all."""
    return _most(_totals_of_any(levels, math.frexp(ceiling + 1)[1]), litres, ceiling)


@lru_cache(maxsize=4096)
def most_in_one_trip(compartments: tuple[Levels, ...], litres: float, ceiling: float) -> float:
    """The same, with each compartment used once."""
    return _most(_totals(compartments, ceiling + 1), min(litres, ceiling), ceiling)


def least_total(levels: Levels, litres: float) -> float:
    """The least volume, of `litres` or more, that loads at these levels add up to."""
    totals = _totals_of_any(levels, math.frexp(litres + min(levels)[0] + 1)[1])
    return max(totals[bisect_left(totals, litres, key=lambda total: total[1])][0], litres)


def _most(totals: Levels, litres: float, ceiling: float) -> float:
    return min(totals[bisect_right(totals, (ceiling + SLACK_LITRES, math.inf)) - 1][1], litres)


@lru_cache(maxsize=512)
def _totals_of_any(levels: Levels, power: int) -> Levels:
    """Up to 2 to this power, so that orders of about one size share the work."""

    def doublings() -> Iterator[Levels]:  # a level once, twice, four times...: these give any count of it
        for low, high in levels:
            while low < 2**power:
                yield ((low, high if low else math.inf),)
                low, high = 2 * low or math.inf, 2 * high

    return _totals(doublings(), 2**power)


def _totals(choices: Iterable[Levels], ceiling: float) -> Levels:
    """The totals of one level or none from each choice, without overlaps. The last is `ceiling` and up."""
    totals = [(0.0, 0.0), (ceiling, math.inf)]
    for levels in choices:
        sums = [(low + least, high + most) for least, most in levels for low, high in totals]
        ranges, totals = sorted([*totals, *sums]), []
        for low, high in ranges:
            if totals and low <= totals[-1][1] + min(LEAST_GAP, low / 100):
                totals[-1] = (totals[-1][0], max(high, totals[-1][1]))
            else:
                totals.append((low, high if len(totals) < MOST_TOTALS else math.inf))
            if totals[-1][1] == math.inf:
                break
    return tuple(totals)
