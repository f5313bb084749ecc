"""Many runs as one piece of work: the study repeated, a sweep of parameters, or a batch of days.

>>> days = {"day1": brvrp.load("day1")}
>>> experiment = run(study(days, runs=5), days)
>>> experiment.table()
"""

from brvrp.runs.experiments.design import batch, study, sweep
from brvrp.runs.experiments.runner import run

__all__ = ["batch", "run", "study", "sweep"]
