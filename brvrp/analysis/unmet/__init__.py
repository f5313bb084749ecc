"""Why was this not delivered? `proofs` finds what no plan can deliver, and `likely` explains the rest."""

from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.state import State
from brvrp.analysis.unmet.causes import Reason, Unmet, UnmetCause
from brvrp.analysis.unmet.likely import Guesser
from brvrp.analysis.unmet.proofs import Prover
from brvrp.model import Day, Plan, Scenario, Trip, check
from brvrp.model.replanning import day_left
from brvrp.model.volumes import SLACK_LITRES
from brvrp.text import Text

__all__ = ["Unmet", "UnmetCause", "explain_unmet"]

REMOVED = Reason(
    UnmetCause.removed,
    Text("It was taken out of the plan by hand.", "Foi retirado do plano à mão."),
    Text("Add it again on the Edit page.", "Inclua-o de novo na página Editar."),
)


def explain_unmet(scenario: Scenario, plan: Plan, proven_only: bool = False) -> list[Unmet]:
    """A cause for every litre that the plan leaves behind: the proven first, then the largest.

    An order appears twice when a part of it is proven undeliverable and the plan leaves more than that.
    Litres that were removed by hand have that cause, and no other. The likely causes take most of the
    time, and `proven_only` leaves them out.
    """
    plan = _known_part(Day(scenario), plan)
    if not (unmet := check(scenario, plan).unmet_litres):
        return []
    told, orders = plan.dispatch, {order.id: order for order in scenario.orders}
    day = Day(day_left(scenario, plan.with_dispatch(incidents=())), plan.rules)
    relaxation = Relaxation(day, {orders[name].client for name in unmet})
    prover, items = Prover(relaxation), []
    guesser = Guesser(State(day, plan), prover.fleet, relaxation, prover.timing.reach)
    for name, litres in unmet.items():
        order, certain = day.orders[name], 0.0
        if removed := min(told.removed.get(name, 0), litres):
            items.append(REMOVED.explains(order, removed, proven=False))
            if (litres := litres - removed) < SLACK_LITRES:
                continue
        if proof := prover.proof(order):
            certain = litres if proof[0] > litres - SLACK_LITRES else proof[0]
            items.append(proof[1].explains(order, certain, proven=True))
        if litres > certain and not proven_only:
            items.append(guesser.reason(order, litres).explains(order, litres - certain, proven=False))
    return sorted(items, key=lambda item: (not item.proven, -item.litres))


def _known_part(day: Day, plan: Plan) -> Plan:
    """Without the trips that name a truck, a client or an order that the day lacks."""

    def known(trip: Trip) -> bool:
        return all(
            s.client in day.clients and all(x.order in day.orders for x in s.loads) for s in trip.stops
        )

    routes = [r.replace(trips=list(filter(known, r.trips))) for r in plan.routes if r.truck in day.trucks]
    return plan.model_copy(update={"routes": tuple(routes)})
