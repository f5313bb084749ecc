"""Finds the cheapest way to deliver to a client: at a new stop, at a stop that it has, or on a new trip from
any base.

Each option is first priced as if all would fit, and timed by spans. Only one that beats the best so far goes
to the packer and, if its route has breaks, nights, several windows or preferred hours, to the scheduler.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, Prices
from brvrp.solvers.core.chance import below, uniform
from brvrp.solvers.core.packing import Packing, Request, Room, empty_room, pack_stop, request_key
from brvrp.solvers.core.routes import (
    STOP,
    cut_bars,
    has_free_slots,
    leg_to,
    may_serve,
    set_loading,
    set_stop,
)
from brvrp.solvers.core.schedule import LEEWAY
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
NEAR_BASES = 3
"""A new trip loads at home or at one of so many bases nearest to the client, and now and then at any."""


class Delivery(NamedTuple):
    """A request to the packer, with its key, and a guess at the cost of having to come again."""

    request: Request
    key: np.uint64
    later_stop: float
    later_litre: float
    km_to_a_base: float
    minutes_to_a_base: float
    """The least, from the client."""


class Option(NamedTuple):
    """A stop after the visit `at`, or a new trip from `new_base` before it. `truck` is -1 for none."""

    cost: float
    truck: int
    at: int
    new_base: int = -1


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
    km = minutes = BARRED
    for road in day.roads[place, : len(day.bases)]:
        km, minutes = min(km, road.km), min(minutes, road.minutes)
    delivery = Delivery(
        request, request_key(day, state.packing, request), later_stop, later_litre, km, minutes
    )
    best = Option(prices.unmet * client.need + prices.urgent * client.urgent - 1e-12, -1, 0, -1)
    first = below(state.rng, count)
    likeliest = first if count == len(day.trucks) else 0  # a shortlist begins with the ruined trucks
    for nth in range(likeliest, likeliest + count):
        truck = state.lists.candidates[nth if nth < count else nth - count]
        if state.routes.tallies[truck].room > TINY and day.allowed[truck, place]:
            best = _on_old_trips(day, data, prices, state, delivery, truck, best)
    if client.visits < limits.most_visits and client.need > TINY:
        near = len(day.bases) if len(day.bases) > NEAR_BASES and uniform(state.rng) < 0.05 else NEAR_BASES
        least = limits.stop_minutes - data.most_overtime - TINY
        if len(day.bases) == 1:
            least += day.roads[0, place].minutes + day.roads[place, 0].minutes
        for nth in range(first, first + count):
            truck = state.lists.candidates[nth if nth < count else nth - count]
            own, tally = day.trucks[truck], state.routes.tallies[truck]
            for base in range(len(day.bases) * (tally.trips < own.max_trips)):
                in_time = tally.busy + day.load_minutes[truck, base] + least <= own.longest_route
                likely = (day.supplies[base, place].rank < near) | (own.home == base)
                if likely & in_time and may_serve(day, truck, base, place):
                    best = _on_new_trip(day, data, prices, state, delivery, truck, base, best)
    if best.truck < 0:
        return False
    truck, visits = best.truck, state.routes.visits[best.truck]
    base, trip, room = best.new_base, -1, empty_room(day, truck)
    if base >= 0:
        open_trip(day, state, truck, best.at, base)
    else:
        loading = visits[trip_start(visits, best.at)]
        base, trip, room = loading.base, loading.trip, _room_of(loading)
    deliver(day, data, state, truck, best.at, place, _pack(day, state, delivery, truck, base, trip, room))
    if refresh(day, data, state, truck):
        return True
    mend(day, data, state, truck)
    return False


@inline
def _room_of(loading: Any) -> Room:
    return Room(loading.space, loading.kg, loading.used)


@inline
def _pack(
    day: DayArrays, state: State, delivery: Delivery, truck: int, base: int, trip: int, room: Room
) -> Packing:
    return pack_stop(
        day, state.packing, state.routes, truck, base, trip, room, delivery.request, delivery.key
    )


@inline
def _as_if_all_fits(client: Any, litres: float) -> Packing:
    return Packing(
        litres, min(litres, client.need), min(litres, client.urgent), 0.0, 0.0, 0.0, 0.0, NEVER, 0.0, 0, -1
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
        ahead = state.work[carrier] - day.shares[carrier] * (total + added)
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
def _needs_scheduler(
    day: DayArrays, prices: Prices, tally: Any, limits: Any, base: int, client: Any, packing: Packing
) -> bool:
    timed = ((prices.off_minute > 0) & ((tally.prefers | client.prefers) > 0)) | (packing.due < NEVER)
    rules = (
        limits.takes_breaks | limits.max_nights | tally.windowed | (client.end_window - client.first_window)
    )
    return timed | (rules > 0) | (base != limits.home)


@inline
def _least_time_cost(
    data: SearchData, prices: Prices, state: State, truck: int, limits: Any, minutes: float, busy: float,
    early: bool,
) -> float:  # fmt: skip
    """Of a route that takes so many `minutes` by spans, and is `busy` for so many: overtime, or a night.

    What is added `early` comes before the last loading, which no night may.
    """
    cost = _overtime_cost(prices, state, truck, overtime(data, limits, max(minutes, busy)))
    if not limits.max_nights or busy > limits.longest_route:
        return cost
    tally = state.routes.tallies[truck]
    if early and tally.loaded + busy - tally.busy > limits.longest_day + LEEWAY:
        return cost
    return min(cost, 0.0 if state.routes.tallies[truck].nights else prices.night)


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
    site = day.places[place]
    soonest, closes = site.opens + site.stop_minutes - TINY, site.closes + TINY
    while end < tally.visits - 1:
        loading, end = end, trip_end(visits, end) if tally.trips > 1 else tally.visits - 1
        base = visits[loading].base
        if visits[loading].space < limits.smallest - TINY:
            continue
        if len(day.bases) > 1 and not may_serve(day, truck, base, place):
            continue
        low, high, stops = loading, end, 1
        if client.visits:
            for at in range(loading + 1, end):
                if visits[at].place == place:
                    low, high, stops = at, at + 1, 0
        if client.visits + stops > site.most_visits:
            continue
        packing = _as_if_all_fits(client, min(delivery.request.litres, visits[loading].space))
        at, fixed = low - 1, -1.0
        if packing.litres < client.need - TINY and client.visits + stops == site.most_visits:
            saved = packing.litres * (prices.idle + prices.idle_km * tally.km)
            if prices.unmet * (client.need - packing.litres) - saved >= best.cost:
                continue
        while at + 1 < high:
            at += 1
            before, after = visits[at], visits[at + 1]
            if stops and not limits.max_nights:  # a night opens the windows again
                if before.head_earliest + before.head_minutes > closes:
                    break
                if after.tail_latest < soonest:
                    continue
            most = best.cost - max(fixed, 0.0)
            cost, added = _detour(day, data, prices, per_km, before, after, place, packing.litres, most)
            if cost >= best.cost or (stops and _cut_off(day, before, after, place)):
                continue
            if fixed < 0:
                fixed = _load_cost(day, data, prices, state, delivery, truck, packing, stops)
            cost += fixed
            if cost >= best.cost:
                continue
            unloading = packing.litres * day.minutes_per_litre if packing.picks >= 0 else 0.0
            minutes, so_far = _day_with_stop(day, visits, loading, at, place, unloading, packing.ready)
            late = _least_time_cost(
                data,
                prices,
                state,
                truck,
                limits,
                minutes,
                tally.busy + added + unloading,
                end < tally.visits - 1,
            )
            if limits.max_nights and so_far > limits.longest_day:
                late = max(late, prices.next_day * packing.litres)
            if cost + late >= best.cost:
                continue
            if packing.picks < 0:
                packing = _pack(
                    day, state, delivery, truck, base, visits[loading].trip, _room_of(visits[loading])
                )
                if packing.litres <= TINY or not has_free_slots(state.routes, truck, 1, packing.picks):
                    break
                at, fixed = at - 1, -1.0  # look again, now that the true load is known
            elif uniform(state.rng) >= BLINK:
                if _needs_scheduler(day, prices, tally, limits, base, site, packing):
                    late = _time_cost(day, data, prices, state, Option(cost, truck, at, -1), place, packing)
                if cost + late < best.cost:
                    best = Option(cost + late, truck, at, -1)
    return best


@inline
def _cut_off(day: DayArrays, before: Any, after: Any, place: int) -> bool:
    return cut_bars(day, before.base, before.place, place) or cut_bars(day, before.base, place, after.place)


@inline
def _detour(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    per_km: float,
    before: Any,
    after: Any,
    place: int,
    litres: float,
    most: float,
) -> tuple[float, float]:
    """What unloading after this visit adds to the trip's cost, unless that is plainly over `most`, and to its
    minutes but for pumping."""
    saved = litres * (prices.idle + prices.idle_km * before.km)
    if before.place == place:
        return -saved, 0.0
    least = data.least_km[place, before.place] - after.leg_km + data.least_km[place, after.place]
    if per_km * least - saved >= max(most, -saved):
        return BARRED, 0.0
    there, onward = day.roads[before.place, place], day.roads[place, after.place]
    longer = onward.km - after.leg_km
    if litres < there.least_drop or after.litres < onward.least_drop:
        return BARRED, 0.0
    added = there.minutes + day.places[place].stop_minutes + onward.minutes - after.leg
    idle_km = (before.empty - litres) * there.km + (before.empty * longer if after.kind == STOP else 0.0)
    return per_km * (there.km + longer) + prices.idle_km * idle_km + prices.minute * added - saved, added


@inline
def _day_with_stop(
    day: DayArrays, visits: np.ndarray, loading: int, at: int, place: int, unloading: float, ready: float
) -> tuple[float, float]:
    """By spans, how long the truck's day would be: in all, and until the end of this stop."""
    before, after, client = visits[at], visits[at + 1], day.places[place]
    head = head_of(before) if before.kind == STOP else span_of(before)
    if before.place == place:
        head = Span(head.minutes + unloading, head.earliest, head.latest)
    else:
        stop = Span(client.stop_minutes + unloading, client.opens, client.closes)
        head = join(head, day.roads[before.place, place].minutes, stop)
    earlier, leg = head_of(visits[loading]), visits[loading].leg
    rest = join(head, day.roads[place, after.place].minutes, tail_of(after))
    so_far = earlier.minutes + leg + head.minutes
    if rest.minutes >= BARRED:
        return BARRED, so_far
    return join(earlier, leg, join(from_minute(ready), 0.0, rest)).minutes, so_far


@inline
def _way_round(
    day: DayArrays, truck: int, visits: np.ndarray, at: int, base: int, place: int
) -> tuple[float, float]:
    """The km and minutes of empty driving that a trip to one client adds before this visit to a base."""
    back = day.roads[place, visits[at].place]
    km, minutes = leg_to(day, truck, visits, at, base)
    return km - visits[at].leg_km + back.km, minutes - visits[at].leg + back.minutes


@routine
def _measure_detour(day: DayArrays, state: State, truck: int, base: int) -> None:
    visits, tally, detour = (
        state.routes.visits[truck],
        state.routes.tallies[truck],
        state.detours[truck, base],
    )
    detour.route_km, detour.km, detour.minutes, detour.away = tally.km, BARRED, BARRED, False
    for at in range(tally.visits):
        if visits[at].kind != STOP:
            km, minutes = leg_to(day, truck, visits, at, base)
            detour.km = min(detour.km, km - visits[at].leg_km)
            detour.minutes = min(detour.minutes, minutes - visits[at].leg)
            detour.away |= visits[at].place != day.trucks[truck].home


@inline
def _on_new_trip(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    state: State,
    delivery: Delivery,
    truck: int,
    base: int,
    best: Option,
) -> Option:
    visits, tally, limits = state.routes.visits[truck], state.routes.tallies[truck], day.trucks[truck]
    place, client = delivery.request.place, day.places[delivery.request.place]
    there, loading = day.roads[base, place], day.load_minutes[truck, base]
    per_empty_litre, per_km = (
        prices.idle + prices.idle_km * there.km,
        prices.km + prices.money * limits.km_cost,
    )
    empty_trip = per_km * there.km + per_empty_litre * limits.capacity
    empty_trip += prices.money * (limits.trip_cost + limits.day_cost * (tally.trips == 0))
    packing = _as_if_all_fits(state.clients[place], min(delivery.request.litres, limits.capacity))
    hoped = empty_trip - per_empty_litre * packing.litres
    least_km, least_minutes = day.roads[place, limits.home].km, day.roads[place, limits.home].minutes
    if len(day.bases) > 1:
        detour = state.detours[truck, base]
        if detour.route_km != tally.km:
            _measure_detour(day, state, truck, base)
        if detour.away:
            least_km, least_minutes = delivery.km_to_a_base, delivery.minutes_to_a_base
        least_km, least_minutes = least_km + detour.km, least_minutes + detour.minutes
    busy = tally.busy + loading + there.minutes + client.stop_minutes
    way_round = per_km * least_km + prices.minute * (busy + least_minutes - tally.busy)
    empty_trip, hoped = empty_trip + way_round, hoped + way_round
    hoped += _least_time_cost(data, prices, state, truck, limits, 0.0, busy + least_minutes, False)
    if hoped >= best.cost:
        return best
    hoped += _load_cost(day, data, prices, state, delivery, truck, packing, 1)
    if hoped >= best.cost or uniform(state.rng) < BLINK:
        return best
    packing = _pack(day, state, delivery, truck, base, -1, empty_room(day, truck))
    if packing.litres <= TINY or not has_free_slots(state.routes, truck, 2, packing.picks):
        return best
    least = empty_trip - per_empty_litre * packing.litres
    least += _load_cost(day, data, prices, state, delivery, truck, packing, 1)
    unloading = packing.litres * day.minutes_per_litre
    stop = Span(client.stop_minutes + unloading, client.opens, client.closes)
    trip = join(Span(loading, max(packing.ready, limits.not_before), NEVER), there.minutes, stop)
    first = below(state.rng, tally.visits)
    for nth in range(first, first + tally.visits):
        at = nth if nth < tally.visits else nth - tally.visits
        if least >= best.cost:
            break
        if visits[at].kind == STOP:
            continue
        km, added, leg = least_km, least_minutes, visits[at].leg
        if len(day.bases) > 1:
            km, added = _way_round(day, truck, visits, at, base, place)
            leg = leg_to(day, truck, visits, at, base)[1]
        so_far, cost = join(head_of(visits[at]), leg, trip), least + per_km * (km - least_km)
        cost += prices.minute * (added - least_minutes)
        minutes = join(so_far, day.roads[place, visits[at].place].minutes, tail_of(visits[at])).minutes
        late = _least_time_cost(
            data, prices, state, truck, limits, minutes, busy + added + unloading, at < tally.visits - 1
        )
        if so_far.minutes > limits.longest_day + data.most_overtime:  # then it must sleep on the way there
            loaded = visits[at].head_minutes + leg + loading <= limits.longest_day and at == tally.visits - 1
            late = max(late, prices.next_day * packing.litres) if loaded else BARRED
        if cost + late < best.cost and _needs_scheduler(day, prices, tally, limits, base, client, packing):
            late = _time_cost(day, data, prices, state, Option(cost, truck, at, base), place, packing)
        if cost + late < best.cost:
            best = Option(cost + late, truck, at, base)
    return best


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
    """What the option adds in overtime, nights and missed preferred hours, as scheduled on the spare row."""
    truck, at, trial = option.truck, option.at, state.trial
    tally = state.routes.tallies[truck]
    if option.new_base >= 0:
        length = begin_trial(state, truck, at, 2)
        set_loading(day, trial[at], truck, option.new_base, 0, packing.ready)
        set_stop(day, trial[at + 1], trial[at], place, packing.litres, packing.due)
    else:
        there = state.routes.visits[truck, at].place == place
        length = begin_trial(state, truck, at + 1, 0 if there else 1)
        loading = trial[trip_start(trial, at)]
        loading.opens = max(loading.opens, packing.ready)
        if there:
            stop = trial[at]
            set_stop(day, stop, loading, place, stop.litres + packing.litres, min(stop.due, packing.due))
        else:
            set_stop(day, trial[at + 1], loading, place, packing.litres, packing.due)
    client = day.places[place]
    windowed = tally.windowed + client.end_window > client.first_window
    prefers = tally.prefers + client.prefers > 0
    new = time_visits(day, data, state, truck, trial, length, windowed, prefers)
    night = prices.night + prices.money * day.trucks[truck].night_cost
    cost = night * (new.nights - tally.nights) + prices.next_day * (new.next_day - tally.next_day)
    cost = max(cost + _overtime_cost(prices, state, truck, new.overtime), 0.0)
    return cost + prices.off_minute * max(new.off_minutes - tally.off_minutes, 0.0)
