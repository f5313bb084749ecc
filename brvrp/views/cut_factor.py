"""The cut factor's curve over a day's pairs of clients and a plan's hops, and who may follow whom."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from brvrp.analysis.pairs import Bar, Hops, Pairs, PlanHop, curve
from brvrp.model import Client, CutFactor
from brvrp.text import Text, number, tr
from brvrp.views import labels, theme
from brvrp.views.basemap import Marker, OfflineMap, base_map, client_marker
from brvrp.views.labels import cut_name
from brvrp.views.plan_hops import hop_lines, hop_state
from brvrp.views.records import column, written

MOST_PAIRS = 40_000
"""On a larger day the scatter is drawn from a fixed sample of so many. The counts always use every pair."""
CELLS = (100, 60)
"""Of the pairs that look alike and fall in one cell of this grid, one is drawn: a redraw must be quick."""
CELLS_UNDER_A_PLAN = (24, 20)
TOP_RATIO = 20
"""The chart reaches higher only for a curve or a plan's hop."""

_LOOKS: dict[Bar, tuple[Text, Any, str]] = {
    Bar.NONE: (Text("allowed", "permitido"), "dot", theme.PRIMARY),
    Bar.CUT_FACTOR: (Text("barred by the cut factor", "barrado pelo fator de corte"), "ring", theme.ALERT),
    Bar.HOP_LIMIT: (Text("barred by the hop limit", "barrado pelo limite de salto"), "ring", theme.MUTED),
    Bar.CUT_FACTOR | Bar.HOP_LIMIT: (Text("barred by both", "barrado pelos dois"), "dot", theme.ALERT),
    Bar.NO_ROAD: (
        Text("no road, or no base in common", "sem estrada, ou sem base em comum"),
        "dot",
        theme.FAINT,
    ),
}
_SCATTERED = {
    Bar.NO_ROAD: theme.GRID,
    Bar.HOP_LIMIT: "#CDD4DB",
    Bar.CUT_FACTOR: "#EFC4BC",
    Bar.NONE: "#B3D4EA",
}
"""Pale, so that a plan's own hops stand out."""


def cut_chart_parts(
    hops: Hops, pinned: Sequence[CutFactor] = (), own: Sequence[PlanHop] = ()
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """Each pair at its farther distance and its ratio, under a plan's `own` hops and the limit.

    Traces and layout are plain data: Plotly takes longer to check them than a slider can wait.
    """
    cut = hops.rules.cut_factor
    farthest = hops.pairs.far_and_near(*_plotted(hops.pairs))[0].max(initial=0)
    reach = 1.03 * max(farthest, 10, *(hop.far or 0 for hop in own))
    top = max([TOP_RATIO, *(1.2 * one.lim_max for one in (cut, *pinned) if one)])
    top = max([top, *(1.2 * min(hop.ratio or 1, 1000) for hop in own)])
    traces = _scatter(hops, reach, top, background=bool(own))
    traces += _own_hops(own, top) if own else []
    for count, other in enumerate(pinned, 1):
        traces.append(_curve(other, reach, cut_name(other), color=theme.series_colour(count), dash="dash"))
    if cut:
        traces.append(_curve(cut, reach, tr("limit", "limite"), color=theme.INK) | {"meta": "limit"})
    ticks = [1, 1.5, 2, 3, 5, 10, 20, 50, 100, 1000]
    across = tr("Farther client: km from the base", "Cliente mais distante: km da base")
    upwards = tr("Farther ÷ nearer distance", "Distância maior ÷ menor")
    return traces, {
        "uirevision": "kept",
        "hovermode": "closest",
        "legend": {"itemsizing": "constant", "traceorder": "reversed", "font": {"size": 13}},
        "xaxis": {"title": {"text": across, "font": {"size": 14}}, "range": [0, reach]},
        "yaxis": {
            "title": {"text": upwards, "font": {"size": 14}},
            "type": "log",
            "range": [-0.04, np.log10(top) + 0.03],
            "tickvals": ticks,
            "ticktext": [tr("{n:,g}×", "{n:,g}×", n=tick) for tick in ticks],
        },
    }


def _curve(cut: CutFactor, reach: float, name: str, **line: str) -> dict[str, Any]:
    far = reach * np.linspace(0, 1, 100) ** 2  # closer together where it bends
    return {
        "x": far.tolist(),
        "y": curve(cut, far).tolist(),
        "name": name,
        "mode": "lines",
        "line": {"width": 3, **line},
        "hovertemplate": f"%{{x:,.0f}} km: %{{y:.2f}}×<extra>{cut_name(cut)}</extra>",
    }


def _own_hops(own: Sequence[PlanHop], top: float) -> list[dict[str, Any]]:
    """The allowed and the barred. Each has a place for every hop, so that drag.js can move hops across."""
    heights = [hop.ratio and min(hop.ratio, top) for hop in own]
    texts = ["<br>".join(map(theme.plain, hop_lines(hop))) for hop in own]
    largest = max(max(hop.litres for hop in own), 1)
    sizes = [round(6 + 8 * (max(hop.litres, 0) / largest) ** 0.5, 1) for hop in own]
    return [
        {
            "x": [hop.far for hop in own],
            "y": [y if bool(hop.bar) == barred else None for hop, y in zip(own, heights, strict=True)],
            "customdata": heights,
            "text": texts,
            "name": hop_state(barred),
            "meta": "barred" if barred else "allowed",
            "mode": "markers",
            "marker": {
                "color": theme.ALERT if barred else theme.PRIMARY,
                "symbol": "x" if barred else "circle",
                "size": [size + 2 * barred for size in sizes],
                "opacity": 0.9,
                "line": {"color": "white", "width": 1},
            },
            "hovertemplate": "%{text}<extra></extra>",
        }
        for barred in (False, True)
    ]


@lru_cache(maxsize=2)
def _plotted(pairs: Pairs) -> tuple[np.ndarray, np.ndarray]:
    """The two clients of each pair that the scatter may draw. A pair needs a base to be measured from."""
    known = np.flatnonzero(~np.isnan(pairs.base_km))
    order = known[np.argsort(pairs.base_km[known])]
    chance = np.random.default_rng(0)
    if len(order) ** 2 <= 2 * MOST_PAIRS:
        ranks = chance.permutation(np.triu_indices(len(order), 1), axis=1)
    else:
        ranks = np.sort(chance.integers(len(order), size=(2, MOST_PAIRS)), axis=0)
    near, far = order[ranks[:, ranks[0] < ranks[1]]]
    shared = ~np.isnan(pairs.far_and_near(far, near)[0])
    return far[shared], near[shared]


def _scatter(hops: Hops, reach: float, top: float, background: bool) -> list[dict[str, Any]]:
    """A ratio beyond `top` is not drawn."""
    far, near = _plotted(hops.pairs)
    km, nearer = np.maximum(hops.pairs.far_and_near(far, near), 1e-9)
    ratio = km / nearer
    columns, rows = CELLS_UNDER_A_PLAN if background else CELLS
    cell = (km / reach * columns).astype(int) * 1000 + (np.emath.logn(top, ratio) * rows).astype(int)
    there, back = hops.bars[far, near], hops.bars[near, far]
    kind = np.where(there & Bar.CUT_FACTOR, Bar.CUT_FACTOR, np.minimum(np.minimum(there, back), Bar.NO_ROAD))
    names = [theme.plain(labels.shortened(client.label)) for client in hops.pairs.clients]
    traces = []
    for bar, colour in _SCATTERED.items():
        own = np.flatnonzero((kind == bar) & (ratio <= top))
        drawn = own[np.unique(cell[own], return_index=True)[1]]
        traces.append(
            {
                "x": km[drawn].round(1).tolist(),
                "y": ratio[drawn].round(3).tolist(),
                "text": [f"{names[far[n]]}<br>{names[near[n]]}" for n in drawn],
                "name": str(_LOOKS[bar][0]),
                "mode": "markers",
                "marker": {"color": colour, "size": 5},
                "showlegend": not background,
                "hovertemplate": "%{text}<br>%{x:,.0f} km · %{y:.2f}×<br>%{fullData.name}<extra></extra>",
            }
        )
    return traces


def followers_map(hops: Hops, chosen: Client) -> OfflineMap:
    """The clients that may be the next stop after this one, and the rule that bars each of the rest."""
    clients, (origin, bars) = hops.pairs.clients, _after(hops, chosen)
    markers = [_follower(hops, origin, to, bars[to]) for to in reversed(bars)]
    star = client_marker(chosen, _from_base(hops, origin), colour=theme.INK, radius=11, badge="★")
    counts = Counter(bars.values())
    legend = [
        (shape, colour, f"{meaning}: {number(counts[bar])}")
        for bar, (meaning, shape, colour) in _LOOKS.items()
        if counts[bar] or not bar
    ]
    title = tr("Next stop after ★", "Próxima parada depois de ★")
    return base_map(hops.pairs.scenario, clients).add_markers([star, *markers]).add_legend(title, legend)


def followers_rows(hops: Hops, chosen: Client) -> list[list[str]]:
    """The same as a table, for a day with no positions: a heading row, then the allowed clients first."""
    rows = (
        {"next": hops.pairs.clients[to].label, "km": _from_base(hops, to), "hop": str(_LOOKS[bar][0])}
        for to, bar in _after(hops, chosen)[1].items()
    )
    first, last = column("Next stop", "Próxima parada"), column("Hop", "Salto")
    return written(rows, "next km hop", next=first, km=column("From the base", "Da base"), hop=last)


def _after(hops: Hops, chosen: Client) -> tuple[int, dict[int, Bar]]:
    """Its number, and what bars each other client from following it, the allowed first."""
    origin = hops.pairs.clients.index(chosen)
    bars = sorted((min(int(bar), Bar.NO_ROAD), to) for to, bar in enumerate(hops.bars[origin]))
    return origin, {to: Bar(bar) for bar, to in bars if to != origin}


def _follower(hops: Hops, origin: int, to: int, bar: Bar) -> Marker:
    pairs, hop = hops.pairs, hops.rules.max_hop
    meaning, shape, colour = _LOOKS[bar]
    lines = [str(meaning).capitalize(), _from_base(hops, to)]
    if bar is not Bar.NO_ROAD:
        km = float(pairs.km[origin, to])
        lines.append(tr("Hop: {km}", "Salto: {km}", km=labels.km(km)))
        if hop and hop.per_unit and 0 < hop.km < km:
            lines.append(
                tr(
                    "It needs a drop of {least}, and the client takes up to {most}",
                    "Exige descarregar {least}, e o cliente recebe até {most}",
                    least=labels.litres(km / hop.km * pairs.scenario.unit_litres),
                    most=labels.litres(pairs.largest_drop[to]),
                )
            )
    return client_marker(pairs.clients[to], *lines, colour=colour, shape=shape, radius=4.5 if bar else 6)


def _from_base(hops: Hops, client: int) -> str:
    km = hops.pairs.base_km[client]
    if np.isnan(km):
        return tr("No road from the base", "Sem estrada a partir da base")
    return tr("{km} from the base", "A {km} da base", km=labels.km(km))


def without_partner_map(hops: Hops) -> OfflineMap:
    """The clients that can share a trip with no other."""
    alone = {client.id for client in hops.without_partner()}
    legend: list[Any] = [
        ("dot", theme.FAINT, tr("has a partner", "tem par")),
        ("cross", theme.ALERT, tr("no partner", "sem par")),
    ]
    markers = []
    for n, client in enumerate(hops.pairs.clients):
        shape, colour, _ = legend[client.id in alone]
        lines = labels.litres(hops.pairs.demand[n]), _from_base(hops, n)
        markers.append(client_marker(client, *lines, colour=colour, shape=shape, radius=4))
    return base_map(hops.pairs.scenario, hops.pairs.clients).add_markers(markers).add_legend("", legend)
