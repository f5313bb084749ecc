"""The bases' stock: a row for each base and product, or a column for each product."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from brvrp.io.sheets.bases import Bases
from brvrp.io.sheets.fuels import names_meant
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.numbers import VOLUME, Numbers
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.shapes import Rows
from brvrp.io.sheets.shapes.orders import product_in
from brvrp.io.sheets.words import Quoted, listed, read_text, shown, unquoted
from brvrp.model import Fault, Scenario
from brvrp.model.base import REQUIRED
from brvrp.text import Text

_LEAD = re.compile(r"\b(?:estoque|stock|saldo)\b(?: de| of)? ?[-:]?", re.IGNORECASE)


def put_stock(
    rows: Rows, records: Sequence[Record], data: dict[str, Any]
) -> dict[tuple[str | None, object], Fault]:
    """A base that is listed has only the stock given here. The rows may be the bases' own.

    Gives the cell of each base and product, as a fault that has no cause yet.
    """
    log, around = rows.log, rows.around
    ordered = _ordered(data)
    stock: dict[str, dict[str, float]] = {}
    cells: dict[tuple[str | None, object], Fault] = {}
    for record in records:
        with record.reading("base", log):
            if base := _base_of(record, around.bases, bool(around.profile.base)):
                own = stock.setdefault(base, {})
                for name, litres, place in _amounts(record, rows):
                    with record.reading("litres", log, place):
                        _add(own, product := _product(name, ordered, around.profile.products), litres)
                        cells[base, product] = record.fault(
                            Text("", ""), "litres" if place is None else place
                        )
    for base in data.get("bases", ()):
        base["stock"] = stock.get(base.get("id"), base.get("stock")) or None
    idle = dict.fromkeys(name for own in stock.values() for name in own if name not in ordered)
    free = [name for name in ordered if not any(name in own for own in stock.values())]
    if idle and free:
        cause = Text.of(
            "no order is of {idle}, and no stock limits {free}; if they are one fuel, spell them alike",
            "nenhum pedido é de {idle}, e nenhum estoque limita {free}; se são o mesmo, use a mesma grafia",
            idle=listed(idle),
            free=listed(free),
        )
        rows.note(cause)
    return cells


def respell_stock(data: dict[str, Any]) -> None:
    """A stock that was kept from another day goes on limiting its fuel, however the new orders spell it."""
    ordered = _ordered(data)
    for base in data["bases"]:
        for name in list(stock := base.get("stock") or {}):
            if (meant := names_meant(name, ordered, {})) and meant[0] not in stock:
                stock[meant[0]] = stock.pop(name)


def _ordered(data: dict[str, Any]) -> list[str]:
    return list(dict.fromkeys(order["product"] for order in data.get("orders", ()) if "product" in order))


def _base_of(record: Record, bases: Bases, picking: bool) -> str | None:
    """With one base picked, the table may also hold bases that the day lacks."""
    if record.header.layout.key == "base":
        return record.values.get("id")
    if record.failed or not bases.entries:
        return None
    if "base" in record.values:
        return (bases.find if picking else bases.one)(record.values["base"])
    if bases.several:
        raise Unreadable("needs its base, as the day has several", "falta a base, pois o dia tem várias")
    return bases.entries[0][0]


def _amounts(record: Record, rows: Rows) -> Iterator[tuple[str, float, int | None]]:
    """Each product of a row, with its litres and their column. An empty cell sets no limit."""
    header, row = record.header, record.source
    if row and "litres" in record.values:
        if "product" not in record.values:
            return record.fail(REQUIRED, "product", rows.log)
        text = str(row.cells["product"])
        name = Quoted(unquoted(text)) if unquoted(text) != text else read_text(row.cells["product"])
        yield name, record.values["litres"], None
    for place in header.every("product_litres"):
        if row and (cell := row.at(place)) != "":
            column = replace(header, roles={place: "product_litres"})
            alike = [other.at(place) for other in rows.kept]
            with record.reading("litres", rows.log, place):
                litres = Numbers(VOLUME, alike, column.unit("product_litres"), header.grid.separator)(cell)
                yield product_in(_LEAD.sub("", header.titles[place]).strip()), litres, place


def _product(name: str, ordered: list[str], answers: Mapping[str, str]) -> str:
    """The orders' name for it. It is empty for one that the user leaves out."""
    meant = None if isinstance(name, Quoted) else names_meant(name, ordered, answers)
    if meant and len(meant) > 1:
        raise Unreadable(
            "the orders spell this fuel in several ways ({names}); give it one name, as with --product",
            "os pedidos trazem este combustível com várias grafias ({names}); use uma só, como com --product",
            names=listed(meant),
        )
    return str(name) if meant is None else "".join(meant)


def _add(stock: dict[str, float], product: str, litres: float) -> None:
    if litres < 0:
        raise Unreadable.expecting("at least 0", "no mínimo 0", shown(litres))
    if product in stock:
        raise Unreadable(
            "this base's {product} is given twice; give its total once",
            "o estoque de {product} desta base aparece duas vezes; dê só o total",
            product=shown(product),
        )
    stock |= {product: litres} if product else {}


def stock_rows(scenario: Scenario) -> Iterable[dict[str, Any]]:
    """A name that reading would take for another spelling of an ordered product stands in quotes."""
    ordered = list(dict.fromkeys(order.product for order in scenario.orders))
    for base in scenario.bases:
        for name, litres in (base.stock or {}).items():
            plain = names_meant(name, ordered, {}) in (None, [name]) and unquoted(name) == name
            yield {"base": base.id, "product": name if plain else Quoted(name), "litres": litres}
