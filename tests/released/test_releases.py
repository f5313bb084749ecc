"""Files that each release saved, of synthetic days. They are frozen: a failure here needs a migration."""

import csv
import io
import json
import os
import runpy
import shutil
import sqlite3
import subprocess
import sys
import zlib
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from typer.testing import CliRunner

import brvrp
from brvrp.cli import app
from brvrp.io.json_files import read_json
from brvrp.model import STUDY, Driver, Settings
from brvrp.model.digests import origin_of
from brvrp.runs.bounding import best_bound, bound_jobs
from brvrp.runs.edits import editor_of, history_of
from brvrp.runs.experiments import pools, sweep, work
from brvrp.runs.experiments.runner import resume
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.register import Register
from brvrp.runs.status import Status
from brvrp.runs.store import Store, digest_of
from brvrp.solvers.exact import Bound
from brvrp.text import speaking
from brvrp.views.experiments.report import runs_csv
from tests.experiments.made_up import InlinePool

SCORES = {"ddf9c1b": 209.04572, "037bbfd": 613.21}
DIGESTS = {"ddf9c1b": "82de9eeeb78b03c9", "037bbfd": "5415633d8ce46e19"}
"""How the digest of `day.json` begins since version 3 of the store."""
latest = pytest.mark.parametrize("saved", ["037bbfd"], indirect=True)


@pytest.fixture(params=SCORES)
def saved(request, tmp_path, monkeypatch):
    """A copy, as opening a store may migrate it."""
    folder = shutil.copytree(Path(__file__).with_name(request.param), tmp_path / request.param)
    monkeypatch.setenv("BRVRP_HOME", str(folder / "home"))
    return folder


@pytest.fixture
def day(saved):
    return brvrp.load(saved / "day.json")


def written(path):
    return json.loads(path.read_text("utf-8"))


def rows(path, sql):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(sql).fetchall()


def assert_holds(found, old, path=""):
    """Every old value is there. Later versions may add fields, and have made `base` a list."""
    if hasattr(found, "model_dump"):
        found = found.model_dump(mode="json")
    if isinstance(old, dict):
        for key, value in old.items():
            if key == "base":
                assert_holds(found["bases"], [value], f"{path}/bases")
            elif key != "format":
                assert key in found, f"{path}/{key}"
                assert_holds(found[key], value, f"{path}/{key}")
    elif isinstance(old, list):
        assert len(found) == len(old), path
        for index, value in enumerate(old):
            assert_holds(found[index], value, f"{path}/{index}")
    else:
        assert found == (pytest.approx(old) if isinstance(old, float) else old), path


@pytest.mark.parametrize("name", ["day.json", "dia.xlsx", "tables"])
def test_the_day_opens_whole_from_each_kind_of_file(saved, day, name):
    found = brvrp.load(saved / name)
    assert_holds(found, written(saved / "day.json"))
    assert found == day


def test_the_day_is_written_again_whole(saved, day):
    brvrp.save(day, saved / "again.json")
    assert_holds(written(saved / "again.json"), written(saved / "day.json"))
    assert brvrp.load(saved / "again.json") == day


def test_the_plan_opens_whole_and_keeps_its_score(saved, day):
    plan, old = brvrp.load_plan(saved / "plan.json"), written(saved / "plan.json")
    assert_holds(plan, old)
    report = brvrp.check(day, plan)
    assert report.ok and report.figures.score == pytest.approx(SCORES[saved.name], abs=0.005)
    assert_holds(report.figures, old["figures"])


def test_the_check_command_accepts_the_plan_with_the_workbook(saved):
    result = CliRunner().invoke(app, ["check", str(saved / "dia.xlsx"), str(saved / "plan.json"), "--json"])
    assert result.exit_code == 0
    assert json.loads(result.stdout)["score"] == pytest.approx(SCORES[saved.name], abs=0.005)


def test_the_settings_open_whole_and_keep_their_names(saved):
    settings = read_json(saved / "settings.json", Settings)
    assert_holds(settings, written(saved / "settings.json"))
    assert (settings.preset, settings.objective, settings.rules.driver) == ("C1", "study", None)
    assert Settings.parse(brvrp.load_plan(saved / "plan.json").settings) == settings


def test_the_bound_opens_whole(saved):
    old = written(saved / "bound.json")
    assert_holds(Bound.from_json(old).to_json(), old)


def test_the_runs_open_whole(saved, day):
    file = saved / "home" / "runs.sqlite"
    old = rows(file, "SELECT id, name, created, solver, settings, figures, plan FROM runs ORDER BY id DESC")
    history = rows(file, "SELECT run, seconds, step, figures FROM history ORDER BY rowid")
    runs = Store(saved / "home").runs()
    days = [saved / "day.json", *saved.glob("no-driver-rules.json")]
    assert len(runs) == 2 and runs[-1].scenario == day
    for run, (id, name, created, solver, settings, figures, plan) in zip(runs, old, strict=True):
        assert (run.id, run.name, run.created, run.solver) == (id, name, created, solver)
        assert run.status == Status.done and run.scenario in map(brvrp.load, days)
        assert (run.settings.objective, run.settings.rules.driver) == ("study", None)
        assert (run.plan.rules, run.plan.weights) == (run.settings.rules, run.settings.weights)
        assert_holds(run.settings, json.loads(settings))
        assert_holds(run.plan, json.loads(plan))
        report = brvrp.check(run.scenario, run.plan)
        assert report.ok
        assert_holds([run.figures, report.figures], [json.loads(figures)] * 2)
        assert_holds(
            [[point.seconds, point.step, point.figures] for point in run.history],
            [[seconds, step, json.loads(text)] for of, seconds, step, text in history if of == id],
        )


@pytest.mark.parametrize("name", ["day.json", "dia.xlsx", "tables"])
def test_the_stored_day_is_still_the_same_day(saved, name):
    [(before,)] = rows(saved / "home" / "runs.sqlite", "SELECT count(*) FROM scenarios")
    store, day = Store(), brvrp.load(saved / name)
    new = store.run(store.add(day, brvrp.load_plan(saved / "plan.json")))
    assert store.run(1).digest == new.digest == digest_of(day) and new.digest[:16] == DIGESTS[saved.name]
    assert new.id == 3 and len(store.query("SELECT 1 FROM scenarios")) == before


def test_the_experiment_opens_whole(saved, day):
    file = saved / "home" / "experiments.sqlite"
    [(design,)] = rows(file, "SELECT design FROM experiments")
    results = rows(file, "SELECT number, measures, plan FROM results")
    [experiment] = Experiments().all()
    assert (experiment.kind, experiment.size, experiment.complete) == ("sweep", 4, True)
    assert experiment.days == {"day": day}
    assert_holds(experiment.design, json.loads(zlib.decompress(design)))
    assert {(v.settings.objective, v.settings.rules.driver) for v in experiment.design.variants} == {
        ("study", None)
    }
    assert len(results) == 4
    for number, measures, plan in results:
        assert_holds(experiment.results()[number].measures, json.loads(measures))
        assert_holds(experiment.plan(number), json.loads(zlib.decompress(plan)))
        report = brvrp.check(experiment.scenario(number), experiment.plan(number))
        assert report.ok and report.figures.score == pytest.approx(json.loads(measures)["score"])


def test_the_experiment_still_gives_every_cell_of_its_table(saved):
    def table(content):
        read = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
        return [{name: cell.removesuffix(".0") for name, cell in row.items()} for row in read]

    [experiment] = Experiments().all()
    old = table((saved / "sweep.csv").read_bytes())
    assert len(old) == 4
    assert_holds(table(runs_csv(experiment.table())), old)


def test_an_experiment_that_was_half_done_resumes_under_its_own_settings(saved, day):
    file = saved / "home" / "experiments.sqlite"
    old = dict(rows(file, "SELECT number, measures FROM results"))
    rows(file, "DELETE FROM results WHERE number > 1")
    axes = {"ddf9c1b": {"lim_min": [2, 3]}, "037bbfd": {"bays": [1, 2]}}[saved.name]
    settings = Settings().with_options(solver="ga", iterations=10, objective="study", driver=None)
    experiment = Experiments().find(sweep({"day": day}, axes, settings, runs=2), {"day": day})
    resume(experiment, pool := InlinePool())
    assert pool.given == [2, 3] and experiment.reread().complete
    assert experiment.results()[0].measures == json.loads(old[0])
    assert (experiment.plan(3).rules.driver, experiment.plan(3).weights) == (None, STUDY.weights)


def test_experiments_open_where_no_run_was_ever_saved_and_stay_deleted(saved):
    (saved / "home" / "runs.sqlite").unlink()
    [experiment] = Experiments().all()
    assert experiment.complete and Store().run(experiment.as_run(0)).plan.routes == experiment.plan(0).routes
    experiment.delete()
    assert not Experiments().all() and len(Store().query("SELECT 1 FROM scenarios")) == 1


def test_a_damaged_file_of_experiments_is_named_and_costs_no_run(saved):
    (file := saved / "home" / "experiments.sqlite").write_text("not a database " * 99)
    with pytest.raises(brvrp.InputError, match=r"experiments\.sqlite: is damaged"):
        Store()
    file.unlink()
    assert len(Store().runs()) == 2


@latest
def test_the_saved_day_the_unsaved_edit_and_the_register_open_whole(saved, day):
    [(edits,)] = rows(saved / "home" / "runs.sqlite", "SELECT history FROM edits")
    store = Store()
    assert [(one.name, one.digest) for one in store.days()] == [("segunda", digest_of(day))]
    assert store.load_day("segunda") == day
    editor = editor_of(store.run(1))
    assert_holds(history_of(store.run(1)), json.loads(edits))
    assert editor.report.figures.unmet > store.run(1).figures.unmet
    editor.undo()
    assert editor.plan.routes == store.run(1).plan.routes
    assert_holds(Register(store.home).read(), written(saved / "home" / "kept.json"))


@latest
def test_the_profile_still_reads_the_export(saved, day):
    with pytest.warns(match="Left out: Faturado"):
        today = brvrp.load(saved / "erp.csv", onto=day, profile="erp")
    assert [(order.client, order.litres) for order in today.orders] == [("C001", 5000), ("C002", 10000)]


@latest
def test_a_plan_made_without_driver_rules_gains_none(saved):
    plan = brvrp.load_plan(saved / "no-driver-rules.plan.json")
    report = brvrp.check(brvrp.load(saved / "no-driver-rules.json"), plan)
    assert (
        report.ok and plan.rules.driver is None and report.figures.score == pytest.approx(171.66, abs=0.005)
    )


@latest
def test_a_bound_proven_in_the_dashboard_still_belongs_to_its_run(saved):
    proven = (saved / "bound.json").read_text()
    rows(
        saved / "home" / "runs.sqlite",
        "INSERT INTO jobs (kind, function, params, run, cores, status, created, result) "
        f"VALUES ('bound', 'brvrp.runs.bounding:prove', '{{}}', 1, 1, 'done', 0, '{proven}')",
    )
    assert best_bound(bound_jobs(Store().run(1))).score == 8.043088 and not bound_jobs(Store().run(2))


@latest
@pytest.mark.parametrize("driver", [{}, {"max_driving": 200, "rest": 20}, {"meal": 45}])
def test_limits_that_a_stored_driver_left_out_stay_left_out(saved, driver):
    dumped = {"max_driving": None, "rest": 0.0, "meal": 0.0, "meal_window": [0.0, 360.0]} | driver
    old = written(saved / "day.json")
    old["driver"] = old["trucks"][0]["driver"] = dumped
    packed = zlib.compress(json.dumps(old).encode()).hex()
    rows(saved / "home" / "runs.sqlite", f"UPDATE scenarios SET packed = x'{packed}'")
    day = Store().load_day("segunda")
    assert day.driver == day.trucks[0].driver == Driver(**driver)
    assert {run.digest for run in Store().runs()} == {digest_of(day)}


@latest
def test_a_stored_replan_keeps_what_was_said_and_is_the_same_work_as_its_morning(saved):
    plan = written(saved / "plan.json")
    truck, order = plan["routes"][0]["truck"], written(saved / "day.json")["orders"][0]["id"]
    start = {
        "plan": plan,
        "fixed": [],
        "not_before": 1,
        "out_of_service": [truck],
        "stability": 0,
        "free_at": {},
    }
    with closing(sqlite3.connect(saved / "home" / "runs.sqlite")) as connection, connection:
        sql = "UPDATE runs SET parent = 1, start = ?, removed = ? WHERE id = 2"
        connection.execute(sql, (json.dumps(start), json.dumps({order: 5000})))
    replan, morning = Store().runs()
    assert replan.digest != morning.digest and replan.work == morning.work == origin_of(morning.scenario)
    for told in (replan.plan.dispatch, replan.start.plan.dispatch):
        assert (told.at, list(told.out), told.removed, told.origin) == (
            1,
            [truck],
            {order: 5000},
            morning.work,
        )


def test_an_experiment_that_was_stopped_still_says_so(saved):
    rows(saved / "home" / "experiments.sqlite", "DELETE FROM results WHERE number > 1")
    rows(saved / "home" / "experiments.sqlite", "UPDATE experiments SET stopping = 1")
    assert Experiments().get(1).status is Status.stopped


KILLED = """
import os, shutil, signal, sqlite3, sys
from brvrp.runs.experiments import design  # once, for all the copies
from brvrp.runs.store import Store

def connect(*given, plain=sqlite3.connect, **more):
    connection = plain(*given, **more)
    connection.execute("PRAGMA cache_size = 1")  # so that unfinished work reaches the file
    connection.set_trace_callback(count)
    return connection

def count(statement):
    global left
    if (left := left - 1) == 0:
        os.kill(os.getpid(), signal.SIGKILL)

sqlite3.connect = connect
for left in range(1, 1000, 3):
    home = shutil.copytree(sys.argv[1], f"{sys.argv[1]} {left}")
    if not (child := os.fork()):
        Store(home)
        os._exit(0)
    if os.waitpid(child, 0)[1] != signal.SIGKILL:
        break
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="kills copies of a process")
def test_a_migration_that_is_killed_at_any_point_loses_nothing(saved):
    def contents(home):
        with closing(sqlite3.connect(Store(home).path)) as connection:
            assert connection.execute("PRAGMA journal_mode").fetchone() == ("delete",)
            return list(connection.iterdump())

    subprocess.run([sys.executable, "-c", KILLED, saved / "home"], check=True)
    killed, whole = list(saved.glob("home *")), contents(saved / "home")
    assert len(killed) > 10 and any((home / "runs.sqlite-journal").exists() for home in killed)
    assert all(contents(home) == whole for home in killed)


@latest
@pytest.mark.filterwarnings("ignore:erp.csv")
def test_the_calls_that_the_releases_manual_shows_still_work(saved, monkeypatch, capsys):
    monkeypatch.chdir(saved)
    monkeypatch.setattr(pools, "LocalPool", lambda workers: InlinePool())
    monkeypatch.setattr(brvrp, "bound", lambda *a, bound=brvrp.bound, **k: bound(*a, **k | {"seconds": 0.2}))
    monkeypatch.setattr(work, "solve", partial(brvrp.solve, iterations=2))
    with speaking("en"):
        runpy.run_path("documented.py", run_name="__main__")
    assert "The documented calls work." in capsys.readouterr().out
