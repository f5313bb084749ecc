"""A user's own distances and times, as a square table or as from-to rows."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice
from typing import Any

from brvrp.io.sheets.columns import DISTANCES, PAIRS, TIMES
from brvrp.io.sheets.grids import HEADER_WITHIN, Cell, Grid, Unreadable, letters
from brvrp.io.sheets.headers import Header, unit_in
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.numbers import DISTANCE, Numbers
from brvrp.io.sheets.sorting import named
from brvrp.io.sheets.times import durations
from brvrp.io.sheets.words import Names, fold, is_blank, listed, read_text, shown
from brvrp.io.tables import Value, plain_number
from brvrp.model import Base, Client, Fault, Scenario, Travel
from brvrp.model.faults import MOST_FAULTS_SHOWN
from brvrp.model.matrices import NOT_GIVEN, Cells, fit_matrices, tell_marks
from brvrp.text import Text, language

Place = dict[str, Any]
"""The fields of a base or of a client, not yet checked."""

NO_ROAD = Text("no road", "sem estrada")
ESTIMATE = "~"
"""Stands before a value that was not measured."""
_NO_ROAD_WORDS = {NO_ROAD.en, NO_ROAD.pt, "sem rota", "null", "inf"}
_NO_VALUE_WORDS = {"", "x", "na", "n a", "n d", "none", "nan"}
"""As `fold` gives them, so a dash is among the first."""

Axis = list[tuple[int, int]]
"""Rows or columns of the grid, each with its place."""


class Places:
    """The bases and the clients, numbered as in a matrix."""

    def __init__(self, bases: Sequence[Place], clients: Sequence[Place]) -> None:
        entries = [(place.get("id", ""), place.get("name")) for place in (*bases, *clients)]
        self.ids, self.bases = [id for id, _ in entries], len(bases)
        self._names = Names(entries)
        self._numbers = {id: number for number, id in enumerate(self.ids)}
        self._seen: dict[Cell, int | None] = {}

    def number(self, cell: Cell) -> int | None:
        """`None` for a place that is not in this day: one matrix may serve many days."""
        if cell not in self._seen:
            self._seen[cell] = None
            with suppress(Unreadable):
                if (id := self._names.find(text := read_text(cell))) is not None:
                    self._seen[cell] = self._numbers[id]
                elif self.bases == 1 and fold(text) in ("base", "depot", "deposito"):
                    self._seen[cell] = 0
        return self._seen[cell]

    def along(self, labels: Sequence[Cell]) -> list[tuple[int, int]]:
        """Each known label's position, and its place. Of two with one id, the first is the base."""
        known = [(at, place) for at, cell in enumerate(labels) if (place := self.number(cell)) is not None]
        shared = {self._numbers[id]: base for base, id in enumerate(self.ids[: self.bases]) if len(known) > 1}
        return [(at, shared.pop(place, place)) for at, place in known]


class Filling:
    def __init__(self, grid: Grid, places: Places, log: Log) -> None:
        self.grid, self.places, self.log = grid, places, log
        self.cells = Cells.empty(len(places.ids))
        for place, row in enumerate(self.cells.rows):
            row[place] = NOT_GIVEN
        self.faults = 0

    def fault(self, cause: Text, row: int | None = None, column: int | None = None) -> None:
        self.faults += 1
        if self.faults <= MOST_FAULTS_SHOWN:
            self.log.faults.append(self.grid.fault(cause, row, None if column is None else letters(column)))

    def put(self, origin: int, destination: int, value: float | None, estimated: bool) -> None:
        self.cells.rows[origin][destination] = value
        if estimated:
            self.cells.estimated[origin].add(destination)

    def finish(self) -> Cells:
        """A pair that is given once holds both ways."""
        rows, mirrored = self.cells.rows, 0
        for a, row in enumerate(rows):
            row[a] = 0.0 if row[a] == NOT_GIVEN else row[a]
            for b in [b for b, value in enumerate(row) if value == NOT_GIVEN != rows[b][a]]:
                self.put(a, b, rows[b][a], a in self.cells.estimated[b])
                mirrored += 1
        if mirrored and not self.faults:
            cause = Text.of(
                "{n:,} pair(s) are given once, and hold both ways",
                "{n:,} par(es) aparecem uma vez, e valem na ida e na volta",
                n=mirrored,
            )
            self.log.notes.append(self.grid.fault(cause))
        return self.cells


def read_roads(
    headers: Sequence[Header],
    bases: Sequence[Place],
    clients: Sequence[Place],
    onto: Scenario | None,
    log: Log,
) -> dict[str, Any]:
    """The matrices of these bases and clients: from the tables, else from `onto`, else estimated."""
    given = _given(headers, Places(bases, clients), log)
    places = [*(_spot(Base, base) for base in bases), *(_spot(Client, client) for client in clients)]
    travel = fit_matrices(places, [onto] if onto else [], given)
    marks = travel["estimated"].get("km") or [()] * len(places)
    lost = [
        place.id
        for a, place in enumerate(places)
        if place.lat is None and len(places) > 1 and len(marks[a]) == len(places) - 1
    ]
    if lost and not log.faults:
        cause = Text.of(
            "the distances lack {n:,} of the day's places, which have no position either: {ids}",
            "as distâncias não trazem {n:,} dos locais do dia, que também não têm posição: {ids}",
            n=len(lost),
            ids=listed(lost),
        )
        log.faults.append(headers[0].grid.fault(cause) if headers else Fault(cause))
    elif said := tell_marks([place.id for place in places], travel["estimated"]):
        log.notes.append(Fault(said))
    elif onto and onto.travel.has_matrix and not {"km", "minutes"} & set(travel):
        cause = Text(
            "no measured distance holds, as the places are new or have moved",
            "nenhuma distância medida vale mais, pois os locais são novos ou mudaram",
        )
        log.notes.append(Fault(cause))
    return travel


def _spot(kind: type[Base | Client], place: Place) -> Base | Client:
    """Its faults are found later."""
    lat, lon = place.get("lat"), place.get("lon")
    if lat is None or lon is None:
        return kind.model_construct(id=place.get("id", ""))
    return kind.model_construct(
        id=place.get("id", ""), lat=min(max(lat, -90), 90), lon=min(max(lon, -180), 180)
    )


def _given(headers: Sequence[Header], places: Places, log: Log) -> dict[str, Cells]:
    found: dict[str, Cells] = {}
    for header in sorted(headers, key=lambda header: header.grid.hidden):
        for key in held(header):
            if key not in found:
                filling = Filling(header.grid, places, log)
                (_from_pairs if header.layout is PAIRS else _from_square)(header, key, filling)
                found[key] = filling.finish()
            elif not header.grid.hidden:
                what = (DISTANCES if key == "km" else TIMES).title
                cause = Text(f"a second table of {what.en.lower()}", f"segunda tabela de {what.pt.lower()}")
                log.faults.append(header.grid.fault(cause))
    return found


def matrix_rows(travel: Travel, key: str) -> Iterator[list[Value]]:
    """The cells of a matrix, as they are read back."""
    no_road, point = str(NO_ROAD), "," if language() == "pt" else "."
    for a, row in enumerate(getattr(travel, key)):
        cells: list[Value] = [no_road if value is None else value for value in row]
        for b in travel.estimated[key][a] if key in travel.estimated else ():
            cells[b] = ESTIMATE + (no_road if row[b] is None else plain_number(row[b], point))
        yield cells


def held(header: Header) -> list[str]:
    """Which of the two matrices a table gives."""
    if header.layout is not PAIRS:
        return [header.layout.key]
    by_name = named(header.grid, (DISTANCES, TIMES)) or DISTANCES
    return [key for key in ("km", "minutes") if key in header.places] or [by_name.key]


def _reader(key: str, cells: Sequence[Cell], title: str, grid: Grid) -> Callable[[Cell], float | None]:
    cells = list(map(_unmarked, cells))
    unit = unit_in(title, PAIRS[key]) or unit_in(grid.name, PAIRS[key])
    read = (partial(Numbers, DISTANCE) if key == "km" else durations)(cells, unit, grid.separator)

    @lru_cache(maxsize=200_000, typed=True)
    def value(cell: Cell) -> float | None:
        if isinstance(cell := _unmarked(cell), str) and not cell[:1].isdigit() and "#" not in cell:
            if fold(cell) in _NO_ROAD_WORDS:
                return None
            if fold(cell) in _NO_VALUE_WORDS:
                return NOT_GIVEN
        if not 0 <= (number := read(cell)) <= 1e9:
            raise Unreadable.expecting("from 0 to 1,000,000,000", "de 0 a 1.000.000.000", shown(cell))
        return number

    return value


def _unmarked(cell: Cell) -> Cell:
    return cell.removeprefix(ESTIMATE).lstrip() if isinstance(cell, str) else cell


def _is_marked(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(ESTIMATE)


def _cell(line: Sequence[Cell], at: int) -> Cell:
    return line[at] if at < len(line) else ""


def _from_pairs(header: Header, key: str, filling: Filling) -> None:
    at = header.places.get(key, header.places.get("value", 0))
    lines = header.grid.rows[header.first_data_row :]
    value = _reader(key, [_cell(line, at) for line in lines], header.titles[at], header.grid)
    start, end, number = header.places["origin"], header.places["destination"], filling.places.number
    found = False
    for row, line in enumerate(lines, header.first_data_row):
        origin, destination = number(_cell(line, start)), number(_cell(line, end))
        if origin is None or destination is None:
            continue
        found = True
        _check_width(row, len(header.grid.rows[header.row]), filling)
        try:
            amount = value(_cell(line, at))
            if filling.cells.rows[origin][destination] not in (NOT_GIVEN, amount):
                raise Unreadable("this pair has another value above", "este par tem outro valor mais acima")
            filling.put(origin, destination, amount, _is_marked(_cell(line, at)))
        except Unreadable as error:
            filling.fault(error.cause, row, at)
    if not found and len(filling.places.ids) > 1:
        cause = Text.of(
            "has no pair of the day's places ({ids})",
            "não traz nenhum par dos locais do dia ({ids})",
            ids=listed(filling.places.ids, 3),
        )
        filling.fault(cause)


def _check_width(row: int, width: int, filling: Filling) -> None:
    """In a CSV file with commas, a decimal comma shifts every value after it."""
    line = filling.grid.rows[row]
    if len(line) > width and filling.grid.separator and not all(map(is_blank, line[width:])):
        filling.fault(Text("has more cells than the header", "tem mais células que o cabeçalho"), row)


def _from_square(header: Header, key: str, filling: Filling) -> None:
    grid = header.grid
    title, rows, columns = _labelled(grid, filling.places) or _unlabelled(grid, filling)
    if filling.faults:
        return
    twice = Text("this place appears twice", "este local aparece duas vezes")
    for at in _repeats(rows):
        filling.fault(twice, row=at)
    for at in _repeats(columns):
        filling.fault(twice, column=at)
    lines = [[_cell(grid.rows[row], at) for at, _ in columns] for row, _ in rows]
    value = _reader(key, [cell for line in lines for cell in line], title, grid)
    width = max(map(len, grid.rows[: rows[0][0] or 1]))
    for (row, origin), line in zip(rows, lines, strict=True):
        _check_width(row, width, filling)
        for (at, destination), cell in zip(columns, line, strict=True):
            try:
                filling.put(origin, destination, value(cell), _is_marked(cell))
            except Unreadable as error:
                filling.fault(error.cause, row, at)
        if filling.faults > MOST_FAULTS_SHOWN:
            return


def _repeats(axis: Axis) -> Iterator[int]:
    first: dict[int, int] = {}
    return (at for at, place in axis if first.setdefault(place, at) != at)


def _labelled(grid: Grid, places: Places) -> tuple[str, Axis, Axis] | None:
    """The corner's text, the rows and the columns of a table with ids along its top."""
    size = len(places.ids)
    filled = (n for n, line in enumerate(grid.rows) if any(cell != "" for cell in line))
    named_places = {n: _distinct(places.along(grid.rows[n])) for n in islice(filled, HEADER_WITHIN)}
    top = max(named_places, key=named_places.__getitem__, default=None)
    if top is None or named_places[top] < max(min(2, size), size / 2):
        return None
    titles, columns = grid.rows[top], places.along(grid.rows[top])
    if len(columns) > size and columns[0][0] == 0:  # the corner's text is also an id
        columns = places.along(["", *titles[1:]])
    below = [n for n in range(top + 1, len(grid.rows)) if any(cell != "" for cell in grid.rows[n])]
    sides = {*range(min(3, len(titles))), len(titles) - 1} - set(dict(columns))
    labels = {side: places.along([_cell(grid.rows[n], side) for n in below]) for side in sorted(sides)}
    side = max(labels, key=lambda side: _distinct(labels[side]), default=None)
    if side is not None and _distinct(labels[side]) >= size / 2:
        return str(titles[side]), [(below[n], place) for n, place in labels[side]], columns
    across = [at for at, title in enumerate(titles) if title != ""]
    if len(across) == len(below):  # no ids down the side: the rows follow the columns
        return "", [(below[across.index(at)], place) for at, place in columns], columns
    return None


def _distinct(axis: Axis) -> int:
    return len({place for _, place in axis})


def _unlabelled(grid: Grid, filling: Filling) -> tuple[str, Axis, Axis]:
    """A bare square of numbers is in the order of the day: the bases, then the clients."""
    size = len(filling.places.ids)
    rows = [n for n, line in enumerate(grid.rows) if sum(cell != "" for cell in line) > (size > 1)]
    columns = sorted({at for n in rows for at, cell in enumerate(grid.rows[n]) if cell != ""})
    if not len(rows) == len(columns) == size:
        cause = Text.of(
            "has {rows:,} rows and {columns:,} columns, and the day has {size:,} places. It needs the ids of "
            "the bases and the clients ({ids}) along its top and down its side, or the columns From, To "
            "and km",
            "tem {rows:,} linhas e {columns:,} colunas, e o dia tem {size:,} locais. Precisa dos códigos das "
            "bases e dos clientes ({ids}) na primeira linha e na primeira coluna, ou das colunas Origem, "
            "Destino e km",
            rows=len(rows),
            columns=len(columns),
            size=size,
            ids=listed(filling.places.ids, 3),
        )
        filling.fault(cause)
    return "", [(n, place) for place, n in enumerate(rows)], [(at, place) for place, at in enumerate(columns)]
