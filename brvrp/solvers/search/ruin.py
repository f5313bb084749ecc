"""Takes a small, related part of the plan away.

Strings of stops go from trips near one client (Christiaens and Vanden Berghe, 2020). Since trucks are short
of time as well as of room, whole trips and whole routes go too.
"""

from brvrp.solvers.arrays import TINY, DayArrays
from brvrp.solvers.chance import below, uniform
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import trip_end, trip_start, unload
from brvrp.solvers.search.state import Area, State, touch_place
from brvrp.solvers.search.tuning import Tuning

LONGEST_STRING = 10
MOST_CANDIDATES = 32
UNMET_TRIED = 3


@inline
def lowest_bit(bits: int) -> int:
    at = 0
    while not (bits >> at) & 1:
        at += 1
    return at


@routine
def ruin(day: DayArrays, area: Area, state: State, tuning: Tuning, seed: int) -> None:
    rng, counters = state.rng, state.counters[0]
    wanted, removed = 2 + below(rng, int(tuning.most_removed)), 0
    for place in area.neighbours[seed]:
        if state.clients[place].unmet_at:
            touch_place(day, state, place)
        for word in range(state.serving.shape[1]):
            bits = state.serving[place, word]
            while bits:
                removed += _remove_string(day, state, tuning, 32 * word + lowest_bit(bits), place, wanted)
                bits &= bits - 1
        if removed >= wanted:
            break
    if counters.trucks and uniform(rng) < tuning.other_trip:
        _remove_trips(day, state, state.lists.trucks[below(rng, counters.trucks)], tuning.whole_route)
    if uniform(rng) < tuning.far_trip:
        _remove_trips(day, state, below(rng, len(day.trucks)), tuning.whole_route)
    for _ in range(min(counters.unmet_clients, UNMET_TRIED)):
        touch_place(day, state, state.lists.unmet_clients[below(rng, counters.unmet_clients)])


@inline
def _remove_string(day: DayArrays, state: State, tuning: Tuning, truck: int, place: int, wanted: int) -> int:
    """Remove stops around the client's on each of the truck's trips that is still whole. Gives how many."""
    visits, rng, removed = state.routes.visits[truck], state.rng, 0
    for at in range(state.routes.tallies[truck].visits):
        if visits[at].place != place:
            continue
        first = trip_start(visits, at) + 1
        end = trip_end(visits, first - 1)
        whole = True
        for visit in visits[first:end]:
            whole &= visit.litres > 0
        if not whole:
            continue
        length = end - first
        if length > LONGEST_STRING or uniform(rng) >= tuning.whole_trip:
            length = 1 + below(rng, min(length, LONGEST_STRING, wanted))
        spared = below(rng, end - first - length + 1) if length > 1 and uniform(rng) < 0.3 else 0
        low, high = max(first, at - length - spared + 1), min(at, end - length - spared)
        start = low + below(rng, high - low + 1)
        gap = start + 1 + below(rng, length - 1)
        for stop in range(start, start + length + spared):
            if not gap <= stop < gap + spared:
                unload(day, state, truck, stop)
        removed += length
    return removed


@routine
def _remove_trips(day: DayArrays, state: State, truck: int, chance_of_all: float) -> None:
    visits, length = state.routes.visits[truck], state.routes.tallies[truck].visits
    if length == 1:
        return
    first, end = 0, length - 1
    if uniform(state.rng) >= chance_of_all:
        first = trip_start(visits, below(state.rng, end))
        end = trip_end(visits, first)
    for at in range(first, min(end, first + 3 * LONGEST_STRING)):
        unload(day, state, truck, at)


@routine
def choose_candidates(day: DayArrays, area: Area, state: State, seed: int, everyone: bool) -> None:
    """List the trucks that the step may load: a fixed number, so that its cost does not grow with the day."""
    counters, trucks = state.counters[0], len(day.trucks)
    if trucks <= MOST_CANDIDATES and counters.candidates == trucks:
        return
    for truck in state.lists.candidates[: counters.candidates]:
        state.marks[truck].candidate = False
    counters.candidates = 0
    if trucks <= MOST_CANDIDATES or everyone:
        for truck in range(trucks):
            _add_candidate(state, truck)
        return
    for truck in state.lists.trucks[: counters.trucks]:
        _add_candidate(state, truck)
    for place in area.neighbours[seed]:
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
    if not state.marks[truck].candidate:
        state.marks[truck].candidate = True
        state.lists.candidates[state.counters[0].candidates] = truck
        state.counters[0].candidates += 1


@routine
def list_troubled(day: DayArrays, state: State) -> None:
    """List the clients around which the large parts of the score could be won back."""
    troubled, count = state.lists.troubled, 0
    for place in range(1, len(day.places)):
        client = state.clients[place]
        if (client.unmet_at and day.places[place].largest_truck) or client.visits > day.places[
            place
        ].least_visits:
            troubled[count] = place
            count += 1
    for truck in range(len(day.trucks)):
        visits = state.routes.visits[truck]
        for at in range(state.routes.tallies[truck].visits - 1):
            if visits[at].place == 0 and visits[at].empty > TINY and count < len(troubled):
                troubled[count] = visits[at + 1].place
                count += 1
    state.counters[0].troubled = count
