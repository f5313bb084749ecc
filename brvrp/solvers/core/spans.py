"""Time along a route, as spans that join in constant time (Vidal et al., 2013, with no lateness allowed).

Spans know one window a stop, and no break, night or bay. They are exact on a route that has no more.
Elsewhere they are optimistic, and spare the scheduler the routes that cannot fit.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays
from brvrp.solvers.core.routes import LOADING, leg_to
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
    return Span(BARRED if visit.opens > visit.closes + TINY else visit.minutes, visit.opens, visit.closes)


@inline
def tail_of(visit: Any) -> Span:
    return Span(visit.tail_minutes, visit.tail_earliest, visit.tail_latest)


@inline
def departure(limits: Any, first: Any) -> float:
    """The soonest that the truck may leave home for this first visit."""
    return max(limits.earliest, limits.not_before * (first.kind == LOADING))


@inline
def set_tails(day: DayArrays, truck: int, visits: np.ndarray, length: int) -> Span:
    """Give each visit its `leg`, and the span from it to the end of the route. Returns the whole route's."""
    tail, leg = span_of(visits[length - 1]), 0.0
    for at in range(length - 1, -1, -1):
        visit = visits[at]
        if at < length - 1:
            tail = join(span_of(visit), leg, tail)
        visit.tail_minutes, visit.tail_earliest, visit.tail_latest = tail
        visit.leg = leg = leg_to(day, truck, visits, at, visit.place)[1]
    return join(from_minute(departure(day.trucks[truck], visits[0])), leg, tail) if leg else tail


@routine
def guess_missed(day: DayArrays, visits: np.ndarray, length: int, longest_day: float) -> float:
    """Minutes outside preferred hours if the earlier stops choose first. Needs the tails.

    Where spans are exact, this is never too low, and it is 0 if some timetable misses nothing.
    """
    missed, head = 0.0, from_minute(0.0)
    for visit in visits[:length]:
        place, drive = day.places[visit.place], visit.leg
        opens, closes, before = visit.opens, visit.closes, head.minutes + drive
        if place.prefers:
            after = visit.tail_minutes
            soonest = max(opens, head.earliest + before, visit.tail_earliest + after - longest_day + before)
            last = max(soonest, min(visit.tail_latest, head.latest + longest_day - after))
            opens = min(max(place.prefers_from, soonest), last)
            closes = min(max(place.prefers_to, soonest), last)
            missed += max(place.prefers_from - closes, opens - place.prefers_to, 0.0)
        head = join(head, drive, Span(visit.minutes, opens, max(closes, head.earliest + before)))
    return missed
