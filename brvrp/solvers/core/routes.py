"""Routes as arrays, and their use of the loading bays.

A truck's day is a row of visits. A loading at the base opens each trip, and one more visit there ends the
day: `base, a, b, base, c, base`. An unused truck has only that last one.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import NEVER, ROUNDING, DayArrays, record
from brvrp.solvers.jit import inline, routine

MOST_VISITS = 300_000
"""Room for visits over all trucks, which bounds memory on days that set no limits."""
FIXED = -1
"""A visit whose `trip` is `FIXED - n` stands for the whole of a fixed trip, row n of `day.blocks`."""

VISIT = record(
    "litres opens closes minutes start "
    "tail_minutes tail_earliest tail_latest "  # the span from here to the end of the route
    "head_minutes head_earliest head_latest "  # at a stop, the trip so far; at the base, the day so far
    "km empty "  # on the trip so far, and the litres of empty space on leaving
    "space kg used "  # at a stop, what its loads take; at a loading, the trip's `Room`
    "ready "  # of the last of its orders
    "content",  # a hash of its loads
    "place trip",
)
LOAD = record("litres", "trip place order level count")
"""So many compartments of one group, loaded to one level. `level` counts from the truck's first."""
TALLY = record(
    "km idle idle_km off_minutes overtime money "
    "busy "  # minutes of work, with the fewest breaks that it needs
    "room "  # the most free space on any trip
    "moved "  # what it costs to have taken clients from their old trucks
    "work",  # litres × km from the base
    "visits loads trips "
    "prefers windowed "  # stops with preferred hours, and with several windows
    "next_trip",
)
EVENT = record("minute", "truck change")
"""A truck enters a bay (`change` 1) or leaves it (-1). `truck` is -1 for a loading that is never released."""
TOUCHING = 1e-6
"""Minutes by which loadings may overlap, so that rounding never parts two that follow each other."""


class Routes(NamedTuple):
    """A row for each truck. `tallies` say how much of each row is in use, and what the route adds up to."""

    visits: np.ndarray
    loads: np.ndarray
    tallies: np.ndarray


def new_routes(day: DayArrays) -> Routes:
    """Room for the longest route that the day allows, on each truck."""
    trucks, clients = day.trucks, day.places[1:]
    smallest = max(day.least_load, day.groups["litres"].min(initial=NEVER) / 4)
    stops = np.ceil((day.orders["litres"] + day.orders["surplus"]) / smallest + 1).sum()
    if (brief := clients["stop_minutes"].min(initial=NEVER)) > 0:
        stops = min(stops, trucks["longest_day"].max(initial=0) / brief)
    most = max(MOST_VISITS // max(len(trucks), 1), 200)
    length = int(min(2 * stops + 4, most)) + 16 + min(len(day.blocks), most)
    widest = int((trucks["end_level"] - trucks["first_level"]).max(initial=1))
    per_stop = int((clients["end_order"] - clients["first_order"]).max(initial=1)) * widest
    loads = min(length * min(per_stop, 8), 4 * most) + per_stop
    rows = len(trucks)
    return Routes(np.zeros((rows, length), VISIT), np.zeros((rows, loads), LOAD), np.zeros(rows, TALLY))


@inline
def has_free_slots(routes: Routes, truck: int, visits: int, loads: int) -> bool:
    """Whether the truck's rows can take so many more entries."""
    tally = routes.tallies[truck]
    return tally.visits + visits <= routes.visits.shape[1] and tally.loads + loads <= routes.loads.shape[1]


@inline
def is_loading(visit: Any) -> bool:
    """Whether this visit, not the last of its route, opens a trip that the solver may change."""
    return visit.place == 0 and visit.trip > FIXED


@inline
def set_stop(day: DayArrays, visit: Any, trip: int, place: int, litres: float) -> None:
    client = day.places[place]
    visit.place, visit.trip, visit.litres = place, trip, litres
    visit.opens, visit.closes = client.opens, client.closes
    visit.minutes = client.stop_minutes + litres * day.minutes_per_litre


@inline
def set_loading(day: DayArrays, visit: Any, truck: int, trip: int, ready: float) -> None:
    limits = day.trucks[truck]
    visit.place, visit.trip, visit.litres = 0, trip, 0.0
    visit.opens, visit.closes = max(ready, limits.earliest, limits.not_before), NEVER
    visit.minutes = limits.load_minutes


@inline
def set_end(day: DayArrays, visit: Any, truck: int) -> None:
    visit.place, visit.trip, visit.litres = 0, 0, 0.0
    visit.opens, visit.closes, visit.minutes = 0.0, day.trucks[truck].latest, 0.0


@inline
def route_money(limits: Any, trips: int, km: float) -> float:
    return limits.day_cost * (trips > 0) + limits.trip_cost * trips + limits.km_cost * km


@inline
def share_gap(day: DayArrays, work: np.ndarray) -> float:
    """In percent, from each carrier's litres × km."""
    total = gap = 0.0
    for carrier in range(len(work)):
        total += work[carrier]
    for carrier in range(len(work)):
        gap += max(day.dues[carrier] * total - work[carrier], 0.0)
    return 100 * gap / total if total > 1e-3 else 0.0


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
