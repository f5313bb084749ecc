"""Trucks grouped into kinds, so that a large fleet is judged a few trucks at a time."""

import math
from collections import defaultdict
from collections.abc import Iterable

from brvrp.model import Client, Day, Order, Truck
from brvrp.model.rules import EPS


class Fleet:
    """Trucks of one kind differ in nothing that a rule looks at. The first stands for all of them."""

    def __init__(self, day: Day) -> None:
        self.day = day
        banned = {name for client in day.clients.values() for name in client.banned_trucks}
        kinds: dict[object, list[Truck]] = defaultdict(list)
        for truck in day.scenario.trucks:
            if truck.max_trips != 0:
                alike = truck.model_copy(update={"id": "", "carrier": None})
                kinds[truck.id if truck.id in banned else alike].append(truck)
        self.kinds = [trucks[0] for trucks in kinds.values()]
        self.members = {trucks[0].id: trucks for trucks in kinds.values()}
        self._allowed: dict[str, list[Truck]] = {}

    def allowed(self, client: Client) -> list[Truck]:
        """The kinds that may serve the client."""
        if client.id not in self._allowed:
            self._allowed[client.id] = [kind for kind in self.kinds if self.day.may_serve(kind, client)]
        return self._allowed[client.id]

    def count(self, kinds: Iterable[Truck]) -> int:
        return sum(len(self.members[kind.id]) for kind in kinds)

    def longest_day(self, truck: Truck) -> float:
        """Minutes that the truck may work."""
        opens, closes = self.day.hours(truck)
        return min(max(closes - opens, 0), math.inf if truck.max_minutes is None else truck.max_minutes)


def sizes_for(truck: Truck, order: Order) -> list[float]:
    """The litres of the truck's compartments that carry the order's product."""
    return [part.litres for part in truck.compartments if part.carries(order.product)]


def loadable(sizes: Iterable[float], litres: float, min_fill: float) -> float:
    """How much of these litres goes in these compartments, the largest filled first."""
    left = litres
    for size in sorted(sizes, reverse=True):
        if left > EPS and min_fill * size <= left + EPS:
            left -= min(size, left)
    return litres - left
