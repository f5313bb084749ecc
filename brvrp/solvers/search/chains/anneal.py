"""The chain search's loop: one move at a time, accepted by simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from brvrp.solvers.arrays import BARRED, TINY, DayArrays, Prices, as_int
from brvrp.solvers.chance import below, uniform
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.reference import by_reference
from brvrp.solvers.search.chains.moves import change_trucks, move_stop, rebuild, swap_trips, top_up, trip_of
from brvrp.solvers.search.chains.plans import keep_best, keep_cargo, note_trip, take_trip
from brvrp.solvers.search.chains.pricing import Aim, acceptable, flaw_cost
from brvrp.solvers.search.chains.state import UNSERVED, Chains, any_stop, commit, undo
from brvrp.solvers.search.pool import Pool
from brvrp.solvers.search.state import SearchData, State


class Chances(NamedTuple):
    """Of a move around a client that has something wrong, and of each kind of move but `move_stop`."""

    troubled: float
    rebuild: float
    swap_trips: float
    change_trucks: float


class Cooling(NamedTuple):
    """One run of the annealing. The price of overtime climbs over its last fifth, by the factor `squeeze`."""

    moves: int
    hottest: float
    coldest: float
    squeeze: float
    impatience: float
    """The factor by which a truck's overtime grows dearer, if it lasts for the whole run."""
    miss: float
    per_flaw: float
    """The minutes of overtime that count as much as missing the allowance, and as each point beyond it."""
    chances: Chances


@kernel
def anneal_chains(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    aim: Aim,
    cooling: Cooling,
    state: State,
    chains: Chains,
    pool: Pool,
    cargo: np.ndarray,
) -> None:
    """Take on the trips of the `cargo`, and anneal. Of the state, only the working memory is used."""
    day, data, state, pool = by_reference(day), by_reference(data), by_reference(state), by_reference(pool)
    chains = by_reference(chains)
    counters, taken, moves, period = chains.counters[0], 0, 0, 3 * len(day.places)
    temperature, overtime_price = cooling.hottest, aim.soft.overtime
    while moves < cooling.moves and not state.halt[0]:
        if taken < len(cargo):
            taken, tolerated = take_trip(day, chains, cargo, taken), BARRED / 2
        else:
            if counters.countdown == 0:
                done, counters.countdown = moves / cooling.moves, period
                temperature = cooling.hottest * (cooling.coldest / cooling.hottest) ** done
                overtime_price = aim.soft.overtime * cooling.squeeze ** max(5 * done - 4, 0.0)
                _list_troubled(day, chains, cooling.impatience ** (period / cooling.moves))
            _propose(day, data, aim.soft, cooling.chances, chains)
            moves, counters.countdown = moves + 1, counters.countdown - 1
            tolerated = -temperature * math.log(1 - uniform(chains.rng))
        if not (counters.touched and acceptable(day, data, aim, state, chains, overtime_price, tolerated)):
            undo(day, chains)
            continue
        cost, flaws = (
            counters.cost + flaw_cost(prices, chains.totals[0]),
            flaw_cost(aim.soft, chains.totals[0]),
        )
        for trip in chains.touched[: counters.touched]:
            if chains.trips[trip].parcels:
                note_trip(day, data, prices, chains, pool, trip, cost)
        commit(chains)
        if moves and not counters.overworked and cost < counters.best - 1e-9:
            counters.best = cost
            keep_best(day, state, chains)
            if flaws <= counters.allowance:
                counters.allowance, counters.nearest = flaws - aim.gain, np.inf
        excess = flaws - counters.allowance
        distance = counters.overtime + aim.overrun * counters.overworked
        distance += cooling.miss + cooling.per_flaw * excess if excess > 0 else 0.0
        if 2 * moves > cooling.moves and distance < counters.nearest - 0.5:
            counters.nearest = distance
            keep_cargo(chains)


@inline
def _propose(day: DayArrays, data: SearchData, soft: Prices, chances: Chances, chains: Chains) -> None:
    rng, counters = chains.rng, chains.counters[0]
    place = 1 + below(rng, len(day.places) - 1)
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
    else:
        move_stop(day, data, chains, trip, place)
    for n in range(counters.touched):
        if uniform(rng) < 0.8:
            top_up(day, chains, chains.touched[n])


@inline
def _list_troubled(day: DayArrays, chains: Chains, impatience: float) -> None:
    count = 0
    for place in range(1, len(day.places)):
        client, limits = chains.clients[place], day.places[place]
        if (client.unmet_at and limits.largest_truck) or client.visits > limits.least_visits:
            chains.troubled[count], count = place, count + 1
    for truck in range(len(day.trucks)):
        own = chains.days[truck]
        own.weight = own.weight * impatience if own.overtime else max(own.weight / impatience, 1.0)
        for trip in chains.driven[truck, : own.trips]:
            if own.overtime or chains.trips[trip].idle > TINY:
                chains.troubled[count], count = any_stop(chains, trip), count + 1
    chains.counters[0].troubled = count
