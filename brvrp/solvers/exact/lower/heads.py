"""What each part of a trip adds to its reduced cost, and the least for a trip's *head*.

A head runs from the base to leaving a client in some state. Heads ignore windows and may call at a client
again, so they are quick to find, and no real head costs less.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.exact.lower.portions import Hold
from brvrp.solvers.exact.lower.volumes import Network
from brvrp.solvers.jit import inline, routine

NO_WAY = 1e30
SOME, MOST, ALL = 1, 2, 4
"""How much of its orders a client has got on a trip: three bits of the trip's memory."""
MOST_TRIPLES = 63


class ReducedCosts(NamedTuple):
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


@inline
def leg_cost(day: Network, reduced: ReducedCosts, to: int, origin: int, load: int) -> float:
    driving = reduced.per_km[load] * day.km[to, origin] + reduced.per_minute * day.minutes[to, origin]
    return reduced.legs[load, to, origin] + driving


@inline
def length_cost(kind: Any, reduced: ReducedCosts, minutes: float) -> float:
    cost = 0.0
    for n in range(len(reduced.shares)):
        if reduced.shares[n] > 0:
            cost += reduced.shares[n] * max(np.ceil(minutes / kind.longest_day * (n + 2)) - 1, 0.0)
    return cost


@inline
def triples_cost(reduced: ReducedCosts, triples: int) -> float:
    cost, n = 0.0, 0
    while triples:
        skip = 1 if triples & 255 else 8
        cost += reduced.triple_prices[n] * (triples & 1)
        triples, n = triples >> skip, n + skip
    return cost


class Heads(NamedTuple):
    origins: np.ndarray
    """[place, n]: where a truck may come from, by least drop and then by distance."""
    least: np.ndarray
    """[state, place]."""


def new_heads(day: Network, states: int) -> Heads:
    origins = np.lexsort((day.km[:, 1:], day.least_drop[:, 1:])) + 1
    return Heads(origins, np.zeros((states, len(day.sites))))


@routine
def set_least(day: Network, hold: Hold, reduced: ReducedCosts, heads: Heads) -> None:
    for state in range(len(hold.loads)):
        for place in range(len(day.sites)):
            heads.least[state, place] = NO_WAY
    for state in range(len(hold.loads) - 1, 0, -1):
        load = hold.loads[state]
        for place in range(1, len(day.sites)):
            arrival, at = NO_WAY, 0
            if day.least_drop[place, 0] == 0:
                arrival = reduced.starts[load] + leg_cost(day, reduced, place, 0, load)
            for move in range(len(hold.steps)):
                left, drop = hold.before[state, move], hold.steps[move]
                if left < 0 or reduced.stops[place, move] >= NO_WAY:
                    continue
                while at < heads.origins.shape[1] and day.least_drop[place, heads.origins[place, at]] <= drop:
                    origin, at = heads.origins[place, at], at + 1
                    arrival = min(
                        arrival, heads.least[state, origin] + leg_cost(day, reduced, place, origin, load)
                    )
                heads.least[left, place] = min(heads.least[left, place], arrival + reduced.stops[place, move])
