"""A short tour of an installed brvrp that uses each of its libraries. other_versions.py runs it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main
from streamlit.testing.v1 import AppTest
from typer.testing import CliRunner

import brvrp
from brvrp.cli.shell import app
from brvrp.io.bundle import ROOT
from brvrp.model.generate import generate
from brvrp.runs.jobs import Jobs
from brvrp.runs.store import Store, digest_of
from brvrp.ui.pages import PAGES

DAY = generate(clients=8, odd_compartments=True, all_fields=True, rules="all")


@pytest.fixture(autouse=True)
def apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in {"HOME": str(tmp_path), "LANG": "en", "TILES": "off"}.items():
        monkeypatch.setenv(f"BRVRP_{name}", value)


@pytest.fixture(scope="module")
def plan():
    return brvrp.solve(DAY, iterations=300)


def command(*arguments):
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_program_starts_and_every_command_has_help():
    program = subprocess.run([sys.executable, "-m", "brvrp", "--version"], capture_output=True, text=True)
    assert program.stdout.split() == ["brvrp", brvrp.__version__]
    for name in typer.main.get_command(app).commands:
        assert "Usage" in command(name, "--help")


def test_the_solvers_and_the_bound_agree():
    day = generate(clients=4)
    budgets = {"hybrid": {"iterations": 300}, "ga": {"iterations": 2}, "mip": {"seconds": 3}}
    scores = [brvrp.solve(day, solver=name, **budget).figures.score for name, budget in budgets.items()]
    assert 0 < brvrp.bound(day, seconds=2).score <= min(scores) + 1e-6


@pytest.mark.parametrize("name", ["day.json", "day.xlsx", "tables"])
def test_a_day_comes_back_from_each_format(name):
    brvrp.save(DAY, name)
    assert brvrp.load(name) == DAY


def test_a_plan_is_exported_scored_and_replanned(plan):
    brvrp.save(DAY, "day.json")
    brvrp.save_plan(plan, "plan.json")
    assert json.loads(command("check", "day.json", "plan.json", "--json"))["violations"] == []
    command("export", "day.json", "plan.json", "--out", "plan.xlsx", "--out", "drivers.html")
    assert DAY.trucks[0].id in Path("drivers.html").read_text("utf-8")
    assert "score" in command("score", "day.json", "plan.xlsx")
    assert "score" in command("replan", "day.json", "plan.json", "--at", "10:30", "--iterations", "50")


def test_a_sweep_gives_its_runs():
    brvrp.save(DAY, "day.json")
    options = "--vary lim_min=2,3 --runs 2 --solver ga --iterations 2 --out runs.csv"
    command("experiment", "sweep", "day.json", *options.split())
    assert len(Path("runs.csv").read_text("utf-8").splitlines()) == 5


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_drawn(name, plan, monkeypatch):
    monkeypatch.setattr(Jobs, "tend", lambda _: None)
    monkeypatch.setattr("brvrp.ui.frame.compile_in_background", lambda: None)
    for label in "AB":
        Store().add(DAY, plan, label)
    page = AppTest.from_file(ROOT / "app.py", default_timeout=300)
    page.session_state["ui.day"], page.session_state["ui.navigating"] = (DAY, digest_of(DAY)), True
    page.switch_page(f"pages/{name}.py").run()
    assert not page.exception and page.title
