"""Rows as typed values, with a fault for each cell that cannot be read."""

import datetime
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from brvrp.io.sheets.compartments import read_compartments, read_marks
from brvrp.io.sheets.coordinates import read_degrees
from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.layout import Column
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import ADDRESS_PARTS
from brvrp.io.sheets.numbers import PLAIN, VOLUME, Numbers
from brvrp.io.sheets.shapes import Row, Rows
from brvrp.io.sheets.times import (
    DAY,
    LATEST,
    Clocks,
    Ends,
    date_text,
    durations,
    only_span,
    split_spans,
    written_date,
)
from brvrp.io.sheets.words import as_flag, as_label, fold, listed, read_flag, read_list, read_text
from brvrp.model import Fault
from brvrp.text import Text, clock

ONLY_SHOWN = {"address", "driver_name", *ADDRESS_PARTS}
"""Columns that change no plan, so that nothing in them stops a reading."""
_FOR_SHAPES = {
    "ship_to",
    "product_litres",
    "date_litres",
    "total",
    "delivered",
    "remaining",
    "outline",
    "unit",
}
_FOR_SHAPES |= {"status", "date", "ready_date"}
"""Columns that have done their work once the rows are reshaped."""


@dataclass(eq=False)
class Record:
    """A row's values. `failed` holds the keys that already have a fault."""

    row: int
    header: Header
    values: dict[str, Any] = field(default_factory=dict)
    failed: set[str] = field(default_factory=set)
    source: Row | None = None
    merged: list["Record"] = field(default_factory=list)
    """Later rows of the same client or truck."""

    def fault(self, cause: Text, column: str | int | None = None) -> Fault:
        return replace(
            self.header.fault(cause, self.row, column), item=self.values.get("id", "")[:60] or None
        )

    def fail(self, cause: Text, key: str, log: Log, place: int | None = None) -> None:
        log.faults.append(self.fault(cause, key if place is None else place))
        self.failed.add(key)

    @contextmanager
    def reading(self, key: str, log: Log, place: int | None = None) -> Iterator[None]:
        """A cell that cannot be read becomes a fault in the key's column, or in the one at this `place`."""
        try:
            yield
        except Unreadable as error:
            self.fail(error.cause, key, log, place)


class Span(NamedTuple):
    """In minutes. One that comes `every_night` was written with its end before its start."""

    start: float
    end: float
    closed: bool = False
    every_night: bool = False


def read_values(rows: Rows) -> list[Record]:
    """A column of the kind `span` gives a pair, and one of `spans` a list of `Span`."""
    header, missing = rows.header, {column.key for column in rows.header.missing}
    records = {row: Record(row.number, row.header, {}, set(missing), row) for row in rows.kept}
    # Earlier tables wrote any time in hours, and so does a plan with nights.
    latest = math.inf if rows.around.as_written or header.layout.key == "routes" else LATEST
    table = _Columns(header, records, rows.log, rows.day, latest)
    filled = {key for row in rows.kept for key in row.cells} - _FOR_SHAPES
    for column in header.layout.columns:
        if column.kind in ("span", "spans"):
            table.read_spans(column)
        elif column.key in filled and not column.span:
            table.read(column)
    return list(records.values())


@dataclass
class _Columns:
    """Reads a table a column at a time, as a column's cells explain one another."""

    header: Header
    records: dict[Row, Record]
    log: Log
    day: datetime.date | None
    latest: float

    def attempt(
        self, row: Row, key: str, read: Callable[[Cell], Any], cell: Cell, at: int | None = None
    ) -> Any:
        try:
            return read(cell)
        except Unreadable as error:
            if key in ONLY_SHOWN:
                return self.log.notes.append(self.records[row].fault(error.cause, key))
            return self.records[row].fail(error.cause, key, self.log, at)

    def read(self, column: Column) -> None:
        key, by_row = column.key, column.measure is VOLUME and "unit" in self.header.layout.by_key
        cells = {
            row: row.volume(key) if by_row else row.cells[key] for row in self.records if key in row.cells
        }
        headers = {row.header for row in cells}
        by_unit = {header.unit(key): header for header in headers}
        shared = {unit: self.reader(column, list(cells.values()), header) for unit, header in by_unit.items()}
        readers = {header: shared[header.unit(key)] for header in headers}
        for row, cell in cells.items():
            if (value := self.attempt(row, key, readers[row.header], cell)) is not None:
                self.records[row].values[key] = value
        for clocks in shared.values():
            if isinstance(clocks, Clocks):
                self.note_times(clocks, key)

    def reader(self, column: Column, cells: list[Cell], header: Header) -> Callable[[Cell], Any]:
        unit, separator = header.unit(column.key), header.grid.separator
        match column.kind:
            case "number":
                return Numbers(column.measure or PLAIN, cells, unit, separator)
            case "clock":
                return Clocks(cells, unit, separator, self.day, self.latest, DAY * (column.key == "due"))
            case "duration":
                return durations(cells, unit, separator)
            case "compartments" | "marks":
                return partial(read_marks if column.kind == "marks" else read_compartments, unit=unit)
            case "degrees":
                return lru_cache(None, typed=True)(read_degrees)
        readers: dict[str, Callable[[Cell], Any]] = {"label": as_label, "list": read_list, "flag": read_flag}
        return readers.get(column.kind, read_text)

    def written(self, row: Row, column: Column) -> Iterator[tuple[Ends, int | None, int | None]]:
        """A row's spans, each with the columns of its two ends."""
        header, key = self.header, column.key

        def cell(place: int | None) -> Cell:
            main = place is not None and header.places[header.roles[place]] == place
            return "" if place is None else row.cells.get(header.roles[place], "") if main else row.at(place)

        starts, ends = (sorted(header.every(f"{key}_{end}")) for end in ("from", "to"))
        for n in range(max(len(starts), len(ends))):
            first, last = (places[n] if n < len(places) else None for places in (starts, ends))
            if (cell(first), cell(last)) != ("", ""):
                yield Ends(cell(first), cell(last)), first, last
        split = split_spans if column.kind == "spans" else lambda cell: [only_span(cell)]
        for place in header.every(key):
            if (text := cell(place)) != "" and not (key == "closed" and as_flag(str(text)) is False):
                found = self.attempt(row, key, split, text, place) or ()
                yield from ((span, place, place) for span in found if span[:2] != ("", ""))

    def read_spans(self, column: Column) -> None:
        key = column.key
        keys = [own for own in (f"{key}_from", f"{key}_to", key) if own in self.header.places]
        if not keys:
            return
        written = [(row, *span) for row in self.records for span in self.written(row, column)]
        unit = next(filter(None, map(self.header.unit, keys)), None)
        clocks = Clocks(
            [end for _, ends, *_ in written for end in ends[:2]],
            unit,
            self.header.grid.separator,
            None,
            self.latest,
        )
        for row, ends, first, last in written:
            start = 0 if ends.first == "" else self.attempt(row, key, clocks, ends.first, first)
            undated = partial(clocks, dated=False)
            end = DAY if ends.last == "" else self.attempt(row, key, undated, ends.last, last)
            if start is not None and end is not None:
                every_night = end < start and not written_date(ends.first)
                span = Span(start, end + DAY * (end < start), ends.closed, every_night)
                values = self.records[row].values
                values[key] = span[:2] if column.kind == "span" else [*values.get(key, ()), span]
        if words := {ends.word: f"{ends.first}–{ends.last}" for _, ends, *_ in written if ends.word}:
            hours = listed(f"'{word}' {span}" for word, span in words.items())
            cause = Text.of(
                "these hours were assumed: {hours}", "foram supostos estes horários: {hours}", hours=hours
            )
            self.log.notes.append(self.header.fault(cause, None, keys[-1]))
        self.note_times(clocks, keys[0])

    def note_times(self, clocks: Clocks, key: str) -> None:
        if meant := clocks.taken_as:
            cause = Text(f"numbers were read as {meant.en}", f"os números foram lidos como {meant.pt}")
            self.log.notes.append(self.header.fault(cause, None, key))
        if not clocks.dates:
            return
        date = date_text(next(iter(clocks.dates)))
        cause = Text.of(
            "{date} was taken as the day to plan", "{date} foi tomado como o dia a planejar", date=date
        )
        if key == "ready":
            times = sorted({record.values[key] for record in self.records.values() if key in record.values})
            cause = Text.of(
                "{taken}, so these orders hold their loading until {times}. For another day, give --date",
                "{taken}, então estes pedidos seguram o carregamento até {times}. Para outro dia, use --date",
                taken=cause,
                times=listed(map(clock, filter(math.isfinite, times))),
            )
            self.log.questions.append(Text("which day is to be planned?", "qual é o dia a planejar?"))
        self.log.notes.append(self.header.fault(cause, None, key))


def disagreement(first: Record, other: Record) -> str | None:
    """The first key on which the two rows differ. Lists cannot, as they add up."""
    for key, value in other.values.items():
        known = value if key in ONLY_SHOWN else first.values.get(key, value)
        if not isinstance(value, list) and known != value and fold(str(known)) != fold(str(value)):
            return key
        if isinstance(value, float) and known != value:
            return key
    return None


def merge(first: Record, other: Record) -> None:
    """What the first row lacks comes from the other."""
    for key, value in other.values.items():
        known = first.values.setdefault(key, value)
        if isinstance(value, list) and known is not value:
            known += value if key == "compartments" else [item for item in value if item not in known]
    first.failed |= other.failed
    first.merged.append(other)


def differs(first: Record, other: Record, key: str, log: Log) -> None:
    cause = Text.of(
        "differs from row {row}, which has the same id",
        "difere da linha {row}, que tem o mesmo código",
        row=first.row + first.header.grid.first_row,
    )
    other.fail(cause, key if key in other.header.places else f"{key}_from", log)


def take_pump(values: dict[str, Any], key: str) -> None:
    """A yes-or-no column for the pump becomes a feature, named as the column is."""
    for word in ("bomba", "pump"):
        if values.pop(word, False) and word not in values.setdefault(key, []):
            values[key].append(word)
