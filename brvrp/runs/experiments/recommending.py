"""Recommending LimMax, LimMin and Amt: a screening, its confirmation, and what they show."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

from brvrp.model import Rules, Settings
from brvrp.runs.experiments import screening
from brvrp.runs.experiments.design import Days
from brvrp.runs.experiments.pools import Pool, open_pool
from brvrp.runs.experiments.runner import resume
from brvrp.runs.experiments.stored import Experiment, Experiments

if TYPE_CHECKING:
    import pandas as pd

    from brvrp.runs.experiments.advice import Advice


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
        return screening.total_runs(self.screening.design)

    @property
    def ended(self) -> int:
        return sum(stage.ended for stage in self.stages)

    @property
    def seconds_left(self) -> float | None:
        stage = self.stages[-1]
        if not stage.running or stage.seconds_left is None or stage.ended == stage.size:
            return None
        return stage.seconds_left * (self.size - self.ended) / (stage.size - stage.ended)

    @property
    def settings(self) -> Settings:
        """Those of each run, but for the limits and the seed."""
        return self.screening.design.variants[0].settings

    @cached_property
    def tried(self) -> dict[str, Rules]:
        """Every set of limits that it tries, by label."""
        return {variant.label: variant.settings.rules for variant in self.screening.design.variants}

    @cached_property
    def advice(self) -> "Advice | None":
        """`None` until the confirmation has ended."""
        from brvrp.runs.experiments.advice import advise

        return advise(self._by_seed[-1]) if self.ended == self.size else None

    @property
    def rules(self) -> Rules | None:
        """The recommended rules, once they are confirmed."""
        return self.tried[self.advice.pick] if self.advice else None

    @cached_property
    def points(self) -> "pd.DataFrame":
        """A row for each set of limits: its means for a day, in litres and km, and the `seeds` behind them.

        Those that are `confirmed` stand at their fresh seeds alone. `front` marks the Pareto front, and a
        column `…_margin` is half the width of a figure's 95% interval.
        """
        import pandas as pd

        from brvrp.runs.experiments.conclusions import interval
        from brvrp.runs.experiments.tables import pareto_front

        seeds = self._by_seed[0]
        confirmed = self._by_seed[-1].index.unique("variant") if self.advice else []
        if len(confirmed):
            seeds = pd.concat([self._by_seed[-1], seeds.drop(confirmed, errors="ignore")])
        groups = seeds.groupby("variant", sort=False)
        points = groups.mean().assign(seeds=groups.size())
        for name in ("service", "idle_km"):
            points[f"{name}_margin"] = groups[name].agg(lambda own: interval(own.to_numpy())[1] - own.mean())
        front = pareto_front(points["service"], points["idle_km"])
        return points.assign(confirmed=points.index.isin(confirmed), front=front)

    @property
    def challenger(self) -> str | None:
        """The label of the candidate that did best in the screening."""
        from brvrp.runs.experiments.advice import challenger

        return challenger(self._by_seed[0])

    @cached_property
    def _by_seed(self) -> list["pd.DataFrame"]:
        from brvrp.runs.experiments.advice import by_seed

        return [by_seed(stage.table(), self.screening.days, self.settings.weights) for stage in self.stages]


Listener = Callable[[Recommendation], object]


def recommend(
    days: Days,
    settings: Settings | None = None,
    *,
    minutes: float = screening.MINUTES,
    scheduler: str | None = None,
    workers: int | None = None,
    fresh: bool = False,
    progress: Listener | None = None,
    stop: Callable[[], bool] | None = None,
) -> Recommendation:
    """Find the limits that suit these days and this solver, in about so many `minutes`.

    The other arguments are those of `run`, and an equal recommendation is resumed or reused in the same way.
    """
    stored = Experiments()
    with open_pool(scheduler, workers) as pool:
        design = screening.screening(days, settings, minutes=minutes, slots=max(pool.slots(), 1))
        known = None if fresh else stored.find(design, days, scheduler)
        return carry_out(known or stored.add(design, days, scheduler), pool, scheduler, progress, stop)


def carry_out(
    first: Experiment,
    pool: Pool,
    scheduler: str | None = None,
    progress: Listener | None = None,
    stop: Callable[[], bool] | None = None,
) -> Recommendation:
    """Do what is missing of a screening, and then of its confirmation."""
    stored = Experiments(first.store)

    def now() -> Recommendation:
        return Recommendation.read(stored, first.id)

    tell = (lambda _: progress(now())) if progress else None
    resume(first, pool, scheduler, tell, stop)
    if first.must_stop():
        return now()
    screened = now()
    second = screened.confirmation
    if second is None and (challenger := screened.challenger):
        design = screening.confirmation(first.design, first.days, challenger)
        second = stored.add(design, first.days, scheduler, parent=first.id)
    if second:
        if screened.screening.job:
            second.note("job", screened.screening.job)
        resume(second, pool, scheduler, tell, stop)
    return now()
