"""The Python examples of the README and the docs run as they are printed, but for their budgets."""

import re
import shutil

import pytest

import brvrp
from brvrp.io.bundle import ROOT
from brvrp.runs.experiments import pools, work
from tests.dispatch.test_roads import failing, table
from tests.experiments.made_up import InlinePool

EXAMPLES = {
    page.name: examples
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if (examples := re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE))
}


def solve_briefly(day, *, solve=brvrp.solve, **options):
    return solve(day, **options | {"seconds": None, "iterations": 200, "workers": 1})


def solve_at_once(day, settings, *, solve=brvrp.solve, **options):
    return solve(day, settings, solver="ga", seconds=None, iterations=1, population_size=4, **options)


@pytest.fixture(scope="module")
def given():
    """The names that a page may take for granted."""
    day = brvrp.load("day1")
    return {"__name__": "__main__", "brvrp": brvrp, "day": day, "plan": solve_briefly(day)}


@pytest.fixture
def yesterday(tmp_path, monkeypatch):
    """The day onto which `erp.csv` is read, with that file and its profile in place."""
    saved = shutil.copytree(ROOT / "tests" / "released" / "037bbfd", tmp_path / "work")
    monkeypatch.chdir(saved)
    monkeypatch.setenv("BRVRP_HOME", str(saved / "home"))
    header, *rows = (saved / "erp.csv").read_text("utf-8").splitlines()
    (saved / "erp.csv").write_text(
        "\n".join([f"{header};Data", *(f"{row};21/12/2026" for row in rows)]), "utf-8"
    )
    return brvrp.load("day.json")


@pytest.mark.filterwarnings("ignore:.*erp.csv")
@pytest.mark.parametrize("page", EXAMPLES)
def test_a_pages_examples_run_one_after_another(page, given, yesterday, monkeypatch):
    monkeypatch.setattr(brvrp, "solve", solve_briefly)
    monkeypatch.setattr(work, "solve", solve_at_once)
    monkeypatch.setattr(pools, "LocalPool", lambda workers: InlinePool())
    places = len(given["day"].clients) + 1
    roads, on_the_road = [[1000] * places] * places, [{"distance": 0}] * places
    names = given | {"yesterday": yesterday}
    with failing(table(distances=roads, durations=roads, sources=on_the_road, destinations=on_the_road)) as (
        osrm,
        _,
    ):
        for example in EXAMPLES[page]:
            quick = re.sub(r"\b(seconds|minutes)=\d+", r"\1=0.1", example)
            exec(compile(re.sub(r"https?://[\w.:]+", osrm, quick), page, "exec"), names)
    assert names["day"].orders and names["plan"].routes


def test_the_examples_are_found():
    assert {"README.md", "library.md", "experiments.md"} <= EXAMPLES.keys()
