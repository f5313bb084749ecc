"""Starting from an old plan: its fixed trips become blocked time, and the rest a first solution."""

from collections import Counter, defaultdict

import numpy as np

from brvrp.model import InputError, Load, Plan, Route, Scenario, Settings, Stop, Trip, check
from brvrp.model.faults import Fault
from brvrp.solvers.arrays import TINY, DayArrays, groups_of, sorted_orders
from brvrp.solvers.routes import FIXED, Routes, new_routes
from brvrp.solvers.task import Start
from brvrp.text import Text


class WarmStart:
    """Takes what the fixed trips deliver out of `day`, in place. Without a `Start`, all is empty."""

    def __init__(self, scenario: Scenario, settings: Settings, day: DayArrays, start: Start | None) -> None:
        self.scenario, self.day, self.given = scenario, day, start is not None
        self.start = start = start or Start(Plan(routes=()))
        self._levers = Plan(routes=(), rules=settings.rules, weights=settings.weights)
        self._place = {client.id: number for number, client in enumerate(scenario.clients, 1)}
        self._orders = {order.id: (row, order) for row, order in enumerate(sorted_orders(scenario))}
        self._old = {route.truck: route for route in start.plan.routes}
        self.fixed = {
            truck: [trip for number, trip in enumerate(route.trips, 1) if (truck, number) in start.fixed]
            for truck, route in self._old.items()
        }
        self._busy: dict[str, list[tuple[float, float]]] = defaultdict(list)
        self.settled_score = self._settle() if start.fixed else 0.0
        """What the fixed trips add to any plan's score."""
        day.orders["ready"] = np.maximum(day.orders["ready"], start.not_before)
        day.allowed[[truck.id in start.out_of_service for truck in scenario.trucks]] = False

    def _settle(self) -> float:
        day, routes = (
            self.day,
            [Route(truck=truck, trips=tuple(trips)) for truck, trips in self.fixed.items()],
        )
        report = check(self.scenario, self._levers.replace(routes=routes))
        if not report.ok:
            words = ("a fixed trip is illegal: {why}", "uma viagem fixa é ilegal: {why}")
            raise InputError(Fault(Text.of(*words, why=violation)) for violation in report.violations)
        for trip in report.trips:
            self._busy[trip.truck].append((trip.start, trip.end))
        for stop in (stop for route in routes for trip in route.trips for stop in trip.stops):
            place = day.places[self._place[stop.client]]
            place["least_visits"] = max(place["least_visits"] - 1, 0)
            place["most_visits"] -= 1
            for load in stop.loads:
                order = day.orders[self._orders[load.order][0]]
                place["demand"] -= min(load.litres, order["litres"])
                order["litres"] -= min(load.litres, order["litres"])
        # A plan's times are rounded, so its trips may overrun a limit by a second or so.
        for truck, limits in zip(self.scenario.trucks, day.trucks, strict=True):
            free, busy = limits["earliest"], self._busy[truck.id]
            for number, (begins, ends) in enumerate(busy):
                begins = min(max(begins, free), limits["latest"])
                busy[number] = (begins, free := min(max(ends, begins), limits["latest"]))
                limits["max_minutes"] = max(limits["max_minutes"], free - busy[0][0])
        return report.figures.score - self._levers.weights.unmet * report.figures.unmet

    def time_and_trips_left(self) -> tuple[np.ndarray, np.ndarray]:
        """For each truck, the most minutes and trips that are not yet spoken for."""
        trucks, now = self.day.trucks, self.start.not_before
        minutes = np.minimum(trucks["max_minutes"], trucks["latest"] - now)
        trips = trucks["max_trips"].astype(float)
        for row, truck in enumerate(self.scenario.trucks):
            if busy := self._busy[truck.id]:
                ahead = sum(max(ends - max(begins, now), 0) for begins, ends in busy)
                until = min(trucks[row]["latest"], busy[0][0] + trucks[row]["max_minutes"])
                minutes[row] = min(minutes[row], until - now) - ahead
                trips[row] -= len(busy)
        return minutes.clip(min=0), trips

    def moves(self) -> np.ndarray:
        """[truck, place]: the cost of a stop by a truck that the old plan did not send there."""
        stays = np.zeros(self.day.allowed.shape, bool)
        for row, truck in enumerate(self.scenario.trucks):
            stops = (stop for trip in self._trips(truck.id) for stop in trip.stops)
            stays[row, [self._place[stop.client] for stop in stops if stop.client in self._place]] = True
        return (self.start.stability * (~stays & stays.any(axis=0))).astype(np.float32)

    def routes(self) -> Routes:
        """The old plan, less the loads that today's orders and rules no longer allow."""
        day, routes = self.day, new_routes(self.day)
        left, visits_left = day.orders["litres"].copy(), day.places["most_visits"].copy()
        for row, truck in enumerate(self.scenario.trucks):
            visits: list[tuple] = []
            loads: list[tuple] = []
            fixed = iter(enumerate(self._busy[truck.id]))
            free_trips = day.trucks[row]["max_trips"] - len(self._busy[truck.id])
            for number, trip in enumerate(self._trips(truck.id), 1):
                if (truck.id, number) in self.start.fixed:
                    nth, (begins, ends) = next(fixed)
                    visits.append((0, FIXED - nth, 0, begins, begins, ends - begins))
                elif free_trips > 0 and self._has_room(routes, visits, loads, trip):
                    free_trips -= 1
                    visits.append(self._visit(0, number, 0))
                    used: set[int] = set()
                    for stop in {stop.client: stop for stop in trip.stops}.values():
                        place = self._place.get(stop.client, 0)
                        if day.allowed[row, place] and visits_left[place] > 0:
                            kept = self._legal_loads(row, stop, used, left)
                            loads += [
                                (litres, number, place, order, group, 1) for litres, order, group in kept
                            ]
                            visits += [self._visit(place, number, sum(load[0] for load in kept))] * bool(kept)
                            visits_left[place] -= bool(kept)
            visits.append((0, 0, 0, 0, day.trucks[row]["latest"], 0))
            routes.visits[["place", "trip", "litres", "opens", "closes", "minutes"]][row, : len(visits)] = (
                visits
            )
            routes.loads[row, : len(loads)] = loads
            routes.tallies[["visits", "loads"]][row] = (len(visits), len(loads))
        return routes

    def keep_unchanged(self, routes: list[Route]) -> list[Route]:
        """Give unchanged trips their old compartments and times back: drivers hold those sheets."""
        if not self.given:
            return routes
        wishes = [self._as_before(route) for route in routes]
        broken = {v.truck for v in check(self.scenario, self._levers.replace(routes=wishes)).violations}
        return [route if route.truck in broken else wish for route, wish in zip(routes, wishes, strict=True)]

    def _as_before(self, route: Route) -> Route:
        fixed = self.fixed.get(route.truck, [])
        old = [t for t in self._trips(route.truck) if t.start >= self.start.not_before and t not in fixed]
        trips = []
        for trip in route.trips:
            twin = None if trip in fixed else next((t for t in old if _drops(t) == _drops(trip)), None)
            if twin:
                old.remove(twin)
            trips.append(twin or trip)
        return route.replace(trips=trips)

    def _trips(self, truck: str) -> tuple[Trip, ...]:
        return self._old[truck].trips if truck in self._old else ()

    def _has_room(self, routes: Routes, visits: list[tuple], loads: list[tuple], trip: Trip) -> bool:
        more_visits = len(trip.stops) + len(self.start.fixed) // len(self.day.trucks) + 2
        more_loads = sum(len(stop.loads) for stop in trip.stops)
        return (
            len(visits) + more_visits <= routes.visits.shape[1]
            and len(loads) + more_loads <= routes.loads.shape[1]
        )

    def _visit(self, place: int, trip: int, litres: float) -> tuple:
        client = self.day.places[place]
        minutes = client["stop_minutes"] + litres * self.day.minutes_per_litre
        return place, trip, litres, client["opens"], client["closes"], minutes

    def _legal_loads(
        self, row: int, stop: Stop, used: set[int], left: np.ndarray
    ) -> list[tuple[float, int, int]]:
        """The stop's loads that can stay, as (litres, order, group)."""
        truck, kept = self.scenario.trucks[row], []
        kinds = [kind for kind, _ in groups_of(truck)]
        for load in stop.loads:
            if load.order in self._orders and load.compartment not in used and self._fits(row, stop, load):
                order = self._orders[load.order][0]
                compartment = truck.compartments[load.compartment - 1]
                if load.litres <= left[order] + TINY:
                    left[order] -= load.litres
                    used.add(load.compartment)
                    kept.append(
                        (load.litres, order, self.day.trucks[row]["first_group"] + kinds.index(compartment))
                    )
        return kept

    def _fits(self, row: int, stop: Stop, load: Load) -> bool:
        compartments, order = self.scenario.trucks[row].compartments, self._orders[load.order][1]
        if not 1 <= load.compartment <= len(compartments) or order.client != stop.client:
            return False
        compartment = compartments[load.compartment - 1]
        least = max(compartment.litres * self.day.min_fill - TINY, TINY)
        return compartment.carries(order.product) and least <= load.litres <= compartment.litres + TINY


def _drops(trip: Trip) -> list[tuple[str, Counter[str]]]:
    """Each stop's client, and the millilitres of each order."""
    drops = []
    for stop in trip.stops:
        litres: Counter[str] = Counter()
        for load in stop.loads:
            litres[load.order] += round(load.litres * 1000)
        drops.append((stop.client, litres))
    return drops
