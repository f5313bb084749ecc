"""What a set of parcels comes to as a trip, and a set of trips as a truck's day.

Each is put in the sequence that takes the least time. A search meets the same sets often, and remembers them.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, Prices, as_int
from brvrp.solvers.core.chance import below, mix, uniform
from brvrp.solvers.core.packing import PackingState, empty_room, empty_truck, pack, set_want
from brvrp.solvers.core.routes import least_drop, set_end, set_loading, set_stop
from brvrp.solvers.core.schedule import Timing, least_breaks, schedule, without_waiting
from brvrp.solvers.core.spans import Span, from_minute, join, set_tails
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.chains.state import (
    MOST_STOPS,
    UNSERVED,
    Chains,
    assign,
    excess,
    move_parcel,
    works_at,
)
from brvrp.solvers.search.pool import trip_cost
from brvrp.solvers.search.state import SearchData, State

MOST_PEERS = 16
CLASH = 100.0
"""Minutes of overtime that stand for trips whose windows fit in no sequence."""


class Ends(NamedTuple):
    """What comes before a sequence and after it, and where. With `to` at -1, the way there is left out."""

    first: Span
    base: int
    last: Span
    to: int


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
def arrange(day: DayArrays, items: np.ndarray, count: int, ends: Ends, enough: float) -> Span:
    """Sequence the items between the two ends, and give the span of it all.

    Each is inserted at its best position, and then once more. `enough` minutes need no improving.
    """
    best = _span(day, items, count, ends)
    if count < 2 or best.minutes <= enough + TINY:
        return best
    for nth in range(2, count + 1 + count * (count > 2)):
        placed = min(nth, count)
        if nth > count:
            for at in range(count - 1):
                swap(items, at, at + 1)
        best, best_at = _span(day, items, placed, ends), placed - 1
        for at in range(placed - 2, -1, -1):
            swap(items, at, at + 1)
            span = _span(day, items, placed, ends)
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
def _span(day: DayArrays, items: np.ndarray, count: int, ends: Ends) -> Span:
    span, here = ends.first, ends.base
    for n in range(count):
        item = items[n]
        barred = item.litres < least_drop(day, ends.base, here, item.place)
        drive, here = BARRED if barred else day.roads[here, item.place].minutes, as_int(item.exit)
        span = join(span, drive, Span(item.minutes, item.earliest, item.latest))
    return join(span, day.roads[here, ends.to].minutes if ends.to >= 0 else 0.0, ends.last)


@inline
def trip_hash(header: Any) -> np.uint64:
    return header.key + (np.uint64(header.base) << np.uint64(32))


@inline
def tour_key(data: SearchData, header: Any) -> np.uint64:
    return mix(trip_hash(header) + np.uint64(data.layout[header.truck]))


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
    limits, here = day.trucks[chains.trips[trip].truck], as_int(chains.trips[trip].base)
    km = idle_km = driving = 0.0
    empty = limits.capacity - chains.trips[trip].litres
    for stop in chains.stops[:count]:
        road, here = day.roads[here, stop.place], as_int(stop.place)
        km, idle_km, driving = km + road.km, idle_km + road.km * empty, driving + road.minutes
        empty += stop.litres
    home, known.last_stop = day.roads[here, limits.home], here
    known.driving, known.cost = driving + home.minutes, trip_cost(prices, limits, km + home.km, idle_km)


@routine
def sequence_stops(day: DayArrays, chains: Chains, trip: int) -> tuple[int, Span]:
    """Write the trip's stops in sequence. The same parcels always give the same one."""
    count, stops, header = list_stops(chains, trip), chains.stops, chains.trips[trip]
    for end in range(count):
        stop, client = stops[end], day.places[stops[end].place]
        stop.minutes, stop.due, stop.exit = (
            client.stop_minutes + stop.litres * day.minutes_per_litre,
            NEVER,
            stop.place,
        )
        for parcel in chains.parcels[trip, : header.parcels]:
            stop.due = min(stop.due, day.orders[parcel.order].due if parcel.place == stop.place else NEVER)
        stop.earliest, stop.latest = client.opens, min(client.closes, stop.due)
        stop.minutes = BARRED if stop.due < client.opens else stop.minutes
        for at in range(end, 0, -1):
            if stops[at].place < stops[at - 1].place:
                swap(stops, at, at - 1)
    if count > MOST_STOPS:
        return count, Span(BARRED, 0.0, 0.0)
    limits, base, home = day.trucks[header.truck], as_int(header.base), as_int(day.trucks[header.truck].home)
    loading = Span(day.load_minutes[header.truck, base], ready_time(day, chains, trip), NEVER)
    if base != home:
        opens, closes = max(loading.earliest, day.bases[base].opens), day.bases[base].closes - loading.minutes
        loading = Span(loading.minutes if opens <= closes else BARRED, opens, closes)
    span = arrange(day, stops, count, Ends(loading, base, from_minute(0.0), home), 0.0)
    if not limits.max_nights or span.minutes + limits.meal <= limits.longest_day:
        return count, span
    # It may need a night, so it unloads as soon as it can, and the scheduler has the last word on windows.
    loading = join(from_minute(limits.earliest), 0.0, loading)
    one_way = Ends(loading, base, from_minute(0.0), -1)
    today = arrange(day, stops, count, one_way, 0.0).minutes < BARRED
    for stop in stops[:count]:
        stop.earliest, stop.latest = 0.0, stop.due
    if not today:
        arrange(day, stops, count, one_way, 0.0)
    whole = _span(day, stops, count, Ends(loading, base, from_minute(0.0), home))
    least = (limits.longest_day + 1) * (span.minutes > limits.longest_day)
    return count, Span(max(whole.minutes, least), whole.earliest, whole.latest)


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


@inline
def near_peers(day: DayArrays, chains: Chains, truck: int) -> tuple[int, int]:
    """The first of some `peers` of the truck, and their number. With several bases, many share its home."""
    size = chains.sizes[truck]
    if len(day.bases) == 1:
        return as_int(size.first_peer), as_int(size.end_peer - size.first_peer)
    first = max(size.first_peer, size.own_peer - MOST_PEERS // 2)
    return first, min(size.end_peer - first, MOST_PEERS)


@routine
def find_fit(
    day: DayArrays, data: SearchData, prices: Prices, work: PackingState, chains: Chains, trip: int
) -> bool:
    """Give the trip to a truck of the same size whose compartments take it all. False if none is found."""
    truck = as_int(chains.trips[trip].truck)
    first, count = near_peers(day, chains, truck)
    if excess(day, chains, trip) > TINY or uniform(chains.rng) < 0.2:
        return False
    start = below(chains.rng, count)
    for nth in range(start, start + min(count, 6)):
        other = chains.peers[first + nth % count]
        if data.layout[other] != data.layout[truck] and works_at(day, chains, other, chains.trips[trip].base):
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
def links(day: DayArrays, chains: Chains, truck: int) -> tuple[float, float]:
    """The km and minutes that going on to each trip's base adds to going home, in the best sequence."""
    count, home, away = list_rounds(day, chains, truck), as_int(day.trucks[truck].home), False
    for item in chains.rounds[:count]:
        item.earliest, item.latest, away = 0.0, NEVER, away or item.place != home
    km, minutes, here = 0.0, 0.0, home
    if away:
        arrange(day, chains.rounds, count, Ends(from_minute(0.0), home, from_minute(0.0), home), 0.0)
        for item in chains.rounds[:count]:
            onward, back, here = day.roads[here, item.place], day.roads[here, home], as_int(item.exit)
            km, minutes = km + onward.km - back.km, minutes + onward.minutes - back.minutes
    return km, minutes


@routine
def exact_times(day: DayArrays, state: State, chains: Chains, truck: int) -> tuple[float, int, float]:
    """As `lay_out`, with the move in hand, whose `new_overtime` is so far the least that it can be."""
    limits, least, sleeps = (
        day.trucks[truck],
        chains.days[truck].new_overtime,
        chains.days[truck].new_nights > 0,
    )
    count, key = list_rounds(day, chains, truck), np.uint64(2 * truck + sleeps)
    timed = sleeps or limits.takes_breaks > 0
    for item in chains.rounds[:count]:
        timed |= (item.earliest > limits.earliest) | (item.latest < NEVER / 2) | (item.place != limits.home)
        key += mix(trip_hash(chains.trips[item.trip]))
    if not (timed and count):
        return least, 0, 0.0
    known = chains.known_days[as_int(mix(key) & np.uint64(len(chains.known_days) - 1))]
    if known.key != key:
        known.overtime, known.nights, known.next_day = lay_out(
            day, state, chains, truck, count, least, sleeps
        )
        known.key = key
    return known.overtime, int(known.nights), known.next_day


@routine
def list_rounds(day: DayArrays, chains: Chains, truck: int) -> int:
    """Write the truck's trips, with the move in hand and up to their last stops, and give their number."""
    count, kept, home = 0, chains.days[truck].trips, day.trucks[truck].home
    for n in range(kept + chains.counters[0].touched):
        trip = chains.driven[truck, n] if n < kept else chains.touched[n - kept]
        header = chains.trips[trip]
        if header.truck == truck and header.parcels and (n >= kept or not header.touched):
            item, count = chains.rounds[count], count + 1
            item.minutes = header.minutes - day.roads[header.last_stop, home].minutes
            item.earliest, item.latest = header.earliest, header.latest
            item.trip, item.place, item.exit = trip, header.base, header.last_stop
    return count


@routine
def lay_out(
    day: DayArrays, state: State, chains: Chains, truck: int, count: int, least: float, sleeps: bool
) -> tuple[float, int, float]:
    """The overtime, nights and next day's litres of the listed trips, in the best of a few sequences.

    With no overtime they are left in that one, always the same for the same trips. A day with `least`
    overtime may end that much too late.
    """
    if sleeps:
        return _lay_out_nights(day, state, chains, truck, count, least)
    limits, home = day.trucks[truck], as_int(day.trucks[truck].home)
    enough, best = limits.longest_day + least, least + CLASH
    ends = Ends(from_minute(limits.earliest), home, Span(0.0, 0.0, limits.latest + least), home)
    scheduled = limits.takes_breaks or len(day.windows)
    for first in range(count if scheduled else 1):
        _sort_rounds(chains, count)
        swap(chains.rounds, 0, first)
        minutes = arrange(day, chains.rounds, count, ends, enough * (len(day.bases) == 1)).minutes
        if minutes >= BARRED:
            break
        if scheduled:
            minutes = _scheduled(day, state, chains, truck, count, least, 0).minutes
        best = min(best, minutes - limits.longest_day)
        if best <= least + TINY:
            return least, 0, 0.0
    return best, 0, 0.0


@routine
def _lay_out_nights(
    day: DayArrays, state: State, chains: Chains, truck: int, count: int, least: float
) -> tuple[float, int, float]:
    """Each trip is tried as the last, and in the end the best of them again."""
    limits, home, rounds = day.trucks[truck], as_int(day.trucks[truck].home), chains.rounds
    best, chosen = Timing(BARRED, limits.max_nights + 1, 0.0), count - 1
    for nth in range(0 if least else count + (count > 1)):
        _sort_rounds(chains, count)
        swap(rounds, count - 1, nth if nth < count else chosen)
        ends = Ends(from_minute(limits.earliest), home, from_minute(0.0), as_int(rounds[count - 1].place))
        in_time = arrange(day, rounds, count - 1, ends, 0.0).minutes <= limits.longest_day
        if in_time and nth < count:
            timing = _scheduled(day, state, chains, truck, count, 0.0, limits.max_nights)
            if timing.minutes < BARRED and (timing.nights, timing.next_day) < (best.nights, best.next_day):
                best, chosen = timing, nth
    if best.minutes < BARRED:
        return 0.0, best.nights, best.next_day
    return least + CLASH, as_int(limits.max_nights), 0.0


@inline
def _sort_rounds(chains: Chains, count: int) -> None:
    rounds = chains.rounds
    for end in range(1, count):
        for at in range(end, 0, -1):
            if trip_hash(chains.trips[rounds[at].trip]) < trip_hash(chains.trips[rounds[at - 1].trip]):
                swap(rounds, at, at - 1)


@routine
def _scheduled(
    day: DayArrays, state: State, chains: Chains, truck: int, count: int, least: float, nights: int
) -> Timing:
    """Of the trips as they are listed. Only a route with no `nights` allowed may run into overtime."""
    length = write_visits(day, chains, truck, count, state.trial)
    if not length:
        return Timing(BARRED, 0, 0.0)
    state.trial[length - 1].closes += least
    set_tails(day, truck, state.trial, length)
    longest = day.trucks[truck].longest_day + (least + CLASH) * (nights == 0)
    minutes = without_waiting(day, truck, state.trial, length)
    if 0 <= minutes <= longest:
        return Timing(minutes, 0, 0.0)
    return schedule(day, state.scheduler, truck, state.trial, length, longest, False, nights)


@routine
def write_visits(day: DayArrays, chains: Chains, truck: int, count: int, visits: np.ndarray) -> int:
    """The listed trips as a route. Gives its length, or 0 if the row is too short."""
    length = 0
    for n in range(count):
        trip = as_int(chains.rounds[n].trip)
        stops = sequence_stops(day, chains, trip)[0]
        if length + stops + 2 > len(visits):
            return 0
        set_loading(day, visits[length], truck, chains.trips[trip].base, trip, ready_time(day, chains, trip))
        for at in range(stops):
            stop = chains.stops[at]
            set_stop(day, visits[length + 1 + at], visits[length], stop.place, stop.litres, stop.due)
        length += stops + 1
    set_end(day, visits[length], truck)
    return length + 1
