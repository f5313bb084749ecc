"""The use of the loading bays over the day, and the times at which another truck could load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brvrp.solvers.arrays import NEVER, ROUNDING, DayArrays, record
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.routes import is_loading

EVENT = record("minute", "truck change")
"""A truck enters a bay (`change` 1) or leaves it (-1). `truck` is -1 for a loading that is never released."""
TOUCHING = 1e-6
"""Minutes by which loadings may overlap, so that rounding never parts two that follow each other."""


class Bays(NamedTuple):
    events: np.ndarray
    """In order of time."""
    size: np.ndarray
    """One number: how many events there are."""


def new_bays(day: DayArrays, loadings: int) -> Bays:
    """Empty, with room for so many loadings."""
    return Bays(np.zeros(2 * loadings if day.bays else 0, EVENT), np.zeros(1, np.int64))


def occupy(bays: Bays, loadings: Sequence[tuple[float, float]]) -> None:
    """Start again with only these loadings, each a start and its minutes, which are never released."""
    taken = [(start, minutes) for start, minutes in loadings if minutes > TOUCHING and len(bays.events)]
    events = [event for s, minutes in taken for event in ((s, -1, 1), (s + minutes - TOUCHING, -1, -1))]
    bays.events[: len(events)], bays.size[0] = np.array(sorted(events), EVENT), len(events)


@routine
def release(bays: Bays, truck: int) -> None:
    kept = 0
    for at in range(bays.size[0]):
        bays.events[kept] = bays.events[at]
        kept += bays.events[at].truck != truck
    bays.size[0] = kept


@routine
def book(bays: Bays, truck: int, visits: np.ndarray, length: int) -> None:
    """Take a bay at the `start` of each of the route's loadings."""
    for visit in visits[: max(length - 1, 0)]:
        if is_loading(visit) and visit.minutes > TOUCHING:
            _insert(bays, visit.start, truck, 1)
            _insert(bays, visit.start + visit.minutes - TOUCHING, truck, -1)


@inline
def _insert(bays: Bays, minute: float, truck: int, change: int) -> None:
    at = bays.size[0]
    while at and bays.events[at - 1].minute > minute:
        bays.events[at] = bays.events[at - 1]
        at -= 1
    event = bays.events[at]
    event.minute, event.truck, event.change = minute, truck, change
    bays.size[0] += 1


@routine
def free_slots(day: DayArrays, bays: Bays, truck: int, slots: np.ndarray) -> int:
    """List the windows in which the truck may begin to load, and give their number; 0 if it needs no bay."""
    minutes = day.trucks[truck].load_minutes
    if not day.bays or minutes <= TOUCHING:
        return 0
    count, busy, since = 0, 0, 0.0
    for event in bays.events[: bays.size[0]]:
        busy += event.change
        if event.change > 0 and busy == day.bays and event.minute - minutes >= since - ROUNDING:
            slots[count].opens, slots[count].closes = since, max(event.minute - minutes, since)
            count += 1
        elif event.change < 0 and busy == day.bays - 1:
            since = event.minute + TOUCHING
    slots[count].opens, slots[count].closes = since, NEVER
    return count + 1
