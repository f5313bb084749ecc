"""The ways to load a kind of truck, and the *portions* of its orders that a client may get.

A truck's *state* is the compartments in use and the steps in them, and a *move* is what one stop takes. A
portion is a set of loads that the orders can take. Sets that hold as much, leave as much unmet and leave room
for the same further loads are one. Where real compartments would need too many, each is just a volume.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from brvrp.model import Order, Truck
from brvrp.solvers.core.arrays import record
from brvrp.solvers.exact.lower.reach import SLACK_LITRES, Level, levels_of

MOST_PORTIONS = 160
DIGIT = 1 << 24
"""A set of loads is one number, with a digit for its count of each level."""

PORTION = record("short urgent", "steps final")
"""The steps `short` of the orders, and of the `urgent` ones. Only a `final` portion can be the day's."""

_Left = dict[int, tuple[int, float, float]]
"""For each set of loads: its steps, and the fewest litres that it leaves unmet, and urgently so."""


class Hold(NamedTuple):
    """States and moves are in order of their steps. State 0 is the empty truck."""

    loads: np.ndarray
    """[state]: steps."""
    steps: np.ndarray
    """[move]."""
    after: np.ndarray
    """[state, move]: the state with that move's compartments too, or -1."""
    before: np.ndarray
    """[state, move]: the state without them, or -1."""


def hold_in_steps(room: int, least: int) -> Hold:
    loads = np.arange(room + 1)
    after = loads[:, None] + loads[least:]
    return _hold(loads, loads[least:], np.where(after <= room, after, -1))


def count_loadings(truck: Truck) -> int:
    """The ways to load the truck, if equal compartments are not told apart."""
    groups = Counter(truck.compartments).items()
    return math.prod(math.comb(count + 1 + len(part.marks), count) for part, count in groups)


def hold_in_compartments(truck: Truck, step: float, room: int) -> tuple[Hold, list[tuple[Level, ...]]]:
    """Also gives the levels that each move loads."""
    groups = Counter(truck.compartments)
    choices = [
        [
            levels
            for used in range(count + 1)
            for levels in itertools.combinations_with_replacement(levels_of(part, 1), used)
        ]
        for part, count in groups.items()
    ]
    loadings = sorted(
        (
            (load, tuple(map(len, parts)), levels)
            for parts in itertools.product(*choices)
            for levels in [tuple(itertools.chain(*parts))]
            if (load := sum(round(level.litres / step) for level in levels)) <= room
        ),
        key=lambda loading: loading[:2],
    )
    # One number for a state, in which the load and each count have room to double, so that states add up.
    digits = np.cumprod([1, *(2 * count + 1 for count in groups.values())])
    codes = np.array([digits @ (*used, load) for load, used, _ in loadings])
    states = np.unique(codes)
    sums = states[:, None] + codes[1:]
    at = np.searchsorted(states, sums).clip(max=len(states) - 1)
    hold = _hold(states // digits[-1], codes[1:] // digits[-1], np.where(states[at] == sums, at, -1))
    return hold, [levels for _, _, levels in loadings[1:]]


def _hold(loads: np.ndarray, steps: np.ndarray, after: np.ndarray) -> Hold:
    before = np.full(after.shape, -1)
    state, move = np.nonzero(after >= 0)
    before[after[state, move], move] = state
    return Hold(*(np.ascontiguousarray(table, np.int32) for table in (loads, steps, after, before)))


class Portions(NamedTuple):
    """In order of their steps. Portion 0 is nothing."""

    table: np.ndarray
    sums: np.ndarray
    """[portion, portion that a truck could hold]: the two together, or -1."""
    numbers: dict[int, int] | None
    """The portion of each set of loads; `None` if portions are steps."""


def code_of(loads: Iterable[Level], levels: Sequence[Level]) -> int:
    return sum(DIGIT ** levels.index(load) for load in loads)


def portions_in_steps(owed: int, urgent: int, most: int, top: int) -> Portions:
    table, steps = np.zeros(most + 1, PORTION), np.arange(most + 1)
    table["steps"], table["final"] = steps, True
    table["short"], table["urgent"] = (owed - steps).clip(min=0), (urgent - steps).clip(min=0)
    sums = steps[:, None] + steps[: top + 1]
    return Portions(table, np.where(sums <= most, sums, -1), None)


def portions_in_compartments(
    orders: Iterable[Order], levels: Sequence[Level], step: float, top: int, effort: int
) -> Portions | None:
    """`None` if there are too many."""
    sets: _Left = {0: (0, 0.0, 0.0)}
    for order in orders:
        own = _sets_of(order, levels, step, effort // (len(sets) + len(levels)))
        if own is None or (effort := effort - len(own) * (len(sets) + len(levels))) < 0:
            return None
        sets = _together(sets, own)

    digits, alike, numbers = [DIGIT**n for n in range(len(levels))], dict[tuple, int](), dict[int, int]()
    examples: list[int] = []
    for code in sorted(sets, key=lambda code: -sets[code][0]):
        future = (sets[code], *(numbers.get(code + digit) for digit in digits))
        numbers[code] = alike.setdefault(future, len(alike))
        if len(alike) > len(examples):
            examples.append(code)
    if len(examples) > MOST_PORTIONS:
        return None
    examples.reverse()
    numbers = {code: len(examples) - 1 - number for code, number in numbers.items()}
    rows = [
        (short / step, urgent / step, steps, True) if short < math.inf else (0, 0, steps, False)
        for steps, short, urgent in map(sets.__getitem__, examples)
    ]
    drops = [code for code in examples if sets[code][0] <= top]
    sums = [[numbers.get(code + drop, -1) for drop in drops] for code in examples]
    return Portions(np.array(rows, PORTION), np.array(sums), numbers)


def _sets_of(order: Order, levels: Sequence[Level], step: float, limit: int) -> _Left | None:
    """A whole order that is served in part leaves infinitely much."""
    most, sets = math.floor((order.most_litres + SLACK_LITRES) / step), {0: 0}
    for n, level in enumerate(levels):
        if level.products is None or order.product in level.products:
            size = round(level.litres / step)
            if sum((most - steps) // size + 1 for steps in sets.values()) > limit:
                return None
            sets = {
                code + count * DIGIT**n: steps + count * size
                for code, steps in sets.items()
                for count in range((most - steps) // size + 1)
            }

    def left(steps: int) -> tuple[int, float, float]:
        short = max(order.litres - steps * step, 0.0)
        if order.whole and steps and short > SLACK_LITRES:
            return steps, math.inf, math.inf
        return steps, short, short * order.urgent

    return {code: left(steps) for code, steps in sets.items()}


def _together(first: _Left, second: _Left) -> _Left:
    sets: _Left = {}
    for code, (steps, short, urgent) in first.items():
        for other, (more, also_short, also_urgent) in second.items():
            _, least, least_urgent = sets.get(code + other, (0, math.inf, math.inf))
            left = min(short + also_short, least), min(urgent + also_urgent, least_urgent)
            sets[code + other] = (steps + more, *left)
    return sets
