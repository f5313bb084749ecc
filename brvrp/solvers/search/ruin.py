"""Takes a small, related part of the plan away, and serves its clients again one at a time.

Strings of stops go from trips near one client (Christiaens and Vanden Berghe, 2020). Since trucks are short
of time as well as of room, whole trips and whole routes go too. Orders are split where that pays.
"""

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, Prices
from brvrp.solvers.core.chance import below, shuffle, uniform
from brvrp.solvers.core.packing import Request
from brvrp.solvers.core.routes import LOADING
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import mend, remove_stop, remove_stops, trip_end, trip_start
from brvrp.solvers.search.insertion import serve
from brvrp.solvers.search.state import SearchData, State, any_truck, touch_place

LONGEST_REMOVAL = 30
SHORT_TRIP, LONG_TRIP = 4, 6
UNMET_TRIED = 3
SAME_TRUCK_CHANCE, ANY_TRUCK_CHANCE = 0.3, 0.15
"""Of also freeing time on a truck that was just ruined, and on any truck."""
LONG_TRIP_CHANCE = 0.05
"""Of doing so where trips are long: they are slow to rebuild, and seldom come out better."""
MOST_SORTED = 200
LESS_CHANCE, UNEVEN_LESS_CHANCE = 0.01, 0.05
"""Of asking for less than a client needs, with even compartments and with uneven ones."""


@inline
def lowest_bit(bits: int) -> int:
    at = 0
    while not (bits >> at) & 1:
        at += 1
    return at


@routine
def ruin(day: DayArrays, data: SearchData, state: State, seed: int) -> None:
    rng, counters = state.rng, state.counters[0]
    wanted, removed = 2 + below(rng, data.most_removed - 1), 0
    for place in data.neighbours[seed]:
        client = state.clients[place]
        if client.unmet_at or client.most >= day.least_load:  # it could take more
            touch_place(day, state, place)
        for word in range(state.serving.shape[1]):
            bits = state.serving[place, word]
            while bits:
                truck = 32 * word + lowest_bit(bits)
                if not state.truck_flags[truck].frozen:
                    removed += _remove_string(day, state, truck, place, wanted)
                bits &= bits - 1
        if removed >= wanted:
            break
    if counters.trucks and uniform(rng) < SAME_TRUCK_CHANCE:
        _remove_trips(day, state, state.lists.trucks[below(rng, counters.trucks)])
    if uniform(rng) < ANY_TRUCK_CHANCE:
        _remove_trips(day, state, any_truck(day, data, state.rng, seed))
    for _ in range(min(counters.unmet_clients, UNMET_TRIED)):
        touch_place(day, state, state.lists.unmet_clients[below(rng, counters.unmet_clients)])


@inline
def _remove_string(day: DayArrays, state: State, truck: int, place: int, wanted: int) -> int:
    """Remove stops around the client's on each of the truck's trips that is still intact. Gives how many.

    Sometimes the string is a whole short trip, and sometimes a stretch in its middle is spared.
    """
    visits, rng, removed = state.routes.visits[truck], state.rng, 0
    for at in range(state.routes.tallies[truck].visits):
        if visits[at].place != place:
            continue
        first = trip_start(visits, at) + 1
        end = trip_end(visits, first - 1)
        intact = True
        for visit in visits[first:end]:
            intact &= visit.litres > 0
        if not intact:
            continue
        whole = end - first <= SHORT_TRIP and uniform(rng) < 0.3
        length = end - first if whole else 1 + below(rng, min(end - first, wanted))
        spared = below(rng, end - first - length + 1) if length > 1 and uniform(rng) < 0.3 else 0
        low, high = max(first, at - length - spared + 1), min(at, end - length - spared)
        start = low + below(rng, high - low + 1)
        gap = start + 1 + below(rng, length - 1)
        for stop in range(start, start + length + spared):
            if not gap <= stop < gap + spared:
                remove_stop(day, state, truck, stop)
        removed += length
    return removed


@routine
def _remove_trips(day: DayArrays, state: State, truck: int) -> None:
    """One of the truck's trips, or now and then all of them."""
    visits, length = state.routes.visits[truck], state.routes.tallies[truck].visits
    if length == 1 or state.truck_flags[truck].frozen:
        return
    if length > LONG_TRIP * state.routes.tallies[truck].trips + 2 and uniform(state.rng) >= LONG_TRIP_CHANCE:
        return
    first, end = 0, length - 1
    if uniform(state.rng) >= 0.2:
        first = trip_start(visits, below(state.rng, end))
        end = trip_end(visits, first)
    remove_stops(day, state, truck, first, min(end, first + LONGEST_REMOVAL))


@routine
def choose_candidates(day: DayArrays, data: SearchData, state: State, seed: int, everyone: bool) -> None:
    """List the trucks that the step may load: a fixed number, so that its cost does not grow with the day."""
    counters, trucks = state.counters[0], len(day.trucks)
    if trucks <= data.most_candidates and counters.candidates == trucks and not counters.frozen:
        return
    for truck in state.lists.candidates[: counters.candidates]:
        state.truck_flags[truck].candidate = False
    counters.candidates = 0
    if trucks <= data.most_candidates or everyone or counters.frozen:
        for truck in range(trucks):
            _add_candidate(state, truck)
        return
    for truck in state.lists.trucks[: counters.trucks]:
        _add_candidate(state, truck)
    for place in data.neighbours[seed]:
        for word in range(state.serving.shape[1]):
            bits = state.serving[place, word]
            while bits:
                truck, bits = 32 * word + lowest_bit(bits), bits & (bits - 1)
                if state.routes.tallies[truck].room > TINY:
                    _add_candidate(state, truck)
        if counters.candidates >= data.most_candidates // 2:
            break
    for _ in range(max(data.most_candidates - counters.candidates, data.most_candidates // 4)):
        _add_candidate(state, any_truck(day, data, state.rng, seed))


@inline
def _add_candidate(state: State, truck: int) -> None:
    if not (state.truck_flags[truck].candidate or state.truck_flags[truck].frozen):
        state.truck_flags[truck].candidate = True
        state.lists.candidates[state.counters[0].candidates] = truck
        state.counters[0].candidates += 1


@routine
def list_troubled(day: DayArrays, prices: Prices, state: State, impatience: float) -> None:
    """List the clients around which the large parts of the score could be won back.

    A truck's overtime also grows dearer while it lasts, so that the search keeps returning to legal plans.
    """
    troubled, count = state.lists.troubled, 0
    room_matters = prices.idle > 0 or prices.idle_km > 0 or state.counters[0].unmet_clients > 0
    for place in range(len(day.bases), len(day.places)):
        client, limits = state.clients[place], day.places[place]
        if (client.unmet_at and limits.largest_truck) or client.visits > limits.least_visits:
            troubled[count] = place
            count += 1
    for truck in range(len(day.trucks)):
        visits, flags = state.routes.visits[truck], state.truck_flags[truck]
        overworked = state.routes.tallies[truck].overtime > 0
        penalty = flags.overtime_penalty
        flags.overtime_penalty = min(penalty * impatience, 1000.0) if overworked else max(penalty * 0.99, 1.0)
        for at in range(state.routes.tallies[truck].visits - 1):
            idle = visits[at].empty > TINY and room_matters
            wasteful = overworked or idle or state.routes.tallies[truck].nights
            if visits[at].kind == LOADING and wasteful and count < len(troubled):
                troubled[count] = visits[at + 1].place
                count += 1
    state.counters[0].troubled = count


@routine
def recreate(day: DayArrays, data: SearchData, prices: Prices, state: State, split: bool) -> None:
    """Whole orders may be spread over several stops if `split`, and can then end up served in part."""
    rng, count = state.rng, state.counters[0].places
    _sort_clients(day, state)
    # Later stops will fill much of a new trip's empty space, so only a share of it counts for now.
    # They will also share any night that it takes.
    share = uniform(rng) ** 2
    # Likewise for overtime, half of the time: `balance` may get rid of it.
    overtime = prices.overtime * (uniform(rng) / 2 if data.most_swaps and uniform(rng) < 0.5 else 1.0)
    hopeful = Prices(
        prices.unmet, prices.idle * share, prices.extra_visit, prices.km, prices.idle_km * share,
        prices.off_minute, overtime, prices.urgent, prices.money, prices.share,
        prices.night * share, prices.next_day, prices.minute * share,
    )  # fmt: skip
    split_cost = uniform(rng)
    for place in state.lists.places[:count]:
        client, limits = state.clients[place], day.places[place]
        if limits.largest_truck == 0:
            continue
        km = min(day.roads[limits.base, place].km + day.roads[place, limits.base].km, BARRED**0.5)
        round_trip = km * (prices.km + prices.money * data.km_cost)
        round_trip += hopeful.minute * min(
            2 * day.roads[limits.base, place].minutes + limits.stop_minutes, NEVER
        )
        later_stop = round_trip * split_cost
        later_litre = round_trip * (1 - split_cost) / limits.largest_truck
        in_parts = (
            split and limits.has_whole > 0 and (client.need > limits.largest_truck or uniform(rng) < 0.2)
        )
        ready_by, due_from = NEVER, 0.0
        while client.need > TINY and client.most >= day.least_load - TINY and not state.halt[0]:
            request = _request(day, data, state, place, ready_by, due_from, in_parts)
            if not serve(day, data, hopeful, state, request, later_stop, later_litre):
                ready_by = _earlier_ready(day, state, place, ready_by)
                if ready_by < 0:
                    ready_by, due_from = NEVER, _later_due(day, state, place, due_from)
                    if due_from < 0:
                        break
    for place in state.lists.places[:count]:
        client = state.clients[place]
        if client.most - client.need >= day.least_load - TINY and day.places[place].largest_truck:
            serve(
                day,
                data,
                prices,
                state,
                Request(place, client.most, NEVER, 0.0, 0, 0.0, True, False),
                0.0,
                0.0,
            )
    for truck in state.lists.trucks[: state.counters[0].trucks]:
        if state.routes.tallies[truck].idle > TINY and uniform(rng) < 0.3:
            _drop_losing_trips(day, data, prices, state, truck)


@inline
def _request(
    day: DayArrays, data: SearchData, state: State, place: int, ready_by: float, due_from: float, split: bool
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
        place,
        litres,
        ready_by,
        due_from,
        turn,
        leave,
        client.most > client.need + TINY and uniform(rng) < 0.3,
        split,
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
def _later_due(day: DayArrays, state: State, place: int, due_from: float) -> float:
    """A due time that leaves out the most pressing of the orders just tried; -1 if that leaves none."""
    soonest = later = np.inf
    for order in range(day.places[place].first_order, day.places[place].end_order):
        due = day.orders[order].due
        if state.packing.left[order] > TINY and due >= due_from and due != soonest:
            soonest, later = min(soonest, due), min(later, max(soonest, due))
    return later if later <= NEVER else -1.0


@inline
def _sort_key(day: DayArrays, state: State, place: int, order: int) -> float:
    if order < 3:
        return -state.clients[place].need
    if order < 5:
        return -day.places[place].base_km
    if order < 6:
        return day.places[place].base_km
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
