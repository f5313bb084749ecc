"""VRPLIB solution files: route N is vehicle N's, clients count from 1, and 0 is a return to reload."""

import re
from itertools import count, groupby
from pathlib import Path
from typing import TYPE_CHECKING

from brvrp.io.atomic import write_atomically
from brvrp.io.files import read_file
from brvrp.io.vrplib_files import SCALES, SETTINGS, Rounding
from brvrp.model import Client, Day, Fault, InputError, Load, Plan, Route, Scenario, Stop, Trip, Truck, check
from brvrp.text import Text

if TYPE_CHECKING:
    from brvrp.solvers.builder import RouteBuilder

_ROUTE = re.compile(r"\s*Route\s*#?\s*(\d{1,9})\s*:([\d\s]*)", re.IGNORECASE)


def write_solution(scenario: Scenario, plan: Plan, path: str | Path, rounding: Rounding = "exact") -> None:
    """Write the routes and their cost."""
    day, trips = Day(scenario), {route.truck: route.trips for route in plan.routes}
    lines = []
    for number, truck in enumerate(scenario.trucks, 1):
        visits = [[str(day.place[stop.client]) for stop in trip.stops] for trip in trips.get(truck.id, ())]
        reload = f" {day.number(day.home(truck))} "
        lines.append(f"Route #{number}: {reload.join(map(' '.join, visits))}".rstrip())
    lines.append(f"Cost: {round(check(scenario, plan).figures.km * SCALES[rounding])}")
    write_atomically(path, "".join(f"{line}\n" for line in lines).encode())


def read_solution(scenario: Scenario, path: str | Path) -> Plan:
    """The solution as a plan for the instance, timed so as to be legal if it can be."""
    from brvrp.solvers.builder import RouteBuilder

    day, builder, routes = Day(scenario), RouteBuilder(scenario, SETTINGS.rules), []
    first = len(scenario.bases)
    for row, line in enumerate(read_file(path).text().splitlines(), 1):
        if not line.strip().lower().startswith("route"):
            continue
        found = _ROUTE.fullmatch(line)
        places = [int(word[:10]) for word in found[2].split()] if found else []
        if not found or found[1] not in day.trucks or max(places, default=0) >= len(day.places):
            cause = Text(
                "expected 'Route #N:' with a vehicle and clients of this instance",
                "esperava 'Route #N:' com um veículo e clientes desta instância",
            )
            raise InputError([Fault(cause, file=str(path), row=row)])
        runs = groupby(places, lambda place: place >= first)
        trips = [[scenario.clients[n - first] for n in trip] for away, trip in runs if away]
        routes.append(_route(builder, day, day.trucks[found[1]], trips))
    if not routes:
        raise InputError.of("has no 'Route #N:' line", "não tem nenhuma linha 'Route #N:'", file=path)
    return Plan(rules=SETTINGS.rules, weights=SETTINGS.weights, routes=tuple(routes))


def _route(builder: "RouteBuilder", day: Day, truck: Truck, trips: list[list[Client]]) -> Route:
    """A vehicle's load is a number of equal compartments; one that is overloaded runs past its last."""
    size, loaded = truck.compartments[0].litres, []
    for trip in trips:
        stops, compartments = [], count(1)
        for client in trip:
            units = range(round(day.demand(client) / size))
            loads = tuple(Load(compartment=next(compartments), order=client.id, litres=size) for _ in units)
            stops.append(Stop(client=client.id, start=0, loads=loads))
        loaded.append(Trip(start=0, stops=tuple(stops)))
    return builder.schedule(truck.id, loaded).route
