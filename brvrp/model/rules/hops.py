"""Every leg has a road, and a hop between two clients passes the hop limit and the cut factor."""

from collections.abc import Iterator

from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    broken = {(trip.truck.id, trip.number, None) for trip in walk.trips if trip.trip.breakdown}
    for leg in walk.legs:
        if (leg.truck, leg.trip, leg.client) not in broken and not walk.day.road_between(
            leg.origin, leg.destination
        ):
            yield Violation(Cause.no_road, leg.truck, leg.trip, leg.client)
    for trip, (stop, client, previous, *_) in walk.visits():
        if previous:
            for bar in walk.day.hop_bars(walk.rules, previous, client, stop.litres, trip.base):
                over, hop = 0.0, walk.rules.max_hop
                if hop and bar == "max_hop":
                    km = walk.day.km(walk.day.number(previous), walk.day.number(client)) or 0
                    over = km - hop.km * (stop.litres / walk.day.scenario.unit_litres if hop.per_unit else 1)
                yield trip.broke(Cause[bar], client.id, amount=over)
