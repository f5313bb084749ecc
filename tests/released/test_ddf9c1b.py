"""Files that release ddf9c1b saved, of a synthetic day. They are frozen: a failure here needs a migration."""

import csv
import io
import json
import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import pytest
from typer.testing import CliRunner

import brvrp
from brvrp.cli import app
from brvrp.io.json_files import read_json
from brvrp.model import Settings
from brvrp.runs.experiments.ledger import Ledger
from brvrp.runs.status import Status
from brvrp.runs.store import Store, digest_of
from brvrp.solvers.exact import Bound
from brvrp.views.experiments.report import runs_csv

SCORE = 209.04572


@pytest.fixture
def saved(tmp_path):
    """A copy, as opening a store may migrate it."""
    return shutil.copytree(Path(__file__).with_name("ddf9c1b"), tmp_path / "saved")


@pytest.fixture
def day(saved):
    return brvrp.load(saved / "day.json")


def written(path):
    return json.loads(path.read_text("utf-8"))


def rows(path, sql):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(sql).fetchall()


def assert_holds(found, old, path=""):
    """Every old value is there. Later versions may add fields."""
    if hasattr(found, "model_dump"):
        found = found.model_dump(mode="json")
    if isinstance(old, dict):
        for key, value in old.items():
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


def test_the_day_is_written_again_as_it_was(saved, day):
    brvrp.save(day, saved / "again.json")
    assert written(saved / "again.json") == written(saved / "day.json")


def test_the_plan_opens_whole_and_keeps_its_score(saved, day):
    plan, old = brvrp.load_plan(saved / "plan.json"), written(saved / "plan.json")
    assert_holds(plan, old)
    report = brvrp.check(day, plan)
    assert report.ok and report.figures.score == pytest.approx(SCORE)
    assert_holds(report.figures, old["figures"])


def test_the_check_command_accepts_the_plan_with_the_workbook(saved):
    result = CliRunner().invoke(app, ["check", str(saved / "dia.xlsx"), str(saved / "plan.json"), "--json"])
    assert result.exit_code == 0
    assert json.loads(result.stdout)["score"] == pytest.approx(SCORE)


def test_the_settings_open_whole_and_keep_their_names(saved):
    settings = read_json(saved / "settings.json", Settings)
    assert_holds(settings, written(saved / "settings.json"))
    assert (settings.preset, settings.objective) == ("C1", "study")
    assert Settings.parse(brvrp.load_plan(saved / "plan.json").settings) == settings


def test_the_bound_opens_whole(saved):
    old = written(saved / "bound.json")
    bound = Bound.from_json(old)
    assert (bound.score, bound.unmet, bound.method, bound.state, bound.seconds) == (
        109.439632, 0, "trips", "cut short", 3.006,
    )  # fmt: skip


def test_the_runs_open_whole(saved, day):
    file = saved / "home" / "runs.sqlite"
    old = rows(file, "SELECT id, name, created, solver, settings, figures, plan FROM runs ORDER BY id DESC")
    history = rows(file, "SELECT run, seconds, step, figures FROM history ORDER BY rowid")
    runs = Store(saved / "home").runs()
    assert len(runs) == 2
    for run, (id, name, created, solver, settings, figures, plan) in zip(runs, old, strict=True):
        assert (run.id, run.name, run.created, run.solver) == (id, name, created, solver)
        assert (run.status, run.scenario) == (Status.done, day)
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
    [(digest,)] = rows(saved / "home" / "runs.sqlite", "SELECT digest FROM scenarios")
    store, day = Store(saved / "home"), brvrp.load(saved / name)
    new = store.run(store.add(day, brvrp.load_plan(saved / "plan.json")))
    assert {run.digest for run in store.runs()} == {digest} == {digest_of(new.scenario)}
    assert new.id == 3 and len(store.query("SELECT 1 FROM scenarios")) == 1


def test_the_experiment_opens_whole(saved, day):
    file = saved / "home" / "experiments.sqlite"
    [(design,)] = rows(file, "SELECT design FROM experiments")
    results = rows(file, "SELECT number, measures, plan FROM results")
    [experiment] = Ledger(saved / "home").experiments()
    assert (experiment.kind, experiment.size, experiment.complete) == ("sweep", 4, True)
    assert experiment.days == {"day": day}
    assert_holds(experiment.design, json.loads(zlib.decompress(design)))
    assert len(results) == 4
    for number, measures, plan in results:
        assert_holds(experiment.results()[number].measures, json.loads(measures))
        assert_holds(experiment.plan(number), json.loads(zlib.decompress(plan)))
        report = brvrp.check(experiment.scenario(number), experiment.plan(number))
        assert report.ok and report.figures.score == pytest.approx(json.loads(measures)["score"])


def test_the_experiment_still_gives_every_cell_of_its_table(saved):
    def table(content):
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))

    [experiment] = Ledger(saved / "home").experiments()
    old = table((saved / "sweep.csv").read_bytes())
    assert len(old) == 4
    assert_holds(table(runs_csv(experiment.table())), old)
