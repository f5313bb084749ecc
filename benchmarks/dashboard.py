"""How quickly the dashboard answers in a real browser, beside the least that Streamlit itself can do.

    python benchmarks/dashboard.py [--repeats 5] [--days day1 tenfold] [--only sliders|recommendation]

A page is open when its script has ended and its charts and maps are drawn. `first` is its first visit on a
new server (but for Day and Start, which choosing the day has opened);
`menu` and `address` are medians of later visits, by a click and by loading its address with
Streamlit's own files in the browser's cache. A slider of the Cut factor page is timed from the key press to
the frame after the curve and the plan's hops are redrawn, which the browser does by itself, and to the frame
after the server's answer is drawn too. "with a job" has a search running on every core. The recommendation,
which takes two minutes, is timed only when asked for. It needs the extra `test`, and Chromium.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import brvrp
from brvrp.runs.jobs import Jobs
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import digest_of
from brvrp.ui.pages import PAGES

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.browser.dashboard import POLL_MS, SETTLED, Server, Tab, launch_chromium

BARE_APP = """
import streamlit as st
st.title("Bare")
st.plotly_chart({"data": [{"y": [0, st.slider("x", 1, 100, 50), 100]}]})
"""
# Each resolves with the milliseconds from the next key press or click to the frame after `done` holds.
_STOPWATCH = """(event, done) => {
    window.timed = new Promise((resolve, reject) => addEventListener(event, ({ timeStamp }) => {
        setTimeout(reject, 120000, new Error('the page did not change'));
        const finish = () => resolve(performance.now() - timeStamp);
        const look = () => requestAnimationFrame(done() ? finish : look);
        look();
    }, { once: true, capture: true }));
}"""
_CURVE = "[...document.querySelectorAll('.scatterlayer .js-line')].at(-1)?.getAttribute('d')"
_LEGEND = "document.querySelector('iframe')?.contentDocument?.querySelector('.legend')?.textContent"
_CARDS = "document.querySelector('.cards')?.textContent"
_SERVERS_CHART = "document.querySelector('.js-plotly-plot')?.layout?.meta"
TIME_MENU = f"""() => {{
    const title = () => document.querySelector('h1')?.textContent, before = title();
    ({_STOPWATCH})('click', () => title() !== before && ({SETTLED})());
}}"""


def by_menu(tab: Tab, name: str) -> float:
    tab.page.evaluate(TIME_MENU)
    tab.follow(name)
    return tab.page.evaluate("window.timed")


def by_address(tab: Tab, name: str) -> float:
    began = time.perf_counter()
    tab.open("" if name == "home" else name)
    return 1000 * (time.perf_counter() - began)


def slider(tab: Tab, nth: int, keys: tuple[str, str], repeats: int, *parts: str) -> float:
    """Until every one of the `parts`, which are expressions in the browser, has changed."""
    watch = f"""() => {{
        const picture = () => [{", ".join(parts)}], before = picture();
        ({_STOPWATCH})('keydown', () => picture().every((part, n) => (part ?? before[n]) !== before[n]));
    }}"""
    tab.page.locator("input[type=range]").nth(nth).focus()
    times = []
    for key in keys * repeats:
        cards = tab.page.evaluate(_CARDS)
        tab.page.evaluate(watch)
        tab.page.keyboard.press(key)
        times.append(tab.page.evaluate("window.timed"))
        if cards:  # the next press must find the server's answer to this one drawn
            tab.page.wait_for_function(f"(before) => {_CARDS} !== before", arg=cards, polling=POLL_MS)
        tab.settle().wait_for_timeout(300)
    return statistics.median(times)


def round_of(tab: Tab, visit: Callable[[Tab, str], float], repeats: int) -> dict[str, float]:
    """Each page in turn, ending on the first."""
    names = [*list(PAGES)[1:], "home"]
    rounds = [[visit(tab, name) for name in names] for _ in range(repeats)]
    return dict(zip(names, map(statistics.median, zip(*rounds, strict=True)), strict=True))


def sliders(tab: Tab, repeats: int) -> dict[str, float]:
    """LimMin goes from one end of its slider to the other, which changes the most hops."""
    tab.open("cut_factor")
    tab.map().locator(".legend").wait_for()
    ends = ("Home", "End")
    times = {
        "slider, curve and map": slider(tab, 1, ends, repeats, _CURVE, _LEGEND),
        "slider, with cards and table": slider(
            tab, 1, ends, repeats, _CURVE, _LEGEND, _CARDS, _SERVERS_CHART
        ),
    }
    tab.click(tab.page.get_by_role("button", name="Back to the study's values"))
    tab.open("cut_factor", section="followers")
    times["slider, who may follow"] = slider(tab, 3, ("End", "Home"), repeats, _LEGEND)
    tab.click(tab.page.get_by_role("button", name="Back to the study's values"))
    tab.open()
    return times


def recommendation(tab: Tab) -> float:
    """From the click on Start to the verdict, with the page's defaults."""
    page = tab.open("cut_factor")
    page.get_by_role("button", name="Recommend values").click()
    page.get_by_role("button", name="Start").click()
    began = time.perf_counter()
    page.get_by_text("All the values tried").wait_for(timeout=900_000)
    return 1000 * (time.perf_counter() - began)


def measure(chromium: Browser, name: str, repeats: int, only: str | None) -> dict[str, dict[str, float]]:
    day = brvrp.load(name)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        server = Server(home)
        for seed in (0, 1):
            server.store.add(day, brvrp.solve(day, solver="ga", iterations=5, seed=seed))
        if only == "recommendation":
            brvrp.solve(day, iterations=100)  # compiled before the clock starts
        with server:
            tab = Tab(chromium, server)
            tab.start_on(digest_of(day))
            tab.open("day")
            tab.card("Clients").filter(has_text=str(len(day.clients))).wait_for()
            tab.follow("home")
            if only:
                times = sliders(tab, repeats) if only == "sliders" else {only: recommendation(tab)}
                tab.close()
                return {"menu": times}
            columns = {"first": round_of(tab, by_menu, 1)}
            columns["menu"] = round_of(tab, by_menu, repeats) | sliders(tab, repeats)
            columns["address"] = round_of(tab, by_address, repeats)

            run = submit_solve(server.store, day, brvrp.Settings(seconds=3600))
            while not (started := server.store.run(run)).figures:
                assert started.job and Jobs(server.store).wait(started.job, 0.2).status.active
            columns["menu, with a job"] = round_of(tab, by_menu, repeats) | sliders(tab, repeats)
            columns["address, with a job"] = round_of(tab, by_address, repeats)
            tab.close()
    return columns


def baseline(chromium: Browser, repeats: int) -> str:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        script = Path(home, "bare.py")
        script.write_text(BARE_APP)
        flags = ("--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false")
        with Server(home, ("streamlit", "run", str(script), *flags, "--server.port")) as server:
            tab = Tab(chromium, server)
            tab.open()
            opening = statistics.median(by_address(tab, "home") for _ in range(repeats))
            redraw = slider(tab, 0, ("ArrowRight", "ArrowLeft"), repeats, _CURVE)
            tab.close()
    return (
        f"Bare Streamlit, one slider and a line of three points: address {opening:.0f}, slider {redraw:.0f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--days", nargs="+", default=["day1", "tenfold"])
    parser.add_argument("--only", choices=["sliders", "recommendation"])
    options = parser.parse_args()
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        print(f"Milliseconds, in Chromium {chromium.version} at 1366×768.")
        print(baseline(chromium, options.repeats), flush=True)
        for name in options.days:
            columns = measure(chromium, name, options.repeats, options.only)
            print(f"\n| {name} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
            for row in columns["menu"]:
                cells = (f"{times[row]:,.0f}" if row in times else "" for times in columns.values())
                print(f"| {row} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
