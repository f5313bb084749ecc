"""The linear programme of one case, over the columns found so far.

Each client gets one delivery, and the trips make exactly the drops that the deliveries are made of. Each kind
of truck is limited in minutes, in trips, and in long trips: no day holds n + 1 trips that each take more than
1 / (n + 1) of it. Then come the case's own rows.
"""

from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np

from brvrp.solvers import highs
from brvrp.solvers.exact.lower import columns
from brvrp.solvers.exact.lower.case import Case
from brvrp.solvers.exact.lower.columns import Costs, Mix
from brvrp.solvers.exact.lower.grains import Grains

SHARES = np.arange(1, 5)
"""The values of n above."""
USED = 1e-6
COLUMNS_KEPT = 3
"""Columns handed on to the next case, for each row."""
BATCH = 500


class Duals(NamedTuple):
    """Any such prices give a bound, provided that `fleet` and `rows` are not negative."""

    drops: np.ndarray
    """[place, grains]."""
    fleet: np.ndarray
    """[kind, limit]: the limits are days of work, trips, and then `SHARES`."""
    rows: np.ndarray


def fleet_limits(day: Grains) -> np.ndarray:
    """[kind, limit]."""
    count = day.kinds["count"]
    return np.column_stack([count, day.kinds["fleet_trips"], np.outer(count, SHARES)])


class Master:
    def __init__(self, day: Grains, costs: Costs, case: Case) -> None:
        self.day, self.costs, self.case = day, costs, case
        self.possible = case.drops(day).any(axis=0)
        places, limits = len(day.sites), fleet_limits(day).ravel()
        self.drop_rows = places - 1 + self.possible.cumsum().reshape(self.possible.shape)
        self.first_fleet_row = places + int(self.possible.sum())
        self.first_own_row = self.first_fleet_row + len(limits)
        self.height = self.first_own_row + len(case.rows)

        self.lp = highs.new_highs(presolve="off", simplex_strategy=4)  # primal: new columns keep it feasible
        equal = np.r_[np.ones(places), np.zeros(self.first_fleet_row - places)]
        lower = np.r_[equal, np.full(len(limits), -np.inf), case.rows["least"]]
        highs.add_rows(self.lp, lower, np.r_[equal, limits, np.full(len(case.rows), np.inf)])
        breakable = np.r_[:places, self.first_own_row : self.height]
        breaks = breakable[:, None] == np.arange(self.height)
        highs.add_columns(self.lp, np.full(len(breakable), case.penalty), breaks.astype(float))
        self.breaks = len(breakable)
        self.trips, self.deliveries = case.trips[:0], case.deliveries[:0]
        self.is_trip = np.zeros(0, bool)
        self.known: set[bytes] = set()
        self.add(case.trips, case.deliveries)

    def add(self, trips: np.ndarray, deliveries: np.ndarray) -> int:
        """Take in those that are new, and say how many."""
        day, costs = self.day, self.costs
        trips, deliveries = self._new(trips), self._new(deliveries)
        for first in range(0, len(trips), BATCH):
            some = trips[first : first + BATCH]
            highs.add_columns(self.lp, columns.cost_of(day, costs, some), self._trip_lines(some))
        for first in range(0, len(deliveries), BATCH):
            some = deliveries[first : first + BATCH]
            flaws = costs.unmet * columns.unmet_of(day, some) + costs.extra * columns.extra_of(day, some)
            highs.add_columns(self.lp, flaws, self._delivery_lines(some))
        self.trips = np.concatenate([self.trips, trips])
        self.deliveries = np.concatenate([self.deliveries, deliveries])
        self.is_trip = np.r_[self.is_trip, np.ones(len(trips), bool), np.zeros(len(deliveries), bool)]
        return len(trips) + len(deliveries)

    def solve(self, seconds: float) -> bool:
        """False if the time ran out; the next call goes on from there."""
        highs.allow_seconds(self.lp, seconds)
        highs.run(self.lp)
        solution = self.lp.getSolution()
        self.value = self.lp.getObjectiveValue()
        self.shares, self.reduced_costs = np.array(solution.col_value), np.array(solution.col_dual)
        self.row_duals = np.nan_to_num(np.array(solution.row_dual))
        return self.lp.getModelStatus() != highspy.HighsModelStatus.kTimeLimit

    def duals(self) -> Duals:
        fleet = -self.row_duals[self.first_fleet_row : self.first_own_row].reshape(len(self.day.kinds), -1)
        drops = np.where(self.possible, self.row_duals[self.drop_rows], 0)
        return Duals(drops, fleet.clip(min=0), self.row_duals[self.first_own_row :].clip(min=0))

    @property
    def delivery_duals(self) -> np.ndarray:
        """[place]: only a delivery that is cheaper than this helps."""
        return self.row_duals[: len(self.day.sites)]

    @property
    def breaks_a_row(self) -> bool:
        return bool(self.shares[: self.breaks].sum() > USED)

    def mix(self) -> Mix:
        shares = self.shares[self.breaks :]
        trips, deliveries = shares[self.is_trip], shares[~self.is_trip]
        on, at = trips > USED, deliveries > USED
        return Mix(self.trips[on], trips[on], self.deliveries[at], deliveries[at])

    def summary(self, bound: float) -> Case:
        """The case again, with its best columns and without the cuts that do nothing."""
        merit = np.where(self.shares > USED, -np.inf, self.reduced_costs)[self.breaks :]
        kept = merit.argsort(kind="stable").argsort() < COLUMNS_KEPT * self.height
        rows = self.case.rows[~self.case.rows["cut"] | (self.duals().rows > 0)]
        trips, deliveries = self.trips[kept[self.is_trip]], self.deliveries[kept[~self.is_trip]]
        return replace(self.case, bound=bound, rows=rows, trips=trips, deliveries=deliveries)

    def _new(self, found: np.ndarray) -> np.ndarray:
        keys = [column.tobytes() for column in found]
        fresh = np.array([key not in self.known for key in keys], bool)
        self.known.update(keys)
        return found[fresh]

    def _trip_lines(self, trips: np.ndarray) -> np.ndarray:
        lines = np.zeros((len(trips), self.height))
        trip, stop = np.nonzero(trips["places"])
        np.add.at(lines, (trip, self.drop_rows[trips["places"][trip, stop], trips["drops"][trip, stop]]), 1)
        days = columns.minutes_of(self.day, trips) / self.day.kinds["max_minutes"][trips["kind"]]
        parts = np.maximum(np.ceil(np.outer(days, SHARES + 1)) - 1, 0)
        usage = np.column_stack([days, np.ones(len(trips)), parts])
        fleet_rows = (
            self.first_fleet_row + usage.shape[1] * trips["kind"][:, None] + np.arange(usage.shape[1])
        )
        np.put_along_axis(lines, fleet_rows, usage, axis=1)
        lines[:, self.first_own_row :] = columns.trips_in_rows(self.day, trips, self.case.rows)
        return lines

    def _delivery_lines(self, deliveries: np.ndarray) -> np.ndarray:
        lines = np.zeros((len(deliveries), self.height))
        lines[np.arange(len(deliveries)), deliveries["place"]] = 1
        line, drop = np.nonzero(deliveries["counts"])
        lines[line, self.drop_rows[deliveries["place"][line], drop]] = -deliveries["counts"][line, drop]
        lines[:, self.first_own_row :] = columns.deliveries_in_rows(self.day, deliveries, self.case.rows)
        return lines
