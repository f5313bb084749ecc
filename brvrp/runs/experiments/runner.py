"""Takes an experiment from where it stands to its end, as a job: in this process, or in the background."""

import math
import sqlite3
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from brvrp.model import InputError, Settings
from brvrp.runs.experiments import screening
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.estimate import START_UP_SECONDS, effort, run_seconds
from brvrp.runs.experiments.pools import Pool, open_pool
from brvrp.runs.experiments.stored import JOB_KIND, Experiment, Experiments
from brvrp.runs.experiments.work import Request, Result
from brvrp.runs.jobs import Jobs, enqueue
from brvrp.runs.worker import Work, in_this_process

if TYPE_CHECKING:
    from brvrp.runs.experiments.answers import Answer
    from brvrp.runs.experiments.fleet_search import FleetSearch
    from brvrp.runs.experiments.recommending import Recommendation

BEAT_SECONDS = 0.5
"""How often progress is told, and a request to stop from another process is looked for."""

Listener = Callable[[Experiment], object]
Stop = Callable[[], bool]


def run(
    design: Design | Callable[[int], Design],
    days: Days,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    fresh: bool = False,
    progress: Listener | None = None,
    stop: Stop | None = None,
) -> Experiment:
    """Do the runs that an equal experiment has not done before, or all of them if `fresh`.

    They go to `workers` processes here, one a core by default, or to the Dask cluster at `scheduler`.
    `design` may be a function of how many runs can go at once.
    `progress` is told how the experiment stands, twice a second, until it ends or `stop` says yes.
    """
    stored = Experiments()
    with open_pool(scheduler, workers) as pool:
        design = design(pool.slots()) if callable(design) else design
        known = None if fresh else stored.find(design, days, scheduler)
        experiment = known or stored.add(design, days, scheduler)
        resume(experiment, pool, scheduler, progress, stop)
    return experiment.reread()


def recommend(
    days: Days, settings: Settings | None = None, *, minutes: float = screening.MINUTES, **options: Any
) -> "Recommendation":
    """Find the limits that suit these days and this solver, in about `minutes`. Takes `run`'s options."""
    from brvrp.runs.experiments.recommending import Recommendation

    first = run(
        lambda slots: screening.screening(days, settings, minutes=minutes, slots=slots), days, **options
    )
    return Recommendation(first, first.child())


def what_if(
    days: Days,
    cases: Sequence[str],
    settings: Settings | None = None,
    *,
    runs: int | None = None,
    **options: Any,
) -> "Answer":
    """Compare each case, such as `"trucks@CAB=+2x30000; bays=8"`, with today. Takes `run`'s options."""
    from brvrp.runs.experiments.answers import Answer
    from brvrp.runs.experiments.cases import against_today

    return Answer(run(against_today(days, cases, settings, runs=runs), days, **options))


def smallest_fleet(
    days: Days,
    target: float = 99,
    settings: Settings | None = None,
    *,
    case: str | None = None,
    runs: int | None = None,
    **options: Any,
) -> "FleetSearch":
    """Search for the fewest trucks that deliver `target` percent of the litres. Takes `run`'s options."""
    from brvrp.runs.experiments.fleet_search import FleetSearch, first_step

    return FleetSearch.of(run(first_step(days, target, settings, case=case, runs=runs), days, **options))


def resume(
    experiment: Experiment,
    pool: Pool,
    scheduler: str | None = None,
    progress: Listener | None = None,
    stop: Stop | None = None,
) -> None:
    """Do an experiment's missing and failed runs."""
    with in_this_process(experiment.store, lambda to: _enqueue(to, experiment, scheduler)) as work:
        _carry_out(work, experiment, pool, progress, stop)


def submit(experiment: Experiment, scheduler: str | None = None) -> None:
    """The same in the background, unless it is under way."""
    if not experiment.reread().status.active:
        with experiment.store.transaction() as connection:
            _enqueue(connection, experiment, scheduler)
        Jobs(experiment.store).tend()


def do(work: Work) -> None:
    """The background job itself."""
    with open_pool(work.params["scheduler"], work.cores) as pool:
        _carry_out(work, Experiments(work.store).get(work.params["experiment"]), pool)


def _enqueue(connection: sqlite3.Connection, experiment: Experiment, scheduler: str | None) -> int:
    """Replace the experiment's job. On a cluster it takes only one of this machine's cores."""
    id = experiment.parent or experiment.id
    connection.execute("DELETE FROM jobs WHERE experiment = ? AND status NOT IN ('queued', 'running')", (id,))
    if connection.execute("SELECT 1 FROM jobs WHERE experiment = ?", (id,)).fetchone():
        raise InputError.of(
            "experiment {id} is already running; the dashboard shows it",
            "o experimento {id} já está em andamento; veja-o no painel",
            id=str(id),
        )
    connection.execute("UPDATE experiments SET scheduler = ? WHERE ? IN (id, parent)", (scheduler, id))
    params = {"experiment": experiment.id, "scheduler": scheduler}
    return enqueue(connection, JOB_KIND, do, params, None, 1 if scheduler else None, id)


def _carry_out(
    work: Work, experiment: Experiment, pool: Pool, progress: Listener | None = None, stop: Stop | None = None
) -> None:
    """A screening goes on to its confirmation, and a search for a fleet to its next step."""
    stage: Experiment | None = experiment
    while stage:
        stage.store.query("DELETE FROM results WHERE experiment = ? AND error IS NOT NULL", stage.id)
        feeder, next_beat = _Feeder(stage, pool), 0.0
        while feeder.left:
            if stop and stop():
                return work.stop()
            if time.monotonic() >= next_beat:
                next_beat = time.monotonic() + BEAT_SECONDS
                work.report(seconds_left=feeder.seconds_left())
                work.beat()
                if work.stopped():
                    return
                if progress:
                    progress(stage.reread())
            feeder.advance()
        stage = _next_stage(stage)


def _next_stage(stage: Experiment) -> Experiment | None:
    """`None` also if failed runs leave nothing to go on from."""
    stages, design = stage.stages(), None
    if stage.kind not in ("screening", "fleet") or not stages:
        return None
    if later := [one for one in stages if one.id > stage.id]:
        return later[0]
    first = stages[0]
    if stage.kind == "screening":
        from brvrp.runs.experiments.recommending import Recommendation

        if challenger := Recommendation(first, None).challenger:
            design = screening.confirmation(first.design, first.days, challenger)
    elif stages[-1].complete:
        from brvrp.runs.experiments.fleet_search import FleetSearch

        design = FleetSearch(stages).next_step()
    return (
        Experiments(first.store).add(design, first.days, first.scheduler, parent=first.id) if design else None
    )


class _Feeder:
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
            trial = self.design.trial(number)
            variant, settings = self.design.variants[trial.variant], self.design.settings(trial)
            self.pool.submit(
                number, Request(self.packed_days[trial.day], variant, settings, self.design.spread)
            )
        for number, result in self.pool.collect():
            self.record(number, result)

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
        return math.ceil((self.left + self.design.later_runs) / slots) * each - under_way
