"""The Gantt chart of the trucks' days."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from brvrp.text import Text, clock, tr
from brvrp.views import labels, theme
from brvrp.views.plan_view import PlanView, TripView

ACTIVITIES = {
    "loading": (Text("Loading", "Carregamento"), theme.INK),
    "driving": (Text("Driving with fuel", "Rodando com carga"), theme.PRIMARY),
    "waiting": (Text("Waiting", "Espera"), theme.WAITING),
    "unloading": (Text("Unloading", "Descarga"), theme.UNLOADING),
    "returning": (Text("Empty return", "Retorno vazio"), theme.FAINT),
    "meal": (labels.BREAKS["meal"], theme.MEAL),
    "rest": (labels.BREAKS["rest"], theme.REST),
    "night": (labels.BREAKS["night"], theme.FAINT),
    "pause": (labels.BREAKS["pause"], "white"),
}
WINDOWS = {
    "window": (Text("Client's window", "Janela do cliente"), "solid"),
    "preferred": (Text("Preferred time", "Horário preferido"), "dot"),
}
WINDOW_LANES = (0.33, 0.45, 0.57)
"""How far below its truck's row each window lies, in turn, so that neighbours do not hide each other."""
LEAST_MINUTES = 0.05
ROW_PIXELS = 32
_GAP = (None, None, "circle", "")


def gantt(view: PlanView) -> go.Figure:
    """A row for each truck that works: loading, driving, breaks and unloading, over the clients' windows."""
    rows = view.trips_by_truck()
    minutes = [minute for trip in view.trips for minute in (trip.figures.start, trip.figures.end)]
    return theme.chart(
        *_bars(view, rows),
        *_windows(view, rows),
        barmode="overlay",
        height=100 + ROW_PIXELS * max(len(rows), 3),
        margin={"t": 70, "r": 30},
        legend={"yref": "container", "y": 1, "yanchor": "top", "traceorder": "normal"},
        xaxis=clock_axis(minutes or view.scenario.base.hours or (0, 1440)),
        yaxis={
            "tickvals": list(range(len(rows))),
            "ticktext": [theme.plain(labels.shortened(truck)) for truck in rows],
            "range": [len(rows) - 0.3, -0.6],
            "showgrid": False,
            "fixedrange": True,
            "ticksuffix": " ",
        },
    )


def clock_axis(minutes: Sequence[float]) -> dict[str, Any]:
    """An axis of whole hours, at the top, that covers these times."""
    first, last = min(minutes), max(minutes)
    step = 60 * max(1, math.ceil((last - first) / 60 / 18))
    ticks = list(range(math.floor(first / step) * step, math.floor(last / step) * step + 2 * step, step))
    return {
        "side": "top",
        "tickvals": ticks,
        "ticktext": list(map(clock, ticks)),
        "range": [ticks[0] - step / 10, ticks[-1]],
        "showgrid": True,
    }


def activities(view: PlanView, trip: TripView) -> Iterator[tuple[str, float, float, str]]:
    """The walk's events of this trip: each one's kind, start, end and detail."""
    legs = {(leg.origin, leg.destination): leg for leg in trip.legs}
    dropped = {leg.start: leg.dropped_litres for leg in trip.legs if leg.client}
    for event in trip.figures.events:
        kind, detail = str(event.kind), view.place_name(event.destination)
        if event.is_break:
            driven = tr(
                "after {time} at the wheel", "após {time} ao volante", time=labels.duration(event.driven)
            )
            detail = f"{view.whereabouts(trip, event)}; {driven}"
        elif kind == "loading":
            detail = f"{labels.litres(trip.figures.litres)} ({labels.percent(trip.fill)})"
            detail += tr(", bay {n}", ", baia {n}", n=trip.loading.bay) * bool(trip.figures.base.bays)
        elif kind == "unloading":
            detail += f", {labels.litres(dropped[event.start])}"
        elif kind == "driving":
            leg = legs[event.origin, event.destination]
            kind = kind if leg.client else "returning"
            detail = f"{view.place_name(leg.origin)} → {detail}, {labels.km(leg.km)}"
        yield kind, event.start, event.end, detail


def _bars(view: PlanView, rows: dict[str, list[TripView]]) -> Iterator[go.Bar]:
    bars: dict[str, list[tuple[int, float, float, str]]] = defaultdict(list)
    for row, trips in enumerate(rows.values()):
        for trip in trips:
            for kind, start, end, detail in activities(view, trip):
                if end - start > LEAST_MINUTES:
                    text = _hover(trip, ACTIVITIES[kind][0], start, end, detail)
                    bars[kind].append((row, start, end - start, text))
    for kind, (name, colour) in ACTIVITIES.items():
        if bars[kind]:
            y, base, x, hovertext = zip(*bars[kind], strict=True)
            pause = kind in labels.BREAKS
            marker = {"color": colour, "line": {"color": theme.INK if pause else "white", "width": 0.6}}
            yield go.Bar(
                name=str(name), y=y, base=base, x=x, hovertext=hovertext, hoverinfo="text", orientation="h",
                width=0.3 if pause else 0.48, marker=marker,
            )  # fmt: skip


def _windows(view: PlanView, rows: dict[str, list[TripView]]) -> Iterator[go.Scatter]:
    """Each window is a line between two ticks, and a stop's share a lane. A dot is where unloading starts."""
    points: dict[str, list[tuple[Any, Any, str, str]]] = defaultdict(list)
    for row, trips in enumerate(rows.values()):
        lanes = cycle(WINDOW_LANES)
        for trip, stop, leg in [(one, *visit) for one in trips for visit in one.visits]:
            client = view.day.clients[stop.client]
            timed = {"window": client.all_windows, "preferred": client.preferred and [client.preferred]}
            for kind in filter(timed.get, timed):
                y = row + next(lanes)
                for opens, closes in timed[kind] or ():
                    text = _hover(trip, WINDOWS[kind][0], opens, closes, client.label)
                    points[kind] += [(opens, y, "line-ns", text), (closes, y, "line-ns", text), _GAP]
                text = _hover(trip, ACTIVITIES["unloading"][0], leg.start, leg.end, client.label)
                points[kind] += [(leg.start, y, "circle", text), _GAP]
    for kind, own in points.items():
        (name, dash), (xs, ys, symbols, texts) = WINDOWS[kind], zip(*own, strict=True)
        line = {"color": theme.MUTED, "width": 1}
        yield go.Scatter(
            name=str(name), x=xs, y=ys, hovertext=texts, hoverinfo="text", mode="lines+markers",
            line=dict(line, dash=dash),
            marker={"symbol": symbols, "size": 4, "color": theme.MUTED, "line": line},
        )  # fmt: skip


def _hover(trip: TripView, what: Text, start: float, end: float, detail: str) -> str:
    when = tr(
        "{what}: {start} to {end}", "{what}: {start} a {end}", what=what, start=clock(start), end=clock(end)
    )
    return f"<b>{theme.plain(trip.title)}</b><br>{when}<br>{theme.plain(detail)}"
