"""Follows a plan's trucks through the day and records what happens. It judges nothing: the rules do."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from brvrp.model.day import BASE, Day
from brvrp.model.levers import CLOCK_SLACK
from brvrp.model.plan import Load, Route, Stop, Trip
from brvrp.model.report import BreakFigures, Cause, Leg, Loading, TripFigures, Violation
from brvrp.model.scenario import Client, Compartment, Order, Truck

ALWAYS = (0.0, float("inf"))


class Visit(NamedTuple):
    """A stop at a known client. `free` is when the truck has arrived and ended any break there."""

    stop: Stop
    client: Client
    previous: Client | None
    free: float


class Cargo(NamedTuple):
    """A load of a known order in a known compartment."""

    load: Load
    order: Order
    compartment: Compartment
    client: str


class TripWalk(NamedTuple):
    """`free` is when the truck could have begun to load."""

    truck: Truck
    number: int
    trip: Trip
    free: float
    visits: list[Visit]
    cargo: list[Cargo]

    def broke(self, cause: Cause, client: str | None = None, load: Load | None = None) -> Violation:
        where = (load.compartment, load.order) if load else ()
        return Violation(cause, self.truck.id, self.number, client, *where)


class RouteWalk:
    """One driver's clock. The truck drives as soon as it is free, and stands still during a break."""

    def __init__(self, day: Day, truck: Truck, route: Route) -> None:
        self.truck, self.limits, self.trips = truck, day.limits(truck), len(route.trips)
        self.first = self.clock = route.trips[0].start
        self.ahead = sorted((pause.start, pause.minutes) for pause in route.breaks)
        """The breaks not yet taken."""
        self.breaks: list[BreakFigures] = []
        self.free: list[float] = []
        """For each break, when the truck was free to take it."""
        self.stints = [(1, 0.0)]
        """The driving between rests, each with the trip on which it ends."""

    def drive(self, trip: int, origin: str | None, to: str | None, minutes: float) -> None:
        left = minutes
        while self.ahead and self.ahead[0][0] < self.clock + left - CLOCK_SLACK:
            before = max(self.ahead[0][0] - self.clock, 0)
            self._steer(trip, before)
            left -= before
            self._pause(trip, origin, to, 1 - left / minutes if minutes - left > CLOCK_SLACK else 0)
        self._steer(trip, left)

    def work(self, trip: int, origin: str | None, at: str | None, start: float, minutes: float) -> float:
        """Load or unload, after the breaks that come first. Gives the time from which that was possible."""
        while self.ahead and self.ahead[0][0] < start - CLOCK_SLACK:
            self._pause(trip, origin, at, 1)
        free, self.clock = self.clock, start + minutes
        return free

    def _steer(self, trip: int, minutes: float) -> None:
        self.clock += minutes
        self.stints[-1] = (trip, self.stints[-1][1] + minutes)

    def _pause(self, trip: int, origin: str | None, to: str | None, along: float) -> None:
        start, minutes = self.ahead.pop(0)
        driver, (opens, closes) = self.limits, self.limits.meal_window
        rests = minutes >= driver.rest - CLOCK_SLACK
        in_window = opens - CLOCK_SLACK <= start - self.first <= closes + CLOCK_SLACK
        feeds = driver.meal and in_window and minutes >= driver.meal - CLOCK_SLACK
        kind: Literal["meal", "rest", "pause"] = "meal" if feeds else "rest" if rests else "pause"
        place = to if along else origin
        where: Literal["base", "client", "road"] = "road" if 0 < along < 1 else "client" if place else "base"
        self.breaks.append(
            BreakFigures(
                self.truck.id,
                trip,
                start,
                start + minutes,
                kind,
                where,
                origin,
                to,
                along,
                self.stints[-1][1],
            )
        )
        self.free.append(self.clock)
        self.clock = max(self.clock, start + minutes)
        if rests:
            self.stints.append((trip, 0.0))


class Walk:
    """What a plan does. Trucks, clients, orders and compartments that the day lacks are passed over."""

    def __init__(self, day: Day, routes: Sequence[Route]) -> None:
        self.day, self.planned, self.rules = day, routes, day.rules
        self.routes: list[RouteWalk] = []
        self.trips: list[TripWalk] = []
        self.trip_figures: list[TripFigures] = []
        self.legs: list[Leg] = []
        self.served: dict[str, float] = defaultdict(float)
        """Litres by order."""
        for route in routes:
            if route.trips and route.truck in day.trucks:
                self.routes.append(RouteWalk(day, day.trucks[route.truck], route))
                for number, trip in enumerate(route.trips, 1):
                    self._trip(self.routes[-1], number, trip)
        self.stops_at = Counter(visit.client.id for _, visit in self.visits())
        self.loadings = list(self._loadings())

    def visits(self) -> Iterator[tuple[TripWalk, Visit]]:
        return ((trip, visit) for trip in self.trips for visit in trip.visits)

    def cargo(self) -> Iterator[tuple[TripWalk, Cargo]]:
        return ((trip, cargo) for trip in self.trips for cargo in trip.cargo)

    def _trip(self, route: RouteWalk, number: int, trip: Trip) -> None:
        day, truck, first_leg = self.day, route.truck, len(self.legs)
        free = route.work(number, None, None, trip.start, day.loading_minutes(truck))
        stops = [stop for stop in trip.stops if stop.client in day.clients]
        walked = TripWalk(truck, number, trip, free, [], [])
        litres = carried = sum(stop.litres for stop in stops)
        here = None
        for stop in stops:
            client = day.clients[stop.client]
            walked.visits.append(Visit(stop, client, here, self._leg(route, number, here, stop, carried)))
            here, carried = client, carried - stop.litres
            for load in stop.loads:
                if load.order in day.orders and 1 <= load.compartment <= len(truck.compartments):
                    compartment = truck.compartments[load.compartment - 1]
                    walked.cargo.append(Cargo(load, day.orders[load.order], compartment, client.id))
                    self.served[load.order] += load.litres
        if stops:
            self._leg(route, number, here, None, 0)
        legs = self.legs[first_leg:]
        sums = (day.capacity[truck.id], sum(leg.km for leg in legs), sum(leg.idle_km for leg in legs))
        self.trips.append(walked)
        self.trip_figures.append(
            TripFigures(truck.id, number, trip.start, route.clock, len(stops), litres, *sums)
        )

    def _leg(
        self, route: RouteWalk, trip: int, origin: Client | None, stop: Stop | None, carried: float
    ) -> float:
        """Drive to the stop and unload, or drive home. Gives the time from which unloading was possible."""
        day, ends = self.day, (origin.id if origin else None, stop.client if stop else None)
        km, minutes = day.road(*(day.place[end] if end else BASE for end in ends)) or (0.0, 0.0)
        empty, depart = day.capacity[route.truck.id] - carried, route.clock
        route.drive(trip, *ends, minutes)
        free = start = arrive = route.clock
        litres = idle_km = off_hours = 0.0
        if stop:
            client, start, litres = day.clients[stop.client], stop.start, stop.litres
            free = route.work(trip, *ends, start, day.unloading_minutes(client, litres))
            early, late = client.preferred or ALWAYS
            idle_km, off_hours = (
                km * empty / day.scenario.unit_litres,
                max(early - start, start - late, 0) / 60,
            )
        self.legs.append(
            Leg(
                route.truck.id, trip, *ends, km, depart, arrive, start, route.clock, carried, empty, litres,
                idle_km, off_hours, minutes,
            )
        )  # fmt: skip
        return free

    def _loadings(self) -> Iterator[Loading]:
        """Each in the first free bay, with as many bays as it takes."""
        busy: list[tuple[float, int]] = []
        free: list[int] = []
        timed = [(walked.trip.start, self.day.loading_minutes(walked.truck), walked) for walked in self.trips]
        for start, minutes, walked in sorted(timed, key=lambda loading: loading[:2]):
            while busy and busy[0][0] - CLOCK_SLACK <= start:
                heapq.heappush(free, heapq.heappop(busy)[1])
            bay = 1
            if minutes > CLOCK_SLACK:
                bay = heapq.heappop(free) if free else len(busy) + 1
                heapq.heappush(busy, (start + minutes, bay))
            yield Loading(walked.truck.id, walked.number, start, start + minutes, bay)
