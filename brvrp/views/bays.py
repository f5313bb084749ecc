"""The bases' loading bays and stock: how many bays are in use, who loads where, and what is drawn."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise

import plotly.graph_objects as go

from brvrp.io.tables import MAX_CELL_TEXT
from brvrp.model import Base
from brvrp.text import clock, tr
from brvrp.views import labels, records, theme
from brvrp.views.markup import Html, fragment, macros
from brvrp.views.plan_view import PlanView, TripView
from brvrp.views.records import Record
from brvrp.views.tanker import Tanker, loaded_tankers
from brvrp.views.timeline import clock_axis

MOST_ROWS = 80
"""With more bays in use than this, only their count is drawn."""
COUNT_PIXELS = (110, 80)
"""The height of the count of trucks loading: for one base, and for each of several."""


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


def _by_bay(view: PlanView) -> dict[tuple[str, int], list[TripView]]:
    bays = defaultdict(list)
    for trip in sorted(view.trips, key=lambda trip: (trip.loading.bay, trip.loading.start)):
        if trip.loading.end > trip.loading.start:
            bays[trip.base.id, trip.loading.bay].append(trip)
    return bays


def has_bays(view: PlanView) -> bool:
    """Whether any base in view says how many it has."""
    return any(base.bays for base in view.bases)


def bay_use(view: PlanView) -> str:
    """How busy the bays are, in a line for each base. It holds their names."""
    return "\n".join(
        f"{view.place_name(base)} · " * view.several_bases + _use(view.only(base=base.id), base.bays)
        for base in view.bases
    )


def _use(view: PlanView, bays: int | None) -> str:
    if not view.trips:
        return tr("No truck loads here.", "Nenhum caminhão carrega aqui.")
    if not (steps := in_use(view)):
        return tr("Loading takes no time on this day.", "Neste dia o carregamento não leva tempo.")
    at, peak = max(steps, key=lambda step: step[1])
    most = tr(
        "Most trucks loading at once: {n:,}, at {time}.",
        "Máximo de caminhões carregando juntos: {n:,}, às {time}.",
        n=peak,
        time=clock(at),
    )
    if not bays:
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
    """For each base, the trucks loading at each moment against its bays, over a row for each bay."""
    parts = [(base, view.only(base=base.id)) for base in view.bases]
    parts = [(base, part) for base, part in parts if in_use(part)] or [(view.scenario.bases[0], view)]
    rows = [max((bay for _, bay in _by_bay(part)), default=0) for _, part in parts]
    rows = [count * (count <= MOST_ROWS) for count in rows]
    row_pixels, count_pixels = 26 if sum(rows) <= 40 else 18, COUNT_PIXELS[len(parts) > 1]
    title_pixels = 34 * view.several_bases
    height = len(parts) * (title_pixels + count_pixels) + row_pixels * sum(rows)
    minutes = [minute for minute, _ in in_use(view)]
    figure = theme.chart(
        height=50 + height,
        margin={"t": 30, "r": 30, "b": 20},
        showlegend=False,
        uniformtext={"mode": "hide", "minsize": 9},
        xaxis=clock_axis(minutes or parts[0][0].hours or (0, 1440)) | {"anchor": "free", "position": 1},
    )
    top = height
    for n, ((base, part), count) in enumerate(zip(parts, rows, strict=True)):
        top -= title_pixels
        middle = top - count_pixels
        bottom = middle - row_pixels * count
        _add_count(figure, part, base, 2 * n + 1, [(middle + 14) / height, top / height])
        if count:
            figure.add_trace(_loadings(part, f"y{2 * n + 2}"))
            figure.layout[f"yaxis{2 * n + 2}"] = {
                "domain": [bottom / height, middle / height],
                "range": [count + 0.5, 0.5],
                "tickvals": list(range(1, count + 1)),
                "ticktext": [tr("Bay {n} ", "Baia {n} ", n=bay) for bay in range(1, count + 1)],
                "tickfont": {"size": 13},
                "showgrid": False,
                "fixedrange": True,
            }
        top = bottom
    return figure


def _add_count(figure: go.Figure, view: PlanView, base: Base, axis: int, domain: list[float]) -> None:
    """One base's trucks loading, under its name and a line at its number of bays."""
    steps, colour = in_use(view), theme.base_colour(view.day.number(base))
    most = max(base.bays or 1, *(count for _, count in steps), 1)
    figure.add_scatter(
        name=tr("Trucks loading", "Caminhões carregando"),
        x=[minute for minute, _ in steps[:1] + steps],
        y=[0] * bool(steps) + [count for _, count in steps],
        text=[clock(minute) for minute, _ in steps[:1] + steps],
        line={"shape": "hv", "color": colour, "width": 1.5},
        hovertemplate="%{text}: %{y}<extra></extra>", mode="lines", fill="tozeroy", yaxis=f"y{axis}",
    )  # fmt: skip
    title = {"text": tr("Loading", "Carregando"), "font": {"size": 13}}
    scale = {"range": [0, 1.45 * most], "tickvals": sorted({0, most}), "fixedrange": True}
    figure.layout[f"yaxis{axis}"] = {"domain": domain, "title": title, **scale}
    if base.bays:
        figure.add_shape(
            type="line", xref="paper", x0=0, x1=1, yref=f"y{axis}", y0=base.bays, y1=base.bays,
            line={"color": theme.ALERT, "dash": "dash", "width": 1.5},
            label={"text": tr("bays: {n:,}", "baias: {n:,}", n=base.bays), "textposition": "end"},
        )  # fmt: skip
    if view.several_bases:
        figure.add_annotation(
            text=f"<b>{theme.plain(view.place_name(base))}</b>", font={"color": colour, "size": 15},
            xref="paper", x=0, xanchor="left", yref="paper", y=domain[1], yanchor="bottom", showarrow=False,
        )  # fmt: skip


def _loadings(view: PlanView, axis: str) -> go.Bar:
    trips = [trip for bay in _by_bay(view).values() for trip in bay]
    limit = trips[0].base.bays or len(view.report.loadings)
    return go.Bar(
        name=tr("Loading", "Carregamento"),
        y=[trip.loading.bay for trip in trips],
        base=[trip.loading.start for trip in trips],
        x=[trip.loading.end - trip.loading.start for trip in trips],
        text=[theme.plain(labels.shortened(trip.truck.id, 10)) for trip in trips],
        hovertext=[
            f"<b>{theme.plain(trip.title)}</b><br>{clock(trip.loading.start)} – {clock(trip.loading.end)}"
            f"<br>{labels.litres(trip.loaded)}"
            for trip in trips
        ],
        marker={
            "color": [theme.INK if trip.loading.bay <= limit else theme.ALERT for trip in trips],
            "line": {"color": "white", "width": 1},
        },
        hoverinfo="text", orientation="h", width=0.8, yaxis=axis,
        textposition="inside", insidetextanchor="middle", textangle=0, textfont={"size": 11},
    )  # fmt: skip


def schedule(view: PlanView, *, by_bay: bool = True) -> list[Tanker]:
    """The trips that load, by base and time: bay by bay, if the base says how many it has."""

    def place(tanker: Tanker) -> tuple[int, int, float, int]:
        loading = tanker.trip.loading
        bay = loading.bay if by_bay and loading.base.bays else 0
        return view.day.number(loading.base), bay, loading.start, loading.bay

    return sorted((tanker for tanker in loaded_tankers(view) if tanker.trip.loaded_for), key=place)


def loadings(view: PlanView, *, by_bay: bool = True) -> Iterator[Record]:
    """The schedule's records. `what` goes in each compartment, and `compartments` is the same in colours."""
    for tanker in schedule(view, by_bay=by_bay):
        cells = [cell for cell in tanker.cells if cell.stop]
        yield records.of_loading(view, tanker.trip) | {
            "bay": tanker.trip.loading.bay if tanker.trip.loading.base.bays else None,
            "started": view.started(tanker.trip),
            "what": "; ".join(cell.in_words for cell in cells)[:MAX_CELL_TEXT],
            "compartments": macros().chips(cells, tanker.colours),
        }


def loading_table(view: PlanView, *, by_bay: bool = True) -> Html:
    """Who loads when and where, and what goes in each compartment."""
    keys = "base_name bay start end truck trip carrier load kg compartments"
    keys = records.used(view, keys, kg=view.scenario.densities)
    return fragment("table", records.written(loadings(view, by_bay=by_bay), keys), 10, "loadings")


def stock_keys(view: PlanView) -> str:
    known = view.whole_bases and any(base.stock for base in view.bases)
    return records.used(view, "base_name product drawn stock left", stock=known, left=known)


def stock_table(view: PlanView) -> Html:
    """The litres drawn at each base by product, against its stock where that is limited."""
    return fragment("stock", list(records.drawn(view)), view)
