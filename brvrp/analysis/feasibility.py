"""Whether trips that are wanted can be made: their access, compartments, stock, times and breaks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.state import State, litres_by_order
from brvrp.model import Base, Cause, Route, Stop, Trip
from brvrp.model.day import admits
from brvrp.model.parameters import EPS

if TYPE_CHECKING:
    from brvrp.solvers.builder import Packed, Scheduled

MOST_REPACKS = 8


@dataclass(frozen=True, eq=False)
class Sketch:
    """A trip as it is wanted. Its times mean "no earlier than, if that can be"."""

    stops: tuple[Stop, ...]
    base: Base
    start: float = 0
    locked: bool = False
    placed: bool = False
    """Whether a move puts something here."""
    newcomers: tuple[Stop, ...] = ()
    """The stops that have no compartments on this trip yet. Where space is short, they get less."""
    started: bool = False
    """It stays, even if a breakdown has left it no stop."""

    @property
    def litres(self) -> float:
        return sum(stop.litres for stop in self.stops)


class Rebuilt(NamedTuple):
    routes: tuple[Route, ...]
    lost_litres: float
    """Those that were in the plan, are needed, and no longer fit."""


@dataclass(frozen=True)
class Rebuilder:
    """Only the trucks given change. The others keep their times, and so their turns at the bays."""

    state: State
    relaxation: Relaxation
    lifted: tuple[str, ...] = ()
    _givers: dict[object, "Scheduled"] = field(default_factory=dict, init=False)

    def bars(self, truck: str, base: Base, stops: Sequence[Stop]) -> set[str]:
        """The rules of access and of hops that these stops break, by the names of their `Cause`."""
        day, found = self.state.day, set[str]()
        for stop in stops:
            found.update(day.access_bars(day.trucks[truck], day.clients[stop.client], base))
            found.update("bases" for load in stop.loads if not admits(day.orders[load.order], base))
        for a, b in pairwise(stops):
            found.update(
                day.hop_bars(day.rules, day.clients[a.client], day.clients[b.client], b.litres, base)
            )
        return found if day.may_load(day.trucks[truck], base) else found | {"truck_bases"}

    def rebuild(self, wanted: Mapping[str, Sequence[Sketch]], *, strict: bool) -> Rebuilt | Cause:
        """Each truck's new route, or why there is none. Unless `strict`, they may be late and lose litres."""
        loaded: dict[str, list[Trip]] = {truck: [] for truck in wanted}
        lost, routes = 0.0, list[Route]()
        for truck, sketch in ((id, sketch) for id, sketches in wanted.items() for sketch in sketches):
            if isinstance(trip := self.load(truck, sketch), Cause):
                return trip
            lost += self._lost(sketch, trip) if sketch.newcomers else 0
            loaded[truck].append(trip)
        if strict and lost > EPS:
            return Cause.volume
        for truck, trips in loaded.items():
            if any(sketch.placed for sketch in wanted[truck]):
                timed = self.schedule(truck, trips, self.others(loaded) + routes, strict)
                if strict and timed.cause:
                    return timed.cause
            else:  # the same for every place of one cargo
                if (key := (truck, *trips)) not in self._givers:
                    self._givers[key] = self.schedule(truck, trips, self.others([truck]))
                timed = self._givers[key]
            routes.append(timed.route)
        return Rebuilt(tuple(routes), lost if lost > EPS else 0)

    def schedule(
        self, truck: str, trips: Sequence[Trip], others: Sequence[Route], strict: bool = False
    ) -> "Scheduled":
        """Trips start no earlier than they did, as drivers may hold their sheets, unless they must."""
        state = self.state
        timed = partial(
            self.relaxation.builder(*self.lifted).schedule, truck, trips[state.started(truck) :],
            others=others, not_before=state.free_at(truck), keep=state.past(truck),
        )  # fmt: skip
        free = timed(best_effort=not strict)
        return free if free.cause or (held := timed(hold=True, best_effort=False)).cause else held

    def others(self, changed: Iterable[str]) -> list[Route]:
        """The routes of all other trucks, where they may take up bays."""
        queues = any(base.bays for base in self.state.day.scenario.bases)
        return [route for truck, route in self.state.routes.items() if truck not in changed] if queues else []

    def load(self, truck: str, sketch: Sketch) -> Trip | Cause:
        """The stops that were there keep their litres, and the newcomers get as much as then fits."""
        day = self.state.day
        base = None if sketch.base.id == day.home(day.trucks[truck]).id else sketch.base.id
        if not sketch.newcomers:
            return Trip(start=sketch.start, stops=sketch.stops, base=base)
        new, asked = litres_by_order(sketch.newcomers), litres_by_order(sketch.stops)
        old = {order: max(litres - new[order], 0) for order, litres in asked.items()}
        wanted = self._within_stock(sketch, asked)
        packed = self._pack(truck, sketch, wanted)
        if packed.short and (generous := self._with_tolerance(sketch, wanted)) != wanted:
            packed = min(
                packed, self._pack(truck, sketch, generous), key=lambda p: self._lost(sketch, p.trip)
            )
        cause = Cause.stock if wanted != asked else packed.cause or Cause.volume
        for _ in range(MOST_REPACKS):
            got = litres_by_order(packed.trip.stops)
            if not (gained := {id: got[id] - old[id] for id in old if new[id] and got[id] > old[id] + EPS}):
                break
            displaced = sum(self._shortfall(order, old[order], got[order]) for order in old)
            if displaced <= EPS:
                return Trip(start=sketch.start, stops=packed.trip.stops, base=base)
            largest = max(gained, key=gained.__getitem__)
            gained[largest] = max(gained[largest] - displaced, 0)
            packed = self._pack(truck, sketch, {order: old[order] + gained.get(order, 0) for order in old})
        return cause

    def _pack(self, truck: str, sketch: Sketch, litres: Mapping[str, float]) -> "Packed":
        """An order that has several stops is shared among them as in the sketch."""
        asked, parcels = litres_by_order(sketch.stops), []
        for stop in sketch.stops:
            own = ((id, litres[id] * (n / asked[id])) for id, n in litres_by_order([stop]).items() if n)
            parcels.append((stop.client, tuple((id, n) for id, n in own if n > EPS)))
        return self.relaxation.pack(truck, tuple(parcels), self.lifted)

    def _within_stock(self, sketch: Sketch, asked: Mapping[str, float]) -> dict[str, float]:
        """What is being added to the plan takes no more than its base has left."""
        planned, wanted, left = litres_by_order(sketch.stops, planned_only=True), {}, dict[str, float]()
        for order, litres in asked.items():
            product = self.state.day.orders[order].product
            left.setdefault(product, self.state.stock_left(sketch.base, product))
            wanted[order] = min(litres, planned[order] + left[product])
            left[product] -= wanted[order] - planned[order]
        return wanted

    def _with_tolerance(self, sketch: Sketch, litres: Mapping[str, float]) -> dict[str, float]:
        """Each order with `up_to` may take what is left of it, which other compartments may need."""
        fresh = {load.order for stop in sketch.stops for load in stop.loads if not load.compartment}
        orders = [self.state.day.orders[id] for id in litres if id not in fresh]
        free = {o.id for o in orders if o.up_to and math.isinf(self.state.stock_left(sketch.base, o.product))}
        return {id: n + self.state.wanted(id) * (id in free) for id, n in litres.items()}

    def _lost(self, sketch: Sketch, trip: Trip) -> float:
        had, got = litres_by_order(sketch.stops, planned_only=True), litres_by_order(trip.stops)
        return sum(self._shortfall(order, had[order], got[order]) for order in had)

    def _shortfall(self, order: str, had: float, got: float) -> float:
        """Litres within an order's tolerance are no loss."""
        beyond = max(self.state.served[order] - self.state.day.orders[order].litres, 0)
        return max(had - got - beyond, 0)
