"""One `solve` in front of the three solvers."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from brvrp.model import Day, InputError, Plan, Scenario, Settings
from brvrp.model.stranding import require_fill_choice
from brvrp.solvers.task import Outcome, Progress, Start, Task, cores

__all__ = ["Progress", "Start", "cores", "solve"]

# Imported on first use: Numba and HiGHS are slow to load, and most commands need neither.
_MODULES = {"hybrid": "brvrp.solvers.search", "ga": "brvrp.solvers.ga", "mip": "brvrp.solvers.exact.mip"}


def solve(
    scenario: Scenario,
    settings: Settings | None = None,
    *,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    start: Start | None = None,
    **options: Any,
) -> Plan:
    """Plan the day, and give a plan that has passed the checker.

    `options` change the settings, as in `Settings.with_options`: `solver`, `preset`, `allocation`,
    `objective`, `seconds`, `iterations`, `seed`, `workers`, `lim_max` and so on. `progress` is called
    often, and `stop` is asked as often: once it says yes, the best plan so far is returned.

    If full compartments would strand over a tenth of the litres, `min_fill` must be given.
    """
    task = Task(scenario, (settings or Settings()).with_options(**options), start, progress, stop)
    if start is None:
        require_fill_choice(scenario, task.settings)
    return task.plan(run(task))


def run(task: Task) -> Outcome:
    """The chosen solver's own answer, before the checker."""
    Day(task.scenario, task.settings.rules).require_nights()
    if task.start and task.settings.solver != "hybrid":
        raise InputError.of(
            "only the hybrid solver can start from a plan", "só o solver híbrido pode partir de um plano"
        )
    return import_module(_MODULES[task.settings.solver]).search(task)
