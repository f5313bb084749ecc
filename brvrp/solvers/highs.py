"""What the solvers share of HiGHS."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse


def new_highs(**options: Any) -> highspy.Highs:
    """A silent solver. All solvers in a process share one scheduler, so each must ask for one thread."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def add_rows(highs: highspy.Highs, lower: np.ndarray, upper: np.ndarray, matrix: Any = None) -> None:
    """Add `lower ≤ matrix @ x ≤ upper`, or rows that are empty for now."""
    rows = sparse.csr_array((len(lower), 1) if matrix is None else matrix)
    highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)


def add_columns(highs: highspy.Highs, costs: np.ndarray, matrix: np.ndarray) -> None:
    """Add variables from 0 upwards. `matrix` has a line for each, with its coefficient in every row."""
    columns, count = sparse.csr_array(matrix), len(costs)
    bounds = np.zeros(count), np.full(count, np.inf)
    highs.addCols(count, costs, *bounds, columns.nnz, columns.indptr[:-1], columns.indices, columns.data)


def allow_seconds(highs: highspy.Highs, seconds: float) -> None:
    """Limit the next run of a linear programme, whose clock counts all the runs before it."""
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 1e-3))
