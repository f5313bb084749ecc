"""Takes an experiment from where it stands to its end."""

import math
import time
from collections import deque
from collections.abc import Callable

from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.estimate import START_UP_SECONDS, effort, run_seconds
from brvrp.runs.experiments.pools import Pool, open_pool
from brvrp.runs.experiments.stored import Experiment, Experiments
from brvrp.runs.experiments.work import Request, Result

BEAT_SECONDS = 0.5
"""How often progress is told, and a request to stop from another process is looked for."""

Listener = Callable[[Experiment], object]


def run(
    design: Design,
    days: Days,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    fresh: bool = False,
    progress: Listener | None = None,
    stop: Callable[[], bool] | None = None,
) -> Experiment:
    """Do the runs that an equal experiment has not done before, or all of them if `fresh`.

    They go to `workers` processes here, one a core by default, or to the Dask cluster at `scheduler`.
    `progress` is told how the experiment stands, twice a second, until it ends or `stop` says yes.
    """
    stored = Experiments()
    with open_pool(scheduler, workers) as pool:
        known = None if fresh else stored.find(design, days, scheduler)
        experiment = known or stored.add(design, days, scheduler)
        resume(experiment, pool, scheduler, progress, stop)
    return experiment.reread()


def resume(
    experiment: Experiment,
    pool: Pool,
    scheduler: str | None = None,
    progress: Listener | None = None,
    stop: Callable[[], bool] | None = None,
) -> None:
    """Do an experiment's missing and failed runs."""
    with experiment.claim(scheduler):
        work = _Work(experiment, pool)
        next_beat = 0.0
        while work.left and not (stop and stop()):
            if time.monotonic() >= next_beat:
                next_beat = time.monotonic() + BEAT_SECONDS
                if experiment.must_stop():
                    return
                experiment.note("seconds_left", work.seconds_left())
                if progress:
                    progress(experiment.reread())
            work.advance()
        if work.left:
            experiment.note("stopping", True)  # which tells a stop from a crash


class _Work:
    """Feeds the pool, records what comes back, and forecasts the rest from the runs' own times."""

    def __init__(self, experiment: Experiment, pool: Pool) -> None:
        self.experiment, self.design, self.pool = experiment, experiment.design, pool
        self.packed_days = {label: experiment.packed_day(label) for label in experiment.labels}
        self.waiting = deque(sorted(set(range(experiment.size)) - experiment.results().keys()))
        self.left = len(self.waiting)
        self.expected = run_seconds(experiment.store, self.design, experiment.days)
        self.expected_left = sum(self.expected[self.design.trial(n).day] for n in self.waiting)
        self.expected_so_far = self.taken_so_far = 0.0
        self.last_result = time.monotonic() + START_UP_SECONDS

    def advance(self) -> None:
        while self.waiting and self.pool.has_room():
            number = self.waiting.popleft()
            self.pool.submit(number, self.request(number))
        for number, result in self.pool.collect():
            self.record(number, result)

    def request(self, number: int) -> Request:
        trial = self.design.trial(number)
        variant, settings = self.design.variants[trial.variant], self.design.settings(trial)
        return Request(
            self.packed_days[trial.day], variant.trucks, settings, self.design.spread, variant.bays
        )

    def record(self, number: int, result: Result) -> None:
        trial = self.design.trial(number)
        settings = self.design.variants[trial.variant].settings
        work = None if settings.seconds else effort(self.experiment.days[trial.day], settings)
        self.experiment.record(number, settings.solver, work, result)
        self.left -= 1
        self.expected_left -= self.expected[trial.day]
        self.last_result = time.monotonic()
        if result.error is None:
            self.expected_so_far += self.expected[trial.day]
            self.taken_so_far += result.seconds

    def seconds_left(self) -> float | None:
        """`None` while a cluster has no worker."""
        if not (slots := self.pool.slots()):
            return None
        pace = self.taken_so_far / self.expected_so_far if self.expected_so_far else 1
        each = pace * self.expected_left / self.left
        under_way = min(time.monotonic() - self.last_result, each)
        return math.ceil(self.left / slots) * each - under_way
