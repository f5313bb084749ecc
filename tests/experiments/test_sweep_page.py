"""Sweeps on the Experiments page, without a browser."""

import shutil

import pytest

from brvrp.io.bundle import ROOT
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.jobs import Jobs
from tests.dashboard.test_pages import button, open_page
from tests.experiments.made_up import small_day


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
    assert [(variant.bays, variant.settings.rules.reserve) for variant in variants] == [
        (bays, reserve) for bays in (1, 2, 4) for reserve in (0, 30, 60)
    ]


def test_a_sweep_of_release_ddf9c1b_offers_the_figures_that_it_recorded(tmp_path, monkeypatch):
    home = shutil.copytree(ROOT / "tests" / "released" / "ddf9c1b" / "home", tmp_path / "home")
    monkeypatch.setenv("BRVRP_HOME", str(home))
    app = open_page("experiments", params={"experiment": "1"})
    figures = app.selectbox(key="experiments.measure.en").options
    assert "Volume at risk" in figures and "Cost" not in figures
    assert len(app.dataframe[0].value) == 2 and not app.error
