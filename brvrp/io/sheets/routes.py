"""A planner's own routes: a row for each product dropped, with its truck, trip, client and perhaps times."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from brvrp.io.files import File, read_file
from brvrp.io.profiles import Profiles
from brvrp.io.sheets.bases import Bases
from brvrp.io.sheets.columns import ROUTES
from brvrp.io.sheets.fuels import is_no_fuel, names_meant
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.headers import Header, find_header
from brvrp.io.sheets.layout import Column
from brvrp.io.sheets.log import Log, gathered
from brvrp.io.sheets.numbers import DURATION
from brvrp.io.sheets.records import Record, read_values
from brvrp.io.sheets.remarks import header_faults
from brvrp.io.sheets.shapes import Surroundings, reshape
from brvrp.io.sheets.sorting import choose
from brvrp.io.sheets.sources import grids_of
from brvrp.io.sheets.times import read_clock
from brvrp.io.sheets.words import Names, fold, listed, names_of, shown
from brvrp.io.sheets.writing import table_of
from brvrp.io.tables import Table, Time
from brvrp.model import Break, Day, Fault, Order, Plan, Route, Scenario
from brvrp.model.base import REQUIRED
from brvrp.model.scenario import MAX_LITRES
from brvrp.text import Text, tr

TIME_COLUMNS = (
    Column("loads_at", "clock", Text("Loads at", "Carrega às"), measure=DURATION),
    Column("leaves_at", "clock", Text("Leaves home at", "Sai da garagem às"), measure=DURATION),
    Column("unloads_at", "clock", Text("Unloads at", "Descarrega às"), measure=DURATION),
    Column("breaks", "text", Text("Breaks", "Pausas")),
)
_BREAK = re.compile(r"([^()]{1,40})\((\d{1,7}(?:[.,]\d{1,9})?) ?min(, ?(?:night|pernoite))?\)")

Row = dict[str, Any]
Rows = Sequence[Row]

TIMED_ROUTES = replace(ROUTES, columns=(*ROUTES.columns, *TIME_COLUMNS))


@dataclass(frozen=True)
class Timetable:
    """One truck's times. For each trip, `starts` has that of its loading and then those of its stops."""

    starts: tuple[tuple[float, ...], ...]
    breaks: tuple[Break, ...]
    start: float | None = None
    """When it leaves home, if its first trip loads elsewhere."""


def breaks_cell(route: Route, trip: int) -> str | None:
    """The breaks from the loading of this trip, numbered from 1, to that of the next: `11:00 (60 min)`."""
    since = route.trips[trip - 1].start if trip > 1 else -math.inf
    until = route.trips[trip].start if trip < len(route.trips) else math.inf
    own = (pause for pause in route.breaks if since <= pause.start < until)
    night = tr(", night", ", pernoite")
    cells = (f"{Time(b.start, exact=True)} ({round(b.minutes, 4):.12g} min{night * b.night})" for b in own)
    return "; ".join(cells) or None


def read_breaks(cell: str) -> Iterator[Break]:
    for text in filter(None, map(str.strip, cell.split(";"))):
        if not (parts := _BREAK.fullmatch(text)) or (start := read_clock(parts[1].strip(), math.inf)) is None:
            raise Unreadable(
                "a break must look like 11:00 (60 min), not {got}",
                "uma pausa deve ter a forma 11:00 (60 min), não {got}",
                got=shown(text),
            )
        yield Break(start=start, minutes=float(parts[2].replace(",", ".")), night=bool(parts[3]))


def timetable_of(trips: Sequence[Sequence[Rows]]) -> Timetable | None:
    """From a truck's rows, by trip and stop. `None` unless every loading and every stop has its time."""
    starts, breaks = [], set()
    for stops in trips:
        rows = [row for stop in stops for row in stop]
        times = [_first(rows, "loads_at"), *(_first(stop, "unloads_at") for stop in stops)]
        if None in times:
            return None
        starts.append(tuple(times))
        breaks |= {pause for row in rows for pause in row.get("breaks", ())}
    start = _first([row for stop in trips[0] for row in stop], "leaves_at")
    return Timetable(tuple(starts), tuple(sorted(breaks, key=lambda pause: pause.start)), start)


def _first(rows: Rows, key: str) -> Any:
    return next((row[key] for row in rows if key in row), None)


@dataclass(frozen=True)
class Drop:
    """Litres of one product. They may come from any of these `orders`, which are the client's for it."""

    orders: tuple[Order, ...]
    litres: float


Stops = list[tuple[str, list[Drop]]]
"""A trip: each client's id and its drops, in driving order."""


@dataclass(frozen=True)
class Itinerary:
    """Who takes what where, with no compartments."""

    trips: dict[str, list[Stops]]
    """By truck."""
    notes: tuple[Fault, ...] = ()
    times: dict[str, Timetable] = field(default_factory=dict)
    """For the trucks whose every loading and stop has its time in the sheet."""
    bases: dict[str, list[str | None]] = field(default_factory=dict)
    """By truck, where each trip loads. `None` is its home."""


def read_routes(
    source: str | Path | File, scenario: Scenario, products: Mapping[str, str] | None = None
) -> Itinerary:
    """Read a sheet of routes, whose trucks, bases, clients and products must be the scenario's.

    As in orders, a fuel may have another spelling, or a name that `products` or a saved profile gives.
    """
    file = read_file(source)
    log, headers = Log(), [find_header(grid, TIMED_ROUTES) for grid in grids_of([file])]
    complete = [header for header in headers if not header.missing]
    # An exported workbook has the same loads by delivery and by compartment.
    complete = [header for header in complete if "unloads_at" in header.places] or complete
    header = choose(complete, log) if complete else max(headers, key=lambda header: header.fit)
    log.faults += header_faults(header)
    if header.missing:
        log.raise_faults(apart=True)
    records = read_values(reshape(header, log, Surroundings()))
    if not records:
        log.faults.append(header.fault(Text("has no rows of routes", "não tem linhas de rotas")))
    _settle_times(header, records, log)
    saved = {name: fuel for profile in reversed(Profiles().all()) for name, fuel in profile.products.items()}
    routes = _routes(_resolved(records, Day(scenario), saved | dict(products or {}), log))
    log.raise_faults()
    trips = {truck: [list(map(_stop, stops)) for stops in own] for truck, own in routes.items()}
    times = {truck: given for truck, own in routes.items() if (given := timetable_of(own))}
    bases = {
        truck: [_first([row for stop in stops for row in stop], "base") for stops in own]
        for truck, own in routes.items()
    }
    return Itinerary(trips, tuple(gathered(log.notes)), times, bases)


def _settle_times(header: Header, records: list[Record], log: Log) -> None:
    """Read the breaks. Times can be worked out, so one that cannot be read is a note and not a fault."""
    for record in records:
        record.failed -= {column.key for column in TIME_COLUMNS}
        try:
            if cell := record.values.pop("breaks", None):
                record.values["breaks"] = list(read_breaks(cell))
        except Unreadable as error:
            log.notes.append(header.fault(error.cause, record.row, "breaks"))
    optional = {header.fault(c.title, None, c.key).column for c in TIME_COLUMNS if c.key in header.places}
    log.notes += [fault for fault in log.faults if fault.column in optional]
    log.faults[:] = [fault for fault in log.faults if fault.column not in optional]


def _resolved(records: list[Record], day: Day, products: Mapping[str, str], log: Log) -> list[Row]:
    """The rows, each with the truck, the client and the orders that it names."""
    trucks, clients = names_of(day.trucks), Names((client.id, client.name) for client in day.clients.values())
    finders: dict[str, Callable[[Any], Any]] = {
        "truck": partial(_known, trucks, Text("truck", "o caminhão")),
        "client": partial(_known, clients, Text("client", "o cliente")),
        "litres": _volume,
    }
    rows, above, borrowed = [], Row(), []
    bases, loads_at = Bases(map(dict, day.scenario.bases)), dict[object, str]()
    for record in records:
        if above and not {"truck", "trip"} & set(record.values) and "client" in record.values:
            borrowed.append(record)
        above = _filled_down(record.values, above)
        if record.failed or above.get("litres") == 0:
            continue
        record.values = row = dict(above)
        for key, find in finders.items():
            with record.reading(key, log):
                if key not in row:
                    raise Unreadable(REQUIRED.en, REQUIRED.pt)
                row[key] = find(row[key])
        with record.reading("base", log):
            if (base := row.pop("base", None)) and bases.several:
                row["base"], trip = bases.one(base), (row.get("truck"), _trip_key(row.get("trip", "1")))
                if loads_at.setdefault(trip, row["base"]) != row["base"]:
                    raise Unreadable(
                        "this trip has another base above", "esta viagem tem outra base mais acima"
                    )
        if not record.failed:
            with record.reading("product", log):
                if orders := _orders(row, day, products):
                    rows.append(row | {"product": orders})
                else:
                    cause = Text("left out, as in the orders", "fora, como nos pedidos")
                    log.notes.append(record.fault(cause, "product"))
    if borrowed:
        cause = Text.of(
            "{n:,} row(s) with no truck, from this one on, were taken as part of the trip above",
            "{n:,} linha(s) sem caminhão, a partir desta, foram tomadas como parte da viagem de cima",
            n=len(borrowed),
        )
        log.notes.append(borrowed[0].fault(cause))
    return rows


def _known(names: Names, what: Text, text: str) -> str:
    if (id := names.find(text)) is None:
        raise Unreadable(
            "this day has no {what} {id}", "este dia não tem {what} {id}", what=what, id=shown(text)
        )
    return id


def _volume(litres: float) -> float:
    if not 0 < litres <= MAX_LITRES:
        raise Unreadable.expecting("a volume above 0", "um volume maior que 0", shown(litres))
    return litres


def _orders(row: Row, day: Day, answers: Mapping[str, str]) -> tuple[Order, ...]:
    """The client's orders of the row's product, or just the one that the row names. Other goods have none."""
    own, product = day.orders_of[row["client"]], row.get("product")
    products = dict.fromkeys(order.product for order in own)
    if product is None and len(products) != 1:
        raise Unreadable(REQUIRED.en, REQUIRED.pt)
    names: list[str] | None = list(products)
    if product is not None:
        name = names_of(products).find(product)
        names = [name] if name else names_meant(product, products, answers)
    if names == [] or (names is None and is_no_fuel(product or "")):
        return ()
    if not (orders := [order for order in own if order.product in (names or ())]):
        raise Unreadable(
            "client {client} ordered no {product} (it ordered: {others})",
            "o cliente {client} não pediu {product} (pediu: {others})",
            client=row["client"],
            product=shown(product or ""),
            others=listed(products) or "–",
        )
    return tuple([order for order in orders if order.id == row.get("order")] or orders)


def _filled_down(values: Row, above: Row) -> Row:
    """An empty truck, trip or client repeats the row above, for as long as those to its left do."""
    row = dict(values)
    for key in ("truck", "trip", "client", "stop"):
        if key in above and row.setdefault(key, above[key]) != above[key]:
            break
    return row


def _routes(rows: list[Row]) -> dict[str, list[list[list[Row]]]]:
    """The rows by truck, trip and stop. Those with numbers go by them, and others as they first appear."""
    trucks: dict[str, dict[object, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        trucks[row["truck"]][_trip_key(row.get("trip", "1"))].append(row)
    return {
        truck: [
            _stops(trips[key])
            for key in sorted(trips, key=lambda key: key if isinstance(key, int) else math.inf)
        ]
        for truck, trips in trucks.items()
    }


def _trip_key(label: str) -> int | str:
    numbered = re.fullmatch(r"(?:viagem|trip|v|t)? ?(\d{1,18})(?: 0|[ao]?(?: viagem)?)", fold(label))
    return int(numbered[1]) if numbered else label


def _stops(rows: list[Row]) -> list[list[Row]]:
    """A client's rows on one trip are one stop, unless the sheet numbers them apart."""
    stops: dict[tuple[float, str], list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.get("stop", math.inf)):
        last = next(reversed(stops), None)
        key = last if last and last[1] == row["client"] else (row.get("stop", math.inf), row["client"])
        stops[key].append(row)
    return list(stops.values())


def _stop(rows: list[Row]) -> tuple[str, list[Drop]]:
    return rows[0]["client"], [Drop(row["product"], row["litres"]) for row in rows]


def routes_table(scenario: Scenario, plan: Plan | None = None) -> Table:
    """A plan as a sheet of routes. With no plan, a few orders show the form."""
    day, several = Day(scenario), len(scenario.bases) > 1
    layout = replace(ROUTES, columns=tuple(c for c in ROUTES.columns if several or c.key != "base"))
    if plan is None:
        first = {"truck": t.id, "base": day.home(t).id} if (t := next(iter(scenario.trucks), None)) else {}
        return table_of(
            layout, [{**dict(o), **first, "trip": str(n)} for n, o in enumerate(scenario.orders[:3], 1)]
        )
    products = {order.id: order.product for order in scenario.orders}
    litres: dict[tuple[str | None, ...], float] = defaultdict(float)
    for route in plan.routes:
        for number, trip in enumerate(route.trips, 1):
            for stop in trip.stops:
                for load in stop.loads:
                    litres[
                        route.truck, str(number), trip.base, stop.client, products.get(load.order, "?")
                    ] += load.litres
    keys = ("truck", "trip", "base", "client", "product", "litres")
    return table_of(
        layout, [dict(zip(keys, (*drop, amount), strict=True)) for drop, amount in litres.items()]
    )
