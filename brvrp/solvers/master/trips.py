"""The master's trips, and what a given day of them comes to: its night, and its litres by order."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from brvrp.solvers.jit import inline, kernel, routine
from brvrp.solvers.master.fleet import TICKS, Fleet


class Trips(NamedTuple):
    """The first are *blanks*, one an outlet: as short as any of its trips, with no stop, worth or cost."""

    outlet: np.ndarray
    drops: np.ndarray
    """[trip, n]: from the last stop to the first, and then at least one 0."""
    ticks: np.ndarray
    """[trip, end]."""
    done: np.ndarray
    """[trip, n]: the tick by which each of its `drops` is unloaded."""
    km: np.ndarray
    idle_km: np.ndarray
    """Km × the litres of the compartments emptied so far."""

    def plus(self, *others: "Trips") -> "Trips":
        return Trips._make(map(np.concatenate, zip(self, *others, strict=True)))

    def made(self, fleet: Fleet) -> sparse.csr_array:
        """[trip, drop]."""
        trip, stop = np.nonzero(self.drops)
        shape = len(self.drops), len(fleet.drops.place)
        return sparse.csr_array((np.ones(len(trip)), (trip, self.drops[trip, stop])), shape)


class Loads(NamedTuple):
    """The trips' litres by order, as a sparse matrix, and what each order has `left`."""

    first: np.ndarray
    order: np.ndarray
    litres: np.ndarray
    left: np.ndarray


class Ending(NamedTuple):
    """How the days of one kind of truck end: at the end `home`, and after the `first_day` with a night."""

    home: int
    first_day: int
    latest: np.ndarray
    """[outlet]: the last tick to begin loading there, or -1."""
    drives: np.ndarray
    """[base]: ticks from home."""
    bases: np.ndarray
    """[outlet]."""
    night: float
    late: np.ndarray
    """The cost of a night, and [drop] of unloading after it."""


@routine
def _last_start(trips: Trips, ending: Ending, day: np.ndarray) -> int:
    """The tick at which a day's last loading begins."""
    ticks, base = 0, ending.bases[trips.outlet[day[0]]]
    for trip in day[1:]:
        if trip >= 0:
            ticks, base = ticks + trips.ticks[trip, base], ending.bases[trips.outlet[trip]]
    return ticks + ending.drives[base]


@inline
def night_cost(trips: Trips, ending: Ending, trip: int, start: int) -> float:
    cost, n = ending.night * (start + trips.ticks[trip, ending.home] > ending.first_day), 0
    while trips.drops[trip, n] and start + trips.done[trip, n] > ending.first_day:
        cost, n = cost + ending.late[trips.drops[trip, n]], n + 1
    return cost


@kernel
def set_night_costs(trips: Trips, ending: Ending, days: np.ndarray, costs: np.ndarray) -> None:
    for row in range(len(days)):
        costs[row] = night_cost(trips, ending, days[row, 0], _last_start(trips, ending, days[row]))


@routine
def _load(loads: Loads, trip: int, sign: int) -> bool:
    fits = True
    for n in range(loads.first[trip], loads.first[trip + 1]):
        loads.left[loads.order[n]] -= sign * loads.litres[n]
        fits &= loads.left[loads.order[n]] >= 0
    return fits


@routine
def _takes(loads: Loads, trip: int) -> bool:
    """Load the trip, if so much is left."""
    if _load(loads, trip, 1):
        return True
    _load(loads, trip, -1)
    return False


@kernel
def mend_days(
    trips: Trips, loads: Loads, good: np.ndarray, firsts: np.ndarray, ending: Ending, days: np.ndarray,
    fits: np.ndarray,
) -> None:  # fmt: skip
    """`good` lists trips by outlet, from `firsts`, the best first."""
    for row in range(len(days)):
        day, count, end = days[row], 0, ending.home
        while count < len(day) and day[count] >= 0:
            fits[count], count = _takes(loads, day[count]), count + 1
        for n in range(count):
            old, outlet = trips.ticks[day[n], end], trips.outlet[day[n]]
            if not fits[n]:
                start = _last_start(trips, ending, day)
                spare = TICKS - 1 - start - trips.ticks[day[0], ending.home]
                spare = min(spare, ending.latest[trips.outlet[day[0]]] - start) if n else spare
                day[n] = outlet  # its blank
                for trip in good[firsts[outlet] : firsts[outlet + 1]]:
                    if trips.ticks[trip, end] <= old + spare and _takes(loads, trip):
                        day[n] = trip
                        break
            end = ending.bases[outlet]
        for n in range(count):
            _load(loads, day[n], -1)
