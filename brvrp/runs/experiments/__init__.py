"""Many runs as one piece of work: the study, a sweep, a batch of days, or a recommendation of limits.

>>> days = {"day1": brvrp.load("day1")}
>>> experiment = run(study(days, runs=5), days)
>>> experiment.table()
>>> recommend(days).rules
"""

from brvrp.runs.experiments.design import batch, study, sweep
from brvrp.runs.experiments.runner import recommend, run

__all__ = ["batch", "recommend", "run", "study", "sweep"]
