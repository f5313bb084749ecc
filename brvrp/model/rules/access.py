"""Which trucks a client receives, and how often."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from brvrp.model.levers import EPS
from brvrp.model.report import Cause, Violation
from brvrp.model.scenario import Client, Truck

if TYPE_CHECKING:
    from brvrp.model.day import Day
    from brvrp.model.walk import Walk


def bars(day: Day, truck: Truck, client: Client) -> list[str]:
    """The fields that keep this truck from this client."""
    found = []
    if client.max_truck_litres is not None and day.capacity[truck.id] > client.max_truck_litres:
        found.append("max_truck_litres")
    if not set(client.requires) <= set(truck.features):
        found.append("requires")
    if truck.id in client.banned_trucks:
        found.append("banned_trucks")
    if truck.max_base_km is not None and (day.base_km(client) or 0) > truck.max_base_km + EPS:
        found.append("max_base_km")
    return found


def violations(walk: Walk) -> Iterator[Violation]:
    seen = set()
    for trip, visit in walk.visits():
        client = visit.client
        if client.single_visit and client.id in seen:
            yield trip.broke(Cause.single_visit, client.id)
        seen.add(client.id)
        yield from (trip.broke(Cause[bar], client.id) for bar in bars(walk.day, trip.truck, client))
