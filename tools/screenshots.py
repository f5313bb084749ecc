"""Take the README's screenshots, of plans that the product computes now.

    python tools/screenshots.py [--seconds 10]

It needs the extra `test`, and Chromium.
"""

import argparse
import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import brvrp

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))
from tests.browser.dashboard import Server, Tab, launch_chromium  # noqa: E402


def save(tab: Tab, name: str) -> None:
    """With a palette, which makes the file a third of the size."""
    tab.page.mouse.move(0, 0)
    tab.page.wait_for_timeout(1000)
    picture = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")
    path = ROOT / "docs" / "images" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=10, help="the hybrid's budget")
    seconds = parser.parse_args().seconds
    day, state = brvrp.load("day1"), brvrp.load("paraiba")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        server = Server(home)
        genetic = server.store.add(day, brvrp.solve(day, solver="ga"), "day1, the study's GA")
        hybrid = server.store.add(day, brvrp.solve(day, seconds=seconds), "day1, hybrid")
        whole = server.store.add(state, brvrp.solve(state, seconds=seconds))
        with server, sync_playwright() as playwright:
            tab = Tab(launch_chromium(playwright), server, size=(1366, 860))
            tab.open("plan", run=whole)
            assert not tab.page.get_by_test_id("stAlert").count(), "the README shows a plan with no warning"
            save(tab, "plan")
            tab.open("compare", a=genetic, b=hybrid)
            save(tab, "compare")
            page = tab.open("cut_factor", run=hybrid)
            page.get_by_role("slider", name="LimMin").press("Home")
            page.get_by_text("Barred hop", exact=True).wait_for()
            tab.settle()
            save(tab, "cut-factor")


if __name__ == "__main__":
    main()
