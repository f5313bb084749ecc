"""Serves the clients of a ruined plan again, one at a time, splitting their orders where that pays."""

from brvrp.solvers.arrays import BARRED, NEVER, TINY, DayArrays, Prices
from brvrp.solvers.chance import below, shuffle, uniform
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import mend, trip_end, unload
from brvrp.solvers.search.insertion import Request, serve
from brvrp.solvers.search.state import Area, State

MOST_SORTED = 200


@routine
def recreate(day: DayArrays, area: Area, prices: Prices, state: State) -> None:
    rng, count = state.rng, state.counters[0].places
    _sort_clients(day, state)
    # Later stops will fill much of a new trip's empty space, so only a share of it counts for now.
    share = uniform(rng) ** 2
    hopeful = Prices(
        prices.unmet,
        prices.idle * share,
        prices.extra_visit,
        prices.km,
        prices.idle_km * share,
        prices.off_minute,
        prices.overtime,
    )
    split_cost = uniform(rng)
    for place in state.lists.places[:count]:
        client, limits = state.clients[place], day.places[place]
        if limits.largest_truck == 0:
            continue
        round_trip = prices.km * min(day.roads[0, place].km + day.roads[place, 0].km, BARRED**0.5)
        ready_by = NEVER
        while client.need >= max(area.least_load, TINY):
            litres = client.need
            if limits.most_visits > 1 and uniform(rng) < 0.01:
                litres = max(litres * uniform(rng), area.least_load + 2 * TINY)
            later = (round_trip * split_cost, round_trip * (1 - split_cost) / limits.largest_truck)
            request = Request(place, litres, ready_by, below(rng, 1 << 16), *later)
            if not serve(day, area, hopeful, state, request):
                ready_by = _earlier_ready(day, state, place, ready_by)
                if ready_by < 0:
                    break
    for truck in state.lists.trucks[: state.counters[0].trucks]:
        if state.routes.tallies[truck].idle > TINY and uniform(rng) < 0.3:
            _drop_losing_trips(day, area, prices, state, truck)


@inline
def _earlier_ready(day: DayArrays, state: State, place: int, ready_by: float) -> float:
    """A ready time that leaves out the latest of the orders just tried; -1 if that leaves none."""
    latest = earlier = -1.0
    for order in range(day.places[place].first_order, day.places[place].end_order):
        ready = day.orders[order].ready
        if state.bay.left[order] > TINY and ready <= ready_by and ready != latest:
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
def _drop_losing_trips(day: DayArrays, area: Area, prices: Prices, state: State, truck: int) -> None:
    """Cancel the trips that stayed so empty that they cost more than the fuel they deliver is worth."""
    visits, end, dropped = state.routes.visits[truck], 0, False
    while end < state.routes.tallies[truck].visits - 1:
        loading, end = end, trip_end(visits, end)
        empty = visits[loading].empty
        if prices.idle * empty > prices.unmet * (day.trucks[truck].capacity - empty):
            dropped = True
            for at in range(loading + 1, end):
                unload(day, state, truck, at)
    if dropped:
        mend(day, area, state, truck)
