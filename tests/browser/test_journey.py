"""An analyst's path through the dashboard."""

import json
import re

import pytest

import brvrp
from brvrp.runs.status import Status
from tests.browser.dashboard import Server

expect = pytest.importorskip("playwright.sync_api").expect

HAS_INK = "(heat) => heat.getContext('2d').getImageData(0, 0, heat.width, heat.height).data.some(Boolean)"


def test_tune_run_refresh_restart_stop_compare_and_download(sample_plans, new_tab, tmp_path):
    day, (earlier, _) = sample_plans
    server = Server(tmp_path, fresh=False)
    server.store.add(day, earlier, "Earlier")
    with server:
        tab = new_tab(server)
        page = tab.open("cut_factor")
        expect(tab.card("Pairs that survive")).to_have_text("28.4%")
        page.get_by_role("slider", name="LimMin").press("Home")
        expect(tab.card("Pairs that survive")).not_to_have_text("28.4%")

        tab.follow("run")
        tab.click(page.get_by_text("Genetic", exact=True))
        page.get_by_role("textbox", name="Time (s)").fill("600")
        page.get_by_role("button", name="Start the run").click()
        expect(page).to_have_url(re.compile(r"/run\?run=2$"))
        expect(page.get_by_text(re.compile(r"Working: \d+%"))).to_be_visible(timeout=300_000)

        server.stop()
        server.start()
        page.reload()
        expect(page.get_by_role("textbox", name="Time (s)")).to_have_value("600")
        expect(page.locator(".st-key-convergence .js-line")).to_have_count(6)
        page.get_by_role("button", name="Stop").click()
        expect(page.get_by_text("This run was stopped. Its best plan so far was kept.")).to_be_visible()
        run = server.store.run(2)
        assert (run.status, run.solver, run.plan.rules.cut_factor.lim_min) == (Status.stopped, "ga", 1)

        page.get_by_role("button", name="Download", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("button", name="The plan (JSON)").click()
        plan = brvrp.Plan.parse(json.loads(download.value.path().read_bytes()))
        assert plan == run.plan and brvrp.check(day, plan).ok

        page.keyboard.press("Escape")
        page.get_by_role("button", name=re.compile("Compare$")).click()
        expect(page).to_have_url(re.compile(r"/compare\?b=2&a=1$"))
        for side, shown in enumerate((earlier, plan)):
            legs = tab.map().locator(".folium-map").nth(side).locator("path.leg")
            expect(legs).to_have_count(len(brvrp.check(day, shown).legs))

        tab.follow("idle")
        assert tab.map().locator("canvas.leaflet-heatmap-layer").first.evaluate(HAS_INK)
        assert not tab.outside


def test_the_language_follows_the_browser_until_it_is_switched(new_tab, server):
    tab = new_tab(server, locale="pt-BR")
    page = tab.open("day")
    expect(tab.card("Demanda")).to_have_text("1.375.000 L")
    page.get_by_text("English", exact=True).click()
    expect(tab.card("Demand")).to_have_text("1,375,000 L")
    page.reload()
    expect(tab.card("Demand")).to_have_text("1,375,000 L")


CUT = """(name) => [...document.querySelectorAll('.whole-name p, [role=option], [role=listbox]')]
    .filter((one) => one.textContent.includes(name) && one.clientWidth)
    .map((one) => one.scrollWidth > one.clientWidth + 2
        || (one.role !== 'listbox' && one.scrollHeight > one.clientHeight + 2))"""


def test_the_plan_a_typed_name_and_back_survive_a_change_of_page_and_names_are_whole(
    tab, server, sample_plans
):
    day, (plan, _) = sample_plans
    name = "Monday, with the late orders · Betim, MG (synthetic) · hybrid C1 · replanned 10:30 · edited"
    chosen, _ = server.store.add(day, plan, name), server.store.add(day, plan)
    page = tab.open("plan", run=chosen, section="schedule")
    tab.follow("run").get_by_role("textbox", name="Name of the new run").fill("Tuesday")
    tab.click(page.locator("h1"))
    tab.follow("compare")
    expect(page).to_have_url(re.compile(rf"/compare\?.*b={chosen}\b"))
    page.get_by_role("combobox").first.click()
    expect(page.get_by_role("option").filter(has_text=name)).to_be_visible()
    cut = page.evaluate(CUT, name)
    assert len(cut) >= 3 and not any(cut)
    page.keyboard.press("Escape")

    page.go_back()
    expect(page.get_by_role("textbox", name="Name of the new run")).to_have_value("Tuesday")
    tab.settle().go_back()
    expect(page.get_by_role("tab", name="Schedule")).to_have_attribute("aria-selected", "true")
    expect(page).to_have_url(re.compile(rf"/plan\?run={chosen}&section=schedule$"))
