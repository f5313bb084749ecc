"""How a run's best plan improved, figure by figure."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from brvrp.runs.store import Point
from brvrp.views import theme
from brvrp.views.labels import FIGURES

COLOURS = {
    "score": theme.INK,
    "unmet": theme.ALERT,
    "idle": theme.IDLE,
    "extra_visits": theme.MUTED,
    "km": theme.MUTED,
    "idle_km": theme.IDLE,
}
"""The figures drawn, in rows of three."""


def convergence_chart(history: Sequence[Point], unit_litres: float, until: float = 0) -> go.Figure:
    """The figures of the best plan against seconds of search, with the lines carried on to `until`."""
    end = max(until, history[-1].seconds if history else 0, 0.01)
    seconds = [*(point.seconds for point in history), end]
    traces, titles = [], []
    axes: dict[str, Any] = {}
    for n, (key, colour) in enumerate(COLOURS.items(), 1):
        label, axis = FIGURES[key], "" if n == 1 else n
        amounts = [label.amount(getattr(point.figures, key), unit_litres) for point in history]
        traces.append(
            {
                "x": seconds,
                "y": amounts + amounts[-1:],
                "xaxis": f"x{axis}",
                "yaxis": f"y{axis}",
                "name": str(label.name),
                "mode": "lines",
                "line": {"color": colour, "shape": "hv", "width": 2.5},
                "hovertemplate": f"%{{y:,.{label.decimals}f}} {label.unit} · %{{x:.1f}} s<extra></extra>",
            }
        )
        titles.append(_title(label.title, axis))
        axes[f"xaxis{axis}"] = {"range": [0, end], "ticksuffix": " s", "nticks": 5, "showgrid": False}
        axes[f"yaxis{axis}"] = _scale(key, amounts)
    return theme.chart(
        *traces,
        grid={"rows": 2, "columns": 3, "pattern": "independent", "xgap": 0.3, "ygap": 0.36},
        annotations=titles,
        showlegend=False,
        hovermode="x",
        height=340,
        font={"size": 12},
        margin={"t": 28, "l": 44, "b": 26},
        **axes,
    )


def _title(text: str, axis: object) -> dict[str, Any]:
    place = {"xref": f"x{axis} domain", "yref": f"y{axis} domain", "x": 0, "y": 1.03, "xshift": -30}
    return place | {"text": f"<b>{text}</b>", "xanchor": "left", "yanchor": "bottom", "showarrow": False}


def _scale(key: str, amounts: Sequence[float]) -> dict[str, Any]:
    """The score falls by orders of magnitude, and only the distance never comes near zero."""
    least, most = min(amounts, default=0), max(amounts, default=0)
    if key == "score" and 0 < least < most / 10:
        return {"type": "log", "dtick": "D2" if most < 200 * least else 1, "minorloglabels": "complete"}
    scale: dict[str, Any] = {"nticks": 5, "tickformat": "~s" if most >= 1e6 else ""}
    top = max(most, 1 if key == "score" else 4)
    return scale if key == "km" and most else {**scale, "range": [-0.04 * top, 1.08 * top]}
