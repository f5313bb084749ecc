"""Experiments as jobs of the dashboard, and their results as runs of its store."""

from brvrp.runs.experiments.pools import open_pool
from brvrp.runs.experiments.recommending import Recommendation, carry_out
from brvrp.runs.experiments.runner import resume
from brvrp.runs.experiments.stored import Experiment, Experiments
from brvrp.runs.jobs import Job, Jobs
from brvrp.runs.status import Status
from brvrp.runs.worker import Work
from brvrp.text import Text

KIND = "experiment"


def submit(experiment: Experiment, scheduler: str | None = None) -> None:
    """Queue the experiment's missing runs. On a cluster it takes none of this machine's cores."""
    params = {"experiment": experiment.id, "scheduler": scheduler}
    job = Jobs(experiment.store).submit(KIND, _job, params, cores=1 if scheduler else None)
    experiment.note("job", job)


def _job(work: Work) -> None:
    experiment, scheduler = Experiments(work.store).get(work.params["experiment"]), work.params["scheduler"]

    def report(now: Experiment | Recommendation) -> None:
        work.report(fraction=now.ended / now.size)

    with open_pool(scheduler, work.cores) as pool:
        (carry_out if experiment.kind == "screening" else resume)(
            experiment, pool, scheduler, report, work.stopped
        )


def cancel(experiment: Experiment) -> None:
    """Stop an experiment, whether the dashboard or a command started it. Finished runs are kept."""
    for stage in filter(None, (experiment, experiment.child())):
        stage.note("stopping", True)
    if job := _job_of(experiment):
        Jobs(experiment.store).stop(job.id)


def standing(experiment: Experiment) -> tuple[Status, Text | None]:
    """Where the experiment stands, and why if its job failed."""
    job = _job_of(experiment)
    if experiment.running:
        return Status.running, None
    if job and job.status.active:
        return job.status, None
    experiment = experiment.reread()  # its job may have ended since it was read
    if experiment.ended == experiment.size:
        return Status.done, None
    if job and job.error:
        return Status.failed, job.error
    return Status.stopped if experiment.stopping else Status.interrupted, None


def standing_of(recommendation: Recommendation) -> tuple[Status, Text | None]:
    """The same for a recommendation, which is not done until it has been confirmed."""
    first = recommendation.screening
    status, error = standing(first)
    if status is not Status.done:
        return status, error
    if second := first.child():
        return standing(second)
    job = _job_of(first)
    return (Status.failed, job.error) if job and job.error else (Status.interrupted, None)


def _job_of(experiment: Experiment) -> Job | None:
    return Jobs(experiment.store).get(experiment.job) if experiment.job else None


def as_run(experiment: Experiment, number: int) -> int:
    """The id of a result as a run, which is made when first asked for."""
    store, where = experiment.store, "WHERE experiment = ? AND number = ?"
    for (run,) in store.query(f"SELECT run FROM results {where} AND run IS NOT NULL", experiment.id, number):
        return run
    plan = experiment.plan(number)
    trial = experiment.design.trial(number)
    label = experiment.design.variants[trial.variant].label
    run = store.add(
        experiment.scenario(number), plan, f"{trial.day[:60]} · {label[:110]} · seed={trial.seed}"
    )
    store.query(f"UPDATE results SET run = ? {where}", run, experiment.id, number)
    return run
