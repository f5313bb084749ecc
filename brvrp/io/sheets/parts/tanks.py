"""A client's storage: a row a tank, as in the regulator's register, a column a product, or a list."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.headers import unit_in
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.numbers import LEAST_LITRES, VOLUME, Numbers, scaled
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import shown
from brvrp.io.tables import plain_number
from brvrp.text import Text

ANY_PRODUCT = "Total"


def take_tanks(record: Record, log: Log) -> dict[str, float]:
    """Litres by product. They change no plan, so a cell that cannot be read is passed over, and told."""
    tanks: dict[str, float] = defaultdict(float)
    for product, cell, place in _given(record):
        unit, litres = unit_in(record.header.titles[place], record.header.layout["tank"]), None
        with suppress(Unreadable):
            litres = Numbers(VOLUME, (), unit)(cell)
        if litres is None or litres < 0:
            cause = Text.of(
                "not used: {got} is no volume", "não usado: {got} não é um volume", got=shown(cell)
            )
            log.notes.append(record.header.fault_at(cause, record.row, place))
        elif litres:
            cubic = not unit and litres < 10 * LEAST_LITRES and not re.search("[lLmM]", str(cell))
            tanks[product or ANY_PRODUCT] += scaled(litres, 1000 if cubic else 1)
    return dict(tanks)


def _given(record: Record) -> Iterator[tuple[str, Cell, int]]:
    header, values = record.header, record.values
    values.pop("tank", None)
    product = values.pop("tank_product", "")
    for item in values.pop("tanks", ()):
        name, _, litres = item.rpartition(":")
        yield name.strip() or product, litres.strip(), header.places["tanks"]
    for place in header.every("tank"):
        if record.source and (cell := record.source.at(place)) != "":
            yield fuel_of(header.titles[place]) or product, cell, place


def write_tanks(tanks: Mapping[str, float] | None) -> list[str]:
    return [f"{product}: {plain_number(litres)}" for product, litres in (tanks or {}).items()]
