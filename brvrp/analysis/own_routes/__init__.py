"""Turns a planner's own routes into a plan, so that the checker can score it like any other.

The sheet gives no times or compartments. They are chosen in the planner's favour: a rule is reported as
broken only where no choice was found that keeps it.
"""

from collections import defaultdict
from itertools import combinations

from brvrp.analysis.own_routes.stowage import stow
from brvrp.analysis.own_routes.timetable import timed
from brvrp.io.sheets.routes import Drop, Itinerary, Stops, read_routes
from brvrp.model import Day, Load, Order, Plan, Route, Scenario, Settings, Truck, check
from brvrp.model.rules import EPS
from brvrp.version import __version__

__all__ = ["Itinerary", "plan_of_routes", "read_routes"]

MOST_ORDERS_COMBINED = 10


def plan_of_routes(scenario: Scenario, itinerary: Itinerary, settings: Settings | None = None) -> Plan:
    """The routes as a plan of the solver `manual`, under these rules and weights. It may be illegal."""
    settings, day = settings or Settings(), Day(scenario)
    shares = _share_out(itinerary)
    routes = []
    for id, trips in itinerary.trips.items():
        truck = day.trucks[id]
        loaded = [_loaded(truck, stops, shares, settings.rules.min_fill) for stops in trips]
        routes.append(Route(truck=id, trips=timed(day, truck, loaded)))
    plan = Plan(
        scenario=scenario.name,
        version=__version__,
        solver="manual",
        rules=settings.rules,
        weights=settings.weights,
        routes=tuple(routes),
    )
    return plan.model_copy(update={"figures": check(scenario, plan).figures})


Shares = dict[int, dict[Order, float]]
"""Litres from each order, by the `id` of the drop."""


def _share_out(itinerary: Itinerary) -> Shares:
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
    return {}


def _in_turn(drop: Drop, left: dict[Order, float]) -> dict[Order, float]:
    """One order if any has enough left. An excess goes on the last order, for the checker to see."""
    orders, rest = _open_orders(drop, left) or [drop.orders[-1]], drop.litres
    if enough := [order for order in orders if left[order] >= rest - EPS]:
        return {enough[0]: rest}
    share = {}
    for order in orders:
        if rest > EPS:
            share[order] = rest if order is orders[-1] else min(rest, left[order])
            rest -= share[order]
    return share


def _loaded(truck: Truck, stops: Stops, shares: Shares, min_fill: float) -> list[tuple[str, list[Load]]]:
    litres: dict[tuple[int, Order], float] = defaultdict(float)
    for number, (_, drops) in enumerate(stops):
        for drop in drops:
            for order, amount in shares[id(drop)].items():
                litres[number, order] += amount
    loads: list[list[Load]] = [[] for _ in stops]
    parcels = [(order, amount) for (_, order), amount in litres.items()]
    for (number, _), own in zip(litres, stow(truck, parcels, min_fill), strict=True):
        loads[number] += own
    return [(client, own) for (client, _), own in zip(stops, loads, strict=True)]
