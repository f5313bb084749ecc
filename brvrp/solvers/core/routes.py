"""Routes as arrays, and their use of the loading bays.

A truck's route is a row of visits. A loading at some base opens each trip, and a visit to its home ends the
route: `loading, a, b, loading, c, end`. An unused truck has only that last one. It sets out from home.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, ROUNDING, DayArrays, record
from brvrp.solvers.jit import inline, routine

MOST_VISITS = 300_000
"""Room for visits over all trucks, which bounds memory on days that set no limits."""
STOP, LOADING, FIXED, END = range(4)
"""The kinds of visit. A `FIXED` one stands for a whole fixed trip: its `trip` is a row of `day.blocks`."""

VISIT = record(
    "litres opens closes minutes start "
    "due "  # the latest start on any day, as `closes` is on the first
    "leg leg_km "  # the drive to it
    "tail_minutes tail_earliest tail_latest "  # the span from here to the end of the route
    "head_minutes head_earliest head_latest "  # at a stop, the trip so far; at a base, all before the leg
    "km empty "  # on the trip so far, and the litres of empty space on leaving
    "space kg used "  # at a stop, what its loads take; at a loading, the trip's `Room`
    "ready "  # of the last of its orders
    "content",  # a hash of its loads
    "kind place trip base",
)
LOAD = record("litres", "trip base place order level count")
"""So many compartments of one group, loaded to one level. `level` counts from the truck's first."""
TALLY = record(
    "km idle idle_km off_minutes overtime money "
    "next_day "  # litres unloaded after a night
    "busy "  # minutes of work, with the fewest breaks that it needs
    "loaded "  # the same until the end of its last loading
    "room "  # the most free space on any trip
    "moved "  # what it costs to have taken clients from their old trucks
    "work",  # litres × km from the base
    "visits loads trips nights "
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
    trucks, clients = day.trucks, day.places[len(day.bases) :]
    smallest = max(day.least_load, day.groups["litres"].min(initial=NEVER) / 4)
    stops = np.ceil((day.orders["litres"] + day.orders["surplus"]) / smallest + 1).sum()
    if (brief := clients["stop_minutes"].min(initial=NEVER)) > 0:
        stops = min(stops, trucks["longest_route"].max(initial=0) / brief)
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
def may_serve(day: DayArrays, truck: int, base: int, place: int) -> bool:
    """Whether the truck may bring the client anything from this base."""
    in_reach = day.supplies[base, place].reach <= day.trucks[truck].reach
    return day.allowed[truck, place] & day.allowed[truck, base] & in_reach


@inline
def cut_bars(day: DayArrays, base: int, origin: int, place: int) -> bool:
    """Whether the cut factor bars this leg on a trip from this base, though not from every base."""
    if len(day.bases) == 1:
        return False
    one, other = day.supplies[base, origin], day.supplies[base, place]
    return (one.km < other.nearest) | (other.km < one.nearest)


@inline
def least_drop(day: DayArrays, base: int, origin: int, place: int) -> float:
    """The litres that make this leg legal on a trip from this base."""
    return BARRED if cut_bars(day, base, origin, place) else day.roads[origin, place].least_drop


@inline
def leg_to(day: DayArrays, truck: int, visits: np.ndarray, at: int, place: int) -> tuple[float, float]:
    """The km and minutes to a place from the visit before this position, or from home."""
    origin, driven = day.trucks[truck].home, 0.0
    if at:
        origin = visits[at - 1].place
        if visits[at - 1].kind == FIXED:
            block = day.blocks[visits[at - 1].trip]
            origin, driven = block.last_stop, block.onward
    road = day.roads[origin, place]
    return road.km, max(road.minutes - driven, 0.0)


@inline
def set_stop(day: DayArrays, visit: Any, before: Any, place: int, litres: float, due: float) -> None:
    """On the trip of the visit `before`."""
    client = day.places[place]
    visit.kind, visit.place, visit.trip, visit.base = STOP, place, before.trip, before.base
    visit.litres, visit.opens, visit.closes, visit.due = litres, client.opens, min(client.closes, due), due
    visit.minutes = client.stop_minutes + litres * day.minutes_per_litre


@inline
def set_loading(day: DayArrays, visit: Any, truck: int, base: int, trip: int, ready: float) -> None:
    limits, hours = day.trucks[truck], day.bases[base]
    visit.kind, visit.place, visit.trip, visit.base = LOADING, base, trip, base
    visit.litres, visit.minutes, visit.due = 0.0, day.load_minutes[truck, base], NEVER
    visit.opens = max(ready, limits.earliest, limits.not_before, hours.opens)
    visit.closes = NEVER if base == limits.home else hours.closes - visit.minutes


@inline
def set_end(day: DayArrays, visit: Any, truck: int) -> None:
    limits = day.trucks[truck]
    visit.kind, visit.place, visit.trip, visit.base = END, limits.home, 0, limits.home
    visit.litres, visit.minutes = 0.0, 0.0
    visit.opens, visit.closes, visit.due = 0.0, limits.latest, NEVER


@inline
def route_money(limits: Any, trips: int, km: float, nights: int) -> float:
    driving = limits.day_cost * (trips > 0) + limits.trip_cost * trips + limits.km_cost * km
    return driving + limits.night_cost * nights


@inline
def share_gap(day: DayArrays, work: np.ndarray) -> float:
    """In percent, from each carrier's litres × km."""
    total = gap = 0.0
    for carrier in range(len(work)):
        total += work[carrier]
    for carrier in range(len(work)):
        gap += max(day.shares[carrier] * total - work[carrier], 0.0)
    return 100 * gap / total if total > 1e-3 else 0.0


class Bays(NamedTuple):
    events: np.ndarray
    """[base, n], in order of time."""
    sizes: np.ndarray
    """[base]: how many events there are."""
    booked: np.ndarray
    """[truck, base]: whether it may have any."""


def new_bays(day: DayArrays, room: int, loadings: Sequence[tuple[int, float, float]] = ()) -> Bays:
    """With room for so many loadings, and these for good: each a base, a start and its minutes."""
    events = np.zeros((len(day.bases), 2 * room * day.bays), EVENT)
    bays = Bays(events, np.zeros(len(day.bases), np.int64), np.zeros(day.load_minutes.shape, bool))
    for base in np.flatnonzero(day.bases["bays"] * day.bays):
        taken = [(start, minutes) for at, start, minutes in loadings if at == base and minutes > TOUCHING]
        own = [event for s, minutes in taken for event in ((s, -1, 1), (s + minutes - TOUCHING, -1, -1))]
        events[base, : len(own)], bays.sizes[base] = np.array(sorted(own), EVENT), len(own)
    return bays


@routine
def release(bays: Bays, truck: int) -> None:
    for base in range(len(bays.sizes)):
        if bays.booked[truck, base]:
            events, kept = bays.events[base], 0
            for at in range(bays.sizes[base]):
                events[kept] = events[at]
                kept += events[at].truck != truck
            bays.sizes[base], bays.booked[truck, base] = kept, False


@routine
def book(day: DayArrays, bays: Bays, truck: int, visits: np.ndarray, length: int) -> None:
    """Take a bay at the `start` of each of the route's loadings."""
    for visit in visits[: max(length - 1, 0)]:
        if visit.kind == LOADING and visit.minutes > TOUCHING and day.bases[visit.base].bays:
            _insert(bays, visit.base, visit.start, truck, 1)
            _insert(bays, visit.base, visit.start + visit.minutes - TOUCHING, truck, -1)


@inline
def _insert(bays: Bays, base: int, minute: float, truck: int, change: int) -> None:
    events, at = bays.events[base], bays.sizes[base]
    while at and events[at - 1].minute > minute:
        events[at] = events[at - 1]
        at -= 1
    events[at].minute, events[at].truck, events[at].change = minute, truck, change
    bays.sizes[base] += 1
    bays.booked[truck, base] = True


@routine
def free_slots(day: DayArrays, bays: Bays, truck: int, base: int, slots: np.ndarray) -> int:
    """List the windows in which the truck may begin to load, and give their number; 0 if it needs no bay."""
    minutes, most = day.load_minutes[truck, base], day.bases[base].bays
    if not (day.bays and most) or minutes <= TOUCHING:
        return 0
    count, busy, since = 0, 0, 0.0
    for event in bays.events[base, : bays.sizes[base]]:
        busy += event.change
        if event.change > 0 and busy == most and event.minute - minutes >= since - ROUNDING:
            slots[count].opens, slots[count].closes = since, max(event.minute - minutes, since)
            count += 1
        elif event.change < 0 and busy == most - 1:
            since = event.minute + TOUCHING
    slots[count].opens, slots[count].closes = since, NEVER
    return count + 1
