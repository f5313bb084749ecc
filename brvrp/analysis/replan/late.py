"""The rest of a truck's day, when it is behind its sheet.

A truck that is 50 minutes late stands where its sheet had it 50 minutes ago. On the road, those minutes go
into its route as a delay, which is neither driving nor rest. The checker's walk then says what has to move.
"""

import math
from collections.abc import Iterator

from brvrp.model import Break, Day, Event, Route, Stop, Trip
from brvrp.model.day import DAY
from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.rules import breaks, hours, orders, windows
from brvrp.model.walk import Walk


def delayed(day: Day, route: Route, at: float, minutes: float) -> tuple[Route, float]:
    """The route with its new times, and the minute from which the truck can load again."""
    walk = Walk(day, [route])
    events = [event for trip in walk.trip_figures for event in trip.events]
    known = [event.end for event in events if event.kind == "delay"]
    known += [one.end for one, trip in zip(walk.trip_figures, route.trips, strict=True) if trip.breakdown]
    then = max([at - minutes, *known])
    count = sum(trip.start < then for trip in route.trips)
    if count and walk.trip_figures[count - 1].end > then:
        busy = (e.end for e in events if e.start < then < e.end and e.kind not in ("driving", "waiting"))
        own = [
            pause for pause in route.breaks if pause.start < walk.trip_figures[count - 1].end - CLOCK_SLACK
        ]
        *earlier, last = route.trips[:count]
        ends_at = walk.trip_figures[count - 1].legs[-1].destination.id
        last = last.replace(via=last.via or [ends_at]) if len(day.bases) > 1 else last
        delay = Break(start=next(busy, then), minutes=minutes, delay=True)
        ways = (
            _driven(day, way) for way in _ways(day, route.replace(trips=[*earlier, last], breaks=own), delay)
        )
        begun, new = min(ways, key=lambda way: (_faults(way[1]), round(way[1].routes[0].now, 1)))
        free = new.routes[0].now
    else:
        following = route.trips[count].start if count < len(route.trips) else at
        taken = [pause for pause in route.breaks if pause.start < then] if count else []
        begun, free = route.replace(trips=route.trips[:count], breaks=taken), max(following + minutes, at)
    return _with_the_rest(begun, walk, free), free


def _with_the_rest(begun: Route, planned: Walk, free: float) -> Route:
    """The route's other trips, each put off for as long as the truck is not free."""
    route, trips, pauses = planned.planned[0], list(begun.trips), list(begun.breaks)
    start = begun.start
    for trip, figures in list(zip(route.trips, planned.trip_figures, strict=True))[len(trips) :]:
        starts = {event.start for event in figures.events if event.is_break}
        own = [pause for pause in route.breaks if pause.start in starts and pause not in begun.breaks]
        lag = max(free - min([trip.start, *(pause.start for pause in own)]), 0)
        start = start + lag if start is not None and not trips else start
        stops = [stop.replace(start=stop.start + lag) for stop in trip.stops]
        trips.append(Trip(start=trip.start + lag, stops=tuple(stops), base=trip.base))
        pauses += [pause.replace(start=pause.start + lag) for pause in own]
        free = figures.end + lag
    return route.replace(trips=trips, breaks=pauses, start=start)


def _ways(day: Day, route: Route, delay: Break) -> Iterator[Route]:
    """The breaks ahead keep their times or their places, or else give way to a meal at another time."""
    taken = [*(pause for pause in route.breaks if pause.start < delay.start), delay]
    ahead = [pause for pause in route.breaks if pause.start >= delay.start]
    limits, goes_on = day.limits(day.trucks[route.truck]), delay.start + delay.minutes
    yield route.replace(breaks=[*taken, *ahead])
    yield route.replace(breaks=[*taken, *(p.replace(start=p.start + delay.minutes) for p in ahead)])
    night = min((pause.start for pause in ahead if pause.night), default=math.inf)
    others = [*taken, *(pause for pause in ahead if pause.start >= night)]
    yield route.replace(breaks=others)
    today = [one for one in Walk(day, [route]).routes[0].days if one.start <= delay.start][-1]
    opens, closes = (max(today.start + minutes, goes_on) for minutes in limits.meal_window)
    for start in (closes, (opens + closes) / 2, opens) if limits.meal else ():
        yield route.replace(breaks=[*others, Break(start=start, minutes=limits.meal)])


def _driven(day: Day, route: Route) -> tuple[Route, Walk]:
    """Mend the first thing that cannot happen as written, and walk again, until there is none."""
    while mended := _mended(walk := Walk(day, [route])):
        route = mended
    kept = sorted((p for p in route.breaks if p not in walk.routes[0].ahead), key=lambda pause: pause.start)
    return route.replace(breaks=kept), Walk(day, [route.replace(breaks=kept)])


def _mended(walk: Walk) -> Route | None:
    route, clock = walk.planned[0], walk.routes[0]
    since = max(n for n, event in enumerate(clock.events) if event.kind == "delay")
    visits = {visit.stop.start: visit for visit in walk.trips[-1].visits}
    for before, event in zip(clock.events[since:], clock.events[since + 1 :], strict=False):
        over = event.driven + event.end - event.start - clock.limits.max_driving
        if event.kind == "driving" and over > CLOCK_SLACK:
            rest = Break(start=max(event.end - over, event.start), minutes=max(clock.limits.rest, 1))
            return route.replace(breaks=[*route.breaks, rest])
        if event.kind == "unloading":
            _, client, _, _, nights = visits[event.start]
            start = max(before.end, event.start)
            if not windows.receives(client, start - DAY * nights):
                later = (opens + DAY * nights for opens, _ in client.all_windows)
                start = next((opens for opens in later if opens > start), start)
            if start > event.start + CLOCK_SLACK:
                return _unloading_at(route, event, start)
        elif event in clock.clashes:
            if before.kind == "unloading":
                return _unloading_at(route, before, event.end)
            pause = max((p for p in route.breaks if p.start == event.start and not p.delay), key=_length)
            others = list(route.breaks)
            others.remove(pause)
            return route.replace(breaks=[*others, pause.replace(start=before.end)])
    return None


def _unloading_at(route: Route, unloading: Event, start: float) -> Route:
    *earlier, trip = route.trips
    moved = next(s for s in trip.stops if (s.client, s.start) == (unloading.destination.id, unloading.start))
    stops: list[Stop] = [
        stop.replace(start=round(start, 4)) if stop is moved else stop for stop in trip.stops
    ]
    return route.replace(trips=[*earlier, trip.replace(stops=stops)])


def _length(pause: Break) -> float:
    return pause.minutes


def _faults(walk: Walk) -> int:
    return sum(1 for rule in (breaks, hours, windows, orders) for _ in rule.violations(walk))
