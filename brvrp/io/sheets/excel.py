"""A worksheet as its reader sees it, and Excel's own formats: .xlsx through openpyxl, .xls through xlrd."""

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import xlrd
from lxml import etree
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.reader.strings import read_rich_text
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from brvrp.io.sheets import numbers
from brvrp.io.sheets.grids import (
    MAX_CELLS,
    MAX_ROWS,
    UNCALCULATED,
    Cell,
    Grid,
    Merge,
    Padded,
    letters,
    too_many_cells,
)
from brvrp.io.sheets.times import DAYS_FROM_1900_TO_1904
from brvrp.io.sheets.words import fold
from brvrp.io.tables import plain_number
from brvrp.model import InputError
from brvrp.text import Text

Runs = list[tuple[str, bool]]
"""The pieces of a cell's text, each with whether it is struck through."""

_END_OF_CALENDAR = 2_958_466
"""The first day of the year 10000, as Excel counts days."""
_DECORATION = re.compile(r'[_*].|\[\$(?=[^-])|(?:-\w+)?\]|\[[^]]*|[\\"]')
_MASK = re.compile(r"00+|0[0./-]*[/-]0+|0+(?:\.0{3}){2,}")
_WITH_UNIT = re.compile(r"([^\W\d]\S*)? *[#0?](?:[#0?,.]*[#0?])?(,*) *([^\W\d].*)?")
_MEASURES = [measure for measure in vars(numbers).values() if isinstance(measure, numbers.Measure)]

_TRUE = ("1", "true")
_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_USUAL = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"


@dataclass
class Sheet:
    """Gathers what a file's reader finds. Rows and columns count from 0."""

    name: str | None
    hidden: bool = False
    from_1904: bool = False
    rows: list[list[Cell]] = field(default_factory=list)
    width: int = 0
    merged: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)

    def put(self, row: int, column: int, value: Cell | Runs, code: str = "", struck: bool = False) -> None:
        """`code` is the cell's number format. Text that is only partly struck keeps the other part."""
        if isinstance(value, list):
            standing = "".join(text for text, crossed in value if not crossed)
            struck = not standing.strip() and any(text.strip() for text, _ in value)
            value = "".join(text for text, _ in value) if struck else standing
        elif code and type(value) is float:
            value = _formatter(code, self.from_1904)(value)
        if value == "":
            return
        if row >= len(self.rows) or column >= self.width:
            self.reach(row, column)
        line = self.rows[row]
        line += [""] * (column + 1 - len(line))
        line[column] = value
        if struck:
            self.struck.add((row, column))

    def reach(self, row: int, column: int) -> None:
        """Make room as far as this cell, or refuse it: one stray cell far away could fill the memory."""
        height, self.width = max(len(self.rows), row + 1), max(self.width, column + 1)
        if height * self.width > MAX_CELLS or height > MAX_ROWS:
            (fault,) = too_many_cells().faults
            corner = f"{letters(self.width - 1)}{height}"
            cause = Text(f"{fault.cause.en}: it reaches {corner}", f"{fault.cause.pt}: vai até {corner}")
            raise InputError([replace(fault, cause=cause, sheet=self.name)])
        self.rows += [[] for _ in range(height - len(self.rows))]

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        """This cell spans so many rows and columns."""
        if down > 1 or across > 1:
            self.merged.append(((row, column), (row + down - 1, column + across - 1)))

    def grid(self, file: str) -> Grid:
        """Without the values that a merged cell covers, which nobody sees."""
        for line in self.rows:
            line += [""] * (self.width - len(line))
        for (top, left), (bottom, right) in self.merged:
            for row, line in enumerate(self.rows[top : bottom + 1], top):
                first = left + (row == top)
                line[first : right + 1] = [""] * len(line[first : right + 1])
                if (top, left) in self.struck:
                    self.struck.add((row, left))
        looks = self.hidden_rows, self.struck, self.from_1904
        return Grid(self.rows, file, self.name, None, self.merged, self.hidden, 1, *looks)


@lru_cache(maxsize=1024)
def _formatter(code: str, from_1904: bool) -> Callable[[float], Cell]:
    """What a number format makes of a number: an id with its zeros, an amount with its unit, or a date."""
    plain = _DECORATION.sub("", code.split(";")[0]).replace("General", "0").strip()
    if _MASK.fullmatch(plain):
        return partial(_padded, plain)
    if (amount := _WITH_UNIT.fullmatch(plain)) and _is_unit(unit := amount[3] or amount[1] or ""):
        return partial(_with_unit, unit, 1000 ** len(amount[2]))
    return partial(_moment, is_timedelta_format(code), from_1904) if is_date_format(code) else float


def _padded(mask: str, value: float) -> Cell:
    if value < 0 or not value.is_integer():
        return value
    number, places = Padded(value), mask.count("0")
    digits = f"{value:.0f}".zfill(places)
    rest = iter(digits[-places:])
    number.shown = digits[:-places] + "".join(next(rest) if mark == "0" else mark for mark in mask)
    return number


def _is_unit(text: str) -> bool:
    return any(fold(text) in measure.units for measure in _MEASURES) or bool(
        numbers.PACKAGE.fullmatch(fold(text))
    )


def _with_unit(unit: str, divisor: int, value: float) -> Cell:
    """Each comma that ends the digits of a format divides by 1,000: `0, "m³"` shows 5000 as 5 m³."""
    return f"{plain_number(value / divisor)} {unit}"


def _moment(elapsed: bool, from_1904: bool, days: float) -> Cell:
    if from_1904 and not elapsed and days > 366:  # fewer are a time past midnight, not a date
        days += DAYS_FROM_1900_TO_1904
    if not 0 <= days < _END_OF_CALENDAR - 1:
        return "########"  # as Excel shows it
    moment = from_excel(days, timedelta=elapsed)
    return moment.date() if isinstance(moment, datetime.datetime) and days.is_integer() else moment


def xml_root(content: bytes) -> Any:
    return etree.fromstring(content, etree.XMLParser(resolve_entities=False, remove_comments=True))


def attributes(element: Any) -> dict[str, str]:
    """Without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}


class _Parser(WorkSheetParser):
    """The parser behind `load_workbook`, which itself tells of hidden rows only once every cell is in memory,
    gives either formulas or their values, and rejects the careless styles that ERPs write.
    """

    recalculates = False
    """The file asks to be calculated on opening. XlsxWriter and others then store 0 for each formula."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if not cell["value"] and element.find(FORMULA_TAG) is not None:
            stored = element.findtext(VALUE_TAG)
            if stored is None or (self.recalculates if stored else element.get("t") != "str"):
                cell["value"] = UNCALCULATED
        return cell


def xlsx_sheets(part: Callable[[str], bytes]) -> Iterator[Sheet]:
    """`part` gives a file of the archive, or nothing."""

    def stream(name: str) -> io.BytesIO:
        return io.BytesIO(part(name).replace(_STRICT, _USUAL, 1) or b"<none/>")

    book, styles = xml_root(part("xl/workbook.xml")), _styles(xml_root(part("xl/styles.xml") or b"<none/>"))
    links = {link.get("Id"): link for link in xml_root(part("xl/_rels/workbook.xml.rels"))}
    flags = {key for element in book for key, value in element.items() if value in _TRUE}
    strings = read_rich_text(stream("xl/sharedStrings.xml"))
    for about in map(attributes, book.iterfind("{*}sheets/{*}sheet")):
        if (link := links.get(about.get("id"))) is None or not link.get("Type").endswith("/worksheet"):
            continue
        sheet = Sheet(about["name"], about.get("state", "visible") != "visible", "date1904" in flags)
        source = stream("xl/" + link.get("Target").removeprefix("/").removeprefix("xl/"))
        parser = _Parser(source, strings, data_only=True, rich_text=True)
        parser.recalculates = "fullCalcOnLoad" in flags
        with warnings.catch_warnings(action="ignore"):  # of what openpyxl would lose on saving
            for _, cells in parser.parse():
                for cell in cells:
                    if (value := cell["value"]) is not None:
                        code, struck = styles.get(cell["style_id"], ("", False))
                        sheet.put(cell["row"] - 1, cell["column"] - 1, _value(value, struck), code, struck)
        for number, row in parser.row_dimensions.items():
            if row.get("hidden") in _TRUE or float(row.get("ht", 1)) == 0:
                sheet.hidden_rows.add(int(number) - 1)
        for area in parser.merged_cells.mergeCell if parser.merged_cells else ():
            sheet.merge(area.min_row - 1, area.min_col - 1, area.size["rows"], area.size["columns"])
        yield sheet


def _styles(root: Any) -> dict[int, tuple[str, bool]]:
    """By a style's number, its number format and whether its font strikes through."""
    own = root.iterfind("{*}numFmts/{*}numFmt")
    codes = BUILTIN_FORMATS | {0: ""} | {int(code.get("numFmtId")): code.get("formatCode") for code in own}
    strikes = (font.find("{*}strike") for font in root.iterfind("{*}fonts/{*}font"))
    struck = {n for n, strike in enumerate(strikes) if strike is not None and strike.get("val", "1") in _TRUE}
    return {
        number: (codes.get(int(style.get("numFmtId", 0)), ""), int(style.get("fontId", 0)) in struck)
        for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    }


def _value(value: Any, struck: bool) -> Cell | Runs:
    if isinstance(value, str):
        return unescape(value)
    if isinstance(value, CellRichText):
        return [
            (unescape(str(r)), bool(r.font.strike) if isinstance(r, TextBlock) else struck) for r in value
        ]
    return float(value) if type(value) is int else value


def xls_sheets(content: bytes) -> Iterator[Sheet]:
    """The binary format of Excel 97–2003."""
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # a flaw of the container that ERPs make and Excel passes over
        logfile=io.StringIO(),
    )
    codes = {key: format.format_str or "" for key, format in book.format_map.items()}
    for found in book.sheets():
        sheet = Sheet(found.name, bool(found.visibility), bool(book.datemode))
        for row, line in enumerate(found.get_rows()):
            for column, cell in enumerate(line):
                style, value = book.xf_list[cell.xf_index], cell.value
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code.get(value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif changes := found.rich_text_runlist_map.get((row, column)):
                    runs = pairwise([(0, style.font_index), *changes, (None, 0)])
                    value = [(value[a:b], book.font_list[font].struck_out) for (a, font), (b, _) in runs]
                struck = book.font_list[style.font_index].struck_out
                sheet.put(row, column, value, codes.get(style.format_key, ""), struck)
        sheet.hidden_rows = {row for row, about in found.rowinfo_map.items() if about.hidden}
        for top, below, left, beyond in found.merged_cells:
            sheet.merge(top, left, below - top, beyond - left)
        yield sheet
