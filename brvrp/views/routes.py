"""The maps of a plan: its routes, and its idle volume × distance as heat."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from branca.element import Figure

from brvrp.model import Client, Leg
from brvrp.text import clock, tr
from brvrp.views import labels, theme
from brvrp.views.basemap import Layer, Marker, OfflineMap, Swatch, base_map, client_marker
from brvrp.views.plan_view import PlanView, TripView, titles

MOST_POINTS = 40_000
"""Road shapes are thinned to about this many points a map."""
MOST_VISITS_LISTED = 8
MOST_HEAT_POINTS = 12_000
LEAST_SPACING_KM = 0.2
MOST_CLIENTS = 250
"""More dots than this would hide the heat."""


def route_map(view: PlanView, *others: PlanView, tiles: bool = True) -> OfflineMap | Figure:
    """Legs coloured by how empty the truck is, with their direction and the order of the stops.

    Several plans give maps side by side that pan and zoom together.
    """
    return one_map_each([view, *others], _draw_routes, tiles=tiles)


def idle_map(view: PlanView, *others: PlanView, tiles: bool = True) -> OfflineMap | Figure:
    """Where trucks run part empty: empty litres × km, spread along the legs.

    Several plans give maps side by side, on one colour scale.
    """
    return one_map_each([view, *others], _draw_heat, tiles=tiles)


def one_map_each(
    views: Sequence[PlanView], draw: Callable[[OfflineMap, PlanView], None], *, tiles: bool = True
) -> OfflineMap | Figure:
    """Maps framed alike, drawn by `draw`. Parts of plans show only the clients that they stop at."""
    maps = [base_map(view.scenario, _framed(view, views), tiles=tiles) for view in views]
    for drawn, view in zip(maps, views, strict=True):
        draw(drawn, view)
    if len(maps) == 1:
        return maps[0]
    page = Figure(ratio="45%")
    for index, (drawn, title) in enumerate(zip(maps, titles(views), strict=True)):
        Layer("together", {"title": title, "colour": theme.series_colour(index)}).add_to(drawn)
        page.add_child(drawn)
    return page


def _framed(own: PlanView, views: Sequence[PlanView]) -> Iterator[Client]:
    """The clients of all the plans. Those of another base are moved to lie likewise around this one."""
    base = own.scenario.base
    for view in views:
        other = view.scenario.base
        for client in view.scenario.clients if view.whole else view.clients:
            if view is own:
                yield client
            elif None not in (base.lat, other.lat, client.lat):
                moved = {
                    axis: getattr(client, axis) + getattr(base, axis) - getattr(other, axis)
                    for axis in ("lat", "lon")
                }
                yield client.model_copy(update=moved)


def leg_lines(view: PlanView, trip: TripView, leg: Leg) -> list[str]:
    """A leg's tooltip."""
    lines = [
        f"{trip.title} · {labels.carrier_name(trip.truck.carrier)}",
        f"{view.place_name(leg.origin)} → {view.place_name(leg.destination)}",
        f"{clock(leg.depart)} – {clock(leg.arrive)} · {labels.km(leg.km)}",
    ]
    if leg.client is None:
        return [*lines, tr("Empty return", "Retorno vazio")]
    load = tr(
        "{carried:,.0f} L on board, {empty:,.0f} L empty",
        "{carried:,.0f} L a bordo, {empty:,.0f} L vazios",
        carried=leg.carried_litres,
        empty=leg.empty_litres,
    )
    idle = labels.FIGURES["idle_km"]
    return [*lines, load, *[f"{idle.name}: {idle.write(view.idle_litre_km(leg))}"] * (leg.idle_km > 0)]


def _draw_routes(drawn: OfflineMap, view: PlanView) -> None:
    weight = 4 if len(view.trips) <= 8 else 2.5 if len(view.trips) <= 150 else 1.5
    Layer("legs", {"legs": _legs(view), "weight": weight}).add_to(drawn)
    short = _shortfalls(view) if view.whole else {}
    drawn.add_markers(_markers(view, short))
    drawn.add_legend(tr("Truck:", "Caminhão:"), _legend(view, bool(short)))


def _legs(view: PlanView, wanted: Callable[[Leg], object] = bool) -> list[dict[str, Any]]:
    """Returns first and the emptiest legs last, so that those lie on top."""
    driven = [(index, trip, leg) for index, trip in enumerate(view.trips) for leg in trip.legs if wanted(leg)]
    driven.sort(key=lambda item: item[2].empty_litres / item[1].figures.capacity if item[2].client else -1)
    paths = [view.path(leg) for *_, leg in driven]
    every = 1 + sum(map(len, paths)) // MOST_POINTS
    return [
        {
            "path": np.round([*path[:-1:every], path[-1]], 5).tolist(),
            "trip": index,
            "back": leg.client is None,
            "colour": theme.emptiness_colour(leg.empty_litres / trip.figures.capacity)
            if leg.client
            else theme.FAINT,
            "lines": leg_lines(view, trip, leg),
        }
        for (index, trip, leg), path in zip(driven, paths, strict=True)
        if path
    ]


def _one_truck_many_trips(view: PlanView) -> bool:
    return len(view.trips) > 1 and len(view.trips_by_truck()) == 1


def _markers(view: PlanView, short: dict[str, list[str]]) -> Iterator[Marker]:
    """A cross for each client left short, and the order of its stops for each other one."""
    visits: dict[str, list[tuple[TripView, int]]] = {client: [] for client in short}
    for trip in view.trips:
        for order, stop in enumerate(trip.stops, 1):
            visits.setdefault(stop.client, []).append((trip, order))
    with_trip = _one_truck_many_trips(view)
    for name, own in visits.items():
        lines = [_visit_line(trip, order) for trip, order in own[:MOST_VISITS_LISTED]]
        lines += ["…"] * (len(own) > MOST_VISITS_LISTED)
        client = view.day.clients[name]
        if name in short:
            yield client_marker(client, *short[name], *lines, colour=theme.ALERT, radius=14, shape="cross")
        else:
            marks = sorted({(trip.figures.trip, order) if with_trip else (order,) for trip, order in own})
            badge = " | ".join(".".join(map(str, mark)) for mark in marks[:3]) + "…" * (len(marks) > 3)
            yield client_marker(client, *lines, colour=theme.INK, radius=3.5, badge=badge)


def _visit_line(trip: TripView, order: int) -> str:
    stop = trip.stops[order - 1]
    place = tr("stop {n}", "parada {n}", n=order)
    return f"{trip.title}, {place} · {clock(stop.start)} · {labels.litres(stop.litres)}"


def _shortfalls(view: PlanView) -> dict[str, list[str]]:
    short: dict[str, list[str]] = defaultdict(list)
    for name, litres in view.report.unmet_litres.items():
        order = view.day.orders[name]
        short[order.client].append(
            f"{labels.FIGURES['unmet'].name}: {labels.litres(litres)} · {order.product}"
        )
    return short


def _legend(view: PlanView, any_short: bool) -> Iterator[tuple[Swatch, str, str]]:
    meanings = [tr("full", "cheio"), tr("≤ 25% empty", "≤ 25% vazio"), "≤ 50%", "> 50%"]
    for (_, colour), meaning in zip(theme.EMPTINESS, meanings, strict=True):
        yield "line", colour, meaning
    yield "dash", theme.FAINT, tr("return", "retorno")
    if _one_truck_many_trips(view):
        yield "dot", theme.INK, tr("2.1: trip 2, stop 1", "2.1: viagem 2, parada 1")
    else:
        yield "dot", theme.INK, tr("stop order", "ordem da parada")
    if any_short:
        yield "cross", theme.ALERT, tr("not delivered", "não entregue")


def heat_points(view: PlanView) -> list[tuple[float, float, float]]:
    """Latitude, longitude and L·km. Each leg's share lies evenly along it, so all add up to `idle_km`."""
    legs = [leg for leg in view.legs if leg.idle_km and view.path(leg)]
    spacing = max(LEAST_SPACING_KM, sum(leg.km for leg in legs) / MOST_HEAT_POINTS)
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
    legs = [leg | {"colour": theme.HEAT[-1]} for leg in _legs(view, lambda leg: leg.idle_km > 0)]
    points = [(lat, lon, float(f"{weight:.7g}")) for lat, lon, weight in heat_points(view) if weight > 0]
    Layer("heat", {"points": points, "colours": theme.HEAT[1:]}).add_to(drawn)
    Layer("legs", {"legs": legs, "weight": 7, "unseen": True}).add_to(drawn)
    if len(view.clients) <= MOST_CLIENTS:
        drawn.add_markers(client_marker(client, colour=theme.MUTED, radius=2.5) for client in view.clients)
    total = labels.FIGURES["idle_km"].write(sum(map(view.idle_litre_km, view.legs)))
    ramp = {"colours": theme.HEAT, "ends": [tr("less", "menos"), tr("more", "mais")]}
    drawn.add_legend(tr("{total} in all", "{total} no total", total=total), [], ramp=ramp)
