"""Lower bounds on the minutes from home to a base, on to a client and back home, by any chain of stops."""

import math
from functools import cache, cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from brvrp.model import Base, Client, Day, Place, Rules

if TYPE_CHECKING:
    import numpy as np


class Drives(NamedTuple):
    """Minutes from home to the base, from there to the client, and back home; infinite with no road."""

    to_base: float
    out: float
    back: float
    driving: tuple[float, ...]
    """The same three, without the stops on the way."""

    @property
    def possible(self) -> bool:
        return math.isfinite(self.to_base + self.out + self.back)


class Reach:
    """With matrices, the quickest way to a place may pass through others, and may be the only way."""

    def __init__(self, day: Day) -> None:
        self.day, scenario = day, day.scenario
        self.has_detours = scenario.travel.km is not None or scenario.travel.minutes is not None
        """Great circles obey the triangle inequality, and matrices need not."""
        self._has_rests = any(day.limits(truck).max_driving < math.inf for truck in scenario.trucks)
        self._from_base = cache(self._shortest)
        self._known: dict[object, Drives] = {}

    def drives(self, home: Base, base: Base, client: Client, rules: Rules | None) -> Drives:
        """What no route under these rules can beat. With no rules, the direct roads."""
        start, loads, there = places = self.day.number(home), self.day.number(base), self.day.number(client)
        if (key := (places, rules)) not in self._known:
            if rules and self.has_detours:
                legs = (start, True, loads), (loads, True, there), (start, False, there)
                minutes = [self._from_base(rules, at, outward, True)[to] for at, outward, to in legs]
                driving = [
                    self._from_base(rules, a, out, False)[b] if self._has_rests else 0 for a, out, b in legs
                ]
            else:
                roads = ((0, 0) if a == b else self.day.road(a, b) for a, b in pairwise([*places, start]))
                minutes = driving = [road[1] if road else math.inf for road in roads]
            self._known[key] = Drives(minutes[0], minutes[1], minutes[2], tuple(driving))
        return self._known[key]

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

    def _shortest(self, rules: Rules, base: int, outward: bool, stops: bool) -> list[float]:
        """From this base to each place, or back to it.

        The way may pass through any base, and through clients that may receive something. It may belong to
        several trips, so a hop is barred only if it is barred from every base.
        """
        import numpy as np

        from brvrp.solvers.core.paths import shortest_from_base

        day, order = self.day, list(range(len(self.day.places)))
        order[0], order[base] = base, 0
        places, largest = [day.places[n] for n in order], max(day.capacity.values(), default=0)
        drops = {id: min(sum(o.most_litres for o in day.orders_of[id]), largest) for id in day.clients}

        def may_drive(here: Place, other: Place) -> bool:
            a, b = (here, other) if outward else (other, here)
            barred = (
                isinstance(a, Client) and isinstance(b, Client) and day.hop_bars(rules, a, b, drops[b.id])
            )
            return not barred and (isinstance(here, Base) or drops[here.id] > 0)

        def allowed(place: int, others: "np.ndarray") -> list[bool]:
            return [may_drive(places[place], places[other]) for other in others]

        passing = np.array([getattr(place, "stop_minutes", 0) for place in places]) if stops else None
        minutes = self._minutes[np.ix_(order, order)] if base else self._minutes
        return shortest_from_base(minutes if outward else minutes.T, allowed, passing)[order].tolist()
