import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext
from pathlib import Path

import numpy as np
import pytest
from pydantic import create_model
from typer.testing import CliRunner

from brvrp import solve
from brvrp.cli import app
from brvrp.model import Figures, InputError, Plan, Scenario, check
from brvrp.model.digests import origin_of
from brvrp.model.generate import generate
from brvrp.runs.jobs import Jobs
from brvrp.runs.prices import store_at_prices
from brvrp.runs.schema import MIGRATIONS
from brvrp.runs.solving import repeat, submit_solve
from brvrp.runs.status import Status
from brvrp.runs.store import Point, Store, digest_of
from brvrp.solvers import Start
from tests.builders import plan_of, random_day, stop, tiny_day, trip

DAY = tiny_day({"A": 10}, [("A", 10000)])
PLAN = plan_of({"T1": [trip(0, stop("A", 10, (1, "O1", 5000)))]})


@pytest.fixture
def store():
    return Store()


def scenarios_in(store):
    return len(store.query("SELECT 1 FROM scenarios"))


def test_a_plan_comes_back_with_the_checkers_figures_not_its_own(store):
    run = store.run(store.add(DAY, PLAN.replace(figures=Figures(score=-1)), "Monday"))
    assert (run.name, run.solver, run.status) == ("Monday", "manual", Status.done)
    assert (run.scenario, run.plan.routes) == (DAY, PLAN.routes)
    assert (run.figures.unmet, run.figures.idle, run.figures.km) == (1, 1, 20)


def test_an_illegal_plan_with_foreign_settings_is_kept_with_its_own_rules(store):
    routes = {"ghost": [trip(0, stop("A", 10))]}
    run = store.run(store.add(DAY, plan_of(routes, settings={"cooling": 3}, rules={"cut_factor": None})))
    assert not check(run.scenario, run.plan).ok
    assert run.settings.rules.cut_factor is None


@pytest.mark.parametrize("seed", range(10))
def test_any_day_comes_back_equal_with_the_same_digest(store, seed):
    saved = store.save_day(random_day(seed))
    assert store.load_day(saved.name) == random_day(seed)
    assert digest_of(store.load_day(saved.name)) == saved.digest


@pytest.mark.parametrize("seed", range(4))
def test_a_version_2_day_plan_and_figures_come_back_whole(store, seed):
    day = generate(clients=8, seed=seed, rules="all")
    order = day.orders[0]
    route = {
        "truck": day.trucks[0].id,
        "trips": [trip(400, stop(order.client, 900, (1, order.id, 5000)))],
        "breaks": [{"start": 700, "minutes": 60}],
    }
    plan = Plan.parse({"routes": [route], "rules": {"reserve": 30}, "weights": {"cost": 1, "share_gap": 2}})
    figures, start = check(day, plan).figures, Start(plan, frozenset({(day.trucks[0].id, 1)}), 500)
    run = Store().run(store.add(day, plan, history=[Point(1, 1, figures)], start=start))
    assert (run.scenario.format, run.plan.format) == ("brvrp-scenario/3", "brvrp-plan/3")
    assert (run.scenario, run.plan, run.start) == (day, plan.replace(figures=figures), start)
    assert run.figures == run.history[0].figures == figures and figures.cost > 0
    assert (run.settings.rules.reserve, run.settings.weights.share_gap) == (30, 2)
    assert run.digest == digest_of(run.scenario) != digest_of(day.replace(driver=None))


def test_a_later_optional_field_or_format_changes_no_digest():
    later = create_model("Later", __base__=Scenario, format=(str, "brvrp-scenario/9"), tolls=(float, 0))
    fields = {name: value for name, value in DAY if name != "format"}
    assert digest_of(later(**fields)) == digest_of(DAY) != digest_of(later(**fields, tolls=1))
    assert digest_of(DAY.replace(driver={})) != digest_of(DAY)


def test_an_id_may_be_a_numpy_integer(store):
    first = np.int64(store.add(DAY, PLAN))
    assert store.run(store.add(DAY, PLAN, parent=first)).parent == store.run(first).id == 1
    store.delete(first)
    assert [run.id for run in store.runs()] == [2]


def test_a_scenario_is_kept_once_and_for_as_long_as_something_uses_it(store):
    first, second = store.add(DAY, PLAN), store.add(DAY.replace(), PLAN)
    store.save_day(DAY, "Monday")
    assert scenarios_in(store) == 1
    store.delete(first)
    store.delete_day("Monday")
    assert store.run(second).scenario == DAY
    store.delete(second)
    assert scenarios_in(store) == 0


def test_saving_under_the_same_name_replaces_the_day(store):
    store.save_day(DAY, "Monday")
    store.save_day(DAY, "Tuesday")
    store.save_day(random_day(1), "Monday")
    assert [day.name for day in store.days()] == ["Monday", "Tuesday"]
    assert store.load_day("Monday") == random_day(1)


def test_the_id_of_a_deleted_run_never_names_another(store):
    old = store.add(DAY, PLAN)
    store.delete(old)
    assert store.add(DAY, PLAN) != old
    for id in (old, 0, 10**30):
        with pytest.raises(InputError, match="there is no run"):
            store.run(id)


def test_a_run_outlives_its_parent(store):
    parent = store.add(DAY, PLAN)
    child = store.add(DAY, PLAN, parent=parent)
    store.delete(parent)
    assert store.run(child).parent is None


def test_any_text_is_a_name_but_a_blank_or_endless_one(store):
    run, name = store.add(DAY, PLAN), "'); DROP TABLE runs; -- ção"
    store.rename(run, name)
    for refused in ("  ", "x" * 201):
        with pytest.raises(InputError, match="1 to 200 characters"):
            store.rename(run, refused)
    assert store.run(run).name == name


def test_many_writers_may_create_and_fill_a_store_at_once(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        ids = list(pool.map(lambda _: Store(tmp_path).add(DAY, PLAN), range(24)))
    assert sorted(ids) == list(range(1, 25))
    assert Store(tmp_path).query("PRAGMA journal_mode")[0][0] == "delete"


def test_a_newer_store_is_refused_and_left_as_it_is(store):
    store.query(f"PRAGMA user_version = {len(MIGRATIONS) + 1}")
    before = store.path.read_bytes()
    with pytest.raises(InputError, match=r"runs\.sqlite: written by a newer brvrp"):
        Store()
    assert store.path.read_bytes() == before


def test_a_file_that_is_no_store_is_refused_by_name(tmp_path):
    (tmp_path / "runs.sqlite").write_text("not a database, but somebody's notes " * 9)
    with pytest.raises(InputError, match=r"runs\.sqlite: the run store cannot be opened"):
        Store(tmp_path)


def test_a_migration_applies_whole_or_not_at_all(store, monkeypatch):
    run, step = store.add(DAY, PLAN), ("ALTER TABLE runs ADD COLUMN note TEXT",)
    monkeypatch.setattr("brvrp.runs.database.MIGRATIONS", [*MIGRATIONS, (*step, "nonsense")])
    with pytest.raises(InputError):
        Store()
    monkeypatch.setattr("brvrp.runs.database.MIGRATIONS", [*MIGRATIONS, step])
    assert Store().query("SELECT id, note FROM runs")[0][:] == (run, None)


def test_a_version_1_store_opens_whole(tmp_path):
    """version1.sql is frozen: a change that fails here needs a migration, not a new dump."""
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as connection:
        connection.executescript(Path(__file__).with_name("version1.sql").read_text(encoding="utf-8"))
    store = Store(tmp_path)
    replanned, solved, manual = store.runs()
    assert store.load_day("Segunda-feira") == solved.scenario == DAY
    assert (manual.name, manual.solver, manual.plan.routes) == ("À mão", "manual", PLAN.routes)
    assert (solved.status, solved.settings.seed, solved.settings.rules.cut_factor.amt) == (Status.done, 7, 40)
    assert solved.figures == solved.history[-1].figures == check(DAY, solved.plan).figures
    assert (replanned.parent, replanned.start.fixed) == (manual.id, {("T1", 1)})
    assert replanned.status is Status.failed
    assert "híbrido" in Jobs(store).get(replanned.job).error.pt
    assert Jobs(store).get(solved.job).progress["phase"] == "searching"
    assert store.add(DAY, PLAN) == 4
    assert scenarios_in(store) == 1


def test_the_runs_command_lists_them_and_says_where_they_are(store):
    store.add(DAY, PLAN, "[bold]Monday")
    output = CliRunner().invoke(app, ["runs"]).output
    assert "[bold]Monday" in output and "170.03" in output and str(store.path) in output


def test_a_stopped_search_says_so_in_the_list_and_at_other_prices(store, monkeypatch):
    monkeypatch.setattr("brvrp.cli.solve.interruptible", lambda: nullcontext(lambda: True))
    CliRunner().invoke(app, ["solve", "day1", "--solver", "ga", "--workers", "1", "--save"])
    run = store.run(1)
    priced = store.run(store_at_prices(run, run.scenario.replace(freight_rate=9)))
    assert (priced.id, run.status, priced.status) == (2, Status.stopped, Status.stopped)
    assert CliRunner().invoke(app, ["runs"]).stdout.count("stopped") == 2


def test_a_replan_is_the_same_work_as_its_morning_even_once_that_is_deleted(store, monkeypatch):
    monkeypatch.setattr(Jobs, "tend", lambda self: None)
    changed = tiny_day({"A": 10}, [("A", 10000), ("A", 5000)])
    replanned = PLAN.with_dispatch(at=600, origin=origin_of(DAY, PLAN))
    morning = store.run(store.add(DAY, PLAN))
    queued = submit_solve(store, changed, start=Start.of(replanned), parent=morning.id)
    store.delete(morning.id)
    priced = store_at_prices(store.run(store.add(changed, replanned)), DAY.replace(freight_rate=9))
    assert store.run(queued).work == store.run(priced).work == morning.work
    assert store.run(store.add(changed, PLAN)).work != morning.work


def test_a_rerun_of_an_edited_plan_keeps_its_locks_and_removals(store, monkeypatch):
    monkeypatch.setattr(Jobs, "tend", lambda self: None)
    edited = solve(DAY, solver="ga", iterations=1).with_dispatch(locked=[("T1", 1)], removed={"O1": 5000})
    again = store.run(repeat(store.run(store.add(DAY, edited))))
    assert (again.start.fixed, again.start.plan.dispatch, again.solver) == (
        {("T1", 1)},
        edited.dispatch,
        "hybrid",
    )
    assert again.settings.iterations is None
