"""Experiments and their results, in the store. Each result is written as it arrives."""

import json
import time
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from brvrp.model import InputError, Plan, Scenario
from brvrp.runs.database import insert
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.work import Result
from brvrp.runs.jobs import Job, Jobs
from brvrp.runs.packing import keep_scenario, pack, unpack, unpack_cached
from brvrp.runs.status import Status
from brvrp.runs.store import Store, drop_unused_scenarios

if TYPE_CHECKING:
    import pandas as pd

JOB_KIND = "experiment"
_EXPERIMENTS = """
    SELECT id, created, kind, days, size, scheduler, parent,
           (SELECT count(*) FROM results WHERE experiment = id) AS ended,
           (SELECT count(*) FROM results WHERE experiment = id AND error IS NOT NULL) AS failed
    FROM experiments
"""


@dataclass(frozen=True)
class Experiment:
    """An experiment as it stood when it was read. Of its `size` runs, `ended` counts the `failed` too."""

    id: int
    created: float
    kind: str
    labels: list[str]
    size: int
    scheduler: str | None
    job: Job | None
    """The last one that worked on it, for the dashboard or a command. All the `stages` share it."""
    ended: int
    failed: int
    parent: int | None
    """The screening that this one confirms, or the first step of its search for a fleet."""
    store: Store = field(repr=False, compare=False)

    @property
    def complete(self) -> bool:
        return self.ended == self.size and not self.failed

    @property
    def status(self) -> Status:
        if self.job and self.job.status.active:
            return self.job.status
        return Status.done if self.ended == self.size else self.why_unfinished

    @property
    def why_unfinished(self) -> Status:
        return self.job.status if self.job and self.job.status is not Status.done else Status.interrupted

    @property
    def seconds_left(self) -> float | None:
        """`None` unless it is running, and has a worker."""
        return self.job.progress.get("seconds_left") if self.job and self.status is Status.running else None

    @cached_property
    def design(self) -> Design:
        return unpack_cached(Design, self._one("SELECT design FROM experiments WHERE id = ?"))

    @cached_property
    def days(self) -> dict[str, Scenario]:
        return {label: unpack_cached(Scenario, self.packed_day(label)) for label in self.labels}

    def packed_day(self, label: str) -> bytes:
        days = "experiment_days JOIN scenarios ON digest = scenario"
        return self._one(f"SELECT packed FROM {days} WHERE experiment = ? AND label = ?", label)

    def scenario(self, number: int) -> Scenario:
        """The day that a run planned, as its variant changed it."""
        trial = self.design.trial(number)
        return self.design.variants[trial.variant].day(self.days[trial.day])

    def plan(self, number: int) -> Plan:
        """The plan of a finished run. Its number is its row's index in `table`."""
        sql = "SELECT plan FROM results WHERE experiment = ? AND number = ? AND error IS NULL"
        return unpack(Plan, self._one(sql, number))

    def results(self) -> dict[int, Result]:
        """The runs that have ended, by number, without their plans."""
        sql = "SELECT number, measures, seconds, error FROM results WHERE experiment = ?"
        return {
            number: Result(json.loads(measures), None, seconds, error)
            for number, measures, seconds, error in self.store.query(sql, self.id)
        }

    def table(self) -> "pd.DataFrame":
        """A row for each run that has ended, with its settings and figures: what RUNS.csv holds."""
        from brvrp.runs.experiments.tables import runs_table

        return runs_table(self.design, self.days, self.results())

    def reread(self) -> "Experiment":
        """As it stands now."""
        return Experiments(self.store).get(self.id)

    def child(self) -> "Experiment | None":
        """The confirmation of a screening."""
        return next(iter(Experiments(self.store).where("parent = ?", self.id)), None)

    def stages(self) -> "list[Experiment]":
        """The whole work that it is part of, in order, as it stands now."""
        return Experiments(self.store).where("? IN (id, parent)", self.parent or self.id)[::-1]

    def as_run(self, number: int) -> int:
        """The id of a result as a run, which is made when first asked for."""
        where = "WHERE experiment = ? AND number = ?"
        if not (run := self._one(f"SELECT run FROM results {where}", number)):
            day, variant, seed = self.design.trial(number)
            name = f"{day[:60]} · {self.design.variants[variant].label[:110]} · seed={seed}"
            run = self.store.add(self.scenario(number), self.plan(number), name)
            self.store.query(f"UPDATE results SET run = ? {where}", run, self.id, number)
        return run

    def stop(self) -> None:
        """Whichever process runs it. Finished runs are kept."""
        if self.job:
            Jobs(self.store).stop(self.job.id)

    def delete(self) -> None:
        """Forget it and its later stages, which stop if running. Runs opened from them stay."""
        self.stop()
        with self.store.transaction() as connection:
            connection.execute("DELETE FROM experiments WHERE id = ?", (self.id,))
            drop_unused_scenarios(connection)

    def record(self, number: int, solver: str, effort: float | None, result: Result) -> None:
        """Keep a result, unless the experiment has been deleted."""
        self.store.query(
            "INSERT INTO results SELECT id, ?, ?, ?, ?, ?, ?, NULL, ? FROM experiments WHERE id = ?",
            number, solver, effort, result.seconds, result.error, json.dumps(result.measures),
            result.plan, self.id,
        )  # fmt: skip

    def _one(self, sql: str, *values: object) -> Any:
        for (value,) in self.store.query(sql, self.id, *values):
            return value
        raise _gone(self.id)


class Experiments:
    """The experiments of a store, by default the user's."""

    def __init__(self, store: Store | None = None) -> None:
        self.store = store or Store()

    def add(
        self, design: Design, days: Days, scheduler: str | None = None, *, parent: int | None = None
    ) -> Experiment:
        with self.store.transaction() as connection:
            id = insert(
                connection, "experiments", created=time.time(), kind=design.kind,
                days=json.dumps(design.days), size=design.size, fingerprint=design.fingerprint(days),
                scheduler=scheduler, parent=parent, design=pack(design),
            )  # fmt: skip
            rows = [(id, label, keep_scenario(connection, days[label])) for label in design.days]
            connection.executemany("INSERT INTO experiment_days VALUES (?, ?, ?)", rows)
        return self.get(id)

    def find(self, design: Design, days: Days, scheduler: str | None = None) -> Experiment | None:
        """The latest equal experiment, to resume anywhere or to reuse where it ran.

        One that was completed elsewhere does not count: whoever asks again means to try these machines.
        """
        equal = self.where("fingerprint = ?", design.fingerprint(days))
        return next(
            (one for one in equal if not one.stages()[-1].complete or one.scheduler == scheduler), None
        )

    def get(self, id: int) -> Experiment:
        for experiment in self.where("id = ?", id):
            return experiment
        raise _gone(id)

    def all(self) -> list[Experiment]:
        return self.where("1")

    def where(self, condition: str, *values: object) -> list[Experiment]:
        """Newest first."""
        # Jobs are read first, so one that has ended has all its results counted.
        jobs = {job.experiment: job for job in reversed(Jobs(self.store).find(JOB_KIND))}
        return [
            Experiment(
                row["id"], row["created"], row["kind"], json.loads(row["days"]), row["size"],
                row["scheduler"], jobs.get(row["parent"] or row["id"]), row["ended"], row["failed"],
                row["parent"], self.store,
            )
            for row in self.store.query(f"{_EXPERIMENTS} WHERE {condition} ORDER BY id DESC", *values)
        ]  # fmt: skip


def _gone(id: int) -> InputError:
    return InputError.of(
        "experiment {id} has no such result; it may have been deleted",
        "o experimento {id} não tem esse resultado; ele pode ter sido excluído",
        id=str(id),
    )
