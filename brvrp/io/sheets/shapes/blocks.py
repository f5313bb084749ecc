"""The lines under a header: which hold data, and which are rules, page titles or the headings of blocks."""

import re
from collections.abc import Sequence

from brvrp.io.sheets.columns import CLIENTS, ORDERS, TRUCKS
from brvrp.io.sheets.dates import as_date
from brvrp.io.sheets.grids import Cell
from brvrp.io.sheets.headers import Header, group_of, header_at, texts_of
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import may_be_title
from brvrp.io.sheets.shapes.rows import Row, Rows, too_many_rows
from brvrp.io.sheets.statuses import mentions_status
from brvrp.io.sheets.words import Names, as_label, fold, is_blank, is_filled, is_total, listed
from brvrp.text import Text

MOST_LINES = 150_000
"""Before any is left out or merged. An export may hold many days, or many rows for a client."""
TITLES = Text("titles and headings", "títulos e cabeçalhos")
NO_DATA = Text("nothing in the columns used", "nada nas colunas usadas")

_RULE = re.compile(r"[-=_+|~` ]{3,}")
_IN_BLOCKS = (ORDERS, CLIENTS, TRUCKS)


def read_lines(header: Header, log: Log, clients: Names) -> Rows:
    grid, rows, merged = header.grid, Rows(header, log), _merged_down(header)
    if sum(map(any, grid.rows)) > MOST_LINES:
        raise too_many_rows(header, MOST_LINES)
    lines = [n for n in range(header.first_data_row, len(grid.rows)) if _has_text(grid.rows[n])]
    titles = _filled(grid.rows[header.row]) if grid.rows else []
    page_titles = {_gist(line) for line in grid.rows[: header.row] if _has_text(line)} - {""}
    passed: dict[Text, list[Row]] = {TITLES: [], NO_DATA: []}
    caption, places = "", list(header.places.items())
    groups: dict[str, Cell] = {}
    for line in grid.rows[max(header.row - 3, 0) : header.row]:
        groups |= _groups(line, header, clients)
    for at, number in enumerate(lines):
        line = grid.rows[number]
        cells = {key: line[place] for key, place in places if place < len(line) and is_filled(line[place])}
        row = Row(number, header, merged.get(number, {}) | cells, caption)
        set_apart = not rows.kept or rows.kept[-1].number < number - 1
        if heading_of := _groups(line, header, clients):
            groups |= heading_of
            passed[TITLES].append(row)
        elif _is_header(line, header, titles) or (len(cells) < 3 and _gist(line) in page_titles):
            passed[TITLES].append(row)
        elif len(cells) < 3 and (heading := _heading(row, lines[at + 1 : at + 2], titles, set_apart)):
            caption = heading
            passed[TITLES].append(row)
        elif (set_apart or len(rows.kept[-1].cells) < 2) and _starts_another_table(row, log):
            break
        elif cells or any(row.at(place) != "" for place in header.roles):
            _check_width(row, log)
            row.cells |= groups if len(cells) > 1 or "product_litres" in header.places else {}
            rows.kept.append(row)
        else:
            passed[NO_DATA].append(row)
    for reason, others in passed.items():
        rows.leave_out(others, reason, fuel=False)
    _head_first_block(rows)
    _check_merged_litres(rows)
    return rows


def _groups(line: Sequence[Cell], header: Header, clients: Names) -> dict[str, str]:
    return {key: name for key in header.headed if (name := group_of(line, header.layout[key], clients))}


def _has_text(line: Sequence[Cell]) -> bool:
    return any(line) and any(
        cell != "" and not _RULE.fullmatch(str(cell)) and is_filled(cell) for cell in line
    )


def _filled(line: Sequence[Cell]) -> list[str]:
    return [as_label(cell) for cell in line if not is_blank(cell)]


def _gist(line: Sequence[Cell]) -> str:
    """What a page's title keeps from page to page."""
    text = " ".join(_filled(line))
    return "" if len(text.split()) < 3 else re.sub(r"\d+$", "", fold(text[:200]))


def _is_header(line: Sequence[Cell], header: Header, titles: list[str]) -> bool:
    place = next(iter(header.roles), 0)
    first = line[place] if place < len(line) else ""
    return isinstance(first, str) and (not first or first.strip() in titles) and _filled(line) == titles


def _heading(row: Row, following: list[int], titles: list[str], set_apart: bool) -> str:
    """The text of a line that heads a block, such as `CANCELADOS` or a date."""
    layout, texts = row.header.layout, _filled(row.line)
    if layout not in _IN_BLOCKS or not (texts and following) or len(texts) > 3 or is_total(texts[0]):
        return ""
    amounts = (cell for key, cell in row.cells.items() if layout[key].measure)
    if "outline" in row.cells or any(re.match(r"\s*-?\d+(?![\d/.-]{6})", str(cell)) for cell in amounts):
        return ""
    text = texts[0]
    if _filled(row.header.grid.rows[following[0]]) == titles and (set_apart or len(texts) == 1):
        return text
    if len(texts) > 1 or layout is CLIENTS:
        return ""
    says_which = (set_apart or len(text.split()) < 5) and mentions_status(text, layout.key)
    return text if says_which or (layout is ORDERS and date_in(text)) else ""


def date_in(heading: str) -> str:
    """The date in a heading such as `Entrega: 21/12/2026`."""
    found = re.search(r"\d\d?/\d\d?(?:/\d{2,4})?|\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d", heading)
    return found[0] if found and as_date(found[0]) else ""


def base_in(heading: str) -> str:
    """A heading such as `Base Betim`, or nothing."""
    return heading if re.match(r"(?:base|filial|centro|terminal|depot|plant) ", fold(heading)) else ""


def _head_first_block(rows: Rows) -> None:
    """Where later blocks have headings, that of the first stands over the header."""
    header = rows.header
    above = [_filled(line) for line in header.grid.rows[: header.row] if _has_text(line)]
    if above and len(above[-1]) == 1 and any(row.caption for row in rows.kept):
        for row in rows.kept:
            row.caption = row.caption or above[-1][0]


def _starts_another_table(row: Row, log: Log) -> bool:
    """Its rows would be misread under this header."""
    header, titles = row.header, texts_of(row.line)
    for layout in _IN_BLOCKS if header.layout in _IN_BLOCKS and row.number > header.first_data_row else ():
        likely = sum(may_be_title(title, layout) for title in titles if title)
        if likely > 1 and not (other := header_at(header.grid, layout, row.number, {})).missing:
            if (
                any(isinstance(cell, float) or str(cell)[:1].isdigit() for cell in row.line)
                or not other.sample
            ):
                return False
            cause = Text.of(
                "a second table starts here, with the titles {titles}; move it to a sheet of its own",
                "aqui começa uma segunda tabela, com os títulos {titles}; mova-a para outra aba",
                titles=listed(filter(None, titles)),
            )
            log.faults.append(header.fault(cause, row.number))
            return True
    return False


def _check_width(row: Row, log: Log) -> None:
    header, grid = row.header, row.header.grid
    if (
        grid.separator
        and not header.turned
        and not all(map(is_blank, row.line[len(grid.rows[header.row]) :]))
    ):
        cause = Text.of(
            "has more cells than the header; a value that holds '{mark}' must be in quotes",
            "tem mais células que o cabeçalho; um valor que contém '{mark}' deve ficar entre aspas",
            mark=grid.separator,
        )
        log.faults.append(header.fault(cause, row.number))


def _check_merged_litres(rows: Rows) -> None:
    """Nothing tells how one quantity is shared among the orders that its cell spans."""
    header, kept = rows.header, {row.number: row for row in rows.kept}
    amounts = {
        place
        for place, key in header.roles.items()
        if key.endswith("litres") and "litres" in header.layout.by_key
    }
    for (top, left), (bottom, right) in header.grid.merged:
        if left in amounts and top in kept and kept[top].at(left) != "":
            below = any(number in kept for number in range(top + 1, min(bottom + 1, len(header.grid.rows))))
            if below or any(left < place <= right for place in amounts):
                cause = Text(
                    "one quantity is merged over several orders; give each order its own",
                    "uma só quantidade está mesclada em vários pedidos; dê a cada pedido a sua",
                )
                rows.log.faults.append(header.fault_at(cause, top, left))


def _merged_down(header: Header) -> dict[int, dict[str, Cell]]:
    """A cell merged over several rows holds for each of them. A volume does not: it would count twice."""
    keys = {place: key for key, place in header.places.items() if not key.endswith("litres")}
    rows = header.grid.rows
    found: dict[int, dict[str, Cell]] = {}
    for (top, left), (bottom, _) in header.grid.merged:
        if left in keys and header.first_data_row <= top < len(rows) and left < len(rows[top]):
            for row in range(top + 1, min(bottom + 1, len(rows)) if is_filled(rows[top][left]) else 0):
                found.setdefault(row, {})[keys[left]] = rows[top][left]
    return found
