"""Starting from an old plan: its fixed trips become blocked time, and the rest a first solution."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from brvrp.model import Cause, Day, InputError, Load, Plan, Route, Scenario, Settings, Stop, Trip, check
from brvrp.model.checker import route_figures
from brvrp.model.faults import Fault
from brvrp.model.walk import Walk
from brvrp.solvers.core.arrays import NEVER, ROUNDING, TINY, DayArrays, carriers_of, groups_of, sorted_orders
from brvrp.solvers.core.plans import (
    FixedTrip,
    Timer,
    Times,
    Visit,
    blocks_of,
    fixed_trips,
    fixed_visits,
    timed_route,
    visit_rows,
)
from brvrp.solvers.core.routes import Routes, new_routes
from brvrp.solvers.task import Start
from brvrp.text import Text


class WarmStart:
    """`day` is what is left to plan once the fixed trips are made. Without a `Start`, that is all of it."""

    def __init__(self, scenario: Scenario, settings: Settings, day: DayArrays, start: Start | None) -> None:
        self.scenario, self.day, self.given = scenario, day, start is not None
        self.start = start = start or Start(Plan(routes=()))
        self.is_free = not (start.fixed or start.stability)
        """Whether any trip may change, at no cost."""
        self._lookup = Day(scenario, settings.rules)
        self._empty_plan = Plan(
            routes=(), rules=settings.rules, weights=settings.weights, dispatch=start.plan.dispatch
        )
        self._orders = {order.id: (row, order) for row, order in enumerate(sorted_orders(scenario))}
        self._old = {route.truck: route for route in start.plan.routes}
        self.fixed: list[FixedTrip] = []
        self.loadings: list[tuple[int, float, float]] = []
        """The base, the start and the minutes of each fixed trip's loading."""
        self._blocked: dict[str, dict[int, Visit]] = defaultdict(dict)
        """By truck and trip number: the visit that stands for a fixed trip."""
        day.trucks["not_before"] = [
            max(start.not_before, start.free_at.get(t.id, 0)) for t in scenario.trucks
        ]
        self.settled_work = np.zeros(len(day.shares))
        self.settled_score = self._settle() if start.fixed else 0.0
        """What the fixed trips add to any plan's score, beyond what the search counts for them."""
        day.allowed[[truck.id in start.out_of_service for truck in scenario.trucks]] = False

    def _settle(self) -> float:
        rows = {truck.id: row for row, truck in enumerate(self.scenario.trucks)}
        timer, limits, wanted = Timer(), self.day.trucks.copy(), set(self.start.fixed)
        while True:  # a trip that is fixed for its meal may carry part of a whole order, and so on
            self.day.trucks[:], self.fixed = limits, []
            numbers = self._fixed_numbers(wanted)
            routes = [
                self._fix(rows[t], own, timer) if t in rows else self._old[t] for t, own in numbers.items()
            ]
            more = {
                (t, number) for t, own in self._blocked.items() for number in own if number not in numbers[t]
            }
            if not more:
                break
            wanted |= more
        self.day = day = self.day._replace(blocks=blocks_of(self.fixed))
        report = check(self.scenario, self._empty_plan.replace(routes=routes))
        if not report.ok:
            words = ("a fixed trip is illegal: {why}", "uma viagem fixa é ilegal: {why}")
            raise InputError(Fault(Text.of(*words, why=violation)) for violation in report.violations)
        lookup, carriers = self._lookup, carriers_of(self.scenario)
        self.loadings = [(lookup.number(one.base), one.start, one.end - one.start) for one in report.loadings]
        columns = {order.product: day.orders["stock"][row] for row, order in self._orders.values()}
        for (base, product), litres in report.drawn.items():
            day.stock[lookup.base_place[base], columns[product]] -= litres
        day.stock.clip(min=0, out=day.stock)
        nights_cost = 0.0
        for route in routes:
            truck = lookup.trucks[route.truck]
            nights_cost += truck.cost.night * sum(pause.night for pause in route.breaks) if truck.cost else 0
            for trip, stop in ((one, stop) for one in route.trips for stop in one.stops):
                place = day.places[lookup.place[stop.client]]
                km = lookup.base_km(lookup.clients[stop.client], lookup.base_of(truck, trip.base)) or 0
                place["least_visits"] = max(place["least_visits"] - 1, 0)
                place["most_visits"] -= 1
                self.settled_work[carriers[truck.carrier or ""]] += stop.litres * km
                for load in stop.loads:
                    order = day.orders[self._orders[load.order][0]]
                    met = min(load.litres, order["litres"])
                    place["demand"], order["litres"] = place["demand"] - met, order["litres"] - met
                    order["surplus"] = max(order["surplus"] - (load.litres - met), 0)
        uncounted = {"idle", "extra_visits", "idle_km", "off_hours", "nights", "next_day"}
        return self._empty_plan.weights.score(
            cost=nights_cost, **report.figures.model_dump(include=uncounted)
        )

    def _fixed_numbers(self, wanted: set[tuple[str, int]]) -> dict[str, set[int]]:
        """The fixed trips by truck, with those that carry the rest of their whole orders."""
        whole = {
            (truck, number): {
                load.order for stop in trip.stops for load in stop.loads if self._is_whole(load.order)
            }
            for truck, route in self._old.items()
            for number, trip in enumerate(route.trips, 1)
        }
        fixed = wanted & set(whole)
        while True:
            begun = {order for trip in fixed for order in whole[trip]}
            more = {trip for trip, orders in whole.items() if orders & begun} - fixed
            if not (more := {trip for trip in more if self._may_be_fixed(*trip)}):
                break
            fixed |= more
        numbers = defaultdict(set)
        for truck, number in sorted(fixed):
            numbers[truck].add(number)
        return numbers

    def _is_whole(self, order: str) -> bool:
        return order in self._orders and self._orders[order][1].whole

    def _may_be_fixed(self, truck: str, number: int) -> bool:
        return (
            truck not in self.start.out_of_service
            and self._trips(truck)[number - 1].start >= self.start.not_before
        )

    def _fix(self, row: int, numbers: set[int], timer: Timer) -> Route:
        """Block the truck's fixed trips out, and give them as a route of their own.

        If they cannot be driven alone, as when the meal falls on another trip, the whole route is fixed.
        """
        truck, limits = self.scenario.trucks[row], self.day.trucks[row]
        old, longest = self._old[truck.id], limits["longest_day"]
        everything = range(1, len(old.trips) + 1)
        for own, past in ((numbers, limits["not_before"]), (numbers, 0), (everything, np.inf), (numbers, -1)):
            if not all(n in numbers or self._may_be_fixed(old.truck, n) for n in own):
                continue
            if own is everything and not self._is_legal(old):
                continue
            if past < 0:  # with every break that falls among them
                alone = old.replace(
                    trips=[old.trips[n - 1] for n in sorted(own)], start=old.start if 1 in own else None
                )
                fixed = fixed_trips(self._lookup, alone, everything, np.inf)
            else:
                fixed = fixed_trips(self._lookup, old, own, past)
            sleeps = any(pause.night for pause in fixed[-1].breaks)
            if sleeps and 0 <= past < np.inf:
                continue
            if sleeps or past < 0:  # the checker has the last word on these, and the truck makes no other
                limits["takes_breaks"], limits["meal"], limits["meal_to"] = False, 0, NEVER
                limits["max_driving"], limits["max_trips"] = NEVER**1.5, len(own)
                limits["latest"] = longest = NEVER
            blocks = fixed_visits(fixed, limits, len(self.fixed))
            lasts = blocks[-1].opens + blocks[-1].minutes - blocks[0].opens
            limits["longest_day"] = max(longest, lasts)  # a plan's times are rounded
            visits = visit_rows(self.day, row, blocks)
            if times := timer.time(self.day._replace(blocks=blocks_of([*self.fixed, *fixed])), row, visits):
                break
        if fixed[0].begins < fixed[0].trip.start:  # it left home for this trip, so none can come before
            limits["not_before"] = max(limits["not_before"], fixed[0].trip.start)
        self.fixed += fixed
        self._blocked[truck.id] = dict(zip(sorted(own), blocks, strict=True))
        return timed_route(self._lookup, truck, visits, iter(()), times or Times(0, []), self.fixed)

    def _is_legal(self, route: Route) -> bool:
        """By itself, so a whole order may lack its other parts."""
        broken = check(self.scenario, self._empty_plan.replace(routes=[route])).violations
        return all(violation.cause is Cause.whole for violation in broken)

    def time_and_trips_left(self) -> tuple[np.ndarray, np.ndarray]:
        """For each truck, the most minutes and trips that are not yet spoken for."""
        trucks = self.day.trucks
        minutes = np.minimum(trucks["longest_day"], trucks["latest"] - trucks["not_before"])
        trips = trucks["max_trips"].astype(float)
        for row, truck in enumerate(self.scenario.trucks):
            if busy := [
                (visit.opens, visit.opens + visit.minutes) for visit in self._blocked[truck.id].values()
            ]:
                now = trucks[row]["not_before"]
                ahead = sum(max(ends - max(begins, now), 0) for begins, ends in busy)
                until = min(trucks[row]["latest"], busy[0][0] + trucks[row]["longest_day"])
                minutes[row] = min(minutes[row], until - now) - ahead
                trips[row] -= len(busy)
        return np.where(trips > 0, minutes.clip(min=0), 0), trips

    def moves(self) -> np.ndarray:
        """[truck, place]: the cost of a stop by a truck that the old plan did not send there."""
        stays, places = np.zeros(self.day.allowed.shape, bool), self._lookup.place
        for row, truck in enumerate(self.scenario.trucks):
            stops = (stop for trip in self._trips(truck.id) for stop in trip.stops)
            stays[row, [places[stop.client] for stop in stops if stop.client in places]] = True
        return (self.start.stability * (~stays & stays.any(axis=0))).astype(np.float32)

    def routes(self) -> Routes:
        """The old plan, less the loads that today's orders and rules no longer allow."""
        day, routes = self.day, new_routes(self.day)
        left, visits_left = day.orders["litres"] + day.orders["surplus"], day.places["most_visits"].copy()
        stock = day.stock.copy()
        for row, truck in enumerate(self.scenario.trucks):
            visits: list[Visit] = []
            loads: list[tuple] = []
            blocked = self._blocked[truck.id]
            free_trips = day.trucks[row]["max_trips"] - len(blocked)
            for number, trip in enumerate(self._trips(truck.id), 1):
                base = self._lookup.number(self._lookup.base_of(truck, trip.base))
                loading = Visit.loading(day, row, base, number, 0)._replace(start=trip.start)
                usable = free_trips > 0 and day.allowed[row, base] and loading.opens <= loading.closes
                if number in blocked:
                    visits.append(blocked[number])
                elif usable and self._has_room(routes, len(visits) + len(blocked), len(loads), trip):
                    free_trips -= 1
                    visits.append(loading)
                    aboard: dict[int, float] = {}
                    for stop in {stop.client: stop for stop in trip.stops}.values():
                        place = self._lookup.place.get(stop.client, 0)
                        in_reach = day.supplies["reach"][base, place] <= day.trucks["reach"][row]
                        if not (day.allowed[row, place] and in_reach and visits_left[place] > 0):
                            continue
                        if kept := self._legal_loads(row, base, stop, aboard, left, stock[base]):
                            loads += [(litres, number, base, place, *pick, 1) for litres, *pick in kept]
                            due = min(day.orders["due"][order] for _, order, _ in kept)
                            visits.append(loading.stop(day, place, sum(load[0] for load in kept), due))
                            visits_left[place] -= 1
            routes.visits[row, : len(visits) + 1] = visit_rows(day, row, visits)
            routes.loads[row, : len(loads)] = loads
            routes.tallies[["visits", "loads"]][row] = (len(visits) + 1, len(loads))
        return routes

    def keep_unchanged(self, routes: list[Route]) -> list[Route]:
        """Give unchanged work its old sequence, compartments and times: drivers hold those sheets.

        That is where it is legal, and costs a route no more than the `stability`.
        """
        if not self.given:
            return routes
        choices = {route.truck: self._as_before(route) for route in routes}
        while True:
            wishes = [own[0] for own in choices.values()]
            report = check(self.scenario, self._empty_plan.replace(routes=wishes))
            if report.ok:
                return wishes
            giving_way = {v.truck for v in report.violations if v.cause is not Cause.bays}
            # At the bays, the truck that is blamed may not be the one whose old times are in the way.
            for late in (one for one in report.loadings if one.bay > (one.base.bays or np.inf)):
                there = (o for o in report.loadings if o.base is late.base and o.start <= late.start < o.end)
                able = [one.truck for one in there if len(choices[one.truck]) > 1]
                giving_way.update(able[-1:] if giving_way.isdisjoint(able) else ())
            if not (giving_way := {truck for truck in giving_way if len(choices[truck]) > 1}):
                return routes
            for truck in giving_way:
                del choices[truck][0]

    def _as_before(self, route: Route) -> list[Route]:
        """The route with its old times and breaks, old times, old compartments, and as it is."""
        blocked, old = self._blocked[route.truck], self._old.get(route.truck, route)
        free = max(self.start.not_before, self.start.free_at.get(route.truck, 0))
        fixed = [trip for number, trip in enumerate(old.trips, 1) if number in blocked]
        loose = [trip for trip in old.trips if trip not in fixed]
        timed, loaded, home = [], [], self._lookup.home(self._lookup.trucks[route.truck]).id
        for trip in route.trips:
            alike = (t for t in loose if _drops(t) == _drops(trip) and (t.base or home) == trip.base)
            twin = None if trip in fixed else next(alike, None)
            if twin:
                loose.remove(twin)
            stops = [
                new.replace(loads=was.loads)
                for new, was in zip(trip.stops, (twin or trip).stops, strict=True)
            ]
            loaded.append(trip.replace(stops=stops))
            timed.append(twin if twin and twin.start >= free else loaded[-1])
        wishes = [route.replace(trips=timed), route.replace(trips=loaded)]
        ahead = all(trip in fixed or trip.start >= free for trip in old.trips)
        ahead &= bool(fixed) or old.start is None or old.start >= free
        if ahead and _stops(old, home) == _stops(route, home):
            wishes.insert(0, old)
        rounding = TINY + self._empty_plan.weights.off_hours * ROUNDING / 60 * _stops(route, home).total()
        most = self._score(route) + self.start.stability + rounding
        return [*(one for one in dict.fromkeys(wishes) if one != route and self._score(one) <= most), route]

    def _score(self, route: Route) -> float:
        return self._empty_plan.weights.score(**route_figures(Walk(self._lookup, [route])))

    def _trips(self, truck: str) -> Sequence[Trip]:
        return self._old[truck].trips if truck in self._old else ()

    def _has_room(self, routes: Routes, visits: int, loads: int, trip: Trip) -> bool:
        more_loads = sum(len(stop.loads) for stop in trip.stops)
        return (
            visits + len(trip.stops) + 2 <= routes.visits.shape[1]
            and loads + more_loads <= routes.loads.shape[1]
        )

    def _legal_loads(
        self, row: int, base: int, stop: Stop, aboard: dict[int, float], left: np.ndarray, stock: np.ndarray
    ) -> list[tuple[float, int, int]]:
        """The stop's loads that can stay, as (litres, order, level). `aboard` is kg by compartment."""
        day, kept = self.day, []
        for load in stop.loads:
            level = self._level(row, stop, load) if load.order in self._orders else None
            if level is None or load.compartment in aboard:
                continue
            order = self._orders[load.order][0]
            kg, product = load.litres * day.orders["density"][order], day.orders["stock"][order]
            most = min(left[order], stock[product]) * day.offers[base, order]
            if load.litres <= most + TINY and kg + sum(aboard.values()) <= day.trucks["max_kg"][row] + TINY:
                left[order] -= load.litres
                stock[product] -= load.litres
                aboard[load.compartment] = kg
                kept.append((load.litres, order, level))
        return kept

    def _level(self, row: int, stop: Stop, load: Load) -> int | None:
        """The one of the truck's levels that the load is at, if any."""
        truck, order, limits = self.scenario.trucks[row], self._orders[load.order][1], self.day.trucks[row]
        if not 1 <= load.compartment <= len(truck.compartments) or order.client != stop.client:
            return None
        compartment = truck.compartments[load.compartment - 1]
        own = limits["first_group"] + [kind for kind, _ in groups_of(truck)].index(compartment)
        for level, (low, high, group) in enumerate(
            self.day.levels[limits["first_level"] : limits["end_level"]].tolist()
        ):
            if (
                group == own
                and low - TINY <= load.litres <= high + TINY
                and compartment.carries(order.product)
            ):
                return level
        return None


def _drop(stop: Stop) -> tuple[str, frozenset[tuple[str, int]]]:
    """Its client, and the millilitres of each order."""
    litres: Counter[str] = Counter()
    for load in stop.loads:
        litres[load.order] += round(load.litres * 1000)
    return stop.client, frozenset(litres.items())


def _drops(trip: Trip) -> list[object]:
    return [_drop(stop) for stop in trip.stops]


def _stops(route: Route, home: str) -> Counter[object]:
    """What the route delivers, and from where, in any sequence."""
    return Counter((trip.base or home, drop) for trip in route.trips for drop in _drops(trip))
