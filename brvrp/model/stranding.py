"""The litres that no plan can deliver because orders do not match the compartments.

This is a lower bound: it lets an order use any compartment that may reach it, on any number of trips.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from brvrp.model.day import Day, admits
from brvrp.model.faults import Fault, InputError
from brvrp.model.parameters import EPS, Rules
from brvrp.model.scenario import Compartment, Order, Scenario
from brvrp.model.settings import Settings
from brvrp.model.volumes import levels_of, most_in_any_trips
from brvrp.text import Text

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
    levels = cache(levels_of)

    def rest(order: Order, parts: frozenset[Compartment], fill: float) -> float:
        return round(
            order.litres - most_in_any_trips(levels(parts, fill), order.litres, order.most_litres), 3
        )

    if not (odd := [pair for pair in _parts_by_order(scenario) if rest(*pair, min_fill)]):
        return None
    left = {order.id: order.litres if order.whole else rest(order, parts, min_fill) for order, parts in odd}
    too_full = bisect_left(
        range(101), True, key=lambda percent: any(rest(*pair, percent / 100) for pair in odd)
    )
    return Stranded(left, (too_full - 1) / 100, sum(order.litres for order in scenario.orders))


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


def _parts_by_order(scenario: Scenario) -> Iterator[tuple[Order, frozenset[Compartment]]]:
    """Each order with the compartments that may carry it to its client, if there are any."""
    day = Day(scenario)
    trucks = [truck for truck in scenario.trucks if truck.max_trips != 0]
    ranges = sorted({truck.max_base_km + EPS for truck in trucks if truck.max_base_km is not None})
    allowed: dict[object, frozenset[Compartment]] = {}
    carrying = cache(lambda parts, product: frozenset(part for part in parts if part.carries(product)))
    for order in scenario.orders:
        client = day.clients[order.client]
        beyond = ranges and [bisect_left(ranges, day.base_km(client, base) or 0) for base in scenario.bases]
        kind = (
            client.max_truck_litres,
            client.requires,
            client.banned_trucks,
            client.bases,
            order.bases,
            *beyond,
        )
        if kind not in allowed:
            bases = [base for base in scenario.bases if admits(order, base)]
            able = (
                t for t in trucks if any(day.may_load(t, b) and day.may_serve(t, client, b) for b in bases)
            )
            allowed[kind] = frozenset(part for truck in able for part in truck.compartments)
        if parts := carrying(allowed[kind], order.product):
            yield order, parts
