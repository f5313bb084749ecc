"""The base's row, which also holds what concerns the whole day; drivers' rules; and the lookup tables."""

from collections.abc import Mapping
from typing import Any

from brvrp.io.json_files import check_version
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.parts.clients import locate
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import as_flag, fold, shown
from brvrp.model import BRAZIL, Driver, InputError
from brvrp.model.base import REQUIRED
from brvrp.text import Text, tr

FORMAT = "brvrp-tables/"
VERSION = 3
DAY_FIELDS = ("day", "note", "unit_litres", "unload_litres_per_minute", "freight_rate")
TRAVEL_FIELDS = ("detour", "speed_kmh")

DRIVER_KEYS = ("driver_rules", "max_driving", "rest", "meal", "meal_from", "meal_to", "max_day", "night")
_USUAL_WINDOW = (0, 360)
_LEFT_OUT = {"rest": 0, "meal": 0, "meal_window": _USUAL_WINDOW}
"""What versions 1 and 2 wrote for a limit that was not given."""


def is_earlier(records: list[Record]) -> bool:
    """Whether the base's row says that the tables are of version 1 or 2."""
    return any(record.values.get("format") in (f"{FORMAT}1", f"{FORMAT}2") for record in records)


def put_base(header: Header, records: list[Record], data: dict[str, Any], log: Log) -> Record:
    """Fields of the day that the table has no column for keep their values."""
    as_written = is_earlier(records)
    base = _one_row(header, records, log)
    if cause := locate(base, log):
        base.fail(cause, "town", log)
        base.failed |= {"lat", "lon"}
    if base.values.pop("approximate", False):
        cause = Text("the base was placed at the centre of its town", "a base foi posta no centro da cidade")
        log.notes.append(header.fault(cause, base.row, "town"))
    if any(key in header.places for key in DRIVER_KEYS):
        data["driver"] = take_driver(base, log, as_written=as_written)
    values = {"id": "BASE"} | base.values
    for key in DAY_FIELDS:
        if key in values or (key in header.places and key != "day"):
            data["name" if key == "day" else key] = values.pop(key, None)
    data["travel"] |= {key: values.pop(key, None) for key in TRAVEL_FIELDS if key in header.places}
    data["base"] = values
    return base


def _one_row(header: Header, records: list[Record], log: Log) -> Record:
    """Rows below the first may continue a note too long for a cell."""
    if not records:
        log.faults.append(header.fault(Text("has no row for the base", "não tem a linha da base")))
        return Record(header.first_data_row, header, failed={"lat", "lon"})
    base, *others = records
    try:
        check_version(base.values.pop("format", None), f"{FORMAT}{VERSION}")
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
    return base


def lookup(header: Header, records: list[Record], log: Log) -> dict[str, Record]:
    """The rows of densities by product, or of shares by carrier. One with no value is passed over."""
    name, value = (column.key for column in header.layout.columns)
    found: dict[str, Record] = {}
    for record in records:
        if value not in record.values or record.failed:
            continue
        if name not in record.values:
            record.fail(REQUIRED, name, log)
        elif found.setdefault(record.values[name], record).values != record.values:
            record.fail(Text("has another value above", "tem outro valor mais acima"), name, log)
    return found


def take_driver(
    record: Record, log: Log, days: Mapping[str, Any] | None = None, as_written: bool = False
) -> dict[str, Any] | None:
    """Removes those columns' values from the record. `None` if all are empty.

    In the model a truck's driver replaces the day's whole, so its empty cells get the `days` values here.
    """
    given = {key: record.values.pop(key) for key in DRIVER_KEYS if key in record.values}
    if not given:
        return None
    word = fold(said := given.pop("driver_rules", ""))
    if word in ("none", "nenhuma", "nenhum", "livre", "free", "off") or as_flag(word) is False:
        return {}
    whole = as_written and not said and {"rest", "meal", "meal_from", "meal_to"} <= set(given)
    driver = dict(days or {})
    if word in ("brasil", "brazil", "br", "lei", "law") or as_flag(word):
        driver = BRAZIL.model_dump()
    elif word in ("own", "proprias", "propria") or whole:
        driver = {}
    elif said:
        cause = Text.of(
            "must be empty, 'Brazil', 'own' or 'none', not {got}",
            "deve ficar vazio ou ser 'Brasil', 'próprias' ou 'nenhuma', não {got}",
            got=shown(said),
        )
        record.fail(cause, "driver_rules", log)
    if {"meal_from", "meal_to"} & set(given):
        start, end = driver.get("meal_window") or _USUAL_WINDOW
        given["meal_window"] = given.pop("meal_from", start), given.pop("meal_to", end)
    if whole:
        return {key: value for key, value in given.items() if _LEFT_OUT.get(key) != value}
    return driver | given or None


def driver_cells(driver: Driver | None, days: Driver | None = None) -> dict[str, Any]:
    """What `take_driver` reads back exactly."""
    if driver is None or not (cells := driver.model_dump()):
        return {"driver_rules": driver and tr("none", "nenhuma")}
    if days and set(days.model_dump()) - set(cells):
        cells["driver_rules"] = tr("own", "próprias")
    return cells | dict(zip(("meal_from", "meal_to"), driver.meal_window or (), strict=False))
