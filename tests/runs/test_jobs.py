import os
import subprocess
import sys
import time

import psutil
import pytest

import brvrp
from brvrp.model import Settings
from brvrp.runs import processes
from brvrp.runs.jobs import Jobs
from brvrp.runs.solving import repeat, submit_solve
from brvrp.runs.status import Status
from brvrp.runs.store import Store
from brvrp.solvers import Start
from brvrp.text import Text
from tests.builders import plan_of, random_day, stop, tiny_day, trip
from tests.runs import job_kinds

DAY = tiny_day({"A": 10, "B": 12}, [("A", 5000), ("B", 5000)])
ENDLESS = Settings(solver="ga", seconds=600, workers=1)
PATIENCE = 240


@pytest.fixture
def store():
    return Store()


@pytest.fixture
def jobs(store):
    jobs = Jobs(store)
    yield jobs
    for job in reversed(jobs.active()):
        jobs.stop(job.id)


def until(look):
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def test_a_job_gets_its_parameters_and_run_and_leaves_its_result(store, jobs):
    run = store.add(DAY, plan_of({}), "Monday")
    job = jobs.wait(jobs.submit("double", job_kinds.double, {"n": 21}, run=run), PATIENCE)
    assert (job.status, job.result) == (Status.done, {"twice": 42, "run": "Monday"})
    assert jobs.find("double", run=run) == [job]
    assert jobs.find("double", run=run + 1) == jobs.find("other") == []
    assert store.run(run).status is Status.done


@pytest.mark.parametrize(
    ("function", "error"),
    [
        (job_kinds.refuse, Text("bad day", "dia ruim")),
        (job_kinds.crash, Text(*["ZeroDivisionError: division by zero"] * 2)),
    ],
)
def test_a_job_that_raises_fails_with_its_reason(jobs, function, error):
    job = jobs.wait(jobs.submit("test", function), PATIENCE)
    assert (job.status, job.error) == (Status.failed, error)


def test_jobs_queue_while_the_cores_are_busy_and_start_with_nobody_watching(store, jobs):
    first, second, third = (jobs.submit("test", job_kinds.until_stopped) for _ in range(3))
    until(lambda: jobs.get(first).progress == {"fraction": 0.5})
    assert [job.status for job in jobs.active()] == [Status.running, Status.queued, Status.queued]

    jobs.stop(second)
    store.query("UPDATE jobs SET stopping = 1 WHERE id = ?", first)
    until(lambda: store.query("SELECT 1 FROM jobs WHERE id = ? AND status = 'running'", third))
    assert (jobs.get(first).status, jobs.get(first).result) == (Status.stopped, "what it had")
    assert (jobs.get(second).status, jobs.get(second).pid) == (Status.stopped, None)


def test_jobs_share_the_cores_in_the_order_given(jobs, monkeypatch):
    monkeypatch.setattr("brvrp.runs.jobs.all_cores", lambda: 4)
    monkeypatch.setattr(processes, "launch", lambda job, home: 1)
    monkeypatch.setattr(processes, "alive", lambda *_: True)
    for cores in (1, 2, 2, 1):
        jobs.submit("test", job_kinds.until_stopped, cores=cores)
    assert [job.status.name for job in jobs.active()] == ["running", "running", "queued", "queued"]


def test_a_job_outlives_the_process_that_submitted_it(jobs):
    script = (
        "from brvrp.runs.jobs import Jobs, Store; from tests.runs.job_kinds import until_stopped\n"
        "Jobs(Store()).submit('test', until_stopped)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=brvrp.io.bundle.ROOT)
    until(lambda: jobs.get(1).progress)
    assert jobs.get(1).status is Status.running


def test_another_process_with_the_same_id_is_not_the_job():
    assert not processes.alive(1, os.getpid(), started=time.time() - 10**6)


def test_a_stopped_run_keeps_its_best_plan_and_its_history(store, jobs):
    id = submit_solve(store, DAY, ENDLESS)
    jobs.stop(until(lambda: (run := store.run(id)).figures and run.job))
    jobs.wait(store.run(id).job, PATIENCE)
    run = store.run(id)
    assert run.status is Status.stopped
    assert run.figures.unmet == 0
    assert run.figures == brvrp.check(DAY, run.plan).figures == run.history[-1].figures


def test_a_killed_run_is_interrupted_with_its_best_plan_and_the_queue_moves_on(store, jobs):
    id = submit_solve(store, DAY, ENDLESS)
    waiting = jobs.submit("double", job_kinds.double, {"n": 1}, run=id)
    job = jobs.get(until(lambda: (run := store.run(id)).figures and run.job))
    psutil.Process(job.pid).kill()
    assert jobs.wait(waiting, PATIENCE).status is Status.done
    run = store.run(id)
    assert run.status is Status.interrupted
    assert run.plan.routes and brvrp.check(DAY, run.plan).ok


def test_deleting_a_run_ends_its_job(store, jobs):
    run = store.add(DAY, plan_of({}))
    id = jobs.submit("test", job_kinds.until_stopped, run=run)
    until(lambda: jobs.get(id).progress)
    job = jobs.get(id)
    store.delete(run)
    until(lambda: not processes.alive(id, job.pid, job.started))
    assert jobs.find() == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not move a folder with an open file")
def test_a_job_ends_when_its_store_is_gone(tmp_path):
    jobs = Jobs(Store(tmp_path / "home"))
    id = jobs.submit("test", job_kinds.impatiently_until_stopped)
    until(lambda: jobs.get(id).progress)
    job = jobs.get(id)
    jobs.store.home.rename(tmp_path / "elsewhere")
    until(lambda: not processes.alive(id, job.pid, job.started))


def test_a_repeated_run_gives_the_plan_that_the_library_gives(store, jobs):
    day, settings = random_day(3), Settings(solver="ga", iterations=3, seed=5, workers=1)
    plan = brvrp.solve(day, settings)
    again = repeat(store.run(store.add(day, plan)))
    assert jobs.wait(store.run(again).job, PATIENCE).status is Status.done
    assert store.run(again).plan == plan


def test_a_replanning_run_and_its_repeat_keep_the_start_and_the_parent(store, monkeypatch):
    monkeypatch.setattr(Jobs, "tend", lambda self: None)
    plan = plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", 5000)))]})
    parent, start = store.add(DAY, plan), Start(plan, frozenset({("T1", 1)}), 60, frozenset({"T9"}), 0.5)
    run = store.run(repeat(store.run(submit_solve(store, DAY, start=start, parent=parent)), seed=9))
    assert (run.start, run.parent, run.settings.seed, run.status) == (start, parent, 9, Status.queued)
    assert (run.figures, run.plan.routes) == (None, ())
