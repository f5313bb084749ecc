"""The kernels of ruin and recreate: its steps under simulated annealing, and taking up a whole plan."""

import math

import numpy as np

from brvrp.solvers.compiler.reference import by_reference
from brvrp.solvers.core.arrays import BARRED, DayArrays, Prices
from brvrp.solvers.core.chance import below, uniform
from brvrp.solvers.core.packing import copy_stock
from brvrp.solvers.core.routes import LOADING, STOP, Routes
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.search.edits import mend, remove_stops
from brvrp.solvers.search.legalise import drop_partial_orders, time_step, unbook_step
from brvrp.solvers.search.pool import Pool, Unassigned, note_route, trip_key
from brvrp.solvers.search.ruin import choose_candidates, list_troubled, recreate, ruin
from brvrp.solvers.search.state import (
    SearchData,
    State,
    commit,
    copy_route,
    count_needs,
    step_cost,
    total_cost,
    touch_place,
    touch_truck,
    undo,
)
from brvrp.solvers.search.tails import exchange_tails
from brvrp.solvers.search.transfer import balance, change_base, invent_trip, lift_any, put_on, reassign

TRANSFER_CHANCE = 0.1
"""Of a step that moves whole trips between trucks, in place of a ruin."""
REBASE_CHANCE = 0.3
"""Of such a step also loading the trip at another base."""
TAILS_CHANCE = 0.3
"""Of trying, after a ruin, to exchange the tails of two long trips."""
TROUBLED_CHANCE = 0.5
"""Of ruining around a client that has something wrong."""
INVENTION_CHANCE = 0.2
"""Of trying a random trip through a client that is left unmet, where roads have short cuts."""
PUSHES, MOST_PUSHES = 3, 4000
"""Trips pushed off their trucks to make room: in an ordinary step, and for set partitioning's answer."""
DAY_ATTEMPTS = 6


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
            list_troubled(day, prices, state, impatience)
        counters.countdown = (counters.countdown or len(day.places)) - 1
        seed = _choose_seed(state, seeds)
        if forced or uniform(rng) < TRANSFER_CHANCE:
            choose_candidates(day, data, state, seed, forced)
            truck = -1 if forced else state.lists.candidates[below(rng, counters.candidates)]
            if not forced:
                lift_any(day, data, state, waiting, truck)
            alike = forced or uniform(rng) < 0.5
            if len(day.bases) > 1 and counters.lifted and not forced and uniform(rng) < REBASE_CHANCE:
                truck = -1
                change_base(day, state, waiting)
            reassign(day, data, state, waiting, MOST_PUSHES if forced else PUSHES, truck, alike)
        else:
            ruin(day, data, state, seed)
            for truck in state.lists.trucks[: counters.trucks]:
                mend(day, data, state, truck)
            choose_candidates(day, data, state, seed, False)
            if counters.trucks and uniform(rng) < TAILS_CHANCE:
                exchange_tails(day, data, state, waiting)
            if data.short_cuts and state.clients[seed].unmet_at and uniform(rng) < INVENTION_CHANCE:
                invent_trip(day, data, state, waiting, seed)
        for split in (True, False):
            recreate(day, data, soft, state, split)
            if not drop_partial_orders(day, data, state):
                break
        change, tolerated = step_cost(day, soft, state), -temperature * math.log(1 - uniform(rng))
        hope = 0.0  # what exact timetables could win back
        for truck in state.lists.trucks[: counters.trucks]:
            note_route(day, data, prices, state, pool, truck, total_cost(prices, state) + change, False)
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
                unbook_step(day, state)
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


@kernel
def adopt(
    day: DayArrays, data: SearchData, prices: Prices, state: State, routes: Routes, timed: bool
) -> None:
    """Start again from these routes, and forget the best plan. Stops that are not legal are dropped.

    Routes that are not yet `timed` queue for the bays, and may run into overtime by that.
    """
    day, data = by_reference(day), by_reference(data)
    state, routes = by_reference(state), by_reference(routes)
    counters = state.counters[0]
    counters.unmet = counters.urgent = counters.extra_visits = counters.km = counters.idle = 0.0
    counters.idle_km = counters.off_minutes = counters.money = counters.moved = 0.0
    counters.nights = counters.next_day = 0.0
    copy_stock(day.stock, state.packing.stock)
    counters.best, counters.overworked, counters.countdown = np.inf, 0, 0
    for carrier in range(len(state.work)):
        state.work[carrier] = data.settled_work[carrier]
    for place in range(len(day.places)):
        state.clients[place].visits = 0
        count_needs(day, state, place)
        counters.unmet += state.clients[place].need
        counters.urgent += state.clients[place].urgent
        touch_place(day, state, place)
        for word in range(state.serving.shape[1]):
            state.serving[place, word] = 0
    for truck in range(len(day.trucks)):
        tally = state.routes.tallies[truck]
        tally.km = tally.idle = tally.idle_km = tally.off_minutes = tally.money = tally.moved = 0.0
        tally.overtime, tally.next_day, tally.nights = 0.0, 0.0, 0
        tally.visits, state.truck_flags[truck].overtime_penalty = 0, 1.0
        touch_truck(state, truck)
        copy_route(routes, state.routes, truck)
        tally.work = 0.0
        _count_loads(day, data, state, truck)
    for truck in range(len(day.trucks)):
        mend(day, data, state, truck)
    while True:
        drop_partial_orders(day, data, state)
        cleared = False
        for truck in range(len(day.trucks)):
            tally = state.routes.tallies[truck]
            if tally.overtime and tally.loads:
                remove_stops(day, state, truck, 0, tally.visits)
                mend(day, data, state, truck)
                cleared = True
        if not cleared:
            break
    time_step(day, data, state, timed)
    commit(day, prices, state)


@inline
def _count_loads(day: DayArrays, data: SearchData, state: State, truck: int) -> None:
    tally, limits = state.routes.tallies[truck], day.trucks[truck]
    for visit in state.routes.visits[truck, : tally.visits]:
        tally.next_trip = max(tally.next_trip, visit.trip)
        if visit.kind != STOP or visit.litres == 0:
            continue
        visit.space = visit.kg = visit.used = visit.ready = visit.content = 0.0
        for load in state.routes.loads[truck, : tally.loads]:
            if load.place == visit.place and load.trip == visit.trip:
                group = day.groups[day.levels[limits.first_level + load.level].group]
                order = day.orders[load.order]
                visit.space += load.count * group.litres
                visit.used += load.count * group.code
                visit.kg += load.litres * order.density * (limits.max_kg < BARRED)
                visit.ready = max(visit.ready, order.ready)
                visit.content += load.litres * data.codes[load.order]
                state.packing.left[load.order] -= load.litres
                state.packing.stock[visit.base, order.stock] -= load.litres
        state.clients[visit.place].visits += 1
        count_needs(day, state, visit.place)


@kernel
def note_plan(
    day: DayArrays, data: SearchData, prices: Prices, state: State, pool: Pool, keys: np.ndarray
) -> None:
    """Put the plan's trips in the pool, and each one's key in `keys`, at the position of its loading."""
    day, data, state, pool = by_reference(day), by_reference(data), by_reference(state), by_reference(pool)
    for truck in range(len(day.trucks)):
        note_route(day, data, prices, state, pool, truck, total_cost(prices, state), True)
        visits = state.routes.visits[truck]
        for at in range(state.routes.tallies[truck].visits - 1):
            if visits[at].kind == LOADING:
                keys[truck, at] = trip_key(day, data, state.routes, truck, at)


@kernel
def take_day(
    day: DayArrays, data: SearchData, prices: Prices, state: State, waiting: Unassigned, truck: int,
    trips: int, litres: float, queue: float,
) -> bool:  # fmt: skip
    """Give an idle truck the first so many `waiting` trips, if it can lawfully load these litres on them.

    They are tried from the last to the first, and then in other orders. Each try allows more overtime from
    waiting for bays, up to `queue` minutes.
    """
    day, data, state = by_reference(day), by_reference(data), by_reference(state)
    waiting, tally = by_reference(waiting), state.routes.tallies[truck]
    for attempt in range(DAY_ATTEMPTS):
        state.counters[0].lifted, loaded = trips, 0.0
        for _ in range(trips):
            put_on(day, data, state, waiting, truck, attempt == 0)
        drop_partial_orders(day, data, state)
        late = tally.overtime
        time_step(day, data, state, False)
        for load in state.routes.loads[truck, : tally.loads]:
            loaded += load.litres
        for other in state.lists.trucks[: state.counters[0].trucks]:
            queued = state.routes.tallies[other].overtime - state.backup.tallies[other].overtime
            late += max(queued - queue * attempt / (DAY_ATTEMPTS - 1), 0.0)
        if loaded >= litres and not late:
            commit(day, prices, state)
            return True
        if day.bays:
            unbook_step(day, state)
        undo(day, state)
    return False
