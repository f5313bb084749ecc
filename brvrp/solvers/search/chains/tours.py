"""What a set of parcels comes to as a trip. A search meets the same sets often, and remembers them."""

from typing import Any

import numpy as np

from brvrp.solvers.arrays import BARRED, NEVER, TINY, DayArrays, Prices, as_int
from brvrp.solvers.chance import below, mix, uniform
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.packing import PackingState, empty_room, empty_truck, pack, set_want
from brvrp.solvers.search.chains.sequence import arrange, list_stops, swap
from brvrp.solvers.search.chains.state import MOST_STOPS, UNSERVED, Chains, assign, excess, move_parcel
from brvrp.solvers.search.pool import trip_cost
from brvrp.solvers.search.state import SearchData
from brvrp.solvers.spans import Span, from_minute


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
    loading = Span(day.trucks[chains.trips[trip].truck].load_minutes, ready_time(day, chains, trip), NEVER)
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
