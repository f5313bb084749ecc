"""What is wrong or doubtful in a header, with best guesses, which are offered and never used unasked."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from brvrp.io.sheets.columns import CLIENTS, ORDERS, TRUCKS
from brvrp.io.sheets.coordinates import read_degrees
from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.grids import HEADER_WITHIN, Cell, Grid, Unreadable, letters
from brvrp.io.sheets.headers import SAMPLE, Header, header_at, texts_of
from brvrp.io.sheets.layout import Column, words_of
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import (
    Lines,
    Roles,
    as_volume,
    cells_at,
    may_name_base,
    names_closed_hours,
    rank,
    share,
)
from brvrp.io.sheets.numbers import VOLUME
from brvrp.io.sheets.statuses import is_status, is_status_title, stops
from brvrp.io.sheets.times import as_date, is_span, is_time
from brvrp.io.sheets.words import Names, as_label, fold, listed
from brvrp.model import Fault
from brvrp.text import Text

LEAST_NEEDED = 0.45
"""The score, out of 2, that a guess at a required column must reach."""
LEAST_OPTIONAL = 0.88

_PLATE = re.compile(r"[A-Z]{3}[- ]?\d[A-Z\d]\d\d")
_SIZES = re.compile(r"\d+ ?[x×] ?\d.*|\d[\d.,]{3,} ?[;/+|].*\d.*", re.IGNORECASE)

_FOREIGN_UNITS = {"kg", "t", "ton", "toneladas", "gal", "galoes", "gallons", "mi", "miles", "milhas", "mph"}
_QUANTITY = {"quantidade", "volume", "litros", "m3", "saldo", "litragem"}
_NO_QUANTITY = {"preco", "valor", "vl", "vlr", "r", "price", "custo", "frete"}
_PAPERWORK = {"emissao", "criacao", "criado", "cadastro", "documento", "vencimento", "created"}
_HOURS = {"janela", "window", "horario", "turno", "restricao"}
_LOOKS_LIKE = {
    "status": Text("a status", "uma situação"),
    "date": Text("a date", "uma data"),
    "litres": Text("a quantity", "uma quantidade"),
    "window": Text("hours", "um horário"),
    "base": Text("the base", "a base"),
    "urgent": Text("a priority", "uma prioridade"),
}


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


def header_faults(header: Header) -> Iterator[Fault]:
    """Columns that are missing, given twice, or in a unit that is not supported."""
    for column in header.missing:
        cause = Text(f"the column '{column.title.en}' is missing", f"falta a coluna '{column.title.pt}'")
        yield header.fault(cause, header.row if header.places else None)
    folded = list(map(fold, header.titles))
    for place, key in header.roles.items():
        twins = [at for at, title in enumerate(folded) if title == folded[place] and title]
        if any(at not in header.roles and at not in header.answered for at in twins):
            cause = Text("two columns have this title", "duas colunas têm este título")
            yield header.fault(cause, header.row, place)
        measure = header.layout[key].measure
        own = {word for unit in measure.units for word in unit.split()} if measure else set()
        if measure and (_FOREIGN_UNITS - own) & set(folded[place].split()):
            cause = Text("this unit is not supported", "esta unidade não é aceita")
            yield header.fault(cause, header.row, place)


def how_to_map(header: Header, clients: Names) -> Fault:
    """The titles found, and the option that says which is which, with the best guess filled in."""
    guessed = {key: header.labels[place] for place, key in guess_columns(header, clients).items()}
    cause = Text.of(
        "the titles found are {titles}. Say which is which on the page Your own day, or with {options}",
        "os títulos encontrados são {titles}. Diga qual é qual na página Seu próprio dia, ou com {options}",
        titles=listed(filter(None, header.titles), 60) or "–",
        options=" ".join(f'--column "{guessed.get(c.key, "…")}={c.key}"' for c in header.missing),
    )
    return header.fault(cause, header.row if header.titles else None)


def _looks_like(header: Header, place: int, cells: Sequence[Cell]) -> str | None:
    """The key of what an unused column seems to be, if that could change the day."""
    title, table = header.titles[place], header.layout.key
    words = set(words_of(title))
    if table not in ("orders", "clients", "trucks"):
        return None
    if is_status_title(title) or any(_is_stop(as_label(cell), table) for cell in set(cells)):
        return "status"
    cells = cells[:SAMPLE]
    hours = max(share(cells, is_span), share(cells, is_time)) >= 0.5 and not share(cells, as_date)
    if hours or (table == "clients" and (_HOURS & words or names_closed_hours(title))):
        return "window"
    if table != "orders":
        return None
    if "date" in header.places and _PAPERWORK & words:
        return None
    if share(cells, lambda cell: ("data" in words or as_volume(cell) is None) and as_date(cell)) >= 0.5:
        return "date"
    products = header.every("product_litres")
    beside_products = products and (
        min(products) - 1 <= place <= max(products) + 1 or share(cells, is_load) > 0.8
    )
    if (_QUANTITY & words or beside_products) and not _NO_QUANTITY & words and share(cells, as_volume):
        return "litres"
    if "base" not in header.places and may_name_base(title) and len(set(cells)) > 1:
        return "base"
    return "urgent" if {"prioridade", "priority", "urgencia"} & words else None


def _is_stop(text: str, table: str) -> bool:
    """A remark may say in a sentence that an order is cancelled."""
    return "cancel" in text.lower() or (is_status(text, table) and stops(text, table))


def rivals(header: Header) -> dict[str, list[int]]:
    """By key, the unused columns that could stand in the place of the one that is used."""
    free = [at for at in range(len(header.titles)) if at not in header.roles and cells_at(header.sample, at)]
    found = {
        key: [
            at
            for at in free
            if rank(header.titles[at], header.layout[key]) is not None
            or (key in ("litres", "date") and _looks_like(header, at, cells_at(header.sample, at)) == key)
        ]
        for key in header.places
    }
    return {key: places for key, places in found.items() if places}


def remark_on_columns(header: Header, lines: Lines, log: Log, also_used: Sequence[int] = ()) -> None:
    """A warning for each unused column that may change the day, and one for all the others."""
    spoken = {*header.roles, *header.answered, *also_used}
    competing = {at: key for key, places in rivals(header).items() for at in places}
    others = []
    for place, title in enumerate(header.titles):
        if place in spoken or not (cells := cells_at(lines, place)):
            continue
        key, label = _looks_like(header, place, cells), header.labels[place]
        used = header.places.get(competing.get(place, ""))
        if not key or (used is not None and cells == cells_at(lines, used)):
            others.append(title or letters(place))
            continue
        if used is not None:
            cause = Text.of(
                "not used, and differs from '{used}', which was. To use it, give --column \"{title}={key}\"",
                "não usada, e difere de '{used}', que foi. Para usá-la, dê --column \"{title}={key}\"",
                used=header.labels[used],
                title=label,
                key=competing[place],
            )
        else:
            wide = key == "litres" and "product_litres" in header.places
            usable = "product_litres" if wide else key if key in header.layout.by_key else None
            option = f'--column "{label}={usable}"'
            cause = Text.of(
                "not used, though it looks like {what}, which may change the day{how}",
                "não usada, embora pareça {what}, o que pode mudar o dia{how}",
                what=_LOOKS_LIKE[key],
                how=Text(f". To use it, give {option}", f". Para usá-la, dê {option}") if usable else "",
            )
        log.notes.append(header.fault(cause, None, place))
        log.questions += [] if header.profiled else [Text.of("what is '{t}'?", "o que é '{t}'?", t=label)]
    if others:
        cause = Text.of("columns not used: {names}", "colunas não usadas: {names}", names=listed(others, 20))
        log.notes.append(header.fault(cause))
