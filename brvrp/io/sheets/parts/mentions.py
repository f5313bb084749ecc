"""Lists that name trucks or features. A ban that is written `T01/T02` or `t-01` must still ban somebody."""

import re
from collections.abc import Sequence
from typing import Any

from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import Names, Quoted, listed, names_of
from brvrp.text import Text

_JOINTS = re.compile(r"\s*(?:[/+&\\]|\s(?:e|ou|and|or|-)\s)\s*", re.IGNORECASE)
_LOOSE_JOINTS = (re.compile(r"\s+"), re.compile("-"))


def meant(item: str, known: Names) -> list[str]:
    """The known names that an item of a list stands for, or else the item itself."""

    def found(text: str) -> str | None:
        try:
            return known.find(text) if " - " not in text or text in known.ids else None
        except Unreadable:
            return None

    if isinstance(item, Quoted) or found(item):
        return [item if isinstance(item, Quoted) else found(item) or item]
    pieces = list(filter(None, _JOINTS.split(item)))
    shapes = {re.sub(r"[^\W_]", "x", piece) for piece in pieces}
    # Trucks that are not in today's fleet have ids of one shape.
    if len(pieces) > 1 and (
        any(map(found, pieces)) or (len(shapes) == 1 and all(re.search(r"\d", p) for p in pieces))
    ):
        return [found(piece) or piece for piece in pieces]
    for joint in _LOOSE_JOINTS:
        if all(ids := [found(piece) for piece in joint.split(item)]):
            return [id for id in ids if id]
    return [item]


def exactly(items: Sequence[str], known: Names) -> list[str]:
    """For writing: in quotes, the items that `meant` would change."""
    return [item if meant(item, known) == [item] else Quoted(item) for item in items]


def resolve_mentions(
    data: dict[str, Any], clients: Sequence[Record], trucks: Sequence[Record], log: Log
) -> None:
    """Of these newly read clients and trucks."""
    required = (word for client in data.get("clients", ()) for word in client.get("requires", ()))
    _resolve(trucks, "features", names_of(required), log, only_lists=True)
    fleet = data.get("trucks", ())
    _resolve(
        clients, "requires", names_of(word for truck in fleet for word in truck.get("features", ())), log
    )
    _resolve(clients, "banned_trucks", names_of(truck["id"] for truck in fleet if "id" in truck), log)


def _resolve(records: Sequence[Record], key: str, known: Names, log: Log, only_lists: bool = False) -> None:
    changes: dict[str, list[str]] = {}
    for record in records:
        if key in record.values:
            items: list[str] = []
            for item in record.values[key]:
                names = meant(item, known)
                names = [item] if only_lists and len(names) == 1 else names
                changes |= {item: names} if names != [item] else {}
                items += map(str, names)
            record.values[key] = items
    if changes:
        read = listed((f"'{item}' = {'; '.join(names)}" for item, names in changes.items()), 4)
        log.notes.append(
            records[0].header.fault(Text.of("read as {read}", "lido como {read}", read=read), None, key)
        )
