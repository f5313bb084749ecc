"""Replays a plan many times with random durations, to find where it breaks.

Each drive, loading and unloading takes its planned time × an independent log-normal factor of mean 1.
Drivers follow their sheets: a truck starts its day on time and waits where the plan waits, and elsewhere
goes on as soon as it may. Nobody replans, and a client whose window has closed is still served.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from brvrp.model import Day, InputError, Leg, Plan, Scenario, Trip, Truck, check
from brvrp.model.base import Model, Number
from brvrp.model.checker import ALWAYS, CLOCK_SLACK

REPLAYS = 2_000
"""Enough for a chance to be right within about two percentage points, 19 times in 20."""
MOST_REPLAYS = 100_000
FRAGILE = 0.10
"""The chance of trouble from which a trip counts as fragile."""

Times = NDArray[np.float64]
"""A minute of the day for each replay."""


class Spread(Model):
    """Each activity's standard deviation, as a share of its planned time."""

    driving: Annotated[Number, Field(ge=0, le=2)] = 0.2
    loading: Annotated[Number, Field(ge=0, le=2)] = 0.2
    unloading: Annotated[Number, Field(ge=0, le=2)] = 0.2


@dataclass(frozen=True)
class TruckRisk:
    """The `chance` of a last return after `deadline`, and the mean `overtime` in minutes over all replays.

    The deadline is the first of the base's closing, the shift's end and `max_minutes`; infinite with none.
    """

    truck: str
    planned_end: float
    deadline: float
    chance: float
    overtime: float


@dataclass(frozen=True)
class WindowRisk:
    """The `chance` that unloading starts after the client's window `closes`."""

    truck: str
    trip: int
    client: str
    planned_start: float
    closes: float
    chance: float


@dataclass(frozen=True)
class TripRisk:
    """The `chance` that a trip misses a window or returns after its truck's deadline, and that of each."""

    truck: str
    trip: int
    litres: float
    chance: float
    window_chance: float
    overrun_chance: float


@dataclass(frozen=True)
class Robustness:
    """What the replays showed. Each list has the riskiest first."""

    trucks: tuple[TruckRisk, ...]
    windows: tuple[WindowRisk, ...]
    trips: tuple[TripRisk, ...]
    clean_chance: float
    """The chance of a day with no overrun and no missed window."""

    @property
    def fragile_trips(self) -> tuple[TripRisk, ...]:
        return tuple(trip for trip in self.trips if trip.chance >= FRAGILE)

    @property
    def overruns(self) -> float:
        """Trucks that overrun, on a mean day."""
        return sum(truck.chance for truck in self.trucks)

    @property
    def missed_windows(self) -> float:
        """Windows missed, on a mean day."""
        return sum(window.chance for window in self.windows)

    @property
    def overtime(self) -> float:
        """The whole fleet's minutes past its deadlines, on a mean day."""
        return sum(truck.overtime for truck in self.trucks)

    @property
    def at_risk(self) -> float:
        """The percentage of the litres delivered that go on a trip in trouble, on a mean day.

        Unlike a mean over trucks, it compares plans that use different fleets or deliver different volumes.
        """
        litres = sum(trip.litres for trip in self.trips)
        return 100 * sum(trip.chance * trip.litres for trip in self.trips) / litres if litres > 0 else 0.0


def replay(
    scenario: Scenario, plan: Plan, spread: Spread | None = None, *, replays: int = REPLAYS, seed: int = 0
) -> Robustness:
    """Drive the plan `replays` times. The same seed gives the same answer."""
    if not 1 <= replays <= MOST_REPLAYS:
        raise InputError.of(
            "replays must be from 1 to {most:,}", "as simulações devem ser de 1 a {most:,}", most=MOST_REPLAYS
        )
    fleet = _Replay(Day(scenario), spread or Spread(), replays, seed)
    for truck, trips in _routes(fleet.day, plan).items():
        fleet.route(fleet.day.trucks[truck], trips)
    return Robustness(
        tuple(sorted(fleet.trucks, key=lambda risk: -risk.chance)),
        tuple(sorted(fleet.windows, key=lambda risk: -risk.chance)),
        tuple(sorted(fleet.trips, key=lambda risk: -risk.chance)),
        float(fleet.clean.mean()),
    )


def _routes(day: Day, plan: Plan) -> dict[str, list[tuple[Trip, list[Leg]]]]:
    """Each truck's trips with the checker's legs, less what names no known truck or client."""
    report = check(day.scenario, plan)
    legs: Iterator[Leg] = iter(report.legs)
    trips = (trip for route in plan.routes if route.truck in day.trucks for trip in route.trips)
    routes = defaultdict(list)
    for trip, figures in zip(trips, report.trips, strict=True):
        if figures.stops:
            routes[figures.truck].append((trip, list(islice(legs, figures.stops + 1))))
    return routes


class _Replay:
    """Walks each route once, with all the replays side by side in arrays."""

    def __init__(self, day: Day, spread: Spread, replays: int, seed: int) -> None:
        self.day, self.spread, self.replays = day, spread, replays
        self.random = np.random.default_rng(seed)
        self.trucks: list[TruckRisk] = []
        self.windows: list[WindowRisk] = []
        self.trips: list[TripRisk] = []
        self.clean = np.ones(replays, dtype=bool)

    def lasting(self, minutes: float, spread: float) -> Times:
        sigma = math.sqrt(math.log1p(spread**2))
        return minutes * self.random.lognormal(-(sigma**2) / 2, sigma, self.replays)

    def route(self, truck: Truck, trips: list[tuple[Trip, list[Leg]]]) -> None:
        planned = trips[0][0].start
        longest = math.inf if truck.max_minutes is None else truck.max_minutes
        deadline = min(self.day.hours(truck)[1], planned + longest)
        now = np.full(self.replays, planned, dtype=np.float64)
        for trip, legs in trips:
            start = np.maximum(now, _earliest(planned, trip.start, self.ready(trip)))
            now, planned = self.trip(legs, start, deadline), legs[-1].end
        late = now > deadline + CLOCK_SLACK
        overtime = float(np.where(late, now - deadline, 0).mean())
        self.trucks.append(TruckRisk(truck.id, planned, deadline, float(late.mean()), overtime))

    def ready(self, trip: Trip) -> float:
        orders = (self.day.orders.get(load.order) for stop in trip.stops for load in stop.loads)
        return max((order.ready for order in orders if order), default=0)

    def trip(self, legs: list[Leg], start: Times, deadline: float) -> Times:
        """Replay one trip, and give the times of its return."""
        now = start + self.lasting(self.day.scenario.base.load_minutes, self.spread.loading)
        missed = np.zeros(self.replays, dtype=bool)
        for leg in legs:
            now = now + self.lasting(leg.arrive - leg.depart, self.spread.driving)
            if leg.destination is not None:
                now, late = self.stop(leg, leg.destination, now)
                missed |= late
        overrun = now > deadline + CLOCK_SLACK
        self.clean &= ~(missed | overrun)
        chances = (float(trouble.mean()) for trouble in (missed | overrun, missed, overrun))
        self.trips.append(TripRisk(legs[0].truck, legs[0].trip, legs[0].carried_litres, *chances))
        return now

    def stop(self, leg: Leg, client: str, arrive: Times) -> tuple[Times, NDArray[np.bool_]]:
        """Give the times of leaving the client, and where the window was missed."""
        opens, closes = self.day.clients[client].window or ALWAYS
        start = np.maximum(arrive, _earliest(leg.arrive, leg.start, opens))
        late = start > closes + CLOCK_SLACK
        if closes < math.inf:
            self.windows.append(
                WindowRisk(leg.truck, leg.trip, client, leg.start, closes, float(late.mean()))
            )
        return start + self.lasting(leg.end - leg.start, self.spread.unloading), late


def _earliest(planned_free: float, planned_start: float, allowed: float) -> float:
    """When work may begin: once the rules allow, or as planned if the plan has the truck wait here."""
    return max(allowed, planned_start) if planned_start > planned_free + CLOCK_SLACK else allowed
