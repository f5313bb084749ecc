"""One thread's search, with its own plan, random stream and share of the budget."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from brvrp.solvers.core.arrays import NEVER
from brvrp.solvers.core.chance import stream
from brvrp.solvers.core.routes import Routes
from brvrp.solvers.ga.decoder import decode
from brvrp.solvers.ga.population import Population
from brvrp.solvers.search.anneal import adopt, anneal, note_plan, take_day
from brvrp.solvers.search.cooling import TRUE, AnnealingParams, Params, Schedule, params_at
from brvrp.solvers.search.pool import Trips, drain, filling_up, merge, new_pool, new_unassigned
from brvrp.solvers.search.problem import Found, Problem, cheapest
from brvrp.solvers.search.state import new_state

STEPS_AT_ONCE = 400
"""Steps between looks at the clock: about 10 ms."""
TRUCKS_QUEUED = 5000
"""In all the tries at fitting one plan to the bays."""
TRIPS_KEPT = 40_000
STEPS_A_SECOND = 40_000
"""A core's rough speed, for sharing out a budget in seconds."""


@dataclass(frozen=True)
class Budget:
    """A worker's steps and the run's seconds; either may be infinite."""

    steps: float
    seconds: float
    clock: Callable[[], float]
    halt: np.ndarray
    """One flag, set when the time is up or the caller asks to stop."""

    @property
    def expected_steps(self) -> float:
        return min(self.steps, self.seconds * STEPS_A_SECOND)


class Worker:
    """`until` is always a share of the budget."""

    def __init__(self, problem: Problem, budget: Budget, number: int) -> None:
        self.problem, self.budget = problem, budget
        self.alternate = number % 2 == 1
        """Where two approaches are both worth trying, every second worker takes the other one."""
        self.state = new_state(
            problem.day, stream(problem.settings.seed, number), budget.halt, problem.start.loadings
        )
        self.chance = np.random.default_rng(self.state.rng)
        self.waiting, self.pool = new_unassigned(problem.day), new_pool()
        self._set_aside = drain(self.pool)
        self.steps = 0.0
        self._annealed = np.zeros(2)
        """Steps, and the seconds that they took."""
        self.best = Found(np.inf, problem.start.routes())
        self.latest = self.best
        """The best since the last start."""

    @property
    def spent(self) -> float:
        budget = self.budget
        return 1.0 if budget.halt[0] else max(self.steps / budget.steps, budget.clock() / budget.seconds)

    @property
    def expected_steps(self) -> float:
        """In the whole budget. Against the clock, it follows the speed that this worker has had."""
        budget = self.budget
        if budget.steps < np.inf or self._annealed[1] < 0.05:
            return budget.expected_steps
        return budget.seconds * self._annealed[0] / self._annealed[1]

    def part_way(self, share: float, until: float) -> float:
        return self.spent * (1 - share) + until * share

    def after(self, steps: float) -> float:
        return min(self.spent + steps / self.expected_steps, 1)

    def warm_up(self) -> None:
        """Load the kernels from the cache, or compile them, and start from the given plan."""
        self.revisit(self.best)
        self.take_steps(TRUE, 0)
        self.take_day(0, [], 1)

    def start_from(self, routes: Routes, timed: bool = True) -> None:
        adopt(self.problem.day, self.problem.data, self.problem.prices, self.state, routes, timed)
        self.latest = Found(np.inf, routes)
        self._keep_best()

    def queue_for_bays(self, routes: Routes) -> bool:
        """Start from routes that have no bays yet. False if no order of giving those out was found to fit.

        Most orders cost some truck a trip, but a try is quick, and the best is kept.
        """
        problem, state, tries = self.problem, self.state, []
        for _ in range(TRUCKS_QUEUED // len(problem.day.trucks) + 1):
            drawn, tallies = state.rng.copy(), state.routes.tallies
            adopt(problem.day, problem.data, problem.prices, state, routes, False)
            self.steps += len(problem.day.trucks) / 4
            fits = tallies["loads"].sum() == routes.tallies["loads"].sum() and not tallies["overtime"].any()
            tries.append((not fits, state.counters["unmet"][0].round(), tallies["overtime"].sum(), *drawn))
            if fits or self.spent >= 1:
                break
        state.rng[:] = min(tries)[3:]
        self.start_from(routes, timed=False)
        return bool(fits)

    def start_from_ga(self, until: float) -> None:
        """Evolve a small population for a moment, and start from its best."""
        problem, clients = self.problem, len(self.problem.clients)
        settings = problem.settings.ga.replace(population_size=int(np.clip(3000 / clients, 2, 40)))
        seed = int(self.chance.integers(2**62))
        population = Population(problem.day, problem.prices, settings, seed, 0, self.budget.halt)
        population.found()
        if self.budget.halt[0]:  # the decoder holds a legal plan, cut short
            return self.start_from(population.decoder.routes)
        while self.spent < until:
            population.evolve(0.5)
            self.steps += settings.population_size * max(clients / 100, 1) ** 2
        population.decoder = population.decoder._replace(halt=np.zeros(1, bool))
        decode(problem.day, problem.prices, population.decoder, population.genes[0])
        self.start_from(population.decoder.routes)
        unmet = np.flatnonzero(self.state.clients["unmet_at"])
        if len(unmet) and (problem.several_bases or problem.day.trucks["max_nights"].any()):
            self.take_steps(TRUE, len(unmet), unmet)  # the GA leaves what needs a night or another base

    def anneal(self, schedule: Schedule, until: float, seeds: np.ndarray | None = None) -> None:
        """Cool through the schedule, ruining around these clients or around all."""
        begun, schedule = self.spent, self.problem.scale.suited(schedule)
        in_all = (until - begun) * self.expected_steps
        steps = int(np.clip(in_all / 40, np.clip(in_all / 8, 1, 10), STEPS_AT_ONCE))
        while (spent := self.spent) < until:
            self.take_steps(params_at(schedule, (spent - begun) / (until - begun)), steps, seeds)
        if not self.budget.halt[0]:
            self.revisit(self.latest)

    def take_steps(
        self, params: Params, steps: int, seeds: np.ndarray | None = None, queue: bool = True
    ) -> None:
        """Routes that do not `queue` for the bays are only a draft: start again before the next steps."""
        problem, scale = self.problem, self.problem.scale
        day = problem.day if queue else problem.day._replace(bays=False)
        if isinstance(params, AnnealingParams):
            soft, temperature = scale.soft(params), params.temperature * scale.drive
        else:
            soft, temperature = scale.for_short_fleet(params, self.best.litres_a_minute())
        seeds = problem.clients if seeds is None else seeds
        shared, began = (day, problem.data_after(self.best), problem.prices, soft), self.budget.clock()
        anneal(
            *shared, self.state, self.waiting, self.pool, seeds, temperature, float(params.impatience), steps
        )
        self._annealed += (steps, self.budget.clock() - began) if steps > 1 else (0, 0)
        self.count_steps(steps)
        if day.bays == problem.day.bays:
            self._keep_best()

    def count_steps(self, steps: float) -> None:
        """Book the steps that were just taken, and make room in the pool for the next."""
        self.steps += steps
        if filling_up(self.pool):
            self._set_aside = self.take_trips()

    def revisit(self, found: Found) -> np.ndarray:
        """Go back to this plan and pool its trips. Gives each one's key, at the position of its loading."""
        self.start_from(found.routes)
        return self._pool_plan()

    def exchange(self, dropped: list[np.ndarray], added: Trips, queue: bool) -> None:
        """Take off the trips that load at these (truck, position), and find trucks for the added ones."""
        routes = Found.copy_of(0, self.state.routes).routes
        for truck, loading in dropped:
            visits, loads, tally = routes.visits[truck], routes.loads[truck], routes.tallies[truck]
            trip = visits["trip"][loading]
            visits["litres"][visits["trip"] == trip] = 0
            kept = loads[: tally["loads"]][loads["trip"][: tally["loads"]] != trip]
            loads[: len(kept)], tally["loads"] = kept, len(kept)
        self.start_from(routes)
        self.waiting = waiting = new_unassigned(self.problem.day, len(added.columns))
        waiting.trips[: len(added.columns)] = added.columns[list(waiting.trips.dtype.names or ())]
        waiting.parcels[np.arange(waiting.parcels.shape[1]) < waiting.trips["parcels"][:, None]] = (
            added.parcels
        )
        self.state.counters["lifted"], self.state.truck_flags["unassigned"] = len(added.columns), 0
        self.take_steps(TRUE, 1, queue=queue)

    def freeze(self, trucks: list[int]) -> None:
        """Leave these routes alone, in place of any before. Some truck must stay free."""
        flags = self.state.truck_flags
        flags["frozen"], self.state.counters["frozen"] = np.isin(np.arange(len(flags)), trucks), len(trucks)

    def take_day(
        self, truck: int, trips: list[tuple[int, list[dict[int, float]]]], litres: float, queue: float = 0.0
    ) -> bool:
        """Give an idle truck these trips, each a base and its stops' litres by order, if so many can go."""
        problem, waiting = self.problem, self.waiting
        if len(trips) > len(waiting.trips):
            return False
        for row, (base, stops) in enumerate(reversed(trips)):
            parcels = [(got, problem.owners[order], order) for stop in stops for order, got in stop.items()]
            if len({place for _, place, _ in parcels}) < len(stops):  # a trip stops at a client only once
                return False
            ready = problem.day.orders["ready"][[order for *_, order in parcels]].max()
            waiting.trips[row] = 0, 0, NEVER, ready, 0, truck, base, 0, False, len(parcels)
            waiting.parcels[row, : len(parcels)] = parcels
        shared = problem.day, problem.data, problem.prices, self.state, waiting
        return take_day(*shared, truck, len(trips), float(litres), queue)

    def take_trips(self) -> Trips:
        """The best of the trips seen since the last call."""
        trips = merge([self._set_aside, drain(self.pool)], TRIPS_KEPT)
        self._set_aside = drain(self.pool)
        return trips

    def _pool_plan(self) -> np.ndarray:
        problem, keys = self.problem, np.zeros(self.state.routes.visits.shape, np.uint64)
        note_plan(problem.day, problem.data, problem.prices, self.state, self.pool, keys)
        return keys

    def _keep_best(self) -> None:
        cost = float(self.state.counters["best"][0])
        if cost < self.latest.cost:
            self.latest = Found.copy_of(cost, self.state.best)
            self.best = cheapest(self.best, self.latest)
