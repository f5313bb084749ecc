"""The job that solves a day, keeping its best plan in the store as it goes."""

import time

from brvrp.model import Plan, Scenario, Settings
from brvrp.model.stranding import require_fill_choice
from brvrp.runs.jobs import Jobs, enqueue
from brvrp.runs.store import Point, Run, Store, insert_run, record
from brvrp.runs.worker import Work
from brvrp.solvers import Progress, Start, solve

RECORDING_SHARE = 0.05
"""The share of a long search's time that may go into checking and storing its plans."""


def submit_solve(
    store: Store,
    scenario: Scenario,
    settings: Settings | None = None,
    *,
    name: str | None = None,
    start: Start | None = None,
    parent: int | None = None,
) -> int:
    """Queue a run and give its id. To replan, give the `start` and the `parent` run that it comes from."""
    settings = settings or Settings()
    if start is None:
        require_fill_choice(scenario, settings)
    elif settings.solver != "hybrid":  # no other starts from a plan, and their iterations are not its steps
        settings = settings.replace(solver="hybrid", iterations=None)
    with store.transaction() as connection:
        run = insert_run(connection, scenario, settings, name, settings.solver, parent, start)
        enqueue(connection, "solve", solve_run, None, run, settings.workers)
    Jobs(store).tend()
    return run


def repeat(run: Run, *, seed: int | None = None) -> int:
    """Queue the same run again, or with another seed, and give the new id."""
    settings = run.settings if seed is None else run.settings.replace(seed=seed)
    return submit_solve(run.store, run.scenario, settings, name=run.name, start=run.start, parent=run.parent)


def solve_run(work: Work) -> None:
    """The job itself. Its progress has `phase`, `fraction`, `step` and `seconds`."""
    run = work.run
    recorder = _Recorder(work, run)
    recorder.finish(solve(run.scenario, run.settings, start=run.start, progress=recorder, stop=work.stopped))


class _Recorder:
    """Stores each better plan, as often as `RECORDING_SHARE` allows."""

    def __init__(self, work: Work, run: Run) -> None:
        self.work, self.run = work, run
        self.stored_score: float | None = None
        self.next_chance = 0.0
        self.step, self.began = 0, time.perf_counter()

    def __call__(self, progress: Progress) -> None:
        now = time.perf_counter()
        self.step, self.began = progress.step, now - progress.seconds
        self.work.report(
            phase=progress.phase, fraction=progress.fraction, step=progress.step, seconds=progress.seconds
        )
        if progress.score not in (None, self.stored_score) and now >= self.next_chance:
            effort = time.thread_time()
            self.store(progress.plan, progress.seconds)
            self.stored_score = progress.score
            effort = max(time.thread_time() - effort, 0.002)
            # Most of the gain comes early, so the first points may lie closer together.
            self.next_chance = now + min(effort / RECORDING_SHARE, 3 * effort + progress.seconds / 4)

    def finish(self, plan: Plan) -> None:
        self.store(plan, time.perf_counter() - self.began)

    def store(self, plan: Plan, seconds: float) -> None:
        assert plan.figures
        with self.work.store.transaction() as connection:
            record(connection, self.run.id, plan, [Point(seconds, self.step, plan.figures)])
