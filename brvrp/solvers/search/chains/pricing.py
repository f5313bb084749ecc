"""Judges the move in hand: first by what is quick to know, and only then by the packer and the scheduler."""

import math
from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, TINY, DayArrays, Prices
from brvrp.solvers.core.chance import uniform
from brvrp.solvers.core.packing import copy_stock
from brvrp.solvers.core.routes import may_serve
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.chains.moves import balance, may_be_trimmed
from brvrp.solvers.search.chains.state import MOST_TRIPS, Chains, excess
from brvrp.solvers.search.chains.tours import (
    exact_times,
    find_fit,
    links,
    litres_packed,
    look_up,
    spare_minutes,
    trim,
    trip_hash,
)
from brvrp.solvers.search.legalise import is_partial
from brvrp.solvers.search.state import SearchData, State

SWITCH_CHANCE = 0.2
"""Of trying overtime in place of a night, or the other way round."""


class Target(NamedTuple):
    """What the search minimises besides distance and money. All is at soft prices."""

    soft: Prices
    minute: float
    """The price of a minute's work on the largest truck. Like overtime, it is less on a smaller one."""
    overrun: float
    """Minutes added to any truck's overtime. Else the search settles on a day that will never quite fit."""
    within: float
    beyond: float
    """The factors on the cost of penalties, up to the allowance and past it."""
    step: float
    """What it costs to pass the allowance at all."""
    doubling: float
    """The excess over the allowance at which penalties count double, so that fuel is given up sparingly."""
    gain: float
    """The least fall in the cost of penalties that is worth aiming at."""


@inline
def penalty_cost(prices: Prices, totals: Any) -> float:
    unmet = prices.unmet * totals.unmet + prices.urgent * totals.urgent
    nights = prices.night * totals.nights + prices.next_day * totals.next_day
    return unmet + nights + prices.idle * totals.idle + prices.extra_visit * totals.extra_visits


@inline
def _weighed(target: Target, chains: Chains, cost: float) -> float:
    excess = cost - chains.counters[0].allowance
    if excess <= 0:
        return target.within * cost
    return target.within * cost + (target.step + target.beyond * excess) * (1 + excess / target.doubling)


@inline
def _lateness(target: Target, overtime: float) -> float:
    return overtime + target.overrun * (overtime > 0)


@routine
def acceptable(
    day: DayArrays,
    data: SearchData,
    target: Target,
    state: State,
    chains: Chains,
    overtime_price: float,
    tolerated: float,
) -> bool:
    """Whether the move is legal but for overtime, and costs less than is tolerated.

    To that end it may be given one swap of trips, and a trip that does not fit its truck goes to another
    of that size, or is trimmed.
    """
    counters, balanced, trimmed = chains.counters[0], False, False
    while True:
        change, late = _rough_change(day, data, target, chains)
        if change + overtime_price * late >= tolerated:
            if balanced or change >= tolerated or not balance(day, chains):
                return False
            balanced = True
            continue
        if not (_keeps_to_orders(day, chains) and _keeps_to_stock(day, chains)):
            return False
        change, fits = change + overtime_price * late, True
        for n in range(counters.touched):
            trip = chains.touched[n]
            if chains.trips[trip].parcels:
                known = look_up(day, data, target.soft, chains, trip)
                lost = chains.trips[trip].litres - litres_packed(day, state.packing, chains, trip, known)
                if lost <= 10 * TINY:
                    continue
                fits = False
                if trimmed or not find_fit(day, data, target.soft, state.packing, chains, trip):
                    lost -= max(excess(day, chains, trip), 0.0)
                    change += lost * (target.soft.idle + target.soft.unmet) * target.within
                    if trimmed or change >= tolerated:
                        return False
                    trim(day, state.packing, chains, trip)
        if fits:
            break
        trimmed = True
    for n in range(counters.trucks):
        truck = chains.trucks[n]
        own, (overtime, nights, next_day) = chains.days[truck], exact_times(day, state, chains, truck)
        if own.new_nights:
            totals, before = chains.totals[0], penalty_cost(target.soft, chains.totals[0])
            totals.nights, totals.next_day = (
                totals.nights + nights - own.new_nights,
                totals.next_day + next_day,
            )
            money = target.soft.money * day.trucks[truck].night_cost * (nights - own.new_nights)
            change += (
                _weighed(target, chains, penalty_cost(target.soft, totals))
                - _weighed(target, chains, before)
                + money
            )
            counters.change, own.new_nights, own.new_next_day = counters.change + money, nights, next_day
        later = _lateness(target, overtime) - _lateness(target, own.new_overtime)
        change += overtime_price * chains.sizes[truck].share * own.weight * later
        own.new_overtime = overtime
        if change >= tolerated:
            return False
    counters.cost += counters.change
    return True


@inline
def _rough_change(day: DayArrays, data: SearchData, target: Target, chains: Chains) -> tuple[float, float]:
    """The move's cost but for overtime, and the weighted minutes of that, if all fits and no truck waits.

    The cost is `BARRED` if the move is illegal, or changes nothing.
    """
    counters, totals, changed = chains.counters[0], chains.totals[0], np.uint64(0)
    totals.idle, over = chains.totals[1].idle, 0.0
    for n in range(counters.touched):
        new, old = chains.trips[chains.touched[n]], chains.old_trips[chains.touched[n]]
        new.idle = day.trucks[new.truck].capacity - new.litres if new.parcels else 0.0
        if new.idle < -TINY:
            if not may_be_trimmed(day, data, -new.idle):
                return BARRED, 0.0
            over, new.idle = over - new.idle, 0.0
        totals.idle += new.idle - old.idle
        changed += _signature(new) - _signature(old)
    if counters.overflow or not changed:
        return BARRED, 0.0
    for n in range(counters.trucks):
        chains.days[chains.trucks[n]].touched = False
    counters.trucks, cost, late, change = 0, 0.0, 0.0, 0.0
    totals.nights, totals.next_day = chains.totals[1].nights, chains.totals[1].next_day
    for n in range(counters.touched):
        trip = chains.touched[n]
        new, old = chains.trips[trip], chains.old_trips[trip]
        if old.parcels:
            cost -= old.cost
            _count_trip(chains, old, -1)
        if new.parcels:
            for at in range(new.parcels):
                parcel = chains.parcels[trip, at]
                if not day.allowed[new.truck, parcel.place]:
                    return BARRED, 0.0
                if len(day.bases) > 1 and not _supplies(day, new, parcel):
                    return BARRED, 0.0
            known = look_up(day, data, target.soft, chains, trip)
            if known.minutes > day.trucks[new.truck].longest_route + TINY:
                return BARRED, 0.0
            new.minutes, new.earliest, new.latest = known.minutes, known.earliest, known.latest
            new.driving, new.cost, cost = known.driving, known.cost, cost + known.cost
            new.last_stop = known.last_stop
            _count_trip(chains, new, 1)
    for n in range(counters.trucks):
        truck = chains.trucks[n]
        own, limits = chains.days[truck], day.trucks[truck]
        if own.new_trips > min(limits.max_trips, MOST_TRIPS):
            return BARRED, 0.0
        if len(day.bases) > 1:
            own.new_link_km, own.new_link_minutes = links(day, chains, truck)
            cost += (target.soft.km + target.soft.money * limits.km_cost) * (own.new_link_km - own.link_km)
        link = own.new_link_minutes
        own.new_spare = spare_minutes(day, truck, own.new_minutes + link, own.new_driving + link)
        if limits.max_nights:
            own.new_nights, own.new_next_day = _nights_needed(data, chains, limits, own), 0.0
            own.new_spare += own.new_nights * (limits.later_day + limits.rest - limits.meal)
            totals.nights, totals.next_day = (
                totals.nights + own.new_nights - own.nights,
                totals.next_day - own.next_day,
            )
            cost += target.soft.money * limits.night_cost * (own.new_nights - own.nights)
        own.new_overtime = -own.new_spare if own.new_spare < -TINY else 0.0
        change += (
            target.minute
            * chains.sizes[truck].share
            * (own.new_minutes + link - own.minutes - own.link_minutes)
        )
        later = _lateness(target, own.new_overtime) - _lateness(target, own.overtime)
        late += chains.sizes[truck].share * own.weight * later
        cost += target.soft.money * limits.day_cost * (np.int64(own.new_trips > 0) - np.int64(own.trips > 0))
    counters.change = cost
    change += _weighed(target, chains, penalty_cost(target.soft, totals) + over * target.soft.unmet)
    return change - _weighed(target, chains, penalty_cost(target.soft, chains.totals[1])) + cost, late


@inline
def _supplies(day: DayArrays, header: Any, parcel: Any) -> bool:
    return may_serve(day, header.truck, header.base, parcel.place) & day.offers[header.base, parcel.order]


@inline
def _nights_needed(data: SearchData, chains: Chains, limits: Any, own: Any) -> int:
    """Trips that overrun one day by a little may also be left in overtime, for later moves to work off."""
    if own.new_spare >= -TINY:
        return 0
    if own.new_trips > 1 and -own.new_spare < data.most_overtime:
        return int((own.nights > 0) != (uniform(chains.rng) < SWITCH_CHANCE))
    return min(math.ceil(-own.new_spare / (limits.later_day + limits.rest)), limits.max_nights)


@inline
def _signature(header: Any) -> np.uint64:
    return trip_hash(header) * (header.key >> np.uint64(32)) * np.uint64(2 * header.truck + 1)


@inline
def _count_trip(chains: Chains, header: Any, sign: int) -> None:
    own, counters = chains.days[header.truck], chains.counters[0]
    if not own.touched:
        own.touched, chains.trucks[counters.trucks] = True, header.truck
        own.new_minutes, own.new_driving, own.new_trips = own.minutes, own.driving, own.trips
        counters.trucks += 1
    own.new_minutes += sign * header.minutes
    own.new_driving += sign * header.driving
    own.new_trips += sign


@inline
def _keeps_to_stock(day: DayArrays, chains: Chains) -> bool:
    stock, enough = chains.new_stock, True
    if stock.shape[1] > 1:
        copy_stock(chains.stock, stock)
        for trip in chains.touched[: chains.counters[0].touched]:
            for parcel in chains.old_parcels[trip, : chains.old_trips[trip].parcels]:
                stock[chains.old_trips[trip].base, day.orders[parcel.order].stock] += parcel.litres
        for trip in chains.touched[: chains.counters[0].touched]:
            for parcel in chains.parcels[trip, : chains.trips[trip].parcels]:
                base, product = chains.trips[trip].base, day.orders[parcel.order].stock
                stock[base, product] -= parcel.litres
                enough &= stock[base, product] >= -TINY
    return enough


@inline
def _keeps_to_orders(day: DayArrays, chains: Chains) -> bool:
    for n in range(chains.counters[0].entries):
        entry = chains.entries[n]
        if chains.clients[entry.place].visits > day.places[entry.place].most_visits:
            return False
        if is_partial(day.orders[entry.order], chains.left[entry.order]):
            return False
    return True
