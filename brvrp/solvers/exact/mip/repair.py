"""Turns the model's tours into legal routes.

The model knows nothing of compartments, products, windows, ready times or the hop limit's link to the drop.
A tour that breaks one of these is reordered if that is enough, and otherwise loses stops or litres.
"""

import itertools
import math
from collections.abc import Iterable, Iterator

from brvrp.model import Client, Day, Load, Route, Rules, Stop, Trip, Truck
from brvrp.model.day import BASE
from brvrp.model.rules import EPS
from brvrp.solvers.exact.mip.model import Tour
from brvrp.text import Text

Cargo = dict[str, list[Load]]
"""A trip's loads by client, in the order of its stops."""

_COMPARTMENTS = Text(
    "its compartments cannot hold those drops", "seus compartimentos não comportam essas entregas"
)
_ROADS = Text("a leg is barred or has no road", "um trecho é proibido ou não tem estrada")
_TIMES = Text("it does not fit the windows and working hours", "não cabe nas janelas e na jornada")


class Repair:
    """`routes` are legal, and `notes` has a line for each tour that had to change."""

    def __init__(self, day: Day, rules: Rules, tours: Iterable[Tour]) -> None:
        self.day, self.rules = day, rules
        self.routes: list[Route] = []
        self.notes: list[Text] = []
        for number, own in itertools.groupby(tours, key=lambda tour: tour.truck):
            truck, route = day.scenario.trucks[number], list[Cargo]()
            for trip, tour in enumerate(own, 1):
                route = self._add(truck, route, trip, self._wanted(tour))
            if trips := self._timetable(truck, route):
                self.routes.append(Route(truck=truck.id, trips=tuple(trips)))

    def _wanted(self, tour: Tour) -> dict[str, float]:
        """Litres by client. One that gets all its rounded units is meant to get all that it ordered."""
        unit, wanted = self.day.scenario.unit_litres, {}
        for place, units in tour.drops.items():
            client = self.day.scenario.clients[place - 1]
            demand = self.day.demand(client)
            if units:
                wanted[client.id] = demand if units >= round(demand / unit) else units * unit
        return wanted

    def _add(self, truck: Truck, route: list[Cargo], trip: int, wanted: dict[str, float]) -> list[Cargo]:
        """The route with as much of the trip as can legally be added."""
        cargo = self._load(truck, wanted)
        causes = [_COMPARTMENTS] if _litres(cargo) < sum(wanted.values()) - EPS else []
        placed = self._place(truck, route, [cargo])
        if cargo and not placed:
            causes.append(_TIMES if self._drivable(cargo) else _ROADS)
            whole, cargo = cargo, {}
            for client in sorted(whole, key=lambda client: -wanted[client]):
                if attempt := self._place(truck, route, _with_stop(cargo, client, whole[client])):
                    placed, cargo = attempt, attempt[1]
        if causes:
            self.notes.append(_note(truck, trip, causes, sum(wanted.values()) - _litres(cargo)))
        return placed[0] if placed else route

    def _load(self, truck: Truck, wanted: dict[str, float]) -> Cargo:
        """Fill the hardest compartments first, each with the order that fills it most, then the largest."""
        rest, cargo = dict(wanted), {client: list[Load]() for client in wanted}
        left = {order: order.litres for client in wanted for order in self.day.orders_of[client]}
        numbered = enumerate(truck.compartments, 1)
        for number, compartment in sorted(
            numbered, key=lambda item: (item[1].products is None, -item[1].litres)
        ):
            offers = {
                order: min(compartment.litres, left[order], rest[order.client])
                for order in left
                if compartment.carries(order.product)
            }
            order = max(offers, key=lambda order: (offers[order], left[order]), default=None)
            if order and offers[order] >= max(self.rules.min_fill * compartment.litres - EPS / 2, EPS):
                cargo[order.client].append(Load(compartment=number, order=order.id, litres=offers[order]))
                left[order] -= offers[order]
                rest[order.client] -= offers[order]
        return {client: loads for client, loads in cargo.items() if loads}

    def _place(
        self, truck: Truck, route: list[Cargo], choices: Iterable[Cargo]
    ) -> tuple[list[Cargo], Cargo] | None:
        """The route with the first of these trips that fits in it, as late in the day as it does."""
        for cargo in filter(self._drivable, choices):
            for at in range(len(route), -1, -1):
                if self._timetable(truck, longer := [*route[:at], cargo, *route[at:]]):
                    return longer, cargo
        return None

    def _drivable(self, cargo: Cargo) -> bool:
        day = self.day
        places = [BASE, *(day.place[client] for client in cargo), BASE]
        return (
            bool(cargo)
            and all(day.road(*leg) for leg in itertools.pairwise(places))
            and not any(
                day.hop_bars(self.rules, day.clients[a], day.clients[b], _litres({b: cargo[b]}))
                for a, b in itertools.pairwise(cargo)
            )
        )

    def _timetable(self, truck: Truck, route: list[Cargo]) -> list[Trip] | None:
        """The trips, ending as early as they can and then starting as late; `None` if they do not fit."""
        steps = [step for cargo in route for step in self._steps(cargo)]
        earliest, latest = self.day.hours(truck)
        *starts, end = _starts(steps, earliest)
        if end > latest + EPS or any(
            start > step[1] + EPS for start, step in zip(starts, steps, strict=True)
        ):
            return None
        outset = end
        for _, closes, minutes in reversed(steps):
            outset = min(outset - minutes, closes)
        if truck.max_minutes is not None and end - outset > truck.max_minutes + EPS:
            return None
        times = (round(start, 3) for start in _starts(steps, outset))
        return [
            Trip(
                start=next(times),
                stops=tuple(
                    Stop(client=c, start=next(times), loads=tuple(loads)) for c, loads in cargo.items()
                ),
            )
            for cargo in route
        ]

    def _steps(self, cargo: Cargo) -> Iterator[tuple[float, float, float]]:
        """For the loading and for each stop: when it may start, and the minutes until the next can."""
        day = self.day
        places = [BASE, *(day.place[client] for client in cargo), BASE]
        drives = (road[1] for leg in itertools.pairwise(places) if (road := day.road(*leg)))
        ready = max(day.orders[load.order].ready for loads in cargo.values() for load in loads)
        yield ready, math.inf, day.scenario.base.load_minutes + next(drives)
        for name, drive in zip(cargo, drives, strict=True):
            client: Client = day.clients[name]
            opens, closes = client.window or (0, math.inf)
            yield opens, closes, day.unloading_minutes(client, _litres({name: cargo[name]})) + drive


def _starts(steps: list[tuple[float, float, float]], now: float) -> Iterator[float]:
    """When each step starts, and when the last one ends."""
    for opens, _, minutes in steps:
        yield (now := max(now, opens))
        now += minutes
    yield now


def _litres(cargo: Cargo) -> float:
    return sum(load.litres for loads in cargo.values() for load in loads)


def _with_stop(cargo: Cargo, client: str, loads: list[Load]) -> Iterator[Cargo]:
    stops = list(cargo.items())
    return (dict([*stops[:at], (client, loads), *stops[at:]]) for at in range(len(stops), -1, -1))


def _note(truck: Truck, trip: int, causes: list[Text], lost_litres: float) -> Text:
    why = Text("; ".join(cause.en for cause in causes), "; ".join(cause.pt for cause in causes))
    if lost_litres > EPS:
        remedy = Text.of(
            "{litres:,.0f} L were left out", "{litres:,.0f} L ficaram de fora", litres=lost_litres
        )
    else:
        remedy = Text("Its stops were reordered", "As paradas foram reordenadas")
    return Text.of(
        "The model's trip {trip} of truck {truck} was illegal: {why}. {remedy}.",
        "A viagem {trip} do caminhão {truck} no modelo era inviável: {why}. {remedy}.",
        trip=trip,
        truck=truck.id,
        why=why,
        remedy=remedy,
    )
