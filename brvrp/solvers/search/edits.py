"""The elementary changes to a route, and the sums that follow from them.

After `refresh`, a stop holds the span of its trip up to it (`head`), the trip's `km` so far and the litres
`empty` on leaving. A visit to the base holds the span of the day before it, and its trip's free `space`.
"""

from typing import Any

import numpy as np

from brvrp.solvers.arrays import BARRED, TINY, DayArrays
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.loading import Packing, empty_truck, take
from brvrp.solvers.routes import FIXED, set_loading, set_stop
from brvrp.solvers.search.state import Area, State, touch_place, touch_truck
from brvrp.solvers.timing import Span, from_minute, join, set_tails, set_targets, span_of


@inline
def head_of(visit: Any) -> Span:
    return Span(visit.head_minutes, visit.head_earliest, visit.head_latest)


@inline
def trip_end(visits: np.ndarray, loading: int) -> int:
    """The position of the next visit to the base."""
    at = loading + 1
    while visits[at].place:
        at += 1
    return at


@inline
def trip_start(visits: np.ndarray, at: int) -> int:
    """The position of the loading that this visit belongs to."""
    while visits[at].place:
        at -= 1
    return at


@inline
def overtime(area: Area, limits: Any, minutes: float) -> float:
    """The minutes to be charged for a day this long; `BARRED` beyond what the search tolerates."""
    beyond = minutes - limits.max_minutes
    if beyond <= TINY:
        return 0.0
    return beyond + area.most_overtime / 20 if beyond <= area.most_overtime else BARRED


@routine
def refresh(day: DayArrays, area: Area, state: State, truck: int) -> bool:
    """Work out all that follows from a route's stops. False if they no longer fit in the truck's day."""
    tally, visits, limits = state.routes.tallies[truck], state.routes.visits[truck], day.trucks[truck]
    km = idle = idle_km = room = moved = busy = 0.0
    trips = prefers = at = 0
    before = from_minute(limits.earliest)
    while True:
        loading = visits[at]
        loading.head_minutes, loading.head_earliest, loading.head_latest = before
        if at == tally.visits - 1:
            break
        end, trips = trip_end(visits, at), trips + 1
        empty, space, ready = limits.capacity, limits.capacity, limits.earliest
        for visit in visits[at + 1 : end]:
            empty, space, ready = empty - visit.litres, space - visit.space, max(ready, visit.ready)
        if loading.trip <= FIXED:
            empty, space, ready = 0.0, 0.0, loading.opens
        loading.opens, loading.empty, loading.space, loading.km = ready, empty, space, 0.0
        idle, room, busy = idle + empty, max(room, space), busy + loading.minutes
        head, here, trip_km = span_of(loading), 0, 0.0
        for visit in visits[at + 1 : end]:
            road = day.roads[here, visit.place]
            head, here, trip_km = join(head, road.minutes, span_of(visit)), visit.place, trip_km + road.km
            idle_km, empty = idle_km + road.km * empty, empty + visit.litres
            visit.head_minutes, visit.head_earliest, visit.head_latest = head
            visit.km, visit.empty = trip_km, empty
            busy += road.minutes + visit.minutes
            moved += area.moves[truck, here]
            prefers += day.places[here].prefers
        home = day.roads[here, 0]
        before = join(join(before, 0.0, head), home.minutes, from_minute(0.0))
        km, busy, at = km + trip_km + home.km, busy + home.minutes, end
    tally.km, tally.idle, tally.idle_km, tally.room, tally.moved = km, idle, idle_km, room, moved
    tally.spare, tally.trips, tally.prefers, tally.off_minutes = (
        limits.max_minutes - busy,
        trips,
        prefers,
        0.0,
    )
    minutes = set_tails(day, visits, tally.visits).minutes
    tally.overtime = overtime(area, limits, minutes - TINY)
    if tally.overtime >= BARRED:
        return False
    if prefers:
        tally.off_minutes = set_targets(day, visits, tally.visits, max(minutes, limits.max_minutes))
    return True


@routine
def unload(day: DayArrays, state: State, truck: int, at: int) -> None:
    """Give a stop's fuel back. The stop stays in place, with no litres, until `mend`."""
    visit, tally, loads = (
        state.routes.visits[truck, at],
        state.routes.tallies[truck],
        state.routes.loads[truck],
    )
    if visit.litres == 0:
        return
    touch_truck(state, truck)
    touch_place(day, state, visit.place)
    for row in range(tally.loads - 1, -1, -1):
        if loads[row].place == visit.place and loads[row].trip == visit.trip:
            state.bay.left[loads[row].order] += loads[row].litres
            tally.loads -= 1
            loads[row] = loads[tally.loads]
    client, place = state.clients[visit.place], day.places[visit.place]
    client.need += visit.litres
    client.visits -= 1
    visit.litres = 0.0
    if client.visits == 0:  # start afresh, so that rounding errors never add up
        client.need = place.demand
        for order in range(place.first_order, place.end_order):
            state.bay.left[order] = day.orders[order].litres


@routine
def mend(day: DayArrays, area: Area, state: State, truck: int) -> None:
    """Close the gaps left by `unload`, and drop any stop that has become illegal for lack of another."""
    tally, visits = state.routes.tallies[truck], state.routes.visits[truck]
    for _ in range(2):
        kept = 0
        for at in range(tally.visits):
            place = visits[at].place
            if place:
                if visits[at].litres < day.roads[visits[kept - 1].place, place].least_drop:
                    unload(day, state, truck, at)
                if visits[at].litres == 0:
                    continue
            elif kept:
                while day.roads[visits[kept - 1].place, 0].km >= BARRED:
                    kept -= 1
                    unload(day, state, truck, kept)
                if visits[kept - 1].place == 0 and visits[kept - 1].trip > FIXED:
                    kept -= 1
            if kept != at:
                visits[kept] = visits[at]
            kept += 1
        tally.visits = kept
        if refresh(day, area, state, truck):
            return
        for at in range(tally.visits):  # a short cut was slower than the way round, which roads allow
            unload(day, state, truck, at)


@inline
def free_compartments(day: DayArrays, state: State, truck: int, loading: int) -> None:
    """Tell the bay which compartments are empty on a trip."""
    empty_truck(day, state.bay, truck)
    trip = state.routes.visits[truck, loading].trip
    for load in state.routes.loads[truck, : state.routes.tallies[truck].loads]:
        if load.trip == trip:
            state.bay.free[load.group] -= load.count


@inline
def open_gap(visits: np.ndarray, length: int, at: int) -> None:
    for later in range(length, at, -1):
        visits[later] = visits[later - 1]


@inline
def open_trip(day: DayArrays, state: State, truck: int, at: int) -> None:
    """Start an empty trip just before the visit to the base at this position."""
    touch_truck(state, truck)
    tally, visits = state.routes.tallies[truck], state.routes.visits[truck]
    open_gap(visits, tally.visits, at)
    tally.visits += 1
    tally.next_trip = (tally.next_trip + 1) & 0x3FFFFFFF
    set_loading(day, visits[at], truck, tally.next_trip, 0.0)


@routine
def deliver(day: DayArrays, state: State, truck: int, at: int, place: int, packing: Packing) -> None:
    """Unload the last packing after the visit at this position, or there if it is the same client's."""
    touch_truck(state, truck)
    touch_place(day, state, place)
    tally, visits = state.routes.tallies[truck], state.routes.visits[truck]
    trip = visits[at].trip
    if visits[at].place != place:
        at += 1
        open_gap(visits, tally.visits, at)
        tally.visits += 1
        state.clients[place].visits += 1
        visits[at].litres = visits[at].space = visits[at].ready = 0.0
    visit = visits[at]
    set_stop(day, visit, trip, place, visit.litres + packing.litres)
    visit.space, visit.ready = visit.space + packing.space, max(visit.ready, packing.ready)
    tally.loads = take(day, state.bay, packing, state.routes.loads[truck], tally.loads, trip, place)
    state.clients[place].need -= packing.litres
