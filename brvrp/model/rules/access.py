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
            over = {
                "max_truck_litres": trip.truck.capacity - (client.max_truck_litres or 0),
                "max_base_km": (walk.day.base_km(client, trip.base) or 0) - (trip.truck.max_base_km or 0),
            }
            yield trip.broke(Cause[bar], client.id, amount=over.get(bar, 0))
