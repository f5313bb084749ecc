"""A checked plan, or a part of one, joined to its day: what every view is drawn from."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from brvrp.io.roads import shape_key
from brvrp.model import (
    Base,
    Client,
    Day,
    Event,
    InputError,
    Leg,
    Loading,
    Place,
    Plan,
    Scenario,
    Stop,
    TripFigures,
    Truck,
    TruckCost,
    Violation,
    check,
)
from brvrp.model.day import great_circle_km
from brvrp.text import tr
from brvrp.views import labels

Shapes = Mapping[tuple[str | None, str | None], Sequence[tuple[float, float]]]
"""Latitudes and longitudes along the road, by origin and destination: client ids, or `None` for the base."""


@dataclass(frozen=True)
class TripView:
    """A trip. Each stop ends the leg of the same index, and the last leg returns to the base."""

    truck: Truck
    figures: TripFigures
    stops: tuple[Stop, ...]
    loading: Loading
    kg: float | None
    """The load's weight, if the day has its products' densities."""
    cost: float
    """Money: the trip, its km, and a part of the truck's day in proportion to its time."""

    @property
    def legs(self) -> tuple[Leg, ...]:
        return self.figures.legs

    @property
    def breaks(self) -> tuple[Event, ...]:
        return tuple(event for event in self.figures.events if event.is_break)

    @property
    def title(self) -> str:
        return tr("{truck}, trip {n}", "{truck}, viagem {n}", truck=self.truck.id, n=self.figures.trip)

    @property
    def fill(self) -> float:
        """The share of the truck that is full on leaving the base."""
        return self.figures.litres / self.figures.capacity

    @property
    def leaves(self) -> float:
        """When the truck drives off: after loading, and any break that it then takes at the base."""
        return max([self.loading.end, *(pause.end for pause in self.breaks if pause.where == "base")])


class PlanView:
    """A plan and the checker's report. `name` tells it from others, and `shapes` bends its legs to roads."""

    def __init__(self, scenario: Scenario, plan: Plan, name: str = "", shapes: Shapes | None = None) -> None:
        self.scenario, self.plan, self.name, self.shapes = scenario, plan, name, shapes
        self.day = Day(scenario, plan.rules)
        self.report = check(scenario, plan)
        self.trucks = list(scenario.trucks)
        self.trips = list(self._trips())
        self.served = self.unloaded = _by_order(self.trips)
        """Litres by order, in the whole plan and in the trips in view. `up_to` allows more than ordered."""
        self.whole = True
        """False once `only` has narrowed it."""

    def only(self, *, carrier: str | None = None, truck: str | None = None, trip: int | None = None) -> Self:
        """The part driven by one carrier (`""` for trucks that have none), one truck, or one of its trips."""
        if truck is not None and truck not in self.day.trucks:
            raise InputError.of("there is no truck '{id}'", "não existe o caminhão '{id}'", id=truck)
        trucks = [t for t in self.trucks if carrier in (None, t.carrier or "") and truck in (None, t.id)]
        kept = {t.id for t in trucks}
        part = self.with_trips(
            [t for t in self.trips if t.truck.id in kept and trip in (None, t.figures.trip)]
        )
        part.trucks = trucks
        part.whole = self.whole and (carrier, truck, trip) == (None, None, None)
        return part

    def with_trips(self, trips: Sequence[TripView]) -> Self:
        """The part made of these trips."""
        part = copy.copy(self)
        part.trips, part.unloaded, part.whole = list(trips), _by_order(trips), False
        return part

    def along(self, shapes: Shapes | None) -> Self:
        """The same, with its legs drawn along these roads."""
        view = copy.copy(self)
        view.shapes = shapes
        return view

    @property
    def legs(self) -> list[Leg]:
        return [leg for trip in self.trips for leg in trip.legs]

    @property
    def replanned_at(self) -> float | None:
        at = self.plan.stats.get("replanned_at")
        return at if isinstance(at, int | float) else None

    @property
    def violations(self) -> list[Violation]:
        trucks = {truck.id for truck in self.trucks}
        return [violation for violation in self.report.violations if self.whole or violation.truck in trucks]

    @property
    def carriers(self) -> list[str]:
        """In alphabetical order, with `""` last if some truck has none."""
        return sorted(
            {t.carrier or "" for t in self.trucks}, key=lambda name: (not name, name.casefold(), name)
        )

    @property
    def clients(self) -> list[Client]:
        """Those that the trips stop at."""
        visited = dict.fromkeys(stop.client for trip in self.trips for stop in trip.stops)
        return [self.day.clients[client] for client in visited]

    def trips_by_truck(self) -> dict[str, list[TripView]]:
        """For the trucks that have any, in the fleet's order."""
        trips: dict[str, list[TripView]] = {truck.id: [] for truck in self.trucks}
        for trip in self.trips:
            trips[trip.truck.id].append(trip)
        return {truck: own for truck, own in trips.items() if own}

    def place_name(self, place: Place) -> str:
        return place.label if isinstance(place, Client) else labels.base_name(self.scenario)

    def base_km(self, place: Place, base: Base) -> float:
        """By road from the base. Where there is no such road, in a straight line, or 0 with no position."""
        if isinstance(place, Base):
            return 0
        if (km := self.day.base_km(place, base)) is None:
            km = great_circle_km(base, place)
        return 0 if math.isnan(km) else km

    def idle_litre_km(self, driven: Leg | TripFigures) -> float:
        return driven.idle_km * self.scenario.unit_litres

    def path(self, leg: Leg) -> list[tuple[float, float]]:
        """The leg's points on a map: along the road if its shape is known, and else just its two ends.

        There are none if an end has no position.
        """
        start, end = leg.origin, leg.destination
        if start.lat is None or start.lon is None or end.lat is None or end.lon is None:
            return []
        road = (self.shapes or {}).get((shape_key(start), shape_key(end)), ())
        return [(start.lat, start.lon), *road, (end.lat, end.lon)]

    def _trips(self) -> Iterator[TripView]:
        """The report lists trips in the plan's order, passing over unknown trucks and clients."""
        planned = (
            trip for route in self.plan.routes if route.truck in self.day.trucks for trip in route.trips
        )
        loadings = {(one.truck, one.trip, one.start): one for one in self.report.loadings}
        for trip, figures, cost in zip(planned, self.report.trips, self._costs(), strict=True):
            stops = tuple(stop for stop in trip.stops if stop.client in self.day.clients)
            loading = loadings[figures.truck, figures.trip, figures.start]
            yield TripView(self.day.trucks[figures.truck], figures, stops, loading, self._kg(stops), cost)

    def _costs(self) -> Iterator[float]:
        """For each trip of the report. They add up to its `cost`."""
        minutes = [max(trip.end - trip.start, 1e-9) for trip in self.report.trips]
        worked: dict[str, float] = defaultdict(float)
        for trip, own in zip(self.report.trips, minutes, strict=True):
            worked[trip.truck] += own
        for trip, own in zip(self.report.trips, minutes, strict=True):
            cost = self.day.trucks[trip.truck].cost or TruckCost()
            yield cost.day * own / worked[trip.truck] + cost.trip + cost.km * trip.km

    def _kg(self, stops: Sequence[Stop]) -> float | None:
        densities, total = self.scenario.densities or {}, 0.0
        for load in (load for stop in stops for load in stop.loads):
            order = self.day.orders.get(load.order)
            if not order or order.product not in densities:
                return None
            total += load.litres * densities[order.product]
        return total if densities else None

    def __repr__(self) -> str:
        return f"<PlanView {self.name or self.scenario.name!r}: {len(self.trips)} trips>"


def _by_order(trips: Sequence[TripView]) -> dict[str, float]:
    litres: dict[str, float] = defaultdict(float)
    for load in (load for trip in trips for stop in trip.stops for load in stop.loads):
        litres[load.order] += load.litres
    return litres


def titles(views: Sequence[PlanView]) -> list[str]:
    """`A · name`, `B · name`, …: never the same twice, whatever the names."""
    letters = [chr(ord("A") + n) if n < 26 else str(n + 1) for n in range(len(views))]
    return [
        f"{letter} · {view.name}" if view.name else letter
        for letter, view in zip(letters, views, strict=True)
    ]
