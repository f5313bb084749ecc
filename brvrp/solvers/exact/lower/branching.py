"""Chooses a count that is whole in every plan but not in the fractional one, to split a case on.

The counts are of the trips into a group of clients, by load or by kind of truck; of a group's unmet steps
and extra visits; and of the trucks that are paid for. A few are tried on the linear programme, and the one
that raises both sides most is taken (strong branching).
"""

import math

import numpy as np

from brvrp.solvers.exact.lower.columns import Mix, extra_of, unmet_of
from brvrp.solvers.exact.lower.cuts import Groups
from brvrp.solvers.exact.lower.master import Master
from brvrp.solvers.exact.lower.rows import negated, new_rows, sums_of
from brvrp.solvers.exact.lower.volumes import StepDay

CLEARLY = 0.02
"""How far a count must be from a whole number."""
NEW_TRIED = 1
"""Counts of each sort that are tried for the first time."""
OLD_TRIED = 4
REMEMBERED = 200
TRIAL_STEPS = 60
TRIAL_SECONDS = 0.5


class Brancher:
    def __init__(self, day: StepDay) -> None:
        self.day = day
        self.tried: dict[bytes, float] = {}
        """How well each count did, as a share of the best at the time."""

    def sides(self, master: Master, mix: Mix, groups: Groups) -> np.ndarray:
        """Two rows: every plan keeps one of them, and the fractional plan neither. None if it is whole."""
        counts = np.concatenate([self._old(mix), *self._new(mix, groups)])
        counts = counts[list({count.tobytes(): n for n, count in enumerate(counts)}.values())]
        if not len(counts):
            return counts
        sums, above, below = sums_of(self.day, mix, counts), counts.copy(), counts.copy()
        above["least"], below["least"] = np.ceil(sums), np.floor(sums)
        pairs = np.column_stack([above, negated(below)])
        gains = master.trials(pairs.ravel(), TRIAL_STEPS, TRIAL_SECONDS).reshape(-1, 2) - master.value
        merits = _merit(gains.clip(max=master.case.slack_price))
        for count, merit in zip(counts, merits / merits.max(), strict=True):
            self.tried[count.tobytes()] = (self.tried.get(count.tobytes(), merit) + merit) / 2
        return pairs[merits.argmax()]

    def _old(self, mix: Mix) -> np.ndarray:
        best = sorted(self.tried, key=lambda key: -self.tried[key])[:REMEMBERED]
        counts = np.frombuffer(b"".join(best), new_rows(self.day, 0).dtype)
        doubt = _doubt(sums_of(self.day, mix, counts))
        merits = np.sqrt(doubt) * [self.tried[key] for key in best]
        order = np.argsort(-merits, kind="stable")[:OLD_TRIED]
        return counts[order[doubt[order] > 0]]

    def _new(self, mix: Mix, groups: Groups) -> list[np.ndarray]:
        day, inside = self.day, groups.inside
        remoteness = np.where(inside, day.sites["minutes_out"], math.inf).min(axis=1)[:, None] + 1
        at_least = groups.entering[:, ::-1].cumsum(axis=1)[:, ::-1]
        penalties = np.column_stack(
            [mix.by_place(day, of(day, mix.deliveries)) for of in (unmet_of, extra_of)]
        )
        sorts = {
            "any": _doubt(at_least[:, :1]) * remoteness,
            "load": _doubt(at_least) * remoteness * (groups.entering > 0),
            "kind": _doubt(groups.entering_kinds) * remoteness,
            "ring": _doubt(groups.entering_kinds[: groups.rings]),
            "ring load": _doubt(at_least[: groups.rings]) * (groups.entering[: groups.rings] > 0),
            "trucks": _doubt(np.r_[mix.trucks, mix.trucks.sum()][None]),
            "penalty": _doubt(inside @ penalties) * remoteness,
        }
        sizes = inside.sum(axis=1)[:, None]
        return [
            count
            for sort, merits in sorts.items()
            for count in self._best(sort, merits * sizes[: len(merits)] ** 0.1, inside)
        ]

    def _best(self, sort: str, merits: np.ndarray, inside: np.ndarray) -> list[np.ndarray]:
        """Those not tried before if there are any, and on groups apart from each other."""
        counts, known, taken = [], [], np.zeros(inside.shape[1], bool)
        paid = self.day.kinds["day_cost"] > 0
        order = np.argsort(-merits.ravel(), kind="stable")[:200]
        for group, n in zip(*np.unravel_index(order[merits.flat[order] > 0], merits.shape), strict=True):
            if len(merits) == len(inside) and taken[inside[group]].mean() > 0.5:
                continue
            count = new_rows(self.day, 1)
            count["inside"] = inside[group]
            if sort == "penalty":
                count[("unmet", "extra")[n]] = 1
            elif sort == "trucks":
                count["trucks"] = 1
                count["kinds"] = paid if n == len(paid) else np.arange(len(paid)) == n
            elif sort in ("kind", "ring"):
                count["enter"], count["kinds"] = 1, np.arange(len(self.day.kinds)) == n
            else:
                count["enter"][:, n:] = 1
            if count.tobytes() in self.tried:
                known.append(count)
                continue
            counts.append(count)
            taken |= inside[group]
            if len(counts) == NEW_TRIED:
                break
        return counts or known[:1]


def _merit(gains: np.ndarray) -> np.ndarray:
    """From what each of two sides adds to the value. The weaker counts for more."""
    gains = gains.clip(min=1e-6)
    return gains.min(axis=-1) ** 0.7 * gains.max(axis=-1) ** 0.3


def _doubt(counts: np.ndarray) -> np.ndarray:
    doubt = np.abs(counts - counts.round())
    return np.where(doubt > CLEARLY, doubt, 0)
