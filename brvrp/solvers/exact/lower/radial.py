"""A bound that takes no search and holds on any day.

A trip is at least as long as the round trip to any of its clients. So each litre can be charged its share of
a full truck's round trip, in km, money and minutes, and the fleet has only so many litres × minutes to give.
"""

from typing import NamedTuple, Self

import numpy as np

from brvrp.model import Weights
from brvrp.solvers.exact.lower.reach import Reach

PENALTIES = ("unmet", "idle", "extra")
"""Counted in whole steps or visits, so a plan has none of each or at least one."""
UNMET, IDLE, EXTRA = range(3)


class Costs(NamedTuple):
    """Volumes are priced by the litre or by the step. Off hours and the share gap count for nothing."""

    unmet: float = 0.0
    idle: float = 0.0
    extra: float = 0.0
    km: float = 0.0
    idle_km: float = 0.0
    urgent: float = 0.0
    money: float = 0.0

    @classmethod
    def of(cls, weights: Weights, units: float, scale: float = 1.0) -> Self:
        """The weights over `scale`, for a volume of so many units."""
        costs = (
            weights.unmet * units,
            weights.idle * units,
            weights.extra_visits,
            weights.km / 1000,
            weights.idle_km / 1000 * units,
            weights.urgent_unmet * units,
            weights.cost,
        )
        return cls(*(cost / scale for cost in costs))


def carriage(reach: Reach, costs: Costs, loads: np.ndarray) -> np.ndarray:
    """[place]: the least that it costs to take one volume there, if each kind of truck holds `loads`."""
    least = np.full(len(reach.places), np.inf)
    for kind, serves, load in zip(reach.kinds, reach.serves, loads, strict=True):
        places = reach.places[serves]
        minutes = kind["loading"] + places["minutes_out"] + places["stop_minutes"] + places["minutes_back"]
        limited = np.isfinite(kind["longest_day"])
        day = minutes / max(kind["longest_day"], 1e-9) if limited else 1 / kind["max_trips"]
        money = kind["day_cost"] * day + kind["trip_cost"] + kind["km_cost"] * places["round_km"]
        trip = costs.km * places["round_km"] + costs.money * money
        least[serves] = np.minimum(least[serves], trip / max(load, 1e-9))
    return least


def radial_bound(reach: Reach, costs: Costs) -> float:
    """The score of leaving everything behind, less the most that delivering could save. Costs go by litre."""
    nothing_delivered = reach.ordered @ (costs.unmet, costs.urgent)
    served = reach.deliverable["owed"] > 0
    if not served.any():
        return float(nothing_delivered)
    kinds, places, deliverable = reach.kinds, reach.places[served], reach.deliverable[served]
    largest, briefest = np.zeros(len(places)), np.full(len(places), np.inf)
    for kind, serves in zip(kinds, reach.serves[:, served], strict=True):
        largest[serves] = np.maximum(largest[serves], kind["capacity"])
        handling = kind["loading"] + kind["payload"] * reach.minutes_per_litre
        briefest[serves] = np.minimum(briefest[serves], handling)
    minutes = briefest + places["minutes_out"] + places["stop_minutes"] + places["minutes_back"]
    owed = np.minimum(deliverable["owed"], largest * places["most_visits"])
    urgent = np.minimum(deliverable["urgent"], owed)
    saving = costs.unmet - carriage(reach, costs, kinds["payload"])[served]
    worth, litres = np.r_[saving + costs.urgent, saving].clip(min=0), np.r_[urgent, owed - urgent]

    fleet = kinds["count"] * kinds["payload"].clip(min=1e-9)
    by_time = _knapsack(worth, litres, np.tile(minutes, 2), (fleet * kinds["longest_day"]).sum())
    by_trips = _knapsack(worth, litres, np.ones(len(litres)), (fleet * kinds["max_trips"]).sum())
    return float(nothing_delivered - min(by_time, by_trips))


def _knapsack(worth: np.ndarray, litres: np.ndarray, weight: np.ndarray, room: float) -> float:
    """The greatest worth that fits in the room, with any part of each lot. Worth and weight are a litre's."""
    weight = np.maximum(weight, 1e-12)
    order = np.argsort(-worth / weight)
    lots = (litres * weight)[order]
    taken = np.clip(room - np.r_[0, lots.cumsum()[:-1]], 0, lots)
    return float(worth[order] @ (taken / weight[order]))
