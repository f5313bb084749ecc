"""Trucks whose compartments stand in several columns or rows, and trucks that are off the road."""

import re

from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.mapping import share
from brvrp.io.sheets.shapes.rows import Row, Rows, exact_text
from brvrp.io.sheets.shapes.selection import stopped
from brvrp.io.sheets.words import fold

_ORDINAL = re.compile(r"(?:c|comp|compartimento|tanque|boca)? ?(?:[0-2]?\d(?:[ao]| 0+)?|[a-z])")


def find_compartments(rows: Rows) -> None:
    """Puts each row's sizes under the key `compartments`. A row that adds to a truck points to its first."""
    header, sizes = rows.header, sorted(rows.header.every("compartment_size"))
    if len(sizes) < 2 and (size := _size_of_each_row(rows)):
        reading = header.reading(compartments=header.places[size])
        for row, first in _in_order(rows, size).items():
            cells = {k: cell for k, cell in row.cells.items() if k not in ("compartments", "count", size)}
            row.cells = cells | ({"compartments": row.cells[size]} if size in row.cells else {})
            row.header, row.above = reading, None if row is first else first
    elif sizes:
        reading = header.reading(compartments=sizes[0])
        for row in rows.kept:
            given = [exact_text(cell) for at in sizes if (cell := row.at(at)) and cell != "0"]
            times = row.text("count") or row.text("compartments")
            unnumbered = len(sizes) == 1 and not re.search(r"\d", header.titles[sizes[0]][-2:])
            if unnumbered and given and times.isdecimal():
                given = [f"{times}x{given[0]}"]
            if given:
                row.header, row.cells["compartments"] = reading, ";".join(given)
    for row in rows.kept:
        row.cells.pop("compartment_size", None)


def _firsts(rows: Rows) -> dict[Row, Row]:
    """The first row of each row's truck. An empty id repeats the one above."""
    firsts: dict[Row, Row] = {}
    by_id: dict[str, Row] = {}
    for row in rows.kept:
        last = firsts[next(reversed(firsts))] if firsts else row
        firsts[row] = by_id.setdefault(row.text("id"), row) if "id" in row.cells else last
    return firsts


def _in_order(rows: Rows, size: str) -> dict[Row, Row]:
    """As `_firsts`, once each truck's rows go by the numbers of their compartments."""
    firsts = _firsts(rows)
    for row, first in firsts.items():
        row.cells = {key: first.cells[key] for key in ("id", "base") if key in first.cells} | row.cells

    def number(row: Row) -> int:
        label = row.text("count") or (row.text("compartments") if size != "compartments" else "")
        return int(found[0]) if (found := re.search("[0-9]{1,4}", label)) else 0

    rows.kept.sort(key=lambda row: (firsts[row].number, number(row)))
    return _firsts(rows)


def _size_of_each_row(rows: Rows) -> str | None:
    """The key of the sizes, if the table has a row for each compartment."""
    firsts, places = _firsts(rows), rows.header.places
    if all(row is first for row, first in firsts.items()):
        return None
    for key in ("count", "compartments"):
        numbers = [(first, fold(row.text(key))) for row, first in firsts.items()]
        distinct = len(set(numbers)) == len(numbers)
        if share([n for _, n in numbers], lambda n: _ORDINAL.fullmatch(str(n))) > 0.5 and distinct:
            sizes = (size for size in ("compartment_size", "compartments", "capacity") if size != key)
            return next((size for size in sizes if size in places), None)
    if "compartment_size" in places:
        return "compartment_size"
    return "compartments" if _is_singular(rows.header) and "capacity" not in places else None


def _is_singular(header: Header) -> bool:
    title = header.titles[header.places["compartments"]] if "compartments" in header.places else ""
    return bool(re.search(r"\b(?:compartimento|compartment|tanque)\b", fold(title)))


def mark_unavailable(rows: Rows) -> None:
    """A truck in the workshop stays in the fleet, and makes no trip."""
    for group in stopped(rows).values():
        for row in group:
            (row.above or row).cells["available"] = row.cells["available"] = False
