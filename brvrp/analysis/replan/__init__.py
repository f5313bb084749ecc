"""The day changes: keep the trips that have started, and plan the rest again from the old plan.

>>> changes = Changes(at=10 * 60, cancelled={"P0042"}, out_of_service={"T07"}, late={"T03": 50})
>>> new = replan(day, plan, changes, seconds=10)
>>> new.scenario, new.plan, new.difference.trucks
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from brvrp.analysis.replan.changes import Changes, faults_in
from brvrp.analysis.replan.difference import Difference, TripChange, what_changed
from brvrp.analysis.replan.draft import Draft
from brvrp.analysis.replan.matrices import with_clients
from brvrp.io.osrm import Osrm
from brvrp.model import Day, InputError, Plan, Scenario, Settings, check
from brvrp.model.digests import origin_of
from brvrp.solvers import Progress, Start, solve
from brvrp.text import Text

__all__ = [
    "KEEP_KM", "Changes", "Difference", "Replanned", "Restart", "TripChange", "prepare", "replan",
    "settings_for", "what_changed",
]  # fmt: skip

KEEP_KM = 30.0
"""By default, a client moves to another truck only to save this much driving, or for a larger gain."""


@dataclass(frozen=True)
class Restart:
    """What `solve` needs to replan."""

    scenario: Scenario
    start: Start

    @property
    def notes(self) -> tuple[Text, ...]:
        """What was done about each change that could not be taken as it came."""
        return self.start.plan.notes


@dataclass(frozen=True)
class Replanned:
    """The day as it now is, its whole plan with the trips already made, and how that differs from before."""

    scenario: Scenario
    plan: Plan
    difference: Difference


def replan(
    scenario: Scenario,
    plan: Plan,
    changes: Changes,
    settings: Settings | None = None,
    *,
    keep_km: float = KEEP_KM,
    osrm: Osrm | str | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Replanned:
    """Plan the rest of the day, by default under the old plan's rules and weights.

    `keep_km` and `osrm` are as in `prepare`, and the rest as in `solve`. The new plan's `notes` tell what was
    done about each change that could not be taken as it came.
    """
    settings = (settings or settings_for(plan)).with_options(**options)
    restart = prepare(scenario, plan, changes, settings, keep_km=keep_km, osrm=osrm)
    new = solve(restart.scenario, settings, start=restart.start, progress=progress, stop=stop)
    return Replanned(restart.scenario, new, what_changed(scenario, plan, restart.scenario, new))


def settings_for(plan: Plan) -> Settings:
    """The hybrid solver, under the plan's rules and weights."""
    return Settings(rules=plan.rules, weights=plan.weights, fill_chosen=True)


def prepare(
    scenario: Scenario,
    plan: Plan,
    changes: Changes,
    settings: Settings | None = None,
    *,
    keep_km: float = KEEP_KM,
    osrm: Osrm | str | None = None,
) -> Restart:
    """The changed day and where to start from, or an `InputError` with all that is wrong.

    Keeping a client on its old truck is worth `keep_km` of driving. `osrm` is the address of a server for the
    roads to new clients, if the day has matrices.
    """
    day, settings = Day(scenario), settings or settings_for(plan)
    if faults := list(faults_in(changes, day, plan)):
        raise InputError(faults)
    if not 0 <= keep_km <= 1e6:
        raise InputError.of("keep_km must be from 0 to 1,000,000", "keep_km deve ser de 0 a 1.000.000")
    check(scenario, plan).refuse_another_days_plan()
    grown, notes = with_clients(scenario, changes.clients, osrm)
    if changes.trucks:
        grown = grown.replace(trucks=list((day.trucks | {t.id: t for t in changes.trucks}).values()))
    redefined = [client.id for client in changes.clients if client.id in day.clients]
    if redefined := redefined + [truck.id for truck in changes.trucks if truck.id in day.trucks]:
        words = "These now have the details just given: {ids}.", "Estes passam a ter os novos dados: {ids}."
        notes.append(Text.of(*words, ids=", ".join(redefined)))
    old = Plan(routes=plan.routes, dispatch=plan.dispatch, rules=settings.rules, weights=settings.weights)
    old = old.with_dispatch(origin=origin_of(scenario, plan))
    draft = Draft(Day(grown, settings.rules), old, changes)
    draft.notes += notes
    return Restart(draft.scenario, Start.of(draft.plan(), float(keep_km) * settings.weights.km / 1000))
