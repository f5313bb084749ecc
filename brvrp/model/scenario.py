"""One day at one base. Quantities are litres, kilometres, and minutes after midnight."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, model_validator

from brvrp.model.base import REQUIRED, Model, Number, Quantity, Whole, added, invalid, refused
from brvrp.model.faults import Fault
from brvrp.model.references import reference_faults
from brvrp.text import Text, clock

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


Id = Annotated[str, Field(min_length=1, max_length=200)]
Name = Annotated[str, Field(max_length=1_000)]
Litres = Annotated[Quantity, Field(gt=0, le=MAX_LITRES)]
Minutes = Annotated[Quantity, Field(ge=0, le=MAX_MINUTES)]
Span = Annotated[tuple[Minutes, Minutes], AfterValidator(_in_order)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]
Money = Annotated[Number, Field(ge=0, le=1e9)]
Matrix = tuple[tuple[Annotated[float, Field(ge=0, le=1e9)] | None, ...], ...]


class _Part(Model):
    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None}


class Driver(_Part):
    """The breaks that a driver needs, in minutes. `Driver()` needs none, as with two drivers.

    At most `max_driving` at the wheel between breaks of at least `rest`. A route that outlasts
    `meal_window`, counted from its first loading, has a break of at least `meal` that begins inside it.
    """

    max_driving: Annotated[Minutes, Field(ge=1)] | None = None
    rest: Minutes = 0
    meal: Minutes = 0
    meal_window: Span = (0, 360)


BRAZIL = Driver(max_driving=330, rest=30, meal=60, meal_window=(180, 360))
"""The traffic code's art. 67-C and the CLT's art. 71 and 235-C. The meal window is our own choice."""


class Base(_Part):
    """Where trucks load, at most `bays` of them at once."""

    id: Id
    name: Name | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    hours: Span | None = None
    load_minutes: Minutes = 0
    bays: Annotated[Whole, Field(ge=1, le=1_000_000)] | None = added(None)


class Travel(_Part):
    """Matrices hold the base first, then the clients in order. `None` in either means no road."""

    detour: Annotated[Number, Field(gt=0, le=100)] = 1.3
    speed_kmh: Annotated[Number, Field(ge=0.01, le=1e6)] = 60
    km: Matrix | None = None
    minutes: Matrix | None = None


class Client(_Part):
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
    windows: tuple[Span, ...] | None = added(None, min_length=1, max_length=MAX_WINDOWS)
    approximate: bool = added(False)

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


class Order(_Part):
    """One product for one client. Its loading starts no earlier than `ready`.

    It may receive `up_to` so many litres. A `whole` order gets at least its `litres`, or nothing.
    """

    id: Id
    client: Id
    product: Id
    litres: Annotated[Quantity, Field(ge=0, le=MAX_LITRES)]
    ready: Minutes = 0
    up_to: Annotated[Quantity, Field(ge=0, le=MAX_LITRES)] | None = added(None)
    whole: bool = added(False)
    urgent: bool = added(False)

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


class Compartment(_Part):
    """Holds one order on a trip. With `products`, it carries only those. `marks` are its lower levels."""

    litres: Litres
    products: tuple[Id, ...] | None = None
    marks: tuple[Litres, ...] = added((), max_length=MAX_MARKS)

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


class TruckCost(_Part):
    """Money for a day on which the truck is used, for each trip, and for each km."""

    day: Money = 0
    trip: Money = 0
    km: Money = 0


class Truck(_Part):
    """A tank truck. `max_minutes` runs from its first loading to its last return.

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
    driver: Driver | None = added(None)
    load_minutes: Minutes | None = added(None)
    max_kg: Annotated[Quantity, Field(ge=0, le=1e12)] | None = added(None)
    cost: TruckCost | None = added(None)

    @property
    def capacity(self) -> float:
        """Litres, over all compartments."""
        return sum(compartment.litres for compartment in self.compartments)


class Scenario(_Part):
    """A day's clients, orders and trucks. docs/formats.md defines every field."""

    format: Literal["brvrp-scenario/1", "brvrp-scenario/2"] = "brvrp-scenario/1"
    """Follows by itself from the fields in use."""
    name: Name
    note: str | None = None
    unit_litres: Annotated[Quantity, Field(ge=1e-3, le=MAX_LITRES)] = 5000
    unload_litres_per_minute: Annotated[Quantity, Field(ge=1e-3)] | None = None
    base: Base
    travel: Travel = Travel()
    clients: tuple[Client, ...] = Field(max_length=MAX_CLIENTS)
    orders: tuple[Order, ...] = Field(max_length=MAX_ORDERS)
    trucks: tuple[Truck, ...] = Field(max_length=MAX_TRUCKS)
    driver: Driver | None = added(None)
    densities: dict[Id, Annotated[Number, Field(gt=0, le=25)]] | None = added(None)
    """Kg a litre, by product."""
    shares: dict[Name, Annotated[Number, Field(gt=0, le=1e12)]] | None = added(None)
    """Each carrier's due, in any unit."""
    freight_rate: Money | None = added(None)
    """What carriers are paid, for 1,000 L and each km from the base to the client."""

    @model_validator(mode="after")
    def _references_hold(self) -> Self:
        if faults := list(reference_faults(self)):
            raise refused(faults)
        self.__dict__["format"] = f"brvrp-scenario/{2 if self._needs_version_2() else 1}"
        return self

    def _needs_version_2(self) -> bool:
        compartments = [compartment for truck in self.trucks for compartment in truck.compartments]
        for parts in ([self], [self.base], self.clients, self.orders, self.trucks, compartments):
            for name, field in type(parts[0]).model_fields.items() if parts else ():
                if field.exclude_if and any(getattr(part, name) != field.default for part in parts):
                    return True
        return not self.has_positions

    @property
    def has_positions(self) -> bool:
        """Whether the base and every client can be put on a map."""
        return self.base.lat is not None and all(client.lat is not None for client in self.clients)

    def __hash__(self) -> int:
        return hash((self.name, self.base, self.clients, self.orders, self.trucks))

    @classmethod
    def _faults(cls, data: Any, error: ValidationError) -> Iterator[Fault]:
        # Pydantic skips `_references_hold` once a field fails, and the user should see all faults at once.
        yield from super()._faults(data, error)
        misspelt = {d["loc"][:-1] for d in error.errors() if d["type"] == "extra_forbidden"}
        yield from (f for f in reference_faults(data) if f.cause != REQUIRED or f.path[:-1] not in misspelt)

    def __repr__(self) -> str:
        counts = f"{len(self.clients)} clients, {len(self.orders)} orders, {len(self.trucks)} trucks"
        return f"<Scenario {self.name!r}: {counts}>"

    __str__ = __repr__
