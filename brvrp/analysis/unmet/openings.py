"""Where more litres would fit in a plan, with every other delivery kept in its truck and its turn."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, permutations
from typing import TYPE_CHECKING

from brvrp.analysis.unmet.cargo import Packer
from brvrp.analysis.unmet.trial import Opening, Trial
from brvrp.analysis.unmet.volumes import carrying
from brvrp.model import Order, Route, Trip, Truck

if TYPE_CHECKING:
    from brvrp.solvers.builder import RouteBuilder

MOST_PARTS = 50
"""Trips over which a whole order is spread before giving up."""
MOST_COMPANIONS = 6
"""Other unmet orders, the nearest, that are tried on a trip that cannot go alone."""


@dataclass(frozen=True)
class Openings:
    """Searches a trial plan with one packer and one scheduler."""

    trial: Trial
    packer: Packer
    scheduler: "RouteBuilder"
    bays: bool = True
    """Whether a truck waits for a free bay."""

    def best(self, order: Order) -> tuple[Opening | None, Opening | None]:
        """The cheapest legal opening, or the first that is a gain; then the cheapest that a limit bars.

        A whole order may take several openings in a row, and the result may still fall short of it.
        """
        trial, found = self.trial, dict[bool, Opening]()

        def beats(points: float, barred: bool = False) -> bool:
            return barred not in found or points < trial.balance(found[barred])

        def openings() -> Iterator[Opening]:
            groups = self._groups(order)
            yield from self._on_planned_trips(groups, order, barred_too=True)
            for trucks in groups:
                if beats(trial.at_best(trucks[0], order)):
                    yield from self._on_new_trip(trucks, order)

        for opening in openings():
            if beats(trial.balance(opening), bool(opening.bars)):
                found[bool(opening.bars)] = opening
            if not beats(0):
                break
        legal, barred = found.get(False), found.get(True)
        for _ in range(MOST_PARTS):
            if not legal or legal.serves(order) or not (more := self._after(legal)._first_part(order)):
                break
            legal = legal.then(more)
        return legal, barred if barred and barred.serves(order) else None

    def first(self, order: Order, only: Truck | None = None) -> Opening | None:
        """Any legal opening, whatever it costs. It takes all of a whole order."""
        found = self._first_part(order, only)
        for _ in range(MOST_PARTS):
            if not found or found.serves(order):
                return found
            more = self._after(found)._first_part(order, only)
            found = more and found.then(more)
        return None

    def with_companions(self, order: Order) -> Opening | None:
        """A new trip that goes through one or two other clients with unmet orders."""
        trial, day = self.trial, self.trial.day
        for chain in self._chains(order):
            clients = [link.client for link in chain]
            minutes = trial.least_minutes(clients)
            for trucks in self._groups(order):
                if all(day.may_serve(trucks[0], day.clients[client]) for client in clients):
                    for truck in (truck for truck in trucks if trial.has_time_for_a_trip(truck, minutes)):
                        trip = self.packer.together(truck, [(link, trial.wanted(link)) for link in chain])
                        if trip and not self._bars(trip) and (found := self._as_new_trip(truck, trip, order)):
                            return found
        return None

    def lone_trips(self, truck: Truck, order: Order) -> Iterator[Trip]:
        return self.packer.alone(truck, order, self.trial.wanted(order))

    def on_an_idle_truck(self, order: Order, not_before: float) -> Route | None:
        """The route of one more truck, like those of the fleet, that takes the order alone."""
        for kind, *_ in self._groups(order):
            others = self._routes_beside_a_twin(kind) if self._queues else []
            for trip in self.lone_trips(kind, order):
                timed = self.scheduler.schedule(
                    kind.id, [trip], others=others, not_before=not_before, best_effort=False
                )
                if not timed.cause:
                    return timed.route
        return None

    @property
    def _queues(self) -> bool:
        return self.bays and bool(self.trial.day.scenario.base.bays)

    def _after(self, opening: Opening) -> "Openings":
        return replace(self, trial=self.trial.after(opening))

    def _groups(self, order: Order) -> list[list[Truck]]:
        """The trucks that could take the order, by kind, those that it fills best first."""
        fleet = self.trial.fleet
        kinds = [kind for kind in fleet.allowed(fleet.day.clients[order.client]) if carrying(kind, order)]
        return [fleet.members[kind.id] for kind in sorted(kinds, key=lambda k: self.trial.at_best(k, order))]

    def _first_part(self, order: Order, only: Truck | None = None) -> Opening | None:
        groups = [[only]] if only else self._groups(order)
        new_trips = (opening for trucks in groups for opening in self._on_new_trip(trucks, order))
        return next(self._on_planned_trips(groups, order, barred_too=False), None) or next(new_trips, None)

    def _on_new_trip(self, trucks: Sequence[Truck], order: Order) -> Iterator[Opening]:
        """On the first of these trucks, all of a kind, that has the time."""
        trial, minutes = self.trial, self.trial.least_minutes([order.client])
        for truck in trucks if trial.may_visit(order.client) else ():
            for trip in self.lone_trips(truck, order) if trial.has_time_for_a_trip(truck, minutes) else ():
                if opening := self._as_new_trip(truck, trip, order):
                    yield opening
                    return

    def _as_new_trip(self, truck: Truck, trip: Trip, order: Order) -> Opening | None:
        trial, trips = self.trial, self.trial.trips(truck)
        if trial.has_time_for_a_trip(truck, trial.minutes_of(trip)):
            for turn in range(len(trips), trial.frozen(truck) - 1, -1):
                if route := self._timed(truck, [*trips[:turn], trip, *trips[turn:]]):
                    return trial.opening(route, None, order, self._bars(trip))
        return None

    def _on_planned_trips(
        self, groups: list[list[Truck]], order: Order, barred_too: bool
    ) -> Iterator[Opening]:
        trial = self.trial
        for truck in (truck for trucks in groups for truck in trucks):
            trips = trial.trips(truck)
            for index in trial.trips_with_room(truck):
                for trip in self._fuller(truck, trips[index], order):
                    bars = self._bars(trip)
                    changed = [*trips[:index], trip, *trips[index + 1 :]]
                    if (barred_too or not bars) and (route := self._timed(truck, changed)):
                        yield trial.opening(route, index + 1, order, bars)

    def _fuller(self, truck: Truck, trip: Trip, order: Order) -> Iterator[Trip]:
        """The trip with more of the order, at its client's stop or else at each turn that may be in time."""
        trial, clients = self.trial, [stop.client for stop in trip.stops]
        if order.client in clients:
            yield from filter(None, [self.packer.topped_up(truck, trip, order, trial.wanted(order))])
            return
        for turn in range(len(clients) + 1) if trial.may_visit(order.client) else ():
            longer = trial.least_minutes([*clients[:turn], order.client, *clients[turn:]])
            if trial.has_time(truck, longer - trial.least_minutes(clients)):
                if not (packed := self.packer.topped_up(truck, trip, order, trial.wanted(order))):
                    return
                *others, added = packed.stops
                yield Trip(start=0, stops=(*others[:turn], added, *others[turn:]))

    def _chains(self, order: Order) -> Iterator[list[Order]]:
        trial, day = self.trial, self.trial.day
        place = day.place[order.client]

        def minutes(other: Order) -> float:
            roads = day.road(place, day.place[other.client]), day.road(day.place[other.client], place)
            return min((road[1] for road in roads if road), default=math.inf)

        unmet = (day.orders[name] for name in trial.unmet)
        others = [other for other in unmet if other.client != order.client and trial.may_visit(other.client)]
        nearest = sorted(others, key=minutes)[:MOST_COMPANIONS]
        for some in (some for count in (1, 2) for some in permutations(nearest, count)):
            if len({other.client for other in some}) == len(some):
                yield from ([*some[:turn], order, *some[turn:]] for turn in range(len(some) + 1))

    def _routes_beside_a_twin(self, kind: Truck) -> list[Route]:
        """All routes. The twin borrows this truck's id, so its route takes that of one that loads alike."""
        day = self.trial.day
        others, minutes = (t for t in day.scenario.trucks if t.id != kind.id), day.loading_minutes(kind)
        alias = min(others, key=lambda truck: abs(day.loading_minutes(truck) - minutes), default=kind)
        routes = self.trial.routes.values()
        return [route.replace(truck=alias.id) if route.truck == kind.id else route for route in routes]

    def _timed(self, truck: Truck, trips: Sequence[Trip]) -> Route | None:
        trial = self.trial
        timed = self.scheduler.schedule(
            truck.id,
            trips[trial.frozen(truck) :],
            others=trial.routes.values() if self._queues else (),
            not_before=trial.free_at(truck),
            keep=trial.past(truck),
            best_effort=False,
        )
        return None if timed.cause else timed.route

    def _bars(self, trip: Trip) -> tuple[str, ...]:
        day, rules = self.trial.day, self.trial.plan.rules
        hops = ((day.clients[a.client], day.clients[b.client], b.litres) for a, b in pairwise(trip.stops))
        return tuple(sorted({bar for hop in hops for bar in day.hop_bars(rules, *hop)}))
