"""Trips that carry more of an unmet order, as the solvers' packer loads them. They have no times yet."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, permutations
from typing import TYPE_CHECKING

from brvrp.analysis.unmet.volumes import SLACK_LITRES
from brvrp.model import Day, Order, Trip, Truck
from brvrp.model.levers import EPS

if TYPE_CHECKING:
    from brvrp.solvers.builder import RouteBuilder

Wanted = tuple[str, tuple[tuple[str, float], ...]]
"""A stop's client, and the most litres of each order."""

MOST_SHARINGS = 24
"""Ways of giving each of several orders one compartment that are tried."""


class Packer:
    """Remembers its answers, as the same trips come up again with each rule of time lifted."""

    def __init__(self, day: Day, builder: "RouteBuilder") -> None:
        self.day, self.builder = day, builder
        self._packed = cache(self._pack)

    def alone(self, truck: Truck, order: Order, litres: float) -> Iterator[Trip]:
        """As much as fits, and then one compartment of it, which is quicker to unload."""
        if trip := self._packed(truck.id, ((order.client, ((order.id, litres),)),)):
            yield trip
            least = min(load.litres for load in trip.stops[0].loads)
            if self.day.scenario.unload_litres_per_minute and least < trip.stops[0].litres:
                yield from filter(None, [self._packed(truck.id, ((order.client, ((order.id, least),)),))])

    def topped_up(self, truck: Truck, trip: Trip, order: Order, litres: float) -> Trip | None:
        """The trip packed anew with more of the order, at its client's stop or at a new last one."""
        old = [(stop.client, _by_order(trip, turn)) for turn, stop in enumerate(trip.stops)]
        if all(client != order.client for client, _ in old):
            old.append((order.client, {}))
        turn = [client for client, _ in old].index(order.client)
        had = old[turn][1].get(order.id, 0)
        used = {load.compartment for stop in trip.stops for load in stop.loads}
        room = self.day.capacity[truck.id] - sum(stop.litres for stop in trip.stops)
        empty = [part.litres for number, part in enumerate(truck.compartments, 1) if number not in used]
        for more in sorted({min(litres, most) for most in (room, *empty)}, reverse=True):
            stops = [*old[:turn], (order.client, {**old[turn][1], order.id: had + more}), *old[turn + 1 :]]
            packed = self._packed(truck.id, tuple((client, tuple(own.items())) for client, own in stops))
            if packed and _by_order(packed, turn).get(order.id, 0) > had + SLACK_LITRES:
                pairs = [(was, _by_order(packed, n)) for n, (_, was) in enumerate(old)]
                if all(now.get(name, 0) >= was[name] - EPS for was, now in pairs for name in was):
                    return packed
        return None

    def together(self, truck: Truck, wanted: Sequence[tuple[Order, float]]) -> Trip | None:
        """A stop for each order, in turn: with all that fits, or else with one compartment each."""
        sizes = [part.litres for part in truck.compartments]
        sharings = dict.fromkeys(islice(permutations(sizes, len(wanted)), 50 * MOST_SHARINGS))
        for limits in [[math.inf] * len(wanted), *islice(sharings, MOST_SHARINGS)]:
            stops = tuple(
                (order.client, ((order.id, litres if order.whole else min(litres, limit)),))
                for (order, litres), limit in zip(wanted, limits, strict=True)
            )
            if trip := self._packed(truck.id, stops):
                pairs = zip(wanted, trip.stops, strict=True)
                if all(stop.litres >= order.litres - EPS for (order, _), stop in pairs if order.whole):
                    return trip
        return None

    def _pack(self, truck: str, stops: tuple[Wanted, ...]) -> Trip | None:
        """`None` unless every stop gets something."""
        from brvrp.solvers.builder import Drop

        trip = self.builder.pack(truck, [Drop(client, dict(litres)) for client, litres in stops]).trip
        return trip if len(trip.stops) == len(stops) else None


def _by_order(trip: Trip, turn: int) -> dict[str, float]:
    litres: dict[str, float] = {}
    for load in trip.stops[turn].loads:
        litres[load.order] = litres.get(load.order, 0) + load.litres
    return litres
