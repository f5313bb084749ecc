"""The old trips and the orders, brought up to date."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from brvrp.analysis.replan.changes import Changes
from brvrp.analysis.replan.late import delayed, on_course, retimed
from brvrp.model import Cause, Day, InputError, Order, Scenario, Violation, check
from brvrp.model.parameters import CLOCK_SLACK, EPS
from brvrp.model.plan import Breakdown, Incident, Load, Plan, Route, Trip
from brvrp.model.replanning import with_standing
from brvrp.model.walk import Walk
from brvrp.text import Text, clock


@dataclass(eq=False)
class _Old:
    """A trip of the old plan, as much of it as still stands."""

    truck: str
    trip: Trip
    planned_start: float
    started: bool
    locked: bool
    needed: bool = False
    """Whether it stays so that a later, locked trip keeps its meal, or its way there."""
    set_out: bool = False
    """Whether the truck has left home for its base, and has yet to load."""

    @property
    def fixed(self) -> bool:
        return self.started or self.locked or self.needed or self.set_out

    @property
    def loads(self) -> list[Load]:
        return [load for stop in self.trip.stops for load in stop.loads]

    @property
    def name(self) -> Text:
        """By its time on the driver's sheet, as its number may change."""
        words = "the {time} trip of {truck}", "a viagem das {time} de {truck}"
        return Text.of(*words, time=clock(self.planned_start), truck=self.truck)


class Draft:
    """An order's litres go first to the started trips, then to the locked ones, then to the rest."""

    def __init__(self, day: Day, plan: Plan, changes: Changes) -> None:
        self.day, self.changes, self.notes = day, changes, list[Text]()
        self._sound: set[str] = set()
        """Trucks whose started trips need the later ones to get home, and still have them."""
        self.routes = {route.truck: route for route in plan.routes if route.trips}
        incidents = [*plan.dispatch.incidents, *changes.incidents(plan.dispatch)]
        incidents += [self._delay(truck, minutes) for truck, minutes in changes.late.items()]
        renewed = {*changes.cancelled, *(order.id for order in changes.orders)}
        removed = {name: litres for name, litres in plan.dispatch.removed.items() if name not in renewed}
        self.blank = plan.with_routes(()).with_dispatch(at=changes.at, incidents=incidents, removed=removed)
        self.old = list(self._trips(plan))
        for old in [old for old in self.old if not old.started and old.truck in self.blank.dispatch.out]:
            self._release(old, Cause.out_of_service)
            if not old.started:
                self._drop(old)
        self.started = [old for old in self.old if old.started]
        self.assigned: dict[str, float] = defaultdict(float)
        for old in {old.truck: old for old in self.started}.values():  # each truck's last
            if old.truck in changes.broken_down:
                self._break_down(old)
        for load in (load for old in self.started for load in old.loads):
            self.assigned[load.order] += load.litres
        self.orders = {order.id: order for order in self._orders()}
        for old in sorted((old for old in self.old if not old.started), key=lambda old: not old.fixed):
            self._unload_what_is_not_wanted(old)
        for old in [old for old in self.old if not (old.trip.stops or old.started)]:
            self._drop(old)
        self._settle_locks()
        self._settle_whole_orders()

    @property
    def scenario(self) -> Scenario:
        return self.day.scenario.replace(orders=list(self.orders.values()))

    def plan(self) -> Plan:
        by_truck = self._by_truck()
        locked = [(t, n) for t in by_truck for n, o in enumerate(by_truck[t], 1) if o.locked or o.needed]
        routes = [self._route(truck, olds) for truck, olds in by_truck.items()]
        plan = self.blank.with_routes(routes).with_dispatch(locked=sorted(locked))
        return plan.model_copy(update={"notes": tuple(self.notes)})

    def _note(self, en: str, pt: str, /, **values: object) -> None:
        text = Text.of(en, pt, **values)
        if en.startswith("{trip}"):
            text = Text(*(words[0].upper() + words[1:] for words in (text.en, text.pt)))
        self.notes.append(text)

    def _delay(self, truck: str, minutes: float) -> Incident:
        at, was = self.changes.at, self.routes.get(truck, Route(truck=truck, trips=()))
        self.routes[truck], free = delayed(self.day, was, at, minutes)
        self._note(
            "{truck} is {minutes:,.0f} min late, and is not free before {time}.",
            "{truck} está {minutes:,.0f} min atrasado e não fica livre antes das {time}.",
            truck=truck, minutes=minutes, time=clock(free),
        )  # fmt: skip
        return Incident(kind="late", at=at, truck=truck, minutes=minutes, until=free)

    def _trips(self, plan: Plan) -> Iterator[_Old]:
        dispatch = self.blank.dispatch
        locked = {*plan.dispatch.locked, *self.changes.locked} - set(self.changes.unlocked)
        for truck, number, planned in plan.numbered_trips():
            route = self.routes[truck]
            loaded = dispatch.started(route.replace(start=None))
            if number == loaded:
                route = self.routes[truck] = on_course(self.day, route, loaded, dispatch.at)
            old = _Old(
                truck, route.trips[number - 1], planned.start, number <= loaded, (truck, number) in locked
            )
            old.set_out = loaded < number <= dispatch.started(route)
            yield old

    def _drop(self, old: _Old) -> None:
        """A truck that has left home to load keeps that drive, as a trip that was called off."""
        if not old.set_out:
            self.old.remove(old)
            return
        route = self.routes[old.truck]
        base = self.day.base_of(self.day.trucks[old.truck], old.trip.base)
        old.trip = Trip(start=route.start or 0, stops=(), via=(base.id,))
        old.started, old.set_out, old.locked, old.planned_start = True, False, False, old.trip.start
        self.routes[old.truck] = route.replace(trips=[old.trip, *route.trips[1:]], start=None)
        self._note(
            "{truck} has set out for {base}, and cannot load there as planned: call the driver.",
            "{truck} já saiu para {base} e não pode carregar lá como previsto: avise o motorista.",
            truck=old.truck, base=base.label,
        )  # fmt: skip

    def _release(self, old: _Old, why: Cause) -> None:
        if old.locked:
            self._note(
                "{trip} is unlocked, as it cannot stay as it is: {why}.",
                "{trip} foi destravada, pois não pode ficar como está: {why}.",
                trip=old.name, why=why.value,
            )  # fmt: skip
        old.locked = False
        if old.set_out:
            self._drop(old)

    def _settle_locks(self) -> None:
        """Release the locked trips that break a rule, and refuse if a started one does."""
        scenario, tried, homed = self.scenario, set(), set()
        while violations := self._violations(scenario):
            broken = violations[0]
            own = [old for old in self.old if old.truck == broken.truck]
            fixed = [old for old in own if old.fixed]
            if any(old.needed for old in own) or not (fixed[-1].started or broken.truck in tried):
                for old in own:
                    earlier = old.trip.start < fixed[-1].trip.start
                    old.needed = earlier and not old.fixed and broken.truck not in tried
                tried.add(broken.truck)
            elif not fixed[-1].started and fixed[(broken.trip or 0) - 1].started:
                self._release(next(old for old in fixed if not old.started), broken.cause)
            elif fixed[-1].started and len(self.day.bases) > 1 and broken.truck not in homed:
                homed.add(broken.truck)
                self._see_home(own, scenario)
            elif (old := fixed[(broken.trip or 0) - 1]).started:
                raise InputError.of(
                    "{trip} has started and breaks a rule ({why}); ease the rule, or replan from before it",
                    "{trip} já começou e viola uma regra ({why}); alivie a regra ou replaneje desde antes",
                    trip=old.name, why=broken.cause.value,
                )  # fmt: skip
            else:
                self._release(old, broken.cause)
        for old in self.old:
            if old.needed:
                self._note(
                    "{trip} stays too: without it, the locked trip after it would break a rule.",
                    "{trip} também fica: sem ela, a viagem travada seguinte violaria uma regra.",
                    trip=old.name,
                )
            elif old.locked and old.trip.start != old.planned_start:
                self._note(
                    "{trip} keeps its loads, but now starts at {time}.",
                    "{trip} mantém as cargas, mas agora começa às {time}.",
                    trip=old.name, time=clock(old.trip.start),
                )  # fmt: skip

    def _see_home(self, own: list[_Old], scenario: Scenario) -> None:
        """A truck's breaks were timed for its later trips. Unless those still stand, time its way home."""
        truck = own[0].truck
        whole = check(scenario, self.blank.with_routes([self._route(truck, own)]))
        if all(broken.cause is Cause.whole for broken in whole.violations):
            self._sound.add(truck)
            return
        begun = self._route(truck, [old for old in own if old.started])
        at, events = self.changes.at, Walk(self.day, [begun]).routes[0].events
        busy = (
            e.end
            for e in events
            if e.kind in ("loading", "unloading", "delay") or (e.kind != "driving" and e.start < at)
        )
        breaks = retimed(self.day, begun, max([at, *busy])).breaks
        self.routes[truck] = self.routes[truck].replace(breaks=breaks)

    def _settle_whole_orders(self) -> None:
        """A whole order that has begun cannot be left out any more, so its rest gets priority instead."""
        begun: dict[str, float] = defaultdict(float)
        for load in (load for old in self.old if old.fixed for load in old.loads):
            begun[load.order] += load.litres
        for name, litres in begun.items():
            if (order := self.orders[name]).whole and litres < order.litres - EPS:
                self.orders[name] = order.replace(whole=False, urgent=True)
                self._note(
                    "Order {id} is whole, and {n:,.0f} L of it are on trips that stay. The rest is urgent.",
                    "O pedido {id} é indivisível, e {n:,.0f} L vão em viagens que ficam. O resto é urgente.",
                    id=name, n=litres,
                )  # fmt: skip

    def _route(self, truck: str, olds: list[_Old]) -> Route:
        route = self.routes[truck]
        first, lorry, start = olds[0].trip, self.day.trucks[truck], route.start
        if first.start != route.trips[0].start:
            home, base = self.day.home(lorry), self.day.base_of(lorry, first.base)
            way = self.day.road_between(home, base) if base is not home else None
            start = max(first.start - way[1], self.blank.dispatch.free_at(truck)) if way else None
        breaks = [p for p in route.breaks if p.start >= (olds[0].trip.start if start is None else start)]
        kept = Route(truck=truck, trips=tuple(old.trip for old in olds), breaks=tuple(breaks), start=start)
        return with_standing(self.day, kept, self.blank.dispatch)

    def _violations(self, scenario: Scenario) -> list[Violation]:
        """Those of the started and locked trips, with the breaks among them. Whole orders come later."""
        routes = []
        for truck, olds in self._by_truck().items():
            if truck not in self._sound and (fixed := [old for old in olds if old.fixed]):
                route = self._route(truck, fixed)
                after = Walk(self.day, [route]).routes[0].ahead
                routes.append(route.replace(breaks=[pause for pause in route.breaks if pause not in after]))
        report = check(scenario, self.blank.with_routes(routes))
        return [broken for broken in report.violations if broken.cause is not Cause.whole]

    def _break_down(self, old: _Old) -> None:
        """An unloading under way is finished. The stops not begun stay with the trip, as stranded fuel."""
        at, route = self.changes.at, self.routes[old.truck]
        end = Walk(self.day, [route]).trip_figures[route.trips.index(old.trip)].end
        if old.trip.breakdown or end <= at + CLOCK_SLACK:
            return
        made = sum(stop.start < at for stop in old.trip.stops)
        missed = old.trip.stops[made:]
        old.trip = old.trip.replace(
            stops=old.trip.stops[:made], breakdown=Breakdown(at=at, stops=missed, via=old.trip.via), via=()
        )
        self.routes[old.truck] = route.replace(breaks=[p for p in route.breaks if p.start < at - CLOCK_SLACK])
        if missed:
            self._note(
                "{trip} broke down with {litres:,.0f} L aboard for {clients}, which are planned again.",
                "{trip} parou por quebra, com {litres:,.0f} L para {clients}, que são replanejados.",
                trip=old.name, litres=sum(stop.litres for stop in missed),
                clients=", ".join(stop.client for stop in missed),
            )  # fmt: skip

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
            self._note(
                "Order {id} goes from {old:,.0f} L to {new:,.0f} L.",
                "O pedido {id} passa de {old:,.0f} L para {new:,.0f} L.",
                id=old.id, old=old.litres, new=wanted,
            )  # fmt: skip
        if gone > (new.most_litres if new else 0) + EPS:
            self._tell_whereabouts(old)
            yield (new or old).replace(litres=gone, up_to=None, ready=old.ready)
        elif new:
            yield new.replace(ready=old.ready if gone else new.ready or old.ready)
        elif any(load.order == old.id for one in self.started for load in one.trip.stranded):
            yield old.replace(litres=0, up_to=None)  # so that the stranded fuel still has a product

    def _tell_whereabouts(self, order: Order) -> None:
        for old, stop in ((one, stop) for one in self.started for stop in one.trip.stops):
            if litres := sum(load.litres for load in stop.loads if load.order == order.id):
                if stop.start < self.changes.at:
                    en = "{n:,.0f} L of order {id} were delivered by {truck} at {time}, and stay in the plan."
                    pt = "{n:,.0f} L do pedido {id} foram entregues por {truck} às {time} e ficam no plano."
                else:
                    en = "{n:,.0f} L of order {id} are already on {truck}, due at {time}: call the driver."
                    pt = "{n:,.0f} L do pedido {id} já estão em {truck}, para as {time}: avise o motorista."
                self._note(en, pt, n=litres, id=order.id, truck=old.truck, time=clock(stop.start))

    def _unload_what_is_not_wanted(self, old: _Old) -> None:
        before = set(old.loads)
        stops = [stop.replace(loads=list(filter(self._claim, stop.loads))) for stop in old.trip.stops]
        old.trip = old.trip.replace(stops=[stop for stop in stops if stop.loads])
        if old.locked and (lost := sorted({load.order for load in before - set(old.loads)})):
            self._note(
                "{trip} is locked, and loses what was cancelled of {ids}.",
                "{trip} está travada e perde o que foi cancelado de {ids}.",
                trip=old.name, ids=", ".join(lost),
            )  # fmt: skip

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
    """Unless the change says otherwise, the order keeps its terms and its margin."""
    terms = {name: getattr(old, name) for name in ("whole", "urgent", "bases", "due", "waited")}
    if old.up_to is not None and new.litres:
        terms["up_to"] = new.litres + old.up_to - old.litres
    return new.replace(**{name: value for name, value in terms.items() if name not in new.model_fields_set})
