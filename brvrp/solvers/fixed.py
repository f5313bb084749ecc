"""Trips that are settled, with their breaks, as the single visits that the scheduler plans around."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from brvrp.model import Break, Day, Route, Trip
from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.walk import Walk
from brvrp.solvers.arrays import BLOCK, ROUNDING


class FixedTrip(NamedTuple):
    """`breaks` are taken on the trip, and `after` at the base once it is back, until it `ends`."""

    trip: Trip
    breaks: tuple[Break, ...]
    after: tuple[Break, ...]
    ends: float
    block: tuple[float, float, float, float]
    """Its row of `DayArrays.blocks`."""


def fixed_trips(day: Day, route: Route, numbers: Collection[int], past: float) -> list[FixedTrip]:
    """These trips of the route, from 1. A break at the base stays with one only if begun before `past`."""
    driver, fixed = day.limits(day.trucks[route.truck]), []
    figures = Walk(day, [route]).trip_figures
    breaks = sorted(route.breaks, key=lambda pause: pause.start)
    for trip, walked in zip(route.trips, figures, strict=True):
        if walked.trip not in numbers:
            continue
        back = walked.end - CLOCK_SLACK
        next_start = route.trips[walked.trip].start if walked.trip < len(route.trips) else np.inf
        during = tuple(pause for pause in breaks if trip.start <= pause.start < back)
        after = tuple(pause for pause in breaks if back <= pause.start < min(past, next_start))
        (alone,) = Walk(day, [Route(truck=route.truck, trips=(trip,), breaks=during)]).routes
        stints = [minutes for _, minutes in alone.stints]
        stints += [0.0 for pause in after if pause.minutes >= driver.rest - CLOCK_SLACK]
        meals = [p.start for p in (*during, *after) if p.minutes >= driver.meal - CLOCK_SLACK] or [-1.0]
        ends = max([alone.now, *(pause.start + pause.minutes for pause in after)])
        block = (stints[0], stints[-1] if len(stints) > 1 else -1.0, meals[0], meals[-1])
        fixed.append(FixedTrip(trip, during, after, ends, block))
    return fixed


def blocks_of(fixed: Sequence[FixedTrip]) -> np.ndarray:
    return np.array([one.block for one in fixed], BLOCK)


def times_of(fixed: Sequence[FixedTrip], limits: np.void) -> list[tuple[float, float]]:
    """When each begins and ends: a moment shorter and inside the truck's hours, as plans are rounded."""
    times, free = [], float(limits["earliest"])
    for one in fixed:
        begins = min(max(one.trip.start + ROUNDING, free), limits["latest"])
        free = min(max(one.ends - ROUNDING, begins), limits["latest"])
        times.append((begins, free))
    return times
