"""The lower bound: runs its methods in turn, within the time allowed, and keeps the highest."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from brvrp.model import Day, Scenario, Settings
from brvrp.solvers.core.arrays import day_arrays, from_any_base
from brvrp.solvers.exact import DEFAULT_SECONDS, Bound
from brvrp.solvers.exact.lower.columns import usual_trip
from brvrp.solvers.exact.lower.lagrange import Pricer
from brvrp.solvers.exact.lower.radial import Costs, carriage, radial_bound
from brvrp.solvers.exact.lower.reach import reach_of
from brvrp.solvers.exact.lower.tree import Tree
from brvrp.solvers.exact.lower.volumes import MOST_CLIENTS, StepDay, in_steps
from brvrp.solvers.jit import on_compile

UNMET_SHARE = 0.15
"""The most of the time that goes into the bound on unmet demand, while that on the score can use it."""
FRUITLESS_WORK = 80
"""The search for unmet demand ends if so many cases × places show none."""
DEAREST = 1000.0
"""Costs are scaled so that the dearest penalty or trip is this, whatever the weights."""
REPORT_SECONDS = 0.1
ROUNDING = 1e-12
"""Taken off the bound, as a share of the largest sum in it, for the errors of floating point."""


class Proof:
    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        progress: Callable[[Bound], object] | None,
        stop: Callable[[], bool] | None,
    ) -> None:
        Day(scenario, settings.rules).require_nights()
        self.progress, self.stop, self.seconds = progress, stop, settings.seconds or DEFAULT_SECONDS
        self.unit, self.weights = scenario.unit_litres, settings.weights
        searched, travel = len(scenario.clients) <= MOST_CLIENTS, scenario.travel
        roads = None
        if searched or travel.km or travel.minutes:
            roads = from_any_base(day_arrays(scenario, settings.rules).roads, len(scenario.bases))
        self.began = self.reported = time.perf_counter()
        self.reach = reach_of(scenario, settings.rules, roads)
        self.prices = Costs.of(self.weights, 1 / self.unit)
        self.radial = self.score = radial_bound(self.reach, self.prices)
        self.unmet_litres = radial_bound(self.reach, Costs(unmet=1.0))
        self.steps = in_steps(roads, self.reach) if searched and roads is not None else None
        self.on_score: Tree | None = None
        self.on_unmet: Tree | None = None

    def run(self) -> Bound:
        if (day := self.steps) is None:
            return self._bound("complete")
        pricer, prepared = Pricer(day), time.perf_counter() - self.began
        with on_compile(lambda: self._report("compiling")):
            pricer.warm_up()
        self.began = time.perf_counter() - prepared
        self.on_score = score = self._score_tree(pricer, day)
        self.on_unmet = unmet = Tree(pricer, Costs(unmet=DEAREST), np.zeros(len(day.sites)))

        def fruitless() -> bool:
            return unmet.cases * len(day.sites) >= FRUITLESS_WORK and unmet.bound < 1e-6 * DEAREST

        score.grow(lambda: self._over() or score.may_leave_unmet)
        if score.root:
            unmet.start_from(score.root)
        until = time.perf_counter() + UNMET_SHARE * self.seconds
        unmet.grow(lambda: self._over() or fruitless() or time.perf_counter() >= until)
        score.least_unmet = round(_unmet_steps(unmet)) if _whole(day) else 0
        score.grow(self._over)
        unmet.grow(lambda: self._over() or fruitless())
        return self._bound("complete" if score.finished and (unmet.finished or fruitless()) else "cut short")

    def _score_tree(self, pricer: Pricer, day: StepDay) -> Tree:
        costs = Costs.of(self.weights, day.litres / self.unit)
        if not day.portions["urgent"].any():
            costs = costs._replace(urgent=0.0)
        dearest = max(costs.unmet + costs.urgent, costs.idle, costs.extra, usual_trip(day, costs))
        self.scale = dearest / DEAREST or 1.0
        costs = Costs(*(cost / self.scale for cost in costs))
        return Tree(pricer, costs, carriage(self.reach, costs, day.kinds["room"]))

    def _over(self) -> bool:
        now = time.perf_counter()
        if now - self.reported >= REPORT_SECONDS:
            self.reported = now
            self._report("searching")
        return now - self.began >= self.seconds or (self.stop is not None and self.stop())

    def _report(self, state: Any) -> None:
        if self.progress:
            self.progress(self._bound(state))

    def _bound(self, state: Any) -> Bound:
        by_volume = (self.prices.unmet, self.prices.urgent)
        if (day := self.steps) and self.on_score and self.on_unmet:
            self.unmet_litres = max(self.unmet_litres, day.lost[0] + _unmet_steps(self.on_unmet) * day.litres)
            self.score = max(self.score, day.lost @ by_volume + self.on_score.bound * self.scale)
        score = max(self.score, self.prices.unmet * self.unmet_litres)
        rough = score <= self.radial * (1 + 1e-9) and (self.steps is None or state != "complete")
        score = math.floor((score - ROUNDING * (self.reach.ordered @ by_volume + score)) * 1e6) / 1e6
        unmet = round(float(self.unmet_litres) / self.unit, 9)
        seconds = 0.0 if state == "compiling" else round(time.perf_counter() - self.began, 3)
        ordered = round(float(self.reach.ordered[0]) / self.unit, 9)
        return Bound(
            max(score, 0.0), max(0.0, unmet), "distances" if rough else "trips", state, seconds, ordered
        )


def _whole(day: StepDay) -> bool:
    """Whether what any plan leaves unmet is whole steps."""
    return bool(np.allclose(day.portions["short"], day.portions["unmet"], rtol=0, atol=1e-12))


def _unmet_steps(tree: Tree) -> float:
    steps = max(tree.bound / DEAREST - 1e-6, 0)
    return math.ceil(steps) if _whole(tree.day) else steps
