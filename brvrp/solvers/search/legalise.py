"""The two rules that tie routes together, and so are only enforced once a step is otherwise done.

A whole order may lie on several trucks. A base's bays are shared: each accepted route holds its loadings
there, and a route that changes must queue behind the others, at the price of overtime if that makes it long.
"""

from typing import Any

from brvrp.solvers.core.arrays import BARRED, ROUNDING, TINY, DayArrays
from brvrp.solvers.core.chance import below, shuffle, uniform
from brvrp.solvers.core.routes import book, release
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import mend, remove_stop, remove_stops, set_timetable, trip_end
from brvrp.solvers.search.state import SearchData, State, touch_truck

BYSTANDER_CHANCE = 0.3
"""Of also timing anew a truck that the step did not change, so that it can give way."""


@inline
def is_partial(order: Any, left: float) -> bool:
    """Whether it is a whole order that is served in part, when it may still receive these litres."""
    return order.whole > 0 and 10 * TINY < order.litres + order.surplus - left < order.litres - 5 * TINY


@routine
def drop_partial_orders(day: DayArrays, data: SearchData, state: State) -> bool:
    """Remove the stops that serve a whole order in part, until none does. False if there was none."""
    found, nth = False, 0
    while nth < state.counters[0].places:
        place, nth = state.lists.places[nth], nth + 1
        limits = day.places[place]
        for order in range(limits.first_order, limits.end_order if limits.has_whole else 0):
            if is_partial(day.orders[order], state.packing.left[order]):
                found, nth = True, 0
                for truck in range(len(day.trucks)):
                    if (
                        state.truck_flags[truck].touched
                        or state.serving[place, truck >> 5] >> (truck & 31) & 1
                    ):
                        _remove_order(day, data, state, truck, order)
    return found


@inline
def _remove_order(day: DayArrays, data: SearchData, state: State, truck: int, order: int) -> None:
    tally, changed = state.routes.tallies[truck], False
    for at in range(tally.visits):
        visit, carries = state.routes.visits[truck, at], False
        for load in state.routes.loads[truck, : tally.loads]:
            carries |= load.order == order and load.trip == visit.trip and load.place == visit.place
        if carries:
            remove_stop(day, state, truck, at)
            changed = True
    if changed:
        mend(day, data, state, truck)


@routine
def time_step(day: DayArrays, data: SearchData, state: State, adopting: bool) -> None:
    """Replace the guesses at the step's times by the scheduler's timetables, where they could differ."""
    if day.bays:
        _book_step(day, data, state, adopting)
        return
    for truck in state.lists.trucks[: state.counters[0].trucks]:
        tally = state.routes.tallies[truck]
        exact = not (tally.windowed or tally.nights or day.trucks[truck].takes_breaks)
        if tally.prefers and (tally.off_minutes > 0 or not exact):
            set_timetable(day, data, state, truck, 0.0)


@inline
def _book_step(day: DayArrays, data: SearchData, state: State, adopting: bool) -> None:
    """Give the step's trucks their bays, in random order. A truck that finds none loses its least full trip.

    When `adopting` a plan, each truck keeps its old times until its turn, and none may run into overtime.
    """
    counters, trucks = state.counters[0], state.lists.trucks
    if not adopting and uniform(state.rng) < BYSTANDER_CHANCE:
        touch_truck(state, below(state.rng, len(day.trucks)))
    while True:
        shuffle(state.rng, trucks, counters.trucks)
        for truck in trucks[: counters.trucks]:
            release(state.bays, truck)
            if adopting:
                book(day, state.bays, truck, state.routes.visits[truck], state.routes.tallies[truck].visits)
        for truck in trucks[: counters.trucks]:
            tally = state.routes.tallies[truck]
            if adopting:
                release(state.bays, truck)
            while not _finds_bays(day, data, state, truck, adopting):
                if not _drop_trip(day, data, state, truck):
                    break
            book(day, state.bays, truck, state.routes.visits[truck], tally.visits)
        if not drop_partial_orders(day, data, state):
            return


@inline
def _finds_bays(day: DayArrays, data: SearchData, state: State, truck: int, adopting: bool) -> bool:
    """A saved plan's times are rounded, so its loadings may fit only if they overlap a little."""
    for overlap in (0.0, ROUNDING / 2):
        fits = set_timetable(day, data, state, truck, overlap)
        if not adopting or (fits and not state.routes.tallies[truck].overtime):
            return fits
    return False


@routine
def unbook_step(day: DayArrays, state: State) -> None:
    """Before `undo`: give the step's trucks their old bays back."""
    for truck in state.lists.trucks[: state.counters[0].trucks]:
        release(state.bays, truck)
        book(day, state.bays, truck, state.backup.visits[truck], state.backup.tallies[truck].visits)


@inline
def _drop_trip(day: DayArrays, data: SearchData, state: State, truck: int) -> bool:
    visits, end, least, chosen = state.routes.visits[truck], 0, BARRED, -1
    while end < state.routes.tallies[truck].visits - 1:
        loading, end = end, trip_end(visits, end)
        litres = (day.trucks[truck].capacity - visits[loading].empty) * (1 + uniform(state.rng))
        if end > loading + 1 and litres < least:
            least, chosen = litres, loading
    if chosen >= 0:
        remove_stops(day, state, truck, chosen + 1, trip_end(visits, chosen))
        mend(day, data, state, truck)
    return chosen >= 0
