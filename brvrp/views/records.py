"""Every table is records and the names of the columns to show, be it for a page, a workbook, CSV or pandas.

A record is a dict. One of a stop or a load also has the fields of its trip, unless it gives its own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from brvrp.analysis.unmet import Unmet
from brvrp.io.sheets.words import write_text
from brvrp.io.tables import Heading, Table, Time, Value
from brvrp.model import Day, Leg, Order, Stop, Violation
from brvrp.model.parameters import EPS
from brvrp.text import Text, clock, number, tr
from brvrp.views import labels
from brvrp.views.labels import Label
from brvrp.views.plan_view import PlanView, TripView

Record = dict[str, Any]


def column(en: str, pt: str, unit: str = "", decimals: int = 0) -> Label:
    return Label(Text(en, pt), unit=unit, decimals=decimals)


COLUMNS = {
    "truck": column("Truck", "Caminhão"),
    "carrier": column("Carrier", "Transportadora"),
    "trip": column("Trip", "Viagem"),
    "stop": column("Stop", "Parada"),
    "stops": column("Stops", "Paradas"),
    "client": column("Client", "Cliente"),
    "clients": column("Clients", "Clientes"),
    "name": column("Name", "Nome"),
    "order": column("Order", "Pedido"),
    "product": column("Product", "Produto"),
    "compartment": column("Compartment", "Compartimento"),
    "compartments": column("Compartments", "Compartimentos"),
    "base_name": column("Base", "Base"),
    "bay": column("Bay", "Baia"),
    "start": column("From", "De"),
    "end": column("To", "Até"),
    "loads_at": column("Loads at", "Carrega às"),
    "leaves_at": column("Leaves at", "Sai às"),
    "arrive": column("Arrives at", "Chega às"),
    "unloads_at": column("Unloads at", "Descarrega às"),
    "back_at": column("Back at", "Volta às"),
    "minutes": column("Minutes", "Minutos"),
    "litres": column("Litres", "Litros"),
    "load": column("Load", "Carga", "L"),
    "capacity": column("Capacity", "Capacidade", "L"),
    "kg": column("Weight", "Peso", "kg"),
    "drawn": column("Drawn", "Retirado", "L"),
    "stock": column("Stock", "Estoque", "L"),
    "left": column("Left", "Sobra", "L"),
    "km": column("km", "km", decimals=1),
    "idle_litre_km": labels.FIGURES["idle_km"],
    "unmet_litres": labels.FIGURES["unmet"],
    "stranded": labels.STRANDED,
    "nights": labels.FIGURES["nights"],
    "cause": column("Cause", "Causa"),
    "certainty": column("Certainty", "Certeza"),
}
"""The columns that tables share. A table passes those that are only its own."""
_IDS = ("truck", "base_name", "client", "order", "product")
_COUNTS = ("trip", "stop", "compartment", "bay")


def sheet(name: object, records: Iterable[Record], keys: str, **own: Label) -> Table:
    """For a workbook or CSV. An id that a reader would take for something else, such as `#N/A`, is quoted."""
    columns = _columns(keys, own)
    header = [
        Heading(label.title, _format(label) if key not in _COUNTS else None, label.note)
        for key, label in columns.items()
    ]
    rows = [[_cell(key, label, record.get(key)) for key, label in columns.items()] for record in records]
    return Table(str(name), header, rows)


def written(records: Iterable[Record], keys: str, **own: Label) -> list[list[str]]:
    """For a page: a heading row, then each record as people read it."""
    columns = _columns(keys, own)
    rows = ([_text(label, record.get(key)) for key, label in columns.items()] for record in records)
    return [[str(label.name) for label in columns.values()], *rows]


def plain(record: Record, keys: str) -> Record:
    """For programs: these fields, with times as clock times. `start=loads_at` renames one."""
    found = {key.split("=")[0]: record[key.split("=")[-1]] for key in keys.split()}
    return {key: clock(value.minutes) if isinstance(value, Time) else value for key, value in found.items()}


def _columns(keys: str, own: Mapping[str, Label]) -> dict[str, Label]:
    return {key: own.get(key) or COLUMNS[key] for key in keys.split()}


def _format(label: Label) -> str:
    return f"#,##0.{'0' * label.decimals}".rstrip(".")


def _cell(key: str, label: Label, value: Any) -> Value:
    """Litres keep their fractions, so that a plan reads back."""
    if isinstance(value, float):
        return round(value, 6 if key == "litres" else label.decimals or 2 * (label.unit in ("", "L")))
    return write_text(value) if key in _IDS and value is not None else value


def _text(label: Label, value: Any) -> str:
    if isinstance(value, Time):
        return clock(value.minutes)
    return label.write(value) if isinstance(value, int | float) else value or ""


def of_trip(view: PlanView, trip: TripView) -> Record:
    figures = trip.figures
    return vars(figures) | {
        "carrier": trip.truck.carrier,
        "base": trip.base.id,
        "base_name": view.place_name(trip.base),
        "load": trip.loaded,
        "nights": len(trip.nights),
        "loads_at": Time(figures.start),
        "leaves_at": Time(trip.leaves),
        "back_at": Time(figures.end),
        "minutes": figures.end - figures.start,
        "bay": trip.loading.bay,
        "fill": trip.fill,
        "kg": trip.kg,
        "idle_litre_km": view.idle_litre_km(figures),
        "clients": " → ".join(leg.destination.label for _, leg in trip.visits),
    }


def of_leg(view: PlanView, leg: Leg) -> Record:
    """With the stop that ends it."""
    times = {key: Time(getattr(leg, key)) for key in ("depart", "arrive", "start", "end")}
    return vars(leg) | times | {
        "carrier": view.day.trucks[leg.truck].carrier,
        "base": leg.base.id,
        "base_name": view.place_name(leg.base),
        "origin": leg.origin.id,
        "destination": leg.destination.id,
        "idle_litre_km": view.idle_litre_km(leg),
        "base_km": view.base_km(leg.destination, leg.base),
    }  # fmt: skip


def stops(view: PlanView, trip: TripView) -> Iterator[Record]:
    for place, (stop, leg) in enumerate(trip.visits, 1):
        yield of_leg(view, leg) | {
            "stop": place,
            "client": stop.client,
            "name": leg.destination.name,
            "label": leg.destination.label,
            "litres": stop.litres,
            "loads": stop.loads,
            "deliveries": list(_deliveries(view, stop)),
        }


def _deliveries(view: PlanView, stop: Stop) -> Iterator[Record]:
    """Each order at a stop, and the compartments to open for it."""
    loads = defaultdict(list)
    for load in stop.loads:
        loads[load.order].append(load)
    for order, own in loads.items():
        yield {
            "order": order,
            "product": view.product(order),
            "litres": sum(load.litres for load in own),
            "slots": sorted(load.compartment for load in own),
            "note": "; ".join(_notes(view, view.day.orders[order])) if order in view.day.orders else "",
        }


def _notes(view: PlanView, order: Order) -> Iterator[str]:
    """What the driver may have to tell the client."""
    if order.urgent:
        yield tr("urgent", "urgente")
    if order.due is not None:
        yield tr("due by {time}", "prazo: {time}", time=clock(order.due))
    if order.up_to and view.unloaded[order.id] > order.litres + EPS:
        words = "ordered {n:,.0f} L, takes up to {most:,.0f} L", "pediu {n:,.0f} L, aceita até {most:,.0f} L"
        yield tr(*words, n=order.litres, most=order.up_to)


def breaks(view: PlanView) -> Iterator[Record]:
    for trip in view.trips:
        for pause in trip.breaks:
            yield vars(pause) | {
                "carrier": trip.truck.carrier,
                "start": Time(pause.start),
                "end": Time(pause.end),
                "minutes": pause.end - pause.start,
                "what": str(labels.BREAKS[pause.kind]),
                "where": pause.where,
                "whereabouts": view.whereabouts(trip, pause),
            }


def of_loading(view: PlanView, trip: TripView) -> Record:
    return of_trip(view, trip) | {"start": Time(trip.loading.start), "end": Time(trip.loading.end)}


def drawn(view: PlanView) -> Iterator[Record]:
    """The litres loaded, by base and product. A part of the fleet is not told what the others leave."""
    litres: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for trip in view.trips:
        for load in (load for stop in trip.loaded_for for load in stop.loads):
            litres[trip.base.id][view.product(load.order)] += load.litres
    for base in view.bases:
        stock = (base.stock or {}) if view.whole_bases else {}
        for product in sorted({*litres[base.id], *stock}):
            taken, had = litres[base.id][product], stock.get(product)
            amounts = {"drawn": taken, "stock": had, "left": None if had is None else had - taken}
            yield {"base": base.id, "base_name": view.place_name(base), "product": product, **amounts}


def unmet(day: Day, items: Iterable[Unmet]) -> Iterator[Record]:
    """One for each order. Where its litres have several causes, each cause names its part."""
    by_order = defaultdict(list)
    for item in items:
        by_order[item.order].append(item)
    for id, parts in by_order.items():
        order = day.orders[id]
        causes = (f"{part.cause.title}" + f" ({number(part.litres)} L)" * (len(parts) > 1) for part in parts)
        yield {
            "order": id,
            "client": order.client,
            "name": day.clients[order.client].name,
            "product": order.product,
            "unmet_litres": sum(part.litres for part in parts),
            "cause": "; ".join(causes),
            "certainty": "; ".join(part.certainty for part in parts),
            "evidence": " ".join(str(part.evidence) for part in parts),
            "remedy": " ".join(str(part.remedy) for part in parts),
        }


def violations(found: Iterable[Violation]) -> Iterator[Record]:
    return (vars(one) | {"code": one.cause.name, "cause": one.what} for one in found)


def used(view: PlanView, keys: str, **more: object) -> str:
    """These keys, but for those that the plan has no use for, and those that `more` sets false."""
    wanted: dict[str, object] = {
        "base_name": view.several_bases,
        "bay": any(base.bays for base in view.bases),
        "nights": any(trip.nights for trip in view.trips),
        "stranded": any(trip.breakdown for trip in view.trips),
        **more,
    }
    return " ".join(key for key in keys.split() if wanted.get(key, True))
