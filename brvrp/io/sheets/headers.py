"""Finds a table's header in a grid, under any title, and which column is which."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest

from brvrp.io.sheets.grids import Cell, Grid, letters
from brvrp.io.sheets.layout import Column, Layout, Words, without_brackets, words_of
from brvrp.io.sheets.words import fold, is_blank, tidy
from brvrp.model import Fault
from brvrp.text import Text

HEADER_WITHIN = 40
"""Filled rows that are searched for the header."""
MOST_COLUMNS = 500

_LETTER = re.compile("[A-Za-z]")
_FOREIGN_UNITS = {"kg", "t", "ton", "toneladas", "gal", "galoes", "gallons", "mi", "miles", "milhas", "mph"}


@dataclass(frozen=True)
class Header:
    """Where a layout's columns stand in a grid."""

    grid: Grid
    layout: Layout
    row: int = 0
    titles: Sequence[str] = ()
    places: dict[str, int] = field(default_factory=dict)
    """By the column's key."""
    parts: Sequence[int] = ()
    """Columns such as `Compartment 1`, `Compartment 2`."""
    units_row: bool = False
    turned: bool = False
    """The table has a field a row, and `grid` is its transpose."""

    @property
    def missing(self) -> list[Column]:
        found = {*self.places, *(("lat", "lon") if "position" in self.places else ())}
        found |= {"compartments"} if self.parts or {"count", "capacity"} <= found else set()
        return [column for column in self.layout.columns if column.required and column.key not in found]

    @property
    def fit(self) -> tuple[bool, int]:
        return not self.missing, len(self.places)

    @property
    def first_data_row(self) -> int:
        return self.row + 1 + self.units_row

    def unit(self, key: str) -> str | None:
        """The unit that a column's title names."""
        place = self.places.get(key, self.parts[0] if self.parts else None)
        return None if place is None else unit_in(self.titles[place], self.layout[key])

    def fault(self, cause: Text, row: int | None = None, key: str | None = None) -> Fault:
        """A fault in a row of the grid, and in the column with this key."""
        if key not in self.places:
            return self.grid.fault(cause, None if self.turned else row)
        place = self.places[key]
        if self.turned:
            return self.grid.fault(cause, place, f"{letters(row or 0)} ({self.titles[place]})")
        named = f"{letters(place)} ({self.titles[place]})" if self.grid.file else self.titles[place]
        return self.grid.fault(cause, row, named)

    def faults(self) -> Iterator[Fault]:
        """Columns that are missing, given twice, or in a unit that is not supported."""
        for column in self.missing:
            cause = Text(f"the column '{column.title.en}' is missing", f"falta a coluna '{column.title.pt}'")
            yield self.fault(cause, self.row if self.places else None)
        for key, place in self.places.items():
            if list(map(fold, self.titles)).count(fold(self.titles[place])) > 1:
                yield self.fault(
                    Text("two columns have this title", "duas colunas têm este título"), self.row, key
                )
            if self.layout[key].measure and _FOREIGN_UNITS & set(fold(self.titles[place]).split()):
                cause = Text("this unit is not supported", "esta unidade não é aceita")
                yield self.fault(cause, self.row, key)


def unit_in(title: str, column: Column) -> str | None:
    """The last words of a title that are a unit of the column's measure."""
    units = column.measure.units if column.measure else {}
    for text in (*re.findall(r"[(\[]([^()\[\]]*)", title), without_brackets(title)):
        words = [word for word in fold(text).split() if word not in ("por", "per", "em", "in", "de")]
        for ending in (" ".join(words[-count:]) for count in (3, 2, 1)):
            # "Hora" in "Data/hora" names a time of day, not a count of hours.
            if ending in units and not (column.kind in ("clock", "span") and ending == "hora"):
                return ending
    return None


def _rank(title: str, column: Column) -> int | None:
    words = fold(without_brackets(title)).split()
    forms = [title, without_brackets(title)]
    if column.measure:
        forms += [
            re.sub(r" (?:em|in)$", "", " ".join(words[:-count]))
            for count in (1, 2)
            if " ".join(words[-count:]) in column.measure.units
        ]
    keys: Iterator[Words] = (frozenset(words_of(form)) for form in forms)
    return next((column.ranks[key] for key in keys if key in column.ranks), None)


def _may_be_title(title: str, layout: Layout) -> bool:
    return _LETTER.search(title) is not None and not layout.vocabulary.isdisjoint(words_of(title))


def _texts(row: Sequence[Cell]) -> list[str]:
    return [
        " ".join(tidy(cell).split())[:200] if isinstance(cell, str) else "" for cell in row[:MOST_COLUMNS]
    ]


def _with_groups(titles: list[str], above: list[str], layout: Layout) -> list[str]:
    """Joins a header of two rows: `Janela` over `Início` and `Fim`, or a title merged down both."""
    joined, group = [], ""
    above = [] if any(text.endswith(":") for text in above) else above  # a report's "Cliente: todos"
    several = sum(map(bool, above)) > 1
    for title, over in zip_longest(titles, above, fillvalue=""):
        group = over or group
        both = f"{group} {title}" if title else over
        grouped = (
            several
            and _may_be_title(both, layout)
            and any(_rank(both, c) is not None for c in layout.columns)
        )
        joined.append(both if grouped else title)
    return joined


def _header_at(grid: Grid, layout: Layout, row: int, titles: list[str]) -> Header:
    places: dict[str, int] = {}
    likely = [(place, title) for place, title in enumerate(titles) if _may_be_title(title, layout)]
    for column in layout.columns:
        ranks = ((_rank(title, column), place) for place, title in likely)
        if free := [
            (rank, place) for rank, place in ranks if rank is not None and place not in places.values()
        ]:
            places[column.key] = min(free)[1]
    numbered = re.compile(r"(?:compartimento |c ?|comp|compartimento)\d+(?: litros| m3)?")
    parts = [place for place, title in enumerate(titles) if numbered.fullmatch(" ".join(words_of(title)))]
    return Header(grid, layout, row, titles, places, parts if layout.key == "trucks" else ())


def _with_units_row(header: Header) -> Header:
    """Takes a row such as `L`, `(min)` under the header as part of it."""
    below = header.grid.rows[header.row + 1] if header.row + 1 < len(header.grid.rows) else ()
    measured = [
        (header.layout[key], below[place])
        for key, place in header.places.items()
        if place < len(below) and header.layout[key].measure and not is_blank(below[place])
    ]
    units = [
        isinstance(cell, str) and bool(column.measure) and fold(cell) in getattr(column.measure, "units", ())
        for column, cell in measured
    ]
    digits = any(isinstance(cell, float) or re.search(r"(?<![mM])\d", str(cell)) for _, cell in measured)
    if digits or not any(units):
        return header
    pairs = zip_longest(header.titles, _texts(below), fillvalue="")
    titles = [f"{title} ({unit.strip('()[]')})" if title and unit else title for title, unit in pairs]
    return replace(header, titles=titles, units_row=True)


def find_header(grid: Grid, layout: Layout) -> Header:
    """The row near the top that names most of the layout's columns. It may still lack some."""
    best = Header(grid, layout)
    filled = ((n, row) for n, row in enumerate(grid.rows) if any(cell != "" for cell in row[:MOST_COLUMNS]))
    for number, row in islice(filled, HEADER_WITHIN):
        titles, above = _texts(row), _texts(grid.rows[number - 1]) if number else []
        if any(_may_be_title(title, layout) for title in titles):
            header = _header_at(grid, layout, number, _with_groups(titles, above, layout))
            best = header if header.fit > best.fit else best
        if not best.missing and number > best.row:
            break
    best = _with_units_row(best)
    if layout.key == "base" and len(grid.rows) <= HEADER_WITHIN:
        return max(best, _turned(grid, layout), key=lambda header: header.fit)
    return best


def _turned(grid: Grid, layout: Layout) -> Header:
    """The header of a table with its titles down one column, and its values in the next."""
    rows = list(islice(zip_longest(*grid.rows, fillvalue=""), 5))
    headers = (
        _header_at(replace(grid, rows=rows[: n + 2], merged=()), layout, n, _texts(row))
        for n, row in enumerate(rows)
    )
    return replace(max(headers, key=lambda header: header.fit, default=Header(grid, layout)), turned=True)
