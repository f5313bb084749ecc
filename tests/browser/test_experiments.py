import csv

import pytest

from brvrp.analysis.robustness import Spread, replay
from brvrp.runs.experiments import study, sweep
from brvrp.runs.experiments.runner import resume
from brvrp.runs.experiments.stored import Experiments
from tests.experiments.made_up import QUICK, InlinePool, done_here, small_day

expect = pytest.importorskip("playwright.sync_api").expect

HOSTILE = "<img src=x onerror=alert(1)> **b** `c`"


@pytest.fixture
def stored(server):
    return Experiments(server.store)


def fill(page, label, value):
    field = page.get_by_role("textbox", name=label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def click_mark(page, chart, nth, hover):
    """Plotly takes clicks on a layer above its marks, and only once the pointer has hovered."""
    plot = page.locator(".js-plotly-plot").nth(chart)
    plot.scroll_into_view_if_needed()
    box = plot.locator(".scatterlayer .point").nth(nth).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    expect(plot.locator(".hovertext")).to_contain_text(hover)
    page.mouse.down()
    page.mouse.up()


def test_a_study_started_on_the_page_runs_as_a_job_and_gives_verdicts_tables_and_boxes(tab, stored):
    page = tab.open("experiments", view="study")
    expect(page.get_by_text("25 seeds = 450 runs")).to_be_visible()
    fill(page, "Generations", 1)
    fill(page, "Seeds", 1)
    expect(page.get_by_text("1 seed = 18 runs")).to_be_visible()
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_text("6. Horizontal decoding absorbs")).to_be_visible()
    expect(page.get_by_test_id("stProgress")).to_have_count(0)
    assert stored.all()[0].complete

    tab.settle().get_by_text("Tables", exact=True).click()
    expect(page.get_by_text("measured on a different day")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="(12,054)")).to_have_count(1)
    tab.settle().get_by_text("Box plots", exact=True).click()
    expect(page.locator(".js-plotly-plot").first.locator("path.box")).to_have_count(6)
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert len(list(csv.DictReader(download.value.path().read_text().splitlines()))) == 18


def test_a_click_on_the_heatmap_leads_to_compare_and_to_its_settings(tab, stored, server):
    days = {HOSTILE: small_day()}
    experiment = done_here(stored, sweep(days, {"amt": [11, 22], "trucks": [2, 3]}, QUICK, runs=1), days)
    page = tab.open("experiments", experiment=experiment.id)
    expect(page.locator(".heatmaplayer image")).to_be_attached()
    rows = page.get_by_test_id("stDataFrame").locator(".dvn-scroller")
    rows.click(position={"x": 300, "y": 35 * 4.5}, delay=100)  # the worst of the four points
    worst = experiment.table().sort_values("score", kind="stable").iloc[-1]
    expect(page.get_by_text(f"Amt (km) {worst['amt']:g} · Trucks {worst['trucks']}, seed 0")).to_be_visible()
    tab.choose("Figure", "Extra visits")
    expect(page.locator(".gtitle").first).to_have_text("Extra visits")
    click_mark(tab.settle(), 0, 2, "Amt (km): 22Trucks: 2")
    expect(page.get_by_text("Amt (km) 22 · Trucks 2, seed 0")).to_be_visible()
    tab.settle().get_by_role("button", name="Compare").click()
    page.get_by_role("button", name="Open in Compare").click()
    page.wait_for_url("**/compare?*")
    opened = server.store.runs()[0]
    assert f"b={opened.id}" in page.url and opened.plan == experiment.plan(2)

    tab.settle()
    tab.follow("experiments").get_by_role("button", name="Adopt its settings").click()
    page.wait_for_url("**/run*")
    tab.settle()
    expect(tab.follow("cut_factor").get_by_test_id("stSlider").filter(has_text="Amt")).to_contain_text("22")


def test_a_stopped_experiment_shows_what_it_has_in_portuguese_and_can_be_deleted(new_tab, server, stored):
    days = {HOSTILE: small_day()}
    experiment, pool = stored.add(study(days, QUICK, runs=2), days), InlinePool()
    resume(experiment, pool, stop=lambda: len(pool.given) == 7)
    page = new_tab(server, locale="pt-BR").open("experiments", experiment=experiment.id)
    expect(page.get_by_text("Parado: 7 de 12 execuções")).to_be_visible()
    expect(page.get_by_role("button", name="Retomar")).to_be_visible()
    expect(page.get_by_text("poucas sementes")).to_have_count(15)
    page.get_by_role("button", name="Excluir").click()
    page.get_by_role("button", name="Excluir este experimento").click()
    expect(page.get_by_text("Parado: 7 de 12")).to_have_count(0)
    assert experiment.id not in [other.id for other in stored.all()]


def test_the_plan_page_replays_with_the_spread_that_is_set(tab, server, sample_runs):
    run = server.store.run(sample_runs[0])
    page = tab.open("plan", run=run.id, section="robustness")
    usual, wider = (replay(run.scenario, run.plan, Spread(driving=share)) for share in (0.2, 0.25))
    expect(tab.card("Overtime")).to_have_text(f"{usual.overtime:.0f} min")
    expect(page.locator(".barlayer .point")).to_have_count(run.figures.trucks_used)
    page.get_by_role("slider", name="Spread of driving times").press("ArrowRight")
    expect(tab.card("Overtime")).to_have_text(f"{wider.overtime:.0f} min")
