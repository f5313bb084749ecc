"""Dates as people and their systems write them. The day comes before the month, unless a column shows not."""

import datetime
import re
from collections.abc import Iterable

from brvrp.io.sheets.grids import Cell
from brvrp.io.sheets.words import fold, tidy
from brvrp.text import Text

DAYS_FROM_1900_TO_1904 = 1462
_EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)
_SERIALS = range(36_526, 73_051)
"""The years 2000 to 2099, as Excel counts days."""
_MONTHS = {
    name: number
    for number, names in enumerate(
        ("jan", "fev feb", "mar", "abr apr", "mai may", "jun", "jul", "ago aug", "set sep", "out oct", "nov",
         "dez dec"), 1)
    for name in names.split()
}  # fmt: skip
_TIME = r"(?:(?:[T, ]+|\s?-\s)(?:[àa]s )?\d\d?[:h].*)?"
_WEEKDAY = r"(?:[^\W\d]{3,9}(?:-feira)?\.?,? )?"
_YEAR_FIRST = re.compile(rf"(20\d\d)([-/.]?)(\d\d)\2(\d\d){_TIME}", re.ASCII)
_YEAR_LAST = re.compile(
    rf"{_WEEKDAY}([0-9]{{1,2}})(?:[-/. ]| de )([0-9]{{1,2}}|[^\W\d]{{3,9}}\.?)"
    rf"(?:(?:[-/. ]| de )([0-9]{{4}}|[0-9]{{2}}))?{_TIME}"
)


def as_date(cell: Cell, month_first: bool = False, near: datetime.date | None = None) -> datetime.date | None:
    """`None` for what is no date. One with no year is the nearest to `near`, or to today."""
    if isinstance(cell, datetime.date):
        date = cell.date() if isinstance(cell, datetime.datetime) else cell
        return date if date.year > 1900 else None
    text = tidy(str(cell))[:60].removesuffix(".0")
    if serial := re.fullmatch(r"([0-9]{5})(?:[.,][0-9]+)?", text):
        return _EXCEL_DAY_ZERO + datetime.timedelta(int(serial[1])) if int(serial[1]) in _SERIALS else None
    if parts := _YEAR_FIRST.fullmatch(text):
        return _date(int(parts[1]), int(parts[3]), int(parts[4]))
    if not isinstance(cell, str) or not (parts := _YEAR_LAST.fullmatch(text)):
        return None
    day, month = int(parts[1]), int(parts[2]) if parts[2].isdecimal() else _MONTHS.get(fold(parts[2])[:3], 0)
    if parts[2].isdecimal() and (month_first or (month > 12 and parts[3])):
        day, month = month, day
    if parts[3]:
        return _date(int(parts[3]) + 2000 * (len(parts[3]) == 2), month, day)
    if parts[2].isdecimal() and "/" not in text:  # 7.10 or 8-11 is more likely a number or hours
        return None
    near = near or datetime.date.today()
    dates = filter(None, (_date(near.year + step, month, day) for step in (-1, 0, 1)))
    return min(dates, key=lambda date: abs(date - near), default=None)


def _date(year: int, month: int, day: int) -> datetime.date | None:
    try:
        return datetime.date(year, month, day)
    except ValueError:
        return None


def month_comes_first(cells: Iterable[Cell]) -> bool:
    """Whether one of a column's dates, such as `12/21/2026`, can be read in no other way."""
    parts = (_YEAR_LAST.fullmatch(tidy(cell)[:60]) for cell in cells if isinstance(cell, str))
    return any(p and p[2].isdecimal() and int(p[1]) <= 12 < int(p[2]) for p in parts)


def date_text(date: datetime.date) -> Text:
    return Text(date.isoformat(), f"{date.day:02d}/{date.month:02d}/{date.year}")
