"""Takes a small, related part of the plan away.

Strings of stops go from trips near one client (Christiaens and Vanden Berghe, 2020). Since trucks are short
of time as well as of room, whole trips and whole routes go too.
"""

from brvrp.solvers.arrays import TINY, DayArrays
from brvrp.solvers.chance import below, uniform
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import remove_stop, remove_stops, trip_end, trip_start
from brvrp.solvers.search.state import SearchData, State, touch_place

LONGEST_REMOVAL = 30
SHORT_TRIP = 4
MOST_CANDIDATES = 32
UNMET_TRIED = 3
SAME_TRUCK_CHANCE, ANY_TRUCK_CHANCE = 0.3, 0.15
"""Of also freeing time on a truck that was just ruined, and on any truck."""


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
                removed += _remove_string(day, state, 32 * word + lowest_bit(bits), place, wanted)
                bits &= bits - 1
        if removed >= wanted:
            break
    if counters.trucks and uniform(rng) < SAME_TRUCK_CHANCE:
        _remove_trips(day, state, state.lists.trucks[below(rng, counters.trucks)])
    if uniform(rng) < ANY_TRUCK_CHANCE:
        _remove_trips(day, state, below(rng, len(day.trucks)))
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
    if length == 1:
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
    if trucks <= MOST_CANDIDATES and counters.candidates == trucks:
        return
    for truck in state.lists.candidates[: counters.candidates]:
        state.truck_flags[truck].candidate = False
    counters.candidates = 0
    if trucks <= MOST_CANDIDATES or everyone:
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
        if counters.candidates >= MOST_CANDIDATES // 2:
            break
    for _ in range(max(MOST_CANDIDATES - counters.candidates, MOST_CANDIDATES // 4)):
        _add_candidate(state, below(state.rng, trucks))


@inline
def _add_candidate(state: State, truck: int) -> None:
    if not state.truck_flags[truck].candidate:
        state.truck_flags[truck].candidate = True
        state.lists.candidates[state.counters[0].candidates] = truck
        state.counters[0].candidates += 1


@routine
def list_troubled(day: DayArrays, state: State, impatience: float) -> None:
    """List the clients around which the large parts of the score could be won back.

    A truck's overtime also grows dearer while it lasts, so that the search keeps returning to legal plans.
    """
    troubled, count = state.lists.troubled, 0
    for place in range(1, len(day.places)):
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
            loading = visits[at].place == 0 and visits[at + 1].place != 0
            if loading and (overworked or visits[at].empty > TINY) and count < len(troubled):
                troubled[count] = visits[at + 1].place
                count += 1
    state.counters[0].troubled = count
