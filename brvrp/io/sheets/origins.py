"""Leads from a field of the scenario back to the cell that it was read from."""

from dataclasses import dataclass, field, replace

from brvrp.io.sheets.records import Record
from brvrp.model import Fault

_ALSO_IN = {
    "lat": ("position", "town"),
    "lon": ("position", "town"),
    "window": ("windows",),
    "windows": ("window_from", "window", "closed", "closed_from"),
    "meal_window": ("meal_to", "meal_from"),
    "densities": ("density",),
    "shares": ("share",),
    "name": ("day",),
}
"""Where else than in its own column a field may have stood."""


@dataclass
class Origins:
    records: dict[tuple[str, str | int], Record] = field(default_factory=dict)
    """By the first two steps of a path in the model. The base's row, which holds all the rest, is 0."""

    def find(self, fault: Fault) -> tuple[Record, list[str]] | None:
        """The row, and the keys of the columns that may hold the field, the likeliest first."""
        table, *rest = fault.path or ("",)
        if table in ("clients", "orders", "trucks", "densities", "shares"):
            record = self.records.get((str(table), rest[0])) if rest else None
            steps = rest[1:] or ([table] if table in _ALSO_IN else [])
        else:
            record, steps = self.records.get(("base", 0)), rest or ["day" if table == "name" else table]
        keys = [step for step in reversed(steps) if isinstance(step, str) and step]
        if not (record and keys) or (table == "travel" and keys[0] in ("km", "minutes")):
            return None
        if (
            steps[0] == "compartments"
            and record.merged
            and isinstance(number := steps[1:2] and steps[1], int)
        ):
            record = [record, *record.merged][min(number, len(record.merged))]
        keys = [f"cost_{keys[0]}"] if steps[0] == "cost" else keys
        return record, [k for key in keys for k in (key, f"{key}_from", f"{key}_to", *_ALSO_IN.get(key, ()))]

    def locate(self, fault: Fault) -> Fault:
        if not (found := self.find(fault)):
            return fault
        record, keys = found
        header, filled = record.header, record.source.cells if record.source else ()
        if columns := [key for key in keys if key in header.places]:
            column = next((key for key in columns if key in filled), columns[0])
            return replace(header.fault(fault.cause, record.row, column), item=fault.item)
        if absent := header.layout.by_key.get(keys[0]):
            return replace(header.fault(fault.cause, record.row), column=str(absent.title), item=fault.item)
        return replace(header.fault(fault.cause, record.row), path=(keys[0],), item=fault.item)

    def is_known(self, fault: Fault) -> bool:
        """Whether the cell already has a fault, from which this one merely follows."""
        found = self.find(fault)
        return found is not None and found[1][0] in found[0].failed
