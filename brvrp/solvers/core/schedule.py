"""The one scheduler: a route in; the least that it can last, with its windows, breaks, nights and bays.

It is a labelling algorithm, in the manner of Goel (2009) for drivers' hours. A label is one way to get as far
as a visit or a break: a window chosen at each stop, and a place for each break. It covers all the times at
which the route could begin, as begun at t it ends at max(t + `minutes`, `ends`). A rest is taken as late as
the limit allows, or where the truck would wait. The meal is tried as late as it can be on each leg.
A route too long for one day gets the fewest nights that will do. A night is tried as late as it can be on
each leg of the last trip, and begins the label's clock again. `timetable.py` then turns a label into times.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from brvrp.model.day import DAY
from brvrp.solvers.core.arrays import BARRED, NEVER, ROUNDING, TINY, WINDOW, DayArrays, as_int, record
from brvrp.solvers.core.routes import END, FIXED, LOADING, STOP, Bays, Routes, free_slots
from brvrp.solvers.core.spans import departure
from brvrp.solvers.jit import inline, routine

MOST_LABELS = 16
"""Kept at one visit. Past that, which takes many windows or a busy base, a timetable may be missed."""
MOST_SLOTS = 8
"""Free times at the bays that are tried for one loading."""
LAST_STRETCH = 0.05
"""Minutes of driving that must follow the last break, or the checker would take it for after the return."""
LEEWAY = 1e-3
"""Minutes by which a route may outlast its limit, since a plan's times are rounded to that."""
REST, MEAL, NIGHT = -1, -2, -3

LABEL = record(
    "minutes ends "  # to the end of this step: with no waiting, and at the soonest
    "earliest latest "  # the times at which the working day may begin
    "driven "  # since the last rest
    "missed "  # of preferred hours, at the least
    "next_day "  # litres unloaded after a night
    "ahead "  # the driving still to do on this leg
    "drive lasts opens closes",  # the step itself: the driving before it, its minutes, and when it may begin
    "parent "
    "step "  # the position of a visit, or REST, MEAL or NIGHT
    "fed nights",
)
STEP = record("offset value low high", "label")
"""Working memory for `timetable.py`."""
BREAK = record("start minutes", "night")


class Timing(NamedTuple):
    """`minutes` is `BARRED` if the route cannot be driven, and the truck's longest day if it has nights."""

    minutes: float
    nights: int
    next_day: float


class Leg(NamedTuple):
    """What holds for all the labels of one leg."""

    at: int
    last: bool
    driving: float
    """What is left after this leg."""
    slots: int
    """At the visit's base, if it must queue."""
    longest: float
    """Of the first day."""
    overnight: bool
    """Whether the route may go on to a later day, so that its tails say nothing."""


class Scheduler(NamedTuple):
    """Working memory."""

    labels: np.ndarray
    reached: np.ndarray
    """The labels of the visit in hand; in the end, those of the whole route."""
    counts: np.ndarray
    """How many `labels`, `reached` and `breaks` there are."""
    slots: np.ndarray
    free: np.ndarray
    """[base, n]: when a bay is free, and [base]: how many such times there are."""
    steps: np.ndarray
    heap: np.ndarray
    breaks: np.ndarray


def new_scheduler(day: DayArrays, visits: int, loadings: int) -> Scheduler:
    """For routes of so many visits, at a base with so many loadings."""
    size = 16 * visits + 4096
    return Scheduler(
        np.zeros(size, LABEL), np.zeros(MOST_LABELS, LABEL), np.zeros(3, np.int64),
        np.zeros((len(day.bases), loadings + 1), WINDOW), np.zeros(len(day.bases), np.int64),
        np.zeros(size, STEP), np.zeros(2 * visits + 2), np.zeros(size, BREAK),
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
def loads_in_a_day(day: DayArrays, limits: Any, visits: np.ndarray, length: int) -> bool:
    """Whether the first working day could hold all the loadings, as a night requires. Needs the legs."""
    work = driving = 0.0
    last = length - 1
    while last and visits[last].kind != LOADING:
        last -= 1
    for visit in visits[: last + 1]:
        work, driving = work + visit.leg + visit.minutes, driving + visit.leg
    breaks = 0.0 if len(day.blocks) else least_breaks(limits, work, driving)  # a fixed trip holds its own
    return work + breaks <= limits.longest_day + LEEWAY


@routine
def without_waiting(day: DayArrays, truck: int, visits: np.ndarray, length: int) -> float:
    """The least minutes of a route in one day, by taking each break as late as can be. Needs the legs.

    That is best if the truck then never has to wait, as on most routes. Else it gives -1: ask `schedule`.
    """
    limits, now, driven, paused = day.trucks[truck], 0.0, 0.0, 0.0
    earliest, latest, meal_to = departure(limits, visits[0]), NEVER, limits.meal_to
    for visit in visits[:length]:
        ahead, place = visit.leg, day.places[visit.place]
        if visit.kind == FIXED or ahead > NEVER:
            return -1.0
        while driven + ahead > limits.max_driving + TINY or now + ahead + visit.minutes > meal_to + TINY:
            drive, eats = min(ahead, limits.max_driving - driven, meal_to - now), meal_to < BARRED
            too_soon = eats and (now + drive < limits.meal_from or limits.meal < limits.rest)
            if too_soon or not now or paused > DAY or (visit.kind == END and ahead - drive < LAST_STRETCH):
                return -1.0
            pause = limits.meal if eats else limits.rest
            now, paused, ahead = now + drive + pause, paused + pause, ahead - drive
            driven, meal_to = 0.0, BARRED
        now, driven = now + ahead, driven + ahead
        earliest, latest = max(earliest, visit.opens - now), min(latest, visit.closes - now)
        for window in day.windows[place.first_window : place.end_window]:
            if window.closes - now >= earliest:
                earliest, latest = max(earliest, window.opens - now), min(latest, window.closes - now)
                break
        now += visit.minutes
    needless_meal = meal_to > limits.meal_to >= now - paused - TINY
    return -1.0 if needless_meal or earliest > latest else now


@inline
def duration(label: Any) -> float:
    return max(label.minutes, label.ends - label.latest)


@inline
def longest_of(limits: Any, label: Any, first_day: float) -> float:
    return limits.later_day if label.nights else first_day


@routine
def find_slots(
    day: DayArrays, work: Scheduler, bays: Bays, truck: int, visits: np.ndarray, overlap: float
) -> None:
    """List when the route's loadings would find a bay, if they may `overlap` others by so many minutes."""
    base = -1
    for visit in visits:
        if visit.kind == LOADING and visit.base != base:
            base = visit.base
            work.free[base] = free_slots(day, bays, truck, base, work.slots[base])
            for slot in work.slots[base, : work.free[base] if overlap else 0]:
                slot.opens, slot.closes = slot.opens - overlap, slot.closes + overlap


@routine
def schedule(
    day: DayArrays,
    work: Scheduler,
    truck: int,
    visits: np.ndarray,
    length: int,
    longest: float,
    queues: bool,
    most_nights: int,
) -> Timing:
    """In the truck's day if it can be, else with nights, else in a day of `longest`. Needs the tails.

    If it `queues`, its loadings begin within `work.slots`.
    """
    limits = day.trucks[truck]
    minutes = _least_minutes(day, work, truck, visits, length, longest, queues, 0)
    if minutes > limits.longest_day + LEEWAY and most_nights:
        for nights in range(1, most_nights + 1):
            if _least_minutes(day, work, truck, visits, length, limits.longest_day, queues, nights) < BARRED:
                return Timing(limits.longest_day, as_int(work.reached[0].nights), work.reached[0].next_day)
        if minutes < BARRED:
            _least_minutes(day, work, truck, visits, length, longest, queues, 0)
    return Timing(minutes, 0, 0.0)


@routine
def _least_minutes(
    day: DayArrays, work: Scheduler, truck: int, visits: np.ndarray, length: int, longest: float,
    queues: bool, nights: int,
) -> float:  # fmt: skip
    """The least that the route's last day can last, with up to so many nights, or `BARRED`."""
    limits, labels, counts = day.trucks[truck], work.labels, work.counts
    if not nights and visits[0].leg + visits[0].tail_minutes > longest + TINY:
        return BARRED
    driving, minutes, last_loading = 0.0, 0.0, 0
    for at in range(length):
        visit = visits[at]
        driving, minutes = (
            driving + visit.leg + NEVER * (visit.kind == FIXED),
            minutes + visit.leg + visit.minutes,
        )
        last_loading = at if visit.kind == LOADING else length if visit.kind == FIXED else last_loading
    if minutes > longest + nights * limits.later_day + TINY:
        return BARRED
    root, away = labels[0], visits[0].place != limits.home
    root.earliest = departure(limits, visits[0])
    if not nights:
        root.earliest = max(root.earliest, visits[0].tail_earliest + visits[0].tail_minutes - longest)
    root.minutes = root.driven = root.missed = root.next_day = 0.0
    root.ends, root.latest, root.parent, root.fed, root.nights = root.earliest, NEVER, -1, limits.meal == 0, 0
    first, counts[0] = 0, 1
    for at in range(length):
        visit = visits[at]
        driving -= visit.leg
        slots = work.free[visit.base] if queues and visit.kind == LOADING else 0
        leg = Leg(at, at == length - 1, driving, slots, longest, nights > 0)
        for label in labels[first : counts[0]]:
            label.ahead = visit.leg
        counts[1] = 0
        while first < counts[0]:  # the breaks and nights that a label takes join the end of this queue
            if labels[first].nights < nights and at > last_loading:
                _add_night(work, limits, first, leg)
            if not ((at or away) and limits.takes_breaks) or _take_breaks(
                day, work, limits, first, visit, leg
            ):
                _arrive(day, work, limits, first, visit, leg, at == 0 and not away)
            first += 1
        if nights and leg.last:
            _keep_least_delayed(work)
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
def _keep_least_delayed(work: Scheduler) -> None:
    """Of the labels reached, those with the fewest nights, and then the fewest litres after one."""
    least, kept = np.inf, 0
    for nth in range(work.counts[1]):
        delay = work.reached[nth].nights * NEVER + work.reached[nth].next_day
        if delay < least:
            least, kept = delay, 0
        if delay == least:
            work.reached[kept] = work.reached[nth]
            kept += 1
    work.counts[1] = kept


@inline
def _take_breaks(day: DayArrays, work: Scheduler, limits: Any, number: int, visit: Any, leg: Leg) -> bool:
    """Add a label for each break that could come next on this leg. False if the visit needs a rest first."""
    label, place = work.labels[number], day.places[visit.place]
    if leg.overnight and duration(label) > longest_of(limits, label, leg.longest) + TINY:
        return False
    room = max(limits.max_driving - label.driven, 0.0)
    reach = min(label.ahead - LAST_STRETCH * leg.last, room)
    arrives = label.ahead <= room + TINY or (leg.last and label.ahead < LAST_STRETCH / 2)
    opens, closes = _hours(day, limits, visit, label.nights)
    several = place.end_window > place.first_window or leg.slots > 0
    may_wait = not leg.last and (several or opens > label.ends + label.ahead)
    if not label.fed:
        latest = limits.meal_to - duration(label)
        in_time = label.ahead + visit.minutes <= latest - LAST_STRETCH
        if min(reach, latest) >= -TINY and not (arrives and in_time and not (leg.last or may_wait)):
            _add_break(work, limits, number, MEAL, max(min(reach, latest), 0.0), limits.meal)
            if limits.rest > limits.meal and limits.max_driving < BARRED:
                _add_break(work, limits, number, MEAL, max(min(reach, latest), 0.0), limits.rest)
    if not arrives:
        if leg.overnight or label.minutes + label.ahead <= closes:
            _add_break(work, limits, number, REST, max(reach, 0.0), limits.rest)
    elif may_wait and 0 < label.driven + label.ahead > limits.max_driving - leg.driving:
        _add_break(work, limits, number, REST, label.ahead, limits.rest)
    return arrives


@inline
def _hours(day: DayArrays, limits: Any, visit: Any, nights: int) -> tuple[float, float]:
    """When the visit may begin after so many nights."""
    if not nights:
        return visit.opens, visit.closes
    if visit.kind != STOP:
        return visit.opens, limits.later_closes + DAY * nights
    place = day.places[visit.place]
    opens = place.opens + DAY * nights if place.opens or place.closes < NEVER else 0.0
    return max(opens, visit.opens), min(place.closes + DAY * nights, visit.due)


@routine
def _add_night(work: Scheduler, limits: Any, parent: int, leg: Leg) -> None:
    """Drive on for as long as the working day allows, and sleep. It `closes` at the soonest that can be."""
    old, new = work.labels[parent], work.labels[work.counts[0]]
    longest = min(longest_of(limits, old, leg.longest), BARRED if old.fed else limits.meal_to)
    closes = limits.later_closes + DAY * old.nights if old.nights else limits.latest
    drive = min(old.ahead - LAST_STRETCH * leg.last, limits.max_driving - old.driven)
    drive = min(drive, longest - duration(old), closes - old.ends)
    if drive < -TINY or work.counts[0] >= len(work.labels) - MOST_LABELS:
        return
    new.parent, new.step, new.drive, new.lasts = parent, NIGHT, max(drive, 0.0), 0.0
    new.opens, new.closes, new.nights = 0.0, old.ends + new.drive, old.nights + 1
    new.earliest = new.ends = max(new.closes + limits.night, limits.later_opens + DAY * new.nights)
    new.minutes, new.driven, new.latest, new.fed = 0.0, 0.0, NEVER, limits.meal == 0
    new.ahead, new.missed, new.next_day = old.ahead - new.drive, old.missed, old.next_day
    work.counts[0] += 1


@routine
def _add_break(work: Scheduler, limits: Any, parent: int, kind: int, drive: float, minutes: float) -> None:
    if work.counts[0] >= len(work.labels) - MOST_LABELS:
        return
    old, new = work.labels[parent], work.labels[work.counts[0]]
    before, begins = old.minutes + drive, old.ends + drive
    new.earliest, new.latest, new.fed, new.missed = old.earliest, old.latest, old.fed, old.missed
    new.nights, new.next_day = old.nights, old.next_day
    if kind == MEAL:
        new.earliest, new.fed = max(old.earliest, begins - limits.meal_to), True
        before, begins = max(before, limits.meal_from), max(begins, new.earliest + limits.meal_from)
    new.minutes, new.ends, new.ahead = before + minutes, begins + minutes, old.ahead - drive
    new.driven = 0.0 if minutes >= limits.rest else old.driven + drive
    new.parent, new.step, new.drive, new.lasts = parent, kind, drive, minutes
    new.opens, new.closes = 0.0, NEVER
    work.counts[0] += new.earliest <= new.latest + TINY


@inline
def _arrive(
    day: DayArrays, work: Scheduler, limits: Any, parent: int, visit: Any, leg: Leg, begins_day: bool
) -> None:
    """Drive to the visit, and add a label for each window that it could use."""
    old, new, place = work.labels[parent], work.labels[work.counts[0]], day.places[visit.place]
    before, arrival, driven = old.minutes + old.ahead, old.ends + old.ahead, old.driven + old.ahead
    windows, first, end = day.windows, place.first_window, place.end_window
    if visit.kind == FIXED:
        block = day.blocks[visit.trip]
        if driven + block.first_stint > limits.max_driving + LAST_STRETCH * 0.8:
            return
        driven = driven + block.first_stint if block.last_stint < 0 else block.last_stint
    elif visit.kind == LOADING:
        windows, first, end = work.slots[visit.base], 0, leg.slots
    soonest, latest = _hours(day, limits, visit, old.nights)
    longest, later, tried = longest_of(limits, old, leg.longest), DAY * old.nights, 0
    if not leg.overnight:
        latest, longest = min(latest, visit.tail_latest), longest - (visit.tail_minutes - visit.minutes)
    for nth in range(first, max(end, first + 1)):
        opens, closes = soonest, latest
        if end > first:
            opens, closes = max(opens, windows[nth].opens + later), min(closes, windows[nth].closes + later)
        begins = max(arrival, opens)
        if begins > closes + TINY:
            continue
        new.minutes, new.ends = before + visit.minutes, begins + visit.minutes
        new.earliest = begins if begins_day else old.earliest
        new.latest, new.fed = min(old.latest, closes - before), old.fed
        if visit.kind == FIXED and not new.fed:
            _feed_in_block(day.blocks[visit.trip], limits, new)
        lasts = duration(new)
        if lasts > longest + TINY:
            if new.latest == old.latest:
                break
            continue
        if new.fed or lasts <= limits.meal_to + TINY:
            new.driven = driven if driven + leg.driving > limits.max_driving else 0.0
            off = max(place.prefers_from + later - closes, opens - place.prefers_to - later, 0.0)
            new.missed, new.nights = old.missed + off * place.prefers, old.nights
            new.next_day = old.next_day + visit.litres * (old.nights > 0)
            new.parent, new.step, new.drive, new.lasts = parent, leg.at, old.ahead, visit.minutes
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
    same_day = (one.nights == other.nights) & (one.next_day <= other.next_day)
    return in_time & fresh & fed & same_day & (one.latest >= other.latest - TINY)
