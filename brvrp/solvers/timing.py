"""Time along a route, as spans that join in constant time (Vidal et al., 2013, with no lateness allowed)."""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.arrays import BARRED, NEVER, TINY, DayArrays
from brvrp.solvers.jit import inline, routine


class Span(NamedTuple):
    """A run of visits: the least `minutes` that it takes, when begun between `earliest` and `latest`.

    It may begin before `earliest`, and then waits. An impossible run takes `BARRED` minutes or more.
    """

    minutes: float
    earliest: float
    latest: float


@inline
def join(first: Span, drive: float, second: Span) -> Span:
    """One run, a drive, then the other."""
    offset = first.minutes + drive
    wait = max(second.earliest - offset - first.latest, 0.0)
    late = first.earliest + offset > second.latest + TINY
    return Span(
        BARRED if late else offset + wait + second.minutes,
        max(second.earliest - offset, first.earliest) - wait,
        min(second.latest - offset, first.latest),
    )


@inline
def from_minute(minute: float) -> Span:
    """An empty run that holds back whatever is joined after it."""
    return Span(0.0, minute, NEVER)


@inline
def span_of(visit: Any) -> Span:
    return Span(visit.minutes, visit.opens, visit.closes)


@inline
def tail_of(visit: Any) -> Span:
    return Span(visit.tail_minutes, visit.tail_earliest, visit.tail_latest)


@inline
def set_tails(day: DayArrays, visits: np.ndarray, length: int) -> Span:
    """Give each visit the span from it to the end of the route, and return the whole route's."""
    tail = span_of(visits[length - 1])
    for at in range(length - 1, -1, -1):
        visit = visits[at]
        if at < length - 1:
            tail = join(span_of(visit), day.roads[visit.place, visits[at + 1].place].minutes, tail)
        visit.tail_minutes, visit.tail_earliest, visit.tail_latest = tail
    return tail


@routine
def set_targets(day: DayArrays, visits: np.ndarray, length: int, max_minutes: float) -> float:
    """Aim each visit as near its preferred hours as the route allows, and give the minutes missed.

    Earlier stops choose first. Nothing is missed if some timetable misses nothing. Needs the tails.
    """
    missed, head, here = 0.0, from_minute(0.0), 0
    for at in range(length):
        visit, place = visits[at], day.places[visits[at].place]
        drive = day.roads[here, visit.place].minutes
        opens, closes = visit.opens, visit.closes
        if place.prefers:
            before, after = head.minutes + drive, visit.tail_minutes
            soonest = max(opens, head.earliest + before, visit.tail_earliest + after - max_minutes + before)
            last = max(soonest, min(visit.tail_latest, head.latest + max_minutes - after))
            opens = min(max(place.prefers_from, soonest), last)
            closes = min(max(place.prefers_to, soonest), last)
            missed += max(place.prefers_from - closes, opens - place.prefers_to, 0.0)
        visit.start = opens
        offset = head.minutes + drive
        head = join(head, drive, Span(visit.minutes, opens, max(closes, head.earliest + offset)))
        here = visit.place
    visits[0].start = head.earliest
    return missed


@routine
def set_starts(day: DayArrays, visits: np.ndarray, length: int, max_minutes: float) -> None:
    """Fix when each visit starts: as soon as it can, once the truck has left late enough not to wait."""
    set_tails(day, visits, length)
    set_targets(day, visits, length, max_minutes)
    for at in range(1, length):
        last, visit = visits[at - 1], visits[at]
        visit.start = max(visit.start, last.start + last.minutes + day.roads[last.place, visit.place].minutes)
