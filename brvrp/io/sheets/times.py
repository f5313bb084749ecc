"""Dates, clock times, durations and spans of hours, as people write them and as Excel stores them."""

import datetime
import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.numbers import DURATION, Numbers, normal
from brvrp.io.sheets.words import check_not_error, fold, shown, tidy
from brvrp.io.tables import Time, plain_number
from brvrp.text import Text, clock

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

DAY = 1440
LATEST = 2 * DAY
"""A later time, such as 99:00, is a slip unless it says its day, as `03:00 +4` does."""

_EXCEL_FIRST_EVE = datetime.date(1899, 12, 31)
_CLOCK = re.compile(
    r"(\d{1,6})(?: ?(?::|h(?:s|rs?|oras?)?) ?(?:([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:m|min|h|hs|hrs)?)?)?"
    r" ?(?:([ap])\.?m\.?)?(?: ?\(?(?:d ?)?\+ ?(\d) ?d?\)?)?"
)
_DATED = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?[/.-]\d\d?[/.-]\d{2,4})[ t,]+(?:às |as )?(\d.*)")
_BARE = re.compile(r"\d+(?:[.,]\d+)?(?:e[+-]?\d+)?")

LONGEST = 2_000

_USUAL_HOURS = {
    r"manha|mornings?|matutino": ("07:00", "12:00"),
    r"tarde|afternoons?|vespertino": ("12:00", "18:00"),
    r"noite|evenings?|noturno": ("18:00", "24:00"),
    r"comercial|(?:business|office) hours": ("08:00", "18:00"),
}
_LEAD = r"(?:(?:so|somente|apenas|only|de|a|pela|na|no|em|in|the|periodo|da|horario) )*"
_ANY_TIME = re.compile(
    r"24 ?(?:h|hs|hrs|horas|hours)|24 7|livre|qualquer(?: hora(?:rio)?)?|any(?: ?time)?|sem restricao"
    r"|(?:o )?dia (?:todo|inteiro)|all day|integral"
)
_UNTIL = re.compile(r"(?:(?<!\de)-|[–—/~]|\b(?:até [àa]s|ate as|às|as|à|a|até|ate|to|until)\b)")
_AFTER = re.compile(r"(?:ap[óo]s|depois d[ae]s?|a partir d[ae]s?|desde|after|>=?) ?(?:[àa]s )?")
_BEFORE = re.compile(r"(?:antes d[ae]s?|before|by|<=?) ?")
_FROM = re.compile(r"^(?:(?:s[óo]|somente|apenas|only|recebe) )*(?:(?:das|de|from) )?")
_BUT = re.compile(r"\b(?:exceto|menos|except|n[ãa]o recebe|fechado|fecha|closed|almo[çc]o|lunch)\b:?")
_BETWEEN = re.compile(r"[;|\n&]|,(?!\d)|(?<=:\d\d),|(?<=h),|\b(?:e|ou|and|or)\b(?![+-]\d)")
_SIDE_BY_SIDE = re.compile(r"/|(?<=[\dh]) (?=\d)")
_WEEKDAYS = re.compile(
    r"^(?:de )?(?:seg\w*\.? ?[aà-] ?(?:sex|s[áa]b|dom)\w*\.?"
    r"|dias [úu]teis|todos os dias|mon-(?:fri|sat))[:,]? "
)
"""Taken to hold on the day to plan."""
_NAMED = re.compile(r"^(?:manh[ãa]|tarde|noite):? (?=.*\d)")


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


def read_clock(text: str, latest: float = LATEST) -> float | None:
    """Minutes after midnight of `7:30`, `07h30`, `7h`, `7:30 PM`, `25:30` or `01:30 +1`; else `None`."""
    text = normal(text).lower()
    parts = _CLOCK.fullmatch(text)
    if not parts or text.isdigit():
        return None
    hours, minutes, seconds, half, days = parts.groups("")
    if (half and int(hours) > 12) or 60 * int(hours) + int(minutes or 0) > latest:
        return None
    hour = int(hours) % 12 + (12 if half == "p" else 0) if half else int(hours)
    return int(days or 0) * DAY + hour * 60 + int(minutes or 0) + float(seconds.replace(",", ".") or 0) / 60


def write_clock(minutes: float) -> Time | str:
    """What `Clocks` reads back exactly."""
    if minutes != int(minutes) or minutes >= 10 * DAY:
        return f"{plain_number(minutes)} min"
    return Time(minutes) if minutes <= LATEST else clock(minutes)


def _moment(cell: Cell) -> tuple[datetime.date | None, float] | None:
    """The date, if any, and the minutes of a cell that is written as a time."""
    if isinstance(cell, str):
        dated = _DATED.fullmatch(normal(cell).lower())
        date = as_date(dated[1]) if dated else None
        minutes = read_clock(dated[2], LATEST) if dated and date else read_clock(cell, math.inf)
        return None if minutes is None else (date, minutes)
    if isinstance(cell, datetime.timedelta):
        return None, round(cell.total_seconds()) / 60
    if isinstance(cell, datetime.time):
        return None, round(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6) / 60
    if not isinstance(cell, datetime.date):
        return None
    date, time = (
        (cell.date(), cell.time()) if isinstance(cell, datetime.datetime) else (cell, datetime.time())
    )
    minutes = (_moment(time) or (None, 0))[1]
    if date.year <= 1900:  # 25:30 in a cell that shows only hours and minutes
        return None, max((date - _EXCEL_FIRST_EVE).days, 0) * DAY + minutes
    return (date, minutes) if isinstance(cell, datetime.datetime) else None


def written_date(cell: Cell) -> datetime.date | None:
    """The date in a cell of a column of times, where a number alone is no date."""
    date = as_date(cell) if _bare(cell) is None else None
    return date if date and (not isinstance(cell, str) or len(cell) > 7) else None


def is_time(cell: Cell) -> bool:
    return _moment(cell) is not None


def durations(cells: Sequence[Cell], unit: str | None, separator: str | None) -> Callable[[Cell], float]:
    """The reader of a column of durations: `40`, `40 min`, `0:40`, `13h`."""
    numbers = Numbers(DURATION, cells, unit, separator)

    def read(cell: Cell) -> float:
        if isinstance(cell, float) or (isinstance(cell, str) and _BARE.fullmatch(cell)):
            return numbers(cell)
        moment = _moment(cell)
        return moment[1] if moment and not moment[0] else numbers(cell)

    return read


def _bare(cell: Cell) -> float | None:
    if isinstance(cell, str):
        return float(text.replace(",", ".")) if _BARE.fullmatch(text := normal(cell).lower()) else None
    return cell if isinstance(cell, int | float) and not isinstance(cell, bool) else None


_BARE_READINGS: list[tuple[Text, Callable[[float], bool], Callable[[float], float]]] = [
    (Text("hours", "horas"), lambda n: n % 1 == 0 and n <= 24, lambda n: n * 60),
    (
        Text("fractions of a day, as Excel keeps times", "frações de dia, como o Excel guarda as horas"),
        lambda n: n < 2 and abs(n * DAY - round(n * DAY)) < 0.01,
        lambda n: round(n * DAY),
    ),
    (
        Text("minutes after midnight", "minutos após a meia-noite"),
        lambda n: n % 15 == 0 and n <= 2 * DAY,
        lambda n: n,
    ),
    (
        Text("hours and minutes (730 is 07:30)", "horas e minutos (730 é 07:30)"),
        lambda n: n % 100 in (0, 15, 30, 45, 59) and (n == 0 or 100 <= n <= 2400),
        lambda n: n // 100 * 60 + n % 100,
    ),
]
"""What a number alone may mean in a column of times: its name, the numbers that fit, and their minutes."""


class Clocks:
    """Reads the times of one column, or of a span's two. Dated ones count from `day`, if it is given."""

    def __init__(
        self,
        cells: Sequence[Cell],
        unit: str | None,
        separator: str | None,
        day: datetime.date | None = None,
        latest: float = LATEST,
        date_alone: float = 0,
    ) -> None:
        self.cells, self.numbers, self.day = cells, Numbers(DURATION, cells, unit, separator), day
        self.latest, self.date_alone = latest, date_alone
        """The time that a date with none stands for."""
        self.has_unit = bool(unit) and not str(unit).endswith(("mm", "ss"))
        self.dates: dict[datetime.date, None] = {}
        """Those that came with the times read so far."""
        self.taken_as: Text | None = None
        """What numbers alone were taken to mean."""

    def __call__(self, cell: Cell, dated: bool = True) -> float:
        minutes = self._minutes(cell, dated)
        in_minutes = self.has_unit and self.numbers.factor == 1 and _bare(cell) is not None
        meant = in_minutes or written_date(cell) or re.search(r"\+ ?\d|^[^:h]+min", str(cell))
        if minutes < 0 or (minutes > self.latest and not meant):
            raise Unreadable(
                "must be a time from 00:00 to 48:00, not {got}; for a later day, write 07:30 +2",
                "deve ser um horário de 00:00 a 48:00, não {got}; para outro dia, escreva 07:30 +2",
                got=shown(str(Time(minutes)) if minutes > 0 and not isinstance(cell, str) else cell),
            )
        return minutes

    def _minutes(self, cell: Cell, dated: bool) -> float:
        if moment := _moment(cell) or ((date := self.day and written_date(cell)) and (date, self.date_alone)):
            if moment[0] and self.day:
                return max(0, (moment[0] - self.day).days * DAY + moment[1])
            if moment[0] and dated:
                self._same_date(moment[0])
            return moment[1]
        if (number := _bare(cell)) is not None and not self.has_unit:
            return self._of_number(number, cell)
        if isinstance(cell, str):
            check_not_error(cell.strip())
        try:
            return self.numbers(cell)
        except Unreadable:
            raise Unreadable.expecting("a time such as 07:30", "um horário como 07:30", shown(cell)) from None

    def _same_date(self, date: datetime.date) -> None:
        if date != next(iter(self.dates.setdefault(date) or self.dates)):
            raise Unreadable(
                "is on {date}, and a row above is on {first}; say which day to plan with --date, or give "
                "times alone, with 25:30 for the next day",
                "é de {date}, e uma linha acima é de {first}; diga o dia a planejar com --date, ou dê só as "
                "horas, com 25:30 para o dia seguinte",
                date=date_text(date),
                first=date_text(next(iter(self.dates))),
            )

    def _of_number(self, number: float, cell: Cell) -> float:
        if number <= 0:
            return number
        if not self._reading:
            raise Unreadable(
                "{got} could be hours or minutes; write a time such as 07:30, or put (min) in the header",
                "{got} pode ser horas ou minutos; escreva um horário como 07:30, ou ponha (min) no cabeçalho",
                got=shown(cell),
            )
        self.taken_as, _, minutes = self._reading
        return minutes(number)

    @cached_property
    def _reading(self) -> tuple[Text, Callable[[float], bool], Callable[[float], float]] | None:
        """The one reading that fits all the column's numbers, if there is just one."""
        numbers = {number for number in map(_bare, self.cells) if number and number > 0}
        fitting = [reading for reading in _BARE_READINGS if all(map(reading[1], numbers))]
        if fitting and fitting[0] is _BARE_READINGS[0]:
            return fitting[0]
        if not fitting and 24 < max(numbers) <= 2 * DAY and any(n % 100 >= 60 or n % 1 for n in numbers):
            return _BARE_READINGS[2]
        return fitting[0] if len(fitting) == 1 else None


class Ends(NamedTuple):
    """A span as it was written. An end that was not given is empty."""

    first: Cell
    last: Cell
    closed: bool = False
    """These are the hours to keep out of."""
    word: str | None = None
    """The word that these hours were assumed for."""


def split_spans(cell: Cell) -> list[Ends]:
    """Every span in a cell. `24h` has none."""
    if not isinstance(cell, str) or len(cell) > LONGEST:
        raise _unclear(cell)
    check_not_error(normal(cell))
    text = re.sub(r"[^\S\n]+", " ", normal(cell).lower())
    text = re.sub(r"\b(?:entre|between) (?:[àa]s )?(\S+) (?:e|and) (?:[àa]s )?", r"\1-", text)
    text = re.sub(r"meio[- ]dia|noon", "12:00", re.sub(r"meia[- ]noite|midnight", "24:00", text))
    text, weekdays = _WEEKDAYS.subn("", text, 1)
    open_hours, *closed_hours = _BUT.split(text)
    closed = [ends._replace(closed=True) for part in closed_hours for ends in _pieces(part, cell)]
    if closed_hours and not closed:
        raise _unclear(cell)
    found = _pieces(open_hours, cell) + closed
    return [ends._replace(word=ends.word or normal(cell)) for ends in found] if weekdays else found


def only_span(cell: Cell) -> Ends:
    spans = split_spans(cell)
    if len(spans) > 1 or any(ends.closed for ends in spans):
        raise Unreadable.expecting(
            "one span such as 07:00-12:00", "um só intervalo, como 07:00-12:00", shown(cell)
        )
    return spans[0] if spans else Ends("", "")


def _pieces(text: str, cell: Cell) -> list[Ends]:
    found: list[Ends] = []
    for piece in (piece.strip(" .") for piece in _BETWEEN.split(text)):
        piece = piece.strip("() ") if not re.search(r"\( ?d? ?\+", piece) else piece
        if not piece or _ANY_TIME.fullmatch(fold(piece)):
            continue
        several = [_ends(piece)] if _ends(piece) else [_ends(p.strip()) for p in _SIDE_BY_SIDE.split(piece)]
        if None in several:
            raise _unclear(cell)
        found += filter(None, several)
    return found


def _ends(piece: str) -> Ends | None:
    for words, hours in _USUAL_HOURS.items():
        if re.fullmatch(f"{_LEAD}(?:{words})", fold(piece)):
            return Ends(*hours, word=piece)
    piece = _FROM.sub("", _NAMED.sub("", piece))
    if before := _BEFORE.match(piece):
        return Ends("", piece[before.end() :]) if piece[before.end() :] else None
    after = _AFTER.match(piece)
    rest = piece[after.end() :] if after else piece
    ends = [end.strip() for end in _UNTIL.split(rest)]
    if len(ends) == 1 and ends[0] and rest != piece:
        return Ends(ends[0], "")
    if len(ends) == 1 and (onwards := re.fullmatch(r"(.+) (?:em diante|onwards?)", rest)):
        return Ends(onwards[1], "")
    return Ends(ends[0], ends[1]) if len(ends) == 2 and ends[1] and not rest.startswith("-") else None


def _unclear(cell: Cell) -> Unreadable:
    return Unreadable.expecting(
        "hours such as 07:00-12:00 or 'after 14:00'", "um horário como 07:00-12:00 ou 'após 14h'", shown(cell)
    )


def is_span(cell: Cell) -> bool:
    """Whether a cell looks like hours, before any meaning is given to its numbers."""
    try:
        spans = split_spans(cell)
    except Unreadable:
        return False
    ends = [str(end) for span in spans for end in span[:2] if end != ""]
    return bool(ends) and all(re.fullmatch(r"\d\d?(?: ?[:h].{0,8}| ?[ap]m)?", end) for end in ends)
