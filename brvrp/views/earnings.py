"""What trips come to for a carrier, which is paid by volume × the km from the trip's base."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Literal

from brvrp.model import Scenario
from brvrp.runs.prices import has_prices
from brvrp.text import Text, tr
from brvrp.views import labels
from brvrp.views.labels import Label
from brvrp.views.names import is_synthetic
from brvrp.views.plan_view import PlanView, TripView

Level = Literal["trip", "truck", "carrier"]
LEVELS = {"carrier": ["carrier"], "truck": ["carrier", "truck"], "trip": ["carrier", "truck", "trip"]}
"""The columns that tell each level's lines apart."""
Key = tuple[str, str | None, int | None]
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
    "litres": labels.DELIVERED,
    "stranded": labels.STRANDED,
    "km": replace(labels.FIGURES["km"], better=0),
    "hours": Label(
        Text("Hours", "Horas"),
        Text(
            "Each truck's working days, with breaks and waiting, and without nights.",
            "As jornadas de cada caminhão, com pausas e esperas, e sem os pernoites.",
        ),
        "h",
        decimals=1,
        better=0,
    ),
    "empty_km": labels.EMPTY_RUNNING,
    "idle_km": labels.FIGURES["idle_km"],
    "paid": Label(
        Text("Paid volume × distance", "Volume × distância pago"),
        Text(
            "Litres delivered × the client's distance from the trip's base, whatever the route.",
            "Litros entregues × distância da base da viagem ao cliente, qualquer que seja a rota.",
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
        Text("Due share", "Cota"),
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
            "Each truck's day, trips, km and nights. Its trips share the day's cost by their hours.",
            "Diária, viagens, km e pernoites de cada caminhão. A diária é rateada pelas horas das viagens.",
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
        Text("Pay over the hours of the working days.", "Receita dividida pelas horas das jornadas."),
    ),
}
MONEY = ("pay", "cost", "margin", "pay_per_km", "pay_per_hour")


@dataclass(frozen=True)
class Line:
    """A trip, a truck or a carrier. `key` is its carrier, truck and trip, as far as it has them."""

    key: Key
    name: str
    detail: str
    measures: Measures
    losing: int = 0
    """How many of its trips lose money."""
    remarks: tuple[str, ...] = ()
    """A breakdown, or that the truck is out."""
    before: Measures | None = None
    """What it came to in a reference plan."""

    @property
    def record(self) -> dict[str, object]:
        return dict(zip(LEVELS["trip"], self.key, strict=True), **self.measures, losing_trips=self.losing)

    @property
    def flags(self) -> list[str]:
        """A truck that loses money needs no count of its trips that do."""
        _, truck, _ = self.key
        flags, count = [tr("loses money", "dá prejuízo")] * loses_money(self.measures), self.losing
        if count and not (flags and truck):
            one = "1 trip at a loss", "1 viagem no prejuízo"
            many = "{n:,} trips at a loss", "{n:,} viagens no prejuízo"
            flags.append(tr(*(one if count == 1 else many), n=count))
        return [*self.remarks, *flags]


def measures(view: PlanView, trips: Sequence[TripView]) -> Measures:
    """What these trips come to, by the keys of `MEASURES`.

    What needs a price that is not set is `None`, and so is a ratio with nothing to divide by.
    """
    legs = [leg for trip in trips for leg in trip.legs]
    litres, room = sum(t.figures.litres for t in trips), sum(t.figures.capacity for t in trips)
    km, hours = sum(leg.km for leg in legs), _hours(trips)
    paid = sum(leg.dropped_litres * view.base_km(leg.destination, leg.base) for leg in legs)
    pay = rate * paid / 1000 if (rate := view.scenario.freight_rate) else None
    costed = any(truck.cost for truck in [trip.truck for trip in trips] or view.trucks)
    cost = sum(trip.cost for trip in trips) if costed else None
    return {
        "fill": 100 * sum(trip.loaded for trip in trips) / room if room else None,
        "paid_per_km": paid / km if km else None,
        "trips": len(trips),
        "litres": litres,
        "stranded": sum(trip.figures.stranded for trip in trips),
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
        times[trip.truck.id] += [trip.begins, trip.figures.end]
    asleep = sum(night.end - night.start for trip in trips for night in trip.nights)
    return (sum(max(own) - min(own) for own in times.values()) - asleep) / 60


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


def lines(view: PlanView, by: Level) -> list[Line]:
    """A line for each trip, truck or carrier in view, also for those that stay at the base."""
    losing = {id(trip) for trip in view.trips if loses_money(measures(view, [trip]))}
    parts = shares(view) if by == "carrier" else {}

    def line(key: Key, name: str, detail: str, trips: Sequence[TripView]) -> Line:
        found = measures(view, trips) | parts.get(key[0], {})
        remarks = [trip.broke_down for trip in trips if trip.breakdown and by != "carrier"]
        remarks += [str(labels.OUT).lower()] * (by == "truck" and key[1] in view.plan.dispatch.out)
        return Line(key, name, detail, found, sum(id(trip) in losing for trip in trips), tuple(remarks))

    if by == "carrier":
        without_trucks = [name for name in view.scenario.shares or () if name not in view.carriers]
        return [
            line((name, None, None), labels.carrier_name(name), "", view.only(carrier=name).trips)
            for name in view.carriers + without_trucks * view.whole
        ]
    working, bases = view.trips_by_truck(), view.base_names
    if by == "truck":
        return [
            line((t.carrier or "", t.id, None), t.id, labels.litres(t.capacity), working.get(t.id, []))
            for t in view.trucks
        ]
    return [
        line(
            (trip.truck.carrier or "", truck, trip.figures.trip),
            trip.title,
            " · ".join(filter(None, [bases.get(trip.base.id), trip.hours])),
            [trip],
        )
        for truck, trips in working.items()
        for trip in trips
    ]


def without_prices(day: Scenario) -> Scenario:
    trucks = tuple(truck.model_copy(update={"cost": None}) for truck in day.trucks)
    return day.model_copy(update={"trucks": trucks, "freight_rate": None})


def priced(view: PlanView, rate: float | None, money: bool = True) -> PlanView:
    """The view at this freight rate. With none, at its day's prices, or with no prices unless `money`."""
    own = copy(view)
    if rate:
        own.scenario = view.scenario.model_copy(update={"freight_rate": float(rate)})
    elif not money:
        own.scenario = without_prices(view.scenario)
        trucks = {truck.id: truck for truck in own.scenario.trucks}
        own.trucks = [trucks[truck.id] for truck in view.trucks]
        own.trips = [replace(trip, truck=trucks[trip.truck.id]) for trip in view.trips]
    return own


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
