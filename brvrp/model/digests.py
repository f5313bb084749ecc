"""When two days are the same day."""

import hashlib

from brvrp.model.plan import Plan
from brvrp.model.scenario import Scenario


def digest_of(scenario: Scenario) -> str:
    """Equal for equal days. The format and the defaults are left out, so a new field changes none."""
    said = scenario.model_dump_json(exclude={"format"}, exclude_defaults=True)
    return hashlib.sha256(said.encode()).hexdigest()


def origin_of(day: Scenario, plan: Plan | None = None) -> str:
    """Equal for a day and its replans, whatever their prices, and whether or not the drivers take breaks."""
    if plan and plan.dispatch.origin:
        return plan.dispatch.origin
    trucks = tuple(truck.model_copy(update={"cost": None}) for truck in day.trucks)
    blank = dict.fromkeys(("freight_rate", "shares", "driver"))
    return digest_of(day.model_copy(update={**blank, "tariff": (), "trucks": trucks}))
