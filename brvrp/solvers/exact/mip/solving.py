"""HiGHS on the model, with each longer subtour cut when it appears."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from brvrp.solvers import highs
from brvrp.solvers.exact.mip.model import Answer, StudyModel

MOST_INT = 2**31 - 1


@dataclass(frozen=True)
class Standing:
    """The best solution so far. None is worth more than `ceiling`."""

    best: Answer
    ceiling: int
    constraints: int
    nodes: int = 0
    cuts: int = 0


@dataclass(frozen=True)
class Request:
    model: StudyModel
    start: Standing
    seed: int
    seconds: float
    nodes: int | None


class Solving:
    """`tell` is given the standing several times a second, and says whether to stop."""

    def __init__(self, request: Request, tell: Callable[[Standing], bool]) -> None:
        self.request, self.model, self.standing, self.tell = request, request.model, request.start, tell
        self.deadline = time.perf_counter() + request.seconds
        self.stopped = False
        self.subtours: list[list[int]] = []
        """Seen and not yet cut."""
        self.highs = self._load()

    def run(self) -> None:
        """Search until a solution has a subtour; cut it, and start again from the best solution without."""
        most_nodes, solver = min(self.request.nodes or MOST_INT, MOST_INT), self.highs
        while self.standing.nodes < most_nodes and time.perf_counter() < self.deadline:
            seconds, size = max(self.deadline - time.perf_counter(), 1e-3), self.model.size
            highs.set_options(solver, mip_max_nodes=most_nodes - self.standing.nodes, time_limit=seconds)
            highs.check(solver.setSolution(size, np.arange(size), self.standing.best.values), "setSolution")
            self.nodes_before = self.standing.nodes
            if highs.run(solver, self._tell) == highs.Status.kInfeasible:  # staying at the base is feasible
                raise highs.HighsError(solver.modelStatusToString(highs.Status.kInfeasible))
            info = solver.getInfo()
            if info.primal_solution_status == highspy.kSolutionStatusFeasible:
                self._consider(np.array(solver.getSolution().col_value))
            if info.valid:
                self._note(info)
            cuts, self.subtours = self.subtours, []
            for places in cuts:
                highs.add_rows(solver, *self.model.subtour_cut(places))
            self._update(cuts=self.standing.cuts + len(cuts), constraints=solver.getNumRow())
            if self._tell() or not cuts:
                break

    def _load(self) -> highspy.Highs:
        # Presolve takes half a minute on a full-size day, and removes next to nothing.
        solver = highs.new_highs(random_seed=self.request.seed % MOST_INT, mip_rel_gap=0.0, presolve="off")
        model, variables = self.model, np.arange(self.model.size)
        highs.check(solver.addVars(model.size, np.zeros(model.size), model.upper))
        highs.check(solver.changeColsCost(model.size, variables, model.gains))
        highs.check(solver.changeColsIntegrality(model.size, variables, np.ones(model.size, np.uint8)))
        highs.check(solver.changeObjectiveSense(highspy.ObjSense.kMaximize))
        for rows in model.constraints():
            highs.add_rows(solver, *rows)
        solver.cbMipImprovingSolution.subscribe(lambda event: self._consider(event.data_out.mip_solution))
        solver.cbMipInterrupt.subscribe(self._ask)
        return solver

    def _ask(self, event: Any) -> None:
        self._note(event.data_out)
        event.interrupt(bool(self.subtours))

    def _note(self, counts: Any) -> None:
        ceiling = self.standing.ceiling
        if math.isfinite(counts.mip_dual_bound):
            ceiling = min(ceiling, math.floor(counts.mip_dual_bound + 1e-4))
        self._update(ceiling=ceiling, nodes=self.nodes_before + max(counts.mip_node_count, 0))

    def _consider(self, solution: np.ndarray) -> None:
        answer = self.model.read(solution)
        self.subtours += [places for places in map(sorted, answer.subtours) if places not in self.subtours]
        if answer.objective > self.standing.best.objective:
            self._update(best=answer)

    def _update(self, **changes: Any) -> None:
        self.standing = replace(self.standing, **changes)

    def _tell(self) -> bool:
        """HiGHS's thread only updates the standing: the caller hears of it on its own."""
        self.stopped |= self.tell(self.standing)
        return self.stopped
