"""The sheets of the formats that are plain markup, through lxml: .ods, Excel 2003's XML, and HTML."""

import datetime
import io
import re
from collections.abc import Callable, Iterator
from itertools import chain, product
from typing import Any

from lxml import etree

from brvrp.io.sheets.excel import Runs, Sheet, attributes
from brvrp.io.sheets.grids import MOST_COLUMNS, UNCALCULATED, Cell, bare

Styles = dict[str, dict[str, str]]
"""By a style's name, its attributes and those of its children."""

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_NAMED_FORMATS = {"General Number": "0", "Standard": "0", "Fixed": "0", "Scientific": "0", "Yes/No": "0"}
_HTML_TEXTS = {"h1", "h2", "h3", "h4", "h5", "h6", "p", "caption"}
_CSS_RULE = re.compile(r"\.([\w-]+)\s*\{([^{}]*)\}")


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _stream(content: bytes, *names: str, encoding: str | None = None) -> Iterator[tuple[str, dict, Any]]:
    """Each of these elements once it is whole, with its name and attributes. It is then freed."""
    tags, source = [f"{{*}}{name}" for name in names], io.BytesIO(content)
    for _, element in etree.iterparse(source, tag=tags, resolve_entities=False, encoding=encoding):
        yield _name(element), attributes(element), element
        element.clear()


def _runs(element: Any, strikes: Callable[[Any], bool | None], struck: bool) -> Runs:
    """An element's text. `strikes` tells whether an element is struck through, or `None` to inherit."""
    struck = struck if (own := strikes(element)) is None else own
    runs = [(element.text or "", struck)]
    for child in element:
        if (name := _name(child)) in ("br", "p", "div", "line-break"):
            runs.append(("\n", struck))
        elif name == "tab" or (name == "s" and child.prefix):  # spaces in .ods
            runs.append((" " * min(int(attributes(child).get("c", 1)), 100), struck))
        runs += [*_runs(child, strikes, struck), (child.tail or "", struck)]
    return runs


def ods_sheets(part: Callable[[str], bytes]) -> Iterator[Sheet]:
    """`part` gives a file of the archive, or nothing. One element can stand for a million rows."""
    styles: Styles = {}
    sheet, row, columns = Sheet(None), 0, list[str]()
    wanted = ("style", "number-style", "table", "table-column", "table-row")
    parts = filter(None, (part("styles.xml"), part("content.xml")))
    for name, about, element in chain.from_iterable(_stream(content, *wanted) for content in parts):
        if name == "style":
            styles[about["name"]] = _inherited(styles, about.get("parent-style-name"), element)
        elif name == "number-style":
            styles[about["name"]] = {"code": "".join(map(_ods_code, element))}
        elif name == "table-column":
            times = min(int(about.get("number-columns-repeated", 1)), MOST_COLUMNS - len(columns))
            columns += [about.get("default-cell-style-name", "")] * times
        elif name == "table-row":
            sheet.name = attributes(next(element.iterancestors("{*}table"))).get("name")
            rows = range(row, row := row + int(about.get("number-rows-repeated", 1)))
            _ods_row(sheet, rows, element, styles, columns)
            if about.get("visibility", "visible") != "visible":
                sheet.hidden_rows.update(range(rows.start, min(row, len(sheet.rows))))
        else:
            sheet.hidden = styles.get(about.get("style-name", ""), {}).get("display") == "false"
            yield sheet
            sheet, row, columns = Sheet(None), 0, []


def _inherited(styles: Styles, parent: str | None, style: Any) -> dict[str, str]:
    own = {key: value for element in (style, *style) for key, value in attributes(element).items()}
    return styles.get(parent or "", {}) | own


def _ods_code(piece: Any) -> str:
    """A piece of a number's style, as Excel would write it."""
    if _name(piece) != "number":
        return f'"{piece.text or ""}"'
    return "0" + "," * (attributes(piece).get("display-factor", "").count("0") // 3)


def _ods_strikes(style: dict[str, str]) -> bool | None:
    line = style.get("text-line-through-style") or style.get("text-line-through-type")
    return None if line is None else line != "none"


def _ods_row(sheet: Sheet, rows: range, row: Any, styles: Styles, column_styles: list[str]) -> None:
    def strikes(element: Any) -> bool | None:
        return _ods_strikes(styles.get(attributes(element).get("style-name", ""), {}))

    column, of_row = 0, attributes(row).get("default-cell-style-name")
    for cell in row:
        about = attributes(cell)
        columns = range(column, column := column + int(about.get("number-columns-repeated", 1)))
        spans = (int(about.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        sheet.merge(rows.start, columns.start, *spans)
        lines = cell.findall("{*}p")
        if not (lines or "value-type" in about or "formula" in about):
            continue
        default = of_row or "".join(column_styles[columns.start : columns.start + 1])
        style = styles.get(about.get("style-name", default), {})
        struck = bool(_ods_strikes(style))
        runs = [run for line in lines for run in (("\n", struck), *_runs(line, strikes, struck))][1:]
        value, code = _ods_value(about, runs, styles.get(style.get("data-style-name", ""), {}).get("code"))
        if isinstance(value, list) and not any(text for text, _ in value):
            continue
        sheet.reach(rows[-1], columns[-1])
        for at in product(rows, columns):
            sheet.put(*at, value, code, struck)


def _ods_value(about: dict[str, str], runs: Runs, code: str | None) -> tuple[Cell | Runs, str]:
    """With its number format. `runs` is the text that the cell shows."""
    shown = "".join(text for text, _ in runs)
    if about.get("value-type") == "error":
        return shown if shown.startswith("#") else "#VALUE!", ""
    if "formula" in about and not runs and ("value-type" not in about or about.get("value") == "0"):
        return UNCALCULATED, ""
    if "date-value" in about:
        kind = datetime.datetime if "T" in about["date-value"] else datetime.date
        return kind.fromisoformat(about["date-value"]), ""
    if time := _DURATION.fullmatch(about.get("time-value", "")):
        days = sum(
            float(n or 0) / each for n, each in zip(time.groups()[1:], (1, 24, 1440, 86_400), strict=True)
        )
        return -days if time[1] else days, "hh:mm" if days < 1 else "[h]:mm"
    if "boolean-value" in about:
        return about["boolean-value"] == "true", ""
    if "value" not in about or about.get("value-type") == "string":
        return runs or about.get("string-value", ""), ""
    if re.fullmatch(r"0[\d./-]+", shown):
        return float(about["value"]), re.sub(r"\d", "0", shown)
    return float(about["value"]), code or re.sub(r"^[\d.,]+(.*)", r'0"\1"', shown)


def xml_2003_sheets(text: str) -> Iterator[Sheet]:
    """What Excel calls XML Spreadsheet 2003."""
    styles: Styles = {}
    from_1904 = bool(re.search(r"<(\w+:)?Date1904\b", text))
    sheet, row = Sheet(None, from_1904=from_1904), 0
    for name, about, element in _stream(text.encode(), "Style", "Row", "Worksheet", encoding="utf-8"):
        if name == "Style":
            styles[about["ID"]] = _inherited(styles, about.get("Parent"), element)
        elif name == "Row":
            sheet.name = attributes(next(element.iterancestors("{*}Worksheet"))).get("Name")
            row = int(about.get("Index", row + 1))
            _xml_2003_row(sheet, row - 1, element, styles)
            sheet.hidden_rows.update([row - 1] * (about.get("Hidden") == "1"))
            row += int(about.get("Span", 0))
        else:
            sheet.hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            yield sheet
            sheet, row = Sheet(None, from_1904=from_1904), 0


def _xml_2003_row(sheet: Sheet, row: int, element: Any, styles: Styles) -> None:
    column, default = 0, attributes(element).get("StyleID", "")
    for cell in element.iterfind("{*}Cell"):
        about, data = attributes(cell), cell.find("{*}Data")
        column = int(about.get("Index", column + 1))
        style = styles.get(about.get("StyleID", default), {})
        code, struck = style.get("Format", ""), style.get("StrikeThrough") == "1"
        kind, text = (None, "") if data is None else (attributes(data).get("Type"), (data.text or "").strip())
        value: Cell | Runs = UNCALCULATED if "Formula" in about else ""
        if kind == "Number" and re.fullmatch(r"-?\d+(\.\d+)?([eE][+-]?\d+)?", text):
            value = float(text)
        elif kind == "DateTime" and text:
            value = datetime.datetime.fromisoformat(text)
        elif data is not None and (kind != "Number" or text):
            value = _runs(data, lambda inner: _name(inner) == "S" or None, struck)
        sheet.put(row, column - 1, value, _NAMED_FORMATS.get(code, code), struck)
        across = int(about.get("MergeAcross", 0))
        sheet.merge(row, column - 1, int(about.get("MergeDown", 0)) + 1, across + 1)
        column += across


def html_sheets(text: str) -> Iterator[Sheet]:
    """All the tables of a page, one under the other with their headings, as Excel opens it."""
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, huge_tree=True)
    page = etree.fromstring(re.sub(r"(?i)</(html|body)>", "", text).encode(), parser)  # pages may follow
    if parser.error_log.filter_from_fatals():  # the rest of the page was not read
        raise ValueError(parser.error_log)
    classes = dict(_CSS_RULE.findall("".join(page.xpath("//style/text()"))))
    etree.strip_elements(page, "script", "style", "comment", with_tail=False)

    def style(element: Any) -> str:
        rules = (classes.get(name, "") for name in element.get("class", "").split())
        return "".join((element.get("style", ""), *rules)).replace(" ", "").lower()

    def strikes(element: Any) -> bool | None:
        return element.tag in ("s", "strike", "del") or "line-through" in style(element) or None

    sheet, row, taken_until = Sheet(None), 0, dict[int, int]()
    for line in _html_lines(page):
        if line.tag == "table":
            row, taken_until = row + bool(row), {}
            continue
        around, column = (line, *line.iterancestors()), 0
        if any("hidden" in element.attrib or "display:none" in style(element) for element in around):
            sheet.hidden_rows.add(row)
        struck = any(map(strikes, around))
        cells = (cell for cell in line.iter("td", "th") if next(cell.iterancestors("tr"), None) is line)
        for cell in cells if line.tag == "tr" else [line]:
            while taken_until.get(column, 0) > row:
                column += 1
            down, across = (_span(cell.get(way, "")) for way in ("rowspan", "colspan"))
            _put_html(sheet, row, column, cell, _runs(cell, strikes, struck))
            sheet.merge(row, column, down, across)
            taken_until |= dict.fromkeys(range(column, column := column + across), row + down)
        row += 1
    if page.find(".//td") is not None:
        yield sheet


def _span(text: str) -> int:
    return min(max(int(text), 1), 1000) if text.isdecimal() else 1


def _put_html(sheet: Sheet, row: int, column: int, cell: Any, runs: Runs) -> None:
    """Excel and LibreOffice give a number's exact value beside the rounded one that is shown."""
    exact, shown = cell.get("x:num") or cell.get("sdval"), "".join(text for text, _ in runs).strip()
    if exact and re.fullmatch(r"-?(?!0\d)[\d.,]+", shown):
        sheet.put(row, column, float(exact), struck=all(struck for text, struck in runs if text.strip()))
    else:
        spaced = [(text if text == "\n" else re.sub(r"\s+", " ", text), struck) for text, struck in runs]
        sheet.put(row, column, [(bare(text), struck) for text, struck in spaced])


def _html_lines(element: Any) -> Iterator[Any]:
    """Tables, their rows and the text between them. A row that holds a table of its own only lays it out."""
    for child in element:
        if child.tag == "table":
            yield child
        is_text = child.tag in _HTML_TEXTS and child.find(".//table") is None
        if is_text or (child.tag == "tr" and not child.xpath(".//tr[*[2]]")):
            yield child
        else:
            yield from _html_lines(child)
