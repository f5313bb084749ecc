"""The search's steps: ruin, recreate, and accept by simulated annealing."""

import math

import numpy as np

from brvrp.solvers.arrays import DayArrays, Prices
from brvrp.solvers.chance import below, uniform
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.reference import by_reference
from brvrp.solvers.routes import Routes
from brvrp.solvers.search.edits import mend, refresh
from brvrp.solvers.search.pool import Pool, note_route, trip_key
from brvrp.solvers.search.recreate import recreate
from brvrp.solvers.search.ruin import choose_candidates, list_troubled, ruin
from brvrp.solvers.search.state import (
    Area,
    State,
    Yard,
    commit,
    copy_route,
    step_cost,
    total_cost,
    touch_place,
    touch_truck,
    undo,
)
from brvrp.solvers.search.transfer import lift_any, rehouse
from brvrp.solvers.search.tuning import Tuning


@kernel
def anneal(
    day: DayArrays,
    area: Area,
    prices: Prices,
    soft: Prices,
    state: State,
    yard: Yard,
    pool: Pool,
    tuning: Tuning,
    temperature: float,
    steps: int,
) -> int:
    """Take so many steps, judged at the `soft` prices. The best plan is kept by the true ones.

    Trips waiting in the yard are first put on trucks, in a step that is always accepted.
    """
    day, area, state, yard, pool = (
        by_reference(day),
        by_reference(area),
        by_reference(state),
        by_reference(yard),
        by_reference(pool),
    )
    rng, counters, accepted = state.rng, state.counters[0], 0
    for step in range(steps):
        if step % len(day.places) == 0:
            list_troubled(day, state)
        seed = _choose_seed(day, state, tuning)
        forced = counters.lifted > 0
        if forced or uniform(rng) < tuning.shuffle:
            choose_candidates(day, area, state, seed, forced)
            truck = -1 if forced else state.lists.candidates[below(rng, counters.candidates)]
            if not forced:
                lift_any(day, area, state, yard, truck)
            rehouse(day, area, state, yard, 3000 if forced else 3, truck)
        else:
            ruin(day, area, state, tuning, seed)
            for truck in state.lists.trucks[: counters.trucks]:
                mend(day, area, state, truck)
            choose_candidates(day, area, state, seed, False)
        recreate(day, area, soft, state, tuning)
        keep = forced or step_cost(day, soft, state) < -temperature * math.log(1 - uniform(rng))
        if keep or tuning.record_all:
            score = total_cost(prices, state) + step_cost(day, prices, state)
            for truck in state.lists.trucks[: counters.trucks]:
                note_route(day, area, prices, state, pool, truck, score)
        if keep:
            accepted += 1
            commit(day, prices, state)
        else:
            undo(day, state)
    return accepted


@inline
def _choose_seed(day: DayArrays, state: State, tuning: Tuning) -> int:
    troubled = state.counters[0].troubled
    if troubled and uniform(state.rng) < tuning.troubled:
        return state.lists.troubled[below(state.rng, troubled)]
    return 1 + below(state.rng, len(day.places) - 1)


@kernel
def adopt(day: DayArrays, area: Area, prices: Prices, state: State, routes: Routes) -> None:
    """Start again from these routes, and forget the best plan. Stops that are not legal are dropped."""
    day, area, state, routes = (
        by_reference(day),
        by_reference(area),
        by_reference(state),
        by_reference(routes),
    )
    counters = state.counters[0]
    counters.unmet = counters.idle = counters.extra_visits = counters.km = counters.idle_km = 0.0
    counters.off_minutes = counters.moved = 0.0
    counters.best = np.inf
    for order in range(len(day.orders)):
        state.bay.left[order] = day.orders[order].litres
    for place in range(len(day.places)):
        state.clients[place].need, state.clients[place].visits = day.places[place].demand, 0
        counters.unmet += day.places[place].demand
        touch_place(day, state, place)
        for word in range(state.serving.shape[1]):
            state.serving[place, word] = 0
    for truck in range(len(day.trucks)):
        tally = state.routes.tallies[truck]
        tally.km = tally.idle = tally.idle_km = tally.off_minutes = tally.moved = 0.0
        tally.visits = 0
        touch_truck(state, truck)
        copy_route(routes, state.routes, truck)
        _count_loads(day, state, truck)
    for truck in range(len(day.trucks)):
        mend(day, area, state, truck)
    commit(day, prices, state)


@inline
def _count_loads(day: DayArrays, state: State, truck: int) -> None:
    tally = state.routes.tallies[truck]
    for visit in state.routes.visits[truck, : tally.visits]:
        tally.next_trip = max(tally.next_trip, visit.trip)
        if not visit.place or visit.litres == 0:
            continue
        visit.space = visit.ready = 0.0
        for load in state.routes.loads[truck, : tally.loads]:
            if load.place == visit.place and load.trip == visit.trip:
                visit.space += load.count * day.groups[load.group].litres
                visit.ready = max(visit.ready, day.orders[load.order].ready)
                state.bay.left[load.order] -= load.litres
        state.clients[visit.place].need -= visit.litres
        state.clients[visit.place].visits += 1


@kernel
def note_plan(day: DayArrays, area: Area, prices: Prices, state: State, pool: Pool, keys: np.ndarray) -> int:
    """Put the plan's trips in the pool, and each one's key in `keys`, at the position of its loading."""
    day, area, state, pool = by_reference(day), by_reference(area), by_reference(state), by_reference(pool)
    for truck in range(len(day.trucks)):
        note_route(day, area, prices, state, pool, truck, total_cost(prices, state))
        visits = state.routes.visits[truck]
        for at in range(state.routes.tallies[truck].visits - 1):
            if visits[at].place == 0 and visits[at + 1].place:
                keys[truck, at] = trip_key(area, visits, truck, at)
    return 0
