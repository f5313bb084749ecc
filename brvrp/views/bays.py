"""The base's loading bays: how many are in use through the day, and who loads where."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise

import plotly.graph_objects as go

from brvrp.io.tables import MAX_CELL_TEXT
from brvrp.text import clock, tr
from brvrp.views import labels, records, theme
from brvrp.views.markup import Html, fragment, macros
from brvrp.views.plan_view import PlanView, TripView
from brvrp.views.records import Record
from brvrp.views.tanker import Tanker, loaded_tankers
from brvrp.views.timeline import clock_axis

MOST_ROWS = 80
"""With more bays in use than this, only their count is drawn."""
COUNT_PIXELS = 110


def in_use(view: PlanView) -> list[tuple[float, int]]:
    """Each minute at which the number of trucks loading changes, with the new number."""
    changes: Counter[float] = Counter()
    for bay in _by_bay(view).values():
        free = -float("inf")
        for trip in bay:
            start = max(trip.loading.start, free)  # times that were rounded may overlap by a second
            free = trip.loading.end
            changes[start] += 1
            changes[free] -= 1
    minutes = sorted(minute for minute, change in changes.items() if change)
    return list(zip(minutes, accumulate(changes[minute] for minute in minutes), strict=True))


def _by_bay(view: PlanView) -> dict[int, list[TripView]]:
    bays = defaultdict(list)
    for trip in sorted(view.trips, key=lambda trip: (trip.loading.bay, trip.loading.start)):
        if trip.loading.end > trip.loading.start:
            bays[trip.loading.bay].append(trip)
    return bays


def bay_use(view: PlanView) -> str:
    """A sentence on how busy the bays are."""
    if not (steps := in_use(view)):
        return tr("Loading takes no time on this day.", "Neste dia o carregamento não leva tempo.")
    at, peak = max(steps, key=lambda step: step[1])
    most = tr(
        "Most trucks loading at once: {n:,}, at {time}.",
        "Máximo de caminhões carregando juntos: {n:,}, às {time}.",
        n=peak,
        time=clock(at),
    )
    if not (bays := view.scenario.base.bays):
        return most + tr(
            " The day does not say how many bays the base has, so none limits the plan.",
            " O dia não informa quantas baias a base tem, então elas não limitam o plano.",
        )
    full = sum(end - start for (start, count), (end, _) in pairwise(steps) if count >= bays)
    return most + tr(
        " Bays: {n:,}. Time with all of them taken: {time}.",
        " Baias: {n:,}. Tempo com todas ocupadas: {time}.",
        n=bays,
        time=labels.duration(full),
    )


def bay_chart(view: PlanView) -> go.Figure:
    """The trucks loading at each moment against the base's bays, over a row for each bay."""
    steps, bays, limit = in_use(view), _by_bay(view), view.scenario.base.bays
    rows = max(bays, default=0) if max(bays, default=0) <= MOST_ROWS else 0
    rows_pixels = rows * (26 if rows <= 12 else 18)
    split = rows_pixels / (rows_pixels + COUNT_PIXELS)
    top = max(limit or 1, *(count for _, count in steps), 1)
    figure = theme.chart(
        go.Scatter(
            name=tr("Trucks loading", "Caminhões carregando"),
            x=[minute for minute, _ in steps[:1] + steps],
            y=[0] * bool(steps) + [count for _, count in steps],
            text=[clock(minute) for minute, _ in steps[:1] + steps],
            hovertemplate="%{text}: %{y}<extra></extra>",
            mode="lines",
            line={"shape": "hv", "color": theme.PRIMARY, "width": 1.5},
            fill="tozeroy",
        ),
        *([_loadings(view, [trip for bay in bays.values() for trip in bay])] if rows else []),
        height=50 + COUNT_PIXELS + rows_pixels,
        margin={"t": 30, "r": 30, "b": 20},
        showlegend=False,
        uniformtext={"mode": "hide", "minsize": 9},
        xaxis=clock_axis([minute for minute, _ in steps] or view.scenario.base.hours or (0, 1440)),
        yaxis={
            "domain": [split + 0.15 * (1 - split), 1],
            "range": [0, 1.25 * top],
            "tickvals": sorted({0, top}),
            "title": {"text": tr("Loading", "Carregando"), "font": {"size": 13}},
            "fixedrange": True,
        },
        yaxis2={
            "domain": [0, max(split, 0.01)],
            "range": [rows + 0.5, 0.5],
            "tickvals": list(range(1, rows + 1)),
            "ticktext": [tr("Bay {n} ", "Baia {n} ", n=n) for n in range(1, rows + 1)],
            "tickfont": {"size": 13},
            "showgrid": False,
            "fixedrange": True,
        },
    )
    if limit:
        figure.add_shape(
            type="line", xref="paper", x0=0, x1=1, y0=limit, y1=limit,
            line={"color": theme.ALERT, "dash": "dash", "width": 1.5},
            label={"text": tr("bays: {n:,}", "baias: {n:,}", n=limit), "textposition": "end"},
        )  # fmt: skip
    return figure


def _loadings(view: PlanView, trips: list[TripView]) -> go.Bar:
    limit = view.scenario.base.bays or len(view.report.loadings)
    return go.Bar(
        name=tr("Loading", "Carregamento"),
        y=[trip.loading.bay for trip in trips],
        base=[trip.loading.start for trip in trips],
        x=[trip.loading.end - trip.loading.start for trip in trips],
        text=[theme.plain(labels.shortened(trip.truck.id, 10)) for trip in trips],
        hovertext=[
            f"<b>{theme.plain(trip.title)}</b><br>{clock(trip.loading.start)} – {clock(trip.loading.end)}"
            f"<br>{labels.litres(trip.figures.litres)}"
            for trip in trips
        ],
        marker={
            "color": [theme.INK if trip.loading.bay <= limit else theme.ALERT for trip in trips],
            "line": {"color": "white", "width": 1},
        },
        hoverinfo="text", orientation="h", width=0.8, yaxis="y2",
        textposition="inside", insidetextanchor="middle", textangle=0, textfont={"size": 11},
    )  # fmt: skip


def schedule(view: PlanView, *, by_bay: bool = True) -> list[Tanker]:
    """The trips that load, in order of time: bay by bay, if the base says how many it has."""

    def place(tanker: Tanker) -> tuple[int, float, int]:
        loading = tanker.trip.loading
        return loading.bay if by_bay and loading.base.bays else 0, loading.start, loading.bay

    return sorted((tanker for tanker in loaded_tankers(view) if tanker.trip.stops), key=place)


def loadings(view: PlanView, *, by_bay: bool = True) -> Iterator[Record]:
    """The schedule's records. `what` goes in each compartment, and `compartments` is the same in colours."""
    for tanker in schedule(view, by_bay=by_bay):
        cells = [cell for cell in tanker.cells if cell.stop]
        yield records.of_loading(view, tanker.trip) | {
            "bay": tanker.trip.loading.bay if tanker.trip.loading.base.bays else None,
            "load": tanker.trip.figures.litres,
            "what": "; ".join(cell.in_words for cell in cells)[:MAX_CELL_TEXT],
            "compartments": macros().chips(cells, tanker.colours),
        }


def loading_table(view: PlanView, *, by_bay: bool = True) -> Html:
    """Who loads when and where, and what goes in each compartment."""
    bay, kg = "bay" * bool(view.scenario.base.bays), "kg" * bool(view.scenario.densities)
    keys = f"{bay} start end truck trip carrier load {kg} compartments"
    return fragment("table", records.written(loadings(view, by_bay=by_bay), keys), 9, "loadings")
