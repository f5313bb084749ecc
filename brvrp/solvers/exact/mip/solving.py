"""HiGHS on the model, with each longer subtour cut when it appears.

HiGHS seldom looks at its clock, and cannot be interrupted during a first linear programme of many minutes.
So a large model is solved in a process of its own, which reads a request and writes standings, pickled.
"""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from brvrp.solvers import highs
from brvrp.solvers.exact.mip.model import Answer, StudyModel
from brvrp.solvers.highs import HighsError

MOST_INT = 2**31 - 1
TELL_SECONDS = 0.2
_PACKAGE_PARENT = Path(__file__).resolve().parents[4]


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


def solve_apart(request: Request, tell: Callable[[Standing], bool]) -> None:
    """As `Solving.run`, but `tell` is called steadily, and its wish to stop is met at once."""
    child = subprocess.Popen(
        [sys.executable, "-c", f"import {__name__} as apart; apart.serve()"],
        cwd=_PACKAGE_PARENT,  # this very copy of the package, and no file of the user's, is imported
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,  # Ctrl-C is for the parent
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    news: queue.SimpleQueue[Standing | None] = queue.SimpleQueue()
    talker = threading.Thread(target=_converse, args=(child, request, news), daemon=True)
    talker.start()
    try:
        standing: Standing | None = request.start
        while standing and not tell(standing):
            with suppress(queue.Empty):
                standing = news.get(timeout=TELL_SECONDS)
        if standing is None and child.wait():
            raise HighsError(f"exit {child.returncode}")
    finally:
        child.kill()
        talker.join()
        with suppress(OSError):
            child.communicate()


def _converse(child: subprocess.Popen, request: Request, news: queue.SimpleQueue[Standing | None]) -> None:
    assert child.stdin and child.stdout
    with suppress(OSError, EOFError, pickle.UnpicklingError):  # the child has ended
        pickle.dump(request, child.stdin)
        child.stdin.flush()
        while True:
            news.put(pickle.load(child.stdout))
    news.put(None)


def serve() -> None:
    """The child's side. It leaves as soon as its parent does."""
    told: tuple[int, ...] = ()

    def tell(standing: Standing) -> bool:
        nonlocal told
        if (news := (standing.best.objective, standing.ceiling, standing.nodes, standing.cuts)) != told:
            told = news
            pickle.dump(standing, pipe)
            pipe.flush()
        return False

    def leave_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # whatever HiGHS prints must stay out of the pipe
    solving = Solving(pickle.load(sys.stdin.buffer), tell)
    threading.Thread(target=leave_with_parent, daemon=True).start()
    solving.run()
    os._exit(0)
