"""A plan names only what the day has, gives a truck one route, and has no empty trip or stop."""

from collections.abc import Iterator

from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    day, seen = walk.day, set()
    for route in walk.planned:
        if not route.trips:
            continue
        if route.truck not in day.trucks:
            yield Violation(Cause.unknown_truck, route.truck)
        elif route.truck in seen:
            yield Violation(Cause.two_routes, route.truck)
        seen.add(route.truck)
    for trip in walk.trips:
        if not (trip.trip.stops or trip.trip.breakdown or trip.trip.via):
            yield trip.broke(Cause.empty_trip)
        if trip.trip.base not in (None, trip.base.id):
            yield trip.broke(Cause.unknown_base)
        for stop in trip.trip.stops:
            if stop.client not in day.clients:
                yield trip.broke(Cause.unknown_client, stop.client)
    for trip, (stop, *_) in walk.visits():
        if not stop.loads:
            yield trip.broke(Cause.empty_stop, stop.client)
        for load in stop.loads:
            if load.order not in day.orders:
                yield trip.broke(Cause.unknown_order, stop.client, load)
            if not 1 <= load.compartment <= len(trip.truck.compartments):
                yield trip.broke(Cause.unknown_compartment, stop.client, load)
