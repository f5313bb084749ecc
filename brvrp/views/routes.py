"""The maps of a plan: its routes, and its idle volume × distance as heat."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from branca.element import Figure

from brvrp.model import Base, Client, Leg
from brvrp.text import clock, tr
from brvrp.views import labels, records, theme
from brvrp.views.basemap import Layer, Marker, OfflineMap, Swatch, base_map, client_marker
from brvrp.views.plan_view import PlanView, TripView, points_along, titles

MOST_POINTS = 40_000
"""Road shapes are thinned to about this many points a map."""
MOST_VISITS_LISTED = 8
MOST_TRIPS_NUMBERED = 12
MOST_HEAT_POINTS = 12_000
LEAST_SPACING_KM = 0.2
MOST_CLIENTS = 250
"""More dots than this would hide the heat."""


def route_map(view: PlanView, *others: PlanView, tiles: bool = True) -> OfflineMap | Figure:
    """Legs with their direction, the order of the stops, and where drivers sleep.

    Trips from several bases take their base's colour. Otherwise colour says how empty the truck is.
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
    maps = []
    for view in views:
        coloured = draw is _draw_routes and _by_base(view)
        around, bases = _framed(view, views), _supplies(view)
        maps.append(base_map(view.scenario, around, tiles=tiles, bases=bases, coloured=coloured))
        draw(maps[-1], view)
    if len(maps) == 1:
        return maps[0]
    page = Figure(ratio="45%")
    for index, (drawn, title) in enumerate(zip(maps, titles(views), strict=True)):
        Layer("together", {"title": title, "colour": theme.series_colour(index)}).add_to(drawn)
        page.add_child(drawn)
    return page


def _supplies(view: PlanView) -> dict[Base, list[str]]:
    """What each base sends out, in all and by product."""
    lines: dict[Base, list[str]] = {base: [] for base in view.bases_visited}
    for base, own in lines.items():
        if trips := [trip for trip in view.trips if trip.base.id == base.id]:
            clients = len({stop.client for trip in trips for stop in trip.stops})
            own.append(labels.litres(sum(trip.loaded for trip in trips)))
            own.append(
                tr(
                    "Trips: {n:,} · clients: {m:,}",
                    "Viagens: {n:,} · clientes: {m:,}",
                    n=len(trips),
                    m=clients,
                )
            )
    for row in records.drawn(view):
        of = "" if row["stock"] is None else tr(" of {n:,.0f} L", " de {n:,.0f} L", n=row["stock"])
        own = lines.get(view.day.bases[row["base"]], [])
        own += [f"{row['product']}: {labels.litres(row['drawn'])}{of}"] * bool(own)
    return lines


def _framed(own: PlanView, views: Sequence[PlanView]) -> Iterator[Client]:
    """The clients of all the plans. Those of another base are moved to lie likewise around this one."""
    base = own.scenario.bases[0]
    for view in views:
        other = view.scenario.bases[0]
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
    lines += [f"Base: {view.place_name(trip.base)}"] * view.several_bases
    if leg.client is None:
        return [*lines, trip.broke_down if leg.carried_litres > 0 else str(labels.EMPTY_RUNNING.name)]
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
    Layer("legs", {"legs": _legs(view), "weight": weight * (0.8 if _by_base(view) else 1)}).add_to(drawn)
    short = _shortfalls(view) if view.whole else {}
    drawn.add_markers(_markers(view, short))
    if nights := list(_nights(view)):
        Layer("nights", nights).add_to(drawn)
    title = "Base:" if _by_base(view) else tr("Truck:", "Caminhão:")
    drawn.add_legend(title, _legend(view, bool(short), bool(nights)))


def _by_base(view: PlanView) -> bool:
    return len({trip.base.id for trip in view.trips}) > 1


def _numbered(view: PlanView) -> bool:
    """On the map of a whole region, the order of the stops would hide which base supplies each."""
    return not _by_base(view) or len(view.trips) <= MOST_TRIPS_NUMBERED


def _nights(view: PlanView) -> Iterator[dict[str, Any]]:
    """A leg with no road shape is drawn bowed, so the script places a night on it by its `ends`."""
    for trip in view.trips:
        for night in trip.nights:
            if at := view.position(night):
                path, when = view.path(night), f"{clock(night.start)} – {clock(night.end)}"
                lines = [trip.title, f"{labels.BREAKS['night']}: {when}", view.whereabouts(trip, night)]
                yield {"at": at, "ends": path * (len(path) == 2), "along": night.along, "lines": lines}


def _legs(view: PlanView, wanted: Callable[[Leg], object] = bool) -> list[dict[str, Any]]:
    """Returns first and the emptiest legs last, so that those lie on top."""
    driven = [(index, trip, leg) for index, trip in enumerate(view.trips) for leg in trip.legs if wanted(leg)]
    driven.sort(key=lambda item: item[2].empty_litres / item[1].figures.capacity if item[2].client else -1)
    paths = [view.path(leg) for *_, leg in driven]
    every, by_base = 1 + sum(map(len, paths)) // MOST_POINTS, _by_base(view)

    def colour(trip: TripView, leg: Leg) -> str:
        if not leg.client:  # darker where a night lies on it, or its marker would seem to float
            slept = any(leg.depart <= night.start < leg.arrive for night in trip.nights)
            return theme.INK if slept else theme.FAINT
        if by_base:
            return theme.base_colour(view.day.number(trip.base))
        return theme.emptiness_colour(leg.empty_litres / trip.figures.capacity)

    return [
        {
            "path": np.round([*path[:-1:every], path[-1]], 5).tolist(),
            "trip": index,
            "back": leg.client is None,
            "colour": colour(trip, leg),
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
    with_trip, by_base, numbered = _one_truck_many_trips(view), _by_base(view), _numbered(view)
    for name, own in visits.items():
        lines = [_visit_line(view, trip, order) for trip, order in own[:MOST_VISITS_LISTED]]
        lines += ["…"] * (len(own) > MOST_VISITS_LISTED)
        client = view.day.clients[name]
        if name in short:
            yield client_marker(client, *short[name], *lines, colour=theme.ALERT, radius=14, shape="cross")
        else:
            marks = sorted({(trip.figures.trip, order) if with_trip else (order,) for trip, order in own})
            badge = " | ".join(".".join(map(str, mark)) for mark in marks[:3]) + "…" * (len(marks) > 3)
            main, _ = max(own, key=lambda visit: visit[0].stops[visit[1] - 1].litres)
            colour = theme.base_colour(view.day.number(main.base)) if by_base else theme.INK
            radius = 3.5 if numbered or len(visits) > 400 else 5
            yield client_marker(client, *lines, colour=colour, radius=radius, badge=badge * numbered)
    for trip in view.trips:
        for stop in trip.breakdown.stops if trip.breakdown else ():
            if stop.client not in visits and (missed := view.day.clients.get(stop.client)):
                why = f"{trip.title}: {trip.broke_down}"
                yield client_marker(missed, why, colour=theme.ALERT, radius=5, shape="ring")


def _visit_line(view: PlanView, trip: TripView, order: int) -> str:
    stop = trip.stops[order - 1]
    place = tr("stop {n}", "parada {n}", n=order)
    base = f" · {view.place_name(trip.base)}" * view.several_bases
    return f"{trip.title}, {place} · {clock(stop.start)} · {labels.litres(stop.litres)}{base}"


def _shortfalls(view: PlanView) -> dict[str, list[str]]:
    short: dict[str, list[str]] = defaultdict(list)
    for name, litres in view.report.unmet_litres.items():
        order = view.day.orders[name]
        short[order.client].append(
            f"{labels.FIGURES['unmet'].name}: {labels.litres(litres)} · {order.product}"
        )
    return short


def _legend(view: PlanView, any_short: bool, any_night: bool) -> Iterator[tuple[Swatch, str, str]]:
    if _by_base(view):
        for base in view.bases:
            yield "line", theme.base_colour(view.day.number(base)), labels.shortened(view.place_name(base))
    else:
        meanings = [tr("full", "cheio"), tr("≤ 25% empty", "≤ 25% vazio"), "≤ 50%", "> 50%"]
        for (_, colour), meaning in zip(theme.EMPTINESS, meanings, strict=True):
            yield "line", colour, meaning
    yield "dash", theme.FAINT, str(labels.EMPTY_RUNNING.name).lower()
    if _one_truck_many_trips(view):
        yield "dot", theme.INK, tr("2.1: trip 2, stop 1", "2.1: viagem 2, parada 1")
    elif _numbered(view):
        yield "dot", theme.INK, tr("stop order", "ordem da parada")
    if not view.whole and any(trip.figures.stranded for trip in view.trips):
        yield "ring", theme.ALERT, tr("not reached: breakdown", "não alcançado: quebra")
    if any_night:
        yield "night", theme.INK, tr("night on the road", "pernoite")
    if any_short:
        yield "cross", theme.ALERT, tr("not delivered", "não entregue")


def heat_points(view: PlanView) -> list[tuple[float, float, float]]:
    """Latitude, longitude and L·km. Each leg's share lies evenly along it, so all add up to `idle_km`."""
    legs = [leg for leg in view.legs if leg.idle_km and view.path(leg)]
    spacing = max(LEAST_SPACING_KM, sum(leg.km for leg in legs) / MOST_HEAT_POINTS)
    points: list[tuple[float, float, float]] = []
    for leg in legs:
        count = math.ceil(leg.km / spacing)
        north, east = points_along(view.path(leg), (np.arange(count) + 0.5) / count)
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
