"""A task as the hybrid solver sees it, and the plans that it finds."""

from typing import NamedTuple, Self

import numpy as np

from brvrp.model import Day, Route
from brvrp.model.kinds import truck_kinds
from brvrp.solvers.core.arrays import BARRED, TINY, DayArrays, blocks, day_arrays, prices_of
from brvrp.solvers.core.plans import plan_routes
from brvrp.solvers.core.routes import STOP, Routes
from brvrp.solvers.search.cooling import Scale
from brvrp.solvers.search.fleet_rows import fleet_of
from brvrp.solvers.search.state import SearchData
from brvrp.solvers.search.warm_start import WarmStart
from brvrp.solvers.task import Task

NEIGHBOURS = 64
LOCAL_TRUCKS = 128
MOST_REMOVED, MOST_REMOVED_UNEVEN, MOST_REMOVED_BY_DISTANCE = 10, 6, 8
"""Stops in a ruin. Uneven compartments seldom fit together again once many have been emptied, and where only
distance counts, many small steps gain more than fewer large ones."""
CANDIDATES, CANDIDATE_CLIENTS = (12, 32), 128
"""A step looks at as many trucks as serve so many clients on average, within this range. Half as many
do on a large day of single visits."""
MOST_SWAPS = 5
SHORT, SHORT_IF_TRADED = 0.03, 0.05
"""With more of the demand unmet, it matters most which clients go without. The second is for weights that
trade fuel against idle space, which the chain search does better."""
FAR_SHORT = 0.008
"""One quick start seldom leaves so much if the fleet is large enough, nor do compartments that fit badly."""
BUSY = 0.88
"""The share of its day that a fleet works, from which time is what it lacks."""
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

    def without(self, trucks: list[int]) -> Routes:
        """With these trucks' stops emptied, to start from."""
        routes = self.copy_of(0, self.routes).routes
        routes.visits["litres"][trucks], routes.tallies["loads"][trucks] = 0, 0
        return routes

    def litres(self) -> float:
        visits = self.visits()
        return float(visits["litres"][visits["kind"] == STOP].sum())

    def litres_a_minute(self) -> float:
        return self.litres() / max(self.routes.tallies["busy"].sum(), 1)

    def visits(self) -> np.ndarray:
        """Those of all the routes, end to end."""
        visits, lengths = self.routes.visits, self.routes.tallies["visits"]
        return visits[np.arange(visits.shape[1]) < lengths[:, None]]


def served(day: DayArrays, routes: Routes) -> np.ndarray:
    """[truck, place]: whether it unloads there."""
    stops = np.zeros(day.allowed.shape, bool)
    truck, at = np.nonzero(np.arange(routes.loads.shape[1]) < routes.tallies["loads"][:, None])
    stops[truck, routes.loads["place"][truck, at]] = True
    return stops


def cheapest(*plans: Found) -> Found:
    return min(plans, key=lambda found: found.cost)


class Problem:
    def __init__(self, task: Task) -> None:
        self.scenario, self.settings = task.scenario, task.settings
        self.prices = prices_of(self.scenario, self.settings)
        with task.preparing():
            day = day_arrays(self.scenario, self.settings.rules)
        urgency = self.prices.urgent / max(
            self.prices.unmet + self.prices.idle, self.prices.urgent / 1e3, TINY
        )
        day.orders["worth"] = 1 + urgency * day.orders["urgent"]
        self.start = WarmStart(self.scenario, self.settings, day, task.start)
        self.day = self.start.day
        self.scale = Scale(self.day, self.prices)
        self.clients = np.arange(len(self.day.bases), len(self.day.places))
        self.several_bases = len(self.day.bases) > 1
        self.data = self._search_data()
        self.demands, self.demand_rows, self.demand_places = self._demands()
        self.fleet = fleet_of(self.day, self.data.layout, *self.start.time_and_trips_left())

    def falls_short(self, found: Found) -> bool:
        """Whether the large weights make up much of the plan's cost: more than the odd litres of a mark."""
        tallies = found.routes.tallies
        small = self.prices.km * tallies["km"] + self.prices.idle_km * tallies["idle_km"] + tallies["moved"]
        small += self.prices.money * tallies["money"]
        weights = self.settings.weights
        least = min((w for w in (weights.unmet, weights.idle, weights.extra_visits) if w), default=0)
        return bool(found.cost - small.sum() > max(40 * self.scale.drive, 0.9 * least))

    def may_lack_time(self, found: Found) -> bool:
        """Whether the plan leaves any fuel with a busy fleet."""
        worked = np.minimum(found.routes.tallies["busy"], self.day.trucks["longest_day"]).sum()
        return bool(worked > BUSY * (self.fleet.trucks @ self.fleet.minutes)) and self.unmet_share(found) > 0

    def lacks_time(self, found: Found) -> bool:
        """Whether it leaves more than loads that do not fit would explain."""
        misfits = FAR_SHORT * self.data.uneven
        return self.may_lack_time(found) and self.unmet_share(found) > misfits and self.falls_short(found)

    def lacks_trucks(self, found: Found) -> bool:
        """Whether a busy fleet leaves so much that more search is unlikely to deliver it all."""
        short = SHORT_IF_TRADED if self.prices.idle > 0.1 * self.prices.unmet else SHORT
        return self.lacks_time(found) and self.unmet_share(found) > short and self.prices.unmet > 0

    def data_after(self, best: Found) -> SearchData:
        """Swaps cost a plain day a tenth of its steps, and gain it nothing once the fleet is enough."""
        if self.scale.smooth or self.day.trucks["takes_breaks"].any() or self.falls_short(best):
            return self.data
        return self.data._replace(most_swaps=0)

    def unmet_share(self, found: Found) -> float:
        """What one order gets within its tolerance does not make up for another."""
        routes, ordered = found.routes, self.day.orders["litres"]
        loads = routes.loads[np.arange(routes.loads.shape[1]) < routes.tallies["loads"][:, None]]
        unmet = ordered - np.bincount(loads["order"], loads["litres"], len(ordered))
        return float(unmet[unmet > 10 * TINY].sum() / max(ordered.sum(), 1))

    def score(self, found: Found) -> float:
        return float(found.cost - found.routes.tallies["moved"].sum() + self.start.settled_score)

    def plan_routes(self, found: Found) -> list[Route]:
        routes = plan_routes(
            Day(self.scenario, self.settings.rules), self.day, found.routes, self.start.fixed
        )
        return self.start.keep_unchanged(routes)

    def km_between(self, places: np.ndarray) -> np.ndarray:
        """From each of these places to every client, the shorter way."""
        km, first = self.day.roads["km"], len(self.day.bases)
        return np.minimum(km[places, first:], km[first:, places].T)

    def _neighbours(self, places: np.ndarray) -> np.ndarray:
        """The nearest clients to each of these places, and first itself."""
        km = self.km_between(places)
        km[places[:, None] == self.clients] = -1
        nearest = np.argpartition(km, min(NEIGHBOURS, km.shape[1]) - 1, axis=1)[:, :NEIGHBOURS]
        order = np.lexsort((nearest, np.take_along_axis(km, nearest, axis=1)))
        return np.ascontiguousarray(np.take_along_axis(nearest, order, axis=1), np.int64) + self.clients[0]

    def _local_trucks(self) -> np.ndarray:
        """`SearchData.local_trucks`: a truck is less than half as likely for each base that is nearer."""
        day, chance = self.day, np.random.default_rng(0)
        if len(day.bases) == 1:
            return np.zeros((0, 0), np.int32)
        nearer = day.roads["km"][: len(day.bases)].argsort(axis=0, kind="stable").argsort(axis=0)
        weights = 0.4 ** nearer[day.trucks["home"]].T.clip(max=30)
        samples = [chance.choice(len(own), LOCAL_TRUCKS, p=own / own.sum()) for own in weights]
        return np.array(samples, np.int32)

    def _search_data(self) -> SearchData:
        day, places, km = self.day, np.arange(len(self.day.places)), self.day.roads["km"]
        alike = [
            "compartments",
            "max_kg",
            "load_minutes",
            "home",
            "max_nights",
            *(["cost"] if self.prices.money else []),
        ]
        layout = np.zeros(len(day.trucks), np.int64)
        for kind in truck_kinds(self.scenario, only=alike):
            layout[kind] = kind[0]
        self.owners = owners = np.repeat(places, day.places["end_order"] - day.places["first_order"])
        """Each order's place."""
        parts = self._parts()
        codes = np.random.default_rng(0).integers(2**16, 2**22, size=len(parts)).astype(float)
        levels = day.levels
        uneven = bool(np.fmod(levels["high"], day.least_load).any() or (levels["low"] < levels["high"]).any())
        removed = MOST_REMOVED_BY_DISTANCE if self.scale.only_distance else MOST_REMOVED
        least_km = np.empty(km.shape, np.float32)
        for rows in blocks(len(places)):
            least_km[rows] = np.minimum(km[rows], km[:, rows].T) * (1 - 1e-7)
        served = CANDIDATE_CLIENTS * len(day.trucks) / len(self.clients)
        return SearchData(
            least_km=least_km,
            neighbours=np.vstack([self._neighbours(places[rows]) for rows in blocks(len(places))]),
            layout=layout,
            local_trucks=self._local_trucks(),
            moves=self.start.moves(),
            parts=parts,
            codes=np.where(parts < 0, codes[day.places["first_order"][owners]], codes),
            settled_work=self.start.settled_work,
            most_overtime=OVERTIME_SHARE * float(np.clip(np.median(day.trucks["longest_day"]), 0, 1440)),
            most_removed=MOST_REMOVED_UNEVEN if uneven else removed,
            most_candidates=int(np.clip(served, *CANDIDATES)) // (2 if self.scale.many_single_visits else 1),
            most_swaps=MOST_SWAPS,
            km_cost=float(day.trucks["km_cost"].mean()),
            uneven=uneven,
            short_cuts=self.scenario.travel.km is not None or self.scenario.travel.minutes is not None,
        )

    def _demands(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The orders, with those that can stand in for each other added up; each order's row there; and
        each row's place."""
        orders, parts = self.day.orders, self.data.parts
        leaders = np.where(parts < 0, self.day.places["first_order"][self.owners], parts)
        firsts, rows = np.unique(leaders, return_inverse=True)
        demands = orders[firsts]
        demands["litres"] = np.bincount(rows, orders["litres"])
        return demands, rows, self.owners[firsts]

    def _parts(self) -> np.ndarray:
        """`SearchData.parts`. Orders can stand in for each other if they are plain,
        alike in their times, bases and stock, equally heavy where that counts, and made
        of the fleet's smallest compartment."""
        day, orders, owners = self.day, self.day.orders, self.owners
        first = orders[day.places["first_order"][owners]]
        even = not np.fmod(day.levels["high"], day.least_load).any() and day.min_fill == 1
        terms = ["ready", "due", "product", "stock"]
        alike = orders[terms] == first[terms]
        alike &= (day.offers == day.offers[:, day.places["first_order"][owners]]).all(axis=0)
        alike &= (orders["density"] == first["density"]) | (day.trucks["max_kg"].min() >= BARRED)
        alike &= (day.places["plain"][owners] > 0) & (np.fmod(orders["litres"], day.least_load) == 0) & even
        apart = np.bincount(owners, ~alike, len(day.places))[owners] > 0
        return np.where(apart, np.arange(len(orders)), -1)
