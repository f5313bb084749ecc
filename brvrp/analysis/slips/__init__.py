"""Likely slips in a day that is valid as it stands."""

from dataclasses import replace

from brvrp.analysis.slips import goods, hours, places
from brvrp.model import Fault, Scenario

__all__ = ["find_slips"]


def find_slips(scenario: Scenario, min_fill: float = 1.0) -> list[Fault]:
    """What a planner should look at before trusting a plan. Each fault has the `path` of its field."""
    found = [*places.slips(scenario), *goods.slips(scenario, min_fill), *hours.slips(scenario)]
    return [replace(fault, item=_item(scenario, fault)) for fault in found]


def _item(scenario: Scenario, fault: Fault) -> str | None:
    table, index, *_ = fault.path
    return getattr(scenario, str(table))[index].id if isinstance(index, int) else None
