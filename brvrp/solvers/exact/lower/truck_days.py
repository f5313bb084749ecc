"""Drives the master problem of whole truck-days, and keeps the highest bound that it proves."""

from collections.abc import Callable

import numpy as np

from brvrp.solvers.master import Master
from brvrp.solvers.master.pricing import MOST_SLOTS

LP_SECONDS = 0.25
"""How long HiGHS runs before the caller is asked again whether to go on."""
CLOSE_ENOUGH = 1e-4
NEAR = 5e-3
"""Shares of the programme's value: work ends within the first, and cuts are sought within the second."""
STALLED = 5e-4
"""Cutting ends once `MOST_STALLS` rounds in a row lift the value by less than this share."""
MOST_STALLS = 2
TURNS = 10
"""Of the linear programme, between two searches for trips."""
QUICK_SLOTS = 4
QUICK_SEARCHES = 4
"""The least between two thorough ones."""


class TruckDays:
    """`bound` is valid at all times, for the prices that the master had when this was made."""

    def __init__(self, master: Master) -> None:
        self.master, self.bound, self.finished = master, 0.0, False
        self._slots, self._quick, self._stalls, self._uncut = 8 * QUICK_SLOTS, 0, 0, -np.inf

    def grow(self, over: Callable[[], bool]) -> None:
        """Work until the bound can rise no more, or `over` says so. It is asked several times a second."""
        while not self.finished and not over():
            self._round(over)

    def _round(self, over: Callable[[], bool]) -> None:
        master, known = self.master, len(self.master.trips.outlet)
        self._search(QUICK_SLOTS, over)
        self._quick += 1
        gap, added = master.value - master.estimate, 0
        close = CLOSE_ENOUGH * abs(master.estimate) + 1e-5 * master.scale
        cutting = self._stalls < MOST_STALLS
        settled = gap <= close and not cutting
        if settled or (self._quick >= QUICK_SEARCHES and master.estimate - self.bound > 3 * gap + close):
            self._quick = 0
            self._search(self._slots, over)
            if over():
                return
            proven = master.estimate - self.bound <= close or self._slots == MOST_SLOTS
            self.finished = settled and proven and master.value - master.estimate <= close
            self._slots = self._slots if proven else 4 * self._slots
        if cutting and gap <= NEAR * abs(master.estimate) + close and not over():
            self._stalls = (
                0 if master.value - self._uncut > STALLED * master.value + close else self._stalls + 1
            )
            self._uncut, added = master.value, master.add_cuts()
        for _ in range(TURNS):
            while not master.solve(LP_SECONDS):
                if over():
                    return
            if master.value < 1e-6 * master.scale:
                self.finished = True
            if self.finished or over() or not (days := master.add_days()):
                break
            added += days
            if master.value - master.estimate < min(gap, master.value) / 4:
                break
        if not added and not over() and len(master.trips.outlet) == known:  # whatever gap is left is rounding
            master.value = min(master.value, master.estimate)

    def _search(self, slots: int, over: Callable[[], bool]) -> None:
        self.bound = max(self.bound, self.master.find_trips(slots, over))
