"""Gives a move's trips their compartments, times and breaks, through the solvers' packer and scheduler."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from brvrp.analysis.editing.moves import Move, Sketch
from brvrp.analysis.editing.state import State
from brvrp.model import Cause, Route, Stop, Trip
from brvrp.model.levers import EPS

if TYPE_CHECKING:
    from brvrp.solvers.builder import Packed, RouteBuilder, Scheduled

Parcels = list[tuple[str, dict[str, float]]]
"""Each stop's client, and its litres by order id."""

MOST_REPACKS = 8


@dataclass(frozen=True)
class Rebuilt:
    routes: tuple[Route, ...]
    lost_litres: float
    """Those that were in the plan, are needed, and no longer fit."""


class Rebuilder:
    """Only the trucks of a move change. The others keep their times, and so their turns at the bays."""

    def __init__(self, state: State, builder: "RouteBuilder") -> None:
        self.state, self.builder = state, builder
        self._givers: dict[tuple[str, tuple[Trip, ...]], Scheduled] = {}

    def rebuild(self, move: Move, *, strict: bool) -> Rebuilt | Cause:
        """The new routes, or why there are none. Unless `strict`, they may break rules and lose litres."""
        loaded: dict[str, list[Trip]] = {}
        lost = 0.0
        for truck, sketches in move.routes.items():
            loaded[truck] = []
            for sketch in sketches:
                trip = self._load(truck, sketch)
                if isinstance(trip, Cause):
                    return trip
                lost += self._lost(sketch, trip) if sketch.newcomers else 0
                loaded[truck].append(trip)
        if strict and lost > EPS:
            return Cause.volume

        takers, routes = {truck for truck, _ in move.placed}, list[Route]()
        for truck, trips in loaded.items():
            if truck in takers:
                timed = self.schedule(truck, trips, self._others(loaded, routes))
                if strict and timed.cause:
                    return timed.cause
            else:  # the same for every place of one cargo
                key = truck, tuple(trips)
                if key not in self._givers:
                    self._givers[key] = self.schedule(truck, trips, self._others([truck], []))
                timed = self._givers[key]
            routes.append(timed.route)
        return Rebuilt(tuple(routes), lost if lost > EPS else 0)

    def schedule(self, truck: str, trips: Sequence[Trip], others: Sequence[Route]) -> "Scheduled":
        """Trips start no earlier than they did, as drivers may hold their sheets, unless they must."""
        start, started = self.state.start, self.state.started(truck)
        not_before = max(start.not_before, start.free_at.get(truck, 0))
        keep = self._started(truck) if started else None
        timed = partial(
            self.builder.schedule, truck, trips[started:], others=others, not_before=not_before, keep=keep
        )
        free = timed()
        return free if free.cause or (held := timed(hold=True)).cause else held

    def warm_up(self) -> None:
        """One call of each kernel."""
        scenario = self.state.day.scenario
        for truck, order in zip(scenario.trucks[:1], scenario.orders, strict=False):
            self._pack(truck.id, [(order.client, {order.id: order.litres})])
            self.builder.schedule(
                truck.id, [Trip(start=0, stops=(Stop(client=order.client, start=0, loads=()),))]
            )

    def _others(self, changed: Iterable[str], done: list[Route]) -> list[Route]:
        if self.state.day.scenario.base.bays is None:
            return []
        return [route for truck, route in self.state.routes.items() if truck not in changed] + done

    def _started(self, truck: str) -> Route:
        route, count = self.state.routes[truck], self.state.started(truck)
        back = next(trip.end for trip in self.state.report.trips if (trip.truck, trip.trip) == (truck, count))
        until = max(back, self.state.start.not_before)
        return route.replace(trips=route.trips[:count], breaks=[b for b in route.breaks if b.start < until])

    def _load(self, truck: str, sketch: Sketch) -> Trip | Cause:
        """The stops that were there keep their litres, and the newcomers get as much as then fits."""
        if not sketch.newcomers:
            return Trip(start=sketch.start, stops=sketch.stops)
        wanted = _parcels(sketch.stops)
        packed = self._pack(truck, wanted)
        if packed.short and (generous := self._with_tolerance(sketch, wanted)) != wanted:
            packed = min(packed, self._pack(truck, generous), key=lambda one: self._lost(sketch, one.trip))

        new, cause = _litres(sketch.newcomers), packed.cause or Cause.volume
        old = {order: max(litres - new[order], 0) for order, litres in _litres(sketch.stops).items()}
        for _ in range(MOST_REPACKS):
            got = _litres(packed.trip.stops)
            gained = {
                order: got[order] - old[order]
                for order in old
                if new[order] and got[order] > old[order] + EPS
            }
            if not gained:
                break
            displaced = sum(self._shortfall(order, old[order], got[order]) for order in old)
            if displaced <= EPS:
                return packed.trip.model_copy(update={"start": sketch.start})
            largest = max(gained, key=gained.__getitem__)
            gained[largest] = max(gained[largest] - displaced, 0)
            fewer = [
                (client, {order: old[order] + gained.get(order, 0) for order in litres})
                for client, litres in wanted
            ]
            packed = self._pack(truck, fewer)
        return cause

    def _pack(self, truck: str, parcels: Parcels) -> "Packed":
        from brvrp.solvers.builder import Drop

        drops = [Drop(client, {id: n for id, n in litres.items() if n > EPS}) for client, litres in parcels]
        return self.builder.pack(truck, [drop for drop in drops if drop.litres])

    def _with_tolerance(self, sketch: Sketch, parcels: Parcels) -> Parcels:
        """Each order with `up_to` may take what is left of it, which other compartments may need."""
        fresh = {load.order for stop in sketch.stops for load in stop.loads if not load.compartment}

        def spare(id: str) -> float:
            most = self.state.day.orders[id].up_to
            return max(most - self.state.served[id], 0) if most and id not in fresh else 0

        return [(client, {id: n + spare(id) for id, n in litres.items()}) for client, litres in parcels]

    def _lost(self, sketch: Sketch, trip: Trip) -> float:
        had, got = _litres(sketch.stops, planned_only=True), _litres(trip.stops)
        return sum(self._shortfall(order, had[order], got[order]) for order in had)

    def _shortfall(self, order: str, had: float, got: float) -> float:
        """Litres within an order's tolerance are no loss."""
        beyond = max(self.state.served[order] - self.state.day.orders[order].litres, 0)
        return max(had - got - beyond, 0)


def _litres(stops: Iterable[Stop], planned_only: bool = False) -> dict[str, float]:
    """By order id. A load with no compartment yet is being added to the plan."""
    litres: dict[str, float] = defaultdict(float)
    for stop in stops:
        for load in stop.loads:
            if load.compartment or not planned_only:
                litres[load.order] += load.litres
    return litres


def _parcels(stops: Iterable[Stop]) -> Parcels:
    return [(stop.client, dict(_litres([stop]))) for stop in stops]
