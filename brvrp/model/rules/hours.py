"""Nothing starts before the truck is there, and a route fits the truck's day with the reserve to spare."""

from collections.abc import Iterator

from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    for trip in walk.trips:
        free = walk.day.hours(trip.truck)[0] if trip.number == 1 else trip.free
        if trip.trip.start < max(free, trip.free) - CLOCK_SLACK:
            yield trip.broke(Cause.starts_early)
    for trip, visit in walk.visits():
        if visit.stop.start < visit.free - CLOCK_SLACK:
            yield trip.broke(Cause.before_arrival, visit.client.id)
    for route in walk.routes:
        truck = route.truck
        spare = {
            Cause.back_late: walk.day.hours(truck)[1] - route.clock,
            Cause.max_minutes: route.limits.max_minutes - (route.clock - route.first),
        }
        yield from (Violation(cause, truck.id) for cause, minutes in spare.items() if minutes < -CLOCK_SLACK)
        if -CLOCK_SLACK <= min(spare.values()) < walk.rules.reserve - CLOCK_SLACK:
            yield Violation(Cause.reserve, truck.id)
        if truck.max_trips is not None and route.trips > truck.max_trips:
            yield Violation(Cause.max_trips, truck.id)
