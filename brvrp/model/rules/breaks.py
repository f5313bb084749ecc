"""Breaks are taken while the truck is free, and give the driver the rests and the meal that are due."""

from collections.abc import Iterator

from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    for route in walk.routes:
        truck, driver = route.truck.id, route.limits
        for taken, free in zip(route.breaks, route.free, strict=True):
            if taken.start < free - CLOCK_SLACK or taken.end <= taken.start:
                yield Violation(Cause.break_while_busy, truck, taken.trip)
        if route.ahead:
            yield Violation(Cause.break_after_return, truck)
        for trip, minutes in route.stints:
            if minutes > driver.max_driving + 2 * CLOCK_SLACK:
                yield Violation(Cause.rest, truck, trip)
        meal_due = driver.meal and route.clock - route.first > driver.meal_window[1] + CLOCK_SLACK
        if meal_due and not any(taken.kind == "meal" for taken in route.breaks):
            yield Violation(Cause.meal, truck)
