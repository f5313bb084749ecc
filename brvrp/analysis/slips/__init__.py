"""Probable mistakes in a day that is valid as it stands, and settings that it seems to lack."""

from dataclasses import replace

from brvrp.analysis.slips import goods, hours, limits, places
from brvrp.model import BRAZIL, Cause, Fault, Plan, Rules, Scenario, check
from brvrp.model.stranding import stranded
from brvrp.text import Text

_BREACHES = {
    Cause.max_minutes: Text("at work for too long", "com jornada longa demais"),
    Cause.meal: Text("with no meal in over 6 h", "sem refeição em mais de 6 h"),
    Cause.rest: Text("at the wheel for over 5.5 h with no rest", "ao volante por mais de 5,5 h sem descanso"),
}


def find_slips(scenario: Scenario, min_fill: float | Rules = 1.0) -> list[Fault]:
    """What a planner should look at before trusting a plan. Each fault has the `path` of its field.

    `min_fill` is that of the plan to be made or checked, or its rules.
    """
    found = [*places.slips(scenario), *goods.slips(scenario), *limits.slips(scenario), *hours.slips(scenario)]
    if left := stranded(scenario, min_fill):
        first = next(index for index, order in enumerate(scenario.orders) if order.id in left.orders)
        found.append(Fault(left.cause, ("orders", first, "litres")))
    return [replace(fault, item=_item(scenario, fault)) for fault in found]


def _item(scenario: Scenario, fault: Fault) -> str | None:
    table, index, *_ = (*fault.path, None)
    return getattr(scenario, str(table))[index].id if isinstance(index, int) else None


def breaches_of_brazil(scenario: Scenario, plan: Plan) -> Text | None:
    """How a plan that was made without Brazil's driver rules would break them."""
    if plan.rules.driver:
        return None
    lawful = plan.model_copy(update={"rules": plan.rules.replace(driver=BRAZIL)})
    added = set(check(scenario, lawful).violations) - set(check(scenario, plan).violations)
    counts = {text: len({v.truck for v in added if v.cause is cause}) for cause, text in _BREACHES.items()}
    if not (found := [(n, text) for text, n in counts.items() if n]):
        return None
    return Text.of(
        "This plan was made without Brazil's driver rules, and breaks them. Of {all} driver(s): {found}.",
        "Este plano foi feito sem a lei do motorista, e a descumpre. De {all} motorista(s): {found}.",
        all=sum(bool(route.trips) for route in plan.routes),
        found=Text("; ".join(f"{n} {t.en}" for n, t in found), "; ".join(f"{n} {t.pt}" for n, t in found)),
    )
