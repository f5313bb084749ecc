"""The rows of the timeline: every truck of the fleet, with its trips, stops and breaks."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from brvrp.analysis.editing import Spot
from brvrp.analysis.editing.naming import why_out
from brvrp.analysis.state import State
from brvrp.model import TripFigures
from brvrp.text import clock, tr
from brvrp.views import labels

MOST_TICKS = 12


@dataclass(frozen=True)
class Bar:
    """Something that lasts from `start` to `end`. `looks` are its classes in board.css."""

    start: float
    end: float
    title: str
    looks: str
    text: str = ""
    spot: Spot | None = None


@dataclass
class Row:
    truck: str
    title: str
    out: str
    """Why it takes nothing, if so."""
    broken: bool
    bars: list[Bar] = field(default_factory=list)


class Timeline:
    def __init__(self, state: State) -> None:
        self.state, self.day, report = state, state.day, state.report
        self._broken = {(v.truck, v.trip, v.client) for v in (*report.violations, *report.overruns)}
        broken = {v.truck for v in report.violations}
        self.rows = {
            id: Row(id, self._truck_title(id), str(why_out(state, id) or ""), id in broken)
            for id in self.day.trucks
        }
        self.stops_of: dict[str, list[Spot]] = defaultdict(list)
        """By client id."""
        for trip in report.trips:
            self.rows[trip.truck].bars += self._bars(trip)
        for taken in (event for event in report.events if event.is_break or event.kind == "delay"):
            kind = labels.BREAKS[taken.kind] if taken.is_break else tr("Delay", "Atraso")
            title = f"{kind} {clock(taken.start)}–{clock(taken.end)}"
            self.rows[taken.truck].bars.append(Bar(taken.start, taken.end, title, f"break {taken.kind}"))

        spans = [(_leaves(trip), trip.end) for trip in report.trips] or [(0, 1440)]
        self.first = 60 * math.floor(min(map(min, spans)) / 60)
        self.last = max(60 * math.ceil(max(map(max, spans)) / 60), self.first + 60)
        step = 60 * math.ceil((self.last - self.first) / 60 / MOST_TICKS)
        self.ticks = range(self.first, self.last, step)

    def percent(self, minutes: float) -> str:
        """Of the timeline's width."""
        return f"{100 * minutes / (self.last - self.first):.2f}%"

    def _truck_title(self, id: str) -> str:
        carrier = labels.carrier_name(self.day.trucks[id].carrier)
        return f"{id} · {labels.litres(self.day.capacity[id])} · {carrier}"

    def _bars(self, trip: TripFigures) -> Iterator[Bar]:
        spot, state = Spot(trip.truck, trip.trip), self.state
        started = trip.trip <= state.started(trip.truck)
        broke_down = state.trips(trip.truck)[trip.trip - 1].breakdown
        looks = {
            "started": started,
            "locked": spot[:2] in state.locked,
            "idle": trip.idle_litres >= 1,
            "broken": (trip.truck, trip.trip, None) in self._broken or bool(broke_down),
        }
        shared = " ".join(look for look, holds in looks.items() if holds)
        title = f"{trip_title(spot)}\n{trip_summary(trip)}"
        if len(self.day.bases) > 1:
            title += f"\n{trip.base.label}"
        if trip.stranded:
            title += "\n" + tr("Broke down with {n:,.0f} L", "Quebrou com {n:,.0f} L", n=trip.stranded)
        yield Bar(_leaves(trip), trip.end, title, f"trip {shared}", str(trip.trip), None if started else spot)
        for number, leg in enumerate((leg for leg in trip.legs if leg.client), 1):
            client, stop = self.day.clients[leg.client or ""], spot._replace(stop=number)
            title = f"{client.label}\n{clock(leg.start)} · {labels.litres(leg.dropped_litres)}"
            look = "started" if started else "broken" * ((trip.truck, trip.trip, client.id) in self._broken)
            yield Bar(leg.start, leg.end, title, f"stop {look}", client.id, None if started else stop)
            if not started:
                self.stops_of[client.id].append(stop)


def _leaves(trip: TripFigures) -> float:
    """A trip's bar takes in the drive to its base."""
    return next((event.start for event in trip.events if event.kind in ("driving", "loading")), trip.start)


def trip_title(spot: Spot) -> str:
    return tr("{truck}, trip {n}", "{truck}, viagem {n}", truck=spot.truck, n=spot.trip)


def trip_summary(trip: TripFigures) -> str:
    return tr(
        "{start}–{end} · {km} · {litres:,.0f} of {capacity:,.0f} L",
        "{start}–{end} · {km} · {litres:,.0f} de {capacity:,.0f} L",
        start=clock(trip.start), end=clock(trip.end), km=labels.km(trip.km), litres=trip.litres,
        capacity=trip.capacity,
    )  # fmt: skip
