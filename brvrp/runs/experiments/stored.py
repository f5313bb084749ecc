"""Experiments and their results, in the store. Each result is written as it arrives."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import psutil

from brvrp.model import InputError, Plan, Scenario
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.fleet import resized
from brvrp.runs.experiments.work import Result
from brvrp.runs.packing import keep_scenario, pack, unpack, unpack_cached
from brvrp.runs.store import Store, drop_unused_scenarios

if TYPE_CHECKING:
    import pandas as pd

_EXPERIMENTS = """
    SELECT id, created, kind, days, size, scheduler, job, owner, stopping, seconds_left, parent,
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
    job: int | None
    running: bool
    stopping: bool
    seconds_left: float | None
    ended: int
    failed: int
    parent: int | None
    """The screening that this one confirms."""
    store: Store = field(repr=False, compare=False)

    @property
    def complete(self) -> bool:
        return self.ended == self.size and not self.failed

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
        """The day that a run planned, with the fleet and the bays that it had."""
        trial = self.design.trial(number)
        variant = self.design.variants[trial.variant]
        return resized(self.days[trial.day], variant.trucks, variant.bays)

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

    def delete(self) -> None:
        """Forget it and its confirmation, which stop if running. Runs opened from them stay."""
        with self.store.transaction() as connection:
            connection.execute("DELETE FROM experiments WHERE id = ?", (self.id,))
            drop_unused_scenarios(connection)

    def note(self, column: Literal["stopping", "seconds_left", "job", "owner"], value: object) -> None:
        """Tell other processes. Setting `stopping` asks the one that runs it to stop."""
        self.store.query(f"UPDATE experiments SET {column} = ? WHERE id = ?", value, self.id)

    def must_stop(self) -> bool:
        return not self.store.query("SELECT 1 FROM experiments WHERE id = ? AND NOT stopping", self.id)

    @contextmanager
    def claim(self, scheduler: str | None) -> Iterator[None]:
        """Be the one process that runs this experiment. Its failed runs are forgotten, to be tried again."""
        with self.store.transaction() as connection:
            if self.reread().running:
                raise InputError.of(
                    "experiment {id} is already running; the dashboard's Experiments page shows it",
                    "o experimento {id} já está em andamento; veja-o na página Experimentos do painel",
                    id=str(self.id),
                )
            sql = "UPDATE experiments SET owner = ?, scheduler = ?, stopping = 0 WHERE id = ?"
            connection.execute(sql, (_identity(), scheduler, self.id))
            connection.execute("DELETE FROM results WHERE experiment = ? AND error IS NOT NULL", (self.id,))
        try:
            yield
        finally:
            self.note("owner", None)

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
        summary = (time.time(), design.kind, json.dumps(design.days), design.size, design.fingerprint(days))
        with self.store.transaction() as connection:
            id = connection.execute(
                "INSERT INTO experiments (created, kind, days, size, fingerprint, scheduler, parent, design) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                (*summary, scheduler, parent, pack(design)),
            ).lastrowid
            assert id is not None
            rows = [(id, label, keep_scenario(connection, days[label])) for label in design.days]
            connection.executemany("INSERT INTO experiment_days VALUES (?, ?, ?)", rows)
        return self.get(id)

    def find(self, design: Design, days: Days, scheduler: str | None = None) -> Experiment | None:
        """The latest equal experiment, to resume anywhere or to reuse where it ran.

        One that was completed elsewhere does not count: whoever asks again means to try these machines.
        """
        equal = self.where("fingerprint = ?", design.fingerprint(days))
        return next((one for one in equal if not one.complete or one.scheduler == scheduler), None)

    def get(self, id: int) -> Experiment:
        for experiment in self.where("id = ?", id):
            return experiment
        raise _gone(id)

    def all(self) -> list[Experiment]:
        return self.where("1")

    def where(self, condition: str, *values: object) -> list[Experiment]:
        """Newest first."""
        return [
            Experiment(
                row["id"], row["created"], row["kind"], json.loads(row["days"]), row["size"],
                row["scheduler"], row["job"], _alive(row["owner"]), bool(row["stopping"]),
                row["seconds_left"], row["ended"], row["failed"], row["parent"], self.store,
            )
            for row in self.store.query(f"{_EXPERIMENTS} WHERE {condition} ORDER BY id DESC", *values)
        ]  # fmt: skip


def _identity() -> str:
    """This process's id and birth time: after a crash, another process may be given the same id."""
    process = psutil.Process()
    return json.dumps([process.pid, process.create_time()])


def _alive(identity: str | None) -> bool:
    if identity is None:
        return False
    pid, born = json.loads(identity)
    try:
        process = psutil.Process(pid)
        return process.status() != psutil.STATUS_ZOMBIE and abs(process.create_time() - born) < 5
    except psutil.Error:
        return False


def _gone(id: int) -> InputError:
    return InputError.of(
        "experiment {id} has no such result; it may have been deleted",
        "o experimento {id} não tem esse resultado; ele pode ter sido excluído",
        id=str(id),
    )
