"""Breaks are taken while the truck is free, and give the driver the rests, meals and nights that are due."""

from collections.abc import Iterator

from brvrp.model.parameters import CLOCK_SLACK
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    for route in walk.routes:
        truck, limits, breaks = route.truck.id, route.limits, route.breaks
        yield from (Violation(Cause.break_while_busy, truck, taken.trip) for taken in route.clashes)
        if route.ahead:
            yield Violation(Cause.break_after_return, truck)
        for trip, minutes in route.stints:
            if minutes > limits.max_driving + 2 * CLOCK_SLACK:
                yield Violation(Cause.rest, truck, trip, amount=minutes - limits.max_driving)
        for day in route.days:
            meal_due = limits.meal and day.end - day.start > limits.meal_window[1] + CLOCK_SLACK
            meals = (taken.start for taken in breaks if taken.kind == "meal")
            if meal_due and not any(day.start - CLOCK_SLACK <= start <= day.end for start in meals):
                yield Violation(Cause.meal, truck)
        for taken in breaks:
            if taken.kind == "night" and taken.end - taken.start < limits.night - CLOCK_SLACK:
                yield Violation(Cause.night, truck, taken.trip, amount=limits.night - taken.end + taken.start)
        if route.nights > route.truck.max_nights:
            yield Violation(Cause.max_nights, truck)
