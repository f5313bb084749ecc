"""Which trucks a client receives, and how often."""

from collections.abc import Iterator

from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    seen = set()
    for trip, visit in walk.visits():
        client = visit.client
        if client.single_visit and client.id in seen:
            yield trip.broke(Cause.single_visit, client.id)
        seen.add(client.id)
        for bar in walk.day.access_bars(trip.truck, client, trip.base):
            yield trip.broke(Cause[bar], client.id)
