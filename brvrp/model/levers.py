"""The planner's levers: the rules that can be tuned, and the weights of the score."""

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

    def score(
        self,
        unmet: float,
        idle: float,
        extra_visits: float,
        km: float,
        idle_km: float,
        off_hours: float,
        urgent_unmet: float = 0,
        cost: float = 0,
        share_gap: float = 0,
    ) -> float:
        return (
            self.unmet * unmet
            + self.idle * idle
            + self.extra_visits * extra_visits
            + (self.km * km + self.idle_km * idle_km) / 1000
            + self.off_hours * off_hours
            + self.urgent_unmet * urgent_unmet
            + self.cost * cost
            + self.share_gap * share_gap
        )


OBJECTIVES = {
    "service-first": Weights(),
    "study": Weights(unmet=100, urgent_unmet=1000),
    "distance": Weights(unmet=100, urgent_unmet=1000, idle=0, extra_visits=0, idle_km=0, off_hours=0),
    "cost": Weights(cost=1, idle=0, extra_visits=0, idle_km=0, off_hours=0),
}
