"""Serves the clients of a ruined plan again, one at a time, splitting their orders where that pays."""

from brvrp.solvers.arrays import BARRED, NEVER, TINY, DayArrays, Prices
from brvrp.solvers.chance import below, shuffle, uniform
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.packing import Request
from brvrp.solvers.search.edits import mend, remove_stops, trip_end
from brvrp.solvers.search.insertion import serve
from brvrp.solvers.search.state import SearchData, State

MOST_SORTED = 200
LESS_CHANCE, UNEVEN_LESS_CHANCE = 0.01, 0.05
"""Of asking for less than a client needs, with even compartments and with uneven ones."""


@routine
def recreate(day: DayArrays, data: SearchData, prices: Prices, state: State, split: bool) -> None:
    """Whole orders may be spread over several stops if `split`, and can then end up served in part."""
    rng, count = state.rng, state.counters[0].places
    _sort_clients(day, state)
    # Later stops will fill much of a new trip's empty space, so only a share of it counts for now.
    share = uniform(rng) ** 2
    # Likewise for overtime, half of the time: `balance` may get rid of it.
    overtime = prices.overtime * (uniform(rng) / 2 if data.most_swaps and uniform(rng) < 0.5 else 1.0)
    hopeful = Prices(
        prices.unmet, prices.idle * share, prices.extra_visit, prices.km, prices.idle_km * share,
        prices.off_minute, overtime, prices.urgent, prices.money, prices.share,
    )  # fmt: skip
    split_cost = uniform(rng)
    for place in state.lists.places[:count]:
        client, limits = state.clients[place], day.places[place]
        if limits.largest_truck == 0:
            continue
        km = min(day.roads[0, place].km + day.roads[place, 0].km, BARRED**0.5)
        round_trip = km * (prices.km + prices.money * data.km_cost)
        later_stop, later_litre = (
            round_trip * split_cost,
            round_trip * (1 - split_cost) / limits.largest_truck,
        )
        in_parts = (
            split and limits.has_whole > 0 and (client.need > limits.largest_truck or uniform(rng) < 0.2)
        )
        ready_by = NEVER
        while client.need > TINY and client.most >= day.least_load - TINY and not state.halt[0]:
            request = _request(day, data, state, place, ready_by, in_parts)
            if not serve(day, data, hopeful, state, request, later_stop, later_litre):
                ready_by = _earlier_ready(day, state, place, ready_by)
                if ready_by < 0:
                    break
    for place in state.lists.places[:count]:
        client = state.clients[place]
        if client.most - client.need >= day.least_load - TINY and day.places[place].largest_truck:
            serve(day, data, prices, state, Request(place, client.most, NEVER, 0, 0.0, True, False), 0.0, 0.0)
    for truck in state.lists.trucks[: state.counters[0].trucks]:
        if state.routes.tallies[truck].idle > TINY and uniform(rng) < 0.3:
            _drop_losing_trips(day, data, prices, state, truck)


@inline
def _request(
    day: DayArrays, data: SearchData, state: State, place: int, ready_by: float, split: bool
) -> Request:
    """Mostly all that the client may get. Now and then less, so that the rest fits somewhere else."""
    rng, client = state.rng, state.clients[place]
    litres, leave, turn = client.most, day.least_load, below(rng, 16)
    if data.uneven:
        turn &= (
            15 if uniform(rng) < 0.1 else 9
        )  # few different requests, so that the packer knows the answers
        if uniform(rng) < 0.5:
            leave = day.levels[below(rng, len(day.levels))].low * (uniform(rng) < 0.15)
    if uniform(rng) < (UNEVEN_LESS_CHANCE if data.uneven else LESS_CHANCE):
        level, way = day.levels[below(rng, len(day.levels))], below(rng, 4)
        if way < 2:
            litres = client.need - (level.low if way else level.high)
        else:
            litres = litres * uniform(rng) if way == 2 else level.low
        litres = min(max(litres, day.least_load + 2 * TINY), client.most)
    return Request(
        place, litres, ready_by, turn, leave, client.most > client.need + TINY and uniform(rng) < 0.3, split
    )


@inline
def _earlier_ready(day: DayArrays, state: State, place: int, ready_by: float) -> float:
    """A ready time that leaves out the latest of the orders just tried; -1 if that leaves none."""
    latest = earlier = -1.0
    for order in range(day.places[place].first_order, day.places[place].end_order):
        ready = day.orders[order].ready
        if state.packing.left[order] > TINY and ready <= ready_by and ready != latest:
            latest, earlier = max(latest, ready), max(earlier, min(latest, ready))
    return earlier


@inline
def _sort_key(day: DayArrays, state: State, place: int, order: int) -> float:
    if order < 3:
        return -state.clients[place].need
    if order < 5:
        return -day.roads[0, place].km
    if order < 6:
        return day.roads[0, place].km
    return day.places[place].closes - (day.places[place].opens if order < 7 else 0.0)


@inline
def _sort_clients(day: DayArrays, state: State) -> None:
    """At random, or first the largest, the farthest, the nearest, the tightest or the most urgent."""
    places, count = state.lists.places, state.counters[0].places
    shuffle(state.rng, places, count)
    order = below(state.rng, 11)
    if order >= 8 or count > MOST_SORTED:
        return
    for end in range(1, count):
        place, at = places[end], end
        key = _sort_key(day, state, place, order)
        while at and _sort_key(day, state, places[at - 1], order) > key:
            places[at] = places[at - 1]
            at -= 1
        places[at] = place


@inline
def _drop_losing_trips(day: DayArrays, data: SearchData, prices: Prices, state: State, truck: int) -> None:
    """Cancel the trips that stayed so empty that they cost more than the fuel they deliver is worth."""
    visits, end, dropped = state.routes.visits[truck], 0, False
    while end < state.routes.tallies[truck].visits - 1:
        loading, end = end, trip_end(visits, end)
        empty = visits[loading].empty
        if prices.idle * empty > prices.unmet * (day.trucks[truck].capacity - empty):
            dropped = True
            remove_stops(day, state, truck, loading + 1, end)
    if dropped:
        mend(day, data, state, truck)
