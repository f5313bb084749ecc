"""Chooses among trips by set partitioning (Rochat and Taillard, 1995), in HiGHS.

Each order has a row for its litres, with a slack for what is unmet; orders that can stand in for each other
share one. Each client has a row for its visits, with a slack for the extra ones, and a row that makes
it pay for a stop that leaves fuel behind. Scarce stock has a row for each base and product. The linear
relaxation prices all the trips, and only a shortlist goes on to the integer programme.
"""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from brvrp.solvers.core.arrays import BARRED
from brvrp.solvers.highs import Status, check, new_highs, run
from brvrp.solvers.search.fleet_rows import fleet_rows
from brvrp.solvers.search.pool import Trips
from brvrp.solvers.search.problem import Problem

PRICED_AT_ONCE = 200
LP_OPTIONS: dict[str, str | float] = {"presolve": "off", "simplex_strategy": 4}
"""The primal simplex method, since new columns keep a solution feasible."""
MIP_OPTIONS: dict[str, str | float] = {
    "mip_max_nodes": 20,
    "mip_rel_gap": 0.0,
    # A good answer soon matters more than a proof, and with HiGHS's defaults the time goes into cuts.
    "mip_pool_soft_limit": 1,
    "mip_pool_age_limit": 1,
    "mip_lp_age_limit": 1,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Programme(NamedTuple):
    """Minimise `costs` · x, with `least` ≤ x ≤ `most` and `lower` ≤ `matrix` x ≤ `upper`.

    The first `trips` columns are the trips, and the slacks follow. `start` is a solution.
    """

    trips: int
    costs: np.ndarray
    least: np.ndarray
    most: np.ndarray
    whole: np.ndarray
    start: np.ndarray
    matrix: sparse.csc_array
    lower: np.ndarray
    upper: np.ndarray
    visit_rows: slice


def programme(
    problem: Problem, trips: Trips, driven: np.ndarray, held: np.ndarray, margins: np.ndarray
) -> Programme:
    """`driven` says how often the current plan drives each trip, and `held` which must stay so."""
    (columns, parcels), clients, prices = trips, problem.day.places, problem.prices
    demands, row_of = problem.demands, problem.demand_rows
    count, size, wants = len(columns), len(clients), len(demands)
    places, owner = parcels["place"], np.repeat(np.arange(count), columns["parcels"])
    rows = row_of[np.where(parcels["order"] < 0, clients["first_order"][places], parcels["order"])]
    stops = np.append(True, (places[1:] != places[:-1]) | (owner[1:] != owner[:-1]))
    measure = _common_measure(np.append(parcels["litres"], demands["litres"]))
    unit = measure or problem.scale.drop
    ordered, most = demands["litres"] / unit, (demands["litres"] + demands["surplus"]) / unit
    slack = np.where(
        (demands["whole"] > 0) & (ordered > 0), ordered, 1.0
    )  # a whole order is unmet all at once
    entries = [
        (rows, owner, parcels["litres"] / unit),
        (np.arange(wants), count + np.arange(wants), slack),
        (wants + places[stops], owner[stops], np.ones(stops.sum())),
        (wants + np.arange(size), count + wants + np.arange(size), -np.ones(size)),
    ]
    upper = [*most, *np.minimum(clients["least_visits"], clients["most_visits"])]
    if prices.unmet and prices.extra_visit:
        half = prices.extra_visit / prices.unmet / 2
        entries += [
            (
                len(upper) + places[stops],
                owner[stops],
                _left_short(problem, parcels, rows, stops, half) / unit,
            ),
            (len(upper) + problem.demand_places, count + np.arange(wants), -slack),
            (len(upper) + np.arange(size), count + wants + np.arange(size), np.full(size, -2 * half / unit)),
        ]
        upper += [1e-6] * size
    stock = problem.day.stock
    drawn = columns["base"][owner] * stock.shape[1] + demands["stock"][rows]
    scarce = stock.ravel()[drawn] < BARRED / 2
    if scarce.any():
        entries.append((len(upper) + drawn[scarce], owner[scarce], parcels["litres"][scarce] / unit))
        upper += [*np.where(stock < BARRED / 2, stock / unit + 1e-6, np.inf).ravel()]
    for members, weights, limit in fleet_rows(
        problem.day, problem.fleet, problem.data.layout, trips, margins
    ):
        entries.append((np.full(len(members), len(upper)), members, weights))
        upper.append(max(limit, _dot(weights, driven[members])))
    row, column, value = map(np.concatenate, zip(*entries, strict=True))
    matrix = sparse.csc_array((value, (row, column)), shape=(len(upper), count + wants + size))
    matrix.eliminate_zeros()
    planned = matrix @ np.append(driven, np.zeros(wants + size))
    unmet, extra = (ordered - planned[:wants]) / slack, (planned - upper)[wants : wants + size]
    repeats = np.minimum.reduceat(most[rows] * unit / parcels["litres"], columns["first"])
    repeats = np.where(columns["linked"], driven, repeats)
    unmet_costs = (prices.unmet + prices.urgent * demands["urgent"]) * unit * slack
    trucks, truck = problem.day.trucks, columns["truck"]
    days = (columns["minutes"] / trucks["longest_day"].clip(1, 1440)[truck]).clip(max=1)
    trip_costs = columns["cost"] + prices.money * trucks["day_cost"][truck] * days
    return Programme(
        trips=count,
        costs=np.concatenate([trip_costs, unmet_costs, np.full(size, prices.extra_visit)])
        / problem.scale.drive,
        least=np.append(driven * held, np.zeros(wants + size)),
        most=np.concatenate([np.floor(repeats + 1e-9), ordered / slack, (clients["most_visits"] > 1) * 1000]),
        whole=np.concatenate([np.ones(count), demands["whole"] | bool(measure), np.ones(size)]).astype(
            np.int32
        ),
        start=np.concatenate([driven, unmet, extra]).clip(min=0),
        matrix=matrix,
        lower=np.append(ordered, np.full(len(upper) - wants, -np.inf)),
        upper=np.array(upper, float),
        visit_rows=slice(wants, wants + size),
    )


def _dot(one: np.ndarray, other: np.ndarray) -> float:
    """Not by `@`: on long vectors that wakes the BLAS's threads, which then spin on the workers' cores."""
    return float((one * other).sum())


def _left_short(
    problem: Problem, parcels: np.ndarray, rows: np.ndarray, stops: np.ndarray, half: float
) -> np.ndarray:
    """For each stop, litres that its client pays for, as unmet fuel or at twice `half` for an extra visit.

    The rest of an order is lost if no parcel is that small. What else a stop leaves is lost too, or takes
    another stop, and the two share an extra visit. Without this the relaxation buys a fraction of that visit.
    """
    demands, litres, firsts = problem.demands, parcels["litres"], np.flatnonzero(stops)
    smallest = np.full(len(demands), np.inf)
    np.minimum.at(smallest, rows, litres)
    rest = demands["litres"][rows] - litres
    lost = np.add.reduceat(rest.clip(min=0) * (rest + demands["surplus"][rows] < smallest[rows] - 1), firsts)
    clients, places = problem.day.places, parcels["place"][firsts]
    ordered = np.bincount(problem.demand_places, demands["litres"], len(clients))
    left = ordered[places] - np.add.reduceat(litres, firsts) - lost
    return lost + left.clip(0, half) * (clients["least_visits"][places] <= 1)


def _common_measure(litres: np.ndarray) -> float:
    """The largest whole volume that divides them all, or 0."""
    return float(np.gcd.reduce(litres.astype(np.int64))) if (litres == litres.round()).all() else 0.0


def shortlist(model: Programme, seconds: float, chance: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The slacks and the plan's own trips; then the others, each client's of least reduced cost first.

    Ranked over all clients at once, the list would begin with the countless near-equal trips around the base.
    Chance shuffles it a little, so that each call sees other trips.
    """
    chosen = (model.start > 0) | (np.arange(len(model.costs)) >= model.trips)
    order = np.argsort(_reduced_costs(model, chosen.copy(), seconds)[: model.trips], kind="stable")
    by_client = model.matrix[model.visit_rows, order].tocsr()
    by_client.sort_indices()
    places = np.arange(by_client.nnz) - np.repeat(by_client.indptr[:-1], np.diff(by_client.indptr))
    best_place = np.full(model.trips, model.trips)
    np.minimum.at(best_place, by_client.indices, places)
    others = order[np.argsort((best_place + 1) * chance.uniform(1, 4, model.trips), kind="stable")]
    return np.flatnonzero(chosen), others[~chosen[others]]


def _reduced_costs(model: Programme, inside: np.ndarray, seconds: float) -> np.ndarray:
    """Solve the relaxation by adding the columns that would improve it, a batch at a time."""
    highs, reduced = _load(model, np.flatnonzero(inside), seconds, whole=False), model.costs
    while True:
        if run(highs) != Status.kOptimal:
            return reduced
        reduced = model.costs - model.matrix.T @ np.array(highs.getSolution().row_dual)
        wanted = np.flatnonzero((reduced < -1e-6) & ~inside)
        if not len(wanted):
            return reduced
        wanted = wanted[np.argsort(reduced[wanted], kind="stable")[:PRICED_AT_ONCE]]
        inside[wanted], part = True, model.matrix[:, wanted]
        limits = (model.costs[wanted], model.least[wanted], model.most[wanted])
        check(highs.addCols(len(wanted), *limits, part.nnz, part.indptr[:-1], part.indices, part.data))


def partition(model: Programme, chosen: np.ndarray, seconds: float, stop: Callable[[], bool]) -> np.ndarray:
    """How many times to drive each trip, in the best solution found among the chosen columns."""
    highs = _load(model, chosen, seconds, whole=True)
    start = highspy.HighsSolution()
    times = model.start.copy()
    start.col_value = model.start[chosen]
    check(highs.setSolution(start))
    run(highs, stop)
    info = highs.getInfo()
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if solved and info.objective_function_value < _dot(model.costs, model.start) - 1e-6:
        times[chosen] = highs.getSolution().col_value
    return times[: model.trips].round().astype(np.int64)


def _load(model: Programme, chosen: np.ndarray, seconds: float, whole: bool) -> highspy.Highs:
    highs, part = new_highs(time_limit=max(seconds, 0.0)), model.matrix[:, chosen]
    for name, value in (MIP_OPTIONS if whole else LP_OPTIONS).items():
        highs.setOptionValue(
            name, value
        )  # unchecked: they only serve speed, and not every HiGHS has them all
    shape = (len(chosen), len(model.upper), part.nnz, int(highspy.MatrixFormat.kColwise))
    columns = (model.costs[chosen], model.least[chosen], model.most[chosen])
    entries = (part.indptr[:-1], part.indices, part.data)
    sense = int(highspy.ObjSense.kMinimize)
    check(
        highs.passModel(
            *shape, sense, 0.0, *columns, model.lower, model.upper, *entries, model.whole[chosen] * whole
        )
    )
    return highs
