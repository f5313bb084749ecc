"""With no option given, a plan is lawful, delivers all it can, and overwrites nothing."""

import math

import pytest

import brvrp
from brvrp.model import BRAZIL, STUDY, Day, Limits, Rules, Settings
from brvrp.runs.store import Store
from tests.builders import plan_of, tiny_day, truck
from tests.commands.running import brvrp_command

QUICK = ("--iterations", "50", "--workers", "1")
LAWFUL = Limits(660, 330, 30, 60, (180, 360), 660)


@pytest.mark.parametrize(
    ("of_the_day", "of_the_truck", "limits"),
    [
        ({}, {}, LAWFUL),
        (
            {"driver": {"max_driving": 240, "max_day": 540}},
            {},
            LAWFUL._replace(longest_day=540, max_driving=240),
        ),
        ({"driver": {"max_day": 540}}, {"max_minutes": 780}, LAWFUL._replace(longest_day=780)),
        ({}, {"driver": {"meal": 90}}, LAWFUL._replace(meal=90)),
        ({}, {"driver": {"meal": 0}}, LAWFUL._replace(meal=0)),
        ({"driver": {}}, {}, Limits()),
        ({"driver": {"rest": 45}}, {"driver": {}, "max_minutes": 900}, Limits(900)),
    ],
)
def test_the_default_rules_fill_only_what_is_missing(of_the_day, of_the_truck, limits):
    day = tiny_day({}, [], [truck(**of_the_truck)], **of_the_day)
    assert Day(day, Rules()).limits(day.trucks[0]) == limits


def test_a_plan_that_names_no_rules_is_judged_under_the_studys():
    plan = plan_of({}, rules={"min_fill": 0.8}, weights={"idle": 1})
    assert (plan.rules.driver, plan.weights.unmet) == (None, 100)
    day = tiny_day({}, [])
    assert Day(day, plan.rules).limits(day.trucks[0]).longest_day == math.inf


def test_typed_settings_get_the_defaults_and_stored_ones_keep_their_meaning():
    typed = Settings.parse({"rules": {"reserve": 20}, "weights": {"idle": 70}})
    assert (typed.rules.driver, typed.objective, typed.fill_chosen) == (BRAZIL, "service-first", False)
    stored = Settings.parse({"rules": {"min_fill": 1}, "weights": {"unmet": 100}, "ga": {}, "mip": {}})
    assert stored == STUDY
    assert Settings.parse(typed.model_dump()) == typed


@pytest.mark.parametrize("solver", ["hybrid", "ga", "mip"])
def test_no_solver_works_a_driver_past_the_day_or_leaves_a_part_load(solver):
    sizes = [5000] * (1 if solver == "mip" else 3)  # the study's model sends only full trucks
    fleet = [truck(sizes=sizes), truck("T2", sizes=sizes)]
    day = tiny_day({"A": 200, "B": -200, "FAR": 300}, [("A", 5000), ("B", 5000), ("FAR", 5000)], fleet)
    plan = brvrp.solve(day, solver=solver, iterations=50, workers=1, allocation="A3")
    report = brvrp.check(day, plan)
    assert (plan.rules.driver, report.ok, report.unmet_litres) == (BRAZIL, True, {"O3": 5000})
    assert [trip.end - trip.start for trip in report.trips] == pytest.approx([460, 460], abs=0.1)


def test_the_summary_gives_what_is_out_of_reach_in_litres(tmp_path):
    day = tiny_day({"A": 10, "B": 310, "C": 400}, [("A", 10_000), ("B", 5000), ("C", 10_000)])
    brvrp.save(day, tmp_path / "day.json")
    said = " ".join(brvrp_command("solve", tmp_path / "day.json", *QUICK).out.split())
    assert "unmet 15,000 L not delivered, of 25,000 L" in said
    assert "15,000 L at 2 client(s), out of one day's reach" in said


def test_python_asks_about_the_fill_only_above_a_tenth():
    def day(litres):
        return tiny_day({"A": 10}, [("A", litres), ("A", 4900)], [truck(sizes=[5000] * 10)])

    with pytest.raises(brvrp.InputError, match="4,900 of 44,900 L"):
        brvrp.solve(day(40_000), iterations=10)
    for litres, options, unmet in (
        (40_000, {"min_fill": 1}, 0.98),
        (40_000, {"min_fill": 0.98}, 0),
        (45_000, {}, 0.98),
    ):
        assert brvrp.solve(day(litres), iterations=50, **options).figures.unmet == unmet


@pytest.mark.parametrize(
    "command",
    [
        "convert day.json day.json",
        "convert tables ./tables",
        "convert tables/orders.csv day.json --onto day.json",
        "convert tables/orders.csv tables --onto day.json",
        "solve tables/orders.csv --onto day.json --out day.json",
        "solve day.json --settings plan.json --out plan.json",
        "score day.json routes.json --out routes.json",
        "replan day.json plan.json --at 9:00 --out plan.json",
        "replan day.json plan.json --at 9:00 --out new.json --out-day day.json",
    ],
)
def test_no_output_overwrites_an_input(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    day = tiny_day({"A": 10}, [("A", 10_000)])
    for name in ("day.json", "tables"):
        brvrp.save(day, name)
    brvrp.save_plan(plan_of({}), "plan.json")
    (tmp_path / "routes.json").write_text("truck,trip,client,product,litres\n", encoding="utf-8")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    done = brvrp_command(*command.split())
    assert done.code == 2 and "would overwrite an input" in done.err
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


def test_a_store_that_cannot_be_written_loses_no_plan(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("BRVRP_HOME", str(tmp_path / "file" / "home"))
    with pytest.raises(brvrp.InputError):
        Store().runs()
    done = brvrp_command("solve", "day3", *QUICK, "--save", "--out", tmp_path / "plan.json")
    assert done.code == 2 and brvrp.load_plan(tmp_path / "plan.json").routes
    assert '"routes"' in brvrp_command("solve", "day3", *QUICK, "--save").out
