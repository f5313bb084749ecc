"""Trucks grouped into kinds, so that a large fleet is judged a few trucks at a time."""

import math
from collections.abc import Iterable
from functools import cache

from brvrp.model import Client, Day, Truck
from brvrp.model.kinds import truck_kinds


class Fleet:
    """The trucks that may make a trip. The first of each kind stands for all of that kind."""

    def __init__(self, day: Day) -> None:
        self.day = day
        kinds = [[day.scenario.trucks[number] for number in kind] for kind in truck_kinds(day.scenario)]
        self.members = {trucks[0].id: trucks for trucks in kinds if trucks[0].max_trips != 0}
        self.kinds = [trucks[0] for trucks in self.members.values()]
        self.minutes = cache(lambda origin, to: (day.road(origin, to) or (0, math.inf))[1])
        """Of driving between two places; infinite with no road."""
        self.to_a_base = cache(lambda origin: min(self.minutes(origin, to) for to in range(len(day.bases))))
        self._allowed: dict[str, list[Truck]] = {}

    def allowed(self, client: Client) -> list[Truck]:
        """The kinds that may serve the client."""
        if client.id not in self._allowed:
            self._allowed[client.id] = [kind for kind in self.kinds if self.day.may_serve(kind, client)]
        return self._allowed[client.id]

    def trucks(self, kinds: Iterable[Truck]) -> list[Truck]:
        return [truck for kind in kinds for truck in self.members[kind.id]]
