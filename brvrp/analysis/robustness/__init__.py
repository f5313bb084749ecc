"""Replays a plan many times with random durations, to find where it breaks.

Each drive, loading and unloading takes its planned time × an independent log-normal factor of mean 1.
Drivers follow their sheets: a truck starts its day on time, takes each break in full, waits where the plan
waits, and elsewhere goes on as soon as it may. The bays serve trucks in the order that they come. A truck
that misses a window waits for the client's next, and after the last it is still served. It sleeps where
the plan says, for a full night's rest, and sets off again no earlier than planned. Nobody replans.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brvrp.analysis.robustness.risks import FRAGILE, Robustness, Spread, TripRisk, TruckRisk, WindowRisk
from brvrp.analysis.robustness.tasks import Tasks
from brvrp.model import Day, InputError, Plan, Scenario
from brvrp.model.parameters import CLOCK_SLACK

__all__ = [
    "FRAGILE", "MOST_REPLAYS", "REPLAYS", "Robustness", "Spread", "TripRisk", "TruckRisk", "WindowRisk",
    "replay",
]  # fmt: skip

REPLAYS = 2_000
"""Enough for a chance to be right within about two percentage points, 19 times in 20."""
MOST_REPLAYS = 100_000

Times = NDArray[np.float64]
"""A minute of the day for each replay."""
Rows = Any
"""A row of a table: the same in all replays, or an array with one for each."""


def replay(
    scenario: Scenario, plan: Plan, spread: Spread | None = None, *, replays: int = REPLAYS, seed: int = 0
) -> Robustness:
    """Drive the plan `replays` times. The same seed gives the same answer.

    Lateness is judged against the true limits, so a plan's reserve is there to be used.
    """
    if not 1 <= replays <= MOST_REPLAYS:
        raise InputError.of(
            "replays must be from 1 to {most:,}", "as simulações devem ser de 1 a {most:,}", most=MOST_REPLAYS
        )
    return Simulation(Tasks(Day(scenario, plan.rules), plan), spread or Spread(), replays, seed).run()


class Simulation:
    """Counts trouble over the replays, by trip and by step."""

    def __init__(self, tasks: Tasks, spread: Spread, replays: int, seed: int) -> None:
        self.tasks, self.spread, self.replays = tasks, spread, replays
        self.random = np.random.default_rng(seed)
        self.clean = np.ones(replays, dtype=bool)
        self.late = np.zeros(len(tasks.steps))
        self.trouble, self.missed, self.overrun, self.overtime = np.zeros((4, len(tasks.trips)))
        self.queue_minutes = 0.0

    def run(self) -> Robustness:
        trucks = self.tasks.trips["last"].sum()
        bays = [
            base.bays if base.bays and base.bays < trucks else 0 for base in self.tasks.day.scenario.bases
        ]
        if any(bays):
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
            loading = self._lasting(self.tasks.steps["work"][trip["first"]], self.spread.loading)
            back = self._drive(row, self._ready(row, free) + loading)
            free = midnight if trip["last"] else back

    def _queue_at_bays(self, counts: list[int]) -> None:
        """In each replay, the truck that is ready first takes the bay of its base that is free first."""
        trips, each = self.tasks.trips, np.arange(self.replays)
        firsts = np.flatnonzero(np.roll(trips["last"], 1))
        coming = np.tile(firsts, (self.replays, 1))
        ready = np.column_stack([self._ready(row, np.zeros(self.replays)) for row in firsts])
        exists = np.arange(max(counts)) < np.array(counts)[:, None]
        bays = np.tile(np.where(exists, 0, math.inf), (self.replays, 1, 1))
        for _ in trips:
            truck = ready.argmin(axis=1)
            row, arrives = coming[each, truck], ready[each, truck]
            base, minutes = trips["base"][row], self.tasks.steps["work"][trips["first"][row]]
            opens = bays[each, base, bay := bays[each, base].argmin(axis=1)]
            takes_a_bay = (minutes > CLOCK_SLACK) & np.isfinite(opens)
            wait = np.where(takes_a_bay & (opens > arrives + CLOCK_SLACK), opens - arrives, 0)
            leaves = arrives + wait + self._lasting(minutes, self.spread.loading)
            bays[each, base, bay] = np.where(takes_a_bay, leaves, opens)
            self.queue_minutes += float(wait.mean())
            back, done = self._drive(row, leaves), trips["last"][row]
            coming[each, truck] = following = row + ~done
            ready[each, truck] = np.where(done, math.inf, self._ready(following, back))

    def _ready(self, row: Rows, free: Times) -> Times:
        """When a truck that is back at `free` may load for this trip."""
        step, now = self.tasks.trips["first"][row], np.maximum(free, self.tasks.trips["sets_out"][row])
        return np.maximum(self._arrival(step, now), self.tasks.steps["earliest"][step])

    def _arrival(self, step: Rows, now: Times) -> Times:
        steps = self.tasks.steps
        return now + self._lasting(steps["driving"][step], self.spread.driving) + steps["standing"][step]

    def _drive(self, row: Rows, now: Times) -> Times:
        """Replay a trip from the end of its loading, and give the times of its return."""
        trips, steps = self.tasks.trips, self.tasks.steps
        first, count, deadline = trips["first"][row], trips["steps"][row], trips["deadline"][row]
        missed, over = now > steps["closes"][first] + CLOCK_SLACK, np.zeros(self.replays)
        for turn in range(1, most := count.max()):
            step = np.where(turn < count, first + turn, len(steps) - 1)
            now = self._arrival(step, now)
            if (sleeps := steps["night"][step] > 0).any():
                over += np.where(sleeps, np.maximum(now - deadline, 0), 0)
                now = np.where(sleeps, np.maximum(now + steps["night"][step], steps["earliest"][step]), now)
                deadline = np.where(
                    sleeps, np.minimum(steps["closes"][step], now + trips["longest"][row]), deadline
                )
            if turn < most - 1:
                now, late = self._unload(step, now)
                missed |= late
        over += np.maximum(now - deadline, 0)
        overrun = over > CLOCK_SLACK
        self.clean &= ~(missed | overrun)
        self._count(self.trouble, row, missed | overrun)
        self._count(self.missed, row, missed)
        self._count(self.overrun, row, overrun)
        self._count(self.overtime, row, np.where(overrun, over, 0))
        return now

    def _unload(self, step: Rows, arrives: Times) -> tuple[Times, NDArray[np.bool_]]:
        """The times of leaving the client, and the replays in which its last window had closed."""
        steps, windows = self.tasks.steps, self.tasks.windows
        free = np.maximum(arrives, steps["earliest"][step])
        start = np.full(self.replays, math.inf)
        for window in range(windows.shape[1]):
            opens, closes = windows[:, window, 0][step], windows[:, window, 1][step]
            start = np.where(free <= closes + CLOCK_SLACK, np.minimum(start, np.maximum(free, opens)), start)
        late = np.isinf(start)
        self._count(self.late, step, late)
        unloading = self._lasting(steps["work"][step], self.spread.unloading)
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
            last = self.tasks.figures[row]
            deadline = self.tasks.deadlines[last.truck]
            yield TruckRisk(last.truck, last.end, deadline, *self._means(row, self.overrun, self.overtime))

    def _window_risks(self) -> Iterator[WindowRisk]:
        closing = self.tasks.windows[:, :, 1].max(axis=1).tolist()
        for row, stop in self.tasks.unloadings.items():
            if closing[row] < math.inf:
                [chance] = self._means(row, self.late)
                yield WindowRisk(stop.truck, stop.trip, stop.destination.id, stop.start, closing[row], chance)

    def _trip_risks(self) -> Iterator[TripRisk]:
        for row, trip in enumerate(self.tasks.figures):
            chances = self._means(row, self.trouble, self.missed, self.overrun)
            yield TripRisk(trip.truck, trip.trip, trip.litres, *chances)
