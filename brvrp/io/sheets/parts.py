"""Turns each table's records into the data of a scenario's parts."""

import math
import re
from collections import Counter, defaultdict
from itertools import count
from typing import Any

from brvrp.io.json_files import check_version
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.numbers import read_degrees
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import Names, listed, shown
from brvrp.model import InputError
from brvrp.text import Text

FORMAT = "brvrp-tables/1"
DAY_FIELDS = ("day", "note", "unit_litres", "unload_litres_per_minute")
TRAVEL_FIELDS = ("detour", "speed_kmh")
"""These stand in the base's row, so that a day needs no fifth table."""
MOST_EQUAL_COMPARTMENTS = 30


def base_record(header: Header, records: list[Record], log: Log) -> Record:
    """The one row of the base. Rows below it may continue a note too long for a cell."""
    if not records:
        log.faults.append(header.fault(Text("has no row for the base", "não tem a linha da base")))
        return Record(header.first_data_row, {"id": "BASE"}, failed={"lat", "lon"})
    base, *others = records
    try:
        check_version(base.values.pop("format", None), FORMAT)
    except InputError as error:
        raise InputError([header.fault(error.faults[0].cause, base.row, "format")]) from None
    for other in others:
        if set(other.values) == {"note"}:
            base.values["note"] = base.values.get("note", "") + other.values["note"]
        else:
            cause = Text(
                "a day has one base, and this is a second", "um dia tem uma só base, e esta é a segunda"
            )
            log.faults.append(header.fault(cause, other.row))
    base.values.setdefault("id", "BASE")
    _split_position(header, base, log)
    return base


def _split_position(header: Header, record: Record, log: Log) -> None:
    """Coordinates in one cell, as a map site copies them: `-19.968, -44.098`."""
    if (text := record.values.pop("position", None)) is None or "lat" in header.places:
        return
    halves = [
        half for mark in (r"[;/]", r",\s", r"\s", ",") if len(half := re.split(mark, text.strip("()"))) == 2
    ]
    try:
        if not halves:
            raise Unreadable(
                "must be a latitude and a longitude, not {got}",
                "deve ser uma latitude e uma longitude, não {got}",
                got=shown(text),
            )
        record.values["lat"], record.values["lon"] = map(read_degrees, halves[0])
    except Unreadable as error:
        log.faults.append(header.fault(error.cause, record.row, "position"))
        record.failed |= {"lat", "lon"}


def _take_pump(values: dict[str, Any], key: str) -> None:
    """A yes-or-no column for the pump becomes a feature, named as the column is."""
    for word in ("bomba", "pump"):
        if values.pop(word, False) and word not in values.setdefault(key, []):
            values[key].append(word)


def finish_clients(header: Header, records: list[Record], log: Log) -> None:
    for record in records:
        if "id" not in header.places and "name" in record.values:
            record.values["id"] = record.values["name"]
        _split_position(header, record, log)
        _take_pump(record.values, "requires")


def finish_trucks(header: Header, records: list[Record], log: Log) -> None:
    for record in records:
        values = record.values
        _take_pump(values, "features")
        if not values.pop("available", True):
            values["max_trips"] = 0
        capacity, number = values.pop("capacity", None), values.pop("count", None)
        sizes = [compartment["litres"] for compartment in values.get("compartments", ())]
        number = number if not sizes else sizes[0] if len(sizes) == 1 and sizes[0] != capacity else None
        if capacity and number and number in range(1, MOST_EQUAL_COMPARTMENTS + 1):
            values["compartments"] = [{"litres": capacity / number} for _ in range(int(number))]
            cause = Text(
                "where only the number of compartments is given, they were taken as equal",
                "onde só há o número de compartimentos, eles foram tomados como iguais",
            )
            log.notes.append(header.fault(cause))
        elif capacity and sizes and not math.isclose(sum(sizes), capacity):
            cause = Text.of(
                "differs from the compartments, which add up to {litres:,.0f} L and were used",
                "difere dos compartimentos, que somam {litres:,.0f} L e foram usados",
                litres=sum(sizes),
            )
            log.notes.append(header.fault(cause, record.row, "capacity"))
        if products := values.pop("products", None):
            for compartment in values.get("compartments", ()):
                compartment.setdefault("products", products)


def finish_orders(header: Header, records: list[Record], clients: Names, in_use: set[str], log: Log) -> None:
    """Finds each order's client, and gives it an id if it has none. The ids `in_use` are avoided."""
    for record in records:
        record.values.pop("unit", None)
        if "client" in record.values:
            try:
                record.values["client"] = clients.find(record.values["client"]) or record.values["client"]
            except Unreadable as error:
                log.faults.append(header.fault(error.cause, record.row, "client"))
                record.failed.add("client")
    _number_lines(header, records, log)
    taken = in_use | {record.values.get("id") for record in records}
    free = (id for n in count(1) if (id := f"P{n}") not in taken)
    for record in records:
        if "id" not in record.values:
            record.values["id"] = next(free)


def _number_lines(header: Header, records: list[Record], log: Log) -> None:
    """A sales order often has a line for each product. Here each line is an order, so it needs its own id."""
    lines = defaultdict(list)
    for record in records:
        if "id" in record.values:
            lines[record.values["id"]].append(record.values)
    numbered = []
    for id, same in lines.items():
        products, clients = Counter(v.get("product") for v in same), {v.get("client") for v in same}
        if len(same) == len(products) > 1 and len(clients) == 1:
            numbered.append(id)
            for number, values in enumerate(same, 1):
                values["id"] = f"{id}/{number}"
    if numbered:
        cause = Text.of(
            "an id repeated for several products got /1, /2 and so on: {ids}",
            "o código que se repete em vários produtos ganhou /1, /2 etc.: {ids}",
            ids=listed(numbered),
        )
        log.notes.append(header.fault(cause, None, "id"))
