"""A table's rows on their way to be read, with those that have been left out."""

import datetime
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from brvrp.io.sheets.account import Account, LeftOut
from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log, row_list
from brvrp.io.sheets.numbers import LEAST_LITRES, VOLUME, Numbers
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.words import Names, as_label, fold, is_filled
from brvrp.model import InputError
from brvrp.text import Text

WEIGHT_UNITS = {"kg", "t", "to", "ton", "tn", "gal"}
"""Fuel may be sold in these, which are not supported."""


@dataclass(frozen=True)
class Surroundings:
    """What a table is read with: the user's answers, and the parts of the day that are already known."""

    profile: Profile
    clients: Names = field(default_factory=lambda: Names(()))
    base_names: Sequence[str] = ()
    carried: Sequence[str] = ()
    """The products that compartments list."""
    least: float = LEAST_LITRES
    """Fewer litres than this were not meant. It is 0 for a day that counts in small units."""
    as_written: bool = False
    """The tables are of version 1 or 2, which did not mark the odd values that are meant."""


@dataclass(eq=False, slots=True)
class Row:
    """`cells` are the filled ones, by key. `header` tells which column each came from."""

    number: int
    header: Header
    cells: dict[str, Cell]
    caption: str = ""
    """The heading of the block that it stands in."""
    above: "Row | None" = None
    """The row that it continues."""

    @property
    def line(self) -> Sequence[Cell]:
        return self.header.grid.rows[self.number]

    def at(self, place: int) -> Cell:
        """Empty for what people type for nothing."""
        line = self.line
        return line[place] if place < len(line) and is_filled(line[place]) else ""

    def text(self, key: str) -> str:
        return as_label(self.cells[key]) if key in self.cells else ""

    def volume(self, key: str = "litres") -> Cell:
        """With the unit that its row gives. A `Unidade` that holds a branch's name changes nothing."""
        cell, unit = self.cells[key], self.cells.get("unit")
        bare = not isinstance(cell, str) or not re.search("[a-df-zA-DF-Z]", cell)
        bare = bare and (key == "litres" or not self.header.unit(key))
        if bare and isinstance(unit, str) and (fold(unit) in VOLUME.units or fold(unit) in WEIGHT_UNITS):
            return f"{exact_text(cell).strip()} {unit.strip()}"
        return cell


def exact_text(cell: Cell) -> str:
    """A volume as text. Six decimals, as three could be taken for thousands."""
    return f"{cell:.6f}" if isinstance(cell, float) else str(cell)


@dataclass
class Rows:
    header: Header
    log: Log
    kept: list[Row] = field(default_factory=list)
    left_out: dict[Text, dict[int, float | None]] = field(default_factory=dict)
    """By reason, each row's litres."""
    day: datetime.date | None = None
    """What dated times count from."""
    undecided: bool = False
    _volumes: dict[Header, Numbers] = field(default_factory=dict)

    def litres(self, row: Row) -> float | None:
        """`None` where there are none that can be read. The fault is found later."""
        if "litres" not in row.cells:
            return None
        if row.header not in self._volumes:
            cells = [other.volume() for other in self.kept if "litres" in other.cells]
            unit, separator = row.header.unit("litres"), row.header.grid.separator
            self._volumes[row.header] = Numbers(VOLUME, cells, unit, separator)
        try:
            return self._volumes[row.header](row.volume())
        except Unreadable:
            return None

    def leave_out(self, rows: Iterable[Row], reason: Text, fuel: bool = True) -> None:
        """With `fuel`, their litres are counted."""
        self.leave_out_each({reason: rows}, fuel)

    def leave_out_each(self, by_reason: Mapping[Text, Iterable[Row]], fuel: bool = True) -> None:
        gone = {row: reason for reason, rows in by_reason.items() for row in rows}
        for row, reason in gone.items():
            counted = self.left_out.setdefault(reason, {})
            counted[row.number] = (counted.get(row.number) or 0) + (self.litres(row) or 0) if fuel else None
        self.kept = [row for row in self.kept if row not in gone] if gone else self.kept

    def grouped(self, name: Callable[[Row], str]) -> dict[str, list[Row]]:
        """The rows that have a name, under its first spelling. Case and accents do not count."""
        groups: dict[str, list[Row]] = {}
        spelling: dict[str, str] = {}
        for row in self.kept:
            if text := name(row):
                groups.setdefault(spelling.setdefault(fold(text) or text, text), []).append(row)
        return groups

    def named(self, rows: Iterable[Row]) -> str:
        """Their numbers, for a message."""
        return row_list([row.number + self.header.grid.first_row for row in rows])

    def note(self, cause: Text, row: Row | None = None, key: str | None = None) -> None:
        self.log.notes.append((row or self).header.fault(cause, row.number if row else None, key))

    def refuse(self, cause: Text, key: str) -> None:
        """No row can be read until the user has chosen."""
        self.log.faults.append(self.header.fault(cause, None, key))
        self.log.questions.append(cause)
        self.undecided = True

    def check_limit(self) -> None:
        """A client's rows, or a truck's, count as one."""
        count = sum(row.above is None or self.header.layout.key == "orders" for row in self.kept)
        if self.header.layout.key == "clients":
            count = len({row.cells.get("id", row.cells.get("name", row)) for row in self.kept})
        if count > self.header.layout.most_rows:
            raise too_many_rows(self.header, self.header.layout.most_rows)

    def beside(self, header: Header, rows: Iterable[Row]) -> "Rows":
        """Another table in the same lines."""
        return replace(self, header=header, kept=list(rows), left_out={})

    def account(self, made: int, litres: dict[str, float]) -> Account:
        grid, layout = self.header.grid, self.header.layout
        read = {row.number for row in self.kept}
        parts = tuple(
            LeftOut(
                reason,
                tuple(n + grid.first_row for n in sorted(rows)),
                sum(filter(None, rows.values())) or None,
            )
            for reason, rows in self.left_out.items()
        )
        rows = len(read.union(*self.left_out.values()))
        return Account(layout.key, layout.title, grid.full_label, rows, len(read), made, parts, litres)


def too_many_rows(header: Header, most: int) -> InputError:
    cause = Text.of("has more than the limit of {n:,} rows", "passa do limite de {n:,} linhas", n=most)
    return InputError([header.fault(cause)])
