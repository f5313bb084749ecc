"""Finds the trips of least reduced cost for one kind of truck, and a floor under all its trips.

Trips are built backwards from the return to the base, so that the load, and with it the empty space, is known
on every leg. A *label* is the end of a trip, from the moment of leaving a client with the hold in some state.
It remembers what it has dropped at the nearest clients (Baldacci, Mingozzi and Roberti's ng-routes).
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.arrays import record
from brvrp.solvers.exact.lower.grains import Grains, Network
from brvrp.solvers.exact.lower.heads import Heads, new_heads, set_least, set_timed, timed_cost
from brvrp.solvers.exact.lower.holds import Hold
from brvrp.solvers.exact.lower.tariff import ALL, MOST, NO_WAY, Tariff, leg_cost, length_cost, triples_cost
from brvrp.solvers.jit import inline, kernel

ZERO = -1e-9
"""Reduced costs above this are not worth following."""
NEIGHBOURS = 10
QUICK_SLOTS = 6
ORIGINS_A_SLOT = 8
"""A quick search, with few slots, also tries only the nearest clients."""
MOST_STEPS = 30_000_000
"""Legs tried in one search, so that none runs long past a deadline."""

LABEL = np.dtype(
    [("odd", "i8"), *record("cost promise minutes latest", "memory next_place next_move next_slot").descr]
)
"""`promise` is the least that a trip with this end could cost, and `latest` the last minute to leave. `odd`
has a bit for each triple of clients in which it has made an odd number of major drops."""
END = record("cost", "move slot")


class Desk(NamedTuple):
    """Working memory. Arrays go by place and state."""

    neighbours: np.ndarray
    """[place, n]. The first is the place itself."""
    bits: np.ndarray
    """[place, client]: the client's first bit in the memory of a label at this place, or 0."""
    heads: Heads
    labels: np.ndarray
    counts: np.ndarray
    ends: np.ndarray
    """The best whole trip with this first client, and this state on leaving it."""


def new_desk(day: Grains, states: int, slots: int) -> Desk:
    """Room for so many labels at each place and state."""
    roads, places = day.network, len(day.sites)
    apart = np.where(roads.least_drop < day.loads, roads.km, np.inf)
    apart[:, day.sites["most"] == 0] = np.inf
    np.fill_diagonal(apart, -1)
    neighbours = np.ascontiguousarray(
        np.minimum(apart, apart.T).argsort(axis=1, kind="stable")[:, :NEIGHBOURS]
    )
    bits = np.zeros((places, places), np.int32)
    np.put_along_axis(bits, neighbours, 8 ** np.arange(neighbours.shape[1]), axis=1)
    shape = places, states
    labels, counts = np.zeros((*shape, slots), LABEL), np.zeros(shape, np.int32)
    return Desk(neighbours, bits, new_heads(roads, states), labels, counts, np.zeros(shape, END))


@kernel
def price_trips(day: Network, kind: Any, hold: Hold, tariff: Tariff, desk: Desk, slots: int) -> float:
    """Fill `desk.ends`, and give a number below the reduced cost of every trip.

    A label for which there is no slot or no time is given up, and the floor falls to its `promise`.
    """
    set_least(day, hold, tariff, desk.heads)
    if _timed(tariff, slots):
        set_timed(day, kind, hold, tariff, desk.heads)
    places, floor, steps = len(day.sites), ZERO, 0
    for place in range(places):
        for state in range(desk.counts.shape[1]):
            desk.counts[place, state], desk.ends[place, state].cost = 0, 0.0
        if place and day.least_drop[0, place] == 0:
            cost, minutes = leg_cost(day, tariff, 0, place, 0), day.minutes[0, place]
            _offer(
                day, kind, tariff, desk, slots, place, 0, cost, minutes, kind.latest - minutes, 0, 0, 0, 0, 0
            )
    for state in range(len(hold.loads)):
        for place in range(1, places):
            for slot in range(desk.counts[place, state]):
                if steps > MOST_STEPS:
                    floor = min(floor, desk.labels[place, state, slot].promise)
                    continue
                for move in range(len(hold.grains)):
                    if hold.after[state, move] >= 0 and tariff.stops[place, move] < NO_WAY:
                        least = _extend(day, kind, hold, tariff, desk, slots, place, state, slot, move)
                        floor, steps = min(floor, least), steps + min(places, ORIGINS_A_SLOT * slots)
    return floor


@kernel
def trace(
    desk: Desk, hold: Hold, firsts: np.ndarray, states: np.ndarray, places: np.ndarray, moves: np.ndarray
) -> None:
    """Write out the stops of some of `desk.ends`, a line for each."""
    for trip in range(len(firsts)):
        place, state, stop = firsts[trip], states[trip], 0
        move, slot = desk.ends[place, state].move, desk.ends[place, state].slot
        while place:
            places[trip, stop], moves[trip, stop] = place, move
            label = desk.labels[place, state, slot]
            place, move, slot = label.next_place, label.next_move, label.next_slot
            state, stop = hold.before[state, move], stop + 1


@inline
def _timed(tariff: Tariff, slots: int) -> bool:
    return tariff.spread > 0 and slots > QUICK_SLOTS


@inline
def _extend(
    day: Network, kind: Any, hold: Hold, tariff: Tariff, desk: Desk, slots: int,
    place: int, state: int, slot: int, move: int,
) -> float:  # fmt: skip
    """Put a stop and the leg to it before a label. Gives the least cost of what it finishes or gives up."""
    label, site, drop = desk.labels[place, state, slot], day.sites[place], hold.grains[move]
    handling, fuller = site.stop_minutes + day.unloading[drop], hold.after[state, move]
    start, load = min(site.closes, label.latest - handling), hold.loads[fuller]
    cost, minutes, floor = label.cost + tariff.stops[place, move], label.minutes + handling, 0.0
    briefest = minutes + kind.loading + site.minutes_out
    if start < site.opens or briefest > kind.max_minutes or label.memory & tariff.barred_by[place, move]:
        return 0.0
    known, odd = label.memory | tariff.remembered[place, move], label.odd
    if tariff.remembered[place, move] & MOST:
        cost += triples_cost(tariff, odd & tariff.triples[place])
        odd ^= tariff.triples[place]
    outset = kind.loading + day.minutes[place, 0]
    in_time = start - outset >= kind.earliest and minutes + outset <= kind.max_minutes
    if in_time and day.least_drop[place, 0] == 0:
        floor = cost + tariff.starts[load] + leg_cost(day, tariff, place, 0, load)
        floor += length_cost(kind, tariff, tariff.curve, minutes + outset)
        end = desk.ends[place, state]
        if floor < end.cost:
            end.cost, end.move, end.slot = floor, move, slot
    worth = ZERO - length_cost(kind, tariff, tariff.least_curve, briefest)
    for at in range(desk.heads.origins.shape[1]):
        origin = desk.heads.origins[place, at]
        if day.least_drop[place, origin] > drop:
            break
        if at == ORIGINS_A_SLOT * slots:
            return min(floor, label.promise)
        total = cost + leg_cost(day, tariff, place, origin, load)
        if total + desk.heads.least[fuller, origin] >= worth or known & ALL * desk.bits[place, origin]:
            continue
        memory = 0
        for n in range(desk.neighbours.shape[1]):
            memory |= (known >> 3 * n & 7) * desk.bits[origin, desk.neighbours[place, n]]
        drive = day.minutes[place, origin]
        lost = _offer(
            day, kind, tariff, desk, slots, origin, fuller, total, minutes + drive, start - drive, memory,
            odd, place, move, slot,
        )  # fmt: skip
        floor = min(floor, lost)
    return floor


@inline
def _offer(
    day: Network, kind: Any, tariff: Tariff, desk: Desk, slots: int, place: int, state: int,
    cost: float, minutes: float, latest: float, memory: int, odd: int,
    next_place: int, next_move: int, next_slot: int,
) -> float:  # fmt: skip
    """Keep a label unless another is as good in every way. Gives the promise of any that had to go."""
    site = day.sites[place]
    before = kind.loading + site.minutes_out + site.stop_minutes
    if site.most == 0 or minutes + before > kind.max_minutes or latest - before < kind.earliest:
        return 0.0
    promise = (
        cost
        + desk.heads.least[state, place]
        + length_cost(kind, tariff, tariff.least_curve, minutes + before)
    )
    if promise < ZERO and _timed(tariff, slots):
        promise = max(promise, cost + timed_cost(kind, tariff, desk.heads, state, place, minutes))
    if promise >= ZERO:
        return 0.0
    count, slot, worst = desk.counts[place, state], 0, 0
    while slot < count:
        old = desk.labels[place, state, slot]
        dearer = (
            cost - old.cost - max(min(tariff.tilt * (minutes - old.minutes), tariff.spread), -tariff.spread)
        )
        worse = dearer >= 0 and old.minutes <= minutes and old.latest >= latest and not old.memory & ~memory
        if worse and dearer >= triples_cost(tariff, old.odd & ~odd):
            desk.counts[place, state] = count
            return 0.0
        better = dearer <= 0 and minutes <= old.minutes and latest >= old.latest and not memory & ~old.memory
        if better and -dearer >= triples_cost(tariff, odd & ~old.odd):
            count -= 1
            desk.labels[place, state, slot] = desk.labels[place, state, count]
        else:
            worst = slot if old.promise > desk.labels[place, state, worst].promise else worst
            slot += 1
    lost = 0.0
    if count == slots:
        slot, lost = worst, desk.labels[place, state, worst].promise
        if promise >= lost:
            return promise
    desk.counts[place, state] = min(count + 1, slots)
    new = desk.labels[place, state, slot]
    new.cost, new.promise, new.minutes, new.latest, new.memory = cost, promise, minutes, latest, memory
    new.odd, new.next_place, new.next_move, new.next_slot = odd, next_place, next_move, next_slot
    return lost
