"""Changes as a planner gives them: typed, or in a spreadsheet."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeVar

from brvrp.analysis.replan.changes import Changes
from brvrp.analysis.replan.matrices import without_matrices
from brvrp.io import File, Reading, read
from brvrp.io.sheets.coordinates import read_degrees
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.numbers import VOLUME, Numbers
from brvrp.io.sheets.times import durations, read_clock
from brvrp.io.sheets.words import fold
from brvrp.model import Client, Fault, InputError, Order, Plan, Scenario, Truck
from brvrp.model.scenario import MAX_LITRES
from brvrp.text import Text, clock, tr

Row = TypeVar("Row", Order, Client, Truck)


class TypedOrder(NamedTuple):
    """An order that has no id yet."""

    client: str
    product: str
    litres: float
    urgent: bool = False


def read_time(text: str) -> float:
    """Minutes after midnight of `10:30`, `10h30` or `25:30`."""
    if (minutes := read_clock(text)) is None:
        raise InputError.of(
            "the time must look like 10:30, 10h30 or, after midnight, 25:30; not {text!r}",
            "o horário deve ter a forma 10:30, 10h30 ou, após a meia-noite, 25:30; não {text!r}",
            text=text,
        )
    return minutes


def _number(reader: Callable[[str], float], text: str, name: str) -> float:
    try:
        return reader(text.strip())
    except Unreadable as error:
        raise InputError([Fault(error.cause, (name,))]) from None


def read_litres(text: str) -> float:
    """`5000`, `5.000` or `5 m³`."""
    litres = _number(Numbers(VOLUME, ()), text, tr("litres", "litros"))
    if not 0 < litres <= MAX_LITRES:
        raise InputError.of("an order cannot be of {n:,g} L", "um pedido não pode ser de {n:,g} L", n=litres)
    return litres


def read_order(text: str) -> TypedOrder:
    """`CLIENT:PRODUCT:LITRES`, with `:urgent` after it if it is."""
    head, _, last = text.rpartition(":")
    urgent = fold(last) in ("urgent", "urgente")
    parts = [part.strip() for part in (head if urgent else text).rsplit(":", 2)]
    if len(parts) < 3 or not all(parts):
        raise InputError.of(
            "an order must look like C012:Etanol:5000, not {text!r}",
            "um pedido deve ter a forma C012:Etanol:5000, não {text!r}",
            text=text,
        )
    return TypedOrder(parts[0], parts[1], read_litres(parts[2]), urgent)


def read_client(id: str, name: str, lat: str, lon: str, known: Iterable[Client]) -> Client:
    """A new client. It takes as long at a stop as the known ones typically do."""
    known = list(known)
    if any(client.id == id.strip() for client in known):
        raise InputError.of("there is already a client '{id}'", "já existe um cliente '{id}'", id=id.strip())
    stops = sorted(client.stop_minutes for client in known) or [0]
    position = {"lat": _number(read_degrees, lat, "lat"), "lon": _number(read_degrees, lon, "lon")}
    return Client.parse(
        {"id": id.strip(), "name": name.strip() or None, "stop_minutes": stops[len(stops) // 2], **position}
    )


def read_lock(text: str, plan: Plan) -> list[tuple[str, int]]:
    """`T03:2` is one trip, and `T03` all of that truck's."""
    counts = {route.truck: len(route.trips) for route in plan.routes}
    if text not in counts and (one := re.fullmatch(r"(.+):([0-9]{1,9})", text)):
        return [(one[1], int(one[2]))]
    return [(text, number) for number in range(1, (counts.get(text) or 1) + 1)]


def read_delays(texts: Iterable[str]) -> dict[str, float]:
    """Minutes by truck, from such as `T07:50` and `T03:1h15`."""
    delays = {}
    for text in texts:
        truck, _, minutes = (part.strip() for part in text.rpartition(":"))
        if not (truck and minutes):
            raise InputError.of(
                "a delay must look like T07:50, a truck and its minutes, not {text!r}",
                "um atraso deve ter a forma T07:50, com o caminhão e os minutos, não {text!r}",
                text=text,
            )
        if truck in delays:
            raise InputError.of("{truck} has two delays", "{truck} tem dois atrasos", truck=truck)
        delays[truck] = _number(durations((), None, None), minutes, tr("delay", "atraso"))
    return delays


def read_shortage(text: str, day: Scenario) -> tuple[str, str]:
    """`BASE:PRODUCT`, with the product in the day's own spelling."""
    base, _, product = (part.strip() for part in text.rpartition(":"))
    if not (base and product):
        raise InputError.of(
            "give a base and a product, as in {base}:Etanol, not {text!r}",
            "informe a base e o produto, como em {base}:Etanol, não {text!r}",
            base=day.bases[0].id,
            text=text,
        )
    return base, _spelt(product, day)


def _spelt(product: str, day: Scenario) -> str:
    products = {order.product for order in day.orders}
    return (
        product if product in products else {fold(one): one for one in products}.get(fold(product), product)
    )


def with_typed_orders(changes: Changes, day: Scenario, typed: Sequence[TypedOrder]) -> Changes:
    """Each gets the first free id of N1, N2, …, and its product the day's own spelling."""
    taken = {order.id for order in (*day.orders, *changes.orders)}
    ids = (f"N{number}" for number in count(1) if f"N{number}" not in taken)
    orders = [
        Order.parse(one._asdict() | {"id": id, "product": _spelt(one.product, day)})
        for id, one in zip(ids, typed, strict=False)
    ]
    return replace(changes, orders=[*changes.orders, *orders])


def with_files(changes: Changes, day: Scenario, files: Sequence[Path | File]) -> tuple[Changes, list[Fault]]:
    """The changes with the new or changed rows of these files, and what the reader assumed or left out."""
    if not files:
        return changes, []
    plain = without_matrices(day, [*day.clients, *changes.clients])
    grown, notes = plain, list[Fault]()
    for file in files:
        reading = _read_onto(grown, [file] if isinstance(file, File) else file)
        grown = reading.scenario
        notes += reading.notes
    if grown.replace(clients=plain.clients, orders=plain.orders, trucks=plain.trucks) != plain:
        only_rows = Text(
            "only orders, clients and trucks are taken; the bases and the roads stay as they were",
            "só são lidos pedidos, clientes e caminhões; as bases e as estradas ficam como estavam",
        )
        notes.append(Fault(only_rows))
    orders, trucks = _fresh(grown.orders, day.orders), _fresh(grown.trucks, day.trucks)
    clients = _fresh(grown.clients, plain.clients[: len(day.clients)])
    return replace(
        changes, orders=[*changes.orders, *orders], clients=clients, trucks=[*changes.trucks, *trucks]
    ), notes


def _read_onto(day: Scenario, source: Path | list[File]) -> Reading:
    """The reader refuses an order's id that the day has. Here such a row changes that order, so make way."""
    try:
        return read(source, day, adding=True)
    except InputError as error:
        named = {fault.item for fault in error.faults}
        return read(source, day.replace(orders=[o for o in day.orders if o.id not in named]), adding=True)


def _fresh(rows: Sequence[Row], old: Sequence[Row]) -> list[Row]:
    known = set(old)
    return [row for row in rows if row not in known]


def tally(changes: Changes) -> str:
    """What came in, for the planner to hold against their own count."""
    return tr(
        "New or changed orders: {orders:,} ({litres:,.0f} L); clients: {clients:,}; trucks: {trucks:,}.",
        "Pedidos novos ou alterados: {orders:,} ({litres:,.0f} L); clientes: {clients:,}; "
        "caminhões: {trucks:,}.",
        orders=len(changes.orders),
        litres=sum(order.litres for order in changes.orders),
        clients=len(changes.clients),
        trucks=len(changes.trucks),
    )


def run_name(old_name: str, at: float) -> str:
    """`Monday · replanned 10:30`, also when the old run was itself a replan."""
    stem = re.sub(r" · (replanned|replanejado) [\d:+ ]+$", "", old_name)[:150]
    return f"{stem} · {tr('replanned', 'replanejado')} {clock(at)}"
