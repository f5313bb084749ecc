"""The job that proves a lower bound for a run's day, rules and weights."""

from dataclasses import replace

from brvrp.runs.jobs import Job, Jobs
from brvrp.runs.store import Run
from brvrp.runs.worker import Work
from brvrp.solvers.exact import Bound, bound

KIND = "bound"


def submit_bound(run: Run, seconds: float) -> int:
    """Queue the job and give its id."""
    params = {"seconds": seconds, "question": _question(run)}
    return Jobs(run.store).submit(KIND, prove, params, run=run.id, cores=1)


def bound_jobs(run: Run) -> list[Job]:
    """The jobs whose bound applies to this run, newest first: it need not be the run that asked."""
    question = _question(run)
    return [job for job in Jobs(run.store).find(KIND) if job.params.get("question") == question]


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


def _question(run: Run) -> dict[str, object]:
    return {"day": run.digest, **run.settings.model_dump(mode="json", include={"rules", "weights"})}
