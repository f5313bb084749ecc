"""The events of the checker's walk, as tables that many replays can read at once."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from brvrp.model import Client, Day, Event, Plan, TripFigures
from brvrp.model.day import ALWAYS, DAY
from brvrp.model.walk import TripWalk, Walk

STEP = np.dtype(
    [
        ("driving", float),  # minutes, on the way to it
        ("standing", float),  # minutes of breaks and known delays, on the way to it
        ("earliest", float),  # its planned start, if the plan has the truck wait for it
        ("work", float),  # minutes of loading or unloading
        ("night", float),  # the least rest, if it is a night on the road
        ("closes", float),  # when the base closes on a loading, or on the day after a night
    ]
)
TRIP = np.dtype(
    [
        ("first", int),  # the step that is its loading; its stops, any nights and its return follow
        ("steps", int),
        ("base", int),
        ("sets_out", float),  # when the working day begins, on a route's first trip
        ("last", bool),  # whether it ends the route
        ("deadline", float),  # of the route's first working day
        ("longest", float),  # the longest working day
    ]
)


class Tasks:
    """A truck's trips are consecutive rows of `trips`. The last row of `steps` takes no time.

    Trips that name no known truck or client are left out.
    """

    def __init__(self, day: Day, plan: Plan) -> None:
        walk = Walk(day, plan.routes, plan.dispatch)
        made = [pair for pair in zip(walk.trips, walk.trip_figures, strict=True) if pair[1].stops]
        self.day, self.figures = day, [figures for _, figures in made]
        self.unloadings: dict[int, Event] = {}
        """By row of `steps`."""
        self.deadlines: dict[str, float] = {}
        """By truck, that of its last working day."""
        self._steps: list[tuple[float, ...]] = []
        self._spans: dict[int, list[tuple[float, float]]] = {}
        trucks = [figures.truck for figures in self.figures]
        lasts = (truck != following for truck, following in zip(trucks, [*trucks[1:], None], strict=False))
        self.trips = np.array([self._trip(*pair, last) for pair, last in zip(made, lasts, strict=True)], TRIP)
        self.steps = np.array([*self._steps, (0, 0, 0, 0, 0, math.inf)], STEP)
        most = max(map(len, self._spans.values()), default=1)
        self.windows = np.array(
            [(self._spans.get(n, [ALWAYS]) * most)[:most] for n in range(len(self.steps))]
        )
        """[step, window]: when it opens and closes. A client with fewer than the others repeats its own."""

    def _trip(self, trip: TripWalk, figures: TripFigures, last: bool) -> tuple[float, ...]:
        day, truck, limits, first = self.day, trip.truck, self.day.limits(trip.truck), len(self._steps)
        sets_out = 0 if truck.id in self.deadlines else figures.events[0].start
        deadline = self.deadlines.setdefault(
            truck.id, min(day.hours(truck)[1], sets_out + limits.longest_day)
        )
        visits, nights = iter(trip.visits), 0
        for event, driving, standing, waits in _steps(figures.events):
            earliest, work, night, closes = 0.0, 0.0, 0.0, math.inf
            if event and event.kind == "night":
                nights += 1
                earliest, night, closes = event.end, limits.night, day.hours(truck, nights)[1]
                self.deadlines[truck.id] = min(closes, event.end + limits.longest_day)
            elif event:
                earliest, work = event.start * waits, event.end - event.start
            if event and event.kind == "loading":
                opens, closes = (trip.base is not day.home(truck) and trip.base.hours) or ALWAYS
                earliest = max([earliest, opens, *(cargo.order.ready for cargo in trip.cargo)])
            elif event and event.kind == "unloading":
                visit, self.unloadings[len(self._steps)] = next(visits), event
                dues = (c.order.due for c in trip.cargo if c.stop is visit.stop and c.order.due is not None)
                self._spans[len(self._steps)] = _windows(visit.client, nights, min(dues, default=math.inf))
            self._steps.append((driving, standing, earliest, work, night, closes))
        place = (first, len(self._steps) - first, day.number(trip.base))
        return *place, sets_out, last, deadline, limits.longest_day


def _steps(events: Iterable[Event]) -> Iterator[tuple[Event | None, float, float, bool]]:
    """Each loading, unloading and night, then `None` for the return; with the minutes of driving and of
    standing that lead to it, and whether the truck waits for it."""
    driving, standing, waits = 0.0, 0.0, False
    for event in events:
        if event.kind in ("loading", "unloading", "night"):
            yield event, driving, standing, waits
            driving, standing, waits = 0.0, 0.0, False
        elif event.kind == "driving":
            driving += event.end - event.start
        elif event.kind == "waiting":
            waits = True
        else:
            standing += event.end - event.start
    yield None, driving, standing, False


def _windows(client: Client, nights: int, due: float) -> list[tuple[float, float]]:
    spans = [(opens + DAY * nights, closes + DAY * nights) for opens, closes in client.all_windows] or [
        ALWAYS
    ]
    return [(min(opens, due), min(closes, due)) for opens, closes in spans if opens <= due] or [(due, due)]
