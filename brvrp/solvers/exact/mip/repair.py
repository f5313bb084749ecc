"""Turns the model's tours into legal routes, with the packer and the scheduler that the other solvers use.

The model knows nothing of compartments, weights, whole orders, windows, breaks, bays, stock, due times or the
hop limit's link to the drop. A tour that breaks one is reordered if that is enough, or loses stops or litres.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from brvrp.model import Day, Order, Route, Rules, Stop, Trip, Truck
from brvrp.model.day import admits
from brvrp.model.parameters import EPS
from brvrp.solvers.builder import Drop, RouteBuilder
from brvrp.solvers.exact.mip.model import Tour
from brvrp.text import Text

MOST_PLACES_TRIED = 4
"""A trip is tried at so many of the last places in its truck's day, and at the first."""

_LOAD = Text(
    "the truck's compartments or its base cannot supply those drops",
    "os compartimentos ou a base do caminhão não atendem essas entregas",
)
_ROADS = Text("a leg is barred or has no road", "um trecho é proibido ou não tem estrada")
_TIMES = Text(
    "it does not fit the windows, working hours, breaks and bays",
    "não cabe nas janelas, na jornada, nas pausas e nas baias",
)

Stops = Sequence[Stop]


class Repair:
    """`routes` are legal, and `notes` has a line for each tour that had to change."""

    def __init__(self, day: Day, rules: Rules, builder: RouteBuilder, tours: Iterable[Tour]) -> None:
        self.day, self.rules, self.builder = day, rules, builder
        self.routes: list[Route] = []
        self.notes: list[Text] = []
        self.drawn: dict[tuple[str, str], float] = defaultdict(float)
        for number, own in itertools.groupby(tours, key=lambda tour: tour.truck):
            truck = day.scenario.trucks[number]
            route = Route(truck=truck.id, trips=())
            for trip, tour in enumerate(own, 1):
                route = self._add(truck, route, trip, self._wanted(tour))
            if route.trips:
                self.routes.append(route)

    def _wanted(self, tour: Tour) -> dict[str, float]:
        """Litres by client. One that gets all its rounded units is meant to get all that it ordered."""
        unit, wanted = self.day.scenario.unit_litres, {}
        for place, units in tour.drops.items():
            client = self.day.scenario.clients[place - 1]
            demand = self.day.demand(client)
            if units:
                wanted[client.id] = demand if units >= round(demand / unit) else units * unit
        return wanted

    def _add(self, truck: Truck, route: Route, trip: int, wanted: dict[str, float]) -> Route:
        """The route with as much of the trip as can legally be added."""

        def lost(stops: Stops) -> float:
            return sum(wanted.values()) - sum(min(stop.litres, wanted[stop.client]) for stop in stops)

        stops = self._load(truck, wanted, tolerant=False)
        if lost(stops) > EPS:
            stops = min(stops, self._load(truck, wanted, tolerant=True), key=lost)
        causes = [_LOAD] if lost(stops) > EPS else []
        placed = self._place(route, [stops])
        if stops and not placed:
            causes.append(_TIMES if self._drivable(truck, stops) else _ROADS)
            largest_first, stops = sorted(stops, key=lambda stop: -stop.litres), ()
            for stop in largest_first:
                if attempt := self._place(route, _with_stop(stops, stop)):
                    placed, stops = attempt, attempt[1]
        if causes:
            self.notes.append(_note(truck, trip, causes, lost(stops)))
        for load in (load for stop in stops for load in stop.loads):
            self.drawn[self.day.home(truck).id, self.day.orders[load.order].product] += load.litres
        return placed[0] if placed else route

    def _load(self, truck: Truck, wanted: dict[str, float], tolerant: bool) -> Stops:
        """The model visits a client once, so a whole order that does not all fit stays behind."""
        home = self.day.home(truck)
        behind = {
            order.id for name in wanted for order in self.day.orders_of[name] if not admits(order, home)
        }
        while True:
            stock = {name: held - self.drawn[home.id, name] for name, held in (home.stock or {}).items()}
            drops = [self._drop(truck, *want, tolerant, behind, stock) for want in wanted.items()]
            stops, served = self.builder.pack(truck.id, drops).trip.stops, dict[Order, float]()
            for load in (load for stop in stops for load in stop.loads):
                order = self.day.orders[load.order]
                served[order] = served.get(order, 0) + load.litres
            in_part = [order for order, got in served.items() if order.whole and got < order.litres - EPS / 2]
            if not in_part:
                return stops
            behind.add(in_part[-1].id)

    def _drop(
        self,
        truck: Truck,
        client: str,
        litres: float,
        tolerant: bool,
        behind: set[str],
        stock: dict[str, float],
    ) -> Drop:
        """Share the litres among the orders that the truck can carry: the urgent first, then the largest."""
        shares = {}
        for order in sorted(self.day.orders_of[client], key=lambda order: (not order.urgent, -order.litres)):
            sizes = [part for part in truck.compartments if part.carries(order.product)]
            held = stock.get(order.product, math.inf)
            share, most = (
                min(order.litres, litres, held),
                min(order.most_litres if tolerant else order.litres, held),
            )
            least = min((min([self.rules.min_fill * p.litres, *p.marks]) for p in sizes), default=most + 1)
            complete = share > order.litres - EPS
            if (
                share > EPS
                and least <= most + EPS
                and order.id not in behind
                and (complete or not order.whole)
            ):
                shares[order.id], litres = most if complete else share, litres - share
                stock[order.product] = held - shares[order.id]
        return Drop(client, shares)

    def _place(self, route: Route, choices: Iterable[Stops]) -> tuple[Route, Stops] | None:
        """The route with the first of these trips that fits in it, as late in the day as it does."""
        places = dict.fromkeys([*range(len(route.trips), -1, -1)[:MOST_PLACES_TRIED], 0])
        truck = self.day.trucks[route.truck]
        for stops, at in itertools.product((one for one in choices if self._drivable(truck, one)), places):
            trips = [*route.trips[:at], Trip(start=0, stops=tuple(stops)), *route.trips[at:]]
            timed = self.builder.schedule(route.truck, trips, others=self.routes)
            if timed.cause is None:
                return timed.route, stops
        return None

    def _drivable(self, truck: Truck, stops: Stops) -> bool:
        day, home = self.day, self.day.home(truck)
        places = [day.number(home), *(day.place[stop.client] for stop in stops), day.number(home)]
        return (
            bool(stops)
            and all(day.road(*leg) for leg in itertools.pairwise(places))
            and not any(
                day.hop_bars(self.rules, day.clients[a.client], day.clients[b.client], b.litres, home)
                for a, b in itertools.pairwise(stops)
            )
        )


def _with_stop(stops: Stops, stop: Stop) -> Iterator[Stops]:
    return ((*stops[:at], stop, *stops[at:]) for at in range(len(stops), -1, -1))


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
