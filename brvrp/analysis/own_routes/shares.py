"""Which orders a sheet's drops serve."""

from collections import defaultdict
from itertools import combinations

from brvrp.io.sheets.routes import Drop, Itinerary
from brvrp.model import Order
from brvrp.model.parameters import EPS

MOST_ORDERS_COMBINED = 10

Shares = dict[int, dict[Order, float]]
"""Litres from each order, by the `id` of the drop."""


def share_out(itinerary: Itinerary) -> Shares:
    """Which orders each drop serves, where a client has several of one product.

    Drops that name their order go first, then those that match whole orders, and early trips before late.
    """
    numbered = [
        (number, drop)
        for trips in itinerary.trips.values()
        for number, stops in enumerate(trips)
        for _, drops in stops
        for drop in drops
    ]
    drops = [drop for _, drop in sorted(numbered, key=lambda item: (len(item[1].orders) > 1, item[0]))]
    left = {order: order.litres for drop in drops for order in drop.orders}
    shares: Shares = {}
    for choose in (_whole_orders, _in_turn):
        for drop in drops:
            if id(drop) not in shares and (share := choose(drop, left)):
                shares[id(drop)] = share
                left.update({order: left[order] - litres for order, litres in share.items()})
    return shares


def _open_orders(drop: Drop, left: dict[Order, float]) -> list[Order]:
    return sorted((order for order in drop.orders if left[order] > EPS), key=lambda order: order.ready)


def _whole_orders(drop: Drop, left: dict[Order, float]) -> dict[Order, float]:
    if len(drop.orders) == 1:
        return {drop.orders[0]: drop.litres}
    orders = _open_orders(drop, left)[:MOST_ORDERS_COMBINED]
    for size in range(1, len(orders) + 1):
        for some in combinations(orders, size):
            if abs(sum(left[order] for order in some) - drop.litres) < EPS:
                return {order: left[order] for order in some}
    for order in orders:
        if left[order] <= drop.litres <= left[order] + order.most_litres - order.litres + EPS:
            return {order: drop.litres}
    return {}


def _in_turn(drop: Drop, left: dict[Order, float]) -> dict[Order, float]:
    """One order if any has enough left. Tolerances come next, and an excess goes on the last order."""
    orders, rest = _open_orders(drop, left), drop.litres
    if enough := [order for order in orders if left[order] >= rest - EPS]:
        return {enough[0]: rest}
    room = [(order, left[order]) for order in orders]
    room += [
        (order, order.most_litres - order.litres + min(left[order], 0))
        for order in dict.fromkeys([*orders, *drop.orders])
    ]
    share: dict[Order, float] = defaultdict(float)
    for order, litres in [*room, ((orders or drop.orders)[-1], rest)]:
        if (part := min(rest, litres)) > EPS:
            share[order] += part
            rest -= part
    return share or {drop.orders[-1]: drop.litres}
