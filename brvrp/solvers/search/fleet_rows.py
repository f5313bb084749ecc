"""What any set of trips must respect to fit the fleet, as rows of an integer programme.

Giving trips to trucks is bin packing with time windows, far too slow to model exactly. Instead, for each
group of trucks, the trips that only they can drive must pass a few necessary tests: the total time, the
number of trips and of those with nights, bounds on long trips (dual feasible functions of Fekete and
Schepers, 2001), and how many are certainly on the road at once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import NEVER, TINY, DayArrays
from brvrp.solvers.search.pool import Trips

MOST_GROUPS = 10
"""For each layout, besides the group of all its trucks."""
MOMENTS = 10


class Fleet(NamedTuple):
    """Kinds of trucks that the rules cannot tell apart: one example of each, and what they have together."""

    example: np.ndarray
    layout: np.ndarray
    trucks: np.ndarray
    minutes: np.ndarray
    """Free in the day of each truck of the kind."""
    trips: np.ndarray


def fleet_of(day: DayArrays, layout: np.ndarray, minutes: np.ndarray, trips: np.ndarray) -> Fleet:
    """A truck that works all its `minutes` loses its meal from them."""
    trucks = day.trucks
    if not len(day.blocks):
        minutes = np.maximum(minutes - trucks["meal"], np.minimum(minutes, trucks["meal_to"]))
    traits = np.column_stack([layout, minutes, trips, trucks["earliest"], trucks["latest"]])
    access = np.packbits(day.allowed, axis=1)
    _, example, count = np.unique(np.hstack([traits, access]), axis=0, return_index=True, return_counts=True)
    return Fleet(example, layout[example], count, minutes[example], trips[example])


def fleet_rows(
    day: DayArrays, fleet: Fleet, layout: np.ndarray, seen: Trips, margins: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
    """Rows as (columns, coefficients, upper limit). `margins` hold back a share of each layout's time."""
    columns, firsts, places = seen.columns, seen.columns["first"], seen.parcels["place"]
    for one in np.unique(fleet.layout):
        kinds, mine = np.flatnonzero(fleet.layout == one), np.flatnonzero(layout[columns["truck"]] == one)
        if not len(mine):
            continue
        trips, trucks = columns.take(mine), day.trucks[fleet.example[kinds]]
        able = np.logical_and.reduceat(day.allowed[fleet.example[kinds]][:, places], firsts, axis=1)[:, mine]
        able &= day.allowed[fleet.example[kinds]][:, trips["base"]]
        able &= trips["minutes"] <= fleet.minutes[kinds, None] + 2 * TINY
        able &= trips["earliest"] + trips["minutes"] <= trucks["latest"][:, None] + 2 * TINY
        for group in _groups(able):
            only = ~able[~group].any(axis=0)
            for weights, limit in _tests(fleet, kinds[group], trips.compress(only), margins[one]):
                used = weights > 0
                if used.any() and limit < NEVER / 2:
                    yield mine[only][used], weights[used].astype(float), float(limit)


def _groups(able: np.ndarray) -> list[np.ndarray]:
    """All the kinds, and the commonest smaller sets of kinds that some trips are confined to."""
    packed = np.ascontiguousarray(np.packbits(able, axis=0).T)
    _, first, count = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True, return_counts=True)
    common = able.T[first[np.argsort(-count, kind="stable")[:MOST_GROUPS]]]
    return [np.ones(len(able), bool), *(group for group in common if not group.all())]


def _tests(
    fleet: Fleet, kinds: np.ndarray, trips: np.ndarray, margin: float
) -> Iterator[tuple[np.ndarray, float]]:
    count, minutes = fleet.trucks[kinds], trips["minutes"]
    yield np.ones(len(trips)), count @ fleet.trips[kinds]
    yield trips["nights"] > 0, count.sum()
    if fleet.trips[kinds].max(initial=0) <= 1 or not len(trips):
        return
    longest = max(fleet.minutes[kinds].max(), 1.0) + 1e-3
    if longest < NEVER / 2:
        yield minutes / longest, (1 - margin) * (count @ fleet.minutes[kinds]) / longest + 1e-6
        for parts in (1, 2, 3, 4):
            yield np.floor((parts + 1) * minutes / longest), parts * count.sum()
        for small in longest * np.array([0.2, 0.27, 0.35, 0.43]):
            yield (
                np.where(minutes > longest - small, 1, (minutes >= small) * minutes / longest),
                (1 - margin / 2) * count.sum(),
            )
    latest, soonest_end = trips["latest"], trips["earliest"] + minutes
    if (pinned := latest < soonest_end).any():
        for moment in np.unique(np.quantile(latest[pinned], np.linspace(0.1, 1, MOMENTS))):
            yield (latest <= moment) & (moment < soonest_end - 1e-3), count.sum()
