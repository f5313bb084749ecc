"""One look for every map, chart and report. A colour has one meaning, and never carries it alone.

The hues come from the colour-blind-safe sets of Okabe and Ito, and of Paul Tol.
"""

import html
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from brvrp.text import tr

FONT = '"Source Sans", "Source Sans Pro", "Segoe UI", Helvetica, Arial, sans-serif'

INK = "#17293A"
MUTED = "#5B6B7A"
FAINT = "#A9B4BF"
"""Whatever is off, left out or only context."""
GRID = "#E4E9EE"
PANEL = "#F4F7FA"

PRIMARY = "#0B6AA8"
"""Fuel carried or delivered; what is allowed; a change for the better."""
SKY = "#56B4E9"
IDLE = "#E69F00"
"""Empty space."""
ALERT = "#C23B22"
"""Unmet demand; what is barred or broken; a change for the worse."""
UNLOADING = "#3CC49B"
WAITING = "#E9C6DC"
MEAL = "#882255"
REST = "#F0E442"
NIGHT = "#CFCBEA"

CSS_VARIABLES = (
    f"--font:{FONT};--ink:{INK};--muted:{MUTED};--faint:{FAINT};--grid:{GRID};--panel:{PANEL};"
    f"--primary:{PRIMARY};--idle:{IDLE};--alert:{ALERT}"
)

SERIES = ("#332288", "#44AA99", "#AA4499", "#999933", "#88CCEE", "#882255", "#117733", "#DDCC77")
"""Things with no meaning but their order: run A and run B, curves, configurations."""

BASES = ("#0B6AA8", "#E08700", "#009E73", "#A23B9C", "#56B4E9", "#8C6D31", "#332288", "#999933", "#CC79A7")
"""By a base's place in its day. None is red, which marks what is not delivered."""

EMPTINESS = ((0.0, PRIMARY), (0.25, SKY), (0.5, IDLE), (1.0, "#8A4500"))
"""The colour of a truck that is up to this share empty."""
HEAT = ("#FFF3C4", "#FDD067", IDLE, "#B96200", "#6B2E00")
"""From little idle volume × distance to much."""

_PRODUCT_COLOURS = {
    "diesel s10": "#77AADD",
    "diesel s500": "#99DDFF",
    "diesel": "#B9C4F0",
    "gasolina comum": "#EEDD88",
    "gasolina aditivada": "#EE8866",
    "gasolina": "#FFAABB",
    "etanol": "#44BB99",
    "etanol aditivado": "#BBCC33",
    "querosene": "#D3B5D8",
}


def series_colour(index: int) -> str:
    return SERIES[index % len(SERIES)]


def base_colour(index: int) -> str:
    return BASES[index % len(BASES)]


def emptiness_colour(share: float) -> str:
    return next((colour for most, colour in EMPTINESS if share <= most + 1e-9), EMPTINESS[-1][1])


def product_colours(products: Iterable[str]) -> dict[str, str]:
    """A pale colour for each product, to go behind dark text. The usual fuels keep theirs from day to day."""
    names = sorted(set(products))
    colours = {name: _PRODUCT_COLOURS[name.lower()] for name in names if name.lower() in _PRODUCT_COLOURS}
    free = {fuel: colour for fuel, colour in _PRODUCT_COLOURS.items() if colour not in colours.values()}
    reused = cycle(_PRODUCT_COLOURS.values())
    for name in names:
        if name not in colours:
            akin = next((fuel for fuel in free if fuel[:5] == name[:5].lower()), next(iter(free), None))
            colours[name] = free.pop(akin) if akin else next(reused)
    return colours


def plain(text: object) -> str:
    """Users' text made safe for HTML and for Plotly, which also reads `%{…}` and `$…$`."""
    return html.escape(str(text), quote=False).translate(_ENTITIES)


_ENTITIES = {ord(mark): f"&#{ord(mark)};" for mark in "\"'%$"}

_AXIS = {
    "gridcolor": GRID,
    "linecolor": FAINT,
    "zeroline": False,
    "automargin": True,
    "separatethousands": True,
    "exponentformat": "none",
    "title": {"font": {"color": MUTED}, "standoff": 10},
}
TEMPLATE = go.layout.Template(
    layout={
        "font": {"family": FONT, "size": 14, "color": INK},
        "colorway": SERIES,
        "colorscale": {"sequential": [[n / (len(HEAT) - 1), colour] for n, colour in enumerate(HEAT)]},
        "margin": {"l": 10, "r": 10, "t": 36, "b": 10},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "align": "left", "font": {"color": INK}},
        "title": {"x": 0, "xref": "paper", "font": {"size": 16}},
    }
)


def chart(*traces: Any, **layout: Any) -> go.Figure:
    """A figure in the theme, with the language's number format. In Streamlit, show it with `theme=None`."""
    figure = go.Figure(list(traces), layout={"template": {}})  # so that Plotly's own is never loaded
    figure.layout.template = TEMPLATE
    figure.update_layout(separators=tr(".,", ",."), paper_bgcolor="white", plot_bgcolor="white")
    return figure.update_layout(**layout)
