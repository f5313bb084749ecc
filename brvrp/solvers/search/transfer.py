"""Moves whole trips between trucks, making room by pushing other trips off."""

from brvrp.solvers.arrays import BARRED, NEVER, TINY, DayArrays, as_int
from brvrp.solvers.chance import below, shuffle, uniform
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.packing import Request, empty_room, empty_truck, pack, set_want, sum_picks, want_client
from brvrp.solvers.routes import has_free_slots, set_loading, set_stop
from brvrp.solvers.search.edits import (
    begin_trial,
    deliver,
    mend,
    open_trip,
    remove_stops,
    surcharge,
    time_visits,
    trip_end,
    trip_start,
)
from brvrp.solvers.search.insertion import day_with_trip
from brvrp.solvers.search.state import SearchData, State
from brvrp.solvers.search.trips import Unassigned, describe, list_parcels
from brvrp.solvers.spans import Span

MOST_INVENTED = 4


@routine
def lift_any(day: DayArrays, data: SearchData, state: State, waiting: Unassigned, truck: int) -> None:
    length = state.routes.tallies[truck].visits
    if length > 1 and state.counters[0].lifted < len(waiting.trips):
        loading = trip_start(state.routes.visits[truck], below(state.rng, length - 1))
        lift(day, data, state, waiting, truck, loading)


@routine
def lift(
    day: DayArrays, data: SearchData, state: State, waiting: Unassigned, truck: int, loading: int
) -> None:
    """Take a trip off its truck. A fixed trip, which shows no stops, stays."""
    visits, row = state.routes.visits[truck], state.counters[0].lifted
    end = trip_end(visits, loading)
    if end > loading + 1:
        describe(day, visits, truck, loading, waiting.trips[row])
        waiting.trips[row].parcels = list_parcels(
            day, data, state.routes, truck, loading, waiting.parcels[row]
        )
        state.counters[0].lifted += 1
        remove_stops(day, state, truck, loading + 1, end)
        mend(day, data, state, truck)


@routine
def put_on(day: DayArrays, data: SearchData, state: State, waiting: Unassigned, truck: int) -> None:
    """Give this truck the trip that was lifted last. If it has no time, the trip stays undelivered."""
    state.counters[0].lifted -= 1
    row = as_int(state.counters[0].lifted)
    for tolerated in (0.0, data.most_overtime):
        at = _gap_in(day, data, state, waiting, row, truck, tolerated)
        if at >= 0:
            _load(day, data, state, waiting, row, truck, at)
            return


@routine
def invent_trip(day: DayArrays, data: SearchData, state: State, waiting: Unassigned, seed: int) -> None:
    """Put a random trip through this client and others of the step on some truck, if it is legal as a whole.

    Stop by stop, it might never be built: with one-way roads, two clients can be in reach only together.
    """
    rng, counters, trip, parcels = state.rng, state.counters[0], waiting.trips[0], waiting.parcels[0]
    truck = state.lists.candidates[below(rng, counters.candidates)]
    limits, wanted = day.trucks[truck], min(2 + below(rng, MOST_INVENTED - 1), len(parcels))
    shuffle(rng, state.lists.places, counters.places)
    parcels[0].place, count = seed, 1
    for place in state.lists.places[: counters.places]:
        if (
            count < wanted
            and place != seed
            and state.clients[place].need > TINY
            and day.allowed[truck, place]
        ):
            at = below(rng, count + 1)
            parcels[count].place = parcels[at].place
            parcels[at].place, count = place, count + 1
    here, minutes = 0, limits.load_minutes
    for parcel in parcels[:count]:
        most = limits.capacity - limits.smallest * (count - 1)
        parcel.order, parcel.litres = (
            -1,
            min(state.clients[parcel.place].most, max(most * min(2 * uniform(rng), 1.0), limits.smallest)),
        )
        here, minutes = parcel.place, minutes + day.roads[here, parcel.place].minutes
    trip.minutes, trip.earliest, trip.latest = minutes + day.roads[here, 0].minutes, 0.0, NEVER
    trip.truck, trip.parcels, trip.ready = truck, count, NEVER
    tally = state.routes.tallies[truck]
    if (
        day.allowed[truck, seed]
        and trip.minutes <= limits.max_minutes + TINY
        and tally.trips < limits.max_trips
    ):
        _load(
            day,
            data,
            state,
            waiting,
            0,
            truck,
            trip_start(state.routes.visits[truck], below(rng, tally.visits)),
        )


@routine
def reassign(
    day: DayArrays,
    data: SearchData,
    state: State,
    waiting: Unassigned,
    most_pushes: int,
    avoid: int,
    alike: bool,
) -> None:
    """Give each waiting trip a truck, the longest trip first. What finds none stays undelivered.

    The truck has the layout that the trip had or, unless `alike`, only the same capacity.
    """
    counters = state.counters[0]
    for trip in waiting.trips[: counters.lifted]:
        state.truck_flags[data.layout[trip.truck]].pushes = 0
    while counters.lifted:
        row = 0
        for other in range(1, counters.lifted):
            if waiting.trips[other].minutes > waiting.trips[row].minutes:
                row = other
        layout = state.truck_flags[data.layout[waiting.trips[row].truck]]
        tolerated = data.most_overtime * min((layout.pushes + uniform(state.rng)) / most_pushes, 1.0) ** 2
        truck, at, host = _find_gap(day, data, state, waiting, row, avoid, tolerated, alike)
        if truck < 0 and host >= 0 and layout.pushes < most_pushes and not state.halt[0]:
            layout.pushes += 1
            for _ in range(state.routes.tallies[host].trips):
                lift_any(day, data, state, waiting, host)
                at = _gap_in(day, data, state, waiting, row, host, tolerated)
                if at >= 0:
                    truck = host
                    break
        if truck >= 0:
            _load(day, data, state, waiting, row, truck, at)
        else:
            layout.unassigned += 1
        avoid, alike = -1, True
        counters.lifted -= 1
        waiting.trips[row] = waiting.trips[counters.lifted]
        for nth in range(waiting.trips[row].parcels):
            waiting.parcels[row, nth] = waiting.parcels[counters.lifted, nth]


@inline
def _find_gap(
    day: DayArrays,
    data: SearchData,
    state: State,
    waiting: Unassigned,
    row: int,
    avoid: int,
    tolerated: float,
    alike: bool,
) -> tuple[int, int, int]:
    """A truck and a position with time for the trip, or -1; and a random truck that could make time."""
    trip, best, best_at, host, hosts, least_spare = waiting.trips[row], -1, -1, -1, 0, 0.0
    for truck in state.lists.candidates[: state.counters[0].candidates]:
        limits = day.trucks[truck]
        suits = (
            data.layout[truck] == data.layout[trip.truck]
            if alike
            else limits.capacity == day.trucks[trip.truck].capacity
        )
        if truck == avoid or not suits or limits.max_trips == 0:
            continue
        allowed = trip.minutes <= limits.max_minutes + TINY and limits.earliest <= trip.latest + TINY
        for parcel in waiting.parcels[row, : trip.parcels]:
            allowed &= day.allowed[truck, parcel.place]
        if not allowed:
            continue
        hosts += 1
        if below(state.rng, hosts) == 0:
            host = truck
        spare = limits.max_minutes - state.routes.tallies[truck].busy - trip.minutes
        if spare < -TINY - tolerated:
            continue
        spare = spare * uniform(state.rng) if spare > 0 else 1e4 - spare
        if best < 0 or spare < least_spare:
            at = _gap_in(day, data, state, waiting, row, truck, tolerated)
            if at >= 0:
                best, best_at, least_spare = truck, at, spare
    return best, best_at, host


@routine
def _gap_in(
    day: DayArrays,
    data: SearchData,
    state: State,
    waiting: Unassigned,
    row: int,
    truck: int,
    tolerated: float,
) -> int:
    """A visit to the base before which the truck has time for the trip, or -1."""
    trip, tally, visits = waiting.trips[row], state.routes.tallies[truck], state.routes.visits[truck]
    limits, parcels = day.trucks[truck], waiting.parcels[row, : trip.parcels]
    if tally.trips >= limits.max_trips or not has_free_slots(state.routes, truck, trip.parcels + 1, 0):
        return -1
    span, first = Span(trip.minutes, trip.earliest, trip.latest), below(state.rng, tally.visits)
    by_spans = not (
        limits.takes_breaks
        or len(day.windows)
        or limits.not_before
        or data.layout[truck] != data.layout[trip.truck]
    )
    for nth in range(first, first + tally.visits):
        at = nth if nth < tally.visits else nth - tally.visits
        if visits[at].place or day_with_trip(visits[at], span, 0.0) > limits.max_minutes + tolerated + TINY:
            continue
        if by_spans:
            return at
        stops = 0
        for n in range(len(parcels)):
            stops += n == 0 or parcels[n].place != parcels[n - 1].place
        length, stop = begin_trial(state, truck, at, stops + 1), at
        set_loading(day, state.trial[at], truck, 0, trip.ready)
        for parcel in parcels:
            more = state.trial[stop].litres if parcel.place == state.trial[stop].place else 0.0
            stop += parcel.place != state.trial[stop].place
            set_stop(day, state.trial[stop], 0, parcel.place, parcel.litres + more)
        late = time_visits(day, data, state, truck, state.trial, length, len(day.windows) > 0, False)[0]
        if late < BARRED and late <= tolerated + surcharge(data) * (tolerated > 1):
            return at
    return -1


@routine
def _load(
    day: DayArrays, data: SearchData, state: State, waiting: Unassigned, row: int, truck: int, loading: int
) -> None:
    """Pack the trip anew, with as much of it as fits and is still to be delivered."""
    trip, work, turn = waiting.trips[row], state.packing, below(state.rng, 16)
    parcels, wants, stop = waiting.parcels[row, : trip.parcels], 0, 0
    for n in range(len(parcels)):
        parcel = parcels[n]
        if n == 0 or parcel.place != parcels[n - 1].place:
            stop = n
            work.caps[stop] = 0.0
        if state.clients[parcel.place].visits < day.places[parcel.place].most_visits:
            work.caps[stop] += parcel.litres
            if parcel.order < 0:
                wants = want_client(
                    day,
                    work,
                    Request(as_int(parcel.place), 0.0, trip.ready, turn, 0.0, False, True),
                    stop,
                    wants,
                )
            elif wants < len(work.wants):
                litres = min(parcel.litres, work.left[parcel.order])
                set_want(day, work.wants[wants], parcel.order, stop, litres, litres)
                wants += 1
    empty_truck(day, work, truck)
    picks = pack(day, work, truck, wants, empty_room(day, truck), turn, False)
    if not (picks and has_free_slots(state.routes, truck, trip.parcels + 1, picks)):
        return
    open_trip(day, state, truck, loading)
    at = loading
    first = 0
    for end in range(1, picks + 1):
        if end == picks or work.picks[end].stop != work.picks[first].stop:
            place = parcels[work.picks[first].stop].place
            deliver(day, data, state, truck, at, place, sum_picks(day, work, truck, first, end))
            at, first = at + 1, end
    mend(day, data, state, truck)
