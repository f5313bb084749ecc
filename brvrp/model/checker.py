"""Judges a plan against the rules in docs/problem.md. It shares no code with the solvers."""

from collections import defaultdict

from brvrp.model.day import Day
from brvrp.model.parameters import EPS
from brvrp.model.plan import Figures, Plan
from brvrp.model.report import Report
from brvrp.model.rules import (
    access,
    bases,
    breaks,
    fill,
    hops,
    hours,
    incidents,
    names,
    orders,
    weight,
    windows,
)
from brvrp.model.scenario import Scenario
from brvrp.model.walk import Walk

RULES = (names, fill, weight, orders, access, hops, hours, windows, breaks, bases, incidents)


def check(scenario: Scenario, plan: Plan) -> Report:
    """The plan's figures and violations, under the plan's own rules and weights."""
    day = Day(scenario, plan.rules)
    walk = Walk(day, plan.routes, plan.dispatch)
    short = {order.id: order.litres - walk.served[order.id] for order in scenario.orders}
    unmet = {order: litres for order, litres in short.items() if litres > EPS}
    beyond = {name: stops - day.least_visits(day.clients[name]) for name, stops in walk.stops_at.items()}
    extra = {client: stops for client, stops in beyond.items() if stops > 0}
    unit = scenario.unit_litres
    parts = route_figures(walk) | {
        "unmet": sum(unmet.values()) / unit,
        "extra_visits": sum(extra.values()),
        "urgent_unmet": sum(litres for order, litres in unmet.items() if day.orders[order].urgent) / unit,
        "share_gap": _share_gap(walk),
    }
    used = len({route.truck.id for route in walk.routes})
    broken = [violation for rule in RULES for violation in rule.violations(walk)]
    overruns = tuple(v for v in broken if incidents.is_overrun(walk, v)) if plan.dispatch.at else ()
    return Report(
        Figures.parse({**parts, "trucks_used": used, "score": plan.weights.score(**parts)}),
        tuple(violation for violation in broken if violation not in overruns),
        tuple(walk.trip_figures),
        tuple(walk.legs),
        unmet,
        extra,
        tuple(event for route in walk.routes for event in route.events),
        tuple(worked for route in walk.routes for worked in route.days),
        tuple(walk.loadings),
        dict(walk.drawn),
        overruns,
    )


def route_figures(walk: Walk) -> dict[str, float]:
    """The figures that add up over the routes."""
    unit = walk.day.scenario.unit_litres
    return {
        "idle": sum(trip.idle_litres for trip in walk.trip_figures) / unit,
        "km": sum(leg.km for leg in walk.legs),
        "idle_km": sum(leg.idle_km for leg in walk.legs),
        "off_hours": sum(leg.off_hours for leg in walk.legs),
        "cost": _cost(walk),
        "nights": sum(route.nights for route in walk.routes),
        "next_day": sum(leg.dropped_litres for leg in walk.legs if leg.nights) / unit,
    }


def _cost(walk: Walk) -> float:
    km: dict[str, float] = defaultdict(float)
    for trip in walk.trip_figures:
        km[trip.truck] += trip.km
    return sum(walk.day.route_cost(r.truck, r.trips, km[r.truck.id], r.nights) for r in walk.routes)


def _share_gap(walk: Walk) -> float:
    work: dict[str, float] = defaultdict(float)
    for trip, visit in walk.visits():
        work[trip.truck.carrier or ""] += visit.stop.litres * (walk.day.base_km(visit.client, trip.base) or 0)
    if not (total := sum(work.values())):
        return 0.0
    return 100 * sum(max(due - work[carrier] / total, 0) for carrier, due in walk.day.due_shares().items())
