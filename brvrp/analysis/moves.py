"""The ways to rearrange a plan. A move says who carries what and in which order, and no more."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from brvrp.analysis.feasibility import Sketch
from brvrp.analysis.state import State
from brvrp.model import Base, Load, Stop
from brvrp.model.day import admits
from brvrp.model.parameters import EPS

Kind = Literal["stop", "trip", "swap", "remove"]
NEAREST_BASES = 2
"""Those tried for a new trip, besides the truck's home and the base that the cargo has now."""


class Spot(NamedTuple):
    """A truck's trip, or a stop of it. Both are numbered from 1."""

    truck: str
    trip: int
    stop: int | None = None


@dataclass(frozen=True)
class Cargo:
    """What is being moved: a whole trip, a stop, or orders of one client that are not yet in the plan."""

    stops: tuple[Stop, ...]
    source: Spot | None

    @property
    def is_trip(self) -> bool:
        return self.source is not None and self.source.stop is None


@dataclass(frozen=True)
class Move:
    """`routes` has the trucks that change, the giver first. `to` is numbered as the plan was before."""

    kind: Kind
    to: Spot
    routes: dict[str, tuple[Sketch, ...]]

    @property
    def placed(self) -> list[tuple[str, Sketch]]:
        return [(truck, trip) for truck, trips in self.routes.items() for trip in trips if trip.placed]


def cargo_at(state: State, spot: Spot) -> Cargo:
    stops = state.trips(spot.truck)[spot.trip - 1].stops
    return Cargo(stops if spot.stop is None else stops[spot.stop - 1 : spot.stop], spot)


def cargo_of(state: State, orders: Sequence[str], most: float = math.inf) -> Cargo:
    """All that these orders of one client may still take, their tolerance included, up to `most` of each."""
    loads = tuple(Load(compartment=0, order=id, litres=min(state.wanted(id), most)) for id in orders)
    return Cargo((Stop(client=state.day.orders[orders[0]].client, start=0, loads=loads),), None)


class Moves:
    """What can be done with one cargo."""

    def __init__(self, state: State, cargo: Cargo) -> None:
        self.state, self.cargo, self.source = state, cargo, cargo.source
        self._sketches: dict[str, tuple[Sketch, ...]] = {}
        self._without: dict[str, tuple[Sketch, ...]] = {}
        """The giver without the cargo. A trip that is left empty keeps its number for now."""
        if self.source:
            self._without[self.source.truck] = _put(self.sketches(self.source.truck), self.source, ())

    def sketches(self, truck: str) -> tuple[Sketch, ...]:
        """The truck's trips as they are now."""
        if truck not in self._sketches:
            day, locked, started = self.state.day, self.state.locked, self.state.started(truck)
            self._sketches[truck] = tuple(
                Sketch(
                    trip.stops,
                    day.base_of(day.trucks[truck], trip.base),
                    trip.start,
                    (truck, number) in locked,
                    started=number <= started,
                )
                for number, trip in enumerate(self.state.trips(truck), 1)
            )
        return self._sketches[truck]

    def left_on(self, truck: str) -> tuple[Sketch, ...]:
        return self._without.get(truck) or self.sketches(truck)

    def bases(self, truck: str) -> list[Base]:
        """Where the truck might load the cargo as a trip of its own; its home, if nowhere."""
        day, lorry = self.state.day, self.state.day.trucks[truck]
        if len(day.bases) == 1:
            return [day.home(lorry)]
        usual = [day.home(lorry)]
        if self.source:
            usual.insert(0, self.sketches(self.source.truck)[self.source.trip - 1].base)
        able = [base for base in self._suppliers if day.may_load(lorry, base)]
        bases = dict.fromkeys([*(base for base in usual if base in able), *able[:NEAREST_BASES]])
        return list(bases) or [day.home(lorry)]

    @cached_property
    def _suppliers(self) -> list[Base]:
        """The bases that may supply the cargo and have some of what is added, the nearest first."""
        day, stops = self.state.day, self.cargo.stops
        clients = [day.clients[stop.client] for stop in stops]
        orders = [day.orders[load.order] for stop in stops for load in stop.loads]

        def supplies(base: Base) -> bool:
            stocked = self.source or any(self.state.stock_left(base, o.product) > EPS for o in orders)
            allowed = all(admits(c, base) for c in clients) and all(admits(o, base) for o in orders)
            return bool(stocked) and allowed

        def km(base: Base) -> float:
            return (day.road_between(base, clients[0]) or [math.inf])[0]

        return sorted(filter(supplies, day.scenario.bases), key=km)

    def onto(self, truck: str) -> Iterator[Move]:
        """Every place on this truck."""
        trips, first = self.left_on(truck), self.state.started(truck) + 1
        for base in self.bases(truck):
            yield from (self.as_trip(truck, number, base) for number in range(first, len(_real(trips)) + 2))
        if not self.cargo.is_trip:
            for number in range(first, len(trips) + 1):
                yield from self.into(truck, number) if trips[number - 1].stops else ()

    def into(self, truck: str, trip: int) -> Iterator[Move]:
        """Every place in this trip."""
        client = self.cargo.stops[0].client
        others = [stop for stop in self.left_on(truck)[trip - 1].stops if stop.client != client]
        return (self.as_stop(Spot(truck, trip, stop)) for stop in range(1, len(others) + 2))

    def swaps(self, truck: str) -> Iterator[Move]:
        """With each of this truck's trips or stops, as the cargo is one or the other."""
        if not self.source:
            return
        for number, trip in enumerate(self.sketches(truck), 1):
            if number > self.state.started(truck) and (truck, number) != self.source[:2]:
                for stop in [None] if self.cargo.is_trip else range(1, len(trip.stops) + 1):
                    yield self.swap(Spot(truck, number, stop))

    def as_trip(self, truck: str, number: int, base: Base) -> Move:
        trips, stops = _real(self.left_on(truck)), _untimed(self.cargo.stops)
        stays = self.source is not None and self.source.truck == truck
        own = Sketch(stops, base, locked=True, placed=True, newcomers=() if stays else stops)
        routes = {**self._without, truck: (*trips[: number - 1], own, *trips[number - 1 :])}
        return _move("trip", Spot(truck, number), routes)

    def as_stop(self, to: Spot) -> Move:
        trips = self.left_on(to.truck)
        trip, (stop,) = trips[to.trip - 1], self.cargo.stops
        reordered = self.source is not None and self.source[:2] == to[:2]
        joined = replace(
            trip,
            stops=_with(trip.stops, stop, to.stop or 1),
            locked=True,
            placed=True,
            newcomers=() if reordered else (stop,),
        )
        routes = {**self._without, to.truck: (*trips[: to.trip - 1], joined, *trips[to.trip :])}
        return _move("stop", to, routes)

    def swap(self, other: Spot) -> Move:
        assert self.source
        routes = {truck: self.sketches(truck) for truck in (self.source.truck, other.truck)}
        for spot, origin in ((self.source, other), (other, self.source)):
            moves = Moves(self.state, cargo_at(self.state, origin))
            base = moves.bases(spot.truck)[0] if self.cargo.is_trip else None
            routes[spot.truck] = _put(routes[spot.truck], spot, moves.cargo.stops, base)
        return _move("swap", other, routes)

    def remove(self) -> Move:
        assert self.source
        return _move("remove", self.source, self._without)

    def changes_nothing(self, move: Move) -> bool:
        return all(_orders(trips) == _orders(self.sketches(truck)) for truck, trips in move.routes.items())


def _move(kind: Kind, to: Spot, routes: dict[str, tuple[Sketch, ...]]) -> Move:
    return Move(kind, to, {truck: _real(trips) for truck, trips in routes.items()})


def _real(trips: Sequence[Sketch]) -> tuple[Sketch, ...]:
    return tuple(trip for trip in trips if trip.stops or trip.started)


def _put(
    trips: tuple[Sketch, ...], spot: Spot, stops: tuple[Stop, ...], base: Base | None = None
) -> tuple[Sketch, ...]:
    """The trips, with these stops or none in place of what is at the spot."""
    trip = trips[spot.trip - 1]
    kept = () if spot.stop is None else _untimed((*trip.stops[: spot.stop - 1], *trip.stops[spot.stop :]))
    if stops:
        kept = _untimed(stops) if spot.stop is None else _with(kept, stops[0], spot.stop)
        trip = replace(trip, base=base or trip.base, locked=True, placed=True, newcomers=stops)
    return (*trips[: spot.trip - 1], replace(trip, stops=kept), *trips[spot.trip :])


def _with(stops: Sequence[Stop], new: Stop, position: int) -> tuple[Stop, ...]:
    """A trip calls once at a client, so a stop that it already has there joins the new one."""
    loads = tuple(load for stop in stops if stop.client == new.client for load in stop.loads)
    others = [stop for stop in stops if stop.client != new.client]
    others.insert(position - 1, new.model_copy(update={"loads": loads + new.loads}) if loads else new)
    return _untimed(others)


def _untimed(stops: Sequence[Stop]) -> tuple[Stop, ...]:
    return tuple(stop.model_copy(update={"start": 0}) if stop.start else stop for stop in stops)


def _orders(trips: Sequence[Sketch]) -> list[object]:
    return [
        (trip.base, [sorted((x.order, x.litres) for x in stop.loads) for stop in trip.stops])
        for trip in trips
    ]
