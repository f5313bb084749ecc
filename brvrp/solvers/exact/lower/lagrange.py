"""Turns any prices on a case's rows into a bound on the case, and into columns worth adding.

Only here is a search's bound raised. It prices all trips, found or not, and so trusts neither
the columns at hand nor the accuracy of the linear programme.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from brvrp.solvers.exact.lower.case import Case
from brvrp.solvers.exact.lower.columns import Costs, new_deliveries, new_trips
from brvrp.solvers.exact.lower.deliveries import price_deliveries
from brvrp.solvers.exact.lower.grains import Grains
from brvrp.solvers.exact.lower.master import Duals, fleet_limits
from brvrp.solvers.exact.lower.pricing import NO_WAY, Tariff, new_desk, price_trips, trace
from brvrp.solvers.jit import kernel

MOST_LABELS = 2_000_000
MOST_SLOTS = 128
MOST_NEW_TRIPS = 2_500
WORTH_ADDING = -1e-6


class Priced(NamedTuple):
    bound: float
    trips: np.ndarray
    deliveries: np.ndarray
    """The best for each place."""
    delivery_costs: np.ndarray


class Pricer:
    def __init__(self, day: Grains) -> None:
        self.day = day
        places, loads = day.drops.shape[1:]
        self.most_slots = min(MOST_LABELS // (places * loads), MOST_SLOTS)
        self.desk = new_desk(day, self.most_slots)
        self.legs = np.zeros((loads, places, places))
        self.table = np.zeros((day.sites["most"].max() + 1, day.sites["least_visits"].max() + 1))
        self.no_trips = new_trips(day, 0)
        self.most_trips = max(min(places // 3 + 5, MOST_NEW_TRIPS // len(day.kinds)), 1)

    def warm_up(self) -> None:
        """Load the kernels from the cache, or compile them."""
        duals = Duals(np.zeros(self.day.drops.shape[1:]), 0 * fleet_limits(self.day), np.zeros(0))
        self.price(Costs(*np.zeros(5)), Case.whole(self.day, 1), duals, 1, lambda: False)
        trace(self.desk, 0, 0, *np.zeros((2, 1), np.int32))

    def price(self, costs: Costs, case: Case, duals: Duals, slots: int, over: Callable[[], bool]) -> Priced:
        """The bound is −∞ if `over` cuts the work short."""
        day, rows, drops = self.day, case.rows, case.drops(self.day)
        deliveries, delivery_costs = self._deliveries(costs, case, duals, drops)
        bound = delivery_costs.sum() + duals.rows @ rows["least"] - (duals.fleet * fleet_limits(day)).sum()
        _set_legs(self.legs, duals.rows, *(rows[name].copy() for name in ("inside", "enter", "leave")))
        amounts = np.arange(drops.shape[2])
        last_drop = (amounts >= day.sites["most"][:, None]) | (case.most_visits(day) == 1)[:, None]
        trips, floors = [self.no_trips], np.zeros(len(day.kinds))
        for number, kind in enumerate(day.kinds):
            if over():
                return Priced(-np.inf, self.no_trips, deliveries, delivery_costs)
            tariff = self._tariff(costs, case, duals, number, drops[number], last_drop)
            floors[number] = price_trips(day, kind, tariff, self.desk, slots)
            trips.append(self._best_trips(number))
        least_load = np.maximum(day.kinds["full"], 1) if "idle" in case.barred else 1
        # No plan gains more from trips than if it made as many as the fleet, or the demand, allows.
        bound += max(floors @ day.kinds["fleet_trips"], (floors / least_load).min() * day.sites["most"].sum())
        return Priced(float(bound), np.concatenate(trips), deliveries, delivery_costs)

    def _deliveries(
        self, costs: Costs, case: Case, duals: Duals, stops: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        places, possible = len(self.day.sites), stops.any(axis=0)
        unmet, extra = (
            np.full(places, NO_WAY)
            if flaw in case.barred
            else getattr(costs, flaw) - (duals.rows * case.rows[flaw]) @ case.rows["inside"]
            for flaw in ("unmet", "extra")
        )
        least, counts = np.zeros(places), np.zeros(stops.shape[1:], np.int32)
        drops = np.where(possible, duals.drops, NO_WAY)
        price_deliveries(self.day.sites, drops, unmet, extra, self.table, least, counts)
        deliveries = new_deliveries(self.day, places)
        deliveries["place"], deliveries["counts"] = np.arange(places), counts
        return deliveries, least

    def _tariff(
        self, costs: Costs, case: Case, duals: Duals, number: int, drops: np.ndarray, last_drop: np.ndarray
    ) -> Tariff:
        day, kind, fleet = self.day, self.day.kinds[number], duals.fleet[number]
        per_minute = fleet[0] / kind["max_minutes"]
        empty = np.maximum(kind["full"] - np.arange(drops.shape[1]), 0)
        per_km = costs.km + costs.idle_km * np.r_[0.0, empty[1:]]
        starts = (costs.idle - duals.rows @ case.rows["idle"]) * empty
        starts += fleet[1] + per_minute * day.sites[0]["stop_minutes"]
        if "idle" in case.barred:
            starts[empty > 0] = NO_WAY
        handling = day.sites["stop_minutes"][:, None] + day.unloading
        stops = np.where(drops, per_minute * handling - duals.drops, NO_WAY)
        return Tariff(self.legs, per_km, float(per_minute), starts, stops, last_drop, fleet[2:])

    def _best_trips(self, kind: int) -> np.ndarray:
        costs = self.desk.ends["cost"]
        places, loads = np.nonzero(costs < WORTH_ADDING)
        best = costs[places, loads].argsort(kind="stable")[: self.most_trips]
        trips = np.zeros(len(best), self.no_trips.dtype)
        trips["kind"] = kind
        for place, load, stops, drops in zip(
            places[best], loads[best], trips["places"], trips["drops"], strict=True
        ):
            trace(self.desk, place, load, stops, drops)
        return trips


@kernel
def _set_legs(
    legs: np.ndarray, duals: np.ndarray, inside: np.ndarray, enter: np.ndarray, leave: np.ndarray
) -> None:
    """What the rows pay for each [load, to, from], as a cost."""
    loads, places = legs.shape[0], legs.shape[1]
    for load in range(loads):
        for to in range(places):
            for origin in range(places):
                legs[load, to, origin] = 0.0
    for row in range(len(duals)):
        for member in range(places):
            if duals[row] > 0 and inside[row, member]:
                for load in range(loads):
                    for other in range(places):
                        if not inside[row, other]:
                            legs[load, member, other] -= duals[row] * enter[row, load]
                            legs[load, other, member] -= duals[row] * leave[row, load]
