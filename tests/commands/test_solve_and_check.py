import json
import os
import signal
import subprocess
import sys

import pytest

import brvrp
from brvrp.runs.store import Store
from tests.builders import day_data, truck
from tests.commands.running import brvrp_command


def test_a_sample_day_is_solved_by_name_and_its_plan_checks(tmp_path):
    path = tmp_path / "plan.json"
    options = ["--solver", "ga", "--preset", "C3", "--allocation", "A2", "--set", "generations=3"]
    assert brvrp_command("solve", "day3", *options, "--out", path).code == 0
    plan, checked = json.loads(path.read_text("utf-8")), brvrp_command("check", "day3", path, "--json")
    assert (plan["settings"]["ga"]["decoding"], plan["settings"]["ga"]["allocation"]) == ("vertical", "A2")
    assert (checked.code, json.loads(checked.out)) == (
        0,
        plan["figures"] | {"violations": [], "overruns": []},
    )


def test_check_exits_1_and_names_the_cause(tmp_path):
    path = tmp_path / "plan.json"
    routes = [{"truck": "T99", "trips": [{"start": 0, "stops": []}]}]
    path.write_text(json.dumps({"format": "brvrp-plan/1", "routes": routes}))
    result = brvrp_command("check", "day3", path, "--json")
    assert (result.code, json.loads(result.out)["violations"][0]["cause"]) == (1, "unknown_truck")
    assert "T99: caminhão inexistente" in brvrp_command("--lang", "pt", "check", "day3", path).out


def test_the_summary_says_when_the_weights_leave_fuel_behind(tmp_path):
    path = tmp_path / "day.json"
    data = day_data({"A": 10}, [("A", 5000)], [truck(sizes=[5000] * 3)], name="[bold]x[/oops]")
    path.write_text(json.dumps(data))
    summary = brvrp_command("solve", path, "--iterations", 100, "--objective", "study").out
    assert "[bold]x[/oops]" in summary
    assert "service-first" in summary


def test_a_named_run_is_kept_for_the_dashboard():
    assert brvrp_command("solve", "day3", "--iterations", 200, "--name", "Monday").code == 0
    run = Store().run(1)
    assert (run.name, run.plan.solver, run.settings.iterations) == ("Monday", "hybrid", 200)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.json"], "nowhere.json: no such file"),
        (["day1", "--seconds", "-1"], "seconds: must be above 0"),
        (["day1", "--set", "lim_min=99"], "LimMin (99) is above LimMax (10)"),
        (["day1", "--set", "amt"], "NAME=VALUE"),
        (["day1", "--preset", "C9"], "C9"),
        (["day1", "--out", "."], "cannot be written"),
        (["day1", "--out", "x.sol"], "needs a .vrp"),
    ],
)
def test_bad_input_exits_2_before_any_search(arguments, message):
    result = brvrp_command("solve", *arguments)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_keeps_the_best_plan(tmp_path, monkeypatch):
    solve = brvrp.solve

    def interrupted(*arguments, progress, **options):
        def press(now):
            if now.step == 2:
                os.kill(os.getpid(), signal.SIGINT)

        return solve(*arguments, progress=press, **options)

    monkeypatch.setattr(brvrp, "solve", interrupted)
    result = brvrp_command(
        "solve", "day3", "--solver", "ga", "--seconds", 600, "--out", tmp_path / "plan.json"
    )
    assert (result.code, "Stopped" in result.err) == (0, True)
    assert brvrp.load_plan(tmp_path / "plan.json").stats["generations"] == 3


def test_starting_the_command_loads_no_heavy_library():
    heavy = {"numba", "pandas", "scipy", "streamlit", "plotly", "folium", "highspy", "requests", "dask"}
    script = "import sys, brvrp.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not heavy & set(loaded.split())
