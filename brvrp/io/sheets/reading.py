"""A scenario from its tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from brvrp.io.sheets import parts
from brvrp.io.sheets.columns import BASE, CLIENTS, DAY_TABLES, ORDERS, TRUCKS
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.layout import Layout
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.matrices import read_matrices
from brvrp.io.sheets.places import Places, inherited_matrices
from brvrp.io.sheets.records import Record, read_records
from brvrp.io.sheets.sorting import sort_grids
from brvrp.io.sheets.words import Names
from brvrp.model import Fault, InputError, Scenario
from brvrp.text import Text

_ONE_TABLE = Fault(
    Text(
        "this is one table: give the folder that holds them all, or use brvrp convert --onto",
        "esta é uma tabela só: indique a pasta que contém todas, ou use brvrp convert --onto",
    )
)


@dataclass(frozen=True)
class Reading:
    """A day, with what the reader assumed or left out on the way."""

    scenario: Scenario
    notes: tuple[Fault, ...] = ()
    kept: tuple[Text, ...] = ()
    """The titles of the tables that came from the day read onto, and not from the files."""
    _cells: "_Cells | None" = field(default=None, repr=False)

    @property
    def from_tables(self) -> bool:
        return self._cells is not None

    def located(self, faults: Iterable[Fault]) -> list[Fault]:
        """These faults of the scenario, with the sheet, row and column that each field came from."""
        return [self._cells.locate(fault) if self._cells else fault for fault in faults]


@dataclass
class _Cells:
    """Leads from a path in the model to a cell."""

    headers: dict[str, Header]
    records: dict[str, dict[int, Record]]
    """By table, and by the position in the scenario."""

    def find(self, fault: Fault) -> tuple[Header, Record, str] | None:
        table, *rest = fault.path or ("",)
        if table in ("clients", "orders", "trucks") and len(rest) > 1:
            index, key = int(rest[0]), str(rest[1])
        else:
            table, index, key = "base", 0, str(rest[0] if rest else "day" if table == "name" else table)
        if index not in self.records.get(str(table), ()) or key in ("km", "minutes", ""):
            return None
        return self.headers[str(table)], self.records[str(table)][index], key

    def locate(self, fault: Fault) -> Fault:
        if not (found := self.find(fault)):
            return fault
        header, record, key = found
        keys = (key, f"{key}_from", f"{key}_to", *(("position",) if key in ("lat", "lon") else ()))
        if column := next((key for key in keys if key in header.places), None):
            return replace(header.fault(fault.cause, record.row, column), item=fault.item)
        return replace(header.fault(fault.cause, record.row), path=(key,), item=fault.item)

    def is_known(self, fault: Fault) -> bool:
        """Whether the cell already has a fault, from which this one merely follows."""
        found = self.find(fault)
        return found is not None and found[2] in found[1].failed


def read_grids(
    grids: Sequence[Grid], name: str, onto: Scenario | None = None, adding: bool = False
) -> Reading:
    """The day that these grids hold, called `name` unless they name it. See `brvrp.io.read` for the rest."""
    log = Log()
    found = sort_grids(grids, log)
    absent = [layout for layout in DAY_TABLES if layout not in found.tables]
    if not onto or not (found.tables or found.roads):
        log.faults += [*map(_no_table, absent), *([_ONE_TABLE] if len(grids) == 1 and found.tables else [])]
    cells = _Cells({layout.key: header for layout, header in found.tables.items()}, {})
    # A whole day owes nothing to the other: not its note, its speed or its roads.
    onto = onto if absent or adding or not any(grid.file for grid in grids) else None
    data = _start(onto, name, keep_name=adding or ORDERS in absent)
    for layout in DAY_TABLES:
        if header := found.tables.get(layout):
            cells.records[layout.key] = _read_table(header, data, log, adding)
    if data.get("base") and "clients" in data and not any(h.missing for h in found.tables.values()):
        places = [data["base"], *data["clients"]]
        data["travel"] |= read_matrices(found.roads, Places(places), log)
        data["travel"] |= inherited_matrices(onto, places, set(data["travel"]), log) if onto else {}
    if onto and CLIENTS in absent and _has_strangers(data):
        cause = Text.of(
            "the clients are those of '{name}'; to use others, give their table too",
            "os clientes são os de '{name}'; para usar outros, envie também a tabela deles",
            name=onto.name,
        )
        log.faults.insert(0, Fault(cause))
    scenario = _build(data, cells, log, {layout.key for layout in absent if not onto})
    return Reading(scenario, tuple(dict.fromkeys(log.notes)), tuple(layout.title for layout in absent), cells)


def _no_table(layout: Layout) -> Fault:
    needed = [column.title for column in layout.columns if column.required]
    return Fault(
        Text(
            f"no table '{layout.title.en}', with the columns {', '.join(title.en for title in needed)}",
            f"falta a tabela '{layout.title.pt}', com as colunas {', '.join(title.pt for title in needed)}",
        )
    )


def _has_strangers(data: dict[str, Any]) -> bool:
    known = {client["id"] for client in data["clients"]}
    return any(order["client"] not in known for order in data["orders"] if "client" in order)


def _start(onto: Scenario | None, name: str, keep_name: bool) -> dict[str, Any]:
    if onto is None:
        return {"name": name, "travel": {}}
    data = onto.model_dump(exclude={"travel": {"km", "minutes"}})
    return data if keep_name else data | {"name": name}


def _read_table(header: Header, data: dict[str, Any], log: Log, adding: bool) -> dict[int, Record]:
    """Puts a table in the scenario's data, and gives its records."""
    records = read_records(header, log)
    if header.layout is BASE:
        base = parts.base_record(header, records, log)
        values = dict(base.values)
        for key in parts.DAY_FIELDS:
            if key in values or (key in header.places and key != "day"):
                data["name" if key == "day" else key] = values.pop(key, None)
        data["travel"] |= {key: values.pop(key, None) for key in parts.TRAVEL_FIELDS if key in header.places}
        data["base"] = values
        return {0: base}
    earlier = list(data.get(header.layout.key, ())) if adding else []
    if header.layout is CLIENTS:
        parts.finish_clients(header, records, log)
    elif header.layout is TRUCKS:
        parts.finish_trucks(header, records, log)
    else:
        clients = Names(
            (client["id"], client.get("name")) for client in data.get("clients", ()) if "id" in client
        )
        parts.finish_orders(header, records, clients, {order["id"] for order in earlier}, log)
    given = {record.values.get("id") for record in records}
    earlier = [item for item in earlier if header.layout is ORDERS or item["id"] not in given]
    data[header.layout.key] = [*earlier, *(record.values for record in records)]
    return dict(enumerate(records, len(earlier)))


def _build(data: dict[str, Any], cells: _Cells, log: Log, absent: set[str]) -> Scenario:
    """Raises the faults of the cells and those of the model together."""
    if log.faults:
        data = data | {"travel": {key: data["travel"].get(key) for key in parts.TRAVEL_FIELDS}}
    try:
        scenario = Scenario.parse(data)
    except InputError as error:
        new = (f for f in error.faults if not (f.path and f.path[0] in absent) and not cells.is_known(f))
        log.faults += map(cells.locate, new)
    log.raise_faults()
    return scenario
