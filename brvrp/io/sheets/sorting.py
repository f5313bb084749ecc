"""Tells which sheet or file holds which table: by the profile, by its name, or else by its header."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from brvrp.io.sheets.columns import (
    BASE,
    CLIENTS,
    DAY_TABLES,
    DENSITIES,
    DISTANCES,
    LAYOUTS,
    ORDERS,
    PAIRS,
    SHARES,
    STOCK,
    TARIFF,
    TIMES,
    TRUCKS,
)
from brvrp.io.sheets.grids import HEADER_WITHIN, Grid
from brvrp.io.sheets.headers import Header, find_header, header_at, texts_of, unique
from brvrp.io.sheets.layout import Layout, words_of
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import cells_at, is_title, names_stock, share, tariff_key
from brvrp.io.sheets.parts.tariff import bands_across, is_band
from brvrp.io.sheets.profile import Profile, key_of
from brvrp.io.sheets.remarks import guess_table, header_faults, how_to_map, likely_header_row, rivals
from brvrp.io.sheets.statuses import is_status_title
from brvrp.io.sheets.words import Names, as_label, fold, is_blank, listed, names_of
from brvrp.model import Fault
from brvrp.text import Text

_MATRIX_NAMES = {"matriz", "matrix"}
_REGISTER_WORDS = {"tancagem", "autorizacao", "simp"}
"""Of the regulator's list of stations, which names products but orders none."""

MOST_GUESSED = 20

_ONE_TABLE = Text(
    "this is one table: give the folder that holds them all, or use brvrp convert --onto",
    "esta é uma tabela só: indique a pasta que contém todas, ou use brvrp convert --onto",
)
NO_TABLE = Text(
    "holds no table of orders, clients or trucks that was recognised",
    "não contém nenhuma tabela reconhecida de pedidos, clientes ou caminhões",
)


@dataclass
class Found:
    """A day's tables. `roads` has from-to rows, and square matrices under the layout of what they hold."""

    tables: dict[Layout, Header] = field(default_factory=dict)
    roads: list[Header] = field(default_factory=list)
    unknown: list[Grid] = field(default_factory=list)
    """Those that were not recognised."""
    tariffs: list[Header] = field(default_factory=list)
    """Beside the one in `tables`, as each carrier may have a sheet."""
    spare: list[Header | Grid] = field(default_factory=list)
    """Second tables of a kind, and grids that the profile leaves out."""


def named(grid: Grid, layouts: Sequence[Layout]) -> Layout | None:
    """The first of these that the name of the sheet or the file mentions."""
    words = words_of(grid.name)
    mentioned = [layout for word in words for layout in layouts if word in words_of(layout.names)]
    if mentioned[:1] == [BASE] and len(mentioned) > 1:  # "Base de clientes" is a list of clients
        return mentioned[1]
    return mentioned[0] if mentioned else None


def sort_grids(grids: Iterable[Grid], log: Log, profile: Profile | None = None) -> Found:
    """Sheets that hold none of a day's tables are noted and left out."""
    found, profile = Found(), profile or Profile()
    candidates: dict[Layout, list[Header]] = defaultdict(list)
    for grid in grids:
        if all(is_blank(cell) for row in grid.rows for cell in row):
            continue
        if (match := profile.match(grid)) and not match.table.table:
            found.spare.append(grid)
        elif not (header := as_profiled(grid, profile) if match else _recognise(grid, profile)):
            found.unknown.append(grid)
        elif header.layout in LAYOUTS.values():
            candidates[header.layout].append(header)
        else:
            found.roads.append(header)
    _find_unnamed_base(candidates, profile)
    for header in [h for h in candidates.get(CLIENTS, ()) if _is_stray(h, candidates)]:
        candidates[CLIENTS].remove(header)
        found.unknown.append(header.grid)
    candidates = defaultdict(list, {layout: headers for layout, headers in candidates.items() if headers})
    _find_unnamed_clients(candidates, profile)
    _find_orders_among_clients(candidates, profile)
    if len(tariffs := [h for h in candidates.get(TARIFF, ()) if not (h.missing or h.grid.hidden)]) > 1:
        found.tariffs = tariffs[1:]
        candidates[TARIFF] = [header for header in candidates[TARIFF] if header not in found.tariffs]
    for layout, headers in candidates.items():
        found.tables[layout] = choose(headers, log)
        _check_answers(found.tables[layout], profile, log)
        found.spare += [header for header in headers if header is not found.tables[layout]]
    unused = [*found.unknown, *(spare.grid for spare in found.spare if isinstance(spare, Header))]
    cause = Text("not used: it is none of the day's tables", "não usada: não é uma das tabelas do dia")
    log.notes += [grid.fault(cause) for grid in unused if not grid.hidden]
    return found


def as_profiled(grid: Grid, profile: Profile) -> Header | None:
    if not (match := profile.match(grid)) or not match.table.table:
        return None
    layout, columns = LAYOUTS[match.table.table], match.table.columns | profile.columns
    usual = find_header(grid, layout, profile.replace(columns=columns)) if layout is BASE else None
    return replace(
        usual if usual and usual.turned else header_at(grid, layout, match.row, columns), profiled=True
    )


def _lacking(header: Header, profile: Profile) -> dict[str, str | None]:
    """The titles that the profile's table had and this one has not, each with the user's answer, if any."""
    if header.turned or not (match := profile.match(header.grid)):
        return {}
    answers = {fold(title): key for title, key in (match.table.columns | profile.columns).items()}
    present = set(map(fold, unique(list(map(as_label, header.grid.rows[header.row])))))
    titles = zip(unique(match.table.titles), match.table.titles, strict=True)
    return {
        label: answers.get(fold(label)) for label, title in titles if title and fold(label) not in present
    }


def changed_columns(header: Header, profile: Profile) -> list[str]:
    """The titles that the profile read and the table lacks, and new ones that compete with those it read."""
    layout, match = header.layout, profile.match(header.grid)
    if header.turned or not match:
        return []
    lacking = [
        title
        for title, answer in _lacking(header, profile).items()
        if answer or (answer is None and (is_title(title, layout) or is_status_title(title)))
    ]
    known, line = set(map(fold, unique(match.table.titles))), header.grid.rows[header.row]
    new = {at for at, label in enumerate(unique(list(map(as_label, line)))) if fold(label) not in known}
    sides = [{header.places[key], *others} for key, others in rivals(header).items()]
    competing = {at for side in sides if side - new for at in side & new} - header.answered
    return lacking + [header.labels[at] for at in sorted(competing)]


def _check_answers(header: Header, profile: Profile, log: Log) -> None:
    """No other column may stand in, unasked, for one that the user chose."""
    answered = {header.roles.get(at) for at in header.answered}
    for title, answer in _lacking(header, profile).items():
        if answer and key_of(answer, header.layout) not in answered:
            cause = Text.of(
                "lacks the column '{title}', which the profile reads. Name another with --column \"…={key}\"",
                "falta a coluna '{title}', que o perfil lê. Indique outra com --column \"…={key}\"",
                title=title,
                key=answer,
            )
            log.faults.append(header.fault(cause, header.row))


def _recognise(grid: Grid, profile: Profile) -> Header | None:
    layout = named(grid, (*DAY_TABLES, DISTANCES, TIMES))
    own = find_header(grid, layout, profile) if layout in DAY_TABLES and layout else None
    if stock := _stock(grid, layout, profile):
        return stock
    if own and not own.missing and (_lists_bases(own, profile) if layout is BASE else not _by_town(own)):
        return own
    if tariff := _tariff(grid, layout, profile):
        return tariff
    pairs = find_header(grid, PAIRS)
    if not pairs.missing and len(pairs.places) > 2:
        return pairs
    orders, trucks, clients = (find_header(grid, other, profile) for other in (ORDERS, TRUCKS, CLIENTS))
    if own and not own.missing and orders.missing and (layout is CLIENTS or _is_short(own)):
        return own
    others = [orders, trucks, clients] if _may_be_clients(clients, orders, layout) else [orders, trucks]
    lookups = (find_header(grid, other, profile) for other in (DENSITIES, SHARES))
    if complete := next(
        (header for group in (others, lookups) for header in group if not header.missing), None
    ):
        return complete
    if layout in (DISTANCES, TIMES) and layout:
        return Header(grid, layout)
    if not layout and _MATRIX_NAMES & set(words_of(grid.name)):
        return Header(grid, DISTANCES)
    nearest = max(others, key=lambda header: (-len(header.missing), len(header.places)))
    return own or (nearest if len(nearest.missing) == 1 and len(nearest.places) > 2 else bands_across(grid))


def _stock(grid: Grid, named_as: Layout | None, profile: Profile) -> Header | None:
    """Orders that lack their client's column look the same, so a name or a title must say `stock`."""
    said = named(grid, [STOCK]) is STOCK
    if named_as not in (None, BASE) or not (said or any(map(names_stock, _top_texts(grid)))):
        return None
    stock = find_header(grid, STOCK, profile)
    amounts = [stock.titles[at] for at, key in stock.roles.items() if key.endswith("litres")]
    if not amounts or not (said or all(map(names_stock, amounts))):
        return None
    other = find_header(grid, CLIENTS, profile).places
    of_clients = "client" in find_header(grid, ORDERS, profile).places or {"lat", "position"} & set(other)
    return None if of_clients else stock


def _tariff(grid: Grid, named_as: Layout | None, profile: Profile) -> Header | None:
    """Orders may have a distance and a price too, and roads a `From` and a `To`. So it takes two signs."""
    if named_as in (DISTANCES, TIMES) and not named(grid, [TARIFF]):
        return None
    header = find_header(grid, TARIFF, profile)
    places, said = header.places, bool(named(replace(grid, sheet=grid.full_label), [TARIFF]))
    cells = cells_at(header.sample, places["band"]) if "band" in places else []
    in_words = share([cell for cell in cells if not tariff_key(str(cell))], is_band) >= 0.5
    banded = in_words or "to_km" in places
    priced = bool({"per_m3", "per_m3_km"} & set(places))
    nothing_else = priced and all(at in header.roles for at, title in enumerate(header.titles) if title)
    in_km = any("km" in words_of(header.titles[at]) for at in header.roles)
    with_units = any(map(header.unit, ("per_m3", "per_m3_km"))) or (priced and in_km)
    signs = said, banded, with_units and (banded or nothing_else), nothing_else and (said or in_km)
    found = (sum(signs) > 1 or (in_words and not header.missing)) and "client" not in find_header(
        grid, ORDERS, profile
    ).places
    return header if found else None


def _top_texts(grid: Grid) -> Iterator[str]:
    return (text for _, line in islice(grid.filled_rows(), HEADER_WITHIN) for text in texts_of(line))


def _lists_bases(header: Header, profile: Profile) -> bool:
    """`Base` also names a database. With several rows, it must look more like bases than like clients."""
    if _is_short(header) or not header.sample:
        return not _by_town(header)
    as_clients = find_header(header.grid, CLIENTS, profile)
    own, theirs = set(header.roles), set(as_clients.roles)
    return (
        header.turned or not theirs - own or len(own) > len(theirs) or "bases" in words_of(header.grid.name)
    )


def _by_town(header: Header) -> bool:
    return "town" in header.places and not {"lat", "position"} & set(header.places)


def _may_be_clients(clients: Header, orders: Header, named_as: Layout | None) -> bool:
    """Orders often say where their client is, so a place alone does not make a list of clients."""
    like_orders = bool({"product", "litres"} & set(orders.places))
    if any(_REGISTER_WORDS & set(words_of(title)) for title in clients.titles):
        return True
    if _by_town(clients):
        return not like_orders and named_as is not TRUCKS and bool({"id", "name"} & set(clients.places))
    return not (like_orders and named_as is ORDERS)


def _is_stray(header: Header, candidates: dict[Layout, list[Header]]) -> bool:
    """Any list of people has names and towns. Beside other tables, it is the clients' if orders name them."""
    if not _by_town(header) or header.profiled or named(header.grid, [CLIENTS]):
        return False
    if ORDERS not in candidates:
        return any(h.grid.file == header.grid.file for h in candidates.get(TRUCKS, ()))
    names = names_of(as_label(cell) for line in header.grid.rows[:10_000] for cell in line if cell != "")
    ordering = (cells_at(h.sample, h.places["client"]) for h in candidates[ORDERS] if "client" in h.places)
    return not any(names.knows(as_label(cell)) for cells in ordering for cell in cells)


def _is_short(header: Header) -> bool:
    return sum(map(any, header.grid.rows[header.first_data_row :])) == 1


def _find_unnamed_base(candidates: dict[Layout, list[Header]], profile: Profile) -> None:
    """The base has the columns of a client. Beside a list of clients, it is the table of one row."""
    if BASE not in candidates and len(candidates.get(CLIENTS, ())) > 1:
        for header in candidates[CLIENTS]:
            if not (named(header.grid, [CLIENTS]) or header.profiled) and _is_short(header):
                candidates[CLIENTS].remove(header)
                candidates[BASE].append(find_header(header.grid, BASE, profile))
                return


def _find_unnamed_clients(candidates: dict[Layout, list[Header]], profile: Profile) -> None:
    """Beside a table of orders, one with positions and a column a product lists the clients' tanks."""
    if CLIENTS not in candidates and len(candidates.get(ORDERS, ())) > 1:
        for header in candidates[ORDERS]:
            clients = find_header(header.grid, CLIENTS, profile)
            if "product_litres" in header.places and not (header.profiled or clients.missing):
                candidates[ORDERS].remove(header)
                candidates[CLIENTS].append(clients)
                return


def _find_orders_among_clients(candidates: dict[Layout, list[Header]], profile: Profile) -> None:
    """A day with a base, a fleet and one more table has its orders there, whatever that is called."""
    if ORDERS in candidates or not {BASE, TRUCKS} <= set(candidates) or len(candidates.get(CLIENTS, ())) != 1:
        return
    (clients,) = candidates[CLIENTS]
    if not (clients.profiled or (orders := find_header(clients.grid, ORDERS, profile)).missing):
        candidates[ORDERS] = [orders]
        del candidates[CLIENTS]


def choose(headers: list[Header], log: Log) -> Header:
    """Of several for one table, the complete, visible and rightly named one. A tie is a fault."""
    layout = headers[0].layout

    def claim(header: Header) -> tuple[bool, ...]:
        named_so = named(header.grid, [layout]) is layout
        plain = not {"product_litres", "outline"} & {*header.places}
        return not header.missing, not header.grid.hidden, header.profiled, named_so, plain

    best = max(headers, key=claim)
    if len(tied := [header.grid.label for header in headers if claim(header) == claim(best)]) > 1:
        cause = Text.of(
            "more than one table of {what.en}: {names}; keep one, or hide the other sheets",
            "há mais de uma tabela de {what.pt}: {names}; deixe só uma, ou oculte as outras abas",
            what=Text(layout.title.en.lower(), layout.title.pt.lower()),
            names=listed(tied),
        )
        log.tell(best.fault(cause), stops=True)
    return best


def report_absent(found: Found, absent: list[Layout], has_day: bool, clients: Names, log: Log) -> None:
    """With another day to take them from, absent tables are a fault only if the files hold none at all."""
    any_found = bool(found.tables or found.roads)
    refused = bool(absent) and not (has_day and any_found)
    if refused:
        log.faults += [Fault(NO_TABLE)] if has_day else map(_no_table, absent)
        log.faults += [Fault(_ONE_TABLE)] if len(found.tables) == 1 and not found.unknown else []
    for grid in [grid for grid in found.unknown if not grid.hidden][: MOST_GUESSED if absent else 0]:
        guess = guess_table(grid, clients)
        if refused or (guess and guess.layout in absent):
            (log.faults if refused else log.notes).extend(_unknown_table(grid, guess, clients))
            log.questions.append(Text.of("which table is '{x}'?", "que tabela é '{x}'?", x=grid.label))


def _no_table(layout: Layout) -> Fault:
    en, pt = (", ".join(getattr(c.title, to) for c in layout.columns if c.required) for to in ("en", "pt"))
    title = layout.title
    return Fault(
        Text(
            f"no table '{title.en}', with the columns {en}",
            f"falta a tabela '{title.pt}', com as colunas {pt}",
        )
    )


def _unknown_table(grid: Grid, guess: Header | None, clients: Names) -> list[Fault]:
    if guess and guess.missing:
        return [*(header_faults(guess) if guess.places else ()), how_to_map(guess, clients)]
    row = likely_header_row(grid)
    headers = (header_at(grid, layout, row, {}) for layout in (ORDERS, TRUCKS, CLIENTS))
    lacking = [header for header in headers if header.missing]
    nearest = max(lacking, key=lambda header: len(header.places) / len(header.missing), default=None)
    return [how_to_map(nearest, clients)] if nearest else []
