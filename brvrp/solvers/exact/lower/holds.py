"""The ways to load a kind of truck, as a table of *states* and *moves*.

A state is the compartments in use and the grains in them. A move is what one stop takes. Where real
compartments would need too many states, a state and a move are just numbers of grains.
"""

import itertools
import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from brvrp.model import Truck
from brvrp.solvers.exact.lower.reach import Level, levels_of


class Hold(NamedTuple):
    """States and moves are in order of their grains. State 0 is the empty truck."""

    loads: np.ndarray
    """[state]: grains."""
    grains: np.ndarray
    """[move]."""
    after: np.ndarray
    """[state, move]: the state with that move's compartments too, or -1."""
    before: np.ndarray
    """[state, move]: the state without them, or -1."""


def hold_in_grains(room: int, least: int) -> Hold:
    loads = np.arange(room + 1)
    after = loads[:, None] + loads[least:]
    return _hold(loads, loads[least:], np.where(after <= room, after, -1))


def count_loadings(truck: Truck) -> int:
    """The ways to load the truck, if equal compartments are not told apart."""
    groups = Counter(truck.compartments).items()
    return math.prod(math.comb(count + 1 + len(part.marks), count) for part, count in groups)


def hold_in_compartments(truck: Truck, grain: float, room: int) -> tuple[Hold, list[tuple[Level, ...]]]:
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
            if (load := sum(round(level.litres / grain) for level in levels)) <= room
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


def _hold(loads: np.ndarray, grains: np.ndarray, after: np.ndarray) -> Hold:
    before = np.full(after.shape, -1)
    state, move = np.nonzero(after >= 0)
    before[after[state, move], move] = state
    return Hold(*(np.ascontiguousarray(table, np.int32) for table in (loads, grains, after, before)))
