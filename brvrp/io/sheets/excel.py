"""The sheets of Excel's own formats: .xlsx through openpyxl, and .xls through xlrd."""

import io
import warnings
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import xlrd
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.reader.strings import read_rich_text
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from brvrp.io.sheets.cells import Runs, Sheet
from brvrp.io.sheets.grids import UNCALCULATED, Cell
from brvrp.io.sheets.xml_formats import attributes, xml_root

_TRUE = ("1", "true")
_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_USUAL = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"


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
