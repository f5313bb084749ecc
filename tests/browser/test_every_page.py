"""Each page as the first that a new server is asked for, on a day whose every name is hostile."""

import pytest

import brvrp
from brvrp.runs.jobs import Jobs
from brvrp.runs.stored_weeks import submit_week
from brvrp.runs.week import Days
from brvrp.ui.pages import PAGES
from tests.browser.dashboard import Server
from tests.builders import tiny_day, truck

HOSTILE = (
    "<img src=x onerror=alert(1)> `${alert(2)}` {{7*7}} {% x %} **b** [l](x.x) ![i](x) :red[r] :smile: "
    "$x$ </script><script>alert(3)</script> \"' www.x.example -> \\"
)
TRACES = "img[src=x], a[href*='x.x'], a[href*='x.example'], .katex, b:text-is('b'), strong:text-is('b')"
"""What the name would leave in a page that read it as HTML or as Markdown."""

QUICK = brvrp.Settings().with_options(solver="ga", iterations=1, workers=1)
WITHOUT_NAMES = {"experiments", "what_if"}


@pytest.fixture(scope="module")
def hostile_plans(chromium):
    a, b, far, lorry = (f"{HOSTILE}{n}" for n in range(4))
    day = tiny_day(
        {a: 20, b: 30, far: 300},
        [(client, litres, {"product": HOSTILE}) for client, litres in ((a, 5000), (b, 10000), (far, 700))],
        [truck(lorry, [5000] * 4, carrier=HOSTILE, features=[HOSTILE])],
        {client: {"name": HOSTILE, "requires": [HOSTILE], "window": [0, 900]} for client in (a, b, far)},
        {"name": HOSTILE},
        name=HOSTILE,
        note=HOSTILE,
    )
    return day, [brvrp.solve(day, solver="ga", preset=name, iterations=1, workers=1) for name in ("C1", "C2")]


def text_without_traces(tab):
    frames = tab.settle().frames
    assert not sum(frame.locator(TRACES).count() for frame in frames)
    text = " ".join(frame.locator("body").inner_text() for frame in frames)
    text += " ".join(box.input_value() for box in tab.page.get_by_role("combobox").all())
    assert "😄" not in text and "` 49" not in text
    return text.replace("\u2060", "")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_opens_by_its_address_on_a_cold_server_and_names_stay_text(
    name, hostile_plans, new_tab, tmp_path
):
    server = Server(
        tmp_path,
        ("streamlit", "run", str(brvrp.io.bundle.ROOT / "app.py"), "--server.headless=true", "--server.port"),
        fresh=False,
    )
    day, plans = hostile_plans
    for plan in plans:
        server.store.add(day, plan, HOSTILE)
    if name == "week":
        week = submit_week(server.store, Days(scenarios=(day, day), settings=QUICK))
        Jobs(server.store).wait(week.job.id)
    with server:
        tab = new_tab(server, locale="pt-BR")
        tab.start_on(server.store.save_day(day).digest)
        page = tab.open("" if name == "home" else name)
        assert page.title() == f"{PAGES[name][0].pt} · brvrp"
        assert page.get_by_test_id("stSidebarNavLink").count() == len(PAGES)
        text = text_without_traces(tab)
        for section in page.get_by_role("tab").all()[1:]:
            tab.click(section)
            text += text_without_traces(tab)
        if name == "edit":
            for thing in (".chip", ".rows .stop", ".offer button", "button[data-view=map]"):
                tab.click(page.locator(thing).first)
                text += text_without_traces(tab) + page.locator(".side").inner_text()
            tab.map().locator(".badge").last.hover()
            assert HOSTILE in tab.map().locator(".lines").inner_text()
        assert HOSTILE in text or name in WITHOUT_NAMES
    assert "Traceback" not in server.log.read_text()
