"""A scenario as tables that read back exactly, and the template: a small synthetic day to start from."""

from pathlib import Path
from typing import Any

from brvrp.io.atomic import write_together
from brvrp.io.files import check_size, read_file
from brvrp.io.sheets.bases import write_bases
from brvrp.io.sheets.columns import BASE, CLIENTS, DISTANCES, LAYOUTS, LOOKUP_TABLES, ORDERS, TIMES, TRUCKS
from brvrp.io.sheets.compartments import write_compartments, write_marks
from brvrp.io.sheets.fuels import DENSITIES, is_no_fuel
from brvrp.io.sheets.grids import MAX_CELLS, too_many_cells
from brvrp.io.sheets.layout import Column, Layout
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.matrices import matrix_rows
from brvrp.io.sheets.numbers import LEAST_LITRES
from brvrp.io.sheets.parts.base import DAY_FIELDS, FORMAT, TRAVEL_FIELDS, VERSION, driver_cells
from brvrp.io.sheets.parts.clients import write_tanks
from brvrp.io.sheets.parts.mentions import exactly
from brvrp.io.sheets.parts.stock import stock_rows
from brvrp.io.sheets.parts.tariff import tariff_rows
from brvrp.io.sheets.sorting import sort_grids
from brvrp.io.sheets.sources import grids_of, table_files
from brvrp.io.sheets.times import write_clock
from brvrp.io.sheets.words import Quoted, fold, listed, names_of, quoted, write_list, write_text
from brvrp.io.tables import Heading, Table, Value, csv_bytes, plain_number, xlsx_bytes
from brvrp.model import BRAZIL, InputError, Scenario
from brvrp.text import tr

NOTE_CELL = 2_500
"""Characters of the note in one cell. Quoting can make twelve of each."""
_ZERO_IF_EMPTY = ("ready", "waited", "free_at", "max_nights", "cost_night")
_AS_TEXT = ("text", "list", "compartments", "marks", "spans")

_TOWNS = {
    "Betim": (-19.9530, -44.1820),
    "Contagem": (-19.9180, -44.0550),
    "Belo Horizonte": (-19.9190, -43.9310),
    "Sete Lagoas": (-19.4660, -44.2470),
    "Itaúna": (-20.0750, -44.5760),
    "Divinópolis": (-20.1390, -44.8840),
}
_ORDERS = (
    (1, "Diesel S10", 15_000), (1, "Gasolina", 10_000), (2, "Gasolina", 10_000), (2, "Etanol", 5_000),
    (3, "Gasolina", 15_000), (4, "Diesel S10", 25_000), (4, "Etanol", 10_000), (5, "Diesel S10", 10_000),
    (6, "Diesel S10", 5_000), (6, "Gasolina", 5_000),
)  # fmt: skip


def day_tables(scenario: Scenario) -> list[Table]:
    """The bases, the clients, the orders and the trucks, in the current language."""
    note = scenario.note
    pieces = [note[at : at + NOTE_CELL] for at in range(0, len(note), NOTE_CELL)] if note else [note]
    day = {key: getattr(scenario, "name" if key == "day" else key) for key in DAY_FIELDS}
    travel = {key: getattr(scenario.travel, key) for key in TRAVEL_FIELDS}
    first, *others = map(dict, scenario.bases)
    first |= (
        day | travel | driver_cells(scenario.driver) | {"note": pieces[0], "format": f"{FORMAT}{VERSION}"}
    )
    return [
        table_of(BASE, [first, *others, *({"note": piece} for piece in pieces[1:])]),
        table_of(CLIENTS, _clients(scenario)),
        table_of(ORDERS, _orders(scenario)),
        table_of(TRUCKS, _trucks(scenario)),
    ]


def _clients(scenario: Scenario) -> list[dict[str, Any]]:
    trucks = names_of(truck.id for truck in scenario.trucks)
    features = names_of(word for truck in scenario.trucks for word in truck.features)
    return [
        dict(client)
        | {
            "banned_trucks": exactly(client.banned_trucks, trucks),
            "tanks": write_tanks(client.tanks),
            "requires": exactly(client.requires, features),
        }
        for client in scenario.clients
    ]


def _orders(scenario: Scenario) -> list[dict[str, Any]]:
    """Goods that reading would leave out stand in quotes."""
    carried = {
        name for truck in scenario.trucks for part in truck.compartments for name in part.products or ()
    }
    odd = {order.product for order in scenario.orders if is_no_fuel(order.product)} - carried
    return [dict(o) | ({"product": Quoted(o.product)} if o.product in odd else {}) for o in scenario.orders]


def _trucks(scenario: Scenario) -> list[dict[str, Any]]:
    required = names_of(word for client in scenario.clients for word in client.requires)
    return [
        dict(truck)
        | {"marks": truck.compartments, "features": exactly(truck.features, required)}
        | {f"cost_{key}": money for key, money in truck.cost or ()}
        | driver_cells(truck.driver, scenario.driver)
        for truck in scenario.trucks
    ]


def lookup_tables(scenario: Scenario) -> list[Table]:
    """The densities, the shares, the stock and the tariff, also where they have no rows."""
    densities = [{"product": name, "density": kg} for name, kg in (scenario.densities or {}).items()]
    shares = [{"carrier": name, "share": part} for name, part in (scenario.shares or {}).items()]
    rows = densities, shares, list(stock_rows(scenario)), list(tariff_rows(scenario))
    return list(map(table_of, LOOKUP_TABLES, rows))


def scenario_tables(scenario: Scenario) -> list[Table]:
    """The day's tables, with its densities, shares, stock, tariff and matrices if it has any."""
    tables = day_tables(scenario) + [table for table in lookup_tables(scenario) if table.rows]
    ids = [write_text(place.id) for place in scenario.places]
    for layout, corner in ((DISTANCES, "km"), (TIMES, "min")):
        if getattr(scenario.travel, layout.key) is not None:
            if (len(ids) + 2) ** 2 > MAX_CELLS:
                raise too_many_cells().in_file(layout.title)
            rows = [[id, *row] for id, row in zip(ids, matrix_rows(scenario.travel, layout.key), strict=True)]
            tables.append(Table(str(layout.title), [corner, *ids], rows))
    return tables


def table_of(layout: Layout, items: list[dict[str, Any]]) -> Table:
    """Columns of text are marked so, or Excel would drop the zeros of an id typed there."""
    columns = layout.written
    header = [Heading(str(c.title), "@" if c.kind in _AS_TEXT else None, str(c.help)) for c in columns]
    return Table(str(layout.title), header, [[_cell(column, item) for column in columns] for item in items])


def _cell(column: Column, item: dict[str, Any]) -> Value:
    if span := column.span:
        return write_clock(item[span][column.key.endswith("_to")]) if item.get(span) else None
    value: Any = write_bases(item.get("bases")) if column.key == "bases" else item.get(column.key)
    if value is None or (value == 0 and column.key in _ZERO_IF_EMPTY):
        return None
    match column.kind:
        case "text":
            return quoted(value) if isinstance(value, Quoted) else write_text(value)
        case "number" if column.key == "litres" and 0 < value < LEAST_LITRES:
            return f"{plain_number(value)} L"
        case "list":
            return write_list(value) or None
        case "compartments":
            return write_compartments(value)
        case "marks":
            return write_marks(value) or None
        case "spans":
            return "; ".join(f"{write_clock(start)}-{write_clock(end)}" for start, end in value)
        case "flag":
            return tr("yes", "sim") if value else None
        case "clock":
            return write_clock(value)
    return value


def _file_name(title: str) -> str:
    return f"{fold(title)}.csv"


def write_folder(scenario: Scenario, folder: Path) -> None:
    """A CSV file for each table. Tables that an earlier conversion left there are replaced or removed."""
    files = {_file_name(table.name): csv_bytes(table) for table in scenario_tables(scenario)}
    check_size(folder, sum(map(len, files.values())))
    stale = _stale_files(folder, set(files)) if folder.is_dir() else []
    write_together({folder / name: content for name, content in files.items()}, stale)


def _stale_files(folder: Path, written: set[str]) -> list[Path]:
    """Those that would be read along with the new ones. A file that we did not write is never removed."""
    titles = [layout.title for layout in (*LAYOUTS.values(), DISTANCES, TIMES)]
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


def example_day() -> Scenario:
    pump = tr("pump", "bomba")
    extras: dict[int, dict[str, object]] = {
        1: {"address": tr("1 Example Street", "Rua do Exemplo, 1")},
        2: {"window": (420, 720)},
        3: {"max_truck_litres": 20_000, "preferred": (360, 540)},
        4: {"single_visit": True},
        5: {"requires": [pump], "banned_trucks": ["T1"]},
        6: {"windows": [(420, 660), (780, 1020)]},
    }
    clients = [
        {"id": f"C{n}", "name": tr("Example {town}", "Exemplo {town}", town=town), "lat": lat, "lon": lon}
        | {"town": f"{town}/MG", "stop_minutes": 15, **extras.get(n, {})}
        for n, (town, (lat, lon)) in enumerate(_TOWNS.items(), 1)
    ]
    small, diesel = {"litres": 5_000}, {"litres": 10_000, "products": ["Diesel S10"], "marks": [9_000]}
    trucks: list[dict[str, object]] = [
        {
            "id": "T1",
            "compartments": [small] * 7,
            "driver_name": tr("Example driver", "Motorista de exemplo"),
        },
        {"id": "T2", "compartments": [small, small, diesel], "features": [pump]},
        {"id": "T3", "compartments": [small] * 3, "shift": (360, 1080), "max_trips": 3, "max_base_km": 150},
    ]
    carrier = {"carrier": tr("Carrier A", "Transportadora A")}
    return Scenario.parse(
        {
            "name": tr("Example (synthetic)", "Exemplo (sintético)"),
            "unload_litres_per_minute": 625,
            "bases": [
                {"id": "BASE", "lat": -19.968, "lon": -44.098, "hours": (300, 1320), "load_minutes": 40}
            ],
            "driver": BRAZIL,
            "densities": DENSITIES,
            "clients": clients,
            "orders": [
                {"id": str(1000 + n), "client": f"C{client}", "product": product, "litres": litres}
                for n, (client, product, litres) in enumerate(_ORDERS, 1)
            ],
            "trucks": [truck | carrier for truck in trucks],
        }
    )


def template_bytes() -> bytes:
    """The orders come first. The day has no name, so that it takes the one that the file is saved under."""
    base, clients, orders, trucks = day_tables(example_day())
    row = [
        None if column.key == "day" else cell for column, cell in zip(BASE.written, base.rows[0], strict=True)
    ]
    return xlsx_bytes(
        [orders, clients, trucks, Table(base.name, base.header, [row]), *lookup_tables(example_day())]
    )
