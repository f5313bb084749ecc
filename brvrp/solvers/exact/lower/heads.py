"""What each part of a trip adds to its reduced cost, and the least for a trip's *head*.

A head runs from the base to leaving a client in some state. Heads ignore windows and may call at a client
again, so they are quick to find, and no real head costs less. Where a trip's price is not in proportion to
its length, the quicker and dearer ones are kept too.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import record
from brvrp.solvers.exact.lower.portions import Hold
from brvrp.solvers.exact.lower.volumes import Network
from brvrp.solvers.jit import inline, routine

NO_WAY = 1e30
SOME, MOST, ALL = 1, 2, 4
"""How much of its orders a client has got on a trip: three bits of the trip's memory."""
MOST_TRIPLES = 63
MOST_HEADS = 16
HEAD = record("cost minutes")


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
    curve: np.ndarray
    """The price of a trip by its length, at even steps from none to a whole day, less `tilt` a minute."""
    least_curve: np.ndarray
    """The lowest of the curve from each step on."""
    tilt: float
    """The part of `per_minute` that was taken out of the curve, which with it never falls."""
    spread: float
    """The most that the curve falls, from any length that a trip can have to any greater one."""


@inline
def leg_cost(day: Network, reduced: ReducedCosts, to: int, origin: int, load: int) -> float:
    driving = reduced.per_km[load] * day.km[to, origin] + reduced.per_minute * day.minutes[to, origin]
    return reduced.legs[load, to, origin] + driving


@inline
def length_cost(kind: Any, reduced: ReducedCosts, curve: np.ndarray, minutes: float) -> float:
    days = minutes / kind.longest_day
    at = days * (len(curve) - 1)
    step = min(int(at), len(curve) - 2)
    cost = curve[step] + (at - step) * (curve[step + 1] - curve[step])
    for n in range(len(reduced.shares)):
        if reduced.shares[n] > 0:
            cost += reduced.shares[n] * max(np.ceil(days * (n + 2)) - 1, 0.0)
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
    """Arrays go by state and place."""

    origins: np.ndarray
    """[place, n]: where a truck may come from, by least drop and then by distance."""
    least: np.ndarray
    timed: np.ndarray
    """Heads of which none is both quicker and, without the `tilt`, cheaper than another."""
    counts: np.ndarray


def new_heads(day: Network, states: int) -> Heads:
    shape = states, len(day.sites)
    origins = np.lexsort((day.km[:, 1:], day.least_drop[:, 1:])) + 1
    return Heads(origins, np.zeros(shape), np.zeros((*shape, MOST_HEADS), HEAD), np.zeros(shape, np.int32))


@routine
def set_least(day: Network, hold: Hold, reduced: ReducedCosts, heads: Heads) -> None:
    for state in range(len(hold.loads)):
        for place in range(len(day.sites)):
            heads.least[state, place], heads.counts[state, place] = NO_WAY, 0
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


@routine
def set_timed(day: Network, kind: Any, hold: Hold, reduced: ReducedCosts, heads: Heads) -> None:
    """The base's lists hold the arrivals at the client in hand."""
    for state in range(len(hold.loads) - 1, 0, -1):
        load = hold.loads[state]
        for place in range(1, len(day.sites)):
            heads.counts[state, 0], at = 0, 0
            if day.least_drop[place, 0] == 0 and reduced.starts[load] < NO_WAY / 2:
                cost = reduced.starts[load] + leg_cost(day, reduced, place, 0, load)
                _keep(kind, reduced, heads, state, 0, cost, kind.loading + day.minutes[place, 0])
            for move in range(len(hold.steps)):
                left, drop = hold.before[state, move], hold.steps[move]
                if left < 0 or reduced.stops[place, move] >= NO_WAY:
                    continue
                while at < heads.origins.shape[1] and day.least_drop[place, heads.origins[place, at]] <= drop:
                    origin, at = heads.origins[place, at], at + 1
                    cost, minutes = leg_cost(day, reduced, place, origin, load), day.minutes[place, origin]
                    _carry_on(kind, reduced, heads, state, origin, state, 0, cost, minutes)
                minutes = day.sites[place].stop_minutes + day.unloading[drop]
                _carry_on(kind, reduced, heads, state, 0, left, place, reduced.stops[place, move], minutes)


@inline
def timed_cost(
    kind: Any, reduced: ReducedCosts, heads: Heads, state: int, place: int, minutes: float
) -> float:
    """The least for a head and for the whole trip's length, if the rest of it takes so many minutes."""
    least = NO_WAY
    for n in range(heads.counts[state, place]):
        head = heads.timed[state, place, n]
        if head.minutes + minutes <= kind.longest_day:
            least = min(least, head.cost + length_cost(kind, reduced, reduced.curve, head.minutes + minutes))
    return least


@routine
def _carry_on(
    kind: Any, reduced: ReducedCosts, heads: Heads, state: int, place: int, to_state: int, to: int,
    cost: float, minutes: float,
) -> None:  # fmt: skip
    for n in range(heads.counts[state, place]):
        head = heads.timed[state, place, n]
        _keep(kind, reduced, heads, to_state, to, head.cost + cost, head.minutes + minutes)


@routine
def _keep(
    kind: Any, reduced: ReducedCosts, heads: Heads, state: int, place: int, cost: float, minutes: float
) -> None:
    """With no room, a head merges with the nearest in minutes, into one as quick and as cheap as both."""
    if minutes > kind.longest_day:
        return
    count, n, nearest, spread = heads.counts[state, place], 0, 0, reduced.spread
    while n < count:
        old = heads.timed[state, place, n]
        later, dearer = minutes - old.minutes, cost - old.cost
        if later >= 0 and dearer >= min(reduced.tilt * later, spread):
            heads.counts[state, place] = count
            return
        if later <= 0 and dearer <= max(reduced.tilt * later, -spread):
            count -= 1
            heads.timed[state, place, n] = heads.timed[state, place, count]
        else:
            nearest = n if abs(later) < abs(minutes - heads.timed[state, place, nearest].minutes) else nearest
            n += 1
    if count < MOST_HEADS:
        heads.counts[state, place] = count + 1
        heads.timed[state, place, count].cost, heads.timed[state, place, count].minutes = cost, minutes
    else:
        old = heads.timed[state, place, nearest]
        plain = min(cost - reduced.tilt * minutes, old.cost - reduced.tilt * old.minutes)
        old.minutes = min(old.minutes, minutes)
        old.cost = plain + reduced.tilt * old.minutes
