"""A sheet or a text file as plain cells, before any meaning is given to them."""

import csv
import datetime
import io
import re
from collections import Counter, deque
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from brvrp.io.files import File
from brvrp.io.tables import unguarded
from brvrp.model import Fault, InputError
from brvrp.text import Text

MAX_CELLS = 10_000_000
"""In one table, empty ones included: a square matrix of 3,000 places fits."""
MAX_ROWS = 3_000_000
HEADER_WITHIN = 40
"""Filled rows that are searched for the header."""
MOST_COLUMNS = 500
"""Those that are searched for a title."""

Cell = str | float | bool | datetime.time | datetime.date | datetime.timedelta
"""An empty cell is `""`."""
Merge = tuple[tuple[int, int], tuple[int, int]]
"""The first and the last (row, column) of merged cells."""
UNCALCULATED = "#FORMULA?"
"""Stands for a formula that has no value."""

LONGEST_LINE = 1_000
MOST_CHARACTERS = 20_000_000

_GAP = re.compile(r" {2,}")


class Padded(float):
    """A number that its cell shows with leading zeros, or as a CNPJ."""

    shown: str


class Unreadable(Exception):
    """A cell that has no one meaning. Whoever knows its place turns this into a fault."""

    def __init__(self, en: str, pt: str, /, **values: object) -> None:
        self.cause = Text.of(en, pt, **values)

    @classmethod
    def expecting(cls, en: str, pt: str, got: str) -> "Unreadable":
        """Says what the cell must be."""
        return cls("must be {what}, not {got}", "deve ser {what}, não {got}", what=Text(en, pt), got=got)


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows count from 0 here, and from `first_row` for the user."""

    rows: Sequence[Sequence[Cell]]
    file: str | None = None
    sheet: str | None = None
    separator: str | None = None
    """Of a CSV file."""
    merged: Sequence[Merge] = ()
    hidden: bool = False
    first_row: int = 1
    hidden_rows: Container[int] = ()
    """By hand, or by a filter."""
    struck: Container[tuple[int, int]] = ()
    """The (row, column) of cells whose text is struck through."""
    from_1904: bool = False
    """The workbook counts its days from 1904. Numbers with a date format are dates already."""

    @property
    def name(self) -> str:
        return self.sheet or Path(self.file or "").stem

    @property
    def label(self) -> str:
        return self.sheet or Path(self.file or "").name

    @property
    def full_label(self) -> str:
        """Tells apart the sheets of several workbooks, which may all be called Planilha1."""
        return ", ".join(filter(None, (Path(self.file or "").name, self.sheet)))

    def filled_rows(self) -> Iterator[tuple[int, Sequence[Cell]]]:
        return ((n, row) for n, row in enumerate(self.rows) if any(cell != "" for cell in row[:MOST_COLUMNS]))

    def fault(self, cause: Text, row: int | None = None, column: str | None = None) -> Fault:
        number = None if row is None else row + self.first_row
        return Fault(cause, file=self.file, sheet=self.sheet, row=number, column=column)


def letters(column: int) -> str:
    """A column's name in a spreadsheet: 0 is A, and 26 is AA."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def too_many_cells() -> InputError:
    return InputError.of(
        "has more than the limit of {cells:,} cells or {rows:,} rows",
        "passa do limite de {cells:,} células ou {rows:,} linhas",
        cells=MAX_CELLS,
        rows=MAX_ROWS,
    )


_DECLARED = re.compile(r'"?sep=(.)"?[;,]*[\r\n]', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
"""How some systems keep Excel from dropping an id's leading zeros."""


def csv_grid(file: File) -> Grid:
    """The cells of a text file, whatever its encoding and separator."""
    text = file.text()
    declared = _DECLARED.match(text)
    separator = declared[1] if declared else _separator(text[:200_000])
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_ROWS or lines + text.count(separator) > MAX_CELLS:
        raise too_many_cells().in_file(file.name)
    if not declared and (aligned := aligned_rows(text)):
        return Grid(aligned, file.name)
    rows = list(_rows(text, separator))
    if "'" in text or '="' in text:
        rows = [[bare(cell) if cell[:1] in "'=" else cell for cell in row] for row in rows]
    grid = Grid(rows, file.name, separator=separator)
    if '"' in text:
        _check_quotes(grid, rows, text, separator)
    return grid


def _rows(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    stream = io.StringIO(text, newline="")
    return csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict)


def bare(cell: str) -> str:
    """Without what keeps Excel from changing a text."""
    formula = _TEXT_FORMULA.fullmatch(cell)
    return formula[1] if formula else unguarded(cell)


def _separator(start: str) -> str:
    """The one that gives the first rows a steady width, header included. Decimal commas miss the header."""

    def steadiness(separator: str) -> tuple[bool, int, int]:
        quoted_well = any(_parses(islice(_rows(t, separator, strict=True), 60)) for t in (start, f'{start}"'))
        widths = Counter(len(row) for row in islice(_rows(start, separator), 60) if len(row) > 1)
        count, width = max(((count, width) for width, count in widths.items()), default=(0, 0))
        return quoted_well and count > 0, count, width if separator != "," else 0

    return max(";\t|,", key=steadiness)


def _check_quotes(grid: Grid, rows: list[list[str]], text: str, separator: str) -> None:
    """A quote that is never closed swallows the rows after it."""
    width = max(map(len, rows[:60]), default=0)
    suspects = [
        number
        for number, row in enumerate(rows)
        if any(
            "\n" in cell and cell.rstrip().partition("\n")[2].count(separator) >= width - 1 for cell in row
        )
    ]
    if suspects and not _parses(_rows(text, separator, strict=True)):
        cause = Text('a quote (") opens here and is not closed', 'aspas (") abrem aqui e não se fecham')
        raise InputError([grid.fault(cause, suspects[0])])


def _parses(rows: Iterator[list[str]]) -> bool:
    try:
        deque(rows, maxlen=0)
    except csv.Error:
        return False
    return True


def aligned_rows(text: str) -> list[list[str]] | None:
    """`None` for text that has separators, or no table of three columns."""
    if len(text) > MOST_CHARACTERS or re.search(r"[;\t|]", text[:200_000]):
        return None
    lines = [line.rstrip() for line in re.split(r"\r\n?|\n", text.replace("\f", ""))]
    sizes = {line: len(_GAP.split(line.strip())) for line in lines[:200] if len(line) <= LONGEST_LINE}
    counts = Counter(size for size in sizes.values() if size > 2)
    if not counts:
        return None
    size = max(counts, key=lambda size: (counts[size], size))
    full = [line for line in sizes if sizes[line] == size]
    commas = any(line.count(",") > 1 and not re.search(r"\d,\d", line) for line in sizes)
    if len(full) < 2 or commas or full[0].count(",") >= size - 1:
        return None
    table = [line for line in full if _fits(line, full[len(full) // 2], size)]
    starts = _starts(table)
    return [_cut(line, starts) for line in lines] if len(starts) == size else None


def _starts(lines: list[str]) -> list[int]:
    """Where the columns begin: after each gap that all these lines share."""
    width = max(map(len, lines))
    inked = "".join(" " if all(line[at : at + 1] in " " for line in lines) else "x" for at in range(width))
    return [0, *(gap.end() for gap in re.finditer(r"(?<=x) {2,}", inked))]


def _fits(line: str, other: str, size: int) -> bool:
    """A page's title may have as many parts as the table has columns."""
    return len(_starts([line, other])) == size


def _cut(line: str, starts: list[int]) -> list[str]:
    """A value may be wider than the first ones, so each goes to the column that it overlaps most."""
    cells, ends = [""] * len(starts), [*starts[1:], max(len(line), starts[-1])]
    for piece in re.finditer(r"\S+(?: \S+)*", line):
        overlaps = [min(piece.end(), b) - max(piece.start(), a) for a, b in zip(starts, ends, strict=True)]
        at = overlaps.index(max(overlaps))
        cells[at] = f"{cells[at]} {piece[0]}".strip()
    return cells
