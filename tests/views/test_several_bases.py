"""Several bases, their stock, and nights on the road, in every view of a plan."""

import json

import pytest

import brvrp
from brvrp import InputError, views
from brvrp.analysis.own_routes import plan_of_routes
from brvrp.analysis.pairs import Pairs, plan_hops
from brvrp.analysis.replan import Changes, replan
from brvrp.io.sheets.routes import read_routes
from brvrp.model import STUDY, Rules
from brvrp.views import bays, day, exports, idle, labels, theme
from tests.builders import plan_of, real_settings, stop, trip
from tests.solvers.region_days import region_day
from tests.views import examples
from tests.views.examples import bars, layer, sheet, words

VIEW = examples.two_bases()


def test_the_example_is_legal():
    assert VIEW.report.ok


def test_the_map_shows_each_base_what_it_supplies_and_where_the_driver_sleeps():
    drawn = views.route_map(VIEW)
    porto, inland = layer(drawn, "backdrop")["bases"]
    assert (porto["label"], inland["label"]) == (["Porto", "5,000 L"], ["Sertão", "10,000 L"])
    assert "Diesel: 10,000 L of 12,345 L" in inland["lines"]
    assert {leg["lines"][1]: leg["colour"] for leg in layer(drawn, "legs")["legs"] if not leg["back"]} == {
        "Porto → Cliente secreto": porto["colour"],
        "Sertão → Cliente secreto": inland["colour"],
        "Sertão → C": inland["colour"],
    }
    (night,) = layer(drawn, "nights")
    assert night["at"] == pytest.approx((-7, -35 - 300 / 110), abs=1e-3)
    assert night["lines"][1:] == ["Night: 05:30 – 23:20", "on the road, about 100 km before C"]


def test_the_trips_of_one_base_are_coloured_by_how_empty_they_are():
    legs = layer(views.route_map(VIEW.only(base="B")), "legs")["legs"]
    assert {leg["colour"] for leg in legs} == {theme.FAINT, theme.PRIMARY, theme.IDLE}
    with pytest.raises(InputError, match="no base 'Z'"):
        VIEW.only(base="Z")


def test_the_timeline_runs_past_midnight_with_the_night_and_the_next_days_window():
    figure = views.gantt(VIEW.only(truck="T1"))
    assert (bars(figure)["Night"], bars(figure)["Empty running"]) == ([(330, 1070)], [(0, 100), (1500, 400)])
    assert next(figure.select_traces({"name": "Client's window"})).x[:2] == (1490, 1510)
    assert "00:00 +1" in figure.layout.xaxis.ticktext and [line.x0 for line in figure.layout.shapes] == [1440]


def test_each_base_has_its_bays_its_schedule_and_its_stock():
    assert [line.split(" · ")[0] for line in bays.bay_use(VIEW).splitlines()] == ["Porto", "Sertão"]
    assert [bar.base for bar in views.bay_chart(VIEW).select_traces({"type": "bar"})] == [(0,), (100, 130)]
    assert [tuple(row.values()) for row in sheet(VIEW, "Drawn by product")] == [
        ("Porto", "Diesel", 5000, None, None),
        ("Sertão", "Diesel", 10_000, 12_345, 2345),
        ("Sertão", "Etanol", 0, 900, 900),
    ]
    assert "Diesel 10,000 L 12,345 L 2,345 L" in words(bays.stock_table(VIEW.only(base="B")))
    _, porto, _, inland, bay = map(words, exports.loading_schedule(VIEW).split(b'<section class="sheet">'))
    assert "Porto" in porto and "T1" not in porto
    assert "Sertão" in inland and "2,345 L" in inland and "Bay 1" in bay and "T1, trip 1" in bay


def test_a_drivers_sheet_gives_the_first_drive_the_base_the_night_and_the_address():
    text = words(exports.exported(VIEW.only(truck="T1"), ".html"))
    expected = [
        "home base: Porto", "Driver Zé Maria", "00:00 Leave Porto empty for Sertão: 100 km",
        "Load 01:40 at Sertão in bay 1", "reach Porto 07:40 +1", "Night, 17 h 50 05:30–23:20",
        "Rua do Sol, 7 · Patos/PB", "01:00 +1",
    ]  # fmt: skip
    places = [text.index(part) for part in expected]
    assert places == sorted(places)


def test_pay_and_idle_volume_are_measured_from_the_trips_base():
    far, near, other = views.earnings_by(VIEW, "trip").itertuples()
    assert (far.pay, near.pay, other.pay) == (5 * 300, 5 * 20, 5 * 80)
    assert (far.cost, far.hours) == (800 + 200, (1900 - 1070) / 60)
    bands = idle.idle_by_band(VIEW, "truck", [0, 100, 300, 400])
    assert list(bands.loc["T1"]) == pytest.approx([100 * 5000, 200 * 5000, 0])
    assert "1,500,000" in idle.idle_cards(VIEW) and ">0<" in idle.idle_cards(VIEW)


def test_tables_and_geojson_name_the_bases():
    tables = views.tables(VIEW)
    assert list(tables.trips.base) == list(tables.stops.base) == ["B", "A", "B"]
    assert (list(tables.stops.base_km), list(tables.trips.nights)) == ([300, 20, 80], [1, 0, 0])
    for name in ("Trips", "Deliveries", "Loading", "Loading schedule"):
        assert {row["Base"] for row in sheet(VIEW, name)} == {"Porto", "Sertão"}
    found = [feature["properties"] for feature in json.loads(exports.exported(VIEW, ".geojson"))["features"]]
    assert [one["id"] for one in found if one["kind"] == "base"] == ["A", "B"]
    assert [one["base"] for one in found if one["kind"] == "leg"] == list("BBBAABB")
    assert [one["truck"] for one in found if one["kind"] == "night"] == ["T1"]


def test_bases_with_one_name_go_by_their_ids():
    twins = examples.two_bases("Porto").scenario
    assert [labels.base_name(twins, base) for base in twins.bases] == ["A", "B"]


def test_an_exported_plan_reads_back_with_its_bases_and_nights(tmp_path):
    for path in exports.export(VIEW, tmp_path / "plan.csv", tmp_path / "plan.xlsx"):
        routes = plan_of_routes(VIEW.scenario, read_routes(path, VIEW.scenario), STUDY).routes
        assert views.PlanView(VIEW.scenario, VIEW.plan.replace(routes=routes)).report == VIEW.report


def test_a_carrier_learns_neither_the_stock_nor_what_the_others_draw(tmp_path):
    own = VIEW.only(carrier="Azul")
    assert sheet(own, "Drawn by product") == [{"Base": "Sertão", "Product": "Diesel", "Drawn (L)": 5000}]
    texts = [path.read_text("utf-8") for path in exports.export(own, tmp_path) if path.suffix != ".xlsx"]
    for text in (*texts, views.carrier_report(VIEW, "Azul"), bays.stock_table(own.only(base="B"))):
        assert not [word for word in ("RIVAL", "secreto", "12,345", "12345", "Etanol") if word in text]


def test_a_comparison_says_what_moved_between_bases():
    mine, rivals = VIEW.plan.routes
    other = views.PlanView(
        VIEW.scenario, VIEW.plan.replace(routes=[mine, rivals.replace(trips=rivals.trips[:1])])
    )
    assert list(views.figure_table(VIEW, other).loc["Delivered from Sertão (L)"]) == [10_000, 5000, -5000]
    (moved,) = views.changed_clients(VIEW, other).itertuples()
    assert (moved.client, moved.bases_a, moved.bases_b) == ("D", "Porto, Sertão", "Porto")


def test_the_days_views_name_its_bases():
    scenario = VIEW.scenario
    assert list(day.clients_table(scenario)["Nearest base"]) == ["Sertão", "Porto"]
    assert layer(day.day_map(scenario), "backdrop")["bases"][1]["lines"][2] == "Stock of Diesel: 12,345 L"
    assert [one["colour"] for one in layer(day.day_map(scenario), "markers")] == list(theme.BASES[:2])
    rules = day.rules_table(scenario).set_index("Rule")
    assert list(rules.loc["Loading (min)", ["Porto", "Sertão"]]) == ["20", "30"]


def test_the_cut_factor_chart_has_room_for_a_hop_measured_from_a_far_base():
    stops = [stop("D", 20, (2, "O2", 5000)), stop("C", 400, (1, "O1", 5000))]
    view = views.PlanView(VIEW.scenario, plan_of({"T1": [trip(0, *stops)]}))
    (hop,) = plan_hops(view.day, view.report, Rules())
    figure = examples.cut_chart(Pairs(view.scenario).judge(Rules()), own=[hop])
    assert (hop.near, hop.far) == (20, 400) and figure.layout.xaxis.range[1] > 400
    dots = [(x, y) for trace in figure.data[:4] for x, y in zip(trace.x, trace.y, strict=True)]
    assert dots == [(300, 300 / 80)]  # the pair, from the base that is nearest to both


@pytest.mark.parametrize("seed", range(12))
def test_the_views_agree_with_the_checker_on_random_regions_also_after_a_bad_morning(seed):
    scenario = region_day(seed)
    plan = brvrp.solve(scenario, real_settings(seed), solver="ga", iterations=1, workers=1)
    shown = [views.PlanView(scenario, plan)]
    if trips := shown[0].trips:
        first, others = trips[0], {one.truck.id: 90 for one in trips if one.truck is not trips[0].truck}
        news = Changes(at=first.leaves + 5, broken_down=[first.truck.id], late=others)
        again = replan(scenario, plan, news, iterations=5, workers=1)
        shown.append(views.PlanView(again.scenario, again.plan))
    for view in shown:
        report, earned, drawn = view.report, views.earnings_by(view, "trip"), views.tables(view).drawn
        assert (earned.cost.sum(), earned.km.sum()) == pytest.approx((report.figures.cost, report.figures.km))
        litres = {(row.base, row.product): row.litres for row in drawn.itertuples() if row.litres}
        assert litres == pytest.approx(report.drawn)
        assert earned.litres.sum() + earned.stranded.sum() == pytest.approx(drawn.litres.sum())
        nights = report.figures.nights
        assert len(bars(views.gantt(view)).get("Night", ())) == nights
        assert exports.exported(view, ".html").count(b'"pause night"') == nights
        assert exports.exported(view, ".geojson").count(b'"kind": "night"') == nights
        assert views.route_map(view) and exports.loading_schedule(view) and views.bay_chart(view)
