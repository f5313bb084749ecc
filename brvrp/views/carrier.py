"""A plan as its carriers see it: cards, tables by trip, truck and carrier, and a report for one of them."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

from brvrp.model import InputError
from brvrp.text import language, tr
from brvrp.views import labels
from brvrp.views.basemap import page_of
from brvrp.views.cards import Card, amount_card, card_row, change
from brvrp.views.earnings import (
    MEASURES,
    MONEY,
    Level,
    Line,
    Measures,
    lines,
    loses_money,
    measures,
    price_notes,
    shares,
    without_prices,
)
from brvrp.views.markup import Html, fragment, templates
from brvrp.views.names import day_name
from brvrp.views.plan_view import PlanView
from brvrp.views.routes import route_map
from brvrp.views.tanker import loaded_tankers


@dataclass(frozen=True)
class Row:
    """A line of a table, with what it came to in the reference plan."""

    line: Line
    before: Measures | None

    @property
    def flags(self) -> list[str]:
        """A truck that loses money needs no count of its trips that do."""
        _, truck, _ = self.line.key
        flags, count = [tr("loses money", "dá prejuízo")] * loses_money(self.line.measures), self.line.losing
        if count and not (flags and truck):
            one = "1 trip at a loss", "1 viagem no prejuízo"
            many = "{n:,} trips at a loss", "{n:,} viagens no prejuízo"
            flags.append(tr(*(one if count == 1 else many), n=count))
        return flags


def _totals(own: PlanView, rate: float | None, with_share: bool) -> Measures:
    """With the share of the work, if `own` is one carrier among several."""
    parts = shares(own) if with_share else {}
    share = parts[own.carriers[0]] if len(own.carriers) == 1 and len(parts) > 1 else {}
    return measures(own, own.trips, rate) | share


def _cards(
    own: PlanView, reference: PlanView | None, rate: float | None, with_share: bool = True
) -> tuple[list[Card], list[Card]]:
    """The main figures, which are money where there are prices, and the others."""
    rate = rate or own.scenario.freight_rate
    now, before = _totals(own, rate, with_share), _totals(reference, rate, with_share) if reference else {}
    money = [key for key in MONEY if now[key] is not None]
    share, rest = ["share"] * ("share" in now), ["trips", "litres", "km", "empty_km", "idle_km"]
    if "pay" in money:
        groups = money, [*share, "fill", *rest]
    else:
        groups = ["fill", "paid_per_km", "paid", *share, *money], rest
    main, others = ([_card(key, now, before.get(key)) for key in keys] for keys in groups)
    return main, others


def _card(key: str, now: Measures, old: float | None) -> Card:
    label, amount = MEASURES[key], now[key]
    if amount is None:
        return Card(str(label.name), "–", str(label.help))
    card = amount_card(label, amount)
    if old is not None:
        note = change(label, old, amount)
        card = replace(card, note=note.text, tone=note.tone, detail=f"ref.: {label.write(old)}")
    if key == "share":
        return replace(card, note=tr("due: {n}", "cota: {n}", n=label.write(now["due"] or 0)))
    return replace(card, tone="alert") if key == "margin" and loses_money(now) else card


def _rows(view: PlanView, by: Level, reference: PlanView | None, rate: float | None) -> list[Row]:
    """Trucks and carriers that only the reference plan has are listed too."""
    rate = rate or view.scenario.freight_rate
    now = {line.key: line for line in lines(view, by, rate)}
    if not reference:
        return [Row(line, None) for line in now.values()]
    before = {line.key: line for line in lines(reference, by, rate)}
    nothing = measures(view, [], rate)
    gone = {key: replace(line, measures=nothing, losing=0) for key, line in before.items() if key not in now}
    return [
        Row(line, before[key].measures if key in before else nothing) for key, line in (now | gone).items()
    ]


def _table(view: PlanView, by: Level, reference: PlanView | None, rate: float | None) -> dict[str, object]:
    """The arguments of the template's table."""
    rows = _rows(view, by, reference, rate)
    if by == "carrier" and len(rows) > 1:
        rate = rate or view.scenario.freight_rate
        total = Line(("", None, None), "Total", "", measures(view, view.trips, rate))
        rows.append(Row(total, measures(reference, reference.trips, rate) if reference else None))
    money = [key for key in MONEY if any(row.line.measures[key] is not None for row in rows)]
    usual: Sequence[str] = ["km"] if "pay" in money else ["litres", "km", "empty_km", "paid_per_km"]
    lead = {"trip": ["fill"], "truck": ["fill", "trips"], "carrier": ["share", "due", "trips"]}[by]
    headings = {
        "trip": tr("Trip", "Viagem"),
        "truck": tr("Truck", "Caminhão"),
        "carrier": tr("Carrier", "Transportadora"),
    }
    columns = {key: MEASURES[key] for key in (*lead, *usual, *money)}
    widest = max([1, *(row.line.measures.get(key) or 0 for row in rows for key in ("share", "due"))])
    return {"heading": headings[by], "rows": rows, "columns": columns, "widest": widest}


def carrier_cards(own: PlanView, reference: PlanView | None = None, rate: float | None = None) -> Html:
    """The figures of a carrier's part of a plan, the main ones in large type."""
    main, others = _cards(own, reference, rate)
    return Html(card_row(main, large=True) + card_row(others))


def earnings_table(
    view: PlanView, by: Level, reference: PlanView | None = None, rate: float | None = None
) -> Html:
    """A row for each trip, truck or carrier. Trips have no match in another plan, so take no `reference`."""
    return fragment("earnings", **_table(view, by, reference, rate))  # type: ignore[arg-type]


def _unpriced(view: PlanView) -> PlanView:
    plain = copy(view)
    plain.scenario = without_prices(view.scenario)
    trucks = {truck.id: truck for truck in plain.scenario.trucks}
    plain.trucks = [trucks[truck.id] for truck in view.trucks]
    plain.trips = [replace(trip, truck=trucks[trip.truck.id]) for trip in view.trips]
    return plain


def carrier_report(
    view: PlanView,
    carrier: str,
    *,
    against: PlanView | None = None,
    rate: float | None = None,
    money: bool = False,
) -> Html:
    """A self-contained page to send to a carrier, or to print.

    It holds only that carrier's trucks and the clients that they stop at. Its share of the work is left out,
    as the others' work follows from it, and so are the plans' names, which may speak of them. Pay and costs
    are shown only with `money`, or with a `rate` in place of the day's freight rate.
    """
    if carrier not in view.carriers:
        raise InputError.of(
            "there is no carrier '{name}'", "não existe a transportadora '{name}'", name=carrier
        )
    other_day = against and without_prices(against.scenario) != without_prices(view.scenario)
    if not (money or rate):
        view, against = _unpriced(view), against and _unpriced(against)
    own, reference = view.only(carrier=carrier), against.only(carrier=carrier) if against else None
    page = (
        templates()
        .get_template("carrier.html")
        .render(
            language="pt-BR" if language() == "pt" else "en",
            carrier=labels.carrier_name(carrier),
            day=day_name(view.scenario),
            other_day=day_name(against.scenario) if against and other_day else None,
            cards=_cards(own, reference, rate, with_share=False),
            trucks=_table(own, "truck", reference, rate),
            trips=_table(own, "trip", None, rate),
            tankers=loaded_tankers(own),
            route_map=page_of(route_map(own, tiles=False)) if own.trips else None,
            violations=own.violations,
            rate=rate or view.scenario.freight_rate,
            notes=[*price_notes(own), *filter(None, [labels.estimate_note(view.scenario)])],
        )
    )
    return Html(page)
