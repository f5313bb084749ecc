"""Cuts two long trips, and gives each the other's tail: the 2-opt* of Potvin and Rousseau (1995).

Stop by stop, a tail would never change trucks. The exchange follows a ruin, which has made room for it.
"""

import numpy as np

from brvrp.solvers.core.arrays import BARRED, TINY, DayArrays
from brvrp.solvers.core.chance import below, uniform
from brvrp.solvers.core.routes import LOADING, STOP, may_serve
from brvrp.solvers.core.spans import from_minute, join, span_of, tail_of
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import head_of, trip_end, trip_start
from brvrp.solvers.search.pool import Unassigned
from brvrp.solvers.search.ruin import LONG_TRIP
from brvrp.solvers.search.state import SearchData, State
from brvrp.solvers.search.transfer import lift, put_on

NOISE, MOST_ADDED = 0.5, 0.7
"""On an exchange's km, and the most that it may add with that. In drives to the first trip's first client."""


@routine
def exchange_tails(day: DayArrays, data: SearchData, state: State, waiting: Unassigned) -> None:
    """Of a ruined truck's trip and one near by. Either part may be empty, so whole trips may change bases."""
    rng, counters, routes = state.rng, state.counters[0], state.routes
    one, other = (
        state.lists.trucks[below(rng, counters.trucks)],
        state.lists.trucks[below(rng, counters.trucks)],
    )
    if one == other or uniform(rng) < 0.3:
        other = state.lists.candidates[below(rng, counters.candidates)]
    first = trip_start(routes.visits[one], below(rng, routes.tallies[one].visits - 1))
    second = trip_start(routes.visits[other], below(rng, routes.tallies[other].visits - 1))
    if (
        one == other
        or routes.visits[one, first].kind != LOADING
        or routes.visits[other, second].kind != LOADING
    ):
        return
    ours = routes.visits[one, first : trip_end(routes.visits[one], first) + 1]
    theirs = routes.visits[other, second : trip_end(routes.visits[other], second) + 1]
    if len(ours) + len(theirs) <= 2 * (LONG_TRIP + 1):
        return
    drive = day.places[ours[1].place].base_km
    least, place, their_place = MOST_ADDED * drive, -1, -1
    their_first = _first_movable(day, state, theirs, one, ours[0].base)
    for at in range(_first_movable(day, state, ours, other, theirs[0].base), len(ours)):
        for their_at in range(their_first, len(theirs) - (at == len(ours) - 1)):
            km = _added_km(day, one, ours, at, theirs, their_at)
            if km < BARRED and (at + their_at > 2 or data.layout[one] != data.layout[other]):
                km += _added_km(day, other, theirs, their_at, ours, at) + NOISE * drive * uniform(rng)
                if km < least:
                    least, place, their_place = km, ours[at].place, theirs[their_at].place
    if place >= 0:
        lift(day, data, state, waiting, one, first)
        lift(day, data, state, waiting, other, second)
        _splice(waiting, _parcels_before(waiting, 0, place), _parcels_before(waiting, 1, their_place))
        for truck in (other, one):
            put_on(day, data, state, waiting, truck, False)


@inline
def _first_movable(day: DayArrays, state: State, trip: np.ndarray, truck: int, base: int) -> int:
    """Where the longest tail begins that this truck may take. Split clients stay, lest a trip meet one
    twice."""
    at = len(trip) - 1
    while (
        at > 1
        and state.clients[trip[at - 1].place].visits == 1
        and may_serve(day, truck, base, trip[at - 1].place)
    ):
        at -= 1
    return at


@inline
def _added_km(
    day: DayArrays, truck: int, ours: np.ndarray, at: int, theirs: np.ndarray, their_at: int
) -> float:
    """To one trip's links, if it goes on as the other does; `BARRED` if that plainly does not fit."""
    before, after, last = ours[at - 1], theirs[their_at], theirs[-2]
    dropped = ours[at].leg_km + ours[-1].leg_km * (ours[at].kind == STOP)
    if after.kind != STOP:
        return day.roads[before.place, ours[-1].place].km - dropped
    if last.empty - theirs[their_at - 1].empty > ours[0].empty + ours[-2].empty - before.empty + TINY:
        return BARRED
    road, back = day.roads[before.place, after.place], day.roads[last.place, ours[-1].place]
    minutes = join(head_of(before) if at > 1 else span_of(before), road.minutes, tail_of(after)).minutes
    in_time = minutes + back.minutes - theirs[-1].leg <= day.trucks[truck].longest_day
    return road.km + back.km - dropped if in_time else BARRED


@inline
def _parcels_before(waiting: Unassigned, row: int, place: int) -> int:
    count = 0
    while count < waiting.trips[row].parcels and waiting.parcels[row, count].place != place:
        count += 1
    return count


@inline
def _splice(waiting: Unassigned, kept: int, their_kept: int) -> None:
    """Exchange what follows so many parcels of the first two waiting trips, by way of the next two rows."""
    trips, parcels = waiting.trips, waiting.parcels
    for row in (0, 1):
        trips[2 + row] = trips[row]
        for n in range(trips[row].parcels):
            parcels[2 + row, n] = parcels[row, n]
    for row, head, tail in ((0, kept, their_kept), (1, their_kept, kept)):
        trip, donor = trips[row], trips[3 - row]
        trip.parcels = min(head + donor.parcels - tail, parcels.shape[1])
        trip.ready, (trip.minutes, trip.earliest, trip.latest) = (
            max(trip.ready, donor.ready),
            from_minute(0.0),
        )
        for n in range(head, trip.parcels):
            parcels[row, n] = parcels[3 - row, tail + n - head]
