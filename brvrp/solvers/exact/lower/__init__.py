"""The lower bound: runs its methods in turn, within the time allowed, and keeps the highest.

`radial` takes no time. `truck_days` is the strong one where trucks are short, and `tree` where they are not.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from brvrp.model import Day, Scenario, Settings
from brvrp.solvers.core.arrays import Prices, day_arrays, from_any_base, prices_of
from brvrp.solvers.exact import DEFAULT_SECONDS, Bound
from brvrp.solvers.exact.lower.columns import usual_trip
from brvrp.solvers.exact.lower.lagrange import Pricer
from brvrp.solvers.exact.lower.radial import Costs, carriage, radial_bound
from brvrp.solvers.exact.lower.reach import reach_of
from brvrp.solvers.exact.lower.tree import Tree
from brvrp.solvers.exact.lower.truck_days import TruckDays, least_unmet
from brvrp.solvers.exact.lower.volumes import MOST_CLIENTS, StepDay, in_steps
from brvrp.solvers.jit import on_compile
from brvrp.solvers.master import Master
from brvrp.solvers.master.drops import TooLargeError
from brvrp.solvers.master.fleet import Fleet
from brvrp.solvers.master.rows import Rows

LITRES_SHARES = 0.4, 0.8
"""The most of the time that goes into the bound on litres: until trucks look short, and once they do."""
SHARE = 0.25
"""Of the time that is left, for each later method's first turn. The one in the lead gets the rest."""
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
            self.arrays = day_arrays(scenario, settings.rules)
            roads = from_any_base(self.arrays.roads, len(scenario.bases))
        self.began = self.reported = time.perf_counter()
        self.reach = reach_of(scenario, settings.rules, roads)
        self.prices = Costs.of(self.weights, 1 / self.unit)
        self.radial = self.score = radial_bound(self.reach, self.prices)
        self.unmet_litres = radial_bound(self.reach, Costs(unmet=1.0))
        self.steps = in_steps(roads, self.reach) if searched and roads is not None else None
        self.all_prices = prices_of(scenario, settings)
        self.days_on_litres: TruckDays | None = None
        self.days_on_score: TruckDays | None = None
        self.on_score: Tree | None = None
        self.on_unmet: Tree | None = None

    def run(self) -> Bound:
        if (day := self.steps) is None:
            return self._bound("complete")
        pricer, master = Pricer(day), self._master()
        prepared = time.perf_counter() - self.began
        with on_compile(lambda: self._report("compiling")):
            pricer.warm_up()
            if master:
                master.warm_up()
        self.began = time.perf_counter() - prepared
        litres_finished = self._prove_litres(master) if master else True
        self.on_score = score = self._score_tree(pricer, day)
        self.on_unmet = unmet = Tree(pricer, Costs(unmet=DEAREST), np.zeros(len(day.sites)))

        def fruitless() -> bool:
            return unmet.cases * len(day.sites) >= FRUITLESS_WORK and unmet.bound < 1e-6 * DEAREST

        score.grow(self._share(SHARE, lambda: score.may_leave_unmet))
        if score.root:
            unmet.start_from(score.root)
        if score.may_leave_unmet:
            unmet.grow(self._share(SHARE, fruitless))
        score.least_unmet = round(_unmet_steps(unmet)) if _whole(day) else 0
        score.grow(self._share(SHARE))
        if days := self.days_on_score:
            days.grow(self._share(2 * SHARE))
            if not days.finished and days.likely > self._tree_score(score, day):
                days.grow(self._share(LITRES_SHARES[1]))
                days.prove(self._over)
        score.grow(self._over)
        unmet.grow(lambda: self._over() or fruitless())
        if days:
            days.grow(self._over)
        finished = litres_finished and score.finished and (unmet.finished or fruitless())
        return self._bound("complete" if finished and (not days or days.finished) else "cut short")

    def _master(self) -> Master | None:
        with suppress(TooLargeError):
            if not (self.stop and self.stop()) and (fleet := Fleet(self.arrays)).outlets:
                return Master(fleet, Prices(1.0, 0.0, 0.0, 0.0, 0.0, 0.0))
        return None

    def _prove_litres(self, master: Master) -> bool:
        """Then turn the master to the score. False if the time was too short."""
        self.days_on_litres = days = TruckDays(master)
        soon, late = map(self._share, LITRES_SHARES)
        days.grow(lambda: late() if days.likely > 0 else soon())
        while not (days.finished or days.likely <= 0 or days.prove(self._over) or self._over()):
            pass
        unmet = least_unmet(self.arrays, days.bound) * (1 - 1e-9) / master.unit
        master.add_rows(Rows.of(master.fleet, [unmet], unmet=np.ones((1, len(self.arrays.orders)))))
        master.set_prices(self.all_prices)
        self.days_on_score = TruckDays(master)
        return days.finished

    def _share(self, share: float, done: Callable[[], bool] = lambda: False) -> Callable[[], bool]:
        """Says when this share of the time that is now left has passed."""
        now = time.perf_counter()
        until = now + share * (self.began + self.seconds - now)
        return lambda: self._over() or done() or time.perf_counter() >= until

    def _tree_score(self, tree: Tree, day: StepDay) -> float:
        return day.lost @ (self.prices.unmet, self.prices.urgent) + tree.bound * self.scale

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
            self.score = max(self.score, self._tree_score(self.on_score, day))
        if self.days_on_litres:
            self.unmet_litres = max(self.unmet_litres, least_unmet(self.arrays, self.days_on_litres.bound))
        if self.days_on_score:
            self.score = max(self.score, self.days_on_score.bound)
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
