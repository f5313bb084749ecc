"""Tank trucks drawn as their compartments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from brvrp.model import Client, Truck
from brvrp.model.parameters import EPS
from brvrp.text import tr
from brvrp.views import labels, theme
from brvrp.views.markup import Html, fragment
from brvrp.views.plan_view import PlanView, TripView

MOST_COMPARTMENTS = 12
"""In a truck with more, neighbours that hold the same are drawn as one."""


@dataclass(frozen=True)
class Cell:
    """A compartment as drawn. `stop` is the place of its client in the trip, from 1."""

    numbers: int | str
    capacity: float
    litres: float = 0
    product: str = ""
    order: str = ""
    client: Client | None = None
    stop: int = 0
    marks: tuple[float, ...] = ()
    """Its calibrated levels below full."""
    mark: float | None = None
    """The one that it is loaded to."""

    @property
    def in_words(self) -> str:
        mark = tr(" (mark)", " (seta)") * bool(self.mark)
        return f"{self.numbers}: {self.product} {labels.litres(self.litres)}{mark}"

    @property
    def level(self) -> str:
        """How far to fill it, where that is not plain."""
        if self.mark:
            return tr("to the {n:,.0f} L mark", "na seta de {n:,.0f} L", n=self.mark)
        if self.litres < self.capacity - EPS:
            return tr("of {n:,.0f} L, by meter", "de {n:,.0f} L, pelo medidor", n=self.capacity)
        return tr("top mark", "última seta") if self.marks else ""


class Tanker(NamedTuple):
    """`length` is the truck's capacity as a share of the largest drawn beside it."""

    trip: TripView
    cells: list[Cell]
    length: float
    colours: dict[str, str]
    """By product."""


def tankers(view: PlanView) -> Html:
    """Each trip's truck, with the product and the client of each compartment."""
    return fragment("tankers", loaded_tankers(view), view.base_names)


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
        Tanker(trip, _joined(cells_of(view, trip)), trip.figures.capacity / largest, colours)
        for trips in view.trips_by_truck().values()
        for trip in trips
    ]


def _empty_cells(truck: Truck) -> list[Cell]:
    return [
        Cell(
            number,
            part.litres,
            product=", ".join(part.products or ()),
            marks=tuple(sorted(mark for mark in part.marks if mark < part.litres - EPS)),
        )
        for number, part in enumerate(truck.compartments, 1)
    ]


def cells_of(view: PlanView, trip: TripView) -> list[Cell]:
    """An illegal plan may load a compartment twice, or one that is not there: those loads come last."""
    empty = dict(enumerate(_empty_cells(trip.truck), 1))
    cells, others = dict(empty), []
    for place, stop in enumerate(trip.loaded_for, 1):
        for load in stop.loads:
            part = empty.get(load.compartment) or Cell(load.compartment, max(load.litres, 1))
            mark = next((mark for mark in part.marks if abs(mark - load.litres) <= EPS), None)
            cell = replace(part, litres=load.litres, product=view.product(load.order), order=load.order)
            cell = replace(cell, client=view.day.clients.get(stop.client), stop=place, mark=mark)
            if cells.get(load.compartment) is part:
                cells[load.compartment] = cell
            else:
                others.append(cell)
    return [*cells.values(), *others]


def _joined(cells: list[Cell]) -> list[Cell]:
    if len(cells) <= MOST_COMPARTMENTS:
        return cells
    runs = [list(run) for _, run in groupby(cells, lambda cell: (cell.stop, cell.product, cell.mark))]
    return [
        replace(
            run[0],
            numbers=f"{run[0].numbers}–{run[-1].numbers}" if len(run) > 1 else run[0].numbers,
            capacity=sum(cell.capacity for cell in run),
            litres=sum(cell.litres for cell in run),
            marks=run[0].marks if len(run) == 1 else (),
        )
        for run in runs
    ]
