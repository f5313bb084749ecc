"""A client, a truck or a base, updated by a record that tells only part of it. Records are plain data."""

from typing import Any

from brvrp.model.day import great_circle_km
from brvrp.model.scenario import Client

TOWN_KM = 30.0
"""A town's centre this near to an exact position does not replace it."""
NESTED = ("cost", "driver", "tanks")
"""Fields that are updated part by part."""

Fields = dict[str, Any]


def updated(old: Fields, new: Fields) -> Fields:
    """`old` with the fields of `new`, in which `None` clears one."""
    fields = old | new
    for one, other in (("window", "windows"), ("windows", "window")):
        if new.get(one) and not new.get(other):
            fields.pop(other, None)
    if new.get("approximate") and not old.get("approximate") and _km(old, new) < TOWN_KM:
        fields |= {"lat": old["lat"], "lon": old["lon"], "approximate": False}
    elif "approximate" in old and "approximate" not in new and _km(old, fields) > 0:
        fields["approximate"] = False
    for key in NESTED:
        if old.get(key) and new.get(key):
            fields[key] = {name: value for name, value in (old[key] | new[key]).items() if value is not None}
    was, now = old.get("compartments", ()), new.get("compartments", ())
    if now and [part["litres"] for part in was] == [part["litres"] for part in now]:
        fields["compartments"] = [one | other for one, other in zip(was, now, strict=True)]
    return fields


def _km(one: Fields, other: Fields) -> float:
    """NaN if either has no position."""
    a, b = (Client.model_construct(id="", lat=at.get("lat"), lon=at.get("lon")) for at in (one, other))
    return great_circle_km(a, b)
