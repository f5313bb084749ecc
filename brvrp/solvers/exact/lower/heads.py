"""The least that the *head* of a trip can cost: from the base to leaving a client in some state.

Heads ignore windows and may call at a client any number of times, so they are quick to find, and no real head
costs less. Where a trip's price is not in proportion to its length, the quicker and dearer ones are kept too.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.arrays import record
from brvrp.solvers.exact.lower.grains import Network
from brvrp.solvers.exact.lower.holds import Hold
from brvrp.solvers.exact.lower.tariff import NO_WAY, Tariff, leg_cost, length_cost
from brvrp.solvers.jit import inline, routine

MOST_HEADS = 16
HEAD = record("cost minutes")


class Heads(NamedTuple):
    """Arrays go by state and place."""

    origins: np.ndarray
    """[place, n]: where a truck may come from, by least drop and then by distance."""
    least: np.ndarray
    timed: np.ndarray
    """Heads of which none is both quicker and, without the tariff's tilt, cheaper than another."""
    counts: np.ndarray


def new_heads(day: Network, states: int) -> Heads:
    shape = states, len(day.sites)
    origins = np.lexsort((day.km[:, 1:], day.least_drop[:, 1:])) + 1
    return Heads(origins, np.zeros(shape), np.zeros((*shape, MOST_HEADS), HEAD), np.zeros(shape, np.int32))


@routine
def set_least(day: Network, hold: Hold, tariff: Tariff, heads: Heads) -> None:
    for state in range(len(hold.loads)):
        for place in range(len(day.sites)):
            heads.least[state, place], heads.counts[state, place] = NO_WAY, 0
    for state in range(len(hold.loads) - 1, 0, -1):
        load = hold.loads[state]
        for place in range(1, len(day.sites)):
            arrival, at = NO_WAY, 0
            if day.least_drop[place, 0] == 0:
                arrival = tariff.starts[load] + leg_cost(day, tariff, place, 0, load)
            for move in range(len(hold.grains)):
                left, drop = hold.before[state, move], hold.grains[move]
                if left < 0 or tariff.stops[place, move] >= NO_WAY:
                    continue
                while at < heads.origins.shape[1] and day.least_drop[place, heads.origins[place, at]] <= drop:
                    origin, at = heads.origins[place, at], at + 1
                    arrival = min(
                        arrival, heads.least[state, origin] + leg_cost(day, tariff, place, origin, load)
                    )
                heads.least[left, place] = min(heads.least[left, place], arrival + tariff.stops[place, move])


@routine
def set_timed(day: Network, kind: Any, hold: Hold, tariff: Tariff, heads: Heads) -> None:
    """The base's lists hold the arrivals at the client in hand."""
    for state in range(len(hold.loads) - 1, 0, -1):
        load = hold.loads[state]
        for place in range(1, len(day.sites)):
            heads.counts[state, 0], at = 0, 0
            if day.least_drop[place, 0] == 0 and tariff.starts[load] < NO_WAY / 2:
                cost = tariff.starts[load] + leg_cost(day, tariff, place, 0, load)
                _keep(kind, tariff, heads, state, 0, cost, kind.loading + day.minutes[place, 0])
            for move in range(len(hold.grains)):
                left, drop = hold.before[state, move], hold.grains[move]
                if left < 0 or tariff.stops[place, move] >= NO_WAY:
                    continue
                while at < heads.origins.shape[1] and day.least_drop[place, heads.origins[place, at]] <= drop:
                    origin, at = heads.origins[place, at], at + 1
                    cost, minutes = leg_cost(day, tariff, place, origin, load), day.minutes[place, origin]
                    _carry_on(kind, tariff, heads, state, origin, state, 0, cost, minutes)
                minutes = day.sites[place].stop_minutes + day.unloading[drop]
                _carry_on(kind, tariff, heads, state, 0, left, place, tariff.stops[place, move], minutes)


@inline
def timed_cost(kind: Any, tariff: Tariff, heads: Heads, state: int, place: int, minutes: float) -> float:
    """The least for a head and for the whole trip's length, if the rest of it takes so many minutes."""
    least = NO_WAY
    for n in range(heads.counts[state, place]):
        head = heads.timed[state, place, n]
        if head.minutes + minutes <= kind.max_minutes:
            least = min(least, head.cost + length_cost(kind, tariff, tariff.curve, head.minutes + minutes))
    return least


@routine
def _carry_on(
    kind: Any, tariff: Tariff, heads: Heads, state: int, place: int, to_state: int, to: int,
    cost: float, minutes: float,
) -> None:  # fmt: skip
    for n in range(heads.counts[state, place]):
        head = heads.timed[state, place, n]
        _keep(kind, tariff, heads, to_state, to, head.cost + cost, head.minutes + minutes)


@routine
def _keep(
    kind: Any, tariff: Tariff, heads: Heads, state: int, place: int, cost: float, minutes: float
) -> None:
    """With no room, a head merges with the nearest in minutes, into one as quick and as cheap as both."""
    if minutes > kind.max_minutes:
        return
    count, n, nearest, spread = heads.counts[state, place], 0, 0, tariff.spread
    while n < count:
        old = heads.timed[state, place, n]
        later, dearer = minutes - old.minutes, cost - old.cost
        if later >= 0 and dearer >= min(tariff.tilt * later, spread):
            heads.counts[state, place] = count
            return
        if later <= 0 and dearer <= max(tariff.tilt * later, -spread):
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
        plain = min(cost - tariff.tilt * minutes, old.cost - tariff.tilt * old.minutes)
        old.minutes = min(old.minutes, minutes)
        old.cost = plain + tariff.tilt * old.minutes
