"""Which LimMax, LimMin and Amt a screening and its confirmation recommend, and what is more than noise.

Each difference is paired, and pooled over the days and the fresh seeds by `Difference.pooled`.
"""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from brvrp.model import STUDY, Rules, Settings, Weights
from brvrp.runs.experiments.conclusions import Difference, interval
from brvrp.runs.experiments.design import Days
from brvrp.runs.experiments.screening import NO_LIMITS, REFERENCES, total_runs
from brvrp.runs.experiments.stored import Experiment, Experiments
from brvrp.runs.experiments.tables import finished, pareto_front
from brvrp.runs.status import Status

COMPARED = ("delivered", "idle_km", "km", "extra_visits")
"""`delivered` is in litres, and `idle_km` in litres × km."""
LEAST_GAIN = 0.02
"""A smaller share of `idle_km` is no reason to change the limits, however sure it is."""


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
class Advice:
    """`pick` is the label of the variant to use, and `against` holds its differences from each other one."""

    verdict: Verdict
    pick: str
    against: dict[str, dict[str, Difference]]


def unmet_km(weights: Weights) -> float:
    """The idle L·km that a litre left behind counts as: 1,000, or more if the objective says so."""
    return 1000 * max(weights.unmet / STUDY.weights.unmet, 1)


def by_run(runs: pd.DataFrame, days: Days, weights: Weights) -> pd.DataFrame:
    """Figures by variant, seed and day. A seed that lacks a day is left out.

    `loss` puts `idle_km` and fuel left behind on one scale.
    """
    done = finished(runs)
    unit = np.array([days[label].unit_litres for label in done["scenario"]])
    demand = {label: sum(order.litres for order in day.orders) for label, day in days.items()}
    ordered = np.array([demand[label] for label in done["scenario"]])
    unmet, idle_km = done["unmet"] * unit, done["idle_km"] * unit
    # A litre that arrives a day late is a part of one left behind, as the objective weighs them.
    late = done["next_day"].fillna(0) * unit * weights.next_day / max(weights.unmet, weights.next_day, 1)
    loss = idle_km + unmet_km(weights) * (unmet + late)
    figures = done[["km", "extra_visits"]].assign(
        ordered=ordered, delivered=ordered - unmet, idle_km=idle_km, loss=loss
    )
    figures = figures.astype(float).set_axis(pd.MultiIndex.from_frame(done[["variant", "seed", "scenario"]]))
    return figures[figures.groupby(["variant", "seed"])["km"].transform("size") == len(days)]


def challenger(screened: pd.DataFrame) -> str | None:
    """The candidate with the least mean loss, in a table of `by_run`."""
    losses = screened["loss"].groupby("variant", sort=False).mean().drop(list(REFERENCES), errors="ignore")
    return losses.idxmin() if len(losses) else None


def advise(fresh: pd.DataFrame) -> Advice | None:
    """The advice that a table of `by_run` on fresh seeds supports; `None` without both sides to compare.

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
    pick = min(better, key=lambda label: fresh["loss"].xs(label).mean(), default=familiar)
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
    """Whether it clearly delivers more or clearly has less `idle_km`, whatever the price."""
    delivered, idle = (_difference(fresh, name, one, other) for name in ("delivered", "idle_km"))
    return (delivered.clear and delivered.mean > 0) or (idle.clear and idle.mean < -LEAST_GAIN * idle.those)


def _difference(fresh: pd.DataFrame, figure: str, one: str, other: str) -> Difference:
    """Over the runs that both have. The interval allows for one set being compared with every other."""
    sides = (fresh[figure].xs(label).unstack("seed") for label in (one, other))
    these, those = pd.DataFrame.align(*sides)
    return Difference.pooled(these, those, comparisons=len(fresh.index.unique("variant")) - 1)


@dataclass(frozen=True)
class Recommendation:
    """A recommendation as it stood when it was read. `confirmation` is `None` until the screening ends."""

    screening: Experiment
    confirmation: Experiment | None

    @classmethod
    def read(cls, stored: Experiments, id: int) -> Self:
        """By the id of either of its experiments."""
        first = stored.get(stored.get(id).parent or id)
        return cls(first, first.child())

    @property
    def stages(self) -> list[Experiment]:
        return [self.screening, self.confirmation] if self.confirmation else [self.screening]

    @property
    def size(self) -> int:
        return total_runs(self.screening.design)

    @property
    def ended(self) -> int:
        return sum(stage.ended for stage in self.stages)

    @property
    def status(self) -> Status:
        """It is not done until it has been confirmed."""
        last = self.stages[-1]
        return last.why_unfinished if last.status is Status.done and not self.confirmation else last.status

    @property
    def settings(self) -> Settings:
        """Those of each run, but for the limits and the seed."""
        return self.screening.design.variants[0].settings

    @cached_property
    def tried(self) -> dict[str, Rules]:
        """Every set of limits that it tries, by label."""
        return {variant.label: variant.settings.rules for variant in self.screening.design.variants}

    @cached_property
    def advice(self) -> Advice | None:
        """`None` until the confirmation has ended."""
        return advise(self._by_run[-1]) if self.ended == self.size else None

    @property
    def rules(self) -> Rules | None:
        """The recommended rules, once they are confirmed."""
        return self.tried[self.advice.pick] if self.advice else None

    @cached_property
    def points(self) -> pd.DataFrame:
        """A row for each set of limits: its means for a day, in litres and km, and the `seeds` behind them.

        Those that are `confirmed` stand at their fresh seeds alone. `front` marks the Pareto front, and a
        column `…_margin` is half the width of a figure's 95% interval on these days.
        """
        seeds = self._by_run[0]
        confirmed = self._by_run[-1].index.unique("variant") if self.advice else []
        if len(confirmed):
            seeds = pd.concat([self._by_run[-1], seeds.drop(confirmed, level="variant", errors="ignore")])
        seeds = seeds.groupby(["variant", "seed"], sort=False).mean()
        groups = seeds.assign(service=100 * seeds["delivered"] / seeds["ordered"]).groupby(
            "variant", sort=False
        )
        points = groups.mean().assign(seeds=groups.size())
        for name in ("service", "idle_km"):
            points[f"{name}_margin"] = groups[name].agg(lambda own: interval(own.to_numpy())[1] - own.mean())
        front = pareto_front(points["service"], points["idle_km"])
        return points.assign(confirmed=points.index.isin(confirmed), front=front)

    @property
    def challenger(self) -> str | None:
        """The label of the candidate that did best in the screening."""
        return challenger(self._by_run[0])

    @cached_property
    def _by_run(self) -> list[pd.DataFrame]:
        return [by_run(stage.table(), self.screening.days, self.settings.weights) for stage in self.stages]
