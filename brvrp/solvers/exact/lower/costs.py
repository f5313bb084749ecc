"""The score's weights, in the units that a bound counts in."""

from typing import NamedTuple, Self

from brvrp.model import Weights

FLAWS = ("unmet", "idle", "extra")
"""Counted in whole grains or visits, so a plan has none of each or at least one."""
UNMET, IDLE, EXTRA = range(3)


class Costs(NamedTuple):
    """Volumes are priced by the litre or by the grain. Off hours and the share gap count for nothing."""

    unmet: float = 0.0
    idle: float = 0.0
    extra: float = 0.0
    km: float = 0.0
    idle_km: float = 0.0
    urgent: float = 0.0
    money: float = 0.0

    @classmethod
    def of(cls, weights: Weights, units: float, scale: float = 1.0) -> Self:
        """The weights over `scale`, for a volume of so many units."""
        costs = (
            weights.unmet * units,
            weights.idle * units,
            weights.extra_visits,
            weights.km / 1000,
            weights.idle_km / 1000 * units,
            weights.urgent_unmet * units,
            weights.cost,
        )
        return cls(*(cost / scale for cost in costs))
