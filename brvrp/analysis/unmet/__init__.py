"""Why was this not delivered? `proofs` finds what no plan can deliver, and `likely` explains the rest."""

from brvrp.analysis.lifting import Lifter
from brvrp.analysis.unmet.causes import Unmet, UnmetCause
from brvrp.analysis.unmet.fleet import Fleet
from brvrp.analysis.unmet.likely import Guesser
from brvrp.analysis.unmet.proofs import Prover
from brvrp.analysis.unmet.reach import Reach
from brvrp.analysis.unmet.trial import Trial
from brvrp.analysis.unmet.volumes import SLACK_LITRES
from brvrp.model import Day, Plan, Scenario, check

__all__ = ["Unmet", "UnmetCause", "explain_unmet"]


def explain_unmet(scenario: Scenario, plan: Plan) -> list[Unmet]:
    """A cause for every litre that the plan leaves behind: the proven first, then the largest.

    An order appears twice when a part of it is proven undeliverable and the plan leaves more than that.
    """
    report = check(scenario, plan)
    if not report.unmet_litres:
        return []
    day = Day(scenario, plan.rules)
    fleet, reach = Fleet(day), Reach(day)
    lifter = Lifter(scenario, plan.rules, {day.orders[name].client for name in report.unmet_litres})
    prover, guesser = Prover(fleet, lifter, reach), None
    items = []
    for name, litres in report.unmet_litres.items():
        order, proof = day.orders[name], prover.proof(day.orders[name])
        certain = 0.0
        if proof:
            certain = litres if proof.litres > litres - SLACK_LITRES else proof.litres
            items.append(proof.reason.of(order, certain, proven=True))
        if litres > certain:
            guesser = guesser or Guesser(Trial(fleet, plan, report), lifter, reach)  # it loads Numba
            items.append(guesser.reason(order, litres).of(order, litres - certain, proven=False))
    return sorted(items, key=lambda item: (not item.proven, -item.litres))
