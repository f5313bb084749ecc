"""Breaks, bays, marks, windows and tolerances, as the planner, the base and the drivers see them."""

import re
from datetime import timedelta
from itertools import pairwise

import pytest

import brvrp
from brvrp import views
from brvrp.views import bays, exports, timeline
from tests.builders import real_day, real_settings
from tests.views import examples
from tests.views.examples import sheet, words

VIEW = examples.real_base()


def test_the_example_is_legal():
    assert VIEW.report.ok


def test_a_break_cuts_the_drive_that_it_falls_in_and_every_window_is_drawn():
    figure = views.gantt(VIEW.only(truck="T1"))
    bars = {bar.name: list(zip(bar.base, bar.x, strict=True)) for bar in figure.data if bar.type == "bar"}
    assert bars["Loading"] == [(300, 20), (820, 20)]
    assert (bars["Meal"], bars["Rest"]) == ([(530, 60)], [(690, 30)])
    assert bars["Empty running"] == [(590, 100), (720, 100), (850, 10)]
    assert next(figure.select_traces({"name": "Client's window"})).x[:5] == (480, 600, None, 840, 900)


def test_the_bays_in_use_are_counted_and_a_loading_with_no_bay_stands_out():
    assert bays.in_use(VIEW) == [(300, 1), (350, 0), (820, 1), (840, 0)]
    assert "Time with all of them taken: 1 h 10." in bays.bay_use(VIEW)
    first, second = VIEW.plan.routes
    early = second.replace(trips=[second.trips[0].replace(start=310)])
    count, loadings = views.bay_chart(
        views.PlanView(VIEW.scenario, VIEW.plan.replace(routes=[first, early]))
    ).data
    assert (max(count.y), loadings.y) == (2, (1, 1, 2))
    assert len(set(loadings.marker.color)) == 2


def test_a_drivers_sheet_gives_the_bay_the_mark_the_windows_and_each_break_in_order():
    text = words(exports.exported(VIEW.only(truck="T1"), ".html"))
    expected = [
        "7,600 kg", "in bay 1", "to the 4,500 L mark", "approximate position",
        "window 08:00–10:00 or 14:00–15:00", "ordered 4,800 L, takes up to 5,000 L",
        "Meal, 60 min 08:50–09:50 at A, after unloading",
        "Rest, 30 min 11:30–12:00 on the road, about 100 km before the base",
        "T1, trip 2", "top mark",
    ]  # fmt: skip
    places = [text.index(part) for part in expected]
    assert places == sorted(places)


def test_the_base_gets_its_loadings_by_bay_and_time():
    bay = words(exports.loading_schedule(VIEW)).partition("Bay 1")[2]
    assert re.findall(r"(\S+) · (\S+), trip", bay) == [
        ("05:00–05:20", "T1"), ("05:20–05:50", "RIVAL-7"), ("13:40–14:00", "T1")
    ]  # fmt: skip
    first = sheet(VIEW, "Loading schedule")[0]
    assert (first["Bay"], first["To"], first["Weight (kg)"]) == (1, timedelta(minutes=320), 7600)
    assert first["What to load"] == "1: Diesel 4,500 L (mark); 2: Diesel 5,000 L"
    assert [row["Mark (L)"] for row in sheet(VIEW, "Loading")] == [4500, None, None, 5000, None]


def test_litres_above_an_order_are_delivered_and_the_summary_adds_up():
    assert list(views.tables(VIEW).orders.delivered_litres) == [4500, 5000, 5000, 5000]
    summary = {row["Item"]: row["Value"] for row in sheet(VIEW, "Summary")}
    assert (summary["Above the orders (L)"], summary["Urgent, not delivered (L)"]) == (200, 5000)
    assert summary["Ordered (L)"] + 200 - summary["Not delivered (L)"] == summary["Delivered (L)"]


@pytest.mark.parametrize("seed", range(25))
def test_the_views_agree_with_the_checker_on_days_that_mix_every_rule(seed):
    day = real_day(seed)
    view = views.PlanView(day, brvrp.solve(day, real_settings(seed), solver="ga", iterations=1, workers=1))
    figures, carriers = view.report.figures, views.earnings_by(view, "carrier")
    assert views.earnings_by(view, "trip").cost.sum() == pytest.approx(figures.cost)
    assert (carriers.due - carriers.share).clip(lower=0).sum() == pytest.approx(figures.share_gap, abs=1e-9)
    assert max((count for _, count in bays.in_use(view)), default=0) <= (day.base.bays or len(day.trucks))
    assert exports.exported(view, ".html").count(b'<tr class="pause">') == len(view.report.breaks)
    for trip in view.trips:
        spans = sorted(one[1:3] for one in timeline.activities(view, trip) if one[2] - one[1] > 0.05)
        assert all(first[1] <= second[0] + 0.05 for first, second in pairwise(spans))
