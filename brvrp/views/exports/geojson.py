"""A plan as GeoJSON (RFC 7946), for QGIS and other maps. Property names are the same in either language."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from brvrp.text import clock
from brvrp.views.plan_view import PlanView
from brvrp.views.records import of_leg, plain

Feature = dict[str, Any]
_LEG = "truck carrier trip base leg origin destination depart arrive km"
_LITRES = "carried_litres empty_litres dropped_litres"


def geojson(view: PlanView) -> bytes:
    """A point for each base, client and night, and a line for each leg. `kind` tells them apart."""
    collection = {
        "type": "FeatureCollection",
        "format": "brvrp-geojson/1",
        "name": view.scenario.name,
        "features": [*_places(view), *_legs(view), *_nights(view)],
    }
    return json.dumps(collection, ensure_ascii=False).encode()


def _feature(shape: str, coordinates: list[Any], **properties: object) -> Feature:
    """What has no position keeps its properties, with a null geometry."""
    located = coordinates and None not in coordinates
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates} if located else None,
        "properties": properties,
    }


def _places(view: PlanView) -> Iterator[Feature]:
    """A part of a plan does not say what a client ordered or lacks: the others' deliveries would follow."""
    unmet = Counter(view.report.unmet_litres)
    for base in view.bases_visited:
        yield _feature("Point", [base.lon, base.lat], kind="base", id=base.id, name=base.name)
    for client in view.scenario.clients if view.whole else view.clients:
        totals = {
            "ordered_litres": view.day.demand(client),
            "unmet_litres": sum(unmet[order.id] for order in view.day.orders_of[client.id]),
        }
        yield _feature(
            "Point", [client.lon, client.lat], kind="client", id=client.id, name=client.name,
            approximate=client.approximate, **(totals if view.whole else {}),
        )  # fmt: skip


def _legs(view: PlanView) -> Iterator[Feature]:
    for trip in view.trips:
        for number, leg in enumerate(trip.legs, 1):
            record = of_leg(view, leg) | {"leg": number, "km": round(leg.km, 3)}
            line = [[lon, lat] for lat, lon in view.path(leg)]
            yield _feature("LineString", line, kind="leg", **plain(record, f"{_LEG} {_LITRES}"))


def _nights(view: PlanView) -> Iterator[Feature]:
    for trip in view.trips:
        for night in trip.nights:
            yield _feature(
                "Point", list(reversed(view.position(night) or ())), kind="night", truck=night.truck,
                carrier=trip.truck.carrier, trip=night.trip, start=clock(night.start), end=clock(night.end),
            )  # fmt: skip
