"""The planner's parameters: the rules that can be tuned, and the weights of the score."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from brvrp.model.base import Model, Number, invalid
from brvrp.model.scenario import BRAZIL, Driver

EPS = 1e-6
"""Tolerance on litres and kilometres."""
CLOCK_SLACK = 0.02
"""Minutes of tolerance, so that a plan may round its times to two decimals."""

Weight = Annotated[Number, Field(ge=0, le=1e12)]


class CutFactor(Model):
    """Keeps near clients off far trips: consecutive clients need `far ≤ limit(far) × near`."""

    lim_max: Annotated[Number, Field(gt=0)] = 10
    lim_min: Annotated[Number, Field(ge=0)] = 2
    amt: Annotated[Number, Field(gt=0)] = 25

    @model_validator(mode="after")
    def _limits_in_order(self) -> Self:
        if self.lim_min > self.lim_max:
            raise invalid(
                "LimMin ({low:g}) is above LimMax ({high:g})",
                "LimMin ({low:g}) é maior que LimMax ({high:g})",
                low=self.lim_min,
                high=self.lim_max,
            )
        return self

    def limit(self, far_km: float) -> float:
        """The largest ratio allowed when the farther client is this far from the base."""
        return (self.lim_max - self.lim_min) * math.exp(-far_km / self.amt) + self.lim_min

    def allows(self, one_km: float, other_km: float) -> bool:
        """Whether clients at these distances from the base may follow each other."""
        near, far = sorted((one_km, other_km))
        return far <= self.limit(far) * near + EPS


class MaxHop(Model):
    """Limits the drive between two clients: `km` for each unit dropped at the second, or `km` flat."""

    km: Annotated[Number, Field(ge=0)] = 50
    per_unit: bool = True

    def allows(self, hop_km: float, units: float) -> bool:
        return hop_km <= self.km * (units if self.per_unit else 1) + EPS


class Rules(Model):
    """`None` turns a limit off. `min_fill` is the least share of a compartment that a load takes.

    `reserve` is the minutes kept in hand for delays, before each window closes and each route must end.
    `driver` supplies each limit that the day and the truck leave out.
    """

    cut_factor: CutFactor | None = CutFactor()
    max_hop: MaxHop | None = MaxHop()
    min_fill: Annotated[Number, Field(ge=0, le=1)] = 1.0
    reserve: Annotated[Number, Field(ge=0, le=1440)] = 0
    driver: Driver | None = BRAZIL


class Weights(Model):
    """What each figure adds to the score. `km` and `idle_km` are weighed per 1,000."""

    unmet: Weight = 10_000
    idle: Weight = 70
    extra_visits: Weight = 50
    km: Weight = 1
    idle_km: Weight = 1
    off_hours: Weight = 0.1
    urgent_unmet: Weight = 100_000
    cost: Weight = 0
    share_gap: Weight = 0
    nights: Weight = 30
    next_day: Weight = 1000

    def score(self, **figures: float) -> float:
        """A figure that is not given is 0."""
        return sum(getattr(self, name) * value / _PER.get(name, 1) for name, value in figures.items())


_PER = {"km": 1000, "idle_km": 1000}
_ONLY_KM = dict.fromkeys(("idle", "extra_visits", "idle_km", "off_hours", "nights"), 0)

OBJECTIVES = {
    "service-first": Weights(),
    "study": Weights(unmet=100, urgent_unmet=1000, next_day=50),
    "distance": Weights(unmet=100, urgent_unmet=1000, next_day=1, **_ONLY_KM),
    "cost": Weights(cost=1, **_ONLY_KM),
}
