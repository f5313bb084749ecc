"""The chain search's moves. Each changes a few trips around one client, and tries to leave them all full."""

from brvrp.solvers.core.arrays import BARRED, TINY, DayArrays, Prices, as_int
from brvrp.solvers.core.chance import below, uniform
from brvrp.solvers.core.routes import may_serve
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.chains.state import (
    MOST_STOPS,
    UNSERVED,
    Chains,
    any_stop,
    assign,
    excess,
    move_parcel,
    open_trip,
    touch,
    works_at,
)
from brvrp.solvers.search.chains.tours import MOST_PEERS, list_rounds, list_stops, near_peers
from brvrp.solvers.search.state import SearchData, any_truck

NEAREST = 12
"""Neighbours from which a move takes its second client, the nearer the likelier."""
LONGEST_CHAIN = 4
MOST_REBUILT = 3


@routine
def move_fuel(day: DayArrays, chains: Chains, place: int, litres: float, source: int, target: int) -> None:
    """Up to so many litres of a client, taken from its orders in turn."""
    first, orders = day.places[place].first_order, day.places[place].end_order - day.places[place].first_order
    start = below(chains.rng, orders) if orders > 1 else 0
    for nth in range(start, start + orders):
        order = first + (nth if nth < orders else nth - orders)
        held = _held(chains, source, order)
        if source == UNSERVED and held < day.least_load - TINY and not _held(chains, target, order):
            continue
        moved = min(held, litres)
        if moved > TINY and (target == UNSERVED or day.offers[chains.trips[target].base, order]):
            move_parcel(day, chains, place, order, moved, source, target)
            litres -= moved


@inline
def _held(chains: Chains, trip: int, order: int) -> float:
    if trip == UNSERVED:
        return chains.left[order]
    held = 0.0
    for n in range(chains.trips[trip].parcels):
        held += chains.parcels[trip, n].litres * (chains.parcels[trip, n].order == order)
    return held


@inline
def trip_of(chains: Chains, place: int) -> int:
    """A trip that stops here, or its unserved fuel."""
    client = chains.clients[place]
    nth = below(chains.rng, client.listed + (client.unmet_at > 0))
    return as_int(chains.serving[place, nth]) if nth < client.listed else UNSERVED


@routine
def trip_near(data: SearchData, chains: Chains, place: int) -> int:
    rank = int(uniform(chains.rng) ** 2 * min(NEAREST, data.neighbours.shape[1]))
    return trip_of(chains, data.neighbours[place, rank])


@inline
def any_trip(chains: Chains, truck: int) -> int:
    trips = chains.days[truck].trips
    return as_int(chains.driven[truck, below(chains.rng, trips)]) if trips else UNSERVED


@routine
def swap_trips(day: DayArrays, chains: Chains, trip: int) -> None:
    """Give one or two trips to a truck of the same size, which gives back enough to make time for them."""
    rng, truck = chains.rng, as_int(chains.trips[trip].truck)
    first, count = near_peers(day, chains, truck)
    other = chains.peers[first + below(rng, count)]
    if not works_at(day, chains, other, chains.trips[trip].base):
        other = chains.peers[first + below(rng, count)]
    if other == truck:
        return
    assign(chains, trip, other)
    minutes, theirs = chains.trips[trip].minutes, chains.days[other]
    second = any_trip(chains, truck) if uniform(rng) < 0.3 else trip
    if second != trip:
        assign(chains, second, other)
        minutes += chains.trips[second].minutes
    leeway = 0.08 * min(day.trucks[other].longest_day, 1440)
    spare, start = chains.days[truck].spare + leeway, below(rng, theirs.trips)
    for nth in range(start, start + theirs.trips):
        if minutes <= theirs.spare + leeway * uniform(rng) / 3:
            break
        back = chains.driven[other, nth if nth < theirs.trips else nth - theirs.trips]
        if chains.trips[back].minutes <= minutes + spare:
            assign(chains, back, truck)
            minutes -= chains.trips[back].minutes


@routine
def balance(day: DayArrays, chains: Chains) -> bool:
    """Swap a trip of the move's most overworked truck for a shorter one, or for none. False if none helps."""
    truck, overrun = -1, 0.0
    for n in range(chains.counters[0].trucks):
        if -chains.days[chains.trucks[n]].new_spare > overrun:
            truck, overrun = as_int(chains.trucks[n]), -chains.days[chains.trucks[n]].new_spare
    if truck < 0:
        return False
    count, saved, given, taken, host = list_rounds(day, chains, truck), 1.0, -1, -1, -1
    first, peers = near_peers(day, chains, truck)
    first += below(chains.rng, max(peers - MOST_PEERS, 0) + 1)
    for other in chains.peers[first : first + min(peers, MOST_PEERS)]:
        theirs = chains.days[other]
        spare = theirs.new_spare if theirs.touched else theirs.spare
        for nth in range(theirs.trips + 1 if spare > saved else 0):
            back = chains.driven[other, nth] if nth < theirs.trips else -1
            if back >= 0 and (
                chains.trips[back].touched or not works_at(day, chains, truck, chains.trips[back].base)
            ):
                continue
            minutes = chains.trips[back].minutes if back >= 0 else 0.0
            for n in range(count):
                header = chains.trips[chains.rounds[n].trip]
                moved = header.minutes - minutes
                gain = min(moved, overrun) - max(moved - spare, 0.0)
                if gain > saved and works_at(day, chains, other, header.base):
                    saved, given, taken, host = gain, as_int(chains.rounds[n].trip), as_int(back), other
    if taken >= 0:
        assign(chains, taken, truck)
    if given >= 0:
        assign(chains, given, host)
    return given >= 0


@routine
def change_trucks(day: DayArrays, data: SearchData, chains: Chains, trip: int, place: int) -> None:
    """Put a trip on a truck of any size, mostly in exchange for another, and pass on what no longer fits."""
    rng, truck = chains.rng, as_int(chains.trips[trip].truck)
    near = uniform(rng) < 0.5
    other = trip_near(data, chains, place) if near else any_trip(chains, any_truck(day, data, rng, place))
    if other == UNSERVED or chains.trips[other].truck == truck:
        return
    if uniform(rng) < 0.7:
        assign(chains, trip, chains.trips[other].truck)
        assign(chains, other, truck)
    else:
        assign(chains, trip, any_truck(day, data, rng, place))
    if excess(day, chains, other) > TINY:
        trip, other = other, trip
    eject(day, data, chains, trip, other if uniform(rng) < 0.8 else UNSERVED, 0)


@routine
def change_base(day: DayArrays, data: SearchData, chains: Chains, trip: int, place: int) -> None:
    """Load a trip where a trip near by does, often in exchange for its base or truck; or at any base."""
    rng, header, other = chains.rng, chains.trips[trip], trip_near(data, chains, place)
    touch(chains, trip)
    if other == UNSERVED or chains.trips[other].base == header.base:
        header.base = _any_base(day, chains, place, header.truck)
        if uniform(rng) < 0.5:
            header.truck = any_truck(day, data, rng, place)
            eject(day, data, chains, trip, UNSERVED, 0)
        return
    touch(chains, other)
    theirs, base, truck = chains.trips[other], header.base, header.truck
    header.base = theirs.base
    if uniform(rng) < 0.7:
        theirs.base = base
    if uniform(rng) < 0.7:
        header.truck, theirs.truck = theirs.truck, truck
        eject(day, data, chains, trip, other, 0)
        eject(day, data, chains, other, trip, 0)


@inline
def _any_base(day: DayArrays, chains: Chains, place: int, truck: int) -> int:
    """The client's nearest, one where the truck loads anyway, or any."""
    if len(day.bases) == 1:
        return 0
    kind, trip = uniform(chains.rng), any_trip(chains, truck)
    if kind < 0.25:
        return as_int(day.places[place].base)
    if kind < 0.85:
        return as_int(day.trucks[truck].home if trip == UNSERVED or kind < 0.5 else chains.trips[trip].base)
    return below(chains.rng, len(day.bases))


@routine
def move_stop(day: DayArrays, data: SearchData, chains: Chains, trip: int, place: int) -> None:
    """Put a stop, or part of it, or two stops on a trip near by, which makes room for them."""
    rng = chains.rng
    target = trip_near(data, chains, place) if uniform(rng) < 0.98 else UNSERVED
    if target == trip:
        return
    litres = BARRED if target == UNSERVED else day.trucks[chains.trips[target].truck].capacity
    if uniform(rng) < 0.15:
        litres = day.levels[below(rng, len(day.levels))].high
    move_fuel(day, chains, place, litres, trip, target)
    if target != UNSERVED and 0 < chains.clients[place].need < 2 * day.least_load and uniform(rng) < 0.6:
        move_fuel(day, chains, place, BARRED, UNSERVED, target)
    if trip != UNSERVED and chains.trips[trip].parcels and uniform(rng) < 0.25:
        move_fuel(day, chains, any_stop(chains, trip), BARRED, trip, target)
    eject(day, data, chains, target, trip, place)


@inline
def may_be_trimmed(day: DayArrays, data: SearchData, excess: float) -> bool:
    """Whether a trip may be left so overloaded, for the packer to choose what stays behind."""
    return data.uneven and excess <= day.least_load + TINY


@routine
def eject(day: DayArrays, data: SearchData, chains: Chains, trip: int, roomy: int, newcomer: int) -> None:
    """Pass an overloaded trip's excess on, mostly to the one with room, and so on from trip to trip.

    What goes is stops that add up to the excess, or fuel of a client that is split anyway, or any stop.
    """
    rng, stops = chains.rng, chains.stops
    for _ in range(LONGEST_CHAIN):
        litres = excess(day, chains, trip)
        if litres <= TINY or (may_be_trimmed(day, data, litres) and uniform(rng) < 0.5):
            return
        count, target = list_stops(chains, trip), roomy
        chosen = _adding_up(day, chains, count, litres, newcomer) if uniform(rng) < 0.8 else 0
        split = -1 if chosen or uniform(rng) < 0.2 else _split_stop(chains, count)
        if split >= 0:
            chosen, target = 1 << split, trip_of(chains, stops[split].place)
            target = trip_of(chains, stops[split].place) if target == trip else target
        elif chosen:
            litres = BARRED
        else:
            chosen, target = 1 << below(rng, count), UNSERVED if uniform(rng) < 0.2 else roomy
            litres = BARRED if uniform(rng) < 0.5 else litres
        elsewhere = split < 0 and uniform(rng) < 0.45
        for at in range(count):
            if chosen >> at & 1:
                newcomer = as_int(stops[at].place)
                if elsewhere:
                    target, elsewhere = trip_near(data, chains, newcomer), False
                target = roomy if target == trip else target
                if target != trip:
                    move_fuel(day, chains, newcomer, litres, trip, target)
        if excess(day, chains, trip) <= TINY:
            roomy = trip if excess(day, chains, trip) < -TINY else roomy
            trip, roomy = target, UNSERVED if target == roomy else roomy


@inline
def _adding_up(day: DayArrays, chains: Chains, count: int, litres: float, kept: int) -> int:
    """A bit for each of some listed stops that add up to these litres, or to a little more; or 0."""
    sums, chosen, found = chains.sums, 0, 0
    for at in range(min(count, MOST_STOPS)):
        own = BARRED if chains.stops[at].place == kept else chains.stops[at].litres
        for subset in range(1 << at):
            total = sums[subset] + own
            sums[subset | 1 << at] = total
            if litres - TINY <= total < litres + day.least_load / 4:
                found += 1
                chosen = subset | 1 << at if found == 1 or below(chains.rng, found) == 0 else chosen
    return chosen


@inline
def _split_stop(chains: Chains, count: int) -> int:
    """A listed stop whose client has fuel elsewhere too, or -1."""
    chosen, found = -1, 0
    for at in range(count):
        client = chains.clients[chains.stops[at].place]
        if client.visits + (client.need > TINY) > 1:
            found += 1
            chosen = at if below(chains.rng, found) == 0 else chosen
    return chosen


@routine
def top_up(day: DayArrays, chains: Chains, trip: int) -> None:
    """Fill a trip's room with unserved fuel, of its own clients or of those near them."""
    rng, count = chains.rng, chains.counters[0].unmet_clients
    for _ in range(3):
        room = -excess(day, chains, trip)
        if room <= TINY or not chains.trips[trip].parcels:
            return
        here = any_stop(chains, trip)
        if room < day.least_load - TINY:
            move_fuel(day, chains, here, room, UNSERVED, trip)
            continue
        place, nearest = here, 0.0 if chains.clients[here].need > TINY else day.places[here].base_km + 30
        for _ in range(min(count, 8)):
            other = as_int(chains.unmet_clients[below(rng, count)])
            km = _km_on(day, chains, trip, here, other) * (0.5 + uniform(rng))
            if km < nearest:
                place, nearest = other, km
        move_fuel(day, chains, place, room, UNSERVED, trip)


@inline
def _km_on(day: DayArrays, chains: Chains, trip: int, here: int, place: int) -> float:
    """From one client on to another, if that one needs fuel and the trip could bring it."""
    truck, road = chains.trips[trip].truck, day.roads[here, place]
    possible = may_serve(day, truck, chains.trips[trip].base, place) & (
        road.least_drop <= day.trucks[truck].capacity
    )
    return road.km if possible & (chains.clients[place].need >= day.least_load / 2) else BARRED


@routine
def rebuild(day: DayArrays, data: SearchData, soft: Prices, chains: Chains, trip: int, place: int) -> None:
    """Empty a few trips near each other, and make full ones of their fuel, the farthest client first."""
    rng, counters, count = chains.rng, chains.counters[0], 1
    chains.loose[0] = place
    for nth in range(1 + below(rng, MOST_REBUILT)):
        if nth and counters.touched and uniform(rng) < 0.2:
            trip = any_trip(chains, chains.trips[chains.touched[0]].truck)
        elif nth:
            trip = trip_near(data, chains, place)
        while trip != UNSERVED and chains.trips[trip].parcels and not counters.overflow:
            parcel = chains.parcels[trip, chains.trips[trip].parcels - 1]
            chains.loose[count] = parcel.place
            count += chains.loose[count - 1] != parcel.place
            move_parcel(day, chains, parcel.place, parcel.order, parcel.litres, trip, UNSERVED)
    for _ in range(min(counters.unmet_clients, 3)):
        other = chains.unmet_clients[below(rng, counters.unmet_clients)]
        if day.roads[place, other].km < day.places[place].base_km / 2 + 20 or uniform(rng) < 0.3:
            chains.loose[count], count = other, count + 1
    emptied = as_int(counters.touched)
    turn = below(rng, emptied)
    for nth in range(MOST_REBUILT + 1):
        place, farthest = 0, -1.0
        for other in chains.loose[:count]:
            if chains.clients[other].need >= day.least_load / 2:
                km = day.places[other].base_km * (0.5 + uniform(rng))
                place, farthest = (as_int(other), km) if km > farthest else (place, farthest)
        if not place:
            return
        if nth < emptied and uniform(rng) < 0.6:
            old = chains.trips[chains.touched[(turn + nth) % emptied]]
            truck, base = as_int(old.truck), as_int(old.base)
        else:
            truck, rival = any_truck(day, data, rng, place), any_truck(day, data, rng, place)
            truck = rival if chains.days[rival].minutes < chains.days[truck].minutes else truck
            base = _any_base(day, chains, place, truck)
        if may_serve(day, truck, base, place):
            kept = _build_trip(day, soft, chains, open_trip(chains, truck, base), place, count)
            served = chains.totals[0].unmet <= chains.totals[1].unmet + TINY
            if uniform(rng) < (0.5 if not kept else 0.8 if served else 0.0):
                return


@inline
def _build_trip(day: DayArrays, soft: Prices, chains: Chains, trip: int, place: int, count: int) -> bool:
    """From this client on to the nearest of the loose ones. False if the trip stays too empty to be kept."""
    header = chains.trips[trip]
    for _ in range(MOST_STOPS):
        move_fuel(day, chains, place, -excess(day, chains, trip), UNSERVED, trip)
        room, here, place, nearest = -excess(day, chains, trip), place, 0, day.places[place].base_km / 2 + 60
        if room < day.least_load - TINY:
            return True
        for other in chains.loose[:count]:
            km, client = _km_on(day, chains, trip, here, other), chains.clients[other]
            if km < BARRED and other != here:
                splits = client.need > room + TINY and client.visits + 1 >= day.places[other].least_visits
                km = (km + 10) * (0.5 + uniform(chains.rng)) + 40 * splits
                place, nearest = (as_int(other), km) if km < nearest else (place, nearest)
        if not place:
            break
    if -excess(day, chains, trip) * soft.idle <= header.litres * 0.8 * soft.unmet:
        return True
    while header.parcels and not chains.counters[0].overflow:
        parcel = chains.parcels[trip, header.parcels - 1]
        move_parcel(day, chains, parcel.place, parcel.order, parcel.litres, trip, UNSERVED)
    return False
