"""A day's digest: its key in the store and in addresses, which stays the same as the format gains fields."""

import hashlib
from collections.abc import Sequence
from typing import Any

from brvrp.model import Base, Client, Compartment, Order, Scenario, Travel, Truck
from brvrp.model.base import Model

_VERSION_1: dict[type[Model], str] = {
    Scenario: "format name note unit_litres unload_litres_per_minute base travel clients orders trucks",
    Base: "id name lat lon hours load_minutes",
    Travel: "detour speed_kmh km minutes",
    Client: "id name lat lon stop_minutes window preferred single_visit max_truck_litres "
    "requires banned_trucks",
    Order: "id client product litres ready",
    Truck: "id carrier compartments features shift max_minutes max_trips max_base_km",
    Compartment: "litres products",
}


def digest_of(scenario: Scenario) -> str:
    """What `Run.digest` and `SavedDay.digest` are for this scenario.

    It is the SHA-256 of the JSON, with every field of version 1 and only those later ones that the day uses.
    """
    return hashlib.sha256(scenario.model_dump_json(exclude=_unused([scenario])).encode()).hexdigest()


def _unused(rows: Sequence[Any]) -> dict[str, Any]:
    """The later fields that none of these rows sets, at any depth, in the form of pydantic's `exclude`."""
    kind = type(rows[0])
    always, unused = _VERSION_1.get(kind, "").split(), dict[str, Any]()
    for name, field in kind.model_fields.items():
        values, default = [getattr(row, name) for row in rows], field.get_default(call_default_factory=True)
        if name not in always and all(value == default for value in values):
            unused[name] = True
        elif parts := [value for value in values if isinstance(value, Model)]:
            unused[name] = _unused(parts)
        elif parts := [part for value in values if _is_table(value) for part in value]:
            unused[name] = {"__all__": _unused(parts)}
    return unused


def _is_table(value: object) -> bool:
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], Model)
