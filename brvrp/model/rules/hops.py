"""Every leg has a road, and a hop between two clients passes the hop limit and the cut factor."""

from collections.abc import Iterator

from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    for leg in walk.legs:
        if not walk.day.road_between(leg.origin, leg.destination):
            yield Violation(Cause.no_road, leg.truck, leg.trip, leg.client)
    for trip, (stop, client, previous, *_) in walk.visits():
        if previous:
            for bar in walk.day.hop_bars(walk.rules, previous, client, stop.litres, trip.base):
                yield trip.broke(Cause[bar], client.id)
