"""Finds, for one outlet, the trips that are worth more than every known trip that is no longer.

A *label* is the beginning of a trip, up to leaving a client. Its *promise* is the most by which any trip that
begins so could beat the known ones. Labels with none are dropped. Of the rest only so many are kept at each
client and state, and the greatest promise given up is reported, so that even a quick search proves something.
"""

import math
from typing import NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import record
from brvrp.solvers.jit import inline, kernel, routine
from brvrp.solvers.master.drops import STOP
from brvrp.solvers.master.fleet import TICKS, Fleet, Outlet

LEAST_BUCKETS = 64
MOST_NEEDS = 20_000_000
"""`Labels.needs` cuts the day into a bucket for each slot, within these limits. Finer ones spare labels."""
NO_WAY = 1e30
HAIR = 1e-7
"""Smaller gains are not followed, but count as given up."""
MOST_SLOTS = 512
MOST_LABELS = 1_000_000
MOST_STEPS = 300_000_000
"""Labels compared in one search, so that none runs long past a deadline."""

LABEL = np.dtype(
    [("memory", "i8"), *record("worth minutes kg span promise", "place state drop parent").descr], align=True
)
"""As a route's last, the trip leaves as little time for the others as one that takes `span` minutes."""


class Worth(NamedTuple):
    """What each part adds to a trip. `per_km` is a cost, by state."""

    trip: float
    drops: np.ndarray
    legs: np.ndarray
    per_km: np.ndarray


class Labels(NamedTuple):
    """Working memory."""

    stops: np.ndarray
    first: np.ndarray
    """As in the outlet, with only the best of the stops that are alike."""
    needs: np.ndarray
    """[leaving or arriving, state, place, bucket]: a label that is worth no more has no promise."""
    labels: np.ndarray
    slots: np.ndarray
    counts: np.ndarray
    """[state, place]."""
    winners: np.ndarray
    """[end, tick]: the last label that raised the front there."""
    known: np.ndarray
    """The front as it was."""
    gains: np.ndarray
    others: np.ndarray
    """[place]: the most by which a trip that ends there beats that, and its label."""

    def sized(self, outlet: Outlet, slots: int) -> "Labels":
        """With `needs` shaped for one search."""
        shape = 2, len(outlet.after), len(self.gains)
        buckets = min(max(slots, LEAST_BUCKETS) + 1, len(self.needs) // math.prod(shape))
        return self._replace(needs=self.needs[: math.prod(shape) * buckets].reshape(*shape, buckets))


def new_labels(fleet: Fleet) -> Labels:
    shape = max(len(outlet.after) for outlet in fleet.outlets), len(fleet.drops.places)
    return Labels(
        np.zeros(max(len(outlet.stops) for outlet in fleet.outlets), STOP),
        np.zeros(shape[1] + 1, np.int64),
        np.zeros(max(MOST_NEEDS, 2 * math.prod(shape) * (LEAST_BUCKETS + 1))),
        np.zeros(MOST_LABELS, LABEL),
        np.zeros((*shape, MOST_SLOTS), np.int32),
        np.zeros(shape, np.int64),
        np.zeros((fleet.ends, TICKS), np.int64),
        np.zeros((fleet.ends, TICKS)),
        np.zeros(shape[1]),
        np.zeros(shape[1], np.int64),
    )


@kernel
def find_trips(
    outlet: Outlet, worth: Worth, keeps: np.ndarray, front: np.ndarray, bases: int, work: Labels, slots: int
) -> float:
    """Raise `front[end, tick]`, the best worth in so many ticks. No trip beats it by more than is given."""
    _best_stops(outlet, worth, work)
    _set_needs(outlet, worth, front, work)
    roads, places, lost, made, steps = outlet.roads, len(keeps), 0.0, 1, 0
    for state in range(len(outlet.after)):
        for place in range(places):
            work.counts[state, place] = 0
    work.counts[0, 0], work.slots[0, 0, 0], root = 1, 0, work.labels[0]
    root.worth, root.minutes = worth.trip, outlet.loading
    for state in range(len(outlet.after)):
        for place in range(places):
            for slot in range(work.counts[state, place]):
                number = work.slots[state, place, slot]
                label = work.labels[number]
                if place:
                    _finish(outlet, worth, front, bases, work, number)
                for to in range(1, places):
                    if work.first[to] == work.first[to + 1]:
                        continue
                    arrives = label.minutes + roads.minutes[place, to]
                    total = label.worth + _leg(outlet, worth, state, place, to)
                    if total <= _need(outlet, work, 1, state, to, arrives):
                        continue
                    memory = label.memory & keeps[place, to]
                    for n in range(work.first[to], work.first[to + 1]):
                        stop = work.stops[n]
                        if stop.most < roads.least_drop[place, to]:
                            break
                        after, kg = outlet.after[state, stop.move], label.kg + stop.kg
                        if after < 0 or memory & stop.barred or kg > outlet.max_kg or arrives > stop.due:
                            continue
                        leaves = arrives + stop.minutes
                        promise = total + stop.worth - _need(outlet, work, 0, after, to, leaves)
                        if promise <= HAIR or made == len(work.labels) or steps > MOST_STEPS:
                            lost = max(lost, promise)
                            continue
                        new = work.labels[made]
                        new.memory, new.worth, new.minutes = memory | stop.marks, total + stop.worth, leaves
                        new.kg, new.promise = max(kg, outlet.safe_kg[after]), promise
                        new.span = max(label.span, arrives + stop.span)
                        new.place, new.state, new.drop, new.parent = to, after, stop.drop, number
                        kept, given_up = _keep(work, made, slots)
                        made, lost, steps = made + kept, max(lost, given_up), steps + work.counts[after, to]
    return lost + HAIR


@inline
def _leg(outlet: Outlet, worth: Worth, state: int, origin: int, to: int) -> float:
    return worth.legs[origin, to] - worth.per_km[state] * outlet.roads.km[origin, to]


@inline
def _finish(outlet: Outlet, worth: Worth, front: np.ndarray, bases: int, work: Labels, number: int) -> None:
    label = work.labels[number]
    total = label.worth + _leg(outlet, worth, 0, label.place, 0)
    for end in range(len(front)):
        minutes = max(label.minutes + outlet.roads.back[label.place, end], label.span * (end >= bases))
        tick = int(minutes * outlet.rate)
        if tick < TICKS and total - work.known[end, tick] > work.gains[label.place]:
            work.gains[label.place], work.others[label.place] = total - work.known[end, tick], number
        if tick < TICKS and total > front[end, tick] + HAIR:
            work.winners[end, tick] = number
            while tick < TICKS and front[end, tick] < total:
                front[end, tick], tick = total, tick + 1


@inline
def _buckets(outlet: Outlet, work: Labels, minutes: float) -> int:
    return max(int(minutes * outlet.rate * (work.needs.shape[3] - 1) * (1 / TICKS)), 0)


@inline
def _width(outlet: Outlet, work: Labels, place: int) -> int:
    """A place's buckets count from the earliest arrival there, up to the latest departure."""
    roads = outlet.roads
    return (
        _buckets(outlet, work, outlet.longest - roads.least_back[place] - outlet.loading - roads.out[place])
        + 1
    )


@inline
def _need(outlet: Outlet, work: Labels, side: int, state: int, place: int, minutes: float) -> float:
    if minutes + outlet.roads.least_back[place] > outlet.longest:
        return NO_WAY
    bucket = _buckets(outlet, work, minutes - outlet.loading - outlet.roads.out[place])
    return work.needs[side, state, place, bucket]


@routine
def _best_stops(outlet: Outlet, worth: Worth, work: Labels) -> None:
    count = 0
    for place in range(len(outlet.first) - 1):
        work.first[place] = count
        for n in range(outlet.first[place], outlet.first[place + 1]):
            new, at = outlet.stops[n], count
            if worth.drops[new.drop] < -NO_WAY / 2:
                continue
            for other in range(count - 1, work.first[place] - 1, -1):
                old = work.stops[other]
                if old.move != new.move or old.most != new.most or old.minutes != new.minutes:
                    break
                if old.marks == new.marks and old.barred == new.barred and old.kg == new.kg:
                    at = other if old.due == new.due and old.span == new.span else at
            if at == count or worth.drops[new.drop] > work.stops[at].worth:
                work.stops[at] = new
                work.stops[at].worth, count = worth.drops[new.drop], max(count, at + 1)
    work.first[len(outlet.first) - 1] = count


@routine
def _set_needs(outlet: Outlet, worth: Worth, front: np.ndarray, work: Labels) -> None:
    """Backwards from the front. It has no memory, weight or due times, and rounds every time down."""
    roads, needs, places = outlet.roads, work.needs, len(worth.legs)
    for place in range(1, places):
        for bucket in range(_width(outlet, work, place) if work.first[place] < work.first[place + 1] else 0):
            need = NO_WAY
            for end in range(len(front)):
                briefest = (outlet.loading + roads.out[place] + roads.back[place, end]) * outlet.rate
                tick = int(briefest + bucket * TICKS / (needs.shape[3] - 1) - 1e-6)
                if tick < TICKS:
                    need = min(need, front[end, tick] - _leg(outlet, worth, 0, place, 0))
            for state in range(len(outlet.after)):
                needs[0, state, place, bucket], needs[1, state, place, bucket] = need, NO_WAY
    for state in range(len(outlet.after) - 1, -1, -1):
        for to in range(1, places):
            n, width, possible = work.first[to], _width(outlet, work, to), False
            for at in range(places if n < work.first[to + 1] else 0):
                origin = roads.origins[to, at]
                while n < work.first[to + 1] and work.stops[n].most >= roads.least_drop[origin, to]:
                    stop = work.stops[n]
                    n += 1
                    after = outlet.after[state, stop.move]
                    if after >= 0:
                        shift, possible = _buckets(outlet, work, stop.minutes), True
                        _lower(needs[1, state, to], needs[0, after, to], shift, width - shift, stop.worth)
                if possible and state and work.first[origin] < work.first[origin + 1]:
                    shift = _buckets(
                        outlet, work, roads.out[origin] + roads.minutes[origin, to] - roads.out[to]
                    )
                    count = min(width - shift, _width(outlet, work, origin))
                    gain = _leg(outlet, worth, state, origin, to)
                    _lower(needs[0, state, origin], needs[1, state, to], shift, count, gain)


@inline
def _lower(needs: np.ndarray, later: np.ndarray, shift: int, count: int, gain: float) -> None:
    for n in range(count):
        needs[n] = min(needs[n], later[np.uint64(n + shift)] - gain)


@inline
def _as_good(one: np.recarray, other: np.recarray) -> bool:
    quick = one.minutes <= other.minutes and one.span <= other.span
    return bool(one.worth >= other.worth and quick and one.kg <= other.kg and not one.memory & ~other.memory)


@inline
def _keep(work: Labels, number: int, slots: int) -> tuple[int, float]:
    """Unless another is as good. Gives whether its number is now in use, and the promise of any given up."""
    new, slot, worst = work.labels[number], 0, 0
    own, count = work.slots[new.state, new.place], work.counts[new.state, new.place]
    while slot < count:
        old = work.labels[own[slot]]
        if _as_good(old, new):
            work.counts[new.state, new.place] = count
            return 0, 0.0
        if _as_good(new, old):
            count -= 1
            own[slot] = own[count]
        else:
            worst = slot if old.promise < work.labels[own[worst]].promise else worst
            slot += 1
    if count < slots:
        own[count], work.counts[new.state, new.place] = number, count + 1
        return 1, 0.0
    lost = work.labels[own[worst]].promise
    if new.promise > lost:
        work.labels[own[worst]] = new
    return 0, min(lost, new.promise)
