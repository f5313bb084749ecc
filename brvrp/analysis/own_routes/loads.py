"""Puts all that a trip carries in compartments, even where that breaks a rule."""

from collections import defaultdict

from brvrp.analysis.own_routes.shares import Shares
from brvrp.analysis.relaxation import Relaxation
from brvrp.io.sheets.routes import Stops
from brvrp.model import Load, Stop, Trip, Truck
from brvrp.model.parameters import EPS

ATTEMPTS = (
    (), ("weight",), ("min_fill",), ("product",), ("weight", "min_fill"), ("weight", "product"),
    ("min_fill", "product"), ("weight", "min_fill", "product"),
)  # fmt: skip
"""The rules to lift, the fewest first, until everything fits."""


def loaded(relaxation: Relaxation, truck: Truck, stops: Stops, shares: Shares) -> Trip:
    """The trip with its loads: legal ones if any exist, and otherwise ones that break as little as can be."""
    from brvrp.solvers.builder import Drop

    wanted = []
    for client, drops in stops:
        litres: dict[str, float] = defaultdict(float)
        for order, amount in (share for drop in drops for share in shares[id(drop)].items()):
            litres[order.id] += amount
        wanted.append(Drop(client, litres))
    for lifted in ATTEMPTS:
        if lifted == ATTEMPTS[-1] or all(map(relaxation.uses, lifted)):
            packed = relaxation.builder(*lifted).pack(truck.id, wanted)
            if not packed.short:
                return packed.trip
    return _overfilled(truck, [(drop.client, dict(drop.litres)) for drop in wanted])


def _overfilled(truck: Truck, stops: list[tuple[str, dict[str, float]]]) -> Trip:
    """For a trip that no choice fits. Its litres stay as they are, for the checker to refuse.

    Each order takes the compartments nearest to its size. The last one left takes all that remains.
    """
    free, trip = dict(enumerate(truck.compartments, 1)), []
    for client, orders in stops:
        loads = []
        for order, litres in orders.items():
            while litres > EPS:
                number = min(
                    free, key=lambda n: abs(free[n].litres - litres), default=len(truck.compartments)
                )
                part = free.pop(number, None)
                amount = min(part.litres, litres) if part and free else litres
                loads.append(Load(compartment=number, order=order, litres=amount))
                litres -= amount
        trip.append(Stop(client=client, start=0, loads=tuple(loads)))
    return Trip(start=0, stops=tuple(trip))
