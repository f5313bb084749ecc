"""A plan as its carriers see it: cards, tables by trip, truck and carrier, and a report for one of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from brvrp.io.sheets.columns import TARIFF
from brvrp.model import Band
from brvrp.text import Text, number, tr
from brvrp.views import earnings, labels, records
from brvrp.views.basemap import page_of
from brvrp.views.cards import Card, amount_card, card_row
from brvrp.views.earnings import MEASURES, MONEY, Level, Line, Measures
from brvrp.views.markup import Html, fragment, page
from brvrp.views.names import day_name
from brvrp.views.plan_view import PlanView
from brvrp.views.routes import route_map
from brvrp.views.tanker import loaded_tankers

if TYPE_CHECKING:
    from brvrp.runs.experiments.stored import Experiment

LUCK = Text(
    "Two single plans show no gain or loss: chance alone moves much work between carriers.",
    "Dois planos isolados não mostram ganho nem perda: o acaso move muito trabalho entre transportadoras.",
)


def _totals(own: PlanView, with_share: bool) -> Measures:
    """With the share of the work, if `own` is one carrier among several."""
    parts = earnings.shares(own) if with_share else {}
    share = parts[own.carriers[0]] if len(own.carriers) == 1 and len(parts) > 1 else {}
    return earnings.measures(own, own.trips) | share


def _cards(own: PlanView, reference: PlanView | None, with_share: bool = True) -> list[list[Card]]:
    """The main figures, which are money where there are prices, and the others."""
    now = _totals(own, with_share)
    before = _totals(earnings.paid_as(reference, own), with_share) if reference else {}
    money = [key for key in MONEY if now[key] is not None]
    share, rest = ["share"] * ("share" in now), ["trips", "litres", "km", "empty_km", "idle_km"]
    rest += ["stranded"] * bool(now["stranded"])
    if "pay" in money:
        groups = money, [*share, "fill", *rest]
    else:
        groups = ["fill", "paid_per_km", "paid", *share, *money], rest
    return [[_card(key, now, before.get(key)) for key in keys] for keys in groups]


def _card(key: str, now: Measures, old: float | None) -> Card:
    """The reference plan's amount stands beside it with no verdict, as the two may differ by luck."""
    label, amount = MEASURES[key], now[key]
    if amount is None:
        return Card(str(label.name), "–", str(label.help))
    card = amount_card(label, amount, detail="" if old is None else f"ref.: {label.write(old)}")
    if key == "share":
        return replace(card, note=tr("due: {n}", "cota: {n}", n=label.write(now["due"] or 0)))
    return replace(card, tone="alert") if key == "margin" and earnings.loses_money(now) else card


def _table(view: PlanView, by: Level, reference: PlanView | None = None) -> dict[str, Any]:
    """The arguments of the template's table. Lines that only the reference plan has are listed too."""
    rows = earnings.lines(view, by)
    total = Line(("", None, None), "Total", "", earnings.measures(view, view.trips))
    if reference:
        reference = earnings.paid_as(reference, view)
        old, nothing = {line.key: line for line in earnings.lines(reference, by)}, earnings.measures(view, [])
        rows = [replace(row, before=old.pop(row.key).measures if row.key in old else nothing) for row in rows]
        rows += [
            replace(line, measures=nothing, losing=0, unpriced=0, remarks=(), before=line.measures)
            for line in old.values()
        ]
        total = replace(total, before=earnings.measures(reference, reference.trips))
    rows += [total] * (by == "carrier" and len(rows) > 1)
    money = [key for key in MONEY if any(row.measures[key] is not None for row in rows)]
    usual: Sequence[str] = ["km"] if "pay" in money else ["litres", "km", "empty_km", "paid_per_km"]
    lead = {"trip": ["fill"], "truck": ["fill", "trips"], "carrier": ["share", "due", "trips"]}[by]
    stranded = ["stranded"] * any(row.measures["stranded"] for row in rows)
    columns = {key: MEASURES[key] for key in (*lead, *usual, *stranded, *money)}
    widest = max([1, *(row.measures.get(key) or 0 for row in rows for key in ("share", "due"))])
    heading = records.COLUMNS[by].name
    return {"heading": heading, "rows": rows, "columns": columns, "widest": widest, "luck": LUCK}


def tariff_rows(bands: Sequence[Band]) -> list[list[str]]:
    """A heading, then one carrier's bands, with the kinds of price that it has."""
    keys = [key for key in ("per_m3", "per_m3_km", "minimum", "night") if any(getattr(b, key) for b in bands)]

    def money(amount: float) -> str:
        return f"R$ {number(amount, next((n for n in (2, 4) if round(amount, n) == amount), 6))}"

    heading = [tr("Distance from the base", "Distância da base"), *(str(TARIFF[key].title) for key in keys)]
    return [heading, *([str(band.label), *(money(getattr(band, key)) for key in keys)] for band in bands)]


def carrier_cards(own: PlanView, reference: PlanView | None = None) -> Html:
    """The figures of a carrier's part of a plan, the main ones in large type."""
    main, others = _cards(own, reference)
    return Html(card_row(main, large=True) + card_row(others))


def earnings_table(view: PlanView, by: Level, reference: PlanView | None = None) -> Html:
    """A row for each trip, truck or carrier. Trips have no match in another plan, so take no `reference`."""
    return fragment("earnings", **_table(view, by, reference))


def carrier_report(
    view: PlanView,
    carrier: str,
    *,
    against: PlanView | None = None,
    pooled: "Experiment | None" = None,
    rate: float | None = None,
    money: bool = False,
) -> Html:
    """A self-contained page to send to a carrier, or to print.

    It holds only that carrier's trucks and the clients that they stop at. Its share of the work is left out,
    as the others' work follows from it, and so are the plans' names, which may speak of them. Pay and costs
    are shown only with `money`, or with a `rate` in place of the day's tariff.

    The plan `against` is only set beside it. Whether settings gain or lose is told from `pooled`, an
    experiment that compares the reference's settings with this plan's.
    """
    from brvrp.views.pooled import carrier_comparison  # SciPy is slow to load

    earnings.require_carrier(carrier, [view.scenario])
    days = [earnings.without_prices(one.scenario) for one in (view, against or view)]
    own = earnings.priced(view, rate, money).only(carrier=carrier)
    reference = against and earnings.priced(against, rate, money).only(carrier=carrier)
    prices, money = own.scenario, money or bool(rate)
    return page(
        "carrier.html",
        carrier=labels.carrier_name(carrier),
        view=own,
        other_day=day_name(days[1]) if days[0] != days[1] else None,
        cards=_cards(own, reference, with_share=False),
        trucks=_table(own, "truck", reference),
        trips=_table(own, "trip"),
        tariff=tariff_rows(prices.bands_of(carrier)),
        pooled=pooled and carrier_comparison(pooled, carrier, prices=prices, money=money),
        tankers=loaded_tankers(own),
        route_map=page_of(route_map(own, tiles=False)) if own.trips else None,
        notes=[
            *[LUCK] * bool(against),
            *earnings.price_notes(own),
            *filter(None, [labels.estimate_note(view.scenario)]),
        ],
    )
