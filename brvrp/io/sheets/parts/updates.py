"""Rows for clients, trucks or a base that the day already has. What the file has no column for is kept."""

from contextlib import suppress
from typing import Any

from brvrp.io.sheets.bases import Bases
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import Names, listed
from brvrp.model import Scenario
from brvrp.model.base import Model
from brvrp.model.updating import updated
from brvrp.text import Text

_FIELDS = {
    "window": "window windows",
    "windows": "window windows",
    "bomba": "requires features",
    "pump": "requires features",
    "driver_rules": "driver",
    "meal_from": "meal_window",
}
"""The fields that a column fills, where they are not called as it is."""
_NEVER_EMPTY = {"id", "lat", "lon", "approximate", "compartments"}


def complete(values: dict[str, Any], known: Model, header: Header) -> None:
    """An empty cell clears its field, but for a position. A listed truck is no longer off or late."""
    keys = {column.span or column.key for column in header.layout.columns if column.key in header.places}
    told = {field for key in keys - _NEVER_EMPTY for field in _FIELDS.get(key, key).split()}
    old = {key: value for key, value in known.model_dump(exclude_defaults=True).items() if key not in told}
    if old.get("max_trips") == 0:
        del old["max_trips"]
    old.pop("free_at", None)
    if "cost" in old:
        old["cost"] = {key: money for key, money in old["cost"].items() if f"cost_{key}" not in told} or None
    if "driver" in old:
        driver = {key: value for key, value in old["driver"].items() if key not in told}
        old["driver"] = driver if driver or not old["driver"] else None
    for compartment in old.get("compartments", ()):
        for key in told & {"marks", "products"}:
            compartment.pop(key, None)
    values |= updated(old, {key: value for key, value in values.items() if value is not None})


def name_bases(records: list[Record], onto: Scenario | None) -> list[dict[str, Any]]:
    """The day's bases, in the order of `onto`. Rows join its several bases, and replace a single one."""
    known = Bases(map(dict, onto.bases if onto else ()))
    olds = {base.id: base for base in onto.bases} if onto else {}
    alone = len(records) == 1 and not known.several
    found: dict[str, dict[str, Any]] = {id: base.model_dump() for id, base in olds.items() if known.several}
    new = []
    for record in records:
        values, id = record.values, None
        with suppress(Unreadable):
            id = Names.find(known, values["id"]) if "id" in values else known.find(values.get("name", ""))
        if id in olds or (alone and olds):
            values |= {"id": id} if id else {}
            complete(values, olds.pop(id or next(iter(olds))), record.header)
            found[id or ""] = values
        else:
            values |= {"id": id} if id else {}  # a second row of that base gets its fault from the model
            if record.source and (name := "BASE" if alone else values.get("name")):
                values.setdefault("id", name)
            new.append(values)
    return [*found.values(), *new]


def complete_rows(records: list[Record], onto: Scenario) -> None:
    """`records` are the clients, or the trucks, of a file."""
    known = {item.id: item for item in getattr(onto, records[0].header.layout.key)} if records else {}
    for record in records:
        if item := known.get(record.values.get("id")):
            complete(record.values, item, record.header)


def tell_of_absent_trucks(header: Header, trucks: list[dict[str, Any]], onto: Scenario, log: Log) -> None:
    listed_now = {truck.get("id") for truck in trucks}
    if absent := [truck.id for truck in onto.trucks if truck.id not in listed_now]:
        cause = Text.of(
            "not in this list, so not in this day's fleet: {ids}",
            "fora desta lista, e por isso fora da frota deste dia: {ids}",
            ids=listed(absent),
        )
        log.notes.append(header.fault(cause))
