import re
import subprocess
import sys

import pytest

from brvrp import InputError, views
from brvrp.text import speaking
from brvrp.views import bays, comparison, exports, idle, labels, tanker, theme
from brvrp.views.basemap import page_of
from brvrp.views.carrier import earnings_table
from brvrp.views.earnings import priced
from brvrp.views.markup import text_table
from brvrp.views.names import run_name
from tests.builders import plan_of, stop, tiny_day, trip, truck
from tests.views import examples


def everything(view):
    """Every view of a plan, as the text that reaches a browser."""
    other = examples.two_carriers()
    charts = [
        views.gantt(view),
        views.idle_matrix(view),
        views.idle_matrix(view, other, by="carrier"),
        views.bay_chart(view),
    ]
    return [
        *(chart.to_json().replace("\\u003c", "<") for chart in charts),
        page_of(views.route_map(view, other)),
        page_of(views.idle_map(view)),
        views.figure_cards(view),
        views.tankers(view),
        bays.loading_table(view),
        bays.stock_table(view),
        exports.loading_schedule(view).decode(),
        exports.exported(view, ".html").decode(),
        *(earnings_table(priced(view, 1), by) for by in ("trip", "truck", "carrier")),
        tanker.empty_tankers(view.trucks),
        comparison.figures_compared(view, other),
        comparison.change_cards(other, view),
        text_table(idle.worst_legs(view)),
        text_table(comparison.settings_rows([view, other])),
        *(views.carrier_report(view, carrier, against=other, rate=1) for carrier in view.carriers[:1]),
    ]


@pytest.mark.parametrize(
    "example",
    [
        examples.no_day,
        examples.no_trips,
        examples.broken,
        examples.no_positions,
        examples.some_positions,
        examples.real_base,
        examples.two_bases,
        examples.bad_morning,
    ],
)
def test_odd_and_illegal_plans_can_be_drawn_and_exported(example):
    view = example()
    with speaking("pt"):
        assert not [text for text in everything(view) if re.search(r">\s*(nan|None)|[:,[]NaN", text)]
    assert all(exports.exported(view, kind) for kind in exports.FILE_NAMES)
    tables = views.tables(view)
    assert len(tables.violations) == len(view.report.violations)
    assert tables.legs.km.sum() == view.report.figures.km


@pytest.mark.parametrize("example", [examples.hostile, examples.hostile_base])
def test_a_hostile_name_never_reaches_a_page_as_markup(example):
    for text in everything(example()):
        assert "<img src=x" not in text
        assert "</script><!--" not in text


def test_plotly_is_given_no_template_or_formula_of_the_users():
    assert theme.plain("%{x} $a$ <b>") == "&#37;{x} &#36;a&#36; &lt;b&gt;"


def test_a_plan_narrows_by_carrier_truck_and_trip():
    view = examples.swapped()
    assert view.carriers == ["Azul", "Concorrente", ""]
    assert [trip.title for trip in view.only(carrier="").trips] == ["T3, trip 1"]
    assert [client.id for client in view.only(truck="T1", trip=1).clients] == ["A", "B"]
    assert not view.only(truck="T1", trip=2).trips
    with pytest.raises(InputError, match="no truck 'T9'"):
        view.only(truck="T9")


def test_the_gantt_chart_covers_the_day_and_shows_the_window():
    figure = views.gantt(examples.two_carriers().only(truck="T1"))
    bars = {bar.name: list(zip(bar.base, bar.x, strict=True)) for bar in figure.data if bar.type == "bar"}
    assert bars == {
        "Loading": [(300, 30)],
        "Driving with fuel": [(330, 40), (380, 60)],
        "Waiting": [(440, 40)],
        "Unloading": [(370, 10), (480, 10)],
        "Empty running": [(490, 100)],
    }
    assert next(figure.select_traces({"name": "Client's window"})).x[:2] == (480, 600)
    assert figure.layout.xaxis.ticktext[:2] == ("05:00", "06:00")


def test_each_compartment_shows_its_product_and_client():
    (drawn,) = tanker.loaded_tankers(examples.two_carriers().only(truck="T1"))
    assert [
        (cell.capacity, cell.product, cell.client and cell.client.label, cell.stop) for cell in drawn.cells
    ] == [
        (10_000, "Diesel S10", "Posto Alfa", 1),
        (5000, "", None, 0),
        (5000, "Diesel", "B", 2),
    ]


def test_many_like_compartments_are_drawn_as_one():
    day = tiny_day({"A": 10}, [("A", 30)], [truck(sizes=[1] * 200)])
    plan = plan_of({"T1": [trip(0, stop("A", 10, *((n, "O1", 1) for n in range(1, 31))))]})
    (drawn,) = tanker.loaded_tankers(views.PlanView(day, plan))
    assert [(cell.numbers, cell.litres) for cell in drawn.cells] == [("1–30", 30), ("31–200", 0)]


def test_tables_are_in_litres_and_clock_times():
    tables = views.tables(examples.two_carriers())
    first = tables.trips.iloc[0]
    assert (first.start, first.end, first.litres, first.fill) == ("05:00", "09:50", 15_000, 0.75)
    assert list(tables.stops.start) == ["06:10", "08:00", "05:50"]
    assert list(tables.loads.compartment) == [1, 3, 1]
    assert tables.legs.idle_litre_km.sum() == 1_200_000
    assert list(tables.orders.unmet_litres) == [0, 0, 0, 5000]


def test_numbers_follow_the_language_in_text_and_in_charts():
    assert labels.FIGURES["unmet"].show(2.5, 5000) == "12,500 L"
    assert theme.chart().layout.separators == ".,"
    with speaking("pt"):
        assert labels.FIGURES["unmet"].show(2.5, 5000) == "12.500 L"
        assert labels.FIGURES["score"].show(1234.5, 5000) == "1.234,50"
        assert theme.chart().layout.separators == ",."


def test_a_product_keeps_its_colour_from_day_to_day_and_shares_it_with_no_other():
    one, other = (
        theme.product_colours(["Etanol", "Nafta"]),
        theme.product_colours(["Diesel X", "B100", "Etanol"]),
    )
    assert one["Etanol"] == other["Etanol"]
    assert len(set(other.values())) == 3


def test_only_straight_line_distances_are_called_estimates():
    day = examples.no_trips().scenario
    assert labels.estimate_note(day) is None
    assert "× 1.4" in labels.estimate_note(day.replace(travel={"detour": 1.4}))


@pytest.mark.parametrize(
    ("name", "portuguese"),
    [
        ("day1 · Betim, MG (synthetic) · hybrid C1", "dia 1 · Betim, MG (sintético) · híbrido C1"),
        ("Terça · ga · replanned 10:30", "Terça · genético · replanejado 10:30"),
        ("Paraíba, day 1 (synthetic orders) · bays 3", "Paraíba, dia 1 (pedidos sintéticos) · baias 3"),
        ("hybrid · gasolina · manual do turno", "hybrid · gasolina · manual do turno"),
    ],
)
def test_only_the_products_own_words_in_a_runs_name_are_translated(name, portuguese):
    assert run_name(name) == name
    with speaking("pt"):
        assert run_name(name) == portuguese


def test_labels_load_without_the_drawing_libraries():
    script = "import sys, brvrp.views.labels; print({'pandas', 'folium', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
