"""A checked plan, or a part of one, joined to its day: what every view is drawn from."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import dropwhile
from typing import Any, Self, TypeVar

import numpy as np

from brvrp.io.roads import shape_key
from brvrp.model import InputError, Load, Plan, Stop, check
from brvrp.model.day import Day, great_circle_km
from brvrp.model.plan import Breakdown, Incident
from brvrp.model.report import Event, Leg, Loading, TripFigures, Violation
from brvrp.model.scenario import Base, Client, Place, Scenario, Truck, TruckCost
from brvrp.text import clock, number, tr
from brvrp.views import labels

Shapes = Mapping[tuple[Any, Any], Sequence[tuple[float, float]]]
"""Latitudes and longitudes along the road, by the `shape_key` of its origin and destination."""
Told = TypeVar("Told", Violation, Incident)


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
    """Money: the trip, its km and nights, and a part of the truck's day in proportion to its time."""
    breakdown: Breakdown | None = None

    @property
    def base(self) -> Base:
        """Where it loads."""
        return self.figures.base

    @property
    def loaded_for(self) -> tuple[Stop, ...]:
        """Its stops, then those that a breakdown kept it from."""
        return self.stops + (self.breakdown.stops if self.breakdown else ())

    @property
    def loaded(self) -> float:
        """Litres."""
        return self.figures.litres + self.figures.stranded

    @property
    def first_drive(self) -> Leg | None:
        """From home, if the day's first loading is at another base."""
        return self.legs[0] if self.legs and self.legs[0].origin != self.base else None

    @property
    def begins(self) -> float:
        return self.first_drive.depart if self.first_drive else self.figures.start

    @property
    def nights(self) -> list[Event]:
        return [event for event in self.figures.events if event.kind == "night"]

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
        return f"{clock(self.begins)} – {clock(self.figures.end)}"

    @property
    def broke_down(self) -> str:
        """In words; empty if it did not."""
        words = "broke down at {at}, with {n:,.0f} L aboard", "quebrou às {at}, com {n:,.0f} L a bordo"
        return tr(*words, at=clock(self.breakdown.at), n=self.figures.stranded) if self.breakdown else ""

    @property
    def weight(self) -> str:
        """Against the truck's limit, if it has one. Empty where densities are not known."""
        known = [number(kg) for kg in (self.kg, self.truck.max_kg) if kg is not None]
        return "" if self.kg is None else f"{' / '.join(known)} kg"

    @property
    def fill(self) -> float:
        """The share of the truck that is full on leaving the base."""
        return self.loaded / self.figures.capacity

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
        self.whole_bases = True
        """Whether it has every loading of the bases where it loads, and so may show their stock."""

    def only(
        self,
        *,
        carrier: str | None = None,
        truck: str | None = None,
        trip: int | None = None,
        base: str | None = None,
    ) -> Self:
        """The trips of one carrier (`""` for none), of one truck, with one number, or from one base."""
        if truck is not None and truck not in self.day.trucks:
            raise InputError.of("there is no truck '{id}'", "não existe o caminhão '{id}'", id=truck)
        if base is not None and base not in self.day.bases:
            raise InputError.of("there is no base '{id}'", "não existe a base '{id}'", id=base)
        trucks = [t for t in self.trucks if carrier in (None, t.carrier or "") and truck in (None, t.id)]
        kept = {t.id for t in trucks}
        trips = [t for t in self.trips if t.truck.id in kept and trip in (None, t.figures.trip)]
        part = self.with_trips([t for t in trips if base in (None, t.base.id)])
        loading = {t.truck.id for t in part.trips}
        part.trucks = [t for t in trucks if base in (None, self.day.home(t).id) or t.id in loading]
        part.whole_bases = self.whole_bases and (carrier, truck, trip) == (None, None, None)
        part.whole = self.whole and part.whole_bases and base is None
        return part

    def with_trips(self, trips: Sequence[TripView]) -> Self:
        """The part made of these trips."""
        part = copy.copy(self)
        part.trips, part.unloaded = list(trips), _by_order(trips)
        part.whole = part.whole_bases = False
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
        return self.plan.dispatch.at or None

    @property
    def violations(self) -> list[Violation]:
        return self._own(self.report.violations)

    @property
    def overruns(self) -> list[Violation]:
        """The limits that late trucks can no longer keep."""
        return self._own(self.report.overruns)

    @property
    def incidents(self) -> list[Incident]:
        """What happened to the trucks in view, and to the bases."""
        return self._own(self.plan.dispatch.incidents)

    def _own(self, found: Sequence[Told]) -> list[Told]:
        trucks = {None, *(truck.id for truck in self.trucks)}
        return [one for one in found if self.whole or one.truck in trucks]

    @property
    def several_bases(self) -> bool:
        return len(self.scenario.bases) > 1

    @property
    def base_names(self) -> dict[str, str]:
        """By id. Empty on a day with one base, which needs no naming."""
        return {base.id: self.place_name(base) for base in self.scenario.bases if self.several_bases}

    @property
    def bases(self) -> list[Base]:
        """The day's, or for a part of the plan those where it loads."""
        used = {trip.base.id for trip in self.trips}
        return [base for base in self.scenario.bases if self.whole or base.id in used]

    @property
    def bases_visited(self) -> list[Base]:
        """Also those that the trips only start or end at. Never none."""
        ends = {place for leg in self.legs for place in (leg.origin, leg.destination)}
        found = [base for base in self.scenario.bases if self.whole or base in ends]
        return found or list(self.scenario.bases)

    @property
    def carriers(self) -> list[str]:
        """In alphabetical order, with `""` last if some truck has none."""
        return sorted(
            {t.carrier or "" for t in self.trucks}, key=lambda name: (not name, name.casefold(), name)
        )

    @property
    def clients(self) -> list[Client]:
        """Those that the trips stop at, or were loaded for."""
        visited = dict.fromkeys(stop.client for trip in self.trips for stop in trip.loaded_for)
        return [self.day.clients[client] for client in visited if client in self.day.clients]

    def trips_by_truck(self) -> dict[str, list[TripView]]:
        """For the trucks that have any, in the fleet's order."""
        trips: dict[str, list[TripView]] = {truck.id: [] for truck in self.trucks}
        for trip in self.trips:
            trips[trip.truck.id].append(trip)
        return {truck: own for truck, own in trips.items() if own}

    def started(self, trip: TripView) -> str:
        """Says so if the trip had begun when the day was replanned."""
        return tr("already started", "já iniciada") * (trip.begins < (self.replanned_at or -math.inf))

    def product(self, order: str) -> str:
        """An illegal plan may name an order that the day lacks."""
        return self.day.orders[order].product if order in self.day.orders else "?"

    def place_name(self, place: Place) -> str:
        return place.label if isinstance(place, Client) else labels.base_name(self.scenario, place)

    def whereabouts(self, trip: TripView, pause: Event) -> str:
        """Where the truck stands. Within half a km of a place, also whether its work there comes first."""
        km = self.day.km(self.day.number(pause.origin), self.day.number(pause.destination)) or 0
        behind, ahead = pause.along * km, (1 - pause.along) * km
        if min(behind, ahead) >= 0.5:
            named = isinstance(to := pause.destination, Client) or self.several_bases
            return tr(
                "on the road, about {km:,.0f} km before {place}",
                "na estrada, cerca de {km:,.0f} km antes de {place}",
                km=max(ahead, 1),
                place=self.place_name(to) if named else tr("the base", "chegar à base"),
            )
        arriving = pause.along > 0.5
        if isinstance(place := pause.destination if arriving else pause.origin, Client):
            before = "at {place}, before unloading", "em {place}, antes de descarregar"
            after = "at {place}, after unloading", "em {place}, depois de descarregar"
            return tr(*(before if arriving else after), place=self.place_name(place))
        name = f" {self.place_name(place)}" * self.several_bases
        if pause.start < trip.figures.start:
            return tr("at the base{name}, before loading", "na base{name}, antes de carregar", name=name)
        if arriving:
            return tr("on reaching the base{name}", "ao chegar à base{name}", name=name)
        return tr("at the base{name}, after loading", "na base{name}, depois de carregar", name=name)

    def base_km(self, place: Place, base: Base) -> float:
        """By road from the base. Where there is no such road, in a straight line, or 0 with no position."""
        if isinstance(place, Base):
            return 0
        if (km := self.day.base_km(place, base)) is None:
            km = great_circle_km(base, place)
        return 0 if math.isnan(km) else km

    def idle_litre_km(self, driven: Leg | TripFigures) -> float:
        return driven.idle_km * self.scenario.unit_litres

    def path(self, leg: Leg | Event) -> list[tuple[float, float]]:
        """The leg's points on a map: along the road if its shape is known, and else just its two ends.

        There are none if an end has no position.
        """
        start, end = leg.origin, leg.destination
        if start.lat is None or start.lon is None or end.lat is None or end.lon is None:
            return []
        road = (self.shapes or {}).get((shape_key(self.scenario, start), shape_key(self.scenario, end)), ())
        return [(start.lat, start.lon), *road, (end.lat, end.lon)]

    def position(self, event: Event) -> tuple[float, float] | None:
        """Where on its leg's path the truck is as the event begins."""
        if not (path := self.path(event)):
            return None
        lats, lons = points_along(path, np.array([event.along]))
        return lats[0], lons[0]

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
            cost += price.night * sum(event.kind == "night" for event in figures.events)
            kg = self._kg([*(load for stop in stops for load in stop.loads), *trip.stranded])
            yield TripView(truck, figures, stops, loading, kg, cost, trip.breakdown)

    def _kg(self, cargo: Sequence[Load]) -> float | None:
        densities = self.scenario.densities or {}
        loads = [(self.product(load.order), load.litres) for load in cargo]
        known = densities and all(product in densities for product, _ in loads)
        return sum(densities[product] * litres for product, litres in loads) if known else None

    def __repr__(self) -> str:
        return f"<PlanView {self.name or self.scenario.name!r}: {len(self.trips)} trips>"


def points_along(path: Sequence[tuple[float, float]], shares: np.ndarray) -> tuple[list[float], list[float]]:
    """The latitudes and the longitudes at these shares of the path's length."""
    lats, lons = np.array(path).T
    steps = np.hypot(np.diff(lats), np.diff(lons) * math.cos(math.radians(lats[0])))
    along = np.concatenate([[0], steps.cumsum()])
    north, east = (np.interp(shares * along[-1], along, degrees).round(4) for degrees in (lats, lons))
    return north.tolist(), east.tolist()


def _minutes(trip: TripFigures) -> float:
    """From its loading to its end, but for the nights."""
    asleep = sum(event.end - event.start for event in trip.events if event.kind == "night")
    return max(trip.end - trip.start - asleep, 1e-9)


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
