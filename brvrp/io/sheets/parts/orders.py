"""The orders: each with its client, and an id of its own."""

from collections import defaultdict
from itertools import count

from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import Names, listed
from brvrp.text import Text


def finish_orders(header: Header, records: list[Record], clients: Names, in_use: set[str], log: Log) -> None:
    """Finds each order's client, and gives it an id if it has none. The ids `in_use` are avoided."""
    for record in records:
        if "client" in record.values:
            try:
                record.values["client"] = clients.find(record.values["client"]) or record.values["client"]
            except Unreadable as error:
                log.faults.append(record.header.fault(error.cause, record.row, "client"))
                record.failed.add("client")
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
    rows = {record.row if not (record.source and record.source.above) else None for record in records} - {
        None
    }
    products, clients = ({record.values.get(key) for record in records} for key in ("product", "client"))
    return len(rows) == 1 or (len(products) == len(records) and len(clients) == 1)
