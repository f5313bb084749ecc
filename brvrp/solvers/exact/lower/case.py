"""A case: a part of all the possible plans, with what is known of it."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from brvrp.solvers.exact.lower.columns import new_deliveries, new_rows, new_trips
from brvrp.solvers.exact.lower.grains import Grains


@dataclass(frozen=True, order=True)
class Case:
    """The plans that keep to these `rows` and have none of the `barred` flaws. None costs under `bound`."""

    bound: float
    barred: frozenset[str] = field(compare=False)
    rows: np.ndarray = field(compare=False)
    trips: np.ndarray = field(compare=False)
    deliveries: np.ndarray = field(compare=False)
    """These and the trips are only the columns to start from."""
    penalty: float = field(compare=False)
    """The price at which the linear programme may break a row, which keeps it solvable."""
    stalls: int = field(default=0, compare=False)
    """Rounds of cuts in a row that hardly lifted the bound."""

    @classmethod
    def whole(cls, day: Grains, penalty: float) -> Self:
        """All plans."""
        return cls(0.0, frozenset(), new_rows(day, 0), new_trips(day, 0), new_deliveries(day, 0), penalty)

    def most_visits(self, day: Grains) -> np.ndarray:
        most = day.sites["most_visits"]
        return np.minimum(most, day.sites["least_visits"]) if "extra" in self.barred else most

    def drops(self, day: Grains) -> np.ndarray:
        """[kind, place, grains]: the stops that such plans can make."""
        if "unmet" not in self.barred:
            return day.drops
        amounts = np.arange(day.drops.shape[2])
        largest = (day.drops.any(axis=0) * amounts).max(axis=1)
        other_visits_take = (self.most_visits(day) - 1) * largest
        return day.drops & (amounts >= (day.sites["owed"] - other_visits_take)[:, None])
