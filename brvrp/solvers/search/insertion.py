"""Finds the cheapest way to deliver to a client: at a new stop, at a stop that it has, or on a new trip.

Each option is first priced as if all would fit, and timed by spans. Only one that beats the best so far goes
to the packer and, if its route has breaks, several windows or preferred hours, to the scheduler.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, Prices
from brvrp.solvers.core.chance import below, uniform
from brvrp.solvers.core.packing import Packing, Request, Room, empty_room, pack_stop, request_key
from brvrp.solvers.core.routes import has_free_slots, set_loading, set_stop
from brvrp.solvers.core.spans import Span, from_minute, join, span_of, tail_of
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import (
    begin_trial,
    deliver,
    head_of,
    mend,
    open_trip,
    overtime,
    refresh,
    time_visits,
    trip_end,
    trip_start,
)
from brvrp.solvers.search.state import SearchData, State

BLINK = 0.03
"""The chance of overlooking an option, so that the same ruin does not always give the same plan."""


class Delivery(NamedTuple):
    """A request to the packer, with its key, and a guess at the cost of having to come again."""

    request: Request
    key: np.uint64
    later_stop: float
    later_litre: float


class Option(NamedTuple):
    """A stop after the visit `at`, or a new trip before it. `truck` is -1 when there is none."""

    cost: float
    truck: int
    at: int
    new_trip: bool


@routine
def serve(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    state: State,
    request: Request,
    later_stop: float,
    later_litre: float,
) -> bool:
    """Make the cheapest delivery that is better than none. False if there is no such."""
    place, count = request.place, state.counters[0].candidates
    client, limits = state.clients[place], day.places[place]
    delivery = Delivery(request, request_key(day, state.packing, request), later_stop, later_litre)
    best = Option(prices.unmet * client.need + prices.urgent * client.urgent - 1e-12, -1, 0, False)
    first = below(state.rng, count)
    for nth in range(first, first + count):
        truck = state.lists.candidates[nth if nth < count else nth - count]
        if state.routes.tallies[truck].room > TINY and day.allowed[truck, place]:
            best = _on_old_trips(day, data, prices, state, delivery, truck, best)
    round_trip = day.roads[0, place].minutes + limits.stop_minutes + day.roads[place, 0].minutes
    if client.visits < limits.most_visits and client.need > TINY:
        for nth in range(first, first + count):
            truck = state.lists.candidates[nth if nth < count else nth - count]
            minutes = state.routes.tallies[truck].busy + day.trucks[truck].load_minutes + round_trip
            if (
                minutes <= day.trucks[truck].longest_day + data.most_overtime + TINY
                and day.allowed[truck, place]
            ):
                best = _on_new_trip(day, data, prices, state, delivery, truck, round_trip, best)
    if best.truck < 0:
        return False
    truck, visits = best.truck, state.routes.visits[best.truck]
    trip, room = -1, empty_room(day, truck)
    if best.new_trip:
        open_trip(day, state, truck, best.at)
    else:
        trip, room = visits[best.at].trip, _room_of(visits[trip_start(visits, best.at)])
    deliver(day, data, state, truck, best.at, place, _pack(day, state, delivery, truck, trip, room))
    if refresh(day, data, state, truck):
        return True
    mend(day, data, state, truck)
    return False


@inline
def _room_of(loading: Any) -> Room:
    return Room(loading.space, loading.kg, loading.used)


@inline
def _pack(day: DayArrays, state: State, delivery: Delivery, truck: int, trip: int, room: Room) -> Packing:
    return pack_stop(day, state.packing, state.routes, truck, trip, room, delivery.request, delivery.key)


@inline
def _as_if_all_fits(client: Any, litres: float) -> Packing:
    return Packing(
        litres, min(litres, client.need), min(litres, client.urgent), 0.0, 0.0, 0.0, 0.0, 0.0, 0, -1
    )


@inline
def _load_cost(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    state: State,
    delivery: Delivery,
    truck: int,
    packing: Packing,
    stops: int,
) -> float:
    """What a delivery costs wherever it is made on this truck."""
    place = delivery.request.place
    cost = _remaining_demand_cost(day, prices, state, delivery, packing, stops)
    cost += stops * data.moves[truck, place] + prices.unmet * packing.stranded
    if prices.share:
        total = 1e-3
        for work in state.work:
            total += work
        carrier, added = day.trucks[truck].carrier, packing.litres * day.places[place].base_km
        ahead = state.work[carrier] - day.dues[carrier] * (total + added)
        cost += 100 * prices.share * min(max(ahead + added, 0.0), added) / (total + added) / 2
    return cost


@inline
def _remaining_demand_cost(
    day: DayArrays, prices: Prices, state: State, delivery: Delivery, packing: Packing, stops: int
) -> float:
    """The extra visits that this delivery makes or forces, and a guess at the cost of what it leaves."""
    client, place = state.clients[delivery.request.place], day.places[delivery.request.place]
    rest, visits = client.need - packing.met - packing.stranded, client.visits + stops
    made = max(visits - place.least_visits, 0) - max(client.visits - place.least_visits, 0)
    if rest <= TINY:
        return prices.extra_visit * made
    given_up = (
        prices.extra_visit * made + prices.unmet * rest + prices.urgent * (client.urgent - packing.urgent)
    )
    if visits >= place.most_visits or packing.met <= TINY:
        return given_up
    beyond = visits + math.ceil(rest / place.largest_truck - 1e-6) - max(client.visits, place.least_visits)
    return min(
        given_up, prices.extra_visit * max(beyond, 0) + delivery.later_stop + delivery.later_litre * rest
    )


@inline
def _needs_scheduler(day: DayArrays, prices: Prices, tally: Any, truck: int, client: Any) -> bool:
    timed = (prices.off_minute > 0) & ((tally.prefers | client.prefers) > 0)
    return timed | (
        (day.trucks[truck].takes_breaks | tally.windowed | (client.end_window - client.first_window)) > 0
    )


@inline
def _overtime_cost(prices: Prices, state: State, truck: int, minutes: float) -> float:
    if minutes >= BARRED:
        return BARRED
    more = max(minutes - state.routes.tallies[truck].overtime, 0.0)
    return prices.overtime * state.truck_flags[truck].overtime_penalty * more


@inline
def _on_old_trips(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    state: State,
    delivery: Delivery,
    truck: int,
    best: Option,
) -> Option:
    visits, tally, limits = state.routes.visits[truck], state.routes.tallies[truck], day.trucks[truck]
    place = delivery.request.place
    client, per_km, end = state.clients[place], prices.km + prices.money * limits.km_cost, 0
    while end < tally.visits - 1:
        loading, end = end, trip_end(visits, end)
        if visits[loading].space < limits.smallest - TINY:
            continue
        low, high, stops = loading, end, 1
        if client.visits:
            for at in range(loading + 1, end):
                if visits[at].place == place:
                    low, high, stops = at, at + 1, 0
        if client.visits + stops > day.places[place].most_visits:
            continue
        packing = _as_if_all_fits(client, min(delivery.request.litres, visits[loading].space))
        at, fixed = low - 1, -1.0
        while at + 1 < high:
            at += 1
            cost, added = _detour(day, prices, per_km, visits[at], visits[at + 1], place, packing.litres)
            if cost >= best.cost:
                continue
            if fixed < 0:
                fixed = _load_cost(day, data, prices, state, delivery, truck, packing, stops)
            cost += fixed
            if cost >= best.cost:
                continue
            unloading = packing.litres * day.minutes_per_litre if packing.picks >= 0 else 0.0
            minutes = _day_with_stop(day, visits, loading, at, place, unloading, packing.ready)
            late = _overtime_cost(
                prices, state, truck, overtime(data, limits, max(minutes, tally.busy + added + unloading))
            )
            if cost + late >= best.cost:
                continue
            if packing.picks < 0:
                packing = _pack(day, state, delivery, truck, visits[loading].trip, _room_of(visits[loading]))
                if packing.litres <= TINY or not has_free_slots(state.routes, truck, 1, packing.picks):
                    break
                at, fixed = at - 1, -1.0  # look again, now that the true load is known
            elif uniform(state.rng) >= BLINK:
                if _needs_scheduler(day, prices, tally, truck, day.places[place]):
                    late = _time_cost(
                        day, data, prices, state, Option(cost, truck, at, False), place, packing
                    )
                if cost + late < best.cost:
                    best = Option(cost + late, truck, at, False)
    return best


@inline
def _detour(
    day: DayArrays, prices: Prices, per_km: float, before: Any, after: Any, place: int, litres: float
) -> tuple[float, float]:
    """What unloading after this visit adds to the trip's cost, and to its minutes but for pumping."""
    saved = litres * (prices.idle + prices.idle_km * before.km)
    if before.place == place:
        return -saved, 0.0
    there, onward = day.roads[before.place, place], day.roads[place, after.place]
    if litres < there.least_drop or after.litres < onward.least_drop:
        return BARRED, 0.0
    direct = day.roads[before.place, after.place]
    longer = onward.km - direct.km
    added = there.minutes + day.places[place].stop_minutes + onward.minutes - direct.minutes
    idle_km = (before.empty - litres) * there.km + (before.empty * longer if after.place else 0.0)
    return per_km * (there.km + longer) + prices.idle_km * idle_km - saved, added


@inline
def _day_with_stop(
    day: DayArrays, visits: np.ndarray, loading: int, at: int, place: int, unloading: float, ready: float
) -> float:
    """How long the truck's day would be, by spans."""
    before, after, client = visits[at], visits[at + 1], day.places[place]
    head = head_of(before) if before.place else span_of(before)
    if before.place == place:
        head = Span(head.minutes + unloading, head.earliest, head.latest)
    else:
        stop = Span(client.stop_minutes + unloading, client.opens, client.closes)
        head = join(head, day.roads[before.place, place].minutes, stop)
    rest = join(head, day.roads[place, after.place].minutes, tail_of(after))
    if rest.minutes >= BARRED:
        return BARRED
    return join(head_of(visits[loading]), 0.0, join(from_minute(ready), 0.0, rest)).minutes


@inline
def _on_new_trip(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    state: State,
    delivery: Delivery,
    truck: int,
    round_trip: float,
    best: Option,
) -> Option:
    visits, tally, limits = state.routes.visits[truck], state.routes.tallies[truck], day.trucks[truck]
    place, client = delivery.request.place, day.places[delivery.request.place]
    there, back = day.roads[0, place], day.roads[place, 0]
    per_empty_litre, added = prices.idle + prices.idle_km * there.km, limits.load_minutes + round_trip
    empty_trip = (prices.km + prices.money * limits.km_cost) * (there.km + back.km)
    empty_trip += (
        prices.money * (limits.trip_cost + limits.day_cost * (tally.trips == 0))
        + per_empty_litre * limits.capacity
    )
    packing = _as_if_all_fits(state.clients[place], min(delivery.request.litres, limits.capacity))
    hoped = empty_trip - per_empty_litre * packing.litres
    hoped += _overtime_cost(prices, state, truck, tally.busy + added - limits.longest_day)
    if hoped >= best.cost or tally.trips >= limits.max_trips:
        return best
    hoped += _load_cost(day, data, prices, state, delivery, truck, packing, 1)
    if hoped >= best.cost or uniform(state.rng) < BLINK:
        return best
    packing = _pack(day, state, delivery, truck, -1, empty_room(day, truck))
    if packing.litres <= TINY or not has_free_slots(state.routes, truck, 2, packing.picks):
        return best
    cost = (
        empty_trip
        - per_empty_litre * packing.litres
        + _load_cost(day, data, prices, state, delivery, truck, packing, 1)
    )
    unloading = packing.litres * day.minutes_per_litre
    loading = Span(limits.load_minutes, max(packing.ready, limits.not_before), NEVER)
    trip = join(loading, there.minutes, Span(client.stop_minutes + unloading, client.opens, client.closes))
    first = below(state.rng, tally.visits)
    for nth in range(first, first + tally.visits):
        at = nth if nth < tally.visits else nth - tally.visits
        if cost >= best.cost:
            break
        if visits[at].place == 0:
            minutes = max(day_with_trip(visits[at], trip, back.minutes), tally.busy + added + unloading)
            late = _overtime_cost(prices, state, truck, overtime(data, limits, minutes))
            if cost + late < best.cost and _needs_scheduler(day, prices, tally, truck, client):
                late = _time_cost(day, data, prices, state, Option(cost, truck, at, True), place, packing)
            if cost + late < best.cost:
                best = Option(cost + late, truck, at, True)
    return best


@inline
def day_with_trip(base: Any, trip: Span, drive_home: float) -> float:
    """How long the truck's day would be, by spans, with a whole trip just before this visit to the base."""
    return join(join(head_of(base), 0.0, trip), drive_home, tail_of(base)).minutes


@routine
def _time_cost(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    state: State,
    option: Option,
    place: int,
    packing: Packing,
) -> float:
    """What the option adds in overtime and missed preferred hours, by scheduling it on the spare row."""
    truck, at, trial = option.truck, option.at, state.trial
    tally = state.routes.tallies[truck]
    if option.new_trip:
        length = begin_trial(state, truck, at, 2)
        set_loading(day, trial[at], truck, 0, packing.ready)
        set_stop(day, trial[at + 1], 0, place, packing.litres)
    else:
        there = state.routes.visits[truck, at].place == place
        length = begin_trial(state, truck, at + 1, 0 if there else 1)
        loading = trial[trip_start(trial, at)]
        loading.opens = max(loading.opens, packing.ready)
        if there:
            trial[at].minutes += packing.litres * day.minutes_per_litre
        else:
            set_stop(day, trial[at + 1], 0, place, packing.litres)
    client = day.places[place]
    windowed = tally.windowed + client.end_window > client.first_window
    prefers = tally.prefers + client.prefers > 0
    minutes, missed = time_visits(day, data, state, truck, trial, length, windowed, prefers)
    return _overtime_cost(prices, state, truck, minutes) + prices.off_minute * max(
        missed - tally.off_minutes, 0.0
    )
