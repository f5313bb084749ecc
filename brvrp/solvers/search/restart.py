"""Putting a whole plan into a search, and its trips into the pool."""

import numpy as np

from brvrp.solvers.arrays import DayArrays, Prices
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.reference import by_reference
from brvrp.solvers.routes import Routes
from brvrp.solvers.search.edits import mend, unload
from brvrp.solvers.search.pool import Pool, note_route, trip_key
from brvrp.solvers.search.state import Area, State, commit, copy_route, total_cost, touch_place, touch_truck


@kernel
def adopt(day: DayArrays, area: Area, prices: Prices, state: State, routes: Routes) -> None:
    """Start again from these routes, and forget the best plan. Stops that are not legal are dropped."""
    day, area = by_reference(day), by_reference(area)
    state, routes = by_reference(state), by_reference(routes)
    counters = state.counters[0]
    counters.unmet = counters.idle = counters.extra_visits = counters.km = counters.idle_km = 0.0
    counters.off_minutes = counters.moved = 0.0
    counters.best, counters.overworked = np.inf, 0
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
        tally.km = tally.idle = tally.idle_km = tally.off_minutes = tally.moved = tally.overtime = 0.0
        tally.visits, state.marks[truck].urgency = 0, 1.0
        touch_truck(state, truck)
        copy_route(routes, state.routes, truck)
        _count_loads(day, state, truck)
    for truck in range(len(day.trucks)):
        mend(day, area, state, truck)
        if state.routes.tallies[truck].overtime:
            for at in range(state.routes.tallies[truck].visits):
                unload(day, state, truck, at)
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
def note_plan(day: DayArrays, area: Area, prices: Prices, state: State, pool: Pool, keys: np.ndarray) -> None:
    """Put the plan's trips in the pool, and each one's key in `keys`, at the position of its loading."""
    day, area, state, pool = by_reference(day), by_reference(area), by_reference(state), by_reference(pool)
    for truck in range(len(day.trucks)):
        note_route(day, area, prices, state, pool, truck, total_cost(prices, state))
        visits = state.routes.visits[truck]
        for at in range(state.routes.tallies[truck].visits - 1):
            if visits[at].place == 0 and visits[at + 1].place:
                keys[truck, at] = trip_key(area, visits, truck, at)
