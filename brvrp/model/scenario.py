"""One day at one base. Quantities are litres, kilometres, and minutes after midnight."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, model_validator

from brvrp.model.base import Model, Number, Quantity, Whole, invalid, refused
from brvrp.model.faults import Fault
from brvrp.model.references import reference_faults
from brvrp.text import clock

MAX_CLIENTS = 5_000
MAX_ORDERS = 50_000
MAX_TRUCKS = 2_000
MAX_COMPARTMENTS = 1_000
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
Matrix = tuple[tuple[Annotated[float, Field(ge=0, le=1e9)] | None, ...], ...]


class _Part(Model):
    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None}


class Base(_Part):
    """Where trucks load."""

    id: Id
    name: Name | None = None
    lat: Latitude
    lon: Longitude
    hours: Span | None = None
    load_minutes: Minutes = 0


class Travel(_Part):
    """Matrices hold the base first, then the clients in order. `None` in either means no road."""

    detour: Annotated[Number, Field(gt=0, le=100)] = 1.3
    speed_kmh: Annotated[Number, Field(ge=0.01, le=1e6)] = 60
    km: Matrix | None = None
    minutes: Matrix | None = None


class Client(_Part):
    """A place to unload. Unloading must start inside `window`, and should inside `preferred`."""

    id: Id
    name: Name | None = None
    lat: Latitude
    lon: Longitude
    stop_minutes: Minutes = 0
    window: Span | None = None
    preferred: Span | None = None
    single_visit: bool = False
    max_truck_litres: Annotated[Quantity, Field(ge=0)] | None = None
    requires: tuple[Id, ...] = ()
    banned_trucks: tuple[Id, ...] = ()

    @property
    def label(self) -> str:
        return self.name or self.id


class Order(_Part):
    """One product for one client. Its loading starts no earlier than `ready`."""

    id: Id
    client: Id
    product: Id
    litres: Annotated[Quantity, Field(ge=0, le=MAX_LITRES)]
    ready: Minutes = 0


class Compartment(_Part):
    """Holds one order on a trip. With `products`, it carries only those."""

    litres: Litres
    products: tuple[Id, ...] | None = None

    def carries(self, product: str) -> bool:
        return self.products is None or product in self.products


class Truck(_Part):
    """A tank truck. `max_minutes` runs from its first loading to its last return."""

    id: Id
    carrier: Name | None = None
    compartments: tuple[Compartment, ...] = Field(min_length=1, max_length=MAX_COMPARTMENTS)
    features: tuple[Id, ...] = ()
    shift: Span | None = None
    max_minutes: Minutes | None = None
    max_trips: Annotated[Whole, Field(ge=0, le=1_000_000)] | None = None
    max_base_km: Annotated[Quantity, Field(ge=0)] | None = None

    @property
    def capacity(self) -> float:
        """Litres, over all compartments."""
        return sum(compartment.litres for compartment in self.compartments)


class Scenario(_Part):
    """A day's clients, orders and trucks. docs/formats.md defines every field."""

    format: Literal["brvrp-scenario/1"] = "brvrp-scenario/1"
    name: Name
    note: str | None = None
    unit_litres: Annotated[Quantity, Field(ge=1e-3, le=MAX_LITRES)] = 5000
    unload_litres_per_minute: Annotated[Quantity, Field(ge=1e-3)] | None = None
    base: Base
    travel: Travel = Travel()
    clients: tuple[Client, ...] = Field(max_length=MAX_CLIENTS)
    orders: tuple[Order, ...] = Field(max_length=MAX_ORDERS)
    trucks: tuple[Truck, ...] = Field(max_length=MAX_TRUCKS)

    @model_validator(mode="after")
    def _references_hold(self) -> Self:
        if faults := list(reference_faults(self)):
            raise refused(faults)
        return self

    @classmethod
    def _faults(cls, data: Any, error: ValidationError) -> Iterator[Fault]:
        # Pydantic skips `_references_hold` once a field fails, and the user should see all faults at once.
        yield from super()._faults(data, error)
        yield from reference_faults(data)

    def __repr__(self) -> str:
        counts = f"{len(self.clients)} clients, {len(self.orders)} orders, {len(self.trucks)} trucks"
        return f"<Scenario {self.name!r}: {counts}>"

    __str__ = __repr__
