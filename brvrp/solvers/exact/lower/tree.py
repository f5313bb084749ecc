"""Splits all plans into cases, and always works on the case with the lowest bound, which is the day's."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from brvrp.solvers.exact.lower import cuts
from brvrp.solvers.exact.lower.case import Case
from brvrp.solvers.exact.lower.columns import FLAWS, Costs, flaw_row
from brvrp.solvers.exact.lower.lagrange import WORTH_ADDING, Pricer
from brvrp.solvers.exact.lower.master import Master

CLOSE_ENOUGH = 1e-4
"""Pricing ends when a case's bound is within this share of its linear programme's value."""
STALLED = 3e-4
"""Cutting gives way to branching once a round of cuts lifts the bound by less than this share."""
MOST_STALLS = 4
"""Such rounds that are tried where there is nothing to branch on."""
MOST_PENALTY = 1e8
LP_SECONDS = 0.25
"""How long HiGHS runs before the caller is asked again whether to go on."""


class Tree:
    """`over` is asked several times a second, and `bound` is valid whenever it is."""

    def __init__(self, pricer: Pricer, costs: Costs, over: Callable[[], bool], branch: bool = True) -> None:
        self.pricer, self.day, self.costs, self.over, self.branch = pricer, pricer.day, costs, over, branch
        self.waiting = sorted(self._first_cases())
        self.current = np.inf
        self.cases = 0
        self.finished = False
        """Whether more time would not raise the bound."""

    @property
    def bound(self) -> float:
        return min(self.current, self.waiting[0].bound if self.waiting else np.inf)

    def grow(self) -> None:
        while not self.finished and not self.over():
            case = heapq.heappop(self.waiting)
            master = self._solve(case)
            if master is None:
                return
            self.cases += 1
            following = self._following(master, gain=self.current - case.bound)
            for child in following:
                heapq.heappush(self.waiting, child)
            self.finished = not following and self.current <= self.bound
            if not following:
                heapq.heappush(self.waiting, master.summary(self.current))
            self.current = np.inf

    def _first_cases(self) -> Iterator[Case]:
        """A plan has some of the first flaw, or none of it and some of the next, and so on; or none at all.

        Flaws are dear, so only the last case usually needs work, and in it trucks leave full and most clients
        take all their fuel at once: a far tighter problem than the whole. Until a case is worked on, its
        bound is its flaw and each grain's share of a full truck's round trip.
        """
        day, costs = self.day, self.costs
        carriage = np.minimum(costs.km * day.sites["round_km"] / day.kinds["room"].max(), costs.unmet)
        driving, saved = carriage @ day.sites["owed"], carriage[day.sites["owed"] > 0].max(initial=0)
        barred: frozenset[str] = frozenset()
        start = Case.whole(day, penalty=costs.long_trip(day) or 1.0)
        for flaw in FLAWS:
            if (weight := getattr(costs, flaw)) > 0:
                row = flaw_row(day, flaw)
                row["least"] = 1
                least = driving + weight - (saved if flaw == "unmet" else 0)
                yield replace(
                    start, bound=least, barred=barred, rows=row, penalty=start.penalty + 10 * max(costs)
                )
                barred |= {flaw}
        yield replace(start, bound=driving, barred=barred)

    def _solve(self, case: Case) -> Master | None:
        """Add columns until none helps, raising `current` on the way. `None` if the time ran out."""
        self.current = case.bound
        master, slots = Master(self.day, self.costs, case), 2
        while not self.over():
            if not master.solve(LP_SECONDS):
                continue
            priced = self.pricer.price(self.costs, case, master.duals(), slots, self.over)
            self.current = max(self.current, priced.bound)
            if master.value - self.current <= CLOSE_ENOUGH * abs(master.value) + 1e-7:
                return master
            helps = priced.delivery_costs - master.delivery_duals < WORTH_ADDING
            if not master.add(priced.trips, priced.deliveries[helps]):
                if slots == self.pricer.most_slots:
                    return master
                slots = min(4 * slots, self.pricer.most_slots)
        return None

    def _following(self, master: Master, gain: float) -> list[Case]:
        """Cases that together hold every plan of the one just solved; none if there is no more to do."""
        case = master.summary(self.current)
        if master.breaks_a_row:
            return [replace(case, penalty=10 * case.penalty)] if case.penalty < MOST_PENALTY else []
        mix = master.mix()
        groups = cuts.groups_of(self.day, mix)
        sides = next(cuts.branchings(self.day, self.costs, mix, groups), ()) if self.branch else ()
        stalls = 0 if gain > STALLED * case.bound else case.stalls + 1
        if stalls <= (0 if len(sides) else MOST_STALLS):
            broken = cuts.broken_cuts(self.day, mix, groups)
            if len(broken):
                return [replace(case, rows=np.concatenate([case.rows, broken]), stalls=stalls)]
        return [replace(case, rows=np.append(case.rows, side), stalls=0) for side in sides]
