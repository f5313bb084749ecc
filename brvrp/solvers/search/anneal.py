"""The search's steps: ruin, recreate, and accept by simulated annealing."""

import math

import numpy as np

from brvrp.solvers.arrays import DayArrays, Prices
from brvrp.solvers.chance import below, uniform
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.reference import by_reference
from brvrp.solvers.search.balance import balance
from brvrp.solvers.search.edits import mend
from brvrp.solvers.search.legalise import drop_partial_orders, time_step, unbook_step
from brvrp.solvers.search.pool import Pool, note_route
from brvrp.solvers.search.recreate import recreate
from brvrp.solvers.search.ruin import choose_candidates, list_troubled, ruin
from brvrp.solvers.search.state import SearchData, State, commit, step_cost, total_cost, undo
from brvrp.solvers.search.transfer import invent_trip, lift_any, reassign
from brvrp.solvers.search.trips import Unassigned

TRANSFER_CHANCE = 0.1
"""Of a step that moves whole trips between trucks, in place of a ruin."""
TROUBLED_CHANCE = 0.5
"""Of ruining around a client that has something wrong."""
INVENTION_CHANCE = 0.2
"""Of trying a random trip through a client that is left unmet, where roads have short cuts."""
PUSHES, MOST_PUSHES = 3, 4000
"""Trips pushed off their trucks to make room: in an ordinary step, and for set partitioning's answer."""


@kernel
def anneal(
    day: DayArrays,
    data: SearchData,
    prices: Prices,
    soft: Prices,
    state: State,
    waiting: Unassigned,
    pool: Pool,
    seeds: np.ndarray,
    temperature: float,
    impatience: float,
    steps: int,
) -> None:
    """Take so many steps, judged at the `soft` prices. The best plan is kept by the true ones.

    Trips that are waiting are first put on trucks, in a step that is always accepted.
    """
    day, data, state = by_reference(day), by_reference(data), by_reference(state)
    waiting, pool = by_reference(waiting), by_reference(pool)
    rng, counters = state.rng, state.counters[0]
    for _ in range(steps):
        forced = counters.lifted > 0
        if state.halt[0] and not forced:
            return
        if counters.countdown == 0:
            list_troubled(day, state, impatience)
        counters.countdown = (counters.countdown or len(day.places)) - 1
        seed = _choose_seed(state, seeds)
        if forced or uniform(rng) < TRANSFER_CHANCE:
            choose_candidates(day, data, state, seed, forced)
            truck = -1 if forced else state.lists.candidates[below(rng, counters.candidates)]
            if not forced:
                lift_any(day, data, state, waiting, truck)
            alike = forced or uniform(rng) < 0.5
            reassign(day, data, state, waiting, MOST_PUSHES if forced else PUSHES, truck, alike)
        else:
            ruin(day, data, state, seed)
            for truck in state.lists.trucks[: counters.trucks]:
                mend(day, data, state, truck)
            choose_candidates(day, data, state, seed, False)
            if data.short_cuts and state.clients[seed].unmet_at and uniform(rng) < INVENTION_CHANCE:
                invent_trip(day, data, state, waiting, seed)
        for split in (True, False):
            recreate(day, data, soft, state, split)
            if not drop_partial_orders(day, data, state):
                break
        change, tolerated = step_cost(day, soft, state), -temperature * math.log(1 - uniform(rng))
        hope = 0.0  # what exact timetables could win back
        for truck in state.lists.trucks[: counters.trucks]:
            note_route(day, data, prices, state, pool, truck, total_cost(prices, state) + change)
            hope += soft.off_minute * state.routes.tallies[truck].off_minutes
        for _ in range(0 if forced else data.most_swaps):
            if not balance(day, data, state, waiting, (change - hope - tolerated) / soft.overtime):
                break
            drop_partial_orders(day, data, state)
            change = step_cost(day, soft, state)
        keep = forced or change - hope < tolerated
        if keep:
            time_step(day, data, state, False)
            keep = forced or step_cost(day, soft, state) < tolerated
            if day.bays and not keep:
                unbook_step(state)
        if keep:
            commit(day, prices, state)
        else:
            undo(day, state)


@inline
def _choose_seed(state: State, seeds: np.ndarray) -> int:
    troubled = state.counters[0].troubled
    if troubled and uniform(state.rng) < TROUBLED_CHANCE:
        return state.lists.troubled[below(state.rng, troubled)]
    return seeds[below(state.rng, len(seeds))]
