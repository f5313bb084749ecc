"""Replans the day, or on a large day one region at a time, with the best mix of the trips seen."""

import math

import numpy as np

from brvrp.solvers.highs import HighsError
from brvrp.solvers.search import cooling
from brvrp.solvers.search.partition import partition, programme, shortlist
from brvrp.solvers.search.pool import Trips, merge
from brvrp.solvers.search.problem import Found, cheapest
from brvrp.solvers.search.worker import STEPS_A_SECOND, Worker

REGION = 150
"""Clients replanned at once."""
PRICED_A_CLIENT = 1500
"""How many of the best trips are priced, divided by the square of a trip's stops: long ones are slow."""
PROMISING_A_CLIENT = 100
"""Trips that stay on offer on a day that falls short, so that partitions are quick."""
REPAIR_STEPS_A_CLIENT, PACKING_STEPS_A_CLIENT = 80, 350
MOST_MARGIN = 0.02
"""Of the time held back on a day that falls short, where every minute held back leaves fuel behind."""
SOLVE_SECONDS, MOST_SHARE = 0.8, 0.25
"""For one integer programme: a sixtieth of a long run, and at most this share of a brief one."""
MISFIT_TRIPS, MISFIT_SECONDS = 3, 1.5
"""Factors for a fleet with time to spare whose loads do not fit: exact fits need a wide choice of trips."""


class Recombiner:
    def __init__(self, worker: Worker) -> None:
        self.worker, self.problem = worker, worker.problem
        self.shortlisted = 4.0
        """Trips for each client. Against the clock, it follows what HiGHS manages in time."""
        self.margins = np.zeros(len(self.problem.day.trucks))
        """By layout: the share of the trucks' time held back, because earlier answers did not pack."""
        self.overran = False
        """Whether the last answer did not pack."""
        self.promising = worker.take_trips()
        self.failure: str | None = None

    def improve(self, best: Found, seen: Trips, until: float) -> tuple[Found, list[Trips]]:
        """The best plan by the time given, and the trips that stay on offer."""
        worker, problem, offered = self.worker, self.problem, [seen]
        while worker.spent < until and not self.failure:
            changed, region = self.recombine(best, offered)
            if not (changed or problem.falls_short(best)):
                if len(problem.clients) <= REGION:
                    break
                continue
            schedule, steps = self._next_annealing(best, changed)
            # A quick worker anneals for longer: one more partition gains less than its time would.
            share = steps * region.sum() / min(worker.expected_steps, worker.budget.expected_steps)
            worker.anneal(schedule, min(worker.spent + share, 1), np.flatnonzero(region))
            best = cheapest(best, worker.latest)
        return best, offered

    def recombine(self, best: Found, offered: list[Trips], queue: bool = True) -> tuple[bool, np.ndarray]:
        """Give the worker one partition's answer, and bring the trips on offer up to date.

        Gives whether that differs from the plan, and by place the region that was replanned. To `queue`
        for the bays often costs an answer several trips, so the chain search gets it before that.
        """
        worker, problem = self.worker, self.problem
        offered.append(worker.take_trips())
        keys = worker.revisit(best)
        own, region = worker.take_trips(), self._region(best)
        try:
            changed = self._partition(self._trips_in(region, own, offered), keys, region, queue)
        except HighsError as error:  # annealing goes on alone, and the plan says so
            self.failure = str(error)
            return False, region
        if len(problem.clients) <= REGION and problem.falls_short(best):
            offered[:] = own, self.promising
        return changed, region

    def _next_annealing(self, best: Found, changed: bool) -> tuple[cooling.Schedule, int]:
        """What follows a partition: a schedule, and its steps for each client."""
        if not self.problem.falls_short(best):
            return cooling.REPAIR, REPAIR_STEPS_A_CLIENT
        if self.problem.lacks_time(best):
            if not changed:
                return cooling.REPAIR_SHORT, PACKING_STEPS_A_CLIENT
            if self.overran:
                return cooling.PACK, PACKING_STEPS_A_CLIENT
            return cooling.REPAIR, REPAIR_STEPS_A_CLIENT
        # With time to spare, trips pack easily, and it is the partitions that gain.
        if not changed:
            return cooling.REFIT, 100
        return (cooling.PACK, 60) if self.overran else (cooling.REPAIR, 40)

    def _region(self, best: Found) -> np.ndarray:
        """By place: the clients nearest to two chosen at random, and all that share trips with them."""
        problem, worker = self.problem, self.worker
        seeds = worker.chance.choice(problem.clients, 2)
        if unmet := np.flatnonzero(worker.state.clients["unmet_at"]).tolist():
            seeds[0] = worker.chance.choice(unmet)
        ranks = problem.km_between(seeds).argsort(kind="stable").argsort().min(axis=0)
        region = np.zeros(len(problem.day.places), bool)
        region[problem.clients[ranks.argsort(kind="stable")[:REGION]]] = True
        places = best.visits()["place"]
        trips = np.cumsum(places < len(problem.day.bases))
        region[places[np.isin(trips, trips[region[places]])]] = True
        region[: len(problem.day.bases)] = False
        return region

    def _trips_in(self, region: np.ndarray, own: Trips, lots: list[Trips]) -> Trips:
        """The plan's own trips, and the best of the others that stay within the region."""
        stops = np.count_nonzero(np.diff(own.parcels["place"], prepend=0)) / max(len(own.columns), 1)
        most = int(PRICED_A_CLIENT * region.sum() / max(stops, 1.5) ** 2)
        return merge([own, merge([lot.pick(np.flatnonzero(lot.within(region))) for lot in lots], most)])

    def _partition(self, trips: Trips, keys: np.ndarray, region: np.ndarray, queue: bool) -> bool:
        """Give the worker the best mix of these trips. False if that is the plan that it has."""
        worker, budget = self.worker, self.worker.budget
        allowed = max(budget.seconds / 60, min(SOLVE_SECONDS, MOST_SHARE * budget.seconds))
        if math.isfinite(budget.steps):
            worker.steps += STEPS_A_SECOND / 4
        if not len(trips.columns):
            return False
        used, wanted = np.sort(keys[keys > 0]), trips.columns["key"]
        driven = np.searchsorted(used, wanted, "right") - np.searchsorted(used, wanted)
        timed, short = math.isinf(budget.steps), self.problem.lacks_time(worker.best)
        if short and self.overran:  # such answers are only starting points, and many rough ones do best
            allowed /= 2
        misfits = not short and self.problem.falls_short(worker.best)
        allowed *= MISFIT_SECONDS if misfits else 1
        shortlisted = self.shortlisted * (MISFIT_TRIPS if misfits else 1)

        def seconds_left(share: float) -> float:
            return min(share * allowed if timed else math.inf, 0.98 * budget.seconds - budget.clock())

        margins = self.margins.clip(max=MOST_MARGIN) * worker.chance.uniform() if short else self.margins
        began = budget.clock()
        model = programme(
            self.problem, trips, driven, ~trips.within(region) | (trips.columns["linked"] > 0), margins
        )
        needed, ranked = shortlist(model, seconds_left(1), worker.chance)
        self.promising = trips.pick(ranked[: PROMISING_A_CLIENT * max(region.sum(), 100)])
        chosen = np.sort(np.append(needed, ranked[: int(shortlisted * max(region.sum(), 30))]))
        share, began = max(1 - (budget.clock() - began) / allowed, 0.5), budget.clock()
        change = partition(model, chosen, seconds_left(share), lambda: bool(budget.halt[0])) - driven
        if timed:
            taken = (budget.clock() - began) / (share * allowed)
            growth = 0.75 if taken > 0.9 else 1.4 if taken < 0.4 else 1
            self.shortlisted = float(np.clip(self.shortlisted * growth, 2, 40))
        if change.any():
            dropped = [
                at
                for row in np.flatnonzero(change < 0)
                for at in np.argwhere(keys == wanted[row])[: -change[row]]
            ]
            added = trips.pick(np.repeat(np.arange(len(change)), change.clip(min=0)))
            worker.exchange(dropped, added, queue)
            self._learn_margins()
        return bool(change.any())

    def _learn_margins(self) -> None:
        state, layout = self.worker.state, self.problem.data.layout
        overtime = np.bincount(layout, state.routes.tallies["overtime"], len(layout))
        minutes = np.bincount(layout, self.problem.day.trucks["longest_day"].clip(min=1), len(layout))
        failed = (overtime > 0) | (state.truck_flags["unassigned"] > 0)
        self.overran = bool(failed.any())
        self.margins = 0.95 * self.margins + 0.005 * failed + 1.5 * overtime / minutes.clip(min=1)
