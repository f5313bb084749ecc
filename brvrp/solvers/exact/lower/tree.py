"""Splits all plans into cases, and always works on the case with the lowest bound, which is the day's."""

import heapq
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from brvrp.solvers.exact.lower import columns, cuts
from brvrp.solvers.exact.lower.branching import Brancher
from brvrp.solvers.exact.lower.case import ANY, Case
from brvrp.solvers.exact.lower.columns import Mix
from brvrp.solvers.exact.lower.cuts import Groups, groups_of
from brvrp.solvers.exact.lower.lagrange import Pricer
from brvrp.solvers.exact.lower.master import Master
from brvrp.solvers.exact.lower.radial import PENALTIES, UNMET, Costs
from brvrp.solvers.exact.lower.truck_days import LP_SECONDS

CLOSE_ENOUGH = 1e-4
"""Pricing ends when a case's bound is within this share of its linear programme's value."""
STALLED = 3e-4
"""Cutting gives way to branching once a round of cuts lifts the value by less than this share."""
MOST_STALLS = 4
"""Such rounds that are tried in the first case."""
COARSE = 0.04
"""While more penalties might be proven, this share of the cheapest one is close enough."""
FAR_AHEAD = 1.5
"""A case whose bound is this many times the next one's is put aside."""
MORE_SLOTS = 14
"""The factor by which pricing keeps more labels, once it stalls."""
MOST_SLACK_PRICE = 1e8


class Tree:
    """`bound` is valid at all times. `carriage` is the least cost of taking a volume step to each place."""

    def __init__(self, pricer: Pricer, costs: Costs, carriage: np.ndarray) -> None:
        self.pricer, self.day, self.costs = pricer, pricer.day, costs
        self.brancher = Brancher(self.day)
        self.weights = np.array(costs[: len(PENALTIES)])
        owed = self.day.sites["owed"]
        carriage = np.minimum(carriage, costs.unmet)
        self.driving = float(carriage @ owed)
        self.steps = self.weights - [carriage[owed > 0].max(initial=0), 0, 0]
        """What one more of each penalty adds to any plan's least cost."""
        self.waiting = self._first_cases()
        self.splits_clean = len(self.waiting) > 1
        self.current = np.inf
        self.cases = 0
        self.root: Case | None = None
        """The penalised case as it was before any split: its cuts and columns suit any costs."""
        self.least_unmet = 0
        """Volume steps that every plan is known to leave."""
        self.cheapest = np.inf
        """The least cost of a whole solution, one with nothing to split on."""
        self.attained = np.inf
        """The lowest bound of a case that can be taken no further."""
        self.finished = False

    @property
    def bound(self) -> float:
        return min(self.current, self.attained, self.waiting[0].bound if self.waiting else np.inf)

    def grow(self, over: Callable[[], bool]) -> None:
        """Work until the bound can rise no more, or `over` says so. It is asked several times a second."""
        self.over = over
        while not self.finished and not over():
            case = heapq.heappop(self.waiting)
            self.current = case.bound
            for child in self._following(case):
                if (child.least <= child.most).all():
                    floor = self.driving + self.steps @ child.least
                    heapq.heappush(self.waiting, replace(child, bound=max(child.bound, floor)))
            self.current = np.inf
            self.finished = not self.waiting or self.waiting[0].bound >= self.attained * (1 - CLOSE_ENOUGH)

    def start_from(self, root: Case) -> None:
        """Before growing, take over the cuts and columns of another tree's root."""
        self.waiting = [replace(root, bound=0.0, depth=0, penalised=False, guide=None)]

    @property
    def may_leave_unmet(self) -> bool:
        """False while a plan that delivers everything looks possible."""
        if not self.splits_clean or not self.weights[UNMET]:
            return True
        return self.root is not None and self.bound >= self.driving + self.steps[UNMET]

    def _first_cases(self) -> list[Case]:
        """Plans with no penalty, and the rest.

        Penalties are dear, so the first case is usually the only one that needs work. In it trucks leave full
        and most clients take all their fuel at once: a far tighter problem than the whole.
        """
        dear, trip = self.weights > 0, columns.usual_trip(self.day, self.costs) or 1.0
        whole = replace(
            Case.whole(self.day, trip + 10 * max(*self.weights, self.costs.urgent)), bound=self.driving
        )
        if not dear.any() or not self.costs.km + self.costs.money:
            return [whole]
        clean = replace(whole, most=np.where(dear, 0, ANY), slack_price=trip)
        return [clean, replace(whole, bound=self.driving + self.steps[dear].min(), penalised=True)]

    def _following(self, case: Case) -> list[Case]:
        """Cases that together hold every plan of this one."""
        if case.least[UNMET] < self.least_unmet:
            return [replace(case, least=np.r_[self.least_unmet, case.least[1:]], guide=None)]
        master, stalls, before = Master(self.day, self.costs, case), 0, -np.inf
        if case.guide is not None and self._hopeful(case):
            master.drop_row(case.guide)
        while self._solve(master):
            if master.breaks_a_row:
                return self._dearer(master)
            mix = master.mix()
            groups = groups_of(self.day, mix)
            stalls = 0 if master.value - before > self._stall(master) else stalls + 1
            broken, before = cuts.broken_cuts(self.day, mix, groups, master.rows), master.value
            cutting = len(broken) and stalls <= (0 if case.depth or master.value < 1e-6 else MOST_STALLS)
            if cutting:
                master.add_rows(broken)
            elif master.case.guide is None and (guide := self._guide(master, mix)) is not None:
                master.case, before = replace(master.case, guide=guide), -np.inf
                master.drop_row(guide)
            else:
                return self._split(master, mix, groups, broken)
        return [master.summary(self.current)]

    def _split(self, master: Master, mix: Mix, groups: Groups, broken: np.ndarray) -> list[Case]:
        """With nothing to split on, the case is tightened in any way left, and then it is done."""
        self.cases += 1
        case = replace(master.summary(self.current), depth=master.case.depth + 1)
        if self.root is None and case.penalised:
            self.root = case
        if (split := self._split_on_penalties(case, mix)) is not None:
            return split
        if len(sides := self.brancher.sides(master, mix, groups)):
            return [replace(case, rows=np.append(case.rows, side)) for side in sides]
        if len(broken):
            return [replace(case, rows=np.concatenate([case.rows, broken]))]
        roughly, self.cheapest = self._hopeful(case), min(self.cheapest, master.value)
        if roughly and not self._hopeful(case):
            return [case]
        self.attained = min(self.attained, self.current)
        return []

    def _hopeful(self, case: Case) -> bool:
        """Whether more penalties might yet be proven."""
        dear = self.weights > 0
        return bool(case.most[dear].any() and self.cheapest > case.bound + self.weights[dear].min() / 2)

    def _stall(self, master: Master) -> float:
        return max(STALLED * abs(master.value), 2 * self._coarse(master)) + 1e-7

    def _coarse(self, master: Master) -> float:
        return COARSE * self.weights[self.weights > 0].min() if self._hopeful(master.case) else 0.0

    def _dearer(self, master: Master) -> list[Case]:
        case = master.summary(self.current)
        if case.slack_price < MOST_SLACK_PRICE:
            return [replace(case, slack_price=10 * case.slack_price)]
        self.attained = min(self.attained, self.current)
        return []

    def _guide(self, master: Master, mix: Mix) -> int | None:
        """The penalty whose `least` is left out of the linear programme.

        With it in, the value stands still until a case has no solution at all, and says nothing of which cuts
        and branches lead there. That matters only while there is hope of proving more penalties.
        """
        case = master.case
        binding = np.flatnonzero((master.duals().rows[: len(PENALTIES)] > 0) & (case.least > 0))
        still = (mix.penalties(self.day) - case.least) @ self.weights < self._coarse(master)
        worth_it = self._hopeful(case) and len(binding) and (still or binding[0] == UNMET)
        return int(binding[0]) if worth_it else None

    def _solve(self, master: Master) -> bool:
        """Add columns until none helps, raising `current` on the way. False if it is to be put aside."""
        pricer, coarse, best, added = self.pricer, self._coarse(master), -np.inf, 1
        values = [np.inf] * pricer.turns
        slots = pricer.quick_slots
        while not self.over():
            if not master.solve(LP_SECONDS):
                continue
            close = CLOSE_ENOUGH * abs(master.value) + 1e-7 + coarse
            if master.value - best <= close:
                return True
            if values[-pricer.turns] - master.value < close / 2 or (slots > pricer.quick_slots and not added):
                if master.value <= self.current + close and coarse:
                    return True
                slots = min(MORE_SLOTS * slots, pricer.most_slots)
            values.append(master.value)
            priced = pricer.price(self.costs, master.case, master.rows, master.duals(), slots, self.over)
            self.current, best = max(self.current, priced.bound), max(best, priced.bound)
            if self.waiting and self.current > FAR_AHEAD * self.waiting[0].bound + self.weights.max():
                return False
            if master.value - best <= close:
                return True
            added = master.add(priced.columns)
            if not added and priced.bound > -np.inf and slots == pricer.most_slots:
                return True
        return False

    def _split_on_penalties(self, case: Case, mix: Mix) -> list[Case] | None:
        """On the dearest penalty whose total is not whole, or that a penalised case has none of."""
        totals, dear = mix.penalties(self.day), self.weights > 0
        if case.penalised and not case.least.any() and totals @ self.weights < self.weights[dear].min():
            penalty = int(np.argmax(self.weights * (case.most > 0)))
            return [side for side in case.split(penalty, 0) if side.most[dear].any()]
        doubtful = dear & (totals > case.least) & (np.abs(totals - totals.round()) > 1e-4)
        penalty = int(np.argmax(self.weights * doubtful))
        return case.split(penalty, np.floor(totals[penalty])) if doubtful.any() else None
