"""The pages that show plans, on plans that are out of the ordinary."""

import pytest
from streamlit.testing.v1 import AppTest

from brvrp.io.bundle import ROOT
from brvrp.runs.store import Store
from brvrp.text import Text
from tests.views import examples

SECTIONS = {
    "plan": ["routes", "schedule", "loading", "unmet", "robustness", "bound", "downloads"],
    "compare": ["maps", "figures", "settings", "clients", "many"],
    "idle": ["map", "truck", "carrier", "legs"],
    "carrier": ["trucks", "routes", "trips"],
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


@pytest.mark.parametrize("example", [examples.no_day, examples.broken])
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


def test_a_freight_rate_takes_either_decimal_mark_and_nothing_else():
    app = opened("carrier", run=stored(examples.two_carriers()))
    for typed, understood in {
        "0,5": True,
        "R$ .50": True,
        "-1": False,
        "1.000,5": False,
        "nan": False,
    }.items():
        app.text_input[0].input(typed).run()
        shown = " ".join(element.proto.body for element in app.get("html"))
        assert ("R$ 450.00" in shown, bool(app.error)) == (understood, not understood)
