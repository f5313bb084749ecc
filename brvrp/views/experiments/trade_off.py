"""The chart of a recommendation: delivery against idle volume × distance, a point for each set of limits."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from brvrp.runs.experiments.recommending import Recommendation
from brvrp.runs.experiments.screening import NO_LIMITS, REFERENCES, STUDY, YOURS
from brvrp.text import tr
from brvrp.views import labels, theme
from brvrp.views.experiments.recommendation import values_text
from brvrp.views.experiments.summary import ROLES
from brvrp.views.labels import EFFECTS

_SYMBOLS = {STUDY: "diamond", NO_LIMITS: "square", YOURS: "triangle-up"}
_PLOT_PIXELS = np.array([690, 240])
"""About the size of the plot on a small screen, for placing names."""


def trade_off_chart(found: Recommendation, chosen: str | None = None) -> go.Figure:
    """Each point has its label in `customdata`. The `chosen` one is ringed."""
    advice = found.advice
    best = advice.pick if advice and advice.verdict.decisive else None
    millions = found.points["idle_km"].max() >= 2e6
    scale = 1e6 if millions else 1
    points = found.points.assign(
        x=found.points["idle_km"] / scale,
        y=found.points["service"],
        x_margin=found.points["idle_km_margin"].fillna(0) / scale,
        y_margin=found.points["service_margin"].fillna(0),
    )
    ends = np.array(
        [_range(points["x"], 0.12, 0.02 * points["x"].max() or 1), _range(points["y"], 0.3, 0.25)]
    )
    unit = tr("million L·km", "milhões de L·km") if millions else "L·km"
    front: dict[str, Any] = {
        "name": tr("best trade-offs", "melhores trocas"),
        "line": {"color": theme.SKY, "width": 2},
    }
    front["showlegend"] = bool(points["front"].sum() > 1)
    ring = {"symbol": "circle-open", "size": 26, "color": theme.INK, "line": {"width": 2}}
    plain = {"hoverinfo": "skip", "unselected": {"marker": {"opacity": 1}}}
    figure = theme.chart(
        {**_at(points[points["front"]].sort_values("x")), "mode": "lines", **front, **plain},
        {
            **_at(points[points.index == chosen]),
            "mode": "markers",
            "name": tr("in use", "em uso"),
            "marker": ring,
            **plain,
        },
        *(_marks(found, part, best) for _, part in points.groupby("confirmed")),
        height=330,
        hovermode="closest",
        legend={"font": {"size": 13}},
        xaxis={
            "title": {"text": f"{EFFECTS['idle_km'].name} ({unit})", "font": {"size": 14}},
            "range": ends[0],
        },
        yaxis={
            "title": {"text": tr("Demand delivered (%)", "Demanda atendida (%)"), "font": {"size": 14}},
            "range": ends[1],
            "tickvals": _percent_ticks(*ends[1]),
        },
    )
    _add_names(figure, points, best, ends)
    return figure


def _range(values: pd.Series, share: float, least: float) -> tuple[float, float]:
    room = max(share * (values.max() - values.min()), least)
    return values.min() - room, values.max() + room


def _percent_ticks(low: float, high: float) -> list[float]:
    """Round values, and none above 100."""
    step = next(step for step in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50) if high - low <= 6 * step)
    return [round(tick, 1) for tick in np.arange(100, max(low, 0) - 1e-9, -step).tolist() if tick <= high]


def _at(points: pd.DataFrame) -> dict[str, Any]:
    return {"x": list(points["x"]), "y": list(points["y"])}


def _marks(found: Recommendation, points: pd.DataFrame, best: str | None) -> dict[str, Any]:
    """Points that are all confirmed, with their intervals, or all not."""
    confirmed = bool(points["confirmed"].all())
    points = points.loc[sorted(points.index, key=lambda label: (label == best, label in REFERENCES))]
    looks = [
        ("star", 20, theme.PRIMARY)
        if label == best
        else (_SYMBOLS.get(label, "circle"), 12, theme.INK)
        if confirmed or label in REFERENCES
        else ("circle", 9, theme.FAINT)
        for label in points.index
    ]
    bars = {"color": theme.FAINT, "thickness": 1, "width": 0, "visible": confirmed}
    return {
        **_at(points),
        "name": tr("confirmed, with 95% bars", "confirmado, com barras de 95%")
        if confirmed
        else tr("few seeds: may be luck", "poucas sementes: pode ser sorte"),
        "customdata": [[label] for label in points.index],
        "text": [_hover(found, label) for label in points.index],
        "hoverinfo": "text",
        "mode": "markers",
        "error_x": {"array": list(points["x_margin"]), **bars},
        "error_y": {"array": list(points["y_margin"]), **bars},
        "marker": {
            **dict(zip(("symbol", "size", "color"), zip(*looks, strict=True), strict=True)),
            "opacity": 1,
            "line": {"color": "white", "width": 1},
        },
        "unselected": {"marker": {"opacity": 1}},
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


def _add_names(figure: go.Figure, points: pd.DataFrame, best: str | None, ends: np.ndarray) -> None:
    """Each name goes to the nearest place where it covers no point and no other name."""
    pixels = (points[["x", "y"]].to_numpy() - ends[:, 0]) / np.ptp(ends, axis=1) * _PLOT_PIXELS
    taken = [(centre, np.array([12, 12])) for centre in pixels]
    for label, centre in zip(points.index, pixels, strict=True):
        names = [tr("Recommended", "Recomendado")] if label == best else []
        if text := " · ".join(names + ([str(ROLES[label])] if label in REFERENCES else [])):
            half = np.array([3.6 * len(text), 10])
            shift = _clear_shift(centre, half, taken)
            taken.append((centre + shift, half))
            figure.add_annotation(
                x=points.at[label, "x"], y=points.at[label, "y"], text=f"<b>{text}</b>" if names else text,
                ax=shift[0], ay=-shift[1], arrowhead=0, arrowwidth=1, arrowcolor=theme.MUTED, standoff=8,
                bgcolor="rgba(255,255,255,0.8)", font={"color": theme.PRIMARY if names else theme.INK},
            )  # fmt: skip


def _clear_shift(
    centre: np.ndarray, half: np.ndarray, taken: list[tuple[np.ndarray, np.ndarray]]
) -> np.ndarray:
    """For a box of this `half` size, among boxes given by their centres and half sizes."""

    def faults(shift: np.ndarray) -> int:
        at = centre + shift
        outside = (at < half).any() or (at + half > _PLOT_PIXELS).any()
        return 10 * outside + sum((abs(at - other) < half + size).all() for other, size in taken)

    shifts = product((32, -32, 58, -58, 84, -84), (0, half[0] + 15, -half[0] - 15))
    return min((np.array([across, up], float) for up, across in shifts), key=faults)
