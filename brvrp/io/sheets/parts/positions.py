"""Where a client or the base is, when its latitude and longitude are not in their own columns."""

from brvrp.io.sheets.coordinates import read_position
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.records import Record
from brvrp.io.towns import UnknownTown, find_town
from brvrp.text import Text


def has_position(record: Record) -> bool:
    """Half of one, or one that could not be read, counts: it gets its own fault."""
    return bool({"lat", "lon"} & {*record.values, *record.failed})


def locate(record: Record, log: Log, near: tuple[float, float] | None = None) -> Text | None:
    """Takes the position from one cell, or else from the town. Gives the reason why a town would not do."""
    values = record.values
    text, town, state = (values.pop(key, None) for key in ("position", "town", "state"))
    if town and record.header.layout.key == "clients":
        values["town"] = f"{town}/{state}" if state and not town.endswith(state) else town
    if town and values.get("lat") == values.get("lon") == 0:  # how registers say that they have none
        del values["lat"], values["lon"]
    try:
        if text and not has_position(record):
            values["lat"], values["lon"] = read_position(text)
        elif town and not has_position(record):
            found = find_town(town, state, near)
            values.update(lat=found.lat, lon=found.lon, approximate=True)
    except Unreadable as error:
        record.fail(error.cause, "position", log)
    except UnknownTown as error:
        return error.cause
    record.failed |= {"lat", "lon"} if "position" in record.failed else set()
    return None
