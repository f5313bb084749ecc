"""One thread's search, with its own plan, random stream and share of the budget."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple

import numpy as np

from brvrp.solvers.chance import stream
from brvrp.solvers.ga.decoder import decode
from brvrp.solvers.ga.population import Population
from brvrp.solvers.routes import Routes
from brvrp.solvers.search.anneal import adopt, anneal, note_plan
from brvrp.solvers.search.partition import partition, programme, shortlist
from brvrp.solvers.search.pool import Trips, drain, merge, new_pool
from brvrp.solvers.search.problem import Heat, Problem
from brvrp.solvers.search.state import new_state, new_yard
from brvrp.solvers.search.tuning import Tuning, P

STEPS_AT_ONCE = 400
MOST_TRIPS = 40_000


class Found(NamedTuple):
    """A legal plan, and its cost to the search."""

    cost: float
    routes: Routes


@dataclass
class Budget:
    """A lane's steps and the run's seconds; either may be unlimited."""

    steps: float
    seconds: float
    clock: Callable[[], float]
    stop: Event


class Lane:
    def __init__(self, problem: Problem, budget: Budget, number: int) -> None:
        self.problem, self.budget, self.number = problem, budget, number
        self.state = new_state(problem.day, stream(problem.settings.seed, number))
        self.yard, self.pool = new_yard(problem.day), new_pool()
        self.steps = 0.0
        self.best = Found(np.inf, problem.start.routes())
        self.current = self.best
        self.tuning = Tuning(**{k: float(v) for k, v in P.items() if k in Tuning._fields})
        self.margins = np.zeros(len(problem.day.trucks))

    @property
    def spent(self) -> float:
        """The share of the budget that is gone."""
        budget = self.budget
        return (
            1.0 if budget.stop.is_set() else max(self.steps / budget.steps, budget.clock() / budget.seconds)
        )

    def start_from(self, routes: Routes) -> None:
        adopt(self.problem.day, self.problem.area, self.problem.prices, self.state, routes)
        self.current = Found(np.inf, routes)
        self._keep_best()

    def start_from_ga(self, until: float) -> None:
        """Evolve a small population until so much of the budget is spent, and start from its best."""
        problem, clients = self.problem, len(self.problem.day.places)
        settings = problem.settings.ga.replace(population_size=int(np.clip(3000 / clients, 2, 40)))
        population = Population(problem.day, problem.prices, settings, int(self.state.rng[0]), self.number)
        population.found()
        while self.spent < until:
            population.evolve(0.5)
            self.steps += settings.population_size * max(clients / 100, 1) ** 2
        decode(problem.day, problem.prices, population.decoder, population.genes[0])
        self.start_from(population.decoder.routes)

    def anneal(self, first: Heat, last: Heat, until: float) -> None:
        """Cool from one heat to the other by the time that so much of the budget is spent."""
        problem, begun = self.problem, self.spent
        while (spent := self.spent) < until:
            heat = first.towards(last, (spent - begun) / (until - begun))
            steps = int(min(STEPS_AT_ONCE, (until - begun) * self.budget.steps / 20 + 1))
            self.take_steps(heat, steps)

    def take_steps(self, heat: Heat, steps: int) -> None:
        problem = self.problem
        soft = problem.soft_prices(heat.firmness, (P["u"], 1.0, P["x"]))
        search = (self.state, self.yard, self.pool, self.tuning)
        anneal(
            problem.day, problem.area, problem.prices, soft, *search, heat.temperature * problem.scale, steps
        )
        self.steps += steps
        self._keep_best()

    def note(self, found: Found) -> np.ndarray:
        """Go back to this plan and pool its trips. Gives each one's key, at the position of its loading."""
        problem, keys = self.problem, np.zeros(found.routes.visits.shape, np.uint64)
        self.start_from(found.routes)
        note_plan(problem.day, problem.area, problem.prices, self.state, self.pool, keys)
        return keys

    def recombine(self, seen: Trips, incumbent: Found, size: int, until: float) -> None:
        """Start from the best plan that set partitioning makes of the trips seen."""
        problem, began = self.problem, time.perf_counter()
        keys = self.note(incumbent)
        own = drain(self.pool)
        trips = merge([seen, own], MOST_TRIPS + len(own.columns))
        used = np.sort(keys[keys > 0])
        driven = np.searchsorted(used, trips.columns["key"], "right") - np.searchsorted(
            used, trips.columns["key"]
        )
        if not len(trips.columns):
            return
        model = programme(
            problem.day, problem.prices, problem.fleet, problem.area.layout, trips, self.margins, driven
        )
        chosen = shortlist(model, driven, size, self._seconds_until(until))
        times = partition(model, chosen, driven, self._seconds_until(until), 200, self.budget.stop.is_set)
        self._rebuild(keys, trips, times - driven)
        if P.get("v"):
            from brvrp.solvers.search import partition as pp

            print(
                f"  lane {self.number} sp {len(trips.columns)} {incumbent.cost:.2f} -> {pp.LAST} packed {self.current.cost:.2f} {time.perf_counter() - began:.2f}s",
                self.margins[np.unique(problem.area.layout)],
            )

    def _rebuild(self, keys: np.ndarray, trips: Trips, change: np.ndarray) -> None:
        """Take the trips that are no longer wanted off their trucks, and find trucks for the new ones."""
        routes = _trimmed(self.state.routes)
        for row in np.flatnonzero(change < 0):
            for truck, loading in np.argwhere(keys == trips.columns["key"][row])[: -change[row]]:
                visits = routes.visits[truck]
                visits["litres"][visits["trip"] == visits["trip"][loading]] = 0
        for truck, tally in enumerate(routes.tallies):
            visits, loads = routes.visits[truck, : tally["visits"]], routes.loads[truck, : tally["loads"]]
            kept = loads[np.isin(loads["trip"], visits["trip"][visits["litres"] > 0])]
            loads[: len(kept)], tally["loads"] = kept, len(kept)
        self.start_from(routes)
        new = trips.pick(np.repeat(np.arange(len(change)), change.clip(min=0)))
        self.yard = new_yard(self.problem.day, len(new.columns) + 16)
        fields = ["minutes", "earliest", "latest", "ready", "truck", "stops"]
        self.yard.trips[fields][: len(new.columns)] = new.columns[fields]
        self.yard.parcels[np.arange(self.yard.parcels.shape[1]) < self.yard.trips["stops"][:, None]] = (
            new.parcels
        )
        self.state.counters["lifted"] = len(new.columns)
        self.state.marks["homeless"] = 0
        self.take_steps(Heat(1e-3, 1e9), 1)
        self.margins += P["margin"] * (self.state.marks["homeless"] > 0)

    def _seconds_until(self, until: float) -> float:
        return (until * self.budget.seconds - self.budget.clock()) * P.get("wall", 1)

    def _keep_best(self) -> None:
        cost = float(self.state.counters["best"][0])
        if cost < self.current.cost:
            self.current = Found(cost, _trimmed(self.state.best))
            if cost < self.best.cost - 1e-9:
                self.best = self.current


def _trimmed(routes: Routes) -> Routes:
    """A copy with no spare room."""
    visits, loads = routes.tallies["visits"].max(), routes.tallies["loads"].max()
    return Routes(
        routes.visits[:, :visits].copy(), routes.loads[:, : loads + 1].copy(), routes.tallies.copy()
    )
