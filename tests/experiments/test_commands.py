import csv
import subprocess
import sys
from contextlib import nullcontext

import psutil
import pytest
from openpyxl import load_workbook

import brvrp
from brvrp.cli import main
from brvrp.io.json_files import read_json, scenario_json
from brvrp.model import BRAZIL, Figures
from brvrp.model.generate import generate
from brvrp.model.parameters import OBJECTIVES
from brvrp.runs.experiments import pools, work
from brvrp.runs.experiments.recommending import Recommendation
from brvrp.runs.experiments.stored import Experiments
from tests.builders import tiny_day, truck
from tests.experiments.cluster import wait_until
from tests.experiments.made_up import InlinePool, small_day
from tests.model.test_bases_and_nights import day as two_bases

QUICK = ["--iterations", "2", "--set", "populations=1", "--set", "population_size=4"]


@pytest.fixture(autouse=True)
def days(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder, km in (("north", 10), ("south", 30)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "day.json").write_bytes(scenario_json(small_day(km)))
    (tmp_path / "a.json").write_bytes(scenario_json(small_day()))


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs a command line in this process, and gives its exit code, its output and its messages."""
    monkeypatch.setattr(pools, "LocalPool", lambda workers: InlinePool())

    def run(line, *more):
        monkeypatch.setattr(sys, "argv", ["brvrp", *line.split(), *more])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return run


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_the_study_writes_a_row_a_run_and_prints_its_tables_and_verdicts(command, tmp_path):
    code, out, err = command("experiment study a.json --runs 2 --out runs.csv", *QUICK)
    runs = rows(tmp_path / "runs.csv")
    assert code == 0 and "= 12 runs" in err and "About" in err
    assert [run["preset"] + run["allocation"] + run["seed"] for run in runs] == [
        name + seed for name in ("C1A1", "C2A1", "C3A1", "C4A1", "C1A2", "C1A3") for seed in "01"
    ]
    assert all(float(run[figure]) >= 0 for run in runs for figure in Figures.model_fields)
    assert (runs[0]["lim_max"], runs[2]["lim_max"], runs[0]["weights.idle"]) == ("10.0", "", "70.0")
    assert "measured on a different day" in out and "6. Horizontal decoding" in out

    code, _, err = command("experiment study a.json --runs 2 --out runs.xlsx", *QUICK)
    book = load_workbook(tmp_path / "runs.xlsx")
    assert code == 0 and "not repeated: 12" in err and len(Experiments().all()) == 1
    assert [(sheet.title, sheet.max_row - 1) for sheet in book] == [
        ("Runs", 12), ("Tables", 18), ("Conclusions", 15),
    ]  # fmt: skip
    assert book["Runs"]["K2"].value == float(runs[0]["km"])


def test_a_sweep_takes_lists_and_ranges_and_fresh_repeats_it(command, tmp_path):
    line = (
        "experiment sweep a.json --solver ga --runs 1 --vary amt=5,9 --vary trucks=1..3 --steps 2 --out r.csv"
    )
    assert command(line, *QUICK)[0] == command(line, "--fresh", *QUICK)[0] == 0
    points = [(run["amt"], run["trucks"]) for run in rows(tmp_path / "r.csv")]
    assert points == [("5.0", "1"), ("5.0", "3"), ("9.0", "1"), ("9.0", "3")]
    assert len(Experiments().all()) == 2


@pytest.mark.parametrize(
    ("line", "objective", "driver"),
    [
        ("experiment study", "study", None),
        ("experiment study --settings s.json", "study", None),
        ("experiment study --objective service-first", "service-first", None),
        ("experiment sweep --solver ga --vary amt=9", "service-first", BRAZIL),
        ("experiment sweep --solver ga --vary amt=9 --no-brazil-driver-rules", "service-first", None),
        ("batch --solver ga", "service-first", BRAZIL),
        ("batch --solver ga --no-brazil-driver-rules --objective study", "study", None),
    ],
)
def test_only_the_study_keeps_the_studys_settings(command, tmp_path, line, objective, driver):
    (tmp_path / "s.json").write_text('{"seed": 3}')
    code, out, _ = command(f"{line} a.json --runs 1", *QUICK)
    (experiment,) = Experiments().all()
    plan = experiment.plan(0)
    assert code == 0 and (plan.weights, plan.rules.driver) == (OBJECTIVES[objective], driver)
    assert "(L)" in out and "(units)" not in out


def test_shortfalls_are_in_litres_whatever_each_days_unit(command, tmp_path):
    for name, unit in (("large", 5000), ("small", 1000)):
        day = tiny_day({"A": 10}, [("A", 30000)], [truck("T", [10000], max_trips=1)])
        brvrp.save(day.replace(unit_litres=unit), f"{name}.json")
    _, out, _ = command("batch large.json small.json --iterations 50 --out runs.xlsx")
    assert out.count("20,000") == 2
    columns = {
        name: values for name, *values in load_workbook("runs.xlsx")["Runs"].iter_cols(values_only=True)
    }
    assert (columns["unmet"], columns["unmet_litres"]) == ([4, 20], [20000, 20000])


@pytest.mark.parametrize("earlier", ["runs.csv", "plans/a.plan.json"])
def test_a_batch_that_is_stopped_replaces_no_earlier_file(command, tmp_path, monkeypatch, earlier):
    (tmp_path / "plans").mkdir()
    (tmp_path / earlier).write_text("yesterday's")
    answers = iter([False, True])
    monkeypatch.setattr("brvrp.cli.many_runs.interruptible", lambda: nullcontext(lambda: next(answers)))
    code, _, err = command("batch a.json --solver ga --runs 3 --plans plans --out runs.csv", *QUICK)
    assert code == 130 and "is left as it was" in err and (tmp_path / earlier).read_text() == "yesterday's"
    assert (tmp_path / "runs.csv").exists() and (tmp_path / "plans" / "a.plan.json").exists()


def test_a_dry_run_only_estimates(command):
    code, _, err = command("experiment sweep a.json --seconds 60 --dry-run")
    assert code == 0 and "9 points × 5 seeds = 45 runs" in err and "About 45 min" in err
    assert not Experiments().all()


def test_a_batch_writes_each_days_best_plan_under_a_name_of_its_own(command, tmp_path):
    line = "batch north/day.json south/day.json --solver ga --runs 3 --plans plans --out runs.csv"
    assert command(line, *QUICK)[0] == 0
    for base in ("north", "south"):
        scores = [
            float(run["score"]) for run in rows(tmp_path / "runs.csv") if run["scenario"] == f"{base}-day"
        ]
        report = brvrp.check(brvrp.load(f"{base}/day.json"), brvrp.load_plan(f"plans/{base}-day.plan.json"))
        assert report.ok and len(scores) == 3 and report.figures.score == min(scores)


@pytest.mark.parametrize("kind", ["experiment study", "experiment sweep", "batch"])
def test_failed_runs_are_named_and_exit_1(command, kind, monkeypatch, tmp_path):
    monkeypatch.setattr(work, "solve", lambda *_, **__: 1 / 0)
    code, _, err = command(f"{kind} a.json --runs 1 --out runs.csv")
    assert code == 1 and "seed 0, failed: ZeroDivisionError" in err
    assert rows(tmp_path / "runs.csv")[0]["score"] == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("experiment study lost.json a.json gone.json", "gone.json"),
        ("experiment study a.json --runs 0", "runs: must be at least 1"),
        ("experiment study a.json --spread 20", "--spread"),
        ("experiment study a.json --out a.json", "would overwrite an input"),
        ("experiment sweep a.json --settings s.json --out ./s.json", "would overwrite an input"),
        ("experiment recommend a.json --out north/../a.json", "would overwrite an input"),
        ("batch a.json a.plan.json --plans .", "would overwrite an input"),
        ("batch a.json odd.json", "min_fill"),
        ("experiment recommend odd.json", "min_fill"),
        ("experiment study a.json --out north", "north: "),
        ("batch a.json --plans a.json", "cannot be written"),
        ("experiment sweep a.json --vary amt", "NAME=1.5,2,3"),
        ("experiment sweep a.json --vary amt=1..inf", "finite"),
        ("experiment sweep a.json --vary hop=1,2", "try hop_km"),
    ],
)
def test_bad_input_exits_2_before_any_run(command, line, message, tmp_path):
    (tmp_path / "s.json").write_text("{}")
    brvrp.save(small_day(), "a.plan.json")
    brvrp.save(tiny_day({"A": 10}, [("A", 4000)]), "odd.json")
    code, _, err = command(line)
    assert code == 2 and message in err
    assert not Experiments().all()


def test_after_a_crash_no_worker_stays_and_the_same_command_does_only_the_rest(command, tmp_path):
    line = "batch a.json --solver ga --seconds 0.05 --runs 14 --workers 1 --out runs.csv"
    stored = Experiments()
    (tmp_path / "runs.csv").write_text("yesterday's")
    with subprocess.Popen(
        [sys.executable, "-m", "brvrp", *line.split()], stderr=subprocess.DEVNULL
    ) as process:
        try:
            wait_until(lambda: any(experiment.ended > 6 for experiment in stored.all()))
            workers = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.kill()
    assert workers and wait_until(lambda: not any(map(_alive, workers)))
    (crashed,) = stored.all()
    before = crashed.results()
    assert crashed.status.name == "interrupted" and len(before) < 14
    assert (tmp_path / "runs.csv").read_text() == "yesterday's"

    code, _, err = command(line)
    assert code == 0 and f"not repeated: {len(before)}." in err
    assert len(rows(tmp_path / "runs.csv")) == 14
    assert before.items() <= crashed.results().items()  # even their times, which a repeat would change


def _alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_recommend_prints_a_verdict_and_writes_settings_that_solve_takes(command, tmp_path):
    line = "experiment recommend a.json north/day.json --solver ga --minutes 0.01 --out settings.json"
    code, out, _ = command(line, *QUICK)
    assert code == 0 and "(The study's values)" in out and "5 fresh seeds" in out
    found = Recommendation.read(Experiments(), 1)
    settings = read_json(tmp_path / "settings.json", brvrp.Settings)
    assert (settings.rules, settings.solver, settings.iterations) == (found.rules, "ga", None)
    assert command(line, *QUICK)[:2] == (0, out) and len(Experiments().all()) == 2


def test_a_sweep_plans_with_each_number_of_bays_and_each_reserve(command, tmp_path):
    day = generate(clients=12, rules="all")
    brvrp.save(day, tmp_path / "all.json")
    line = "experiment sweep all.json --solver ga --vary bays=1,3 --vary reserve=0,60 --runs 1 --out runs.csv"
    code, out, _ = command(line, *QUICK)
    runs, (experiment,) = rows(tmp_path / "runs.csv"), Experiments().all()
    assert code == 0 and "Cost" in out and "Loading bays" in out
    assert [(run["bays"], float(run["reserve"])) for run in runs] == [
        ("1", 0),
        ("1", 60),
        ("3", 0),
        ("3", 60),
    ]
    for number, run in enumerate(runs):
        plan, scenario = experiment.plan(number), day.replace(bases=[day.base.replace(bays=int(run["bays"]))])
        report = brvrp.check(scenario, plan)
        assert report.ok and plan.rules.reserve == float(run["reserve"])
        assert experiment.scenario(number).replace(name=day.name) == scenario
        assert float(run["cost"]) == report.figures.cost > 0
    assert experiment.design.format == "brvrp-experiment/3"


@pytest.mark.parametrize(
    "line",
    [
        "batch --iterations 1000",
        "experiment sweep --iterations 1000 --vary trucks=1,2 --vary bays=1,2",
        "experiment sweep --iterations 1000 --vary weights.nights=0,60",
        "experiment study " + " ".join(QUICK),
    ],
)
def test_experiments_plan_several_bases_and_count_the_nights(command, tmp_path, line):
    day = two_bases(b={"bays": 3})  # the client is too far for one working day
    brvrp.save(day, "far.json")
    code, out, _ = command(f"{line} far.json --runs 1 --out runs.csv")
    runs, (experiment,) = rows(tmp_path / "runs.csv"), Experiments().all()
    assert code == 0 and len(runs) == experiment.size
    for number, run in zip(experiment.table().index, runs, strict=True):
        report = brvrp.check(experiment.scenario(number), experiment.plan(number))
        assert report.ok and (int(run["nights"]), float(run["next_day"])) == (
            report.figures.nights,
            report.figures.next_day,
        )
        assert run["bays"] == (
            f"{point['bays']:.0f}" if "bays" in (point := experiment.design.variants[number].point) else ""
        )
    if "study" not in line:
        assert {(run["unmet"], run["nights"]) for run in runs} == {("0.0", "1")} and "Nights" in out


def test_limits_are_recommended_for_several_bases(command):
    brvrp.save(two_bases(), "far.json")
    code, out, _ = command("experiment recommend far.json --minutes 0.01 --iterations 50")
    assert code == 0 and "far: The limits do not help" in out
