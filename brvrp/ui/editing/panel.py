"""The words of the panel: what is picked, what is not delivered, and what each offer would change."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from brvrp.analysis.editing import Offer, Spot
from brvrp.analysis.editing.offers import shifted
from brvrp.analysis.state import State
from brvrp.model import Figures, Order, Trip, TripFigures
from brvrp.text import Text, clock, tr
from brvrp.ui.editing.timeline import trip_title
from brvrp.views import labels, theme

MOST_COMPARTMENTS = 16

_CHANGES = {
    "unmet": Text("{n} L not delivered", "{n} L não entregues"),
    "km": Text("{n} km", "{n} km"),
    "idle": Text("{n} L idle", "{n} L ociosos"),
    "extra_visits": Text("extra visits {n}", "visitas extras {n}"),
    "cost": Text("cost R$ {n}", "custo R$ {n}"),
}


@dataclass(frozen=True)
class Cell:
    """A compartment of the picked trip."""

    size: float
    title: str
    text: str = ""
    colour: str = ""
    dim: bool = False


def undelivered(state: State) -> dict[str, list[Order]]:
    """By client id, urgent clients first."""
    by_client = defaultdict(list)
    for order in sorted(
        (state.day.orders[id] for id in state.report.unmet_litres), key=lambda o: not o.urgent
    ):
        by_client[order.client].append(order)
    return by_client


def unmet_litres(state: State, orders: list[Order]) -> float:
    return sum(state.report.unmet_litres[order.id] for order in orders)


def figures_at(state: State, spot: Spot) -> TripFigures:
    return next(trip for trip in state.report.trips if (trip.truck, trip.trip) == spot[:2])


def trip_at(state: State, spot: Spot) -> Trip:
    return state.trips(spot.truck)[spot.trip - 1]


def cells(state: State, spot: Spot) -> list[Cell]:
    """None for a truck with too many compartments to draw."""
    day, compartments = state.day, state.day.trucks[spot.truck].compartments
    if len(compartments) > MOST_COMPARTMENTS:
        return []
    colours = theme.product_colours(order.product for order in day.scenario.orders)
    found = [
        Cell(part.litres, f"{labels.litres(part.litres)} · {tr('empty', 'vazio')}") for part in compartments
    ]
    for number, stop in enumerate(trip_at(state, spot).stops, 1):
        for load in stop.loads:
            if 1 <= load.compartment <= len(found):
                product = day.orders[load.order].product
                found[load.compartment - 1] = Cell(
                    compartments[load.compartment - 1].litres,
                    f"{labels.litres(load.litres)} · {product} · {day.clients[stop.client].label}",
                    str(number),
                    colours[product],
                    spot.stop not in (None, number),
                )
    return found


def offer_place(offer: Offer) -> tuple[str, str]:
    """A heading, and a line on when and how."""
    place, trip = offer.place, trip_at(offer.after, offer.place)
    at = clock(trip.start if place.stop is None else trip.stops[place.stop - 1].start)
    words = ("unloads at {at}", "descarrega às {at}") if place.stop else ("loads at {at}", "carrega às {at}")
    if offer.kind == "swap" and offer.target.stop:
        client = trip_at(offer.before, offer.target).stops[offer.target.stop - 1].client
        how = tr(
            "in place of {client}", "no lugar de {client}", client=offer.before.day.clients[client].label
        )
    elif offer.kind == "swap":
        how = tr("the trips change places", "as viagens trocam de lugar")
    elif offer.kind == "stop":
        how = tr("as stop {n}", "como parada {n}", n=place.stop)
    else:
        how = tr("a new trip", "viagem nova") if place.stop else tr("the whole trip", "a viagem inteira")
    if len((day := offer.after.day).bases) > 1:
        how += " · " + day.base_of(day.trucks[place.truck], trip.base).label
    return trip_title(place), f"{how}, {tr(*words, at=at)}"


def offer_changes(offer: Offer) -> Iterator[tuple[str, str]]:
    """Each figure that changes, with `good` or `bad`. The distance is always there."""
    before: Figures = offer.before.report.figures
    for key, words in _CHANGES.items():
        unit = offer.before.day.scenario.unit_litres if key in ("unmet", "idle") else 1
        change = round((getattr(offer.figures, key) - getattr(before, key)) * unit)
        if key == "unmet" and change < 0:
            yield tr("delivers {n:,} L", "entrega {n:,} L", n=-change), "good"
        elif change:
            yield tr(words.en, words.pt, n=signed(change)), "good" if change < 0 else "bad"
        elif key == "km":
            yield tr("same km", "mesmos km"), ""


def offer_shifts(offer: Offer) -> str:
    return str(shifted(offer.before, offer.shifts)) if offer.shifts else ""


def offer_faults(offer: Offer) -> list[str]:
    """The rules that it would break. The truck is named where it is not the one offered."""
    words = (v.what if v.truck == offer.place.truck else f"{v.truck}: {v.what}" for v in offer.broken)
    return list(dict.fromkeys(words))


def signed(amount: float, decimals: int = 0) -> str:
    return labels.Label(Text("", ""), Text("", ""), decimals=decimals).write(amount, signed=True)
