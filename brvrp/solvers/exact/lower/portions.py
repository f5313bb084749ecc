"""The *portions* of its orders that a client may get, in one stop or in the whole day.

With real compartments a portion is a set of loads that the orders can take. Sets that hold as much, leave as
much unmet and leave room for the same further loads are one portion. Otherwise it is a number of grains.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from brvrp.model import Order
from brvrp.solvers.arrays import record
from brvrp.solvers.exact.lower.reach import SLACK_LITRES, Level

MOST_PORTIONS = 160
DIGIT = 1 << 24
"""A set of loads is one number, with a digit for its count of each level."""

PORTION = record("short urgent", "grains final")
"""The grains `short` of the orders, and of the `urgent` ones. Only a `final` portion can be the day's."""

_Left = dict[int, tuple[int, float, float]]
"""For each set of loads: its grains, and the fewest litres that it leaves unmet, and urgently so."""


class Portions(NamedTuple):
    """In order of their grains. Portion 0 is nothing."""

    table: np.ndarray
    sums: np.ndarray
    """[portion, portion that a truck could hold]: the two together, or -1."""
    numbers: dict[int, int] | None
    """The portion of each set of loads; `None` if portions are grains."""


def code_of(loads: Iterable[Level], levels: Sequence[Level]) -> int:
    return sum(DIGIT ** levels.index(load) for load in loads)


def portions_in_grains(owed: int, urgent: int, most: int, top: int) -> Portions:
    table, grains = np.zeros(most + 1, PORTION), np.arange(most + 1)
    table["grains"], table["final"] = grains, True
    table["short"], table["urgent"] = (owed - grains).clip(min=0), (urgent - grains).clip(min=0)
    sums = grains[:, None] + grains[: top + 1]
    return Portions(table, np.where(sums <= most, sums, -1), None)


def portions_in_compartments(
    orders: Iterable[Order], levels: Sequence[Level], grain: float, top: int, most_steps: int
) -> Portions | None:
    """`None` if there are too many."""
    sets: _Left = {0: (0, 0.0, 0.0)}
    for order in orders:
        own = _sets_of(order, levels, grain, most_steps // (len(sets) + len(levels)))
        if own is None or (most_steps := most_steps - len(own) * (len(sets) + len(levels))) < 0:
            return None
        sets = _together(sets, own)

    steps, alike, numbers = [DIGIT**n for n in range(len(levels))], dict[tuple, int](), dict[int, int]()
    examples: list[int] = []
    for code in sorted(sets, key=lambda code: -sets[code][0]):
        future = (sets[code], *(numbers.get(code + step) for step in steps))
        numbers[code] = alike.setdefault(future, len(alike))
        if len(alike) > len(examples):
            examples.append(code)
    if len(examples) > MOST_PORTIONS:
        return None
    examples.reverse()
    numbers = {code: len(examples) - 1 - number for code, number in numbers.items()}
    rows = [
        (short / grain, urgent / grain, grains, True) if short < math.inf else (0, 0, grains, False)
        for grains, short, urgent in map(sets.__getitem__, examples)
    ]
    drops = [code for code in examples if sets[code][0] <= top]
    sums = [[numbers.get(code + drop, -1) for drop in drops] for code in examples]
    return Portions(np.array(rows, PORTION), np.array(sums), numbers)


def _sets_of(order: Order, levels: Sequence[Level], grain: float, limit: int) -> _Left | None:
    """A whole order that is served in part leaves infinitely much."""
    most, sets = math.floor((order.most_litres + SLACK_LITRES) / grain), {0: 0}
    for n, level in enumerate(levels):
        if level.products is None or order.product in level.products:
            size = round(level.litres / grain)
            if sum((most - grains) // size + 1 for grains in sets.values()) > limit:
                return None
            sets = {
                code + count * DIGIT**n: grains + count * size
                for code, grains in sets.items()
                for count in range((most - grains) // size + 1)
            }

    def left(grains: int) -> tuple[int, float, float]:
        short = max(order.litres - grains * grain, 0.0)
        if order.whole and grains and short > SLACK_LITRES:
            return grains, math.inf, math.inf
        return grains, short, short * order.urgent

    return {code: left(grains) for code, grains in sets.items()}


def _together(first: _Left, second: _Left) -> _Left:
    sets: _Left = {}
    for code, (grains, short, urgent) in first.items():
        for other, (more, also_short, also_urgent) in second.items():
            _, least, least_urgent = sets.get(code + other, (0, math.inf, math.inf))
            left = min(short + also_short, least), min(urgent + also_urgent, least_urgent)
            sets[code + other] = (grains + more, *left)
    return sets
