"""Tells which sheet or file holds which table: by its name, or else by its header."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from brvrp.io.sheets.columns import BASE, CLIENTS, DAY_TABLES, DISTANCES, ORDERS, PAIRS, TIMES, TRUCKS
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.headers import Header, find_header
from brvrp.io.sheets.layout import Layout, words_of
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.words import is_blank, listed
from brvrp.text import Text

_MATRIX_NAMES = {"matriz", "matrix"}


@dataclass
class Found:
    """A day's tables. `roads` has from-to rows, and square matrices under the layout of what they hold."""

    tables: dict[Layout, Header] = field(default_factory=dict)
    roads: list[Header] = field(default_factory=list)


def named(grid: Grid, layouts: Sequence[Layout]) -> Layout | None:
    """The first of these that the name of the sheet or the file mentions."""
    words = words_of(grid.name)
    mentioned = [layout for word in words for layout in layouts if word in words_of(layout.names)]
    if mentioned[:1] == [BASE] and len(mentioned) > 1:  # "Base de clientes" is a list of clients
        return mentioned[1]
    return mentioned[0] if mentioned else None


def sort_grids(grids: Iterable[Grid], log: Log) -> Found:
    """Sheets that hold none of a day's tables are noted and left out."""
    found, unused = Found(), []
    candidates: dict[Layout, list[Header]] = defaultdict(list)
    for grid in grids:
        if all(is_blank(cell) for row in grid.rows for cell in row):
            continue
        if not (header := _recognise(grid)):
            unused.append(grid)
        elif header.layout in DAY_TABLES:
            candidates[header.layout].append(header)
        else:
            found.roads.append(header)
    _find_unnamed_base(candidates)
    for layout, headers in candidates.items():
        found.tables[layout] = choose(headers, log)
        unused += [header.grid for header in headers if header is not found.tables[layout]]
    cause = Text("not used: it is none of the day's tables", "não usada: não é uma das tabelas do dia")
    log.notes += [grid.fault(cause) for grid in unused if not grid.hidden]
    return found


def _recognise(grid: Grid) -> Header | None:
    layout = named(grid, (*DAY_TABLES, DISTANCES, TIMES))
    own = find_header(grid, layout) if layout in DAY_TABLES and layout else None
    if own and not own.missing:
        return own
    pairs = find_header(grid, PAIRS)
    if not pairs.missing and len(pairs.places) > 2:
        return pairs
    others = [find_header(grid, other) for other in (ORDERS, TRUCKS, CLIENTS)]
    if complete := [header for header in others if not header.missing]:
        return complete[0]
    if layout in (DISTANCES, TIMES) and layout:
        return Header(grid, layout)
    if not layout and _MATRIX_NAMES & set(words_of(grid.name)):
        return Header(grid, DISTANCES)
    nearest = max(others, key=lambda header: (-len(header.missing), len(header.places)))
    return own or (nearest if len(nearest.missing) == 1 and len(nearest.places) > 2 else None)


def _find_unnamed_base(candidates: dict[Layout, list[Header]]) -> None:
    """The base has the columns of a client. Beside a list of clients, it is the table of one row."""
    if BASE not in candidates and len(candidates.get(CLIENTS, ())) > 1:
        for header in candidates[CLIENTS]:
            rows = header.grid.rows[header.first_data_row :]
            if not named(header.grid, [CLIENTS]) and sum(map(any, rows)) == 1:
                candidates[CLIENTS].remove(header)
                candidates[BASE].append(find_header(header.grid, BASE))
                return


def choose(headers: list[Header], log: Log) -> Header:
    """Of several for one table, the complete, visible and rightly named one. A tie is a fault."""
    layout = headers[0].layout

    def claim(header: Header) -> tuple[bool, ...]:
        return not header.missing, not header.grid.hidden, named(header.grid, [layout]) is layout

    best = max(headers, key=claim)
    if len(rivals := [header.grid.label for header in headers if claim(header) == claim(best)]) > 1:
        cause = Text.of(
            "more than one table of {what.en}: {names}; keep one, or hide the other sheets",
            "há mais de uma tabela de {what.pt}: {names}; deixe só uma, ou oculte as outras abas",
            what=Text(layout.title.en.lower(), layout.title.pt.lower()),
            names=listed(rivals),
        )
        log.faults.append(best.fault(cause))
    return best
