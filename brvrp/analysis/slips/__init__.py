"""Probable mistakes in a day that is valid as it stands, and settings that it seems to lack."""

from dataclasses import replace

from brvrp.analysis.slips import goods, hours, limits, places
from brvrp.model import Fault, Rules, Scenario
from brvrp.model.stranding import stranded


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
