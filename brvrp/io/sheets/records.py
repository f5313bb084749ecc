"""The rows under a header as typed values, with a fault for each cell that cannot be read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from brvrp.io.sheets.compartments import read_compartments
from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.layout import Column
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.numbers import PLAIN, VOLUME, Numbers, read_degrees
from brvrp.io.sheets.rows import Cells, data_rows, exact_text, note_ignored_columns
from brvrp.io.sheets.times import DAY, Clocks, durations, split_span
from brvrp.io.sheets.words import fold, read_flag, read_list, read_text
from brvrp.text import Text


@dataclass
class Record:
    """A row of the grid. A span's value is a pair; `failed` holds the keys that already have a fault."""

    row: int
    values: dict[str, Any] = field(default_factory=dict)
    failed: set[str] = field(default_factory=set)


def read_records(header: Header, log: Log) -> list[Record]:
    """Every data row. Faults go to the log."""
    log.faults += header.faults()
    rows = dict(data_rows(header, log))
    note_ignored_columns(header, list(rows), log)
    records = {row: Record(row, failed={column.key for column in header.missing}) for row in rows}
    table = _Columns(header, rows, records, log)
    for column in header.layout.columns:
        if column.kind == "span":
            table.read_span(column)
        elif not column.key.endswith(("_from", "_to")):
            table.read(column)
    return list(records.values())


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
        return f"{exact_text(cell)} {unit}"
    return cell
