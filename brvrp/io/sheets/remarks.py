"""What is wrong or doubtful in a header: columns that are missing, that compete, or that were not used."""

from collections.abc import Iterator, Sequence

from brvrp.io.sheets.dates import as_date
from brvrp.io.sheets.grids import Cell, letters
from brvrp.io.sheets.guessing import guess_columns, is_load
from brvrp.io.sheets.headers import SAMPLE, Header
from brvrp.io.sheets.layout import words_of
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import Lines, as_volume, cells_at, may_name_base, names_closed_hours, rank, share
from brvrp.io.sheets.spans import is_span
from brvrp.io.sheets.statuses import is_status, is_status_title, stops
from brvrp.io.sheets.times import is_time
from brvrp.io.sheets.words import Names, as_label, fold, listed
from brvrp.model import Fault
from brvrp.text import Text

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
            yield header.fault_at(cause, header.row, place)
        measure = header.layout[key].measure
        own = {word for unit in measure.units for word in unit.split()} if measure else set()
        if measure and (_FOREIGN_UNITS - own) & set(folded[place].split()):
            cause = Text("this unit is not supported", "esta unidade não é aceita")
            yield header.fault_at(cause, header.row, place)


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
            cause = Text.of(
                "not used, though it looks like {what}, which may change the day{how}",
                "não usada, embora pareça {what}, o que pode mudar o dia{how}",
                what=_LOOKS_LIKE[key],
                how=Text(
                    f'. To use it, give --column "{label}={usable}"',
                    f'. Para usá-la, dê --column "{label}={usable}"',
                )
                if usable
                else "",
            )
        log.notes.append(header.fault_at(cause, None, place))
        log.questions += [] if header.profiled else [Text.of("what is '{t}'?", "o que é '{t}'?", t=label)]
    if others:
        cause = Text.of("columns not used: {names}", "colunas não usadas: {names}", names=listed(others, 20))
        log.notes.append(header.fault(cause))
