"""The old trips and the orders, brought up to date."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from brvrp.analysis.replan import notes
from brvrp.analysis.replan.changes import Changes
from brvrp.model import (
    Cause,
    Day,
    Driver,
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
    Violation,
    check,
)
from brvrp.model.levers import EPS
from brvrp.model.walk import Walk
from brvrp.text import Text, clock


@dataclass
class _Old:
    """A trip of the old plan, as much of it as still stands."""

    truck: str
    number: int
    trip: Trip
    started: bool
    locked: bool
    needed: bool = False
    """Whether it stays so that a later, locked trip keeps its meal."""

    @property
    def fixed(self) -> bool:
        return self.started or self.locked or self.needed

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
        self.breaks = {route.truck: route.breaks for route in plan.routes}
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
        trucks = dict(self.day.trucks)
        for name in self.changes.withdrawn:
            trucks[name] = trucks[name].replace(max_trips=sum(old.truck == name for old in self.old))
        # The plan drives a broken truck back from its last stop, and nobody takes breaks on that drive.
        for broken in self._violations(self.day.scenario) if self.changes.broken_down else ():
            if broken.truck in self.changes.broken_down and broken.cause in (Cause.rest, Cause.meal):
                trucks[broken.truck] = trucks[broken.truck].replace(driver=Driver())
        return list(trucks.values())

    def settle_locks(self, scenario: Scenario) -> None:
        """Release the locked trips that break a rule, and refuse if a started one does."""
        tried = set()
        while violations := self._violations(scenario):
            broken = violations[0]
            own = [old for old in self.old if old.truck == broken.truck]
            fixed = [old for old in own if old.fixed]
            if any(old.needed for old in own) or (broken.cause is Cause.meal and broken.truck not in tried):
                for old in own:
                    old.needed = not old.fixed and old.number < fixed[-1].number and broken.truck not in tried
                tried.add(broken.truck)
                continue
            old, cause = fixed[broken.trip - 1 if broken.trip else -1], vars(broken.cause.value)
            if old.started:
                began = clock(old.trip.start // 1)
                raise InputError([Fault(old.note(notes.STARTED_ILLEGALLY, time=began, **cause))])
            old.locked = False
            self.notes.append(old.note(notes.UNLOCKED, **cause))
        self.notes += [old.note(notes.NEEDED) for old in self.old if old.needed]

    def settle_whole_orders(self) -> None:
        """A whole order that has begun cannot be left out any more, so its rest gets priority instead."""
        begun: dict[str, float] = defaultdict(float)
        for load in (load for old in self.old if old.fixed for load in old.loads):
            begun[load.order] += load.litres
        for name, litres in begun.items():
            if (order := self.orders[name]).whole and litres < order.litres - EPS:
                self.orders[name] = order.replace(whole=False, urgent=True)
                self.notes.append(notes.filled(notes.WHOLE_BEGUN, id=name, litres=litres))

    def note_locks_put_off(self, before: Plan) -> None:
        starts = {(r.truck, n): trip.start for r in before.routes for n, trip in enumerate(r.trips, 1)}
        for old in self.old:
            if old.locked and old.trip.start != starts[old.truck, old.number]:
                self.notes.append(old.note(notes.LOCK_PUT_OFF, time=clock(old.trip.start)))

    def plan(self) -> Plan:
        routes = tuple(self._route(truck, olds) for truck, olds in self._by_truck().items())
        rules, weights = self.settings.rules, self.settings.weights
        return Plan(routes=routes, rules=rules, weights=weights, notes=tuple(self.notes))

    def fixed(self) -> frozenset[tuple[str, int]]:
        """The started and locked trips, numbered as in `plan`."""
        routes = self._by_truck().values()
        return frozenset((old.truck, n) for olds in routes for n, old in enumerate(olds, 1) if old.fixed)

    def _route(self, truck: str, olds: list[_Old]) -> Route:
        breaks = tuple(pause for pause in self.breaks[truck] if pause.start >= olds[0].trip.start)
        return Route(truck=truck, trips=tuple(old.trip for old in olds), breaks=breaks)

    def _violations(self, scenario: Scenario) -> list[Violation]:
        """Those of the started and locked trips, with the breaks among them. Whole orders come later."""
        day, routes = Day(scenario, self.settings.rules), []
        for truck, olds in self._by_truck().items():
            if fixed := [old for old in olds if old.fixed]:
                route = self._route(truck, fixed)
                after = Walk(day, [route]).routes[0].ahead
                breaks = [pause for pause in route.breaks if pause not in after]
                routes.append(route.replace(breaks=breaks))
        report = check(scenario, Plan(routes=tuple(routes), rules=self.settings.rules))
        return [broken for broken in report.violations if broken.cause is not Cause.whole]

    def _cut_short(self, old: _Old) -> None:
        made = tuple(stop for stop in old.trip.stops if stop.start < self.changes.at)
        if missed := old.trip.stops[len(made) :]:
            old.trip = old.trip.replace(stops=made)
            self.breaks[old.truck] = tuple(b for b in self.breaks[old.truck] if b.start < self.changes.at)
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
        new = new and _with_old_terms(new, old)
        wanted, gone = new.litres if new else 0, self.assigned[old.id]
        if new and wanted != old.litres:
            self.notes.append(notes.filled(notes.AMENDED, id=old.id, old=old.litres, new=wanted))
        if gone > (new.most_litres if new else 0) + EPS:
            self.notes += self._whereabouts(old)
            yield (new or old).replace(litres=gone, up_to=None, ready=old.ready)
        elif new:
            yield new.replace(ready=old.ready if gone else new.ready or old.ready)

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
        if order is None or self.assigned[order.id] + load.litres > order.most_litres + EPS:
            return False
        self.assigned[order.id] += load.litres
        return True

    def _by_truck(self) -> dict[str, list[_Old]]:
        routes = defaultdict(list)
        for old in self.old:
            routes[old.truck].append(old)
        return routes


def _with_old_terms(new: Order, old: Order) -> Order:
    """Unless the change says otherwise, the order stays whole or urgent and keeps its margin."""
    terms: dict[str, object] = {"whole": old.whole, "urgent": old.urgent, "up_to": None}
    if old.up_to is not None and new.litres:
        terms["up_to"] = new.litres + old.up_to - old.litres
    return new.replace(**{name: value for name, value in terms.items() if name not in new.model_fields_set})
