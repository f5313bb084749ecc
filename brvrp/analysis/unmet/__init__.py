"""Why was this not delivered? `proofs` finds what no plan can deliver, and `likely` explains the rest."""

from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.state import State
from brvrp.analysis.unmet.causes import Unmet, UnmetCause
from brvrp.analysis.unmet.likely import Guesser
from brvrp.analysis.unmet.proofs import Prover
from brvrp.model import Day, Plan, Scenario, Trip
from brvrp.model.volumes import SLACK_LITRES

__all__ = ["Unmet", "UnmetCause", "explain_unmet"]


def explain_unmet(scenario: Scenario, plan: Plan) -> list[Unmet]:
    """A cause for every litre that the plan leaves behind: the proven first, then the largest.

    An order appears twice when a part of it is proven undeliverable and the plan leaves more than that.
    """
    day = Day(scenario, plan.rules)
    state = State(day, _known_part(day, plan))
    if not (unmet := state.report.unmet_litres):
        return []
    relaxation = Relaxation(day, {day.orders[name].client for name in unmet})
    prover, items = Prover(relaxation), []
    guesser = Guesser(state, prover.fleet, relaxation, prover.timing.reach)
    for name, litres in unmet.items():
        order, certain = day.orders[name], 0.0
        if proof := prover.proof(order):
            certain = litres if proof[0] > litres - SLACK_LITRES else proof[0]
            items.append(proof[1].explains(order, certain, proven=True))
        if litres > certain:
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
