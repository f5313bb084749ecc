"""Moves whole trips between trucks, making room by pushing other trips off."""

from brvrp.solvers.arrays import TINY, DayArrays
from brvrp.solvers.chance import below, uniform
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.loading import empty_truck, pack
from brvrp.solvers.routes import has_space
from brvrp.solvers.search.edits import deliver, head_of, mend, open_trip, trip_end, trip_start, unload
from brvrp.solvers.search.insertion import day_with_trip
from brvrp.solvers.search.state import Area, State, Yard
from brvrp.solvers.timing import Span, from_minute, join

LOADING_TRIES = 6


@routine
def lift(day: DayArrays, area: Area, state: State, yard: Yard, truck: int, loading: int) -> None:
    """Take a trip off its truck and leave it in the yard. A fixed trip, which shows no stops, stays."""
    visits, row = state.routes.visits[truck], state.counters[0].lifted
    end = trip_end(visits, loading)
    if end == loading + 1 or row == len(yard.trips):
        return
    trip, last = yard.trips[row], visits[end - 1]
    trip.minutes, trip.earliest, trip.latest = join(
        head_of(last), day.roads[last.place, 0].minutes, from_minute(0.0)
    )
    trip.truck, trip.stops, trip.ready = truck, end - loading - 1, visits[loading].opens
    for at in range(loading + 1, end):
        parcel = yard.parcels[row, at - loading - 1]
        parcel.place, parcel.litres = visits[at].place, visits[at].litres
        unload(day, state, truck, at)
    state.counters[0].lifted += 1
    mend(day, area, state, truck)


@inline
def lift_any(day: DayArrays, area: Area, state: State, yard: Yard, truck: int) -> None:
    length = state.routes.tallies[truck].visits
    if length > 1:
        lift(
            day,
            area,
            state,
            yard,
            truck,
            trip_start(state.routes.visits[truck], below(state.rng, length - 1)),
        )


@routine
def rehouse(day: DayArrays, area: Area, state: State, yard: Yard, most_pushes: int, avoid: int) -> None:
    """Give each trip in the yard a truck, the longest trip first. What finds none stays undelivered."""
    counters = state.counters[0]
    for trip in yard.trips[: counters.lifted]:
        state.marks[area.layout[trip.truck]].pushes = 0
    while counters.lifted:
        row = 0
        for other in range(1, counters.lifted):
            if yard.trips[other].minutes > yard.trips[row].minutes:
                row = other
        layout = state.marks[area.layout[yard.trips[row].truck]]
        tolerated = area.most_overtime * min((layout.pushes + uniform(state.rng)) / most_pushes, 1.0) ** 2
        truck, at, host = _find_gap(day, area, state, yard, row, avoid, tolerated)
        if truck < 0 and host >= 0 and layout.pushes < most_pushes:
            layout.pushes += 1
            for _ in range(state.routes.tallies[host].trips):
                lift_any(day, area, state, yard, host)
                at = _gap_in(day, state, yard, row, host, tolerated)
                if at >= 0:
                    truck = host
                    break
        if truck >= 0:
            _load(day, area, state, yard, row, truck, at)
        else:
            layout.homeless += 1
        avoid = -1
        counters.lifted -= 1
        yard.trips[row] = yard.trips[counters.lifted]
        for stop in range(yard.trips[row].stops):
            yard.parcels[row, stop] = yard.parcels[counters.lifted, stop]


@inline
def _find_gap(
    day: DayArrays, area: Area, state: State, yard: Yard, row: int, avoid: int, tolerated: float
) -> tuple[int, int, int]:
    """A truck and a position with time for the trip, or -1; and a random truck that could make time."""
    trip, best, best_at, host, hosts, least_spare = yard.trips[row], -1, -1, -1, 0, 0.0
    for truck in state.lists.candidates[: state.counters[0].candidates]:
        limits = day.trucks[truck]
        if truck == avoid or area.layout[truck] != area.layout[trip.truck] or limits.max_trips == 0:
            continue
        allowed = trip.minutes <= limits.max_minutes + TINY and limits.earliest <= trip.latest + TINY
        for parcel in yard.parcels[row, : trip.stops]:
            allowed &= day.allowed[truck, parcel.place]
        if not allowed:
            continue
        hosts += 1
        if below(state.rng, hosts) == 0:
            host = truck
        spare = state.routes.tallies[truck].spare - trip.minutes
        if spare < -TINY - tolerated:
            continue
        spare = spare * uniform(state.rng) if spare > 0 else 1e4 - spare
        if best < 0 or spare < least_spare:
            at = _gap_in(day, state, yard, row, truck, tolerated)
            if at >= 0:
                best, best_at, least_spare = truck, at, spare
    return best, best_at, host


@routine
def _gap_in(day: DayArrays, state: State, yard: Yard, row: int, truck: int, tolerated: float) -> int:
    trip, tally, visits = yard.trips[row], state.routes.tallies[truck], state.routes.visits[truck]
    if tally.trips < day.trucks[truck].max_trips:
        span, first = Span(trip.minutes, trip.earliest, trip.latest), below(state.rng, tally.visits)
        for nth in range(first, first + tally.visits):
            at = nth if nth < tally.visits else nth - tally.visits
            if (
                visits[at].place == 0
                and day_with_trip(visits[at], span, 0.0) <= day.trucks[truck].max_minutes + tolerated + TINY
            ):
                return at
    return -1


@inline
def _load(day: DayArrays, area: Area, state: State, yard: Yard, row: int, truck: int, loading: int) -> None:
    """Load the trip anew. With unequal compartments that may take a few tries, or fall short."""
    trip = yard.trips[row]
    for tries_left in range(LOADING_TRIES - 1, -1, -1):
        if not has_space(state.routes, truck, trip.stops + 1, 0):
            return
        open_trip(day, state, truck, loading)
        empty_truck(day, state.bay, truck)
        at, short = loading, False
        for parcel in yard.parcels[row, : trip.stops]:
            turn = below(state.rng, 1 << 16)
            packing = pack(day, state.bay, truck, parcel.place, parcel.litres, trip.ready, turn)
            short |= packing.litres < parcel.litres - TINY
            may_stop = state.clients[parcel.place].visits < day.places[parcel.place].most_visits
            if packing.litres > TINY and may_stop and has_space(state.routes, truck, 0, packing.cells):
                deliver(day, state, truck, at, parcel.place, packing)
                at += 1
        if short and tries_left:
            for stop in range(loading + 1, at + 1):
                unload(day, state, truck, stop)
        mend(day, area, state, truck)
        if not short:
            return
