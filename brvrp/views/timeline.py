"""The Gantt chart of the trucks' days."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from brvrp.model import Client
from brvrp.model.day import DAY
from brvrp.text import Text, clock, tr
from brvrp.views import labels, theme
from brvrp.views.plan_view import PlanView, TripView

ACTIVITIES = {
    "loading": (Text("Loading", "Carregamento"), theme.INK),
    "driving": (Text("Driving with fuel", "Rodando com carga"), theme.PRIMARY),
    "waiting": (Text("Waiting", "Espera"), theme.WAITING),
    "unloading": (Text("Unloading", "Descarga"), theme.UNLOADING),
    "returning": (labels.EMPTY_RUNNING.name, theme.FAINT),
    "meal": (labels.BREAKS["meal"], theme.MEAL),
    "rest": (labels.BREAKS["rest"], theme.REST),
    "night": (labels.BREAKS["night"], theme.NIGHT),
    "pause": (labels.BREAKS["pause"], "white"),
    "delay": (labels.BREAKS["delay"], theme.IDLE),
}
WINDOWS = {
    "window": (Text("Client's window", "Janela do cliente"), "solid"),
    "preferred": (Text("Preferred time", "Horário preferido"), "dot"),
}
WINDOW_LANES = (0.33, 0.45, 0.57)
"""How far below its truck's row each window lies, in turn, so that neighbours do not hide each other."""
LEAST_MINUTES = 0.05
ROW_PIXELS = 32
MOST_MIDNIGHTS = 31
_GOES_OUT = ("out_of_service", "broken_down")
_GAP = (None, None, "circle", "")


def gantt(view: PlanView) -> go.Figure:
    """A row for each truck that works or is out: its events, over its clients' windows."""
    working, out = view.trips_by_truck(), {one.truck for one in view.incidents if one.kind in _GOES_OUT}
    rows = {t.id: working.get(t.id, []) for t in view.trucks if t.id in working or t.id in out}
    minutes = [minute for trip in view.trips for minute in (trip.begins, trip.figures.end)]
    minutes += [incident.at for incident in view.incidents if incident.truck in out]
    axis = clock_axis(minutes or view.scenario.bases[0].hours or (0, DAY))
    first, last = axis["range"]
    return theme.chart(
        *_bars(view, rows),
        *_out_of_service(view, rows, last),
        *_windows(view, rows),
        *_overruns(view, rows),
        barmode="overlay",
        height=100 + ROW_PIXELS * max(len(rows), 3),
        margin={"t": 70, "r": 30},
        legend={"yref": "container", "y": 1, "yanchor": "top", "traceorder": "normal"},
        shapes=[
            {"type": "line", "x0": midnight, "x1": midnight, "yref": "paper", "y0": 0, "y1": 1}
            | {"line": {"color": theme.MUTED, "width": 1, "dash": "dash"}}
            for midnight in range(DAY * (max(int(first), 0) // DAY + 1), last, DAY)[:MOST_MIDNIGHTS]
        ],
        xaxis=axis,
        yaxis={
            "tickvals": list(range(len(rows))),
            "ticktext": [_row_name(view, truck) for truck in rows],
            "range": [len(rows) - 0.3, -0.6],
            "showgrid": False,
            "fixedrange": True,
            "ticksuffix": " ",
        },
    )


def _row_name(view: PlanView, truck: str) -> str:
    """With its home, on a day with several bases."""
    name, home = theme.plain(labels.shortened(truck)), view.day.home(view.day.trucks[truck])
    home_name = theme.plain(labels.shortened(view.place_name(home), 20))
    colour = theme.base_colour(view.day.number(home))
    return f'<span style="color:{colour}">{home_name}</span> · {name}' if view.several_bases else name


def clock_axis(minutes: Sequence[float]) -> dict[str, Any]:
    """An axis of whole hours, at the top, that covers these times. Every midnight can be a tick."""
    first, last = min(minutes), max(minutes)
    least = (last - first) / (18 if last < DAY else 12)
    step = next((60 * n for n in (1, 2, 3, 4, 6, 12) if 60 * n >= least), DAY * math.ceil(least / DAY))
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
    dropped = {leg.start: leg.dropped_litres for leg in trip.legs if leg.client}
    for event in trip.figures.events:
        kind, detail = str(event.kind), view.place_name(event.destination)
        if event.is_break:
            driven = tr(
                "after {time} at the wheel", "após {time} ao volante", time=labels.duration(event.driven)
            )
            detail = f"{view.whereabouts(trip, event)}; {driven}"
        elif kind == "delay":
            detail = view.whereabouts(trip, event)
        elif kind == "loading":
            detail = f"{detail}, {labels.litres(trip.loaded)} ({labels.percent(trip.fill)})"
            detail += tr(", bay {n}", ", baia {n}", n=trip.loading.bay) * bool(trip.figures.base.bays)
        elif kind == "unloading":
            detail += f", {labels.litres(dropped[event.start])}"
        elif kind == "driving":
            km, _ = view.day.road_between(event.origin, event.destination) or (0, 0)
            kind = kind if isinstance(event.destination, Client) else "returning"
            detail = f"{view.place_name(event.origin)} → {detail}, {labels.km(km)}"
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


def _out_of_service(view: PlanView, rows: dict[str, list[TripView]], last: float) -> Iterator[go.Bar]:
    """From when a truck goes out, or ends the trip that it was on, until it comes back."""
    spans = []
    for row, (truck, trips) in enumerate(rows.items()):
        told = [one for one in view.incidents if one.truck == truck]
        for n, incident in enumerate(told):
            if incident.kind in _GOES_OUT:
                start = max([incident.at, *(t.figures.end for t in trips if t.begins < incident.at)])
                end = next((one.at for one in told[n:] if one.kind == "back_in_service"), last)
                spans += [(row, start, end - start, theme.plain(incident))] * (end > start)
    if spans:
        y, base, x, hovertext = zip(*spans, strict=True)
        hatched = {"shape": "/", "fgcolor": theme.ALERT, "bgcolor": "white", "solidity": 0.25}
        yield go.Bar(
            name=str(labels.OUT), y=y, base=base, x=x, hovertext=hovertext, hoverinfo="text", orientation="h",
            width=0.48, marker={"pattern": hatched, "line": {"color": theme.ALERT, "width": 1}},
        )  # fmt: skip


def _overruns(view: PlanView, rows: dict[str, list[TripView]]) -> Iterator[go.Scatter]:
    """A mark where each truck that overruns a limit ends its day."""
    said = defaultdict(list)
    for overrun in view.overruns:
        said[overrun.truck].append(theme.plain(overrun))
    ends = [
        (trips[-1].figures.end, row, "<br>".join(said[truck]))
        for row, (truck, trips) in enumerate(rows.items())
        if trips and said[truck]
    ]
    if ends:
        x, y, hovertext = zip(*ends, strict=True)
        marker = {"symbol": "triangle-up", "size": 14, "color": theme.ALERT}
        yield go.Scatter(
            name=str(labels.OVERRUN),
            x=x,
            y=y,
            hovertext=hovertext,
            hoverinfo="text",
            mode="markers",
            marker=marker,
        )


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
                for span in timed[kind] or ():
                    opens, closes = (minute + DAY * leg.nights for minute in span)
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
