"""What trips come to for a carrier, which is paid by volume and by the km from the trip's base."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Literal

from brvrp.io.sheets.words import listed
from brvrp.model import InputError, Scenario
from brvrp.model.tariff import trip_pay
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
            "Each delivery at the tariff for its distance from the base, with any minimum and nights.",
            "Cada entrega pela tarifa da sua distância da base, com o mínimo e os pernoites, se houver.",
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
    unpriced: int = 0
    """How many of its trips the tariff has no price for."""

    @property
    def record(self) -> dict[str, object]:
        counts = {"losing_trips": self.losing, "unpriced_trips": self.unpriced}
        return dict(zip(LEVELS["trip"], self.key, strict=True), **self.measures, **counts)

    @property
    def flags(self) -> list[str]:
        """A truck that loses money needs no count of its trips that do."""
        _, truck, _ = self.key
        flags, count = [tr("loses money", "dá prejuízo")] * loses_money(self.measures), self.losing
        if count and not (flags and truck):
            one = "1 trip at a loss", "1 viagem no prejuízo"
            many = "{n:,} trips at a loss", "{n:,} viagens no prejuízo"
            flags.append(tr(*(one if count == 1 else many), n=count))
        return [*self.remarks, *flags, *[tr("no price", "sem preço")] * bool(self.unpriced)]


def require_carrier(name: str, days: Iterable[Scenario]) -> None:
    if name not in (known := {truck.carrier or "" for day in days for truck in day.trucks}):
        raise InputError.of(
            "there is no carrier '{name}'. The trucks have: {known}",
            "não existe a transportadora '{name}'. Os caminhões têm: {known}",
            name=name,
            known=listed(f"'{one}'" for one in sorted(known)),
        )


def _deliveries(view: PlanView, trip: TripView) -> list[tuple[float, float]]:
    """Km from the base, and litres."""
    legs = (leg for leg in trip.legs if leg.dropped_litres)
    return [(view.base_km(leg.destination, leg.base), leg.dropped_litres) for leg in legs]


def _pay(view: PlanView, trip: TripView) -> float | None:
    bands = view.scenario.bands_of(trip.truck.carrier)
    return trip_pay(bands, _deliveries(view, trip), len(trip.nights)) if bands else None


def has_tariff(view: PlanView) -> bool:
    """Whether any carrier in view is paid, if only by a freight rate."""
    return any(map(view.scenario.bands_of, view.carriers))


def unpriced(view: PlanView) -> list[TripView]:
    """Where some carrier is paid: the trips that go beyond their last band, or that have no tariff."""
    return [trip for trip in view.trips if _pay(view, trip) is None] if has_tariff(view) else []


def measures(view: PlanView, trips: Sequence[TripView]) -> Measures:
    """What these trips come to, by the keys of `MEASURES`.

    What needs a price that is not set is `None`, also if only one trip lacks it, and so is a ratio with
    nothing to divide by.
    """
    legs = [leg for trip in trips for leg in trip.legs]
    litres, room = sum(t.figures.litres for t in trips), sum(t.figures.capacity for t in trips)
    km, hours = sum(leg.km for leg in legs), _hours(trips)
    paid = sum(leg.dropped_litres * view.base_km(leg.destination, leg.base) for leg in legs)
    each = [_pay(view, trip) for trip in trips]
    pay = None if None in each or not (trips or has_tariff(view)) else math.fsum(filter(None, each))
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
    parts, lacking = shares(view) if by == "carrier" else {}, set(map(id, unpriced(view)))

    def line(key: Key, name: str, detail: str, trips: Sequence[TripView]) -> Line:
        found = measures(view, trips) | parts.get(key[0], {})
        remarks = [trip.broke_down for trip in trips if trip.breakdown and by != "carrier"]
        remarks += [str(labels.OUT).lower()] * (by == "truck" and key[1] in view.plan.dispatch.out)
        own = set(map(id, trips))
        return Line(key, name, detail, found, len(own & losing), tuple(remarks), unpriced=len(own & lacking))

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
    return day.model_copy(update={"trucks": trucks, "tariff": (), "freight_rate": None})


def priced(view: PlanView, rate: float | None, money: bool = True) -> PlanView:
    """The view at this one rate for all. With none, at its day's prices, or with none unless `money`."""
    own = copy(view)
    if rate:
        own.scenario = view.scenario.model_copy(update={"tariff": (), "freight_rate": float(rate)})
    elif not money:
        own.scenario = without_prices(view.scenario)
        trucks = {truck.id: truck for truck in own.scenario.trucks}
        own.trucks = [trucks[truck.id] for truck in view.trucks]
        own.trips = [replace(trip, truck=trucks[trip.truck.id]) for trip in view.trips]
    return own


def paid_as(view: PlanView, other: PlanView) -> PlanView:
    """The view at the other's tariff and freight rate, if it has any."""
    own, (tariff, rate) = copy(view), (other.scenario.tariff, other.scenario.freight_rate)
    if tariff or rate:
        own.scenario = view.scenario.model_copy(update={"tariff": tariff, "freight_rate": rate})
    return own


def unpriced_note(view: PlanView) -> str:
    """Why pay is missing, if it is."""
    if not (trips := unpriced(view)):
        return ""
    said = tr(
        "Trips with no price: {n:,}. Totals that include them have no pay.",
        "Viagens sem preço: {n:,}. Os totais que as incluem ficam sem receita.",
        n=len(trips),
    )
    banded = [trip for trip in trips if view.scenario.bands_of(trip.truck.carrier)]
    if not banded:
        return f"{said} {tr('Their carrier has no tariff.', 'A transportadora delas não tem tarifa.')}"
    far = max(banded, key=lambda trip: max(_deliveries(view, trip)))
    return tr(
        "{said} {trip} delivers {km:,.1f} km from the base, and the last band ends at {end:,g} km.",
        "{said} {trip} entrega a {km:,.1f} km da base, e a última faixa termina em {end:,g} km.",
        said=said,
        trip=far.title,
        km=max(_deliveries(view, far))[0],
        end=view.scenario.bands_of(far.truck.carrier)[-1].end,
    )


def price_notes(view: PlanView) -> list[str]:
    """What the reader of this view's money should know."""
    notes = [*filter(None, [unpriced_note(view)])]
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
