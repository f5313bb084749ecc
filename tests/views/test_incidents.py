"""Breakdowns, delays and trucks that are out, as the planner, the drivers and the carriers see them."""

from brvrp import views
from brvrp.views import exports
from tests.views import examples
from tests.views.examples import bars, sheet, words

VIEW = examples.bad_morning()


def test_the_example_is_legal_but_for_its_overrun():
    assert VIEW.report.ok and [(one.truck, one.amount) for one in VIEW.overruns] == [("RIVAL-7", 70)]


def test_the_timeline_shows_trucks_that_are_out_delays_and_overruns():
    figure = views.gantt(VIEW)
    assert figure.layout.yaxis.ticktext == ("T1", "RIVAL-7", "T3")
    assert bars(figure)["Out of service"] == [(360, figure.layout.xaxis.range[1] - 360), (360, 180)]
    assert bars(figure)["Delay"] == [(340, 100)]
    (overrun,) = figure.select_traces({"name": "Overrun"})
    assert (overrun.x, overrun.y) == ((470,), (1,)) and "70 min" in overrun.hovertext[0]


def test_a_breakdown_keeps_its_loading_its_km_and_its_fuel_and_earns_nothing():
    broken, _ = views.earnings_by(VIEW, "trip", rate=1).itertuples()
    assert (broken.km, broken.stranded, broken.litres, broken.pay, broken.fill) == (60, 15_000, 0, 0, 75)
    row = sheet(VIEW, "Trips")[0]
    assert (row["Truck"], row["km"], row["Litres"], row["Stranded fuel (L)"]) == ("T1", 60, 0, 15_000)
    assert sheet(VIEW, "Loading schedule")[0]["Load (L)"] == 15_000
    assert [row["Litres"] for row in sheet(VIEW, "Loading") if row["Truck"] == "T1"] == [10_000, 0, 5000]
    assert views.tables(VIEW).drawn.litres.sum() == sum(VIEW.report.drawn.values()) == 20_000


def test_a_carrier_is_told_of_its_own_trucks_only():
    report = words(views.carrier_report(VIEW, "Azul"))
    expected = ("Stranded fuel 15,000 L", "Distance 60 km", "broke down at 06:00, with 15,000 L aboard")
    assert all(text in report for text in (*expected, "out of service", "Diesel S10"))
    assert "RIVAL-7" not in report and "T3" not in report
    assert [row["Truck"] for row in sheet(VIEW.only(carrier="Azul"), "Incidents")] == ["T1"]
    assert "Overrun · RIVAL-7" in words(views.carrier_report(VIEW, "Concorrente"))


def test_each_drivers_sheet_says_what_happened_to_that_truck():
    _, broken, late = map(words, exports.exported(VIEW, ".html").split(b'<section class="sheet">'))
    assert "Out of service T1 broke down at 06:00" in broken and "Overrun" not in broken
    assert "1 Posto Alfa · Stranded fuel: 10,000 L 2 B · Stranded fuel: 5,000 L" in broken
    assert "Delay, 100 min 05:40–07:20" in late and "too long, by 70 min" in late
    assert "Out of service" not in late


def test_the_summary_lists_who_is_out_and_the_overruns():
    rows = {row["Item"]: row["Value"] or row["Detail"] for row in sheet(VIEW, "Summary")}
    assert (rows["Out of service"], rows["Stranded fuel (L)"]) == ("T1 broke down at 06:00", 15_000)
    assert rows["Overrun"].endswith("by 70 min")
    assert list(views.tables(VIEW).overruns.minutes) == [70]
