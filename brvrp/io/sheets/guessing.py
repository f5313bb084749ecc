"""Best guesses at tables and columns that were not recognised. They are offered, and never used unasked."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice

from brvrp.io.sheets.columns import CLIENTS, ORDERS, TRUCKS
from brvrp.io.sheets.coordinates import read_degrees
from brvrp.io.sheets.dates import as_date
from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.grids import HEADER_WITHIN, Cell, Grid, Unreadable
from brvrp.io.sheets.headers import Header, header_at, texts_of
from brvrp.io.sheets.layout import Column, words_of
from brvrp.io.sheets.mapping import Roles, as_volume, cells_at, share
from brvrp.io.sheets.numbers import VOLUME
from brvrp.io.sheets.spans import is_span
from brvrp.io.sheets.statuses import is_status
from brvrp.io.sheets.words import Names, as_label, fold

LEAST_NEEDED = 0.45
"""The score, out of 2, that a guess at a required column must reach."""
LEAST_OPTIONAL = 0.88

_PLATE = re.compile(r"[A-Z]{3}[- ]?\d[A-Z\d]\d\d")
_SIZES = re.compile(r"\d+ ?[x×] ?\d.*|\d[\d.,]{3,} ?[;/+|].*\d.*", re.IGNORECASE)


def _degrees(least: float, most: float) -> Callable[[Cell], bool]:
    def test(cell: Cell) -> bool:
        with suppress(Unreadable):
            return least <= (value := read_degrees(cell)) <= most and value % 1 != 0
        return False

    return test


def is_load(cell: Cell) -> bool:
    litres = as_volume(cell) or 0
    return 500 <= litres <= 200_000 and litres % 50 == 0


def _looks(key: str, table: str, cells: Sequence[Cell], clients: Names) -> float:
    """From 0 to 1, how much the cells are like this column's."""
    labels = [as_label(cell) for cell in cells]
    tests: dict[str, Callable[[Cell], object]] = {
        "product": lambda cell: fuel_of(as_label(cell)),
        "lat": _degrees(-34, 6),
        "lon": _degrees(-74, -34),
        "date": lambda cell: as_volume(cell) is None and as_date(cell),
        "status": lambda cell: is_status(as_label(cell), table),
        "unit": lambda cell: fold(as_label(cell)) in VOLUME.units,
        "window": is_span,
        "compartments": lambda cell: _SIZES.fullmatch(as_label(cell)),
    }
    if key == "litres":
        return 0.4 * share(cells, as_volume) + 0.6 * share(cells, is_load)
    if key == "client":
        known = share(cells, lambda cell: clients.knows(as_label(cell)))
        return 0.3 * share(cells, lambda cell: re.search(r"[^\W\d]", str(cell))) + 0.7 * known
    if key == "id" and table != "orders" and cells:
        plates = share(cells, lambda cell: _PLATE.fullmatch(as_label(cell))) if table == "trucks" else 0
        codes = share(cells, lambda cell: re.fullmatch(r"[\w./-]*\d[\w./-]*", as_label(cell)))
        return (0.45 + 0.15 * codes + 0.4 * plates) * (len(set(labels)) == len(labels))
    return share(cells, tests[key]) if key in tests else 0


def _sounds(title: str, column: Column) -> float:
    """From 0 to 1, how much a title is like one of the column's."""
    from rapidfuzz import fuzz, process

    words = set(words_of(title))
    names = [" ".join(sorted(known)) for known in column.ranks]
    near = process.extractOne(" ".join(sorted(words)), names, scorer=fuzz.ratio, score_cutoff=80)
    return max(near[1] / 100 if near else 0, 0.6 * any(known <= words for known in column.ranks))


def guess_columns(header: Header, clients: Names) -> Roles:
    """Keys for columns that have none, and that the user has not spoken for."""
    return {place: key for _, place, key in _guesses(header, clients)}


def _guesses(header: Header, clients: Names) -> list[tuple[float, int, str]]:
    layout, needed = header.layout, {column.key for column in header.missing}
    if layout is CLIENTS and "id" not in header.places:
        needed |= {"id"} if "name" not in header.places else set()
    columns = [
        c for c in layout.columns if c.key not in header.places and (c.key in needed or not c.required)
    ]
    scores = []
    for place, title in enumerate(header.titles[:100]):
        cells = cells_at(header.sample, place)[:30]
        for column in columns if cells and place not in header.roles and place not in header.answered else ():
            sounds, looks = _sounds(title, column), _looks(column.key, layout.key, cells, clients)
            if column.key in needed and sounds + looks >= LEAST_NEEDED:
                scores.append((sounds + looks, place, column.key))
            elif column.key not in needed and max(sounds, looks) >= LEAST_OPTIONAL:
                scores.append((max(sounds, looks) - 0.2, place, column.key))
    chosen: list[tuple[float, int, str]] = []
    for score, place, key in sorted(scores, key=lambda guess: (-guess[0], guess[1])):
        if all(place != taken and key != given for _, taken, given in chosen):
            chosen.append((score, place, key))
    return chosen


def likely_header_row(grid: Grid) -> int:
    """The first of the rows with most words in them."""
    words = {
        number: sum(bool(re.match(r"[^\W\d]", text)) for text in texts_of(line))
        for number, line in islice(grid.filled_rows(), HEADER_WITHIN)
    }
    return max(words, key=words.__getitem__, default=0)


def guess_table(grid: Grid, clients: Names) -> Header | None:
    """The table that the grid would be, if all that this needs can be guessed."""
    row, scores = likely_header_row(grid), {}
    for layout in (ORDERS, TRUCKS, CLIENTS):
        header = header_at(grid, layout, row, {})
        guesses = {key: score for score, _, key in _guesses(header, clients)}
        if all(column.key in guesses for column in header.missing):
            scores[header] = min((guesses[column.key] for column in header.missing), default=1)
    return max(scores, key=lambda header: scores[header] + 0.4 * (header.layout is ORDERS), default=None)
