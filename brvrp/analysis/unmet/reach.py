"""Lower bounds on the minutes from the base to a client and back, by any chain of stops."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from brvrp.model import Client, Day, Rules

if TYPE_CHECKING:
    import numpy as np


class Drives(NamedTuple):
    """Minutes out and back, infinite where there is no road. Those with `driving` leave out other stops."""

    out: float
    back: float
    driving_out: float
    driving_back: float

    @property
    def possible(self) -> bool:
        return math.isfinite(self.out + self.back)


class Reach:
    """With matrices, the quickest way to a client may pass through others, and may be the only way."""

    def __init__(self, day: Day) -> None:
        self.day, scenario = day, day.scenario
        self.has_detours = scenario.travel.km is not None or scenario.travel.minutes is not None
        """Great circles obey the triangle inequality, and matrices need not."""
        self._has_rests = any(day.limits(truck).max_driving < math.inf for truck in scenario.trucks)
        self._quickest: dict[Rules, list[list[float]]] = {}

    def direct(self, client: Client) -> Drives:
        """With no other stop."""
        place = self.day.place[client.id]
        roads = self.day.road(0, place), self.day.road(place, 0)
        out, back = (road[1] if road else math.inf for road in roads)
        return Drives(out, back, out, back)

    def quickest(self, client: Client, rules: Rules) -> Drives:
        """What no trip under these rules can beat."""
        if not self.has_detours:
            return self.direct(client)
        if rules not in self._quickest:
            ways = [self._shortest(rules, outward, stops=True) for outward in (True, False)]
            if self._has_rests:
                ways += [self._shortest(rules, outward, stops=False) for outward in (True, False)]
            self._quickest[rules] = ways
        out, back, *driving = (way[self.day.place[client.id]] for way in self._quickest[rules])
        return Drives(out, back, *(driving or (0, 0)))

    @cached_property
    def _minutes(self) -> "np.ndarray":
        import numpy as np

        travel = self.day.scenario.travel
        if travel.minutes is None:
            minutes = np.array(travel.km, dtype=float) * 60 / travel.speed_kmh
        else:
            minutes = np.array(travel.minutes, dtype=float)
            if travel.km is not None:
                minutes[np.isnan(np.array(travel.km, dtype=float))] = np.nan
        minutes[np.isnan(minutes)] = np.inf
        return minutes

    def _shortest(self, rules: Rules, outward: bool, stops: bool) -> list[float]:
        """A truck passes only through clients that may receive something."""
        import numpy as np

        from brvrp.solvers.core.paths import shortest_from_base

        day, clients = self.day, self.day.scenario.clients
        largest = max(day.capacity.values(), default=0)
        drops = {c.id: min(sum(o.most_litres for o in day.orders_of[c.id]), largest) for c in clients}

        def allowed(place: int, others: "np.ndarray") -> list[bool]:
            here = clients[place - 1]
            hops = [(here, clients[n - 1]) if outward else (clients[n - 1], here) for n in others]
            return [drops[here.id] > 0 and not day.hop_bars(rules, a, b, drops[b.id]) for a, b in hops]

        passing = np.array([0, *(client.stop_minutes for client in clients)]) if stops else None
        return shortest_from_base(self._minutes if outward else self._minutes.T, allowed, passing).tolist()
