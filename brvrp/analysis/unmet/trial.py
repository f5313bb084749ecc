"""A plan that is being tried with more litres, and what each change would do to its score."""

import copy
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Self

from brvrp.analysis.replanned import free_times, replanned_at
from brvrp.analysis.unmet.fleet import Fleet
from brvrp.model import Order, Plan, Report, Route, Trip, Truck, Weights, check
from brvrp.model.levers import CLOCK_SLACK, EPS
from brvrp.model.walk import Walk


@dataclass(frozen=True)
class Opening:
    """A place for `litres` more of an order: on a truck's trip, or on a new one if `trip` is `None`."""

    routes: tuple[Route, ...]
    """The routes as they would be. A whole order may need several."""
    trip: int | None
    litres: float
    change: dict[str, float]
    """What would be added to each figure that has a weight."""
    bars: tuple[str, ...] = ()
    """The planner's limits that stand in the way."""
    companions: tuple[str, ...] = ()
    """The other unmet orders that would go with it."""

    @property
    def truck(self) -> str:
        return self.routes[0].truck

    def serves(self, order: Order) -> bool:
        """Whether the order may go like this."""
        return not order.whole or self.litres >= order.litres - EPS

    def then(self, other: "Opening") -> Self:
        change = {name: amount + other.change[name] for name, amount in self.change.items()}
        routes, litres = (*self.routes, *other.routes), self.litres + other.litres
        return replace(self, routes=routes, litres=litres, change=change)


class Trial:
    """Trips that began before the plan was last replanned have left, and take nothing more."""

    def __init__(self, fleet: Fleet, plan: Plan, report: Report) -> None:
        self.fleet, self.day, self.plan, self.unmet = fleet, fleet.day, plan, report.unmet_litres
        self.not_before, self._free_at = replanned_at(plan), free_times(plan)
        self.routes = {
            route.truck: route.replace(trips=list(filter(self._known, route.trips)))
            for route in plan.routes
            if route.truck in self.day.trucks
        }
        self.served: dict[str, float] = defaultdict(float)
        self.visits: Counter[str] = Counter()
        for route in self.routes.values():
            self._count(route, 1)
        self._road = cache(self.day.road)
        self._spare: dict[str, float] = {}
        self._roomy: dict[str, list[int]] = {}

    def trips(self, truck: Truck) -> tuple[Trip, ...]:
        return self.routes[truck.id].trips if truck.id in self.routes else ()

    def frozen(self, truck: Truck) -> int:
        """How many of its trips have left."""
        return sum(trip.start < self.not_before for trip in self.trips(truck))

    def past(self, truck: Truck) -> Route | None:
        """The trips that have left, and the breaks begun, if there are any."""
        if not (frozen := self.frozen(truck)):
            return None
        breaks = self.routes[truck.id].breaks
        walked = Walk(self.day, [self.routes[truck.id]])
        until = max(walked.trip_figures[frozen - 1].end - CLOCK_SLACK, self.not_before)
        taken = tuple(pause for pause in breaks if pause.start < until)
        return Route(truck=truck.id, trips=self.trips(truck)[:frozen], breaks=taken)

    def free_at(self, truck: Truck) -> float:
        return max(self.not_before, self._free_at.get(truck.id, 0))

    def trips_with_room(self, truck: Truck) -> list[int]:
        if truck.id not in self._roomy:
            self._roomy[truck.id] = [
                index
                for index, trip in enumerate(self.trips(truck))
                if trip.start >= self.not_before
                and sum(stop.litres for stop in trip.stops) < self.day.capacity[truck.id] - EPS
            ]
        return self._roomy[truck.id]

    def has_trips_left(self, truck: Truck) -> bool:
        return len(self.trips(truck)) < (math.inf if truck.max_trips is None else truck.max_trips)

    def has_time(self, truck: Truck, minutes: float) -> bool:
        """Whether this much more work is worth scheduling. A no holds with any rule lifted."""
        if truck.id not in self._spare:
            work = sum(self._least_loading(truck) + self.minutes_of(trip) for trip in self.trips(truck))
            self._spare[truck.id] = self.fleet.longest_day(truck) - work
        return math.isfinite(minutes) and minutes <= self._spare[truck.id] + CLOCK_SLACK

    def has_time_for_a_trip(self, truck: Truck, minutes: float) -> bool:
        return self.has_trips_left(truck) and self.has_time(truck, minutes + self._least_loading(truck))

    def least_minutes(self, clients: Sequence[str]) -> float:
        """The driving and the fixed stop times of a trip to these clients; infinite with no road."""
        places = [0, *(self.day.place[client] for client in clients), 0]
        driving = sum((self._road(*leg) or (0, math.inf))[1] for leg in pairwise(places))
        return driving + sum(self.day.clients[client].stop_minutes for client in clients)

    def minutes_of(self, trip: Trip) -> float:
        """The same with the pumping."""
        rate = self.day.scenario.unload_litres_per_minute or math.inf
        return self.least_minutes([s.client for s in trip.stops]) + sum(s.litres for s in trip.stops) / rate

    def may_visit(self, client: str) -> bool:
        return not (self.day.clients[client].single_visit and self.visits[client])

    def wanted(self, order: Order) -> float:
        """The most that the order may still receive."""
        return max(order.most_litres - self.served[order.id], 0)

    def balance(self, opening: Opening) -> float:
        """How the score would change: below 0, the opening is a gain."""
        return self.plan.weights.score(**opening.change)

    def at_best(self, truck: Truck, order: Order) -> float:
        """The balance of a new trip for the order, counting only what it delivers and leaves empty."""
        weights, capacity = self.plan.weights, self.day.capacity[truck.id]
        worth = weights.unmet + order.urgent * weights.urgent_unmet
        litres = min(self.wanted(order), capacity)
        return (weights.idle * (capacity - litres) - worth * litres) / self.day.scenario.unit_litres

    def opening(self, route: Route, trip: int | None, order: Order, bars: tuple[str, ...]) -> Opening:
        """The opening that gives a truck this route."""
        after, unit = self.with_routes(route), self.day.scenario.unit_litres
        old, new = self._figures(self.routes.get(route.truck)), self._figures(route)
        change = dict.fromkeys(Weights.model_fields, 0.0) | {name: new[name] - old[name] for name in new}
        stops = [stop for own in route.trips for stop in own.stops]
        gains = {}
        for name in {load.order for stop in stops for load in stop.loads}:
            wanted = self.day.orders[name]
            gains[name] = min(after.served[name], wanted.litres) - min(self.served[name], wanted.litres)
            change["unmet"] -= gains[name] / unit
            change["urgent_unmet"] -= wanted.urgent * gains[name] / unit
        for client in {
            stop.client for stop in stops if after.visits[stop.client] > max(self.visits[stop.client], 1)
        }:
            change["extra_visits"] += after.visits[client] > self.day.least_visits(self.day.clients[client])
        if self.plan.weights.share_gap:
            change["share_gap"] = after._share_gap() - self._share_gap()
        companions = tuple(
            sorted(name for name, litres in gains.items() if litres > EPS and name != order.id)
        )
        return Opening((route,), trip, gains[order.id], change, bars, companions)

    def after(self, opening: Opening) -> Self:
        return self.with_routes(*opening.routes)

    def with_routes(self, *routes: Route) -> Self:
        """A copy in which these replace their trucks' routes."""
        other = copy.copy(self)
        other.routes, other.served, other.visits = dict(self.routes), self.served.copy(), self.visits.copy()
        other._roomy, other._spare = {}, {}
        for route in routes:
            if route.truck in other.routes:
                other._count(other.routes[route.truck], -1)
            other._count(route, 1)
            other.routes[route.truck] = route
        return other

    def _least_loading(self, truck: Truck) -> float:
        return min(self.day.loading_minutes(truck), self.day.scenario.base.load_minutes)

    def _count(self, route: Route, sign: int) -> None:
        for stop in (stop for trip in route.trips for stop in trip.stops):
            self.visits[stop.client] += sign
            for load in stop.loads:
                self.served[load.order] += sign * load.litres

    def _figures(self, route: Route | None) -> dict[str, float]:
        """Those that add up over the routes, from the checker's own walk."""
        walk = Walk(self.day, [route] if route else [])
        legs, trips = walk.legs, walk.trip_figures
        km = sum(leg.km for leg in legs)
        return {
            "idle": sum(trip.capacity - trip.litres for trip in trips) / self.day.scenario.unit_litres,
            "km": km,
            "idle_km": sum(leg.idle_km for leg in legs),
            "off_hours": sum(leg.off_hours for leg in legs),
            "cost": self.day.route_cost(self.day.trucks[route.truck], len(trips), km) if route else 0,
        }

    def _share_gap(self) -> float:
        return check(self.day.scenario, Plan(routes=tuple(self.routes.values()))).figures.share_gap

    def _known(self, trip: Trip) -> bool:
        day, loads = self.day, (load for stop in trip.stops for load in stop.loads)
        clients = [stop.client in day.clients for stop in trip.stops]
        return bool(clients) and all(clients) and all(load.order in day.orders for load in loads)
