"""A plan: each truck's trips, the rules and weights that it was made under, and what has happened since."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, Literal, Self

from pydantic import ConfigDict, Field, model_serializer, model_validator

from brvrp.model import migrations
from brvrp.model.base import Model, Number, Whole
from brvrp.model.parameters import CLOCK_SLACK, Rules, Weights
from brvrp.model.settings import STUDY
from brvrp.text import Text, clock, tr


def _rare(default: Any) -> Any:
    """A field that is written only where it is set."""
    return Field(default, exclude_if=lambda value: value == default)


class Load(Model):
    """Litres of one order in one compartment. Compartments are numbered from 1."""

    compartment: Whole
    order: str
    litres: Number


class Stop(Model):
    """`start` is when unloading begins, in minutes after midnight."""

    client: str
    start: Number
    loads: tuple[Load, ...]

    @property
    def litres(self) -> float:
        return sum(load.litres for load in self.loads)


class Breakdown(Model):
    """The truck stopped at the minute `at`, with the loads of these `stops` still aboard."""

    at: Number
    stops: tuple[Stop, ...] = ()
    via: tuple[str, ...] = _rare(())
    """The bases that it had set out for, if its stops were made. The trip's own `via` begins at home."""


class Trip(Model):
    """`start` is when loading begins, in minutes after midnight. With no `base`, it loads at home."""

    start: Number
    stops: tuple[Stop, ...]
    base: str | None = _rare(None)
    via: tuple[str, ...] = _rare(())
    """The bases that the truck had set out for after this trip, in turn, when the day was replanned."""
    breakdown: Breakdown | None = _rare(None)

    @property
    def called_off(self) -> bool:
        """Whether it only drove from home towards a base, where it could then not load."""
        return bool(self.via or self.breakdown) and not (self.stops or self.stranded)

    @property
    def stranded(self) -> list[Load]:
        """What was loaded, and never delivered."""
        return [load for stop in self.breakdown.stops for load in stop.loads] if self.breakdown else []


class Break(Model):
    """The truck stands still for `minutes` from `start`, wherever it then is. A `night` ends the day."""

    start: Number
    minutes: Number
    night: bool = False
    delay: bool = _rare(False)
    """The truck was held up: this is neither a rest nor a meal."""


class Route(Model):
    """One truck's day."""

    truck: str
    trips: tuple[Trip, ...]
    breaks: tuple[Break, ...] = ()
    start: Number | None = _rare(None)
    """When it leaves home, if its first trip loads elsewhere."""

    @model_serializer(mode="wrap")
    def _written(self, write: Any) -> Any:
        """Other programs know no trip without stops, so those cut short before any are listed apart."""
        data = write(self)
        apart = [bool((trip.breakdown or trip.via) and not trip.stops) for trip in self.trips]
        if any(apart) and "trips" in data:
            trips = list(zip(data["trips"], apart, strict=True))
            data["trips"] = [trip for trip, broken in trips if not broken]
            data["trips_without_stops"] = [trip for trip, broken in trips if broken]
            data["start"] = self.trips[0].start if self.start is None else self.start
        return data

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, data: Any, read: Any) -> Any:
        if not (isinstance(data, dict) and "trips_without_stops" in data):
            return read(data)
        rest = {name: value for name, value in data.items() if name != "trips_without_stops"}
        route, broken = read(rest), read(rest | {"trips": data["trips_without_stops"]})
        trips = tuple(sorted((*broken.trips, *route.trips), key=lambda trip: trip.start))
        start = None if trips and route.start == trips[0].start else route.start
        return route.model_copy(update={"trips": trips, "start": start})


_INCIDENTS = {
    "late": (
        "{truck} was {minutes:,.0f} min late at {at}",
        "{truck} tinha {minutes:,.0f} min de atraso às {at}",
    ),
    "out_of_service": ("{truck} went out of service at {at}", "{truck} saiu de serviço às {at}"),
    "broken_down": ("{truck} broke down at {at}", "{truck} quebrou às {at}"),
    "back_in_service": ("{truck} came back into service at {at}", "{truck} voltou ao serviço às {at}"),
    "closed": ("{base} closed at {at}", "{base} fechou às {at}"),
    "out_of_stock": ("{base} ran out of {product} at {at}", "{base} ficou sem {product} às {at}"),
    "reopened": ("{base} was back to normal at {at}", "{base} voltou ao normal às {at}"),
}


class Incident(Model):
    """What happened to a `truck` or to a `base`, as told at the minute `at`."""

    kind: Literal[
        "late", "out_of_service", "broken_down", "back_in_service", "closed", "out_of_stock", "reopened"
    ]
    at: Number
    truck: str | None = _rare(None)
    base: str | None = _rare(None)
    product: str | None = _rare(None)
    minutes: Number = _rare(0)
    """How late the truck was."""
    until: Number = _rare(0)
    """A late truck loads nothing before this minute."""

    def __str__(self) -> str:
        if self.kind == "late" and not self.minutes:
            words = "{truck} cannot load before {until}", "{truck} não pode carregar antes das {until}"
            return tr(*words, truck=self.truck, until=clock(self.until))
        return tr(*_INCIDENTS[self.kind], **dict(self) | {"at": clock(self.at)})


class Dispatch(Model):
    """What the planner has said since the plan was first made. Every edit, replan and rerun carries it."""

    at: Number = 0
    """The minute of the last replan; 0 for a plan made in advance."""
    incidents: tuple[Incident, ...] = ()
    """In order of time."""
    locked: tuple[tuple[str, Whole], ...] = ()
    """The trips that a search keeps as they are, as (truck, trip number from 1)."""
    removed: dict[str, Number] = Field(default_factory=dict)
    """Litres by order that were taken out by hand. A search leaves them out."""
    origin: str | None = None
    """A digest of the day as it was before any replan changed its orders, clients or trucks."""

    def started(self, route: Route) -> int:
        """How many of the route's trips had begun, or been set out for, by `at`. They cannot change."""
        begun = sum(trip.start < self.at - CLOCK_SLACK for trip in route.trips) if self.at else 0
        left_home = bool(self.at and route.trips) and route.start is not None
        return max(begun, int(left_home and (route.start or 0) < self.at - CLOCK_SLACK))

    def in_force(self, minute: float = math.inf) -> list[Incident]:
        """The incidents told by then that no return to service or reopening had ended."""
        found: list[Incident] = []
        for incident in (incident for incident in self.incidents if incident.at <= minute):
            if incident.kind in ("back_in_service", "reopened"):
                subject = incident.truck, incident.base
                found = [old for old in found if (old.truck, old.base) != subject or old.kind == "late"]
            else:
                found.append(incident)
        return found

    @property
    def out(self) -> dict[str, Incident]:
        """The trucks that take no new trip, and why."""
        return {one.truck: one for one in self.in_force() if one.truck and one.kind != "late"}

    def free_at(self, truck: str) -> float:
        """No new trip of this truck loads earlier."""
        return max([self.at, *(one.until for one in self.incidents if one.truck == truck)])


class Figures(Model):
    """`unmet`, `urgent_unmet`, `idle` and `next_day` are in units, and `idle_km` in units × km.

    `share_gap` is in percent. A lower `score` is better.
    """

    model_config = ConfigDict(extra="ignore")

    unmet: float = 0
    idle: float = 0
    extra_visits: int = 0
    km: float = 0
    idle_km: float = 0
    off_hours: float = 0
    trucks_used: int = 0
    score: float = 0
    urgent_unmet: float = 0
    cost: float = 0
    share_gap: float = 0
    nights: int = 0
    next_day: float = 0


class Plan(Model):
    """Only `routes` is needed. `figures` is a record: `check` always works them out anew.

    Nothing here depends on the machine or the clock, so a repeated run gives an equal plan.
    """

    format: Literal["brvrp-plan/3"] = "brvrp-plan/3"
    scenario: str | None = None
    """The day's name."""
    version: str | None = None
    solver: str | None = None
    seed: int | None = None
    settings: dict[str, Any] | None = None
    """What `Settings.parse` needs to repeat the run."""
    stats: dict[str, float | int | str | None] = Field(default_factory=dict)
    """What the solver counted."""
    notes: tuple[Text, ...] = ()
    """What the solver has to tell the planner."""
    rules: Rules = STUDY.rules
    weights: Weights = STUDY.weights
    figures: Figures | None = None
    dispatch: Dispatch = _rare(Dispatch())
    routes: tuple[Route, ...]

    @model_validator(mode="before")
    @classmethod
    def _completed(cls, data: Any) -> Any:
        """The rules and weights that a plan leaves out are the study's, which has no driver rules."""
        if not isinstance(data, dict):
            return data
        given = [part for part in ("rules", "weights") if isinstance(data.get(part), dict)]
        return migrations.plan(data) | {part: dict(getattr(STUDY, part)) | data[part] for part in given}

    def numbered_trips(self) -> Iterator[tuple[str, int, Trip]]:
        """Each trip with its truck and its number, from 1."""
        return ((route.truck, n, trip) for route in self.routes for n, trip in enumerate(route.trips, 1))

    def with_dispatch(self, **changes: Any) -> Self:
        return self.model_copy(update={"dispatch": self.dispatch.replace(**changes)})

    def with_routes(self, routes: Iterable[Route]) -> Self:
        """A copy with other routes. A lock follows its trip, or goes with it."""
        locks = set(self.dispatch.locked)
        kept = {(truck, trip) for truck, n, trip in self.numbered_trips() if (truck, n) in locks}
        new = self.model_copy(update={"routes": tuple(routes), "figures": None})
        if not locks:
            return new
        return new.with_dispatch(
            locked=sorted((t, n) for t, n, trip in new.numbered_trips() if (t, trip) in kept)
        )

    def __repr__(self) -> str:
        return f"<Plan: {sum(len(route.trips) for route in self.routes)} trips; {self.figures}>"

    __str__ = __repr__
