"""The headings and cells that the exported tables share."""

from brvrp.io.tables import Heading, Value
from brvrp.text import tr
from brvrp.views.plan_view import TripView

Header = list[str | Heading]
Row = list[Value]


def whole(title: str) -> Heading:
    return Heading(title, "#,##0")


def tenths(title: str) -> Heading:
    return Heading(title, "#,##0.0")


def trip_header() -> list[str]:
    return [tr("Truck", "Caminhão"), tr("Carrier", "Transportadora"), tr("Trip", "Viagem")]


def trip_cells(trip: TripView) -> Row:
    return [trip.truck.id, trip.truck.carrier, trip.figures.trip]
