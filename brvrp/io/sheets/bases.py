"""The bases that a cell names, and the part of a day that belongs to one base."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.words import Names, Quoted, fold, listed, read_list, shown
from brvrp.io.towns import STATES
from brvrp.model import Day, Fault, InputError, Scenario
from brvrp.model.day import admits
from brvrp.model.matrices import with_matrices
from brvrp.text import Text, tr

_BASE_WORDS = re.compile(r"\b(?:base|terminal|centro|filial|deposito|depot|plant|de|do|da|of)\b")
_JOINTS = re.compile(r" ?[/+] ?| e | and ")
_NO_BASE = {"none", "nenhuma", "nenhum"}
_ANY_BASE = {"any", "all", "todas", "qualquer"}


def same_base(one: str, other: str) -> bool:
    """`Betim` is `Base de Betim` and `1100 - BETIM`."""
    first, second = (
        {w.lstrip("0") for w in _BASE_WORDS.sub("", fold(text)).split()} for text in (one, other)
    )
    return bool(first and second) and (first <= second or second <= first)


class Bases(Names):
    """A day's bases, as plain data. A cell may give an id, a name, or words that fit one name only."""

    def __init__(self, bases: Iterable[Mapping[str, Any]] = ()) -> None:
        super().__init__((base["id"], base.get("name")) for base in bases if "id" in base)
        self.several = len(self.entries) > 1
        self.names = [name for entry in self.entries for name in entry if name]

    def find(self, text: str) -> str | None:
        if id := super().find(text):
            return id
        alike = [id for id, name in self.entries if same_base(text, id) or same_base(text, name or "")]
        return alike[0] if len(alike) == 1 else None

    def one(self, text: str) -> str:
        if id := self.find(text):
            return id
        raise Unreadable(
            "unknown base {got}; the day's bases are {bases}",
            "base desconhecida {got}; as bases do dia são {bases}",
            got=shown(text),
            bases=listed(f"{id} ({name})" if name and name != id else id for id, name in self.entries),
        )

    def each(self, items: Sequence[str]) -> list[str] | None:
        """The ids in a list. `none` gives no base, and `any` sets no limit."""
        word = fold(items[0]) if len(items) == 1 and not isinstance(items[0], Quoted) else ""
        if word in _NO_BASE | _ANY_BASE:
            return [] if word in _NO_BASE else None
        split = ([item] if Names.find(self, item) else _JOINTS.split(item) for item in items)
        names = [str(name) for parts in split for name in parts]
        # A state after a name, as in `Betim, MG`, is no second base.
        return [
            self.one(name) for n, name in enumerate(names) if name in self.ids or not (n and name in STATES)
        ]

    def in_cell(self, text: str) -> list[str] | None:
        return [text] if text in self.ids else self.each(read_list(text))

    def mentions(self, text: str) -> bool:
        """Whether a cell names any of them."""
        with suppress(Unreadable):
            self.in_cell(text)
            return True
        return self.knows(text)


def write_bases(ids: Sequence[str] | None) -> list[str] | None:
    """What `Bases.each` reads back exactly."""
    if ids is None:
        return None
    return [Quoted(id) if fold(id) in _NO_BASE | _ANY_BASE else id for id in ids] or [tr("none", "nenhuma")]


def only_base(scenario: Scenario, name: str) -> tuple[Scenario, Fault]:
    """The day of one base: the trucks that live there, and the clients and orders that it may supply."""
    day = Day(scenario)
    try:
        base = day.bases[Bases(map(dict, scenario.bases)).one(name)]
    except Unreadable as error:
        raise InputError([Fault(error.cause)]) from None
    clients = [client for client in scenario.clients if admits(client, base)]
    orders = [o for o in scenario.orders if admits(o, base) and admits(day.clients[o.client], base)]
    trucks = [truck for truck in scenario.trucks if day.home(truck).id == base.id]
    tables: dict[str, Sequence[Any]] = {"clients": clients, "orders": orders, "trucks": trucks}
    free: dict[str, Any] = {
        key: [item.model_copy(update={"bases": None}) for item in items] for key, items in tables.items()
    }
    cause = Text.of(
        "only the base {base} is planned: {orders:,} of {all:,} orders and {trucks:,} of {fleet:,} trucks",
        "só a base {base} é planejada: {orders:,} de {all:,} pedidos e {trucks:,} de {fleet:,} caminhões",
        base=base.label,
        orders=len(orders),
        all=len(scenario.orders),
        trucks=len(trucks),
        fleet=len(scenario.trucks),
    )
    return with_matrices(scenario, scenario, bases=[base], **free), Fault(cause)
