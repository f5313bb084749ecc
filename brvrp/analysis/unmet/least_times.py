"""Lower bounds on when a truck can serve an order from a base, with nothing else to do.

The route leaves home, reaches the base, loads, reaches the client, unloads and gets home, each by the
quickest way. Other stops and trips only add to that. Where the truck may sleep out, it loads on its first
working day, and the rest of the work is spread over its days as if a night could begin at any moment.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from brvrp.analysis.unmet.reach import Drives
from brvrp.model import Base, Day, Limits, Order, Truck
from brvrp.model.day import ALWAYS, DAY
from brvrp.model.parameters import CLOCK_SLACK
from brvrp.model.volumes import carrying, levels_of

SLACK_MINUTES = 0.25
"""For each working day. Wider than the checker's tolerances, so that no rounding makes a false proof."""


class Way(NamedTuple):
    """A truck that loads at a base, and the least that it drives."""

    truck: Truck
    base: Base
    drives: Drives


class Least(NamedTuple):
    """The least minutes, with breaks. A meal may fall on another trip, so only a route's times have it."""

    there: float
    """From the trip's loading to the start of unloading."""
    back: float
    """From the start of unloading to the return home."""
    trip: float
    route_there: float
    """From the route's start to the start of unloading."""
    route: float


@dataclass(frozen=True)
class LeastTimes:
    """For one order. To ask what stands in its way, give another day or order, or change a field."""

    day: Day
    order: Order
    has_windows: bool = True
    has_base_hours: bool = True
    """Of a base other than the truck's home."""
    more_nights: int = 0
    """For the trucks whose drivers have a night's rest."""

    def in_time(self, ways: list[Way]) -> list[Way]:
        return [way for way in ways if math.isfinite(self.first_unloading(way))]

    def first_unloading(self, way: Way) -> float:
        """The earliest start of unloading that lets the truck get home; infinite if there is none."""
        if not way.drives.possible:
            return math.inf
        day, (_, base, drives), reserve = self.day, way, self.day.rules.reserve
        truck = day.trucks[way.truck.id]
        away = self.has_base_hours and base.id != day.home(truck).id
        (free, latest), (opens, closes) = day.hours(truck), (away and base.hours) or ALWAYS
        loads, least = max(free + drives.to_base, self.order.ready, opens), self.of(way)
        if loads + self._work(way)[0] > min(closes, latest - reserve) + SLACK_MINUTES:
            return math.inf
        start = self._start(max(loads + least.there, free + least.route_there), 0)
        returns = max(start + least.back, loads + least.trip)
        spare = min(latest - returns, day.working_minutes(truck) - least.route)
        if math.isfinite(start) and spare >= reserve - SLACK_MINUTES:
            return start
        return min(self._with_nights(way, loads, start), default=math.inf)

    def of(self, way: Way) -> Least:
        """Within one working day."""
        drives, driver, (loading, unloading) = way.drives, self._limits(way), self._work(way)
        out, back = loading + drives.out, unloading + drives.back
        before, there, after = drives.driving
        return Least(
            _with_rests(driver, out, there),
            _with_rests(driver, back, after),
            _with_rests(driver, out + back, there + after),
            _with_breaks(driver, drives.to_base + out, before + there),
            _with_breaks(driver, drives.to_base + out + back, before + there + after),
        )

    def windows(self) -> list[tuple[float, float]]:
        """The client's, less the reserve."""
        own = (self.has_windows and self.day.clients[self.order.client].all_windows) or [ALWAYS]
        return [(opens, max(opens, closes - self.day.rules.reserve)) for opens, closes in own]

    def _with_nights(self, way: Way, loads: float, first_day_start: float) -> Iterator[float]:
        """The earliest start on each working day that could have the unloading."""
        driver, drives, (loading, unloading) = self._limits(way), way.drives, self._work(way)
        if not (nights := way.truck.max_nights + self.more_nights * bool(driver.night)):
            return
        reserve, slack = self.day.rules.reserve, SLACK_MINUTES * (nights + 1)
        hours = [self.day.hours(way.truck, n) for n in range(nights + 1)]
        lengths = (max(min(closes - opens, driver.longest_day) - reserve, 0) for opens, closes in hours)
        rooms = [working_room(driver, length) for length in lengths]
        stints = math.ceil(sum(drives.driving) / (driver.max_driving + SLACK_MINUTES))
        rests = max(stints - len(rooms) * (2 if driver.meal else 1), 0)  # a night or a meal may end a stint
        there = drives.to_base + loading + drives.out
        if there + unloading + drives.back + rests * _least_rest(driver) > sum(rooms) + slack:
            return
        for n, (opens, closes) in enumerate(hours):
            arrives = max(
                loads + loading + drives.out + n * driver.night, opens + max(there - sum(rooms[:n]), 0)
            )
            start = self._start(arrives, n) if n else first_day_start
            ends = start + unloading + max(drives.back - sum(rooms[n + 1 :]), 0)
            if ends <= closes - reserve + slack:
                yield start

    def _start(self, arrives: float, nights: int) -> float:
        """Of unloading, inside a window of that working day and by the order's due time."""
        due, later = math.inf if self.order.due is None else self.order.due, DAY * nights
        starts = ((max(arrives, opens + later), min(closes + later, due)) for opens, closes in self.windows())
        slack = SLACK_MINUTES * (nights + 1)
        return min((start for start, last in starts if start <= last + slack), default=math.inf)

    def _limits(self, way: Way) -> Limits:
        return self.day.limits(self.day.trucks[way.truck.id])

    def _work(self, way: Way) -> tuple[float, float]:
        """The minutes of loading, and those of unloading the smallest load."""
        day, truck = self.day, self.day.trucks[way.truck.id]
        drop = levels_of(carrying(truck, self.order), day.rules.min_fill)[0][0]
        return day.loading_minutes(truck, way.base), day.unloading_minutes(
            day.clients[self.order.client], drop
        )


def working_room(driver: Limits, minutes: float) -> float:
    """The most work in a day of these minutes: it either has a meal, or ends before one is due."""
    return max(minutes - driver.meal, min(minutes, driver.meal_window[1]))


def _least_rest(driver: Limits) -> float:
    return max(driver.rest - 3 * CLOCK_SLACK, 0)


def _with_rests(driver: Limits, work: float, driving: float) -> float:
    stints = math.ceil(driving / (driver.max_driving + SLACK_MINUTES))
    return work + max(stints - 1, 0) * _least_rest(driver)


def _with_breaks(driver: Limits, work: float, driving: float) -> float:
    """From a route's start, so with the meal too. It may be one of the rests."""
    if (rested := _with_rests(driver, work, driving)) <= driver.meal_window[1] + SLACK_MINUTES:
        return rested
    return rested + max(driver.meal - (_least_rest(driver) if rested > work else 0), 0)
