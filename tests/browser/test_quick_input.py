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
    server = Server(tmp_path, command=("tests.browser.busy_server",), fresh=False)
    server.store.add(day, earlier)
    with server:
        tab = new_tab(server)
        page = tab.open("run")
        tab.click(page.get_by_text("Genetic", exact=True))
        page.get_by_role("textbox", name="Time (s)").fill("600")
        settings = start(2)  # the click stops the callback of the box
        assert (settings.solver, settings.seconds) == ("ga", 600)

        tab.click(page.get_by_text("Rules", exact=True))
        page.get_by_role("textbox", name="LimMax").fill("12")
        page.evaluate(START_BEFORE_REDRAWING)  # the preset is reported as C1 after it has gone out
        expect(page).to_have_url(re.compile("run=3$"))
        assert server.store.run(3).settings.rules.cut_factor.lim_max == 12
        expect(page.get_by_role("textbox", name="LimMax")).to_have_value("12")


START_BEFORE_REDRAWING = """async () => {
    document.activeElement.blur();
    await new Promise((resume) => setTimeout(resume, 100));
    for (const until = Date.now() + 2000; Date.now() < until; );
    [...document.querySelectorAll('button')].find((one) => one.innerText.includes('Start the run')).click();
}"""


def test_a_decimal_comma_is_typed_and_shown_in_portuguese(new_tab, server):
    tab = new_tab(server, locale="pt-BR")
    page = tab.open("run")
    tab.click(page.get_by_text("Regras", exact=True))
    box = page.get_by_role("textbox", name="LimMin")
    for typed in ("2,5", "dois", "2.75"):
        box.clear()
        box.press_sequentially(typed)
        tab.click(page.locator("h1"))
        expect(page.get_by_text("Digite um número de")).to_have_count(int(typed == "dois"))
    expect(box).to_have_value("2,75")
    box.fill("2,5")
    tab.click(page.locator("h1"))
    expect(tab.follow("cut_factor").get_by_test_id("stSlider").filter(has_text="LimMin")).to_contain_text(
        "2,5"
    )
