"""Take the pictures of docs/guia.md, by going through a first morning with synthetic files.

    python tools/guide_pictures.py

It needs the extra `test`, and Chromium.
"""

import datetime
import io
import re
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

import brvrp

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))
from tests import mornings  # noqa: E402
from tests.browser.dashboard import Server, Tab, launch_chromium  # noqa: E402

MARGIN = 10
WIDTH = 900
"""Of a saved picture, in pixels."""


def save(name: str, first: Locator, last: Locator, sides: tuple[int, int] = (255, 1341)) -> None:
    """The strip of the page from the top of one element to the bottom of another."""
    page: Page = first.page
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)
    top, bottom = first.bounding_box(), last.bounding_box()
    assert top and bottom
    box = sides[0], max(top["y"] - MARGIN, 0), sides[1], bottom["y"] + bottom["height"] + MARGIN
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB").crop(box)
    picture.thumbnail((WIDTH, 10_000), Image.Resampling.LANCZOS)
    few = picture.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    few.save(ROOT / "docs" / "images" / f"guia-{name}.png", optimize=True)


def first_morning(tab: Tab) -> None:
    page = mornings.start_first_morning(tab, datetime.date.today())
    page.get_by_role("button", name="Usar esta base").click()
    (remember := page.get_by_role("button", name="Usar e lembrar")).wait_for()
    tab.settle()
    save("colunas", page.get_by_text("Diga como ler"), page.get_by_test_id("stExpander").last)
    remember.click()
    tab.card("Demanda").wait_for()
    tab.settle()
    tab.click(page.get_by_role("button", name="EXE1A02"))
    save("conferir", page.get_by_text("Confira e planeje"), page.locator(".st-key-account"))
    page.get_by_role("button", name="Salvar e planejar").click()
    page.wait_for_url(re.compile(r"run=\d+"))


def results(tab: Tab, folder: Path) -> None:
    run = tab.wait_for_run()
    page = tab.open("plan", run=run.id, section="schedule")
    save("plano", page.locator(".card").first, page.get_by_test_id("stPlotlyChart").first)
    tab.open("plan", run=run.id, section="downloads")
    with page.expect_download() as download:
        page.get_by_role("button", name="Folhas dos motoristas").last.click()
    download.value.save_as(folder / "sheets.html")
    page.set_viewport_size({"width": WIDTH, "height": 1400})
    page.goto((folder / "sheets.html").as_uri())
    save("folha", page.locator("h1").first, page.locator("table").first, (0, WIDTH))


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        server, day = Server(home), brvrp.load("day1")
        server.store.add(day, brvrp.solve(day, iterations=1))  # or the dashboard would start its sample runs
        with server, sync_playwright() as playwright:
            tab = Tab(launch_chromium(playwright), server, locale="pt-BR", size=(1366, 1400))
            first_morning(tab)
            results(tab, Path(home))


if __name__ == "__main__":
    main()
