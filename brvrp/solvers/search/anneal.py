"""The search's steps: ruin, recreate, and accept by simulated annealing."""

import math

import numpy as np

from brvrp.solvers.arrays import DayArrays, Prices
from brvrp.solvers.chance import below, uniform
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.reference import by_reference
from brvrp.solvers.search.edits import mend
from brvrp.solvers.search.pool import Pool, note_route
from brvrp.solvers.search.recreate import recreate
from brvrp.solvers.search.ruin import choose_candidates, list_troubled, ruin
from brvrp.solvers.search.state import (
    Area,
    State,
    Yard,
    commit,
    step_cost,
    total_cost,
    undo,
)
from brvrp.solvers.search.transfer import lift_any, rehouse

TRANSFER_CHANCE = 0.1
"""Of a step that moves whole trips between trucks, in place of a ruin."""
TROUBLED_CHANCE = 0.5
"""Of ruining around a client that has something wrong."""
PUSHES, MOST_PUSHES = 3, 4000
"""Trips pushed off their trucks to make room: in an ordinary step, and for set partitioning's answer."""


@kernel
def anneal(
    day: DayArrays,
    area: Area,
    prices: Prices,
    soft: Prices,
    state: State,
    yard: Yard,
    pool: Pool,
    seeds: np.ndarray,
    temperature: float,
    steps: int,
) -> None:
    """Take so many steps, judged at the `soft` prices. The best plan is kept by the true ones.

    Trips waiting in the yard are first put on trucks, in a step that is always accepted.
    """
    day, area, state = by_reference(day), by_reference(area), by_reference(state)
    yard, pool = by_reference(yard), by_reference(pool)
    rng, counters = state.rng, state.counters[0]
    for step in range(steps):
        if step % len(day.places) == 0:
            list_troubled(day, state)
        seed = _choose_seed(state, seeds)
        forced = counters.lifted > 0
        if forced or uniform(rng) < TRANSFER_CHANCE:
            choose_candidates(day, area, state, seed, forced)
            truck = -1 if forced else state.lists.candidates[below(rng, counters.candidates)]
            if not forced:
                lift_any(day, area, state, yard, truck)
            rehouse(day, area, state, yard, MOST_PUSHES if forced else PUSHES, truck)
        else:
            ruin(day, area, state, seed)
            for truck in state.lists.trucks[: counters.trucks]:
                mend(day, area, state, truck)
            choose_candidates(day, area, state, seed, False)
        recreate(day, area, soft, state)
        change = step_cost(day, soft, state)
        keep = forced or change < -temperature * math.log(1 - uniform(rng))
        for truck in state.lists.trucks[: counters.trucks]:
            note_route(day, area, prices, state, pool, truck, total_cost(prices, state) + change)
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
