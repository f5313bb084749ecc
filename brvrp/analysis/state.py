"""A plan that is being changed: its routes, what they deliver, and what may no longer be touched."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from brvrp.model import Base, Day, Plan, Report, Route, Stop, Trip, check
from brvrp.model.replanning import past
from brvrp.version import __version__


@dataclass(frozen=True, eq=False)
class State:
    day: Day
    plan: Plan

    @property
    def locked(self) -> frozenset[tuple[str, int]]:
        return frozenset(self.plan.dispatch.locked)

    @property
    def removed(self) -> dict[str, float]:
        return self.plan.dispatch.removed

    @cached_property
    def report(self) -> Report:
        return check(self.day.scenario, self.plan)

    @cached_property
    def routes(self) -> dict[str, Route]:
        return {route.truck: route for route in self.plan.routes if route.trips}

    @cached_property
    def served(self) -> dict[str, float]:
        """Litres by order id."""
        return litres_by_order(stop for *_, trip in self.plan.numbered_trips() for stop in trip.stops)

    @cached_property
    def visits(self) -> Counter[str]:
        """Stops by client id."""
        return Counter(stop.client for *_, trip in self.plan.numbered_trips() for stop in trip.stops)

    @cached_property
    def _drawn(self) -> dict[tuple[str, str], float]:
        """Litres by base id and product."""
        day, litres = self.day, defaultdict[tuple[str, str], float](float)
        for truck, _, trip in self.plan.numbered_trips():
            missed = trip.breakdown.stops if trip.breakdown else ()
            for order, loaded in litres_by_order((*trip.stops, *missed)).items():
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
        return truck not in self.plan.dispatch.out

    def free_at(self, truck: str) -> float:
        """No further loading of its begins earlier."""
        return self.plan.dispatch.free_at(truck)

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

    def with_marks(self, locked: Iterable[tuple[str, int]], removed: dict[str, float]) -> Self:
        """With these locks and removals, which change nothing that the checker says."""
        marked = replace(self, plan=self.plan.with_dispatch(locked=sorted(locked), removed=removed))
        if "report" in vars(self):
            vars(marked)["report"] = self.report
        return marked


def litres_by_order(stops: Iterable[Stop], planned_only: bool = False) -> dict[str, float]:
    """A load with no compartment yet is not planned: it is being added."""
    litres: dict[str, float] = defaultdict(float)
    for load in (load for stop in stops for load in stop.loads if load.compartment or not planned_only):
        litres[load.order] += load.litres
    return litres
