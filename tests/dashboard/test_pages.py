"""The pages' logic, without a browser. No job starts here: runs stay in the queue."""

import socket
import subprocess
import sys
import tomllib

import pytest
from streamlit.testing.v1 import AppTest

from brvrp.io.bundle import ROOT
from brvrp.model import BRAZIL, Settings, Weights
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.jobs import Jobs
from brvrp.runs.status import Status
from brvrp.runs.store import Store, digest_of
from brvrp.text import speaking
from brvrp.ui.pages import PAGES
from brvrp.views import theme
from brvrp.views.day import day_cards, demand_chart
from tests.builders import plan_of, random_day, tiny_day, truck
from tests.experiments.made_up import made_up_recommendation, small_day
from tests.views import examples
from tests.views.test_pages import SECTIONS, opened, said

DAY = tiny_day(
    {"A": 10, "B": 30}, [("A", 5000), ("B", 20000)], base={"load_minutes": 30}, unload_litres_per_minute=500
)


@pytest.fixture(autouse=True)
def store(monkeypatch):
    monkeypatch.setattr(Jobs, "tend", lambda self: None)
    return Store()


def open_page(name, day=DAY, language="en", params=None, **state):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    session = {"ui.day": (day, digest_of(day)), "ui.language": language, "ui.navigating": True, **state}
    for key, value in session.items():
        app.session_state[key] = value
    app.query_params.update(params or {})
    app.switch_page(f"pages/{name}.py").run()
    assert not app.exception
    return app


def button(app, label):
    return next(button for button in app.button if button.label == label)


def test_the_menu_lists_every_page():
    assert set(PAGES) == {path.stem for path in (ROOT / "pages").glob("*.py")}


def test_the_configuration_is_private_and_in_the_charts_colours():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert (config["server"]["address"], config["browser"]["gatherUsageStats"]) == ("127.0.0.1", False)
    assert (config["theme"]["primaryColor"], config["theme"]["textColor"]) == (theme.PRIMARY, theme.INK)


def test_a_box_that_the_browser_draws_afresh_holds_the_setting_and_not_its_least_value():
    app = open_page("run", **{"ui.settings": Settings(seed=7)})
    assert {box.label: box.proto.default for box in app.text_input}["Seed"] == "7"


def test_a_port_in_use_is_bad_input():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        done = subprocess.run(
            [sys.executable, "-m", "brvrp", "app", "--port", port], capture_output=True, text=True
        )
    assert done.returncode == 2
    assert f"cannot listen on 127.0.0.1:{port}" in done.stderr and "Traceback" not in done.stderr


def test_first_use_queues_two_sample_runs_once_and_says_so(store):
    for _ in range(2):
        app = AppTest.from_file(ROOT / "app.py", default_timeout=120).run()
    assert "The first plan is being computed" in app.info[0].value
    assert [run.solver for run in store.runs()] == ["hybrid", "ga"]


def test_a_link_to_a_run_that_is_gone_says_so(store):
    store.add(DAY, plan_of({}))
    assert "There is no run 99" in open_page("run", params={"run": "99"}).warning[0].value


@pytest.mark.parametrize(
    "day",
    [
        tiny_day({}, [], []),
        tiny_day({"A": 0}, []),
        tiny_day({"A": 0, "B": 0}, [("A", 1), ("B", 1)], []),
        random_day(7),
    ],
    ids=["nothing", "no orders", "no trucks", "missing roads"],
)
def test_odd_days_are_shown(day, store, monkeypatch):
    monkeypatch.setenv("BRVRP_LANG", "pt")  # AppTest runs a page without app.py, which would choose it
    store.add(day, plan_of({}))
    app = open_page("day", day, "pt")
    for name, sections in {
        "day": ["clients", "trucks"],
        "cut_factor": ["curve", "followers", "alone"],
    }.items():
        for section in sections:
            app.switch_page(f"pages/{name}.py").query_params["section"] = section
            assert app.run().title[0].value == PAGES[name][0].pt
            assert not app.exception and not app.error


def test_demand_stands_against_the_trips_that_the_fleet_may_make():
    day = DAY.replace(trucks=[truck("T1"), truck("T2", [2500], max_trips=1)])
    demand, fleet = demand_chart(day).data
    assert (demand.y, fleet.y) == ((25000,), (12500, 22500))
    with speaking("pt"):
        assert [card.value for card in day_cards(day)] == ["25.000 L", "2", "30 km", "2", "12.500 L", "2,0"]


def test_lim_min_pushes_lim_max_along_and_a_rule_turned_off_is_remembered():
    app = open_page("cut_factor")
    app.select_slider(key="setting.rules.cut_factor.lim_max.en").set_value(3.0).run()
    app.select_slider(key="setting.rules.cut_factor.lim_min.en").set_value(4.5).run()
    app.toggle(key="setting.rules.cut_factor.en").set_value(False).run()
    assert app.session_state["ui.settings"].rules.cut_factor is None
    app.toggle(key="setting.rules.cut_factor.en").set_value(True).run()
    assert dict(app.session_state["ui.settings"].rules.cut_factor) == {
        "lim_max": 4.5,
        "lim_min": 4.5,
        "amt": 25,
    }


def leaves(data, path=""):
    for name, value in data.items():
        yield from leaves(value, f"{path}{name}.") if isinstance(value, dict) else [path + name]


def test_every_setting_has_a_widget_with_help_on_the_run_page():
    folds = {f"fold.{name}": True for name in ("rules", "weights", "ga", "mip", "budget")}
    paths = set()
    for solver in ("ga", "mip"):
        app = open_page("run", **folds, **{"ui.settings": Settings(solver=solver)})
        widgets = [*app.text_input, *app.toggle, *app.select_slider, *app.get("button_group")]
        assert all(widget.help for widget in widgets if widget.key.startswith("setting."))
        paths |= {widget.key.removeprefix("setting.").removesuffix(".en").split(",")[0] for widget in widgets}
    in_files_only = {"format", "fill_chosen", "rules.driver.meal_window"}
    assert paths >= set(leaves(Settings().model_dump())) - in_files_only


def test_a_run_starts_with_the_day_and_the_settings_shown(store):
    store.add(DAY, plan_of({}))
    tuned = Settings().with_options(amt=37.25, seed=2**60, workers=99, mutation_rate=(0.07, 0.29))
    app = open_page("run", **{"ui.settings": tuned, "fold.ga": True, "fold.rules": True, "fold.budget": True})
    app.text_input(key="setting.seconds.en").set_value("3")
    app.text_input(key="run.name").set_value("Monday")
    button(app, "Start the run").click().run()
    run = store.runs()[0]
    assert (run.name, run.scenario, run.settings) == ("Monday", DAY, tuned.replace(seconds=3))
    assert app.query_params["run"] in (str(run.id), [str(run.id)])


def test_a_run_is_renamed_repeated_and_deleted_from_its_page(store):
    first = store.add(DAY, plan_of({}, solver="ga", settings={"solver": "ga", "seed": 4}))
    app = open_page("run")
    app.text_input(key=f"name.{first}").set_value("Monday").run()
    button(app, "Run it with the next seed").click().run()
    assert [(run.name, run.settings.seed) for run in store.runs()] == [("Monday", 5), ("Monday", 4)]
    button(open_page("run", params={"run": str(first)}), "Delete this run for good").click().run()
    assert [run.id for run in store.runs()] == [first + 1]


def test_least_cost_and_fair_shares_go_together():
    def weights():
        return app.session_state["ui.settings"].weights

    fleet = [truck("T1", carrier="A", cost={"km": 3}), truck("T2", carrier="B", cost={"km": 5})]
    app = open_page("run", DAY.replace(trucks=fleet))
    app.toggle(key="setting.fair.en").set_value(True).run()
    assert weights() == Weights(share_gap=0.5)
    assert app.button_group(key="setting.objective.en").value == "service-first"
    app.button_group(key="setting.objective.en").set_value("cost").run()
    assert (weights().cost, weights().share_gap) == (1, 0.5 + 500 * 4)
    app.toggle(key="setting.fair.en").set_value(False).run()
    assert app.session_state["ui.settings"].objective == "cost"
    assert not app.warning


@pytest.mark.parametrize(("answer", "fill"), [("Allow 99% full", 0.99), ("Only full: leave 4,996 L", 1)])
def test_the_run_page_asks_once_about_a_fill_that_strands_litres(answer, fill):
    day = tiny_day({"A": 10}, [("A", 9996)], base={"load_minutes": 30}, unload_litres_per_minute=500)
    app = open_page("run", day)
    assert "4\\,996 L" in app.warning[0].value and button(app, "Start the run").disabled
    button(app, answer).click().run()
    rules = app.session_state["ui.settings"].rules
    assert (rules.min_fill, rules.driver, len(app.warning)) == (fill, BRAZIL, fill == 1)
    assert not button(app, "Start the run").disabled


def visit(app, name):
    app.query_params.clear()
    assert not app.switch_page(f"pages/{name}.py").run().exception
    return app


def test_plan_waits_for_the_run_just_started_and_offers_no_other_days_sheets(store):
    store.add(DAY.replace(name="Yesterday"), plan_of({}))
    app = open_page("run")
    button(app, "Start the run").click().run()
    for later in (visit(app, "plan"), open_page("plan", params={"section": "downloads"})):
        assert "Waiting for the plan of #2" in said(later.info)
        assert not later.tabs and not later.get("download_button")


def test_the_current_plan_outlives_a_visit_to_the_pages_of_another_day(store):
    first, _ = store.add(DAY.replace(name="Monday"), plan_of({})), store.add(DAY, plan_of({}))
    app = open_page("plan", params={"run": str(first)})
    for name in ("cut_factor", "run", "compare", "idle"):
        visit(app, name).run()
    assert app.selectbox[0].value == first


@pytest.mark.parametrize("name", ["home", "run", "plan", "compare", "idle", "carrier", "cut_factor"])
def test_a_stopped_run_says_so_wherever_it_is_shown(name, store):
    done, stopped = (store.add(DAY, plan_of({}), status=status) for status in (Status.done, Status.stopped))
    two = {"a": stopped, "b": done, "against": stopped, "trial": stopped, "section": "effect"}
    params = two | {"run": stopped if name in ("run", "plan") else done}
    app = open_page(name, params={key: str(value) for key, value in params.items()})
    words = {"home": "#2 (stopped)", "run": "was stopped", "plan": "was stopped"}
    assert words.get(name, "#2 did not run to the end") in said([*app.subheader, *app.info, *app.warning])


def test_plan_with_these_values_shows_the_search_that_it_will_make(store):
    settings = Settings(solver="ga", seed=4).with_options(reserve=20, iterations=7)
    store.add(DAY, plan_of({}, solver="ga", settings=settings.model_dump(mode="json"), rules=settings.rules))
    app = open_page("cut_factor", **{"ui.settings": Settings(seconds=3).with_options(amt=1000)})
    assert "Genetic · 7 iterations · reserve 20 min · seed 4" in said(app.caption)
    assert (
        app.select_slider(key="setting.rules.cut_factor.amt.en").options[-1] == "1000"
    )  # as drag.js reads it
    button(app, "Plan with these values").click().run()
    assert store.runs()[0].settings == store.run(1).settings.with_options(amt=1000)


@pytest.mark.parametrize("example", [examples.two_bases, examples.bad_morning])
def test_every_page_takes_several_bases_nights_and_incidents(example, store):
    view = example()
    run, app = store.add(view.scenario, view.plan), open_page("day", view.scenario)
    own = {"day": ["rules"], "cut_factor": ["curve", "followers", "alone"], "own_routes": [""], "run": [""]}
    for name, sections in (SECTIONS | own).items():
        for section in sections:
            app = opened(name, app, run=run, section=section)
            assert not app.error


def test_a_base_sees_its_own_loadings_stock_and_files(store):
    view = examples.two_bases()
    run, (first, second) = store.add(view.scenario, view.plan), view.scenario.bases
    app = opened("plan", run=run, section="bays", base=second.id)
    tables = " ".join(element.proto.body for element in app.main.get("html")[1:])
    assert second.label in tables and first.label not in tables and "Stock" in tables
    assert "Only these trips" in said(
        opened("plan", app, run=run, section="downloads", base=second.id).caption
    )


def test_a_recommendation_for_another_day_says_so(store):
    found = made_up_recommendation(Experiments(store), {"Monday": small_day()}, lambda *_: {"idle_km": 1000})
    params = {"section": "recommendation", "recommendation": str(found.screening.id)}
    words = said(open_page("cut_factor", params=params).markdown)
    assert "Recommendation for **Monday**, :orange[not for the current day]" in words
