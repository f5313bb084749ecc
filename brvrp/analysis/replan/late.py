"""The rest of a truck's day, when it is behind its sheet.

A truck that is 50 minutes late stands where its sheet had it 50 minutes ago. On the road, those minutes go
into its route as a delay, which is neither driving nor rest. The checker's walk then says what has to move.
"""

import math
from collections.abc import Iterator

from brvrp.model import Break, Cause, Day, Route, Trip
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
    count = sum(trip.start < then - CLOCK_SLACK for trip in route.trips)
    busy = (event for event in events if event.kind not in ("driving", "waiting"))
    held = next((event.end for event in busy if event.start + CLOCK_SLACK < then < event.end), then)
    if count and held < (back := walk.trip_figures[count - 1].end - CLOCK_SLACK):
        *earlier, last = route.trips[:count]
        ends_at = walk.trip_figures[count - 1].legs[-1].destination.id
        last = last.replace(via=last.via or [ends_at]) if len(day.bases) > 1 else last
        begun = route.replace(trips=[*earlier, last], breaks=[p for p in route.breaks if p.start < back])
        ways = (
            _driven(day, way) for way in _ways(day, begun, Break(start=held, minutes=minutes, delay=True))
        )
        begun, new = min(ways, key=lambda way: _badness(way[1]))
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
    limits, goes_on = day.limits(day.trucks[route.truck]), delay.start + delay.minutes
    since, (*earlier, trip) = delay.start - CLOCK_SLACK, route.trips
    stops = [
        stop.replace(start=max(stop.start, goes_on)) if stop.start >= since else stop for stop in trip.stops
    ]
    taken = [*(pause for pause in route.breaks if pause.start < since), delay]
    ahead = [pause for pause in route.breaks if pause.start >= since]
    today = [one for one in Walk(day, [route]).routes[0].days if one.start <= delay.start + CLOCK_SLACK][-1]
    route = route.replace(trips=[*earlier, trip.replace(stops=stops)])
    on_time = [pause.replace(start=max(pause.start, goes_on)) for pause in ahead]
    yield route.replace(breaks=[*taken, *on_time])
    yield route.replace(breaks=[*taken, *(p.replace(start=p.start + delay.minutes) for p in ahead)])
    night = min((pause.start for pause in on_time if pause.night), default=math.inf)
    others = [*taken, *(pause for pause in on_time if pause.start >= night)]
    yield route.replace(breaks=others)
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
    events, visits = clock.events, walk.trips[-1].visits
    since = max(n for n, event in enumerate(events) if event.kind == "delay")
    for n in range(since + 1, len(events)):
        before, event = events[n - 1 : n + 1]
        stop = sum(one.kind == "unloading" and one.trip == clock.trips for one in events[: n + 1]) - 1
        over = event.driven + event.end - event.start - clock.limits.max_driving
        if event.kind == "driving" and over > 2 * CLOCK_SLACK:
            rest = Break(start=max(event.end - over, event.start), minutes=max(clock.limits.rest, 1))
            return route.replace(breaks=[*route.breaks, rest])
        if event.kind == "unloading":
            start, client, shift = (
                max(before.end, event.start),
                visits[stop].client,
                DAY * visits[stop].nights,
            )
            if not windows.receives(client, start - shift):
                start = next(
                    (opens + shift for opens, _ in client.all_windows if opens + shift > start), start
                )
            if start > event.start + CLOCK_SLACK:
                return _unloading_at(route, stop, start)
        elif event in clock.clashes:
            if before.kind == "unloading":
                return _unloading_at(route, stop, event.end)
            *others, pause = sorted(route.breaks, key=lambda p: (p.start == event.start, p.minutes))
            return route.replace(breaks=[*others, pause.replace(start=before.end)])
    return None


def _unloading_at(route: Route, index: int, start: float) -> Route:
    *earlier, trip = route.trips
    stops = [stop.replace(start=round(start, 4)) if n == index else stop for n, stop in enumerate(trip.stops)]
    return route.replace(trips=[*earlier, trip.replace(stops=stops)])


def _badness(walk: Walk) -> tuple[bool, int, float]:
    """A meal that is too late is still taken. Then come the fewest rules broken, and the earliest return."""
    clock = walk.routes[0]
    broken = [one.cause for rule in (breaks, hours, windows, orders) for one in rule.violations(walk)]
    long = (pause for pause in clock.breaks if pause.end - pause.start >= clock.limits.meal - CLOCK_SLACK)
    eats = any(pause.kind != "night" for pause in long)
    return Cause.meal in broken and not eats, len(broken), round(clock.now, 1)
