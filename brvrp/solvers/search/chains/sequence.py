"""Puts a trip's stops, or a truck's trips, in the sequence that takes the least time, by spans."""

import numpy as np

from brvrp.solvers.arrays import BARRED, TINY, DayArrays, as_int
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.chains.state import Chains
from brvrp.solvers.spans import Span, join


@routine
def list_stops(chains: Chains, trip: int) -> int:
    """Write the place and the litres of each of the trip's stops, and give their number."""
    count = 0
    for n in range(chains.trips[trip].parcels):
        parcel, at = chains.parcels[trip, n], 0
        while at < count and chains.stops[at].place != parcel.place:
            at += 1
        stop = chains.stops[at]
        if at == count:
            stop.place, stop.litres, count = parcel.place, 0.0, count + 1
        stop.litres += parcel.litres
    return count


@routine
def arrange(day: DayArrays, items: np.ndarray, count: int, first: Span, last: Span, enough: float) -> Span:
    """Sequence the items between two visits to the base, and give the span of it all.

    Each is inserted at its best position, and then once more. `enough` minutes need no improving.
    """
    best = _span(day, items, count, first, last)
    if count < 2 or best.minutes <= enough + TINY:
        return best
    for nth in range(2, count + 1 + count * (count > 2)):
        placed = min(nth, count)
        if nth > count:
            for at in range(count - 1):
                swap(items, at, at + 1)
        best, best_at = _span(day, items, placed, first, last), placed - 1
        for at in range(placed - 2, -1, -1):
            swap(items, at, at + 1)
            span = _span(day, items, placed, first, last)
            if span.minutes < best.minutes - TINY:
                best, best_at = span, at
        for at in range(best_at):
            swap(items, at, at + 1)
        if placed == count and best.minutes <= enough + TINY:
            break
    return best


@inline
def swap(items: np.ndarray, one: int, other: int) -> None:
    """By way of the last row, which is spare."""
    items[-1] = items[one]
    items[one] = items[other]
    items[other] = items[-1]


@routine
def _span(day: DayArrays, items: np.ndarray, count: int, first: Span, last: Span) -> Span:
    span, here = first, 0
    for n in range(count):
        item = items[n]
        road, here = day.roads[here, item.place], as_int(item.place)
        drive = BARRED if item.litres < road.least_drop else road.minutes
        span = join(span, drive, Span(item.minutes, item.earliest, item.latest))
    return join(span, day.roads[here, 0].minutes, last)
