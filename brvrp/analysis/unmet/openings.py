"""Where more litres would fit in a plan, with every other delivery kept in its truck and its turn."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, permutations
from typing import TYPE_CHECKING

from brvrp.analysis.unmet.trial import Opening, Trial
from brvrp.analysis.unmet.volumes import SLACK_LITRES, carrying
from brvrp.model import Order, Route, Trip, Truck
from brvrp.model.checker import CLOCK_SLACK
from brvrp.model.day import BASE
from brvrp.model.rules import EPS

if TYPE_CHECKING:
    from brvrp.solvers.drafts import Drafter

Stops = list[tuple[str, Mapping[str, float]]]
"""A trip's clients, each with the litres of its orders."""

MOST_PARTS = 50
"""Trips over which a whole order is spread before giving up."""
MOST_COMPANIONS = 6
"""Other unmet orders, the nearest, that are tried on a trip that cannot go alone."""


class Openings:
    """Searches a trial plan with one scheduler and packer. With `bays` false, no truck waits for a bay."""

    def __init__(self, trial: Trial, drafter: "Drafter", bays: bool = True) -> None:
        self.trial, self.drafter, self.bays = trial, drafter, bays
        self.fleet, self.day = trial.fleet, trial.day

    def best(self, order: Order, only: Truck | None = None) -> tuple[Opening | None, Opening | None]:
        """The cheapest legal opening, or the first that is a gain; then the cheapest that a limit bars.

        A whole order takes several openings in a row, and the result may still fall short of it.
        """
        legal, barred = self._best_part(order, only)
        for _ in range(MOST_PARTS if order.whole else 0):
            if not legal or legal.serves(order):
                break
            more, _ = Openings(self.trial.after(legal), self.drafter, self.bays)._best_part(order, only)
            if not more:
                break
            legal = legal.then(more)
        return legal, barred if barred and barred.serves(order) else None

    def with_companions(self, order: Order) -> Opening | None:
        """A new trip that goes through one or two other clients with unmet orders."""
        trial, nearest = self.trial, self._nearest_unmet(order)
        for count in (1, 2):
            for others in permutations(nearest, count):
                for turn in range(count + 1):
                    chain = [*others[:turn], order, *others[turn:]]
                    for kind, trip in self._chain_trips(chain, order):
                        for truck in self.fleet.members[kind.id]:
                            if trial.has_time_for(truck, 0) and (
                                found := self._as_new_trip(truck, trip, order)
                            ):
                                if not found.bars:
                                    return found
                                break
        return None

    def lone_trips(self, kind: Truck, order: Order) -> Iterator[Trip]:
        """The order alone: as much as fits, and then one compartment of it, which is quicker to unload."""
        wanted = self.trial.wanted(order)
        if trip := self._packed(kind, [(order.client, {order.id: wanted})]):
            yield trip
            least = min(load.litres for load in trip.stops[0].loads)
            if self.day.scenario.unload_litres_per_minute and least < trip.stops[0].litres:
                yield from filter(None, [self._packed(kind, [(order.client, {order.id: least})])])

    def on_an_idle_truck(self, order: Order, not_before: float) -> Route | None:
        """The route of one more truck, like those of the fleet, that takes the order alone."""
        for kind in self.fleet.allowed(self.day.clients[order.client]):
            loadings = self._loadings_beside_a_twin(kind) if self.bays and self.day.scenario.base.bays else []
            for trip in self.lone_trips(kind, order):
                timed = self.drafter.schedule(kind.id, [trip], others=loadings, not_before=not_before)
                if not timed.cause:
                    return timed.route
        return None

    def _loadings_beside_a_twin(self, kind: Truck) -> list[Route]:
        """All routes. The twin borrows this truck's id, so its route takes that of one that loads alike."""
        day, minutes = self.day, self.day.loading_minutes(kind)
        others = (truck for truck in day.scenario.trucks if truck.id != kind.id)
        alias = min(others, key=lambda truck: abs(day.loading_minutes(truck) - minutes), default=kind)
        return [
            route.replace(truck=alias.id) if name == kind.id else route
            for name, route in self.trial.routes.items()
        ]

    def _best_part(self, order: Order, only: Truck | None) -> tuple[Opening | None, Opening | None]:
        trial, found = self.trial, dict[bool, Opening]()

        def beats(points: float, barred: bool = False) -> bool:
            return barred not in found or points < trial.balance(found[barred])

        kinds = self.fleet.allowed(self.day.clients[order.client])
        groups = [[only]] if only else [self.fleet.members[kind.id] for kind in kinds]
        groups = sorted(
            (g for g in groups if carrying(g[0], order)), key=lambda g: trial.at_best(g[0], order)
        )

        def openings() -> Iterator[Opening]:
            for trucks in groups:
                for truck in trucks:
                    for index in trial.trips_with_room(truck):
                        yield from self._on_trip(truck, index, order)
            for trucks in groups if trial.may_visit(order.client) else ():
                if beats(trial.at_best(trucks[0], order)):
                    yield from self._on_new_trip(trucks, order)

        for opening in openings():
            if beats(trial.balance(opening), bool(opening.bars)):
                found[bool(opening.bars)] = opening
            if not beats(0):
                break
        return found.get(False), found.get(True)

    def _on_new_trip(self, trucks: Sequence[Truck], order: Order) -> Iterator[Opening]:
        """On the first of these trucks, all of a kind, that has the time."""
        client = self.day.clients[order.client]
        place = self.day.place[client.id]
        out, back = self.day.road(BASE, place), self.day.road(place, BASE)
        least = out[1] + client.stop_minutes + back[1] if out and back else math.inf
        for truck in trucks if math.isfinite(least) else ():
            for trip in self.lone_trips(truck, order) if self.trial.has_time_for(truck, least) else ():
                if opening := self._as_new_trip(truck, trip, order):
                    yield opening
                    return

    def _as_new_trip(self, truck: Truck, trip: Trip, order: Order) -> Opening | None:
        trips = self.trial.trips(truck)
        for turn in range(len(trips), self.trial.frozen(truck) - 1, -1):
            if route := self._timed(truck, [*trips[:turn], trip, *trips[turn:]]):
                return self.trial.opening(route, None, order, self._bars(trip))
        return None

    def _on_trip(self, truck: Truck, index: int, order: Order) -> Iterator[Opening]:
        """At the client's stop, or else at each turn of the trip."""
        trips, old = self.trial.trips(truck), _stops_of(self.trial.trips(truck)[index])
        clients = [client for client, _ in old]
        joins = order.client in clients
        if joins or self.trial.may_visit(order.client):
            for turn in [clients.index(order.client)] if joins else range(len(old) + 1):
                if not (trip := self._topped_up(truck, trips[index], turn, joins, order)):
                    return
                if route := self._timed(truck, [*trips[:index], trip, *trips[index + 1 :]]):
                    yield self.trial.opening(route, index + 1, order, self._bars(trip))

    def _topped_up(self, truck: Truck, trip: Trip, turn: int, joins: bool, order: Order) -> Trip | None:
        """The trip packed anew with more of the order, and no less of anything at any stop."""
        old, used = _stops_of(trip), {load.compartment for stop in trip.stops for load in stop.loads}
        room = self.day.capacity[truck.id] - sum(stop.litres for stop in trip.stops)
        empty = [part.litres for n, part in enumerate(truck.compartments, 1) if n not in used]
        there = old[turn][1] if joins else {}
        kept = [*old[:turn], (order.client, there), *old[turn + joins :]]
        for litres in sorted({min(self.trial.wanted(order), most) for most in (room, *empty)}, reverse=True):
            stop = (order.client, {**there, order.id: there.get(order.id, 0) + litres})
            packed = self._packed(truck, [*kept[:turn], stop, *kept[turn + 1 :]])
            if packed and len(new := _stops_of(packed)) == len(kept):
                pairs = zip(kept, new, strict=True)
                whole = all(now.get(id, 0) >= was[id] - EPS for (_, was), (_, now) in pairs for id in was)
                if whole and new[turn][1].get(order.id, 0) > there.get(order.id, 0) + SLACK_LITRES:
                    return packed
        return None

    def _nearest_unmet(self, order: Order) -> list[Order]:
        day, place = self.day, self.day.place[order.client]

        def minutes(other: Order) -> float:
            roads = day.road(place, day.place[other.client]), day.road(day.place[other.client], place)
            return min((road[1] for road in roads if road), default=math.inf)

        others = {
            other.client: other
            for other in map(day.orders.__getitem__, self.trial.unmet)
            if other.client != order.client and self.trial.may_visit(other.client)
        }
        return sorted(others.values(), key=minutes)[:MOST_COMPANIONS]

    def _chain_trips(self, chain: list[Order], order: Order) -> Iterator[tuple[Truck, Trip]]:
        """For each kind that could drive it: a compartment for each other order, and the rest for this."""
        day, places = self.day, [BASE, *(self.day.place[link.client] for link in chain), BASE]
        if not all(roads := [day.road(a, b) for a, b in pairwise(places)]):
            return
        driving = sum(road[1] for road in roads if road)
        for kind in self.fleet.allowed(day.clients[order.client]):
            able = all(day.may_serve(kind, day.clients[o.client]) and carrying(kind, o) for o in chain)
            if able and driving <= self.fleet.longest_day(kind) + CLOCK_SLACK:
                litres = {o.id: self._least_share(kind, o) for o in chain if o is not order}
                litres[order.id] = min(self.trial.wanted(order), kind.capacity - sum(litres.values()))
                stops: Stops = [(link.client, {link.id: max(litres[link.id], 0)}) for link in chain]
                trip = self._packed(kind, stops)
                if trip and len(trip.stops) == len(chain):
                    pairs = zip(chain, trip.stops, strict=True)
                    if all(stop.litres >= o.litres - EPS for o, stop in pairs if o.whole):
                        yield kind, trip

    def _least_share(self, kind: Truck, order: Order) -> float:
        wanted = self.trial.wanted(order)
        return wanted if order.whole else min(wanted, *(part.litres for part in carrying(kind, order)))

    def _packed(self, truck: Truck, stops: Stops) -> Trip | None:
        from brvrp.solvers.drafts import Drop

        trip = self.drafter.pack(truck.id, [Drop(*stop) for stop in stops]).trip
        return trip if trip.stops else None

    def _timed(self, truck: Truck, trips: Sequence[Trip]) -> Route | None:
        trial, queues = self.trial, self.bays and self.day.scenario.base.bays
        others = [route for route in trial.routes.values() if route.truck != truck.id] if queues else []
        timed = self.drafter.schedule(
            truck.id,
            trips[trial.frozen(truck) :],
            others=others,
            not_before=trial.free_at(truck),
            keep=trial.past(truck),
        )
        return None if timed.cause else timed.route

    def _bars(self, trip: Trip) -> tuple[str, ...]:
        day, rules = self.day, self.trial.plan.rules
        hops = ((day.clients[a.client], day.clients[b.client], b.litres) for a, b in pairwise(trip.stops))
        return tuple(sorted({bar for hop in hops for bar in day.hop_bars(rules, *hop)}))


def _stops_of(trip: Trip) -> Stops:
    stops: Stops = []
    for stop in trip.stops:
        litres: dict[str, float] = {}
        for load in stop.loads:
            litres[load.order] = litres.get(load.order, 0) + load.litres
        stops.append((stop.client, litres))
    return stops
