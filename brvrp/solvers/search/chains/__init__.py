"""The chain search, for days that fall short: ejection chains between full trips. See docs/methods.md.

It is an iterated local search. Each cycle takes a few trips off the current plan, and anneals briefly
towards a plan with fewer penalties than the best has. A penalty is unmet fuel, idle space, an extra visit,
a night or a late litre. The same moves also shorten plans where orders can be split and only distance counts.
"""

from typing import NamedTuple

import numpy as np

from brvrp.solvers.core.routes import STOP, Routes
from brvrp.solvers.search import cooling
from brvrp.solvers.search.chains.anneal import Chances, Cycle, anneal_chains, list_loads
from brvrp.solvers.search.chains.pricing import Target, penalty_cost
from brvrp.solvers.search.chains.state import MOST_STOPS, MOST_TRIPS, clear, new_chains
from brvrp.solvers.search.problem import Found, cheapest
from brvrp.solvers.search.worker import Worker

EVEN, UNEVEN = (240, 7.0, 1.0, 0.08), (1000, 11.0, 7.0, 0.04)
"""A cycle's moves for each client, its first and last temperature, and the price of a minute's work.

They are in points, of which a middling penalty costs 70. Uneven compartments make many small ones, and the
search does better to keep trading those."""
CHANCES = Chances(0.9, 0.13, 0.25, 0.18)
ONE_SIZE = 0.1, 0.006, Chances(0.3, 0.25, 0.02, 0.02)
MANY_SIZES = 0.25, 0.015, Chances(0.3, 0.3, 0.1, 0.2)
"""When shortening, by the trucks' capacities: the first and last temperature in drives, and the chances."""
MOVES_AT_ONCE = 30_000
"""Between looks at the clock, when shortening."""
PENALTY_DRIVES = 60
"""The soft price of a middling penalty, in drives."""
MOVES_A_STEP = 25
"""So many take about as long as a step of ruin and recreate, and count as one."""
MOST_KICKED = 3
"""Trips taken off before a cycle."""
TRIAL_MOVES = 2000
"""For each client, on a plan that set partitioning offers."""
DRIFT = 15
"""How much farther from the target a plan may be than the one that it replaces, in minutes of overtime."""
OVERRUNS = np.linspace(10, 56, 12)
"""The target's `overrun` in successive cycles with no better plan, and then over again. It hinders days that
fit only to the minute, so as a rule every second worker goes without. So do uneven compartments: there the
search gains by many small steps, which it would hold up."""
STEPS_IF_BAYS = 150
"""For each client. The chains do not see the bays: if for so long none of their better plans fits those, ruin
and recreate gets as long to mend the best."""
STEPS_IF_UNMET, PATIENCE, MORE_PATIENCE = 350, 0.7, 1.6
"""For each client. While a busy fleet leaves fuel, ruin and recreate gets such a turn once the chains have
stalled for `PATIENCE` of one, and later after a turn in vain. That pays only with uneven compartments."""


class Current(NamedTuple):
    """The plan that the next cycle starts from."""

    cargo: np.ndarray
    miss: float
    """How far it is from the target, but for the `overrun` of its `overworked` trucks."""
    overworked: int

    def distance(self, target: Target) -> float:
        return self.miss + target.overrun * self.overworked


class ChainSearch:
    def __init__(self, worker: Worker) -> None:
        self.worker, problem = worker, worker.problem
        self.chains = new_chains(problem.day, worker.state.rng)
        self.counters = self.chains.counters[0]
        soft, drop = problem.scale.soft(cooling.AnnealingParams(1, PENALTY_DRIVES, 1, 1)), problem.scale.drop
        penalties = [price for price in (soft.unmet * drop, soft.idle * drop, soft.extra_visit) if price]
        point = float(np.median(penalties or [1])) / 70
        minute = max(problem.data.most_overtime, 1) / 100  # about 1, on a day of 13 hours
        moves, hottest, coldest, work = UNEVEN if problem.data.uneven else EVEN
        self.target = Target(
            soft=soft._replace(overtime=point / minute),
            minute=work * point / minute,
            overrun=0.0,
            within=0.15,
            beyond=0.7,
            step=60 * point,
            doubling=200 * point,
            gain=1.2 * point,
        )
        self.cycle = Cycle(
            moves=moves * len(problem.clients),
            hottest=hottest * point,
            coldest=coldest * point,
            squeeze=10.0,
            impatience=2.6,
            miss=50 * minute,
            per_penalty=minute / point / 2,
            chances=CHANCES,
        )
        self.drift, self.overruns = DRIFT * minute, OVERRUNS * minute
        self.current = Current(list_loads(worker.best.routes), np.inf, 0)
        self.stalled = 0
        """Cycles since the target last moved."""
        self.unfitted_since = np.inf
        """The share of the budget from which the best plan here has not fitted the bays."""
        self.patience, self.stalled_since = PATIENCE, 0.0
        """In turns of ruin and recreate; and the worker's steps when the target last moved."""
        self._anneal(self.current.cargo[:0], self.target, self.cycle._replace(moves=0))

    def suits(self, found: Found) -> bool:
        return self.worker.problem.falls_short(found) and self.holds(found)

    def holds(self, found: Found) -> bool:
        """Whether the plan is free to change, and has no more stops and trips than fit here."""
        routes = found.routes
        if not self.worker.problem.start.is_free:
            return False
        stops = np.diff(np.flatnonzero(found.visits()["kind"] != STOP)) - 1
        at_base = (routes.visits["kind"] != STOP).cumsum(axis=1)
        trips = at_base[np.arange(len(at_base)), routes.tallies["visits"] - 1] - 1
        return bool(stops.max(initial=0) <= MOST_STOPS and trips.max() <= MOST_TRIPS)

    def search(self, best: Found, until: float, offered: Routes | None = None) -> None:
        """Give the worker each plan that beats this one, until the time is up or one falls short no more.

        `offered` routes may have overtime. They replace the current plan if they soon come as near the
        target.
        """
        worker, problem = self.worker, self.worker.problem
        turn = STEPS_IF_BAYS * len(problem.clients) / worker.budget.expected_steps
        cargo = None if offered is None else list_loads(offered)
        self._target_below(best)
        self.chains.known_trips["pooled"], self.unfitted_since = np.inf, np.inf
        if cargo is not None:
            self._try(cargo, until)
        while worker.spent < until and problem.falls_short(worker.best):
            self._cycle(self._kicked(), until)
            if self.unfitted_since < 1 and worker.spent > min(self.unfitted_since + turn, until - turn):
                worker.queue_for_bays(Found.copy_of(0, self.chains.best).routes)
                worker.anneal(cooling.PACK, min(worker.spent + turn, until))
                self._target_below(cheapest(best, worker.best))
                self.unfitted_since = np.inf
            elif self.stalled and problem.data.uneven:
                self._give_way(cheapest(best, worker.best), until)

    def _give_way(self, best: Found, until: float) -> None:
        """To ruin and recreate, if it is its turn, and for as long as it gains."""
        worker, problem = self.worker, self.worker.problem
        steps = STEPS_IF_UNMET * len(problem.clients)
        while worker.steps >= self.stalled_since + self.patience * steps and problem.may_lack_time(best):
            if worker.after(steps / 2) > until:
                return
            worker.start_from(best.routes)
            schedule = cooling.REPAIR_SHORT if worker.alternate else cooling.PACK
            worker.anneal(schedule, min(worker.after(steps), until))
            gained = worker.latest.cost < best.cost - problem.scale.middling / 2
            best = cheapest(best, worker.best)
            self._target_below(best)
            self.patience = 0 if gained else max(self.patience * MORE_PATIENCE, PATIENCE)
            self.stalled_since = worker.steps

    def shorten(self, found: Found, until: float) -> None:
        """Anneal once, slowly and for distance, from a plan that does not fall short."""
        worker, drive = self.worker, self.worker.problem.scale.drive
        target, begun, cargo = self.target._replace(minute=0.0), worker.spent, list_loads(found.routes)
        self.counters["best"], self.counters["allowance"] = found.cost, 0.0
        hottest, coldest, chances = MANY_SIZES if np.ptp(self.chains.sizes["share"]) else ONE_SIZE
        cycle = self.cycle._replace(squeeze=1.0, chances=chances)
        clear(worker.problem.day, self.chains)
        while (spent := worker.spent) < until:
            best = self.counters["best"]
            warmth = drive * hottest * (coldest / hottest) ** ((spent - begun) / (until - begun))
            moves = self._moves_left(until, min(MOVES_AT_ONCE, (until - begun) * worker.expected_steps))
            self._anneal(cargo, target, cycle._replace(moves=moves, hottest=warmth, coldest=warmth))
            self._hand_over(best)
            cargo = cargo[:0]

    def _try(self, cargo: np.ndarray, until: float) -> None:
        own, allowance = self.current, self.counters["allowance"]
        self.current = Current(cargo, np.inf, 0)
        for nth in range(TRIAL_MOVES * len(self.worker.problem.clients) // self.cycle.moves + 1):
            self._cycle(self._kicked() if nth else cargo, until)
        target = self._next_target()
        farther = self.current.distance(target) > own.distance(target) + self.drift
        if farther and self.counters["allowance"] == allowance:
            self.current = own

    def _target_below(self, found: Found) -> None:
        """Take this current plan, unless the search already aims just below it."""
        self.worker.start_from(found.routes)
        totals = self.worker.state.counters.view(np.recarray)[0]
        allowance = penalty_cost.py_func(self.target.soft, totals) - self.target.gain  # type: ignore[attr-defined]
        self.counters["best"] = min(self.counters["best"], found.cost)
        if abs(allowance - self.counters["allowance"]) > self.target.gain / 2:
            self.counters["best"], self.counters["allowance"] = found.cost, allowance
            self.current, self.stalled = Current(list_loads(found.routes), self.cycle.miss, 0), 0
            self.stalled_since = self.worker.steps

    def _kicked(self) -> np.ndarray:
        """The current plan without the trips nearest to some client, more often a distant one."""
        problem, chance, cargo = self.worker.problem, self.worker.chance, self.current.cargo
        if not len(cargo):
            return cargo
        places = chance.choice(problem.clients, 2)
        seed = places[[problem.day.places["base_km"][places].argmax()]]
        trips = np.append(0, np.cumsum((np.diff(cargo["trip"]) != 0) | (np.diff(cargo["truck"]) != 0)))
        km = problem.km_between(seed)[0, cargo["place"] - problem.clients[0]] * chance.uniform(
            1, 1.2, len(cargo)
        )
        nearest = np.full(trips[-1] + 1, np.inf)
        np.minimum.at(nearest, trips, km)
        return cargo[nearest.argsort(kind="stable").argsort()[trips] > chance.integers(MOST_KICKED)]

    def _cycle(self, cargo: np.ndarray, until: float) -> None:
        worker, counters = self.worker, self.counters
        best, allowance = counters["best"], counters["allowance"]
        if worker.spent >= until:
            return
        clear(worker.problem.day, self.chains)
        target = self._next_target()
        self._anneal(cargo, target, self.cycle._replace(moves=self._moves_left(until, self.cycle.moves)))
        self.stalled = 0 if counters["allowance"] < allowance else self.stalled + 1
        if not self.stalled:
            self.stalled_since = worker.steps
        if counters["nearest"] < (self.current.distance(target) + self.drift if self.stalled else np.inf):
            overworked = int(counters["cargo_overworked"])
            miss = counters["nearest"] - target.overrun * overworked
            self.current = Current(self.chains.cargo[: counters["cargo"]].copy(), miss, overworked)
        self._hand_over(best)

    def _next_target(self) -> Target:
        charged = self.worker.alternate and not self.worker.problem.data.uneven
        overrun = self.overruns[self.stalled % len(self.overruns)] if charged else 0
        return self.target._replace(overrun=float(overrun))

    def _moves_left(self, until: float, most: float) -> int:
        worker = self.worker
        return int(np.clip((until - worker.spent) * worker.expected_steps * MOVES_A_STEP, 0, most)) + 1

    def _hand_over(self, before: float) -> None:
        if self.counters["best"] < before:
            worker, routes = self.worker, Found.copy_of(0, self.chains.best).routes
            if not worker.problem.day.bays:
                worker.start_from(routes)
            elif worker.queue_for_bays(routes):
                self.unfitted_since = np.inf
            else:
                self.unfitted_since = min(self.unfitted_since, worker.spent)

    def _anneal(self, cargo: np.ndarray, target: Target, cycle: Cycle) -> None:
        worker, problem = self.worker, self.worker.problem
        shared = (problem.day, problem.data, problem.prices)
        anneal_chains(*shared, target, cycle, worker.state, self.chains, worker.pool, cargo)
        worker.count_steps(cycle.moves / MOVES_A_STEP)
