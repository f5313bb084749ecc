"""Lower bounds on when a truck can serve an order, with nothing else to do."""

import math
from typing import NamedTuple

from brvrp.analysis.unmet.reach import Drives
from brvrp.model import Day, Limits, Order, Truck
from brvrp.model.day import ALWAYS
from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.volumes import carrying, levels_of

SLACK_MINUTES = 0.25
"""Wider than the checker's tolerances, so that no rounding makes a false proof."""


class Least(NamedTuple):
    """The least minutes, with breaks. A meal may fall on another trip, so only a route's times have it."""

    there: float
    """From the trip's loading to the start of unloading."""
    back: float
    """From the start of unloading to the return."""
    trip: float
    route_there: float
    """From the route's first loading to the start of unloading."""
    route: float


class LeastTimes:
    def __init__(self, day: Day) -> None:
        self.day, self.rules = day, day.rules

    def of(self, truck: Truck, order: Order, drives: Drives) -> Least:
        day, driver = self.day, self.day.limits(self.day.trucks[truck.id])
        drop = levels_of(carrying(truck, order), self.rules.min_fill)[0][0]
        out = day.loading_minutes(day.trucks[truck.id]) + drives.out
        back = day.unloading_minutes(day.clients[order.client], drop) + drives.back
        there, route_there = _with_breaks(driver, out, drives.driving_out)
        trip, route = _with_breaks(driver, out + back, drives.driving_out + drives.driving_back)
        return Least(there, _with_breaks(driver, back, drives.driving_back)[0], trip, route_there, route)

    def in_time(
        self, kinds: list[Truck], order: Order, drives: Drives, *, window: bool = True, ready: bool = True
    ) -> list[Truck]:
        """The kinds that might make a trip for the order, heeding its windows and its ready time or not."""
        windows = self.windows(order) if window else [ALWAYS]

        def in_time(truck: Truck) -> bool:
            least, (free, latest) = self.of(truck, order, drives), self.day.hours(truck)
            loads = max(free, order.ready if ready else 0)
            arrives = max(loads + least.there, free + least.route_there)
            starts = (max(arrives, opens) for opens, closes in windows if arrives <= closes + SLACK_MINUTES)
            returns = max(min(starts, default=math.inf) + least.back, loads + least.trip)
            spare = min(latest - returns, self.day.working_minutes(truck) - least.route)
            return math.isfinite(returns) and spare >= self.rules.reserve - SLACK_MINUTES

        return [kind for kind in kinds if in_time(kind)] if drives.possible else []

    def windows(self, order: Order) -> list[tuple[float, float]]:
        """The client's, less the reserve."""
        own = self.day.clients[order.client].all_windows or [ALWAYS]
        return [(opens, max(opens, closes - self.rules.reserve)) for opens, closes in own]

    def latest_unloading(self, truck: Truck, order: Order, drives: Drives) -> float:
        return self.day.hours(truck)[1] - self.rules.reserve - self.of(truck, order, drives).back

    def last_loading(self, truck: Truck, order: Order, drives: Drives) -> float:
        least, latest = self.of(truck, order, drives), self.latest_unloading(truck, order, drives)
        starts = (
            min(closes, latest) for opens, closes in self.windows(order) if opens <= latest + SLACK_MINUTES
        )
        return min(max(starts, default=latest) - least.there, latest + least.back - least.trip)


def _with_breaks(driver: Limits, work: float, driving: float) -> tuple[float, float]:
    """The work with the rests that its driving needs; then with the meal too, if it is a route's start."""
    stints = math.ceil(driving / (driver.max_driving + SLACK_MINUTES))
    rests, rest = max(stints - 1, 0), max(driver.rest - 3 * CLOCK_SLACK, 0)
    rested = work + rests * rest
    if rested <= driver.meal_window[1] + SLACK_MINUTES:
        return rested, rested
    return rested, rested + max(driver.meal - (rest if rests else 0), 0)
