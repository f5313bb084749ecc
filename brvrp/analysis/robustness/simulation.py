"""Drives a plan's trips, with all the replays side by side in arrays."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brvrp.analysis.robustness.risks import Robustness, Spread, TripRisk, TruckRisk, WindowRisk
from brvrp.analysis.robustness.tasks import Tasks
from brvrp.model.levers import CLOCK_SLACK

Times = NDArray[np.float64]
"""A minute of the day for each replay."""
Rows = Any
"""A row of a table: the same in all replays, or an array with one for each."""


class Simulation:
    """Counts trouble over the replays, by trip and by leg."""

    def __init__(self, tasks: Tasks, spread: Spread, replays: int, seed: int) -> None:
        self.tasks, self.spread, self.replays = tasks, spread, replays
        self.random = np.random.default_rng(seed)
        self.clean = np.ones(replays, dtype=bool)
        self.late = np.zeros(len(tasks.legs))
        self.trouble, self.missed, self.overrun, self.overtime = np.zeros((4, len(tasks.trips)))
        self.queue_minutes = 0.0

    def run(self) -> Robustness:
        bays = self.tasks.day.scenario.base.bays
        if bays and bays < self.tasks.trips["last"].sum():
            self._queue_at_bays(bays)
        else:
            self._truck_by_truck()
        return Robustness(
            tuple(sorted(self._truck_risks(), key=lambda risk: -risk.chance)),
            tuple(sorted(self._window_risks(), key=lambda risk: -risk.chance)),
            tuple(sorted(self._trip_risks(), key=lambda risk: -risk.chance)),
            float(self.clean.mean()),
            self.queue_minutes,
        )

    def _truck_by_truck(self) -> None:
        free = midnight = np.zeros(self.replays)
        for row, trip in enumerate(self.tasks.trips):
            leaves = self._ready(row, free) + self._lasting(trip["loading"], self.spread.loading)
            back = self._drive(row, leaves)
            free = midnight if trip["last"] else back

    def _queue_at_bays(self, count: int) -> None:
        """In each replay, the truck that is ready first takes the bay that is free first."""
        trips, each = self.tasks.trips, np.arange(self.replays)
        firsts = np.flatnonzero(np.diff(trips["truck"], prepend=-1))
        coming = np.tile(firsts, (self.replays, 1))
        ready, bays = trips["earliest"][coming], np.zeros((self.replays, count))
        for _ in trips:
            truck, bay = ready.argmin(axis=1), bays.argmin(axis=1)
            row, arrives, opens = coming[each, truck], ready[each, truck], bays[each, bay]
            takes_a_bay = trips["loading"][row] > CLOCK_SLACK
            wait = np.where(takes_a_bay & (opens > arrives + CLOCK_SLACK), opens - arrives, 0)
            leaves = arrives + wait + self._lasting(trips["loading"][row], self.spread.loading)
            bays[each, bay] = np.where(takes_a_bay, leaves, opens)
            self.queue_minutes += float(wait.mean())
            back, done = self._drive(row, leaves), trips["last"][row]
            coming[each, truck] = following = row + ~done
            ready[each, truck] = np.where(done, math.inf, self._ready(following, back))

    def _ready(self, row: Rows, free: Times) -> Times:
        """When a truck that is back at `free` may load for this trip."""
        return np.maximum(free + self.tasks.trips["breaks"][row], self.tasks.trips["earliest"][row])

    def _drive(self, row: Rows, now: Times) -> Times:
        """Replay a trip from the end of its loading, and give the times of its return."""
        trips, legs = self.tasks.trips, self.tasks.legs
        first, count = trips["first_leg"][row], trips["legs"][row]
        missed = np.zeros(self.replays, dtype=bool)
        for step in range(most := count.max()):
            leg = np.where(step < count, first + step, len(legs) - 1)
            now = now + self._lasting(legs["driving"][leg], self.spread.driving) + legs["breaks"][leg]
            if step < most - 1:
                now, late = self._unload(leg, now)
                missed |= late
        over = now - trips["deadline"][row]
        overrun = over > CLOCK_SLACK
        self.clean &= ~(missed | overrun)
        self._count(self.trouble, row, missed | overrun)
        self._count(self.missed, row, missed)
        self._count(self.overrun, row, overrun)
        self._count(self.overtime, row, np.where(overrun, over, 0))
        return now

    def _unload(self, leg: Rows, arrives: Times) -> tuple[Times, NDArray[np.bool_]]:
        """The times of leaving the client, and the replays in which its last window had closed."""
        legs, windows = self.tasks.legs, self.tasks.windows
        free = np.maximum(arrives, legs["earliest"][leg])
        start = np.full(self.replays, math.inf)
        for window in range(windows.shape[1]):
            opens, closes = windows[:, window, 0][leg], windows[:, window, 1][leg]
            start = np.where(free <= closes + CLOCK_SLACK, np.minimum(start, np.maximum(free, opens)), start)
        late = np.isinf(start)
        self._count(self.late, leg, late)
        unloading = self._lasting(legs["unloading"][leg], self.spread.unloading)
        return np.where(late, free, start) + unloading, late

    def _lasting(self, minutes: float | Times, spread: float) -> Times:
        sigma = math.sqrt(math.log1p(spread**2))
        return minutes * self.random.lognormal(-(sigma**2) / 2, sigma, self.replays)

    def _count(self, totals: NDArray[np.float64], row: Rows, amounts: NDArray[Any]) -> None:
        if np.ndim(row):
            totals += np.bincount(row, amounts, len(totals))
        else:
            totals[row] += amounts.sum()

    def _means(self, row: int, *totals: NDArray[np.float64]) -> list[float]:
        return [float(total[row] / self.replays) for total in totals]

    def _truck_risks(self) -> Iterator[TruckRisk]:
        for row in np.flatnonzero(self.tasks.trips["last"]).tolist():
            last, deadline = self.tasks.figures[row], float(self.tasks.trips["deadline"][row])
            yield TruckRisk(last.truck, last.end, deadline, *self._means(row, self.overrun, self.overtime))

    def _window_risks(self) -> Iterator[WindowRisk]:
        closing = self.tasks.windows[:, :, 1].max(axis=1).tolist()
        for row, leg in enumerate(self.tasks.planned):
            if leg.client and closing[row] < math.inf:
                [chance] = self._means(row, self.late)
                yield WindowRisk(leg.truck, leg.trip, leg.client, leg.start, closing[row], chance)

    def _trip_risks(self) -> Iterator[TripRisk]:
        for row, trip in enumerate(self.tasks.figures):
            chances = self._means(row, self.trouble, self.missed, self.overrun)
            yield TripRisk(trip.truck, trip.trip, trip.litres, *chances)
