"""Turns a plan and the news into the changed day, and the start that the solver takes."""

from dataclasses import dataclass

from brvrp.analysis.belonging import refuse_another_days_plan
from brvrp.analysis.replan.changes import Changes, faults_in
from brvrp.analysis.replan.delays import Delays
from brvrp.analysis.replan.draft import Draft
from brvrp.analysis.replan.matrices import with_clients
from brvrp.analysis.replan.notes import REDEFINED, filled
from brvrp.io.osrm import Osrm
from brvrp.model import (
    Day,
    InputError,
    Plan,
    Scenario,
    Settings,
    check,
)
from brvrp.solvers import Start
from brvrp.text import Text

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
    refuse_another_days_plan(check(scenario, plan))
    grown, notes = with_clients(scenario, changes.clients, osrm)
    if changes.trucks:
        grown = grown.replace(trucks=list((day.trucks | {t.id: t for t in changes.trucks}).values()))
    delays = Delays(grown, plan, changes, settings.rules)
    draft = Draft(Day(delays.scenario, settings.rules), delays.plan, changes, settings)
    changed = delays.scenario.replace(orders=list(draft.orders.values()), trucks=draft.trucks())
    draft.settle_locks(changed)
    draft.note_locks_put_off(plan)
    draft.settle_whole_orders()
    draft.notes = [*delays.notes, *draft.notes, *notes]
    redefined = [client.id for client in changes.clients if client.id in day.clients]
    if redefined := redefined + [truck.id for truck in changes.trucks if truck.id in day.trucks]:
        draft.notes.append(filled(REDEFINED, ids=", ".join(redefined)))
    stability = float(keep_km) * settings.weights.km / 1000
    start = Start(
        draft.plan(),
        draft.fixed(),
        changes.at,
        changes.withdrawn,
        stability,
        delays.free_at,
    )
    return Restart(changed.replace(orders=list(draft.orders.values())), start)
