"""How quickly an edit is answered: in Python beside one run of the checker, and in a real browser.

    python benchmarks/editing.py [--picks 20] [--days day1 all-rules] [--no-browser]

The picks are random stops and trips of a 3 s plan. `offers` lists the best places on any truck, and `edit`
moves the pick to a random truck. `best found` is how often the first offer is as cheap as with every place
checked. In the browser, time runs from a click to the frame after the board and the figures are redrawn; an
edit there includes the offers for its new place. `bare` is a click in an empty Streamlit app.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from unittest.mock import patch

from common import load_day, print_header, print_row

import brvrp
from brvrp.analysis.editing import offers

MOST_LEGS_CHECKED_IN_FULL = 400
BARE_APP = """
import streamlit as st
st.session_state["n"] = st.session_state.get("n", 0) + 1
st.title(str(st.session_state["n"]))
st.button("Again")
"""
TIME_CLICK = """() => {
    const board = [...document.querySelectorAll('[class*=st-key-board] *')].find((e) => e.shadowRoot);
    const watched = board?.shadowRoot.querySelector('.side') ?? document.querySelector('h1');
    const shown = () => watched.textContent;
    const before = shown();
    const idle = () => document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning';
    window.timed = new Promise((resolve) => addEventListener('click', ({ timeStamp }) => {
        const finish = () => resolve(performance.now() - timeStamp);
        const look = () => requestAnimationFrame(shown() !== before && idle() ? finish : look);
        look();
    }, { once: true, capture: true }));
}"""


def milliseconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    with suppress(brvrp.InputError):  # as when nothing fits the truck, which is an answer too
        work()
    return 1000 * (time.perf_counter() - began)


def spread(times: list[float]) -> str:
    return f"{statistics.median(times):.0f} / {max(times):.0f}"


def in_python(day: brvrp.Scenario, plan: brvrp.Plan, count: int) -> list[str]:
    editor, rng = brvrp.Editor(day, plan), random.Random(0)
    editor.warm_up()
    trips = rng.choices(editor.report.trips, k=count)
    picks = [(t.truck, t.trip, rng.randint(1, t.stops))[: rng.choice((2, 3, 3))] for t in trips]
    checks = [milliseconds(partial(brvrp.check, day, plan)) for _ in range(5)]
    listings = [milliseconds(partial(editor.offers, pick)) for pick in picks]
    moves = []
    for pick in picks:
        moves.append(milliseconds(partial(editor.move, pick, rng.choice(day.trucks).id)))
        editor.undo()
    best = "–"
    if len(editor.report.legs) <= MOST_LEGS_CHECKED_IN_FULL:
        quick = [[round(offer.cost, 6) for offer in editor.offers(pick)[:1]] for pick in picks]
        with patch.object(offers, "LEGS_CHECKED", 10**9):
            full = [[round(offer.cost, 6) for offer in editor.offers(pick)[:1]] for pick in picks]
        best = f"{sum(a == b for a, b in zip(quick, full, strict=True))} of {count}"
    return [f"{statistics.median(checks):.1f}", spread(listings), spread(moves), best]


def in_browser(plans: dict[str, tuple[brvrp.Scenario, brvrp.Plan]], count: int) -> None:
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from playwright.sync_api import Locator, sync_playwright

    from tests.browser.dashboard import Server, Tab, launch_chromium

    def click(tab: Tab, target: Locator) -> float:
        tab.page.evaluate(TIME_CLICK)
        target.click()
        return tab.page.evaluate("window.timed")

    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        browser, app = launch_chromium(playwright), Path(home, "bare.py")
        app.write_text(BARE_APP)
        with Server(
            home, ("streamlit", "run", str(app), "--server.headless=true", "--server.port")
        ) as server:
            tab = Tab(browser, server)
            bare = [click(tab, button) for button in [tab.open().get_by_role("button", name="Again")] * count]
            tab.close()
        print_header("Browser, ms (median / worst)", "bare", "pick", "edit", "undo")
        with Server(home) as server:
            runs = {name: server.store.add(day, plan) for name, (day, plan) in plans.items()}
            tab, rng = Tab(browser, server), random.Random(0)
            for name, run in runs.items():
                page = tab.open("edit", run=run)
                stops, picks, edits, undos = page.locator(".rows .stop"), [], [], []
                stops.first.wait_for()
                for nth in rng.sample(range(stops.count()), min(count, stops.count())):
                    picks.append(click(tab, stops.nth(nth)))
                    if page.locator(".offer").count():
                        edits.append(click(tab, page.locator(".offer button").first))
                        undos.append(click(tab, page.get_by_role("button", name="Undo")))
                print_row([name, *map(spread, (bare, picks, edits, undos))])
        browser.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--days", nargs="+", default=["day1", "day1-lawful", "all-rules"])
    parser.add_argument("--picks", type=int, default=20)
    parser.add_argument("--no-browser", action="store_true")
    arguments = parser.parse_args()
    days = {name: load_day(name) for name in arguments.days}
    plans = {name: (day, brvrp.solve(day, seconds=3)) for name, day in days.items()}
    print_header("Python, ms (median / worst)", "checker", "offers", "edit", "best found")
    for name, (day, plan) in plans.items():
        print_row([name, *in_python(day, plan, arguments.picks)])
    if not arguments.no_browser:
        in_browser(plans, arguments.picks // 2)


if __name__ == "__main__":
    main()
