"""A search for the smallest fleet, in words, a table and a chart."""

import math
from collections import Counter

import pandas as pd
import plotly.graph_objects as go

from brvrp.runs.experiments.fleet_search import FleetSearch, Tried
from brvrp.runs.experiments.fleets import layout
from brvrp.text import number, tr
from brvrp.views import theme
from brvrp.views.experiments.cases import change_name, compartments_text


def _share(one: Tried) -> str:
    """With two decimals, so that a near miss does not read as the target."""
    said = f"{number(one.service, 2)}%"
    ends = tr(" (from {a:.2f} to {b:.2f})", " (de {a:.2f} a {b:.2f})", a=one.low, b=one.high)
    return said + ends * (one.high - one.low >= 0.005)


def headline(search: FleetSearch) -> str:
    changes = "; ".join(map(change_name, search.steps[0].design.variants[0].changes))
    if search.found:
        said = tr(
            "Smallest fleet found that delivers {target:g}%: {n:,}, against {today:,} trucks today.",
            "Menor frota encontrada que entrega {target:g}%: {n:,}, contra {today:,} caminhões hoje.",
            target=search.target,
            n=len(search.found.fleet),
            today=len(search.today),
        )
    elif search.ended:
        en = "No fleet that was tried delivers {target:g}%, and doubling the trucks no longer helps."
        pt = "Nenhuma frota testada entrega {target:g}%, e dobrar os caminhões já não ajuda."
        said = tr(en, pt, target=search.target)
    else:
        en = "The search for the smallest fleet that delivers {target:g}% has not ended."
        said = tr(en, "A busca da menor frota que entrega {target:g}% não terminou.", target=search.target)
    return f"{changes}: {said}" if changes else said


def sentences(search: FleetSearch) -> list[str]:
    if not (search.ended and (best := search.best())):
        return []
    if not (found := search.found):
        return [
            tr(
                "The best, of {n:,} trucks, delivers {share}. Open one of its plans to see why the rest "
                "stays behind, or search again with a change, such as more nights, more bays or a new base.",
                "A melhor, de {n:,} caminhões, entrega {share}. Abra um dos planos dela para ver por que o "
                "resto fica, ou busque de novo com uma mudança, como pernoites, baias ou uma nova base.",
                n=len(best.fleet),
                share=_share(best),
            )
        ]
    said = [
        tr(
            "On fresh seeds it delivers {share} of the litres, and {worst:.2f}% on its worst day.",
            "Com novas sementes, ela entrega {share} dos litros, e {worst:.2f}% no pior dia.",
            share=_share(found),
            worst=found.worst_day,
        )
    ]
    if not found.low >= search.target - 1e-9:
        said.append(
            tr(
                "Its margin over the target is within the noise, so other days may need more trucks.",
                "A folga sobre a meta está dentro do ruído: outros dias podem exigir mais caminhões.",
            )
        )
    if fewer := search.best(len(found.fleet) - 1):
        en, pt = "The best with one truck fewer delivers {share}.", "A melhor com um a menos entrega {share}."
        said.append(tr(en, pt, share=_share(fewer)))
    if search.answer and (nights := search.answer.difference(1, "nights").these):
        said.append(
            tr(
                "Each day starts with every truck at home, but {n:.1f} nights a day are spent on the road: "
                "days in a row may need up to that many more trucks.",
                "Cada dia começa com todos os caminhões na base, mas há {n:.1f} pernoites por dia: dias "
                "seguidos podem exigir até esse tanto de caminhões a mais.",
                n=nights,
            )
        )
    return said


def table(search: FleetSearch, found: Tried) -> pd.DataFrame:
    """The trucks of each type at each base, beside today's."""
    days = [*search.steps[0].days.values(), found.step.scenario(found.variant)]
    bases = {base.id: base.label for day in days for base in day.bases}
    today, then = (Counter((t.home, layout(t)) for t in fleet) for fleet in (search.today, found.fleet))
    return pd.DataFrame(
        {
            "Base": bases[home],
            tr("Capacity (L)", "Capacidade (L)"): number(sum(sizes)),
            tr("Compartments (m³)", "Compartimentos (m³)"): compartments_text(sizes),
            tr("Today", "Hoje"): today[home, sizes],
            tr("Found", "Encontrada"): then[home, sizes],
        }
        for home in bases
        for sizes in sorted({own for at, own in today + then if at == home}, key=lambda own: (-sum(own), own))
    )


def chart(search: FleetSearch) -> go.Figure:
    """What each fleet that was tried delivers, by its size."""
    groups = {
        tr("Short of the target", "Abaixo da meta"): (theme.ALERT, "x", 9, lambda one: not one.enough),
        tr("Enough", "Suficiente"): (theme.PRIMARY, "circle", 9, lambda one: one.enough),
        tr("Found", "Encontrada"): (theme.INK, "star", 17, lambda one: one is search.found),
    }
    figure = theme.chart(
        height=300, xaxis_title=tr("Trucks", "Caminhões"), yaxis_title=tr("Delivered (%)", "Entregue (%)")
    )
    for name, (colour, symbol, size, belongs) in groups.items():
        own = list(filter(belongs, search.tried))
        figure.add_scatter(
            x=[len(one.fleet) for one in own], y=[one.service for one in own], name=name, mode="markers",
            marker={"color": colour, "symbol": symbol, "size": size}, hoverinfo="text",
            text=[f"{len(one.fleet)}: {_share(one)}" for one in own],
            error_y={
                "array": [one.high - one.service for one in own], "color": theme.FAINT, "thickness": 1,
                "arrayminus": [one.service - one.low for one in own],
            },
        )  # fmt: skip
    figure.add_hline(search.target, line={"dash": "dash", "color": theme.MUTED, "width": 1})
    return figure.update_xaxes(dtick=math.ceil(max(len(one.fleet) for one in search.tried) / 25))
