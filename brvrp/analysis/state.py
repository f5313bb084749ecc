"""A plan that is being changed: its routes, what they deliver, and what may no longer be touched."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from brvrp.model import Base, Day, Plan, Report, Route, Stop, Trip, check
from brvrp.model.walk import past
from brvrp.solvers import Start
from brvrp.version import __version__


@dataclass(frozen=True, eq=False)
class State:
    day: Day
    plan: Plan
    start: Start
    """The time of day, and the trucks that are out or late, if the plan is a replan."""
    locked: frozenset[tuple[str, int]]
    removed: Mapping[str, float]

    @classmethod
    def of(
        cls, day: Day, plan: Plan, start: Start | None = None, removed: Mapping[str, float] | None = None
    ) -> Self:
        """The trips that `start` fixed are locked, wherever the plan now has them."""
        start = start or Start.of(plan)
        if start.not_before != plan.dispatch.at:
            plan = plan.model_copy(update={"dispatch": plan.dispatch.replace(at=start.not_before)})
        fixed = {(truck, trip) for truck, n, trip in _numbered(start.plan) if (truck, n) in start.fixed}
        locked = frozenset((truck, n) for truck, n, trip in _numbered(plan) if (truck, trip) in fixed)
        return cls(day, plan, start, locked, plan.dispatch.removed if removed is None else removed)

    @cached_property
    def report(self) -> Report:
        return check(self.day.scenario, self.plan)

    @cached_property
    def routes(self) -> dict[str, Route]:
        return {route.truck: route for route in self.plan.routes if route.trips}

    @cached_property
    def served(self) -> dict[str, float]:
        """Litres by order id."""
        return litres_by_order(stop for *_, trip in _numbered(self.plan) for stop in trip.stops)

    @cached_property
    def visits(self) -> Counter[str]:
        """Stops by client id."""
        return Counter(stop.client for *_, trip in _numbered(self.plan) for stop in trip.stops)

    @cached_property
    def _drawn(self) -> dict[tuple[str, str], float]:
        """Litres by base id and product."""
        day, litres = self.day, defaultdict[tuple[str, str], float](float)
        for truck, _, trip in _numbered(self.plan):
            for order, loaded in litres_by_order(trip.stops).items():
                litres[day.base_of(day.trucks[truck], trip.base).id, day.orders[order].product] += loaded
        return litres

    def trips(self, truck: str) -> tuple[Trip, ...]:
        return self.routes[truck].trips if truck in self.routes else ()

    def wanted(self, order: str) -> float:
        """The most litres that it may still receive."""
        return max(self.day.orders[order].most_litres - self.served[order], 0)

    def stock_left(self, base: Base, product: str) -> float:
        """Litres: none where the base is closed or has run out."""
        halts, stock = self.plan.dispatch.in_force(), base.stock or {}
        if any(one.base == base.id and one.product in (None, product) for one in halts):
            return 0
        return max(stock[product] - self._drawn[base.id, product], 0) if product in stock else math.inf

    def in_service(self, truck: str) -> bool:
        return truck not in self.start.out_of_service

    def free_at(self, truck: str) -> float:
        """No further loading of its begins earlier."""
        return max(self.start.not_before, self.start.free_at.get(truck, 0))

    def started(self, truck: str) -> int:
        """How many of the truck's trips had begun when the day was replanned. They cannot change."""
        return self.plan.dispatch.started(self.routes[truck]) if truck in self.routes else 0

    def past(self, truck: str) -> Route | None:
        return past(self.day, self.routes[truck], self.plan.dispatch) if truck in self.routes else None

    def with_routes(self, changed: Iterable[Route]) -> Self:
        routes = self.routes | {route.truck: route for route in changed}
        plan = Plan(
            scenario=self.day.scenario.name,
            version=__version__,
            solver="manual",
            dispatch=self.plan.dispatch,
            rules=self.plan.rules,
            weights=self.plan.weights,
            routes=tuple(routes[id] for id in self.day.trucks if id in routes and routes[id].trips),
        )
        return replace(self, plan=plan)


def litres_by_order(stops: Iterable[Stop], planned_only: bool = False) -> dict[str, float]:
    """A load with no compartment yet is not planned: it is being added."""
    litres: dict[str, float] = defaultdict(float)
    for load in (load for stop in stops for load in stop.loads if load.compartment or not planned_only):
        litres[load.order] += load.litres
    return litres


def _numbered(plan: Plan) -> Iterator[tuple[str, int, Trip]]:
    return ((route.truck, n, trip) for route in plan.routes for n, trip in enumerate(route.trips, 1))
