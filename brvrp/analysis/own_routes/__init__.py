"""Turns a planner's own routes into a plan, so that the checker can score it like any other.

The solvers' packer and scheduler choose the compartments, times and breaks, in the planner's favour: a rule
is reported as broken only where no choice was found that keeps it.
"""

from brvrp.analysis.own_routes.loads import loaded
from brvrp.analysis.own_routes.shares import share_out
from brvrp.analysis.own_routes.times import timed
from brvrp.analysis.relaxation import Relaxation
from brvrp.io.sheets.routes import Itinerary, read_routes
from brvrp.model import Day, Plan, Route, Scenario, Settings, check
from brvrp.version import __version__

__all__ = ["Itinerary", "plan_of_routes", "read_routes"]


def plan_of_routes(scenario: Scenario, itinerary: Itinerary, settings: Settings | None = None) -> Plan:
    """The routes as a plan of the solver `manual`, under these rules and weights. It may be illegal.

    A truck keeps the times and breaks that the sheet gives it, unless they break a rule.
    """
    settings = settings or Settings()
    day = Day(scenario, settings.rules)
    relaxation, shares = Relaxation(day), share_out(itinerary)
    untimed = [
        Route(truck=name, trips=tuple(loaded(relaxation, day.trucks[name], stops, shares) for stops in trips))
        for name, trips in itinerary.trips.items()
    ]
    routes, notes = timed(relaxation, untimed, itinerary.times)
    plan = Plan(
        scenario=scenario.name,
        version=__version__,
        solver="manual",
        notes=notes,
        rules=settings.rules,
        weights=settings.weights,
        routes=routes,
    )
    return plan.model_copy(update={"figures": check(scenario, plan).figures})
