"""Experiments as jobs of the dashboard, and their results as runs of its store."""

from contextlib import suppress

from brvrp.model import InputError
from brvrp.runs.experiments.ledger import Experiment, Ledger
from brvrp.runs.experiments.pools import open_pool
from brvrp.runs.experiments.recommending import Recommendation, carry_out
from brvrp.runs.experiments.runner import resume
from brvrp.runs.jobs import Job, Jobs
from brvrp.runs.status import Status
from brvrp.runs.store import Store
from brvrp.runs.worker import Work
from brvrp.text import Text

KIND = "experiment"


def submit(store: Store, experiment: Experiment, scheduler: str | None = None) -> None:
    """Queue the experiment's missing runs. On a cluster it takes none of this machine's cores."""
    params = {"experiment": experiment.id, "scheduler": scheduler}
    job = Jobs(store).submit(KIND, _job, params, cores=1 if scheduler else None)
    experiment.ledger.link_job(experiment.id, job)


def _job(work: Work) -> None:
    experiment, scheduler = Ledger(work.store.home).get(work.params["experiment"]), work.params["scheduler"]

    def report(now: Experiment | Recommendation) -> None:
        work.report(fraction=now.ended / now.size)

    with open_pool(scheduler, work.cores) as pool:
        (carry_out if experiment.kind == "screening" else resume)(
            experiment, pool, scheduler, report, work.stopped
        )


def cancel(store: Store, experiment: Experiment) -> None:
    """Stop an experiment, whether the dashboard or a command started it. Finished runs are kept."""
    for stage in filter(None, (experiment, experiment.ledger.child(experiment.id))):
        experiment.ledger.ask_to_stop(stage.id)
    if job := _job_of(store, experiment):
        Jobs(store).stop(job.id)


def standing(store: Store, experiment: Experiment) -> tuple[Status, Text | None]:
    """Where the experiment stands, and why if its job failed."""
    job = _job_of(store, experiment)
    if experiment.running:
        return Status.running, None
    if job and job.status.active:
        return job.status, None
    experiment = experiment.ledger.get(experiment.id)  # its job may have ended since it was read
    if experiment.ended == experiment.size:
        return Status.done, None
    if job and job.error:
        return Status.failed, job.error
    return Status.stopped if experiment.stopping else Status.interrupted, None


def standing_of(store: Store, recommendation: Recommendation) -> tuple[Status, Text | None]:
    """The same for a recommendation, which is not done until it has been confirmed."""
    first = recommendation.screening
    status, error = standing(store, first)
    if status is not Status.done:
        return status, error
    if second := first.ledger.child(first.id):
        return standing(store, second)
    job = _job_of(store, first)
    return (Status.failed, job.error) if job and job.error else (Status.interrupted, None)


def _job_of(store: Store, experiment: Experiment) -> Job | None:
    with suppress(InputError):
        if experiment.job and (job := Jobs(store).get(experiment.job)).kind == KIND:
            return job
    return None


def as_run(store: Store, experiment: Experiment, number: int) -> int:
    """The id of a result in the store of runs, where it is copied when first asked for."""
    where = "WHERE experiment = ? AND number = ?"
    plan = experiment.plan(number)
    for (run,) in experiment.ledger.query(f"SELECT run FROM results {where}", experiment.id, number):
        with suppress(InputError):  # the copy may have been deleted
            if run and store.run(run).plan == plan:
                return run
    trial = experiment.design.trial(number)
    label = experiment.design.variants[trial.variant].label
    run = store.add(
        experiment.scenario(number), plan, f"{trial.day[:60]} · {label[:110]} · seed={trial.seed}"
    )
    experiment.ledger.query(f"UPDATE results SET run = ? {where}", run, experiment.id, number)
    return run
