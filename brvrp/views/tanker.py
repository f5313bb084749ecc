"""Tank trucks drawn as their compartments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from brvrp.model import Load, Truck
from brvrp.model.levers import EPS
from brvrp.text import tr
from brvrp.views import theme
from brvrp.views.markup import Html, fragment
from brvrp.views.plan_view import PlanView, TripView

MOST_COMPARTMENTS = 12
"""In a truck with more, neighbours that hold the same are drawn as one."""


@dataclass(frozen=True)
class Cell:
    """A compartment as drawn. `stop` is the place of its client in the trip, from 1."""

    numbers: str
    capacity: float
    litres: float = 0
    product: str = ""
    client: str = ""
    stop: int = 0
    colour: str = ""
    marks: tuple[float, ...] = ()
    """Its calibrated levels below full."""
    mark: float | None = None
    """The one that it is loaded to."""

    @property
    def level(self) -> str:
        """How far to fill it, where that is not plain."""
        if self.mark:
            return tr("to the {n:,.0f} L mark", "na seta de {n:,.0f} L", n=self.mark)
        if self.litres < self.capacity - EPS:
            return tr("of {n:,.0f} L, by meter", "de {n:,.0f} L, pelo medidor", n=self.capacity)
        return tr("top mark", "última seta") if self.marks else ""


@dataclass(frozen=True)
class Tanker:
    """`length` is the truck's capacity as a share of the largest drawn beside it."""

    trip: TripView
    cells: list[Cell]
    length: float


def tankers(view: PlanView) -> Html:
    """Each trip's truck, with the product and the client of each compartment."""
    return fragment("tankers", loaded_tankers(view))


def empty_tankers(trucks: Sequence[Truck]) -> Html:
    """Trucks as they stand at the base, each compartment with the products that it is kept for."""
    largest = max((truck.capacity for truck in trucks), default=1)
    return fragment(
        "fleet", [(truck, _joined(_empty_cells(truck)), truck.capacity / largest) for truck in trucks]
    )


def loaded_tankers(view: PlanView) -> list[Tanker]:
    colours = theme.product_colours(order.product for order in view.scenario.orders)
    largest = max((trip.figures.capacity for trip in view.trips), default=1)
    return [
        Tanker(trip, _joined(_cells(view, trip, colours)), trip.figures.capacity / largest)
        for trips in view.trips_by_truck().values()
        for trip in trips
    ]


def _empty_cells(truck: Truck) -> list[Cell]:
    return [
        Cell(
            str(number),
            part.litres,
            product=", ".join(part.products or ()),
            marks=tuple(sorted(mark for mark in part.marks if mark < part.litres - EPS)),
        )
        for number, part in enumerate(truck.compartments, 1)
    ]


def _cells(view: PlanView, trip: TripView, colours: dict[str, str]) -> list[Cell]:
    """An illegal plan may load a compartment twice, or one that is not there: those are drawn at the rear."""
    cells = _empty_cells(trip.truck)
    for place, stop in enumerate(trip.stops, 1):
        for load in stop.loads:
            cell = _loaded(view, load, place, stop.client, colours)
            index = load.compartment - 1
            if 0 <= index < len(trip.truck.compartments) and not cells[index].stop:
                own = cells[index]
                mark = next((mark for mark in own.marks if abs(mark - load.litres) <= EPS), None)
                cells[index] = replace(
                    cell, numbers=own.numbers, capacity=own.capacity, marks=own.marks, mark=mark
                )
            else:
                cells.append(cell)
    return cells


def _loaded(view: PlanView, load: Load, stop: int, client: str, colours: dict[str, str]) -> Cell:
    product = order.product if (order := view.day.orders.get(load.order)) else "?"
    colour = colours.get(product, theme.GRID)
    return Cell("?", max(load.litres, 1), load.litres, product, view.day.clients[client].label, stop, colour)


def _joined(cells: list[Cell]) -> list[Cell]:
    if len(cells) <= MOST_COMPARTMENTS:
        return cells
    runs = [list(run) for _, run in groupby(cells, lambda cell: (cell.stop, cell.product, cell.mark))]
    return [
        replace(
            run[0],
            numbers=run[0].numbers + (f"–{run[-1].numbers}" if len(run) > 1 else ""),
            capacity=sum(cell.capacity for cell in run),
            litres=sum(cell.litres for cell in run),
            marks=run[0].marks if len(run) == 1 else (),
        )
        for run in runs
    ]
