"""A compartment holds one order, of a product that it carries, full enough or exactly to a mark."""

from collections.abc import Iterator

from brvrp.model.parameters import EPS
from brvrp.model.report import Cause, Violation
from brvrp.model.scenario import Compartment
from brvrp.model.walk import Walk


def on_mark(compartment: Compartment, litres: float) -> bool:
    return any(abs(litres - mark) <= EPS for mark in compartment.marks)


def violations(walk: Walk) -> Iterator[Violation]:
    for trip in walk.trips:
        loaded = set()
        for load, order, compartment, stop in trip.cargo:
            client = stop.client
            if load.compartment in loaded:
                yield trip.broke(Cause.compartment_reused, client, load)
            loaded.add(load.compartment)
            if not 0 < load.litres <= compartment.litres + EPS:
                yield trip.broke(Cause.volume, client, load, max(load.litres - compartment.litres, 0))
            lacks = walk.rules.min_fill * compartment.litres - load.litres
            if lacks > EPS and not on_mark(compartment, load.litres):
                yield trip.broke(Cause.min_fill, client, load, lacks)
            if not compartment.carries(order.product):
                yield trip.broke(Cause.product, client, load)
