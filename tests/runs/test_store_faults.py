"""A job whose store fails under it. The faults are raised where SQLite would raise them."""

import os
import sqlite3
import threading
import time

import pytest

from brvrp.runs import database, processes
from brvrp.runs.jobs import Jobs
from brvrp.runs.status import Status
from brvrp.runs.store import Store
from brvrp.runs.worker import perform

PASSING = ["BUSY", "BUSY_RECOVERY", "BUSY_SNAPSHOT", "IOERR_TRUNCATE", "IOERR_DELETE", "PROTOCOL", "CANTOPEN"]
faults = []
"""For each next statement, the name of the fault that it meets, or `None`."""


class Failing(sqlite3.Connection):
    def execute(self, *arguments):
        if faults and (name := faults.pop(0)):
            error = sqlite3.OperationalError("it went wrong")
            error.sqlite_errorname = f"SQLITE_{name}"
            error.sqlite_errorcode = getattr(sqlite3, error.sqlite_errorname)
            raise error
        return super().execute(*arguments)


@pytest.fixture
def outcome(monkeypatch):
    """Does a job in this process, and gives it as it ended."""
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda *given, **more: connect(*given, **more, factory=Failing))
    monkeypatch.setattr(processes, "launch", lambda *_: os.getpid())
    monkeypatch.setattr(processes, "alive", lambda *_: True)
    monkeypatch.setattr("brvrp.runs.worker.BEAT_SECONDS", 0.01)

    def do(function, **params):
        jobs = Jobs(Store())
        id = jobs.submit("test", function, params)
        perform(jobs.store, id)
        return jobs.get(id)

    monkeypatch.setattr("pkgutil.resolve_name", lambda name: globals()[name.partition(":")[2]])
    yield do
    faults.clear()


def meet_faults(work):
    faults.extend(work.params["faults"])
    while faults and not work.stopped():
        time.sleep(0.01)
    time.sleep(0.1)
    faults.clear()
    return "its plan"


def end_on_faults(work):
    faults.extend([None] * 3 + ["IOERR_TRUNCATE", None, None, None, "IOERR_WRITE"])
    return "its plan"


def fill_the_disk(work):
    with work.store.transaction() as connection:
        connection.execute("PRAGMA max_page_count = 1")
        connection.execute("UPDATE jobs SET result = zeroblob(1000000)")


@pytest.mark.parametrize("name", PASSING)
def test_a_passing_fault_does_not_end_a_job(outcome, name):
    job = outcome(meet_faults, faults=[name, None, name, None, None, name])
    assert (job.status, job.result, job.error) == (Status.done, "its plan", None)


def test_a_passing_fault_does_not_lose_a_result(outcome):
    job = outcome(end_on_faults)
    assert (job.status, job.result) == (Status.done, "its plan")


@pytest.mark.parametrize("names", [["CORRUPT"], ["READONLY"], ["IOERR_TRUNCATE"] * 1000])
def test_a_lasting_fault_ends_the_job_with_its_reason_and_what_it_had(outcome, monkeypatch, names):
    monkeypatch.setattr(database, "PATIENCE_SECONDS", 0.1)
    job = outcome(meet_faults, faults=names)
    assert (job.status, job.result) == (Status.failed, "its plan")
    assert f"SQLITE_{names[0]}" in job.error.en and "BRVRP_HOME" in job.error.pt


def test_a_full_disk_is_named(outcome):
    job = outcome(fill_the_disk)
    assert job.status == Status.failed and "disk is full" in job.error.en


def test_a_write_outlasts_another_writer_that_sqlite_does_not_wait_for():
    store = Store()
    other = sqlite3.connect(store.path, isolation_level=None, check_same_thread=False)
    other.execute("PRAGMA journal_mode = DELETE")
    other.execute("BEGIN IMMEDIATE")
    threading.Timer(0.2, other.close).start()
    assert store.query("PRAGMA journal_mode = WAL")[0][0] == "wal"
