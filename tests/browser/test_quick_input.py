"""What is typed counts, however soon the next click comes."""

import re

import pytest

from tests.browser.dashboard import Server

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_run_takes_what_was_typed_just_before_it_started(sample_plans, new_tab, tmp_path):
    def start(number):
        page.get_by_role("button", name="Start the run").click(delay=150)
        expect(page).to_have_url(re.compile(f"run={number}$"))
        tab.settle()
        return server.store.run(number).settings

    day, (earlier, _) = sample_plans
    server = Server(tmp_path, command=("tests.browser.busy_server",))
    server.store.add(day, earlier)
    with server:
        tab = new_tab(server)
        page = tab.open("run")
        tab.click(page.get_by_text("Genetic", exact=True))
        page.get_by_role("spinbutton", name="Time (s)").fill("600")
        settings = start(2)  # the click stops the callback of the box
        assert (settings.solver, settings.seconds) == ("ga", 600)

        tab.click(page.get_by_text("Rules", exact=True))
        page.get_by_role("spinbutton", name="LimMax").fill("12")
        page.evaluate(START_BEFORE_REDRAWING)  # the preset is reported as C1 after it has gone out
        expect(page).to_have_url(re.compile("run=3$"))
        assert server.store.run(3).settings.rules.cut_factor.lim_max == 12
        expect(page.get_by_role("spinbutton", name="LimMax")).to_have_value("12")


START_BEFORE_REDRAWING = """async () => {
    document.activeElement.blur();
    await new Promise((resume) => setTimeout(resume, 100));
    for (const until = Date.now() + 2000; Date.now() < until; );
    [...document.querySelectorAll('button')].find((one) => one.innerText.includes('Start the run')).click();
}"""
