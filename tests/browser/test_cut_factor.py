"""The journeys that answer what LimMax, LimMin and Amt should be."""

import re

import pytest

from brvrp.analysis.pairs import plan_hops
from brvrp.model import Day, Rules, Settings, check
from brvrp.runs.experiments.recommending import Recommendation
from brvrp.runs.experiments.screening import NO_LIMITS, STUDY
from brvrp.runs.experiments.stored import Experiments
from tests.experiments.made_up import made_up_recommendation, small_day

expect = pytest.importorskip("playwright.sync_api").expect

DRAWN = """(meta) => document.querySelector('.js-plotly-plot').data.find((trace) => trace.meta === meta).y"""


def barred_under(run, **options):
    rules = Settings(rules=Rules()).with_options(**options).rules
    return [hop for hop in plan_hops(Day(run.scenario), check(run.scenario, run.plan), rules) if hop.bar]


def shows_barred(tab, barred):
    """On the map and on the curve."""
    litres = sum(hop.litres for hop in barred)
    expect(tab.map().locator(".legend")).to_contain_text(f"barred: {len(barred)} · {litres:,.0f} L")
    expect(tab.map().locator(".hop.barred")).to_have_count(len(barred))
    tab.page.wait_for_function(f"({DRAWN})('barred').filter(Boolean).length === {len(barred)}")


def slider_value(page, name):
    return page.get_by_role("slider", name=name).get_attribute("aria-valuetext")


def test_the_plans_hops_follow_a_slider_on_the_curve_and_the_map_with_no_reloading(tab, server, sample_runs):
    run = server.store.run(sample_runs[0])
    page = tab.open("cut_factor", run=run.id)
    expect(page.get_by_text("These values bar none")).to_be_visible()
    shows_barred(tab, [])
    chart, base = (
        one.element_handle() for one in (page.locator(".js-plotly-plot"), tab.map().locator(".base"))
    )

    page.get_by_role("slider", name="LimMin").press("Home")
    barred = barred_under(run, lim_min=1)
    expect(tab.card("Would be barred")).to_have_text(str(len(barred)))
    expect(tab.card("Litres on barred hops")).to_have_text(f"{sum(hop.litres for hop in barred):,.0f} L")
    expect(page.get_by_role("row")).to_have_count(1 + len(barred))
    shows_barred(tab, barred)
    assert barred and all(one.evaluate("(element) => element.isConnected") for one in (chart, base))

    width = chart.evaluate("(chart) => chart.layout.width")
    page.set_viewport_size({"width": 1600, "height": 900})
    page.wait_for_function("([chart, width]) => chart.layout.width > width", arg=[chart, width])
    shows_barred(tab, barred)
    tab.follow("carrier")
    tab.follow("cut_factor")
    shows_barred(tab, barred)
    page.get_by_role("button", name="Back to the study's values").click()
    shows_barred(tab, [])


@pytest.mark.parametrize(
    ("name", "option", "pixels"), [("LimMin", "lim_min", 70), ("Longest hop", "hop_km", -25)]
)
def test_a_slider_that_is_still_held_bars_what_the_server_will(
    tab, server, sample_runs, name, option, pixels
):
    run = server.store.run(sample_runs[1])
    page, before = tab.open("cut_factor", run=run.id), barred_under(run)
    shows_barred(tab, before)
    pairs = tab.card("Pairs that survive").inner_text()
    thumb = page.get_by_role("slider", name=name).locator("../..").bounding_box()
    page.mouse.move(thumb["x"] + 5, thumb["y"] + 5)
    page.mouse.down()
    page.mouse.move(thumb["x"] + 5 + pixels, thumb["y"] + 5, steps=4)
    page.wait_for_timeout(200)
    value = float(slider_value(page, name))
    barred = barred_under(run, **{option: value})
    shows_barred(tab, barred)
    assert page.evaluate(DRAWN, "limit")[-1] == pytest.approx(value if name == "LimMin" else 2, abs=0.01)
    assert tab.card("Pairs that survive").inner_text() == pairs
    page.mouse.up()
    expect(tab.card("Pairs that survive")).not_to_have_text(pairs)
    expect(tab.card("Would be barred")).to_have_text(str(len(barred)))


def test_one_button_plans_and_shows_the_change_and_two_heatmaps_over_a_refresh(tab, server, sample_runs):
    before = server.store.run(sample_runs[1])
    page = tab.open("cut_factor", run=before.id)
    page.get_by_role("button", name="Plan with these values").click()
    expect(page).to_have_url(re.compile("trial="))
    page.reload()
    expect(page.get_by_text("only the limits differ")).to_be_visible()
    after = server.store.run(int(re.search(r"trial=(\d+)", page.url)[1]))
    assert after.settings == before.settings.replace(rules=Rules())
    expect(tab.card("Distance")).to_have_text(f"{after.figures.km:,.0f} km")
    expect(tab.card("Delivered as ordered")).to_have_text(f"{1_375_000 - 5000 * after.figures.unmet:,.0f} L")
    expect(page.get_by_text(f"before: {5000 * before.figures.idle_km:,.0f} L·km")).to_be_visible()
    expect(tab.map().locator("canvas.leaflet-heatmap-layer")).to_have_count(2)

    page.get_by_role("button", name="Make it the current plan").click()
    expect(tab.card("Would be barred")).to_have_text("0")
    expect(page).to_have_url(re.compile(rf"run={after.id}\b"))


def test_values_are_recommended_for_two_days_over_a_refresh(tab, server):
    first = server.store.save_day(small_day(), "Tuning, near")
    server.store.save_day(small_day(30), "Tuning, far")
    tab.start_on(first.digest)
    page = tab.open("cut_factor")
    page.get_by_role("button", name="Recommend values").click()
    page.get_by_test_id("stMultiSelect").get_by_role("combobox").fill("Tuning, far")
    page.get_by_role("option", name="Tuning, far").click()
    page.get_by_text("Several typical days").click()
    tab.choose("Solver", "Genetic")
    page.get_by_role("textbox", name="Minutes").fill("0.1")
    page.keyboard.press("Enter")
    expect(page.get_by_text("46 short runs")).to_be_visible()
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_test_id("stProgress")).to_be_visible()
    page.reload()
    expect(page.get_by_text("5 fresh seeds")).to_be_visible()
    found = Recommendation.read(
        Experiments(server.store), int(re.search(r"recommendation=(\d+)", page.url)[1])
    )
    assert found.screening.labels == ["Tuning, near", "Tuning, far"] and found.confirmation.complete
    expect(page.locator(".annotation-text").filter(has_text="No limits")).to_have_count(1)

    page.get_by_text("All the values tried").click()
    page.get_by_role("link", name="Their runs and files").press("Enter")  # a click can miss as the box opens
    expect(page.get_by_role("link", name="Read the recommendation")).to_be_visible()
    expect(page.get_by_role("button", name="Open in Plan")).to_be_visible()
    for name in found.screening.labels:
        server.store.delete_day(name)


def test_a_click_on_a_point_or_on_the_button_moves_the_sliders_in_portuguese(new_tab, server):
    def measures(variant, seed):
        best = variant.label.startswith("lim_max=4 lim_min=1.5")
        return {"idle_km": 1000 if best else {NO_LIMITS: 4000, STUDY: 2000}.get(variant.label, 3000)}

    found = made_up_recommendation(Experiments(server.store), {"<b>*a*": small_day()}, measures)
    tab = new_tab(server, locale="pt-BR")
    page = tab.open("cut_factor", section="recommendation", recommendation=found.screening.id)
    expect(
        page.get_by_text("Frente a ficar sem limites: 75% a menos de volume ocioso × distância.")
    ).to_be_visible()
    expect(page.get_by_text("Recomendação para <b>*a*")).to_be_visible()
    expect(page.get_by_text("<b>*a*: Use LimMax 4")).to_be_visible()
    for _ in range(2):  # the same point a second time too
        page.get_by_role("button", name="Usar estes").click()
        expect(page.get_by_role("slider", name="LimMin")).to_have_attribute("aria-valuetext", "1,5")
        marks = [mark.bounding_box() for mark in tab.settle().locator(".scatterlayer .point").all()]
        box = max(marks, key=lambda box: box["x"])
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
        expect(page.locator(".hovertext")).to_contain_text("sem fator de corte")
        page.mouse.down()
        page.mouse.up()
        expect(page.get_by_role("slider", name="LimMin")).to_be_disabled()
    found.screening.delete()
