"""Finds the cheapest way to deliver to a client: at a new stop, at a stop that it has, or on a new trip.

Each option is first priced as if all would fit. Only one that beats the best so far is packed and timed.
"""

import math
from typing import Any, NamedTuple

from brvrp.solvers.arrays import BARRED, NEVER, TINY, DayArrays, Prices
from brvrp.solvers.chance import below, uniform
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.loading import Packing, empty_truck, pack
from brvrp.solvers.routes import has_space, set_loading, set_stop
from brvrp.solvers.search.edits import (
    deliver,
    free_compartments,
    head_of,
    mend,
    open_trip,
    overtime,
    refresh,
    trip_end,
    trip_start,
)
from brvrp.solvers.search.state import Area, State
from brvrp.solvers.timing import Span, from_minute, join, set_tails, set_targets, span_of, tail_of

BLINK = 0.03
"""The chance of overlooking an option, so that the same ruin does not always give the same plan."""


class Request(NamedTuple):
    """Up to `litres` for a client, of the orders ready by then. See `pack` for `turn`."""

    place: int
    litres: float
    ready_by: float
    turn: int
    later_stop: float
    """The guessed cost of having to come again, besides that of each litre."""
    later_litre: float


class Option(NamedTuple):
    """A stop after the visit `at`, or a new trip before it. `truck` is -1 when there is none."""

    cost: float
    truck: int
    at: int
    new_trip: bool


@routine
def serve(day: DayArrays, area: Area, prices: Prices, state: State, request: Request) -> bool:
    """Make the cheapest delivery that is better than none. False if there is no such."""
    place, count = request.place, state.counters[0].candidates
    best = Option(prices.unmet * state.clients[place].need, -1, 0, False)
    first = below(state.rng, count)
    for nth in range(first, first + count):
        truck = state.lists.candidates[nth if nth < count else nth - count]
        if state.routes.tallies[truck].room > TINY and day.allowed[truck, place]:
            best = _on_old_trips(day, area, prices, state, request, truck, best)
    round_trip = day.places[0].stop_minutes + day.roads[0, place].minutes + day.roads[place, 0].minutes
    round_trip += day.places[place].stop_minutes - TINY
    if state.clients[place].visits < day.places[place].most_visits:
        for nth in range(first, first + count):
            truck = state.lists.candidates[nth if nth < count else nth - count]
            if (
                state.routes.tallies[truck].spare + area.most_overtime >= round_trip
                and day.allowed[truck, place]
            ):
                best = _on_new_trip(day, area, prices, state, request, truck, best)
    if best.truck < 0:
        return False
    if best.new_trip:
        open_trip(day, state, best.truck, best.at)
    loading = trip_start(state.routes.visits[best.truck], best.at)
    free_compartments(day, state, best.truck, loading)
    room = (
        day.trucks[best.truck].capacity if best.new_trip else state.routes.visits[best.truck, loading].space
    )
    deliver(day, state, best.truck, best.at, place, _pack(day, state, request, best.truck, room))
    if refresh(day, area, state, best.truck):
        return True
    mend(day, area, state, best.truck)
    return False


@inline
def _pack(day: DayArrays, state: State, request: Request, truck: int, room: float) -> Packing:
    return pack(
        day, state.bay, truck, request.place, min(request.litres, room), request.ready_by, request.turn
    )


@inline
def _sequel(
    day: DayArrays, prices: Prices, state: State, request: Request, litres: float, stops: int
) -> float:
    """The extra visits that this delivery makes or forces, and a guess at the cost of what it leaves."""
    client, place = state.clients[request.place], day.places[request.place]
    rest, visits = client.need - litres, client.visits + stops
    made = max(visits - place.least_visits, 0) - max(client.visits - place.least_visits, 0)
    if rest <= TINY:
        return prices.extra_visit * made
    given_up = prices.extra_visit * made + prices.unmet * rest
    if visits >= place.most_visits:
        return given_up
    beyond = visits + math.ceil(rest / place.largest_truck - 1e-6) - max(client.visits, place.least_visits)
    return min(
        given_up, prices.extra_visit * max(beyond, 0) + request.later_stop + request.later_litre * rest
    )


@inline
def _stranded(day: DayArrays, area: Area, prices: Prices, state: State, packing: Packing) -> float:
    """The cost of the ends of orders that this packing leaves too small for any compartment."""
    cost, rest = 0.0, 0.0
    for at in range(packing.cells):
        cell = state.bay.cells[at]
        if at == 0 or cell.order != state.bay.cells[at - 1].order:
            rest = state.bay.left[cell.order]
        rest -= cell.best_count * day.groups[cell.group].litres
        if (
            at == packing.cells - 1 or cell.order != state.bay.cells[at + 1].order
        ) and 0 < rest < area.least_load:
            cost += prices.unmet * rest
    return cost


@inline
def _on_old_trips(
    day: DayArrays, area: Area, prices: Prices, state: State, request: Request, truck: int, best: Option
) -> Option:
    visits, tally, place = state.routes.visits[truck], state.routes.tallies[truck], request.place
    end = 0
    while end < tally.visits - 1:
        loading, end = end, trip_end(visits, end)
        room = visits[loading].space
        if room < day.trucks[truck].smallest - TINY:
            continue
        low, high, stops = loading, end, 1
        if state.clients[place].visits:
            for at in range(loading + 1, end):
                if visits[at].place == place:
                    low, high, stops = at, at + 1, 0
        if state.clients[place].visits + stops > day.places[place].most_visits:
            continue
        packing = Packing(min(request.litres, room), 0.0, 0.0, -1)
        fixed = _sequel(day, prices, state, request, packing.litres, stops) + stops * area.moves[truck, place]
        at = low - 1
        while at + 1 < high:
            at += 1
            cost = fixed + _detour(day, prices, visits[at], visits[at + 1], place, packing.litres)
            if cost >= best.cost:
                continue
            late = overtime(
                area, day.trucks[truck], _day_with_stop(day, state, truck, loading, at, place, packing)
            )
            cost += prices.overtime * state.marks[truck].urgency * max(late - tally.overtime, 0.0)
            if late >= BARRED or cost >= best.cost:
                continue
            if packing.cells < 0:
                free_compartments(day, state, truck, loading)
                packing = _pack(day, state, request, truck, room)
                if packing.litres <= TINY or not has_space(state.routes, truck, 1, packing.cells):
                    break
                fixed = _sequel(day, prices, state, request, packing.litres, stops)
                fixed += stops * area.moves[truck, place] + _stranded(day, area, prices, state, packing)
                at -= 1  # look again, now that the true load is known
            elif uniform(state.rng) >= BLINK:
                if prices.off_minute and (tally.prefers or day.places[place].prefers):
                    cost += prices.off_minute * _more_missed(day, state, truck, at, place, packing, False)
                if cost < best.cost:
                    best = Option(cost, truck, at, False)
    return best


@inline
def _detour(day: DayArrays, prices: Prices, before: Any, after: Any, place: int, litres: float) -> float:
    """The change in the cost of a trip from unloading after this visit."""
    saved = litres * (prices.idle + prices.idle_km * before.km)
    if before.place == place:
        return -saved
    there, onward = day.roads[before.place, place], day.roads[place, after.place]
    if litres < there.least_drop or after.litres < onward.least_drop:
        return BARRED
    longer = onward.km - day.roads[before.place, after.place].km
    idle_km = (before.empty - litres) * there.km + (before.empty * longer if after.place else 0.0)
    return prices.km * (there.km + longer) + prices.idle_km * idle_km - saved


@inline
def _day_with_stop(
    day: DayArrays, state: State, truck: int, loading: int, at: int, place: int, packing: Packing
) -> float:
    """How long the truck's day would be. Until the load is packed, it is taken to need no time."""
    visits, client = state.routes.visits[truck], day.places[place]
    before, after = visits[at], visits[at + 1]
    unloading = packing.litres * day.minutes_per_litre if packing.cells >= 0 else 0.0
    head = head_of(before) if before.place else span_of(before)
    if before.place == place:
        head = Span(head.minutes + unloading, head.earliest, head.latest)
    else:
        stop = Span(client.stop_minutes + unloading, client.opens, client.closes)
        head = join(head, day.roads[before.place, place].minutes, stop)
    rest = join(head, day.roads[place, after.place].minutes, tail_of(after))
    if rest.minutes >= BARRED:
        return BARRED
    whole = join(head_of(visits[loading]), 0.0, join(from_minute(packing.ready), 0.0, rest))
    return whole.minutes


@inline
def _on_new_trip(
    day: DayArrays, area: Area, prices: Prices, state: State, request: Request, truck: int, best: Option
) -> Option:
    visits, tally, limits = state.routes.visits[truck], state.routes.tallies[truck], day.trucks[truck]
    place, client = request.place, day.places[request.place]
    there, back = day.roads[0, place], day.roads[place, 0]
    per_empty_litre = prices.idle + prices.idle_km * there.km
    driving = prices.km * (there.km + back.km) + area.moves[truck, place] + per_empty_litre * limits.capacity
    litres = min(request.litres, limits.capacity)
    hoped = driving - per_empty_litre * litres + _sequel(day, prices, state, request, litres, 1)
    needed = day.places[0].stop_minutes + there.minutes + client.stop_minutes + back.minutes
    hoped += prices.overtime * state.marks[truck].urgency * max(needed - max(tally.spare, 0.0), 0.0)
    if hoped >= best.cost or tally.trips >= limits.max_trips or uniform(state.rng) < BLINK:
        return best
    empty_truck(day, state.bay, truck)
    packing = _pack(day, state, request, truck, limits.capacity)
    if packing.litres <= TINY or not has_space(state.routes, truck, 2, packing.cells):
        return best
    cost = (
        driving - per_empty_litre * packing.litres + _sequel(day, prices, state, request, packing.litres, 1)
    )
    cost += _stranded(day, area, prices, state, packing)
    stop = Span(client.stop_minutes + packing.litres * day.minutes_per_litre, client.opens, client.closes)
    trip = join(Span(day.places[0].stop_minutes, packing.ready, NEVER), there.minutes, stop)
    first = below(state.rng, tally.visits)
    for nth in range(first, first + tally.visits):
        at = nth if nth < tally.visits else nth - tally.visits
        if cost >= best.cost:
            break
        if visits[at].place == 0:
            late = overtime(area, limits, day_with_trip(visits[at], trip, back.minutes))
            missed = prices.overtime * state.marks[truck].urgency * max(late - tally.overtime, 0.0)
            if late >= BARRED or cost + missed >= best.cost:
                continue
            if prices.off_minute and (tally.prefers or client.prefers):
                missed += prices.off_minute * _more_missed(day, state, truck, at, place, packing, True)
            if cost + missed < best.cost:
                best = Option(cost + missed, truck, at, True)
    return best


@inline
def day_with_trip(base: Any, trip: Span, drive_home: float) -> float:
    """Whether a whole trip fits just before this visit to the base."""
    whole = join(join(head_of(base), 0.0, trip), drive_home, tail_of(base))
    return whole.minutes


@routine
def _more_missed(
    day: DayArrays, state: State, truck: int, at: int, place: int, packing: Packing, new_trip: bool
) -> float:
    """How many more minutes would fall outside preferred hours, by trying it on the spare row."""
    visits, tally, trial = state.routes.visits[truck], state.routes.tallies[truck], state.trial
    length = loading = 0
    for old in range(tally.visits):
        if new_trip and old == at:
            set_loading(day, trial[length], truck, 0, packing.ready)
            set_stop(day, trial[length + 1], 0, place, packing.litres)
            length += 2
        source, copy = visits[old], trial[length]
        copy.place, copy.minutes, copy.opens, copy.closes = (
            source.place,
            source.minutes,
            source.opens,
            source.closes,
        )
        loading = loading if source.place else length
        length += 1
        if not new_trip and old == at:
            trial[loading].opens = max(trial[loading].opens, packing.ready)
            if source.place == place:
                copy.minutes += packing.litres * day.minutes_per_litre
            else:
                set_stop(day, trial[length], 0, place, packing.litres)
                length += 1
    minutes = max(set_tails(day, trial, length).minutes, day.trucks[truck].max_minutes)
    return max(set_targets(day, trial, length, minutes) - tally.off_minutes, 0.0)
