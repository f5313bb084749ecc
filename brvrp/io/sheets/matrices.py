"""A user's own distances and times, as a square table or as from-to rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from brvrp.io.sheets.columns import DISTANCES, PAIRS, TIMES
from brvrp.io.sheets.grids import Cell, Grid, Unreadable, letters
from brvrp.io.sheets.headers import HEADER_WITHIN, Header, unit_in
from brvrp.io.sheets.numbers import DISTANCE, Numbers
from brvrp.io.sheets.places import Places
from brvrp.io.sheets.records import Log
from brvrp.io.sheets.sorting import named
from brvrp.io.sheets.times import durations
from brvrp.io.sheets.words import DASHES, fold, is_blank, listed, shown, tidy
from brvrp.model.faults import MOST_FAULTS_SHOWN
from brvrp.text import Text

NO_ROAD = Text("no road", "sem estrada")
_NO_ROAD_WORDS = {NO_ROAD.en, NO_ROAD.pt, "sem rota", "null", "none", "x", "inf", "na", "n a", "n d"}
_NOT_GIVEN = -1.0

Matrix = list[list[float | None]]


def read_matrices(headers: Sequence[Header], places: Places, log: Log) -> dict[str, Matrix]:
    """The matrices `km` and `minutes`, as far as these tables give them."""
    found: dict[str, Matrix] = {}
    for header in sorted(headers, key=lambda header: header.grid.hidden):
        for key in _held(header):
            if key not in found:
                filling = _Filling(header.grid, places, log)
                (_from_pairs if header.layout is PAIRS else _from_square)(header, key, filling)
                found[key] = filling.finish()
            elif not header.grid.hidden:
                what = (DISTANCES if key == "km" else TIMES).title
                cause = Text(f"a second table of {what.en.lower()}", f"segunda tabela de {what.pt.lower()}")
                log.faults.append(header.grid.fault(cause))
    return found


def _held(header: Header) -> list[str]:
    if header.layout is not PAIRS:
        return [header.layout.key]
    by_name = named(header.grid, (DISTANCES, TIMES)) or DISTANCES
    return [key for key in ("km", "minutes") if key in header.places] or [by_name.key]


def _reader(key: str, cells: Sequence[Cell], title: str, grid: Grid) -> Callable[[Cell], float | None]:
    unit = unit_in(title, PAIRS[key]) or unit_in(grid.name, PAIRS[key])
    read = (
        Numbers(DISTANCE, cells, unit, grid.separator)
        if key == "km"
        else durations(cells, unit, grid.separator)
    )
    seen: dict[Cell, float | None] = {"": _NOT_GIVEN}

    def value(cell: Cell) -> float | None:
        if cell not in seen:
            try:
                seen[cell] = number = read(cell)
            except Unreadable:
                if not isinstance(cell, str):
                    raise
                if is_blank(cell):
                    return _NOT_GIVEN
                if tidy(cell) in DASHES or (fold(cell) in _NO_ROAD_WORDS and "#" not in cell):
                    return _NOT_GIVEN if tidy(cell) in DASHES else None
                raise
            if not 0 <= number <= 1e9:
                del seen[cell]
                raise Unreadable(
                    "must be from 0 to 1,000,000,000, not {got}",
                    "deve ficar entre 0 e 1.000.000.000, não {got}",
                    got=shown(cell),
                )
        return seen[cell]

    return value


@dataclass
class _Filling:
    """A matrix as it is being filled."""

    grid: Grid
    places: Places
    log: Log

    def __post_init__(self) -> None:
        size = len(self.places.ids)
        self.matrix: Matrix = [[_NOT_GIVEN] * size for _ in range(size)]
        self.faults = 0

    def fault(self, cause: Text, row: int | None = None, column: int | None = None) -> None:
        self.faults += 1
        if self.faults <= MOST_FAULTS_SHOWN:
            self.log.faults.append(self.grid.fault(cause, row, None if column is None else letters(column)))

    def require(self, given: set[int]) -> None:
        if absent := [id for place, id in enumerate(self.places.ids) if place not in given]:
            self.fault(
                Text.of(
                    "lacks {n:,} of the day's places: {ids}",
                    "não traz {n:,} dos locais do dia: {ids}",
                    n=len(absent),
                    ids=listed(absent),
                )
            )

    def finish(self) -> Matrix:
        """Settles the pairs with no value: the way back if the table gives each pair once, else no road."""
        matrix, ids = self.matrix, self.places.ids
        for place, row in enumerate(matrix):
            row[place] = 0.0 if row[place] == _NOT_GIVEN else row[place]
        gaps = sum(row.count(_NOT_GIVEN) for row in matrix)
        if self.faults or not gaps:
            return matrix
        one_way = self._is_one_way()
        example = next(
            (ids[a], ids[row.index(_NOT_GIVEN)]) for a, row in enumerate(matrix) if _NOT_GIVEN in row
        )
        if one_way:
            matrix = [
                list(map(_either, row, back))
                for row, back in zip(matrix, zip(*matrix, strict=True), strict=True)
            ]
            cause = Text(
                "each pair is given once, and holds both ways",
                "cada par aparece uma vez, e vale na ida e na volta",
            )
            self.log.notes.append(self.grid.fault(cause))
            gaps = sum(row.count(_NOT_GIVEN) for row in matrix)
            example = next(
                ((ids[a], ids[row.index(_NOT_GIVEN)]) for a, row in enumerate(matrix) if _NOT_GIVEN in row),
                example,
            )
        if gaps:
            cause = Text.of(
                "{n:,} pair(s) have no value and were taken as having no road, such as {a} → {b}",
                "{n:,} par(es) sem valor foram tomados como sem estrada, como {a} → {b}",
                n=gaps,
                a=example[0],
                b=example[1],
            )
            self.log.notes.append(self.grid.fault(cause))
        return [[None if value == _NOT_GIVEN else value for value in row] for row in matrix]

    def _is_one_way(self) -> bool:
        matrix = self.matrix
        return all(
            _NOT_GIVEN in (value, matrix[b][a])
            for a, row in enumerate(matrix)
            for b, value in enumerate(row[:a])
        )


def _either(there: float | None, back: float | None) -> float | None:
    return back if there == _NOT_GIVEN else there


def _cell(line: Sequence[Cell], at: int) -> Cell:
    return line[at] if at < len(line) else ""


def _from_pairs(header: Header, key: str, filling: _Filling) -> None:
    at = header.places.get(key, header.places.get("value", 0))
    lines = header.grid.rows[header.first_data_row :]
    value = _reader(key, [_cell(line, at) for line in lines], header.titles[at], header.grid)
    start, end, number = header.places["origin"], header.places["destination"], filling.places.number
    given: set[int] = set()
    for row, line in enumerate(lines, header.first_data_row):
        origin, destination = number(_cell(line, start)), number(_cell(line, end))
        if origin is None or destination is None:
            continue
        given.update((origin, destination))
        try:
            amount, earlier = value(_cell(line, at)), filling.matrix[origin][destination]
            if earlier not in (_NOT_GIVEN, amount):
                raise Unreadable("this pair has another value above", "este par tem outro valor mais acima")
            filling.matrix[origin][destination] = (
                None if amount == _NOT_GIVEN and origin != destination else amount
            )
        except Unreadable as error:
            filling.fault(error.cause, row, at)
    filling.require(given)


def _from_square(header: Header, key: str, filling: _Filling) -> None:
    grid = header.grid
    title, rows, columns = _labelled(grid, filling.places) or _unlabelled(grid, filling)
    if filling.faults:
        return
    for axis, in_rows in ((rows, True), (columns, False)):
        for at in _repeats(axis):
            cause = Text("this place appears twice", "este local aparece duas vezes")
            filling.fault(cause, *((at, None) if in_rows else (None, at)))
    filling.require({place for _, place in rows} & {place for _, place in columns})
    lines = [[_cell(grid.rows[row], at) for at, _ in columns] for row, _ in rows]
    value = _reader(key, [cell for line in lines for cell in line], title, grid)
    for (row, origin), line in zip(rows, lines, strict=True):
        if grid.separator and not all(
            map(is_blank, grid.rows[row][max(map(len, grid.rows[: rows[0][0] or 1])) :])
        ):
            filling.fault(Text("has more cells than the header", "tem mais células que o cabeçalho"), row)
        for (at, destination), cell in zip(columns, line, strict=True):
            try:
                filling.matrix[origin][destination] = value(cell)
            except Unreadable as error:
                filling.fault(error.cause, row, at)
                if filling.faults > MOST_FAULTS_SHOWN:
                    return


Axis = list[tuple[int, int]]
"""Rows or columns of the grid, each with its place."""


def _repeats(axis: Axis) -> Iterator[int]:
    first: dict[int, int] = {}
    return (at for at, place in axis if first.setdefault(place, at) != at)


def _labelled(grid: Grid, places: Places) -> tuple[str, Axis, Axis] | None:
    """The corner's text, the rows and the columns of a table with ids along its top and down one side."""
    filled = islice(
        (n for n, line in enumerate(grid.rows) if any(cell != "" for cell in line)), HEADER_WITHIN
    )
    top = next(
        (n for n in filled if len({p for _, p in places.along(grid.rows[n])}) > (len(places.ids) > 1)), None
    )
    if top is None:
        return None
    columns, below = places.along(grid.rows[top]), grid.rows[top + 1 :]
    width = len(grid.rows[top])
    sides = [*range(min(3, width)), width - 1]
    labels = {
        side: places.along([_cell(line, side) for line in below])
        for side in sides
        if side not in dict(columns)
    }
    side = max(labels, key=lambda side: len({place for _, place in labels[side]}), default=None)
    if side is None or not labels[side]:
        return None
    return str(grid.rows[top][side]), [(top + 1 + n, place) for n, place in labels[side]], columns


def _unlabelled(grid: Grid, filling: _Filling) -> tuple[str, Axis, Axis]:
    """A bare square of numbers is in the order of the day: the base, then the clients."""
    size = len(filling.places.ids)
    rows = [n for n, line in enumerate(grid.rows) if sum(cell != "" for cell in line) > (size > 1)]
    columns = sorted({at for n in rows for at, cell in enumerate(grid.rows[n]) if cell != ""})
    if not len(rows) == len(columns) == size:
        filling.fault(
            Text.of(
                "needs the ids of the base and the clients ({ids}) along its top and down its side, "
                "or the columns From, To and km",
                "precisa dos códigos da base e dos clientes ({ids}) na primeira linha e na primeira coluna, "
                "ou das colunas Origem, Destino e km",
                ids=listed(filling.places.ids, 3),
            )
        )
    return "", [(n, place) for place, n in enumerate(rows)], [(at, place) for place, at in enumerate(columns)]
