"""Runs the bounds in turn, within the time allowed, and keeps the highest."""

import math
import time
from collections.abc import Callable
from typing import Any

from brvrp.model import Scenario, Settings
from brvrp.solvers.arrays import Prices, day_arrays, prices_of
from brvrp.solvers.exact.lower.columns import Costs
from brvrp.solvers.exact.lower.grains import Grains, in_grains
from brvrp.solvers.exact.lower.lagrange import Pricer
from brvrp.solvers.exact.lower.radial import radial_bound
from brvrp.solvers.exact.lower.reach import reach_of
from brvrp.solvers.exact.lower.tree import Tree
from brvrp.solvers.exact.result import DEFAULT_SECONDS, Bound
from brvrp.solvers.jit import on_compile

UNMET_SHARE = 0.15
"""The most of the time that goes into the bound on unmet demand."""
DEAREST = 1000.0
"""Costs are scaled so that the dearest flaw or trip is this, whatever the weights."""
REPORT_SECONDS = 0.1
ROUNDING = 1e-12
"""Taken off the bound, as a share of the largest sum in it, for the errors of floating point."""
UNMET_LITRES = Prices(1.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Proof:
    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        progress: Callable[[Bound], object] | None,
        stop: Callable[[], bool] | None,
    ) -> None:
        self.progress, self.stop, self.seconds = progress, stop, settings.seconds or DEFAULT_SECONDS
        self.unit, self.prices = scenario.unit_litres, prices_of(scenario, settings)
        day = day_arrays(scenario, settings.rules)
        reach = reach_of(day)
        self.empty_plan = self.prices.unmet * day.orders["litres"].sum()
        self.radial = self.score = radial_bound(day, reach, self.prices)
        self.unmet_litres = radial_bound(day, reach, UNMET_LITRES)
        self.grains = in_grains(day, reach)
        self.began = self.reported = time.perf_counter()

    def run(self) -> Bound:
        if self.grains is None:
            return self._bound("complete")
        pricer = Pricer(self.grains)
        with on_compile(lambda: self._report("compiling")):
            pricer.warm_up()
        self.began = time.perf_counter()
        on_unmet = self._raise_unmet(pricer, self.grains)
        on_score = self._raise_score(pricer, self.grains)
        return self._bound("complete" if on_unmet and on_score else "cut short")

    def _raise_unmet(self, pricer: Pricer, day: Grains) -> bool:
        def over() -> bool:
            whole_grains = math.ceil(tree.bound - 1e-6)
            self.unmet_litres = max(self.unmet_litres, day.lost_litres + whole_grains * day.litres)
            return self._over(UNMET_SHARE)

        tree = Tree(pricer, Costs(1.0, 0.0, 0.0, 0.0, 0.0), over, branch=False)
        tree.grow()
        over()
        return tree.finished

    def _raise_score(self, pricer: Pricer, day: Grains) -> bool:
        def over() -> bool:
            self.score = max(self.score, prices.unmet * day.lost_litres + tree.bound * scale)
            return self._over(1)

        prices, grain = self.prices, day.litres
        costs = Costs(
            prices.unmet * grain, prices.idle * grain, prices.extra_visit, prices.km, prices.idle_km * grain
        )
        scale = max(*costs, costs.long_trip(day)) / DEAREST
        if not scale:
            return True
        tree = Tree(pricer, Costs(*(cost / scale for cost in costs)), over)
        tree.grow()
        over()
        return tree.finished

    def _over(self, share: float) -> bool:
        now = time.perf_counter()
        if now - self.reported >= REPORT_SECONDS:
            self.reported = now
            self._report("searching")
        return now - self.began >= share * self.seconds or (self.stop is not None and self.stop())

    def _report(self, state: Any) -> None:
        if self.progress:
            self.progress(self._bound(state))

    def _bound(self, state: Any) -> Bound:
        score = max(self.score, self.prices.unmet * self.unmet_litres)
        rough = score <= self.radial and (self.grains is None or state != "complete")
        score = math.floor((score - ROUNDING * (self.empty_plan + score)) * 1e6) / 1e6
        unmet = round(float(self.unmet_litres) / self.unit, 9)
        seconds = 0.0 if state == "compiling" else round(time.perf_counter() - self.began, 3)
        return Bound(max(score, 0.0), max(0.0, unmet), "distances" if rough else "trips", state, seconds)
