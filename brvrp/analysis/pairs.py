"""Hops from one client to the next under the cut factor and the hop limit: all of a day's, and a plan's."""

from dataclasses import dataclass
from enum import IntFlag
from functools import reduce

import numpy as np

from brvrp.model import Base, Client, CutFactor, Day, Leg, Report, Rules, Scenario
from brvrp.model.day import admits
from brvrp.model.parameters import EPS
from brvrp.solvers.core.arrays import access, distances


class Bar(IntFlag):
    """What forbids a hop."""

    NONE = 0
    CUT_FACTOR = 1
    HOP_LIMIT = 2
    NO_ROAD = 4


_BARS = {"cut_factor": Bar.CUT_FACTOR, "max_hop": Bar.HOP_LIMIT}


def curve(cut: CutFactor, far_km: np.ndarray) -> np.ndarray:
    """`CutFactor.limit` for many distances at once."""
    return (cut.lim_max - cut.lim_min) * np.exp(-far_km / cut.amt) + cut.lim_min


class Pairs:
    """The clients that have ordered, and the roads between them. Build it once, and `judge` many rules.

    The cut factor is measured from a trip's base. For two clients, that is taken to be the base nearest to
    both together, among those that may supply both.
    """

    def __init__(self, scenario: Scenario) -> None:
        day, km = Day(scenario), distances(scenario)
        self.scenario, bases = scenario, len(scenario.bases)
        self.clients = [client for client in scenario.clients if day.demand(client) > 0]
        places = np.array([day.place[client.id] for client in self.clients], int)
        self.demand = np.array([day.demand(client) for client in self.clients])
        self.km = km[np.ix_(places, places)]
        if scenario.travel.minutes is not None:
            self.km[np.isnan(np.array(scenario.travel.minutes, float)[np.ix_(places, places)])] = np.nan

        def supplies(base: Base, client: Client) -> bool:
            return admits(client, base) and any(admits(order, base) for order in day.orders_of[client.id])

        self._supplies = np.array([[supplies(b, c) for c in self.clients] for b in scenario.bases], bool)
        self._from_base = np.where(self._supplies, km[:bases, places], np.nan)
        self.base_km = np.fmin.reduce(self._from_base)
        """From the nearest base that may supply it; NaN where no road leads from any."""
        self._base, least = np.zeros(self.km.shape, np.int16), np.inf
        for number, own in enumerate(self._from_base if bases > 1 else ()):
            both = own[:, None] + own
            self._base[both < least], least = number, np.fmin(least, both)
        if not self._supplies.all():
            self.km[~(self._supplies.T @ self._supplies)] = np.nan

        capacity = np.array([truck.capacity for truck in scenario.trucks])
        largest = (access(scenario, km[:bases])[:, places] * capacity[:, None]).max(axis=0, initial=0)
        most = np.array([sum(order.most_litres for order in day.orders_of[c.id]) for c in self.clients])
        self.largest_drop = np.where(largest > 0, np.minimum(most, largest), most)
        """Litres: the most that the client accepts, or the largest truck allowed there if that is less."""

    def far_and_near(self, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For these pairs of clients, the km from their base to the farther and to the nearer."""
        a, b = (self._from_base[self._base[one, other], end] for end in (one, other))
        return np.maximum(a, b), np.minimum(a, b)

    def judge(self, rules: Rules) -> "Hops":
        """The hop limit depends on the drop, so it bars a hop here only if even the largest is too small.

        Two clients that share no base have no road between them.
        """
        bars = np.isnan(self.km) * np.uint8(Bar.NO_ROAD)
        if cut := rules.cut_factor:
            for number in range(len(self._from_base)):
                bars |= (~self.passing(cut, number) & (self._base == number)) * np.uint8(Bar.CUT_FACTOR)
        if hop := rules.max_hop:
            units = self.largest_drop / self.scenario.unit_litres if hop.per_unit else 1
            bars |= (self.km > hop.km * units + EPS) * np.uint8(Bar.HOP_LIMIT)
        np.fill_diagonal(bars, Bar.NO_ROAD)  # a client never follows itself
        return Hops(self, rules, bars)

    def passing(self, cut: CutFactor, base: int) -> np.ndarray:
        """Which pairs the cut factor allows on a trip from this base."""
        km = self._from_base[base]
        within = km[:, None] <= np.outer(curve(cut, km), km) + EPS
        return np.where(km[:, None] >= km, within, within.T)


@dataclass(frozen=True)
class Hops:
    """`bars[i, j]` is the `Bar` on driving from client i to client j, as numbered in `pairs.clients`."""

    pairs: Pairs
    rules: Rules
    bars: np.ndarray

    @property
    def pair_count(self) -> int:
        return len(self.bars) * (len(self.bars) - 1) // 2

    def surviving(self, bars: Bar = ~Bar.NONE) -> int:
        """The pairs that have none of these bars in at least one direction."""
        free = self._free(bars)
        return int(np.count_nonzero(free) - np.count_nonzero(free.diagonal())) // 2

    def without_partner(self) -> list[Client]:
        """The clients that no other may follow or precede, from any base: their trips have one stop."""
        free, cut = self._free(~Bar.CUT_FACTOR), self.rules.cut_factor
        if cut:
            bases = range(len(self.pairs.scenario.bases))
            free &= reduce(np.logical_or, (self.pairs.passing(cut, base) for base in bases))
        return [self.pairs.clients[i] for i in np.flatnonzero(~free.any(axis=1))]

    def _free(self, bars: Bar) -> np.ndarray:
        one_way = self.bars & np.uint8(bars) == 0
        return one_way | one_way.T


@dataclass(frozen=True)
class PlanHop:
    """`far` and `near` are its two clients' km from the base; both are `None` if one has no road from it."""

    leg: Leg
    origin: Client
    destination: Client
    far: float | None
    near: float | None
    bar: Bar

    @property
    def litres(self) -> float:
        """Dropped at the end of the hop."""
        return self.leg.dropped_litres

    @property
    def ratio(self) -> float | None:
        """The farther distance ÷ the nearer. Two clients that are both at the base have 1."""
        if self.far is None or self.near is None:
            return None
        return max(self.far, 1e-9) / max(self.near, 1e-9)


def plan_hops(day: Day, report: Report, rules: Rules) -> list[PlanHop]:
    """In the plan's order, each judged as the checker would under these rules, with the litres it drops."""
    hops = []
    for leg in report.legs:
        origin, destination = leg.origin, leg.destination
        if isinstance(origin, Client) and isinstance(destination, Client):
            bars = day.hop_bars(rules, origin, destination, leg.dropped_litres, leg.base)
            bar = Bar(sum(_BARS[name] for name in bars))
            one, other = day.base_km(origin, leg.base), day.base_km(destination, leg.base)
            far, near = (None, None) if one is None or other is None else (max(one, other), min(one, other))
            hops.append(PlanHop(leg, origin, destination, far, near, bar))
    return hops
