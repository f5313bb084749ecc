"""Finds the trips of least reduced cost for one kind of truck, and a floor under all its trips.

Trips are built backwards from the return to the base, so that the load, and with it the empty space, is known
on every leg. A *label* is the end of a trip, from the moment of leaving a client with the hold in some state.
It remembers what it has dropped at the nearest clients (Baldacci, Mingozzi and Roberti's ng-routes).
Each client's cheapest *delivery*, the drops that it gets in the day, is found here too.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import record
from brvrp.solvers.exact.lower.heads import (
    ALL,
    MOST,
    NO_WAY,
    Heads,
    ReducedCosts,
    leg_cost,
    length_cost,
    new_heads,
    set_least,
    triples_cost,
)
from brvrp.solvers.exact.lower.portions import Hold
from brvrp.solvers.exact.lower.volumes import Network, StepDay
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
WAY = record("cost", "portion visits drop")
"""The cheapest way to a portion in so many visits: its last drop, and the portion and visits before that."""


class Labels(NamedTuple):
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


def new_labels(day: StepDay, states: int, slots: int) -> Labels:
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
    return Labels(neighbours, bits, new_heads(roads, states), labels, counts, np.zeros(shape, END))


@kernel
def price_trips(
    day: Network, kind: Any, hold: Hold, reduced: ReducedCosts, work: Labels, slots: int
) -> float:
    """Fill `work.ends`, and give a number below the reduced cost of every trip.

    A label for which there is no slot or no time is given up, and the floor falls to its `promise`.
    """
    set_least(day, hold, reduced, work.heads)
    places, floor, steps = len(day.sites), ZERO, 0
    for place in range(places):
        for state in range(work.counts.shape[1]):
            work.counts[place, state], work.ends[place, state].cost = 0, 0.0
        if place and day.least_drop[0, place] == 0:
            cost, minutes = leg_cost(day, reduced, 0, place, 0), day.minutes[0, place]
            _offer(
                day, kind, reduced, work, slots, place, 0, cost, minutes, kind.latest - minutes, 0, 0, 0, 0, 0
            )
    for state in range(len(hold.loads)):
        for place in range(1, places):
            for slot in range(work.counts[place, state]):
                if steps > MOST_STEPS:
                    floor = min(floor, work.labels[place, state, slot].promise)
                    continue
                for move in range(len(hold.steps)):
                    if hold.after[state, move] >= 0 and reduced.stops[place, move] < NO_WAY:
                        least = _extend(day, kind, hold, reduced, work, slots, place, state, slot, move)
                        floor, steps = min(floor, least), steps + min(places, ORIGINS_A_SLOT * slots)
    return floor


@kernel
def trace(
    work: Labels, hold: Hold, firsts: np.ndarray, states: np.ndarray, places: np.ndarray, moves: np.ndarray
) -> None:
    """Write out the stops of some of `work.ends`, a line for each."""
    for trip in range(len(firsts)):
        place, state, stop = firsts[trip], states[trip], 0
        move, slot = work.ends[place, state].move, work.ends[place, state].slot
        while place:
            places[trip, stop], moves[trip, stop] = place, move
            label = work.labels[place, state, slot]
            place, move, slot = label.next_place, label.next_move, label.next_slot
            state, stop = hold.before[state, move], stop + 1


@inline
def _extend(
    day: Network, kind: Any, hold: Hold, reduced: ReducedCosts, work: Labels, slots: int,
    place: int, state: int, slot: int, move: int,
) -> float:  # fmt: skip
    """Put a stop and the leg to it before a label. Gives the least cost of what it finishes or gives up."""
    label, site, drop = work.labels[place, state, slot], day.sites[place], hold.steps[move]
    handling, fuller = site.stop_minutes + day.unloading[drop], hold.after[state, move]
    start, load = min(site.closes, label.latest - handling), hold.loads[fuller]
    cost, minutes, floor = label.cost + reduced.stops[place, move], label.minutes + handling, 0.0
    briefest = minutes + kind.loading + site.minutes_out
    if start < site.opens or briefest > kind.longest_day or label.memory & reduced.barred_by[place, move]:
        return 0.0
    known, odd = label.memory | reduced.remembered[place, move], label.odd
    if reduced.remembered[place, move] & MOST:
        cost += triples_cost(reduced, odd & reduced.triples[place])
        odd ^= reduced.triples[place]
    outset = kind.loading + day.minutes[place, 0]
    in_time = start - outset >= kind.earliest and minutes + outset <= kind.longest_day
    if in_time and day.least_drop[place, 0] == 0:
        floor = cost + reduced.starts[load] + leg_cost(day, reduced, place, 0, load)
        floor += length_cost(kind, reduced, minutes + outset)
        end = work.ends[place, state]
        if floor < end.cost:
            end.cost, end.move, end.slot = floor, move, slot
    worth = ZERO - length_cost(kind, reduced, briefest)
    for at in range(work.heads.origins.shape[1]):
        origin = work.heads.origins[place, at]
        if day.least_drop[place, origin] > drop:
            break
        if at == ORIGINS_A_SLOT * slots:
            return min(floor, label.promise)
        total = cost + leg_cost(day, reduced, place, origin, load)
        if total + work.heads.least[fuller, origin] >= worth or known & ALL * work.bits[place, origin]:
            continue
        memory = 0
        for n in range(work.neighbours.shape[1]):
            memory |= (known >> 3 * n & 7) * work.bits[origin, work.neighbours[place, n]]
        drive = day.minutes[place, origin]
        lost = _offer(
            day, kind, reduced, work, slots, origin, fuller, total, minutes + drive, start - drive, memory,
            odd, place, move, slot,
        )  # fmt: skip
        floor = min(floor, lost)
    return floor


@inline
def _offer(
    day: Network, kind: Any, reduced: ReducedCosts, work: Labels, slots: int, place: int, state: int,
    cost: float, minutes: float, latest: float, memory: int, odd: int,
    next_place: int, next_move: int, next_slot: int,
) -> float:  # fmt: skip
    """Keep a label unless another is as good in every way. Gives the promise of any that had to go."""
    site = day.sites[place]
    before = kind.loading + site.minutes_out + site.stop_minutes
    if site.most == 0 or minutes + before > kind.longest_day or latest - before < kind.earliest:
        return 0.0
    promise = cost + work.heads.least[state, place] + length_cost(kind, reduced, minutes + before)
    if promise >= ZERO:
        return 0.0
    count, slot, worst = work.counts[place, state], 0, 0
    while slot < count:
        old = work.labels[place, state, slot]
        dearer = cost - old.cost
        worse = dearer >= 0 and old.minutes <= minutes and old.latest >= latest and not old.memory & ~memory
        if worse and dearer >= triples_cost(reduced, old.odd & ~odd):
            work.counts[place, state] = count
            return 0.0
        better = dearer <= 0 and minutes <= old.minutes and latest >= old.latest and not memory & ~old.memory
        if better and -dearer >= triples_cost(reduced, odd & ~old.odd):
            count -= 1
            work.labels[place, state, slot] = work.labels[place, state, count]
        else:
            worst = slot if old.promise > work.labels[place, state, worst].promise else worst
            slot += 1
    lost = 0.0
    if count == slots:
        slot, lost = worst, work.labels[place, state, worst].promise
        if promise >= lost:
            return promise
    work.counts[place, state] = min(count + 1, slots)
    new = work.labels[place, state, slot]
    new.cost, new.promise, new.minutes, new.latest, new.memory = cost, promise, minutes, latest, memory
    new.odd, new.next_place, new.next_move, new.next_slot = odd, next_place, next_move, next_slot
    return lost


@kernel
def price_deliveries(
    sites: np.ndarray,
    sums: np.ndarray,
    drops: np.ndarray,
    endings: np.ndarray,
    extra: np.ndarray,
    ways: np.ndarray,
    costs: np.ndarray,
    portions: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Fill each place's cost, portion and `counts` of drops, from the prices of drops, endings and visits.

    `ways[portion, visits]` is working memory. Its visits stop counting at the client's least.
    """
    for place in range(len(sites)):
        site = sites[place]
        for portion in range(site.end - site.first):
            for visits in range(site.least_visits + 1):
                ways[portion, visits].cost = NO_WAY if portion or visits else 0.0
        costs[place], best, best_visits = NO_WAY, 0, 0
        for portion in range(site.end - site.first):
            for visits in range(site.least_visits + 1):
                cost = ways[portion, visits].cost
                if cost >= NO_WAY / 2:
                    continue
                if cost + endings[site.first + portion] < costs[place]:
                    costs[place], best, best_visits = cost + endings[site.first + portion], portion, visits
                if visits < site.most_visits:
                    more = min(visits + 1, site.least_visits)
                    cost += extra[place] if more == visits else 0.0
                    _add_drops(ways, sums[site.first + portion], drops[place], portion, visits, more, cost)
        portions[place] = site.first + best
        while best:
            way = ways[best, best_visits]
            counts[place, way.drop] += 1
            best, best_visits = way.portion, way.visits


@inline
def _add_drops(
    ways: np.ndarray, sums: np.ndarray, drops: np.ndarray, portion: int, visits: int, more: int, cost: float
) -> None:
    for drop in range(1, len(drops)):
        if sums[drop] >= 0 and cost + drops[drop] < ways[sums[drop], more].cost:
            way = ways[sums[drop], more]
            way.cost, way.portion, way.visits, way.drop = cost + drops[drop], portion, visits, drop
