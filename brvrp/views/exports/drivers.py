"""A sheet for each driver: one self-contained HTML file that prints a truck to a page, in black and white."""

from collections import defaultdict
from dataclasses import dataclass

from brvrp.model import Order, Stop
from brvrp.model.levers import EPS
from brvrp.text import language, tr
from brvrp.views import breaks
from brvrp.views.markup import templates
from brvrp.views.plan_view import PlanView
from brvrp.views.tanker import Tanker, loaded_tankers


@dataclass(frozen=True)
class Delivery:
    """One order at a stop, and the compartments to open for it."""

    order: str
    product: str
    litres: float
    compartments: list[int]
    note: str


def deliveries(view: PlanView, stop: Stop) -> list[Delivery]:
    """A stop's loads, order by order."""
    loads = defaultdict(list)
    for load in stop.loads:
        loads[load.order].append(load)
    return [
        Delivery(
            order,
            view.day.orders[order].product if order in view.day.orders else "?",
            sum(load.litres for load in own),
            sorted(load.compartment for load in own),
            _note(view, view.day.orders.get(order)),
        )
        for order, own in loads.items()
    ]


def _note(view: PlanView, order: Order | None) -> str:
    """What the driver may have to tell the client."""
    if not order:
        return ""
    notes = [tr("urgent", "urgente")] * order.urgent
    if order.up_to and view.unloaded[order.id] > order.litres + EPS:
        notes.append(
            tr(
                "ordered {litres:,.0f} L, takes up to {most:,.0f} L",
                "pediu {litres:,.0f} L, aceita até {most:,.0f} L",
                litres=order.litres,
                most=order.up_to,
            )
        )
    return "; ".join(notes)


def driver_sheets(view: PlanView) -> bytes:
    """The trucks that have a trip, each with what to load, where to go and what to unload there."""
    trucks: dict[str, list[Tanker]] = defaultdict(list)
    for tanker in loaded_tankers(view):
        trucks[tanker.trip.truck.id].append(tanker)
    violations = defaultdict(list)
    for violation in view.violations:
        violations[violation.truck].append(violation)
    page = templates().get_template("drivers.html")
    return page.render(
        language="pt-BR" if language() == "pt" else "en",
        view=view,
        trucks=list(trucks.values()),
        violations=violations,
        deliveries=deliveries,
        breaks=breaks,
    ).encode()
