"""Nothing starts before the truck is there, and each working day fits its limits, less the reserve."""

from collections.abc import Iterator

from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    for trip in walk.trips:
        if trip.trip.start < trip.free - CLOCK_SLACK:
            yield trip.broke(Cause.starts_early)
    for trip, visit in walk.visits():
        if visit.stop.start < visit.free - CLOCK_SLACK:
            yield trip.broke(Cause.before_arrival, visit.client.id)
    for route in walk.routes:
        truck = route.truck
        for day in route.days:
            opens, closes = walk.day.hours(truck, day.number - 1)
            if day.start < opens - CLOCK_SLACK:
                yield Violation(Cause.starts_early, truck.id, 1 if day.number == 1 else route.trips)
            spare = {
                Cause.back_late: closes - day.end,
                Cause.max_minutes: route.limits.longest_day - (day.end - day.start),
            }
            yield from (Violation(cause, truck.id) for cause, left in spare.items() if left < -CLOCK_SLACK)
            if -CLOCK_SLACK <= min(spare.values()) < walk.rules.reserve - CLOCK_SLACK:
                yield Violation(Cause.reserve, truck.id)
        if truck.max_trips is not None and route.trips > truck.max_trips:
            yield Violation(Cause.max_trips, truck.id)
