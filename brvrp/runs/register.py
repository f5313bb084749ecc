"""The register: the bases, clients, fleet, roads and rules that each morning reuses.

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
from brvrp.model import Client, Scenario, Travel, Truck
from brvrp.model.base import Model
from brvrp.model.day import great_circle_km
from brvrp.model.matrices import newly_measured, same_bases, with_matrices
from brvrp.model.updating import NESTED, Fields, updated

M = TypeVar("M", bound=Model)

MOST_REVISIONS = 50
SAME_BASE_KM = 5.0

_TABLES = ("clients", "trucks", "bases")
_NOT_RULES = {"format", "name", "note", "travel", "orders", "tariff", *_TABLES}
_NO_DAY = {"name": "kept", "note": None, "orders": ()}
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
        """Makes this day, less its orders, the register, or with `None` empties it."""
        earlier = self.revisions()
        if self.path.is_file():
            number = int(earlier[0].stem) + 1 if earlier else 1
            write_atomically(self.folder / f"{number:06d}.json", read_file(self.path).content)
        if day:
            write_atomically(self.path, scenario_json(day.model_copy(update=_NO_DAY)))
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
    """Without what holds for one day only: its orders, and which trucks are off or late."""
    return _as_usual(day, ()).model_copy(update=_NO_DAY)


def _as_usual(day: Scenario, kept: Iterable[Truck]) -> Scenario:
    """The trucks that are off or late have the trips and the start that they have in the register."""
    known, trucks = {truck.id: truck for truck in kept}, []
    for truck in day.trucks:
        usual = known.get(truck.id)
        back: Fields = {"max_trips": usual and usual.max_trips} if truck.max_trips == 0 else {}
        back |= {"free_at": usual.free_at if usual else 0} if truck.free_at else {}
        trucks.append(truck.model_copy(update=back))
    return day.model_copy(update={"trucks": tuple(trucks)})


def same_base(one: Scenario, other: Scenario) -> bool:
    """Whether the two days have a base in common."""
    return any(
        a.id == b.id if None in (a.lat, b.lat) else great_circle_km(a, b) <= SAME_BASE_KM
        for a in one.bases
        for b in other.bases
    )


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
    register, before, after = _aligned(register, edit)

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
    revised = {band.carrier for band in set(after.tariff) ^ set(before.tariff if before else ())}
    fields["tariff"] = [band for band in register.tariff if band.carrier not in revised]
    fields["tariff"] += [band for band in after.tariff if band.carrier in revised]
    for table in _TABLES:
        kept, old, new = (
            {item.id: item for item in getattr(day, table, ())} for day in (register, before, after)
        )
        named = _bases_named(fields) if table == "bases" else set()
        for id, item in new.items():
            if item != old.get(id) or (id in named and id not in kept):
                kept[id] = item.parse(part(kept[id], old.get(id), item)) if id in kept else item
        safe = set() if edit.removes else {item.id for item in getattr(stored, table)} | named
        fields[table] = [item for id, item in kept.items() if id in new or id not in old or id in safe]
    fields["travel"] = Travel.parse(
        part(register.travel, before.travel if before else None, after.travel, _MATRICES)
    )
    if edit.removes and before and before.travel.has_matrix and not after.travel.has_matrix:
        return register.replace(**fields)
    # The roads that an old day brings along are no news.
    return with_matrices(register, *[after] * bool(newly_measured(before, after)), register, **fields)


def _renamed(day: Scenario, ids: dict[str, str]) -> Scenario:
    """The day's lasting tables with these new ids for its bases."""

    def item(part: Client | Truck) -> Client | Truck:
        new: Fields = {"bases": tuple(ids.get(id, id) for id in part.bases)} if part.bases else {}
        new |= {"home": ids.get(part.home, part.home)} if isinstance(part, Truck) and part.home else {}
        return part.model_copy(update=new)

    bases = tuple(base.model_copy(update={"id": ids.get(base.id, base.id)}) for base in day.bases)
    return day.model_copy(
        update={
            "bases": bases,
            "clients": tuple(map(item, day.clients)),
            "trucks": tuple(map(item, day.trucks)),
        }
    )


def _with_homes(day: Scenario, first: str) -> Scenario:
    """A truck that names no home lives at its day's first base, which may not be the register's `first`."""
    if day.bases[0].id == first:
        return day
    trucks = (truck.model_copy(update={"home": truck.home or day.bases[0].id}) for truck in day.trucks)
    return day.model_copy(update={"trucks": tuple(trucks)})


def _aligned(register: Scenario, edit: Edit) -> tuple[Scenario, Scenario | None, Scenario]:
    """The register, and the days before and after, with one id a base: the register's, or a new one."""
    before, after = edit.before, edit.after
    twins = same_bases(after.bases, register.bases, SAME_BASE_KM)
    stale = {base.id: twins[base.id] for base in (before.bases if before else ()) if base.id in twins}
    register = _renamed(register, {old: new for new, old in twins.items() if new not in stale})
    after = _renamed(after, stale)
    before = before and _renamed(before, same_bases(before.bases, after.bases, SAME_BASE_KM))
    if edit.removes:
        return register, before, after
    first, off = register.bases[0].id, [truck for truck in register.trucks if truck.max_trips == 0]
    before = before and _with_homes(_as_usual(before, off), first)
    return register, before, _with_homes(_as_usual(after, register.trucks), first)


def _bases_named(fields: Fields) -> set[str]:
    named = {id for part in (*fields["clients"], *fields["trucks"]) for id in part.bases or ()}
    return named | {truck.home for truck in fields["trucks"]}


def _fields(model: Model, without: set[str] | None) -> Fields:
    """With those that have their default, which a dump may leave out."""
    return {key: value for key, value in model if key not in (without or ())} | model.model_dump(
        exclude=without
    )


def _said(fields: Fields) -> Fields:
    return {
        key: value for key, value in fields.items() if value is not None and (value != () or key == "bases")
    }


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
