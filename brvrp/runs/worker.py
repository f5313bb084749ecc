"""A job as seen from inside its process."""

import json
import pkgutil
import sqlite3
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import psutil

from brvrp.model import InputError
from brvrp.runs.database import StoreError, patiently
from brvrp.runs.jobs import Jobs, finish
from brvrp.runs.status import Status
from brvrp.runs.store import Run, Store
from brvrp.text import Text, speaking

BEAT_SECONDS = 0.2
"""How often progress is written and the stop flag is read."""


class Work:
    """What a job's function is given. `stopped` and `report` cost nothing, so call them freely."""

    def __init__(self, store: Store, id: int, params: dict[str, Any], run: int | None, cores: int) -> None:
        self.store, self.id, self.params, self.cores = store, id, params, cores
        self._run = run
        self._stop = threading.Event()
        self._progress: dict[str, Any] = {}
        self._written = self._progress
        self._store_fault: StoreError | None = None

    @property
    def run(self) -> Run:
        """The run that the job was tied to."""
        assert self._run is not None, "this job has no run"
        return self.store.run(self._run)

    def stopped(self) -> bool:
        """Whether the user has asked the job to end with what it has."""
        return self._stop.is_set()

    def stop(self) -> None:
        self._stop.set()

    def report(self, **progress: Any) -> None:
        """Replace `Job.progress` with this JSON data. `fraction`, from 0 to 1, moves the dashboard's bars."""
        self._progress = progress

    def beat(self) -> None:
        """Write the progress, and look for a request to stop."""
        progress = self._progress
        if progress is not self._written:
            self.store.query("UPDATE jobs SET progress = ? WHERE id = ?", json.dumps(progress), self.id)
            self._written = progress
        if not self.store.query("SELECT 1 FROM jobs WHERE id = ? AND NOT stopping", self.id):
            self._stop.set()

    def _beat_until(self, ended: threading.Event) -> None:
        last = False
        while not last:
            last = ended.wait(BEAT_SECONDS)
            try:
                self.beat()
            except StoreError as error:
                if not last and error.code != sqlite3.SQLITE_BUSY:  # another writer may take any time
                    traceback.print_exc()
                    self._store_fault = error
                    self._stop.set()  # nobody could stop this job, or read its result
                    return


def perform(store: Store, id: int) -> None:
    """Do a job that `Jobs.tend` has started, record how it ended, and start the next."""
    with store.transaction() as connection:  # waits until the launcher has committed
        row = connection.execute("SELECT * FROM jobs WHERE id = ? AND status = 'running'", (id,)).fetchone()
    if row:
        work = Work(store, id, json.loads(row["params"]), row["run"], row["cores"])
        ending = _attempt(row["function"], work)

        def record() -> None:
            with store.transaction() as connection:
                finish(connection, id, *ending)

        patiently(record)
    Jobs(store).tend()


@contextmanager
def in_this_process(store: Store, add: Callable[[sqlite3.Connection], int]) -> Iterator[Work]:
    """Do at once the job that `add` queues, so that others can see and stop it. It holds up no other job."""
    Jobs(store).tend()
    with store.transaction() as connection:
        work, status, me = Work(store, add(connection), {}, None, 0), Status.interrupted, psutil.Process()
        sql = "UPDATE jobs SET status = 'running', cores = 0, pid = ?, started = ? WHERE id = ?"
        connection.execute(sql, (me.pid, me.create_time(), work.id))
    try:
        yield work
        status = Status.stopped if work.stopped() else Status.done
    finally:
        with store.transaction() as connection:
            finish(connection, work.id, status)


def _attempt(function: str, work: Work) -> tuple[Status, Any, Text | None]:
    ended = threading.Event()
    heart = threading.Thread(target=work._beat_until, args=(ended,), daemon=True)
    heart.start()
    try:
        result = pkgutil.resolve_name(function)(work)
        json.dumps(result)
        if work._store_fault:
            return Status.failed, result, _in_both_languages(work._store_fault)
        return Status.stopped if work.stopped() else Status.done, result, None
    except InputError as error:
        return Status.failed, None, _in_both_languages(error)
    except Exception as error:
        traceback.print_exc()  # into jobs.log, beside the store
        return Status.failed, None, _in_both_languages(f"{type(error).__name__}: {error}")
    finally:
        ended.set()
        heart.join()


def _in_both_languages(message: object) -> Text:
    with speaking("en"):
        english = str(message)
    with speaking("pt"):
        return Text(english, str(message))
