"""The old trips and the orders, brought up to date."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from brvrp.analysis.replan import notes
from brvrp.analysis.replan.changes import Changes
from brvrp.model import (
    Day,
    Fault,
    InputError,
    Load,
    Order,
    Plan,
    Route,
    Scenario,
    Settings,
    Trip,
    Truck,
    check,
)
from brvrp.model.rules import EPS
from brvrp.text import Text, clock


@dataclass
class _Old:
    """A trip of the old plan, as much of it as still stands."""

    truck: str
    number: int
    trip: Trip
    started: bool
    locked: bool

    @property
    def fixed(self) -> bool:
        return self.started or self.locked

    @property
    def loads(self) -> list[Load]:
        return [load for stop in self.trip.stops for load in stop.loads]

    def note(self, template: Text, **values: object) -> Text:
        return notes.filled(template, truck=self.truck, n=self.number, **values)


class Draft:
    """An order's litres go first to the started trips, then to the locked ones, then to the rest."""

    def __init__(self, day: Day, plan: Plan, changes: Changes, settings: Settings) -> None:
        self.day, self.changes, self.settings = day, changes, settings
        self.notes: list[Text] = []
        locked, withdrawn = set(changes.locked), changes.withdrawn
        self.old = [
            _Old(route.truck, n, trip, trip.start < changes.at, (route.truck, n) in locked)
            for route in plan.routes
            for n, trip in enumerate(route.trips, 1)
            if trip.start < changes.at or route.truck not in withdrawn
        ]
        self.started = [old for old in self.old if old.started]
        self.assigned: dict[str, float] = defaultdict(float)
        for old in self.started:
            if old.truck in changes.broken_down:
                self._cut_short(old)
            for load in old.loads:
                self.assigned[load.order] += load.litres
        self.orders = {order.id: order for order in self._orders()}
        for old in sorted((old for old in self.old if not old.started), key=lambda old: not old.locked):
            self._unload_what_is_not_wanted(old)
        self.old = [old for old in self.old if old.trip.stops]

    def trucks(self) -> list[Truck]:
        """A truck out of service is held to the trips that it has made, so the day itself remembers."""
        trucks = self.day.trucks | {truck.id: truck for truck in self.changes.trucks}
        for name in self.changes.withdrawn:
            trucks[name] = trucks[name].replace(max_trips=sum(old.truck == name for old in self.old))
        return list(trucks.values())

    def settle_locks(self, scenario: Scenario) -> None:
        """Release the locked trips that break a rule, and refuse if a started one does."""
        while violations := check(scenario, self.plan(fixed_only=True)).violations:
            broken = violations[0]
            fixed = [old for old in self.old if old.truck == broken.truck and old.fixed]
            old, cause = fixed[broken.trip - 1 if broken.trip else -1], vars(broken.cause.value)
            if old.started:
                began = clock(old.trip.start // 1)
                raise InputError([Fault(old.note(notes.STARTED_ILLEGALLY, time=began, **cause))])
            old.locked = False
            self.notes.append(old.note(notes.UNLOCKED, **cause))

    def plan(self, fixed_only: bool = False) -> Plan:
        routes = tuple(
            Route(truck=truck, trips=tuple(old.trip for old in olds if old.fixed or not fixed_only))
            for truck, olds in self._by_truck().items()
        )
        rules, weights = self.settings.rules, self.settings.weights
        return Plan(routes=routes, rules=rules, weights=weights, notes=tuple(self.notes))

    def fixed(self) -> frozenset[tuple[str, int]]:
        """The started and locked trips, numbered as in `plan`."""
        routes = self._by_truck().values()
        return frozenset((old.truck, n) for olds in routes for n, old in enumerate(olds, 1) if old.fixed)

    def _cut_short(self, old: _Old) -> None:
        made = tuple(stop for stop in old.trip.stops if stop.start < self.changes.at)
        if missed := old.trip.stops[len(made) :]:
            old.trip = old.trip.replace(stops=made)
            litres, clients = sum(stop.litres for stop in missed), ", ".join(stop.client for stop in missed)
            self.notes.append(old.note(notes.BROKE_DOWN, litres=litres, clients=clients))

    def _orders(self) -> Iterator[Order]:
        news, cancelled = {order.id: order for order in self.changes.orders}, set(self.changes.cancelled)
        for old in self.day.orders.values():
            new = news.pop(old.id, None)
            if new or old.id in cancelled:
                yield from self._amended(old, new)
            else:
                yield old
        for new in news.values():
            yield new.replace(ready=max(new.ready, self.changes.at))

    def _amended(self, old: Order, new: Order | None) -> Iterator[Order]:
        """What is left of an order that is changed or cancelled. Fuel that has left cannot be taken back."""
        wanted, gone = new.litres if new else 0, self.assigned[old.id]
        if new and wanted != old.litres:
            self.notes.append(notes.filled(notes.AMENDED, id=old.id, old=old.litres, new=wanted))
        if gone > wanted + EPS:
            self.notes += self._whereabouts(old)
        if gone:
            yield old.replace(litres=max(wanted, gone))
        elif new:
            yield new.replace(ready=new.ready or old.ready)

    def _whereabouts(self, order: Order) -> Iterator[Text]:
        for old in self.started:
            for stop in old.trip.stops:
                if litres := sum(load.litres for load in stop.loads if load.order == order.id):
                    template = notes.DELIVERED if stop.start < self.changes.at else notes.ON_THE_ROAD
                    yield old.note(template, litres=litres, id=order.id, time=clock(stop.start))

    def _unload_what_is_not_wanted(self, old: _Old) -> None:
        before = set(old.loads)
        stops = [stop.replace(loads=list(filter(self._claim, stop.loads))) for stop in old.trip.stops]
        old.trip = old.trip.replace(stops=[stop for stop in stops if stop.loads])
        if old.locked and (lost := sorted({load.order for load in before - set(old.loads)})):
            self.notes.append(old.note(notes.LIGHTENED, ids=", ".join(lost)))

    def _claim(self, load: Load) -> bool:
        order = self.orders.get(load.order)
        if order is None or self.assigned[order.id] + load.litres > order.litres + EPS:
            return False
        self.assigned[order.id] += load.litres
        return True

    def _by_truck(self) -> dict[str, list[_Old]]:
        routes = defaultdict(list)
        for old in self.old:
            routes[old.truck].append(old)
        return routes
