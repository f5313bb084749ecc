"""Lower bounds on the minutes from the base to a client and back, by any chain of stops."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from brvrp.model import Client, Day, Rules
from brvrp.model.day import BASE

if TYPE_CHECKING:
    import numpy as np


class Reach:
    """With matrices, the quickest way to a client may pass through others, and may be the only way."""

    def __init__(self, day: Day) -> None:
        self.day = day
        self._quickest: dict[Rules, tuple[list[float], list[float]]] = {}

    def direct(self, client: Client) -> tuple[float, float]:
        """Minutes out and minutes back with no other stop; infinite where there is no road."""
        place = self.day.place[client.id]
        out, back = self.day.road(BASE, place), self.day.road(place, BASE)
        return out[1] if out else math.inf, back[1] if back else math.inf

    def quickest(self, client: Client, rules: Rules) -> tuple[float, float]:
        """Minutes out and minutes back that no trip under these rules can beat."""
        travel = self.day.scenario.travel
        if travel.km is None and travel.minutes is None:
            return self.direct(client)  # great circles obey the triangle inequality
        if rules not in self._quickest:
            self._quickest[rules] = self._dijkstra(rules, outward=True), self._dijkstra(rules, outward=False)
        out, back = self._quickest[rules]
        place = self.day.place[client.id]
        return out[place], back[place]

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

    def _dijkstra(self, rules: Rules, outward: bool) -> list[float]:
        """A truck passes only through clients with demand, and stops at each for its `stop_minutes`."""
        import numpy as np

        day, clients = self.day, self.day.scenario.clients
        minutes = self._minutes if outward else self._minutes.T
        largest = max(day.capacity.values(), default=0)
        most_dropped = {client.id: min(day.demand(client), largest) for client in clients}
        best = minutes[BASE].copy()
        waiting = np.array([False, *(most_dropped[client.id] > 0 for client in clients)])
        while waiting.any():
            place = int(np.flatnonzero(waiting)[best[waiting].argmin()])
            waiting[place], here = False, clients[place - 1]
            through = best[place] + here.stop_minutes + minutes[place]
            for other in np.flatnonzero(waiting & (through < best)):
                origin, to = (here, clients[other - 1]) if outward else (clients[other - 1], here)
                if not day.hop_bars(rules, origin, to, most_dropped[to.id]):
                    best[other] = through[other]
        return best.tolist()
