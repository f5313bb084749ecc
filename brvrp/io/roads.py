"""A day's road matrices, and the shapes of a plan's legs, from an OSRM server."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from brvrp.io.osrm import Cells, Osrm, Point, TooBig
from brvrp.model import Fault, InputError, Place, Report, Scenario
from brvrp.model.scenario import Client
from brvrp.text import Text

BLOCK = 100
"""Origins, and destinations, in one request: the most that a server takes by default."""
WARNING_GAP_KM = 1.0
CUT_OFF_GAP_KM = 0.1
"""From here on, a place moved off a road of its own may have crossed a river, and not just a forecourt."""
MAX_GAP_KM = 25.0
"""OSRM moves a point to the nearest road however far that is, so a wrong map gives plausible numbers."""
GAP_SPEED_KMH = 30
"""Between a place and the road: a yard, or a track that is not on the map."""

Progress = Callable[[float], object] | None
Key = str | tuple[str, str] | None
Shapes = dict[tuple[Key, Key], list[Point]]
"""Lines of (lat, lon), by the `shape_key` of a leg's origin and of its destination."""


@dataclass(frozen=True)
class Roads:
    """The day with its matrices, and what the planner should look at."""

    scenario: Scenario
    warnings: tuple[Fault, ...]


def fetch_roads(
    scenario: Scenario,
    server: Osrm | str,
    *,
    time_factor: float = 1.0,
    max_gap_km: float = MAX_GAP_KM,
    progress: Progress = None,
) -> Roads:
    """Fill `travel.km` and `travel.minutes`, so that runs need the server no more.

    The server measures from road to road, so each leg gains the gaps between its two places and the road. A
    gap of more than `max_gap_km` is a fault. Times are multiplied by `time_factor`, as a tanker is slower
    than a car. `progress` is told the share done.
    """
    if not 0 < time_factor <= 100:
        raise InputError.of(
            "the time factor must be above 0 and at most 100",
            "o fator de tempo deve ser maior que 0 e até 100",
        )
    if faults := list(_without_position(scenario)):
        raise InputError(faults)
    server = Osrm(server) if isinstance(server, str) else server
    block = BLOCK
    while True:
        try:
            km, minutes, gaps = _matrices(scenario, server, block, max_gap_km, progress)
            break
        except TooBig:
            if not (block := min(block, len(scenario.places)) // 2):
                raise
    points = list(_points(scenario).values())
    km = _door_to_door(km, points, gaps, 1, 3)
    minutes = _door_to_door(minutes, points, [60 * gap / GAP_SPEED_KMH for gap in gaps], time_factor, 2)
    filled = scenario.replace(travel=scenario.travel.replace(km=km, minutes=minutes))
    moved = _moved(scenario, server, gaps, CUT_OFF_GAP_KM, WARNING_GAP_KM)
    return Roads(filled, (*moved, *_cut_off(scenario, km, minutes)))


def _matrices(
    scenario: Scenario, server: Osrm, size: int, max_gap_km: float, progress: Progress
) -> tuple[Cells, Cells, list[float]]:
    points = list(_points(scenario).values())
    km: Cells = [[] for _ in points]
    minutes: Cells = [[] for _ in points]
    gaps: list[float] = []
    starts = range(0, len(points), size)
    for band, top in enumerate(starts):
        for column, left in enumerate(starts, 1):
            *block, moved = server.table(points[top : top + size], points[left : left + size])
            for row, (distances, times) in enumerate(zip(*block, strict=True), top):
                km[row] += distances
                minutes[row] += times
            gaps += moved if band == 0 else []
            if progress:
                progress((band + column / len(starts)) / len(starts))
        if band == 0 and (faults := list(_moved(scenario, server, gaps, max_gap_km, max_gap_km))):
            raise InputError(faults)
    return km, minutes, gaps


def _door_to_door(cells: Cells, points: list[Point], gaps: list[float], factor: float, digits: int) -> Cells:
    """Places at one position, such as a town's centre, need no drive to the road and back."""
    return [
        [
            0 if origin == end else None if cell is None else round((out + cell + into) * factor, digits)
            for cell, end, into in zip(row, points, gaps, strict=True)
        ]
        for row, origin, out in zip(cells, points, gaps, strict=True)
    ]


def shape_key(scenario: Scenario, place: Place) -> Key:
    """A client's id, `None` for the first base, and `("base", id)` for another."""
    if isinstance(place, Client):
        return place.id
    return None if place.id == scenario.bases[0].id else ("base", place.id)


def _points(scenario: Scenario) -> dict[Key, Point]:
    """The places that have a position."""
    places = scenario.places
    return {shape_key(scenario, p): (p.lat, p.lon) for p in places if p.lat is not None and p.lon is not None}


def _without_position(scenario: Scenario) -> Iterator[Fault]:
    cause = Text(
        "has no position, so no road can be found", "não tem posição, então não há como buscar estradas"
    )
    return (
        _about(scenario, number, cause) for number, place in enumerate(scenario.places) if place.lat is None
    )


def _about(scenario: Scenario, place: int, cause: Text) -> Fault:
    bases = len(scenario.bases)
    path = ("bases", place) if place < bases else ("clients", place - bases)
    return Fault(cause, path, item=scenario.places[place].id)


def _moved(
    scenario: Scenario, server: Osrm, gaps: list[float], cut_off_km: float, roadless_km: float
) -> Iterator[Fault]:
    """The places that the server moved too far, by its reason: their road is cut off, or they have none.

    Rather than say that there is no route, OSRM takes a place on a small island of roads to the main network.
    """
    asking = True
    for place, (point, gap) in enumerate(zip(_points(scenario).values(), gaps, strict=True)):
        nearest = gap
        if asking and gap > cut_off_km:
            try:
                nearest = server.nearest_road_km(point)
            except InputError:
                asking = False  # some servers offer tables only
        if gap - nearest > CUT_OFF_GAP_KM / 2:
            cause = Text.of(
                "was moved {km:,.1f} km to the main road network, as its own road is cut off on the server's "
                "map; check that a truck can reach it",
                "foi deslocado {km:,.1f} km até a malha principal, pois sua estrada está isolada no mapa do "
                "servidor; confira se um caminhão chega lá",
                km=gap,
            )
            yield _about(scenario, place, cause)
        elif gap > roadless_km:
            cause = Text.of(
                "lies {km:,.1f} km from the nearest road; check its position, and that the map covers it",
                "fica a {km:,.1f} km da estrada mais próxima; confira a posição e se o mapa cobre o local",
                km=gap,
            )
            yield _about(scenario, place, cause)


def _cut_off(scenario: Scenario, km: Cells, minutes: Cells) -> Iterator[Fault]:
    """Clients that no base reaches or that reach none, and a base among several that reaches no client."""

    def road(a: int, b: int) -> bool:
        return None not in (km[a][b], minutes[a][b])

    bases, clients = range(len(scenario.bases)), range(len(scenario.bases), len(km))
    for base in bases if len(bases) > 1 and clients else ():
        if not any(road(base, client) for client in clients):
            yield _about(scenario, base, Text("no road to any client", "sem estrada para nenhum cliente"))
    for client in clients:
        if not any(road(base, client) for base in bases):
            yield _about(scenario, client, Text("no road from a base", "sem estrada a partir de uma base"))
        elif not any(road(client, base) for base in bases):
            yield _about(scenario, client, Text("no road back to a base", "sem estrada de volta a uma base"))


class ShapeCache:
    """Fetches legs' shapes in the background and keeps them, so that a slow server holds nobody up."""

    MOST_KEPT = 50_000
    REST_SECONDS = 60
    """How long a server that failed is left alone."""

    def __init__(self, server: Osrm) -> None:
        self.server = server
        self.error: InputError | None = None
        """Why the last fetch stopped short, if it did."""
        self._known: dict[tuple[Point, Point], list[Point] | None] = {}
        self._failed_at = -math.inf
        self._fetcher = threading.Thread()
        self._lock = threading.Lock()

    @property
    def busy(self) -> bool:
        return self._fetcher.is_alive()

    def shapes(self, scenario: Scenario, report: Report, wait: float | None = None) -> Shapes:
        """The legs known after at most `wait` seconds. A leg with no road is left out."""
        points = _points(scenario)
        legs = [
            (shape_key(scenario, leg.origin), shape_key(scenario, leg.destination)) for leg in report.legs
        ]
        ends = {(a, b): (points[a], points[b]) for a, b in legs if a in points and b in points}
        with self._lock:
            if len(self._known) > self.MOST_KEPT:
                self._known.clear()
            missing = [pair for pair in ends.values() if pair not in self._known]
            began = missing and not self.busy and time.monotonic() > self._failed_at + self.REST_SECONDS
            if began:
                self._fetcher = threading.Thread(target=self._fetch, args=(missing,), daemon=True)
                self._fetcher.start()
        if began:
            self._fetcher.join(wait)
        return {leg: line for leg, pair in ends.items() if (line := self._known.get(pair))}

    def _fetch(self, pairs: list[tuple[Point, Point]]) -> None:
        self.error = None
        try:
            for pair in pairs:
                self._known[pair] = self.server.route(*pair, MAX_GAP_KM)
        except InputError as error:
            self.error, self._failed_at = error, time.monotonic()


def fetch_shapes(scenario: Scenario, report: Report, server: Osrm | str) -> Shapes:
    """The line that each of a checked plan's legs follows along the roads, for maps and GeoJSON."""
    cache = ShapeCache(Osrm(server) if isinstance(server, str) else server)
    shapes = cache.shapes(scenario, report)
    if cache.error:
        raise cache.error
    return shapes
