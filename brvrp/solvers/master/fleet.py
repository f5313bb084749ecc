"""What the trucks can do, whatever the prices: the stops that they can make, and how long each takes.

Time here is *work*: loading, driving and unloading. Waiting and rests count for nothing, and the meal comes
off the working day. So no legal route takes longer here than it really does.
"""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from brvrp.model.day import DAY
from brvrp.model.parameters import CLOCK_SLACK
from brvrp.solvers.core.arrays import BARRED, MOST_NIGHTS, NEVER, DayArrays, record
from brvrp.solvers.core.paths import shortest_from_base
from brvrp.solvers.master.drops import SPARE, STOP, Drops, TooLargeError

TICKS = 2048
"""A truck's longest route is one fewer. A trip's length is rounded down to ticks once, when it is whole."""
SLACK_MINUTES = 0.1
"""Added to every time limit, since the checker lets plans round their times."""
MOST_TRIPS = 30
MOST_LEGS = 400_000_000
"""States × pairs of clients, over all outlets."""
MOST_FRONTS = 4_000
"""Outlets × bases."""

KIND = record("count first_day day_cost", "home max_trips")
"""Trucks that can make the same days. The last loading ends by the tick `first_day`. `max_trips` is 0 where
only time limits them."""


class Roads(NamedTuple):
    """Place 0 is the base of loading. What cannot be driven takes `NEVER` minutes."""

    minutes: np.ndarray
    km: np.ndarray
    """Those to place 0 are to the nearest base."""
    least_drop: np.ndarray
    origins: np.ndarray
    """[place, n]: all places, from the greatest least drop down."""
    back: np.ndarray
    """[place, end]: minutes to that base."""
    out: np.ndarray
    """[place]: the least minutes from the base, by any way."""
    least_back: np.ndarray
    """[place]: likewise, to any base."""


class Outlet(NamedTuple):
    """Trucks that can make the same trips, at one base.

    A stop's `due` is the most minutes of work before it. If it must come before the night, its `span` is the
    work that the route cannot have done by then, out of the `longest`.
    """

    base: int
    truck: int
    loading: float
    longest: float
    rate: float
    """Ticks a minute."""
    max_kg: float
    roads: Roads
    after: np.ndarray
    emptied: np.ndarray
    """These two are `Drops.states`."""
    safe_kg: np.ndarray
    """[state]: with no more aboard, the other compartments cannot make the truck too heavy."""
    stops: np.ndarray
    first: np.ndarray
    """[place]: where its `stops` begin."""


class Fleet:
    """`margin` is minutes taken off each route. With any, it no longer holds every legal plan.

    A trip has a length to each *end*. The first ends are the bases. On a day with nights and due times they
    come a second time, for a route's last trip, which must begin soon enough for what is due that day.
    """

    def __init__(self, day: DayArrays, margin: float = 0.0) -> None:
        self.day, self.drops, self.bases, self.margin = day, Drops(day), len(day.bases), margin
        self.ends = self.bases * (1 + int(day.trucks["max_nights"].any() and day.orders["due"].min() < NEVER))
        self.loading = (day.load_minutes - CLOCK_SLACK).clip(min=0)
        self.outlets: list[Outlet] = []
        self._numbers: dict[tuple, int] = {}
        self._roads, self._legs = cache(self._find_roads), 0
        between = day.roads["minutes"][: self.bases, : self.bases]
        self._between = shortest_path(csgraph_from_dense(_open(between), null_value=np.inf))

        alike = defaultdict(list)
        seen = "layout home reach max_trips max_nights earliest latest longest_day later_day meal meal_to"
        facts = day.trucks[[*seen.split(), "night", "day_cost", "trip_cost", "km_cost"]].tolist()
        for truck in np.flatnonzero(day.trucks["max_trips"] * day.allowed[:, self.bases :].any(axis=1)):
            alike[facts[truck], day.allowed[truck].tobytes(), self.loading[truck].tobytes()].append(
                int(truck)
            )
        self.trucks = list(alike.values())
        """By kind."""
        self.kinds = np.zeros(len(alike), KIND)
        self.loads_at = np.full((len(alike), self.bases), -1)
        """[kind, base]: the outlet, or -1."""
        self.drives = np.zeros((len(alike), self.bases), np.int64)
        """[kind, base]: ticks from home."""
        for kind in range(len(alike)):
            self._add_kind(kind)
        self.drops.close()
        del self._roads  # it refers to this object, and would keep it alive
        for stops in (outlet.stops for outlet in self.outlets):
            stops["marks"], stops["barred"] = self.drops.masks[stops["drop"]].T

    def _add_kind(self, kind: int) -> None:
        """A truck whose time is no limit, or cannot be counted in ticks, is a truck for each of its trips."""
        day, number, count = self.day, self.trucks[kind][0], len(self.trucks[kind])
        truck, bases = day.trucks[number], np.flatnonzero(day.allowed[number, : self.bases])
        days = np.array([truck["longest_day"], truck["later_day"]])
        first_day, later_day = np.minimum(days, np.maximum(truck["meal_to"], days - truck["meal"]))
        first_day += SLACK_MINUTES
        longest = max(first_day + truck["max_nights"] * (later_day + SLACK_MINUTES) - self.margin, 1e-3)
        rate, roads = (TICKS - 1) / longest, day.roads["minutes"]
        briefest = self.loading[number, bases].min() + roads[bases, self.bases :].min()
        briefest += roads[self.bases :, : self.bases].min()
        briefest += max(day.places["stop_minutes"][self.bases :].min() - CLOCK_SLACK, 0)
        trips = max(min(truck["max_trips"], (self.drops.most_litres.sum() + 1) // day.least_load), 1)
        ticking = briefest * rate > 1.01
        counted = not ticking or (trips <= MOST_TRIPS and trips < longest // briefest)
        timed = longest < NEVER / 2 and truck["max_nights"] < MOST_NIGHTS and (ticking or trips <= MOST_TRIPS)
        if timed:
            self.kinds[kind] = count, first_day * rate, truck["day_cost"], truck["home"], trips * counted
            self.drives[kind] = np.minimum(self._between[truck["home"]] * rate, TICKS)
        else:
            self.kinds[kind] = count * trips, 0, truck["day_cost"] / trips, truck["home"], 1
        for base in bases.tolist():
            self.loads_at[kind, base] = self._outlet(number, base, (first_day, longest) if timed else None)

    def _outlet(self, number: int, base: int, days: tuple[float, float] | None) -> int:
        day, truck, loading = self.day, self.day.trucks[number], self.loading[number, base]
        clients = slice(self.bases - 1, None)
        serves = day.allowed[number, clients] & (
            day.supplies["reach"][base, clients] <= truck["reach"] + 1e-6
        )
        seen = truck[["layout", "earliest", "latest", "max_nights", "night", "later_opens", "trip_cost"]]
        key = base, serves.tobytes(), loading, days, seen.tolist(), truck["km_cost"]
        if self._numbers.setdefault(key, len(self.outlets)) < len(self.outlets):
            return self._numbers[key]
        after, emptied = self.drops.states(number)
        self._legs += len(after) * len(serves) ** 2
        if self._legs > MOST_LEGS or len(self._numbers) * self.bases > MOST_FRONTS:
            raise TooLargeError
        roads, stops = self._roads(base, bool(days)), [np.zeros(0, STOP)] * len(serves)
        loading, longest = (loading, days[1]) if days else (0.0, 1.0)
        for place in np.flatnonzero(serves & (loading + roads.out + roads.least_back <= longest)).tolist():
            own = self.drops.places[place]
            offered = day.offers[base, own["first_order"] : own["end_order"]].tobytes()
            stops[place] = self.drops.stops(int(truck["layout"]), place, offered)
        at, joined = np.repeat(np.arange(len(stops)), list(map(len, stops))), np.concatenate(stops)
        if days:
            possible = self._set_times(
                truck, joined, at, loading + roads.out[at], roads.least_back[at], *days
            )
            at, joined = at[possible], joined[possible]
        else:
            joined["minutes"], joined["due"] = 0, NEVER
        first = np.searchsorted(at, np.arange(len(stops) + 1))
        limits = float(loading), float(longest), float((TICKS - 1) / longest), float(truck["max_kg"] + SPARE)
        safe_kg = (truck["max_kg"] - (emptied[-1] - emptied) * day.orders["density"].max()).clip(min=0)
        safe_kg *= truck["max_kg"] < BARRED
        self.outlets.append(Outlet(base, number, *limits, roads, after, emptied, safe_kg, joined, first))
        return len(self.outlets) - 1

    def _set_times(
        self, truck: np.void, stops: np.ndarray, at: np.ndarray, out: np.ndarray, back: np.ndarray,
        first_day: float, longest: float,
    ) -> np.ndarray:  # fmt: skip
        """Turn the stops' `due` from a time of day into work, and say which of them can be made in time."""
        places, nights = self.drops.places[at], truck["max_nights"]
        closes = np.minimum(stops["due"], places["closes"] + DAY * nights) + SLACK_MINUTES
        start = np.maximum(np.maximum(stops["ready"], truck["earliest"]) + out, places["opens"])
        tomorrow = max(truck["later_opens"] + DAY, truck["earliest"] + truck["night"]) - SLACK_MINUTES
        today = (closes < tomorrow) & (nights > 0)
        # Unloading ends before the night, unless the stop stands for two with the night between them.
        last_start = first_day - stops["minutes"] * (self.margin > 0)
        stops["due"] = np.minimum(closes - truck["earliest"], np.where(today, last_start, NEVER))
        stops["span"] = np.where(today, longest - stops["due"], -NEVER)
        home = NEVER if nights else truck["latest"] + SLACK_MINUTES
        return (start <= closes) & (start + stops["minutes"] + back <= home)

    def _find_roads(self, base: int, timed: bool) -> Roads:
        day, at = self.day, np.r_[base, self.bases : len(self.day.places)]
        roads, supply, places = day.roads[np.ix_(at, at)], day.supplies[base, at], day.places[at]
        cut = supply["km"][:, None] < supply["nearest"] - 1e-5
        barred = cut | cut.T | (roads["least_drop"] >= BARRED) | np.eye(len(at), dtype=bool)
        if not day.trucks["max_nights"].any():
            leaves = places["opens"] + places["stop_minutes"] - SLACK_MINUTES
            barred |= (leaves[:, None] + roads["minutes"] > places["closes"]) & (places["closes"] < NEVER)
        barred[:, 0] = True
        least_drop = np.where(barred, BARRED, roads["least_drop"] * (1 - 1e-4) - SPARE)
        minutes, km = np.where(barred, np.inf, roads["minutes"] * timed), roads["km"].copy()
        km[:, 0] = day.roads["km"][at, : self.bases].min(axis=1)
        back = (_open(day.roads["minutes"][at, : self.bases])[:, :, None] + self._between).min(axis=1)
        if not timed:
            back[:] = np.where(km[:, :1] < BARRED, 0, np.inf)
        homeward = np.vstack([back.min(axis=1), minutes.T[1:]])
        out, least_back = (shortest_from_base(way, lambda _, to: to > 0) for way in (minutes, homeward))
        times = minutes, np.tile(back, self.ends // self.bases), out, least_back
        minutes, *ways = (np.ascontiguousarray(np.minimum(part, NEVER)) for part in times)
        return Roads(minutes, km, least_drop, np.ascontiguousarray(np.argsort(-least_drop.T)), *ways)


def _open(minutes: np.ndarray) -> np.ndarray:
    return np.where(minutes < BARRED, minutes, np.inf)
