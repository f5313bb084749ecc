"""`brvrp solve` and `brvrp export` under the rules of a real base."""

import json

import brvrp
from tests.builders import tiny_day, truck
from tests.commands.running import brvrp_command

QUICK = ("--solver", "ga", "--iterations", "1", "--workers", "1")


def run(*arguments):
    done = brvrp_command(*arguments)
    assert done.code == 0, done.err
    return " ".join(f"{done.out} {done.err}".split())


def saved(tmp_path, day):
    (tmp_path / "day.json").write_text(day.model_dump_json(), encoding="utf-8")
    return tmp_path / "day.json", tmp_path / "plan.json"


def test_a_long_day_with_no_driver_rules_gets_brazils_and_its_plan_carries_them(tmp_path):
    day, plan = saved(tmp_path, tiny_day({"A": 200}, [("A", 10_000)], base={"load_minutes": 30}))
    assert "with no limit, with no breaks" in run(
        "solve", day, *QUICK, "--no-brazil-driver-rules", "--out", plan
    )
    assert "breaks no rule" in run("check", day, plan)
    assert brvrp_command("check", day, plan, "--brazil-driver-rules").code == 1
    assert "up to 11 h, with rests and a meal" in run("solve", day, *QUICK, "--out", plan)
    assert brvrp.load_plan(plan).routes[0].breaks
    drivers, base = tmp_path / "drivers.html", tmp_path / "base.html"
    run("export", day, plan, "--out", drivers, "--loading", base)
    assert "Meal, 60 min" in drivers.read_text(encoding="utf-8")
    assert "Loading schedule" in base.read_text(encoding="utf-8")


def test_the_objective_cost_the_reserve_and_the_newer_figures(tmp_path):
    fleet = [truck("T1", carrier="A", cost={"day": 100, "km": 2}), truck("T2", carrier="B", max_trips=0)]
    day, plan = saved(tmp_path, tiny_day({"A": 10}, [("A", 10_000, {"urgent": True})], fleet))
    said = run("solve", day, *QUICK, "--objective", "cost", "--set", "reserve=30", "--out", plan)
    assert all(figure in said for figure in ("urgent_unmet 0", "cost 140", "share_gap 0"))
    assert (brvrp.load_plan(plan).rules.reserve, brvrp.load_plan(plan).weights.cost) == (30, 1)
    assert json.loads(brvrp_command("check", day, plan, "--json").out)["cost"] == 140


def test_what_would_spoil_a_run_is_said_before_it(tmp_path):
    day, _ = saved(tmp_path, tiny_day({"A": 10}, [("A", 9996)]))
    asked = brvrp_command("solve", day, *QUICK)
    assert asked.code == 2 and "--set min_fill=0.99" in asked.err and "--set min_fill=1 " in asked.err
    said = run("solve", day, *QUICK, "--objective", "cost", "--set", "min_fill=1")
    assert all(text in said for text in ("4,996 L", "min_fill=0.99", "No truck of this day has costs"))
