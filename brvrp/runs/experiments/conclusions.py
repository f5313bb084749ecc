"""The study's six conclusions, each put as differences between configurations and tested on our runs.

The seed is the unit of repetition. For each seed, a difference is averaged over the days; Student's t on
those averages gives its 95% interval. So an interval speaks of the GA's chance on these days, not of others.
"""

import math
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from brvrp.runs.experiments.tables import finished
from brvrp.text import Text

CONFIDENCE = 0.95
SEEDS_TO_TRUST_A_TIE = 5
"""Fewer seeds that all give the same difference may do so by chance, and give no interval."""
DAYS_TO_GENERALISE = 3
"""Fewer days say next to nothing of how days differ."""


class Verdict(Enum):
    """The name is the stable code, and the value is what the user reads."""

    holds = Text("holds", "confirma-se")
    partly = Text("holds in part", "confirma-se em parte")
    fails = Text("does not hold", "não se confirma")
    unclear = Text("inconclusive", "inconclusivo")


@dataclass(frozen=True)
class Claim:
    """That a measure under `these` configurations stands in some relation to the same under `those`."""

    measure: str
    relation: Literal["lower", "far higher", "alike"]
    these: tuple[str, ...]
    those: tuple[str, ...]

    def region(self, reference: float) -> tuple[float, float]:
        """The open range in which the claim puts the difference, given the mean under `those`.

        Far higher is more than double and more than one above. Alike is within one, or a quarter if larger.
        """
        if self.relation == "lower":
            return -math.inf, 0
        if self.relation == "far higher":
            return max(1, reference), math.inf
        margin = max(1, reference / 4)
        return -margin, margin


@dataclass(frozen=True)
class Conclusion:
    number: int
    text: Text
    claims: tuple[Claim, ...]


@dataclass(frozen=True)
class Difference:
    """The means of two sides over the same seeds, and the interval of their difference: NaN for too few."""

    seeds: int
    these: float
    those: float
    low: float
    high: float
    days: int = field(default=1, kw_only=True)

    @classmethod
    def pooled(cls, these: ArrayLike, those: ArrayLike, comparisons: int = 1) -> Self:
        """Of two tables with a row a day and a column a seed. A run that one lacks (NaN) counts in neither.

        The seeds of one day share its orders, so they are not independent evidence about other days. The day
        is the unit, as the mean of its seeds, and the interval covers both the days' and the search's chance.
        With too few days to `generalise`, the seed is the unit, and the interval speaks of those days alone.
        It is widened so that the intervals of all the `comparisons` hold together (Bonferroni).
        """
        sides = np.array([these, those], dtype=float)
        paired = ~np.isnan(sides).any(axis=0)
        sides, paired = sides[:, paired.any(axis=1)], paired[paired.any(axis=1)]
        if not (days := len(paired)):
            return cls(0, math.nan, math.nan, math.nan, math.nan, days=0)
        if days >= DAYS_TO_GENERALISE:
            one, other = sides.mean(axis=2, where=paired)
        else:
            paired = paired & paired.all(axis=0)
            one, other = sides[:, :, paired[0]].mean(axis=1)
        mean, reference = (float(side.mean()) if len(side) else math.nan for side in (one, other))
        low, high = interval(one - other, comparisons, runs=int(paired.sum()))
        return cls(int(paired.sum(axis=1).min()), mean, reference, low, high, days=days)

    @property
    def generalises(self) -> bool:
        """Whether the interval speaks of days like these, and not only of these days."""
        return self.days >= DAYS_TO_GENERALISE

    @classmethod
    def of(cls, these: np.ndarray, those: np.ndarray, **more: Any) -> Self:
        one, other = (float(side.mean()) if len(side) else math.nan for side in (these, those))
        return cls(len(these), one, other, *interval(these - those), **more)

    @property
    def mean(self) -> float:
        return self.these - self.those

    @property
    def clear(self) -> bool:
        """Whether it is more than noise."""
        return self.low > 1e-6 or self.high < -1e-6


@dataclass(frozen=True)
class Evidence(Difference):
    claim: Claim

    @property
    def verdict(self) -> Verdict:
        """It holds if the whole interval is where the claim puts it, and fails if none of it is."""
        least, most = self.claim.region(self.those)
        if least < self.low and self.high < most:
            return Verdict.holds
        return Verdict.fails if self.high <= least or self.low >= most else Verdict.unclear


@dataclass(frozen=True)
class Finding:
    conclusion: Conclusion
    evidence: tuple[Evidence, ...]

    @property
    def verdict(self) -> Verdict:
        """A conclusion holds only if every one of its claims does."""
        verdicts = {evidence.verdict for evidence in self.evidence}
        if Verdict.holds in verdicts:
            return Verdict.holds if len(verdicts) == 1 else Verdict.partly
        return Verdict.fails if Verdict.fails in verdicts else Verdict.unclear


_LIMITS_ON, _LIMITS_OFF = ("C1/A1", "C3/A1"), ("C2/A1", "C4/A1")
_HORIZONTAL, _VERTICAL = ("C1/A1", "C2/A1"), ("C3/A1", "C4/A1")
_A1, _A2, _A3 = ("C1/A1",), ("C1/A2",), ("C1/A3",)
_MAIN_FIGURES = ("unmet", "idle", "extra_visits")

CONCLUSIONS = (
    Conclusion(
        1,
        Text(
            "With the hop limit and the cut factor on, distance and idle volume × distance are lower.",
            "Com o limite de salto e o fator de corte, caem a distância e o volume ocioso × distância.",
        ),
        tuple(Claim(figure, "lower", _LIMITS_ON, _LIMITS_OFF) for figure in ("km", "idle_km")),
    ),
    Conclusion(
        2,
        Text(
            "With both off, there is less unmet demand, less idle volume and fewer extra visits.",
            "Sem os dois, há menos volume não entregue, menos volume ocioso e menos visitas extras.",
        ),
        tuple(Claim(figure, "lower", _LIMITS_OFF, _LIMITS_ON) for figure in _MAIN_FIGURES),
    ),
    Conclusion(
        3,
        Text("Vertical decoding uses fewer trucks.", "A decodificação vertical usa menos caminhões."),
        (Claim("trucks_used", "lower", _VERTICAL, _HORIZONTAL),),
    ),
    Conclusion(
        4,
        Text(
            "A3 makes far more extra visits than A1 and A2, which are alike on the first three figures.",
            "A3 faz muito mais visitas extras que A1 e A2, que se equivalem nos três primeiros indicadores.",
        ),
        (
            *(Claim("extra_visits", "far higher", _A3, other) for other in (_A1, _A2)),
            *(Claim(figure, "alike", _A2, _A1) for figure in _MAIN_FIGURES),
        ),
    ),
    Conclusion(
        5,
        Text("A1 has the lowest idle volume × distance.", "A1 tem o menor volume ocioso × distância."),
        tuple(Claim("idle_km", "lower", _A1, other) for other in (_A2, _A3)),
    ),
    # Vertical decoding leaves trucks at the base, so a chance per truck would compare different fleets. Both
    # measures are the whole day's: how much of the fuel meets trouble, and how long the trouble lasts.
    Conclusion(
        6,
        Text(
            "Horizontal decoding absorbs errors in driving and handling times better.",
            "A decodificação horizontal absorve melhor os erros nos tempos de percurso, carga e descarga.",
        ),
        tuple(Claim(risk, "lower", _HORIZONTAL, _VERTICAL) for risk in ("at_risk", "overtime")),
    ),
)


def findings(runs: pd.DataFrame, day: str | None = None) -> list[Finding]:
    """The evidence on each conclusion from a study's table of runs, over all its days or on one."""
    done = finished(runs, day)
    (seeds, seed_names), (days, day_names) = pd.factorize(done["seed"]), pd.factorize(done["scenario"])
    variants = done["variant"].to_numpy()

    def by_seed_and_day(measure: str, side: tuple[str, ...]) -> np.ndarray:
        """The mean over the side's configurations; NaN where a run is missing."""
        values = np.full((len(side), len(seed_names), len(day_names)), np.nan)
        for layer, configuration in zip(values, side, strict=True):
            own = variants == configuration
            layer[seeds[own], days[own]] = done[measure].to_numpy()[own]
        return values.mean(axis=0)

    def evidence(claim: Claim) -> Evidence:
        """Only seeds with every run that the claim needs count, so a missing run favours neither side."""
        sides = [by_seed_and_day(claim.measure, side) for side in (claim.these, claim.those)]
        paired = ~np.isnan(sides[0] - sides[1])
        begun = paired.any(axis=0)
        whole = np.ix_(paired[:, begun].all(axis=1) & begun.any(), begun)
        these, those = (side[whole].sum(axis=1) / max(begun.sum(), 1) for side in sides)
        return Evidence.of(these, those, claim=claim)

    return [Finding(conclusion, tuple(map(evidence, conclusion.claims))) for conclusion in CONCLUSIONS]


def interval(values: np.ndarray, comparisons: int = 1, runs: int = 0) -> tuple[float, float]:
    """Student's interval for the mean. `runs` counts the pairs of runs behind values that are means."""
    count = len(values)
    if count < 2 or (np.ptp(values) < 1e-9 and max(count, runs) < SEEDS_TO_TRUST_A_TIE):
        return math.nan, math.nan
    half = stdtrit(count - 1, 1 - (1 - CONFIDENCE) / 2 / comparisons) * values.std(ddof=1) / math.sqrt(count)
    return float(values.mean() - half), float(values.mean() + half)
