"""Follows a plan's trucks through the day and records what happens. It judges nothing: the rules do."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from brvrp.model.clock import Clock
from brvrp.model.day import DAY, Day
from brvrp.model.parameters import CLOCK_SLACK, EPS
from brvrp.model.plan import Breakdown, Dispatch, Load, Route, Stop, Trip
from brvrp.model.report import Cause, Leg, Loading, TripFigures, Violation
from brvrp.model.scenario import Base, Client, Compartment, Order, Place, Truck

_IN_ADVANCE = Dispatch()


class Visit(NamedTuple):
    """A stop at a known client. `free` is when the truck has arrived and ended any break there."""

    stop: Stop
    client: Client
    previous: Client | None
    free: float
    nights: int

    @property
    def start(self) -> float:
        """Of unloading, on the clock of its own working day."""
        return self.stop.start - DAY * self.nights


class Cargo(NamedTuple):
    """A load of a known order in a known compartment."""

    load: Load
    order: Order
    compartment: Compartment
    stop: Stop


class TripWalk(NamedTuple):
    """`free` is when the truck could have begun to load, after so many `nights`."""

    truck: Truck
    number: int
    trip: Trip
    base: Base
    free: float
    nights: int
    visits: list[Visit]
    cargo: list[Cargo]

    def broke(
        self, cause: Cause, client: str | None = None, load: Load | None = None, amount: float = 0
    ) -> Violation:
        compartment, order = (load.compartment, load.order) if load else (None, None)
        return Violation(cause, self.truck.id, self.number, client, compartment, order, amount)


class Walk:
    """What a plan does. Trucks, clients, orders and compartments that the day lacks are passed over."""

    def __init__(self, day: Day, routes: Sequence[Route], dispatch: Dispatch = _IN_ADVANCE) -> None:
        self.day, self.planned, self.rules, self.dispatch = day, routes, day.rules, dispatch
        self.routes: list[Clock] = []
        self.trips: list[TripWalk] = []
        self.trip_figures: list[TripFigures] = []
        self.legs: list[Leg] = []
        self.served: dict[str, float] = defaultdict(float)
        """Litres by order."""
        self.drawn: dict[tuple[str, str], float] = defaultdict(float)
        """Litres by base and product."""
        for route in routes:
            if route.trips and route.truck in day.trucks:
                self._route(day.trucks[route.truck], route)
        self.stops_at = Counter(visit.client.id for _, visit in self.visits())
        self.loadings = list(self._loadings())

    def visits(self) -> Iterator[tuple[TripWalk, Visit]]:
        return ((trip, visit) for trip in self.trips for visit in trip.visits)

    def cargo(self) -> Iterator[tuple[TripWalk, Cargo]]:
        return ((trip, cargo) for trip in self.trips for cargo in trip.cargo)

    def _route(self, truck: Truck, route: Route) -> None:
        clock, day = Clock(self.day, truck, route), self.day
        self.routes.append(clock)
        bases = [*(day.base_of(truck, trip.base) for trip in route.trips), day.home(truck)]
        for number, trip in enumerate(route.trips, 1):
            first_leg, first_event, base = len(self.legs), len(clock.events), bases[number - 1]
            self._to_base(clock, base, base)
            clock.begin_trip(number)
            litres, stops = self._trip(clock, trip, base)
            stranded = sum(load.litres for load in trip.stranded)
            onward = [day.base_of(truck, name) for name in trip.via]
            if number == len(route.trips) or not (trip.via or trip.breakdown):
                onward.append(bases[number])
            if trip.breakdown:
                self._break_down(clock, base, trip.breakdown, stranded)
            for to in onward:
                self._to_base(clock, base, to)
            legs, events = tuple(self.legs[first_leg:]), tuple(clock.events[first_event:])
            sums = (day.capacity[truck.id], sum(leg.km for leg in legs), sum(leg.idle_km for leg in legs))
            figures = (stops, litres, *sums, base, legs, events, stranded, trip.called_off)
            self.trip_figures.append(TripFigures(truck.id, number, trip.start, clock.now, *figures))

    def _trip(self, clock: Clock, trip: Trip, base: Base) -> tuple[float, int]:
        """Load and make the stops. Gives the litres, and the number of stops."""
        day, truck = self.day, clock.truck
        free = clock.work("loading", trip.start, self._loading_minutes(truck, trip, base))
        stops = [stop for stop in trip.stops if stop.client in day.clients]
        walked = TripWalk(truck, clock.trip, trip, base, free, clock.nights, [], [])
        litres = carried = sum(stop.litres for stop in stops)
        for load in trip.stranded:
            carried += load.litres
            if load.order in day.orders:
                self.drawn[base.id, day.orders[load.order].product] += load.litres
        here = None
        for stop in stops:
            client = day.clients[stop.client]
            free = self._leg(clock, base, client, stop, carried)
            walked.visits.append(Visit(stop, client, here, free, clock.nights))
            here, carried = client, carried - stop.litres
            for load in stop.loads:
                if load.order in day.orders and 1 <= load.compartment <= len(truck.compartments):
                    order = day.orders[load.order]
                    walked.cargo.append(Cargo(load, order, truck.compartments[load.compartment - 1], stop))
                    self.served[order.id] += load.litres
                    self.drawn[base.id, order.product] += load.litres
        self.trips.append(walked)
        return litres, len(stops)

    def _loading_minutes(self, truck: Truck, trip: Trip, base: Base) -> float:
        return 0 if trip.called_off else self.day.loading_minutes(truck, base)

    def _to_base(self, clock: Clock, base: Base, to: Base) -> None:
        if clock.destination is not to:
            self._leg(clock, base, to, None, 0)

    def _break_down(self, clock: Clock, base: Base, stop: Breakdown, aboard: float) -> None:
        """One leg home: as far as the truck got, and then the way back from there, which takes no time."""
        day, home, origin, depart = self.day, self.day.home(clock.truck), clock.destination, clock.now
        missed: list[Place] = [day.clients[one.client] for one in stop.stops[:1] if one.client in day.clients]
        km = driving = back = 0.0
        for to in missed or [day.base_of(clock.truck, name) for name in stop.via or [None]]:
            ends = (clock.destination, to), (clock.destination, home), (to, home)
            (length, minutes), (before, _), (after, _) = (day.road_between(*two) or (0, 0) for two in ends)
            driven = clock.drive(to, minutes, stop.at)
            share = driven / minutes if minutes else 1
            km, driving, back = km + share * length, driving + driven, before + share * (after - before)
            if share < 1 - EPS:
                break
        clock.stand(stop.at)
        clock.destination, now, empty = home, clock.now, day.capacity[clock.truck.id] - aboard
        self.legs.append(
            Leg(
                clock.truck.id, clock.trip, origin, home, km + back, depart, now, now, now, aboard, empty,
                0, 0, 0, driving, base, clock.nights,
            )
        )  # fmt: skip

    def _leg(self, clock: Clock, base: Base, to: Base | Client, stop: Stop | None, carried: float) -> float:
        """Drive there, and make any stop. Gives the time from which unloading was possible."""
        day, origin = self.day, clock.destination
        km, minutes = day.road_between(origin, to) or (0.0, 0.0)
        empty, depart = day.capacity[clock.truck.id] - carried, clock.now
        clock.drive(to, minutes)
        free = start = arrive = clock.now
        litres = idle_km = off_hours = 0.0
        if stop and isinstance(to, Client):
            start, litres = stop.start, stop.litres
            free = clock.work("unloading", start, day.unloading_minutes(to, litres))
            (early, late), that_day = to.preferred or (-math.inf, math.inf), start - DAY * clock.nights
            idle_km = km * empty / day.scenario.unit_litres
            off_hours = max(early - that_day, that_day - late, 0) / 60
        self.legs.append(
            Leg(
                clock.truck.id, clock.trip, origin, to, km, depart, arrive, start, clock.now, carried, empty,
                litres, idle_km, off_hours, minutes, base, clock.nights,
            )
        )  # fmt: skip
        return free

    def _loadings(self) -> Iterator[Loading]:
        """Each in its base's first free bay, with as many bays as it takes."""
        bays: dict[str, tuple[list[tuple[float, int]], list[int]]] = defaultdict(lambda: ([], []))
        timed = [(t.trip.start, self._loading_minutes(t.truck, t.trip, t.base), t) for t in self.trips]
        for start, minutes, walked in sorted(timed, key=lambda loading: loading[:2]):
            busy, free = bays[walked.base.id]
            while busy and busy[0][0] - CLOCK_SLACK <= start:
                heapq.heappush(free, heapq.heappop(busy)[1])
            bay = 1
            if minutes > CLOCK_SLACK:
                bay = heapq.heappop(free) if free else len(busy) + 1
                heapq.heappush(busy, (start + minutes, bay))
            yield Loading(walked.truck.id, walked.number, start, start + minutes, bay, walked.base)
