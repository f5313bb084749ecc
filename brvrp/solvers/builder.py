"""The packer and the scheduler, for trips drawn up in Python: edits, repairs, a planner's routes."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brvrp.model import Cause, Day, Route, Rules, Scenario, Stop, Trip
from brvrp.model.parameters import EPS
from brvrp.solvers.core.arrays import BARRED, NEVER, DayArrays, day_arrays, sorted_orders
from brvrp.solvers.core.packing import new_packing_state, pack_trip
from brvrp.solvers.core.plans import (
    Compartments,
    FixedTrip,
    Timer,
    Visit,
    blocks_of,
    fixed_trips,
    fixed_visits,
    timed_route,
    visit_rows,
)

_HOURS = (Cause.back_late, Cause.max_minutes)
_CLOSINGS = (Cause.window, Cause.due, Cause.base_closed)
_ALL = (*_CLOSINGS, *_HOURS)
_BEST_EFFORTS = (
    (Cause.bays,), (Cause.max_minutes,), _HOURS, *((one,) for one in _CLOSINGS),
    *((one, *_HOURS) for one in _CLOSINGS), _ALL, (Cause.meal, *_ALL), (Cause.rest, Cause.meal, *_ALL),
)  # fmt: skip
"""The rules to lift, in turn, until a route can be timed. A driver's breaks go last."""
_DEEPER_CAUSES = ((Cause.meal,), (Cause.rest,), (Cause.meal, Cause.rest), (Cause.not_ready,))
"""If lifting only these would do, they are why a route is late."""


@dataclass(frozen=True)
class Drop:
    """A stop to be: the most litres wanted of each order."""

    client: str
    litres: Mapping[str, float]


@dataclass(frozen=True)
class Packed:
    """A trip with its loads and no times. `short` is what did not fit, by order, and `cause` why."""

    trip: Trip
    short: dict[str, float]
    cause: Cause | None


@dataclass(frozen=True)
class Scheduled:
    """With a `cause` there is no legal timetable, and `route` is a best effort for the checker to judge."""

    route: Route
    cause: Cause | None


class RouteBuilder:
    """For one day and its rules, on one thread. It ignores access, hops, stock and what orders allow.

    Variants of a day that have the same places may hold one matrix between them, through `roads_of`.
    """

    def __init__(self, scenario: Scenario, rules: Rules, roads_of: "RouteBuilder | None" = None) -> None:
        self._day, self._timer = Day(scenario, rules), Timer()
        self._arrays: DayArrays = day_arrays(scenario, rules)
        if roads_of:
            self._arrays = self._arrays._replace(roads=roads_of._arrays.roads)
        self._rows = {truck.id: row for row, truck in enumerate(scenario.trucks)}
        self._order_ids = [order.id for order in sorted_orders(scenario)]
        self._order_rows = {order: row for row, order in enumerate(self._order_ids)}
        self._packing = new_packing_state(self._arrays, remember=False)

    def pack(self, truck: str, drops: Sequence[Drop], base: str | None = None) -> Packed:
        """Load what fits, at this base or at home, urgent orders first. A stop with nothing is left out."""
        row, arrays = self._rows[truck], self._arrays
        max_kg = float(arrays.trucks["max_kg"][row])
        wanted: dict[str, float] = defaultdict(float)
        for drop in drops:
            for order, litres in drop.litres.items():
                wanted[order] += litres
        picks, compartments = defaultdict(list), Compartments(arrays, row, self._day.trucks[truck])
        for litres, order, level, count, stop in self._picks(arrays, row, drops, max_kg).tolist():
            picks[stop].append((self._order_ids[order], level, count, litres))
            wanted[self._order_ids[order]] -= litres
        stops = [
            Stop(client=drops[n].client, start=0, loads=compartments.loads(own)) for n, own in picks.items()
        ]
        short = {order: round(litres, 8) for order, litres in wanted.items() if litres > EPS}
        trip = Trip(start=0, stops=tuple(stops), base=self._day.base_of(self._day.trucks[truck], base).id)
        return Packed(trip, short, self._why_short(row, drops) if short else None)

    def _picks(self, arrays: DayArrays, row: int, drops: Sequence[Drop], max_kg: float) -> np.ndarray:
        wants = [
            (n, self._order_rows[o], v)
            for n, drop in enumerate(drops)
            for o, v in drop.litres.items()
            if v > 0
        ]
        if max(len(wants), len(drops)) > len(self._packing.wants):
            self._packing = new_packing_state(arrays, 2 * max(len(wants), len(drops)), remember=False)
        work = self._packing
        rows = work.wants[: len(wants)]
        if wants:
            rows["stop"], rows["order"], rows["need"] = zip(*wants, strict=True)
        work.caps[:] = NEVER**1.5
        return work.picks[: pack_trip(arrays, work, row, len(wants), max_kg)]

    def _why_short(self, row: int, drops: Sequence[Drop]) -> Cause:
        arrays, truck = self._arrays, self._day.scenario.trucks[row]
        products = {self._day.orders[order].product for drop in drops for order in drop.litres}
        total = sum(litres for drop in drops for litres in drop.litres.values())

        def fits(changed: DayArrays) -> bool:
            return (
                total <= truck.capacity + EPS
                and self._picks(changed, row, drops, BARRED)["litres"].sum() >= total - EPS
            )

        if not all(any(c.carries(product) for c in truck.compartments) for product in products):
            return Cause.product
        if truck.max_kg is not None and fits(arrays):
            return Cause.weight
        if any(c.products for c in truck.compartments) and fits(
            arrays._replace(carries=arrays.carries | True)
        ):
            return Cause.product
        levels = arrays.levels.copy()
        levels["low"] = 1e-3
        return Cause.min_fill if fits(arrays._replace(levels=levels)) else Cause.volume

    def schedule(
        self,
        truck: str,
        trips: Sequence[Trip],
        *,
        others: Iterable[Route] = (),
        not_before: float = 0,
        keep: Route | None = None,
        hold: bool = False,
        best_effort: bool = True,
    ) -> Scheduled:
        """Give the trips their times, breaks and any nights they need, beside the `others` trucks' loadings.

        No new trip begins before `not_before`. The trips and breaks of `keep` stay as they are, and
        come first. With `hold`, nothing starts earlier than it does in `trips`. Without `best_effort`, a
        failure is much quicker: its route has no times, and its cause is not looked into.
        """
        kept = keep.trips if keep else ()
        if not trips and not kept:
            return Scheduled(Route(truck=truck, trips=()), None)
        day, row, own = self._day, self._rows[truck], self._day.trucks[truck]
        as_given = (keep or Route(truck=truck, trips=())).replace(trips=(*kept, *trips))
        if any(pause.night for pause in as_given.breaks):
            return Scheduled(as_given, Cause.loads_after_night if trips else None)
        onward = [Trip(start=NEVER, stops=(), base=trip.base) for trip in trips[:1]]
        fixed = fixed_trips(day, as_given.replace(trips=(*kept, *onward)), range(1, len(kept) + 1), np.inf)
        loadings = [
            (base, trip.start, self._arrays.load_minutes[self._rows[route.truck], base])
            for route in (others if self._arrays.bays else ())
            if route.truck != truck and route.truck in self._rows
            for trip in route.trips
            for base in [day.number(day.base_of(day.trucks[route.truck], trip.base))]
        ]

        def attempt(lifted: Collection[Cause]) -> Route | None:
            arrays = self._lifted(row, lifted, not_before, fixed)
            visits = self._visits(arrays, row, fixed, trips, hold, lifted)
            times = self._timer.time(arrays, row, visits, loadings)
            stops = (stop for trip in trips for stop in trip.stops)
            return times and timed_route(day, own, visits, stops, times, fixed)

        cause, always = None, []
        if len(as_given.trips) > self._arrays.trucks["max_trips"][row]:
            too_many = own.max_trips is not None and len(as_given.trips) > own.max_trips
            cause = Cause.max_trips if too_many else Cause.back_late
        way = [day.number(day.home(own))]
        for trip in as_given.trips:
            way += [day.number(day.base_of(own, trip.base)), *(day.place[stop.client] for stop in trip.stops)]
        if (self._arrays.roads["minutes"][way, np.roll(way, -1)] >= BARRED).any():
            cause, always = Cause.no_road, [Cause.no_road]
        if route := attempt(always):
            return Scheduled(route, cause)
        for lifted in _BEST_EFFORTS if best_effort else ():
            if route := attempt([*always, *lifted]):
                deeper = (rules[0] for rules in _DEEPER_CAUSES if Cause.bays not in lifted and attempt(rules))
                return Scheduled(route, cause or next(deeper, lifted[0]))
        return Scheduled(as_given, cause or Cause.back_late)

    def timetable(self, routes: Sequence[Route], *, hold: bool = False) -> list[Scheduled]:
        """Schedule a fleet that shares the bays. A truck that finds none free goes first in the next try."""
        waits: Counter[int] = Counter()
        best: dict[int, Scheduled] = {}
        for _ in range(12):
            done: dict[int, Scheduled] = {}
            for n in sorted(range(len(routes)), key=lambda n: -waits[n]):
                others = (one.route for one in done.values())
                done[n] = self.schedule(routes[n].truck, routes[n].trips, others=others, hold=hold)
            blocked = [n for n, one in done.items() if one.cause is Cause.bays]
            if not best or len(blocked) < sum(one.cause is Cause.bays for one in best.values()):
                best = done
            if not blocked:
                break
            waits.update(blocked)
        return [best[n] for n in range(len(routes))]

    def _lifted(
        self, row: int, lifted: Collection[Cause], not_before: float, fixed: list[FixedTrip]
    ) -> DayArrays:
        """The day without these rules, for one truck."""
        arrays = self._arrays._replace(trucks=self._arrays.trucks.copy(), blocks=blocks_of(fixed))
        limits = arrays.trucks[row]
        limits["not_before"] = not_before
        if Cause.max_minutes in lifted:
            limits["longest_day"] = NEVER
        if Cause.back_late in lifted:
            limits["latest"] = NEVER
        if Cause.meal in lifted:
            limits["meal"], limits["meal_to"] = 0, BARRED
        if Cause.rest in lifted:
            limits["max_driving"] = BARRED
        if Cause.window in lifted:
            arrays = arrays._replace(places=self._always_open)
        if Cause.base_closed in lifted:
            arrays = arrays._replace(bases=arrays.bases.copy())
            arrays.bases["closes"] = NEVER
        if Cause.no_road in lifted:
            arrays = arrays._replace(roads=self._all_roads)
        return arrays._replace(bays=False) if Cause.bays in lifted else arrays

    @cached_property
    def _always_open(self) -> np.ndarray:
        """The places, each open for good once its first window opens."""
        places = self._arrays.places.copy()
        places["closes"], places["end_window"] = NEVER, places["first_window"]
        return places

    @cached_property
    def _all_roads(self) -> np.ndarray:
        roads = self._arrays.roads.copy()
        roads["minutes"][roads["minutes"] >= BARRED] = 0
        return roads

    def _visits(
        self,
        arrays: DayArrays,
        row: int,
        fixed: list[FixedTrip],
        trips: Sequence[Trip],
        hold: bool,
        lifted: Collection[Cause],
    ) -> np.ndarray:
        day, visits = self._day, fixed_visits(fixed, arrays.trucks[row])
        for trip in trips:
            base = day.number(day.base_of(day.scenario.trucks[row], trip.base))
            orders = [
                [day.orders[x.order] for x in stop.loads if x.order in day.orders] for stop in trip.stops
            ]
            ready = [order.ready for own in orders for order in own if Cause.not_ready not in lifted]
            visits.append(loading := Visit.loading(arrays, row, base, 0, max([trip.start * hold, *ready])))
            for stop, own in zip(trip.stops, orders, strict=True):
                dues = [order.due for order in own if order.due is not None and Cause.due not in lifted]
                terms = stop.litres, min([NEVER, *dues]), stop.start * hold
                visits.append(loading.stop(arrays, day.place[stop.client], *terms))
        return visit_rows(arrays, row, visits)
