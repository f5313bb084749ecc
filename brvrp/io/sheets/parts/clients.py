"""The clients: their rows merged, their hours and tanks worked out, and each given a place."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from brvrp.io.sheets.coordinates import read_position
from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.headers import unit_in
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import ADDRESS_PARTS
from brvrp.io.sheets.numbers import LEAST_LITRES, VOLUME, Numbers, scaled
from brvrp.io.sheets.records import Record, Span, differs, disagreement, merge, take_pump
from brvrp.io.sheets.shapes import Rows
from brvrp.io.sheets.times import DAY
from brvrp.io.sheets.words import listed, shown
from brvrp.io.tables import plain_number
from brvrp.io.towns import UnknownTown, find_town
from brvrp.text import Text

NO_POSITION = Text("no position and no order", "sem posição e sem pedido")

Hours = tuple[float, float]

ANY_PRODUCT = "Total"


def finish_clients(
    rows: Rows, records: list[Record], bases: Sequence[dict[str, Any]], tell: bool = True
) -> list[Record]:
    """One record a client. Rows of one id must agree, but for their lists and their hours."""
    header, by_id, clients = rows.header, dict[str, Record](), list[Record]()
    tanks = {record: take_tanks(record, rows.log) for record in records}
    for record in records:
        if "id" not in header.places and "name" in record.values:
            record.values["id"] = record.values["name"]
        take_pump(record.values, "requires")
        only_hours = clients and record.values and set(record.values) <= {"window", "closed"}
        above = clients[-1] if only_hours else record
        first = by_id.setdefault(record.values["id"], record) if "id" in record.values else above
        if first is record or record.failed:
            clients.append(record)
        elif key := disagreement(first, record):
            differs(first, record, key, rows.log)
        else:
            merge(first, record)
    for client in clients:
        storage = Counter[str]()
        for record in (client, *client.merged):
            storage.update(tanks[record])
        client.values |= {"tanks": dict(storage)} if storage else {}
    if tell and (merged := [client for client in clients if client.merged]):
        cause = Text.of(
            "{n:,} client(s) stand in several rows, which were merged: {ids}",
            "{n:,} cliente(s) ocupam várias linhas, que foram unidas: {ids}",
            n=len(merged),
            ids=_ids(merged),
        )
        rows.note(cause)
    for client in clients:
        parts = [client.values.pop(key, None) for key in ADDRESS_PARTS]
        if any(parts) and "address" in client.values:
            client.values["address"] = ", ".join(filter(None, [client.values["address"], *parts]))
    _work_out_hours(rows, clients, [base.get("hours") or (0, DAY) for base in bases] or [(0, DAY)])
    return clients


def _ids(records: Sequence[Record]) -> str:
    return listed(record.values.get("id", "?") for record in records)


def _work_out_hours(rows: Rows, clients: list[Record], base_hours: list[Hours]) -> None:
    closing, nightly = [], []
    opens, closes = min(start for start, _ in base_hours), max(end for _, end in base_hours)
    for client in clients:
        values = client.values
        several, spans = values.pop("windows", []), values.pop("window", [])
        closed = [*values.pop("closed", ()), *(span for span in (*several, *spans) if span.closed)]
        closing += [client] if closed else []
        nightly += [client] if any(_this_morning(span, opens) for span in (*several, *spans)) else []
        if several:
            values["windows"] = _open_hours(several, closed, opens, closes)
        if spans or (closed and not several):
            hours = _joined(_open_hours(spans, closed, opens, closes))
            values |= {"window": hours[0]} if len(hours) == 1 or (several and hours) else {"windows": hours}
        if values.get("windows") == []:
            del values["windows"]
            cause = Text(
                "the client is closed in all its hours", "o cliente fica fechado em todo o seu horário"
            )
            key = next((key for key in ("closed", "closed_from") if key in client.header.places), "window")
            client.fail(cause, key, rows.log)
    if closing:
        cause = Text.of(
            "read as closed hours: {ids} receive(s) outside them",
            "lido como horário fechado: {ids} recebe(m) fora dele",
            ids=_ids(closing),
        )
        rows.note(cause, None, "closed" if "closed" in rows.header.places else "closed_from")
    if nightly:
        cause = Text.of(
            "a window that runs past midnight also holds early this morning: {ids}",
            "a janela que passa da meia-noite vale também no começo deste dia: {ids}",
            ids=_ids(nightly),
        )
        rows.note(cause)


def _this_morning(span: Span, opens: float) -> bool:
    """Whether last night's window is still open when the base opens."""
    return span.every_night and not span.closed and span.end - DAY > opens


def _open_hours(spans: list[Span], closed: list[Span], opens: float, closes: float) -> list[Hours]:
    hours: list[Hours] = []
    for span in spans:
        hours += [(0, span.end - DAY)] if _this_morning(span, opens) else []
        hours += [] if span.closed else [(span.start, span.end)]
    hours = hours or [(0, max(closes, DAY))]
    for start, end in ((span.start + day, span.end + day) for span in closed for day in (-DAY, 0, DAY)):
        if start < end:
            parts = (part for a, b in hours for part in ((a, min(b, start)), (max(a, end), b)))
            hours = [(a, b) for a, b in parts if a < b]
    return hours


def _joined(hours: list[Hours]) -> list[Hours]:
    """In order, with those that overlap made one."""
    joined: list[Hours] = []
    for start, end in sorted(hours):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def place_clients(
    rows: Rows,
    clients: list[Record],
    bases: Sequence[dict[str, Any]],
    ordering: Container[str],
    routed: Container[str],
) -> list[Record]:
    """Those that the day keeps. Only one that is `ordering` must have a place, and none that is `routed`."""
    near = [(base["lat"], base["lon"]) for base in bases if None not in (base.get("lat"), base.get("lon"))]
    exact = {client for client in clients if "approximate" in client.values}
    reasons = {client: locate(client, rows.log, near) for client in clients}
    unplaced = [c for c in clients if not has_position(c) and c.values.get("id") not in routed]
    idle = [c for c in unplaced if "id" in c.values and c.values["id"] not in ordering and not c.failed]
    idle = idle if len(unplaced) < len(clients) else []
    for client in unplaced:
        if (cause := reasons[client]) and client in idle:
            rows.log.notes.append(client.fault(cause, "town"))
        elif cause:
            client.fail(cause, "town", rows.log)
            client.failed |= {"lat", "lon"}
    if idle:
        cause = Text.of(
            "left out, as they have no position and no order: {ids}",
            "fora, pois não têm posição nem pedido: {ids}",
            ids=_ids(idle),
        )
        rows.note(cause, idle[0].source)
        rows.leave_out((r.source for c in idle for r in (c, *c.merged) if r.source), NO_POSITION, fuel=False)
    if in_town := [client for client in clients if client.values.get("approximate") and client not in exact]:
        cause = Text.of(
            "{n:,} client(s) were placed at the centre of their town, and marked as approximate: {ids}",
            "{n:,} cliente(s) foram postos no centro da cidade, e marcados como aproximados: {ids}",
            n=len(in_town),
            ids=_ids(in_town),
        )
        rows.note(cause, None, "town")
    gone = set(idle)
    return [client for client in clients if client not in gone]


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
            log.notes.append(record.header.fault(cause, record.row, place))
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


def has_position(record: Record) -> bool:
    """Half of one, or one that could not be read, counts: it gets its own fault."""
    return bool({"lat", "lon"} & {*record.values, *record.failed})


def locate(record: Record, log: Log, near: Sequence[tuple[float, float]] = ()) -> Text | None:
    """Takes the position from one cell, or else from the town. Gives the reason why a town would not do."""
    values = record.values
    text, town, state = (values.pop(key, None) for key in ("position", "town", "state"))
    if town and record.header.layout.key == "clients":
        values["town"] = f"{town}/{state}" if state and not town.endswith(state) else town
    if town and values.get("lat") == values.get("lon") == 0:  # how registers say that they have none
        del values["lat"], values["lon"]
    try:
        if text and not has_position(record):
            values["lat"], values["lon"] = read_position(text)
        elif town and not has_position(record):
            found = find_town(town, state, near)
            values.update(lat=found.lat, lon=found.lon, approximate=True)
    except Unreadable as error:
        record.fail(error.cause, "position", log)
    except UnknownTown as error:
        return error.cause
    record.failed |= {"lat", "lon"} if "position" in record.failed else set()
    return None
