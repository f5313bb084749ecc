"""Breeds plans where only distance counts, by the selective route exchange of Nagata and Kobayashi (2010).

With long trips, each annealing gets some districts right and others wrong, and set partitioning finds no
trips of two plans that fit together. A child takes a district's routes from a second plan, and is mended.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from brvrp.model.kinds import truck_kinds
from brvrp.solvers.core.arrays import TINY
from brvrp.solvers.core.routes import Routes
from brvrp.solvers.search.cooling import AnnealingParams, Schedule
from brvrp.solvers.search.problem import Found, served
from brvrp.solvers.search.ruin import LONG_TRIP
from brvrp.solvers.search.worker import Worker

PARENT: Schedule = (
    (0.0, AnnealingParams(0.4, 15, 200, 1)),
    (0.72, AnnealingParams(0.1, 15, 100, 1)),
    (1.0, AnnealingParams(0.015, 15, 20, 1)),
)
"""For a first plan. Most of the time goes to the temperatures at which routes take their shape."""
MEND: Schedule = ((0.0, AnnealingParams(0.06, 15, 200, 1)), (1.0, AnnealingParams(0.015, 15, 30, 1)))
PARENT_STEPS, MENDING_STEPS = 230, 12
"""For each client, and for each of those on a child's changed routes."""
SHARE_FOR_PARENTS = 0.55
FEWEST_PLANS, MOST_PLANS = 4, 30
LEAST_UNLIKE = 0.25
"""The share of its legs in which a child must differ from each better plan. It falls to 0 by the end."""
MOST_TAKEN, DISTRICTS_TRIED = 12, 3


class Breeder:
    def __init__(self, worker: Worker) -> None:
        self.worker, self.problem = worker, worker.problem
        self.plans: list[Found] = []
        steps = SHARE_FOR_PARENTS * worker.budget.expected_steps
        self.size = int(min(steps / (PARENT_STEPS * len(self.problem.clients)), MOST_PLANS))

    @cached_property
    def _alike(self) -> np.ndarray:
        """[truck, truck]: whether each may drive the other's route."""
        kinds = np.zeros(len(self.problem.day.trucks), int)
        for kind in truck_kinds(self.problem.scenario):
            kinds[kind] = kind[0]
        return kinds[:, None] == kinds

    def suits(self, found: Found) -> bool:
        """Whether trips are long, routes share no stock or bays, and there is time for enough plans."""
        problem, day = self.problem, self.problem.day
        free = not (problem.start.given or day.bays or day.stock.shape[1] > 1 or problem.falls_short(found))
        long = len(problem.clients) > LONG_TRIP * found.routes.tallies["trips"].sum()
        return bool(free and long and self.size >= FEWEST_PLANS)

    def breed(self, everyones: list[Found], until: float) -> None:
        """A child replaces its first parent, if better. Towards the end, only the best plans get any."""
        worker, plans = self.worker, self.plans
        strangers = [plan for plan in everyones if not any(plan is own for own in plans)]
        while worker.spent < until:
            plans.sort(key=lambda plan: plan.cost)
            left = np.clip((1 - worker.spent) / (1 - SHARE_FOR_PARENTS), 0, 1)
            own = worker.chance.integers(int(len(plans) * left**0.5) or 1)
            mates = [*plans[:own], *plans[own + 1 :], *strangers] or plans
            routes, seeds = self._cross(plans[own].routes, mates[worker.chance.integers(len(mates))].routes)
            worker.start_from(routes)
            worker.anneal(MEND, worker.after(MENDING_STEPS * len(seeds)), seeds)
            child = worker.latest
            if child.cost < plans[own].cost:
                better = [self._next_places(plan) for plan in plans if plan.cost <= child.cost + TINY]
                following = self._next_places(child)
                if all((following != other).mean() > LEAST_UNLIKE * left for other in better):
                    plans[own] = child

    def _next_places(self, plan: Found) -> np.ndarray:
        """By client: where its truck goes next."""
        places, following = plan.visits()["place"], np.zeros(len(self.problem.day.places))
        following[places[:-1]] = places[1:]
        return following[self.problem.clients]

    def _cross(self, own: Routes, mate: Routes) -> tuple[Routes, np.ndarray]:
        """The child, and the clients of its changed routes. Each of the mate's routes goes to the truck of
        its kind whose route it is most like."""
        ours, theirs = served(self.problem.day, own), served(self.problem.day, mate)
        shared = (sparse.csr_array(ours, dtype=int) @ sparse.csr_array(theirs.T, dtype=int)).toarray()
        match = linear_sum_assignment(np.where(self._alike, -shared, np.inf))[1]
        theirs = theirs[match]
        taken = self._district(shared[:, match], (ours != theirs).any(axis=1) & theirs.any(axis=1))
        if not taken:
            return own, self.problem.clients
        lost = ours & theirs[taken].any(axis=0)
        lost[2 * lost.sum(axis=1) > ours.sum(axis=1)] = lost[taken] = True
        visits, loads = (_widened(*pair) for pair in zip(own[:2], mate[:2], strict=True))
        child, rows = Routes(visits, loads, own.tallies.copy()), np.arange(len(ours))[:, None]
        visits["litres"][lost[rows, visits["place"]]] = 0
        kept = ~lost[rows, loads["place"]] & (np.arange(loads.shape[1]) < own.tallies["loads"][:, None])
        loads[:], child.tallies["loads"] = loads[rows, (~kept).argsort(kind="stable")], kept.sum(axis=1)
        visits[taken, : mate.visits.shape[1]] = mate.visits[match[taken]]
        loads[taken, : mate.loads.shape[1]] = mate.loads[match[taken]]
        child.tallies[taken] = mate.tallies[match[taken]]
        return child, np.flatnonzero(ours[lost.any(axis=1)].any(axis=0) | theirs[taken].any(axis=0))

    def _district(self, shared: np.ndarray, differs: np.ndarray) -> list[int]:
        """Routes of the mate that differ, and together serve nearly the same clients as some of the plan's.

        `shared` counts the clients of each [own route, mate's route].
        """
        chance, sizes, least, best = self.worker.chance, shared.sum(axis=1), np.inf, list[int]()
        parts = shared / sizes.clip(min=1)[:, None]
        for first in chance.permutation(np.flatnonzero(differs))[:DISTRICTS_TRIED]:
            taken, inside = [first], shared[:, first]
            while len(taken) < min(MOST_TAKEN, differs.sum() - 1):
                ties = np.where(differs, inside @ parts * chance.uniform(1, 2, len(sizes)), -1)
                ties[taken] = -1
                taken = [*taken, ties.argmax()]
                inside = inside + shared[:, taken[-1]]
                misfit = (np.minimum(inside, sizes - inside).sum() + 2) / len(taken) ** 0.5
                if (misfit := misfit * chance.uniform(1, 1.5)) < least:
                    least, best = misfit, taken
        return best


def _widened(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    """A copy with room for any of the others."""
    return np.hstack([rows, np.zeros_like(others[:, rows.shape[1] :])])
