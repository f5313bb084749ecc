"""The one scheduler: a route in; the least that it can last, with its windows, breaks and bays.

It is a labelling algorithm, in the manner of Goel (2009) for drivers' hours. A label is one way to get as far
as a visit or a break: a window chosen at each stop, and a place for each break. It covers all the times at
which the route could begin, as begun at t it ends at max(t + `minutes`, `ends`). A rest is taken as late as
the limit allows, or where the truck would wait. The meal is tried as late as it can be on each leg.
`timetable.py` then turns a label into times.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, ROUNDING, TINY, WINDOW, DayArrays, record
from brvrp.solvers.core.routes import FIXED, Routes
from brvrp.solvers.jit import inline, routine

MOST_LABELS = 16
"""Kept at one visit. Past that, which takes many windows or a busy base, a timetable may be missed."""
MOST_SLOTS = 8
"""Free times at the bays that are tried for one loading."""
LAST_STRETCH = 0.05
"""Minutes of driving that must follow the last break, or the checker would take it for after the return."""
REST, MEAL = -1, -2

LABEL = record(
    "minutes ends "  # to the end of this step: with no waiting, and at the soonest
    "earliest latest "  # the times at which the route may begin
    "driven "  # since the last rest
    "missed "  # of preferred hours, at the least
    "ahead "  # the driving still to do on this leg
    "drive lasts opens closes",  # the step itself: the driving before it, its minutes, and when it may begin
    "parent "
    "step "  # the position of a visit, or REST or MEAL
    "fed",
)
STEP = record("offset value low high", "label")
"""Working memory for `timetable.py`."""
BREAK = record("start minutes")


class Scheduler(NamedTuple):
    """Working memory."""

    labels: np.ndarray
    reached: np.ndarray
    """The labels of the visit in hand; in the end, those of the whole route."""
    counts: np.ndarray
    """How many `labels`, `reached` and `breaks` there are."""
    slots: np.ndarray
    """When a bay is free: see `bays.free_slots`."""
    steps: np.ndarray
    heap: np.ndarray
    breaks: np.ndarray


def new_scheduler(visits: int, loadings: int) -> Scheduler:
    """For routes of so many visits, at a base with so many loadings."""
    size = 16 * visits + 4096
    return Scheduler(
        np.zeros(size, LABEL), np.zeros(MOST_LABELS, LABEL), np.zeros(3, np.int64),
        np.zeros(loadings + 1, WINDOW), np.zeros(size, STEP), np.zeros(2 * visits + 2), np.zeros(size, BREAK),
    )  # fmt: skip


def most_loadings(day: DayArrays, routes: Routes) -> int:
    return routes.visits.size + len(day.blocks) if day.bays else 0


@inline
def least_breaks(limits: Any, work: float, driving: float) -> float:
    """Minutes of breaks that any route with so much work and driving needs."""
    if not limits.takes_breaks:
        return 0.0
    rests = max(math.ceil((driving - LAST_STRETCH) / limits.max_driving) - 1, 0)
    if work + rests * limits.rest <= limits.meal_to + TINY:
        return rests * limits.rest
    return max(rests * limits.rest, (rests - 1) * limits.rest * (rests > 0) + limits.meal)


@inline
def duration(label: Any) -> float:
    return max(label.minutes, label.ends - label.latest)


@routine
def least_minutes(
    day: DayArrays, work: Scheduler, truck: int, visits: np.ndarray, length: int, longest: float, slots: int
) -> float:
    """The least that the route can last, or `BARRED` if it cannot be driven in `longest`. Needs the tails.

    Loadings begin within the first `slots` of `work.slots`, or at any time if that is 0.
    """
    limits, labels, counts = day.trucks[truck], work.labels, work.counts
    if visits[0].tail_minutes > longest + TINY:
        return BARRED
    driving = 0.0
    if limits.max_driving < BARRED:
        for at in range(1, length):
            driving += day.roads[visits[at - 1].place, visits[at].place].minutes
            driving += BARRED * (visits[at - 1].trip <= FIXED)
    root = labels[0]
    root.earliest = root.ends = max(
        limits.earliest, visits[0].tail_earliest + visits[0].tail_minutes - longest
    )
    root.minutes = root.driven = root.missed = 0.0
    root.latest, root.parent, root.fed = NEVER, -1, limits.meal == 0
    first, counts[0], here = 0, 1, 0
    for at in range(length):
        visit, last = visits[at], at == length - 1
        leg, here = day.roads[here, visit.place].minutes, visit.place
        driving -= leg
        for label in labels[first : counts[0]]:
            label.ahead = leg
        counts[1] = 0
        while first < counts[0]:  # the breaks that a label takes join the end of this queue
            if (
                at
                and limits.takes_breaks
                and not _take_breaks(day, work, limits, first, visit, last, driving, slots)
            ):
                first += 1
                continue
            _arrive(day, work, limits, first, visit, at, longest, 0 if last else slots, driving)
            first += 1
        if not 0 < counts[1] < len(labels) - counts[0]:
            return BARRED
        for nth in range(counts[1]):
            labels[counts[0] + nth] = work.reached[nth]
        counts[0] += counts[1]
    least = BARRED
    for label in work.reached[: counts[1]]:
        least = min(least, duration(label))
    return least


@inline
def _take_breaks(
    day: DayArrays,
    work: Scheduler,
    limits: Any,
    number: int,
    visit: Any,
    last: bool,
    driving: float,
    slots: int,
) -> bool:
    """Add a label for each break that could come next on this leg. False if the visit needs a rest first."""
    label, place = work.labels[number], day.places[visit.place]
    room = max(limits.max_driving - label.driven, 0.0)
    reach = min(label.ahead - LAST_STRETCH * last, room)
    arrives = label.ahead <= room + TINY or (last and label.ahead < LAST_STRETCH / 2)
    several = place.end_window > place.first_window or (slots > 0 and visit.place == 0)
    may_wait = not last and (several or visit.opens > label.ends + label.ahead)
    if not label.fed:
        latest = limits.meal_to - duration(label)
        can_follow = (
            arrives and not (last or may_wait) and label.ahead + visit.minutes <= latest - LAST_STRETCH
        )
        if min(reach, latest) >= -TINY and not can_follow:
            _add_break(work, limits, number, MEAL, max(min(reach, latest), 0.0), limits.meal)
            if limits.rest > limits.meal and limits.max_driving < BARRED:
                _add_break(work, limits, number, MEAL, max(min(reach, latest), 0.0), limits.rest)
    if not arrives:
        if label.minutes + label.ahead <= visit.closes:
            _add_break(work, limits, number, REST, max(reach, 0.0), limits.rest)
    elif may_wait and 0 < label.driven + label.ahead > limits.max_driving - driving:
        _add_break(work, limits, number, REST, label.ahead, limits.rest)
    return arrives


@routine
def _add_break(work: Scheduler, limits: Any, parent: int, kind: int, drive: float, minutes: float) -> None:
    if work.counts[0] >= len(work.labels) - MOST_LABELS:
        return
    old, new = work.labels[parent], work.labels[work.counts[0]]
    before, begins = old.minutes + drive, max(old.ends + drive, limits.not_before)
    new.earliest, new.latest, new.fed, new.missed = old.earliest, old.latest, old.fed, old.missed
    if kind == MEAL:
        new.earliest, new.fed = max(old.earliest, begins - limits.meal_to), True
        before, begins = max(before, limits.meal_from), max(begins, new.earliest + limits.meal_from)
    new.minutes, new.ends, new.ahead = before + minutes, begins + minutes, old.ahead - drive
    new.driven = 0.0 if minutes >= limits.rest else old.driven + drive
    new.parent, new.step, new.drive, new.lasts = parent, kind, drive, minutes
    new.opens, new.closes = limits.not_before, NEVER
    work.counts[0] += new.earliest <= new.latest + TINY


@inline
def _arrive(
    day: DayArrays,
    work: Scheduler,
    limits: Any,
    parent: int,
    visit: Any,
    at: int,
    longest: float,
    slots: int,
    driving: float,
) -> None:
    """Drive to the visit, and add a label for each window that it could use."""
    old, new, place = work.labels[parent], work.labels[work.counts[0]], day.places[visit.place]
    before, arrival, driven = old.minutes + old.ahead, old.ends + old.ahead, old.driven + old.ahead
    windows, first, end = day.windows, place.first_window, place.end_window
    if visit.trip <= FIXED:
        block = day.blocks[FIXED - visit.trip]
        if driven + block.first_stint > limits.max_driving + LAST_STRETCH * 0.8:
            return
        driven = driven + block.first_stint if block.last_stint < 0 else block.last_stint
    elif visit.place == 0:
        windows, first, end = work.slots, 0, slots
    tried = 0
    for nth in range(first, max(end, first + 1)):
        opens, closes = visit.opens, min(visit.closes, visit.tail_latest)
        if end > first:
            opens, closes = max(opens, windows[nth].opens), min(closes, windows[nth].closes)
        begins = max(arrival, opens)
        if begins > closes + TINY:
            continue
        new.minutes, new.ends = before + visit.minutes, begins + visit.minutes
        new.earliest = old.earliest if at else begins
        new.latest = min(old.latest, closes - before)
        new.fed = old.fed
        if visit.trip <= FIXED and not new.fed:
            _feed_in_block(day.blocks[FIXED - visit.trip], limits, new)
        lasts = duration(new)
        if lasts - visit.minutes + visit.tail_minutes > longest + TINY:
            if new.latest == old.latest:
                break
            continue
        if new.fed or lasts <= limits.meal_to + TINY:
            new.driven = driven if driven + driving > limits.max_driving else 0.0
            new.missed = old.missed + max(place.prefers_from - closes, opens - place.prefers_to, 0.0)
            new.parent, new.step, new.drive, new.lasts = parent, at, old.ahead, visit.minutes
            new.opens, new.closes = opens, closes
            _keep(work, work.counts[0])
            tried += 1
        if tried == MOST_SLOTS or (new.latest == old.latest and not place.prefers):
            break  # a later window would only add waiting


@inline
def _feed_in_block(block: Any, limits: Any, label: Any) -> None:
    """Count a fixed trip's meal, if the route can begin so that it falls in the meal window."""
    for meal_at in (block.meal_at, block.second_meal_at):
        earliest = max(label.earliest, meal_at - limits.meal_to - 2 * ROUNDING)
        latest = min(label.latest, meal_at - limits.meal_from + 2 * ROUNDING)
        if meal_at >= 0 and earliest <= latest + TINY and not label.fed:
            label.earliest, label.latest, label.fed = earliest, max(latest, earliest), True


@inline
def _keep(work: Scheduler, number: int) -> None:
    """Add the label to `reached` unless another is as good, and drop those that it beats."""
    new, kept = work.labels[number], 0
    for label in work.reached[: work.counts[1]]:
        if _dominates(label, new):
            return
    for nth in range(work.counts[1]):
        if not _dominates(new, work.reached[nth]):
            if kept != nth:
                work.reached[kept] = work.reached[nth]
            kept += 1
    if kept == MOST_LABELS:
        kept -= 1
    work.reached[kept] = new
    work.counts[1] = kept + 1


@inline
def _dominates(one: Any, other: Any) -> bool:
    in_time = (one.minutes <= other.minutes + TINY) & (one.ends <= other.ends + TINY)
    fresh = (one.driven <= other.driven + TINY) & (one.missed <= other.missed + TINY)
    fed = (one.fed > 0) | ((other.fed == 0) & (one.earliest <= other.earliest + TINY))
    return in_time & fresh & fed & (one.latest >= other.latest - TINY)
