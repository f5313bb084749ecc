import multiprocessing
import os

import pytest

import brvrp
from brvrp.model import InputError, Settings
from brvrp.runs.experiments import batch, sweep, work
from brvrp.runs.experiments.estimate import OVERHEAD_SECONDS, START_UP_SECONDS, effort, estimate
from brvrp.runs.experiments.pools import open_pool
from brvrp.runs.experiments.runner import resume
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.jobs import Jobs
from brvrp.runs.status import Status
from brvrp.runs.store import Store
from tests.experiments.made_up import QUICK, InlinePool, done_here, small_day

DAYS = {"a": small_day()}
DESIGN = sweep(DAYS, {"trucks": [1, 3]}, QUICK, runs=3)


@pytest.fixture
def stored():
    return Experiments()


def test_a_run_is_what_solve_gives_for_its_settings(stored):
    experiment = done_here(stored, DESIGN, DAYS)
    table = experiment.table()
    assert list(zip(table["trucks"], table["seed"], strict=True)) == [
        (n, s) for n in (1, 3) for s in range(3)
    ]
    for number, row in table.iterrows():
        plan = brvrp.solve(experiment.scenario(number), QUICK, seed=row["seed"])
        assert experiment.plan(number) == plan
        assert all(row[name] == value for name, value in plan.figures)
        assert row["service"] == pytest.approx(100 - 100 * plan.figures.unmet / 12)
    assert set(table["trucks_used"][:3]) == {1}


def test_a_stopped_experiment_resumes_without_repeating_a_run(stored):
    experiment, pool = stored.add(DESIGN, DAYS), InlinePool()
    resume(experiment, pool, stop=lambda: len(pool.given) == 2)
    assert experiment.reread().status is Status.stopped
    resume(stored.find(DESIGN, DAYS, "a cluster"), pool)
    assert pool.given == list(range(6))
    assert stored.find(DESIGN, DAYS).complete


def test_a_failed_run_is_recorded_spares_the_rest_and_is_tried_again(stored, monkeypatch):
    def solve(day, settings, **options):
        if settings.seed == 1:
            raise MemoryError("no room")
        return brvrp.solve(day, settings, **options)

    with monkeypatch.context() as patch:
        patch.setattr(work, "solve", solve)
        experiment = done_here(stored, DESIGN, DAYS)
    assert (experiment.ended, experiment.failed, experiment.complete) == (6, 2, False)
    assert list(experiment.table()["error"].dropna()) == ["MemoryError: no room"] * 2
    resume(experiment, pool := InlinePool())
    assert pool.given == [2, 3] and experiment.reread().complete


@pytest.mark.parametrize("end", [lambda now: now.stop(), lambda now: now.delete()])
def test_another_process_can_stop_or_delete_an_experiment_but_not_run_it_too(stored, end, monkeypatch):
    monkeypatch.setattr("brvrp.runs.experiments.runner.BEAT_SECONDS", 0)
    experiment, pool = stored.add(DESIGN, DAYS), InlinePool()

    def meddle(now):
        with pytest.raises(InputError, match="already running"):
            resume(now, InlinePool())
        end(now)

    resume(experiment, pool, progress=meddle)
    assert pool.given == [0]


def test_the_time_left_follows_the_pace_of_the_runs(stored, monkeypatch):
    monkeypatch.setattr("brvrp.runs.experiments.runner.BEAT_SECONDS", 0)
    monkeypatch.setattr("tests.experiments.made_up.perform", lambda request: work.Result(seconds=1000))
    left = []
    resume(stored.add(DESIGN, DAYS), InlinePool(), progress=lambda now: left.append(now.seconds_left))
    assert left[1:] == pytest.approx([5000, 4000, 3000, 2000, 1000], rel=0.05)


def test_the_estimate_divides_a_time_budget_among_the_cores_and_learns_the_pace_of_others(stored):
    def seconds(settings, slots):
        return estimate(stored.store, batch(DAYS, settings, runs=8), DAYS, slots) - START_UP_SECONDS

    each = 30 + OVERHEAD_SECONDS
    assert [seconds(Settings(seconds=30), n) for n in (2, 100)] == pytest.approx([4 * each, each])
    done = effort(DAYS["a"], Settings(iterations=10**6))
    stored.add(DESIGN, DAYS).record(0, "hybrid", done, work.Result(seconds=3))
    assert seconds(Settings(iterations=10**7), 1) == pytest.approx(8 * each)


class Fatal:
    """Ends the worker that receives it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_run_that_kills_its_process_fails_alone(stored):
    fine = work.Request(work.pack(DAYS["a"]), DESIGN.variants[0], QUICK, DESIGN.spread)
    results = {}
    with open_pool(workers=2) as pool:
        pool.submit(0, Fatal())
        pool.submit(1, fine)
        while len(results) < 2:
            results.update(pool.collect())
    assert "died twice" in results[0].error
    assert results[1].measures == work.perform(fine).measures
    assert not multiprocessing.active_children()


def test_a_result_is_copied_to_the_store_once_with_the_fleet_that_it_had(stored):
    experiment, store = done_here(stored, DESIGN, DAYS), Store()
    first = experiment.as_run(2)
    run = store.run(first)
    assert (run.name, len(run.scenario.trucks), run.settings.seed) == ("a · trucks=1 · seed=1", 1, 1)
    assert run.day.endswith(" · fleet of 1") and experiment.as_run(2) == first
    store.delete(first)
    assert store.run(experiment.as_run(2)).plan == experiment.plan(2)


def test_a_commands_experiment_is_a_job_that_holds_up_no_other(stored):
    seen, jobs = [], Jobs(stored.store)
    resume(
        stored.add(DESIGN, DAYS), InlinePool(), progress=lambda now: seen.append((now.status, jobs.active()))
    )
    status, (job,) = seen[0]
    assert (status, job.pid, job.cores) == (Status.running, os.getpid(), 0)
    assert stored.get(1).status is Status.done and not jobs.active()
