"""Judges a plan against the rules in docs/problem.md. It shares no code with the solvers."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

from brvrp.model.day import BASE, Day
from brvrp.model.plan import Figures, Load, Plan, Route, Stop, Trip
from brvrp.model.report import Cause, Leg, Report, TripFigures, Violation
from brvrp.model.rules import EPS
from brvrp.model.scenario import Client, Scenario, Truck

CLOCK_SLACK = 0.02
"""Minutes of tolerance, so that a plan may round its times to two decimals."""

ALWAYS = (0.0, math.inf)


def check(scenario: Scenario, plan: Plan) -> Report:
    """The plan's figures and violations, under the plan's own rules and weights."""
    audit = _Audit(Day(scenario), plan)
    for route in plan.routes:
        if route.trips:
            audit.route(route)
    return audit.report()


class _Audit:
    def __init__(self, day: Day, plan: Plan) -> None:
        self.day, self.rules, self.weights = day, plan.rules, plan.weights
        self.unit = day.scenario.unit_litres
        self.violations: list[Violation] = []
        self.trips: list[TripFigures] = []
        self.legs: list[Leg] = []
        self.trucks_used: set[str] = set()
        self.served: dict[str, float] = defaultdict(float)
        self.visits: Counter[str] = Counter()

    def need(
        self,
        holds: object,
        cause: Cause,
        truck: str,
        trip: int | None = None,
        client: str | None = None,
        load: Load | None = None,
    ) -> None:
        if not holds:
            violation = Violation(cause, truck, trip, client)
            self.violations.append(
                replace(violation, compartment=load.compartment, order=load.order) if load else violation
            )

    def route(self, route: Route) -> None:
        truck = self.day.trucks.get(route.truck)
        self.need(truck, Cause.unknown_truck, route.truck)
        if truck is None:
            return
        self.need(truck.id not in self.trucks_used, Cause.two_routes, truck.id)
        self.trucks_used.add(truck.id)
        free, latest = self.day.hours(truck)
        for number, trip in enumerate(route.trips, 1):
            self.need(trip.start >= free - CLOCK_SLACK, Cause.starts_early, truck.id, number)
            free = self.trip(truck, number, trip)
        self.need(free <= latest + CLOCK_SLACK, Cause.back_late, truck.id)
        if truck.max_minutes is not None:
            self.need(
                free - route.trips[0].start <= truck.max_minutes + CLOCK_SLACK, Cause.max_minutes, truck.id
            )
        if truck.max_trips is not None:
            self.need(len(route.trips) <= truck.max_trips, Cause.max_trips, truck.id)

    def trip(self, truck: Truck, number: int, trip: Trip) -> float:
        """Walk one trip, and give the time of its return."""
        self.need(trip.stops, Cause.empty_trip, truck.id, number)
        for stop in trip.stops:
            self.need(stop.client in self.day.clients, Cause.unknown_client, truck.id, number, stop.client)
        stops = [stop for stop in trip.stops if stop.client in self.day.clients]
        loaded: set[int] = set()
        for stop in stops:
            for load in stop.loads:
                self.load(truck, number, trip, stop, load, loaded)

        litres = carried = sum(stop.litres for stop in stops)
        legs: list[Leg] = []
        here, now = None, trip.start + self.day.scenario.base.load_minutes
        for stop in stops:
            client = self.day.clients[stop.client]
            legs.append(
                self.visit(truck, here, client, stop, self.drive(truck, number, here, client, now, carried))
            )
            here, now, carried = client, legs[-1].end, carried - stop.litres
        if stops:
            legs.append(self.drive(truck, number, here, None, now, 0))
            now = legs[-1].end

        km, idle_km = sum(leg.km for leg in legs), sum(leg.idle_km for leg in legs)
        capacity = self.day.capacity[truck.id]
        self.trips.append(
            TripFigures(truck.id, number, trip.start, now, len(stops), litres, capacity, km, idle_km)
        )
        self.legs += legs
        return now

    def drive(
        self, truck: Truck, trip: int, origin: Client | None, to: Client | None, depart: float, carried: float
    ) -> Leg:
        origin_id, to_id = origin.id if origin else None, to.id if to else None
        road = self.day.road(*(self.day.place[place.id] if place else BASE for place in (origin, to)))
        self.need(road, Cause.no_road, truck.id, trip, to_id)
        km, minutes = road or (0.0, 0.0)
        empty, arrive = self.day.capacity[truck.id] - carried, depart + minutes
        return Leg(
            truck.id, trip, origin_id, to_id, km, depart, arrive, start=arrive, end=arrive,
            carried_litres=carried, empty_litres=empty, dropped_litres=0,
            idle_km=km * empty / self.unit if to else 0, off_hours=0,
        )  # fmt: skip

    def visit(self, truck: Truck, previous: Client | None, client: Client, stop: Stop, leg: Leg) -> Leg:
        """Judge a stop, and add it to the leg that leads there."""
        where, litres = (truck.id, leg.trip, client.id), stop.litres
        self.visits[client.id] += 1
        self.need(stop.loads, Cause.empty_stop, *where)
        self.need(self.visits[client.id] == 1 or not client.single_visit, Cause.single_visit, *where)
        bars = self.day.access_bars(truck, client)
        if previous:
            bars += self.day.hop_bars(self.rules, previous, client, litres)
        self.violations += [Violation(Cause[bar], *where) for bar in bars]

        self.need(stop.start >= leg.arrive - CLOCK_SLACK, Cause.before_arrival, *where)
        opens, closes = client.window or ALWAYS
        self.need(opens - CLOCK_SLACK <= stop.start <= closes + CLOCK_SLACK, Cause.window, *where)
        early, late = client.preferred or ALWAYS
        return replace(
            leg,
            start=stop.start,
            end=stop.start + self.day.unloading_minutes(client, litres),
            dropped_litres=litres,
            off_hours=max(early - stop.start, stop.start - late, 0) / 60,
        )

    def load(self, truck: Truck, number: int, trip: Trip, stop: Stop, load: Load, loaded: set[int]) -> None:
        where = (truck.id, number, stop.client, load)
        order = self.day.orders.get(load.order)
        exists = 1 <= load.compartment <= len(truck.compartments)
        self.need(order, Cause.unknown_order, *where)
        self.need(exists, Cause.unknown_compartment, *where)
        if order is None or not exists:
            return
        compartment = truck.compartments[load.compartment - 1]
        self.need(load.compartment not in loaded, Cause.compartment_reused, *where)
        loaded.add(load.compartment)
        self.need(0 < load.litres <= compartment.litres + EPS, Cause.volume, *where)
        self.need(load.litres >= self.rules.min_fill * compartment.litres - EPS, Cause.min_fill, *where)
        self.need(compartment.carries(order.product), Cause.product, *where)
        self.need(order.client == stop.client, Cause.wrong_client, *where)
        self.need(trip.start >= order.ready - CLOCK_SLACK, Cause.not_ready, *where)
        self.served[order.id] += load.litres
        self.need(self.served[order.id] <= order.litres + EPS, Cause.excess, *where)

    def report(self) -> Report:
        short = {order.id: order.litres - self.served[order.id] for order in self.day.orders.values()}
        unmet = {order: litres for order, litres in short.items() if litres > EPS}
        beyond = {name: n - self.day.least_visits(self.day.clients[name]) for name, n in self.visits.items()}
        extra = {client: n for client, n in beyond.items() if n > 0}
        parts = {
            "unmet": sum(unmet.values()) / self.unit,
            "idle": sum(trip.capacity - trip.litres for trip in self.trips) / self.unit,
            "extra_visits": sum(extra.values()),
            "km": sum(leg.km for leg in self.legs),
            "idle_km": sum(leg.idle_km for leg in self.legs),
            "off_hours": sum(leg.off_hours for leg in self.legs),
        }
        figures = Figures.parse(
            {**parts, "trucks_used": len(self.trucks_used), "score": self.weights.score(**parts)}
        )
        return Report(figures, tuple(self.violations), tuple(self.trips), tuple(self.legs), unmet, extra)
