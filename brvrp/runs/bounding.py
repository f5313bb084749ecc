"""The job that proves a lower bound for a run's day, rules and weights."""

from dataclasses import replace

from brvrp.model import Rules, Weights
from brvrp.runs.jobs import Job, Jobs
from brvrp.runs.store import Run
from brvrp.runs.worker import Work
from brvrp.solvers.exact import Bound, bound

KIND = "bound"


def submit_bound(run: Run, seconds: float) -> int:
    """Queue the job and give its id."""
    return Jobs(run.store).submit(KIND, prove, {"seconds": seconds}, run=run.id, cores=1)


def bound_jobs(run: Run) -> list[Job]:
    """The jobs whose bound applies to this run, newest first: it need not be the run that asked."""
    jobs, question = Jobs(run.store).find(KIND), _question(run)
    asking = {job.run for job in jobs}
    alike = {one.id for one in run.store.runs(run.digest) if one.id in asking and _question(one) == question}
    return [job for job in jobs if job.run in alike]


def best_bound(jobs: list[Job]) -> Bound | None:
    """The most that these jobs have proven. One that was killed still counts for what it had reported."""
    bounds = [Bound.from_json(data) for job in jobs if (data := job.result or job.progress.get("proven"))]
    if not bounds:
        return None
    best = max(bounds, key=lambda proven: (proven.score, proven.state == "complete"))
    return replace(best, unmet=max(proven.unmet for proven in bounds))


def prove(work: Work) -> dict[str, object]:
    """The job itself."""
    run, seconds = work.run, work.params["seconds"]

    def report(proven: Bound) -> None:
        work.report(phase=proven.state, fraction=proven.seconds / seconds, proven=proven.to_json())

    return bound(run.scenario, run.settings, seconds=seconds, progress=report, stop=work.stopped).to_json()


def _question(run: Run) -> tuple[Rules, Weights]:
    return run.settings.rules, run.settings.weights
