"""Faults between a scenario's parts: repeated ids, unknown ids, matrices of the wrong size, missing values.

These work on a built scenario and on raw data alike, passing over whatever is malformed.
"""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from brvrp.model.base import REQUIRED, item_at
from brvrp.model.faults import Fault, FieldPath
from brvrp.text import Text

_PLACES = ("bases", "clients")


def reference_faults(scenario: Any) -> Iterator[Fault]:
    for find in (
        _repeated_ids,
        _unknown_bases,
        _unknown_ids,
        _wrong_sizes,
        _missing_positions,
        _missing_densities,
    ):
        for cause, path in find(scenario):
            yield Fault(cause, path, item=item_at(scenario, path))


def _field(part: Any, name: str) -> Any:
    return part.get(name) if isinstance(part, dict) else getattr(part, name, None)


def _items(part: Any, name: str) -> list[Any] | tuple[Any, ...]:
    items = _field(part, name)
    return items if isinstance(items, list | tuple) else ()


def _id(value: Any) -> str | None:
    return str(value) if isinstance(value, str | int | float) and value != "" else None


def _unknown_bases(scenario: Any) -> Iterator[tuple[Text, FieldPath]]:
    known = {_id(_field(base, "id")) for base in _items(scenario, "bases")}
    for table in ("clients", "orders", "trucks") if known else ():
        for row, item in enumerate(_items(scenario, table)):
            named = [("home", _field(item, "home")), *(("bases", name) for name in _items(item, "bases"))]
            for field, name in named:
                if _id(name) and _id(name) not in known:
                    yield (
                        Text.of("unknown base '{id}'", "base desconhecida '{id}'", id=name),
                        (table, row, field),
                    )


def _repeated_ids(scenario: Any) -> Iterator[tuple[Text, FieldPath]]:
    for table in ("bases", "clients", "orders", "trucks"):
        seen = set()
        for row, item in enumerate(_items(scenario, table)):
            if (name := _id(_field(item, "id"))) and name in seen:
                yield (
                    Text.of("the id '{id}' is repeated", "o código '{id}' se repete", id=name),
                    (table, row, "id"),
                )
            seen.add(name)


def _unknown_ids(scenario: Any) -> Iterator[tuple[Text, FieldPath]]:
    if not isinstance(_field(scenario, "clients"), list | tuple):
        return
    clients = {_id(_field(client, "id")) for client in _items(scenario, "clients")}
    for row, order in enumerate(_items(scenario, "orders")):
        if (name := _id(_field(order, "client"))) and name not in clients:
            yield (
                Text.of("unknown client '{id}'", "cliente desconhecido '{id}'", id=name),
                ("orders", row, "client"),
            )
    # `banned_trucks` may name a truck that is not in today's fleet: a client's bans outlive one day.


def _missing_positions(scenario: Any) -> Iterator[tuple[Text, FieldPath]]:
    """With a km matrix a place may have no position, but never half of one."""
    has_matrix = _field(_field(scenario, "travel"), "km") is not None
    places = [((kind, row), one) for kind in _PLACES for row, one in enumerate(_items(scenario, kind))]
    for path, place in places:
        missing = [name for name in ("lat", "lon") if _field(place, name) is None]
        if isinstance(place, dict | BaseModel) and not (has_matrix and len(missing) == 2):
            yield from ((REQUIRED, (*path, name)) for name in missing)


def _missing_densities(scenario: Any) -> Iterator[tuple[Text, FieldPath]]:
    limited = next((t for t in _items(scenario, "trucks") if _field(t, "max_kg") is not None), None)
    densities = _field(scenario, "densities") or {}
    if limited is None or not isinstance(densities, dict):
        return
    known = set(densities)
    for row, order in enumerate(_items(scenario, "orders")):
        if (product := _id(_field(order, "product"))) and product not in known:
            known.add(product)
            cause = Text.of(
                "'{product}' has no density, which the weight limit of truck {truck} needs",
                "'{product}' não tem densidade, necessária para o limite de peso do caminhão {truck}",
                product=product,
                truck=_id(_field(limited, "id")),
            )
            yield cause, ("orders", row, "product")


def _wrong_sizes(scenario: Any) -> Iterator[tuple[Text, FieldPath]]:
    if not isinstance(_field(scenario, "clients"), list | tuple):
        return
    size = len(_items(scenario, "clients")) + max(len(_items(scenario, "bases")), 1)
    for name in ("km", "minutes"):
        matrix = _field(_field(scenario, "travel"), name)
        if not isinstance(matrix, list | tuple):
            continue
        if len(matrix) != size:
            cause = Text.of(
                "has {got} rows, and needs {size}: the bases, then each client",
                "tem {got} linhas e precisa de {size}: as bases, depois cada cliente",
                got=len(matrix),
                size=size,
            )
            yield cause, ("travel", name)
            continue
        for row, values in enumerate(matrix):
            if isinstance(values, list | tuple) and len(values) != size:
                cause = Text.of(
                    "has {got} values, and needs {size}: the bases, then each client",
                    "tem {got} valores e precisa de {size}: as bases, depois cada cliente",
                    got=len(values),
                    size=size,
                )
                yield cause, ("travel", name, row)
