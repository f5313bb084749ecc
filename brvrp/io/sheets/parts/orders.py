"""The orders: how they name their clients, which may stand on the same sheet, and an id for each."""

from collections import defaultdict
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any

from brvrp.io.sheets.columns import CLIENTS
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.headers import Header, header_at
from brvrp.io.sheets.layout import words_of
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import cells_at, may_name_base, rank, share
from brvrp.io.sheets.profile import BESIDE, Profile
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.shapes import Row, Rows
from brvrp.io.sheets.shapes.selection import same_base
from brvrp.io.sheets.words import Names, as_label, listed, names_of
from brvrp.text import Text

_CODE_WORDS = {"codigo", "numero", "cnpj", "cpf"}
_PLACE_KEYS = ("lat", "lon", "position", "town", "state", "approximate")


def _names_at(header: Header, *places: int | None) -> Names:
    lines = header.grid.rows[header.first_data_row :]
    return names_of(as_label(cell) for at in places if at is not None for cell in cells_at(lines, at))


def _known(orders: Header, place: int, clients: Names) -> float:
    return share(cells_at(orders.sample, place), lambda cell: clients.knows(as_label(cell)))


def with_ids(clients: Header, orders: Header | None, log: Log) -> Header:
    """Where the orders name no client by its id or name, another column of the clients may hold their ids."""
    if not orders or "client" not in orders.places or clients.places.get("id") in clients.answered:
        return clients
    used = orders.places["client"]
    if _known(orders, used, _names_at(clients, clients.places.get("id"), clients.places.get("name"))):
        return clients
    shares = {
        at: _known(orders, used, _names_at(clients, at))
        for at, title in enumerate(clients.titles)
        if at not in clients.roles and at not in clients.answered
        if "id" not in clients.places or _CODE_WORDS & set(words_of(title))
    }
    if (best := max(shares, key=shares.__getitem__, default=None)) is None or shares[best] <= 0.5:
        return clients
    cause = Text("taken as the id, as the orders use it", "tomada como o código, pois os pedidos a usam")
    log.notes.append(clients.fault(cause, None, best))
    return clients.reading(id=best)


def with_clients(orders: Header, clients: Names, log: Log) -> Header:
    """Where the client's column names no client of the day, one with a title of the same kind may."""
    used = orders.places.get("client")
    if used is None or used in orders.answered or "ship_to" in orders.places or _known(orders, used, clients):
        return orders
    columns = orders.layout["client"], CLIENTS["name"]
    for at, title in enumerate(orders.titles):
        free = at not in orders.roles and at not in orders.answered
        if free and any(rank(title, c) is not None for c in columns) and _known(orders, at, clients) > 0.5:
            cause = Text.of(
                "taken as the client, as '{other}' names none of the day's",
                "tomada como o cliente, pois '{other}' não cita nenhum do dia",
                other=orders.titles[used],
            )
            log.notes.append(orders.fault(cause, None, at))
            return orders.reading(client=at)
    return orders


def with_base(orders: Header, base_names: Sequence[str]) -> Header:
    """A column such as `Origem` is the base if it names the day's."""
    for at, title in enumerate(orders.titles if "base" not in orders.places else ()):
        if may_name_base(title) and orders.roles.get(at, "unit") == "unit" and at not in orders.answered:
            cells = set(cells_at(orders.grid.rows[orders.first_data_row :], at))
            if any(same_base(as_label(cell), name) for cell in cells for name in base_names):
                return orders.reading(base=at)
    return orders


def clients_beside(orders: Header, profile: Profile) -> Header | None:
    """The clients' columns in a sheet of orders, if they tell where the clients are."""
    if "client" not in orders.places or orders.missing:
        return None
    taken = {orders.labels[at]: "" for at in (*orders.roles, *orders.answered)}
    match = profile.match(orders.grid)
    said = (match.table.columns if match else {}) | profile.columns
    answers = {
        title: key.removeprefix(BESIDE) for title, key in said.items() if key not in orders.layout.by_key
    }
    header = header_at(orders.grid, CLIENTS, orders.row, taken | answers)
    header = replace(header.reading(id=orders.places["client"]), units_row=orders.units_row, profiled=True)
    return None if header.missing else header


def rows_beside(header: Header, orders: Rows, known: Names) -> Rows:
    """Their rows. A client that the day already has keeps its name and its place."""
    rows: dict[int, Row] = {}
    for order in orders.kept:
        if "client" in order.cells and order.number not in rows:
            cells = {key: cell for key, at in header.places.items() if (cell := order.at(at)) != ""}
            if known.knows(order.text("client")):
                cells = {key: cell for key, cell in cells.items() if key not in (*_PLACE_KEYS, "name")}
            if "tank" in cells:
                cells["tank_product"] = order.cells.get("product", "")
            rows[order.number] = Row(order.number, header, cells | {"id": order.cells["client"]})
    return replace(orders, header=header, kept=list(rows.values()), left_out={})


def join_clients(records: Sequence[Record], clients: list[dict[str, Any]], known: Names) -> list[Record]:
    """Updates the day's clients with what the orders' sheet says of them, and gives those that are new."""
    by_id, new = {client["id"]: client for client in clients}, []
    for record in records:
        with suppress(Unreadable):  # the order gets that fault
            if (client := by_id.get(known.find(record.values.get("id", "")))) is None:
                new.append(record)
                continue
            if {"window", "windows"} & set(record.values):
                client.update(window=None, windows=None)
            client.update({key: value for key, value in record.values.items() if key != "id"})
    return new


def finish_orders(header: Header, records: list[Record], clients: Names, in_use: set[str], log: Log) -> None:
    """Finds each order's client, and gives it an id if it has none. The ids `in_use` are avoided."""
    for record in records:
        if "client" in record.values:
            with record.reading("client", log):
                record.values["client"] = clients.find(record.values["client"]) or record.values["client"]
    _number_lines(header, records, log)
    taken = in_use | {record.values.get("id") for record in records}
    free = (id for n in count(1) if (id := f"P{n}") not in taken)
    for record in records:
        record.values.pop("item", None)
        if "id" not in record.values:
            record.values["id"] = next(free)


def _number_lines(header: Header, records: list[Record], log: Log) -> None:
    """A sales order often has a line for each product. Here each line is an order, so it needs its own id."""
    lines = defaultdict(list)
    for record in records:
        if "id" in record.values:
            lines[record.values["id"]].append(record)
    numbered = []
    for id, same in lines.items():
        if len(same) > 1 and _are_lines(same):
            numbered.append(id)
            for number, record in enumerate(same, 1):
                record.values["id"] = f"{id}/{number}"
    if numbered:
        cause = Text.of(
            "an id repeated for several products got /1, /2 and so on: {ids}",
            "o código que se repete em vários produtos ganhou /1, /2 etc.: {ids}",
            ids=listed(numbered),
        )
        log.notes.append(header.fault(cause, None, "id"))


def _are_lines(records: list[Record]) -> bool:
    """Whether they are lines of one sale, and not a row that was given twice."""
    if len({record.values.get("item") for record in records}) == len(records):
        return True
    rows = {record.row for record in records if not (record.source and record.source.above)}
    products, clients = ({record.values.get(key) for record in records} for key in ("product", "client"))
    return len(rows) == 1 or (len(products) == len(records) and len(clients) == 1)


def names_given(records: list[Record], clients: Container[str]) -> dict[str, str]:
    """For each of these clients, what its first order has in a column such as `Razão social`."""
    names: dict[str, str] = {}
    for record in records:
        if (
            (client := record.values.get("client", "")) in clients
            and record.source
            and "client" not in record.failed
        ):
            free = (at for at in range(len(record.header.titles)) if at not in record.header.roles)
            places = [at for at in free if rank(record.header.titles[at], CLIENTS["name"]) is not None]
            names.setdefault(client, as_label(record.source.at(places[0])) if places else "")
    return names
