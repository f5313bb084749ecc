"""A store that fails, by itself or under a job."""

import os
import sqlite3
import subprocess
import sys
import threading
import time
from pathlib import PureWindowsPath
from types import SimpleNamespace

import pytest

from brvrp.model import InputError
from brvrp.runs import database, processes
from brvrp.runs.jobs import Jobs
from brvrp.runs.status import Status
from brvrp.runs.store import Store
from brvrp.runs.worker import perform
from tests.builders import tiny_day

DAY = tiny_day({"A": 10}, [("A", 10000)])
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
    faults.extend([None] * 2 + ["IOERR_TRUNCATE", None, None, "IOERR_WRITE"])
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


LIMITED = """
import resource, sys
import brvrp
from brvrp.runs import database
from brvrp.runs.store import Store

database.PATIENCE_SECONDS = 0.1
day, store = brvrp.load("day1"), Store()
resource.setrlimit(resource.RLIMIT_FSIZE, (40 * 1024, 40 * 1024))
for write in (lambda: Store(sys.argv[1]), lambda: store.save_day(day), lambda: store.query("VACUUM")):
    try:
        write()
    except brvrp.InputError as error:
        print(error)
"""


@pytest.mark.skipif(os.name == "nt", reason="needs a limit on the size of files")
def test_a_store_that_cannot_grow_says_so_and_keeps_what_it_had(tmp_path):
    Store().save_day(DAY, "Monday")
    ended = subprocess.run([sys.executable, "-c", LIMITED, tmp_path], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert ended.stdout.count("runs.sqlite: the run store cannot be opened or written") == 3
    assert [day.name for day in Store().days()] == ["Monday"] and Store(tmp_path).days() == []


def test_a_read_only_store_can_be_read_and_refuses_a_change(monkeypatch):
    Store().save_day(DAY, "Monday")
    connect = sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda path, **more: connect(f"{path.as_uri()}?mode=ro", uri=True, **more)
    )
    assert Store().load_day("Monday") == DAY
    with pytest.raises(InputError, match=r"readonly.*BRVRP_HOME"):
        Store().delete_day("Monday")


def test_a_home_that_is_a_file_is_named(tmp_path):
    (tmp_path / "notes").touch()
    with pytest.raises(InputError, match=r"notes.*cannot be opened"):
        Store(tmp_path / "notes" / "home")


@pytest.mark.skipif(os.name == "nt", reason="Windows has drives instead")
@pytest.mark.parametrize("system", ["nfs", "nfs4", "cifs", "smb3", "smbfs", "fuse.sshfs"])
def test_a_network_mount_is_refused_before_anything_is_written(tmp_path, monkeypatch, system):
    mounts = {"/": "ext4", tmp_path / "net": system, tmp_path / "net" / "disk": "ext4"}
    mounted = [SimpleNamespace(mountpoint=str(at), fstype=kind) for at, kind in mounts.items()]
    monkeypatch.setattr("psutil.disk_partitions", lambda all: mounted)
    (tmp_path / "link").symlink_to(tmp_path / "net")
    for home in ("net", "net/ana/brvrp", "link/brvrp"):
        with pytest.raises(InputError, match=r"is on a network.*BRVRP_HOME"):
            Store(tmp_path / home)
    assert not (tmp_path / "net").exists()
    assert Store(tmp_path / "network").runs() == Store(tmp_path / "net" / "disk").runs() == []


@pytest.mark.parametrize(
    ("path", "remote"),
    [(r"\\server\share\a", True), (r"\\?\UNC\server\share\a", True), (r"C:\a", False), (r"\\?\C:\a", False)],
)
def test_a_windows_share_is_on_the_network(path, remote):
    assert database.on_network(PureWindowsPath(path)) is remote
