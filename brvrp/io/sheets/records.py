"""The rows under a header as typed values, with a fault for each cell that cannot be read."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from brvrp.io.sheets.compartments import read_compartments
from brvrp.io.sheets.grids import Cell, Unreadable, letters
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.layout import Column
from brvrp.io.sheets.numbers import PLAIN, VOLUME, Numbers, read_degrees
from brvrp.io.sheets.times import DAY, Clocks, durations, split_span
from brvrp.io.sheets.words import DASHES, TOTAL, fold, is_blank, listed, read_flag, read_list, read_text, tidy
from brvrp.model import Fault, InputError
from brvrp.text import Text

Cells = dict[str, Cell]
"""A row's filled cells, by the column's key."""

_SUM_LABEL = re.compile(r"^(?:sub ?)?tota(?:l|is)\b|\btotal$|^soma\b")


@dataclass
class Log:
    """What a reading finds: `faults` stop it, and `notes` tell what was assumed or left out."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)

    def raise_faults(self) -> None:
        if self.faults:
            order = {
                place: n for n, place in enumerate(dict.fromkeys((f.file, f.sheet) for f in self.faults))
            }
            raise InputError(
                sorted(dict.fromkeys(self.faults), key=lambda f: (order[f.file, f.sheet], f.row or 0))
            )


@dataclass
class Record:
    """A row of the grid. A span's value is a pair; `failed` holds the keys that already have a fault."""

    row: int
    values: dict[str, Any] = field(default_factory=dict)
    failed: set[str] = field(default_factory=set)


def read_records(header: Header, log: Log) -> list[Record]:
    """Every data row. Faults go to the log."""
    log.faults += header.faults()
    rows = dict(_data_rows(header, log))
    _note_ignored_columns(header, list(rows), log)
    records = {row: Record(row, failed={column.key for column in header.missing}) for row in rows}
    table = _Columns(header, rows, records, log)
    for column in header.layout.columns:
        if column.kind == "span":
            table.read_span(column)
        elif not column.key.endswith(("_from", "_to")):
            table.read(column)
    return list(records.values())


def _data_rows(header: Header, log: Log) -> Iterator[tuple[int, Cells]]:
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
            cells["compartments"] = ";".join(_as_size(size) for size in sizes if size != "0")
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


def _as_size(cell: Cell) -> str:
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


def _note_ignored_columns(header: Header, rows: list[int], log: Log) -> None:
    used, lines = {*header.places.values(), *header.parts}, [header.grid.rows[row] for row in rows[:1000]]
    ignored = [
        title or letters(place)
        for place, title in enumerate(header.titles)
        if place not in used and any(place < len(line) and not is_blank(line[place]) for line in lines)
    ]
    if ignored and header.layout.key != "routes":
        cause = Text.of("columns not used: {names}", "colunas não usadas: {names}", names=listed(ignored, 20))
        log.notes.append(header.fault(cause))


@dataclass
class _Columns:
    """Reads a table a column at a time, as a column's cells explain one another."""

    header: Header
    rows: dict[int, Cells]
    records: dict[int, Record]
    log: Log

    def cells(self, key: str) -> dict[int, Cell]:
        return {row: cells[key] for row, cells in self.rows.items() if key in cells}

    def attempt(self, row: int, key: str, read: Callable[[Cell], Any], cell: Cell) -> Any:
        try:
            return read(cell)
        except Unreadable as error:
            fault = self.header.fault(error.cause, row, key)
            self.log.faults.append(replace(fault, item=self.records[row].values.get("id", "")[:60] or None))
            self.records[row].failed.add(key)
            return None

    def read(self, column: Column) -> None:
        cells = self.cells(column.key)
        if column.key == "litres":
            cells = {row: _with_unit(cell, self.rows[row].get("unit")) for row, cell in cells.items()}
        read = self.reader(column, list(cells.values()))
        for row, cell in cells.items():
            if (value := self.attempt(row, column.key, read, cell)) is not None:
                self.records[row].values[column.key] = value
        if isinstance(read, Clocks):
            self.note_times(read, column.key)

    def reader(self, column: Column, cells: list[Cell]) -> Callable[[Cell], Any]:
        unit, separator = self.header.unit(column.key), self.header.grid.separator
        readers: dict[str, Callable[[Cell], Any]] = {
            "text": read_text,
            "list": read_list,
            "flag": read_flag,
            "degrees": read_degrees,
            "compartments": partial(read_compartments, unit=unit),
        }
        if column.kind == "number":
            return Numbers(column.measure or PLAIN, cells, unit, separator)
        return readers.get(column.kind) or (Clocks if column.kind == "clock" else durations)(
            cells, unit, separator
        )

    def read_span(self, column: Column) -> None:
        keys = f"{column.key}_from", f"{column.key}_to"
        ends = {row: (cells.get(keys[0], ""), cells.get(keys[1], "")) for row, cells in self.rows.items()}
        if not any(key in self.header.places for key in keys):
            keys = column.key, column.key
            for row, cell in self.cells(column.key).items():
                ends[row] = self.attempt(row, column.key, split_span, cell) or ("", "")
        unit = self.header.unit(keys[0]) or self.header.unit(keys[1])
        clocks = Clocks([cell for pair in ends.values() for cell in pair], unit, self.header.grid.separator)
        for row, (first, last) in ends.items():
            start = 0 if first == "" else self.attempt(row, keys[0], clocks, first)
            end = DAY if last == "" else self.attempt(row, keys[1], partial(clocks, dated=False), last)
            if (first, last) != ("", "") and start is not None and end is not None:
                self.records[row].values[column.key] = (start, end + DAY if end < start else end)
        self.note_times(clocks, keys[0])

    def note_times(self, clocks: Clocks, key: str) -> None:
        if meant := clocks.taken_as:
            cause = Text(f"numbers were read as {meant.en}", f"os números foram lidos como {meant.pt}")
            self.log.notes.append(self.header.fault(cause, None, key))
        if clocks.dates:
            cause = Text.of(
                "{date} was taken as the day to plan",
                "{date} foi tomado como o dia a planejar",
                date=next(iter(clocks.dates)),
            )
            self.log.notes.append(self.header.fault(cause, None, key))


def _with_unit(cell: Cell, unit: Cell | None) -> Cell:
    """A volume with the unit that its row gives. A `Unidade` that holds a branch's name changes nothing."""
    if isinstance(unit, str) and fold(unit) in (*VOLUME.units, "kg", "t", "ton", "gal"):
        return f"{_as_size(cell)} {unit}"
    return cell
