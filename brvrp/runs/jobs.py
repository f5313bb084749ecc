"""Background jobs. Each is a process of its own, so it outlives the page and the server that asked for it.

A kind of job is a module-level function that takes a `worker.Work` and returns JSON data, as in `bounding`.
There is no daemon. Whoever submits a job, ends one or looks at them calls `tend`, which notices killed
processes and starts the queued jobs that now fit.
"""

import json
import sqlite3
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from brvrp.model import InputError
from brvrp.runs import processes
from brvrp.runs.database import insert
from brvrp.runs.status import Status
from brvrp.runs.store import Store
from brvrp.solvers import cores as all_cores
from brvrp.text import Text


@dataclass(frozen=True)
class Job:
    """A job as it stood when it was read. Times are seconds since 1970."""

    id: int
    kind: str
    params: dict[str, Any]
    run: int | None
    experiment: int | None
    cores: int
    status: Status
    stopping: bool
    """Whether it has been asked to stop."""
    pid: int | None
    created: float
    started: float | None
    ended: float | None
    progress: dict[str, Any]
    """What it last gave to `Work.report`."""
    result: Any
    """What its function returned, also after a stop."""
    error: Text | None


class Jobs:
    """The queue of a store. Jobs start in the order given, as cores come free."""

    def __init__(self, store: Store) -> None:
        self.store = store

    def submit(
        self,
        kind: str,
        function: Callable[[Any], Any],
        params: dict[str, Any] | None = None,
        *,
        run: int | None = None,
        cores: int | None = None,
    ) -> int:
        """Queue a job and give its id. It takes all cores unless told fewer, and goes if its `run` does."""
        with self.store.transaction() as connection:
            job = enqueue(connection, kind, function, params, run, cores)
        self.tend()
        return job

    def get(self, id: int) -> Job:
        self.tend()
        for row in self.store.query("SELECT * FROM jobs WHERE id = ?", id):
            return _job(row)
        raise InputError.of("there is no job {id}", "não há tarefa {id}", id=str(id))

    def find(self, kind: str | None = None, *, run: int | None = None) -> list[Job]:
        """The jobs of a kind, of a run, or both; newest first."""
        self.tend()
        sql = "SELECT * FROM jobs WHERE kind = coalesce(?, kind) AND run IS coalesce(?, run) ORDER BY id DESC"
        return [_job(row) for row in self.store.query(sql, kind, run)]

    def active(self) -> list[Job]:
        """The running and queued jobs, in their order."""
        self.tend()
        return [_job(row) for row in self.store.query(_ACTIVE)]

    def stop(self, id: int) -> None:
        """Take a queued job off the queue, or ask a running one to end with what it has."""
        self.store.query(
            "UPDATE jobs SET stopping = 1, status = CASE status WHEN 'queued' THEN 'stopped' ELSE status END "
            "WHERE id = ? AND status IN ('queued', 'running')",
            id,
        )
        self.tend()

    def wait(self, id: int, seconds: float = float("inf")) -> Job:
        """The job once it has ended, or as it stands after so many seconds."""
        deadline = time.monotonic() + seconds
        while (job := self.get(id)).status.active and time.monotonic() < deadline:
            time.sleep(0.05)
        return job

    def tend(self) -> None:
        """Mark the jobs whose process has gone as interrupted, and start the queued ones that fit."""
        if not any(_changes(self.store.query(_ACTIVE))):
            return  # the usual case, which takes no lock
        with self.store.transaction() as connection:
            gone, due = _changes(connection.execute(_ACTIVE).fetchall())
            for job in gone:
                finish(connection, job, Status.interrupted)
            for job in due:
                self._launch(connection, job)

    def _launch(self, connection: sqlite3.Connection, job: int) -> None:
        try:
            pid = processes.launch(job, self.store.home)
        except OSError as error:
            why = Text.of("could not start ({why})", "não pôde começar ({why})", why=error.strerror)
            finish(connection, job, Status.failed, error=why)
        else:
            sql = "UPDATE jobs SET status = 'running', pid = ?, started = ? WHERE id = ?"
            connection.execute(sql, (pid, time.time(), job))


_ACTIVE = "SELECT * FROM jobs WHERE status IN ('queued', 'running') ORDER BY id"


def _changes(active: list[sqlite3.Row]) -> tuple[list[int], list[int]]:
    """The ids of the jobs whose process has gone, and of those that may start."""
    running = [job for job in active if job["status"] == "running"]
    gone = [job["id"] for job in running if not processes.alive(job["id"], job["pid"], job["started"])]
    busy = sum(job["cores"] for job in running if job["id"] not in gone)
    due = []
    for job in active:
        if job["status"] == "queued":
            if busy and busy + job["cores"] > all_cores():
                break
            busy += job["cores"]
            due.append(job["id"])
    return gone, due


def enqueue(
    connection: sqlite3.Connection,
    kind: str,
    function: Callable[[Any], Any],
    params: dict[str, Any] | None,
    run: int | None,
    cores: int | None,
    experiment: int | None = None,
) -> int:
    """Add a job inside a larger transaction. `Jobs.tend` starts it."""
    name = f"{function.__module__}:{function.__qualname__}"
    return insert(
        connection, "jobs", kind=kind, function=name, params=json.dumps(params or {}), run=run,
        experiment=experiment, cores=min(cores or all_cores(), all_cores()), created=time.time(),
    )  # fmt: skip


def finish(
    connection: sqlite3.Connection, job: int, status: Status, result: Any = None, error: Text | None = None
) -> None:
    connection.execute(
        "UPDATE jobs SET status = ?, ended = ?, result = ?, error = ? WHERE id = ?",
        (status.name, time.time(), json.dumps(result), json.dumps(vars(error)) if error else None, job),
    )


def _job(row: sqlite3.Row) -> Job:
    error = Text(**json.loads(row["error"])) if row["error"] else None
    return Job(
        row["id"], row["kind"], json.loads(row["params"]), row["run"], row["experiment"], row["cores"],
        Status[row["status"]], bool(row["stopping"]), row["pid"], row["created"], row["started"],
        row["ended"], json.loads(row["progress"] or "{}"), json.loads(row["result"] or "null"), error,
    )  # fmt: skip
