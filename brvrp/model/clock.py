"""One driver's clock: what the truck does minute by minute, and its working days."""

import math
from typing import Any

from brvrp.model.day import Day
from brvrp.model.parameters import CLOCK_SLACK
from brvrp.model.plan import Break, Route
from brvrp.model.report import BreakKind, Event, WorkingDay
from brvrp.model.scenario import Place, Truck


class Clock:
    """The truck drives as soon as it is free, and stands still during a break."""

    def __init__(self, day: Day, truck: Truck, route: Route) -> None:
        self.truck, self.limits, self.trips = truck, day.limits(truck), len(route.trips)
        self.first = self.now = route.trips[0].start if route.start is None else route.start
        self.trip = 1
        self.origin: Place = day.home(truck)
        self.destination: Place = self.origin
        self.ahead = sorted(route.breaks, key=lambda pause: (pause.start, pause.minutes))
        """The breaks not yet taken."""
        self.events: list[Event] = []
        self.clashes: list[Event] = []
        """The breaks that have no length, or begin while the truck is busy."""
        self.stints = [(1, 0.0)]
        """The driving between rests, each with the trip on which it ends."""
        self._ended: list[WorkingDay] = []
        self._day_began = self.first

    @property
    def nights(self) -> int:
        return len(self._ended)

    @property
    def days(self) -> list[WorkingDay]:
        """So far."""
        return [*self._ended, WorkingDay(self.truck.id, self.nights + 1, self._day_began, self.now)]

    @property
    def breaks(self) -> list[Event]:
        return [event for event in self.events if event.is_break]

    def begin_trip(self, number: int) -> None:
        self.trip, self.origin = number, self.destination

    def drive(self, to: Place, minutes: float, until: float = math.inf) -> float:
        """Gives the minutes at the wheel, which are fewer if the truck breaks down at `until`."""
        self.origin, self.destination = self.destination, to
        done = 0.0
        while self.ahead and self.ahead[0].start < min(self.now + minutes - done, until) - CLOCK_SLACK:
            before = max(self.ahead[0].start - self.now, 0)
            self._steer(before, done / minutes if minutes else 0)
            done += before
            self._pause(self.ahead.pop(0), done / minutes if done > CLOCK_SLACK else 0)
        last = min(minutes - done, max(until - self.now, 0))
        self._steer(last, done / minutes if minutes else 0)
        return done + last

    def work(self, kind: str, start: float, minutes: float) -> float:
        """Load or unload, after the breaks that come first. Gives the time from which that was possible."""
        free = self.stand(start)
        self.now = self._note(kind, start, start + minutes, 1).end
        return free

    def stand(self, until: float) -> float:
        """Stay here, and take the breaks that begin earlier. Gives the time at which those are over."""
        while self.ahead and self.ahead[0].start < until - CLOCK_SLACK:
            self._wait_until(self.ahead[0].start)
            self._pause(self.ahead.pop(0), 1)
        free = self.now
        self._wait_until(until)
        self.now = max(free, until)
        return free

    def _note(self, kind: Any, start: float, end: float, along: float) -> Event:
        place = self.origin, self.destination, along
        self.events.append(Event(self.truck.id, self.trip, kind, start, end, *place, self.stints[-1][1]))
        return self.events[-1]

    def _wait_until(self, minute: float) -> None:
        if minute > self.now + CLOCK_SLACK:
            self._note("waiting", self.now, minute, 1)

    def _steer(self, minutes: float, along: float) -> None:
        if minutes:
            self._note("driving", self.now, self.now + minutes, along)
        self.now += minutes
        self.stints[-1] = (self.trip, self.stints[-1][1] + minutes)

    def _pause(self, pause: Break, along: float) -> None:
        rests = not pause.delay and (pause.night or pause.minutes >= self.limits.rest - CLOCK_SLACK)
        kind = "delay" if pause.delay else self._counts_as(pause) or ("rest" if rests else "pause")
        event = self._note(kind, pause.start, pause.start + pause.minutes, along)
        if pause.start < self.now - CLOCK_SLACK or pause.minutes <= 0:
            self.clashes.append(event)
        if pause.night:
            self._ended.append(WorkingDay(self.truck.id, self.nights + 1, self._day_began, pause.start))
            self._day_began = event.end
        self.now = max(self.now, event.end)
        if rests:
            self.stints.append((self.trip, 0.0))

    def _counts_as(self, pause: Break) -> BreakKind | None:
        meal, (opens, closes) = self.limits.meal, self.limits.meal_window
        in_window = opens - CLOCK_SLACK <= pause.start - self._day_began <= closes + CLOCK_SLACK
        feeds = meal and in_window and pause.minutes >= meal - CLOCK_SLACK
        return "night" if pause.night else "meal" if feeds else None
