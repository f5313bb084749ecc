"""One day. Quantities are litres, kilometres, and minutes after midnight."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, model_validator

from brvrp.model import migrations
from brvrp.model.base import REQUIRED, Id, Number, Part, Quantity, Whole, invalid, refused
from brvrp.model.faults import Fault
from brvrp.model.references import reference_faults
from brvrp.model.tariff import Band, Money, Tariff
from brvrp.model.travel import Travel
from brvrp.text import Text, clock

MAX_BASES = 100
MAX_CLIENTS = 5_000
MAX_ORDERS = 50_000
MAX_TRUCKS = 2_000
MAX_COMPARTMENTS = 1_000
MAX_WINDOWS = 24
MAX_MARKS = 20
MAX_LITRES = 1e9
MAX_MINUTES = 1e7


def _in_order(span: tuple[float, float]) -> tuple[float, float]:
    if span[1] < span[0]:
        raise invalid(
            "ends ({end}) before it starts ({start}); past midnight, add 24 h (1,440 minutes)",
            "termina ({end}) antes de começar ({start}); após a meia-noite, some 24 h (1.440 minutos)",
            start=clock(span[0]),
            end=clock(span[1]),
        )
    return span


Name = Annotated[str, Field(max_length=1_000)]
Litres = Annotated[Quantity, Field(gt=0, le=MAX_LITRES)]
Minutes = Annotated[Quantity, Field(ge=0, le=MAX_MINUTES)]
Span = Annotated[tuple[Minutes, Minutes], AfterValidator(_in_order)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]


def _optional() -> Any:
    """Left out of a dump while absent: other programs take a `null` for a value."""
    return Field(None, exclude_if=lambda value: value is None)


class Driver(Part):
    """A driver's limits, in minutes. `Driver()` frees the truck of them all, as with two drivers.

    At most `max_driving` at the wheel between breaks of at least `rest`. A working day that outlasts
    `meal_window`, counted from its start, has a break of at least `meal` that begins inside it. `max_day` is
    the `max_minutes` of a truck that has none, and `night` the rest between two working days.
    """

    max_driving: Annotated[Minutes, Field(ge=1)] | None = _optional()
    rest: Minutes | None = _optional()
    meal: Minutes | None = _optional()
    meal_window: Span | None = _optional()
    max_day: Minutes | None = _optional()
    night: Minutes | None = _optional()


BRAZIL = Driver(max_driving=330, rest=30, meal=60, meal_window=(180, 360), max_day=660, night=660)
"""The traffic code's art. 67-C and the CLT's art. 71 and 235-C. The meal window is our own choice."""


class Base(Part):
    """Where trucks load, at most `bays` of them at once. A product that `stock` omits has no limit."""

    id: Id
    name: Name | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    hours: Span | None = None
    load_minutes: Minutes = 0
    bays: Annotated[Whole, Field(ge=1, le=1_000_000)] | None = None
    stock: dict[Id, Annotated[Quantity, Field(ge=0, le=1e12)]] | None = None

    def __hash__(self) -> int:
        return hash((self.id, self.lat, self.lon))

    @property
    def label(self) -> str:
        return self.name or self.id


class Client(Part):
    """A place to unload. Unloading must start inside `window` or one of `windows`, and should in `preferred`.

    `lat` and `lon` may be absent on a day with a km matrix. `approximate` says that they are a town's centre.
    """

    id: Id
    name: Name | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    stop_minutes: Minutes = 0
    window: Span | None = None
    preferred: Span | None = None
    single_visit: bool = False
    max_truck_litres: Annotated[Quantity, Field(ge=0)] | None = None
    requires: tuple[Id, ...] = ()
    banned_trucks: tuple[Id, ...] = ()
    windows: tuple[Span, ...] | None = Field(None, min_length=1, max_length=MAX_WINDOWS)
    approximate: bool = False
    bases: tuple[Id, ...] | None = None
    """Those that may supply it; any, if absent."""
    town: Name | None = None
    """Its municipality, as `Betim/MG`. It serves only to question a position far from there."""
    address: Name | None = _optional()
    """Its street address, for the drivers' sheets."""
    tanks: dict[Id, Litres] | None = None
    """Litres of storage, by product. They serve only to question an order that cannot fit."""

    def __hash__(self) -> int:
        return hash((self.id, self.lat, self.lon))

    @model_validator(mode="after")
    def _one_kind_of_window(self) -> Self:
        if self.window and self.windows:
            cause = Text("give 'window' or 'windows', not both", "informe 'window' ou 'windows', não os dois")
            raise refused([Fault(cause, ("windows",))])
        return self

    @property
    def all_windows(self) -> tuple[tuple[float, float], ...]:
        """`windows` in order of time, or `window` alone; none if the client always receives."""
        return tuple(sorted(self.windows or filter(None, [self.window])))

    @property
    def label(self) -> str:
        return self.name or self.id


Place = Base | Client


class Order(Part):
    """One product for one client. Its loading starts no earlier than `ready`.

    It may receive `up_to` so many litres. A `whole` order gets at least its `litres`, or nothing.
    """

    id: Id
    client: Id
    product: Id
    litres: Annotated[Quantity, Field(ge=0, le=MAX_LITRES)]
    ready: Minutes = 0
    up_to: Annotated[Quantity, Field(ge=0, le=MAX_LITRES)] | None = None
    whole: bool = False
    urgent: bool = False
    bases: tuple[Id, ...] | None = None
    """Those that may supply it; any, if absent."""
    due: Minutes | None = None
    """The latest start of its unloading, on the first day's clock."""
    waited: Annotated[Whole, Field(ge=0, le=1_000_000)] = 0
    """Days for which it has been carried over."""

    @model_validator(mode="after")
    def _tolerance_adds(self) -> Self:
        if self.most_litres < self.litres:
            cause = Text.of(
                "{up_to:,.12g} L is below the {litres:,.12g} L ordered",
                "{up_to:,.12g} L é menos que os {litres:,.12g} L pedidos",
                up_to=self.up_to,
                litres=self.litres,
            )
            raise refused([Fault(cause, ("up_to",))])
        return self

    @property
    def most_litres(self) -> float:
        """The most that it may receive."""
        return self.litres if self.up_to is None else self.up_to


class Compartment(Part):
    """Holds one order on a trip. With `products`, it carries only those. `marks` are its lower levels."""

    litres: Litres
    products: tuple[Id, ...] | None = None
    marks: tuple[Litres, ...] = Field((), max_length=MAX_MARKS)

    @model_validator(mode="after")
    def _marks_inside(self) -> Self:
        if max(self.marks, default=0) > self.litres:
            cause = Text.of(
                "the mark {mark:,.12g} L is above the compartment's {litres:,.12g} L",
                "a seta de {mark:,.12g} L está acima dos {litres:,.12g} L do compartimento",
                mark=max(self.marks),
                litres=self.litres,
            )
            raise refused([Fault(cause, ("marks",))])
        return self

    def carries(self, product: str) -> bool:
        return self.products is None or product in self.products


class TruckCost(Part):
    """Money for a day on which the truck is used, and for each trip, km and night on the road."""

    day: Money = 0
    trip: Money = 0
    km: Money = 0
    night: Money = 0


class Truck(Part):
    """A tank truck. `max_minutes` is its longest working day.

    Its own `driver` and `load_minutes` replace the day's and the base's. `max_kg` limits each trip's load.
    """

    id: Id
    carrier: Name | None = None
    compartments: tuple[Compartment, ...] = Field(min_length=1, max_length=MAX_COMPARTMENTS)
    features: tuple[Id, ...] = ()
    shift: Span | None = None
    max_minutes: Minutes | None = None
    max_trips: Annotated[Whole, Field(ge=0, le=1_000_000)] | None = None
    max_base_km: Annotated[Quantity, Field(ge=0)] | None = None
    driver: Driver | None = None
    load_minutes: Minutes | None = None
    max_kg: Annotated[Quantity, Field(ge=0, le=1e12)] | None = None
    cost: TruckCost | None = None
    home: Id | None = None
    """The base at which its route starts and ends; the first, if absent."""
    bases: tuple[Id, ...] | None = None
    """Where else it may load; anywhere, if absent."""
    max_nights: Annotated[Whole, Field(ge=0, le=30)] = 0
    free_at: Minutes = 0
    """No route of its starts earlier."""
    driver_name: Name | None = _optional()
    """Who drives it, for the drivers' sheets."""

    @property
    def capacity(self) -> float:
        """Litres, over all compartments."""
        return sum(compartment.litres for compartment in self.compartments)


class Scenario(Part):
    """A day's clients, orders and trucks. docs/formats.md defines every field."""

    format: Literal["brvrp-scenario/3"] = "brvrp-scenario/3"
    name: Name
    note: str | None = None
    unit_litres: Annotated[Quantity, Field(ge=1e-3, le=MAX_LITRES)] = 5000
    unload_litres_per_minute: Annotated[Quantity, Field(ge=1e-3)] | None = None
    bases: tuple[Base, ...] = Field(min_length=1, max_length=MAX_BASES)
    travel: Travel = Travel()
    clients: tuple[Client, ...] = Field(max_length=MAX_CLIENTS)
    orders: tuple[Order, ...] = Field(max_length=MAX_ORDERS)
    trucks: tuple[Truck, ...] = Field(max_length=MAX_TRUCKS)
    driver: Driver | None = None
    densities: dict[Id, Annotated[Number, Field(gt=0, le=25)]] | None = None
    """Kg a litre, by product."""
    shares: dict[Name, Annotated[Number, Field(gt=0, le=1e12)]] | None = None
    """Each carrier's due, in any unit."""
    freight_rate: Money | None = None
    """For 1,000 L and each km from the base to the client: the pay of carriers that `tariff` leaves out."""
    tariff: Tariff = ()

    @model_validator(mode="before")
    @classmethod
    def _migrated(cls, data: Any) -> Any:
        return migrations.scenario(data) if isinstance(data, dict) else data

    @model_validator(mode="after")
    def _references_hold(self) -> Self:
        if faults := list(reference_faults(self)):
            raise refused(faults)
        return self

    @property
    def base(self) -> Base:
        """The first base: the home of a truck that names none."""
        return self.bases[0]

    @property
    def places(self) -> tuple[Place, ...]:
        """In the order of the matrices."""
        return *self.bases, *self.clients

    @property
    def has_positions(self) -> bool:
        """Whether every base and client can be put on a map."""
        return all(place.lat is not None for place in self.places)

    def bands_of(self, carrier: str | None) -> tuple[Band, ...]:
        """What it is paid by: its own bands, or else those for all, or else `freight_rate` as one band."""
        for name in (carrier, ""):
            if bands := tuple(band for band in self.tariff if band.carrier == name):
                return bands
        return (Band(per_m3_km=self.freight_rate),) if self.freight_rate else ()

    def __hash__(self) -> int:
        return hash((self.name, self.bases, self.clients, self.orders, self.trucks))

    @classmethod
    def _faults(cls, data: Any, error: ValidationError) -> Iterator[Fault]:
        newest = migrations.scenario(data) if isinstance(data, dict) else data
        # Pydantic skips `_references_hold` once a field fails, and the user should see all faults at once.
        misspelt = {d["loc"][:-1] for d in error.errors() if d["type"] == "extra_forbidden"}
        between = [f for f in reference_faults(newest) if f.cause != REQUIRED or f.path[:-1] not in misspelt]
        for fault in (*super()._faults(newest, error), *between):
            renamed = fault.path[:2] == ("bases", 0) and "bases" not in data
            yield replace(fault, path=("base", *fault.path[2:]), item=None) if renamed else fault

    def __repr__(self) -> str:
        counts = f"{len(self.clients)} clients, {len(self.orders)} orders, {len(self.trucks)} trucks"
        return f"<Scenario {self.name!r}: {counts}>"

    __str__ = __repr__
