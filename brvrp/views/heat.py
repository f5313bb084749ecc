"""Idle volume × distance as heat on a map."""

import math

import numpy as np
from branca.element import Figure

from brvrp.text import tr
from brvrp.views import labels, theme
from brvrp.views.basemap import Layer, OfflineMap, client_marker
from brvrp.views.plan_view import PlanView
from brvrp.views.routes import leg_lines, one_map_each, thinned_paths

MOST_POINTS = 12_000
LEAST_SPACING_KM = 0.2
MOST_CLIENTS = 250
"""More dots than this would hide the heat."""


def idle_map(view: PlanView, *others: PlanView, tiles: bool = True) -> OfflineMap | Figure:
    """Where trucks run part empty: empty litres × km, spread along the legs.

    Several plans give maps side by side, on one colour scale.
    """
    return one_map_each([view, *others], _draw_heat, tiles=tiles)


def heat_points(view: PlanView) -> list[tuple[float, float, float]]:
    """Latitude, longitude and L·km. Each leg's share lies evenly along it, so all add up to `idle_km`."""
    legs = [leg for leg in view.legs if leg.idle_km and view.path(leg)]
    spacing = max(LEAST_SPACING_KM, sum(leg.km for leg in legs) / MOST_POINTS)
    points: list[tuple[float, float, float]] = []
    for leg in legs:
        lats, lons = np.array(view.path(leg)).T
        steps = np.hypot(np.diff(lats), np.diff(lons) * math.cos(math.radians(lats[0])))
        along = np.concatenate([[0], steps.cumsum()])
        count = math.ceil(leg.km / spacing)
        middles = (np.arange(count) + 0.5) / count * along[-1]
        north, east = (np.interp(middles, along, degrees).round(4).tolist() for degrees in (lats, lons))
        points += zip(north, east, [view.idle_litre_km(leg) / count] * count, strict=True)
    return points


def _draw_heat(drawn: OfflineMap, view: PlanView) -> None:
    idle = [(trip, leg) for trip in view.trips for leg in trip.legs if leg.idle_km > 0 and view.path(leg)]
    legs = [
        {"path": path, "trip": index, "colour": theme.HEAT[-1], "lines": leg_lines(view, *idle[index])}
        for index, path in enumerate(thinned_paths(view, [leg for _, leg in idle]))
    ]
    points = [(lat, lon, float(f"{weight:.7g}")) for lat, lon, weight in heat_points(view) if weight > 0]
    Layer("heat", {"points": points, "colours": theme.HEAT[1:]}).add_to(drawn)
    Layer("legs", {"legs": legs, "weight": 7, "unseen": True}).add_to(drawn)
    if len(view.clients) <= MOST_CLIENTS:
        drawn.add_markers(client_marker(client, colour=theme.MUTED, radius=2.5) for client in view.clients)
    total = labels.FIGURES["idle_km"].write(sum(map(view.idle_litre_km, view.legs)))
    legend = {
        "title": tr("{total} in all", "{total} no total", total=total),
        "ramp": {"colours": theme.HEAT, "ends": [tr("less", "menos"), tr("more", "mais")]},
        "entries": [("halo", theme.INK, tr("approximate", "aproximado"))] * drawn.any_approximate,
    }
    Layer("legend", legend).add_to(drawn)
