"""Makes the hybrid dive on any day, however small or easy."""

import math
from unittest import mock

import numpy as np

from brvrp.solvers.search import dive
from brvrp.solvers.search.problem import Problem
from brvrp.solvers.search.worker import Budget, Worker
from brvrp.solvers.task import Outcome


def new_diver(task):
    worker = Worker(Problem(task), Budget(1e9, math.inf, lambda: 0.0, np.zeros(1, bool)), 0)
    worker.revisit(worker.best)
    return dive.Diver(worker)


def dive_alone(task, dives=3, steps=20):
    """The outcome of so many dives from an empty plan, with one truck and a few steps left to annealing."""
    diver, little = new_diver(task), {"LAST_STEPS": steps, "ALL_STEPS": steps, "LAST_TRUCKS": 1}
    diver.suits = mock.Mock(side_effect=lambda _: diver.possible and diver.suits.call_count < dives)
    with mock.patch.multiple(dive, FREED=(2, 4), **little):
        diver.search(diver.worker.best, 1)
    problem, best = diver.problem, diver.worker.best
    assert not diver.failure
    return Outcome(problem.plan_routes(best), problem.score(best))
