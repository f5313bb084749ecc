"""The litres that no plan can deliver because orders do not match the compartments.

This is a lower bound: it lets an order use any compartment that may reach it, on any number of trips.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from brvrp.model.day import Day
from brvrp.model.faults import Fault, InputError
from brvrp.model.levers import Rules
from brvrp.model.scenario import Compartment, Order, Scenario
from brvrp.model.settings import Settings
from brvrp.text import Text

MOST_SUMS = 400_000
"""Multiples of the compartments' common measure that are tried. A larger order is taken to fit."""
MOST_UNASKED = 0.1
"""The share of the litres that full compartments may strand before the planner has to choose."""


@dataclass(frozen=True)
class Stranded:
    """`orders` gives the litres left, by order id. `min_fill` is the highest, to 1%, that frees them."""

    orders: Mapping[str, float]
    min_fill: float
    demand: float

    @property
    def litres(self) -> float:
        return sum(self.orders.values())

    @property
    def cause(self) -> Text:
        return Text.of(
            "At least {litres:,.12g} L ({share:.1%} of the demand) cannot go, as {n:,} order(s) match no set "
            "of compartments: {ids}. A minimum fill of {fill:.0%} (min_fill={setting}) lets them fit.",
            "Ao menos {litres:,.12g} L ({share:.1%} da demanda) não podem ir: {n:,} pedido(s) não fecham "
            "com os compartimentos ({ids}). Com enchimento mínimo de {fill:.0%} (min_fill={setting}), cabem.",
            litres=round(self.litres, 3),
            share=self.litres / self.demand,
            n=len(self.orders),
            ids=", ".join(name[:40] for name in list(self.orders)[:5]) + ", …" * (len(self.orders) > 5),
            fill=self.min_fill,
            setting=f"{self.min_fill:g}",
        )


def stranded(scenario: Scenario, rules: Rules | float = 1.0) -> Stranded | None:
    """What these rules, or this `min_fill`, leave behind for the sizes of the compartments alone."""
    min_fill = rules.min_fill if isinstance(rules, Rules) else rules
    left, freeing = {}, min_fill
    for order, sums in _sums_by_order(scenario) if min_fill else ():
        if rest := sums.left_over(order, min_fill):
            left[order.id] = order.litres if order.whole else rest
            freeing = min(freeing, sums.highest_fill(order))
    if not left:
        return None
    return Stranded(left, math.floor(100 * freeing + 1e-9) / 100, sum(o.litres for o in scenario.orders))


def open_fill_choice(scenario: Scenario, settings: Settings) -> Stranded | None:
    """What full compartments would strand, if that is much and nobody chose them."""
    left = None if settings.fill_chosen or settings.rules.min_fill < 1 else stranded(scenario)
    return left if left and left.litres > MOST_UNASKED * left.demand else None


def require_fill_choice(scenario: Scenario, settings: Settings) -> None:
    if left := open_fill_choice(scenario, settings):
        cause = Text.of(
            "{cause}\nChoose one (in Python, without --set):\n"
            "  --set min_fill={fill}  lets compartments go part full\n"
            "  --set min_fill=1  keeps them full, and leaves {litres:,.12g} of {demand:,.12g} L behind",
            "{cause}\nEscolha (em Python, sem o --set):\n"
            "  --set min_fill={fill}  aceita compartimentos parcialmente cheios\n"
            "  --set min_fill=1  só os aceita cheios, e deixa {litres:,.12g} de {demand:,.12g} L para trás",
            cause=left.cause,
            fill=f"{left.min_fill:g}",
            litres=round(left.litres, 3),
            demand=round(left.demand, 3),
        )
        raise InputError([Fault(cause, file=scenario.name)])


def _sums_by_order(scenario: Scenario) -> Iterator[tuple[Order, "_Sums"]]:
    """Each order that some compartment may carry to its client."""
    day = Day(scenario)
    trucks = [truck for truck in scenario.trucks if truck.max_trips != 0]
    ranges = sorted({truck.max_base_km for truck in trucks if truck.max_base_km is not None})
    allowed: dict[object, frozenset[Compartment]] = {}

    @cache
    def sums(parts: frozenset[Compartment], product: str) -> _Sums | None:
        carrying = [part for part in parts if part.carries(product)]
        marks = frozenset(mark for part in carrying for mark in part.marks)
        return _shared_sums(frozenset(part.litres for part in carrying), marks) if carrying else None

    for order in scenario.orders:
        client = day.clients[order.client]
        beyond = ranges and [bisect_left(ranges, day.base_km(client, base) or 0) for base in scenario.bases]
        kind = (client.max_truck_litres, client.requires, client.banned_trucks, client.bases, *beyond)
        if kind not in allowed:
            allowed[kind] = frozenset(c for t in trucks if day.may_serve(t, client) for c in t.compartments)
        if found := sums(allowed[kind], order.product):
            yield order, found


class _Sums:
    """What full compartments add up to, and what loads to marks do, in steps of so many millilitres."""

    def __init__(self, sizes: frozenset[float], marks: frozenset[float]) -> None:
        self.step = math.gcd(*map(_millilitres, sizes | marks))
        self.full, self.marked = self._reachable(sizes), self._reachable(marks)

    def _reachable(self, amounts: frozenset[float]) -> str:
        """Has a `1` at each sum."""
        bits, everything = 1, (1 << MOST_SUMS) - 1
        for size in sorted(_millilitres(amount) // self.step for amount in amounts):
            shift = size if size < MOST_SUMS and not bits >> size & 1 else MOST_SUMS
            while shift < MOST_SUMS:
                bits, shift = (bits | bits << shift) & everything, 2 * shift
        return bin(bits)[:1:-1]

    def _after_marks(self, order: Order) -> Iterator[tuple[float, float]]:
        """The least and the most steps that the order still takes, after each sum of loads to marks."""
        least, most = (round(1000 * litres) / self.step for litres in (order.litres, order.most_litres))
        taken = 0
        while taken >= 0:
            yield least - taken, most - taken
            taken = self.marked.find("1", taken + 1, int(most) + 1)

    def left_over(self, order: Order, min_fill: float) -> float:
        """Litres. Compartments that hold `s` in all take anything from `min_fill × s` to `s`."""
        rest = math.inf
        for least, most in self._after_marks(order):
            if (room := most / min_fill + 1e-9) >= MOST_SUMS:
                return 0
            if (rest := min(rest, least - self.full.rfind("1", 0, int(room) + 1))) <= 0:
                return 0
        return round(rest * self.step) / 1000

    def highest_fill(self, order: Order) -> float:
        """The highest `min_fill` that leaves nothing over."""
        rooms = ((most, self.full.find("1", math.ceil(least))) for least, most in self._after_marks(order))
        return max((most / room for most, room in rooms if room > 0), default=0)


_shared_sums = lru_cache(maxsize=32)(_Sums)


def _millilitres(litres: float) -> int:
    return max(round(litres * 1000), 1)
