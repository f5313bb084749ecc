"""A checked plan, or a part of one, joined to its day: what every view is drawn from."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import dropwhile
from typing import Self

from brvrp.io.roads import shape_key
from brvrp.model import InputError, Plan, Stop, check
from brvrp.model.day import Day, great_circle_km
from brvrp.model.report import Event, Leg, Loading, TripFigures, Violation
from brvrp.model.scenario import Base, Client, Place, Scenario, Truck, TruckCost
from brvrp.text import clock, number, tr
from brvrp.views import labels

Shapes = Mapping[tuple[str | None, str | None], Sequence[tuple[float, float]]]
"""Latitudes and longitudes along the road, by origin and destination: client ids, or `None` for the base."""


@dataclass(frozen=True)
class TripView:
    """A trip as planned, with what the checker's walk found of it."""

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
    def visits(self) -> list[tuple[Stop, Leg]]:
        """Each stop, with the leg that leads to it."""
        return list(zip(self.stops, (leg for leg in self.legs if leg.client), strict=True))

    @property
    def breaks(self) -> tuple[Event, ...]:
        return tuple(event for event in self.figures.events if event.is_break)

    @property
    def title(self) -> str:
        return tr("{truck}, trip {n}", "{truck}, viagem {n}", truck=self.truck.id, n=self.figures.trip)

    @property
    def hours(self) -> str:
        return f"{clock(self.figures.start)} – {clock(self.figures.end)}"

    @property
    def weight(self) -> str:
        """Against the truck's limit, if it has one. Empty where densities are not known."""
        known = [number(kg) for kg in (self.kg, self.truck.max_kg) if kg is not None]
        return "" if self.kg is None else f"{' / '.join(known)} kg"

    @property
    def fill(self) -> float:
        """The share of the truck that is full on leaving the base."""
        return self.figures.litres / self.figures.capacity

    @property
    def leaves(self) -> float:
        """When the truck drives off: after loading, and any break that it then takes at the base."""
        later = dropwhile(lambda event: event.kind != "loading", self.figures.events)
        return next((event.start for event in later if event.kind == "driving"), self.loading.end)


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
        at = self.plan.dispatch.at or None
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

    def product(self, order: str) -> str:
        """An illegal plan may name an order that the day lacks."""
        return self.day.orders[order].product if order in self.day.orders else "?"

    def place_name(self, place: Place) -> str:
        return place.label if isinstance(place, Client) else labels.base_name(self.scenario)

    def whereabouts(self, trip: TripView, pause: Event) -> str:
        """Where the truck stands. Within half a km of a place, also whether its work there comes first."""
        km = self.day.km(self.day.number(pause.origin), self.day.number(pause.destination)) or 0
        behind, ahead = pause.along * km, (1 - pause.along) * km
        if min(behind, ahead) >= 0.5:
            to = pause.destination
            return tr(
                "on the road, about {km:,.0f} km before {place}",
                "na estrada, cerca de {km:,.0f} km antes de {place}",
                km=max(ahead, 1),
                place=to.label if isinstance(to, Client) else tr("the base", "chegar à base"),
            )
        arriving = pause.along > 0.5
        if isinstance(place := pause.destination if arriving else pause.origin, Client):
            before = "at {place}, before unloading", "em {place}, antes de descarregar"
            after = "at {place}, after unloading", "em {place}, depois de descarregar"
            return tr(*(before if arriving else after), place=self.place_name(place))
        if pause.start < trip.figures.start:
            return tr("at the base, before loading", "na base, antes de carregar")
        if arriving:
            return tr("on reaching the base", "ao chegar à base")
        return tr("at the base, after loading", "na base, depois de carregar")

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
        worked: dict[str, float] = defaultdict(float)
        for figures in self.report.trips:
            worked[figures.truck] += _minutes(figures)
        for trip, figures in zip(planned, self.report.trips, strict=True):
            truck, loading = (
                self.day.trucks[figures.truck],
                loadings[figures.truck, figures.trip, figures.start],
            )
            stops = tuple(stop for stop in trip.stops if stop.client in self.day.clients)
            price = truck.cost or TruckCost()
            cost = price.day * _minutes(figures) / worked[truck.id] + price.trip + price.km * figures.km
            yield TripView(truck, figures, stops, loading, self._kg(stops), cost)

    def _kg(self, stops: Sequence[Stop]) -> float | None:
        densities = self.scenario.densities or {}
        loads = [(self.product(load.order), load.litres) for stop in stops for load in stop.loads]
        known = densities and all(product in densities for product, _ in loads)
        return sum(densities[product] * litres for product, litres in loads) if known else None

    def __repr__(self) -> str:
        return f"<PlanView {self.name or self.scenario.name!r}: {len(self.trips)} trips>"


def _minutes(trip: TripFigures) -> float:
    return max(trip.end - trip.start, 1e-9)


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
