"""What stands in the way in this plan, for litres that another plan might deliver."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from brvrp.analysis.lifting import Lifter
from brvrp.analysis.unmet import likely_words as words
from brvrp.analysis.unmet.cargo import Packer
from brvrp.analysis.unmet.causes import Reason, UnmetCause
from brvrp.analysis.unmet.openings import Openings
from brvrp.analysis.unmet.reach import Reach
from brvrp.analysis.unmet.trial import Opening, Trial
from brvrp.analysis.unmet.volumes import SLACK_LITRES, carrying
from brvrp.model import Order, Route, Trip, Truck
from brvrp.model.walk import Walk

OBSTACLES = (
    ("weight",), ("reserve",), ("bays",), ("window",), ("loading",), ("meal",), ("rest",), ("rest", "meal"),
)  # fmt: skip
"""The rules to lift, in turn, to see whether the litres then go. The first of each is named as the cause."""


class Guesser:
    """Tries to add the litres to the plan. The cause is what that would cost, or the rule in the way."""

    def __init__(self, trial: Trial, lifter: Lifter, reach: Reach) -> None:
        self.trial, self.lifter, self.reach = trial, lifter, reach
        self.fleet, self.day, self.plan = trial.fleet, trial.day, trial.plan
        self.openings = Openings(trial, Packer(self.day, lifter.builder()), lifter.builder())
        used = {rule for rules in OBSTACLES for rule in rules if lifter.uses(rule)}
        used |= {"bays"} if self.day.scenario.base.bays else set()
        self.obstacles = [rules for rules in OBSTACLES if used.issuperset(rules)]

    def reason(self, order: Order, litres: float) -> Reason:
        client = self.day.clients[order.client]
        legal, barred = self.openings.best(order)
        if legal and legal.serves(order):
            return self._passed_over(legal, barred)
        if barred:
            return words.barred(barred)
        if legal:
            return words.only_a_part(legal, order)
        allowed = self.fleet.allowed(client)
        able = [kind for kind in allowed if any(self.openings.lone_trips(kind, order))]
        if not able:
            return self._fits_nowhere(order, litres, allowed)
        if not self.trial.may_visit(client.id):
            return words.visited(self.day.demand(client), max(kind.capacity for kind in allowed))
        alone = self.openings.on_an_idle_truck(order, self.trial.not_before)
        if not alone and self.reach.has_detours and (together := self.openings.with_companions(order)):
            return self._passed_over(together, None)
        for cause, lifted in self._lifted(order):
            if opening := lifted.first(order):
                return words.in_the_way(cause, opening, client, add_a_truck=bool(alone))
        return self._fleet_is_busy(order, able, alone) if alone else self._not_even_alone(order)

    def _lifted(self, order: Order) -> Iterator[tuple[UnmetCause, Openings]]:
        for rules in self.obstacles:
            if rules != ("window",) or self.day.clients[order.client].all_windows:
                yield UnmetCause[rules[0]], self._without(rules)

    def _without(self, rules: tuple[str, ...]) -> Openings:
        if rules == ("bays",):
            return replace(self.openings, bays=False)
        if rules == ("weight",):
            return replace(self.openings, packer=self._weightless)
        return replace(self.openings, scheduler=self.lifter.builder(*rules))

    @cached_property
    def _weightless(self) -> Packer:
        return Packer(self.day, self.lifter.builder("weight"))

    def _passed_over(self, legal: Opening, barred: Opening | None) -> Reason:
        if self.trial.balance(legal) < 0:
            return words.missed(legal, self.plan.solver)
        cheaper = barred if barred and self.trial.balance(barred) < 0 else None
        return words.outweighed(legal, self.plan.weights, self.day.scenario.unit_litres, cheaper)

    def _fits_nowhere(self, order: Order, litres: float, kinds: list[Truck]) -> Reason:
        if ("weight",) in self.obstacles and (opening := self._without(("weight",)).first(order)):
            return words.in_the_way(UnmetCause.weight, opening, self.day.clients[order.client], False)
        parts = [part for kind in kinds for part in carrying(kind, order)]
        return words.leftover(order, litres, parts, self.plan.rules.min_fill)

    def _not_even_alone(self, order: Order) -> Reason:
        """Another truck would not help."""
        client, now = self.day.clients[order.client], self.trial.not_before
        if now and self.openings.on_an_idle_truck(order, 0):
            return words.replanned_late(now)
        for cause, lifted in self._lifted(order):
            if lifted.on_an_idle_truck(order, now):
                return words.stops_any_truck(cause)
        if not self.reach.direct(client).possible:
            return words.no_direct_road()
        return words.too_far_alone(self.reach.has_detours)

    def _fleet_is_busy(self, order: Order, kinds: list[Truck], alone: Route) -> Reason:
        trucks = self.fleet.trucks(kinds)
        for truck in () if order.urgent else trucks:
            for route, names, litres in self._without_urgent_loads(truck):
                opening = replace(self.openings, trial=self.trial.with_routes(route)).first(order, truck)
                if opening and opening.litres >= litres - SLACK_LITRES:
                    return words.gave_way(opening, names)
        [trip] = Walk(self.day, [alone]).trip_figures
        at_limit = sum(not self.trial.has_trips_left(truck) for truck in trucks)
        return words.fleet_time(len(trucks), at_limit, trip.end - trip.start)

    def _without_urgent_loads(self, truck: Truck) -> Iterator[tuple[Route, list[str], float]]:
        """For each trip that has some: the route without them, their orders and their litres."""
        trips, orders = self.trial.trips(truck), self.day.orders
        for index in range(self.trial.frozen(truck), len(trips)):
            stops = trips[index].stops
            if urgent := [load for stop in stops for load in stop.loads if orders[load.order].urgent]:
                lighter = (stop.replace(loads=[x for x in stop.loads if x not in urgent]) for stop in stops)
                rest = Trip(start=trips[index].start, stops=tuple(stop for stop in lighter if stop.loads))
                kept = [*trips[:index], *([rest] if rest.stops else []), *trips[index + 1 :]]
                names = sorted({load.order for load in urgent})
                yield self.trial.routes[truck.id].replace(trips=kept), names, sum(x.litres for x in urgent)
