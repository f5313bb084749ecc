"""A worksheet's cells as their reader sees them, whatever the format of the file."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

from brvrp.io.sheets import numbers
from brvrp.io.sheets.dates import DAYS_FROM_1900_TO_1904
from brvrp.io.sheets.grids import MAX_CELLS, MAX_ROWS, Cell, Grid, Merge, Padded, letters, too_many_cells
from brvrp.io.sheets.words import fold
from brvrp.io.tables import plain_number
from brvrp.model import InputError
from brvrp.text import Text

Runs = list[tuple[str, bool]]
"""The pieces of a cell's text, each with whether it is struck through."""

_END_OF_CALENDAR = 2_958_466
"""The first day of the year 10000, as Excel counts days."""
_DECORATION = re.compile(r'[_*].|\[\$(?=[^-])|(?:-\w+)?\]|\[[^]]*|[\\"]')
_MASK = re.compile(r"00+|0[0./-]*[/-]0+|0+(?:\.0{3}){2,}")
_WITH_UNIT = re.compile(r"([^\W\d]\S*)? *[#0?](?:[#0?,.]*[#0?])?(,*) *([^\W\d].*)?")
_MEASURES = [measure for measure in vars(numbers).values() if isinstance(measure, numbers.Measure)]


@dataclass
class Sheet:
    """Gathers what a file's reader finds. Rows and columns count from 0."""

    name: str | None
    hidden: bool = False
    from_1904: bool = False
    rows: list[list[Cell]] = field(default_factory=list)
    width: int = 0
    merged: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)

    def put(self, row: int, column: int, value: Cell | Runs, code: str = "", struck: bool = False) -> None:
        """`code` is the cell's number format. Text that is only partly struck keeps the other part."""
        if isinstance(value, list):
            standing = "".join(text for text, crossed in value if not crossed)
            struck = not standing.strip() and any(text.strip() for text, _ in value)
            value = "".join(text for text, _ in value) if struck else standing
        elif code and type(value) is float:
            value = _formatter(code, self.from_1904)(value)
        if value == "":
            return
        if row >= len(self.rows) or column >= self.width:
            self.reach(row, column)
        line = self.rows[row]
        line += [""] * (column + 1 - len(line))
        line[column] = value
        if struck:
            self.struck.add((row, column))

    def reach(self, row: int, column: int) -> None:
        """Make room as far as this cell, or refuse it: one stray cell far away could fill the memory."""
        height, self.width = max(len(self.rows), row + 1), max(self.width, column + 1)
        if height * self.width > MAX_CELLS or height > MAX_ROWS:
            (fault,) = too_many_cells().faults
            corner = f"{letters(self.width - 1)}{height}"
            cause = Text(f"{fault.cause.en}: it reaches {corner}", f"{fault.cause.pt}: vai até {corner}")
            raise InputError([replace(fault, cause=cause, sheet=self.name)])
        self.rows += [[] for _ in range(height - len(self.rows))]

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        """This cell spans so many rows and columns."""
        if down > 1 or across > 1:
            self.merged.append(((row, column), (row + down - 1, column + across - 1)))

    def grid(self, file: str) -> Grid:
        """Without the values that a merged cell covers, which nobody sees."""
        for line in self.rows:
            line += [""] * (self.width - len(line))
        for (top, left), (bottom, right) in self.merged:
            for row, line in enumerate(self.rows[top : bottom + 1], top):
                first = left + (row == top)
                line[first : right + 1] = [""] * len(line[first : right + 1])
                if (top, left) in self.struck:
                    self.struck.add((row, left))
        looks = self.hidden_rows, self.struck, self.from_1904
        return Grid(self.rows, file, self.name, None, self.merged, self.hidden, 1, *looks)


@lru_cache(maxsize=1024)
def _formatter(code: str, from_1904: bool) -> Callable[[float], Cell]:
    """What a number format makes of a number: an id with its zeros, an amount with its unit, or a date."""
    from openpyxl.styles.numbers import is_date_format, is_timedelta_format

    plain = _DECORATION.sub("", code.split(";")[0]).replace("General", "0").strip()
    if _MASK.fullmatch(plain):
        return partial(_padded, plain)
    if (amount := _WITH_UNIT.fullmatch(plain)) and _is_unit(unit := amount[3] or amount[1] or ""):
        return partial(_with_unit, unit, 1000 ** len(amount[2]))
    return partial(_moment, is_timedelta_format(code), from_1904) if is_date_format(code) else float


def _padded(mask: str, value: float) -> Cell:
    if value < 0 or not value.is_integer():
        return value
    number, places = Padded(value), mask.count("0")
    digits = f"{value:.0f}".zfill(places)
    rest = iter(digits[-places:])
    number.shown = digits[:-places] + "".join(next(rest) if mark == "0" else mark for mark in mask)
    return number


def _is_unit(text: str) -> bool:
    return any(fold(text) in measure.units for measure in _MEASURES) or bool(
        numbers.PACKAGE.fullmatch(fold(text))
    )


def _with_unit(unit: str, divisor: int, value: float) -> Cell:
    """Each comma that ends the digits of a format divides by 1,000: `0, "m³"` shows 5000 as 5 m³."""
    return f"{plain_number(value / divisor)} {unit}"


def _moment(elapsed: bool, from_1904: bool, days: float) -> Cell:
    from openpyxl.utils.datetime import from_excel

    if from_1904 and not elapsed and days > 366:  # fewer are a time past midnight, not a date
        days += DAYS_FROM_1900_TO_1904
    if not 0 <= days < _END_OF_CALENDAR - 1:
        return "########"  # as Excel shows it
    moment = from_excel(days, timedelta=elapsed)
    return moment.date() if isinstance(moment, datetime.datetime) and days.is_integer() else moment
