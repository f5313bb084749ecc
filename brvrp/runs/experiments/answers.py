"""What the runs of a what-if say: each case against today, pooled over the days and the seeds."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd

from brvrp.model import Day, Scenario
from brvrp.runs.experiments.conclusions import Difference
from brvrp.runs.experiments.fleets import working
from brvrp.runs.experiments.stored import Experiment

LONGEST_LAWFUL_DAY = 780
"""Minutes, under a collective agreement."""
DEAREST = 10
"""Times the mean price of a m³: about what a small, far order costs on a trip of its own."""


class Verdict(Enum):
    """A case against today, by the litres delivered and the price of a m³."""

    better = auto()
    worse = auto()
    trade_off = auto()
    """A gain on one, and on the other a loss, or a real risk of one."""
    noise = auto()
    too_few_runs = auto()


def judge(delivered: Difference, price: Difference) -> Verdict:
    """Leaving the dearest orders behind lowers the price of the rest, so a lower price alone is no gain.

    The least saving that its interval allows must pay for the greatest loss of litres, at `DEAREST` prices.
    """
    if math.isnan(delivered.low) and math.isnan(price.low):
        return Verdict.too_few_runs
    cheaper, dearer = (price.clear and sign * price.mean > 0 for sign in (-1, 1))
    if delivered.clear and delivered.mean > 0:
        return Verdict.trade_off if dearer else Verdict.better
    if cheaper:
        saved, lost = -price.high / price.those, -delivered.low / delivered.those
        safe = not delivered.clear and saved > DEAREST * lost
        return Verdict.better if safe else Verdict.trade_off
    return Verdict.worse if dearer or delivered.clear else Verdict.noise


def runs_in_litres(experiment: Experiment) -> pd.DataFrame:
    """A row for each run by its number, with NaN for one that is missing or has failed."""
    design, rows = experiment.design, {}
    for number, result in experiment.results().items():
        if own := result.measures:
            unit = experiment.days[design.trial(number).day].unit_litres
            rows[number] = own | {name: own[name] * unit for name in ("unmet", "idle", "next_day")}
    columns = ["ordered", "unmet", "cost", "km", "idle", "trucks_used", "nights", "next_day"]
    runs = pd.DataFrame(rows.values(), list(rows), columns, dtype=float).reindex(range(design.size))
    runs["delivered"] = runs["ordered"] - runs["unmet"]
    m3 = runs["delivered"].where(runs["delivered"] > 0) / 1000
    return runs.assign(cost_m3=runs["cost"] / m3, km_m3=runs["km"] / m3)


@dataclass(frozen=True)
class Answer:
    """As it stood when it was read. Variant 0 of the experiment is today, and the cases count from 1."""

    experiment: Experiment

    @property
    def cases(self) -> range:
        return range(1, len(self.experiment.design.variants))

    @cached_property
    def runs(self) -> pd.DataFrame:
        return runs_in_litres(self.experiment)

    @cached_property
    def price(self) -> str:
        """Cost per m³, or km per m³ unless every truck has costs: one without would seem to work for free."""
        trucks = [truck for day in self.experiment.days.values() for truck in working(day)]
        return "cost_m3" if all(truck.cost for truck in trucks) and self.runs["cost"].sum() else "km_m3"

    @cached_property
    def measures(self) -> list[str]:
        """What is left behind tells more than what is delivered where the demand differs."""
        unmet = ["unmet"] * any(map(self.alters_demand, self.cases))
        nights = ["nights"] * bool(self.runs["nights"].sum())
        return ["delivered", *unmet, self.price, "km", "idle", "trucks_used", *nights]

    def values(self, variant: int, measure: str) -> np.ndarray:
        """A row a day, and a column a seed."""
        return self.runs[measure].to_numpy()[self.experiment.design.numbers(variant)]

    def difference(self, case: int, measure: str) -> Difference:
        """Of the means for a day. The intervals of a measure hold together, over all the cases.

        Each can err on the side of a gain 2.5% of the time, and a verdict rests on two measures. So if no
        case is any better than today, the chance that one is recommended is at most 5%.
        """
        return Difference.pooled(self.values(case, measure), self.values(0, measure), len(self.cases))

    def verdict(self, case: int) -> Verdict:
        """Where the demand differs, more litres are no gain: what counts is what is left behind."""
        delivered = self.difference(case, "delivered")
        if self.alters_demand(case):
            left = self.difference(case, "unmet")
            delivered = Difference(
                left.seeds, delivered.those - left.mean, delivered.those, -left.high, -left.low
            )
        return judge(delivered, self.difference(case, self.price))

    def alters_demand(self, case: int) -> bool:
        return any(change.name == "demand" for change in self.experiment.design.variants[case].changes)

    def day(self, variant: int) -> Scenario:
        """The first day, as this variant has it."""
        return self.experiment.scenario(self.experiment.design.numbers(variant)[0][0])

    def longer_day(self, case: int) -> float:
        """The longest working day that it gives to a truck, in minutes, if that is above today's; else 0."""
        variants = self.experiment.design.variants
        if not any(change.name == "max_day" for change in variants[case].changes):
            return 0
        days = (Day(self.day(variant), variants[variant].settings.rules) for variant in (0, case))
        before, after = ({t.id: day.limits(t).longest_day for t in day.scenario.trucks} for day in days)
        return max((now for id, now in after.items() if before.get(id, 0) < now < math.inf), default=0)

    @cached_property
    def recommended(self) -> list[int]:
        """The cases that are clearly better than today, once every run is done.

        Demand is nobody's decision, and a working day that the law bars is no option.
        """
        return [
            case
            for case in (self.cases if self.experiment.complete else ())
            if self.verdict(case) is Verdict.better
            and not self.alters_demand(case)
            and self.longer_day(case) <= LONGEST_LAWFUL_DAY
        ]

    def table(self) -> pd.DataFrame:
        """A row for each case and measure, in litres, km and money for a mean day."""
        rows = {
            (self.experiment.design.variants[case].label, measure): (
                one.those, one.these, one.mean, one.low, one.high, one.clear,
            )
            for case in self.cases
            for measure in self.measures
            for one in [self.difference(case, measure)]
        }  # fmt: skip
        index = pd.MultiIndex.from_tuples(rows, names=["case", "measure"])
        return pd.DataFrame(rows.values(), index, ["today", "then", "difference", "low", "high", "clear"])
