"""A day as PyVRP can best take it, under preset C1 and the `distance` objective.

PyVRP has several trips, windows, ready times, shifts and longest days. It cannot split a delivery, so the
demand is cut into pieces beforehand, in one of two ways: by client, or by order, which lets a client be
shared. Pieces are optional and carry prizes. Barred hops and barred trucks are prohibitive roads.

What it cannot express: the hop limit sees only a stop's first piece, and compartments are only a total
capacity, except that a one-compartment truck takes only pieces that fill it. The latter is in its favour.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from brvrp.model import Client, Day, Rules, Scenario, Truck

TENTHS = 10
"""PyVRP counts in whole numbers: tenths of a km, of a minute and of a unit."""
PRIZE_KM = 2000
"""For each unit served: more than any detour, and low enough for its penalties to keep up."""
PENALTIES = (700, 2500)
"""Its highest penalty, in the order to try them. The default starts so high that it hardly tries a tight
plan in ten seconds, and leaves fuel behind. With the first, it finds nothing feasible for a short fleet."""
BARRED, NEVER = 10**6, 10**8


class Piece(NamedTuple):
    client: Client
    litres: float
    ready: float
    product: str | None


def pieces(day: Day, by_order: bool) -> list[Piece]:
    found = []
    for client in day.scenario.clients:
        largest = max((t.capacity for t in day.scenario.trucks if day.may_serve(t, client)), default=0)
        orders = day.orders_of[client.id] if largest else []
        for lot in [[order] for order in orders] if by_order and not client.single_visit else [orders]:
            rest, product = sum(order.litres for order in lot), lot[0].product if len(lot) == 1 else None
            while rest > 0:
                found.append(Piece(client, min(rest, largest), max(order.ready for order in lot), product))
                rest = 0 if client.single_visit else rest - largest
    return found


def takes(day: Day, truck: Truck, piece: Piece) -> bool:
    if len(truck.compartments) == 1:
        fills = (
            piece.litres == truck.capacity and piece.product and truck.compartments[0].carries(piece.product)
        )
        return bool(fills) and day.may_serve(truck, piece.client)
    return day.may_serve(truck, piece.client)


def matrices(day: Day, lots: list[Piece]) -> tuple[np.ndarray, np.ndarray]:
    """A stop's fixed minutes go on the roads that leave it, so that pieces of one client share them."""
    clients = [None, *(piece.client for piece in lots)]
    km, minutes = np.zeros((2, len(clients), len(clients)), np.int64)
    for i, origin in enumerate(clients):
        for j, to in enumerate(clients):
            if origin is not to:
                road = day.road(*(day.place[client.id] if client else 0 for client in (origin, to)))
                if not road or (origin and to and day.hop_bars(Rules(), origin, to, lots[j - 1].litres)):
                    km[i, j] = minutes[i, j] = BARRED
                else:
                    km[i, j] = round(TENTHS * road[0])
                    minutes[i, j] = round(TENTHS * (road[1] + (origin.stop_minutes if origin else 0)))
    return km, minutes


def problem(day: Day, lots: list[Piece]) -> pyvrp.ProblemData:
    scenario, (km, minutes) = day.scenario, matrices(day, lots)

    def ticks(value: float) -> int:
        return round(min(TENTHS * value, NEVER))

    clients = [
        pyvrp.Client(
            number,
            delivery=[ticks(litres / scenario.unit_litres)],
            service_duration=ticks(day.unloading_minutes(client, litres) - client.stop_minutes),
            tw_early=ticks(client.window[0]) if client.window else 0,
            tw_late=ticks(client.window[1]) if client.window else NEVER,
            release_time=ticks(ready),
            prize=ticks(PRIZE_KM * litres / scenario.unit_litres),
            required=False,
        )
        for number, (client, litres, ready, _) in enumerate(lots, 1)
    ]
    kinds = Counter(
        (
            t.capacity,
            day.hours(t),
            t.max_minutes,
            t.max_trips,
            (True, *(takes(day, t, piece) for piece in lots)),
        )
        for t in scenario.trucks
    )
    vehicles = [
        pyvrp.VehicleType(
            count,
            capacity=[ticks(capacity / scenario.unit_litres)],
            tw_early=ticks(hours[0]),
            tw_late=ticks(hours[1]),
            shift_duration=ticks(longest or NEVER),
            profile=profile,
            reload_depots=[0],
            max_reloads=(trips or 20) - 1,
        )
        for profile, ((capacity, hours, longest, trips, _), count) in enumerate(kinds.items())
    ]
    open_roads = [np.array(kind[-1]) | np.eye(len(km), dtype=bool) for kind in kinds]
    places = [pyvrp.Location(place.lon, place.lat) for place in (scenario.base, *(p.client for p in lots))]
    return pyvrp.ProblemData(
        locations=places,
        clients=clients,
        depots=[pyvrp.Depot(0, service_duration=ticks(scenario.base.load_minutes))],
        vehicle_types=vehicles,
        distance_matrices=[np.where(roads, km, BARRED) for roads in open_roads],
        duration_matrices=[np.where(roads, minutes, BARRED) for roads in open_roads],
    )


def solve(scenario: Scenario, by_order: bool, penalty: float, seconds: float, seed: int) -> dict | None:
    """Units unmet and km, or `None` if PyVRP found nothing feasible."""
    day = Day(scenario)
    data = problem(day, pieces(day, by_order))
    params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=penalty))
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, display=False, params=params).best
    if not best.is_feasible():
        return None
    ordered = sum(order.litres for order in scenario.orders) / scenario.unit_litres
    served = sum(route.delivery()[0] for route in best.routes()) / TENTHS
    return {"unmet": ordered - served, "km": best.distance() / TENTHS}
