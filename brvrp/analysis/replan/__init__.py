"""The day changes: keep the trips that have started, and plan the rest again from the old plan.

>>> changes = Changes(at=10 * 60, cancelled={"P0042"}, out_of_service={"T07"}, late={"T03": 50})
>>> new = replan(day, plan, changes, seconds=10)
>>> new.scenario, new.plan, new.difference.trucks
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from brvrp.analysis.replan.changes import Changes
from brvrp.analysis.replan.difference import Difference, TripChange, what_changed
from brvrp.analysis.replan.restart import KEEP_KM, Restart, prepare, settings_for
from brvrp.io.osrm import Osrm
from brvrp.model import Plan, Scenario, Settings
from brvrp.solvers import Progress, solve

__all__ = [
    "KEEP_KM", "Changes", "Difference", "Replanned", "Restart", "TripChange", "prepare", "replan",
    "settings_for", "what_changed",
]  # fmt: skip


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
    new = new.model_copy(update={"notes": (*restart.notes, *new.notes)})
    return Replanned(restart.scenario, new, what_changed(scenario, plan, restart.scenario, new))
