"""The packer and the scheduler, for trips drawn up in Python: edits, repairs, a planner's routes."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from brvrp.model import Cause, Day, Route, Rules, Scenario, Stop, Trip
from brvrp.model.levers import EPS
from brvrp.solvers.core.arrays import BARRED, NEVER, DayArrays, day_arrays, sorted_orders
from brvrp.solvers.core.packing import new_packing_state, pack_trip
from brvrp.solvers.core.plans import (
    Compartments,
    FixedTrip,
    Timer,
    blocks_of,
    fixed_trips,
    timed_route,
    times_of,
)
from brvrp.solvers.core.routes import FIXED, VISIT

_HOURS = (Cause.back_late, Cause.max_minutes)
_BEST_EFFORTS = (
    (Cause.bays,), (Cause.max_minutes,), _HOURS, (Cause.window,), (Cause.window, *_HOURS),
    (Cause.meal, Cause.window, *_HOURS), (Cause.rest, Cause.meal, Cause.window, *_HOURS),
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
    """For one day and its rules, on one thread. It ignores access, hops and what an order may get.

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

    def pack(self, truck: str, drops: Sequence[Drop]) -> Packed:
        """Load as much as fits, urgent orders first. A stop that gets nothing is left out."""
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
        return Packed(
            Trip(start=0, stops=tuple(stops)), short, self._why_short(row, drops) if short else None
        )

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
        """Give the trips their times and breaks, beside the loadings of the `others` trucks' routes.

        No loading or break begins before `not_before`. The trips and breaks of `keep` stay as they are, and
        come first. With `hold`, nothing starts earlier than it does in `trips`. Without `best_effort`, a
        failure is much quicker: its route has no times, and its cause is not looked into.
        """
        kept = keep.trips if keep else ()
        if not trips and not kept:
            return Scheduled(Route(truck=truck, trips=()), None)
        fixed = fixed_trips(self._day, keep, range(1, len(kept) + 1), np.inf) if keep and kept else []
        loadings = [
            (trip.start, self._day.loading_minutes(self._day.trucks[route.truck]))
            for route in (others if self._arrays.bays else ())
            if route.truck != truck and route.truck in self._rows
            for trip in route.trips
        ]

        def attempt(lifted: Collection[Cause]) -> Route | None:
            arrays = self._lifted(self._rows[truck], lifted, not_before, fixed)
            visits = self._visits(arrays, self._rows[truck], fixed, trips, hold, Cause.not_ready in lifted)
            breaks = self._timer.breaks(arrays, self._rows[truck], visits, loadings)
            stops = (stop for trip in trips for stop in trip.stops)
            return None if breaks is None else timed_route(truck, visits, stops, breaks, fixed)

        cause, always = None, []
        if len(kept) + len(trips) > self._arrays.trucks["max_trips"][self._rows[truck]]:
            limit = self._day.trucks[truck].max_trips
            cause = (
                Cause.max_trips if limit is not None and len(kept) + len(trips) > limit else Cause.back_late
            )
        ways = [[0, *(self._day.place[stop.client] for stop in trip.stops), 0] for trip in trips]
        if any(self._arrays.roads["minutes"][leg] >= BARRED for way in ways for leg in pairwise(way)):
            cause, always = Cause.no_road, [Cause.no_road]
        if route := attempt(always):
            return Scheduled(route, cause)
        for lifted in _BEST_EFFORTS if best_effort else ():
            if route := attempt([*always, *lifted]):
                deeper = (rules[0] for rules in _DEEPER_CAUSES if Cause.bays not in lifted and attempt(rules))
                return Scheduled(route, cause or next(deeper, lifted[0]))
        as_given = Route(truck=truck, trips=(*kept, *trips), breaks=keep.breaks if keep else ())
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
        if Cause.no_road in lifted:
            arrays = arrays._replace(roads=self._all_roads)
        return arrays._replace(bays=0) if Cause.bays in lifted else arrays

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
        ready: bool,
    ) -> np.ndarray:
        day, limits = self._day, arrays.trucks[row]
        opening = max(limits["earliest"], limits["not_before"])
        rows = [(0, FIXED - n, b, b, e - b) for n, (b, e) in enumerate(times_of(fixed, limits))]
        for trip in trips:
            orders = (day.orders.get(load.order) for stop in trip.stops for load in stop.loads)
            opens = max(
                [opening, trip.start * hold, *(order.ready for order in orders if order and not ready)]
            )
            rows.append((0, 0, opens, NEVER, limits["load_minutes"]))
            for stop in trip.stops:
                place = day.place[stop.client]
                minutes = day.unloading_minutes(day.clients[stop.client], stop.litres)
                window = max(arrays.places["opens"][place], stop.start * hold), arrays.places["closes"][place]
                rows.append((place, 0, *window, minutes))
        visits = np.zeros(len(rows) + 1, VISIT)
        visits[["place", "trip", "opens", "closes", "minutes"]] = [*rows, (0, 0, 0, limits["latest"], 0)]
        return visits
