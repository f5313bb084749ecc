"""Rescues a step that is good but for its overtime, by swapping whole trips between trucks of one size.

A tight fleet has its spare minutes scattered over many trucks, so a better trip seldom fits the truck that
it is built on (Cattaruzza, Absi, Feillet and Vidal, 2014).
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.arrays import TINY, DayArrays, as_int
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import overtime, surcharge, trip_end, trip_minutes, trip_start
from brvrp.solvers.search.state import SearchData, State
from brvrp.solvers.search.transfer import lift, put_on
from brvrp.solvers.search.trips import Unassigned


class Swap(NamedTuple):
    """Rows of `Unassigned.offers`: what a truck with overtime gives another, and what it takes for that."""

    saved: float
    truck: int
    given: int
    other: int
    taken: int


@routine
def balance(day: DayArrays, data: SearchData, state: State, waiting: Unassigned, needed: float) -> bool:
    """Make the swap that looks like saving the most overtime. False if there is none, or too little
    overtime to make up the minutes that the step has `needed` to be accepted."""
    candidates, flags, owed = state.lists.candidates[: state.counters[0].candidates], state.truck_flags, 0.0
    for truck in candidates:
        owed += state.routes.tallies[truck].overtime * flags[truck].overtime_penalty
    if owed <= max(needed, 0.0):
        return False
    best = Swap(TINY, -1, 0, 0, 0)
    for truck in candidates:
        if state.routes.tallies[truck].overtime * flags[truck].overtime_penalty > best.saved:
            for other in candidates:
                alike = day.trucks[other].capacity == day.trucks[truck].capacity
                changed = flags[truck].touched or flags[other].touched
                if alike and changed and not state.routes.tallies[other].overtime:
                    best = _best_swap(day, data, state, waiting.offers, truck, other, best)
    if best.truck < 0:
        return False
    _list_offers(day, data, state, waiting.offers[0], best.truck, best.other)
    _list_offers(day, data, state, waiting.offers[1], best.other, best.truck)
    _lift_offer(day, data, state, waiting, best.truck, waiting.offers[0, best.given])
    given = state.counters[0].lifted
    _lift_offer(day, data, state, waiting, best.other, waiting.offers[1, best.taken])
    while state.counters[0].lifted:
        put_on(day, data, state, waiting, best.truck if state.counters[0].lifted > given else best.other)
    return True


@inline
def _best_swap(
    day: DayArrays, data: SearchData, state: State, offers: np.ndarray, truck: int, other: int, best: Swap
) -> Swap:
    tally, theirs = state.routes.tallies[truck], state.routes.tallies[other]
    penalty, their_penalty = (
        state.truck_flags[truck].overtime_penalty,
        state.truck_flags[other].overtime_penalty,
    )
    minutes = day.trucks[truck].max_minutes + tally.overtime - surcharge(data)
    givens = _list_offers(day, data, state, offers[0], truck, other)
    for taken in range(_list_offers(day, data, state, offers[1], other, truck) if givens > 1 else 0):
        for given in range(1, givens):
            moved = offers[0, given].minutes - offers[1, taken].minutes
            if penalty * (moved + surcharge(data)) > best.saved and moved > 0:
                saved = penalty * (tally.overtime - overtime(data, day.trucks[truck], minutes - moved))
                saved -= their_penalty * overtime(data, day.trucks[other], theirs.busy + moved)
                if saved > best.saved:
                    best = Swap(saved, as_int(truck), given, as_int(other), taken)
    return best


@routine
def _list_offers(
    day: DayArrays, data: SearchData, state: State, offers: np.ndarray, truck: int, other: int
) -> int:
    """No trip, then each that the other truck may drive, then pairs of those. Gives their number."""
    visits, count, end = state.routes.visits[truck], 1, 0
    offers[0].minutes, offers[0].first, offers[0].second = 0.0, -1, -1
    while end < state.routes.tallies[truck].visits - 1 and count < len(offers):
        loading, end = end, trip_end(visits, end)
        allowed = end > loading + 1  # a fixed trip shows no stops
        for visit in visits[loading + 1 : end]:
            allowed &= day.allowed[other, visit.place]
        offer = offers[count]
        offer.minutes = trip_minutes(day, visits[end - 1])
        offer.first, offer.second, count = loading, -1, count + allowed
    for later in range(2, count):
        for earlier in range(1, min(later, 1 + len(offers) - count)):
            offer, count = offers[count], count + 1
            offer.minutes = offers[earlier].minutes + offers[later].minutes
            offer.first, offer.second = offers[earlier].first, offers[later].first
    return count


@inline
def _lift_offer(
    day: DayArrays, data: SearchData, state: State, waiting: Unassigned, truck: int, offer: Any
) -> None:
    for loading in (offer.second, offer.first):
        # A route that has lost a trip is checked again, and may lose more.
        if 0 <= loading < state.routes.tallies[truck].visits - 1:
            lift(day, data, state, waiting, truck, trip_start(state.routes.visits[truck], as_int(loading)))
