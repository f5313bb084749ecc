"""Hops from one client to the next under the cut factor and the hop limit: all of a day's, and a plan's."""

from dataclasses import dataclass
from enum import IntFlag

import numpy as np

from brvrp.model import Client, CutFactor, Day, Leg, Report, Rules, Scenario
from brvrp.model.levers import EPS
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
    """The clients that have ordered, and the roads between them. Build it once, and `judge` many rules."""

    def __init__(self, scenario: Scenario) -> None:
        day, km = Day(scenario), distances(scenario)
        self.scenario = scenario
        self.clients = [client for client in scenario.clients if day.demand(client) > 0]
        places = np.array([day.place[client.id] for client in self.clients], int)
        self.demand = np.array([day.demand(client) for client in self.clients])
        self.base_km = km[0, places]
        """NaN where no road leads from the base."""
        self.km = km[np.ix_(places, places)]
        if scenario.travel.minutes is not None:
            self.km[np.isnan(np.array(scenario.travel.minutes, float)[np.ix_(places, places)])] = np.nan

        capacity = np.array([truck.capacity for truck in scenario.trucks])
        largest = (access(scenario, km[0])[:, places] * capacity[:, None]).max(axis=0, initial=0)
        most = np.array([sum(order.most_litres for order in day.orders_of[c.id]) for c in self.clients])
        self.largest_drop = np.where(largest > 0, np.minimum(most, largest), most)
        """Litres: the most that the client accepts, or the largest truck allowed there if that is less."""

    def judge(self, rules: Rules) -> "Hops":
        """The hop limit depends on the drop, so it bars a hop here only if even the largest is too small."""
        bars = np.isnan(self.km) * np.uint8(Bar.NO_ROAD)
        if cut := rules.cut_factor:
            within = self.base_km[:, None] <= np.outer(curve(cut, self.base_km), self.base_km) + EPS
            allowed = np.where(self.base_km[:, None] >= self.base_km, within, within.T)
            bars |= ~allowed * np.uint8(Bar.CUT_FACTOR)
        if hop := rules.max_hop:
            units = self.largest_drop / self.scenario.unit_litres if hop.per_unit else 1
            bars |= (self.km > hop.km * units + EPS) * np.uint8(Bar.HOP_LIMIT)
        np.fill_diagonal(bars, Bar.NO_ROAD)  # a client never follows itself
        return Hops(self, rules, bars)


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
        """The clients that no other may follow or precede, so that each of their trips has one stop."""
        return [self.pairs.clients[i] for i in np.flatnonzero(~self._free(~Bar.NONE).any(axis=1))]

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
