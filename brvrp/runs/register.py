"""The register: the base, clients, fleet, roads and rules that each morning reuses.

It is `kept.json`, a day with no orders, so `brvrp convert --onto` takes it too. What it held before each
change is a file of the same kind in `kept-revisions/`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from brvrp.io.atomic import write_atomically
from brvrp.io.files import read_file
from brvrp.io.json_files import read_json, scenario_json
from brvrp.model import Base, Scenario, Travel
from brvrp.model.base import Model
from brvrp.model.day import great_circle_km
from brvrp.model.matrices import newly_measured, with_matrices
from brvrp.model.updating import NESTED, Fields, updated

M = TypeVar("M", bound=Model)

MOST_REVISIONS = 50
SAME_BASE_KM = 5.0

_TABLES = ("clients", "trucks")
_NOT_RULES = {"format", "name", "note", "bases", "travel", "orders", *_TABLES}
_MATRICES = {"km", "minutes", "estimated"}


class Register:
    def __init__(self, home: Path) -> None:
        self.path, self.folder = home / "kept.json", home / "kept-revisions"

    def read(self, revision: Path | None = None) -> Scenario | None:
        """The register as it is, or as it was. A damaged file raises an `InputError`."""
        if not (file := revision or self.path).is_file():
            return None
        return _read(file, (stat := file.stat()).st_ino, stat.st_mtime_ns, stat.st_size)

    def revisions(self) -> list[Path]:
        """Newest first. Each was written when the register stopped being so."""
        return sorted(self.folder.glob(f"{'[0-9]' * 6}.json"), reverse=True)

    def write(self, day: Scenario | None) -> None:
        """Makes this day's lasting part the register, or with `None` empties it."""
        earlier = self.revisions()
        if self.path.is_file():
            number = int(earlier[0].stem) + 1 if earlier else 1
            write_atomically(self.folder / f"{number:06d}.json", read_file(self.path).content)
        if day:
            write_atomically(self.path, scenario_json(lasting_part(day)))
        else:
            self.path.unlink(missing_ok=True)
        for file in earlier[MOST_REVISIONS - 1 :]:
            file.unlink(missing_ok=True)

    def restore(self, revision: Path) -> None:
        """This is a change like any other, so it can be undone too."""
        if day := self.read(revision):
            self.write(day)


@lru_cache(maxsize=4)
def _read(file: Path, *_version: int) -> Scenario:
    return read_json(file, Scenario)


def lasting_part(day: Scenario) -> Scenario:
    return day.model_copy(update={"name": "kept", "note": None, "orders": ()})


def same_base(one: Scenario, other: Scenario) -> bool:
    if one.base.lat is None or other.base.lat is None:
        return one.base.id == other.base.id
    return great_circle_km(one.base, other.base) <= SAME_BASE_KM


@dataclass(frozen=True)
class Edit:
    """Something that the planner did to a day. With no `before`, the files held the whole day."""

    before: Scenario | None
    after: Scenario
    typed: bool = False
    """Only a cell emptied by hand clears a field of the register. An empty cell in a file does not."""
    removes: bool = False
    """Whether it was the register itself, so that a deleted row leaves it."""


def merge(register: Scenario, edits: Iterable[Edit]) -> Scenario:
    """The register with what these edits changed, by id and field by field. All else stays."""
    merged = register
    for edit in edits:
        merged = _merge(merged, edit, register)
    return merged


def _merge(register: Scenario, edit: Edit, stored: Scenario) -> Scenario:
    """A row that `stored` lacks came with an earlier edit, and a later one may take it back."""
    before, after = edit.before, edit.after

    def part(kept: M, old: M | None, new: M, without: set[str] | None = None) -> Fields:
        said = (
            _fields(new, without)
            if edit.typed
            else _said(new.model_dump(exclude=without, exclude_unset=True))
        )
        changed = _changed(_fields(old, without), said, edit.typed) if old else said
        return updated(kept.model_dump(exclude=without, exclude_defaults=True), changed)

    fields = part(register, before, after, _NOT_RULES)
    densities = (register.densities or {}) | (fields.get("densities") or {})
    gone = set(before.densities or ()) - set(after.densities or ()) if before and edit.removes else ()
    densities = densities if edit.typed else (after.densities or {}) | densities
    fields["densities"] = {product: kg for product, kg in densities.items() if product not in gone} or None
    fields["bases"] = (Base.parse(part(register.base, before.base if before else None, after.base)),)
    for table in _TABLES:
        kept, old, new = (
            {item.id: item for item in getattr(day, table, ())} for day in (register, before, after)
        )
        for id, item in new.items():
            if item != old.get(id):
                kept[id] = item.parse(part(kept[id], old.get(id), item)) if id in kept else item
        safe = set() if edit.removes else {item.id for item in getattr(stored, table)}
        fields[table] = [item for id, item in kept.items() if id in new or id not in old or id in safe]
    fields["travel"] = Travel.parse(
        part(register.travel, before.travel if before else None, after.travel, _MATRICES)
    )
    if edit.removes and before and before.travel.has_matrix and not after.travel.has_matrix:
        return register.replace(**fields)
    # The roads that an old day brings along are no news.
    return with_matrices(register, *[after] * bool(newly_measured(before, after)), register, **fields)


def _fields(model: Model, without: set[str] | None) -> Fields:
    """With those that have their default, which a dump may leave out."""
    return {key: value for key, value in model if key not in (without or ())} | model.model_dump(
        exclude=without
    )


def _said(fields: Fields) -> Fields:
    return {key: value for key, value in fields.items() if value not in (None, ())}


def _changed(old: Fields, new: Fields, clears: bool) -> Fields:
    changed = {key: value for key, value in new.items() if value != old.get(key)}
    for key in [key for key in (*NESTED, "densities") if old.get(key) and changed.get(key)]:
        emptied = dict.fromkeys(old[key] if clears and key in NESTED else ())
        changed[key] = _changed(old[key], emptied | new[key], clears)
        if not changed[key]:
            del changed[key]
    if {"lat", "lon"} & set(changed):
        changed |= {key: new[key] for key in ("lat", "lon", "approximate") if key in new}
    return changed
