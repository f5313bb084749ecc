"""Between the kernels' arrays and a plan's routes, with times, breaks and numbered compartments."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from brvrp.model import Break, Day, Load, Route, Scenario, Stop, Trip, Truck
from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.walk import Walk
from brvrp.solvers.core.arrays import BARRED, BLOCK, ROUNDING, DayArrays, groups_of, sorted_orders
from brvrp.solvers.core.routes import FIXED, Routes, new_bays, occupy
from brvrp.solvers.core.schedule import new_scheduler
from brvrp.solvers.core.timetable import time_route

LEEWAY = 1e-3
"""Minutes by which a route may outlast its limit, since a plan's times are rounded to that."""


class FixedTrip(NamedTuple):
    """`breaks` are taken on the trip, and `after` at the base once it is back, until it `ends`."""

    trip: Trip
    breaks: tuple[Break, ...]
    after: tuple[Break, ...]
    ends: float
    block: tuple[float, float, float, float]
    """Its row of `DayArrays.blocks`."""


def fixed_trips(day: Day, route: Route, numbers: Collection[int], past: float) -> list[FixedTrip]:
    """These trips of the route, from 1. A break at the base stays with one only if begun before `past`."""
    driver, fixed = day.limits(day.trucks[route.truck]), []
    figures = Walk(day, [route]).trip_figures
    breaks = sorted(route.breaks, key=lambda pause: pause.start)
    for trip, walked in zip(route.trips, figures, strict=True):
        if walked.trip not in numbers:
            continue
        back = walked.end - CLOCK_SLACK
        next_start = route.trips[walked.trip].start if walked.trip < len(route.trips) else np.inf
        during = tuple(pause for pause in breaks if trip.start <= pause.start < back)
        after = tuple(pause for pause in breaks if back <= pause.start < min(past, next_start))
        (alone,) = Walk(day, [Route(truck=route.truck, trips=(trip,), breaks=during)]).routes
        stints = [minutes for _, minutes in alone.stints]
        stints += [0.0 for pause in after if pause.minutes >= driver.rest - CLOCK_SLACK]
        long = (pause for pause in (*during, *after) if pause.minutes >= driver.meal - CLOCK_SLACK)
        meals = [pause.start for pause in long if not pause.delay] or [-1.0]
        ends = max([alone.now, *(pause.start + pause.minutes for pause in after)])
        block = (stints[0], stints[-1] if len(stints) > 1 else -1.0, meals[0], meals[-1])
        fixed.append(FixedTrip(trip, during, after, ends, block))
    return fixed


def blocks_of(fixed: Sequence[FixedTrip]) -> np.ndarray:
    return np.array([one.block for one in fixed], BLOCK)


def times_of(fixed: Sequence[FixedTrip], limits: np.void) -> list[tuple[float, float]]:
    """When each begins and ends: a moment shorter and inside the truck's hours, as plans are rounded."""
    times, free = [], float(limits["earliest"])
    for one in fixed:
        begins = min(max(one.trip.start + ROUNDING, free), limits["latest"])
        free = min(max(one.ends - ROUNDING, begins), limits["latest"])
        times.append((begins, free))
    return times


class Timer:
    """Calls the scheduler from Python, and keeps its working memory."""

    def __init__(self) -> None:
        self._visits = self._loadings = -1

    def breaks(
        self, day: DayArrays, truck: int, visits: np.ndarray, loadings: Sequence[tuple[float, float]] = ()
    ) -> list[Break] | None:
        """Set each visit's `start` beside these loadings, and give the breaks, or `None` for no way."""
        if len(visits) > self._visits or len(loadings) > self._loadings:
            self._visits, self._loadings = max(2 * len(visits), self._visits), 2 * len(loadings) + 64
            self._work = new_scheduler(self._visits, self._loadings)
        bays = new_bays(day, len(loadings))
        occupy(bays, loadings)
        if (
            time_route(day, self._work, bays, truck, visits, day.trucks["longest_day"][truck] + LEEWAY)
            >= BARRED
        ):
            return None
        taken = self._work.breaks[: self._work.counts[2]].tolist()
        return [Break(start=round(start, 3), minutes=round(minutes, 3)) for start, minutes in taken]


class Compartments:
    """Numbers a truck's compartments as they are loaded."""

    def __init__(self, day: DayArrays, row: int, truck: Truck) -> None:
        limits, numbered = day.trucks[row], list(enumerate(truck.compartments, 1))
        self._levels = day.levels[limits["first_level"] : limits["end_level"]].tolist()
        self._numbers = {
            group: [number for number, compartment in numbered if compartment == kind]
            for group, (kind, _) in enumerate(groups_of(truck), limits["first_group"])
        }
        self.begin_trip()

    def begin_trip(self) -> None:
        self._unused = {group: iter(numbers) for group, numbers in self._numbers.items()}

    def loads(self, picks: Iterable[tuple[str, int, int, float]]) -> tuple[Load, ...]:
        """From (order, level, count, litres). Where not all can be full, the first ones are."""
        loads = (load for pick in picks for load in self._spread(*pick))
        return tuple(sorted(loads, key=lambda load: load.compartment))

    def _spread(self, order: str, level: int, count: int, litres: float) -> Iterator[Load]:
        low, high, group = self._levels[level]
        for later in reversed(range(count)):
            own = min(max(litres - later * low, low), high)
            litres -= own
            yield Load(compartment=next(self._unused[group]), order=order, litres=round(own, 8))


def timed_route(
    truck: str, visits: np.ndarray, stops: Iterator[Stop], breaks: list[Break], fixed: Sequence[FixedTrip]
) -> Route:
    """The route of these scheduled visits. `stops` gives the client and the loads of each stop in turn."""
    trips: list[Trip] = []
    rows, opened = visits[["start", "place", "trip"]].tolist(), 0
    for at, (start, place, trip) in enumerate(rows[:-1]):
        if trip <= FIXED:
            one = fixed[FIXED - trip]
            trips.append(one.trip)
            breaks = [*breaks, *one.breaks, *(one.after if at + 2 < len(rows) else ())]
            continue
        opened = opened if place else at
        if rows[at + 1][1] == 0:
            timed = [
                next(stops).model_copy(update={"start": round(row[0], 3)})
                for row in rows[opened + 1 : at + 1]
            ]
            trips.append(Trip(start=round(rows[opened][0] if place else start, 3), stops=tuple(timed)))
    return Route(truck=truck, trips=tuple(trips), breaks=tuple(sorted(breaks, key=lambda pause: pause.start)))


def plan_routes(
    scenario: Scenario, day: DayArrays, routes: Routes, fixed: Sequence[FixedTrip] = ()
) -> list[Route]:
    """The routes as a plan has them. Where bays are a limit, the times that the solver booked are kept."""
    order_ids, timer, result = [order.id for order in sorted_orders(scenario)], Timer(), []
    for row, truck in enumerate(scenario.trucks):
        tally = routes.tallies[row]
        if tally["visits"] <= 1:
            continue
        visits = routes.visits[row, : tally["visits"]].copy()
        if day.bays:
            visits["opens"][:-1] = visits["closes"][:-1] = visits["start"][:-1]
        breaks = timer.breaks(day, row, visits)
        if breaks is None:
            raise RuntimeError(f"the solver kept a route for {truck.id} that cannot be scheduled")
        picks = defaultdict(list)
        for litres, trip, place, order, level, count in routes.loads[row, : tally["loads"]].tolist():
            picks[trip, place].append((order_ids[order], level, count, litres))
        stops, compartments = [], Compartments(day, row, truck)
        for place, trip in visits[["place", "trip"]].tolist():
            if not place:
                compartments.begin_trip()
            else:
                client = scenario.clients[place - 1].id
                stops.append(Stop(client=client, start=0, loads=compartments.loads(picks[trip, place])))
        result.append(timed_route(truck.id, visits, iter(stops), breaks, fixed))
    return result
