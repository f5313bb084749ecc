"""Turns any prices on a case's rows into a bound on the case, and into columns worth adding.

Only here is a search's bound raised. It prices all trips, found or not, and so trusts neither
the columns at hand nor the accuracy of the linear programme.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from brvrp.solvers.exact.lower.case import Case
from brvrp.solvers.exact.lower.columns import Columns, limits_of, new_deliveries, new_trips
from brvrp.solvers.exact.lower.heads import ALL, MOST, NO_WAY, SOME, ReducedCosts
from brvrp.solvers.exact.lower.master import Duals
from brvrp.solvers.exact.lower.pricing import (
    QUICK_SLOTS,
    WAY,
    new_labels,
    price_deliveries,
    price_trips,
    trace,
)
from brvrp.solvers.exact.lower.radial import EXTRA, IDLE, UNMET, Costs
from brvrp.solvers.exact.lower.rows import charge_legs, trips_in_rows, trucks_in_rows
from brvrp.solvers.exact.lower.volumes import StepDay

MOST_LABELS = 2_000_000
MOST_SLOTS = 1024
MOST_NEW_TRIPS = 2_500
QUICK_WORK = 4_000_000
"""States × legs. Past this, a quick search takes the kinds of truck in turns, and keeps fewer labels."""
MOST_TURNS = 4
WORTH_ADDING = -1e-6


class Priced(NamedTuple):
    bound: float
    columns: Columns


class Pricer:
    def __init__(self, day: StepDay) -> None:
        self.day, sites = day, day.sites
        places, states = len(sites), max(len(hold.loads) for hold in day.holds)
        self.most_slots = min(MOST_LABELS // (places * states), MOST_SLOTS)
        self.work = new_labels(day, states, self.most_slots)
        self.legs = np.zeros((day.loads, places, places))
        self.ways = np.zeros(((sites["end"] - sites["first"]).max(), sites["least_visits"].max() + 1), WAY)
        self.most_trips = max(min(places // 3 + 5, MOST_NEW_TRIPS // len(day.kinds)), 1)
        self.owners = np.repeat(np.arange(places), sites["end"] - sites["first"])
        drops = np.minimum(sites["first"][:, None] + np.arange(day.amounts.shape[1]), len(day.sums) - 1)
        self.fills = (day.sums[:, 1:].max(axis=1, initial=-1) < 0)[drops]
        """[place, drop]: whether it leaves room for no other."""

        work = sum(len(hold.loads) for hold in day.holds) * places**2
        self.quick_slots = min(QUICK_SLOTS if work <= QUICK_WORK else 2, self.most_slots)
        turns = min(work // QUICK_WORK, len(day.kinds), MOST_TURNS)
        self.turns, self.turn = max(turns, 1) if self.quick_slots < self.most_slots else 1, 0

    def warm_up(self) -> None:
        """Load the kernels from the cache, or compile them."""
        day, case = self.day, Case.whole(self.day, 1)
        shapes = [day.sites.shape, day.amounts.shape, limits_of(day).shape, (0,)]
        duals = Duals(*(np.zeros(shape) for shape in shapes))
        self.price(Costs(), case, case.rows, duals, 1, iter([False, *[True] * len(day.kinds)]).__next__)
        trips_in_rows(day, case.columns.trips, case.rows)

    def price(
        self, costs: Costs, case: Case, rows: np.ndarray, duals: Duals, slots: int, over: Callable[[], bool]
    ) -> Priced:
        """The bound is −∞ if some kinds of truck had no turn, or if `over` cuts the work short."""
        day, possible = self.day, case.drops(self.day)
        deliveries, of_deliveries = self._deliveries(costs, case, rows, duals, possible)
        trucks = costs.money * day.kinds["day_cost"] - (duals.limits * limits_of(day)).sum(axis=1)
        of_trucks = (trucks - trucks_in_rows(rows) @ duals.rows).clip(max=0) @ day.kinds["count"]
        bound = of_deliveries + of_trucks + duals.rows @ rows["least"]
        for_all = rows["kinds"].all(axis=1)
        self.legs[:] = 0
        charge_legs(self.legs, rows, duals.rows * for_all)
        memory, triples = self._memory(case), rows["triple"] & (duals.rows > 0)
        in_triples = (1 << np.arange(triples.sum())) @ rows["inside"][triples], duals.rows[triples]
        drop_costs = np.where(possible, -duals.drops, NO_WAY)
        trips, floors = [case.columns.trips[:0]], np.zeros(len(day.kinds))
        turns, self.turn = self.turns if slots <= self.quick_slots else 1, self.turn + 1
        for number, kind in list(enumerate(day.kinds))[self.turn % turns :: turns]:
            if over():
                return Priced(-np.inf, Columns(trips[0], deliveries))
            reduced = self._reduced(costs, case, rows, duals, number, drop_costs, memory, in_triples)
            if (own := duals.rows * (rows["kinds"][:, number] & ~for_all)).any():
                reduced = reduced._replace(legs=self.legs.copy())
                charge_legs(reduced.legs, rows, own)
            floors[number] = price_trips(day.network, kind, day.holds[number], reduced, self.work, slots)
            trips.append(self._best_trips(number))
        # No plan gains more from trips than if it made as many as the fleet, or the demand, allows.
        least_load = np.maximum(day.kinds["full"] - case.most[IDLE], 1)
        by_fleet = floors @ (day.kinds["count"] * day.kinds["trips"])
        bound += max(by_fleet, (floors / least_load).min() * day.sites["most"].sum())
        return Priced(float(bound) if turns == 1 else -np.inf, Columns(np.concatenate(trips), deliveries))

    def _deliveries(
        self, costs: Costs, case: Case, rows: np.ndarray, duals: Duals, possible: np.ndarray
    ) -> tuple[np.ndarray, float]:
        day, left, places = self.day, self.day.portions, len(self.day.sites)
        paid = (duals.rows[:, None] * rows["inside"]).T
        endings = costs.unmet * left["short"] + costs.urgent * left["urgent"]
        endings -= (paid @ rows["unmet"])[self.owners] * left["unmet"]
        endings[(left["final"] == 0) | (left["unmet"] > case.most[UNMET])] = NO_WAY
        extra = costs.extra - paid @ rows["extra"] if case.most[EXTRA] else np.full(places, NO_WAY)
        least, portions, counts = np.zeros(places), np.zeros(places, np.int32), np.zeros_like(day.amounts)
        drops = np.where(possible, duals.drops, NO_WAY)
        price_deliveries(day.sites, day.sums, drops, endings, extra, self.ways, least, portions, counts)
        deliveries = new_deliveries(day, places)
        deliveries["place"], deliveries["portion"], deliveries["counts"] = np.arange(places), portions, counts
        return deliveries[least - duals.deliveries < WORTH_ADDING], float(least.sum())

    def _memory(self, case: Case) -> np.ndarray:
        """[2, place, drop]: the memory that a drop leaves, and the memory that rules it out."""
        day = self.day
        alone = self.fills | (case.most_visits(day) == 1)[:, None]
        can_fill = (alone & (day.amounts > 0)).any(axis=1)[:, None]
        return np.array(
            [SOME * can_fill | MOST * day.major | ALL * alone, SOME * alone | MOST * day.major | ALL]
        )

    def _reduced(
        self, costs: Costs, case: Case, rows: np.ndarray, duals: Duals, number: int,
        drop_costs: np.ndarray, memory: np.ndarray, triples: tuple[np.ndarray, np.ndarray],
    ) -> ReducedCosts:  # fmt: skip
        day, kind, limits = self.day, self.day.kinds[number], duals.limits[number]
        per_minute = limits[0] / kind["longest_day"]
        empty = np.maximum(kind["full"] - np.arange(day.loads), 0)
        per_km = costs.km + costs.money * kind["km_cost"] + costs.idle_km * np.r_[0.0, empty[1:]]
        starts = (costs.idle - duals.rows @ rows["idle"]) * empty
        starts += limits[1] + per_minute * kind["loading"] + costs.money * kind["trip_cost"]
        starts[empty > case.most[IDLE]] = NO_WAY
        drops = np.arange(len(day.sites))[:, None], day.drops[number]
        handling = day.sites["stop_minutes"][:, None] + day.network.unloading[day.holds[number].steps]
        stops = drop_costs[drops] + per_minute * handling
        marks = memory[0][drops], memory[1][drops]
        return ReducedCosts(self.legs, per_km, float(per_minute), starts, stops, *marks, *triples, limits[2:])

    def _best_trips(self, kind: int) -> np.ndarray:
        costs = self.work.ends["cost"]
        firsts, states = np.nonzero(costs < WORTH_ADDING)
        best = costs[firsts, states].argsort(kind="stable")[: self.most_trips]
        trips = new_trips(self.day, len(best))
        places, moves = np.zeros((2, *trips["places"].shape), np.int32)
        trace(self.work, self.day.holds[kind], firsts[best], states[best], places, moves)
        trips["kind"], trips["places"], trips["drops"] = kind, places, self.day.drops[kind][places, moves]
        return trips
