"""What to say when a table is not among the files, or was not recognised."""

from brvrp.io.sheets.columns import CLIENTS, ORDERS, TRUCKS
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.guessing import guess_table, likely_header_row
from brvrp.io.sheets.headers import Header, header_at
from brvrp.io.sheets.layout import Layout
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.remarks import header_faults, how_to_map
from brvrp.io.sheets.sorting import Found
from brvrp.io.sheets.words import Names
from brvrp.model import Fault
from brvrp.text import Text

MOST_GUESSED = 20

_ONE_TABLE = Text(
    "this is one table: give the folder that holds them all, or use brvrp convert --onto",
    "esta é uma tabela só: indique a pasta que contém todas, ou use brvrp convert --onto",
)
_NONE = Text(
    "holds no table of orders, clients or trucks that was recognised",
    "não contém nenhuma tabela reconhecida de pedidos, clientes ou caminhões",
)


def report_absent(found: Found, absent: list[Layout], has_day: bool, clients: Names, log: Log) -> None:
    """With another day to take them from, absent tables are a fault only if the files hold none at all."""
    any_found = bool(found.tables or found.roads)
    refused = bool(absent) and not (has_day and any_found)
    if refused:
        log.faults += [Fault(_NONE)] if has_day else map(_no_table, absent)
        log.faults += [Fault(_ONE_TABLE)] if len(found.tables) == 1 and not found.unknown else []
    for grid in [grid for grid in found.unknown if not grid.hidden][: MOST_GUESSED if absent else 0]:
        guess = guess_table(grid, clients)
        if refused or (guess and guess.layout in absent):
            (log.faults if refused else log.notes).extend(_unknown_table(grid, guess, clients))
            log.questions.append(Text.of("which table is '{x}'?", "que tabela é '{x}'?", x=grid.label))


def _no_table(layout: Layout) -> Fault:
    needed = [column.title for column in layout.columns if column.required]
    return Fault(
        Text(
            f"no table '{layout.title.en}', with the columns {', '.join(title.en for title in needed)}",
            f"falta a tabela '{layout.title.pt}', com as colunas {', '.join(title.pt for title in needed)}",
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
