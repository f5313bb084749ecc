"""The variables of the relaxation: trips and deliveries."""

from typing import NamedTuple, Self

import numpy as np

from brvrp.solvers.exact.lower.radial import Costs
from brvrp.solvers.exact.lower.volumes import StepDay

SHARES = np.arange(1, 5)
"""No day holds n + 1 trips that each take more than 1 / (n + 1) of it, for these n."""


class Columns(NamedTuple):
    trips: np.ndarray
    deliveries: np.ndarray

    @classmethod
    def none(cls, day: StepDay) -> Self:
        return cls(new_trips(day, 0), new_deliveries(day, 0))


def new_trips(day: StepDay, count: int) -> np.ndarray:
    """A trip's stops are padded with the base, at least once."""
    width = (day.most_stops + 1,)
    return np.zeros(count, [("kind", "i4"), ("places", "i4", width), ("drops", "i4", width)])


def new_deliveries(day: StepDay, count: int) -> np.ndarray:
    """`counts` says how many of each drop the place gets, and `portion` what they add up to."""
    return np.zeros(count, [("place", "i4"), ("portion", "i4"), ("counts", "i4", (day.amounts.shape[1],))])


class Legs(NamedTuple):
    """[trip, leg]. The legs that pad a trip go from the base to the base, with no load."""

    origins: np.ndarray
    targets: np.ndarray
    loads: np.ndarray


def legs_of(day: StepDay, trips: np.ndarray) -> Legs:
    loads = day.amounts[trips["places"], trips["drops"]][:, ::-1].cumsum(axis=1)[:, ::-1]
    return Legs(np.roll(trips["places"], 1, axis=1), trips["places"], loads)


def idle_of(day: StepDay, trips: np.ndarray) -> np.ndarray:
    load = day.amounts[trips["places"], trips["drops"]].sum(axis=1)
    return np.maximum(day.kinds["full"][trips["kind"]] - load, 0)


def days_of(day: StepDay, trips: np.ndarray) -> np.ndarray:
    """The part of its truck's day that each takes in loading, driving and unloading, with no waiting."""
    roads, kinds, places = day.network, day.kinds[trips["kind"]], trips["places"]
    handling = day.sites["stop_minutes"][places] + roads.unloading[day.amounts[places, trips["drops"]]]
    minutes = kinds["loading"] + (roads.minutes[places, np.roll(places, 1, axis=1)] + handling).sum(axis=1)
    return np.minimum(minutes / kinds["longest_day"], 1)


def limits_of(day: StepDay) -> np.ndarray:
    """[kind, limit]: the days and the trips of one truck, and then its `SHARES`."""
    ones = np.ones(len(day.kinds))
    return np.column_stack([ones, day.kinds["trips"], np.outer(ones, SHARES)])


def usage_of(day: StepDay, trips: np.ndarray) -> np.ndarray:
    """[trip, limit]."""
    days = days_of(day, trips)
    return np.column_stack([days, np.ones(len(days)), (np.ceil(np.outer(days, SHARES + 1)) - 1).clip(min=0)])


def cost_of_trips(day: StepDay, costs: Costs, trips: np.ndarray) -> np.ndarray:
    (origins, targets, loads), kinds = legs_of(day, trips), day.kinds[trips["kind"]]
    empty = np.maximum(kinds["full"][:, None] - loads, 0) * (targets > 0)
    per_km = costs.km + costs.money * kinds["km_cost"][:, None] + costs.idle_km * empty
    driving = (day.network.km[targets, origins] * per_km).sum(axis=1)
    return driving + costs.idle * empty[:, 0] + costs.money * kinds["trip_cost"]


def cost_of_deliveries(day: StepDay, costs: Costs, deliveries: np.ndarray) -> np.ndarray:
    left = day.portions[deliveries["portion"]]
    return (
        costs.unmet * left["short"] + costs.urgent * left["urgent"] + costs.extra * extra_of(day, deliveries)
    )


def unmet_of(day: StepDay, deliveries: np.ndarray) -> np.ndarray:
    return day.portions["unmet"][deliveries["portion"]]


def extra_of(day: StepDay, deliveries: np.ndarray) -> np.ndarray:
    return np.maximum(deliveries["counts"].sum(axis=1) - day.sites["least_visits"][deliveries["place"]], 0)


def usual_trip(day: StepDay, costs: Costs) -> float:
    """About what a far trip costs. The very farthest may be a number that stands for no road."""
    km = 2 * np.quantile(day.network.km[day.sites["most"] > 0, 0], 0.9, method="lower")
    money = (day.kinds["km_cost"] * km + day.kinds["trip_cost"] + day.kinds["day_cost"]).max()
    return float((costs.km + costs.idle_km) * km + costs.money * money)


class Mix(NamedTuple):
    """A fractional plan: so much of each trip and of each delivery."""

    trips: np.ndarray
    trip_shares: np.ndarray
    deliveries: np.ndarray
    delivery_shares: np.ndarray
    trucks: np.ndarray
    """[kind]: how many are paid for a day."""

    def by_place(self, day: StepDay, values: np.ndarray) -> np.ndarray:
        """The sums of a figure of the deliveries."""
        return np.bincount(self.deliveries["place"], self.delivery_shares * values, len(day.sites))

    def penalties(self, day: StepDay) -> np.ndarray:
        unmet, extra = (self.delivery_shares @ of(day, self.deliveries) for of in (unmet_of, extra_of))
        return np.array([unmet, self.trip_shares @ idle_of(day, self.trips), extra])
