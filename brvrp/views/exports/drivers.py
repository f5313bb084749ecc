"""A sheet for each driver: one self-contained HTML file that prints a truck to a page, in black and white."""

from collections import defaultdict
from dataclasses import dataclass

from brvrp.model import Stop
from brvrp.text import language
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
        )
        for order, own in loads.items()
    ]


def driver_sheets(view: PlanView) -> bytes:
    """The trucks that have a trip, each with what to load, where to go and what to unload there."""
    trucks: dict[str, list[Tanker]] = defaultdict(list)
    for tanker in loaded_tankers(view):
        trucks[tanker.trip.truck.id].append(tanker)
    violations = defaultdict(list)
    for violation in view.violations:
        violations[violation.truck].append(violation)
    replanned_at = view.plan.stats.get("replanned_at")
    page = templates().get_template("drivers.html")
    return page.render(
        language="pt-BR" if language() == "pt" else "en",
        view=view,
        trucks=list(trucks.values()),
        violations=violations,
        deliveries=deliveries,
        replanned_at=replanned_at if isinstance(replanned_at, int | float) else None,
    ).encode()
