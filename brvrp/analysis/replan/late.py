"""The rest of a truck's day, when it is behind its sheet or has lost the trips that were to follow.

A truck that is 50 minutes late stands where its sheet had it 50 minutes ago. On the road, those minutes go
into its route as a delay, which is neither driving nor rest. The checker's walk then says what has to move.
"""

import math
from collections.abc import Iterator
from itertools import takewhile

from brvrp.model import Break, Cause, Day, Route, Trip
from brvrp.model.day import DAY
from brvrp.model.parameters import CLOCK_SLACK
from brvrp.model.replanning import arrival
from brvrp.model.rules import breaks, hours, orders, windows
from brvrp.model.walk import Walk


def on_course(day: Day, route: Route, count: int, at: float) -> Route:
    """Trip number `count` lists the bases that the truck has since set out for: it cannot undo that."""
    if len(day.bases) == 1 or not count:
        return route
    walk, trip = Walk(day, [route]), route.trips[count - 1]
    own, *following = (figures.legs for figures in walk.trip_figures[count - 1 : count + 1])
    legs = [leg for leg in own if not leg.client and leg.depart >= trip.start][bool(trip.breakdown) :]
    legs += takewhile(lambda leg: not leg.client, following[0]) if following else ()
    drives = [event.start for event in walk.routes[0].events if event.kind == "driving"]
    leaves = (
        min((one for one in drives if one >= leg.depart - CLOCK_SLACK), default=leg.depart) for leg in legs
    )
    via = [leg.destination.id for leg, start in zip(legs, leaves, strict=True) if start < at - CLOCK_SLACK]
    return _with_trip(route, count, trip.replace(via=via)) if len(via) > len(trip.via) else route


def delayed(day: Day, route: Route, at: float, minutes: float) -> tuple[Route, float]:
    """The route with its new times, and the minute from which the truck can load again."""
    walk = Walk(day, [route])
    events = [event for trip in walk.trip_figures for event in trip.events]
    known = [event.end for event in events if event.kind == "delay"]
    known += [trip.breakdown.at for trip in route.trips if trip.breakdown]
    then = max([at - minutes, *known])
    count = sum(trip.start < then - CLOCK_SLACK for trip in route.trips)
    busy = (event for event in events if event.kind not in ("driving", "waiting"))
    held = next((event.end for event in busy if event.start + CLOCK_SLACK < then < event.end), then)
    moves = (
        e.end for e in events if e.kind == "driving" and e.trip <= count + 1 and e.end > held + CLOCK_SLACK
    )
    following = route.trips[count].start if count < len(route.trips) else math.inf
    ends = walk.trip_figures[count - 1].end if count else 0
    heading = next(moves, math.inf) <= following + CLOCK_SLACK < math.inf
    if not count and route.start is not None and route.start < then:
        return _put_off(route, held, minutes, heading), following + minutes
    if count and (heading or held < ends - CLOCK_SLACK):
        begun = on_course(day, route, count, following + 1)
        begun = begun.replace(trips=begun.trips[:count])
        back = arrival(day, begun) - CLOCK_SLACK
        own = [pause for pause in route.breaks if pause.start < back]
        begun = retimed(day, begun.replace(breaks=own), held, minutes)
        free = arrival(day, begun)
        begun = _with_trip(begun, count, begun.trips[-1].replace(via=route.trips[count - 1].via))
        begun = begun.replace(breaks=[pause for pause in begun.breaks if pause.start < free - CLOCK_SLACK])
    else:
        taken = [pause for pause in route.breaks if pause.start < then] if count else []
        begun = route.replace(trips=route.trips[:count], breaks=taken)
        free = max((at if math.isinf(following) else following) + minutes, at)
    return _with_the_rest(begun, walk, free), free


def retimed(day: Day, route: Route, since: float, delay: float = 0) -> Route:
    """The route's last trip and its way home, with the best of the ways to take the breaks from `since`."""
    ways = (_driven(day, way, since + delay) for way in _ways(day, route, since, delay))
    nights = {pause for pause in route.breaks if pause.night}
    return min(ways, key=lambda way: _badness(Walk(day, [way]), nights))


def _put_off(route: Route, since: float, minutes: float, on_the_road: bool) -> Route:
    """A truck on its way to its first loading keeps the time at which it left home."""
    pauses = [
        p if p.start < since - CLOCK_SLACK else p.replace(start=p.start + minutes) for p in route.breaks
    ]
    pauses += [Break(start=since, minutes=minutes, delay=True)] * on_the_road
    return route.replace(trips=[_later(trip, minutes) for trip in route.trips], breaks=pauses)


def _later(trip: Trip, minutes: float) -> Trip:
    stops = tuple(stop.replace(start=stop.start + minutes) for stop in trip.stops)
    return Trip(start=trip.start + minutes, stops=stops, base=trip.base)


def _with_the_rest(begun: Route, planned: Walk, free: float) -> Route:
    """The route's other trips, each put off for as long as the truck is not free."""
    route, trips, pauses = planned.planned[0], list(begun.trips), list(begun.breaks)
    start = begun.start
    for trip, figures in list(zip(route.trips, planned.trip_figures, strict=True))[len(trips) :]:
        starts = {event.start for event in figures.events if event.is_break}
        own = [pause for pause in route.breaks if pause.start in starts and pause not in begun.breaks]
        lag = max(free - min([trip.start, *(pause.start for pause in own)]), 0)
        start = start + lag if start is not None and not trips else start
        trips.append(_later(trip, lag))
        pauses += [pause.replace(start=pause.start + lag) for pause in own]
        free = figures.end + lag
    return route.replace(trips=trips, breaks=pauses, start=start)


def _ways(day: Day, route: Route, since: float, delay: float) -> Iterator[Route]:
    """The breaks ahead keep their times or their places, or give way to another meal, or to a night."""
    truck, goes_on, trip = day.trucks[route.truck], since + delay, route.trips[-1]
    limits, days = day.limits(truck), Walk(day, [route]).routes[0].days
    today = [one for one in days if one.start <= since + CLOCK_SLACK][-1]
    taken = [pause for pause in route.breaks if pause.start < since - CLOCK_SLACK]
    ahead = [pause for pause in route.breaks if pause not in taken]
    taken += [Break(start=since, minutes=delay, delay=True)] if delay else []
    stops = [
        s if s.start < since - CLOCK_SLACK else s.replace(start=max(s.start, goes_on)) for s in trip.stops
    ]
    route = _with_trip(route, len(route.trips), trip.replace(stops=stops))
    on_time = [pause.replace(start=max(pause.start, goes_on)) for pause in ahead]
    yield route.replace(breaks=[*taken, *on_time])
    yield route.replace(breaks=[*taken, *(pause.replace(start=pause.start + delay) for pause in ahead)])

    night = min((pause.start for pause in on_time if pause.night), default=math.inf)
    endings = [[pause for pause in on_time if pause.start >= night]]
    last = min(today.start + limits.longest_day, day.hours(truck, today.number - 1)[1]) - day.rules.reserve
    if today.number <= truck.max_nights and math.isfinite(last := max(last, goes_on)):
        wakes = max(last + limits.night, day.hours(truck, today.number)[0])
        meal = [Break(start=wakes + limits.meal_window[1], minutes=limits.meal)] if limits.meal else []
        endings += [[], [Break(start=last, minutes=wakes - last, night=True), *meal]]
    opens, closes = (max(today.start + minutes, goes_on) for minutes in limits.meal_window)
    for ending in endings:
        yield route.replace(breaks=[*taken, *ending])
        for start in (closes, (opens + closes) / 2, opens) if limits.meal else ():
            yield route.replace(breaks=[*taken, Break(start=start, minutes=limits.meal), *ending])


def _driven(day: Day, route: Route, since: float) -> Route:
    """Mend the first thing that cannot happen as written, and walk again, until there is none."""
    while mended := _mended(walk := Walk(day, [route]), since):
        route = mended
    kept = (pause for pause in route.breaks if pause not in walk.routes[0].ahead)
    return route.replace(breaks=sorted(kept, key=lambda pause: pause.start))


def _mended(walk: Walk, since: float) -> Route | None:
    route, clock = walk.planned[0], walk.routes[0]
    events, visits = clock.events, walk.trips[-1].visits
    for n in (n for n in range(1, len(events)) if events[n].end > since - CLOCK_SLACK):
        before, event = events[n - 1 : n + 1]
        stop = sum(one.kind == "unloading" and one.trip == clock.trips for one in events[: n + 1]) - 1
        over = event.driven + event.end - event.start - clock.limits.max_driving
        if event.kind == "driving" and over > 2 * CLOCK_SLACK and event.end > since + CLOCK_SLACK:
            rest = Break(start=max(event.end - over, event.start, since), minutes=max(clock.limits.rest, 1))
            return route.replace(breaks=[*route.breaks, rest])
        if event.kind == "unloading" and event.start > since - CLOCK_SLACK and event.trip == clock.trips:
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
        elif event in clock.clashes and event.is_break and before.end > event.start:
            if before.kind == "unloading" and before.start > since - CLOCK_SLACK:
                return _unloading_at(route, stop, event.end)
            *others, pause = sorted(route.breaks, key=lambda p: (p.start == event.start, p.minutes))
            return route.replace(breaks=[*others, pause.replace(start=before.end)])
    return None


def _unloading_at(route: Route, index: int, start: float) -> Route:
    trip = route.trips[-1]
    stops = [stop.replace(start=round(start, 4)) if n == index else stop for n, stop in enumerate(trip.stops)]
    return _with_trip(route, len(route.trips), trip.replace(stops=stops))


def _with_trip(route: Route, number: int, trip: Trip) -> Route:
    return route.replace(trips=[*route.trips[: number - 1], trip, *route.trips[number:]])


def _badness(walk: Walk, nights: set[Break]) -> tuple[float, ...]:
    """A meal that is too late is still taken. Then: fewest rules broken, nights as planned, earliest back."""
    clock = walk.routes[0]
    broken = [one.cause for rule in (breaks, hours, windows, orders) for one in rule.violations(walk)]
    long = (pause for pause in clock.breaks if pause.end - pause.start >= clock.limits.meal - CLOCK_SLACK)
    eats = any(pause.kind != "night" for pause in long)
    moved = nights ^ {pause for pause in walk.planned[0].breaks if pause.night}
    return Cause.meal in broken and not eats, len(broken), bool(moved), round(clock.now, 1)
