"""The bases' rows, which also hold what concerns the whole day; drivers' rules; densities and shares."""

from collections.abc import Mapping
from typing import Any

from brvrp.io.json_files import check_version
from brvrp.io.sheets.bases import Bases
from brvrp.io.sheets.columns import OF_THE_DAY
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import cells_at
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


def is_earlier(header: Header) -> bool:
    """Whether the bases' table says that the tables are of version 1 or 2."""
    cells = cells_at(header.sample, header.places["format"]) if "format" in header.places else ()
    return any(cell in (f"{FORMAT}1", f"{FORMAT}2") for cell in cells)


def put_day(header: Header, records: list[Record], data: dict[str, Any], log: Log) -> list[Record]:
    """Takes the day's own fields, and gives the rows of its bases. A field with no column keeps its value."""
    if not records:
        log.faults.append(header.fault(Text("has no row for the base", "não tem a linha da base")))
        records = [Record(header.first_data_row, header, failed={"id", "lat", "lon"})]
    day = _of_the_day(records, log)
    try:
        check_version(day.values.get("format"), f"{FORMAT}{VERSION}")
    except InputError as error:
        raise InputError([header.fault(error.faults[0].cause, day.row, "format")]) from None
    if any(key in header.places for key in DRIVER_KEYS):
        data["driver"] = take_driver(day, log, as_written=is_earlier(header))
    for key in DAY_FIELDS:
        if key in day.values or (key in header.places and key != "day"):
            data["name" if key == "day" else key] = day.values.get(key)
    data["travel"] |= {key: day.values.get(key) for key in TRAVEL_FIELDS if key in header.places}
    bases = [records[0], *(record for record in records[1:] if record.values or record.failed)]
    for base in bases:
        if cause := locate(base, log):
            base.fail(cause, "town", log)
            base.failed |= {"lat", "lon"}
        if base.values.pop("approximate", False):
            cause = Text(
                "the base was placed at the centre of its town", "a base foi posta no centro da cidade"
            )
            log.notes.append(header.fault(cause, base.row, "town"))
    return bases


def _of_the_day(records: list[Record], log: Log) -> Record:
    """Any row may give these, if all agree. A row with only a note continues one too long for a cell."""
    day = Record(records[0].row, records[0].header)
    for record in records:
        continues = set(record.values) == {"note"}
        for key in [key for key in OF_THE_DAY if key in record.values]:
            value = record.values.pop(key)
            if key == "note" and key in day.values:
                day.values[key] += value if continues else f"\n{value}"
            elif day.values.setdefault(key, value) != value:
                cause = Text(
                    "holds for the whole day, and has another value above",
                    "vale para o dia todo, e tem outro valor mais acima",
                )
                record.fail(cause, key, log)
    return day


def tie_to_bases(records: list[Record], bases: Bases, log: Log) -> None:
    """Gives the ids of the bases that clients, orders or trucks name. A truck's `base` is its home."""
    for record in records:
        values, is_truck = record.values, record.header.layout.key == "trucks"
        named, home, allowed = (values.pop(key, None) for key in ("base", "home", "bases"))
        if not bases.entries:  # their table has its own fault
            continue
        with record.reading("bases", log):
            values |= {"bases": bases.each(allowed)} if allowed else {}
        with record.reading("home", log):
            values |= {"home": bases.one(home)} if home else {}
        with record.reading("base", log):
            if named and bases.several:
                key, own = ("home", bases.one(named)) if is_truck else ("bases", bases.in_cell(named))
                listed = values.get(key)
                if (
                    listed is not None
                    and own
                    and not (own == listed if is_truck else set(own) <= set(listed))
                ):
                    title = record.header.titles[record.header.places[key]]
                    raise Unreadable(
                        "contradicts the column {title}", "contradiz a coluna {title}", title=title
                    )
                values[key] = own or listed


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
