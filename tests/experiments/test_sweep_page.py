"""Sweeps on the Experiments page, without a browser."""

import shutil

import pytest

from brvrp.io.bundle import ROOT
from brvrp.model import BRAZIL, STUDY, Settings
from brvrp.runs.experiments.design import as_in_the_study, batch
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.jobs import Jobs
from tests.dashboard.test_pages import button, open_page
from tests.experiments.made_up import QUICK, done_here, small_day


@pytest.fixture(autouse=True)
def no_job_starts(monkeypatch):
    monkeypatch.setattr(Jobs, "tend", lambda self: None)


def test_bays_are_swept_around_the_days_own_and_the_reserve_from_0_to_60():
    day = small_day()
    day = day.replace(bases=[day.base.replace(bays=2)])
    app = open_page("experiments", day, params={"view": "sweep"})
    app.multiselect(key="experiments.sweep.parameters.en").set_value(["bays", "reserve"]).run()
    button(app, "Start").click().run()
    variants = Experiments().all()[0].design.variants
    assert [(variant.point["bays"], variant.settings.rules.reserve) for variant in variants] == [
        (bays, reserve) for bays in (1, 2, 4) for reserve in (0, 30, 60)
    ]


def test_a_sweep_of_release_ddf9c1b_offers_the_figures_that_it_recorded(tmp_path, monkeypatch):
    home = shutil.copytree(ROOT / "tests" / "released" / "ddf9c1b" / "home", tmp_path / "home")
    monkeypatch.setenv("BRVRP_HOME", str(home))
    app = open_page("experiments", params={"experiment": "1"})
    figures = app.selectbox(key="pick.measure.en").options
    assert "Volume at risk" in figures and "Cost" not in figures
    assert len(app.dataframe[0].value) == 2 and not app.error


@pytest.mark.parametrize(("view", "settings"), [("study", STUDY), ("sweep", Settings())])
def test_the_study_starts_under_the_studys_settings_and_a_sweep_under_the_defaults(view, settings):
    button(open_page("experiments", small_day(), params={"view": view}), "Start").click().run()
    first = Experiments().all()[0].design.variants[0].settings
    assert (first.weights, first.rules.driver) == (settings.weights, settings.rules.driver)


def test_adopting_the_studys_settings_keeps_the_users_driver_rules(monkeypatch):
    adopted, days = [], {"a": small_day()}
    monkeypatch.setattr("brvrp.ui.set_current_settings", adopted.append)
    monkeypatch.setattr("brvrp.ui.go", lambda page: None)
    done_here(Experiments(), batch(days, as_in_the_study(QUICK)), days)
    button(open_page("experiments"), "Adopt its settings").click().run()
    assert [(one.objective, one.rules.driver) for one in adopted] == [("study", BRAZIL)]
