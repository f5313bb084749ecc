"""The chain search's loop, and what it hands to the rest of the hybrid: routes, and trips for the pool."""

import math
from typing import NamedTuple

import numpy as np

from brvrp.solvers.compiler.reference import by_reference
from brvrp.solvers.core.arrays import BARRED, TINY, DayArrays, Prices, as_int
from brvrp.solvers.core.chance import below, uniform
from brvrp.solvers.core.routes import Routes
from brvrp.solvers.jit import inline, kernel, routine
from brvrp.solvers.search.chains.moves import (
    change_base,
    change_trucks,
    move_stop,
    rebuild,
    swap_trips,
    top_up,
    trip_of,
)
from brvrp.solvers.search.chains.pricing import Target, acceptable, penalty_cost
from brvrp.solvers.search.chains.state import (
    CARGO,
    UNSERVED,
    Chains,
    any_stop,
    commit,
    move_parcel,
    open_trip,
    undo,
)
from brvrp.solvers.search.chains.tours import (
    lay_out,
    list_rounds,
    look_up,
    pack_parcels,
    ready_time,
    sequence_stops,
    write_visits,
)
from brvrp.solvers.search.pool import Pool, find_column, layout_key, stop_key
from brvrp.solvers.search.state import SearchData, State

BASE_CHANCE = 0.12
"""Of `change_base` in place of `move_stop`."""


class Chances(NamedTuple):
    """Of a move around a client that has something wrong, and of each kind of move but `move_stop`."""

    troubled: float
    rebuild: float
    swap_trips: float
    change_trucks: float


class Cycle(NamedTuple):
    """One run of the annealing. The price of overtime climbs over its last fifth, by the factor `squeeze`."""

    moves: int
    hottest: float
    coldest: float
    squeeze: float
    impatience: float
    """The factor by which a truck's overtime grows dearer, if it lasts for the whole run."""
    miss: float
    per_penalty: float
    """The minutes of overtime that count as much as missing the allowance, and as each point beyond it."""
    chances: Chances


@kernel
def anneal_chains(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    target: Target,
    cycle: Cycle,
    state: State,
    chains: Chains,
    pool: Pool,
    cargo: np.ndarray,
) -> None:
    """Take on the trips of the `cargo`, and anneal. Of the state, only the working memory is used."""
    day, data, state, pool = by_reference(day), by_reference(data), by_reference(state), by_reference(pool)
    chains = by_reference(chains)
    counters, taken, moves, period = chains.counters[0], 0, 0, 3 * len(day.places)
    temperature, overtime_price = cycle.hottest, target.soft.overtime
    while moves < cycle.moves and not state.halt[0]:
        if taken < len(cargo):
            taken, tolerated = take_trip(day, chains, cargo, taken), BARRED / 2
        else:
            if counters.countdown == 0:
                done, counters.countdown = moves / cycle.moves, period
                temperature = cycle.hottest * (cycle.coldest / cycle.hottest) ** done
                overtime_price = target.soft.overtime * cycle.squeeze ** max(5 * done - 4, 0.0)
                _list_troubled(day, chains, cycle.impatience ** (period / cycle.moves))
            _propose(day, data, target.soft, cycle.chances, chains)
            moves, counters.countdown = moves + 1, counters.countdown - 1
            tolerated = -temperature * math.log(1 - uniform(chains.rng))
        if not (counters.touched and acceptable(day, data, target, state, chains, overtime_price, tolerated)):
            undo(day, chains)
            continue
        cost = counters.cost + penalty_cost(prices, chains.totals[0])
        penalties = penalty_cost(target.soft, chains.totals[0])
        for trip in chains.touched[: counters.touched]:
            if chains.trips[trip].parcels:
                note_trip(day, data, prices, chains, pool, trip, cost)
        commit(chains)
        if moves and not counters.overworked and cost < counters.best - 1e-9:
            counters.best = cost
            keep_best(day, state, chains)
            if penalties <= counters.allowance:
                counters.allowance, counters.nearest = penalties - target.gain, np.inf
        excess = penalties - counters.allowance
        distance = counters.overtime + target.overrun * counters.overworked
        distance += cycle.miss + cycle.per_penalty * excess if excess > 0 else 0.0
        if 2 * moves > cycle.moves and distance < counters.nearest - 0.5:
            counters.nearest = distance
            keep_cargo(chains)


@inline
def _propose(day: DayArrays, data: SearchData, soft: Prices, chances: Chances, chains: Chains) -> None:
    rng, counters = chains.rng, chains.counters[0]
    place = len(day.bases) + below(rng, len(day.places) - len(day.bases))
    if counters.troubled and uniform(rng) < chances.troubled:
        place = as_int(chains.troubled[below(rng, counters.troubled)])
    trip, kind = trip_of(chains, place), uniform(rng)
    if kind < chances.rebuild:
        rebuild(day, data, soft, chains, trip, place)
        return
    if trip != UNSERVED and kind < chances.rebuild + chances.swap_trips:
        swap_trips(day, chains, trip)
        return
    if trip != UNSERVED and kind < chances.rebuild + chances.swap_trips + chances.change_trucks:
        change_trucks(day, data, chains, trip, place)
    elif trip != UNSERVED and len(day.bases) > 1 and uniform(rng) < BASE_CHANCE:
        change_base(day, data, chains, trip, place)
    else:
        move_stop(day, data, chains, trip, place)
    for n in range(counters.touched):
        if uniform(rng) < 0.8:
            top_up(day, chains, chains.touched[n])


@inline
def _list_troubled(day: DayArrays, chains: Chains, impatience: float) -> None:
    count = 0
    for place in range(len(day.bases), len(day.places)):
        client, limits = chains.clients[place], day.places[place]
        if (client.unmet_at and limits.largest_truck) or client.visits > limits.least_visits:
            chains.troubled[count], count = place, count + 1
    for truck in range(len(day.trucks)):
        own = chains.days[truck]
        own.weight = own.weight * impatience if own.overtime else max(own.weight / impatience, 1.0)
        for trip in chains.driven[truck, : own.trips]:
            if own.overtime or own.next_day or chains.trips[trip].idle > TINY:
                chains.troubled[count], count = any_stop(chains, trip), count + 1
    chains.counters[0].troubled = count


def list_loads(routes: Routes) -> np.ndarray:
    """The routes' loads as `CARGO`, trip by trip."""
    used = np.arange(routes.loads.shape[1]) < routes.tallies["loads"][:, None]
    cargo = np.zeros(used.sum(), CARGO)
    cargo["truck"] = np.nonzero(used)[0]
    for name in ("trip", "base", "place", "order", "litres"):
        cargo[name] = routes.loads[name][used]
    return cargo[np.lexsort((cargo["trip"], cargo["truck"]))]


@inline
def take_trip(day: DayArrays, chains: Chains, cargo: np.ndarray, first: int) -> int:
    """Make a move that adds the trip whose loads begin at this row. Gives the row after its last."""
    trip, end = open_trip(chains, cargo[first].truck, cargo[first].base), first
    while (
        end < len(cargo) and cargo[end].trip == cargo[first].trip and cargo[end].truck == cargo[first].truck
    ):
        move_parcel(day, chains, cargo[end].place, cargo[end].order, cargo[end].litres, UNSERVED, trip)
        end += 1
    return end


@routine
def keep_cargo(chains: Chains) -> None:
    count = 0
    for truck in range(len(chains.days)):
        for trip in chains.driven[truck, : chains.days[truck].trips]:
            for parcel in chains.parcels[trip, : chains.trips[trip].parcels]:
                row, count = chains.cargo[count], count + 1
                row.truck, row.trip, row.base = truck, trip, chains.trips[trip].base
                row.place, row.order, row.litres = parcel.place, parcel.order, parcel.litres
    counters = chains.counters[0]
    counters.cargo, counters.cargo_overworked = count, counters.overworked


@routine
def keep_best(day: DayArrays, state: State, chains: Chains) -> None:
    """Write the routes that have changed since the last call. The plan must have no overtime."""
    work, best = state.packing, chains.best
    for truck in range(len(day.trucks)):
        if not chains.days[truck].dirty:
            continue
        count, tally = list_rounds(day, chains, truck), best.tallies[truck]
        lay_out(day, state, chains, truck, count, 0.0, chains.days[truck].nights > 0)
        chains.days[truck].dirty, tally.loads = False, 0
        for item in chains.rounds[:count]:
            for pick in work.picks[: pack_parcels(day, work, chains, item.trip)]:
                load = best.loads[truck, min(tally.loads, best.loads.shape[1] - 1)]
                load.trip, load.base, load.place = (
                    item.trip,
                    item.place,
                    chains.parcels[item.trip, pick.stop].place,
                )
                load.order = pick.order
                load.level = pick.level
                load.count = pick.count
                load.litres = pick.litres
                tally.loads += 1
        tally.visits = write_visits(day, chains, truck, count, best.visits[truck])
        if (
            not tally.visits or tally.loads > best.loads.shape[1]
        ):  # too long for the rows: the truck stays home
            tally.visits, tally.loads = write_visits(day, chains, truck, 0, best.visits[truck]), 0


@routine
def note_trip(
    day: DayArrays, data: SearchData, prices: Prices, chains: Chains, pool: Pool, trip: int, score: float
) -> None:
    """Put a trip in the pool, under the key and in the form that it would have on a route."""
    known, header = look_up(day, data, prices, chains, trip), chains.trips[trip]
    limits = day.trucks[header.truck]
    by_itself = (
        header.base == limits.home
        and known.minutes + limits.meal * limits.max_nights <= limits.longest_day + TINY
    )
    if score > known.pooled - 0.02 * abs(score) or not by_itself:
        return
    known.pooled, count = score, sequence_stops(day, chains, trip)[0]
    key, parcels = layout_key(data, header.truck, header.base, False), chains.parcels[trip, : header.parcels]
    for stop in chains.stops[:count]:
        content = 0.0
        for parcel in parcels:
            content += parcel.litres * data.codes[parcel.order] * (parcel.place == stop.place)
        key += stop_key(stop.place, content)
    row = find_column(pool, key, header.parcels)
    if row < 0:
        return
    column, cost = pool.columns[row], known.cost + prices.idle * header.idle
    column.score = min(column.score, score)
    if cost >= column.cost - 1e-12:
        return
    column.cost, column.truck, column.ready = cost, header.truck, ready_time(day, chains, trip)
    column.base, column.nights, column.linked, column.next_day = header.base, 0, False, 0.0
    column.minutes, column.latest = known.minutes, known.latest
    column.earliest = max(known.earliest, limits.earliest)
    column.first = at = pool.used[1]
    for stop in chains.stops[:count]:
        apart = data.parts[day.places[stop.place].first_order] >= 0
        for parcel in parcels:
            if parcel.place == stop.place:
                pooled, at = pool.parcels[at], at + 1
                pooled.place, pooled.order = stop.place, as_int(parcel.order) if apart else -1
                pooled.litres = parcel.litres if apart else stop.litres
                if not apart:
                    break
    column.parcels, pool.used[1] = at - column.first, at
