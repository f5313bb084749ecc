"""The chart of a recommendation: delivery against empty running, a point for each set of limits."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from brvrp.runs.experiments.advice import Verdict
from brvrp.runs.experiments.recommending import Recommendation
from brvrp.runs.experiments.screening import NO_LIMITS, REFERENCES, STUDY, YOURS
from brvrp.text import tr
from brvrp.views import labels, theme
from brvrp.views.experiments.recommendation import values_text
from brvrp.views.experiments.summary import ROLES
from brvrp.views.limits_effect import EFFECTS, EMPTY_RUNNING

_SYMBOLS = {STUDY: "diamond", NO_LIMITS: "square", YOURS: "triangle-up"}
_LABEL_RISES = {STUDY: -38, NO_LIMITS: 38, YOURS: -68}
"""In pixels. Each label has a height of its own, as the points often lie in one line."""


def trade_off_chart(found: Recommendation, chosen: str | None = None) -> go.Figure:
    """Each point has its label in `customdata`. The `chosen` one is ringed."""
    points, advice = found.points, found.advice
    best = advice.pick if advice and advice.verdict is not Verdict.do_not_help else None
    front = points[points["front"]].sort_values("idle_km")
    line = {"mode": "lines", "line": {"color": theme.SKY, "width": 2, "shape": "hv"}, "hoverinfo": "skip"}
    ring = {"symbol": "circle-open", "size": 26, "color": theme.INK, "line": {"width": 2}}
    figure = theme.chart(
        {**_at(front), **line},
        {**_at(points[points.index == chosen]), "mode": "markers", "marker": ring, "hoverinfo": "skip"},
        _marks(found, best),
        showlegend=False, height=330, margin={"t": 10}, hovermode="closest",
        xaxis_title=EMPTY_RUNNING.title,
        yaxis_title=tr("Demand delivered (%)", "Demanda atendida (%)"),
    )  # fmt: skip
    figure.update_traces(unselected={"marker": {"opacity": 1}})
    low, high = points["service"].min(), points["service"].max()
    room = max(0.3 * (high - low), 0.25)
    figure.update_yaxes(range=[low - room, high + room], **({"tickvals": [100]} if low > 99.9999 else {}))
    for label in points.index:
        if label == best or label in REFERENCES:
            _name(figure, points.loc[label], label, label == best)
    return figure


def _at(points: pd.DataFrame) -> dict[str, Any]:
    return {"x": list(points["idle_km"]), "y": list(points["service"])}


def _marks(found: Recommendation, best: str | None) -> dict[str, Any]:
    points = found.points
    marked = [label in REFERENCES or label == best or sure for label, sure in points["confirmed"].items()]

    def noise(figure: str) -> dict[str, Any]:
        margins = points[f"{figure}_margin"].where(points["confirmed"], 0).fillna(0)
        return {"array": list(margins), "color": theme.FAINT, "thickness": 1.5, "width": 0}

    return {
        **_at(points),
        "customdata": [[label] for label in points.index],
        "text": [_hover(found, label) for label in points.index],
        "hoverinfo": "text",
        "mode": "markers",
        "error_x": noise("idle_km"),
        "error_y": noise("service"),
        "marker": {
            "symbol": ["star" if label == best else _SYMBOLS.get(label, "circle") for label in points.index],
            "size": [
                20 if label == best else 13 if big else 9
                for label, big in zip(points.index, marked, strict=True)
            ],
            "color": [
                theme.PRIMARY if label == best else theme.INK if big else theme.FAINT
                for label, big in zip(points.index, marked, strict=True)
            ],
            "opacity": 1,
            "line": {"color": "white", "width": 1},
        },
    }


def _hover(found: Recommendation, label: str) -> str:
    point = found.points.loc[label]
    share = labels.percent(point["service"] / 100, 2)
    return "<br>".join(
        [
            f"<b>{values_text(found, label)}</b>",
            f"{EFFECTS['delivered'].name}: {labels.litres(point['delivered'])} ({share})",
            *(f"{EFFECTS[key].name}: {EFFECTS[key].write(point[key])}" for key in ("idle_km", "km")),
            tr(
                "Seeds: {n}. Click to use these values.",
                "Sementes: {n}. Clique para usar estes valores.",
                n=point["seeds"],
            ),
        ]
    )


def _name(figure: go.Figure, point: pd.Series, label: str, best: bool) -> None:
    names = [
        f"<b>{tr('Recommended', 'Recomendado')}</b>" if best else "",
        str(ROLES[label]) if label in REFERENCES else "",
    ]
    figure.add_annotation(
        x=point["idle_km"], y=point["service"], text=" · ".join(filter(None, names)), ax=0,
        ay=_LABEL_RISES.get(label, 68), standoff=9, arrowwidth=1, arrowcolor=theme.MUTED,
        bgcolor="rgba(255,255,255,0.8)", font={"color": theme.PRIMARY if best else theme.INK},
    )  # fmt: skip
