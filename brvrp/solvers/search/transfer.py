"""Moves whole trips between trucks, making room by pushing other trips off.

A tight fleet has its spare minutes scattered over many trucks, so a better trip seldom fits the truck that it
is built on. Swaps rescue a step that is good but for its overtime (Cattaruzza and others, 2014).
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, as_int
from brvrp.solvers.core.chance import below, shuffle, uniform
from brvrp.solvers.core.packing import (
    Request,
    available,
    empty_room,
    empty_truck,
    pack,
    set_want,
    sum_picks,
    want_client,
)
from brvrp.solvers.core.routes import STOP, has_free_slots, may_serve, set_loading, set_stop
from brvrp.solvers.core.spans import Span, join, tail_of
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import (
    begin_trial,
    deliver,
    head_of,
    mend,
    open_trip,
    overtime,
    remove_stops,
    surcharge,
    time_visits,
    trip_end,
    trip_minutes,
    trip_start,
)
from brvrp.solvers.search.pool import Unassigned, describe, list_parcels
from brvrp.solvers.search.state import SearchData, State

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
        describe(day, state.routes, truck, loading, waiting.trips[row])
        waiting.trips[row].parcels = list_parcels(
            day, data, state.routes, truck, loading, waiting.parcels[row]
        )
        state.counters[0].lifted += 1
        remove_stops(day, state, truck, loading + 1, end)
        mend(day, data, state, truck)


@routine
def put_on(
    day: DayArrays, data: SearchData, state: State, waiting: Unassigned, truck: int, at_end: bool
) -> None:
    """Give this truck the trip that was lifted last. If it has no time, the trip stays undelivered."""
    state.counters[0].lifted -= 1
    row, tally = as_int(state.counters[0].lifted), state.routes.tallies[truck]
    for tolerated in (0.0, data.most_overtime):
        first = as_int(tally.visits - 1) if at_end else below(state.rng, tally.visits)
        at = _gap_in(day, data, state, waiting, row, truck, tolerated, first)
        if at >= 0:
            _load(day, data, state, waiting, row, truck, at)
            return


@routine
def change_base(day: DayArrays, state: State, waiting: Unassigned) -> None:
    """Have the trip that was lifted first load at another base, mostly one near its first client."""
    trip, supplies = waiting.trips[0], day.supplies[:, waiting.parcels[0, 0].place]
    one, other = below(state.rng, len(day.bases) - 1), below(state.rng, len(day.bases) - 1)
    one, other = one + (one >= trip.base), other + (other >= trip.base)
    trip.base = one if supplies[one].rank < supplies[other].rank else other


@inline
def _base_on(day: DayArrays, trip: Any, truck: int) -> int:
    """A trip that loaded at its old truck's home loads at its new one's."""
    return as_int(day.trucks[truck].home if trip.base == day.trucks[trip.truck].home else trip.base)


@routine
def invent_trip(day: DayArrays, data: SearchData, state: State, waiting: Unassigned, seed: int) -> None:
    """Put a random trip through this client and others of the step on some truck, if it is legal as a whole.

    Stop by stop, it might never be built: with one-way roads, two clients can be in reach only together.
    """
    rng, counters, trip, parcels = state.rng, state.counters[0], waiting.trips[0], waiting.parcels[0]
    truck = state.lists.candidates[below(rng, counters.candidates)]
    limits, wanted = day.trucks[truck], min(2 + below(rng, MOST_INVENTED - 1), len(parcels))
    base = below(rng, len(day.bases)) if len(day.bases) > 1 else 0
    shuffle(rng, state.lists.places, counters.places)
    parcels[0].place, count = seed, 1
    for place in state.lists.places[: counters.places]:
        if (
            count < wanted
            and place != seed
            and state.clients[place].need > TINY
            and may_serve(day, truck, base, place)
        ):
            at = below(rng, count + 1)
            parcels[count].place = parcels[at].place
            parcels[at].place, count = place, count + 1
    here, minutes = base, day.load_minutes[truck, base]
    for parcel in parcels[:count]:
        most = limits.capacity - limits.smallest * (count - 1)
        parcel.order = -1
        parcel.litres = min(
            state.clients[parcel.place].most, max(most * min(2 * uniform(rng), 1.0), limits.smallest)
        )
        here, minutes = parcel.place, minutes + day.roads[here, parcel.place].minutes
    trip.truck, trip.base, trip.parcels, trip.ready = truck, base, count, NEVER
    tally = state.routes.tallies[truck]
    in_time = minutes + day.roads[here, limits.home].minutes <= limits.longest_route + TINY
    if may_serve(day, truck, base, seed) and in_time and tally.trips < limits.max_trips:
        at = trip_start(state.routes.visits[truck], below(rng, tally.visits))
        _load(day, data, state, waiting, 0, truck, at)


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
                at = _gap_in(
                    day,
                    data,
                    state,
                    waiting,
                    row,
                    host,
                    tolerated,
                    below(state.rng, state.routes.tallies[host].visits),
                )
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
        allowed = trip.minutes <= limits.longest_day + TINY and limits.earliest <= trip.latest + TINY
        for parcel in waiting.parcels[row, : trip.parcels]:
            allowed &= may_serve(day, truck, _base_on(day, trip, truck), parcel.place)
        if not allowed:
            continue
        hosts += 1
        if below(state.rng, hosts) == 0:
            host = truck
        tally = state.routes.tallies[truck]
        spare = 0.0 if tally.nights else limits.longest_day - tally.busy - trip.minutes
        if spare < -TINY - tolerated:
            continue
        spare = spare * uniform(state.rng) if spare > 0 else 1e4 - spare
        if best < 0 or spare < least_spare:
            at = _gap_in(day, data, state, waiting, row, truck, tolerated, below(state.rng, tally.visits))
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
    first: int,
) -> int:
    """A visit to a base before which the truck has time for the trip, or -1. The search begins at `first`.

    A night that neither had before counts as the most overtime that can be tolerated.
    """
    trip, tally, visits = waiting.trips[row], state.routes.tallies[truck], state.routes.visits[truck]
    limits, parcels = day.trucks[truck], waiting.parcels[row, : trip.parcels]
    if tally.trips >= limits.max_trips or not has_free_slots(state.routes, truck, trip.parcels + 1, 0):
        return -1
    base, stops = _base_on(day, trip, truck), 0
    for n in range(len(parcels)):
        stops += n == 0 or parcels[n].place != parcels[n - 1].place
        if not may_serve(day, truck, base, parcels[n].place):
            return -1
    span = Span(trip.minutes, trip.earliest, trip.latest)
    has_span = len(day.bases) == 1 and not (trip.nights or tally.nights)
    plain = not (limits.takes_breaks or len(day.windows) or limits.not_before)
    for nth in range(first, first + tally.visits):
        at = nth if nth < tally.visits else nth - tally.visits
        if visits[at].kind == STOP:
            continue
        if has_span:
            minutes = join(join(head_of(visits[at]), visits[at].leg, span), 0.0, tail_of(visits[at])).minutes
            if minutes > limits.longest_day + tolerated + TINY:
                continue
            if plain and data.layout[truck] == data.layout[trip.truck]:
                return at
        length, trial, stop = begin_trial(state, truck, at, stops + 1), state.trial, at
        set_loading(day, trial[at], truck, base, 0, trip.ready)
        for parcel in parcels:
            litres = parcel.litres
            due = day.orders[parcel.order if parcel.order >= 0 else day.places[parcel.place].first_order].due
            if parcel.place == trial[stop].place:
                litres, due = litres + trial[stop].litres, min(due, trial[stop].due)
            else:
                stop += 1
            set_stop(day, trial[stop], trial[at], parcel.place, litres, due)
        new = time_visits(day, data, state, truck, trial, length, len(day.windows) > 0, False)
        later = (
            new.nights > tally.nights + trip.nights or new.next_day > tally.next_day + trip.next_day + TINY
        )
        late = data.most_overtime if later else new.overtime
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
    base = _base_on(day, trip, truck)
    for n in range(len(parcels)):
        parcel = parcels[n]
        if n == 0 or parcel.place != parcels[n - 1].place:
            stop = n
            work.caps[stop] = 0.0
        if state.clients[parcel.place].visits < day.places[parcel.place].most_visits:
            work.caps[stop] += parcel.litres
            if parcel.order < 0:
                request = Request(as_int(parcel.place), 0.0, trip.ready, 0.0, turn, 0.0, False, True)
                wants = want_client(day, work, request, base, stop, wants)
            elif wants < len(work.wants):
                litres = min(parcel.litres, available(day, work, base, parcel.order, wants))
                set_want(day, work.wants[wants], parcel.order, stop, litres, litres)
                wants += 1
    empty_truck(day, work, truck)
    picks = pack(day, work, truck, wants, empty_room(day, truck), turn, False)
    if not (picks and has_free_slots(state.routes, truck, trip.parcels + 1, picks)):
        return
    open_trip(day, state, truck, loading, base)
    at, first = loading, 0
    for end in range(1, picks + 1):
        if end == picks or work.picks[end].stop != work.picks[first].stop:
            place = parcels[work.picks[first].stop].place
            deliver(day, data, state, truck, at, place, sum_picks(day, work, truck, first, end))
            at, first = at + 1, end
    mend(day, data, state, truck)


class Swap(NamedTuple):
    """Rows of `Unassigned.offers`: what a truck with overtime gives another, and what it takes for that."""

    saved: float
    truck: int
    given: int
    other: int
    taken: int


@routine
def balance(day: DayArrays, data: SearchData, state: State, waiting: Unassigned, needed: float) -> bool:
    """Make the swap that looks like saving the most overtime. False if there is none, or too little
    overtime to make up the minutes that the step has `needed` to be accepted."""
    candidates, flags, owed = state.lists.candidates[: state.counters[0].candidates], state.truck_flags, 0.0
    for truck in candidates:
        owed += state.routes.tallies[truck].overtime * flags[truck].overtime_penalty
    if owed <= max(needed, 0.0):
        return False
    best = Swap(TINY, -1, 0, 0, 0)
    for truck in candidates:
        if state.routes.tallies[truck].overtime * flags[truck].overtime_penalty > best.saved:
            for other in candidates:
                alike = day.trucks[other].capacity == day.trucks[truck].capacity
                alike &= day.trucks[other].home == day.trucks[truck].home
                changed = flags[truck].touched or flags[other].touched
                if alike and changed and not state.routes.tallies[other].overtime:
                    best = _best_swap(day, data, state, waiting.offers, truck, other, best)
    if best.truck < 0:
        return False
    _list_offers(day, data, state, waiting.offers[0], best.truck, best.other)
    _list_offers(day, data, state, waiting.offers[1], best.other, best.truck)
    _lift_offer(day, data, state, waiting, best.truck, waiting.offers[0, best.given])
    given = state.counters[0].lifted
    _lift_offer(day, data, state, waiting, best.other, waiting.offers[1, best.taken])
    while state.counters[0].lifted:
        truck = best.truck if state.counters[0].lifted > given else best.other
        put_on(day, data, state, waiting, truck, False)
    return True


@inline
def _best_swap(
    day: DayArrays, data: SearchData, state: State, offers: np.ndarray, truck: int, other: int, best: Swap
) -> Swap:
    tally, theirs = state.routes.tallies[truck], state.routes.tallies[other]
    penalty = state.truck_flags[truck].overtime_penalty
    their_penalty = state.truck_flags[other].overtime_penalty
    minutes = day.trucks[truck].longest_day + tally.overtime - surcharge(data)
    givens = _list_offers(day, data, state, offers[0], truck, other)
    for taken in range(_list_offers(day, data, state, offers[1], other, truck) if givens > 1 else 0):
        for given in range(1, givens):
            moved = offers[0, given].minutes - offers[1, taken].minutes
            if penalty * (moved + surcharge(data)) > best.saved and moved > 0:
                saved = penalty * (tally.overtime - overtime(data, day.trucks[truck], minutes - moved))
                saved -= their_penalty * overtime(data, day.trucks[other], theirs.busy + moved)
                if saved > best.saved:
                    best = Swap(saved, as_int(truck), given, as_int(other), taken)
    return best


@routine
def _list_offers(
    day: DayArrays, data: SearchData, state: State, offers: np.ndarray, truck: int, other: int
) -> int:
    """No trip, then each that the other truck may drive, then pairs of those. Gives their number."""
    visits, count, end = state.routes.visits[truck], 1, 0
    offers[0].minutes, offers[0].first, offers[0].second = 0.0, -1, -1
    while end < state.routes.tallies[truck].visits - 1 and count < len(offers):
        loading, end = end, trip_end(visits, end)
        allowed = end > loading + 1  # a fixed trip shows no stops
        for visit in visits[loading + 1 : end]:
            allowed &= day.allowed[other, visit.place]
        offer = offers[count]
        offer.minutes = trip_minutes(day, visits[end - 1])
        offer.first, offer.second, count = loading, -1, count + allowed
    for later in range(2, count):
        for earlier in range(1, min(later, 1 + len(offers) - count)):
            offer, count = offers[count], count + 1
            offer.minutes = offers[earlier].minutes + offers[later].minutes
            offer.first, offer.second = offers[earlier].first, offers[later].first
    return count


@inline
def _lift_offer(
    day: DayArrays, data: SearchData, state: State, waiting: Unassigned, truck: int, offer: Any
) -> None:
    for loading in (offer.second, offer.first):
        # A route that has lost a trip is checked again, and may lose more.
        if 0 <= loading < state.routes.tallies[truck].visits - 1:
            lift(day, data, state, waiting, truck, trip_start(state.routes.visits[truck], as_int(loading)))
