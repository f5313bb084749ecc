"""Replans the day, or on a large day one region at a time, with the best mix of the trips seen."""

import math

import numpy as np

from brvrp.solvers.search import heat
from brvrp.solvers.search.partition import partition, programme, shortlist
from brvrp.solvers.search.pool import Trips, merge
from brvrp.solvers.search.problem import Found, cheapest
from brvrp.solvers.search.worker import STEPS_A_SECOND, Worker

REGION = 150
"""Clients replanned at once."""
PRICED_A_CLIENT = 1500
"""How many of the best trips are priced, divided by the square of a trip's stops: long ones are slow."""
REPAIR_STEPS_A_CLIENT = 80
SOLVE_SECONDS = 0.8
"""For one integer programme, or a sixtieth of a long run."""


class Recombiner:
    def __init__(self, worker: Worker) -> None:
        self.worker, self.problem = worker, worker.problem
        self.shortlisted = 3.5
        """Trips for each client. Against the clock, it follows what HiGHS manages in time."""
        self.margins = np.zeros(len(self.problem.day.trucks))
        """By layout: the share of the trucks' time held back, because earlier answers did not pack."""

    def improve(self, best: Found, seen: Trips, until: float) -> tuple[Found, list[Trips]]:
        """The best plan by the time given, and the trips seen meanwhile."""
        worker, problem, lots = self.worker, self.problem, []
        while worker.spent < until:
            lots.append(worker.take_trips())
            keys = worker.revisit(best)
            own, region = worker.take_trips(), self._region(best)
            if self._partition(self._trips_in(region, own, [seen, *lots]), keys, region):
                share = REPAIR_STEPS_A_CLIENT * region.sum() / worker.budget.expected_steps
                schedule = heat.REPAIR_SHORT if problem.falls_short(best) else heat.REPAIR
                worker.anneal(schedule, min(worker.spent + share, 1), np.flatnonzero(region))
                best = cheapest(best, worker.latest)
            elif len(problem.clients) <= REGION:
                break
        return best, lots

    def _region(self, best: Found) -> np.ndarray:
        """By place: the clients nearest to two chosen at random, and all that share trips with them."""
        problem, worker = self.problem, self.worker
        seeds = worker.chance.choice(problem.clients, 2)
        if unmet := np.flatnonzero(worker.state.clients["unmet_at"]).tolist():
            seeds[0] = worker.chance.choice(unmet)
        ranks = problem.km_between(seeds).argsort(kind="stable").argsort().min(axis=0)
        region = np.zeros(len(problem.day.places), bool)
        region[problem.clients[ranks.argsort(kind="stable")[:REGION]]] = True
        visits, lengths = best.routes.visits, best.routes.tallies["visits"]
        places = visits["place"][np.arange(visits.shape[1]) < lengths[:, None]]
        trips = np.cumsum(places == 0)
        region[places[np.isin(trips, trips[region[places]])]] = True
        region[0] = False
        return region

    def _trips_in(self, region: np.ndarray, own: Trips, lots: list[Trips]) -> Trips:
        """The plan's own trips, and the best of the others that stay within the region."""
        stops = np.count_nonzero(np.diff(own.parcels["place"], prepend=0)) / max(len(own.columns), 1)
        most = int(PRICED_A_CLIENT * region.sum() / max(stops, 1.5) ** 2)
        return merge([own, merge([lot.pick(np.flatnonzero(lot.within(region))) for lot in lots], most)])

    def _partition(self, trips: Trips, keys: np.ndarray, region: np.ndarray) -> bool:
        """Give the worker the best mix of these trips. False if that is the plan that it has."""
        worker, budget = self.worker, self.worker.budget
        began, allowed = budget.clock(), max(budget.seconds / 60, SOLVE_SECONDS)
        if math.isfinite(budget.steps):
            worker.steps += STEPS_A_SECOND / 4
        if not len(trips.columns):
            return False
        used, wanted = np.sort(keys[keys > 0]), trips.columns["key"]
        driven = np.searchsorted(used, wanted, "right") - np.searchsorted(used, wanted)
        deadline = min(began + allowed if math.isinf(budget.steps) else math.inf, 0.98 * budget.seconds)
        model = programme(self.problem, trips, driven, ~trips.within(region), self.margins)
        size = int(self.shortlisted * max(region.sum(), 30))
        chosen = shortlist(model, size, deadline - budget.clock(), worker.chance)
        change = partition(model, chosen, deadline - budget.clock(), lambda: bool(budget.halt[0])) - driven
        if math.isinf(budget.steps):
            taken = (budget.clock() - began) / allowed
            growth = 0.75 if taken > 0.9 else 1.4 if taken < 0.45 else 1
            self.shortlisted = float(np.clip(self.shortlisted * growth, 2, 40))
        if change.any():
            dropped = [
                at
                for row in np.flatnonzero(change < 0)
                for at in np.argwhere(keys == wanted[row])[: -change[row]]
            ]
            worker.exchange(dropped, trips.pick(np.repeat(np.arange(len(change)), change.clip(min=0))))
            self._learn_margins()
        return bool(change.any())

    def _learn_margins(self) -> None:
        state, layout = self.worker.state, self.problem.data.layout
        overtime = np.bincount(layout, state.routes.tallies["overtime"], len(layout))
        minutes = np.bincount(layout, self.problem.day.trucks["max_minutes"].clip(min=1), len(layout))
        failed = (overtime > 0) | (state.truck_flags["unassigned"] > 0)
        self.margins = 0.95 * self.margins + 0.005 * failed + 1.5 * overtime / minutes.clip(min=1)
