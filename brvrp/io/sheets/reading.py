"""A scenario from its tables."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from brvrp.io.sheets.bases import Bases, only_base
from brvrp.io.sheets.columns import (
    BASE,
    CLIENTS,
    DAY_TABLES,
    DENSITIES,
    ORDERS,
    SHARES,
    STOCK,
    TARIFF,
    TRUCKS,
)
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.headers import Header, with_headings
from brvrp.io.sheets.layout import Layout
from brvrp.io.sheets.log import Account, Log, gathered, row_list
from brvrp.io.sheets.matrices import held, read_roads
from brvrp.io.sheets.numbers import LEAST_LITRES
from brvrp.io.sheets.parts import orders, updates
from brvrp.io.sheets.parts.base import TRAVEL_FIELDS, is_earlier, lookup, put_day, tie_to_bases
from brvrp.io.sheets.parts.clients import finish_clients, place_clients
from brvrp.io.sheets.parts.contract import Contract
from brvrp.io.sheets.parts.mentions import resolve_mentions
from brvrp.io.sheets.parts.stock import put_stock, respell_stock
from brvrp.io.sheets.parts.tariff import read_bands
from brvrp.io.sheets.parts.trucks import finish_trucks
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.records import Record, read_values
from brvrp.io.sheets.remarks import header_faults, how_to_map, remark_on_columns
from brvrp.io.sheets.shapes import Row, Rows, Surroundings, reshape
from brvrp.io.sheets.shapes.selection import HIDDEN, STRUCK
from brvrp.io.sheets.sorting import report_absent, sort_grids
from brvrp.io.sheets.words import Names, listed, names_of
from brvrp.model import Fault, InputError, Scenario
from brvrp.model.base import REQUIRED
from brvrp.model.scenario import TruckCost
from brvrp.text import Text

_OTHER_BASE = Text("of another base", "de outra base")
_ALSO_IN = {
    "lat": ("position", "town"),
    "lon": ("position", "town"),
    "window": ("windows",),
    "windows": ("window_from", "window", "closed", "closed_from"),
    "meal_window": ("meal_to", "meal_from"),
    "densities": ("density",),
    "shares": ("share",),
    "name": ("day",),
    "home": ("base",),
    "bases": ("base",),
    "from_km": ("band", "to_km"),
    "to_km": ("band", "from_km"),
}
"""Where else than in its own column a field may have stood."""


@dataclass
class Origins:
    records: dict[tuple[str, str | int], Record] = field(default_factory=dict)
    """By the first two steps of a path in the model. The first base's row holds all the rest."""
    stock: dict[tuple[str | None, object], Fault] = field(default_factory=dict)
    """By base and product."""

    def find(self, fault: Fault) -> tuple[Record, list[str]] | None:
        """The row, and the keys of the columns that may hold the field, the likeliest first."""
        table, *rest = fault.path or ("",)
        if table in ("bases", "clients", "orders", "trucks", "densities", "shares", "tariff"):
            record = self.records.get((str(table), rest[0])) if rest else None
            steps = rest[1:] or ([table] if table in _ALSO_IN else [])
        elif table == "base":
            record, steps = self.records.get(("bases", 0)), rest
        else:
            record, steps = self.records.get(("day", 0)), rest or ["day" if table == "name" else table]
        keys = [step for step in reversed(steps) if isinstance(step, str) and step]
        if not (record and keys) or (table == "travel" and keys[0] in ("km", "minutes")):
            return None
        number = steps[1:2] and steps[1]
        if steps[0] == "compartments" and isinstance(number, int):
            record = [record, *record.merged][min(number, len(record.merged))]
        keys = (
            [f"cost_{key}" for key in (steps[1:] or TruckCost.model_fields)] if steps[0] == "cost" else keys
        )
        return record, [k for key in keys for k in (key, f"{key}_from", f"{key}_to", *_ALSO_IN.get(key, ()))]

    def locate(self, fault: Fault) -> Fault:
        if fault.path[-2:-1] == ("stock",) and (cell := self.stock.get((fault.item, fault.path[-1]))):
            return replace(cell, cause=fault.cause, item=fault.item)
        if not (found := self.find(fault)):
            return fault
        record, keys = found
        header, filled = record.header, record.source.cells if record.source else ()
        if columns := [key for key in keys if key in header.places]:
            column = next((key for key in columns if key in filled), columns[0])
            return replace(header.fault(fault.cause, record.row, column), item=fault.item)
        if absent := header.layout.by_key.get(keys[0]):
            return replace(header.fault(fault.cause, record.row), column=str(absent.title), item=fault.item)
        return replace(header.fault(fault.cause, record.row), path=(keys[0],), item=fault.item)

    def is_known(self, fault: Fault) -> bool:
        """Whether the cell already has a fault, from which this one merely follows."""
        found = self.find(fault)
        return found is not None and found[1][0] in found[0].failed


@dataclass(frozen=True)
class Reading:
    """A day, with what the reader assumed or left out on the way."""

    scenario: Scenario
    notes: tuple[Fault, ...] = ()
    kept: tuple[Text, ...] = ()
    """The titles of the tables that came from the day read onto, and not from the files."""
    _origins: Origins | None = field(default=None, repr=False)
    accounts: tuple[Account, ...] = ()
    """Of the rows of clients, orders, trucks and tariff that the files held."""

    @property
    def from_tables(self) -> bool:
        return self._origins is not None

    @property
    def order_rows(self) -> dict[str, Row]:
        """The line of the files that each order came from, by id."""
        records = self._origins.records.items() if self._origins else ()
        return {r.values["id"]: r.source for (table, _), r in records if table == "orders" and r.source}

    def located(self, faults: Iterable[Fault]) -> list[Fault]:
        """These faults of the scenario, with the sheet, row and column that each field came from."""
        return [self._origins.locate(fault) if self._origins else fault for fault in faults]


def read_grids(grids: Sequence[Grid], name: str, onto: Scenario | None = None) -> Reading:
    """The day that these grids hold, called `name` unless they name it."""
    return Reader(grids, name, onto, False, Profile(), Log()).read()


class Reader:
    """One reading. Whether it ends in a day or in faults, `found` and `log` tell what it saw."""

    def __init__(
        self,
        grids: Sequence[Grid],
        name: str,
        onto: Scenario | None,
        adding: bool,
        profile: Profile,
        log: Log,
    ) -> None:
        self.grids, self.adding, self.profile, self.log = grids, adding, profile, log
        self.found = sort_grids(grids, self.log, profile)
        tables = self.found.tables
        self.absent = [layout for layout in DAY_TABLES if layout not in tables]
        self.beside = None
        """The clients' columns in the sheet of orders, where there is no table of clients."""
        if ORDERS in tables and CLIENTS not in tables:
            self.beside = orders.clients_beside(tables[ORDERS], profile)
        whole = self.absent == [CLIENTS] and not adding
        if self.beside and (not onto or (whole and {"lat", "position"} & set(self.beside.places))):
            self.absent.remove(CLIENTS)
        # A whole day owes nothing to the other: not its note, its speed or its roads.
        self.onto = onto if self.absent or adding or not any(grid.file for grid in grids) else None
        self.data: dict[str, Any] = {"name": name, "travel": {}}
        if self.onto:
            self.data = self.onto.model_dump(exclude={"travel": {"km", "minutes", "estimated"}})
            self.data |= {} if adding or ORDERS in self.absent else {"name": name}
        self.updating = self.onto if any(grid.file for grid in grids) else None
        """The day whose rows the files update by id. The tables of the editor replace them instead."""
        self.has_km = any("km" in held(header) for header in self.found.roads)
        self.as_written = BASE in tables and is_earlier(tables[BASE])
        self.origins = Origins()
        self.records: dict[Layout, tuple[Rows, list[Record]]] = {}

    def read(self) -> Reading:
        self.check_tables()
        bases = self.read_bases()
        self.read_clients()
        self.read_trucks()
        self.read_orders()
        self.place_clients()
        self.resolve_mentions()
        self.read_lookups()
        self.read_stock(bases)
        self.read_tariff()
        self.read_roads()
        scenario, kept = self.build(), tuple(layout.title for layout in self.absent)
        if (
            BASE in self.absent
            and STOCK not in self.found.tables
            and any(base.stock for base in scenario.bases)
        ):
            kept += (STOCK.title,)
            if ORDERS in self.found.tables:
                cause = Text.of(
                    "the stock is still that of '{name}'; for today's, give a table Stock too",
                    "o estoque ainda é o de '{name}'; para usar o de hoje, envie também a tabela Estoque",
                    name=self.onto and self.onto.name,
                )
                self.log.notes.append(Fault(cause))
        if self.profile.base and len(scenario.bases) > 1:
            scenario = self.pick_base(scenario, self.profile.base)
        accounts = tuple(self.account(layout) for layout in self.found.tables if layout in self.records)
        notes = *self.log.doubts, *gathered(dict.fromkeys(self.log.notes))
        return Reading(scenario, notes, kept, self.origins, accounts)

    @cached_property
    def clients(self) -> Names:
        """Those that are known so far."""
        clients = self.data.get("clients", ())
        return Names((client["id"], client.get("name")) for client in clients if "id" in client)

    @property
    def bases(self) -> Bases:
        return Bases(self.data.get("bases", ()))

    @property
    def around(self) -> Surroundings:
        parts = (part for truck in self.data.get("trucks", ()) for part in truck.get("compartments", ()))
        carried = [name for part in parts for name in part.get("products") or ()]
        least = LEAST_LITRES * ((self.data.get("unit_litres") or math.inf) >= 10 * LEAST_LITRES)
        return Surroundings(self.profile, self.clients, self.bases, carried, least, self.as_written)

    def check_tables(self) -> None:
        found = self.found
        report_absent(found, self.absent, bool(self.onto), self.clients, self.log)
        if self.has_km or (self.onto and self.onto.travel.km):
            for layout in {BASE, CLIENTS} & set(found.tables):
                found.tables[layout] = replace(found.tables[layout], optional=frozenset({"lat", "lon"}))

    def rows_of(self, header: Header) -> Rows:
        """Checks a table's columns, and reshapes its lines."""
        self.found.tables[header.layout], log = header, self.log
        log.faults += header_faults(header)
        if header.missing:
            log.faults.append(how_to_map(header, self.clients))
            log.questions.append(
                Text.of("which columns has '{name}'?", "que colunas tem '{name}'?", name=header.grid.label)
            )
        rows = reshape(header, log, self.around)
        also_used = list(self.beside.roles) if self.beside and header.layout is ORDERS else ()
        remark_on_columns(header, [row.line for row in rows.kept[:5000]], log, also_used)
        return rows

    def values_of(self, rows: Rows) -> list[Record]:
        """Of clients, orders or trucks."""
        tie_to_bases(records := read_values(rows), self.bases, self.log)
        return records

    def put(self, rows: Rows, records: list[Record], earlier: Sequence[dict[str, Any]] = ()) -> None:
        """Makes these the day's clients, orders or trucks. An earlier client or truck of the same id goes."""
        layout, ids = rows.header.layout, {record.values.get("id") for record in records}
        earlier = [item for item in earlier if layout is ORDERS or item["id"] not in ids]
        self.data[layout.key] = [*earlier, *(record.values for record in records)]
        self.origins.records = {at: r for at, r in self.origins.records.items() if at[0] != layout.key}
        self.origins.records |= {(layout.key, n): record for n, record in enumerate(records, len(earlier))}
        self.records[layout] = rows, records
        if layout is CLIENTS:
            self.__dict__.pop("clients", None)

    def earlier(self, layout: Layout) -> list[dict[str, Any]]:
        """A file's clients join the day's. Its trucks are the day's fleet, or join a day with no orders."""
        has_orders = ORDERS in self.found.tables or self.data.get("orders")
        joins = self.updating and (layout is CLIENTS or (layout is TRUCKS and not has_orders))
        return list(self.data.get(layout.key, ())) if self.adding or joins else []

    def read_bases(self) -> tuple[Rows, list[Record]] | None:
        if not (header := self.found.tables.get(BASE)):
            return None
        rows = self.rows_of(header)
        records = put_day(header, read_values(rows), self.data, self.log)
        self.data["bases"] = updates.name_bases(records, self.updating)
        numbers = {id(base): number for number, base in enumerate(self.data["bases"])}
        self.origins.records |= {("bases", numbers[id(record.values)]): record for record in records}
        self.origins.records["day", 0] = records[0]
        return rows, records

    def read_stock(self, bases: tuple[Rows, list[Record]] | None) -> None:
        """From the day read onto, then from columns of the bases' own table, then from a table of stock."""
        if self.updating and ORDERS in self.found.tables:
            respell_stock(self.data)
        if bases and "product_litres" in bases[0].header.places:
            self.origins.stock |= put_stock(replace(bases[0], around=self.around), bases[1], self.data)
        if header := self.found.tables.get(STOCK):
            rows = self.rows_of(header)
            self.origins.stock |= put_stock(rows, read_values(rows), self.data)

    def read_tariff(self) -> None:
        """A file replaces the bands of the carriers that it lists. Bands with a fault are not compared."""
        if not (header := self.found.tables.get(TARIFF)):
            return
        carriers = names_of(truck["carrier"] for truck in self.data.get("trucks", ()) if truck.get("carrier"))
        records: list[Record] = []
        for sheet in (*self.found.tariffs, header):
            contract = Contract(sheet, carriers, self.log)
            records += read_bands(rows := self.rows_of(contract.header), contract)
        self.found.tables[TARIFF] = header
        records = [] if any(record.failed for record in records) else records
        given = {record.values.get("carrier", "") for record in records}
        kept = [
            band for band in self.data.get("tariff", ()) if self.updating and band["carrier"] not in given
        ]
        self.data["tariff"] = [*kept, *(record.values for record in records)]
        self.origins.records |= {("tariff", n): record for n, record in enumerate(records, len(kept))}
        self.records |= {TARIFF: (rows, records)} if records else {}
        if records and (names := listed(dict.fromkeys(filter(None, (band["carrier"] for band in kept))))):
            words = (
                "these keep the tariff that they had: {names}",
                "estas mantêm a tarifa que tinham: {names}",
            )
            rows.note(Text.of(*words, names=names))

    def pick_base(self, scenario: Scenario, name: str) -> Scenario:
        """The rows of the other bases are counted as left out."""
        picked, note = only_base(scenario, name)
        self.log.notes.append(note)
        self.log.choices.base = name
        for key in ("bases", "clients", "orders", "trucks"):
            old = {
                item.id: self.origins.records.pop((key, n), None)
                for n, item in enumerate(getattr(scenario, key))
            }
            new = enumerate(old[item.id] for item in getattr(picked, key))
            self.origins.records |= {(key, number): record for number, record in new if record}
        kept = set(self.origins.records.values())
        for layout, (rows, records) in self.records.items():
            gone = (row for record in records if record not in kept for row in (record, *record.merged))
            rows.leave_out(filter(None, (record.source for record in gone)), _OTHER_BASE)
            self.records[layout] = rows, [record for record in records if record in kept]
        return picked

    def read_clients(self) -> None:
        if header := self.found.tables.get(CLIENTS):
            rows = self.rows_of(orders.with_ids(header, self.found.tables.get(ORDERS), self.log))
            clients = finish_clients(rows, self.values_of(rows), self.data.get("bases", ()))
            self.put(rows, clients, self.earlier(CLIENTS))

    def read_orders(self) -> None:
        if not (header := self.found.tables.get(ORDERS)):
            return
        header = with_headings(header, self.clients)
        header = orders.with_base(orders.with_clients(header, self.clients, self.log), self.bases.names)
        self.beside = self.beside and orders.clients_beside(header, self.profile)
        rows = self.rows_of(header)
        if self.beside:
            self.read_clients_beside(orders.rows_beside(self.beside, rows, self.clients))
        records, earlier = self.values_of(rows), self.earlier(ORDERS)
        orders.finish_orders(header, records, self.clients, {order["id"] for order in earlier}, self.log)
        self.put(rows, records, earlier)

    def read_clients_beside(self, rows: Rows) -> None:
        known = list(self.data.get("clients", ()))
        clients = finish_clients(rows, self.values_of(rows), self.data.get("bases", ()), tell=False)
        self.put(rows, new := orders.join_clients(clients, known, self.clients), known)
        if known and new:
            ids = listed(client.values.get("id", "?") for client in new)
            cause = Text.of("new clients were added: {ids}", "entraram clientes novos: {ids}", ids=ids)
            self.log.tell(rows.header.fault(cause))

    def place_clients(self) -> None:
        ordering = {order["client"] for order in self.data.get("orders", ()) if "client" in order}
        strangers = ordering - self.clients.ids
        if strangers and ORDERS in self.records:
            self.log.choices.unknown_clients = orders.names_given(self.records[ORDERS][1], strangers)
        if CLIENTS in self.records:
            rows, clients = self.records[CLIENTS]
            self.check_ids(rows.header, clients, bool(ordering) and ordering == strangers)
            for reason in (HIDDEN, STRUCK) if strangers else ():
                if unseen := rows.left_out.get(reason):
                    cause = Text.of(
                        "orders name clients that were not read, and row(s) {rows} here are {reason}",
                        "há pedidos de clientes que não foram lidos, e a(s) linha(s) {rows} estão {reason}",
                        rows=row_list([number + rows.header.grid.first_row for number in unseen]),
                        reason=reason,
                    )
                    self.log.faults.append(rows.header.fault(cause))
            earlier = self.data["clients"][: len(self.data["clients"]) - len(clients)]
            lender = self.updating or (self.onto if self.onto and self.onto.travel.km else None)
            routed = {client.id for client in lender.clients} if lender else set()
            routed = self.clients.ids if self.has_km else routed
            self.put(
                rows, place_clients(rows, clients, self.data.get("bases", ()), ordering, routed), earlier
            )
        elif self.onto and strangers:
            cause = Text.of(
                "the clients are those of '{name}'; to use others, give their table too",
                "os clientes são os de '{name}'; para usar outros, envie também a tabela deles",
                name=self.onto.name,
            )
            self.log.faults.insert(0, Fault(cause))

    def check_ids(self, header: Header, clients: list[Record], none_found: bool) -> None:
        """With no column of ids, the fault is the clients', and not that of each order."""
        if "id" in header.places or not clients or ("name" in header.places and not none_found):
            return
        cause = Text(
            "no column was recognised as the id, by which the orders name their clients",
            "nenhuma coluna foi reconhecida como o código, pelo qual os pedidos citam os clientes",
        )
        header = self.found.tables[CLIENTS] = replace(header, needed=frozenset({"id"}))
        self.log.faults += [header.fault(cause, header.row), how_to_map(header, self.clients)]
        self.log.questions.append(cause)
        for client in clients:
            client.failed.add("id")
        for order in self.records[ORDERS][1] if ORDERS in self.records else ():
            order.failed.add("client")

    def read_trucks(self) -> None:
        if header := self.found.tables.get(TRUCKS):
            rows = self.rows_of(header)
            trucks = finish_trucks(self.values_of(rows), self.data.get("driver"), self.around, self.log)
            self.put(rows, trucks, self.earlier(TRUCKS))
            if self.bases.several and not self.onto and not {"home", "base"} & set(header.places):
                cause = Text.of(
                    "has no column Home base, so every truck starts at the first base, {id}",
                    "não tem a coluna Base do caminhão, então todos saem da primeira base, {id}",
                    id=self.data["bases"][0].get("id"),
                )
                rows.note(cause)

    def resolve_mentions(self) -> None:
        clients, trucks = (
            self.records[table][1] if table in self.records else [] for table in (CLIENTS, TRUCKS)
        )
        resolve_mentions(self.data, clients, trucks, self.log)
        if self.updating:
            updates.complete_rows(clients, self.updating)
            updates.complete_rows(trucks, self.updating)
            if header := self.found.tables.get(TRUCKS):
                updates.tell_of_absent_trucks(header, self.data["trucks"], self.updating, self.log)

    def read_lookups(self) -> None:
        for layout in (DENSITIES, SHARES):
            if header := self.found.tables.get(layout):
                records = lookup(header, read_values(self.rows_of(header)), self.log)
                values = {name: record.values[layout.columns[1].key] for name, record in records.items()}
                joins = self.adding or (self.updating and layout.key == "densities")
                self.data[layout.key] = ((joins and self.data.get(layout.key)) or {}) | values or None
                self.origins.records |= {(layout.key, name): record for name, record in records.items()}

    def read_roads(self) -> None:
        data, log = self.data, self.log
        if data.get("bases") and "clients" in data and not any(h.missing for h in self.found.tables.values()):
            data["travel"] |= read_roads(self.found.roads, data["bases"], data["clients"], self.onto, log)

    def account(self, layout: Layout) -> Account:
        rows, records = self.records[layout]
        litres: dict[str, float] = defaultdict(float)
        for record in records if layout is ORDERS else ():
            litres[record.values.get("product", "")] += record.values.get("litres", 0)
        return rows.account(len(records), dict(litres))

    def build(self) -> Scenario:
        """Raises the faults of the cells and those of the model together."""
        data, log = self.data, self.log
        absent = {"bases" if layout is BASE else layout.key for layout in self.absent if not self.onto}
        unplaced_will_do = bool(log.faults) and (self.has_km or "km" in data["travel"])
        if log.faults:
            data = data | {"travel": {key: data["travel"].get(key) for key in TRAVEL_FIELDS}}
        try:
            scenario = Scenario.parse(data)
        except InputError as error:
            for fault in error.faults:
                position = fault.cause == REQUIRED and fault.path[-1] in ("lat", "lon")
                if not ((fault.path[:1] and fault.path[0] in absent) or self.origins.is_known(fault)):
                    log.faults += [] if position and unplaced_will_do else [self.origins.locate(fault)]
        log.raise_faults(apart=self.adding)
        return scenario
