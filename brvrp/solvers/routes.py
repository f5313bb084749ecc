"""Routes as arrays, and their translation into a plan's routes.

A truck's day is a row of visits. A visit to the base opens each trip, and one more ends the day:
`base, a, b, base, c, base`. An unused truck has only that last one.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from brvrp.model import Load, Route, Scenario, Stop, Trip, Truck
from brvrp.solvers.arrays import NEVER, DayArrays, groups_of, record, sorted_orders
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.timing import set_starts

MOST_VISITS = 300_000
"""Room for visits over all trucks, which bounds memory on days that set no limits."""
FIXED = -1
"""A visit whose `trip` is `FIXED - n` stands for the whole of the truck's fixed trip number n, from 0."""

VISIT = record(
    "litres opens closes minutes start tail_minutes tail_earliest tail_latest "
    "head_minutes head_earliest head_latest km empty space ready",
    "place trip",
)
LOAD = record("litres", "trip place order group count")
TALLY = record(
    "km idle idle_km off_minutes overtime spare room moved", "visits loads trips prefers next_trip"
)


class Routes(NamedTuple):
    """A row for each truck. `tallies` say how much of each row is in use, and what the route adds up to."""

    visits: np.ndarray
    loads: np.ndarray
    tallies: np.ndarray


def new_routes(day: DayArrays, rows: int | None = None) -> Routes:
    """Room for the longest route that the day allows, on each truck or on so many rows."""
    trucks, clients = day.trucks, day.places[1:]
    smallest = day.groups["litres"].min(initial=NEVER)
    stops = np.ceil(day.orders["litres"] / smallest + 1).sum()
    if (brief := clients["stop_minutes"].min(initial=NEVER)) > 0:
        stops = min(stops, trucks["max_minutes"].max(initial=0) / brief)
    most = max(MOST_VISITS // max(len(trucks), 1), 200)
    length = int(min(2 * stops + 4, most)) + 16
    widest = int((trucks["end_group"] - trucks["first_group"]).max(initial=1))
    per_stop = int((clients["end_order"] - clients["first_order"]).max(initial=1)) * widest
    loads = min(length * min(per_stop, 8), 4 * most) + per_stop
    rows = len(trucks) if rows is None else rows
    return Routes(np.zeros((rows, length), VISIT), np.zeros((rows, loads), LOAD), np.zeros(rows, TALLY))


@inline
def has_space(routes: Routes, truck: int, visits: int, loads: int) -> bool:
    """Whether the truck's rows can take so many more entries."""
    tally = routes.tallies[truck]
    return tally.visits + visits <= routes.visits.shape[1] and tally.loads + loads <= routes.loads.shape[1]


@inline
def set_stop(day: DayArrays, visit: Any, trip: int, place: int, litres: float) -> None:
    client = day.places[place]
    visit.place, visit.trip, visit.litres = place, trip, litres
    visit.opens, visit.closes = client.opens, client.closes
    visit.minutes = client.stop_minutes + litres * day.minutes_per_litre


@inline
def set_loading(day: DayArrays, visit: Any, truck: int, trip: int, ready: float) -> None:
    visit.place, visit.trip, visit.litres = 0, trip, 0.0
    visit.opens, visit.closes = max(ready, day.trucks[truck].earliest), NEVER
    visit.minutes = day.places[0].stop_minutes


@inline
def set_end(day: DayArrays, visit: Any, truck: int) -> None:
    visit.place, visit.trip, visit.litres = 0, 0, 0.0
    visit.opens, visit.closes, visit.minutes = 0.0, day.trucks[truck].latest, 0.0


@kernel
def set_timetables(day: DayArrays, routes: Routes) -> None:
    for truck in range(len(day.trucks)):
        if routes.tallies[truck].visits > 1:
            set_starts(day, routes.visits[truck], routes.tallies[truck].visits, day.trucks[truck].max_minutes)


def plan_routes(
    scenario: Scenario, day: DayArrays, routes: Routes, fixed: Mapping[str, list[Trip]] | None = None
) -> list[Route]:
    """The routes as a plan has them, with times and numbered compartments."""
    set_timetables(day, routes)
    order_ids = [order.id for order in sorted_orders(scenario)]
    result = []
    for row, truck in enumerate(scenario.trucks):
        tally = routes.tallies[row]
        cargo: dict[tuple[int, int], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
        for litres, trip, place, order, group, count in routes.loads[row, : tally["loads"]].tolist():
            cargo[trip, place][order_ids[order]].append(
                (group - day.trucks[row]["first_group"], count, litres)
            )
        visits = routes.visits[row, : max(tally["visits"] - 1, 0)][["start", "place", "trip"]].tolist()
        trips = []
        for start, place, trip in visits:
            if trip <= FIXED:
                trips.append((fixed or {})[truck.id][FIXED - trip])
            elif place == 0:
                unused = _compartments_by_group(truck)
                stops = [
                    Stop(
                        client=scenario.clients[there - 1].id,
                        start=round(begins, 3),
                        loads=_loads(cargo[trip, there], unused, day.min_fill),
                    )
                    for begins, there, on_trip in visits
                    if there and on_trip == trip
                ]
                trips.append(Trip(start=round(start, 3), stops=tuple(stops)))
        if trips:
            result.append(Route(truck=truck.id, trips=tuple(trips)))
    return result


def _compartments_by_group(truck: Truck) -> list[Iterator[tuple[int, float]]]:
    numbered = list(enumerate(truck.compartments, 1))
    return [iter([(n, c.litres) for n, c in numbered if c == kind]) for kind, _ in groups_of(truck)]


def _loads(
    cargo: dict[str, list[Any]], unused: list[Iterator[tuple[int, float]]], min_fill: float
) -> tuple[Load, ...]:
    """Each order's compartments full, but for the last ones, which share the shortfall within `min_fill`."""
    loads = []
    for order, parts in cargo.items():
        taken = [next(unused[group]) for group, count, _ in parts for _ in range(count)]
        short = math.fsum(size for _, size in taken) - math.fsum(litres for *_, litres in parts)
        for number, size in reversed(taken):
            less = min(max(short, 0.0), size * (1 - min_fill))
            short -= less
            if (litres := round(size - less, 8)) > 0:
                loads.append(Load(compartment=number, order=order, litres=litres))
    return tuple(sorted(loads, key=lambda load: load.compartment))
