"""A task as the hybrid solver sees it: arrays, the scale of its costs, and what is already settled."""

from dataclasses import dataclass

import numpy as np

from brvrp.model import Route
from brvrp.solvers.arrays import BARRED, TINY, DayArrays, Prices, day_arrays, groups_of, prices_of
from brvrp.solvers.routes import Routes, plan_routes
from brvrp.solvers.search.fleet_rows import Fleet, fleet_of
from brvrp.solvers.search.state import Area
from brvrp.solvers.search.warm_start import WarmStart
from brvrp.solvers.task import Task

NEIGHBOURS = 64


@dataclass(frozen=True)
class Heat:
    """How freely the search moves. Both are multiples of the cost of a drive to a typical client."""

    temperature: float
    firmness: float
    """What an idle unit, an unmet one or an extra visit costs for now, if that is below its true weight."""

    def towards(self, other: "Heat", fraction: float) -> "Heat":
        return Heat(
            self.temperature * (other.temperature / self.temperature) ** fraction,
            self.firmness * (other.firmness / self.firmness) ** fraction,
        )


class Problem:
    def __init__(self, task: Task) -> None:
        self.scenario, self.settings = scenario, settings = task.scenario, task.settings
        self.day = day = day_arrays(scenario, settings.rules)
        self.prices = prices = prices_of(scenario, settings)
        self.start = WarmStart(scenario, settings, day, task.start)
        self.area = self._area(day)
        self.fleet: Fleet = fleet_of(day, self.area.layout, *self.start.time_and_trips_left())

        drop = max(day.groups["litres"].min(), day.places["demand"][1:].mean() / 3.3)
        large = [w for w in (prices.unmet * drop, prices.idle * drop, prices.extra_visit) if w > 0]
        reachable = day.roads["km"][0, 1:][day.roads["km"][0, 1:] < BARRED]
        drive = (prices.km + prices.idle_km * drop / 4) * (reachable.mean() if len(reachable) else 0)
        self._large = float(np.median(large)) if large else 1.0
        self.scale = float(drive or self._large / 100)
        """The cost of a drive to a typical client."""
        self._drop = float(drop)

    def soft_prices(self, firmness: float, bias: tuple[float, float, float]) -> Prices:
        """The large weights brought down to the scale of the driving, so that one temperature suits both."""

        def soften(price: float, amount: float, bias: float) -> float:
            share = min(price * amount / self._large, 4.0) * bias
            return min(price, firmness * self.scale * share / amount)

        return self.prices._replace(
            unmet=soften(self.prices.unmet, self._drop, bias[0]),
            idle=soften(self.prices.idle, self._drop, bias[1]),
            extra_visit=soften(self.prices.extra_visit, 1, bias[2]),
        )

    def plan_routes(self, routes: Routes) -> list[Route]:
        return self.start.keep_unchanged(plan_routes(self.scenario, self.day, routes, self.start.fixed))

    def _area(self, day: DayArrays) -> Area:
        km = np.minimum(day.roads["km"], day.roads["km"].T)[:, 1:]
        np.fill_diagonal(km[1:], -1)
        nearest = np.argpartition(km, min(NEIGHBOURS, km.shape[1]) - 1, axis=1)[:, :NEIGHBOURS]
        order = np.lexsort((nearest, np.take_along_axis(km, nearest, axis=1)))
        firsts: dict[object, int] = {}
        layout = [
            firsts.setdefault(tuple(groups_of(truck)), n) for n, truck in enumerate(self.scenario.trucks)
        ]
        return Area(
            neighbours=np.take_along_axis(nearest, order, axis=1).astype(np.int64) + 1,
            layout=np.array(layout, np.int64),
            moves=self.start.moves(),
            least_load=float(day.groups["litres"].min() * day.min_fill - TINY),
        )
