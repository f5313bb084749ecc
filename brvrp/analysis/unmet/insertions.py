"""Where more litres would fit in a plan, with every other delivery kept in its truck and its turn."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise, permutations, repeat
from typing import Self

from brvrp.analysis.feasibility import Rebuilder, Sketch
from brvrp.analysis.moves import Cargo, Move, Moves, Spot, cargo_of
from brvrp.analysis.unmet.fleet import Fleet
from brvrp.analysis.unmet.least_times import SLACK_MINUTES, working_room
from brvrp.model import Base, Cause, Order, Route, Trip, Truck, Weights
from brvrp.model.checker import route_figures
from brvrp.model.parameters import EPS
from brvrp.model.volumes import carrying
from brvrp.model.walk import Walk

HOP_BARS = {"cut_factor", "max_hop"}
MOST_PARTS = 50
"""Trips over which a whole order is spread before giving up."""
MOST_COMPANIONS = 6
"""Other unmet orders, the nearest, that are tried on a trip that cannot go alone."""
MOST_SHARINGS = 24
"""Ways of giving each of several orders one compartment that are tried."""


@dataclass(frozen=True)
class Insertion:
    """A place for `litres` more of an order: on a truck's trip, or on a new one if `trip` is `None`."""

    routes: tuple[Route, ...]
    """The routes as they would be. A whole order may need several."""
    trip: int | None
    litres: float
    change: dict[str, float]
    """What would be added to each figure that has a weight."""
    bars: tuple[str, ...]
    """The planner's limits that stand in the way."""
    companions: tuple[str, ...]
    """The other unmet orders that would go with it."""
    base: Base

    @property
    def truck(self) -> str:
        return self.routes[0].truck

    def serves(self, order: Order) -> bool:
        return not order.whole or self.litres >= order.litres - EPS

    def then(self, other: "Insertion") -> Self:
        change = {name: amount + other.change[name] for name, amount in self.change.items()}
        return replace(
            self, routes=self.routes + other.routes, litres=self.litres + other.litres, change=change
        )


class Search:
    """Tries the editor's moves for an unmet order, and skips those for which a truck plainly has no time."""

    def __init__(self, fleet: Fleet, rebuilder: Rebuilder) -> None:
        self.fleet, self.rebuilder, self.state, self.day = (
            fleet,
            rebuilder,
            rebuilder.state,
            rebuilder.state.day,
        )
        self._spare: dict[str, float] = {}

    def after(self, *routes: Route) -> "Search":
        return Search(self.fleet, replace(self.rebuilder, state=self.state.with_routes(routes)))

    def balance(self, insertion: Insertion) -> float:
        """How the score would change: below 0, it is a gain."""
        return self.state.plan.weights.score(**insertion.change)

    def best(self, order: Order) -> tuple[Insertion | None, Insertion | None]:
        """The cheapest legal insertion, or the first that is a gain; then the same of those a limit bars.

        The legal one may fall short of a whole order.
        """
        found, groups, despite = dict[bool, Insertion](), self._groups(order), set(HOP_BARS)

        def beats(points: float, barred: bool = False) -> bool:
            return barred not in found or points < self.balance(found[barred])

        new = (self._on_new_trip(own, order) for own in groups if beats(self._at_best(own[0], order)))
        for insertion in filter(None, chain(self._on_planned_trips(groups, order, despite), new)):
            if beats(self.balance(insertion), bool(insertion.bars)):
                found[bool(insertion.bars)] = insertion
            if not beats(0, barred=True):
                despite.clear()
            if not beats(0):
                break
        barred = found.get(True)
        return self._completed(found.get(False), order), barred if barred and barred.serves(order) else None

    def first(self, order: Order, only: Truck | None = None) -> Insertion | None:
        """Any legal insertion, whatever it costs. It takes all of a whole order."""
        found = self._completed(self._first_part(order, only), order, only)
        return found if found and found.serves(order) else None

    def with_companions(self, order: Order) -> Insertion | None:
        """A new trip that goes through one or two other clients with unmet orders."""
        trucks = [truck for group in self._groups(order) for truck in group]
        tries = ((truck, self._shared(truck, links)) for links in self._chains(order) for truck in trucks)
        return next(filter(None, (self._as_new_trip(truck, loads, order) for truck, loads in tries)), None)

    def lone_trips(self, truck: Truck, order: Order, timely: bool = False) -> Iterator[tuple[Base, Trip]]:
        """With as much as fits, and then with one compartment of it, which is quicker to unload."""
        cargo = cargo_of(self.state, [order.id])
        for base, trip in self._loaded(truck, cargo, timely):
            yield base, trip
            least = min(load.litres for load in trip.stops[0].loads)
            if self.day.scenario.unload_litres_per_minute and least < trip.stops[0].litres:
                yield from self._loaded(truck, cargo_of(self.state, [order.id], least), timely, base)

    def on_an_idle_truck(self, order: Order, not_before: float) -> Route | None:
        """The route of one more truck, of a kind that is kept nearest, that takes the order alone."""
        builder = self.rebuilder.relaxation.builder(*self.rebuilder.lifted)
        day, place = self.day, self.day.place[order.client]
        kinds = self.fleet.allowed(day.clients[order.client])
        for kind in sorted(kinds, key=lambda kind: self.fleet.minutes(day.number(day.home(kind)), place)):
            for _, trip in self.lone_trips(kind, order):
                others = map(self._renamed, self.rebuilder.others([]), repeat(kind))
                timed = builder.schedule(
                    kind.id, [trip], others=others, not_before=not_before, best_effort=False
                )
                if not timed.cause:
                    return timed.route
        return None

    def may_visit(self, client: str) -> bool:
        return not (self.day.clients[client].single_visit and self.state.visits[client])

    def has_trips_left(self, truck: Truck) -> bool:
        return truck.max_trips is None or len(self.state.trips(truck.id)) < truck.max_trips

    def _groups(self, order: Order) -> list[list[Truck]]:
        """The trucks that could take the order, by kind, those that it fills best first."""
        kinds = [kind for kind in self.fleet.allowed(self.day.clients[order.client]) if carrying(kind, order)]
        kinds.sort(key=lambda kind: self._at_best(kind, order))
        groups = ([t for t in self.fleet.members[kind.id] if self.state.in_service(t.id)] for kind in kinds)
        return list(filter(None, groups))

    def _at_best(self, truck: Truck, order: Order) -> float:
        """The balance of a new trip for the order, counting only what it delivers and leaves empty."""
        weights, capacity = self.state.plan.weights, self.day.capacity[truck.id]
        worth = weights.unmet + order.urgent * weights.urgent_unmet
        litres = min(self.state.wanted(order.id), capacity)
        return (weights.idle * (capacity - litres) - worth * litres) / self.day.scenario.unit_litres

    def _completed(
        self, found: Insertion | None, order: Order, only: Truck | None = None
    ) -> Insertion | None:
        """With further insertions, while a whole order needs them and there are any."""
        while found and not found.serves(order) and len(found.routes) <= MOST_PARTS:
            if not (more := self.after(*found.routes)._first_part(order, only)):
                break
            found = found.then(more)
        return found

    def _first_part(self, order: Order, only: Truck | None) -> Insertion | None:
        groups = [[only]] if only else self._groups(order)
        new = (self._on_new_trip(trucks, order) for trucks in groups)
        return next(filter(None, chain(self._on_planned_trips(groups, order, set()), new)), None)

    def _on_planned_trips(
        self, groups: list[list[Truck]], order: Order, despite: set[str]
    ) -> Iterator[Insertion | None]:
        """At the client's stop, or else at each turn that may be in time."""
        moves = Moves(self.state, cargo_of(self.state, [order.id]))
        for truck in (truck for trucks in groups for truck in trucks):
            trips = self.state.trips(truck.id)
            for number in range(self.state.started(truck.id) + 1, len(trips) + 1):
                stops, base = trips[number - 1].stops, self.day.base_of(truck, trips[number - 1].base)
                if sum(stop.litres for stop in stops) > self.day.capacity[truck.id] - EPS:
                    continue
                clients = [stop.client for stop in stops]
                turns = [clients.index(order.client)] if order.client in clients else []
                for turn in range(len(stops) + 1) if not turns and self.may_visit(order.client) else ():
                    longer = self._least_minutes(base, [*clients[:turn], order.client, *clients[turn:]])
                    turns += [turn] * self._has_time(truck, longer - self._least_minutes(base, clients))
                for turn in turns:
                    yield self._insertion(moves.as_stop(Spot(truck.id, number, turn + 1)), order, despite)

    def _on_new_trip(self, trucks: Sequence[Truck], order: Order) -> Insertion | None:
        """On the first of these trucks, all of a kind, that has the time."""
        each = (self._as_new_trip(t, self.lone_trips(t, order, timely=True), order) for t in trucks)
        return next(filter(None, each), None) if self.may_visit(order.client) else None

    def _as_new_trip(
        self, truck: Truck, trips: Iterable[tuple[Base, Trip]], order: Order
    ) -> Insertion | None:
        for base, trip in trips if self.has_trips_left(truck) else ():
            added = tuple(s.replace(loads=[x.replace(compartment=0) for x in s.loads]) for s in trip.stops)
            moves = Moves(self.state, Cargo(added, None))
            for number in range(len(self.state.trips(truck.id)) + 1, self.state.started(truck.id), -1):
                if found := self._insertion(moves.as_trip(truck.id, number, base), order, set()):
                    return found
        return None

    def _loaded(
        self, truck: Truck, cargo: Cargo, timely: bool, only: Base | None = None
    ) -> Iterator[tuple[Base, Trip]]:
        """The cargo as a trip from each base, if it is allowed and every stop gets something."""
        clients = [stop.client for stop in cargo.stops]
        for base in [only] if only else Moves(self.state, cargo).bases(truck.id):
            if not timely or self._has_time(
                truck, self.day.loading_minutes(truck, base) + self._least_minutes(base, clients)
            ):
                trip = self.rebuilder.load(truck.id, Sketch(cargo.stops, base, newcomers=cargo.stops))
                if isinstance(trip, Trip) and len(trip.stops) == len(clients):
                    yield from [] if self.rebuilder.bars(truck.id, base, trip.stops) else [(base, trip)]

    def _chains(self, order: Order) -> Iterator[list[Order]]:
        day, client = self.day, self.day.clients[order.client]

        def minutes(other: Order) -> float:
            roads = (day.road_between(*ends) for ends in permutations([client, day.clients[other.client]]))
            return min((road[1] for road in roads if road), default=math.inf)

        unmet = (day.orders[name] for name in self.state.report.unmet_litres)
        others = [other for other in unmet if other.client != order.client and self.may_visit(other.client)]
        nearest = sorted(others, key=minutes)[:MOST_COMPANIONS]
        for some in (some for count in (1, 2) for some in permutations(nearest, count)):
            if len({other.client for other in some}) == len(some):
                yield from ([*some[:turn], order, *some[turn:]] for turn in range(len(some) + 1))

    def _shared(self, truck: Truck, orders: list[Order]) -> Iterator[tuple[Base, Trip]]:
        """A stop for each order, in turn: with all that fits, or else with one compartment each."""
        clients, sizes = [order.client for order in orders], [part.litres for part in truck.compartments]
        if not any(self._has_time(truck, self._least_minutes(b, clients)) for b in self.day.scenario.bases):
            return
        sharings = dict.fromkeys(islice(permutations(sizes, len(orders)), 50 * MOST_SHARINGS))
        for limits in [[math.inf] * len(orders), *islice(sharings, MOST_SHARINGS)]:
            each = (
                cargo_of(self.state, [o.id], math.inf if o.whole else n)
                for o, n in zip(orders, limits, strict=True)
            )
            for base, trip in self._loaded(truck, Cargo(tuple(cargo.stops[0] for cargo in each), None), True):
                if all(
                    s.litres >= o.litres - EPS for o, s in zip(orders, trip.stops, strict=True) if o.whole
                ):
                    yield base, trip
                    return

    def _renamed(self, route: Route, kind: Truck) -> Route:
        """The idle truck borrows this one's id, so its route takes that of another that loads alike."""
        if route.truck != kind.id:
            return route
        day, others = self.day, (truck for truck in self.day.scenario.trucks if truck.id != kind.id)
        alias = min(
            others, key=lambda t: abs(day.loading_minutes(t) - day.loading_minutes(kind)), default=kind
        )
        trips = [trip.replace(base=day.base_of(kind, trip.base).id) for trip in route.trips]
        return route.replace(truck=alias.id, trips=trips)

    def _has_time(self, truck: Truck, minutes: float) -> bool:
        """Whether this much more work is worth scheduling."""
        if truck.id not in self._spare:
            day, truck, work = self.day, self.day.trucks[truck.id], 0.0
            for trip in self.state.trips(truck.id):
                if trip.stops and not trip.breakdown:
                    base, stops = day.base_of(truck, trip.base), trip.stops
                    work += day.loading_minutes(truck, base) + self._least_minutes(
                        base, [s.client for s in stops]
                    )
                    work += sum(stop.litres for stop in stops) / (
                        day.scenario.unload_litres_per_minute or math.inf
                    )
            most = working_room(day.limits(truck), day.working_minutes(truck) - day.rules.reserve)
            self._spare[truck.id] = math.inf if truck.max_nights else most - work
        return math.isfinite(minutes) and minutes <= self._spare[truck.id] + SLACK_MINUTES

    def _least_minutes(self, base: Base, clients: Sequence[str]) -> float:
        """The driving and the fixed stop times of a trip, on to the nearest base; infinite with no road."""
        day, minutes = self.day, self.fleet.minutes
        places = [day.base_place[base.id], *(day.place[client] for client in clients)]
        driving = sum(minutes(*leg) for leg in pairwise(places)) + self.fleet.to_a_base(places[-1])
        return driving + sum(day.clients[client].stop_minutes for client in clients)

    def _insertion(self, move: Move, order: Order, despite: set[str]) -> Insertion | None:
        day, state, [(truck, sketch)] = self.day, self.state, move.placed
        if isinstance(trip := self.rebuilder.load(truck, sketch), Cause):
            return None
        if (bars := self.rebuilder.bars(truck, sketch.base, trip.stops)) - despite:
            return None
        if isinstance(rebuilt := self.rebuilder.rebuild(move.routes, strict=True), Cause):
            return None
        old, new = (
            Walk(day, [state.routes[truck]] if truck in state.routes else []),
            Walk(day, rebuilt.routes),
        )
        before, gains = route_figures(old), {}
        change = dict.fromkeys(Weights.model_fields, 0.0)
        change |= {name: amount - before[name] for name, amount in route_figures(new).items()}
        for name in {*old.served, *new.served}:
            asked, had = day.orders[name], state.served[name]
            gains[name] = min(had + new.served[name] - old.served[name], asked.litres) - min(
                had, asked.litres
            )
            change["unmet"] -= gains[name] / day.scenario.unit_litres
            change["urgent_unmet"] -= asked.urgent * gains[name] / day.scenario.unit_litres
        for client in {*old.stops_at, *new.stops_at}:
            if more := new.stops_at[client] - old.stops_at[client]:
                extra = state.visits[client] - day.least_visits(day.clients[client])
                change["extra_visits"] += max(extra + more, 0) - max(extra, 0)
        if state.plan.weights.share_gap:
            gap = state.with_routes(rebuilt.routes).report.figures.share_gap
            change["share_gap"] = gap - state.report.figures.share_gap
        companions = tuple(sorted(name for name, n in gains.items() if n > EPS and name != order.id))
        number = move.to.trip if move.kind == "stop" else None
        return Insertion(
            rebuilt.routes, number, gains[order.id], change, tuple(sorted(bars)), companions, sketch.base
        )
