"""A second look at a workbook, for what Calamine does not tell.

It reads an error such as #N/A, or a formula that was never calculated, as an empty cell, and 7 shown as `007`
as 7. It says nothing of hidden rows, or of text that is struck through. It also allocates a sheet's whole
rectangle, so one stray cell far away must be refused first.
"""

import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import product
from xml.parsers import expat

from brvrp.io.sheets.grids import MAX_CELLS, MAX_ROWS, UNCALCULATED, Cell, Padded, letters, too_many_cells
from brvrp.model import InputError
from brvrp.text import Text


@dataclass
class Looks:
    """How one sheet looks. Cells go by (row, column)."""

    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    """Those to put in place of Calamine's."""
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)


Survey = dict[str, Looks]


def survey(archive: zipfile.ZipFile) -> Survey:
    """Raises an `InputError` for a sheet that is too large."""
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(name: str) -> bytes:
        return archive.read(parts[name.lower()]) if name.lower() in parts else b""

    if "content.xml" in parts:
        return _OpenDocument(part("content.xml")).found
    if "xl/workbook.xml" not in parts:
        raise zipfile.BadZipFile
    links = _elements(part("xl/_rels/workbook.xml.rels"), "Relationship")
    targets = {link["Id"]: link["Target"].removeprefix("/").removeprefix("xl/") for link in links}
    styles = _Styles(part("xl/styles.xml"), part("xl/sharedStrings.xml"))
    return {
        sheet["name"]: _worksheet(sheet["name"], part(f"xl/{targets.get(sheet.get('id', ''))}"), styles)
        for sheet in _elements(part("xl/workbook.xml"), "sheet")
    }


def survey_xls(content: bytes) -> Survey:
    """The same for the binary format of Excel 97–2003, whose sheets cannot be large."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # of many kinds; Calamine decides whether the file is damaged
        return {}
    codes = {key: re.sub(r'[\\"]', "", format.format_str or "") for key, format in book.format_map.items()}
    masks = {
        n: code for n, xf in enumerate(book.xf_list) if _MASK.fullmatch(code := codes.get(xf.format_key, ""))
    }
    fonts = {n for n, font in enumerate(book.font_list) if font.struck_out}
    struck = {n for n, xf in enumerate(book.xf_list) if xf.font_index in fonts}
    found: Survey = {}
    for sheet in book.sheets():
        hidden = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
        looks = found[sheet.name] = Looks(hidden_rows=hidden)
        cells = looks.cells
        for row, line in enumerate(sheet.get_rows()):
            for column, cell in enumerate(line):
                if cell.xf_index in struck:
                    looks.struck.add((row, column))
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    cells[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif (
                    cell.ctype == xlrd.XL_CELL_NUMBER
                    and cell.xf_index in masks
                    and cell.value % 1 == 0 <= cell.value
                ):
                    cells[row, column] = _padded(f"{cell.value:.0f}", masks[cell.xf_index])
    return found


def _parse(xml: bytes, start: Callable[[str, dict[str, str]], None], **handlers: object) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    for name, handler in handlers.items():
        setattr(parser, name, handler)
    if xml:
        parser.Parse(xml, True)


def _elements(xml: bytes, *names: str) -> list[dict[str, str]]:
    """The attributes of the elements with these names, without prefixes. The key "" holds the name."""
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if (name := tag.rpartition(":")[2]) in names:
            found.append({"": name} | {key.rpartition(":")[2]: value for key, value in attributes.items()})

    _parse(xml, start)
    return found


def _check_extent(sheet: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS or rows > MAX_ROWS:
        (fault,) = too_many_cells().faults
        corner = f"{letters(columns - 1)}{rows}"
        cause = Text(f"{fault.cause.en}: it reaches {corner}", f"{fault.cause.pt}: vai até {corner}")
        raise InputError([replace(fault, cause=cause, sheet=sheet)])


_MASK = re.compile(r"00+|0[0./-]*[/-]0+|0+(?:\.0{3}){2,}")
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"[<:]f[ >/]")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(\s[^<>]*?\bhidden=["'](?:1|true)["'][^<>]*)>""")


class _Styles:
    """By the number of the style, the formats that pad with zeros and the fonts that strike through."""

    def __init__(self, styles: bytes, strings: bytes) -> None:
        elements = _elements(styles, "numFmt", "font", "strike", "cellXfs", "xf")
        codes = {e["numFmtId"]: re.sub(r'[\\"]', "", e["formatCode"]) for e in elements if e[""] == "numFmt"}
        first = next((n for n, element in enumerate(elements, 1) if element[""] == "cellXfs"), len(elements))
        fonts = _struck(elements[:first], "font")
        formats = {b"%d" % n: xf for n, xf in enumerate(e for e in elements[first:] if e[""] == "xf")}
        masks = {style: codes.get(xf.get("numFmtId", ""), "") for style, xf in formats.items()}
        self.masks = {style: code for style, code in masks.items() if _MASK.fullmatch(code)}
        self.struck = {style for style, xf in formats.items() if xf.get("fontId", "").encode() in fonts}
        self.struck_strings = (
            _struck(_elements(strings, "si", "strike"), "si") if b"strike" in strings else set()
        )


def _struck(elements: list[dict[str, str]], owner: str) -> set[bytes]:
    """The numbers of the owners, fonts or strings, that have a `strike` inside."""
    found, number = set(), -1
    for element in elements:
        number += element[""] == owner
        if element[""] == "strike" and element.get("val", "1") not in ("0", "false"):
            found.add(b"%d" % number)
    return found


def _column(name: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(name.upper()[::-1])) - 1


def _worksheet(name: str, xml: bytes, styles: _Styles) -> Looks:
    if filled := _FILLED.findall(xml):
        columns, rows = map(set, zip(*filled, strict=True))
        _check_extent(name, max(map(int, rows)), max(map(_column, columns)) + 1)
    looks = Looks()
    for row in _HIDDEN_ROW.findall(xml) if b"hidden=" in xml else ():
        looks.hidden_rows.add(int(dict(_ATTRIBUTE.findall(row)).get(b"r", 0)) - 1)
    if styles.masks or styles.struck or styles.struck_strings or b't="e"' in xml or _FORMULA.search(xml):
        for cell in _CELL.finditer(xml):
            attributes = dict(_ATTRIBUTE.findall(cell[1]))
            shown, place = _shown(attributes, cell[2], styles.masks), attributes.get(b"r", b"")
            string = (
                _VALUE.search(cell[2]) if styles.struck_strings and attributes.get(b"t") == b"s" else None
            )
            struck = attributes.get(b"s") in styles.struck or (string and string[1] in styles.struck_strings)
            if (shown is not None or struck) and (column := place.rstrip(b"0123456789")):
                at = int(place[len(column) :]) - 1, _column(column)
                looks.cells.update({} if shown is None else {at: shown})
                looks.struck.update([at] if struck else ())
    return looks


def _shown(attributes: dict[bytes, bytes], inside: bytes, masks: dict[bytes, str]) -> Cell | None:
    kind, value = attributes.get(b"t", b"n"), _VALUE.search(inside)
    if kind == b"e":
        return value[1].decode() if value else "#N/A"
    if kind != b"n":
        return None
    if not value:
        return UNCALCULATED if _FORMULA.search(inside) else None
    mask = masks.get(attributes.get(b"s", b""))
    return _padded(value[1].decode(), mask) if mask and value[1].isdigit() else None


def _padded(digits: str, mask: str) -> Padded:
    number, places = Padded(digits), mask.count("0")
    digits = digits.zfill(places)
    rest = iter(digits[-places:])
    number.shown = digits[:-places] + "".join(next(rest) if mark == "0" else mark for mark in mask)
    return number


class _OpenDocument:
    """Walks an .ods file, in which one element can stand for a million rows."""

    def __init__(self, xml: bytes) -> None:
        self.found: Survey = {}
        self.sheet, self.text = "", ""
        self.row = self.rows = self.column = self.columns = self.width = 0
        self.cell: dict[str, str] = {}
        self.style, self.hidden = "", False
        self.struck_styles: set[str] = set()
        self.column_styles: list[str] = []
        _parse(xml, self.start, EndElementHandler=self.end, CharacterDataHandler=self.characters)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheet, self.row, self.rows, self.width = attributes.get("table:name", ""), 0, 0, 0
            self.column_styles = []
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:text-properties":
            if attributes.get("style:text-line-through-style", "none") != "none":
                self.struck_styles.add(self.style)
        elif tag == "table:table-column" and len(self.column_styles) < 1_000:
            times = min(int(attributes.get("table:number-columns-repeated", 1)), 1_000)
            self.column_styles += [attributes.get("table:default-cell-style-name", "")] * times
        elif tag == "table:table-row":
            self.row, self.column, self.columns = self.row + self.rows, 0, 0
            self.rows = int(attributes.get("table:number-rows-repeated", 1))
            self.hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column, self.cell, self.text = self.column + self.columns, attributes, ""
            self.columns = int(attributes.get("table:number-columns-repeated", 1))
        elif tag == "text:p":
            self.text = ""

    def characters(self, text: str) -> None:
        self.text += text[:40] if len(self.text) < 40 else ""

    def end(self, tag: str) -> None:
        if tag != "table:table-cell" or not (self.text or "office:value-type" in self.cell):
            return
        self.width = max(self.width, self.column + self.columns)
        _check_extent(self.sheet, self.row + self.rows, self.width)
        value = self.cell.get("office:value", "")
        shown: Cell | None = None
        if self.cell.get("calcext:value-type") == "error":
            shown = self.text if self.text.startswith("#") else "#VALUE!"
        elif value.isdigit() and self.text != value and self.text.lstrip("0") == value:
            shown = _padded(value, "0" * len(self.text))
        looks, rows = self.found.setdefault(self.sheet, Looks()), range(self.row, self.row + self.rows)
        cells = product(rows, range(self.column, self.column + self.columns))
        style = self.cell.get("table:style-name", "".join(self.column_styles[self.column : self.column + 1]))
        looks.hidden_rows.update(rows if self.hidden else ())
        for at in cells if shown is not None or style in self.struck_styles else ():
            looks.cells.update({} if shown is None else {at: shown})
            looks.struck.update([at] if style in self.struck_styles else ())
