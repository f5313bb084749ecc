"""A case: a part of all the possible plans, with what is known of it."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from brvrp.solvers.exact.lower.columns import Columns
from brvrp.solvers.exact.lower.radial import EXTRA, PENALTIES, UNMET
from brvrp.solvers.exact.lower.rows import negated, new_rows
from brvrp.solvers.exact.lower.volumes import StepDay

ANY = 1e12
"""More of a penalty than any plan has."""


class Basis(NamedTuple):
    """Which of a linear programme's columns and rows were basic. It fits those of the same `layout`."""

    layout: bytes
    columns: np.ndarray
    rows: np.ndarray


@dataclass(frozen=True)
class Case:
    """Plans that keep to these `rows`, with `least` to `most` of each penalty. None costs under `bound`."""

    bound: float
    least: np.ndarray
    most: np.ndarray
    rows: np.ndarray
    slack_price: float
    """The price at which the linear programme may break a row, which keeps it solvable."""
    columns: Columns
    """Only those to start from."""
    basis: Basis | None = None
    depth: int = 0
    guide: int | None = None
    """A penalty whose `least` is left out of the linear programme."""
    penalised: bool = False
    """Whether it leaves out the plans with no penalty."""

    @classmethod
    def whole(cls, day: StepDay, slack_price: float) -> Self:
        """All plans."""
        least, most = np.zeros(len(PENALTIES)), np.full(len(PENALTIES), ANY)
        return cls(0.0, least, most, new_rows(day, 0), slack_price, Columns.none(day))

    def __lt__(self, other: Self) -> bool:
        return (self.bound, -self.depth) < (other.bound, -other.depth)

    def split(self, penalty: int, total: float) -> list[Self]:
        """The plans with more of the penalty than this, and those with no more."""
        least, most = self.least.copy(), self.most.copy()
        least[penalty], most[penalty] = total + 1, total
        return [replace(self, least=least, guide=None), replace(self, most=most)]

    def penalty_rows(self, day: StepDay) -> np.ndarray:
        """The rows for `least`, and then those for `most`."""
        rows = new_rows(day, len(PENALTIES))
        rows["inside"][:, 1:] = True
        for number, penalty in enumerate(PENALTIES):
            rows[penalty][number] = 1
        rows = np.concatenate([rows, negated(rows)])
        rows["least"] = np.r_[
            np.where(self.least > 0, self.least, -ANY), -np.where(self.most, self.most, ANY)
        ]
        return rows

    def most_visits(self, day: StepDay) -> np.ndarray:
        most = day.sites["most_visits"]
        return most if self.most[EXTRA] else np.minimum(most, day.sites["least_visits"])

    def drops(self, day: StepDay) -> np.ndarray:
        """[place, drop]: the stops that such plans can make."""
        visits = self.most_visits(day)
        other_visits_take = (visits - 1) * day.amounts.max(axis=1)
        needed = np.maximum(day.sites["owed"] - other_visits_take - self.most[UNMET], 1)
        return (day.amounts >= needed[:, None]) & (visits > 0)[:, None]
