"""Between the kernels' arrays and a plan's routes, with times, breaks and numbered compartments."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from brvrp.model import Break, Day, Load, Route, Stop, Trip, Truck
from brvrp.model.parameters import CLOCK_SLACK
from brvrp.model.report import TripFigures
from brvrp.model.walk import Walk
from brvrp.solvers.core.arrays import (
    BARRED,
    BLOCK,
    NEVER,
    ROUNDING,
    DayArrays,
    groups_of,
    sorted_orders,
)
from brvrp.solvers.core.routes import END, FIXED, LOADING, STOP, VISIT, Routes, new_bays
from brvrp.solvers.core.schedule import new_scheduler
from brvrp.solvers.core.timetable import time_route


class Visit(NamedTuple):
    """The fields of a `VISIT` that the kernels do not work out."""

    kind: int
    place: int
    base: int
    trip: int = 0
    opens: float = 0
    closes: float = NEVER
    minutes: float = 0
    start: float = 0
    litres: float = 0
    due: float = NEVER

    @classmethod
    def loading(cls, day: DayArrays, truck: int, base: int, trip: int, ready: float) -> "Visit":
        limits, hours, minutes = day.trucks[truck], day.bases[base], day.load_minutes[truck, base]
        opens = max(ready, limits["earliest"], limits["not_before"], hours["opens"])
        closes = NEVER if base == limits["home"] else hours["closes"] - minutes
        return cls(LOADING, base, base, trip, opens, closes, minutes)

    def stop(self, day: DayArrays, place: int, litres: float, due: float, opens: float = 0) -> "Visit":
        """On this loading's trip."""
        client = day.places[place]
        hours = max(client["opens"], opens), min(client["closes"], due)
        minutes = client["stop_minutes"] + litres * day.minutes_per_litre
        return Visit(STOP, place, self.base, self.trip, *hours, minutes, 0, litres, due)


def visit_rows(day: DayArrays, truck: int, visits: Sequence[Visit]) -> np.ndarray:
    """As the kernels take them, with the end of the route."""
    limits, rows = day.trucks[truck], np.zeros(len(visits) + 1, VISIT)
    rows[list(Visit._fields)] = [*visits, Visit(END, limits["home"], limits["home"], closes=limits["latest"])]
    return rows


class FixedTrip(NamedTuple):
    """A settled trip with its `breaks`, which the scheduler plans around as one visit to this `place`.

    A first trip that loads away `begins` at home. With one base it `ends` back there. With several, where the
    truck goes next is still open, so it ends with its last stop or break.
    """

    trip: Trip
    breaks: tuple[Break, ...]
    place: int
    begins: float
    ends: float
    block: tuple[float, ...]
    """Its row of `DayArrays.blocks`."""


def fixed_trips(day: Day, route: Route, numbers: Collection[int], past: float) -> list[FixedTrip]:
    """These trips of the route, from 1. A break at a base stays with one only if begun before `past`."""
    figures = Walk(day, [route]).trip_figures
    drives = [(e.start, e.end) for walked in figures for e in walked.events if e.kind == "driving"]
    return [_fixed_trip(day, route, walked, past, drives) for walked in figures if walked.trip in numbers]


def _fixed_trip(
    day: Day, route: Route, walked: TripFigures, past: float, drives: list[tuple[float, float]]
) -> FixedTrip:
    truck, (trip, *later) = day.trucks[route.truck], route.trips[walked.trip - 1 :]
    driver, begins, place, legs = day.limits(truck), trip.start, walked.base, list(walked.legs)
    if walked.trip == 1 and place is not day.home(truck) and route.start is not None:
        begins, place = route.start, day.home(truck)
    elif legs and not legs[0].client and legs[0].depart < trip.start:
        del legs[0]  # the way to its base
    towed = trip.breakdown and not trip.via
    if legs and not (towed or legs[-1].client) and trip.via[-1:] != (legs[-1].destination.id,):
        del legs[-1]  # the way on, which is still open
    done, last_stop = (legs[-1].end, legs[-1].destination) if legs else (walked.end, walked.base)
    until = max(
        (done if trip.via else walked.end) - CLOCK_SLACK, min(past, later[0].start if later else np.inf)
    )
    own = sorted((pause for pause in route.breaks if begins <= pause.start < until), key=_start)
    ends = max([done if len(day.bases) > 1 else walked.end, *(b.start + b.minutes for b in own)])
    drives = [(start, end) for start, end in drives if begins <= (start + end) / 2 < ends]
    if len(day.bases) > 1:  # else a longer leg would go on through the wait
        own = _without_waits(own, drives, walked.end)
    rests, meals = (
        [pause.start for pause in own if pause.minutes >= least - CLOCK_SLACK and not pause.delay]
        for least in (driver.rest, driver.meal)
    )

    def driven(since: float, to: float = np.inf) -> float:
        return sum(end - start for start, end in drives if since <= (start + end) / 2 < to)

    stints = (driven(begins, rests[0]), driven(rests[-1])) if rests else (driven(begins), -1)
    meal_times = (meals[0], meals[-1]) if meals else (-1, -1)
    block = (*stints, *meal_times, sum(leg.km for leg in legs), driven(done), day.number(last_stop))
    return FixedTrip(trip, tuple(own), day.number(place), begins, ends, block)


def _start(pause: Break) -> float:
    return pause.start


def _without_waits(breaks: list[Break], drives: list[tuple[float, float]], arrival: float) -> list[Break]:
    """With a pause for each wait between the arrival and a later break. It may drive on to another base."""
    pauses = []
    for start, end in sorted([*drives, *((pause.start, pause.start + pause.minutes) for pause in breaks)]):
        if start > arrival + CLOCK_SLACK:
            pauses.append(Break(start=round(arrival, 3), minutes=round(start - arrival, 3)))
        arrival = max(arrival, end)
    return sorted([*breaks, *pauses], key=_start)


def blocks_of(fixed: Sequence[FixedTrip]) -> np.ndarray:
    return np.array([one.block for one in fixed], BLOCK)


def fixed_visits(fixed: Sequence[FixedTrip], limits: np.void, first: int = 0) -> list[Visit]:
    """From this row of blocks on: a moment shorter and inside the truck's hours, as plans are rounded."""
    visits, free = [], float(limits["earliest"])
    for row, one in enumerate(fixed, first):
        begins = min(max(one.begins + ROUNDING, free), limits["latest"])
        free = min(max(one.ends - ROUNDING, begins), limits["latest"])
        visits.append(Visit(FIXED, one.place, one.place, row, begins, begins, free - begins, begins))
    return visits


class Times(NamedTuple):
    leaves: float
    breaks: list[Break]


class Timer:
    """Calls the scheduler from Python, and keeps its working memory."""

    def __init__(self) -> None:
        self._visits = self._loadings = -1

    def time(
        self,
        day: DayArrays,
        truck: int,
        visits: np.ndarray,
        loadings: Sequence[tuple[int, float, float]] = (),
    ) -> Times | None:
        """Set each visit's `start` beside these loadings, as `new_bays` takes them. `None` for no way."""
        if len(visits) > self._visits or len(loadings) > self._loadings:
            self._visits, self._loadings = max(2 * len(visits), self._visits), 2 * len(loadings) + 64
            self._work = new_scheduler(day, self._visits, self._loadings)
        leaves = time_route(day, self._work, new_bays(day, len(loadings), loadings), truck, visits)
        if leaves >= BARRED:
            return None
        taken = self._work.breaks[: self._work.counts[2]].tolist()
        breaks = [Break(start=round(at, 3), minutes=round(lasts, 3), night=bool(n)) for at, lasts, n in taken]
        return Times(round(leaves, 3), breaks)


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
    day: Day,
    truck: Truck,
    visits: np.ndarray,
    stops: Iterator[Stop],
    times: Times,
    fixed: Sequence[FixedTrip],
) -> Route:
    """The route of these scheduled visits. `stops` gives the client and the loads of each stop in turn."""
    trips: list[Trip] = []
    leaves, breaks = times.leaves, list(times.breaks)
    rows = visits[["kind", "start", "base", "trip"]].tolist()
    for at, (kind, start, base, trip) in enumerate(rows):
        if kind == FIXED:
            trips.append(fixed[trip].trip)
            breaks += fixed[trip].breaks
            leaves = fixed[trip].begins if at == 0 and base == day.number(day.home(truck)) else leaves
        elif kind == LOADING:
            own = takewhile(lambda row: row[0] == STOP, rows[at + 1 :])
            timed = tuple(next(stops).model_copy(update={"start": round(row[1], 3)}) for row in own)
            trips.append(Trip(start=round(start, 3), stops=timed, base=day.places[base].id))
    away = bool(trips) and day.base_of(truck, trips[0].base) is not day.home(truck)
    breaks.sort(key=_start)
    route = Route(truck=truck.id, trips=tuple(trips), breaks=tuple(breaks), start=leaves if away else None)
    if breaks and rows[-2][0] == FIXED:  # those that it took before a trip that is gone
        route = route.replace(breaks=breaks[: len(breaks) - len(Walk(day, [route]).routes[0].ahead)])
    return route


def plan_routes(lookup: Day, day: DayArrays, routes: Routes, fixed: Sequence[FixedTrip] = ()) -> list[Route]:
    """The routes as a plan has them. Where bays are a limit, the times that the solver booked are kept."""
    order_ids, timer, result = [order.id for order in sorted_orders(lookup.scenario)], Timer(), []
    for row, truck in enumerate(lookup.scenario.trucks):
        tally = routes.tallies[row]
        if tally["visits"] <= 1:
            continue
        visits = routes.visits[row, : tally["visits"]].copy()
        if day.bays:
            booked = visits[:-1]
            booked["opens"] = booked["due"] = booked["start"]
            today = booked["start"] <= booked["closes"] + ROUNDING
            booked["closes"][today] = booked["start"][today]
        times = timer.time(day, row, visits)
        if times is None:
            raise RuntimeError(f"the solver kept a route for {truck.id} that cannot be scheduled")
        picks = defaultdict(list)
        for litres, trip, _, place, order, level, count in routes.loads[row, : tally["loads"]].tolist():
            picks[trip, place].append((order_ids[order], level, count, litres))
        stops, compartments = [], Compartments(day, row, truck)
        for kind, place, trip in visits[["kind", "place", "trip"]].tolist():
            if kind == STOP:
                loads = compartments.loads(picks[trip, place])
                stops.append(Stop(client=lookup.places[place].id, start=0, loads=loads))
            else:
                compartments.begin_trip()
        result.append(timed_route(lookup, truck, visits, iter(stops), times, fixed))
    return result
