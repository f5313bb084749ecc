"""One Chromium and one server for all the browser tests of a process.

    def test_plan_shows_routes(tab, sample_runs):
        tab.open("plan", run=sample_runs[0])
        expect(tab.map().locator(".leg").first).to_be_attached()

The server's store is shared: add what a test needs with `server.store`, and open it by its id.
"""

import os

import pytest

import brvrp
from tests.browser.dashboard import PATIENCE_MS, Server, Tab, find_chromium, launch_chromium


@pytest.fixture(scope="session")
def chromium():
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        _cannot_run("playwright is not installed: pip install -e '.[test]'")
    if not find_chromium():
        _cannot_run("Chromium is not on the PATH: install it, or give its path in BRVRP_CHROMIUM")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield browser
        browser.close()


def _cannot_run(reason):
    (pytest.fail if os.environ.get("BRVRP_REQUIRE_BROWSER") == "1" else pytest.skip)(reason)


@pytest.fixture(scope="session")
def sample_plans(chromium):
    """day1 and two quick plans of it: with the study's limits on (C1), and off (C2)."""
    day = brvrp.load("day1")
    return day, [brvrp.solve(day, solver="ga", preset=name, iterations=5, workers=1) for name in ("C1", "C2")]


@pytest.fixture(scope="session")
def server(sample_plans, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("dashboard"))
    day, plans = sample_plans
    server.sample_runs = [server.store.add(day, plan) for plan in plans]
    with server:
        yield server


@pytest.fixture
def own_server(sample_plans, tmp_path):
    """For a test that changes the register or restarts the server. With a run, it starts no samples."""
    server = Server(tmp_path, fresh=False)
    server.store.add(sample_plans[0], sample_plans[1][0], "Earlier")
    with server:
        yield server


@pytest.fixture
def sample_runs(server):
    """The ids of the two sample plans in the server's store."""
    return server.sample_runs


@pytest.fixture
def new_tab(chromium):
    """`new_tab(server, locale="pt-BR")` opens a tab. An alert or a script error in it fails the test."""
    tabs = []

    def new(server, **options):
        tabs.append(Tab(chromium, server, **options))
        return tabs[-1]

    yield new
    for tab in tabs:
        tab.close()
    assert not [error for tab in tabs for error in tab.errors]


@pytest.fixture
def tab(new_tab, server):
    """An English tab on the shared server."""
    return new_tab(server)
