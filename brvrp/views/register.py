"""What differs between two states of the register, in the words of its tables."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from brvrp.io.sheets.columns import BASE, ORDERS, STOCK, TARIFF
from brvrp.io.sheets.writing import day_tables, lookup_tables
from brvrp.io.tables import Table, Value
from brvrp.model import Scenario
from brvrp.model.matrices import newly_measured
from brvrp.text import tr, typed_number


class Change(NamedTuple):
    table: str
    id: str
    what: str
    """A column's title, or that the row is new or removed."""
    before: str = ""
    after: str = ""


def changes(old: Scenario, new: Scenario) -> list[Change]:
    tables = ([*day_tables(day), *lookup_tables(day)] for day in (old, new))
    found = [c for a, b in zip(*tables, strict=True) if a.name != str(ORDERS.title) for c in _between(a, b)]
    roads = tr("Roads", "Estradas")
    if legs := newly_measured(old, new):
        found.append(Change(roads, "", tr("{n:,} measured leg(s)", "{n:,} trecho(s) medido(s)", n=legs)))
    elif old.travel.has_matrix and not new.travel.has_matrix:
        found.append(Change(roads, "", tr("removed", "removidas")))
    return found


def _by_id(table: Table) -> dict[str, Sequence[Value]]:
    """Stock goes by its base and its product, and a band by its carrier and its distances."""
    if table.name == str(TARIFF.title):
        return {f"{row[0] or ''} {_text(row[1])}–{_text(row[2])} km".strip(): row for row in table.rows}
    cells = 2 if table.name == str(STOCK.title) else 1
    return {" ".join(map(_text, row[:cells])): row for row in table.rows if row[0]}


def _between(old: Table, new: Table) -> Iterator[Change]:
    was, now = _by_id(old), _by_id(new)
    if new.name == str(BASE.title) and len(was) == len(now) == 1:  # a lone base may have changed its id
        was, now = {"": old.rows[0]}, {"": new.rows[0]}
    for id in was | now:
        if id not in was or id not in now:
            yield Change(new.name, id, tr("new", "novo") if id in now else tr("removed", "removido"))
            continue
        for heading, a, b in zip(new.headings, was[id], now[id], strict=True):
            if a != b:
                yield Change(new.name, id, heading.title, _text(a), _text(b))


def _text(value: Value) -> str:
    return typed_number(value) if isinstance(value, int | float) else str(value or "")


def summary(found: Sequence[Change]) -> str:
    """Such as `Clients: C21 new. Trucks: 3 changed`. It holds users' text."""
    changed = tr("changed", "alterado")
    rows = dict.fromkeys((c.table, changed if c.before or c.after else c.what, c.id) for c in found)
    counts, parts = Counter(row[:2] for row in rows), dict[str, dict[str, str]]()
    for table, what, id in rows:
        many = counts[table, what]
        parts.setdefault(table, {})[what] = (
            f"{id[:30]} {what}".strip() if many == 1 else f"{many} {what}" + tr("", "s")
        )
    return ". ".join(f"{table}: {', '.join(kinds.values())}" for table, kinds in parts.items())
