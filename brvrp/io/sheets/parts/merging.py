"""A client or a truck that is spread over several rows."""

from typing import Any

from brvrp.io.sheets.log import Log
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import fold
from brvrp.text import Text


def disagreement(first: Record, other: Record) -> str | None:
    """The first key on which the two rows differ. Lists cannot, as they add up."""
    for key, value in other.values.items():
        known = first.values.get(key, value)
        if not isinstance(value, list) and known != value and fold(str(known)) != fold(str(value)):
            return key
        if isinstance(value, float) and known != value:
            return key
    return None


def merge(first: Record, other: Record) -> None:
    """What the first row lacks comes from the other."""
    for key, value in other.values.items():
        known = first.values.setdefault(key, value)
        if isinstance(value, list) and known is not value:
            known += value if key == "compartments" else [item for item in value if item not in known]
    first.failed |= other.failed
    first.merged.append(other)


def differs(first: Record, other: Record, key: str, log: Log) -> None:
    cause = Text.of(
        "differs from row {row}, which has the same id",
        "difere da linha {row}, que tem o mesmo código",
        row=first.row + first.header.grid.first_row,
    )
    other.fail(cause, key if key in other.header.places else f"{key}_from", log)


def take_pump(values: dict[str, Any], key: str) -> None:
    """A yes-or-no column for the pump becomes a feature, named as the column is."""
    for word in ("bomba", "pump"):
        if values.pop(word, False) and word not in values.setdefault(key, []):
            values[key].append(word)
