"""Which rows under a header are data, and which are totals, footers or repeated headers."""

import math
import re
from collections.abc import Iterator

from brvrp.io.sheets.grids import Cell, Unreadable, letters
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.numbers import VOLUME, Numbers
from brvrp.io.sheets.words import DASHES, TOTAL, fold, is_blank, listed, tidy
from brvrp.model import InputError
from brvrp.text import Text

Cells = dict[str, Cell]
"""A row's filled cells, by the column's key."""

_SUM_LABEL = re.compile(r"^(?:sub ?)?tota(?:l|is)\b|\btotal$|^soma\b")


def data_rows(header: Header, log: Log) -> Iterator[tuple[int, Cells]]:
    """Without blank rows, repeated headers, totals and a closing line."""
    rows: dict[int, Cells] = {}
    for row, cells in _filled_rows(header, log):
        if _is_total(header, cells):
            log.notes.append(
                header.fault(Text("left out: a row of totals", "ignorada: linha de totais"), row)
            )
            continue
        rows[row] = cells
        if len(rows) > header.layout.most_rows + 5:
            break
    while rows and _is_footer(header, rows):
        cause = Text("left out: a footer or a total", "ignorada: rodapé ou total")
        log.notes.append(header.fault(cause, rows.popitem()[0]))
    if len(rows) > header.layout.most_rows:
        most = header.layout.most_rows
        cause = Text.of("has more than the limit of {n:,} rows", "passa do limite de {n:,} linhas", n=most)
        raise InputError([header.fault(cause)])
    yield from rows.items()


def _filled_rows(header: Header, log: Log) -> Iterator[tuple[int, Cells]]:
    grid, merged = header.grid, _merged_down(header)
    titles = grid.rows[header.row] if grid.rows else ()
    for row in range(header.first_data_row, len(grid.rows)):
        line = grid.rows[row]
        if not any(line) or line == titles:
            continue
        cells = {key: line[at] for key, at in header.places.items() if at < len(line) and _filled(line[at])}
        if sizes := [line[at] for at in header.parts if at < len(line) and line[at] and _filled(line[at])]:
            cells["compartments"] = ";".join(exact_text(size) for size in sizes if size != "0")
        if not cells:
            continue
        if grid.separator and not header.turned and not all(map(is_blank, line[len(titles) :])):
            cause = Text.of(
                "has more cells than the header; a value that holds '{mark}' must be in quotes",
                "tem mais células que o cabeçalho; um valor que contém '{mark}' deve ficar entre aspas",
                mark=grid.separator,
            )
            log.faults.append(header.fault(cause, row))
        yield row, merged.get(row, {}) | cells


def exact_text(cell: Cell) -> str:
    """A volume as text. Six decimals, as three could be taken for thousands."""
    return f"{cell:.6f}" if isinstance(cell, float) else str(cell)


def _filled(cell: Cell) -> bool:
    return not isinstance(cell, str) or ((text := tidy(cell)) != "" and text not in DASHES)


def _merged_down(header: Header) -> dict[int, Cells]:
    """A cell merged over several rows holds for each of them. A volume does not: it would count twice."""
    keys = {place: key for key, place in header.places.items() if key != "litres"}
    rows = header.grid.rows
    found: dict[int, Cells] = {}
    for (top, left), (bottom, _) in header.grid.merged:
        if left in keys and header.first_data_row <= top < len(rows) and left < len(rows[top]):
            for row in range(top + 1, min(bottom + 1, len(rows)) if _filled(rows[top][left]) else 0):
                found.setdefault(row, {})[keys[left]] = rows[top][left]
    return found


def _lacks_required(header: Header, cells: Cells) -> bool:
    required = (column.key for column in header.layout.columns if column.required)
    return any(key not in cells for key in required if key in header.places)


def _is_total(header: Header, cells: Cells) -> bool:
    """A client may be called Posto Total, so the word alone is not enough."""
    texts = [cell for key, cell in cells.items() if key not in ("unit", "position") and isinstance(cell, str)]
    labels = [text for text in texts if ("ota" in (low := text.lower()) or "oma" in low or "um" in low)]
    labels = [fold(text) for text in labels if not text.startswith('"')]
    if not any(_SUM_LABEL.search(label) or TOTAL.fullmatch(label) for label in labels):
        return False
    alone = sum(header.layout[key].kind == "text" for key in cells) <= 1
    return _lacks_required(header, cells) or (alone and any(map(TOTAL.fullmatch, labels)))


def _is_footer(header: Header, rows: dict[int, Cells]) -> bool:
    """Whether the last row is a sentence set apart, such as a date of printing, or a sum with no label."""
    row, cells = next(reversed(rows.items()))
    if len(cells) != 1 or len(rows) < 2:
        return False
    ((key, cell),) = cells.items()
    if key == "litres":
        numbers = Numbers(VOLUME, [other.get(key, "") for other in rows.values()])
        try:
            return math.isclose(
                sum(numbers(other.get(key, 0.0)) for other in rows.values()), 2 * numbers(cell)
            )
        except Unreadable:
            return False
    return key != "note" and row - 1 not in rows and isinstance(cell, str) and len(cell.split()) > 2


def note_ignored_columns(header: Header, rows: list[int], log: Log) -> None:
    used, lines = {*header.places.values(), *header.parts}, [header.grid.rows[row] for row in rows[:1000]]
    ignored = [
        title or letters(place)
        for place, title in enumerate(header.titles)
        if place not in used and any(place < len(line) and not is_blank(line[place]) for line in lines)
    ]
    if ignored and header.layout.key != "routes":
        cause = Text.of("columns not used: {names}", "colunas não usadas: {names}", names=listed(ignored, 20))
        log.notes.append(header.fault(cause))
