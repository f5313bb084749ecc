"""Charts of an experiment. A mark that stands for a run has that run's number first in its `customdata`."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from brvrp.model import Scenario
from brvrp.runs.experiments.design import CONFIGURATIONS
from brvrp.runs.experiments.parameters import PARAMETERS
from brvrp.runs.experiments.tables import STUDY_FIGURES, finished, study_table
from brvrp.text import tr
from brvrp.views import theme
from brvrp.views.experiments.measures import STUDY_UNIT_LITRES, Scale
from brvrp.views.experiments.summary import parameter_name, parameter_value

POINTS_A_CELL = 2.5
"""In the heatmap of sampled points."""
MOST_WRITTEN_CELLS = 64
_BLUES = ("#F1F7FC", theme.SKY)
_OUTLINE = {"color": theme.INK, "width": 2}
_NEVER_FADED = {"unselected": {"marker": {"opacity": 1}}}


def box_plot(runs: pd.DataFrame, label: str, day: Scenario, measure: str, scale: Scale) -> go.Figure:
    """One day of a study: a box for each configuration, a dot for each run, and the published mean."""
    own = finished(runs, label)
    boxes = []
    for name, colour in zip(CONFIGURATIONS, theme.SERIES, strict=False):
        part = own[own["variant"] == name]
        hover = [
            tr("{name}, seed {seed}: ", "{name}, semente {seed}: ", name=name, seed=str(seed))
            + scale.write(measure, value)
            for seed, value in zip(part["seed"], part[measure], strict=True)
        ]
        boxes.append(
            go.Box(
                x=[name] * len(part), y=[scale.amount(measure, value) for value in part[measure]],
                customdata=[[number] for number in part.index], text=hover, hoverinfo="text",
                hoveron="points", boxpoints="all", jitter=0.6, pointpos=0,
                marker={"color": colour, "size": 6}, line={"width": 1.5}, showlegend=False, **_NEVER_FADED,
            )
        )  # fmt: skip
    figure = theme.chart(*boxes, title=scale.label(measure).title, height=290, margin={"t": 34})
    figure.update_xaxes(categoryorder="array", categoryarray=CONFIGURATIONS)
    if measure in STUDY_FIGURES:
        theirs = Scale(scale.unit_litres and STUDY_UNIT_LITRES)
        means = study_table(runs, label, day)[measure, "published"].xs("mean", level=1)
        name = tr("Published mean, on a different day", "Média publicada, de outro dia")
        figure.add_scatter(
            x=list(means.index), y=[theirs.amount(measure, mean) for mean in means], mode="markers",
            marker={"symbol": "diamond-open", "size": 13, "color": theme.INK, "line": {"width": 2}},
            text=[f"{name}: {theirs.write(measure, mean)}" for mean in means], hoverinfo="text",
            name=name, showlegend=False, **_NEVER_FADED,
        )  # fmt: skip
    return figure


def heatmap(
    points: pd.DataFrame,
    x: str,
    y: str,
    measure: str,
    scale: Scale,
    *,
    sampled: bool = False,
    chosen: str = "",
) -> go.Figure:
    """A measure over two parameters of a `points_table`, darker where it is better.

    A cell is the mean of the points in it. Sampled points are gathered in cells, and drawn on top of them.
    `chosen` is the label of a point to mark.
    """
    label = scale.label(measure)
    columns, rows = (_cells(points[name], sampled) for name in (x, y))
    cells = points[measure].groupby([rows, columns], observed=False).mean().unstack()
    written = [
        ["" if np.isnan(mean) else scale.write(measure, mean) for mean in row] for row in cells.to_numpy()
    ]
    surface = go.Heatmap(
        x=_positions(cells.columns, sampled), y=_positions(cells.index, sampled),
        z=cells.map(lambda mean: scale.amount(measure, mean)).to_numpy(),
        text=written, texttemplate="%{text}" if cells.size <= MOST_WRITTEN_CELLS and not sampled else None,
        textfont={"color": theme.INK}, showscale=bool(cells.stack().nunique() > 1),
        colorscale=_BLUES, reversescale=label.better < 0, xgap=2, ygap=2, hoverinfo="skip",
        colorbar={"thickness": 12, "outlinewidth": 0, "separatethousands": True, "exponentformat": "none"},
    )  # fmt: skip
    if sampled:
        marks = _marks(points, points[x], points[y], [measure], scale)
        marks.marker = {"color": "white", "size": 8, "line": {"color": theme.INK, "width": 1.5}}
    else:  # a heatmap takes no clicks, so clear marks lie over its cells
        marks = _marks(
            points, points[x].map(parameter_value), points[y].map(parameter_value), [measure], scale
        )
        marks.marker = {"color": "rgba(0,0,0,0)", "size": 10}
    figure = theme.chart(surface, marks, title=label.title, hoverdistance=-1, hovermode="closest", height=400)
    if sampled:
        _ring(figure, marks, points, chosen)
    elif chosen in points.index:
        across, up = cells.columns.get_loc(points.at[chosen, x]), cells.index.get_loc(points.at[chosen, y])
        figure.add_shape(x0=across - 0.49, x1=across + 0.49, y0=up - 0.49, y1=up + 0.49, line=_OUTLINE)
    for update, name, ticks in ((figure.update_xaxes, x, surface.x), (figure.update_yaxes, y, surface.y)):
        update(title=parameter_name(name), showgrid=False)
        if not sampled:
            update(
                type="category", categoryorder="array", categoryarray=ticks, range=[-0.5, len(ticks) - 0.5]
            )
    return figure


def _cells(values: pd.Series, sampled: bool) -> pd.Series:
    bins = min(max(round((len(values) / POINTS_A_CELL) ** 0.5), 2), 20)
    return pd.cut(values, min(bins, values.nunique()), precision=9) if sampled else values


def _positions(cells: pd.Index, sampled: bool) -> list:
    """The edges of sampled cells, or the names of a grid's."""
    return [cells[0].left, *(cell.right for cell in cells)] if sampled else list(map(parameter_value, cells))


def curve(points: pd.DataFrame, x: str, measure: str, scale: Scale, *, chosen: str = "") -> go.Figure:
    """A measure along the only parameter of a sweep."""
    marks = _marks(
        points, points[x], points[measure].map(lambda v: scale.amount(measure, v)), [measure], scale
    )
    marks.update(mode="lines+markers", marker={"size": 10, "color": theme.PRIMARY})
    figure = theme.chart(marks, title=scale.label(measure).title, xaxis_title=parameter_name(x), height=400)
    _ring(figure, marks, points, chosen)
    return figure


def pareto_chart(points: pd.DataFrame, scale: Scale, *, chosen: str = "") -> go.Figure:
    """Service against idle volume × distance at each point of a `points_table`, with the front joined."""
    figure = theme.chart(
        xaxis_title=scale.label("idle_km").title, yaxis_title=scale.label("service").title, height=400
    )
    kinds = (
        (False, tr("Other points", "Outros pontos"), "markers", {"size": 9, "color": theme.FAINT}),
        (
            True,
            tr("Pareto front", "Fronteira de Pareto"),
            "lines+markers",
            {"size": 12, "color": theme.PRIMARY},
        ),
    )
    for on_front, name, mode, marker in kinds:
        part = points[points["front"] == on_front].sort_values("idle_km")
        idle_km = part["idle_km"].map(lambda value: scale.amount("idle_km", value))
        marks = _marks(part, idle_km, part["service"], ["service", "idle_km"], scale)
        figure.add_trace(marks.update(name=name, mode=mode, marker=marker, line_shape="hv", showlegend=True))
        _ring(figure, marks, part, chosen)
    if (points["service"].round(6) == 100).all():
        figure.update_yaxes(tickvals=[100])
    return figure


def _marks(points: pd.DataFrame, x: pd.Series, y: pd.Series, measures: list[str], scale: Scale) -> go.Scatter:
    """A mark for each point, which tells its parameters and these measures."""
    hover = [
        "<br>".join(
            [
                *(
                    f"{parameter_name(name)}: {parameter_value(row[name])}"
                    for name in row
                    if name in PARAMETERS
                ),
                *(f"<b>{scale.label(name).title}: {scale.write(name, row[name])}</b>" for name in measures),
            ]
        )
        for row in points.to_dict("records")
    ]
    return go.Scatter(
        x=list(x), y=list(y), customdata=[[run] for run in points["run"]], text=hover, hoverinfo="text",
        mode="markers", showlegend=False, **_NEVER_FADED,
    )  # fmt: skip


def _ring(figure: go.Figure, marks: go.Scatter, points: pd.DataFrame, chosen: str) -> None:
    if chosen in points.index:
        at = points.index.get_loc(chosen)
        figure.add_scatter(
            x=[marks.x[at]], y=[marks.y[at]], mode="markers", hoverinfo="skip", showlegend=False,
            marker={"symbol": "circle-open", "size": 20, "color": theme.INK, "line": _OUTLINE},
            **_NEVER_FADED,
        )  # fmt: skip
