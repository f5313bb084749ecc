"""What trips come to for a carrier, which is paid by volume × the km from the base to the client."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from brvrp.model import Scenario
from brvrp.runs.prices import has_prices
from brvrp.text import Text, clock, tr
from brvrp.views import labels
from brvrp.views.labels import Label
from brvrp.views.names import is_synthetic
from brvrp.views.plan_view import PlanView, TripView

Level = Literal["trip", "truck", "carrier"]
Measures = dict[str, float | None]


def _money(name: Text, help: Text, better: int = 1) -> Label:
    return Label(name, help, "R$", decimals=2, better=better)


MEASURES = {
    "fill": labels.FILL,
    "paid_per_km": Label(
        Text("Paid volume per km driven", "Volume pago por km rodado"),
        Text(
            "Paid volume × distance, over all the km driven: the litres that each km is paid for.",
            "Volume × distância pago, dividido por todos os km rodados: os litros que cada km remunera.",
        ),
        "L·km/km",
        better=1,
    ),
    "trips": labels.TRIPS,
    "litres": Label(
        Text("Delivered", "Entregue"),
        Text("Volume unloaded at clients.", "Volume descarregado nos clientes."),
        "L",
        better=1,
    ),
    "km": replace(labels.FIGURES["km"], better=0),
    "hours": Label(
        Text("Hours", "Horas"),
        Text(
            "From each truck's first loading to its last return, with breaks and waiting.",
            "Do primeiro carregamento ao último retorno de cada caminhão, com pausas e esperas.",
        ),
        "h",
        decimals=1,
        better=0,
    ),
    "empty_km": Label(
        Text("Empty running", "Rodagem vazia"),
        Text(
            "Km with nothing on board: the returns to the base.", "Km sem carga a bordo: os retornos à base."
        ),
        "km",
    ),
    "idle_km": labels.FIGURES["idle_km"],
    "paid": Label(
        Text("Paid volume × distance", "Volume × distância pago"),
        Text(
            "Litres delivered × the client's distance from the base, whatever the route.",
            "Litros entregues × distância da base ao cliente, qualquer que seja a rota.",
        ),
        "L·km",
        better=1,
    ),
    "share": Label(
        Text("Share of the work", "Parte do trabalho"),
        Text(
            "The carrier's part of the day's paid volume × distance.",
            "A parte da transportadora no volume × distância pago do dia.",
        ),
        "%",
        decimals=1,
        better=0,
    ),
    "due": Label(
        Text("Due", "Cota"),
        Text(
            "The share agreed or, with no agreement, the carrier's part of the fleet's capacity.",
            "A parte combinada ou, sem acordo, a parte da transportadora na capacidade da frota.",
        ),
        "%",
        decimals=1,
        better=0,
    ),
    "pay": _money(
        Text("Pay", "Receita"),
        Text(
            "Paid volume × distance, at the freight rate.",
            "Volume × distância pago, vezes a tarifa de frete.",
        ),
    ),
    "cost": _money(
        Text("Cost", "Custo"),
        Text(
            "Each truck's day, trips and km. Its trips share the day's cost by their hours.",
            "A diária, as viagens e os km de cada caminhão. A diária é rateada pelas horas de cada viagem.",
        ),
        better=-1,
    ),
    "margin": _money(Text("Margin", "Margem"), Text("Pay less cost.", "Receita menos custo.")),
    "pay_per_km": _money(
        Text("Pay per km", "Receita por km"),
        Text("Pay over all the km driven.", "Receita dividida por todos os km rodados."),
    ),
    "pay_per_hour": _money(
        Text("Pay per hour", "Receita por hora"),
        Text(
            "Pay over the hours from first loading to last return.",
            "Receita dividida pelas horas do primeiro carregamento ao último retorno.",
        ),
    ),
}
MONEY = ("pay", "cost", "margin", "pay_per_km", "pay_per_hour")


@dataclass(frozen=True)
class Line:
    """A trip, a truck or a carrier. `key` is its carrier, truck and trip, as far as it has them."""

    key: tuple[str, str | None, int | None]
    name: str
    detail: str
    measures: Measures
    losing: int = 0
    """How many of its trips lose money."""


def measures(view: PlanView, trips: Sequence[TripView], rate: float | None = None) -> Measures:
    """What these trips come to, by the keys of `MEASURES`. `rate` replaces the day's freight rate.

    What needs a price that is not set is `None`, and so is a ratio with nothing to divide by.
    """
    legs = [leg for trip in trips for leg in trip.legs]
    litres, room = sum(t.figures.litres for t in trips), sum(t.figures.capacity for t in trips)
    km, hours = sum(leg.km for leg in legs), _hours(trips)
    paid = sum(leg.dropped_litres * view.base_km(leg.destination, leg.base) for leg in legs)
    rate = float(rate) if rate else view.scenario.freight_rate
    pay = rate * paid / 1000 if rate else None
    costed = any(truck.cost for truck in [trip.truck for trip in trips] or view.trucks)
    cost = sum(trip.cost for trip in trips) if costed else None
    return {
        "fill": 100 * litres / room if room else None,
        "paid_per_km": paid / km if km else None,
        "trips": len(trips),
        "litres": litres,
        "km": km,
        "hours": hours,
        "empty_km": sum(leg.km for leg in legs if leg.carried_litres < 1e-6),
        "idle_km": sum(map(view.idle_litre_km, legs)),
        "paid": paid,
        "pay": pay,
        "cost": cost,
        "margin": None if pay is None or cost is None else pay - cost,
        "pay_per_km": pay / km if pay is not None and km else None,
        "pay_per_hour": pay / hours if pay is not None and hours > 0 else None,
    }


def _hours(trips: Sequence[TripView]) -> float:
    times: dict[str, list[float]] = defaultdict(list)
    for trip in trips:
        times[trip.truck.id] += [trip.figures.start, trip.figures.end]
    return sum(max(own) - min(own) for own in times.values()) / 60


def shares(view: PlanView) -> dict[str, Measures]:
    """Each carrier's `share` of the whole plan's paid work and its `due`, as `share_gap` counts them."""
    day, due = view.day, view.day.due_shares()
    work = dict.fromkeys([*(truck.carrier or "" for truck in view.scenario.trucks), *due], 0.0)
    for leg in view.report.legs:
        if leg.client:
            km = day.base_km(day.clients[leg.client], leg.base) or 0
            work[day.trucks[leg.truck].carrier or ""] += leg.dropped_litres * km
    total = sum(work.values())
    return {
        carrier: {"share": 100 * own / total if total else None, "due": 100 * due.get(carrier, 0)}
        for carrier, own in work.items()
    }


def loses_money(found: Measures) -> bool:
    return round(found["margin"] or 0, 2) < 0


def lines(view: PlanView, by: Level, rate: float | None = None) -> list[Line]:
    """A line for each trip, truck or carrier in view, also for those that stay at the base."""
    losing = {id(trip) for trip in view.trips if loses_money(measures(view, [trip], rate))}
    parts = shares(view) if by == "carrier" else {}
    return [
        Line(
            key,
            name,
            detail,
            measures(view, trips, rate) | parts.get(key[0], {}),
            sum(id(trip) in losing for trip in trips),
        )
        for key, name, detail, trips in _groups(view, by)
    ]


def _groups(
    view: PlanView, by: Level
) -> Iterator[tuple[tuple[str, str | None, int | None], str, str, list[TripView]]]:
    if by == "carrier":
        without_trucks = [name for name in view.scenario.shares or () if name not in view.carriers]
        for carrier in view.carriers + without_trucks * view.whole:
            yield (carrier, None, None), labels.carrier_name(carrier), "", view.only(carrier=carrier).trips
        return
    working = view.trips_by_truck()
    for truck in view.trucks:
        carrier, trips = truck.carrier or "", working.get(truck.id, [])
        if by == "truck":
            yield (carrier, truck.id, None), truck.id, labels.litres(truck.capacity), trips
            continue
        for trip in trips:
            when = f"{clock(trip.figures.start)} – {clock(trip.figures.end)}"
            yield (carrier, truck.id, trip.figures.trip), trip.title, when, [trip]


def without_prices(day: Scenario) -> Scenario:
    trucks = tuple(truck.model_copy(update={"cost": None}) for truck in day.trucks)
    return day.model_copy(update={"trucks": trucks, "freight_rate": None})


def price_notes(view: PlanView) -> list[str]:
    """What the reader of this view's money should know."""
    notes = []
    if is_synthetic(view.scenario) and has_prices(view.scenario):
        notes.append(
            tr(
                "This day is synthetic, and its prices are illustrative.",
                "Este dia é sintético, e os preços são ilustrativos.",
            )
        )
    used = {trip.truck.id: trip.truck for trip in view.trips}.values()
    if 0 < (free := sum(not truck.cost for truck in used)) < len(used):
        notes.append(
            tr(
                "Trucks used that have no costs, and count as free in the totals: {n:,}.",
                "Caminhões usados sem custos informados, que entram nos totais como gratuitos: {n:,}.",
                n=free,
            )
        )
    return notes
