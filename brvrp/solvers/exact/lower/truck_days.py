"""Drives the master problem of whole truck-days, and keeps the highest bound that it proves."""

import math
from collections.abc import Callable

import numpy as np

from brvrp.solvers.core.arrays import DayArrays
from brvrp.solvers.exact.lower.reach import PER_LITRE, millilitres
from brvrp.solvers.master import Master
from brvrp.solvers.master.pricing import MOST_SLOTS

CLOSE_ENOUGH = 1e-4
NEAR = 1e-2
"""Shares of the programme's value: work ends within the first, and cuts are sought within the second."""
STALLED = 5e-4
"""Cutting ends once `MOST_STALLS` rounds in a row lift the value by less than this share."""
MOST_STALLS = 2
LP_SECONDS = 0.25
"""How long HiGHS runs before the caller is asked again whether to go on."""
TURNS = 10
"""Of the linear programme, between two searches for trips."""
QUICK_SLOTS = 3
QUICK_SEARCHES = 4
"""The least between two thorough ones."""


class TruckDays:
    """`bound` is valid at all times, for the master's prices. `likely` is what a better search may prove."""

    def __init__(self, master: Master) -> None:
        self.master, self.bound, self.likely, self.finished = master, 0.0, 0.0, False
        self._slots, self._quick, self._stalls, self._uncut = MOST_SLOTS // 16, 0, 0, 0.0

    def grow(self, over: Callable[[], bool]) -> None:
        """Work until the bound can rise no more, or `over` says so. It is asked several times a second."""
        while not self.finished and not over():
            self._round(over)

    def prove(self, over: Callable[[], bool]) -> bool:
        """Search thoroughly at the best prices so far. False if a more thorough search could prove more."""
        if self.master.estimate > self.bound + self._close():
            self._search(self._slots, over)
        self._quick = 0
        if self.master.estimate <= self.bound + self._close() or self._slots == MOST_SLOTS:
            return True
        self._slots *= 4
        return False

    def _gap(self) -> float:
        return self.master.value - max(self.master.estimate, 0)

    def _close(self) -> float:
        return CLOSE_ENOUGH * max(self.master.estimate, 0) + 1e-5 * self.master.scale

    def _search(self, slots: int, over: Callable[[], bool]) -> None:
        if (bound := self.master.find_trips(slots, over)) > -np.inf:
            self.bound, self.likely = max(self.bound, bound), max(self.master.estimate, 0)

    def _round(self, over: Callable[[], bool]) -> None:
        master = self.master
        self._search(QUICK_SLOTS, over)
        if over():
            return
        self._quick += 1
        gap, close = self._gap(), self._close()
        if self._stalls >= MOST_STALLS and gap <= close:
            self.finished = self.prove(over) and self._gap() <= close and not over()
        elif self._quick >= QUICK_SEARCHES and master.estimate - self.bound > 3 * gap + close:
            self.prove(over)
        if self._stalls < MOST_STALLS and gap <= NEAR * self.likely + close:
            lifted, self._uncut = master.value - self._uncut, master.value
            self._stalls = 0 if lifted > STALLED * master.value + close else self._stalls + 1
            master.add_cuts()
        for _ in range(TURNS):
            while not (self.finished or over() or master.solve(LP_SECONDS)):
                pass
            if self.finished or over() or not master.add_days() or self._gap() < max(gap / 4, close / 2):
                return


def least_unmet(day: DayArrays, litres: float) -> float:
    """A bound on the unmet litres, raised to what whole compartments and whole orders can leave."""
    orders, levels = day.orders, day.levels
    ordered = float(orders["litres"].sum())
    most = ordered * (1 + 1e-9) + 0.01 - litres
    sizes = [millilitres(size) for size in {*levels["high"], *orders["litres"][orders["surplus"] > 0]}]
    if all(sizes) and (levels["low"] == levels["high"]).all():
        most -= most % (math.gcd(*sizes) / PER_LITRE)
    return ordered - most
