"""Writes tables as a workbook or as CSV, so that a spreadsheet opens them rightly and text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from brvrp.model import Fault, InputError
from brvrp.text import Text, language

MAX_CELL_TEXT = 32_767
"""Characters that Excel keeps in a cell."""


@dataclass(frozen=True)
class Time:
    """Minutes after midnight, shown to the minute as `07:30`, or as `25:30` on the next day.

    An `exact` one keeps its seconds, which CSV shows as `07:30:15`.
    """

    minutes: float
    exact: bool = False

    @property
    def seconds(self) -> int:
        return round(60 * self.minutes) if self.exact else 60 * round(self.minutes)

    def __str__(self) -> str:
        minutes, seconds = divmod(self.seconds, 60)
        return "{:02d}:{:02d}".format(*divmod(minutes, 60)) + (f":{seconds:02d}" if seconds else "")


Value = str | float | Time | None


@dataclass(frozen=True)
class Heading:
    """A column's title, and for a workbook its number format (`#,##0`; `@` is text) and a help note."""

    title: str
    format: str | None = None
    help: str | None = None


@dataclass(frozen=True)
class Table:
    """`name` is ours, never a user's: it names a sheet or a file."""

    name: str
    header: Sequence[str | Heading]
    rows: Sequence[Sequence[Value]]

    @property
    def headings(self) -> list[Heading]:
        return [Heading(title) if isinstance(title, str) else title for title in self.header]


_MONTH = "(?:jan|fe[bv]|mar|a[pb]r|ma[iy]|jun|jul|a(?:ug|go)|se[pt]|o[cu]t|nov|de[cz])[a-zç]*"
_REREAD = re.compile(
    rf"""'*(?:\s*[=+\-@].* | [\t\r].*
    | (?!(?:0|[1-9]\d{{0,10}})\Z) (?:R?\$)? [(.,\ ]* \d [\d\ .,:/%()e+-]* (?:[ap]m)?
    | (?:\d+[-/\ ]?)?{_MONTH}[-/\ ]?\d+ | \d+[-/\ ]?{_MONTH}
    | \#[\w/]+[!?]? | true | false | verdadeiro | falso)""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
"""Text that Excel would take for a formula, a number, a date or an error: `=A1`, `007`, `#N/A`."""


def guarded(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would not leave it alone in a CSV file."""
    return f"'{text}" if _REREAD.fullmatch(text) else text


def unguarded(cell: str) -> str:
    """Undoes `guarded`."""
    return cell[1:] if cell.startswith("'") and _REREAD.fullmatch(cell) else cell


def plain_number(value: float, decimal: str = ".") -> str:
    """Every digit, and never exactly three decimals, which a reader could take for thousands."""
    text = repr(float(value)).removesuffix(".0")
    return (f"{text}0" if text[-4:-3] == "." and "e" not in text else text).replace(".", decimal)


def csv_bytes(table: Table) -> bytes:
    """As Excel expects in the current language: in Portuguese, with semicolons and decimal commas."""
    separator, decimal = (";", ",") if language() == "pt" else (",", ".")

    def cell(value: Value) -> str:
        if isinstance(value, str):
            return guarded(value)
        if value is None:
            return ""
        return str(value) if isinstance(value, Time) else plain_number(value, decimal)

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerow(cell(heading.title) for heading in table.headings)
    writer.writerows(map(cell, row) for row in table.rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles the accents


def xlsx_bytes(tables: Iterable[Table]) -> bytes:
    """A sheet for each table, with a frozen header, fitted columns, and one page's width in print."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        for table in tables:
            _fill(book, table)
    return content.getvalue()


class _AllDigits(float):
    """XlsxWriter formats a number to 16 digits, and some need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self).removesuffix(".0")


def _fill(book: Any, table: Table) -> None:
    sheet, time = book.add_worksheet(table.name), book.add_format({"num_format": "[hh]:mm"})
    title = book.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
    for column, heading in enumerate(table.headings):
        values = (row[column] for row in table.rows[:200] if column < len(row))
        longest = max((len(value) if isinstance(value, str) else 9 for value in values), default=0)
        style = book.add_format({"num_format": heading.format}) if heading.format else None
        sheet.set_column(column, column, min(max(len(heading.title), longest, 8) + 2, 60), style)
        _write_text(sheet, 0, column, heading.title, title)
        if heading.help:
            sheet.write_comment(0, column, heading.help, {"x_scale": 2.4, "y_scale": 1.3})
    for row, line in enumerate(table.rows, 1):
        for column, value in enumerate(line):
            if isinstance(value, str):
                _write_text(sheet, row, column, value)
            elif isinstance(value, Time):
                sheet.write_number(row, column, value.seconds / 86_400, time)
            elif value is not None:
                sheet.write_number(row, column, _AllDigits(value))
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    if len(text) > MAX_CELL_TEXT:
        cause = Text.of(
            "a cell would pass Excel's limit of {most:,} characters",
            "uma célula passaria do limite do Excel, de {most:,} caracteres",
            most=MAX_CELL_TEXT,
        )
        raise InputError([Fault(cause, sheet=sheet.name, row=row + 1)])
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this in as XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)
