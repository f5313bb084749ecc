"""Turns the scheduler's labels into times, as near the preferred hours as the route allows.

With the work and driving before each step taken off, start times only have to rise along the route. The
least minutes missed is then an isotonic regression, solved by the slope trick. The result is clipped to the
truck's longest day and to the meal window, for the best time to begin. Of equal timetables, the truck leaves
as early as it can without waiting later. Each working day is timed by itself, the last first.
"""

from typing import Any

import numpy as np

from brvrp.model.day import DAY
from brvrp.solvers.compiler.reference import by_reference
from brvrp.solvers.core.arrays import BARRED, TINY, DayArrays, as_int
from brvrp.solvers.core.routes import Bays
from brvrp.solvers.core.schedule import (
    LEEWAY,
    MEAL,
    NIGHT,
    REST,
    Scheduler,
    duration,
    find_slots,
    longest_of,
    schedule,
)
from brvrp.solvers.core.spans import set_tails
from brvrp.solvers.jit import inline, kernel, routine


@kernel
def time_route(day: DayArrays, work: Scheduler, bays: Bays, truck: int, visits: np.ndarray) -> float:
    """Schedule one route beside the loadings in `bays`. Gives when it leaves home, or `BARRED` for no way."""
    day, work, bays = by_reference(day), by_reference(work), by_reference(bays)
    set_tails(day, truck, visits, len(visits))
    find_slots(day, work, bays, truck, visits, 0.0)
    limits = day.trucks[truck]
    timing = schedule(
        day, work, truck, visits, len(visits), limits.longest_day + LEEWAY, True, limits.max_nights
    )
    return set_times(day, work, truck, visits, timing.minutes)[1] if timing.minutes < BARRED else BARRED


@inline
def _best_label(day: DayArrays, work: Scheduler, limits: Any, visits: np.ndarray, longest: float) -> int:
    end, best, least = work.counts[0], work.counts[0] - 1, BARRED
    for number in range(end - work.counts[1], end if work.counts[1] > 1 else 0):
        label = work.labels[number]
        if duration(label) <= longest_of(limits, label, longest) + TINY:
            missed = _solve(day, work, limits, visits, number, longest)[0]
            cost = duration(label) + label.ends / 2 + 100 * missed
            if cost < least:
                best, least = number, cost
    return best


@routine
def set_times(
    day: DayArrays, work: Scheduler, truck: int, visits: np.ndarray, minutes: float
) -> tuple[float, float]:
    """After `schedule` gave these minutes: set each visit's `start`, and `work.breaks`.

    Gives the minutes outside preferred hours, and when the truck leaves home.
    """
    limits, labels = day.trucks[truck], work.labels
    longest, missed, wakes = max(minutes, limits.longest_day), 0.0, 0.0
    last, work.counts[2] = _best_label(day, work, limits, visits, longest), 0
    while last:
        off, begins, count = _solve(day, work, limits, visits, last, longest)
        value = begins
        for step in work.steps[:count]:
            label, reached = labels[step.label], value + step.offset
            if label.step >= 0:
                value = max(value, _clipped(step, begins))
                visits[label.step].start = value + step.offset
            elif label.step == NIGHT:
                _note_break(work, reached, wakes - reached, True)
            else:  # A truck cannot wait on the road but in a break, so a break starts as soon as it may.
                start = max(reached, begins + limits.meal_from if label.step == MEAL else 0.0)
                if start > reached + 1e-3 and label.ahead > 0:
                    _note_break(work, reached, start - reached, False)
                _note_break(work, start, label.lasts, False)
                value = start - step.offset
        last, missed, wakes = as_int(labels[work.steps[0].label].parent), missed + off, begins
    return missed, wakes


@inline
def _note_break(work: Scheduler, start: float, minutes: float, night: bool) -> None:
    pause = work.breaks[work.counts[2]]
    pause.start, pause.minutes, pause.night = start, minutes, night
    work.counts[2] += 1


@routine
def _solve(
    day: DayArrays, work: Scheduler, limits: Any, visits: np.ndarray, last: int, longest: float
) -> tuple[float, float, int]:
    """Fill `work.steps` for the working day that ends in this label. Gives the minutes missed, when to begin,
    and the number of steps."""
    labels, steps, final = work.labels, work.steps, work.labels[last]
    ends, latest = final.ends, final.latest
    if final.step == NIGHT:  # its own times are the next day's
        ends, drive, final = final.closes, final.drive, labels[final.parent]
        latest = min(final.latest, ends - drive - final.minutes)
    count, number = 1, labels[last].parent
    while number and labels[number].step != NIGHT:
        count, number = count + 1, labels[number].parent
    loads_at_once = number == 0 and visits[0].place == limits.home
    longest, later = longest_of(limits, final, longest), DAY * final.nights
    number = last
    for nth in range(count - 1, -1, -1):
        steps[nth].label, number = number, labels[number].parent
    prefers = _regress(day, work, visits, count)
    longest = longest if final.fed else min(longest, limits.meal_to)
    low, high, value = 0.0, longest - steps[count - 1].offset, BARRED
    for nth in range(count - 1, -1, -1):
        step = steps[nth]
        if labels[step.label].step == MEAL:
            high = min(high, limits.meal_to - step.offset)
        step.high = high * (nth > 0 or not loads_at_once)
        step.value = value = min(value, step.value)
    for step in steps[:count]:
        if labels[step.label].step == MEAL:
            low = max(limits.meal_from - step.offset, 0.0)
        step.low = low
    earliest = min(max(final.earliest, ends - longest), latest)
    begins = min(max(steps[count - 1].value - low, earliest), latest)
    if not prefers:
        return 0.0, begins, count
    missed, floor = _missed(day, work, visits, count, begins), _missed(day, work, visits, count, -1.0)
    for step in steps[:count]:
        at = labels[step.label].step
        if at >= 0 and day.places[visits[at].place].prefers:
            place = day.places[visits[at].place]
            for kink in range(6):
                if missed <= floor + TINY:
                    return missed, begins, count
                aim = (
                    step.value
                    if kink < 2
                    else (place.prefers_to if kink < 4 else place.prefers_from) + later - step.offset
                )
                other = min(max(aim - (step.high if kink & 1 else step.low), earliest), latest)
                tried = _missed(day, work, visits, count, other)
                if tried < missed - TINY:
                    missed, begins = tried, other
    return missed, begins, count


@inline
def _regress(day: DayArrays, work: Scheduler, visits: np.ndarray, count: int) -> bool:
    """Give each step its offset, and the earliest value that is best for the route so far."""
    heap, size, offset, lowest, prefers = work.heap, 0, 0.0, -BARRED, False
    for step in work.steps[:count]:
        label = work.labels[step.label]
        step.offset = offset = offset + label.drive
        lowest = max(lowest, label.opens - offset)
        if label.step > REST and day.places[visits[label.step].place].prefers:
            place, prefers = day.places[visits[label.step].place], True
            ahead = offset - DAY * label.nights
            for kink in (place.prefers_from - ahead, place.prefers_to - ahead):
                at = size
                while at and heap[at - 1] > kink:
                    heap[at], at = heap[at - 1], at - 1
                heap[at], size = kink, size + 1
            size -= 1
        for at in range(size):
            heap[at] = min(heap[at], label.closes - offset)
        step.value = max(lowest, heap[size - 1]) if size else lowest
        offset += label.lasts
    return prefers


@inline
def _clipped(step: Any, begins: float) -> float:
    return min(max(step.value, begins + step.low), begins + step.high)


@routine
def _missed(day: DayArrays, work: Scheduler, visits: np.ndarray, count: int, begins: float) -> float:
    """For a route begun then; with -1, for one that could last any time."""
    missed = 0.0
    for step in work.steps[:count]:
        at = work.labels[step.label].step
        if at >= 0:
            place = day.places[visits[at].place]
            start = step.offset + (step.value if begins < 0 else _clipped(step, begins))
            start -= DAY * work.labels[step.label].nights
            missed += max(place.prefers_from - start, start - place.prefers_to, 0.0) * place.prefers
    return missed
