"""What each part of a trip adds to its reduced cost."""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.exact.lower.grains import Network
from brvrp.solvers.jit import inline

NO_WAY = 1e30
SOME, MOST, ALL = 1, 2, 4
"""How much of its orders a client has got on a trip: three bits of the trip's memory."""
MOST_TRIPLES = 63


class Tariff(NamedTuple):
    """For one kind of truck. What is not allowed costs `NO_WAY`."""

    legs: np.ndarray
    """[load, to, from]."""
    per_km: np.ndarray
    """[load]. Only the return carries nothing, and its empty space is free."""
    per_minute: float
    starts: np.ndarray
    """[load], on leaving the base."""
    stops: np.ndarray
    """[place, move]."""
    remembered: np.ndarray
    """[place, move]: the memory that the stop leaves."""
    barred_by: np.ndarray
    """[place, move]: the memory that rules it out."""
    triples: np.ndarray
    """[place]: a bit for each triple of clients that it is in."""
    triple_prices: np.ndarray
    """For every second major drop in a triple."""
    shares: np.ndarray
    """[n]: the price of each whole 1 / (n + 2) of the truck's day that a trip exceeds."""
    curve: np.ndarray
    """The price of a trip by its length, at even steps from none to a whole day, less `tilt` a minute."""
    least_curve: np.ndarray
    """The lowest of the curve from each step on."""
    tilt: float
    """The part of `per_minute` that was taken out of the curve, which with it never falls."""
    spread: float
    """The most that the curve falls, from any length that a trip can have to any greater one."""


@inline
def leg_cost(day: Network, tariff: Tariff, to: int, origin: int, load: int) -> float:
    driving = tariff.per_km[load] * day.km[to, origin] + tariff.per_minute * day.minutes[to, origin]
    return tariff.legs[load, to, origin] + driving


@inline
def length_cost(kind: Any, tariff: Tariff, curve: np.ndarray, minutes: float) -> float:
    days = minutes / kind.max_minutes
    at = days * (len(curve) - 1)
    step = min(int(at), len(curve) - 2)
    cost = curve[step] + (at - step) * (curve[step + 1] - curve[step])
    for n in range(len(tariff.shares)):
        if tariff.shares[n] > 0:
            cost += tariff.shares[n] * max(np.ceil(days * (n + 2)) - 1, 0.0)
    return cost


@inline
def triples_cost(tariff: Tariff, triples: int) -> float:
    cost, n = 0.0, 0
    while triples:
        skip = 1 if triples & 255 else 8
        cost += tariff.triple_prices[n] * (triples & 1)
        triples, n = triples >> skip, n + skip
    return cost
