"""The headings and cells that the exported tables share."""

from brvrp.io.sheets.words import write_text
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
    """An id that a reader would take for something else, such as `#N/A` or `Total`, is in quotes."""
    return [write_text(trip.truck.id), trip.truck.carrier, trip.figures.trip]
