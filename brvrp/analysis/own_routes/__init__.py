"""Turns a planner's own routes into a plan, so that the checker can score it like any other.

The solvers' packer and scheduler choose the compartments, times and breaks, in the planner's favour: a rule
is reported as broken only where no choice was found that keeps it.
"""

from collections.abc import Mapping, Sequence

from brvrp.analysis.own_routes.loads import loaded
from brvrp.analysis.own_routes.shares import share_out
from brvrp.analysis.relaxation import Relaxation
from brvrp.io.sheets.routes import Itinerary, Timetable, read_routes
from brvrp.io.sheets.words import listed
from brvrp.model import Cause, Day, Plan, Route, Scenario, Settings, Violation, check
from brvrp.text import Text
from brvrp.version import __version__

__all__ = ["Itinerary", "plan_of_routes", "read_routes"]

OF_TIME = {
    Cause.starts_early, Cause.not_ready, Cause.before_arrival, Cause.window, Cause.back_late, Cause.rest,
    Cause.meal, Cause.max_minutes, Cause.break_while_busy, Cause.break_after_return, Cause.bays,
    Cause.reserve, Cause.base_closed, Cause.due, Cause.night, Cause.max_nights, Cause.loads_after_night,
}  # fmt: skip
"""The violations that other times might mend."""


def plan_of_routes(scenario: Scenario, itinerary: Itinerary, settings: Settings | None = None) -> Plan:
    """The routes as a plan of the solver `manual`, under these rules and weights. It may be illegal.

    A truck keeps the times and breaks that the sheet gives it, unless they break a rule.
    """
    settings = settings or Settings()
    day = Day(scenario, settings.rules)
    relaxation, shares = Relaxation(day), share_out(itinerary)
    untimed = []
    for name, trips in itinerary.trips.items():
        bases = itinerary.bases.get(name) or [None] * len(trips)
        made = (loaded(relaxation, day.trucks[name], stops, shares) for stops in trips)
        untimed.append(
            Route(truck=name, trips=tuple(t.replace(base=b) for t, b in zip(made, bases, strict=True)))
        )
    routes, notes = _timed(relaxation, untimed, itinerary.times)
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


def _timed(
    relaxation: Relaxation, routes: Sequence[Route], given: Mapping[str, Timetable]
) -> tuple[tuple[Route, ...], tuple[Text, ...]]:
    """The routes in their order, and a note if any lost the times that the sheet gave it."""
    day = relaxation.day()

    def broken(some: Sequence[Route]) -> list[Violation]:
        report = check(day.scenario, Plan(routes=tuple(some), rules=day.rules))
        return [violation for violation in report.violations if violation.cause in OF_TIME]

    written = [_with_times(route, given[route.truck]) for route in routes if route.truck in given]
    refused = {violation.truck for violation in broken(written)}
    kept = {route.truck: route for route in written if route.truck not in refused}
    chosen = _around(relaxation, routes, kept) if kept else None
    if chosen is None or (any(base.bays for base in day.scenario.bases) and broken(chosen)):
        anew = tuple(scheduled.route for scheduled in relaxation.builder().timetable(routes))
        if chosen is None or len(broken(anew)) < len(broken(chosen)):
            chosen, kept = anew, {}
    retimed = [name for name in given if name not in kept]
    note = Text.of(
        "The sheet's times for {trucks} do not keep the rules, so they were worked out anew.",
        "Os horários da planilha para {trucks} não cumprem as regras, e foram calculados de novo.",
        trucks=listed(retimed),
    )
    return chosen, (note,) if retimed else ()


def _with_times(route: Route, times: Timetable) -> Route:
    trips = [
        trip.replace(start=first, stops=[s.replace(start=at) for s, at in zip(trip.stops, rest, strict=True)])
        for trip, (first, *rest) in zip(route.trips, times.starts, strict=True)
    ]
    return route.replace(trips=trips, breaks=times.breaks, start=times.start)


def _around(relaxation: Relaxation, routes: Sequence[Route], kept: Mapping[str, Route]) -> tuple[Route, ...]:
    """Each of the other routes takes the bays that are still free."""
    done = dict(kept)
    for route in routes:
        if route.truck not in done:
            done[route.truck] = (
                relaxation.builder().schedule(route.truck, route.trips, others=[*done.values()]).route
            )
    return tuple(done[route.truck] for route in routes)
