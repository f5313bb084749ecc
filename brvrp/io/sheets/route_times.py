"""The times and breaks that a sheet of routes may carry, as an exported plan does."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.layout import Column
from brvrp.io.sheets.numbers import DURATION
from brvrp.io.sheets.times import read_clock
from brvrp.io.sheets.words import shown
from brvrp.io.tables import Time
from brvrp.model import Break, Route
from brvrp.text import Text

TIME_COLUMNS = (
    Column("loads_at", "clock", Text("Loads at", "Carrega às"), measure=DURATION),
    Column("unloads_at", "clock", Text("Unloads at", "Descarrega às"), measure=DURATION),
    Column("breaks", "text", Text("Breaks", "Pausas")),
)
_BREAK = re.compile(r"([^()]{1,40})\((\d{1,7}(?:[.,]\d{1,9})?) ?min\)")

Rows = Sequence[dict[str, Any]]


@dataclass(frozen=True)
class Timetable:
    """One truck's times. For each trip, `starts` has that of its loading and then those of its stops."""

    starts: tuple[tuple[float, ...], ...]
    breaks: tuple[Break, ...]


def exact_clock(minutes: float) -> str:
    """`07:30`, or `07:30:15` where there are seconds."""
    return str(Time(minutes, exact=True))


def breaks_cell(route: Route, trip: int) -> str | None:
    """The breaks from the loading of this trip, numbered from 1, to that of the next: `11:00 (60 min)`."""
    since = route.trips[trip - 1].start if trip > 1 else -math.inf
    until = route.trips[trip].start if trip < len(route.trips) else math.inf
    own = (pause for pause in route.breaks if since <= pause.start < until)
    return (
        "; ".join(f"{exact_clock(pause.start)} ({round(pause.minutes, 4):.12g} min)" for pause in own) or None
    )


def read_breaks(cell: str) -> Iterator[Break]:
    for text in filter(None, map(str.strip, cell.split(";"))):
        if not (parts := _BREAK.fullmatch(text)) or (start := read_clock(parts[1].strip())) is None:
            raise Unreadable(
                "a break must look like 11:00 (60 min), not {got}",
                "uma pausa deve ter a forma 11:00 (60 min), não {got}",
                got=shown(text),
            )
        yield Break(start=start, minutes=float(parts[2].replace(",", ".")))


def timetable_of(trips: Sequence[Sequence[Rows]]) -> Timetable | None:
    """From a truck's rows, by trip and stop. `None` unless every loading and every stop has its time."""
    starts, breaks = [], set()
    for stops in trips:
        rows = [row for stop in stops for row in stop]
        times = [_first(rows, "loads_at"), *(_first(stop, "unloads_at") for stop in stops)]
        if None in times:
            return None
        starts.append(tuple(times))
        breaks |= {pause for row in rows for pause in row.get("breaks", ())}
    return Timetable(tuple(starts), tuple(sorted(breaks, key=lambda pause: pause.start)))


def _first(rows: Rows, key: str) -> Any:
    return next((row[key] for row in rows if key in row), None)
