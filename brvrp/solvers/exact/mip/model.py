"""Equations 1 to 10 of the study, as corrected in docs/exact.md.

A *slot* is one trip of one truck. Each has a binary `x` for each arc and an integer `e` for the units that it
leaves at each client. Arcs that the truck could never legally drive have no variable. Place 0 is the slot's
home, where all its trips load, and clients count from 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from brvrp.model import InputError, MipSettings
from brvrp.solvers.core.arrays import NEVER, TINY, DayArrays, from_any_base

MOST_VARIABLES = 300_000
MOST_TRIANGLES = 300_000
"""With more rows than this in equation 9, its cycles are cut only when they appear, like longer ones."""


class Rows(NamedTuple):
    """`lower ≤ matrix @ variables ≤ upper`."""

    lower: np.ndarray
    upper: np.ndarray
    matrix: sparse.csr_array


class Tour(NamedTuple):
    """A trip as the model has it: the units to leave at each place, in order."""

    truck: int
    drops: dict[int, int]


@dataclass(frozen=True)
class Answer:
    """A solution without its subtours, which is a solution too."""

    values: np.ndarray
    objective: int
    tours: list[Tour]
    subtours: list[list[int]]


class StudyModel:
    """Variables come in the order `x`, `e`, and `x̄` for each client."""

    def __init__(self, day: DayArrays, unit_litres: float, settings: MipSettings) -> None:
        self.day, self.unit_litres = day, unit_litres
        first, home = len(day.bases) - 1, day.trucks["home"]
        self.places, roads = day.places[first:], from_any_base(day.roads, len(day.bases))
        self.loading = day.load_minutes[np.arange(len(home)), home]
        self.ordered = self._units(self.places["demand"])
        self.capacity = self._units(day.trucks["capacity"])
        self.arcs = roads["least_drop"] <= self.places["demand"] + TINY
        if settings.max_arc_km is not None:
            self.arcs[1:, 1:] &= roads["km"][1:, 1:] <= settings.max_arc_km + TINY
        np.fill_diagonal(self.arcs, False)
        trucks = day.trucks
        fed = np.maximum(trucks["meal_to"], trucks["longest_day"] - trucks["meal"])
        self.minutes = np.where(
            trucks["longest_day"] < NEVER / 2, np.minimum(trucks["longest_day"], fed), np.inf
        )
        """That each truck can work, less its meal."""
        in_reach = day.supplies["reach"][home] <= trucks["reach"][:, None]
        self.serves = (day.allowed & in_reach)[:, first:] & (self.ordered > 0)
        trips = np.minimum(day.trucks["max_trips"], settings.max_trips) * self.serves.any(axis=1)
        self.truck_of = np.repeat(np.arange(len(trips)), trips)
        self._refuse_if_too_large(trips)

        origins, targets = np.nonzero(self.arcs)
        visits = self.serves[self.truck_of]
        self.e_slot, self.e_place = np.nonzero(visits)
        visits[:, 0] = True
        self.x_slot, arc = np.nonzero(visits[:, origins] & visits[:, targets])
        self.x_from, self.x_to = origins[arc], targets[arc]
        self._arc_keys = (self.x_slot * len(self.ordered) + self.x_from) * len(self.ordered) + self.x_to
        self.x = np.arange(len(arc))
        self.e = len(arc) + np.arange(len(self.e_slot))
        self.unvisited = len(arc) + len(self.e) + np.arange(len(self.places) - 1)
        self.size = len(self.x) + len(self.e) + len(self.unvisited)

    @property
    def upper(self) -> np.ndarray:
        most_units = np.minimum(self.ordered[self.e_place], self.capacity[self.truck_of[self.e_slot]])
        return np.r_[np.ones(len(self.x)), most_units, np.ones(len(self.unvisited))]

    @property
    def gains(self) -> np.ndarray:
        """(1): maximise the units delivered, less the units that leave the base empty."""
        departures = (self.x_from == 0) * self.capacity[self.truck_of[self.x_slot]]
        return np.r_[-departures, np.full(len(self.e), 2.0), np.zeros(len(self.unvisited))]

    def constraints(self) -> Iterator[Rows]:
        x, e, slot, places = self.x, self.e, self.x_slot, len(self.ordered)
        leaves, arrives = self.x_from == 0, self.x_to > 0
        arrival, departure = slot * places + self.x_to, slot * places + self.x_from
        # (2) A client is visited once or not at all.
        yield self._rows(1, 1, (self.x_to[arrives], x[arrives], 1), (np.arange(1, places), self.unvisited, 1))
        # (3) A trip leaves each place that it enters.
        yield self._rows(0, 0, (arrival, x, 1), (departure, x, -1))
        # (4) Only a trip that leaves the base delivers, and no more than the truck holds.
        capacity = self.capacity[self.truck_of[slot[leaves]]]
        yield self._rows(-np.inf, 0, (self.e_slot, e, 1), (slot[leaves], x[leaves], -capacity))
        # (5) Only a client that is visited gets anything, and no more than it ordered.
        visit = (arrival[arrives], x[arrives], -self.ordered[self.x_to[arrives]])
        yield self._rows(-np.inf, 0, (self.e_slot * places + self.e_place, e, 1), visit)
        # (6) A truck makes a trip only after the one before.
        follows = np.r_[False, np.diff(self.truck_of) == 0, False]
        later, earlier = leaves & follows[slot], leaves & follows[slot + 1]
        yield self._rows(-np.inf, 0, (slot[later], x[later], 1), (slot[earlier] + 1, x[earlier], -1))
        yield self._working_day()
        # (8), (9) No cycle of two or three clients.
        yield from self._short_cycles()
        # (10) A trip leaves the base at most once.
        yield self._rows(-np.inf, 1, (slot[leaves], x[leaves], 1))

    def subtour_cut(self, places: list[int]) -> Rows:
        """Fewer arcs among these clients than clients. As each has one visit, one row serves all slots."""
        among = self.x[np.isin(self.x_from, places) & np.isin(self.x_to, places)]
        return self._rows(-np.inf, len(places) - 1, (np.zeros(len(among), int), among, 1))

    def read(self, solution: np.ndarray) -> Answer:
        values = np.round(solution)
        driven, tours, subtours = self.x[values[self.x] > 0], [], []
        for slot in np.unique(self.x_slot[driven]):
            arcs, own = driven[self.x_slot[driven] == slot], self.e_slot == slot
            after = dict(zip(self.x_from[arcs].tolist(), self.x_to[arcs].tolist(), strict=True))
            units = dict(zip(self.e_place[own].tolist(), values[self.e[own]].tolist(), strict=True))
            if 0 in after:
                stops = _take_cycle(after, 0)[1:]
                tours.append(Tour(int(self.truck_of[slot]), {place: int(units[place]) for place in stops}))
            while after:
                subtours.append(cycle := _take_cycle(after, min(after)))
                values[arcs[np.isin(self.x_from[arcs], cycle)]] = 0
                values[self.e[own & np.isin(self.e_place, cycle)]] = 0
                values[self.unvisited[np.array(cycle) - 1]] = 1
        return Answer(values, round(self.gains @ values), tours, subtours)

    def direct_trips(self) -> Answer:
        """A solution to start from: trips to one client each, those worth most for their minutes first."""
        day, values = self.day, np.zeros(self.size)
        values[self.unvisited] = 1
        truck, place = self.truck_of[self.e_slot], self.e_place
        units = np.minimum(self.ordered[place], self.capacity[truck])
        minutes = self._minutes(truck, 0 * place, place) + self._minutes(truck, place, 0 * place)
        minutes += units * self.unit_litres * day.minutes_per_litre
        worth = (2 * units - self.capacity[truck]) * (self.arcs[0, place] & self.arcs[place, 0])
        minutes_left = self.minutes.copy()
        next_slot = np.searchsorted(self.truck_of, range(len(day.trucks)))
        for n in np.argsort(-worth / (minutes + 1), kind="stable")[: (worth > 0).sum()]:
            free = self.e_slot[n] == next_slot[truck[n]] and minutes[n] <= minutes_left[truck[n]]
            if free and values[self.unvisited[place[n] - 1]]:
                values[self.e[n]], values[self.unvisited[place[n] - 1]] = units[n], 0
                for origin, to in ((0, place[n]), (place[n], 0)):
                    values[self._arc(self.e_slot[n], origin, to)] = 1
                minutes_left[truck[n]] -= minutes[n]
                next_slot[truck[n]] += 1
        return self.read(values)

    def _minutes(self, truck: np.ndarray, origin: np.ndarray, to: np.ndarray) -> np.ndarray:
        """Of these arcs, with the loading or the stop before each."""
        home, first = self.day.trucks["home"][truck], len(self.day.bases) - 1
        drive = self.day.roads["minutes"][
            tuple(np.where(end == 0, home, end + first) for end in (origin, to))
        ]
        return drive + np.where(origin == 0, self.loading[truck], self.places["stop_minutes"][origin])

    def _arc(self, slot: Any, origin: Any, to: Any) -> np.ndarray:
        """The variables of arcs that are known to have one."""
        return np.searchsorted(self._arc_keys, (slot * len(self.ordered) + origin) * len(self.ordered) + to)

    def _units(self, litres: np.ndarray) -> np.ndarray:
        """The model knows only whole units: the nearest number, and at least one of anything."""
        return np.maximum(np.round(litres / self.unit_litres), litres > 0)

    def _refuse_if_too_large(self, trips: np.ndarray) -> None:
        _, firsts, kind = np.unique(np.packbits(self.serves, axis=1), True, True, axis=0)
        alike = self.serves[firsts]
        size = len(self.ordered) - 1
        for places, slots in zip(alike, np.bincount(kind.ravel(), trips, len(alike)), strict=True):
            size += slots * (places.sum() + self.arcs[0, places].sum() + self.arcs[places, 0].sum())
            size += slots * self.arcs[places][:, places].sum() if size <= 100 * MOST_VARIABLES else 0
        if size > MOST_VARIABLES:
            raise InputError.of(
                "this day is too large for the study's integer model: it needs at least {size:,.0f} "
                "variables, and the limit is {most:,}. Use the hybrid solver, or lower mip.max_trips or "
                "mip.max_arc_km",
                "este dia é grande demais para o modelo inteiro do estudo: precisa de ao menos {size:,.0f} "
                "variáveis, e o limite é {most:,}. Use o solver híbrido, ou reduza mip.max_trips ou "
                "mip.max_arc_km",
                size=size,
                most=MOST_VARIABLES,
            )

    def _rows(
        self, lower: float, upper: float, *terms: tuple[np.ndarray, np.ndarray, np.ndarray | int]
    ) -> Rows:
        """A row for each key. A term gives keys, the variable of each, and their coefficients."""
        keys, variables, weights = np.concatenate([np.broadcast_arrays(*term) for term in terms], axis=1)
        distinct, rows = np.unique(keys, return_inverse=True)
        matrix = sparse.csr_array(
            (weights.astype(float), (rows, variables.astype(int))), (len(distinct), self.size)
        )
        return Rows(np.full(len(distinct), float(lower)), np.full(len(distinct), float(upper)), matrix)

    def _working_day(self) -> Rows:
        """(7): driving, loading and unloading fit in the truck's day."""
        day, minutes = self.day, self._minutes(self.truck_of[self.x_slot], self.x_from, self.x_to)
        unloading = np.full(len(self.e), self.unit_litres * day.minutes_per_litre)
        trucks = self.truck_of[np.r_[self.x_slot, self.e_slot]]
        # What takes longer than the day is out either way, and huge numbers would upset HiGHS.
        most = np.where(np.isfinite(self.minutes), 2 * self.minutes + 1, 0)[trucks]
        rows = self._rows(
            -np.inf, 0, (trucks, np.r_[self.x, self.e], np.r_[minutes, unloading].clip(max=most))
        )
        return rows._replace(upper=self.minutes[np.unique(trucks)])

    def _short_cycles(self) -> Iterator[Rows]:
        among = np.triu(np.ones(self.arcs.shape, bool), 1)
        among[0] = False
        pairs = np.argwhere(among & self.arcs & self.arcs.T)
        yield self._cycle_rows(pairs)
        triangles, count = [np.zeros((0, 3), int)], 0
        for first, second in np.argwhere(among & self.arcs):
            thirds = np.flatnonzero(among[first] & self.arcs[second] & self.arcs[:, first])
            triangles.append(np.column_stack(np.broadcast_arrays(first, second, thirds)))
            count += len(thirds) * max(len(self.truck_of), 1)
            if count > MOST_TRIANGLES:
                return
        yield self._cycle_rows(np.concatenate(triangles))

    def _cycle_rows(self, cycles: np.ndarray) -> Rows:
        """For each slot that could drive a cycle: not all of its arcs."""
        length = cycles.shape[1]
        slots, which = np.nonzero(self.serves[self.truck_of][:, cycles].all(axis=2))
        arcs = self._arc(slots[:, None], cycles[which], np.roll(cycles[which], -1, axis=1))
        rows = np.repeat(np.arange(len(slots)), length)
        return self._rows(-np.inf, length - 1, (rows, arcs.ravel(), 1))


def _take_cycle(after: dict[int, int], start: int) -> list[int]:
    cycle = [start]
    while (place := after.pop(cycle[-1])) != start:
        cycle.append(place)
    return cycle
