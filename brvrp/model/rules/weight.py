"""A trip's load weighs at most the truck's `max_kg`."""

from collections.abc import Iterator

from brvrp.model.parameters import EPS
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    densities = walk.day.scenario.densities or {}
    for trip in walk.trips:
        if trip.truck.max_kg is not None:
            kg = sum(cargo.load.litres * densities[cargo.order.product] for cargo in trip.cargo)
            if kg > trip.truck.max_kg + EPS:
                yield trip.broke(Cause.weight, amount=kg - trip.truck.max_kg)
