"""Recombines the trips seen by set partitioning (Rochat and Taillard, 1995), in HiGHS.

Each client has a row for its litres, with a slack for what is unmet, and a row for its visits, with a
slack for the extra ones. The linear relaxation prices the whole pool; only the trips with the least
reduced costs go on to the integer programme.
"""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from brvrp.solvers.arrays import DayArrays, Prices
from brvrp.solvers.search.fleet_rows import Fleet, fleet_rows
from brvrp.solvers.search.pool import Trips

PRICED_AT_ONCE = 400


class Programme(NamedTuple):
    """Minimise `costs` · x with `lower` ≤ `matrix` x ≤ `upper`. The trips come first, then the slacks."""

    costs: np.ndarray
    most: np.ndarray
    whole: np.ndarray
    matrix: sparse.csc_array
    lower: np.ndarray
    upper: np.ndarray


def programme(
    day: DayArrays,
    prices: Prices,
    fleet: Fleet,
    layout: np.ndarray,
    trips: Trips,
    margins: np.ndarray,
    incumbent: np.ndarray,
) -> Programme:
    columns, parcels = trips
    clients, count = day.places, len(columns)
    places, owner = parcels["place"], np.repeat(np.arange(count), columns["stops"])
    unit = _common_measure(np.append(parcels["litres"], clients["demand"]))
    step = unit or day.groups["litres"].min()
    rows, one = np.arange(len(clients)), np.ones(len(clients))
    entries = [
        (places, owner, parcels["litres"] / step),
        (rows, count + rows, one),
        (len(rows) + places, owner, np.ones(len(owner))),
        (len(rows) + rows, count + len(rows) + rows, -one),
    ]
    upper = [*clients["demand"] / step, *np.minimum(clients["least_visits"], clients["most_visits"])]
    for members, weights, limit in fleet_rows(day, fleet, layout, columns, places, margins):
        entries.append((np.full(len(members), len(upper)), members, weights))
        upper.append(max(limit, weights @ incumbent[members]))
    row, column, value = map(np.concatenate, zip(*entries, strict=True))
    repeats = np.minimum.reduceat(clients["demand"][places] / parcels["litres"], columns["first"])
    return Programme(
        costs=np.concatenate([columns["cost"], prices.unmet * step * one, prices.extra_visit * one]),
        most=np.concatenate(
            [np.floor(repeats + 1e-9), upper[: len(rows)], (clients["most_visits"] > 1) * 1000]
        ),
        whole=np.concatenate([np.ones(count), one * bool(unit), one]).astype(bool),
        matrix=sparse.csc_array((value, (row, column)), shape=(len(upper), count + 2 * len(rows))),
        lower=np.append(upper[: len(rows)], np.full(len(upper) - len(rows), -np.inf)),
        upper=np.array(upper, float),
    )


def _common_measure(litres: np.ndarray) -> float:
    """The largest whole volume that divides them all, or 0."""
    return float(np.gcd.reduce(litres.astype(np.int64))) if (litres == litres.round()).all() else 0.0


def shortlist(model: Programme, incumbent: np.ndarray, size: int, seconds: float) -> np.ndarray:
    """The slacks, the incumbent's trips, and the trips that look best to the linear relaxation."""
    count = len(incumbent)
    always = np.append(incumbent > 0, np.ones(len(model.costs) - count, bool))
    inside, reduced = always.copy(), model.costs
    highs = _load(model, np.flatnonzero(inside), seconds, whole=False)
    while True:
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        reduced = model.costs - model.matrix.T @ np.array(highs.getSolution().row_dual)
        wanted = np.flatnonzero((reduced < -1e-7) & ~inside)
        if not len(wanted):
            break
        wanted = wanted[np.argsort(reduced[wanted], kind="stable")[:PRICED_AT_ONCE]]
        inside[wanted], part = True, model.matrix[:, wanted]
        bounds = (np.zeros(len(wanted)), model.most[wanted])
        highs.addCols(
            len(wanted), model.costs[wanted], *bounds, part.nnz, part.indptr[:-1], part.indices, part.data
        )
    clients = (len(model.costs) - count) // 2
    order = np.argsort(reduced[:count], kind="stable")
    by_client = model.matrix[:clients, order].tocsr()
    by_client.sort_indices()
    rank = np.full(count, count)
    np.minimum.at(
        rank,
        by_client.indices,
        np.arange(by_client.nnz) - np.repeat(by_client.indptr[:-1], np.diff(by_client.indptr)),
    )
    always[order[np.argsort(rank, kind="stable")[:size]]] = True
    return np.flatnonzero(always)


def partition(
    model: Programme,
    chosen: np.ndarray,
    incumbent: np.ndarray,
    seconds: float,
    nodes: int,
    stop: Callable[[], bool],
    **opt,
) -> np.ndarray:
    """How many times to drive each trip, in the best solution found among the chosen columns."""
    count = len(incumbent)
    highs = _load(model, chosen, seconds, whole=True)
    for name, value in {"mip_max_nodes": nodes, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-5, **opt}.items():
        highs.setOptionValue(name, value)
    clients = (len(model.costs) - count) // 2
    shortfall = model.upper - model.matrix[:, :count] @ incumbent
    start = highspy.HighsSolution()
    values = np.concatenate([incumbent, shortfall[:clients], -shortfall[clients : 2 * clients]])
    start.col_value = values.clip(min=0)[chosen]
    highs.setSolution(start)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop()))
    highs.run()
    global LAST
    i = highs.getInfo()
    LAST = (round(i.objective_function_value, 3), round(i.mip_dual_bound, 3), i.mip_node_count)
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return incumbent
    times = np.zeros(len(model.costs), np.int64)
    times[chosen] = np.round(highs.getSolution().col_value)
    return times[:count]


def _load(model: Programme, chosen: np.ndarray, seconds: float, whole: bool) -> highspy.Highs:
    highs, part = highspy.Highs(), model.matrix[:, chosen]
    for name, value in {"output_flag": False, "threads": 1, "time_limit": max(seconds, 0.0)}.items():
        highs.setOptionValue(name, value)
    highs.passModel(
        len(chosen), len(model.upper), part.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize),
        0.0, model.costs[chosen], np.zeros(len(chosen)), model.most[chosen], model.lower, model.upper,
        part.indptr[:-1], part.indices, part.data, (model.whole[chosen] & whole).astype(np.int32),
    )  # fmt: skip
    return highs
