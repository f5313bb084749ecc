"""Idle volume × distance by truck or carrier and by distance from the base, and the worst legs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from brvrp.text import Text, number, tr
from brvrp.views import labels, theme
from brvrp.views.cards import amount_card, b_against_a, card_row
from brvrp.views.geography import round_step
from brvrp.views.labels import Label
from brvrp.views.markup import Html
from brvrp.views.plan_view import PlanView, titles
from brvrp.views.records import column, of_leg, written

By = Literal["truck", "carrier"]

MOST_BANDS = 7
MOST_ROWS = 30
ROW_PIXELS = {"truck": 26, "carrier": 48}
_AXIS = {"showgrid": False, "fixedrange": True, "ticks": "", "tickfont": {"size": 13}}

NEVER_FILLED = Label(
    Text("From leaving part empty", "Por sair com espaço vazio"),
    Text(
        "The part that comes from space not filled at the base.",
        "A parte que vem do espaço não carregado na base.",
    ),
    "L·km",
)
EMPTIED = Label(
    Text("From driving between clients", "Por rodar entre clientes"),
    Text(
        "The part that comes from space freed at earlier stops.",
        "A parte que vem do espaço liberado nas paradas anteriores.",
    ),
    "L·km",
)


def band_edges(views: Sequence[PlanView]) -> list[float]:
    """Round distances from the base, from 0 to beyond the farthest stop."""
    reach = max((view.base_km(leg.destination, leg.base) for view in views for leg in view.legs), default=0)
    step = round_step(reach, MOST_BANDS)
    return [step * n for n in range(math.floor(reach / step) + 2)]


def idle_by_band(view: PlanView, by: By, edges: Sequence[float]) -> pd.DataFrame:
    """L·km by truck or carrier (`""` for none) and band. The cells add up to the plan's `idle_km`.

    A leg's distance from the base is taken to change evenly from one end to the other, so a leg that
    crosses several bands is shared among them.
    """
    rows: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(edges) - 1))
    for trip in view.trips:
        row = rows[trip.truck.id if by == "truck" else trip.truck.carrier or ""]
        for leg in trip.legs:
            if leg.idle_km:
                near, far = sorted(view.base_km(end, leg.base) for end in (leg.origin, leg.destination))
                inside = (
                    np.clip(edges, near, far) / (far - near) if far - near > 1e-3 else np.greater(edges, near)
                )
                row += view.idle_litre_km(leg) * np.diff(inside.astype(float))
    bands = [f"{number(low)}–{number(high)}" for low, high in pairwise(edges)]
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=bands, dtype=float)


def idle_matrix(view: PlanView, *others: PlanView, by: By = "truck") -> go.Figure:
    """A heatmap of L·km: trucks or carriers against bands of distance. Several plans share one scale."""
    views = [view, *others]
    edges = band_edges(views)
    frames = _same_rows([idle_by_band(one, by, edges) for one in views], by)
    rows = [theme.plain(labels.shortened(row)) for row in frames[0].index]
    bar = {"title": {"text": "L·km"}, "thickness": 12, "outlinewidth": 0, "tickformat": ",.0f"}
    figure = theme.chart(
        height=110 + max(170, ROW_PIXELS[by] * len(rows)),
        margin={"t": 100},
        plot_bgcolor=theme.PANEL,
        coloraxis={"cmin": 0, "cmax": max(one.to_numpy().max(initial=1) for one in frames), "colorbar": bar},
        yaxis={**_AXIS, "tickvals": list(range(len(rows))), "ticktext": rows, "autorange": "reversed"},
    )
    for n, (title, frame) in enumerate(zip(titles(views), frames, strict=True)):
        swatch = f'<span style="color:{theme.series_colour(n)}">■</span>'
        name = f"{swatch} {theme.plain(labels.shortened(title, 34))}" if others else "Total"
        _add_panel(figure, frame, name, n + 1, [n / len(views), (n + 1) / len(views) - 0.02])
    return figure


def _add_panel(figure: go.Figure, frame: pd.DataFrame, name: str, axis: int, domain: list[float]) -> None:
    """One plan's cells, under its name, its total and its axis of distance."""
    cells, across = frame.to_numpy(), {"text": tr("km from the base", "km da base"), "standoff": 4}
    figure.layout[f"xaxis{axis}"] = dict(_AXIS, domain=domain, type="category", side="top", title=across)
    figure.add_heatmap(
        z=[[cell or None for cell in row] for row in cells.tolist()],
        x=list(frame.columns),
        text=[[number(cell) if cell else "" for cell in row] for row in cells],
        customdata=[[theme.plain(row)] * len(frame.columns) for row in frame.index],
        hovertemplate="<b>%{customdata}</b><br>%{x} km<br>%{text} L·km<extra></extra>",
        texttemplate="%{text}", hoverongaps=False, xgap=2, ygap=2, coloraxis="coloraxis", xaxis=f"x{axis}",
    )  # fmt: skip
    figure.add_annotation(
        text=f"{name}: <b>{labels.FIGURES['idle_km'].write(cells.sum())}</b>", font={"size": 15},
        xref="paper", x=domain[0], xanchor="left", yref="paper", y=1, yanchor="bottom", yshift=62,
        showarrow=False,
    )  # fmt: skip


def _same_rows(frames: list[pd.DataFrame], by: By) -> list[pd.DataFrame]:
    """The worst rows first, and the rest as one, the same in each frame."""
    totals = pd.concat(frames).sum(axis=1).groupby(level=0).sum().sort_values(ascending=False, kind="stable")
    kept = min(MOST_ROWS, int((totals > 0).sum())) if by == "truck" and totals.any() else MOST_ROWS
    kept += len(totals) == kept + 1
    aligned = []
    for frame in frames:
        whole = frame.reindex(totals.index, fill_value=0)
        top, rest = whole[:kept].rename(index=labels.carrier_name if by == "carrier" else str), whole[kept:]
        others = rest.sum().to_frame(tr("{n:,} others", "Outros {n:,}", n=len(rest))).T
        aligned.append(pd.concat([top, others]) if len(rest) else top)
    return aligned


def idle_cards(a: PlanView, b: PlanView | None = None) -> Html:
    """Idle volume × distance, split by why the space is empty. With two plans, B's against A's."""
    if b is None:
        return card_row([amount_card(label, amount) for label, amount in _split(a).items()])
    before = _split(a)
    return card_row([b_against_a(label, before[label], amount) for label, amount in _split(b).items()])


def _split(view: PlanView) -> dict[Label, float]:
    total = sum(map(view.idle_litre_km, view.legs))
    unloaded = sum(
        (t.figures.capacity - t.figures.litres) * leg.km for t in view.trips for _, leg in t.visits
    )
    return {labels.FIGURES["idle_km"]: total, NEVER_FILLED: unloaded, EMPTIED: total - unloaded}


def worst_legs(view: PlanView, most: int = 15) -> list[list[str]]:
    """A heading row, then the legs with the most idle volume × distance, as people read them."""
    legs = sorted((leg for leg in view.legs if leg.idle_km > 0), key=lambda leg: -leg.idle_km)
    total = sum(leg.idle_km for leg in legs)
    rows = [
        of_leg(view, leg)
        | {
            "carrier": labels.carrier_name(view.day.trucks[leg.truck].carrier),
            "leg": f"{view.place_name(leg.origin)} → {view.place_name(leg.destination)}",
            "km": labels.km(leg.km),
            "part": 100 * leg.idle_km / total,
        }
        for leg in legs[:most]
    ]
    return written(
        rows, "truck carrier leg trip km empty_litres idle_litre_km part",
        leg=column("Leg", "Trecho"), km=labels.FIGURES["km"], part=column("Part", "Parcela", "%"),
        empty_litres=column("Empty space", "Espaço vazio", "L"),
    )  # fmt: skip
