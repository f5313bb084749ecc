"""Many runs as one piece of work: the study, a sweep, a batch of days, a what-if, or a recommendation.

>>> days = {"day1": brvrp.load("day1")}
>>> experiment = run(study(days, runs=5), days)
>>> experiment.table()
>>> recommend(days).rules
>>> what_if(days, ["trucks=-2", "demand=+10%"]).table()
"""

from brvrp.runs.experiments.design import batch, study, sweep
from brvrp.runs.experiments.runner import recommend, run, smallest_fleet, what_if

__all__ = ["batch", "recommend", "run", "smallest_fleet", "study", "sweep", "what_if"]
