"""Finds the trips of least reduced cost for one kind of truck, and a floor under all its trips.

Trips are built backwards from the return to the base, so that the load, and with it the empty space, is known
on every leg. A *label* is the end of a trip, from the moment of leaving a client with so many grains. It
remembers which of the nearest clients can take nothing more (Baldacci, Mingozzi and Roberti's ng-routes).
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.arrays import record
from brvrp.solvers.exact.lower.grains import Grains
from brvrp.solvers.jit import inline, kernel, routine

NO_WAY = 1e30
ZERO = -1e-9
"""Reduced costs above this are not worth following."""
NEIGHBOURS = 12
ORIGINS_A_SLOT = 8
"""A quick search, with few slots, also tries only the nearest clients."""
MOST_STEPS = 30_000_000
"""Legs tried in one search, so that none runs long past a deadline."""

LABEL = record("cost promise minutes latest", "memory next_place next_drop next_slot")
END = record("cost", "drop slot")


class Tariff(NamedTuple):
    """What each part of a trip adds to its reduced cost; `NO_WAY` where it is not allowed."""

    legs: np.ndarray
    """[load, to, from], for any truck."""
    per_km: np.ndarray
    """[load]. Only the return carries nothing, and its empty space is free."""
    per_minute: float
    starts: np.ndarray
    """[load], on leaving the base."""
    stops: np.ndarray
    """[place, drop]."""
    last_drop: np.ndarray
    """[place, drop]: whether the client can have no other stop."""
    shares: np.ndarray
    """[n]: the price of each whole 1 / (n + 2) of the truck's day that a trip exceeds."""


class Desk(NamedTuple):
    """Working memory. Arrays go by place and load."""

    origins: np.ndarray
    """[place, n]: where a truck may come from, by least drop and then by distance."""
    neighbours: np.ndarray
    bits: np.ndarray
    """[place, client]: the client's bit in the memory of a label at this place, or 0."""
    heads: np.ndarray
    """The least cost of getting to a label from the base, whatever the times and the revisits."""
    labels: np.ndarray
    counts: np.ndarray
    ends: np.ndarray
    """The best whole trip with this first client, and this load on leaving it."""


def new_desk(day: Grains, slots: int) -> Desk:
    """Room for so many labels at each place and load."""
    shape = places, loads = day.drops.shape[1:]
    apart = np.where(day.least_drop < loads, day.km, np.inf)
    apart[:, day.sites["most"] == 0] = np.inf
    neighbours = np.ascontiguousarray(
        np.minimum(apart, apart.T).argsort(axis=1, kind="stable")[:, :NEIGHBOURS]
    )
    bits = np.zeros((places, places), np.int32)
    np.put_along_axis(bits, neighbours, 1 << np.arange(neighbours.shape[1]), axis=1)
    origins = np.lexsort((day.km[:, 1:], day.least_drop[:, 1:])) + 1
    labels, counts = np.zeros((*shape, slots), LABEL), np.zeros(shape, np.int32)
    return Desk(origins, neighbours, bits, np.zeros(shape), labels, counts, np.zeros(shape, END))


@kernel
def price_trips(day: Grains, kind: Any, tariff: Tariff, desk: Desk, slots: int) -> float:
    """Fill `desk.ends`, and give a number below the reduced cost of every trip.

    A label for which there is no slot or no time is given up, and the floor falls to its `promise`.
    """
    _set_heads(day, kind, tariff, desk)
    places, floor, steps = len(day.sites), ZERO, 0
    for place in range(places):
        for load in range(desk.counts.shape[1]):
            desk.counts[place, load], desk.ends[place, load].cost = 0, 0.0
        if place and day.least_drop[0, place] == 0:
            cost, minutes = _leg(day, tariff, 0, place, 0), day.minutes[0, place]
            _offer(day, kind, tariff, desk, slots, place, 0, cost, minutes, kind.latest - minutes, 0, 0, 0, 0)
    for load in range(kind.room):
        for place in range(1, places):
            for slot in range(desk.counts[place, load]):
                if steps > MOST_STEPS:
                    floor = min(floor, desk.labels[place, load, slot].promise)
                    continue
                for drop in range(1, kind.room - load + 1):
                    if tariff.stops[place, drop] < NO_WAY:
                        floor = min(floor, _extend(day, kind, tariff, desk, slots, place, load, slot, drop))
                        steps += min(places, ORIGINS_A_SLOT * slots)
    return floor


@kernel
def trace(desk: Desk, place: int, load: int, places: np.ndarray, drops: np.ndarray) -> None:
    """Write out the stops of one of `desk.ends`."""
    drop, slot, stop = desk.ends[place, load].drop, desk.ends[place, load].slot, 0
    while place:
        places[stop], drops[stop] = place, drop
        label = desk.labels[place, load, slot]
        place, drop, slot = label.next_place, label.next_drop, label.next_slot
        load, stop = load - drop, stop + 1


@inline
def _leg(day: Grains, tariff: Tariff, to: int, origin: int, load: int) -> float:
    driving = tariff.per_km[load] * day.km[to, origin] + tariff.per_minute * day.minutes[to, origin]
    return tariff.legs[load, to, origin] + driving


@inline
def _share_cost(kind: Any, tariff: Tariff, minutes: float) -> float:
    cost = 0.0
    for n in range(len(tariff.shares)):
        cost += tariff.shares[n] * max(np.ceil(minutes / kind.max_minutes * (n + 2)) - 1, 0.0)
    return cost


@routine
def _set_heads(day: Grains, kind: Any, tariff: Tariff, desk: Desk) -> None:
    for place in range(len(day.sites)):
        for load in range(desk.heads.shape[1]):
            desk.heads[place, load] = NO_WAY
    for load in range(kind.room, 0, -1):
        for place in range(1, len(day.sites)):
            arrival, at = NO_WAY, 0
            if day.least_drop[place, 0] == 0:
                arrival = tariff.starts[load] + _leg(day, tariff, place, 0, load)
            for drop in range(1, load + 1):
                if tariff.stops[place, drop] >= NO_WAY:
                    continue
                while at < desk.origins.shape[1] and day.least_drop[place, desk.origins[place, at]] <= drop:
                    origin, at = desk.origins[place, at], at + 1
                    arrival = min(arrival, desk.heads[origin, load] + _leg(day, tariff, place, origin, load))
                cost = arrival + tariff.stops[place, drop]
                desk.heads[place, load - drop] = min(desk.heads[place, load - drop], cost)


@inline
def _extend(
    day: Grains,
    kind: Any,
    tariff: Tariff,
    desk: Desk,
    slots: int,
    place: int,
    load: int,
    slot: int,
    drop: int,
) -> float:
    """Put a stop and the leg to it before a label. Gives the least cost of what it finishes or gives up."""
    label, site, carried = desk.labels[place, load, slot], day.sites[place], load + drop
    handling = site.stop_minutes + day.unloading[drop]
    start = min(site.closes, label.latest - handling)
    if start < site.opens:
        return 0.0
    cost, minutes, floor = label.cost + tariff.stops[place, drop], label.minutes + handling, 0.0
    outset = day.sites[0].stop_minutes + day.minutes[place, 0]
    in_time = start - outset >= kind.earliest and minutes + outset <= kind.max_minutes
    if in_time and day.least_drop[place, 0] == 0:
        floor = cost + tariff.starts[carried] + _leg(day, tariff, place, 0, carried)
        floor += _share_cost(kind, tariff, minutes + outset)
        end = desk.ends[place, load]
        if floor < end.cost:
            end.cost, end.drop, end.slot = floor, drop, slot
    for at in range(desk.origins.shape[1]):
        origin = desk.origins[place, at]
        if day.least_drop[place, origin] > drop:
            break
        if at == ORIGINS_A_SLOT * slots:
            return min(floor, label.promise)
        total = cost + _leg(day, tariff, place, origin, carried)
        if total + desk.heads[origin, carried] >= ZERO or label.memory & desk.bits[place, origin]:
            continue
        memory = desk.bits[origin, place] if tariff.last_drop[place, drop] else 0
        for bit in range(desk.neighbours.shape[1]):
            if label.memory >> bit & 1:
                memory |= desk.bits[origin, desk.neighbours[place, bit]]
        drive = day.minutes[place, origin]
        lost = _offer(
            day, kind, tariff, desk, slots, origin, carried, total, minutes + drive, start - drive, memory,
            place, drop, slot,
        )  # fmt: skip
        floor = min(floor, lost)
    return floor


@inline
def _offer(
    day: Grains, kind: Any, tariff: Tariff, desk: Desk, slots: int, place: int, load: int,
    cost: float, minutes: float, latest: float, memory: int, next_place: int, next_drop: int, next_slot: int,
) -> float:  # fmt: skip
    """Keep a label unless another is as good in every way. Gives the promise of any that had to go."""
    site = day.sites[place]
    before = day.sites[0].stop_minutes + site.minutes_out + site.stop_minutes
    promise = cost + desk.heads[place, load] + _share_cost(kind, tariff, minutes + before)
    if promise >= ZERO or minutes + before > kind.max_minutes or latest - before < kind.earliest:
        return 0.0
    count, slot, worst = desk.counts[place, load], 0, 0
    while slot < count:
        old = desk.labels[place, load, slot]
        if old.cost <= cost and old.minutes <= minutes and old.latest >= latest and not old.memory & ~memory:
            desk.counts[place, load] = count
            return 0.0
        if cost <= old.cost and minutes <= old.minutes and latest >= old.latest and not memory & ~old.memory:
            count -= 1
            desk.labels[place, load, slot] = desk.labels[place, load, count]
        else:
            worst = slot if old.promise > desk.labels[place, load, worst].promise else worst
            slot += 1
    lost = 0.0
    if count == slots:
        slot, lost = worst, desk.labels[place, load, worst].promise
        if promise >= lost:
            return promise
    desk.counts[place, load] = min(count + 1, slots)
    new = desk.labels[place, load, slot]
    new.cost, new.promise, new.minutes, new.latest, new.memory = cost, promise, minutes, latest, memory
    new.next_place, new.next_drop, new.next_slot = next_place, next_drop, next_slot
    return lost
