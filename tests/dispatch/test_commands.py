import json
import subprocess
import sys

import pytest

import brvrp
from brvrp.cli import main
from brvrp.io.json_files import scenario_json
from brvrp.runs.store import Store
from tests.builders import plan_of, tiny_day
from tests.dispatch.test_replan import DAY, PLAN
from tests.osrm_server import build_network, day_at, free_port, serving

QUICK = "--iterations 300 --workers 1"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that has day.json and plan.json. Gives its exit code and output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BRVRP_OSRM", raising=False)
    (tmp_path / "day.json").write_bytes(scenario_json(DAY))
    brvrp.save_plan(PLAN, "plan.json")

    def command(line):
        monkeypatch.setattr(sys, "argv", ["brvrp", *line.split()])
        with pytest.raises(SystemExit) as exit:
            main()
        return exit.value.code, "".join(capsys.readouterr())

    return command


def test_export_writes_each_target_for_the_chosen_trucks(run, tmp_path):
    code, said = run("export day.json plan.json --truck T2 --out a.csv --out b.html")
    assert code == 0 and said.startswith("a.csv\nb.html\n")
    assert [line[:3] for line in (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()] == ["Tru", "T2,"]


def test_replan_writes_a_plan_that_checks_against_its_changed_day(run, tmp_path):
    (tmp_path / "more.csv").write_text("Cliente;Produto;Litros\nA;Diesel;10.000\n")
    news = "--add more.csv --order B:diesel:10.000 --cancel O3 --cancel O4 --lock T2"
    code, said = run(f"replan day.json plan.json --at 0h35 {news} {QUICK} --out new.json --save")
    assert code == 0
    assert "What changed" in said and "Drivers to tell" in said
    day, plan = brvrp.load("new-day.json"), brvrp.load_plan("new.json")
    assert [(o.client, o.product, o.litres, o.ready) for o in day.orders[3:]] == [
        ("A", "Diesel", 10000, 35), ("B", "Diesel", 10000, 35),
    ]  # fmt: skip
    assert brvrp.check(day, plan).ok and plan.figures.unmet == 0
    after, before = Store().runs()
    assert (after.parent, after.plan.routes) == (before.id, plan.routes)


def test_replan_takes_a_truck_that_is_running_late(run):
    code, said = run(f"replan day.json plan.json --at 1h --late T1:50 {QUICK} --out new.json")
    assert code == 0 and "T1 is 50 min late, and is not free before 02:10" in said
    assert [stop.start for stop in brvrp.load_plan("new.json").routes[0].trips[0].stops] == [80, 90]
    assert run("check new-day.json new.json")[0] == 0


def test_replan_and_check_tell_of_an_overrun_and_the_day_keeps_its_limit(run, tmp_path):
    day = DAY.replace(trucks=[DAY.trucks[0].replace(max_minutes=100), DAY.trucks[1]])
    (tmp_path / "day.json").write_bytes(scenario_json(day))
    for line in (
        f"replan day.json plan.json --at 1h --late T1:50 {QUICK} --out new.json",
        "check day.json new.json",
    ):
        code, said = run(line)
        assert code == 0 and "Overruns" in said and "T1: the truck's day is too long, by 30 min" in said
    assert brvrp.load("new-day.json") == day
    assert [
        one["amount"]
        for one in json.loads(run("check day.json new.json --json")[1].splitlines()[0])["overruns"]
    ] == [30]


def test_replan_keeps_trucks_and_bases_out_until_they_are_back(run):
    news = "--broken-down T1 --lock T2 --out-of-stock BASE:diesel --base-closed BASE"
    code, said = run(f"replan day.json plan.json --at 0h35 {news} {QUICK} --out a.json")
    assert code == 0 and "BASE ran out of Diesel at 00:35" in said and "BASE closed at 00:35" in said
    assert brvrp.load_plan("a.json").figures.unmet == 5
    code, said = run(f"replan day.json a.json --at 2h --base-reopened BASE {QUICK} --out b.json")
    assert code == 0 and "T1 broke down at 00:35" in said and not brvrp.load_plan("b.json").figures.unmet
    assert (
        run(f"replan day.json b.json --at 2h --back-in-service T1 --unlock T2 {QUICK} --out c.json")[0] == 0
    )
    assert not brvrp.load_plan("c.json").dispatch.in_force()


def test_brazils_driver_rules_go_with_a_plan_that_was_made_under_them(run, tmp_path):
    (tmp_path / "day.json").write_bytes(scenario_json(tiny_day({"A": 200}, [("A", 10000)])))
    (tmp_path / "routes.csv").write_text("truck;client;product;litres\nT1;A;Diesel;10000\n")
    assert run("score day.json routes.csv --no-brazil-driver-rules --out plain.json")[0] == 0
    assert run("score day.json routes.csv --out lawful.json")[0] == 0
    assert run("check day.json plain.json")[0] == run("check day.json lawful.json")[0] == 0
    assert run("check day.json plain.json --brazil-driver-rules")[0] == 1
    assert "breaks rules" not in run("export day.json plain.json --out a.csv")[1]
    assert "breaks rules" in run("export day.json plain.json --brazil-driver-rules --out a.csv")[1]
    assert run(f"replan day.json lawful.json --at 1h {QUICK} --out new.json")[0] == 0
    assert brvrp.load_plan("new.json").rules.driver.meal == 60


def test_check_warns_under_the_rules_of_the_plan(run, tmp_path):
    day = tiny_day({"A": 10}, [("A", 8000)], base={"load_minutes": 30}, unload_litres_per_minute=500)
    (tmp_path / "day.json").write_bytes(scenario_json(day))
    brvrp.save_plan(plan_of({}), "full.json")
    brvrp.save_plan(plan_of({}, rules={"min_fill": 0.8}), "partly.json")
    assert "Warning" in run("check day.json full.json --json")[1]
    assert "Warning" not in run("check day.json partly.json --json")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("export day.json plan.json --out day.json", "an input"),
        ("export day.json plan.json --out plan.json", "an input"),
        ("export day.json plan.json --out .", "an input"),
        ("roads day.json --osrm 127.0.0.1:1 --out day.json", "an input"),
        ("export day1 plan.json --out x.xlsx", "not for this day"),
        ("export day.json plan.json --carrier Z --out x.xlsx", "no carrier 'Z'"),
        ("export day.json plan.json --truck Z --out x.xlsx", "no truck 'Z'"),
        ("replan day.json plan.json --at 99:00", "the time must"),
        ("replan day.json plan.json --at -1:00", "must look like 10:30"),
        ("replan day.json plan.json --at 1h --out-of-stock Diesel", "as in BASE:Etanol"),
        ("replan day.json plan.json --at 1030", "must look like 10:30"),
        ("replan day.json plan.json --at 1h --order A:5000", "must look like C012"),
        ("replan day.json plan.json --at 1h --order A:Diesel:much", "litres: must be a number"),
        ("replan day.json plan.json --at 1h --order A:Diesel:-5", "cannot be of -5 L"),
        ("replan day.json plan.json --at 1h --late T1", "must look like T07:50"),
        ("replan day.json plan.json --at 1h --late T1:-5", "must be above 0"),
        ("replan day.json plan.json --at 1h --lock T9", "T9 has no trip 1"),
        ("replan day.json plan.json --at 1h --add none.xlsx", "none.xlsx"),
        ("replan day.json plan.json --at 1h --out x.json --out-day x.json", "must differ"),
        ("roads day.json --out x.json", "--osrm"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, tmp_path, line, message):
    code, said = run(line)
    assert (code, message in said) == (2, True), said
    assert {path.name for path in tmp_path.iterdir()} == {"day.json", "plan.json"}


def test_roads_make_a_day_that_solves_and_replans_without_its_server(run, tmp_path, tmp_path_factory):
    (tmp_path / "day.json").write_bytes(scenario_json(day_at({"E": (-20, -43.91), "ISLE": (-20.3, -43.95)})))
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / "clients.csv").write_text("id,lat,lon\nW,-20,-43.95\n")
    with serving(build_network(tmp_path_factory.mktemp("osrm"))) as address:
        code, said = run(f"roads day.json --osrm {address} --time-factor 2 --out roads.json")
        assert code == 0 and "(ISLE): no road from a base" in said
        assert run(f"solve roads.json {QUICK} --out plan.json")[0] == 0
        assert run(f"export roads.json plan.json --osrm {address} --out map.geojson")[0] == 0
        assert (
            run(f"replan roads.json plan.json --at 0h --add new --osrm {address} {QUICK} --out b.json")[0]
            == 0
        )
    assert address not in (tmp_path / "roads.json").read_text()
    assert "no road [proven]" in run(f"solve roads.json {QUICK}")[1]
    way_back = json.loads((tmp_path / "map.geojson").read_text())["features"][-1]
    assert [-43.9, -19.9] in way_back["geometry"]["coordinates"]
    travel = brvrp.load("b-day.json").travel
    assert (travel.km[0][3], travel.minutes[0][3]) == pytest.approx((5.23, 10.46), rel=0.03)
    assert travel.km[3][0] > 35 and travel.km[3][2] is None


def test_a_server_that_is_down_writes_nothing(run, tmp_path):
    code, said = run(f"roads day.json --osrm 127.0.0.1:{free_port()} --retries 0 --out new.json")
    assert code == 2 and "cannot be reached" in said
    assert not (tmp_path / "new.json").exists()


def test_explaining_is_light_to_import():
    heavy = "{'numpy', 'pandas', 'numba', 'requests'}"
    script = f"import sys, brvrp.analysis.unmet, brvrp.analysis.replan; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
