"""A task as the hybrid solver sees it, and the plans that it finds."""

from typing import NamedTuple, Self

import numpy as np

from brvrp.model import Route
from brvrp.solvers.arrays import TINY, day_arrays, groups_of, prices_of
from brvrp.solvers.routes import Routes, plan_routes
from brvrp.solvers.search.fleet_rows import fleet_of
from brvrp.solvers.search.heat import Scale
from brvrp.solvers.search.state import Area
from brvrp.solvers.search.warm_start import WarmStart
from brvrp.solvers.task import Task

NEIGHBOURS = 64
OVERTIME_SHARE = 0.13
"""How far past its longest day a truck may run while the search goes on."""


class Found(NamedTuple):
    """A legal plan, and its cost to the search."""

    cost: float
    routes: Routes

    @classmethod
    def copy_of(cls, cost: float, routes: Routes) -> Self:
        """With no spare room in the rows."""
        visits, loads = routes.tallies["visits"].max(), routes.tallies["loads"].max() + 1
        return cls(
            cost,
            Routes(routes.visits[:, :visits].copy(), routes.loads[:, :loads].copy(), routes.tallies.copy()),
        )


def cheapest(*plans: Found) -> Found:
    return min(plans, key=lambda found: found.cost)


class Problem:
    def __init__(self, task: Task) -> None:
        self.scenario, self.settings = task.scenario, task.settings
        self.day = day_arrays(self.scenario, self.settings.rules)
        self.prices = prices_of(self.scenario, self.settings)
        self.start = WarmStart(self.scenario, self.settings, self.day, task.start)
        self.scale = Scale(self.day, self.prices)
        self.clients = np.arange(1, len(self.day.places))
        self.area = self._area()
        self.fleet = fleet_of(self.day, self.area.layout, *self.start.time_and_trips_left())

    def falls_short(self, found: Found) -> bool:
        """Whether the large weights make up much of the plan's cost."""
        tallies = found.routes.tallies
        small = self.prices.km * tallies["km"] + self.prices.idle_km * tallies["idle_km"] + tallies["moved"]
        return bool(found.cost - small.sum() > 40 * self.scale.drive)

    def score(self, found: Found) -> float:
        return float(found.cost - found.routes.tallies["moved"].sum() + self.start.settled_score)

    def plan_routes(self, found: Found) -> list[Route]:
        routes = Found.copy_of(*found).routes  # the lanes may be reading the original
        return self.start.keep_unchanged(plan_routes(self.scenario, self.day, routes, self.start.fixed))

    def km_between(self, places: np.ndarray) -> np.ndarray:
        """From each of these places to every client, the shorter way."""
        km = self.day.roads["km"]
        return np.minimum(km[places, 1:], km[1:, places].T)

    def _area(self) -> Area:
        day, km = self.day, self.km_between(np.arange(len(self.day.places)))
        np.fill_diagonal(km[1:], -1)
        nearest = np.argpartition(km, min(NEIGHBOURS, km.shape[1]) - 1, axis=1)[:, :NEIGHBOURS]
        order = np.lexsort((nearest, np.take_along_axis(km, nearest, axis=1)))
        firsts: dict[object, int] = {}
        layout = [firsts.setdefault(tuple(groups_of(t)), n) for n, t in enumerate(self.scenario.trucks)]
        return Area(
            neighbours=np.ascontiguousarray(np.take_along_axis(nearest, order, axis=1), np.int64) + 1,
            layout=np.array(layout, np.int64),
            moves=self.start.moves(),
            most_overtime=OVERTIME_SHARE * float(np.clip(np.median(day.trucks["max_minutes"]), 0, 1440)),
            least_load=float(day.groups["litres"].min() * day.min_fill - TINY),
        )
