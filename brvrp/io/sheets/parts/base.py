"""The base's row, which also holds what concerns the whole day, and the two lookup tables."""

from typing import Any

from brvrp.io.json_files import check_version
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.parts.drivers import DRIVER_KEYS, take_driver
from brvrp.io.sheets.parts.positions import locate
from brvrp.io.sheets.records import Record
from brvrp.model import InputError
from brvrp.model.base import REQUIRED
from brvrp.text import Text

FORMAT = "brvrp-tables/"
VERSION = 3
DAY_FIELDS = ("day", "note", "unit_litres", "unload_litres_per_minute", "freight_rate")
TRAVEL_FIELDS = ("detour", "speed_kmh")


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
