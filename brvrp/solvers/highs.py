"""What the solvers share of HiGHS. Solve with `run`, and pass any other call's status to `check`."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Status
from scipy import sparse

from brvrp.text import tr

ASK_SECONDS = 0.05
"""How often `run` asks its caller whether to stop."""
PRIMAL, DUAL = 4, 1
"""Simplex strategies: new columns keep a solution feasible, and new rows keep its prices so."""
ANSWERS = (
    Status.kOptimal,
    Status.kModelEmpty,
    Status.kInfeasible,
    Status.kTimeLimit,
    Status.kIterationLimit,
    Status.kSolutionLimit,
    Status.kInterrupt,
)
"""Any other status is a failure."""


class HighsError(RuntimeError):
    """HiGHS refused a model or an option, or failed to solve."""

    def __init__(self, detail: str) -> None:
        super().__init__(tr("HiGHS failed: {detail}", "O HiGHS falhou: {detail}", detail=detail))


def check(status: highspy.HighsStatus | None, call: str = "") -> None:
    if status == highspy.HighsStatus.kError:
        raise HighsError(call or str(status))


def new_highs(**options: Any) -> highspy.Highs:
    """A silent solver that uses one core."""
    highs = highspy.Highs()
    set_options(highs, **{"output_flag": False, "threads": 1, **options})
    return highs


def set_options(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        check(highs.setOptionValue(name, value), f"{name} = {value!r}")


def run(highs: highspy.Highs, stop: Callable[[], bool] | None = None) -> Status:
    """Solve, and give one of the `ANSWERS`. Raises `HighsError` if a second try, from scratch, fails too.

    HiGHS keeps a scheduler for each thread that calls it, and refuses a solve that asks for another number
    of cores than the first did. So it runs on a new thread, where it meets neither the caller's own solves
    nor any to come. Its callbacks run there too. `stop` is asked on the caller's thread, and it or Ctrl-C
    interrupts an integer programme; a linear one ends at its time limit.
    """
    leave = threading.Event()

    def heed(event: Any) -> None:
        if leave.is_set():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(heed)
    try:
        with ThreadPoolExecutor(1, "highs") as thread:
            solving = thread.submit(_solve, highs)
            try:
                while not wait([solving], ASK_SECONDS).done:
                    if stop is not None and stop():
                        leave.set()
            finally:
                leave.set()
    finally:
        highs.cbMipInterrupt.unsubscribe(heed)
    if not solving.result():
        raise HighsError(highs.modelStatusToString(highs.getModelStatus()))
    return highs.getModelStatus()


def _solve(highs: highspy.Highs) -> bool:
    def answered() -> bool:
        return highs.run() != highspy.HighsStatus.kError and highs.getModelStatus() in ANSWERS

    try:
        if answered():
            return True
        highs.clearSolver()
        return answered()
    finally:
        # This thread's scheduler only. Windows can deadlock if it is left to the thread's exit.
        (getattr(highs, "resetThreadScheduler", None) or highs.resetGlobalScheduler)(False)


def add_rows(highs: highspy.Highs, lower: np.ndarray, upper: np.ndarray, matrix: Any = None) -> None:
    """Add `lower ≤ matrix @ x ≤ upper`, or rows that are empty for now."""
    rows = sparse.csr_array((len(lower), 1) if matrix is None else matrix)
    entries = (rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    check(highs.addRows(len(lower), lower, upper, *entries), "addRows")


def add_columns(highs: highspy.Highs, costs: np.ndarray, matrix: Any) -> None:
    """Add variables from 0 upwards. `matrix` has a line for each, with its coefficient in every row."""
    columns, count = sparse.csr_array(matrix), len(costs)
    entries = (columns.nnz, columns.indptr[:-1], columns.indices, columns.data)
    check(highs.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *entries), "addCols")


def allow_seconds(highs: highspy.Highs, seconds: float) -> None:
    """Limit the next run of a linear programme, whose clock counts all the runs before it."""
    set_options(highs, time_limit=highs.getRunTime() + max(seconds, 1e-3))
