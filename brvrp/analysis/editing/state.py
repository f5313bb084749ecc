"""A plan between two edits: its routes, the checker's report, and what may no longer be touched."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from brvrp.model import Day, Plan, Report, Route, Trip, check
from brvrp.model.levers import CLOCK_SLACK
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
    def of(cls, day: Day, plan: Plan, start: Start | None, removed: Mapping[str, float]) -> Self:
        """The trips that `start` fixed are locked, wherever the plan now has them."""
        start = start or Start(plan, not_before=float(plan.stats.get("replanned_at") or 0))
        fixed = {(truck, trip) for truck, n, trip in _numbered(start.plan) if (truck, n) in start.fixed}
        locked = frozenset((truck, n) for truck, n, trip in _numbered(plan) if (truck, trip) in fixed)
        return cls(day, plan, start, locked, removed)

    @cached_property
    def report(self) -> Report:
        return check(self.day.scenario, self.plan)

    @cached_property
    def routes(self) -> dict[str, Route]:
        return {route.truck: route for route in self.plan.routes if route.trips}

    @cached_property
    def served(self) -> dict[str, float]:
        """Litres by order id."""
        litres = dict.fromkeys(self.day.orders, 0.0)
        for _, _, trip in _numbered(self.plan):
            for stop in trip.stops:
                for load in stop.loads:
                    litres[load.order] += load.litres
        return litres

    def trips(self, truck: str) -> tuple[Trip, ...]:
        return self.routes[truck].trips if truck in self.routes else ()

    def started(self, truck: str) -> int:
        """How many of the truck's trips had begun when the day was replanned. They cannot change."""
        now = self.start.not_before
        return sum(trip.start < now - CLOCK_SLACK for trip in self.trips(truck)) if now else 0

    def with_routes(self, changed: Iterable[Route]) -> Self:
        routes = self.routes | {route.truck: route for route in changed}
        plan = Plan(
            scenario=self.day.scenario.name,
            version=__version__,
            solver="manual",
            stats={"replanned_at": self.start.not_before} if self.start.not_before else {},
            rules=self.plan.rules,
            weights=self.plan.weights,
            routes=tuple(routes[id] for id in self.day.trucks if id in routes and routes[id].trips),
        )
        return replace(self, plan=plan)


def _numbered(plan: Plan) -> Iterable[tuple[str, int, Trip]]:
    return ((route.truck, n, trip) for route in plan.routes for n, trip in enumerate(route.trips, 1))
