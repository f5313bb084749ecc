"""Faults between a scenario's parts: repeated ids, unknown ids, matrices of the wrong size.

These work on a built scenario and on raw data alike, passing over whatever is malformed.
"""

from collections.abc import Iterator
from typing import Any

from brvrp.model.base import item_at
from brvrp.model.faults import Fault, FieldPath
from brvrp.text import Text


def reference_faults(scenario: Any) -> Iterator[Fault]:
    for cause, path in (*_repeated_ids(scenario), *_unknown_ids(scenario), *_wrong_sizes(scenario)):
        yield Fault(cause, path, item=item_at(scenario, path))


def _field(part: Any, name: str) -> Any:
    return part.get(name) if isinstance(part, dict) else getattr(part, name, None)


def _items(part: Any, name: str) -> list[Any] | tuple[Any, ...]:
    items = _field(part, name)
    return items if isinstance(items, list | tuple) else ()


def _id(value: Any) -> str | None:
    return str(value) if isinstance(value, str | int | float) and value != "" else None


def _repeated_ids(scenario: Any) -> Iterator[tuple[Text, FieldPath]]:
    for table in ("clients", "orders", "trucks"):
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


def _wrong_sizes(scenario: Any) -> Iterator[tuple[Text, FieldPath]]:
    if not isinstance(_field(scenario, "clients"), list | tuple):
        return
    size = len(_items(scenario, "clients")) + 1
    for name in ("km", "minutes"):
        matrix = _field(_field(scenario, "travel"), name)
        if not isinstance(matrix, list | tuple):
            continue
        if len(matrix) != size:
            cause = Text.of(
                "has {got} rows, and needs {size}: the base, then each client",
                "tem {got} linhas e precisa de {size}: a base, depois cada cliente",
                got=len(matrix),
                size=size,
            )
            yield cause, ("travel", name)
            continue
        for row, values in enumerate(matrix):
            if isinstance(values, list | tuple) and len(values) != size:
                cause = Text.of(
                    "has {got} values, and needs {size}: the base, then each client",
                    "tem {got} valores e precisa de {size}: a base, depois cada cliente",
                    got=len(values),
                    size=size,
                )
                yield cause, ("travel", name, row)
