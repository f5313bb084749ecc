import csv
import io
import json
import zipfile
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

from brvrp import InputError, load_plan, views
from brvrp.analysis.own_routes import plan_of_routes
from brvrp.io.sheets.routes import read_routes
from brvrp.text import speaking
from brvrp.views.exports import FILE_NAMES, export, exported
from brvrp.views.exports.folder import LISTING
from brvrp.views.plan_view import PlanView
from tests.builders import plan_of, stop, tiny_day, trip, truck
from tests.views import examples

DAY = tiny_day(
    {"A": 30, "B": 40.5, "C": 50},
    [("A", 10000), ("B", 5000, {"product": "Etanol"}), ("C", 8000)],
    [truck("T1", [5000] * 4, carrier="Alfa"), truck("T2", [5000], carrier="Beta"), truck("T3")],
    {"A": {"name": "=1+1"}, "B": {"name": "<b>São João</b>", "window": [90, 200]}, "C": {"name": "Rival"}},
)
ROUTES = {
    "T1": [trip(10, stop("A", 40, (1, "O1", 5000), (4, "O1", 5000)), stop("B", 90, (2, "O2", 5000)))],
    "T2": [trip(0, stop("C", 50, (1, "O3", 5000)))],
}
VIEW = PlanView(DAY, plan_of(ROUTES))


def workbook(view=VIEW):
    return openpyxl.load_workbook(io.BytesIO(exported(view, ".xlsx")))


def rows(sheet, *columns):
    header, *body = sheet.values
    return [tuple(row[header.index(column)] for column in columns) for row in body]


def test_the_summary_has_the_checkers_figures_in_litres():
    summary = dict(rows(workbook()["Summary"], "Item", "Value"))
    assert (summary["Ordered (L)"], summary["Delivered (L)"], summary["Not delivered (L)"]) == (
        23000,
        20000,
        3000,
    )
    assert (summary["Idle volume (L)"], summary["Distance (km)"]) == (5000, 181)
    assert summary["Score"] == round(VIEW.report.figures.score, 2)


def test_trips_have_real_times_and_numbers():
    first, _ = rows(workbook()["Trips"], "Truck", "Loads at", "Litres", "Fill rate (%)", "km")
    assert first == ("T1", timedelta(minutes=10), 15000, 75, 81)


def test_loading_lists_every_compartment_in_the_order_of_the_queue():
    assert rows(workbook()["Loading"], "Truck", "Compartment", "Product", "Litres", "Stop") == [
        ("T2", 1, "Diesel", 5000, 1),
        ("T1", 1, "Diesel", 5000, 1),
        ("T1", 2, "Etanol", 5000, 2),
        ("T1", 3, "(empty)", 0, None),
        ("T1", 4, "Diesel", 5000, 1),
    ]


def test_unmet_orders_come_with_their_cause():
    found = rows(workbook()["Not delivered"], "Order", "Not delivered (L)", "Cause", "Certainty")
    assert found == [("O3", 3000, "No compartment small enough", "proven")]


def test_a_name_like_a_formula_stays_text():
    cells = [cell for sheet in workbook() for row in sheet.rows for cell in row if "=1+1" in str(cell.value)]
    assert len(cells) == 4
    assert {cell.data_type for cell in cells} == {"s"}
    assert "'=1+1" in exported(VIEW, ".csv").decode()


def test_in_portuguese_the_tables_are_as_a_brazilian_excel_expects():
    with speaking("pt"):
        assert workbook().sheetnames == ["Resumo", "Viagens", "Entregas", "Carregamento", "Não entregue"]
        archive = zipfile.ZipFile(io.BytesIO(exported(VIEW, ".zip")))
    assert "nao-entregue.csv" in archive.namelist()
    first, _ = csv.DictReader(io.StringIO(archive.read("viagens.csv").decode("utf-8-sig")), delimiter=";")
    assert (first["Caminhão"], first["Carrega às"], first["Litros"]) == ("T1", "00:10", "15000")


def test_each_driver_with_a_trip_gets_a_sheet():
    _, first, second = exported(VIEW, ".html").decode().split('<section class="sheet">')
    assert "&lt;b&gt;São João&lt;/b&gt;" in first
    assert all(
        text in first for text in ("T1, trip 1", "10,000 L", "window 01:30–03:20", "arrives 00:50", "Empty")
    )
    assert "Rival" in second and "Rival" not in first


def test_geojson_has_longitude_first_and_a_line_for_each_leg():
    features = json.loads(exported(VIEW, ".geojson"))["features"]
    assert features[0]["geometry"] == {"type": "Point", "coordinates": [-44, -20]}
    assert features[3]["properties"]["unmet_litres"] == 3000
    legs = [feature for feature in features if feature["properties"]["kind"] == "leg"]
    assert [leg["properties"]["km"] for leg in legs] == [30, 10.5, 40.5, 50, 50]
    assert legs[0]["geometry"]["coordinates"] == [[-44, -20], [DAY.clients[0].lon, -20]]


def test_a_carriers_files_hold_nothing_of_the_others(tmp_path):
    files = export(VIEW.only(carrier="Alfa"), tmp_path)
    texts = [path.read_text(encoding="utf-8") for path in files if path.suffix != ".xlsx"]
    texts += [str(list(sheet.values)) for sheet in workbook(VIEW.only(carrier="Alfa"))]
    assert all("T1" in text and not any(word in text for word in ("T2", "Beta", "Rival")) for text in texts)


def everything_for(view, carrier, folder):
    """What each kind of file says. Workbooks and archives carry the time, so they are opened."""
    own = view.only(carrier=carrier)
    files = {
        path.name: path.read_bytes() for path in export(own, folder, money=True) if path.suffix != ".xlsx"
    }
    sheets = openpyxl.load_workbook(io.BytesIO(exported(own, ".xlsx", money=True)))
    report = views.carrier_report(view, carrier, against=view, money=True)
    return files, [list(sheet.values) for sheet in sheets], report


def test_a_carriers_files_are_the_same_whatever_the_others_deliver_even_to_its_clients(tmp_path):
    def planned(ordered, rivals, cost, name):
        fleet = [truck("T1", [5000], carrier="Alfa"), truck("T2", [5000], carrier="Beta", cost={"day": cost})]
        day = tiny_day({"A": 30}, [("A", ordered, {"up_to": 20000})], fleet, freight_rate=0.5)
        trips = [trip(100 * n, stop("A", 100 * n + 30, (1, "O1", 5000))) for n in range(3)]
        return PlanView(day, plan_of({"T1": trips[:1], "T2": trips[:rivals]}), name)

    one, other = planned(6000, 0, 100, "no Beta"), planned(9000, 3, 700, "mostly Beta")
    assert everything_for(one, "Alfa", tmp_path) == everything_for(other, "Alfa", tmp_path)


def test_money_is_written_only_on_request(tmp_path):
    view = examples.real_base()
    for money in (True, False):
        export(view, tmp_path, money=money)
        book = openpyxl.load_workbook(tmp_path / "dispatch.xlsx")
        assert {
            "Pay by trip" in book,
            any(item.startswith("Cost") for (item,) in rows(book["Summary"], "Item")),
            (tmp_path / "csv" / "pay-by-trip.csv").exists(),
            load_plan(tmp_path / "plan.json").figures is not None,
        } == {money}


@pytest.mark.parametrize("earlier", ["en", "pt"])
def test_a_carriers_folder_keeps_nothing_of_an_earlier_export(earlier, tmp_path):
    view = examples.real_base()
    with speaking(earlier):
        export(PlanView(view.scenario, view.plan.replace(rules={"reserve": 1440})), tmp_path, money=True)
    assert len(list((tmp_path / "csv").iterdir())) == 11
    (tmp_path / "notes.txt").write_text("mine")
    written = export(VIEW.only(carrier="Alfa"), tmp_path)
    assert {path.name for path in set(tmp_path.rglob("*")) - set(written)} == {"csv", "notes.txt", LISTING}


@pytest.mark.parametrize("touched", ["plan.json", "csv/summary.csv", LISTING])
def test_a_file_that_may_be_the_users_is_not_removed_and_stops_a_carriers_export(touched, tmp_path):
    written = export(VIEW, tmp_path)
    (tmp_path / touched).write_text("mine")
    with pytest.raises(InputError, match=r"holds .*(plan\.json|summary\.csv).*another folder"):
        export(VIEW.only(carrier="Alfa"), tmp_path)
    assert all(path.exists() for path in written)


def test_the_summary_says_which_working_day_applied():
    view = PlanView(DAY, plan_of(ROUTES, rules={"driver": {"max_day": 600}}))
    assert "up to 10 h" in dict(rows(workbook(view)["Summary"], "Item", "Detail"))["Drivers"]


def test_broken_rules_are_shown_and_no_load_is_lost():
    twice = trip(0, stop("C", 50, (1, "O3", 4000), (1, "O3", 2000), (9, "O3", 2000)))
    view = PlanView(DAY, plan_of({"T2": [twice, trip(200)]}))
    assert sum(litres for (litres,) in rows(workbook(view)["Loading"], "Litres")) == 8000
    assert ("the compartment is loaded twice",) in rows(workbook(view)["Broken rules"], "Cause")
    assert "this route breaks a rule" in exported(view, ".html").decode()


@pytest.mark.parametrize("extension", FILE_NAMES)
def test_a_plan_with_no_trips_exports(extension, tmp_path):
    [path] = export(PlanView(DAY, plan_of({})), tmp_path / f"out{extension.upper()}")
    assert path.stat().st_size > 50


def test_a_folder_gets_every_kind_of_file(tmp_path):
    export(VIEW, tmp_path / "out")
    names = {path.name for path in (tmp_path / "out").iterdir()}
    assert names == {
        "dispatch.xlsx",
        "drivers.html",
        "loading.html",
        "routes.geojson",
        "plan.json",
        "csv",
        LISTING,
    }
    assert load_plan(tmp_path / "out" / "plan.json").routes == VIEW.plan.routes


def test_an_unknown_extension_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(InputError, match=r"sheets\.pdf: .*print the \.html"):
        export(VIEW, tmp_path / "sheets.pdf")
    assert not list(tmp_path.iterdir())


def test_what_has_no_position_has_no_geometry_and_keeps_its_properties():
    features = json.loads(exported(examples.some_positions(), ".geojson"))["features"]
    unplaced = [feature["properties"] for feature in features if feature["geometry"] is None]
    assert [one.get("id") or one["km"] for one in unplaced] == ["B", 60, 100]


def test_a_locked_file_leaves_the_whole_folder_as_it_was(tmp_path, monkeypatch):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def rename(path, to, usual=Path.rename):
        if path.name == "deliveries.csv":
            raise PermissionError(13, "in use")
        return usual(path, to)

    export(VIEW, tmp_path)
    before = contents()
    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(InputError, match=r"deliveries\.csv: cannot be written"):
        export(examples.real_base(), tmp_path / "new.xlsx", tmp_path)
    assert contents() == before


def test_a_folder_keeps_no_table_of_an_earlier_plan_and_all_of_the_users_files(tmp_path):
    export(examples.real_base(), tmp_path)
    (tmp_path / "csv" / "notes.csv").write_text("mine")
    written = export(VIEW, tmp_path)
    assert {path.name for path in set((tmp_path / "csv").iterdir()) - set(written)} == {"notes.csv"}


def test_the_loading_schedule_cannot_take_the_place_of_the_drivers_sheets(tmp_path):
    with pytest.raises(InputError, match="file of its own"):
        export(VIEW, tmp_path / "a.html", loading=tmp_path / "a.html")


@pytest.mark.parametrize("spoken", ["en", "pt"])
@pytest.mark.parametrize(
    "text", ["#N/A", "#REF!", "#N/D", "-", "Total", "007", "=A1", " x ", "1,2E+13", "NULL"]
)
def test_awkward_text_survives_export_and_scoring(text, spoken, tmp_path):
    day = tiny_day({text: 10.123}, [(text, 5000, {"id": text, "product": text})], [truck(text, [5000])])
    plan = plan_of({text: [trip(0.25, stop(text, 10.5, (1, text, 5000)))]})
    with speaking(spoken):
        for path in export(PlanView(day, plan), tmp_path / "plan.csv", tmp_path / "plan.xlsx"):
            assert plan_of_routes(day, read_routes(path, day)).routes == plan.routes


def test_breaks_and_times_survive_export_and_scoring(tmp_path):
    view = examples.real_base()
    for path in export(view, tmp_path / "plan.csv", tmp_path / "plan.xlsx"):
        routes = plan_of_routes(view.scenario, read_routes(path, view.scenario)).routes
        again = PlanView(view.scenario, view.plan.replace(routes=routes))
        assert again.report == view.report
