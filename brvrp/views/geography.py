"""What orients a map's reader: borders, towns, distance rings and street tiles.

Street tiles are off until someone asks for them, as their server sees the area being looked at.

`BRVRP_TILES` is `on` for OpenStreetMap's, an address with {z}, {x} and {y}, or `off` to forbid them.
"""

import json
import math
import os
from contextvars import ContextVar
from functools import cache
from typing import Any

from brvrp.views.markup import asset

LatLon = tuple[float, float]
Box = tuple[LatLon, LatLon]
"""The south-west and north-east corners."""

MOST_TOWNS = 700
MARGINS = {"countries": 30, "states": 12, "lakes": 3, "rivers": 3}
"""Degrees around the day within which each layer is drawn, so that a map carries only its own region."""
OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

tiles_chosen: ContextVar[bool | None] = ContextVar("tiles_chosen", default=None)
"""Whether this thread's reader turned them on or off. With `None`, `BRVRP_TILES` decides."""


@cache
def _data(name: str) -> Any:
    return json.loads(asset(f"vendor/{name}.json"))


def box_of(points: list[LatLon]) -> Box:
    lats, lons = zip(*points, strict=True)
    return (min(lats), min(lons)), (max(lats), max(lons))


def _widened(box: Box, degrees: float) -> tuple[float, float, float, float]:
    (south, west), (north, east) = box
    return south - degrees, west - degrees, north + degrees, east + degrees


def borders(box: Box) -> dict[str, list[list[int]]]:
    """By layer, lines as steps north and east in hundredths of a degree, the first from (0, 0)."""
    layers = {}
    for layer, margin in MARGINS.items():
        south, west, north, east = (100 * side for side in _widened(box, margin))
        layers[layer] = [
            steps
            for (low, left, high, right), steps in _data("borders")[layer]
            if low <= north and high >= south and left <= east and right >= west
        ]
    return layers


def towns(box: Box) -> list[list[Any]]:
    """Name, latitude, longitude and thousands of people, largest first. Far off, only the cities."""

    def within(degrees: float, least_thousands: int) -> list[int]:
        south, west, north, east = _widened(box, degrees)
        return [
            rank
            for rank, (_, lat, lon, thousands) in enumerate(_data("towns"))
            if south <= lat <= north and west <= lon <= east and thousands >= least_thousands
        ]

    ranks = {*within(0.5, 0)[:MOST_TOWNS], *within(4, 40)[: MOST_TOWNS // 4], *within(12, 400)[:50]}
    return [_data("towns")[rank] for rank in sorted(ranks)]


def round_step(reach: float, most_steps: int) -> float:
    """The least of 1, 2, 2.5 or 5 × a power of ten that covers `reach` in so many steps; at least 1."""
    rough = max(reach / most_steps, 1)
    power = 10 ** math.floor(math.log10(rough))
    factors = (1, 2, 5, 10) if power == 1 else (1, 2, 2.5, 5, 10)
    return next(factor * power for factor in factors if factor * power >= rough)


def ring_radii(reach_km: float) -> list[float]:
    """Up to five round distances, the last at or beyond `reach_km`."""
    step = round_step(reach_km, 5)
    return [step * n for n in range(1, max(1, math.ceil(reach_km / step)) + 1)]


def _named() -> str:
    return os.environ.get("BRVRP_TILES", "").strip()


def tiles_offered() -> str | None:
    """The address that they would come from."""
    if _named().lower() in ("", "on"):
        return OPENSTREETMAP
    return _named() if "{z}" in _named() else None


def tile_source() -> dict[str, Any] | None:
    """What a map's script needs to fetch them, if they are on."""
    address, chosen = tiles_offered(), tiles_chosen.get()
    if not address or not (_named() if chosen is None else chosen):
        return None
    public = address == OPENSTREETMAP
    credit = "© OpenStreetMap contributors" if public else os.environ.get("BRVRP_TILES_CREDIT", "")
    return {"address": address, "credit": credit, "needsReferrer": public}
