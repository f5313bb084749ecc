"""A linear programme whose columns are whole days of one truck, found by column generation.

Every legal plan is one of its solutions, at no higher cost:

- Two stops in a row at one client become one, which is no later, longer or dearer.
- Each stop is then one of the `drops`, and each trip one that `pricing` can build, from the same base and on
  the same legs. No triangle inequality is assumed.
- Each route's trips fit a day of its kind of truck, since `fleet` counts no more than their work. The last
  loading is on the first day. Fixed trips, waiting and queues at the bays only take plans away.
- The plan keeps all the `rows`. Costs leave out some of the score, and add nothing to it.

So at any prices on the rows, none negative, no plan costs less than the rows' worth, less what the best day
of each truck and each penalty could gain: the Lagrangian bound. `find_trips` works it out over all trips,
found or not. It trusts neither the columns at hand nor the accuracy of the linear programme.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from brvrp.solvers import highs
from brvrp.solvers.core.arrays import DayArrays, Prices
from brvrp.solvers.master.days import Days
from brvrp.solvers.master.drops import SPARE
from brvrp.solvers.master.fleet import Fleet
from brvrp.solvers.master.pricing import NO_WAY, Worth
from brvrp.solvers.master.rows import Rows, first_rows, group_cuts, rounding_cuts, unit_of, visit_rows
from brvrp.solvers.master.trips import Trips

DEAREST = 1000.0
"""Costs are scaled so that the dearest penalty is this, whatever the weights."""
SMOOTHING = (0.8, 0.64, 0.4, 0.0)
"""Days are priced this far from the duals towards the best prices so far, until some are found."""
NEW_DAYS = 150
COLUMNS_KEPT = 3
"""For each row, once there are twice as many."""
WORTH_ADDING = 1e-6


class TruckDay(NamedTuple):
    """Trips are numbers in `Master.trips`, in the order of the day. Some may be blanks, or come twice."""

    kind: int
    trips: tuple[int, ...]
    night_cost: float = 0.0


class Master:
    """Call `solve` and `add_days` in turn, `find_trips` every few turns, and `add_cuts` near the end.

    `value` is the cost of the last solution, and `estimate` the least that days of known trips could cost.
    The fleet must have an outlet, and the day an order.
    """

    def __init__(self, fleet: Fleet, prices: Prices) -> None:
        self.fleet, self.unit, self._days = fleet, unit_of(fleet), Days(fleet)
        self.day: DayArrays = fleet.day
        self.columns: list[TruckDay] = []
        self._uses = sparse.csr_array((0, len(fleet.outlets)))
        """[column, trip]."""
        self.rows, self._lines = Rows.of(fleet, []), sparse.csr_array((len(fleet.outlets), 0))
        """`_lines` is [trip, row]."""
        self._litres = sparse.csr_array((len(fleet.outlets), len(fleet.drops.owner)))
        """[trip, order]: the least."""
        loads = np.bincount(fleet.drops.owner, fleet.drops.most_litres, len(fleet.drops.places))
        self._most = np.r_[self.day.orders["litres"] / self.unit, (loads + 1) // self.day.least_load]
        """Of each penalty. They are the programme's first variables, and the kinds are its first rows."""
        self._taken: Sequence[TruckDay] = ()
        self._barred = np.zeros(len(fleet.drops.place), bool)
        self._centre, self._charges_visits = np.zeros(0), False
        self._lp = highs.new_highs(presolve="off")
        highs.add_rows(self._lp, -fleet.kinds["count"], np.full(len(fleet.kinds), np.inf))
        highs.add_columns(self._lp, np.zeros(len(self._most)), (len(self._most), len(fleet.kinds)))
        self.add_rows(first_rows(fleet))
        self._centre[: len(self.day.orders)] = DEAREST / 2
        self.set_prices(prices)

    @property
    def trips(self) -> Trips:
        return self._days.trips

    def warm_up(self) -> None:
        """Load the kernels from the cache, or compile them."""
        self.find_trips(1, iter([False, True]).__next__)
        self._days.mend(found := self._lagrangian(self._centre)[1], self._litres, self.left + SPARE)
        self._days.night_costs(0, found[0])

    def set_prices(self, prices: Prices) -> None:
        """Of these, it counts unmet and urgent litres, idle space, extra visits, km, idle km and money.

        Nights and late litres count only for a fleet with a margin: the search for trips does not know which
        drops come late, so a bound could be wrong. Days found so far keep their `night_cost`.
        """
        if prices.extra_visit and not self._charges_visits:
            self.add_rows(visit_rows(self.fleet))
            self._charges_visits = True
        unmet = (prices.unmet + prices.urgent * self.day.orders["urgent"]) * self.unit
        self.scale = max(unmet.max(), prices.idle * self.unit, prices.extra_visit) / DEAREST or 1.0
        self._prices = Prices(*(price / self.scale for price in prices))
        self._penalties = np.r_[unmet, np.full(len(self.fleet.drops.places), prices.extra_visit)] / self.scale
        trucks = self.day.trucks[[outlet.truck for outlet in self.fleet.outlets]]
        self._per_trip = self._prices.idle * trucks["capacity"] + self._prices.money * trucks["trip_cost"]
        self._per_km = self._prices.km + self._prices.money * trucks["km_cost"]
        self._per_day = self._prices.money * self.fleet.kinds["day_cost"]
        self._fills = self._prices.idle * self.fleet.drops.most.sum(axis=1)
        self._costs = self._costs_of(self.trips)
        guess = Prices(*(price * (self.fleet.margin > 0) for price in self._prices))
        hotels = self.day.trucks["night_cost"][[same[0] for same in self.fleet.trucks]]
        self._per_night, self._per_late = guess.night + guess.money * hotels, guess.next_day
        self._days.set_nights(self._per_night, self._per_late * self.fleet.drops.most.sum(axis=1))
        costs = np.r_[self._penalties, self._uses @ self._costs + self._own_costs(self.columns)]
        highs.check(self._lp.changeColsCost(len(costs), np.arange(len(costs)), costs), "changeColsCost")
        self.value, self.estimate, self._strategy = np.inf, -np.inf, highs.PRIMAL
        self.set_taken(self._taken)

    def set_taken(self, days: Sequence[TruckDay]) -> None:
        """Plan only what these days leave, in place of any taken before. All costs then include theirs.

        With any, no column gives an order more than it has left. Else a day may make its best trip twice:
        that matters little with a whole fleet to share the trips, but misleads the plan for the last trucks.
        """
        fleet, drops, self._taken = self.fleet, self.fleet.drops, list(days)
        trips, kinds = [trip for day in days for trip in day.trips], [day.kind for day in days]
        self._counts = fleet.kinds["count"] - np.bincount(kinds, minlength=len(fleet.kinds))
        self._least = self.rows.least - self._lines[trips].sum(axis=0)
        self._paid = self._costs[trips].sum() + self._own_costs(days).sum()
        made, parts = self.trips.drops[trips].ravel(), drops.least.tocoo()
        self.left = drops.most_litres - drops.least[made].sum(axis=0)
        """[order]: the litres that it may still get."""
        self._barred = np.isin(drops.place, drops.place[made]) & (
            drops.places["most_visits"][drops.place] == 1
        )
        self._barred[parts.row[parts.data > self.left[parts.col] + SPARE]] = True
        self._open = ~self._barred[self.trips.drops].any(axis=1)
        lower, most = np.r_[-self._counts, self._least], np.where(self._uses @ ~self._open, 0, np.inf)
        if days:
            loads = (self._uses @ self._litres).tocoo()
            most[loads.row[loads.data > self.left[loads.col] + SPARE]] = 0
        for row in np.flatnonzero(lower != self._lp.getLp().row_lower_).tolist():
            highs.check(self._lp.changeRowBounds(row, lower[row], np.inf), "changeRowBounds")
        at = len(self._most) + np.arange(len(most))
        highs.check(self._lp.changeColsBounds(len(at), at, np.zeros(len(at)), most), "changeColsBounds")
        self.estimate, self._strategy = -np.inf, highs.DUAL if days else self._strategy

    def solve(self, seconds: float = np.inf) -> bool:
        """Set `value`, each column's share in `shares`, and the `unmet` litres of each order.

        False if the time ran out, when the next call goes on from there, or if the days taken break a row.
        """
        highs.set_options(self._lp, simplex_strategy=self._strategy)
        highs.allow_seconds(self._lp, seconds)
        if highs.run(self._lp) != highs.Status.kOptimal:
            return False
        solution, first, kinds = self._lp.getSolution(), len(self._most), len(self.fleet.kinds)
        self.value, self._strategy = (self._lp.getObjectiveValue() + self._paid) * self.scale, highs.PRIMAL
        self._truck_duals, self._duals = np.split(np.array(solution.row_dual).clip(min=0), [kinds])
        shares, reduced = np.array(solution.col_value), np.array(solution.col_dual)[first:]
        self.unmet, self.shares = shares[: len(self.day.orders)] * self.unit, shares[first:]
        if len(reduced) > 2 * (most := COLUMNS_KEPT * len(self._duals)):
            kept = reduced <= max(np.partition(reduced, most)[most], WORTH_ADDING)
            out = first + np.flatnonzero(~kept)
            highs.check(self._lp.deleteCols(len(out), out), "deleteCols")
            self._uses, self.shares = self._uses[kept], self.shares[kept]
            self.columns = [day for day, stays in zip(self.columns, kept, strict=True) if stays]
        return True

    def add_days(self) -> int:
        """After `solve`, add days of known trips that would lower the value, and say how many."""
        worth, most = np.r_[self._worth(self._duals), 0], max(NEW_DAYS // len(self.fleet.kinds), 3)
        for weight in SMOOTHING:
            duals = weight * self._centre + (1 - weight) * self._duals
            estimate, found = self._lagrangian(duals, most=most)
            if estimate > self.estimate:
                self.estimate, self._centre = estimate, duals
            if self._taken:
                self._days.mend(found, self._litres, self.left + SPARE)
            new = {}
            for kind, days in found.items():
                nights = self._days.night_costs(kind, days)
                gains = worth[days].sum(axis=1) - nights - self._per_day[kind] - self._truck_duals[kind]
                for n in np.flatnonzero(gains > WORTH_ADDING):
                    trips = [trip for trip in days[n, ::-1].tolist() if trip >= 0]
                    new[kind, *sorted(trips)] = TruckDay(kind, tuple(trips), float(nights[n]))
            if new:
                self.add_columns(list(new.values()))
                break
        return len(new)

    def find_trips(self, slots: int, over: Callable[[], bool] = lambda: False) -> float:
        """Look for new trips at the best prices so far, and give a cost that no plan is under.

        More `slots`, up to `MOST_SLOTS`, are slower and prove more. If `over` says so it stops, with −∞.
        """
        fleet, found, lost = self.fleet, [], np.zeros(len(self.fleet.outlets))
        self._days.set_worth(self._worth(self._centre))
        for number in np.setdiff1d(fleet.loads_at[self._counts > 0], -1).tolist():
            if over():
                return -np.inf
            drops, legs = self.rows.worth(number, self._centre)
            per_km = self._per_km[number] + self._prices.idle_km * fleet.outlets[number].emptied
            drops = np.where(self._barred, -NO_WAY, drops + self._fills)
            trips, lost[number] = self._days.search(
                number, Worth(-self._per_trip[number], drops, legs, per_km), slots
            )
            found.append(trips)
        if found:
            self.add_trips(Trips.plus(*found))
        self.estimate = self._lagrangian(self._centre)[0]
        return self._lagrangian(self._centre, lost[self.trips.outlet])[0]

    def add_trips(self, new: Trips) -> None:
        self._days.trips, self._costs = self.trips.plus(new), np.r_[self._costs, self._costs_of(new)]
        self._lines = sparse.vstack([self._lines, self.rows.of_trips(self.fleet, new)], format="csr")
        self._litres = sparse.vstack(
            [self._litres, new.made(self.fleet) @ self.fleet.drops.least], format="csr"
        )
        self._open = np.r_[self._open, ~self._barred[new.drops].any(axis=1)]
        self._uses.resize(len(self.columns), len(self._open))

    def add_columns(self, days: list[TruckDay]) -> None:
        kinds, trips = [day.kind for day in days], [trip for day in days for trip in day.trips]
        lines = np.repeat(np.arange(len(days)), [len(day.trips) for day in days])
        uses = sparse.csr_array((np.ones(len(trips)), (lines, trips)), (len(days), len(self._costs)))
        trucks = sparse.csr_array(-np.eye(len(self.fleet.kinds))[kinds])
        costs = uses @ self._costs + self._own_costs(days)
        highs.add_columns(self._lp, costs, sparse.hstack([trucks, uses @ self._lines]))
        self._uses, self.columns = sparse.vstack([self._uses, uses], format="csr"), self.columns + days

    def add_cuts(self) -> int:
        """Add rows that the last solution breaks, and say how many."""
        flows = self.shares @ self._uses[: len(self.shares)]
        np.add.at(flows, [trip for day in self._taken for trip in day.trips], 1)
        groups = group_cuts(self.fleet, self.trips, flows, self.unmet / self.unit)
        cuts = rounding_cuts(self.fleet, self.trips, flows).plus(groups)
        self.add_rows(cuts)
        return len(cuts.least)

    def add_rows(self, rows: Rows) -> None:
        """`solve` must come before the next `add_days`."""
        lines = rows.of_trips(self.fleet, self.trips)
        least = rows.least - lines[[trip for day in self._taken for trip in day.trips]].sum(axis=0)
        matrix = sparse.hstack([rows.penalties, (self._uses @ lines).T])
        highs.add_rows(self._lp, least, np.full(len(least), np.inf), matrix)
        self._least = np.r_[self._least if len(self.rows.least) else [], least]
        self.rows, self._lines = self.rows.plus(rows), sparse.hstack([self._lines, lines], format="csr")
        self._centre, self._strategy = np.r_[self._centre, np.zeros(len(least))], highs.DUAL

    def night_cost(self, kind: int, nights: int, late_litres: float) -> float:
        return float(self._per_night[kind] * nights + self._per_late * late_litres)

    def litres_of(self, day: TruckDay) -> np.ndarray:
        """By order, the least."""
        return self._litres[list(day.trips)].sum(axis=0)

    def cost_of(self, days: Sequence[TruckDay]) -> float:
        """Of the plan that these days make. Each penalty is what its first row lacks."""
        trips = [trip for day in days for trip in day.trips]
        lacking = (self.rows.least - self._lines[trips].sum(axis=0)).clip(min=0)
        penalties = lacking[self.rows.penalties.argmax(axis=0)] @ self._penalties
        return float(self._costs[trips].sum() + self._own_costs(days).sum() + penalties) * self.scale

    def loss_gauge(self) -> Callable[[TruckDay], float]:
        """How far a day falls below the best of its kind, at the last duals. No rows may be added after."""
        duals, best = self._duals, self._truck_duals + self._per_day

        def loss(day: TruckDay) -> float:
            worth = (self._lines[list(day.trips)] @ duals - self._costs[list(day.trips)]).sum()
            return float(best[day.kind] - worth + day.night_cost) * self.scale

        return loss

    def stops(self, trip: int) -> tuple[int, list[dict[int, float]]]:
        """Its base, and for each stop in turn the most litres of each order."""
        drops = self.trips.drops[trip, ::-1]
        lines = self.fleet.drops.most[drops[drops > 0]].tolil()
        stops = [dict(zip(*line, strict=True)) for line in zip(lines.rows, lines.data, strict=True)]
        return self.fleet.outlets[self.trips.outlet[trip]].base, stops

    def _own_costs(self, days: Sequence[TruckDay]) -> np.ndarray:
        """What each day costs besides its trips."""
        return self._per_day[[day.kind for day in days]] + [day.night_cost for day in days]

    def _costs_of(self, trips: Trips) -> np.ndarray:
        fixed = self._per_trip[trips.outlet] * (trips.drops[:, 0] > 0) - self._fills[trips.drops].sum(axis=1)
        return fixed + self._per_km[trips.outlet] * trips.km + self._prices.idle_km * trips.idle_km

    def _worth(self, duals: np.ndarray) -> np.ndarray:
        return np.where(self._open, self._lines @ duals - self._costs, -NO_WAY)

    def _lagrangian(
        self, duals: np.ndarray, more: np.ndarray | float = 0.0, most: int = 1
    ) -> tuple[float, dict[int, np.ndarray]]:
        """The bound if no trip beat the known ones by `more`, and the best days of each kind."""
        self._days.set_worth(self._worth(duals) + more)
        gains = (duals @ self.rows.penalties - self._penalties).clip(min=0) @ self._most
        found = {}
        for kind in np.flatnonzero(self._counts > 0).tolist():
            worth, found[kind] = self._days.best(kind, most)
            gains += self._counts[kind] * (worth - self._per_day[kind]).max(initial=0)
        return float(self._paid + self._least @ duals - gains) * self.scale, found
