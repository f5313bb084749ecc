"""Finds a table's header in a grid, under any title."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, takewhile, zip_longest

from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.grids import HEADER_WITHIN, MOST_COLUMNS, Cell, Grid, letters
from brvrp.io.sheets.layout import Column, Layout, without_brackets, words_of
from brvrp.io.sheets.mapping import SUM_OF, Lines, Roles, is_title, map_columns, names_closed_hours, rank
from brvrp.io.sheets.profile import Profile, key_of
from brvrp.io.sheets.times import as_date
from brvrp.io.sheets.words import Names, as_label, fold, is_blank, tidy
from brvrp.model import Fault
from brvrp.text import Text

SAMPLE = 60
"""Rows under the titles that tell what a column holds."""

_PLACE = re.compile(r"(?:[NS] ?)?[-+−(]? ?\d.*|[^.:]{2,40}[-/,] ?[A-Z]{2}")
_STANDS_FOR = {
    ("position",): ("lat", "lon"),
    ("town",): ("lat", "lon"),
    ("compartment_size",): ("compartments",),
    ("count", "capacity"): ("compartments",),
    ("product_litres",): ("product", "litres"),
    ("date_litres",): ("litres",),
    ("outline",): ("client", "product"),
    ("ship_to",): ("client",),
    ("per_m3_km",): ("per_m3",),
    ("carrier_price",): ("per_m3",),
}


@dataclass(frozen=True, eq=False)
class Header:
    """Where a layout's columns stand in a grid."""

    grid: Grid
    layout: Layout
    row: int = 0
    titles: Sequence[str] = ()
    roles: Roles = field(default_factory=dict)
    answered: frozenset[int] = frozenset()
    """The columns that the user has spoken for."""
    profiled: bool = False
    """A profile knows this layout."""
    units_row: bool = False
    turned: bool = False
    """The table has a field a row, and `grid` is its transpose."""
    optional: frozenset[str] = frozenset()
    """Required columns that this day can do without."""
    needed: frozenset[str] = frozenset()
    """Other columns that it cannot do without."""
    headed: frozenset[str] = frozenset()
    """What has no column, as the heading of each group of rows gives it."""

    @cached_property
    def places(self) -> dict[str, int]:
        """The main column of each key."""
        return {key: self.every(key)[0] for key in self.roles.values()}

    def every(self, key: str) -> list[int]:
        return [place for place, role in self.roles.items() if role == key]

    @cached_property
    def labels(self) -> list[str]:
        """The titles, made unique: an empty one is the column's letter, and a second is `Title #2`."""
        return unique(self.titles)

    @cached_property
    def sample(self) -> Lines:
        return _sample(self.grid, self.first_data_row)

    @cached_property
    def missing(self) -> list[Column]:
        found = {*self.places, *self.optional, *self.headed}
        found.update(*(keys for given, keys in _STANDS_FOR.items() if found.issuperset(given)))
        wanted = (column for column in self.layout.columns if column.required or column.key in self.needed)
        return [column for column in wanted if column.key not in found]

    @property
    def fit(self) -> tuple[bool, int]:
        return not self.missing, len(self.places)

    @property
    def first_data_row(self) -> int:
        return self.row + 1 + self.units_row

    def reading(self, **places: int) -> "Header":
        """The same header, with these keys read from these columns."""
        kept = {at: key for at, key in self.roles.items() if key not in places and at not in places.values()}
        return replace(self, roles={at: key for key, at in places.items()} | kept)

    def unit(self, key: str) -> str | None:
        """The unit that a column's title names."""
        return unit_in(self.titles[self.places[key]], self.layout[key]) if key in self.places else None

    def fault(self, cause: Text, row: int | None = None, column: str | int | None = None) -> Fault:
        """A fault in a row of the grid, and in the column with this key or at this place."""
        place = self.places.get(column) if isinstance(column, str) else column
        if place is None:
            return self.grid.fault(cause, None if self.turned else row)
        title = self.titles[place]
        if self.turned:
            return self.grid.fault(cause, place, f"{letters(row or 0)} ({title})")
        named = f"{letters(place)} ({title})" if title else letters(place)
        return self.grid.fault(cause, row, named if self.grid.file else title)


def unique(titles: Sequence[str]) -> list[str]:
    seen, labels = Counter[str](), []
    for place, title in enumerate(titles):
        seen[fold(label := title or letters(place))] += 1
        labels.append(label if seen[fold(label)] == 1 else f"{label} #{seen[fold(label)]}")
    return labels


def unit_in(title: str, column: Column) -> str | None:
    """The last words of a title that are a unit of the column's measure."""
    units = column.measure.units if column.measure else {}
    for text in (*re.findall(r"[(\[]([^()\[\]]*)", title), without_brackets(title)):
        words = [word for word in fold(text).split() if word not in ("por", "per", "em", "in", "de")]
        for ending in (" ".join(words[-count:]) for count in (3, 2, 1)):
            # "Hora" in "Data/hora" names a time of day, not a count of hours.
            if ending in units and not (column.kind in ("clock", "span", "spans") and ending == "hora"):
                return ending
    return None


def texts_of(row: Sequence[Cell]) -> list[str]:
    """A row as titles. A date may be one, and a number is none."""
    cells = (cell if isinstance(cell, str) else _date_title(cell) for cell in row[:MOST_COLUMNS])
    return [" ".join(tidy(cell).split())[:200] for cell in cells]


def _date_title(cell: Cell) -> str:
    return str(as_date(cell) or "") if isinstance(cell, datetime.date) else ""


def _sample(grid: Grid, start: int) -> Lines:
    return list(islice(filter(any, islice(grid.rows, start, start + 10 * SAMPLE)), SAMPLE))


def _with_groups(titles: list[str], above: list[str], layout: Layout) -> list[str]:
    """Joins a header of two rows: `Janela` over `Início` and `Fim`, or a title merged down both."""
    if any(text.endswith(":") for text in above):  # a report's "Cliente: todos"
        return titles
    joined, group, several = [], "", sum(map(bool, above)) > 1
    for title, over in zip_longest(titles, above, fillvalue=""):
        group = over or group
        both = f"{group} {title}" if title else over
        known = several and is_title(both, layout)
        end = words_of(title) in ((), ("inicio",), ("fim",), ("de",), ("das",), ("as",), ("horario",))
        qualified = names_closed_hours(group) or re.search(r"\d|manha|tarde", fold(group))
        hours = layout.key == "clients" and end and qualified and (title or over)
        joined.append(both if known or (hours and (several or not above[0])) else title)
    return joined


def _with_shared_unit(header: Header, above: list[str]) -> Header:
    """Over a column a product may stand `Volume (m³)`, or a pivot table's `Soma de m³`."""
    products, litres = header.every("product_litres"), header.layout.by_key.get("litres")
    if not (products and litres):
        return header
    said = [text for text in above if text and (SUM_OF.match(text) or rank(text, litres) is not None)]
    said += [header.titles[at] for at in header.every("total")]
    if not (unit := next(filter(None, (unit_in(text, litres) for text in said)), None)):
        return header
    titles = [
        f"{title} ({unit})"
        if at in (*products, *header.every("total")) and not unit_in(title, litres)
        else title
        for at, title in enumerate(header.titles)
    ]
    return replace(header, titles=titles)


def _with_units_row(header: Header) -> Header:
    """Takes a row such as `L`, `(min)` under the header as part of it."""
    below = header.grid.rows[header.row + 1] if header.row + 1 < len(header.grid.rows) else ()
    measured = [
        (measure, below[place])
        for place, key in header.roles.items()
        if place < len(below) and (measure := header.layout[key].measure) and not is_blank(below[place])
    ]
    units = [isinstance(cell, str) and fold(cell) in measure.units for measure, cell in measured]
    digits = any(isinstance(cell, float) or re.search(r"(?<![mM])\d", str(cell)) for _, cell in measured)
    if digits or not any(units):
        return header
    pairs = zip_longest(header.titles, texts_of(below), fillvalue="")
    titles = [f"{title} ({unit.strip('()[]')})" if title and unit else title for title, unit in pairs]
    return replace(header, titles=titles, units_row=True)


def _mapped(grid: Grid, layout: Layout, row: int, titles: list[str], columns: dict[str, str]) -> Header:
    answers: Roles = {}
    if columns:
        given = {fold(title): key_of(key, layout) for title, key in columns.items()}
        for at, names in enumerate(
            zip_longest(unique(titles), unique(texts_of(grid.rows[row])), fillvalue="")
        ):
            keys = (given.get(fold(name)) for name in names if name)
            if (key := next((key for key in keys if key is not None), None)) is not None:
                answers[at] = key
    roles = map_columns(titles, layout, _sample(grid, row + 1), answers)
    return Header(grid, layout, row, titles, roles, frozenset(answers))


def header_at(grid: Grid, layout: Layout, row: int, columns: dict[str, str]) -> Header:
    """The header in this row. `columns` are the user's answers, by title."""
    above = texts_of(grid.rows[row - 1]) if row else []
    titles = _with_groups(texts_of(grid.rows[row]), above, layout)
    if (summed := next(filter(SUM_OF.match, above), None)) and titles.count("Total") == 1:
        titles[titles.index("Total")] = summed  # an older pivot table names its values over the header
    titles += [""] * (min(max(map(len, _sample(grid, row)), default=0), MOST_COLUMNS) - len(titles))
    header = _with_shared_unit(_with_units_row(_mapped(grid, layout, row, titles, columns)), above)
    return with_headings(header, Names(()))


def group_of(line: Sequence[Cell], column: Column, clients: Names) -> str:
    """The client or the product that a line names, as `Cliente: C001` or alone, for the rows under it."""
    first, *others = [as_label(cell) for cell in line[:MOST_COLUMNS] if not is_blank(cell)] or [""]
    label, colon, named = first.partition(":")
    if colon and rank(label, column) is not None:
        return named.strip() or next(iter(others), "")
    known = not others and (clients.knows(first) if column.key == "client" else fuel_of(first))
    return first if known else ""


def with_headings(header: Header, clients: Names) -> Header:
    """A report of orders may be grouped by client or by product, and then has no such column."""
    if header.layout.key != "orders" or not {"litres", "product_litres"} & set(header.places):
        return header
    lines = [*header.grid.rows[max(header.row - 3, 0) : header.row], *header.sample]
    headed = {
        column.key
        for column in header.missing
        if column.key in ("client", "product")
        for line in lines
        if (name := group_of(line, column, clients)) and (column.key == "client" or fuel_of(name))
    }
    return replace(header, headed=header.headed | headed) if headed else header


def find_header(grid: Grid, layout: Layout, profile: Profile | None = None) -> Header:
    """The row near the top that names most of the layout's columns. It may still lack some."""
    best, columns = Header(grid, layout), profile.columns if profile else {}
    also = {*map(fold, columns), "nome", "name"}  # orders with a column a product may have no other title
    for number, row in islice(grid.filled_rows(), HEADER_WITHIN):
        titles = _with_groups(texts_of(row), texts_of(grid.rows[number - 1]) if number else [], layout)
        if any(is_title(title, layout) or fold(title) in also for title in titles if title):
            header = header_at(grid, layout, number, columns)
            best = header if header.fit > best.fit else best
        if not best.missing and number > best.row:
            break
    if layout.key == "base" and len(grid.rows) <= HEADER_WITHIN:
        return max(best, _turned(grid, layout, columns), key=lambda header: header.fit)
    return best


def _turned(grid: Grid, layout: Layout, columns: dict[str, str]) -> Header:
    """The header of a table with its titles down one column, and a base in each of the next."""
    rows = list(islice(zip_longest(*grid.rows, fillvalue=""), MOST_COLUMNS))
    headers = (
        _mapped(replace(grid, rows=rows[: n + 2], merged=()), layout, n, texts_of(row), columns)
        for n, row in enumerate(rows[:5])
    )
    best = max(headers, key=lambda header: header.fit, default=Header(grid, layout))
    at = next((best.places[key] for key in ("lat", "position", "town") if key in best.places), 0)
    # A further column is another base if it has a place, and not a sentence that explains the field.
    more = takewhile(lambda row: _PLACE.fullmatch(as_label(row[at])), rows[best.row + 2 :])
    return replace(best, grid=replace(best.grid, rows=[*best.grid.rows, *more]), turned=True)
