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
    hottest = max(frame.to_numpy().max(initial=1) for frame in frames)
    scale = 1000 if hottest >= 50_000 else 1
    rows = [theme.plain(labels.shortened(row)) for row in frames[0].index]
    figure = theme.chart(
        *(_heatmap(frame, scale, column) for column, frame in enumerate(frames, 1)),
        height=110 + max(170, ROW_PIXELS[by] * len(rows)),
        margin={"t": 100},
        plot_bgcolor=theme.PANEL,
        coloraxis=_colour_axis(hottest, scale),
        yaxis={**_AXIS, "tickvals": list(range(len(rows))), "ticktext": rows, "autorange": "reversed"},
    )
    for column, (title, frame) in enumerate(zip(titles(views), frames, strict=True)):
        _add_panel(figure, column, len(views), title, frame.to_numpy().sum())
    return figure


def _colour_axis(hottest: float, scale: int) -> dict[str, object]:
    ticks = np.arange(0, hottest, round_step(hottest, 4)).tolist()
    bar = {
        "title": {"text": "L·km" if scale == 1 else tr("thousand L·km", "mil L·km"), "font": {"size": 14}},
        "tickvals": ticks,
        "ticktext": [number(tick / scale) for tick in ticks],
        "thickness": 12,
        "outlinewidth": 0,
        "lenmode": "pixels",
        "len": 170,
        "y": 1,
        "yanchor": "top",
    }
    return {"cmin": 0, "cmax": hottest, "colorbar": bar}


def _add_panel(figure: go.Figure, column: int, columns: int, title: str, total: float) -> None:
    """One plan's axis of distance, under its name and its total."""
    left, right = column / columns, (column + 1) / columns - 0.02
    across = {"text": tr("km from the base", "km da base"), "standoff": 4}
    figure.layout[f"xaxis{column + 1}"] = {
        **_AXIS,
        "domain": [left, right],
        "type": "category",
        "side": "top",
        "title": across,
    }
    swatch = f'<span style="color:{theme.series_colour(column)}">■</span>'
    name = f"{swatch} {theme.plain(labels.shortened(title, 34))}" if columns > 1 else "Total"
    figure.add_annotation(
        text=f"{name}: <b>{labels.FIGURES['idle_km'].write(total)}</b>", font={"size": 15}, showarrow=False,
        xref="paper", x=left, xanchor="left", yref="paper", y=1, yanchor="bottom", yshift=62,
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


def _heatmap(frame: pd.DataFrame, scale: float, column: int) -> go.Heatmap:
    cells = frame.to_numpy().tolist()
    write = labels.FIGURES["idle_km"].write
    return go.Heatmap(
        z=[[cell or None for cell in row] for row in cells],
        x=list(frame.columns),
        y=list(range(len(frame))),
        text=[
            [number(cell / scale, int(abs(cell) < scale)) if cell else "" for cell in row] for row in cells
        ],
        hovertext=[
            [
                f"<b>{theme.plain(name)}</b><br>{band} km<br>{write(cell)}"
                for band, cell in zip(frame, row, strict=True)
            ]
            for name, row in zip(frame.index, cells, strict=True)
        ],
        texttemplate="%{text}",
        textfont={"size": 13},
        hoverinfo="text",
        xgap=2,
        ygap=2,
        coloraxis="coloraxis",
        xaxis=f"x{column}",
    )


def idle_cards(a: PlanView, b: PlanView | None = None) -> Html:
    """Idle volume × distance, split by why the space is empty. With two plans, B's against A's."""
    if b is None:
        return card_row([amount_card(label, amount) for label, amount in _split(a).items()])
    before = _split(a)
    return card_row([b_against_a(label, before[label], amount) for label, amount in _split(b).items()])


def _split(view: PlanView) -> dict[Label, float]:
    total = sum(map(view.idle_litre_km, view.legs))
    unloaded = sum(
        (t.figures.capacity - t.figures.litres) * leg.km for t in view.trips for leg in t.legs[:-1]
    )
    return {labels.FIGURES["idle_km"]: total, NEVER_FILLED: unloaded, EMPTIED: total - unloaded}


def worst_legs(view: PlanView, most: int = 15) -> list[list[str]]:
    """A heading row, then the legs with the most idle volume × distance, as people read them."""
    idle = labels.FIGURES["idle_km"]
    legs = sorted((leg for leg in view.legs if leg.idle_km > 0), key=lambda leg: -leg.idle_km)
    total = sum(leg.idle_km for leg in legs)
    heading = tr(
        "Truck|Carrier|Leg|Trip|Distance|Empty space|{idle}|Share",
        "Caminhão|Transportadora|Trecho|Viagem|Distância|Espaço vazio|{idle}|Parcela",
        idle=idle.name,
    )
    return [heading.split("|")] + [
        [
            leg.truck,
            labels.carrier_name(view.day.trucks[leg.truck].carrier),
            f"{view.place_name(leg.origin)} → {view.place_name(leg.destination)}",
            str(leg.trip),
            labels.km(leg.km),
            labels.litres(leg.empty_litres),
            idle.write(view.idle_litre_km(leg)),
            labels.percent(leg.idle_km / total),
        ]
        for leg in legs[:most]
    ]
