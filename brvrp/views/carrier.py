"""A plan as one carrier sees it. Carriers are paid by volume × the distance from the base to the client."""

from collections.abc import Sequence
from dataclasses import replace

from brvrp.model import InputError
from brvrp.text import Text, language
from brvrp.views import labels
from brvrp.views.basemap import page_of
from brvrp.views.cards import Card, amount_card, card_row, change
from brvrp.views.labels import Label
from brvrp.views.markup import Html, fragment, templates
from brvrp.views.plan_view import PlanView, TripView
from brvrp.views.routes import route_map
from brvrp.views.tanker import loaded_tankers

MEASURES = {
    "fill": labels.FILL,
    "paid_per_km": Label(
        Text("Paid per km driven", "Pago por km rodado"),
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
    "revenue": Label(
        Text("Revenue", "Receita"),
        Text(
            "Paid volume × distance, at the freight rate.",
            "Volume × distância pago, vezes a tarifa de frete.",
        ),
        "R$",
        decimals=2,
        better=1,
    ),
    "revenue_per_km": Label(
        Text("Revenue per km", "Receita por km"),
        Text("Revenue over all the km driven.", "Receita dividida por todos os km rodados."),
        "R$",
        decimals=2,
        better=1,
    ),
}
TRUCK_COLUMNS = ("trips", "litres", "km", "empty_km", "paid_per_km", "revenue")


def measures(view: PlanView, trips: Sequence[TripView], rate: float | None = None) -> dict[str, float | None]:
    """What these trips come to, by the keys of `MEASURES`. A ratio with nothing to divide by is `None`."""
    legs = [leg for trip in trips for leg in trip.legs]
    litres, room = sum(t.figures.litres for t in trips), sum(t.figures.capacity for t in trips)
    km = sum(leg.km for leg in legs)
    paid = sum(leg.dropped_litres * view.base_km(leg.destination) for leg in legs)
    found = {
        "fill": 100 * litres / room if room else None,
        "paid_per_km": paid / km if km else None,
        "trips": len(trips),
        "litres": litres,
        "km": km,
        "empty_km": sum(leg.km for leg in legs if leg.carried_litres < 1e-6),
        "idle_km": sum(map(view.idle_litre_km, legs)),
        "paid": paid,
    }
    if rate:
        revenue = rate * paid / 1000
        found |= {"revenue": revenue, "revenue_per_km": revenue / km if km else None}
    return found


def _cards(own: PlanView, reference: PlanView | None, rate: float | None) -> list[Card]:
    before = measures(reference, reference.trips, rate) if reference else {}
    cards = []
    for key, amount in measures(own, own.trips, rate).items():
        label, old = MEASURES[key], before.get(key)
        if amount is None:
            cards.append(Card(str(label.name), "–", str(label.help)))
        elif old is None:
            cards.append(amount_card(label, amount))
        else:
            note = change(label, old, amount)
            cards.append(amount_card(label, amount, note.text, note.tone, f"ref.: {label.write(old)}"))
    return cards


def _truck_rows(own: PlanView, reference: PlanView | None, rate: float | None) -> list[dict[str, object]]:
    """Every truck of the carrier in either plan, also those that stay at the base."""
    now, before = own.trips_by_truck(), reference.trips_by_truck() if reference else {}
    trucks = {truck.id: truck for view in (own, reference) if view for truck in view.trucks}
    return [
        {
            "truck": truck,
            "now": measures(own, now.get(name, []), rate),
            "before": measures(reference, before.get(name, []), rate) if reference else None,
        }
        for name, truck in trucks.items()
    ]


def _truck_columns(rate: float | None) -> dict[str, Label]:
    return {key: MEASURES[key] for key in TRUCK_COLUMNS if rate or key != "revenue"}


def carrier_cards(own: PlanView, reference: PlanView | None = None, rate: float | None = None) -> Html:
    """The figures of a carrier's part of a plan, in large type."""
    return card_row(_cards(own, reference, rate), large=True)


def truck_table(own: PlanView, reference: PlanView | None = None, rate: float | None = None) -> Html:
    return fragment("trucks", _truck_rows(own, reference, rate), _truck_columns(rate), large=True)


def carrier_report(
    view: PlanView, carrier: str, *, against: PlanView | None = None, rate: float | None = None
) -> Html:
    """A self-contained page to send to a carrier, or to print. `rate` is in R$ per 1,000 L per km.

    It holds only that carrier's trucks and the clients that they stop at. The plans' names are left out too,
    as they may speak of other carriers.
    """
    if carrier not in view.carriers:
        raise InputError.of(
            "there is no carrier '{name}'", "não existe a transportadora '{name}'", name=carrier
        )
    own, reference = view.only(carrier=carrier), against.only(carrier=carrier) if against else None
    page = (
        templates()
        .get_template("carrier.html")
        .render(
            language="pt-BR" if language() == "pt" else "en",
            carrier=labels.carrier_name(carrier),
            day=view.scenario.name,
            other_day=against.scenario.name if against and against.scenario != view.scenario else None,
            cards=_cards(own, reference, rate),
            trucks=_truck_rows(own, reference, rate),
            columns=_truck_columns(rate),
            tankers=loaded_tankers(own),
            route_map=page_of(route_map(own, tiles=False)) if own.trips else None,
            violations=own.violations,
            rate=rate,
            estimate=labels.estimate_note(view.scenario),
        )
    )
    return Html(page)
