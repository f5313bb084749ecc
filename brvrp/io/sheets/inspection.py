"""A look at files before they are taken: what was found, what is guessed, and what there is to choose."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from brvrp.io.sheets.columns import CLIENTS, ORDERS
from brvrp.io.sheets.fuels import same_fuel
from brvrp.io.sheets.grids import Cell, Grid
from brvrp.io.sheets.headers import Header, texts_of, unique
from brvrp.io.sheets.log import Choices
from brvrp.io.sheets.profile import BESIDE, Profile, TableProfile
from brvrp.io.sheets.reading import Reader, Reading
from brvrp.io.sheets.remarks import guess_columns, guess_table, likely_header_row, rivals
from brvrp.io.sheets.times import date_text
from brvrp.io.sheets.words import as_label, fold
from brvrp.model import Fault, InputError
from brvrp.text import Text

ROWS_SHOWN = 8
NOT_USED = Text("Not used", "Não usada")

_UNCHANGED: Any = object()


@dataclass(frozen=True)
class ColumnView:
    """`key` is what the column was read as, and is empty if it was not used. `rivals` could be that too."""

    title: str
    key: str
    guess: str
    rivals: tuple[str, ...] = ()


@dataclass(frozen=True)
class SheetView:
    """A sheet or a file, with its first rows as text. `choices` are what its columns can be, by key."""

    label: str
    table: str | None
    header_row: int
    columns: tuple[ColumnView, ...]
    rows: tuple[tuple[str, ...], ...]
    missing: tuple[Text, ...]
    choices: dict[str, Text]
    grid: Grid = field(repr=False)
    titles: tuple[str, ...] = field(repr=False)
    """As they stand in the file, which is how a profile knows the layout."""


@dataclass
class Inspection(Choices):
    """`reading` is the day that the answers so far give, unless there are `faults`."""

    reading: Reading | None
    faults: tuple[Fault, ...] = ()
    questions: tuple[Text, ...] = ()
    """Why a user should look before the day is taken."""
    profile: Profile = field(default_factory=Profile)
    """The answers so far, with the layout of every table: this is what to save."""
    guess: Profile = field(default_factory=Profile)
    """The same with the best guesses at tables and columns."""
    saved: str | None = None
    """The name of the saved profile that was applied by itself."""
    sheets: tuple[SheetView, ...] = ()
    same_fuel: dict[str, str] = field(default_factory=dict)
    """Names that seem other spellings of a fuel. They are applied once they are in the profile."""

    def answer(
        self,
        label: str,
        table: str | None = _UNCHANGED,
        columns: Mapping[str, str] | None = None,
        header_row: int | None = None,
    ) -> Profile:
        """The profile with these answers on one sheet. A new table or header row starts it afresh."""
        sheet = next(sheet for sheet in self.sheets if sheet.label == label)
        table, titles = sheet.table if table is _UNCHANGED else table, sheet.titles
        if header_row not in (None, sheet.header_row):
            row = (header_row or 0) - sheet.grid.first_row
            titles = _titles(sheet.grid, row) if 0 <= row < len(sheet.grid.rows) else ()
            if not any(titles):
                raise InputError([sheet.grid.fault(Text("has no titles", "não tem títulos"), row)])
        name = sheet.grid.label
        old = next((t for t in self.profile.tables if (t.sheet, t.titles) == (name, sheet.titles)), None)
        kept = old.columns if old and (old.table, old.titles) == (table, titles) else {}
        new = {"table": table, "titles": titles, "sheet": name, "columns": kept | dict(columns or {})}
        return self.profile.replace(
            tables=[*(other for other in self.profile.tables if other is not old), new]
        )


def inspection_of(reader: Reader, by_itself: bool) -> Inspection:
    """`by_itself` says that the user named no profile."""
    grids, profile, reading, faults = reader.grids, reader.profile, None, tuple[Fault, ...]()
    try:
        reading = reader.read()
    except InputError as error:
        faults = tuple(fault for fault in error.faults if fault not in reader.log.doubts)
    found, choices = reader.found, reader.log.choices
    headers = [h for h in (*found.tables.values(), *found.tariffs, *found.spare) if isinstance(h, Header)]
    sheets, answered, guessed = [], [], []
    for grid in grids:
        header = next((h for h in headers if h.grid is grid or _is_turned(h, grid)), None)
        unknown = grid in found.unknown and not grid.hidden
        if header or unknown or grid in found.spare:
            sheets.append(sheet := _view(grid, header, reader))
            match = profile.match(grid)
            told = {"table": sheet.table, "titles": sheet.titles, "sheet": grid.label}
            entry = TableProfile.parse(told | {"columns": match.table.columns if match else {}})
            answered += [] if unknown else [entry]
            guessed += _guessed(sheet, entry, reader) if unknown or header else [entry]
    matched = [match.table for grid in grids if (match := profile.match(grid))]
    others = [table for table in profile.tables if table not in matched]
    statuses = {
        status: kept for status, (_, kept) in list(choices.statuses.items())[:1000] if kept is not None
    }
    answers = profile.replace(tables=[*others, *answered], statuses=profile.statuses | statuses)
    alike, questions = _alike(reader), reader.log.questions
    if alike and not found.tables[ORDERS].profiled:
        questions.append(
            Text("which product names mean the same fuel?", "quais nomes são o mesmo combustível?")
        )
    return Inspection(
        reading,
        faults,
        tuple(dict.fromkeys([*(doubt.cause for doubt in reader.log.doubts), *questions])),
        answers,
        answers.replace(tables=[*others, *guessed]),
        profile.name if by_itself and profile.name else None,
        tuple(sheets),
        **vars(choices),
        same_fuel=alike,
    )


def _is_turned(header: Header, grid: Grid) -> bool:
    return header.turned and (header.grid.file, header.grid.sheet) == (grid.file, grid.sheet)


def _titles(grid: Grid, row: int) -> tuple[str, ...]:
    return tuple(as_label(cell)[:200] for cell in grid.rows[row][: len(texts_of(grid.rows[row]))])


def _shown(cell: Cell) -> str:
    if isinstance(cell, datetime.date) and cell.year > 1900:
        time = cell.strftime(" %H:%M") if isinstance(cell, datetime.datetime) else ""
        return f"{date_text(cell)}{time.replace(' 00:00', '')}"
    return as_label(cell)[:200]


def _view(grid: Grid, header: Header | None, reader: Reader) -> SheetView:
    if header is None:
        match = reader.profile.match(grid)
        row = match.row if match else likely_header_row(grid)
        header = Header(grid, ORDERS, row, texts_of(grid.rows[row]))
        columns, table, choices = [ColumnView(label, "", "") for label in unique(header.titles)], None, {}
    else:
        beside = reader.beside if reader.beside and reader.beside.grid is grid else None
        roles = {at: BESIDE + key for at, key in beside.roles.items()} if beside else {}
        roles |= header.roles
        guesses = {at: key for at, key in guess_columns(header, reader.clients).items() if at not in roles}
        sides = [[header.places[key], *others] for key, others in rivals(header).items()]
        against = {at: tuple(header.labels[o] for o in side if o != at) for side in sides for at in side}
        columns = [
            ColumnView(label, roles.get(at, ""), (roles | guesses).get(at, ""), against.get(at, ()))
            for at, label in enumerate(header.labels)
        ]
        table, choices = header.layout.key, {column.key: column.title for column in header.layout.columns}
        if header.layout is ORDERS:
            choices |= {
                BESIDE + c.key: Text(f"Client: {c.title.en}", f"Cliente: {c.title.pt}")
                for c in CLIENTS.columns[1:]
            }
    rows = tuple(
        tuple(_shown(line[at]) if at < len(line) else "" for at in range(len(columns)))
        for line in header.sample[:ROWS_SHOWN]
    )
    missing = tuple(column.title for column in header.missing) if table else ()
    row = header.row if not header.turned else next(grid.filled_rows())[0]
    titles = _titles(grid, row) if grid.rows else ()
    return SheetView(
        grid.full_label if sum(other.label == grid.label for other in reader.grids) > 1 else grid.label,
        table,
        row + grid.first_row,
        tuple(columns),
        rows,
        missing,
        {"": NOT_USED} | choices,
        grid,
        titles,
    )


def _guessed(sheet: SheetView, entry: TableProfile, reader: Reader) -> list[TableProfile]:
    if sheet.table:
        guesses = {column.title: column.guess for column in sheet.columns if column.guess != column.key}
        return [entry.replace(columns=entry.columns | guesses)]
    header = guess_table(sheet.grid, reader.clients)
    if not header or header.layout in reader.found.tables:
        return []
    columns = {header.labels[at]: key for at, key in guess_columns(header, reader.clients).items()}
    return [entry.replace(table=header.layout.key, columns=columns)]


def _alike(reader: Reader) -> dict[str, str]:
    """The day's own names come first: in its compartments, densities and stock, then in its old orders."""
    known = list(reader.around.carried)
    known += [*(reader.data.get("densities") or ()), *filter(None, reader.profile.products.values())]
    known += [name for base in reader.onto.bases for name in base.stock or ()] if reader.onto else []
    known += [order.product for order in reader.onto.orders] if reader.onto else []
    answered = set(map(fold, reader.profile.products))
    names = [name for name in reader.log.choices.products if fold(name) not in answered]
    names = [name for name in names if name not in reader.log.choices.no_fuel]
    return same_fuel(names, dict.fromkeys(known))
