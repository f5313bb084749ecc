"""An order goes to its own client, once ready and when due, never in excess; a whole one, never in part."""

from collections import defaultdict
from collections.abc import Iterator

from brvrp.model.parameters import CLOCK_SLACK, EPS
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    so_far: dict[str, float] = defaultdict(float)
    for trip, (load, order, _, stop) in walk.cargo():
        client = stop.client
        if order.client != client:
            yield trip.broke(Cause.wrong_client, client, load)
        if trip.trip.start < order.ready - CLOCK_SLACK:
            yield trip.broke(Cause.not_ready, client, load, order.ready - trip.trip.start)
        if order.due is not None and stop.start > order.due + CLOCK_SLACK:
            yield trip.broke(Cause.due, client, load, stop.start - order.due)
        if order.whole and order.id not in so_far and 0 < walk.served[order.id] < order.litres - EPS:
            yield trip.broke(Cause.whole, client, load, order.litres - walk.served[order.id])
        so_far[order.id] += load.litres
        if so_far[order.id] > order.most_litres + EPS:
            yield trip.broke(Cause.excess, client, load, so_far[order.id] - order.most_litres)
