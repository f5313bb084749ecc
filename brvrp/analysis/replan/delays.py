"""Puts the late trucks' delays in the plan, and eases the day's limits as far as those delays force.

A trip that has left cannot be changed, so the changed day must allow it. Each easing comes with a note.
"""

import math
from collections.abc import Iterator
from typing import Any

from brvrp.analysis.replan import notes
from brvrp.analysis.replan.changes import Changes
from brvrp.analysis.replan.running_late import Behind, behind, pushed_back
from brvrp.analysis.replanned import free_times
from brvrp.model import Client, Day, Limits, Plan, Route, Rules, Scenario, Stop, Truck
from brvrp.model.day import ALWAYS
from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.rules.windows import receives
from brvrp.model.walk import Walk
from brvrp.text import Text, clock


class Delays:
    """`scenario` and `plan` are as they stand after the delays. `free_at` is when late trucks can load."""

    def __init__(self, scenario: Scenario, plan: Plan, changes: Changes, rules: Rules) -> None:
        self.day, self.rules, self.notes = Day(scenario, rules), rules, list[Text]()
        self.free_at = {name: minute for name, minute in free_times(plan).items() if minute > changes.at}
        self._clients, self._trucks = dict(self.day.clients), dict(self.day.trucks)
        self._closes = (scenario.base.hours or ALWAYS)[1]
        self._last_return = 0.0
        routes = {route.truck: route for route in plan.routes}
        for name, delay in changes.late.items():
            route = routes.get(name, Route(truck=name, trips=()))
            late = behind(self.day, rules, route, changes.at, delay)
            self.free_at[name] = max(late.free_at, changes.at)
            if name in routes:
                routes[name] = pushed_back(route, self.day, late._replace(free_at=self.free_at[name]))
            self._settle(self.day.trucks[name], route, late, delay)
        self.plan = plan.model_copy(update={"routes": tuple(routes.values())})
        self.scenario = self._eased(scenario) if changes.late else scenario

    def _settle(self, truck: Truck, planned: Route, late: Behind, delay: float) -> None:
        def note(template: Text, **values: object) -> None:
            self.notes.append(notes.filled(template, truck=truck.id, n=len(late.route.trips), **values))

        note(notes.LATE if late.on_the_road else notes.LATE_TO_LOAD, delay=delay, time=clock(late.free_at))
        if not late.on_the_road:
            return
        trips = planned.trips[len(late.route.trips) - 1], late.route.trips[-1]
        for was, now in zip(*(trip.stops for trip in trips), strict=True):
            for template, values in self._window(was, now):
                note(template, client=now.client, time=clock(now.start), **values)
        if late.added_meal:
            note(notes.MEAL_ON_THE_WAY, time=clock(late.added_meal.start))
        for rest in late.added_rests:
            note(notes.REST_ON_THE_WAY, time=clock(rest.start))
        for template, values in (*self._breaks(truck, late.route), *self._end_of_day(truck, late)):
            note(template, **values)

    def _window(self, was: Stop, now: Stop) -> Iterator[tuple[Text, dict[str, Any]]]:
        client = self.day.clients[now.client]
        if now.start == was.start or not client.all_windows:
            return
        opens, closes = max(
            (w for w in client.all_windows if w[0] <= now.start), key=lambda w: w[1], default=ALWAYS
        )
        if not receives(client, now.start):
            yield notes.WINDOW_MISSED, {"closes": clock(closes), "over": math.ceil(now.start - closes)}
        elif opens > was.start + CLOCK_SLACK:
            yield notes.NEXT_WINDOW, {}
        elif not receives(client, now.start, self.rules.reserve):
            yield notes.WINDOW_RESERVE_USED, {"closes": clock(closes)}
        if not receives(self._clients[client.id], now.start, self.rules.reserve):
            until = math.ceil(now.start + self.rules.reserve)
            self._clients[client.id] = _open_until(self._clients[client.id], opens, until)

    def _breaks(self, truck: Truck, route: Route) -> Iterator[tuple[Text, dict[str, Any]]]:
        walked, driver = Walk(self.day, [route]).routes[0], self.day.limits(truck)
        eased = self.day.driver(truck)
        longest = max(minutes for _, minutes in walked.stints)
        if longest > driver.max_driving + 2 * CLOCK_SLACK:
            eased = eased.replace(max_driving=math.ceil(longest))
            yield notes.REST_LATE, {"over": math.ceil(longest - driver.max_driving)}
        if wider := _meal_window(driver, route):
            eased = eased.replace(meal_window=wider)
            opens, closes = (clock(walked.first + minutes) for minutes in driver.meal_window)
            yield notes.MEAL_OUT_OF_HOURS, {"opens": opens, "closes": closes}
        if eased != self.day.driver(truck):
            self._trucks[truck.id] = self._trucks[truck.id].replace(driver=eased)

    def _end_of_day(self, truck: Truck, late: Behind) -> Iterator[tuple[Text, dict[str, Any]]]:
        first, needed = late.route.trips[0].start, late.free_at + self.rules.reserve
        limits = {
            notes.BASE_CLOSES: self._closes,
            notes.SHIFT_ENDS: (truck.shift or ALWAYS)[1],
            notes.DAY_ENDS: first + self.day.limits(truck).longest_day,
        }
        passed = {name: limit for name, limit in limits.items() if needed > limit + CLOCK_SLACK}
        fields: dict[str, Any] = {}
        if passed.keys() - {notes.DAY_ENDS}:
            fields["shift"] = ((truck.shift or ALWAYS)[0], math.ceil(needed))
            self._last_return = max(self._last_return, math.ceil(needed))
        if notes.DAY_ENDS in passed:
            fields["max_minutes"] = math.ceil(needed - first)
        self._trucks[truck.id] = self._trucks[truck.id].replace(**fields)
        broken = {name: limit for name, limit in passed.items() if late.free_at > limit + CLOCK_SLACK}
        for name, limit in broken.items():
            yield (
                notes.BACK_TOO_LATE,
                {"over": math.ceil(late.free_at - limit), "limit": name, "time": clock(limit)},
            )
        if passed and not broken:
            yield notes.DAY_RESERVE_USED, {}

    def _eased(self, scenario: Scenario) -> Scenario:
        """If the base stays open for a late truck, the others' shifts end at its usual closing."""
        base, trucks = scenario.base, list(self._trucks.values())
        if base.hours and self._last_return > self._closes:
            base = base.replace(hours=(base.hours[0], self._last_return))
            trucks = [
                truck if truck.shift != self.day.trucks[truck.id].shift else _until(truck, self._closes)
                for truck in trucks
            ]
        return scenario.replace(bases=[base], clients=list(self._clients.values()), trucks=trucks)


def _open_until(client: Client, opens: float, until: float) -> Client:
    spans = [(start, max(end, until) if start == opens else end) for start, end in client.all_windows]
    return client.replace(windows=spans) if client.windows else client.replace(window=spans[0])


def _until(truck: Truck, closes: float) -> Truck:
    starts, ends = truck.shift or ALWAYS
    return truck.replace(shift=(starts, max(starts, min(ends, closes))))


def _meal_window(driver: Limits, route: Route) -> tuple[float, float] | None:
    """The least widening that makes one of the route's long breaks its meal, if none is."""
    first, (opens, closes) = route.trips[0].start, driver.meal_window
    starts = [pause.start - first for pause in route.breaks if pause.minutes >= driver.meal - CLOCK_SLACK]
    if not (driver.meal and starts):
        return None
    nearest = min(starts, key=lambda start: max(opens - start, start - closes))
    if max(opens - nearest, nearest - closes) <= CLOCK_SLACK:
        return None
    return min(opens, math.floor(nearest)), max(closes, math.ceil(nearest))
