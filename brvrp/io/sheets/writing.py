"""A scenario as tables that read back exactly."""

from pathlib import Path
from typing import Any

from brvrp.io.atomic import write_atomically
from brvrp.io.files import check_size, read_file, unreadable
from brvrp.io.sheets.columns import BASE, CLIENTS, DAY_TABLES, DISTANCES, ORDERS, TIMES, TRUCKS
from brvrp.io.sheets.compartments import write_compartments
from brvrp.io.sheets.grids import MAX_CELLS, too_many_cells
from brvrp.io.sheets.layout import Column, Layout
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.matrices import NO_ROAD
from brvrp.io.sheets.parts import DAY_FIELDS, FORMAT, TRAVEL_FIELDS
from brvrp.io.sheets.sorting import sort_grids
from brvrp.io.sheets.sources import grids_of, table_files
from brvrp.io.sheets.times import write_clock
from brvrp.io.sheets.words import fold, listed, write_list, write_text
from brvrp.io.tables import Heading, Table, Value, csv_bytes
from brvrp.model import InputError, Scenario
from brvrp.text import tr

NOTE_CELL = 2_500
"""Characters of the note in one cell. Quoting can make twelve of each."""


def day_tables(scenario: Scenario) -> list[Table]:
    """The base, the clients, the orders and the trucks, in the current language."""
    note = scenario.note
    pieces = [note[at : at + NOTE_CELL] for at in range(0, len(note), NOTE_CELL)] if note else [note]
    day = {key: getattr(scenario, "name" if key == "day" else key) for key in DAY_FIELDS}
    travel = {key: getattr(scenario.travel, key) for key in TRAVEL_FIELDS}
    base = {**dict(scenario.base), **day, **travel, "note": pieces[0], "format": FORMAT}
    return [
        table_of(BASE, [base, *({"note": piece} for piece in pieces[1:])]),
        table_of(CLIENTS, list(map(dict, scenario.clients))),
        table_of(ORDERS, list(map(dict, scenario.orders))),
        table_of(TRUCKS, list(map(dict, scenario.trucks))),
    ]


def scenario_tables(scenario: Scenario) -> list[Table]:
    """The day's tables, and its matrices if it has any."""
    tables = day_tables(scenario)
    ids = [write_text(scenario.base.id), *(write_text(client.id) for client in scenario.clients)]
    for layout, corner in ((DISTANCES, "km"), (TIMES, "min")):
        if (matrix := getattr(scenario.travel, layout.key)) is not None:
            if (len(ids) + 2) ** 2 > MAX_CELLS:
                raise too_many_cells().in_file(layout.title)
            no_road = str(NO_ROAD)
            rows = [
                [id, *(no_road if v is None else v for v in row)] for id, row in zip(ids, matrix, strict=True)
            ]
            tables.append(Table(str(layout.title), [corner, *ids], rows))
    return tables


def table_of(layout: Layout, items: list[dict[str, Any]]) -> Table:
    """Columns of text are marked so, or Excel would drop the zeros of an id typed there."""
    columns = layout.written
    header = [
        Heading(str(c.title), "@" if c.kind in ("text", "list", "compartments") else None, str(c.help))
        for c in columns
    ]
    return Table(str(layout.title), header, [[_cell(column, item) for column in columns] for item in items])


def _cell(column: Column, item: dict[str, Any]) -> Value:
    span, _, end = column.key.rpartition("_")
    if end in ("from", "to"):
        return write_clock(item[span][end == "to"]) if item.get(span) else None
    value = item.get(column.key)
    if value is None:
        return None
    match column.kind:
        case "text":
            return write_text(value)
        case "list":
            return write_list(value) or None
        case "compartments":
            return write_compartments(value)
        case "flag":
            return tr("yes", "sim") if value else None
        case "clock":
            return write_clock(value) if value else None
    return value


def _file_name(title: str) -> str:
    return f"{fold(title)}.csv"


def write_folder(scenario: Scenario, folder: Path) -> None:
    """A CSV file for each table. Tables that an earlier conversion left there are replaced or removed."""
    files = {_file_name(table.name): csv_bytes(table) for table in scenario_tables(scenario)}
    check_size(folder, sum(map(len, files.values())))
    stale = _stale_files(folder, set(files)) if folder.is_dir() else []
    for name, content in files.items():
        write_atomically(folder / name, content)
    for path in stale:
        try:
            path.unlink()
        except OSError as error:
            raise unreadable(path, error) from None


def _stale_files(folder: Path, written: set[str]) -> list[Path]:
    """Those that would be read along with the new ones. A file that we did not write is never removed."""
    titles = [layout.title for layout in (*DAY_TABLES, DISTANCES, TIMES)]
    our_names = {_file_name(name) for title in titles for name in (title.en, title.pt)}
    base = folder / "base.csv"
    ours = base.is_file() and FORMAT.encode() in read_file(base).content
    others = [path for path in table_files(folder) if path.name not in written and _holds_a_table(path)]
    if foreign := [path.name for path in others if not (ours and path.name in our_names)]:
        raise InputError.of(
            "already holds other tables ({names}); choose a new or empty folder",
            "já contém outras tabelas ({names}); escolha uma pasta nova ou vazia",
            file=folder,
            names=listed(foreign),
        )
    return others


def _holds_a_table(path: Path) -> bool:
    found = sort_grids(grids_of([read_file(path)]), Log())
    return bool(found.tables or found.roads)
