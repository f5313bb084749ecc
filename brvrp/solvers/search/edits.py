"""The elementary changes to a route, and the sums that follow from them."""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, as_int
from brvrp.solvers.core.chance import hashed, mix
from brvrp.solvers.core.packing import Packing, take
from brvrp.solvers.core.routes import FIXED, STOP, least_drop, leg_to, route_money, set_loading, set_stop
from brvrp.solvers.core.schedule import (
    Timing,
    find_slots,
    least_breaks,
    loads_in_a_day,
    schedule,
    without_waiting,
)
from brvrp.solvers.core.spans import Span, from_minute, guess_missed, join, set_tails, span_of
from brvrp.solvers.core.timetable import set_times
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.state import SearchData, State, count_needs, touch_place, touch_truck


class Lateness(NamedTuple):
    """What a route's times are charged for. `overtime` is `BARRED` if it cannot be driven."""

    overtime: float
    off_minutes: float
    nights: int
    next_day: float


@inline
def head_of(visit: Any) -> Span:
    return Span(visit.head_minutes, visit.head_earliest, visit.head_latest)


@inline
def trip_end(visits: np.ndarray, loading: int) -> int:
    """The position of the next visit to a base."""
    at = loading + 1
    while visits[at].kind == STOP:
        at += 1
    return at


@inline
def trip_start(visits: np.ndarray, at: int) -> int:
    """The position of the loading that this visit belongs to."""
    while visits[at].kind == STOP:
        at -= 1
    return at


@inline
def trip_minutes(day: DayArrays, last: Any) -> float:
    """From the start of loading until the truck is back there, given the trip's last stop."""
    return last.head_minutes + day.roads[last.place, last.base].minutes


@inline
def surcharge(data: SearchData) -> float:
    """Minutes added to any overtime, so that getting rid of the last of it pays."""
    return data.most_overtime / 20


@inline
def overtime(data: SearchData, limits: Any, minutes: float) -> float:
    """The minutes to be charged for a day this long; `BARRED` beyond what the search tolerates."""
    beyond = minutes - limits.longest_day
    if beyond <= TINY:
        return 0.0
    return beyond + surcharge(data) if beyond <= data.most_overtime else BARRED


@inline
def time_visits(
    day: DayArrays,
    data: SearchData,
    state: State,
    truck: int,
    visits: np.ndarray,
    length: int,
    windowed: bool,
    prefers: bool,
) -> Lateness:
    """With only a guess at the minutes outside preferred hours. Sets the tails of the visits.

    `windowed` and `prefers` say whether any stop has several windows, or preferred hours.
    """
    limits, minutes = day.trucks[truck], set_tails(day, truck, visits, length).minutes
    longest = limits.longest_day + data.most_overtime
    if minutes <= longest + TINY and (windowed or limits.takes_breaks):
        minutes = without_waiting(day, truck, visits, length)
    timing, too_long = Timing(minutes, 0, 0.0), minutes > limits.longest_day
    if minutes < 0 or (too_long and limits.max_nights and loads_in_a_day(day, limits, visits, length)):
        timing = _remembered(day, state, truck, visits, length, longest)
    late, missed = overtime(data, limits, timing.minutes - TINY), 0.0
    if prefers and late < BARRED and not timing.nights:
        missed = guess_missed(day, visits, length, max(timing.minutes, limits.longest_day))
    return Lateness(late, missed, timing.nights, timing.next_day)


@inline
def _remembered(
    day: DayArrays, state: State, truck: int, visits: np.ndarray, length: int, longest: float
) -> Timing:
    key, sleeps = mix(np.uint64(truck + 1)), day.trucks[truck].max_nights
    for visit in visits[:length]:
        key = hashed(hashed(key + np.uint64(visit.place), visit.minutes), visit.opens)
        if sleeps or visit.due < NEVER:
            key = hashed(hashed(key, visit.due), visit.litres)
    key = mix(key)
    known = state.scheduled[as_int(key & np.uint64(len(state.scheduled) - 1))]
    if known.key != key:
        timing = schedule(day, state.scheduler, truck, visits, length, longest, False, sleeps)
        known.key, (known.minutes, known.nights, known.next_day) = key, timing
    return Timing(known.minutes, known.nights, known.next_day)


@inline
def _charge(limits: Any, tally: Any, lateness: Lateness) -> bool:
    tally.overtime, tally.off_minutes, tally.nights, tally.next_day = lateness
    tally.money = route_money(limits, tally.trips, tally.km, tally.nights)
    return tally.overtime < BARRED


@routine
def refresh(day: DayArrays, data: SearchData, state: State, truck: int) -> bool:
    """Work out what follows from a route's stops, but for its timetable. False if they no longer fit."""
    tally, visits, limits = state.routes.tallies[truck], state.routes.visits[truck], day.trucks[truck]
    km = idle = idle_km = room = moved = handling = driving = work = tally.loaded = 0.0
    trips = prefers = windowed = at = 0
    before = from_minute(limits.earliest)
    while True:
        loading = visits[at]
        loading.head_minutes, loading.head_earliest, loading.head_latest = before
        leg_km, leg = leg_to(day, truck, visits, at, loading.place)
        loading.leg_km, km, driving = leg_km, km + leg_km, driving + leg
        if at == tally.visits - 1:
            break
        end, trips = trip_end(visits, at), trips + 1
        empty, space, kg, used = limits.capacity, limits.capacity, limits.max_kg, 0.0
        ready = max(limits.earliest, limits.not_before, day.bases[loading.base].opens)
        for visit in visits[at + 1 : end]:
            empty, space, ready = empty - visit.litres, space - visit.space, max(ready, visit.ready)
            kg, used = kg - visit.kg, used + visit.used
        if loading.kind == FIXED:
            empty, space, ready, km = 0.0, 0.0, loading.opens, km + day.blocks[loading.trip].km
        loading.opens, loading.empty, loading.km = ready, empty, 0.0
        loading.space, loading.kg, loading.used = space, kg, used
        idle, room, handling = idle + empty, max(room, space), handling + loading.minutes
        if limits.max_nights and not len(day.blocks):
            tally.loaded = handling + driving + least_breaks(limits, handling + driving, driving)
        head, here, trip_km = span_of(loading), loading.place, 0.0
        for visit in visits[at + 1 : end]:
            road, place = day.roads[here, visit.place], day.places[visit.place]
            head, here, trip_km = join(head, road.minutes, span_of(visit)), visit.place, trip_km + road.km
            idle_km, empty = idle_km + road.km * empty, empty + visit.litres
            visit.head_minutes, visit.head_earliest, visit.head_latest = head
            visit.km, visit.leg_km, visit.empty = trip_km, road.km, empty
            handling, driving = handling + visit.minutes, driving + road.minutes
            moved, work = (
                moved + data.moves[truck, here],
                work + visit.litres * day.supplies[loading.base, here].km,
            )
            prefers, windowed = prefers + place.prefers, windowed + place.end_window - place.first_window
        before, km, at = join(before, leg, head), km + trip_km, end
    state.work[limits.carrier] += work - tally.work
    tally.km, tally.idle, tally.idle_km = km, idle, idle_km
    tally.room, tally.moved, tally.work = room, moved, work
    tally.trips, tally.prefers, tally.windowed, tally.busy = trips, prefers, windowed, handling + driving
    if not len(day.blocks):  # a fixed trip's minutes hold its breaks
        tally.busy += least_breaks(limits, tally.busy, driving)
    lateness = time_visits(day, data, state, truck, visits, tally.visits, windowed > 0, prefers > 0)
    return _charge(limits, tally, lateness)


@routine
def set_timetable(day: DayArrays, data: SearchData, state: State, truck: int, overlap: float) -> bool:
    """After `refresh`: time the route exactly, beside the loadings booked, which its own may `overlap` by so
    many minutes. False if it no longer fits."""
    tally, limits, work = state.routes.tallies[truck], day.trucks[truck], state.scheduler
    visits, missed = state.routes.visits[truck, : tally.visits], 0.0
    find_slots(day, work, state.bays, truck, visits, overlap)
    longest = limits.longest_day + data.most_overtime
    timing = schedule(day, work, truck, visits, len(visits), longest, True, limits.max_nights)
    if timing.minutes < BARRED:
        missed = set_times(day, work, truck, visits, timing.minutes)[0]
    late = overtime(data, limits, timing.minutes - TINY)
    return _charge(limits, tally, Lateness(late, missed, timing.nights, timing.next_day))


@routine
def remove_stop(day: DayArrays, state: State, truck: int, at: int) -> None:
    """Give a stop's fuel back. The stop stays in place, with no litres, until `mend`."""
    visit = state.routes.visits[truck, at]
    tally = state.routes.tallies[truck]
    loads = state.routes.loads[truck]
    if visit.litres == 0:
        return
    touch_truck(state, truck)
    touch_place(day, state, visit.place)
    for row in range(tally.loads - 1, -1, -1):
        if loads[row].place == visit.place and loads[row].trip == visit.trip:
            state.packing.left[loads[row].order] += loads[row].litres
            state.packing.stock[visit.base, day.orders[loads[row].order].stock] += loads[row].litres
            tally.loads -= 1
            loads[row] = loads[tally.loads]
    state.clients[visit.place].visits -= 1
    visit.litres = 0.0
    count_needs(day, state, visit.place)


@routine
def remove_stops(day: DayArrays, state: State, truck: int, first: int, end: int) -> None:
    for at in range(first, end):
        remove_stop(day, state, truck, at)


@routine
def mend(day: DayArrays, data: SearchData, state: State, truck: int) -> None:
    """Close the gaps left by `remove_stop`, and drop any stop that has become illegal for lack of another."""
    tally, visits = state.routes.tallies[truck], state.routes.visits[truck]
    for _ in range(2):
        kept = 0
        for at in range(tally.visits):
            visit = visits[at]
            if visit.kind == STOP:
                if visit.litres < least_drop(day, visit.base, visits[kept - 1].place, visit.place):
                    remove_stop(day, state, truck, at)
                if visit.litres == 0:
                    continue
            while visit.kind != STOP and kept and visits[kept - 1].kind != FIXED:
                last = visits[kept - 1]
                if last.kind == STOP and day.roads[last.place, visit.place].km < BARRED:
                    break
                kept -= 1  # an empty trip, or a stop with no road on to this base
                remove_stop(day, state, truck, kept)
            if kept != at:
                visits[kept] = visits[at]
            kept += 1
        tally.visits = kept
        if refresh(day, data, state, truck):
            return
        remove_stops(day, state, truck, 0, tally.visits)  # a short cut was slower than the way round


@inline
def open_gap(visits: np.ndarray, length: int, at: int) -> None:
    for later in range(length, at, -1):
        visits[later] = visits[later - 1]


@routine
def open_trip(day: DayArrays, state: State, truck: int, at: int, base: int) -> None:
    """Start an empty trip at this base, just before the visit to a base at this position."""
    touch_truck(state, truck)
    tally, visits = state.routes.tallies[truck], state.routes.visits[truck]
    open_gap(visits, tally.visits, at)
    tally.visits += 1
    tally.next_trip = (tally.next_trip + 1) & 0x3FFFFFFF
    set_loading(day, visits[at], truck, base, tally.next_trip, 0.0)


@routine
def deliver(
    day: DayArrays, data: SearchData, state: State, truck: int, at: int, place: int, packing: Packing
) -> None:
    """Unload the last packing after the visit at this position, or there if it is the same client's."""
    touch_truck(state, truck)
    touch_place(day, state, place)
    tally, visits = state.routes.tallies[truck], state.routes.visits[truck]
    before = visits[at]
    if before.place != place:
        at += 1
        open_gap(visits, tally.visits, at)
        tally.visits += 1
        state.clients[place].visits += 1
        new = visits[at]
        new.litres = new.space = new.kg = new.used = new.ready = new.content = 0.0
        new.due = NEVER
    visit = visits[at]
    set_stop(day, visit, before, place, visit.litres + packing.litres, min(visit.due, packing.due))
    visit.space += packing.space
    visit.kg += packing.kg
    visit.used += packing.used
    visit.ready = max(visit.ready, packing.ready)
    for pick in state.packing.picks[packing.first : packing.first + packing.picks]:
        visit.content += pick.litres * data.codes[pick.order]
    take(day, state.packing, packing, state.routes, truck, visit)
    count_needs(day, state, place)


@routine
def begin_trial(state: State, truck: int, at: int, gap: int) -> int:
    """Copy the route's times to the spare row, with so many visits left to fill in at this position."""
    visits, length = state.routes.visits[truck], state.routes.tallies[truck].visits
    for old in range(length):
        source, copy = visits[old], state.trial[old + gap * (old >= at)]
        copy.kind, copy.place, copy.trip, copy.base = source.kind, source.place, source.trip, source.base
        copy.opens, copy.closes, copy.due = source.opens, source.closes, source.due
        copy.minutes, copy.litres = source.minutes, source.litres
    return length + gap
