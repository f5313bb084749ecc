"""VRPLIB solution files: route N is vehicle N's, clients count from 1, and 0 is a return to reload."""

import math
import re
from itertools import count, groupby, pairwise
from pathlib import Path

from brvrp.io.atomic import write_atomically
from brvrp.io.files import read_file
from brvrp.io.vrplib_files import SCALES, SETTINGS, Rounding
from brvrp.model import Client, Day, Fault, InputError, Load, Plan, Route, Scenario, Stop, Trip, Truck, check
from brvrp.text import Text

_ROUTE = re.compile(r"\s*Route\s*#?\s*(\d{1,9})\s*:([\d\s]*)", re.IGNORECASE)


def write_solution(scenario: Scenario, plan: Plan, path: str | Path, rounding: Rounding = "exact") -> None:
    """Write the routes and their cost."""
    day, trips = Day(scenario), {route.truck: route.trips for route in plan.routes}
    lines = []
    for number, truck in enumerate(scenario.trucks, 1):
        visits = [[str(day.place[stop.client]) for stop in trip.stops] for trip in trips.get(truck.id, ())]
        lines.append(f"Route #{number}: {' 0 '.join(map(' '.join, visits))}".rstrip())
    lines.append(f"Cost: {round(check(scenario, plan).figures.km * SCALES[rounding])}")
    write_atomically(path, "".join(f"{line}\n" for line in lines).encode())


def read_solution(scenario: Scenario, path: str | Path) -> Plan:
    """The solution as a plan for the instance, timed so as to be legal if it can be."""
    day, routes = Day(scenario), []
    for row, line in enumerate(read_file(path).text().splitlines(), 1):
        if not line.strip().lower().startswith("route"):
            continue
        found = _ROUTE.fullmatch(line)
        places = [int(word[:10]) for word in found[2].split()] if found else []
        if not found or found[1] not in day.trucks or max(places, default=0) > len(scenario.clients):
            cause = Text(
                "expected 'Route #N:' with a vehicle and clients of this instance",
                "esperava 'Route #N:' com um veículo e clientes desta instância",
            )
            raise InputError([Fault(cause, file=str(path), row=row)])
        trips = [[scenario.clients[n - 1] for n in trip] for away, trip in groupby(places, bool) if away]
        routes.append(_route(day, day.trucks[found[1]], trips))
    if not routes:
        raise InputError.of("has no 'Route #N:' line", "não tem nenhuma linha 'Route #N:'", file=path)
    return Plan(rules=SETTINGS.rules, weights=SETTINGS.weights, routes=tuple(routes))


def _drive(day: Day, origin: Client | None, destination: Client | None) -> float:
    return day.km(*(day.place[client.id] if client else 0 for client in (origin, destination))) or 0.0


def _route(day: Day, truck: Truck, trips: list[list[Client]]) -> Route:
    """Leave as late as the windows allow, which makes the day as short as it can be."""
    opens, now = day.hours(truck)
    visits: list[Client | None] = [*(client for trip in trips for client in (None, *trip)), None]
    for after, visit in pairwise(reversed(visits)):
        now -= _drive(day, visit, after)
        if visit:
            now = min(now - visit.stop_minutes, visit.window[1] if visit.window else math.inf)
    now = max(now, opens) if math.isfinite(now) else opens
    timed, size = [], truck.compartments[0].litres
    for trip in trips:
        start = now = max(now, *(day.orders[client.id].ready for client in trip))
        stops, compartments = [], count(1)
        for last, client in zip([None, *trip], trip, strict=False):
            now = max(now + _drive(day, last, client), client.window[0] if client.window else 0)
            units = range(round(day.demand(client) / size))
            loads = tuple(Load(compartment=next(compartments), order=client.id, litres=size) for _ in units)
            stops.append(Stop(client=client.id, start=now, loads=loads))
            now += client.stop_minutes
        now += _drive(day, trip[-1], None)
        timed.append(Trip(start=start, stops=tuple(stops)))
    return Route(truck=truck.id, trips=tuple(timed))
