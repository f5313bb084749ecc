"""Putting a whole plan into a search, and its trips into the pool."""

import numpy as np

from brvrp.solvers.arrays import BARRED, DayArrays, Prices
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.reference import by_reference
from brvrp.solvers.routes import Routes
from brvrp.solvers.search.edits import mend, remove_stops
from brvrp.solvers.search.legalise import drop_partial_orders, time_step
from brvrp.solvers.search.pool import Pool, note_route, trip_key
from brvrp.solvers.search.state import (
    SearchData,
    State,
    commit,
    copy_route,
    count_needs,
    total_cost,
    touch_place,
    touch_truck,
)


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
        tally.overtime = 0.0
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
        if not visit.place or visit.litres == 0:
            continue
        visit.space = visit.kg = visit.used = visit.ready = visit.content = 0.0
        for load in state.routes.loads[truck, : tally.loads]:
            if load.place == visit.place and load.trip == visit.trip:
                group, order = (
                    day.groups[day.levels[limits.first_level + load.level].group],
                    day.orders[load.order],
                )
                visit.space, visit.used = (
                    visit.space + load.count * group.litres,
                    visit.used + load.count * group.code,
                )
                visit.kg += load.litres * order.density * (limits.max_kg < BARRED)
                visit.ready = max(visit.ready, order.ready)
                visit.content += load.litres * data.codes[load.order]
                state.packing.left[load.order] -= load.litres
        state.clients[visit.place].visits += 1
        count_needs(day, state, visit.place)


@kernel
def note_plan(
    day: DayArrays, data: SearchData, prices: Prices, state: State, pool: Pool, keys: np.ndarray
) -> None:
    """Put the plan's trips in the pool, and each one's key in `keys`, at the position of its loading."""
    day, data, state, pool = by_reference(day), by_reference(data), by_reference(state), by_reference(pool)
    for truck in range(len(day.trucks)):
        note_route(day, data, prices, state, pool, truck, total_cost(prices, state))
        visits = state.routes.visits[truck]
        for at in range(state.routes.tallies[truck].visits - 1):
            if visits[at].place == 0 and visits[at + 1].place:
                keys[truck, at] = trip_key(data, visits, truck, at)
