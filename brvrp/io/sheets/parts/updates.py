"""Rows for clients, trucks or a base that the day already has. What the file has no column for is kept."""

from typing import Any

from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import listed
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
    """An empty cell clears its field, but for a position. A truck that was off is back if it is listed."""
    keys = {column.span or column.key for column in header.layout.columns if column.key in header.places}
    told = {field for key in keys - _NEVER_EMPTY for field in _FIELDS.get(key, key).split()}
    old = {key: value for key, value in known.model_dump(exclude_defaults=True).items() if key not in told}
    if old.get("max_trips") == 0:
        del old["max_trips"]
    if "cost" in old:
        old["cost"] = {key: money for key, money in old["cost"].items() if f"cost_{key}" not in told} or None
    if "driver" in old:
        driver = {key: value for key, value in old["driver"].items() if key not in told}
        old["driver"] = driver if driver or not old["driver"] else None
    for compartment in old.get("compartments", ()):
        for key in told & {"marks", "products"}:
            compartment.pop(key, None)
    values |= updated(old, {key: value for key, value in values.items() if value is not None})


def complete_base(record: Record, values: dict[str, Any], onto: Scenario) -> None:
    if "id" not in record.header.places:
        del values["id"]
    complete(values, onto.base, record.header)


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
