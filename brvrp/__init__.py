"""Plan a day of fuel deliveries: compartmented tank trucks, several trips each, one base or many.

>>> import brvrp
>>> day = brvrp.load("day1")
>>> plan = brvrp.solve(day, seconds=10)
>>> brvrp.check(day, plan).figures
"""

from brvrp.analysis.carrying import carry
from brvrp.analysis.editing import Editor
from brvrp.io import load, load_plan, save, save_plan
from brvrp.model import InputError, Plan, Report, Scenario, Settings, check
from brvrp.runs.week import week
from brvrp.solvers import solve
from brvrp.solvers.exact import bound
from brvrp.version import __version__

__all__ = [
    "Editor",
    "InputError",
    "Plan",
    "Report",
    "Scenario",
    "Settings",
    "__version__",
    "bound",
    "carry",
    "check",
    "load",
    "load_plan",
    "save",
    "save_plan",
    "solve",
    "week",
]
