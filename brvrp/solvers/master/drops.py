"""The *drops*: all that one stop can leave at a client, and the compartments that it takes.

A drop gives each order of its client a least and a most of litres, which differ where `min_fill` is under 1.
A truck's *state* is how many compartments of each group are spoken for, as the digits of one number.
"""

import itertools
import math
from functools import cache
from operator import add, le

import numpy as np
from scipy import sparse

from brvrp.model.parameters import CLOCK_SLACK
from brvrp.solvers.core.arrays import BARRED, NEVER, DayArrays, record

SPARE = 5e-4
"""Added to each limit on litres or kg, for the checker's tolerance on every load."""
MOST_STATES = 300
MOST_EFFORT = 3_000_000
"""Combinations of compartments and orders that are tried, in all."""
NEIGHBOURS = 8

STOP = np.dtype(
    [("marks", "i8"), ("barred", "i8"), *record("minutes most kg ready due span worth", "drop move").descr]
)
"""A drop, and the state that it adds: its `move`. `minutes` and `kg` are the least that it can take. It
`marks` a trip's memory, and is `barred` by some marks. See `Outlet` for `due` and `span`."""

_Litres = tuple[float, float]
_Counts = tuple[int, ...]


class TooLargeError(Exception):
    """The day has too many clients, or too many ways to load its trucks."""


class Drops:
    """Drop 0 is no stop. Place 0 stands for the base, and the clients follow."""

    def __init__(self, day: DayArrays) -> None:
        self.day, self.places = day, day.places[len(day.bases) - 1 :]
        self.owner = np.repeat(
            np.arange(len(self.places)), self.places["end_order"] - self.places["first_order"]
        )
        """[order]: its place."""
        self.most_litres = day.orders["litres"] + day.orders["surplus"]
        self._numbers: dict[tuple[int, tuple[_Litres, ...]], int] = {(0, ()): 0}
        self._effort = 0
        self.stops, self._takes = cache(self._find_stops), cache(self._find_takes)

    def states(self, truck: int) -> tuple[np.ndarray, np.ndarray]:
        """[state, move]: the state after it, or -1. And [state]: the litres that its compartments hold."""
        groups = self._groups(truck)
        if (states := math.prod((groups["count"] + 1).tolist())) > MOST_STATES:
            raise TooLargeError
        used = np.array(list(np.ndindex(*groups["count"] + 1)))
        fits = (used[:, None] + used <= groups["count"]).all(axis=2)
        return np.where(fits, np.arange(states)[:, None] + np.arange(states), -1), used @ groups["litres"]

    def close(self) -> None:
        """Once all stops are known, set each drop's `place`, and the `least` and `most` by [drop, order]."""
        del self.stops, self._takes  # they refer to this object, and would keep it alive
        self.place, firsts = np.array([p for p, _ in self._numbers]), self.places["first_order"].tolist()
        parts = [
            (drop, order, *litres)
            for drop, (place, own) in enumerate(self._numbers)
            for order, litres in enumerate(own, firsts[place])
            if litres[1]
        ]
        table, shape = np.array(parts).reshape(-1, 4).T, (len(self.place), len(self.owner))
        drop, order = table[:2].astype(int)
        self.least, self.most = (sparse.csr_array((litres, (drop, order)), shape) for litres in table[2:])

        # Nobody gets over half of an order and then another half. A trip remembers this while it stays among
        # the client's neighbours (Baldacci, Mingozzi and Roberti's ng-routes), in one bit an order.
        bits, self.keeps = self._memory()
        excess = 2 * table[2] - self.most_litres[order]
        self.masks = np.zeros((len(self.place), 2), np.int64)
        np.add.at(self.masks, drop, bits[order, None] * (excess[:, None] > (4 * SPARE, -SPARE)))
        once = self.places["most_visits"][self.place] == 1
        self.masks[once] = bits[self.places["first_order"][self.place[once]], None]

    def _memory(self) -> tuple[np.ndarray, np.ndarray]:
        """[order]: a bit that no neighbour has, or 0. And [place, place]: the bits kept on that leg."""
        first = len(self.day.bases) - 1
        km = self.day.roads["km"][first:, first:]
        apart, near = np.minimum(km, km.T), np.zeros(km.shape, bool)
        np.fill_diagonal(apart, -1)
        np.put_along_axis(near, apart.argsort(axis=1)[:, :NEIGHBOURS], True, axis=1)
        near, bits, taken = near[:, self.owner], np.zeros(len(self.owner), np.int64), np.zeros(len(km), "i8")
        for order in range(len(bits)):
            used = int(np.bitwise_or.reduce(taken[near[:, order]]))
            bits[order] = ~used & (used + 1) & (2**62 - 1)
            taken[near[:, order]] |= bits[order]
        return bits, (sparse.csr_array(near * bits) @ sparse.csr_array(near.T)).toarray()

    def _groups(self, truck: int) -> np.ndarray:
        own = self.day.trucks[truck]
        return self.day.groups[own["first_group"] : own["end_group"]]

    def _spend(self, effort: int) -> None:
        self._effort += effort
        if self._effort > MOST_EFFORT:
            raise TooLargeError

    def _find_stops(self, truck: int, place: int, offered: bytes) -> np.ndarray:
        """From the most litres down. `offered` says which of the place's orders the base may supply."""
        day, own, counts = self.day, self.places[place], self._groups(truck)["count"].tolist()
        orders = day.orders[own["first_order"] : own["end_order"]]
        ways: dict[tuple[_Counts, tuple[_Litres, ...]], None] = {((0,) * len(counts), ()): None}
        terms = orders[["litres", "surplus", "product", "whole"]].tolist()
        for (litres, surplus, product, whole), offer in zip(terms, offered, strict=True):
            once = own["most_visits"] == 1
            takes = self._takes(truck, product, (litres + surplus) * offer, litres * whole, once)
            self._spend(len(ways) * len(takes))
            ways = {
                (both, (*parts, part)): None
                for used, parts in ways
                for more, part in takes
                if all(map(le, both := tuple(map(add, used, more)), counts))
            }
        found = [way for way in ways if any(way[0])]
        self._spend(4 * len(found))
        if not found:
            return np.zeros(0, STOP)
        used, (least, most) = np.array([u for u, _ in found]), np.array([parts for _, parts in found]).T
        stops, max_kg = np.zeros(len(found), STOP), day.trucks[truck]["max_kg"]
        stops["drop"] = [self._numbers.setdefault((place, parts), len(self._numbers)) for _, parts in found]
        stops["move"] = np.ravel_multi_index(tuple(used.T), np.add(counts, 1))
        minutes = own["stop_minutes"] + day.minutes_per_litre * least.sum(axis=0)
        stops["minutes"], stops["most"] = (minutes - CLOCK_SLACK).clip(min=0), most.sum(axis=0)
        stops["kg"] = orders["density"] @ least * (max_kg < BARRED)
        stops["ready"] = np.where(most.T, orders["ready"], -NEVER).max(axis=1)
        stops["due"] = np.where(most.T, orders["due"], NEVER).min(axis=1)
        stops = stops[stops["kg"] <= max_kg + SPARE]
        return stops[np.lexsort((stops["minutes"], stops["move"], -stops["most"]))]

    def _find_takes(
        self, truck: int, product: int, most: float, whole: float, once: bool
    ) -> list[tuple[_Counts, _Litres]]:
        """What one order can get at a stop. Less than its `whole` litres must leave room for another load."""
        day, first = self.day, self.day.trucks[truck]["first_group"]
        ways: set[tuple[_Counts, _Litres]] = {((), (0.0, 0.0))}
        for number, group in enumerate(self._groups(truck), first):
            levels = day.levels[day.levels["group"] == number][["low", "high"]].tolist()
            count = int(group["count"] * day.carries[group["product_list"], product])
            self._spend(len(ways) * math.comb(count + len(levels), count))
            own = [
                (n, sum(low for low, _ in chosen), sum(high for _, high in chosen))
                for n in range(count + 1 if most else 1)
                for chosen in itertools.combinations_with_replacement(levels, n)
            ]
            ways = {
                ((*used, n), (low + lower, min(high + higher, most)))
                for used, (low, high) in ways
                for n, lower, higher in own
                if low + lower <= most + SPARE
            }
        return [
            (used, (low, high))
            for used, (low, high) in sorted(ways)
            if not 0 < high < whole - SPARE or (not once and low + day.least_load <= most + SPARE)
        ]
