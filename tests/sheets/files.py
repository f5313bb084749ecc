"""A small synthetic day, and files to read onto it."""

from io import BytesIO

import pytest
import xlsxwriter

from brvrp import InputError, Scenario, io

DAY = Scenario.parse(
    {
        "name": "Ontem",
        "base": {"id": "BASE", "name": "Betim", "lat": -19.968, "lon": -44.098, "hours": [300, 1320]},
        "clients": [
            {"id": "C1", "name": "Posto São João", "lat": -19.95, "lon": -44.18},
            {"id": "C2", "name": "Posto Total", "lat": -19.91, "lon": -44.05},
            {"id": "C3", "name": "Viçosa", "lat": -20.75, "lon": -42.89},
        ],
        "orders": [],
        "trucks": [
            {"id": "T01", "compartments": [{"litres": 5000}] * 3, "features": ["bomba", "novo"]},
            {"id": "T02", "compartments": [{"litres": 5000}] * 2},
        ],
    }
)


def workbook(sheets, dress=None):
    """From lists of rows by the sheet's name. `dress(sheet, book)` then formats the first sheet."""
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if dress:
            dress(book.worksheets()[0], book)
    return io.File("export.xlsx", content.getvalue())


def file_of(table):
    """Text is a CSV file with ` ¶ ` between its lines, and a list of rows is a workbook."""
    if isinstance(table, io.File):
        return table
    if isinstance(table, str):
        return io.File("export.csv", table.replace(" ¶ ", "\r\n").encode())
    return workbook({"Planilha1": table})


def take(table, onto=DAY, **answers):
    return io.read([file_of(table)], onto, **answers)


def orders(table, **answers):
    return [(order.client, order.product, order.litres) for order in take(table, **answers).scenario.orders]


def notes(table, **answers):
    return "\n".join(map(str, take(table, **answers).notes))


def refusal(table, **answers):
    with pytest.raises(InputError) as error:
        take(table, **answers)
    return str(error.value)
