"""The pages that show plans, on plans that are out of the ordinary."""

import pytest
from streamlit.testing.v1 import AppTest

from brvrp.io.bundle import ROOT
from brvrp.model import BRAZIL
from brvrp.runs.jobs import Jobs
from brvrp.runs.store import Store
from brvrp.text import Text
from tests.views import examples

SECTIONS = {
    "plan": ["routes", "schedule", "loading", "bays", "unmet", "robustness", "bound", "downloads"],
    "compare": ["maps", "figures", "carriers", "settings", "clients", "many"],
    "idle": ["map", "truck", "carrier", "legs"],
    "carrier": ["trucks", "pay", "routes", "trips", "all", "prices"],
}


def stored(view, **changes):
    return Store().add(view.scenario, view.plan.replace(**changes))


def opened(page, app=None, **params):
    app = app or AppTest.from_file(ROOT / "app.py", default_timeout=60).run()
    app.switch_page(f"pages/{page}.py")
    app.query_params = {key: str(value) for key, value in params.items()}
    assert not app.run().exception
    return app


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


@pytest.mark.parametrize("example", [examples.no_day, examples.broken, examples.no_positions])
def test_every_section_opens_against_another_day(example):
    run, other, app = stored(example()), stored(examples.hostile()), None
    for page, sections in SECTIONS.items():
        for section in sections:
            app = opened(page, app, run=run, against=other, a=run, b=other, section=section)
        if page in ("compare", "idle"):
            assert "different days" in said(app.warning)


def test_a_plans_violations_and_notes_are_shown():
    app = opened("plan", run=stored(examples.broken(), notes=[Text("Two trips were repaired.", "")]))
    assert "ghost: no such truck" in said(app.error)
    assert "Two trips were repaired." in said(app.info)


def test_estimated_distances_are_called_so():
    view = examples.two_carriers()
    run = Store().add(view.scenario.replace(travel={}), view.plan)
    assert "Distances are estimates" in said(opened("plan", run=run).caption)


def test_filters_in_the_address_apply_and_stale_ones_are_passed_over():
    run = stored(examples.swapped())
    app = opened("plan", run=run, carrier="", section="loading")
    assert "Trips: 1 · 5,000 L · 40 km" in said(app.caption)
    opened("plan", app, run=run, carrier="gone", truck="gone", trip="x", section="gone")
    assert "Trips: 2 · 20,000 L · 240 km" in said(app.caption)


def test_a_plan_that_breaks_brazils_rules_is_planned_again_in_one_click(monkeypatch):
    monkeypatch.setattr(Jobs, "tend", lambda self: None)
    view = examples.real_base()
    routes = [route.replace(breaks=()) for route in view.plan.routes]
    run = Store().add(
        view.scenario.replace(driver=None), view.plan.replace(routes=routes, settings={"seed": 7})
    )
    app = opened("plan", run=run)
    assert "1 with no meal" in said(app.warning)
    next(button for button in app.button if "Brazil" in button.label).click().run()
    again = Store().runs()[0]
    assert (again.id, again.settings.rules.driver, again.settings.seed) == (run + 1, BRAZIL, 7)
