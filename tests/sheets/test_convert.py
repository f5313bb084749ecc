"""Writing a day, and reading it back."""

import csv
import json
import re

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import brvrp
from brvrp import InputError, Scenario, io
from brvrp.cli import app
from brvrp.io.sheets.writing import example_day, scenario_tables, template_bytes
from brvrp.io.tables import csv_bytes, xlsx_bytes
from brvrp.text import speaking
from tests.builders import random_day, tiny_day, truck

TRICKY = [
    "=1+1", "+55 31", "-x", "@a", "'", "'=a", "007", "1-2", "1E5", "12345678901234", "1,23457E+13", "TRUE",
    " a ", "a\r\nb", "a;b", "a, b", "(a)", '"', '"a"', '" a"', '""', "\\", "-", "Total", "Total Diesel",
    "#N/A", "\x00", "\xa0", "e\u0301", "_x0041_x0042_", "<r>&</r>", '="1"', "BASE", "base", "km", "From",
    "Latitude", "no road", "0", "\ufeff", "\uffff", "😀", "a\nb;c;d;e;f,g,h,i,j,k,l,m", "sep=;", "L",
    "\u2028", "\x85", "[a]",
]  # fmt: skip


def again(day, language):
    """The day after a workbook, and after CSV files."""
    with speaking(language):
        tables = scenario_tables(day)
        forms = [
            [io.File("a.xlsx", xlsx_bytes(tables))],
            [io.File(f"{t.name}.csv", csv_bytes(t)) for t in tables],
        ]
    return [io.read(files).scenario for files in forms]


def day_full_of(text, number=5000.0):
    return Scenario.parse(
        {
            "name": text,
            "note": text,
            "base": {"id": text, "name": text, "lat": 0, "lon": 0, "hours": [number, number]},
            "travel": {"km": [[0, number], [None, 0]], "minutes": [[None, number], [number, 0]]},
            "clients": [
                {"id": text, "name": text, "lat": number % 90, "lon": -(number % 180), "stop_minutes": number}
                | {"requires": [text, text], "banned_trucks": [text], "max_truck_litres": number}
            ],
            "orders": [{"id": text, "client": text, "product": text, "litres": number, "ready": number}],
            "trucks": [
                truck(
                    text,
                    [{"litres": number, "products": [text, "x"]}, {"litres": 1, "products": []}],
                    carrier=text,
                )
            ],
        }
    )


@pytest.mark.parametrize("seed", range(12))
def test_every_field_comes_back(seed, tmp_path):
    day = random_day(seed)
    for target in ("day.json", "day.xlsx", "tables"):
        with speaking("pt" if seed % 2 else "en"):
            io.save(day, tmp_path / target)
        reading = io.read(tmp_path / target)
        assert (reading.scenario, reading.notes) == (day, ())


@pytest.mark.parametrize("number", range(len(TRICKY)))
def test_tricky_text_comes_back(number):
    day = day_full_of(TRICKY[number])
    assert again(day, "pt" if number % 2 else "en") == [day, day]


@settings(max_examples=20)
@given(
    st.lists(st.sampled_from(TRICKY) | st.text(min_size=1, max_size=4), min_size=1, max_size=3).map("".join),
    st.floats(1e-9, 1e7),
    st.sampled_from(["en", "pt"]),
)
@example("a", 12.345, "pt")
@example("a", 4500.1234, "en")
def test_any_text_and_number_come_back(text, number, language):
    day = day_full_of(text, number)
    assert again(day, language) == [day, day]


@pytest.mark.parametrize("note", ["", "ã \n" * 20_000])
def test_an_empty_day_with_empty_or_long_text_comes_back(note):
    day = tiny_day({}, [], [], name="", note=note)
    assert again(day, "en") == [day, day]


def test_nothing_in_a_workbook_is_a_formula(tmp_path):
    io.save(day_full_of("=1+1"), tmp_path / "day.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "day.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def saved_by_brazilian_excel(cell):
    """Numbers lose their zeros, and times past 24 h gain seconds."""
    if re.fullmatch(r"-?\d+(,\d+)?", cell):
        return f"{float(cell.replace(',', '.')):.10G}".replace(".", ",")
    assert not re.match(r"[=+@]|-\D|\d+[-/]\d+$", cell), "Excel would take this for a formula or a date"
    return f"{cell}:00" if re.fullmatch(r"(2[4-9]|[3-9]\d):\d\d", cell) else cell


@pytest.mark.parametrize("id", ["007", "12345678000199", "1-2", "=A1", "São João"])
def test_csv_files_survive_excel(id, tmp_path):
    day = tiny_day(
        {id: 12.345}, [(id, 5000)], clients={id: {"lat": -19.968, "lon": -44.1, "window": [1320, 1530]}}
    )
    with speaking("pt"):
        io.save(day, tmp_path)
    for path in tmp_path.glob("*.csv"):
        rows = list(csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))
        with path.open("w", encoding="cp1252", newline="") as stream:
            csv.writer(stream, delimiter=";").writerows(map(saved_by_brazilian_excel, row) for row in rows)
    assert brvrp.load(tmp_path) == day


def test_converting_again_leaves_no_stale_table(tmp_path):
    io.save(tiny_day({"A": 10}, [("A", 5000)]), tmp_path)
    with speaking("pt"):
        day = example_day()
        io.save(day, tmp_path)
    assert brvrp.load(tmp_path) == day


def test_a_folder_with_the_users_own_tables_is_left_alone(tmp_path):
    (tmp_path / "pedidos.csv").write_text("cliente;produto;litros\nA;Diesel;5000")
    with pytest.raises(InputError, match=r"pedidos\.csv"):
        io.save(example_day(), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["pedidos.csv"]


def test_a_form_that_cannot_be_written_is_refused(tmp_path):
    with pytest.raises(InputError, match="no extension"):
        io.save(example_day(), tmp_path / "day.csv")


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_template_is_a_day_named_after_its_file(language):
    with speaking(language):
        reading = io.read([io.File("segunda.xlsx", template_bytes())])
        assert (reading.scenario, reading.notes) == (example_day().replace(name="segunda"), ())


def test_convert_takes_new_orders_onto_a_day_and_warns_by_cell(tmp_path):
    (tmp_path / "hoje.csv").write_text("cliente;produto;litros\nC001;Diesel;7.500")
    arguments = ["convert", str(tmp_path / "hoje.csv"), str(tmp_path / "hoje.json"), "--onto", "day1"]
    result = CliRunner().invoke(app, arguments)
    assert "85 clients, 1 orders (7,500 L), 28 trucks" in result.stdout
    assert "row 2, column C (litros) (P1): " in result.stderr
    assert json.loads((tmp_path / "hoje.json").read_bytes())["name"] == "hoje"
