"""Experiments and their results, in a file of their own beside the store of runs."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import psutil

from brvrp.model import InputError, Plan, Scenario
from brvrp.runs.database import Database
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.fleet import resized
from brvrp.runs.experiments.work import Result, pack, unpack

if TYPE_CHECKING:
    import pandas as pd

# A released step is never edited: append another.
MIGRATIONS: list[tuple[str, ...]] = [
    (
        """CREATE TABLE experiments (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            created REAL NOT NULL,                -- seconds since 1970
            kind TEXT NOT NULL,
            days TEXT NOT NULL,                   -- JSON: the labels
            size INTEGER NOT NULL,
            fingerprint TEXT NOT NULL,
            scheduler TEXT,                       -- where it last ran; NULL is this machine
            job INTEGER,                          -- in the store of runs, if the dashboard started it
            owner TEXT,                           -- the process that is running it
            stopping INTEGER NOT NULL DEFAULT 0,
            seconds_left REAL,                    -- NULL while it waits for a cluster's workers
            design BLOB NOT NULL                  -- JSON, compressed with zlib, as are scenarios and plans
        )""",
        """CREATE TABLE days (
            experiment INTEGER NOT NULL REFERENCES experiments ON DELETE CASCADE,
            label TEXT NOT NULL,
            scenario BLOB NOT NULL,
            PRIMARY KEY (experiment, label)
        )""",
        """CREATE TABLE results (
            experiment INTEGER NOT NULL REFERENCES experiments ON DELETE CASCADE,
            number INTEGER NOT NULL,              -- see Design.trial
            solver TEXT NOT NULL,
            effort REAL,                          -- see estimate.effort
            seconds REAL NOT NULL,
            error TEXT,
            measures TEXT NOT NULL,               -- JSON
            run INTEGER,                          -- its copy in the store of runs, once opened
            plan BLOB,
            UNIQUE (experiment, number)
        )""",
        "CREATE INDEX failures ON results (experiment) WHERE error IS NOT NULL",
    ),
    ("ALTER TABLE experiments ADD COLUMN parent INTEGER REFERENCES experiments ON DELETE CASCADE",),
]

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
    ledger: "Ledger" = field(repr=False, compare=False)

    @property
    def complete(self) -> bool:
        return self.ended == self.size and not self.failed

    @cached_property
    def design(self) -> Design:
        return _unpacked(Design, self._one("SELECT design FROM experiments WHERE id = ?"))

    @cached_property
    def days(self) -> dict[str, Scenario]:
        return {label: _unpacked(Scenario, self.packed_day(label)) for label in self.labels}

    def packed_day(self, label: str) -> bytes:
        return self._one("SELECT scenario FROM days WHERE experiment = ? AND label = ?", label)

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
            for number, measures, seconds, error in self.ledger.query(sql, self.id)
        }

    def table(self) -> "pd.DataFrame":
        """A row for each run that has ended, with its settings and figures: what RUNS.csv holds."""
        from brvrp.runs.experiments.tables import runs_table

        return runs_table(self.design, self.days, self.results())

    def _one(self, sql: str, *values: object) -> Any:
        for (value,) in self.ledger.query(sql, self.id, *values):
            return value
        raise _gone(self.id)


class Ledger(Database):
    """Each result is written as it arrives, so a crash costs only the runs that were under way."""

    file = "experiments.sqlite"
    migrations = MIGRATIONS

    def add(
        self, design: Design, days: Days, scheduler: str | None = None, *, parent: int | None = None
    ) -> Experiment:
        packed = [(label, pack(days[label])) for label in design.days]
        summary = (time.time(), design.kind, json.dumps(design.days), design.size, design.fingerprint(days))
        with self.transaction() as connection:
            id = connection.execute(
                "INSERT INTO experiments (created, kind, days, size, fingerprint, scheduler, parent, design) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                (*summary, scheduler, parent, pack(design)),
            ).lastrowid
            assert id is not None
            connection.executemany("INSERT INTO days VALUES (?, ?, ?)", [(id, *day) for day in packed])
        return self.get(id)

    def find(self, design: Design, days: Days, scheduler: str | None = None) -> Experiment | None:
        """The latest equal experiment, to resume anywhere or to reuse where it ran.

        One that was completed elsewhere does not count: whoever asks again means to try these machines.
        """
        rows = self.query(f"{_EXPERIMENTS} WHERE fingerprint = ? ORDER BY id DESC", design.fingerprint(days))
        equal = map(self._experiment, rows)
        return next((one for one in equal if not one.complete or one.scheduler == scheduler), None)

    def get(self, id: int) -> Experiment:
        for row in self.query(f"{_EXPERIMENTS} WHERE id = ?", id):
            return self._experiment(row)
        raise _gone(id)

    def child(self, id: int) -> Experiment | None:
        """The confirmation of a screening."""
        return next(map(self._experiment, self.query(f"{_EXPERIMENTS} WHERE parent = ?", id)), None)

    def experiments(self) -> list[Experiment]:
        """Newest first."""
        return [self._experiment(row) for row in self.query(f"{_EXPERIMENTS} ORDER BY id DESC")]

    def delete(self, id: int) -> None:
        """Forget an experiment and its confirmation, which stop if running. Runs opened from them stay."""
        self.query("DELETE FROM experiments WHERE id = ?", id)

    def ask_to_stop(self, id: int) -> None:
        self.query("UPDATE experiments SET stopping = 1 WHERE id = ?", id)

    def must_stop(self, id: int) -> bool:
        return not self.query("SELECT 1 FROM experiments WHERE id = ? AND NOT stopping", id)

    def forecast(self, id: int, seconds_left: float | None) -> None:
        self.query("UPDATE experiments SET seconds_left = ? WHERE id = ?", seconds_left, id)

    def link_job(self, id: int, job: int) -> None:
        self.query("UPDATE experiments SET job = ? WHERE id = ?", job, id)

    @contextmanager
    def claim(self, id: int, scheduler: str | None) -> Iterator[None]:
        """Be the one process that runs this experiment. Its failed runs are forgotten, to be tried again."""
        with self.transaction() as connection:
            if self.get(id).running:
                raise InputError.of(
                    "experiment {id} is already running; the dashboard's Experiments page shows it",
                    "o experimento {id} já está em andamento; veja-o na página Experimentos do painel",
                    id=str(id),
                )
            sql = "UPDATE experiments SET owner = ?, scheduler = ?, stopping = 0 WHERE id = ?"
            connection.execute(sql, (_identity(), scheduler, id))
            connection.execute("DELETE FROM results WHERE experiment = ? AND error IS NOT NULL", (id,))
        try:
            yield
        finally:
            self.query("UPDATE experiments SET owner = NULL WHERE id = ?", id)

    def record(self, id: int, number: int, solver: str, effort: float | None, result: Result) -> None:
        """Keep a result, unless its experiment has been deleted."""
        self.query(
            "INSERT INTO results SELECT id, ?, ?, ?, ?, ?, ?, NULL, ? FROM experiments WHERE id = ?",
            number, solver, effort, result.seconds, result.error, json.dumps(result.measures),
            result.plan, id,
        )  # fmt: skip

    def _experiment(self, row: Any) -> Experiment:
        running = row["owner"] is not None and _alive(row["owner"])
        return Experiment(
            row["id"], row["created"], row["kind"], json.loads(row["days"]), row["size"], row["scheduler"],
            row["job"], running, bool(row["stopping"]), row["seconds_left"], row["ended"], row["failed"],
            row["parent"], self,
        )  # fmt: skip


def _identity() -> str:
    """This process's id and birth time: after a crash, another process may be given the same id."""
    process = psutil.Process()
    return json.dumps([process.pid, process.create_time()])


def _alive(identity: str) -> bool:
    pid, born = json.loads(identity)
    try:
        process = psutil.Process(pid)
        return process.status() != psutil.STATUS_ZOMBIE and abs(process.create_time() - born) < 5
    except psutil.Error:
        return False


_unpacked = lru_cache(maxsize=16)(unpack)


def _gone(id: int) -> InputError:
    return InputError.of(
        "experiment {id} has no such result; it may have been deleted",
        "o experimento {id} não tem esse resultado; ele pode ter sido excluído",
        id=str(id),
    )
