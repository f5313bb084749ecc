"""Which limits to recommend, and which differences between them are more than noise.

The seed is the unit of repetition, as in `conclusions`: a figure is averaged over the days for each seed, and
Student's t on the seeds' differences gives a 95% interval.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd

from brvrp.model import STUDY, Weights
from brvrp.runs.experiments.conclusions import interval
from brvrp.runs.experiments.design import Days
from brvrp.runs.experiments.screening import NO_LIMITS, REFERENCES
from brvrp.runs.experiments.tables import finished

COMPARED = ("delivered", "idle_km", "km", "extra_visits")
"""`delivered` is in litres, and `idle_km` in litres × km."""
LEAST_GAIN = 0.02
"""A smaller share of the empty running is no reason to change the limits, however sure it is."""


class Verdict(Enum):
    """What the limits do for this solver on these days, against having none."""

    help = auto()
    do_not_help = auto()
    hurt = auto()
    trade_off = auto()
    """One side is clearly better on one figure, and the other figure cancels that."""

    @property
    def decisive(self) -> bool:
        return self in (Verdict.help, Verdict.hurt)


@dataclass(frozen=True)
class Difference:
    """One variant's mean less another's, with the ends of its interval: NaN for too few seeds."""

    mean: float
    low: float
    high: float
    reference: float
    """The other's mean."""

    @property
    def clear(self) -> bool:
        """Whether it is more than noise."""
        return self.low > 1e-6 or self.high < -1e-6


@dataclass(frozen=True)
class Advice:
    """`pick` is the label of the variant to use, and `against` holds its differences from each other one."""

    verdict: Verdict
    pick: str
    against: dict[str, dict[str, Difference]]


def unmet_km(weights: Weights) -> float:
    """The km of empty running that a litre left behind counts as: 1,000, or more if the objective says so."""
    return 1000 * max(weights.unmet / STUDY.weights.unmet, 1)


def by_seed(runs: pd.DataFrame, days: Days, weights: Weights) -> pd.DataFrame:
    """Means over the days, by variant and seed. A seed that lacks a day is left out.

    `loss` puts empty running and fuel left behind on one scale, and `service` is the percentage delivered.
    """
    done = finished(runs)
    unit = np.array([days[label].unit_litres for label in done["scenario"]])
    demand = {label: sum(order.litres for order in day.orders) for label, day in days.items()}
    ordered = np.array([demand[label] for label in done["scenario"]])
    unmet, idle_km = done["unmet"] * unit, done["idle_km"] * unit
    figures = done[["km", "extra_visits"]].assign(
        ordered=ordered, delivered=ordered - unmet, idle_km=idle_km, loss=idle_km + unmet_km(weights) * unmet
    )
    groups = figures.astype(float).groupby([done["variant"], done["seed"]], sort=False)
    means = groups.mean()[groups.size() == len(days)]
    return means.assign(service=100 * means["delivered"] / means["ordered"])


def challenger(screened: pd.DataFrame) -> str | None:
    """The candidate with the least mean loss, in a table of `by_seed`."""
    losses = screened["loss"].groupby("variant", sort=False).mean().drop(list(REFERENCES), errors="ignore")
    return losses.idxmin() if len(losses) else None


def advise(fresh: pd.DataFrame) -> Advice | None:
    """The advice that a table of `by_seed` on fresh seeds supports; `None` without both sides to compare.

    Familiar values stay unless others clearly beat them: first the user's own, then the study's.
    """
    labels = list(fresh.index.unique("variant"))
    limited = [
        label for label in dict.fromkeys([*REFERENCES, *labels]) if label in labels and label != NO_LIMITS
    ]
    if not limited or NO_LIMITS not in labels:
        return None
    helpful = [label for label in limited if _beats(fresh, label, NO_LIMITS)]
    familiar, *others = helpful or limited
    better = [label for label in others if _beats(fresh, label, familiar)]
    pick = min(better, key=lambda label: fresh.loc[label, "loss"].mean(), default=familiar)
    if helpful:
        verdict = Verdict.help
    elif _beats(fresh, NO_LIMITS, pick):
        verdict, pick = Verdict.hurt, NO_LIMITS
    elif _gains(fresh, pick, NO_LIMITS) or _gains(fresh, NO_LIMITS, pick):
        verdict = Verdict.trade_off
    else:
        verdict = Verdict.do_not_help
    against = {
        other: {figure: _difference(fresh, figure, pick, other) for figure in COMPARED}
        for other in (NO_LIMITS, *limited)
        if other != pick
    }
    return Advice(verdict, pick, against)


def _beats(fresh: pd.DataFrame, one: str, other: str) -> bool:
    return _gains(fresh, one, other) and _difference(fresh, "loss", one, other).mean < 0


def _gains(fresh: pd.DataFrame, one: str, other: str) -> bool:
    """Whether it clearly delivers more or clearly runs less empty, whatever the price."""
    delivered, idle = (_difference(fresh, name, one, other) for name in ("delivered", "idle_km"))
    return (delivered.clear and delivered.mean > 0) or (
        idle.clear and idle.mean < -LEAST_GAIN * idle.reference
    )


def _difference(fresh: pd.DataFrame, figure: str, one: str, other: str) -> Difference:
    """Over the seeds that both have."""
    theirs = fresh.loc[other, figure]
    paired = (fresh.loc[one, figure] - theirs).dropna()
    return Difference(float(paired.mean()), *interval(paired.to_numpy()), float(theirs[paired.index].mean()))
