"""The linear programme of one case, over the columns found so far.

Each client gets one delivery, and the trips make the drops that the deliveries are made of. Each kind of
truck has so many days, whose minutes and number of trips they must fit. Then come the case's own rows.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from brvrp.solvers import highs
from brvrp.solvers.exact.lower import columns
from brvrp.solvers.exact.lower.case import ANY, Basis, Case
from brvrp.solvers.exact.lower.columns import Columns, Mix
from brvrp.solvers.exact.lower.radial import EXTRA, IDLE, PENALTIES, UNMET, Costs
from brvrp.solvers.exact.lower.rows import deliveries_in_rows, trips_in_rows, trucks_in_rows
from brvrp.solvers.exact.lower.volumes import StepDay
from brvrp.solvers.highs import DUAL, PRIMAL

USED = 1e-6
COLUMNS_KEPT = 3
"""Columns handed on to the next case, for each row."""
FEW_DROPS = 8
"""A client with more kinds of drop has rows for their number and their steps; cuts add the rest."""
BREAK_ALL = 30
"""The price of breaking all the case's own rows at once, in slack prices."""
MOST_COST = 1e11
STATUSES = np.array([highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic], object)

_Entries = tuple[np.ndarray, np.ndarray, np.ndarray | float]
"""Columns, rows and coefficients."""


class Duals(NamedTuple):
    """Any such prices give a bound, if those from `limits` on are not negative."""

    deliveries: np.ndarray
    """[place]: only a delivery that is cheaper than this helps."""
    drops: np.ndarray
    """[place, drop]."""
    limits: np.ndarray
    """[kind, limit]."""
    rows: np.ndarray


class Master:
    """Every row says "at least" or "equals", so a basis is just which columns and rows are in it."""

    def __init__(self, day: StepDay, costs: Costs, case: Case) -> None:
        self.day, self.costs, self.case = day, costs, case
        self.possible = case.drops(day) if not case.most[[UNMET, EXTRA]].any() else day.amounts > 0
        lower, upper = self._lay_out()
        self.lp = highs.new_highs(presolve="off", simplex_dual_edge_weight_strategy=1)
        highs.add_rows(self.lp, lower, upper)
        self._add_fixed_columns()
        self.rows = case.rows[:0]
        self.columns = Columns.none(day)
        self.numbers = [np.zeros(0, int) for _ in self.columns]
        """Where each column is in the programme."""
        self.known: set[bytes] = set()
        self.value, self.reduced_costs = np.inf, np.zeros(0)
        self.add_rows(np.concatenate([case.penalty_rows(day), case.rows]))
        self.add(case.columns)
        self.barred = self._bar_columns()
        self.strategy = PRIMAL
        if (basis := case.basis) and basis.layout == self.layout and len(basis.columns) == self.width:
            self._set_basis(self._as_basis(basis.columns, basis.rows))

    @property
    def width(self) -> int:
        return self.lp.getNumCol()

    @property
    def height(self) -> int:
        return self.first_own_row + len(self.rows)

    def add(self, found: Columns) -> int:
        """Take in those that are new, and say how many."""
        day, costs, (trips, deliveries) = self.day, self.costs, map(self._new, found)
        fresh, first = Columns(trips, deliveries), self.width
        starts = np.cumsum([0, *map(len, fresh)])
        if not starts[-1]:
            return 0
        entries = [self._trip_entries(trips), self._delivery_entries(deliveries)]
        prices = np.r_[
            columns.cost_of_trips(day, costs, trips), columns.cost_of_deliveries(day, costs, deliveries)
        ]
        shifted = [(at + n, row, value) for at, own in zip(starts, entries) for n, row, value in own]  # noqa: B905
        highs.add_columns(self.lp, prices.clip(max=MOST_COST), _matrix(shifted, (starts[-1], self.height)))
        self.columns = Columns(*map(np.concatenate, zip(self.columns, fresh, strict=True)))
        self.numbers = [
            np.r_[old, first + starts[n] : first + starts[n + 1]] for n, old in enumerate(self.numbers)
        ]
        self.strategy = PRIMAL
        return int(starts[-1])

    def add_rows(self, rows: np.ndarray) -> None:
        trips, deliveries = self.columns
        lines = np.zeros((self.width, len(rows)))
        lines[0] = 1
        lines[self.numbers[0]] = trips_in_rows(self.day, trips, rows)
        lines[self.numbers[1]] = deliveries_in_rows(self.day, deliveries, rows)
        lines[self.truck_columns] = trucks_in_rows(rows)
        lower = np.where(rows["least"] > -ANY, rows["least"], -np.inf)
        highs.add_rows(self.lp, lower, np.full(len(rows), np.inf), lines.T)
        self.rows, self.strategy = np.concatenate([self.rows, rows]), DUAL

    def drop_row(self, number: int) -> None:
        """Free one of the case's own rows."""
        self.rows["least"][number] = -ANY
        self._set_least(number, -np.inf)
        self.strategy = PRIMAL

    def solve(self, seconds: float) -> bool:
        """False if the time ran out; the next call goes on from there."""
        if self._run(seconds) == highs.Status.kTimeLimit:
            return False
        solution = self.lp.getSolution()
        self.value = self.lp.getObjectiveValue()
        self.shares, self.reduced_costs = np.array(solution.col_value), np.array(solution.col_dual)
        self.row_duals = np.array(solution.row_dual)
        return True

    def trials(self, rows: np.ndarray, steps: int, seconds: float) -> np.ndarray:
        """About what the value would be with each of these rows. They stay in the programme, but free."""
        first, values = len(self.rows), []
        free = rows.copy()
        free["least"], free["cut"] = -ANY, True
        self.add_rows(free)
        basis = self.lp.getBasis()
        highs.set_options(self.lp, simplex_iteration_limit=steps)
        for number, least in enumerate(rows["least"], first):
            self._set_least(number, least)
            self._run(seconds / len(rows))
            values.append(self.lp.getObjectiveValue())
            self._set_least(number, -np.inf)
            self._set_basis(basis)
        highs.set_options(self.lp, simplex_iteration_limit=2**31 - 1)
        return np.array(values)

    def duals(self) -> Duals:
        places, duals = len(self.day.sites), self.row_duals
        drops = (self.link_weights * duals[self.link_rows]).sum(axis=2)
        rows = np.where(self.rows["least"] > -ANY, duals[self.first_own_row :].clip(min=0), 0)
        np.subtract.at(drops, (self.rows["place"], self.rows["drop"]), rows)
        return Duals(duals[:places], drops, duals[self.limit_rows].clip(min=0), rows)

    @property
    def breaks_a_row(self) -> bool:
        return bool(self.shares[: 1 + len(self.day.sites)].sum() > USED)

    def mix(self) -> Mix:
        trips, deliveries = (self.shares[numbers] for numbers in self.numbers)
        paid = self.costs.money * self.day.kinds["day_cost"] > 0
        trucks = self.shares[self.truck_columns] * paid
        on, at = trips > USED, deliveries > USED
        return Mix(self.columns.trips[on], trips[on], self.columns.deliveries[at], deliveries[at], trucks)

    def summary(self, bound: float) -> Case:
        """The case again, with its best columns and without the cuts that do nothing."""
        basic, slack = self._basis()
        if len(basic) != self.width or basic.sum() + slack.sum() != self.height:  # it was never solved
            return replace(self.case, bound=bound)
        merit = np.full(self.width, -1.0)
        merit[: len(self.reduced_costs)] = self.reduced_costs
        kept = np.where(basic, -np.inf, merit).argsort(kind="stable").argsort() < COLUMNS_KEPT * self.height
        kept[self.barred] = basic[self.barred]
        best = Columns(*(own[kept[numbers]] for own, numbers in zip(self.columns, self.numbers, strict=True)))
        order = np.concatenate([np.arange(self.fixed), *(numbers[kept[numbers]] for numbers in self.numbers)])
        stays = ~(self.rows["cut"] & slack[self.first_own_row :])
        basis = Basis(self.layout, basic[order], slack[np.r_[np.ones(self.first_own_row, bool), stays]])
        return replace(
            self.case, bound=bound, rows=self.rows[stays][2 * len(PENALTIES) :], columns=best, basis=basis
        )

    def _lay_out(self) -> tuple[np.ndarray, np.ndarray]:
        """Number the rows that every case has, and give their limits."""
        day, possible, places = self.day, self.possible, len(self.day.sites)
        complete = possible & (day.amounts >= day.sites["most"][:, None])
        alone = complete | possible & (possible.sum(axis=1) <= FEW_DROPS)[:, None]
        pooled = possible & ~alone
        first = places + int(alone.sum())
        pool_rows = first + 2 * (pooled.any(axis=1).cumsum() - 1)[:, None]
        own_rows = places - 1 + alone.cumsum().reshape(alone.shape)
        self.link_rows = np.dstack([np.where(pooled, pool_rows, own_rows), pooled * (pool_rows + 1)])
        self.link_weights = np.dstack([possible, pooled * day.amounts / day.loads])
        first += 2 * int(pooled.any(axis=1).sum())
        self.truck_rows = first + np.arange(len(day.kinds))
        limits = columns.limits_of(day)
        self.limit_rows = first + len(day.kinds) + np.arange(limits.size).reshape(limits.shape)
        self.first_own_row, self.layout = int(self.limit_rows[-1, -1] + 1), possible.tobytes()
        lower = np.zeros(self.first_own_row)
        lower[:places], lower[self.truck_rows] = 1, -day.kinds["count"]
        return lower, np.where(np.arange(len(lower)) < first, lower, np.inf)

    def _add_fixed_columns(self) -> None:
        """Those that break the case's rows or a client's, and the trucks of each kind that work."""
        day, places = self.day, np.arange(len(self.day.sites))
        self.truck_columns = trucks = 1 + len(places) + np.arange(len(day.kinds))
        self.fixed = 1 + len(places) + len(trucks)
        entries: list[_Entries] = [(1 + places, places, 1.0), (trucks, self.truck_rows, -1.0)]
        entries.append((trucks[:, None], self.limit_rows, columns.limits_of(day)))
        prices = self.case.slack_price * np.r_[BREAK_ALL, np.ones(len(places))]
        prices = np.r_[prices, (self.costs.money * day.kinds["day_cost"]).clip(max=MOST_COST)]
        highs.add_columns(self.lp, prices, _matrix(entries, (self.fixed, self.first_own_row)))

    def _bar_columns(self) -> np.ndarray:
        """Hold at 0 the columns handed on that no plan of this case has. Pricing may still bring one back."""
        day, most, (trips, deliveries) = self.day, self.case.most, self.columns
        places, drops, once = trips["places"], self.case.drops(day), self.case.most_visits(day) == 1
        of_trips = (~drops[places, trips["drops"]] & (places > 0)).any(axis=1)
        of_trips |= ((places[:, 2:] == places[:, :-2]) & once[places[:, 2:]]).any(axis=1)
        of_trips |= columns.idle_of(day, trips) > most[IDLE]
        of_deliveries = (~drops[deliveries["place"]] & (deliveries["counts"] > 0)).any(axis=1)
        of_deliveries |= columns.unmet_of(day, deliveries) > most[UNMET]
        of_deliveries |= (columns.extra_of(day, deliveries) > 0) & (most[EXTRA] == 0)
        self.known.difference_update(_keys(trips[of_trips]), _keys(deliveries[of_deliveries]))
        barred = np.r_[self.numbers[0][of_trips], self.numbers[1][of_deliveries]]
        none = np.zeros(len(barred))
        highs.check(self.lp.changeColsBounds(len(barred), barred, none, none), "changeColsBounds")
        return barred

    def _new(self, found: np.ndarray) -> np.ndarray:
        keys = _keys(found)
        fresh = [n for key, n in keys.items() if key not in self.known]
        self.known.update(keys)
        return found[fresh]

    def _links(
        self, lines: np.ndarray, places: np.ndarray, drops: np.ndarray, counts: np.ndarray
    ) -> _Entries:
        return (
            lines[:, None],
            self.link_rows[places, drops],
            self.link_weights[places, drops] * counts[:, None],
        )

    def _own(self, lines: np.ndarray) -> _Entries:
        line, row = np.nonzero(lines)
        return line, self.first_own_row + row, lines[line, row]

    def _trip_entries(self, trips: np.ndarray) -> list[_Entries]:
        trip, stop = np.nonzero(trips["places"])
        usage = columns.usage_of(self.day, trips)
        return [
            self._links(trip, trips["places"][trip, stop], trips["drops"][trip, stop], np.ones(len(trip))),
            (np.arange(len(trips))[:, None], self.limit_rows[trips["kind"]], -usage),
            self._own(trips_in_rows(self.day, trips, self.rows)),
        ]

    def _delivery_entries(self, deliveries: np.ndarray) -> list[_Entries]:
        line, drop = np.nonzero(deliveries["counts"])
        return [
            (np.arange(len(deliveries)), deliveries["place"], 1.0),
            self._links(line, deliveries["place"][line], drop, -deliveries["counts"][line, drop]),
            self._own(deliveries_in_rows(self.day, deliveries, self.rows)),
        ]

    def _run(self, seconds: float) -> highs.Status:
        highs.set_options(self.lp, simplex_strategy=self.strategy)
        highs.allow_seconds(self.lp, seconds)
        status = highs.run(self.lp)
        if status == highs.Status.kInfeasible:  # every row can be broken
            raise highs.HighsError(self.lp.modelStatusToString(status))
        return status

    def _set_least(self, number: int, least: float) -> None:
        highs.check(self.lp.changeRowBounds(self.first_own_row + number, least, np.inf), "changeRowBounds")

    def _basis(self) -> tuple[np.ndarray, np.ndarray]:
        basis, basic = self.lp.getBasis(), int(highspy.HighsBasisStatus.kBasic)
        return np.array(basis.col_status, int) == basic, np.array(basis.row_status, int) == basic

    def _as_basis(self, basic: np.ndarray, slack: np.ndarray) -> highspy.HighsBasis:
        """Rows that are new since then are slack."""
        basis, slack = highspy.HighsBasis(), np.r_[slack, np.ones(self.height - len(slack), bool)]
        basis.col_status, basis.row_status = (STATUSES[part.astype(int)].tolist() for part in (basic, slack))
        basis.valid, basis.alien = True, False
        return basis

    def _set_basis(self, basis: highspy.HighsBasis) -> None:
        highs.check(self.lp.setBasis(basis), "setBasis")
        self.strategy = DUAL


def _keys(found: np.ndarray) -> dict[bytes, int]:
    """The place of each distinct column. Its sort is told by the name of its second field."""
    data, size, sort = found.tobytes(), found.itemsize, (found.dtype.names or "")[1].encode()
    return {sort + data[n * size : (n + 1) * size]: n for n in range(len(found))}


def _matrix(entries: Sequence[_Entries], shape: tuple[int, int]) -> sparse.csr_array:
    spread = [np.broadcast_arrays(*entry) for entry in entries]
    lines, rows, values = (np.concatenate([entry[n].ravel() for entry in spread]) for n in range(3))
    given = values != 0
    return sparse.csr_array((values[given].astype(float), (lines[given], rows[given])), shape)
