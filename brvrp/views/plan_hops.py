"""A plan's own hops under other limits: in figures, in a table and on the map."""

from collections.abc import Sequence
from typing import Any

from branca.element import Element

from brvrp.analysis.pairs import Bar, PlanHop
from brvrp.model import Base, Rules
from brvrp.text import language, number, tr
from brvrp.views import labels, theme
from brvrp.views.basemap import Layer, OfflineMap, base_map
from brvrp.views.cards import Card
from brvrp.views.markup import asset
from brvrp.views.plan_view import PlanView
from brvrp.views.records import column, written

MOST_ROWS = 30


def hop_state(barred: bool) -> str:
    return tr("barred hop", "salto barrado") if barred else tr("allowed hop", "salto permitido")


def hop_lines(hop: PlanHop) -> list[str]:
    """A hop's tooltip."""
    drop = tr(
        "{km} to drop {litres}",
        "{km} para entregar {litres}",
        km=labels.km(hop.leg.km),
        litres=labels.litres(hop.litres),
    )
    return [_ends(hop), _trip(hop), drop, _distances(hop), f"Base: {hop.leg.base.label}"]


def _ends(hop: PlanHop) -> str:
    return f"{labels.shortened(hop.origin.label)} → {labels.shortened(hop.destination.label)}"


def _trip(hop: PlanHop) -> str:
    return tr(
        "{truck},\u00a0trip\u00a0{n}", "{truck},\u00a0viagem\u00a0{n}", truck=hop.leg.truck, n=hop.leg.trip
    )


def _distances(hop: PlanHop, decimals: int = 2) -> str:
    if hop.far is None or hop.near is None:
        return tr("No road from the base", "Sem estrada a partir da base")
    ratio = number(hop.ratio, decimals) if hop.ratio and hop.ratio < 1e6 else "∞"
    return f"{labels.km(hop.far)} ÷ {labels.km(hop.near)} = {ratio}×"


def hop_cards(view: PlanView, hops: Sequence[PlanHop]) -> list[Card]:
    barred = [hop for hop in hops if hop.bar]
    litres, delivered = sum(hop.litres for hop in barred), sum(trip.litres for trip in view.report.trips)
    trips = len({(hop.leg.truck, hop.leg.trip) for hop in barred})
    return [
        Card(
            tr("Hops in the plan", "Saltos do plano"),
            number(len(hops)),
            tr(
                "A hop is a drive from one client to the next.", "Salto é o trecho de um cliente ao seguinte."
            ),
            detail=tr("from client to client", "de cliente a cliente"),
        ),
        Card(
            tr("Would be barred", "Seriam barrados"),
            number(len(barred)),
            tr("The hops that the sliders' values forbid.", "Os saltos que os valores escolhidos proíbem."),
            tone="alert" if barred else "",
            detail=tr(
                "on {n:,} of {all:,} trips",
                "em {n:,} de {all:,} viagens",
                n=trips,
                all=len(view.report.trips),
            ),
        ),
        Card(
            tr("Litres on barred hops", "Litros nos barrados"),
            labels.litres(litres),
            tr(
                "Dropped at the end of those hops. A new plan may still deliver them another way.",
                "Entregues ao fim desses saltos. Um novo plano ainda pode entregá-los de outro modo.",
            ),
            tone="alert" if barred else "",
            detail=tr(
                "{share} of those delivered",
                "{share} dos entregues",
                share=labels.percent(litres / delivered if delivered else 0, 1),
            ),
        ),
    ]


def barred_rows(hops: Sequence[PlanHop], rules: Rules, unit_litres: float) -> list[list[str]]:
    """A heading row, then the barred hops with the most litres, and why each is barred."""
    barred = sorted((hop for hop in hops if hop.bar), key=lambda hop: -hop.litres)
    rows = [
        {"hop": _ends(hop), "trip": _trip(hop), "why": _why(hop, rules, unit_litres), "drop": hop.litres}
        for hop in barred[:MOST_ROWS]
    ]
    if rest := barred[MOST_ROWS:]:
        more = tr("… and {n:,} more", "… e mais {n:,}", n=len(rest))
        rows.append({"hop": more, "drop": sum(hop.litres for hop in rest)})
    hop, why = column("Barred hop", "Salto barrado"), column("Why", "Motivo")
    return written(rows, "hop trip why drop", hop=hop, why=why, drop=column("Drop", "Entrega", "L"))


def _why(hop: PlanHop, rules: Rules, unit_litres: float) -> str:
    reasons = []
    if hop.bar & Bar.CUT_FACTOR and (cut := rules.cut_factor):
        reasons.append(_distances(hop) if hop.far is None else _over_the_curve(hop, cut.limit(hop.far)))
    if hop.bar & Bar.HOP_LIMIT and (limit := rules.max_hop):
        longest = labels.km(limit.km * (hop.litres / unit_litres if limit.per_unit else 1))
        template = ("a hop of {km}, over {most}", "salto de {km}, acima de {most}")
        reasons.append(tr(*template, km=labels.km(hop.leg.km), most=longest))
    return "; ".join(reasons)


def _over_the_curve(hop: PlanHop, limit: float) -> str:
    """With as many decimals as tell the ratio from its limit."""
    decimals = next((n for n in range(2, 6) if round(hop.ratio or 0, n) != round(limit, n)), 6)
    return _distances(hop, decimals) + tr(", over {n}×", ", acima de {n}×", n=number(limit, decimals))


def hops_map(view: PlanView, hops: Sequence[PlanHop]) -> OfflineMap:
    """The hops over the plan's other legs. The page's `showBars` recolours them, with no reloading."""
    drawn = base_map(view.scenario, view.clients or None)
    if drawn.empty:
        return drawn
    legs = (view.path(leg) for leg in view.legs if Base in map(type, (leg.origin, leg.destination)))
    data = {
        "context": sorted({tuple(sorted(path)) for path in legs if path}),
        "hops": [{"path": view.path(hop.leg), "litres": hop.litres, "lines": hop_lines(hop)} for hop in hops],
        "bars": [int(hop.bar) for hop in hops],
        "colours": {"allowed": theme.PRIMARY, "barred": theme.ALERT, "context": theme.FAINT},
        "words": {"allowed": tr("allowed", "permitidos"), "barred": tr("barred", "barrados")},
        "language": language(),
    }
    page: Any = drawn.get_root()
    page.html.add_child(Element(f"<script>{asset('hops.js')}</script>"))
    Layer("hops", data).add_to(drawn)
    return drawn
