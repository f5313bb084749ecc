"""A bound that takes no search and holds on any day.

A trip is at least as long as the round trip to any of its clients. So each litre can be charged its share of
a full truck's round trip, in km and in minutes, and the fleet has only so many litres × minutes to give.
"""

import numpy as np

from brvrp.solvers.arrays import DayArrays, Prices
from brvrp.solvers.exact.lower.reach import SLACK_MINUTES, Reach


def radial_bound(day: DayArrays, reach: Reach, prices: Prices) -> float:
    """The score of leaving everything behind, less the most that delivering could save."""
    nothing_delivered = prices.unmet * day.orders["litres"].sum()
    served = reach.by_place > 0
    if not served.any():
        return float(nothing_delivered)
    kinds, serves = reach.kinds, reach.serves[:, served]
    capacity = kinds["capacity"][:, None]
    largest, smallest = (capacity * serves).max(axis=0), np.where(serves, capacity, np.inf).min(axis=0)
    litres = np.minimum(reach.by_place[served], largest * day.places["most_visits"][served])
    saving = np.maximum(prices.unmet - prices.km * reach.round_km[served] / largest, 0)

    handling = day.places[0]["stop_minutes"] + day.places["stop_minutes"]
    minutes = (reach.minutes_out + reach.minutes_back + handling)[served] + smallest * day.minutes_per_litre
    fleet = reach.counts * kinds["capacity"]
    by_time = _knapsack(saving, litres, minutes, fleet @ (kinds["max_minutes"] + SLACK_MINUTES))
    by_trips = _knapsack(saving, litres, np.ones(len(litres)), fleet @ kinds["max_trips"])
    return float(nothing_delivered - min(by_time, by_trips))


def _knapsack(worth: np.ndarray, litres: np.ndarray, weight: np.ndarray, room: float) -> float:
    """The greatest worth that fits in the room, with any part of each lot. Worth and weight are a litre's."""
    weight = np.maximum(weight, 1e-12)
    order = np.argsort(-worth / weight)
    lots = (litres * weight)[order]
    taken = np.clip(room - (lots.cumsum() - lots), 0, lots)
    return float(worth[order] @ (taken / weight[order]))
