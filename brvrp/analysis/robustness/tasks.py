"""What the checker saw each truck do, as tables that many replays can read at once."""

import math
from collections import defaultdict
from itertools import islice

import numpy as np

from brvrp.model import Day, Leg, Plan, Trip, TripFigures, check
from brvrp.model.day import ALWAYS
from brvrp.model.levers import CLOCK_SLACK

LEG = np.dtype(
    [
        ("driving", float),
        ("breaks", float),  # minutes of break between the departure and the start of unloading
        ("earliest", float),  # the planned start, if the plan has the truck wait here
        ("unloading", float),
    ]
)
TRIP = np.dtype(
    [
        ("truck", int),
        ("breaks", float),  # minutes of break at the base before loading
        ("earliest", float),  # when its orders are ready, or its planned start if the plan has it wait
        ("loading", float),
        ("first_leg", int),
        ("legs", int),
        ("last", bool),  # whether it ends the truck's day
        ("deadline", float),  # the truck's
    ]
)


class Tasks:
    """A truck's trips are consecutive rows of `trips`. The last row of `legs` is a leg that takes no time.

    Trips that name no known truck or client are left out.
    """

    def __init__(self, day: Day, plan: Plan) -> None:
        report = check(day.scenario, plan)
        self.day = day
        self.figures: list[TripFigures] = []
        """The checker's, for each row of `trips`."""
        self.planned: list[Leg] = []
        """The checker's, for each row of `legs`."""
        self._breaks = defaultdict(list)
        for taken in report.breaks:
            self._breaks[taken.truck].append(taken)
        driven = (trip for route in plan.routes if route.truck in day.trucks for trip in route.trips)
        routes, legs = defaultdict(list), iter(report.legs)
        for trip, figures in zip(driven, report.trips, strict=True):
            if figures.stops:
                routes[figures.truck].append((trip, figures, list(islice(legs, figures.stops + 1))))
        rows = [row for truck, route in enumerate(routes.values()) for row in self._route(truck, route)]
        self.trips = np.array(rows, TRIP)
        self.legs = np.array([*map(self._leg, self.planned), (0, 0, 0, 0)], LEG)
        spans = [*map(self._windows, self.planned), (ALWAYS,)]
        most = max(map(len, spans))
        self.windows = np.array([(*own, *own[:1] * (most - len(own))) for own in spans])
        """[leg, window]: when it opens and closes. A client with fewer than the others repeats its first."""

    def _route(self, row: int, route: list[tuple[Trip, TripFigures, list[Leg]]]) -> list[tuple]:
        first = route[0][1]
        truck, rows, free = self.day.trucks[first.truck], [], -math.inf
        deadline = min(self.day.hours(truck)[1], first.start + self.day.limits(truck).longest_day)
        for trip, figures, legs in route:
            breaks = self._break_minutes(truck.id, free, trip.start)
            earliest = max(self._ready(trip), _held_until(free + breaks, trip.start))
            work = (self.day.loading_minutes(truck), len(self.planned), len(legs))
            rows.append((row, breaks, earliest, *work, figures is route[-1][1], deadline))
            self.figures.append(figures)
            self.planned += legs
            free = figures.end
        return rows

    def _leg(self, leg: Leg) -> tuple[float, float, float, float]:
        breaks = self._break_minutes(leg.truck, leg.depart, leg.start)
        earliest = _held_until(leg.depart + leg.driving + breaks, leg.start)
        return leg.driving, breaks, earliest, leg.end - leg.start

    def _windows(self, leg: Leg) -> tuple[tuple[float, float], ...]:
        return (self.day.clients[leg.client].all_windows if leg.client else ()) or (ALWAYS,)

    def _break_minutes(self, truck: str, since: float, until: float) -> float:
        own = self._breaks[truck]
        return sum(taken.end - taken.start for taken in own if since <= taken.start + CLOCK_SLACK < until)

    def _ready(self, trip: Trip) -> float:
        orders = (self.day.orders.get(load.order) for stop in trip.stops for load in stop.loads)
        return max((order.ready for order in orders if order), default=0)


def _held_until(free: float, start: float) -> float:
    """The planned start, if the plan has the truck wait for it. Otherwise the truck goes on when it can."""
    return start if start > free + CLOCK_SLACK else 0
