"""Nothing starts before the truck is there, and each working day fits its limits, less the reserve."""

from collections.abc import Iterator

from brvrp.model.parameters import CLOCK_SLACK
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    for trip in walk.trips:
        if trip.trip.start < trip.free - CLOCK_SLACK:
            yield trip.broke(Cause.starts_early, amount=trip.free - trip.trip.start)
    for trip, visit in walk.visits():
        if visit.stop.start < visit.free - CLOCK_SLACK:
            yield trip.broke(Cause.before_arrival, visit.client.id, amount=visit.free - visit.stop.start)
    for route in walk.routes:
        truck = route.truck
        for day in route.days:
            opens, closes = walk.day.hours(truck, day.number - 1)
            if day.start < opens - CLOCK_SLACK:
                number = 1 if day.number == 1 else route.trips
                yield Violation(Cause.starts_early, truck.id, number, amount=opens - day.start)
            spare = {
                Cause.back_late: closes - day.end,
                Cause.max_minutes: route.limits.longest_day - (day.end - day.start),
            }
            for cause, left in spare.items():
                if left < -CLOCK_SLACK:
                    yield Violation(cause, truck.id, amount=-left)
            if -CLOCK_SLACK <= (left := min(spare.values())) < walk.rules.reserve - CLOCK_SLACK:
                yield Violation(Cause.reserve, truck.id, amount=walk.rules.reserve - left)
        if truck.max_trips is not None and route.trips > truck.max_trips:
            yield Violation(Cause.max_trips if truck.max_trips else Cause.out_of_service, truck.id)
