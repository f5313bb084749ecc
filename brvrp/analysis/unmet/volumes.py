"""Upper bounds on how much of one order can be loaded, with the whole fleet to itself."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

from brvrp.model import Compartment, Order, Scenario, Truck

SLACK_LITRES = 1e-3
"""Wider than the checker's tolerance, so that no rounding makes a false proof."""
MOST_TOTALS = 20_000
"""Ranges of totals that are tried before giving up the proof."""

Range = tuple[float, float]
"""Any litres from the first to the second."""
Levels = tuple[Range, ...]
"""What one compartment may be loaded with: from its least fill up to its size, or one of its marks."""


def carrying(truck: Truck, order: Order) -> list[Compartment]:
    return [part for part in truck.compartments if part.carries(order.product)]


def payload(scenario: Scenario, truck: Truck, order: Order) -> float:
    """The litres of the order's product that the truck's weight limit allows."""
    if truck.max_kg is None or scenario.densities is None:
        return math.inf
    return truck.max_kg / scenario.densities[order.product]


def levels_of(truck: Truck, order: Order, min_fill: float, most: float = math.inf) -> tuple[Levels, ...]:
    """For each compartment that could take some of the order, its levels up to `most` litres."""
    each = (
        [(min_fill * part.litres, part.litres), *((mark, mark) for mark in part.marks)]
        for part in carrying(truck, order)
    )
    within = (
        tuple((low, min(high, most)) for low, high in own if low <= most + SLACK_LITRES) for own in each
    )
    return tuple(sorted(filter(None, within))) if most > 0 else ()


@lru_cache(maxsize=4096)
def most_in_any_trips(levels: Levels, litres: float, ceiling: float) -> float:
    """How much of `litres` goes in any number of loads at these levels, with at most `ceiling` in all."""
    if any(low == 0 for low, _ in levels):
        return litres
    return _most(_repeated(levels, ceiling), litres, ceiling)


@lru_cache(maxsize=4096)
def most_in_one_trip(compartments: tuple[Levels, ...], litres: float, ceiling: float) -> float:
    """The same, with each compartment used once."""
    return _most(compartments, min(litres, ceiling), ceiling)


def least_total(levels: Levels, litres: float) -> float:
    """The least volume, of `litres` or more, that loads at these levels add up to."""
    ceiling = litres + min(low for low, _ in levels)
    for totals in _totals(_repeated(levels, ceiling), ceiling):
        if len(totals) > MOST_TOTALS:
            break
    return min((max(low, litres) for low, high in totals if high >= litres), default=ceiling)


def _most(choices: Iterable[Levels], litres: float, ceiling: float) -> float:
    """Exact, unless there are too many totals to try."""
    for totals in _totals(choices, ceiling):
        if totals[-1][1] >= litres or len(totals) > MOST_TOTALS:
            return litres
    return totals[-1][1]


def _repeated(levels: Levels, ceiling: float) -> Iterator[Levels]:
    """Each level once, twice, four times and so on: choosing among these gives any count of it."""
    for low, high in sorted(levels, reverse=True):
        while 0 < low <= ceiling + SLACK_LITRES:
            yield ((low, high),)
            low, high = 2 * low, 2 * high


def _totals(choices: Iterable[Levels], ceiling: float) -> Iterator[list[Range]]:
    """After each choice of one level or none, the totals within reach, in order and without overlaps."""
    totals = [(0.0, 0.0)]
    yield totals
    for levels in choices:
        sums = [(low + least, high + most) for least, most in levels for low, high in totals]
        ranges, totals = sorted([*totals, *sums]), []
        for low, high in ranges:
            if low > ceiling + SLACK_LITRES:
                break
            if totals and low <= totals[-1][1] + 1e-7:
                totals[-1] = (totals[-1][0], max(high, totals[-1][1]))
            else:
                totals.append((low, high))
        yield totals
