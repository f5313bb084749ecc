"""The trips found so far, and the best days that each kind of truck can make of them."""

from typing import Any

import numpy as np
from scipy import sparse

from brvrp.solvers.core.arrays import record
from brvrp.solvers.jit import kernel, routine
from brvrp.solvers.master.fleet import MOST_TRIPS, TICKS, Fleet
from brvrp.solvers.master.pricing import HAIR, NO_WAY, Worth, find_trips, new_labels
from brvrp.solvers.master.trips import Ending, Loads, Trips, mend_days, night_cost, set_night_costs

OTHER_TRIPS = 20
"""A search also keeps so many good trips that end at different clients, which saves many searches."""
STEP = record("worth", "trip trips base tick")
"""A way to be at a base: its last `trip`, or -1, and the step before that."""


class Days:
    """A *front* lists an outlet's trips that are worth more than all that are no longer, to one end."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet, self._labels, count = fleet, new_labels(fleet), len(fleet.outlets)
        trucks, ticks = fleet.day.trucks, np.zeros((count, fleet.ends), np.int64)
        compartments = np.add.reduceat(fleet.day.groups["count"], trucks["first_group"]).max()
        for number, outlet in enumerate(fleet.outlets):
            at = np.repeat(np.arange(len(outlet.first) - 1), np.diff(outlet.first))
            leaves = outlet.loading + outlet.roads.out[at] + outlet.stops["minutes"]
            ticks[number] = ((leaves[:, None] + outlet.roads.back[at]) * outlet.rate).min(
                axis=0, initial=TICKS
            )
        drops = np.zeros((count, compartments + 1), np.int64)
        self.trips = Trips(np.arange(count), drops, ticks, drops.copy(), np.zeros(count), np.zeros(count))
        self._bases = np.array([outlet.base for outlet in fleet.outlets])
        self._loading = np.array([outlet.loading * outlet.rate for outlet in fleet.outlets])
        self._fronts = np.zeros((count, fleet.ends, TICKS + 1), np.int64)
        """The last entry is the front's length."""
        self._steps = np.zeros((MOST_TRIPS + 1, fleet.bases, TICKS), STEP)
        self._best = np.zeros((fleet.bases, TICKS), STEP)

    def set_nights(self, nights: np.ndarray, late: np.ndarray) -> None:
        """The cost of a night by kind, and of each drop after one."""
        fleet, self._endings = self.fleet, []
        for own, outlets, drives, night in zip(
            fleet.kinds, fleet.loads_at, fleet.drives, nights, strict=True
        ):
            latest = np.full(len(fleet.outlets), -1)
            latest[outlets[outlets >= 0]] = np.floor(own["first_day"] - self._loading[outlets[outlets >= 0]])
            home, first_day = fleet.ends - fleet.bases + int(own["home"]), int(own["first_day"]) or TICKS
            self._endings.append(Ending(home, first_day, latest, drives, self._bases, float(night), late))

    def set_worth(self, worth: np.ndarray) -> None:
        """Of each trip, for the calls below."""
        self._worth, self._last = worth, self.fleet.drops.place[self.trips.drops[:, 0]]
        _set_fronts(worth, self.trips.outlet, self.trips.ticks, self._fronts)

    def search(self, number: int, worth: Worth, slots: int) -> tuple[Trips, float]:
        """Trips that raise an outlet's fronts. No other would raise them by more than the number given."""
        fleet, outlet = self.fleet, self.fleet.outlets[number]
        work = self._labels.sized(outlet, slots)
        front, work.winners[:] = np.zeros((fleet.ends, TICKS)), 0
        for end, own in enumerate(self._fronts[number]):
            front[end, self.trips.ticks[own[: own[-1]], end]] = self._worth[own[: own[-1]]]
        front = np.maximum.accumulate(front, axis=1)
        work.known[:], work.gains[:], work.others[:] = front, HAIR, 0
        lost = find_trips(outlet, worth, fleet.drops.keeps, front, fleet.bases, work, slots)
        others = work.others[np.argsort(-work.gains)[:OTHER_TRIPS]]
        at = np.setdiff1d(np.r_[work.winners[np.diff(front, axis=1, prepend=0) > 0], others], 0)
        path = np.zeros((len(at), self.trips.drops.shape[1]), work.labels.dtype)
        for n in range(path.shape[1]):
            path[:, n], at = work.labels[at], work.labels["parent"][at]
        last, places = path[:, 0], path["place"]
        minutes = last["minutes"][:, None] + outlet.roads.back[last["place"]]
        minutes[:, fleet.bases :] = np.maximum(minutes[:, fleet.bases :], last["span"][:, None])
        legs = outlet.roads.km[places[:, 1:], places[:, :-1]] * (places[:, :-1] > 0)
        km = legs.sum(axis=1) + outlet.roads.km[last["place"], 0]
        idle_km = (legs * outlet.emptied[path["state"][:, 1:]]).sum(axis=1)
        ticks, done = ((m * outlet.rate).astype(np.int64) for m in (minutes, path["minutes"] * (places > 0)))
        return Trips(np.full(len(path), number), path["drop"], ticks, done, km, idle_km), lost

    def best(self, kind: int, most: int) -> tuple[np.ndarray, np.ndarray]:
        """The worth of the best days that end at different clients, and their trips, last first, then -1s."""
        fleet, trips, outlets = self.fleet, self.trips, self.fleet.loads_at[kind]
        own, steps = fleet.kinds[kind], self._steps
        _set_steps(
            own, outlets, fleet.drives[kind], self._fronts, self._worth, trips.ticks, steps, self._best
        )
        endings = np.zeros(len(fleet.drops.places), STEP)
        endings["worth"] = -NO_WAY
        _end_days(trips, self._worth, self._last, self._endings[kind], self._best, endings)
        endings = endings[np.argsort(-endings["worth"])[:most]]
        endings = endings[endings["worth"] > -NO_WAY / 2]
        days, step = [endings["trip"]], self._best[endings["base"], endings["tick"]]
        while (going := step["trip"] >= 0).any():
            days.append(step["trip"])
            step = np.where(going, steps[step["trips"], step["base"], step["tick"]], step)
        return endings["worth"], np.column_stack(days)

    def mend(self, found: dict[int, np.ndarray], litres: sparse.csr_array, left: np.ndarray) -> None:
        """Where each kind's `best` days give an order more than is `left`, put in the best trips that fit.

        `litres` is [trip, order].
        """
        fleet, outlets, good = self.fleet, self.trips.outlet, np.flatnonzero(self._worth >= 0)
        good = good[np.lexsort((-self._worth[good], outlets[good]))]
        firsts = np.searchsorted(outlets[good], np.arange(len(fleet.outlets) + 1))
        loads = Loads(litres.indptr.astype(np.int64), litres.indices.astype(np.int64), litres.data, left)
        for kind, days in found.items():
            fits = np.zeros(days.shape[1], bool)
            mend_days(self.trips, loads, good, firsts, self._endings[kind], days, fits)

    def night_costs(self, kind: int, days: np.ndarray) -> np.ndarray:
        """Of each of these `best` days."""
        set_night_costs(self.trips, self._endings[kind], days, costs := np.zeros(len(days)))
        return costs


@kernel
def _set_fronts(worth: np.ndarray, outlets: np.ndarray, ticks: np.ndarray, fronts: np.ndarray) -> None:
    for outlet in range(len(fronts)):
        for end in range(ticks.shape[1]):
            for tick in range(TICKS):
                fronts[outlet, end, tick] = -1
    for trip in range(len(worth)):
        for end in range(ticks.shape[1]):
            if ticks[trip, end] < TICKS and worth[trip] >= 0:
                old = fronts[outlets[trip], end, ticks[trip, end]]
                if old < 0 or worth[trip] > worth[old]:
                    fronts[outlets[trip], end, ticks[trip, end]] = trip
    for outlet in range(len(fronts)):
        for end in range(ticks.shape[1]):
            own, count, best = fronts[outlet, end], 0, -NO_WAY
            for tick in range(TICKS):
                if own[tick] >= 0 and worth[own[tick]] > best:
                    own[count], count, best = own[tick], count + 1, worth[own[tick]]
            own[TICKS] = count


@kernel
def _set_steps(
    kind: Any, outlets: np.ndarray, drives: np.ndarray, fronts: np.ndarray, worth: np.ndarray,
    ticks: np.ndarray, steps: np.ndarray, best: np.ndarray,
) -> None:  # fmt: skip
    """`best[base, tick]`: the best way to be there by then, with a trip to spare.

    `steps[trips, base, tick]` is the best that arrives exactly then. Trips with no limit are not counted.
    """
    last, counted = min(int(kind.first_day), TICKS - 1), int(kind.max_trips > 0)
    for trips in range(kind.max_trips + 1):
        for base in range(len(outlets)):
            for tick in range(last + 1):
                step = steps[trips, base, tick]
                step.worth, step.trip = 0.0 if not trips and tick == drives[base] else -NO_WAY, -1
                step.trips, step.base, step.tick = 0, 0, 0
    for trips in range(max(kind.max_trips, 1)):
        for tick in range(last + 1):
            for base in range(len(outlets)):
                step = steps[trips, base, tick]
                if not trips:
                    best[base, tick].worth = -NO_WAY
                if tick and best[base, tick - 1].worth > best[base, tick].worth:
                    best[base, tick] = best[base, tick - 1]
                if step.worth > best[base, tick].worth and outlets[base] >= 0:
                    best[base, tick] = step
                    later = steps[trips + counted]
                    _go_on(fronts[outlets[base]], worth, ticks, later, last, step.worth, trips, base, tick)


@routine
def _go_on(
    fronts: np.ndarray, worth: np.ndarray, ticks: np.ndarray, steps: np.ndarray, last: int, so_far: float,
    trips: int, base: int, tick: int,
) -> None:  # fmt: skip
    for to in range(len(steps)):
        for n in range(fronts[to, TICKS]):
            trip = fronts[to, n]
            if tick + ticks[trip, to] > last:
                break
            new = steps[to, tick + ticks[trip, to]]
            if so_far + worth[trip] > new.worth:
                new.worth, new.trip, new.trips, new.base, new.tick = (
                    so_far + worth[trip],
                    trip,
                    trips,
                    base,
                    tick,
                )


@kernel
def _end_days(
    trips: Trips, worth: np.ndarray, last: np.ndarray, ending: Ending, best: np.ndarray, endings: np.ndarray
) -> None:
    """`endings[place]`: the best day whose `last` stop is there.

    A trip starts as late as it can, or just in time to make one more drop before the night, or to need none.
    """
    for trip in range(len(worth)):
        base, ticks, n = ending.bases[trips.outlet[trip]], trips.ticks[trip, ending.home], 0
        tick, own = min(TICKS - 1 - ticks, ending.latest[trips.outlet[trip]]), endings[last[trip]]
        while tick >= 0 and best[base, tick].worth + worth[trip] > own.worth:
            cost = night_cost(trips, ending, trip, tick)
            total = best[base, tick].worth + worth[trip] - cost
            if total > own.worth:
                own.worth, own.trip, own.base, own.tick = total, trip, base, tick
            if not cost:
                break
            while tick + trips.done[trip, n] > ending.first_day:
                n += 1
            tick, n = ending.first_day - (trips.done[trip, n - 1] if n else ticks), 0
