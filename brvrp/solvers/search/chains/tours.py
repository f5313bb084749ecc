"""What a set of parcels comes to as a trip, and a set of trips as a truck's day.

Each is put in the sequence that takes the least time. A search meets the same sets often, and remembers them.
"""

from typing import Any

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, Prices, as_int
from brvrp.solvers.core.chance import below, mix, uniform
from brvrp.solvers.core.packing import PackingState, empty_room, empty_truck, pack, set_want
from brvrp.solvers.core.routes import set_end, set_loading, set_stop
from brvrp.solvers.core.schedule import least_breaks, schedule
from brvrp.solvers.core.spans import Span, from_minute, join, set_tails
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.chains.state import MOST_STOPS, UNSERVED, Chains, assign, excess, move_parcel
from brvrp.solvers.search.pool import trip_cost
from brvrp.solvers.search.state import SearchData, State

CLASH = 100.0
"""Minutes of overtime that stand for trips whose windows fit in no sequence."""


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


@inline
def tour_key(data: SearchData, header: Any) -> np.uint64:
    return mix(header.key + np.uint64(data.layout[header.truck]))


@inline
def look_up(day: DayArrays, data: SearchData, prices: Prices, chains: Chains, trip: int) -> Any:
    """The trip's row of `known_trips`. Its minutes are `BARRED` or more if it cannot be driven."""
    key = tour_key(data, chains.trips[trip])
    known = chains.known_trips[as_int(key & np.uint64(len(chains.known_trips) - 1))]
    if known.key != key:
        known.key, known.packed, known.pooled = key, -1.0, np.inf
        _work_out(day, prices, chains, trip, known)
    return known


@routine
def _work_out(day: DayArrays, prices: Prices, chains: Chains, trip: int, known: Any) -> None:
    count, (known.minutes, known.earliest, known.latest) = sequence_stops(day, chains, trip)
    limits, here, km, idle_km, driving = day.trucks[chains.trips[trip].truck], 0, 0.0, 0.0, 0.0
    empty = limits.capacity - chains.trips[trip].litres
    for stop in chains.stops[:count]:
        road, here = day.roads[here, stop.place], as_int(stop.place)
        km, idle_km, driving = km + road.km, idle_km + road.km * empty, driving + road.minutes
        empty += stop.litres
    home = day.roads[here, 0]
    known.driving, known.cost = driving + home.minutes, trip_cost(prices, limits, km + home.km, idle_km)


@routine
def sequence_stops(day: DayArrays, chains: Chains, trip: int) -> tuple[int, Span]:
    """Write the trip's stops in sequence. The same parcels always give the same one."""
    count, stops = list_stops(chains, trip), chains.stops
    for end in range(count):
        stop, client = stops[end], day.places[stops[end].place]
        stop.minutes = client.stop_minutes + stop.litres * day.minutes_per_litre
        stop.earliest, stop.latest = client.opens, client.closes
        for at in range(end, 0, -1):
            if stops[at].place < stops[at - 1].place:
                swap(stops, at, at - 1)
    if count > MOST_STOPS:
        return count, Span(BARRED, 0.0, 0.0)
    loading = Span(day.load_minutes[chains.trips[trip].truck, 0], ready_time(day, chains, trip), NEVER)
    return count, arrange(day, stops, count, loading, from_minute(0.0), 0.0)


@inline
def ready_time(day: DayArrays, chains: Chains, trip: int) -> float:
    ready = 0.0
    for parcel in chains.parcels[trip, : chains.trips[trip].parcels]:
        ready = max(ready, day.orders[parcel.order].ready)
    return ready


@routine
def pack_parcels(day: DayArrays, work: PackingState, chains: Chains, trip: int) -> int:
    """Ask the packer for the trip's parcels, and give the number of picks. A pick's `stop` is its parcel."""
    header = chains.trips[trip]
    count, truck = min(header.parcels, len(work.wants)), as_int(header.truck)
    for n in range(count):
        parcel = chains.parcels[trip, n]
        set_want(day, work.wants[n], parcel.order, n, parcel.litres, parcel.litres)
        work.caps[n] = parcel.litres
    empty_truck(day, work, truck)
    return pack(day, work, truck, count, empty_room(day, truck), 0, False)


@inline
def litres_packed(day: DayArrays, work: PackingState, chains: Chains, trip: int, known: Any) -> float:
    if known.packed < 0:
        known.packed = 0.0
        for pick in work.picks[: pack_parcels(day, work, chains, trip)]:
            known.packed += pick.litres
    return known.packed


@routine
def trim(day: DayArrays, work: PackingState, chains: Chains, trip: int) -> None:
    """Leave unserved what does not fit the truck."""
    picks = pack_parcels(day, work, chains, trip)
    for n in range(chains.trips[trip].parcels - 1, -1, -1):
        parcel = chains.parcels[trip, n]
        litres = parcel.litres
        for pick in work.picks[:picks]:
            litres -= pick.litres * (pick.stop == n)
        if litres > TINY:
            move_parcel(day, chains, parcel.place, parcel.order, litres, trip, UNSERVED)


@routine
def find_fit(
    day: DayArrays, data: SearchData, prices: Prices, work: PackingState, chains: Chains, trip: int
) -> bool:
    """Give the trip to a truck of the same size whose compartments take it all. False if none is found."""
    truck = as_int(chains.trips[trip].truck)
    size = chains.sizes[truck]
    count = size.end_peer - size.first_peer
    if excess(day, chains, trip) > TINY or uniform(chains.rng) < 0.2:
        return False
    start = below(chains.rng, count)
    for nth in range(start, start + min(count, 6)):
        other = chains.peers[size.first_peer + nth % count]
        if data.layout[other] != data.layout[truck]:
            assign(chains, trip, other)
            known = look_up(day, data, prices, chains, trip)
            if litres_packed(day, work, chains, trip, known) >= chains.trips[trip].litres - 10 * TINY:
                return True
    assign(chains, trip, truck)
    return False


@inline
def spare_minutes(day: DayArrays, truck: int, minutes: float, driving: float) -> float:
    limits = day.trucks[truck]
    return limits.longest_day - minutes - least_breaks(limits, minutes, driving)


@routine
def exact_overtime(day: DayArrays, state: State, chains: Chains, truck: int) -> float:
    """With the move in hand, whose `new_overtime` is so far the least that it can be."""
    limits, least = day.trucks[truck], chains.days[truck].new_overtime
    count, key, timed = list_rounds(chains, truck), np.uint64(truck), limits.takes_breaks > 0
    for item in chains.rounds[:count]:
        timed |= (item.earliest > limits.earliest) | (item.latest < NEVER / 2)
        key += mix(chains.trips[item.trip].key)
    if not (timed and count):
        return least
    known = chains.known_days[as_int(mix(key) & np.uint64(len(chains.known_days) - 1))]
    if known.key != key:
        known.key, known.overtime = key, lay_out(day, state, chains, truck, count, least)
    return known.overtime


@routine
def list_rounds(chains: Chains, truck: int) -> int:
    """Write the truck's trips, with the move in hand, and give their number."""
    count, kept = 0, chains.days[truck].trips
    for n in range(kept + chains.counters[0].touched):
        trip = chains.driven[truck, n] if n < kept else chains.touched[n - kept]
        header = chains.trips[trip]
        if header.truck == truck and header.parcels and (n >= kept or not header.touched):
            item, count = chains.rounds[count], count + 1
            item.minutes, item.earliest, item.latest = header.minutes, header.earliest, header.latest
            item.trip = trip
    return count


@routine
def lay_out(day: DayArrays, state: State, chains: Chains, truck: int, count: int, least: float) -> float:
    """The overtime of the listed trips in the best of a few sequences. If it is 0, they are left in that one.

    The same trips always give the same sequence. A day with `least` overtime may end that much too late.
    """
    limits, rounds = day.trucks[truck], chains.rounds
    enough, best = limits.longest_day + least, least + CLASH
    scheduled = limits.takes_breaks or len(day.windows)
    for first in range(count if scheduled else 1):
        for end in range(1, count):
            for at in range(end, 0, -1):
                if chains.trips[rounds[at].trip].key < chains.trips[rounds[at - 1].trip].key:
                    swap(rounds, at, at - 1)
        swap(rounds, 0, first)
        ends = from_minute(limits.earliest), Span(0.0, 0.0, limits.latest + least)
        minutes = arrange(day, rounds, count, ends[0], ends[1], enough).minutes
        if minutes >= BARRED:
            break
        if scheduled:
            length = write_visits(day, chains, truck, count, state.trial)
            if not length:
                break
            state.trial[length - 1].closes += least
            set_tails(day, truck, state.trial, length)
            minutes = schedule(
                day, state.scheduler, truck, state.trial, length, enough + CLASH, False
            ).minutes
        best = min(best, minutes - limits.longest_day)
        if best <= least + TINY:
            return least
    return best


@routine
def write_visits(day: DayArrays, chains: Chains, truck: int, count: int, visits: np.ndarray) -> int:
    """The listed trips as a route. Gives its length, or 0 if the row is too short."""
    length = 0
    for n in range(count):
        trip = as_int(chains.rounds[n].trip)
        stops = sequence_stops(day, chains, trip)[0]
        if length + stops + 2 > len(visits):
            return 0
        set_loading(day, visits[length], truck, 0, trip, ready_time(day, chains, trip))
        for at in range(stops):
            stop = chains.stops[at]
            set_stop(day, visits[length + 1 + at], visits[length], stop.place, stop.litres, NEVER)
        length += stops + 1
    set_end(day, visits[length], truck)
    return length + 1
