"""The rest of a truck's day, when the truck is behind its sheet.

A truck that is 50 minutes late stands where its sheet had it 50 minutes ago. The delay counts as neither
driving nor rest: in the plan it shows as a wait before the next unloading.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Literal, NamedTuple

from brvrp.model import Break, Client, Day, Route, Rules, Trip
from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.rules import breaks as break_rules
from brvrp.model.rules.windows import receives
from brvrp.model.walk import Walk

MOST_BREAKS_MOVED = 3
"""A break may keep its place, keep its time, or keep its time and leave a rest in its place. Every choice is
tried for this many breaks."""


class Step(NamedTuple):
    """Something on the sheet, with its planned start."""

    kind: Literal["drive", "break", "unload"]
    start: float
    minutes: float
    client: Client | None = None


class Behind(NamedTuple):
    """`route` has the trips that have begun, with their new times. The truck can load again at `free_at`."""

    route: Route
    free_at: float
    on_the_road: bool = False
    added_meal: Break | None = None
    added_rests: tuple[Break, ...] = ()
    longest_drive: float = 0
    """After a rest that is still ahead. The checker may see less, as it has the truck wait and not lag."""


def behind(day: Day, rules: Rules, route: Route, at: float, delay: float) -> Behind:
    """Of the ways to take the breaks ahead, the one that breaks fewest rules and is back first."""
    walk, then = Walk(day, [route]), at - delay
    begun = [trip for trip in walk.trip_figures if trip.start < then]
    if not begun or begun[-1].end <= then:
        following = route.trips[len(begun)].start if len(begun) < len(route.trips) else at
        taken = [pause for pause in route.breaks if pause.start < following]
        return Behind(route.replace(trips=route.trips[: len(begun)], breaks=taken), following + delay)
    taken = [pause for pause in route.breaks if pause.start < begun[-1].end - CLOCK_SLACK]
    rest = _RestOfTrip(day, route.replace(trips=route.trips[: len(begun)], breaks=taken), at, delay)
    ways = []
    for choice in product(("place", "time", "both"), repeat=min(len(rest.movable), MOST_BREAKS_MOVED)):
        pairs = list(zip(rest.movable, choice, strict=False))
        ways.append(rest.driven([p for p, c in pairs if c != "place"], [p for p, c in pairs if c == "both"]))
    return min(ways, key=lambda way: (_broken_rules(day, way), round(way.free_at, 2)))


def pushed_back(route: Route, day: Day, begun: Behind) -> Route:
    """The begun trips, then the route's others, each put off for as long as the truck is not free."""
    walk, free = Walk(day, [route]), begun.free_at
    trips, breaks = list(begun.route.trips), list(begun.route.breaks)
    for trip, figures in list(zip(route.trips, walk.trip_figures, strict=True))[len(trips) :]:
        own = [
            Break(start=b.start, minutes=b.end - b.start)
            for b in walk.routes[0].breaks
            if b.trip == figures.trip
        ]
        own = [pause for pause in own if pause.start not in {taken.start for taken in begun.route.breaks}]
        lag = max(free - min([trip.start, *(pause.start for pause in own)]), 0)
        stops = tuple(stop.replace(start=stop.start + lag) for stop in trip.stops)
        trips.append(Trip(start=trip.start + lag, stops=stops))
        breaks += [pause.replace(start=pause.start + lag) for pause in own]
        free = figures.end + lag
    return route.replace(trips=trips, breaks=breaks)


def _broken_rules(day: Day, way: Behind) -> int:
    seen = list(break_rules.violations(Walk(day, [way.route])))
    limit = day.limits(day.trucks[way.route.truck]).max_driving
    return len(seen) + (way.longest_drive > limit + 2 * CLOCK_SLACK)


class _RestOfTrip:
    """What is left of the last trip of `route`."""

    def __init__(self, day: Day, route: Route, at: float, delay: float) -> None:
        self.route, self.driver, then = route, day.limits(day.trucks[route.truck]), at - delay
        walk = Walk(day, [route])
        self.has_meal = any(taken.kind == "meal" for taken in walk.routes[0].breaks)
        self.steps = [s for s in _steps(day, walk) if s.start >= then or s.start + s.minutes > then]
        self.now = self.steps[0].start + delay if self.steps else at
        """When the first of the steps begins, or began."""
        self.then = then
        next_stop = min((s.start for s in self.steps if s.client and s.start >= then), default=math.inf)
        self.movable = [pause for pause in route.breaks if pause.start >= next_stop]
        """A break before the next stop stays as it is, since the delay shows only at that stop."""
        self.at = max([at, *(p.start + p.minutes for p in route.breaks if p.start < next_stop)])
        """No other break begins before this."""

    def driven(self, on_time: Sequence[Break], with_a_rest: Sequence[Break]) -> Behind:
        """The breaks `on_time` keep their time on the sheet, and the others their place in the work."""
        way, (_, closes) = self._driven(on_time, with_a_rest), self.driver.meal_window
        latest = self.route.trips[0].start + closes
        if self.has_meal or not self.driver.meal or way.free_at <= latest + CLOCK_SLACK:
            return way
        way = self._driven([*on_time, Break(start=latest, minutes=self.driver.meal)], with_a_rest)
        meals = (pause for pause in way.route.breaks if pause.minutes == self.driver.meal)
        return way._replace(added_meal=min(meals, key=lambda pause: abs(pause.start - latest)))

    def _driven(self, on_time: Sequence[Break], with_a_rest: Sequence[Break]) -> Behind:
        clock = _Clock(self.now, self.at, on_time, self.driver.rest)
        movable, kept = {pause.start for pause in self.movable}, {pause.start for pause in on_time}
        starts, rests = [], []
        for step in self.steps:
            if step.start < self.then and step.kind != "drive":
                clock.now += step.minutes
            elif step.client:
                starts.append(clock.unload(step.client, step.start, step.minutes))
            elif step.kind == "drive":
                clock.drive(step.minutes)
            elif step.start not in movable:
                clock.now = max(clock.now, step.start) + step.minutes
            elif step.start not in kept:
                clock.pause(max(clock.now, step.start), step.minutes)
            elif any(pause.start == step.start for pause in with_a_rest):
                clock.pause(clock.now, max(self.driver.rest, 1))
                rests.append(clock.taken[-1])
        *earlier, trip = self.route.trips
        made = len(trip.stops) - len(starts)
        stops = (stop.replace(start=start) for stop, start in zip(trip.stops[made:], starts, strict=True))
        trips = [*earlier, trip.replace(stops=[*trip.stops[:made], *stops])]
        breaks = [*(pause for pause in self.route.breaks if pause.start not in movable), *clock.taken]
        return Behind(
            self.route.replace(trips=trips, breaks=breaks),
            clock.now,
            True,
            None,
            tuple(rests),
            max(clock.stints, default=0),
        )


class _Clock:
    """A break that is `due` is taken at its time, or before an unloading that would cover that time."""

    def __init__(self, now: float, at: float, due: Sequence[Break], rest: float) -> None:
        self.now, self.at, self.due = now, at, sorted(due, key=lambda pause: pause.start)
        self.rest, self.taken = rest, list[Break]()
        self.stints: list[float] = []
        """The driving after each rest taken."""

    def pause(self, start: float, minutes: float) -> None:
        self.taken.append(Break(start=round(start, 4), minutes=minutes))
        self.now = start + minutes
        if minutes >= self.rest - CLOCK_SLACK:
            self.stints.append(0)

    def drive(self, minutes: float) -> None:
        while self.due and (start := max(self.due[0].start, self.now, self.at)) < self.now + minutes:
            minutes -= start - self.now
            self._steer(start - self.now)
            self.pause(start, self.due.pop(0).minutes)
        self._steer(minutes)

    def _steer(self, minutes: float) -> None:
        self.now += minutes
        if self.stints:
            self.stints[-1] += minutes

    def unload(self, client: Client, planned: float, minutes: float) -> float:
        """Gives the start. A truck that finds the client closed waits for its next window, if it has one."""
        while True:
            start = max(self.now, planned)
            if not receives(client, start):
                start = next((opens for opens, _ in client.all_windows if opens > start), start)
            if not self.due or self.due[0].start >= start + minutes:
                self.now = start + minutes
                return planned if start - planned <= CLOCK_SLACK else round(start, 4)
            self.pause(max(self.now, self.at, min(self.due[0].start, start)), self.due.pop(0).minutes)


def _steps(day: Day, walk: Walk) -> Iterator[Step]:
    """Those of the last trip, from the checker's walk. Loading counts as a break that stays as it is."""
    trip = walk.trip_figures[-1]
    legs = [leg for leg in walk.legs if leg.trip == trip.trip]
    yield Step("break", trip.start, legs[0].depart - trip.start)
    for leg in legs:
        since, behind = leg.depart, 0.0
        for taken in walk.routes[0].breaks:
            if leg.depart <= taken.start + CLOCK_SLACK < leg.start:
                if minutes := taken.along * leg.driving - behind:
                    yield Step("drive", since, minutes)
                yield Step("break", taken.start, taken.end - taken.start)
                since, behind = taken.end, behind + minutes
        if minutes := leg.driving - behind:
            yield Step("drive", since, minutes)
        if leg.client:
            yield Step("unload", leg.start, leg.end - leg.start, day.clients[leg.client])
