"""Where more litres would fit in a plan, with every other delivery kept in its truck and its turn."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import pairwise
from typing import NamedTuple

from brvrp.analysis.unmet.fleet import Fleet, loadable, sizes_for
from brvrp.model import Client, Compartment, Order, Plan, Report, Trip, Truck
from brvrp.model.checker import ALWAYS, CLOCK_SLACK
from brvrp.model.day import BASE


class Work(NamedTuple):
    """A run of tasks that takes at least `minutes`, if it starts between `earliest` and `latest`.

    Joining two takes constant time. Infinite minutes mean that it cannot be done.
    """

    minutes: float
    earliest: float = 0
    latest: float = math.inf

    def then(self, other: "Work") -> "Work":
        if math.isinf(self.minutes) or self.earliest + self.minutes > other.latest + CLOCK_SLACK:
            return Work(math.inf)
        wait = max(other.earliest - self.minutes - self.latest, 0)
        earliest = max(other.earliest - self.minutes, self.earliest) - wait
        latest = min(other.latest - self.minutes, self.latest)
        return Work(self.minutes + wait + other.minutes, earliest, latest)


class Drop(NamedTuple):
    client: Client
    litres: float


@dataclass(frozen=True)
class Opening:
    """A place for `litres` more: on a truck's trip, or on a new one if `trip` is `None`."""

    truck: str
    trip: int | None
    litres: float
    idle_litres: float
    """Added to the plan's idle space; negative when an empty compartment is filled."""
    extra_visit: bool
    points: float
    """Added to the score, besides `unmet` and `off_hours`."""
    bars: tuple[str, ...] = ()
    """The planner's limits that stand in the way."""


class Openings:
    """Trips that started before `not_before` have left, and take nothing more."""

    def __init__(self, fleet: Fleet, plan: Plan, report: Report, not_before: float) -> None:
        self.fleet, self.day, self.not_before = fleet, fleet.day, not_before
        self.rules, self.weights = plan.rules, plan.weights
        self.road = cache(self.day.road)
        self.visits: dict[str, int] = defaultdict(int)
        for leg in report.legs:
            if leg.destination:
                self.visits[leg.destination] += 1
        self.trips: dict[str, list[Trip]] = defaultdict(list)
        for route in plan.routes:
            if route.truck in self.day.trucks:
                self.trips[route.truck] += filter(self._known, route.trips)
        self.works = {name: list(map(self._as_planned, self.trips[name])) for name in self.day.trucks}
        self.spare = {
            name: fleet.longest_day(truck) - sum(work.minutes for work in self.works[name])
            for name, truck in self.day.trucks.items()
        }
        self.roomy = {kind: list(self._with_room(trucks)) for kind, trucks in fleet.members.items()}

    def on_new_trip(self, order: Order, litres: float, window: bool = True) -> Opening | None:
        """The cheapest trip of its own that some truck has time for, heeding the client's window or not."""
        client = self.day.clients[order.client]
        if client.single_visit and self.visits[client.id]:
            return None
        if not window:
            client = client.model_copy(update={"window": None})
        extra, best = self._extra_visit(client), None
        for kind in self.fleet.allowed(client):
            load = loadable(sizes_for(kind, order), litres, self.rules.min_fill)
            drops, capacity = [Drop(client, load)], self.day.capacity[kind.id]
            work = self._work(drops, max(order.ready, self.not_before))
            if not load or math.isinf(work.minutes):
                continue
            points = self._points(drops, capacity) + extra * self.weights.extra_visits
            if best and self.balance(best) <= points - self.worth(load):
                continue
            if truck := next((t for t in self.fleet.members[kind.id] if self._has_time(t, work)), None):
                best = Opening(truck.id, None, load, capacity - load, extra, points)
        return best

    def on_planned_trips(self, order: Order, litres: float) -> Iterator[Opening]:
        """Every turn on a trip with an empty compartment that has the time, barred by a limit or not."""
        client = self.day.clients[order.client]
        for kind in self.fleet.allowed(client):
            for truck, index, empty in self.roomy[kind.id]:
                sizes = [part.litres for part in empty if part.carries(order.product)]
                if load := loadable(sizes, litres, self.rules.min_fill):
                    yield from self._on_trip(truck, index, order, Drop(client, load))

    def worth(self, litres: float) -> float:
        """The points that leaving these litres costs."""
        return self.weights.unmet * litres / self.day.scenario.unit_litres

    def balance(self, opening: Opening) -> float:
        """How the score would change: below 0, the opening is a gain."""
        return opening.points - self.worth(opening.litres)

    def _on_trip(self, truck: Truck, index: int, order: Order, drop: Drop) -> Iterator[Opening]:
        trip, capacity = self.trips[truck.id][index], self.day.capacity[truck.id]
        old, works = self._drops(trip), self.works[truck.id]
        ready = max(self._ready(trip), order.ready)
        for drops in self._turns(old, drop):
            if self._fits(truck, [*works[:index], self._work(drops, ready), *works[index + 1 :]]):
                extra = len(drops) > len(old) and self._extra_visit(drop.client)
                points = self._points(drops, capacity) - self._points(old, capacity)
                points += extra * self.weights.extra_visits
                hops = (
                    self.day.hop_bars(self.rules, a.client, b.client, b.litres) for a, b in pairwise(drops)
                )
                bars = tuple(sorted({bar for bars in hops for bar in bars}))
                yield Opening(truck.id, index + 1, drop.litres, -drop.litres, extra, points, bars)

    def _turns(self, drops: list[Drop], new: Drop) -> Iterator[list[Drop]]:
        """The drops with the new one added to its client's stop, or else at each position."""
        for at, drop in enumerate(drops):
            if drop.client.id == new.client.id:
                yield [*drops[:at], Drop(drop.client, drop.litres + new.litres), *drops[at + 1 :]]
                return
        if not (new.client.single_visit and self.visits[new.client.id]):
            yield from ([*drops[:at], new, *drops[at:]] for at in range(len(drops) + 1))

    def _has_time(self, truck: Truck, work: Work) -> bool:
        works = self.works[truck.id]
        if work.minutes > self.spare[truck.id] + CLOCK_SLACK or len(works) >= (truck.max_trips or math.inf):
            return False
        return any(self._fits(truck, [*works[:at], work, *works[at:]]) for at in range(len(works) + 1))

    def _fits(self, truck: Truck, works: Sequence[Work]) -> bool:
        opens, closes = self.day.hours(truck)
        minutes = reduce(Work.then, [*works, Work(0, 0, closes)], Work(0, opens)).minutes
        return math.isfinite(minutes) and minutes <= self.fleet.longest_day(truck) + CLOCK_SLACK

    def _work(self, drops: list[Drop], ready: float, latest: float = math.inf) -> Work:
        work = Work(self.day.scenario.base.load_minutes, ready, latest)
        roads = self._roads(drops)
        for (_, minutes), (client, litres) in zip(roads, drops, strict=False):
            unloading = Work(self.day.unloading_minutes(client, litres), *(client.window or ALWAYS))
            work = work.then(Work(minutes)).then(unloading)
        return work.then(Work(roads[-1][1]))

    def _points(self, drops: list[Drop], capacity: float) -> float:
        unit, roads = self.day.scenario.unit_litres, self._roads(drops)
        empty = idle = (capacity - sum(drop.litres for drop in drops)) / unit
        idle_km = 0.0
        for (km, _), drop in zip(roads, drops, strict=False):
            idle_km, empty = idle_km + km * empty, empty + drop.litres / unit
        return self.weights.score(0, idle, 0, sum(km for km, _ in roads), idle_km, 0)

    def _roads(self, drops: list[Drop]) -> list[tuple[float, float]]:
        places = [BASE, *(self.day.place[drop.client.id] for drop in drops), BASE]
        return [self.road(a, b) or (0, math.inf) for a, b in pairwise(places)]

    def _extra_visit(self, client: Client) -> bool:
        return self.visits[client.id] > 0 and self.visits[client.id] >= self.day.least_visits(client)

    def _known(self, trip: Trip) -> bool:
        return all(stop.client in self.day.clients for stop in trip.stops)

    def _drops(self, trip: Trip) -> list[Drop]:
        return [Drop(self.day.clients[stop.client], stop.litres) for stop in trip.stops]

    def _ready(self, trip: Trip) -> float:
        orders = (self.day.orders.get(load.order) for stop in trip.stops for load in stop.loads)
        return max([self.not_before, *(order.ready for order in orders if order)])

    def _as_planned(self, trip: Trip) -> Work:
        if trip.start < self.not_before:
            return self._work(self._drops(trip), trip.start, trip.start)
        return self._work(self._drops(trip), self._ready(trip))

    def _with_room(self, trucks: list[Truck]) -> Iterator[tuple[Truck, int, list[Compartment]]]:
        for truck in trucks:
            for index, trip in enumerate(self.trips[truck.id]):
                used = {load.compartment for stop in trip.stops for load in stop.loads}
                empty = [part for n, part in enumerate(truck.compartments, 1) if n not in used]
                if empty and trip.start >= self.not_before:
                    yield truck, index, empty
