"""What the checker says of a plan."""

from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, get_args

from brvrp.model.faults import InputError
from brvrp.model.plan import Figures
from brvrp.model.scenario import Base, Client, Place
from brvrp.text import Text, number, tr


class Cause(Enum):
    """Why a plan is illegal. The name is the stable code, and the value is the message."""

    unknown_truck = Text("no such truck", "caminhão inexistente")
    unknown_client = Text("no such client", "cliente inexistente")
    unknown_order = Text("no such order", "pedido inexistente")
    unknown_compartment = Text("no such compartment", "compartimento inexistente")
    two_routes = Text("the truck has two routes", "o caminhão tem duas rotas")
    empty_trip = Text("the trip has no stop", "a viagem não tem parada")
    empty_stop = Text("nothing is unloaded", "nada é descarregado")
    compartment_reused = Text("the compartment is loaded twice", "o compartimento é carregado duas vezes")
    volume = Text("the volume does not fit the compartment", "o volume não cabe no compartimento")
    min_fill = Text("the compartment is not full enough", "o compartimento não está cheio o bastante")
    product = Text("the compartment does not carry this product", "o compartimento não leva este produto")
    wrong_client = Text("the order is another client's", "o pedido é de outro cliente")
    excess = Text("more is delivered than was ordered", "entrega mais do que foi pedido")
    max_truck_litres = Text(
        "the truck is too large for the client", "o caminhão é grande demais para o cliente"
    )
    requires = Text("the truck lacks a feature that the client needs", "falta ao caminhão um item exigido")
    banned_trucks = Text("the client bans this truck", "o cliente não aceita este caminhão")
    max_base_km = Text("the client is beyond the truck's range", "o cliente está além do raio do caminhão")
    single_visit = Text("a second stop at a one-visit client", "segunda parada em cliente de visita única")
    no_road = Text("there is no road", "não há estrada")
    max_hop = Text("the hop limit bars this hop", "o limite de salto proíbe este trecho")
    cut_factor = Text("the cut factor bars this hop", "o fator de corte proíbe este trecho")
    starts_early = Text("loading starts before the truck is free", "carrega antes de o caminhão estar livre")
    not_ready = Text("loading starts before the order is ready", "carrega antes de o pedido estar liberado")
    before_arrival = Text(
        "unloading starts before the truck arrives", "descarrega antes de o caminhão chegar"
    )
    window = Text("unloading starts outside the window", "a descarga começa fora da janela")
    back_late = Text("back after the base closes or the shift ends", "volta após o fim do turno ou da base")
    max_minutes = Text("the truck's day is too long", "a jornada do caminhão é longa demais")
    max_trips = Text("too many trips", "viagens demais")
    rest = Text("the driver drives too long with no rest", "o motorista dirige tempo demais sem descanso")
    meal = Text("the driver has no meal in time", "o motorista não tem refeição no horário")
    break_while_busy = Text(
        "a break has no length, or falls in loading, unloading or another break",
        "uma pausa não tem duração, ou cai em carga, descarga ou outra pausa",
    )
    break_after_return = Text("a break comes after the last return", "uma pausa vem depois do último retorno")
    bays = Text("no loading bay is free", "nenhuma baia de carregamento está livre")
    weight = Text("the load is too heavy", "a carga é pesada demais")
    whole = Text("a whole order is served in part", "um pedido indivisível é entregue em parte")
    reserve = Text("the reserve for delays is not kept", "a folga para atrasos não é respeitada")
    unknown_base = Text("no such base", "base inexistente")
    bases = Text("this base may not supply it", "esta base não pode fazer esta entrega")
    truck_bases = Text("the truck may not load at this base", "o caminhão não pode carregar nesta base")
    base_closed = Text("loading falls outside the base's hours", "carrega fora do horário da base")
    stock = Text("the base has too little of this product", "a base não tem estoque deste produto")
    due = Text("unloading starts after the order is due", "a descarga começa depois do prazo do pedido")
    night = Text("the night's rest is too short", "o descanso noturno é curto demais")
    max_nights = Text("too many nights on the road", "pernoites demais")
    loads_after_night = Text("the truck loads after a night on the road", "carrega depois de um pernoite")
    out_of_service = Text("the truck is out of service", "o caminhão está fora de serviço")


_UNITS = {Cause.weight: "kg", Cause.max_base_km: "km", Cause.max_hop: "km"} | dict.fromkeys(
    (Cause.stock, Cause.excess, Cause.volume, Cause.min_fill, Cause.whole, Cause.max_truck_litres), "L"
)
"""Of a violation's amount. The others are in minutes."""
_FOREIGN = (Cause.unknown_truck, Cause.unknown_client, Cause.unknown_order, Cause.wrong_client)


@dataclass(frozen=True)
class Violation:
    """A broken rule, and where. Trips and compartments are numbered from 1."""

    cause: Cause
    truck: str
    trip: int | None = None
    client: str | None = None
    compartment: int | None = None
    order: str | None = None
    amount: float = field(default=0, compare=False)
    """By how many minutes, litres, kg or km, where that can be said."""

    @property
    def what(self) -> str:
        """The cause, with its amount."""
        if not self.amount:
            return str(self.cause.value)
        amount = f"{number(max(self.amount, 1))} {_UNITS.get(self.cause, 'min')}"
        return tr("{cause}, by {amount}", "{cause}, por {amount}", cause=self.cause.value, amount=amount)

    def __str__(self) -> str:
        place = [self.truck]
        if self.trip is not None:
            place.append(tr("trip {n}", "viagem {n}", n=self.trip))
        if self.client is not None:
            place.append(tr("client {id}", "cliente {id}", id=self.client))
        if self.compartment is not None:
            place.append(tr("compartment {n}", "compartimento {n}", n=self.compartment))
        if self.order is not None:
            place.append(tr("order {id}", "pedido {id}", id=self.order))
        return f"{', '.join(place)}: {self.what}"


@dataclass(frozen=True)
class Leg:
    """One drive, and the stop that ends it. On the way to a base, `start` = `end` = `arrive`.

    Breaks on the way lie between `depart` and `arrive`.
    """

    truck: str
    trip: int
    origin: Place
    destination: Place
    km: float
    depart: float
    arrive: float
    start: float
    """When unloading begins."""
    end: float
    """When unloading ends."""
    carried_litres: float
    empty_litres: float
    dropped_litres: float
    idle_km: float
    """Empty units × km; 0 on the return to the base."""
    off_hours: float
    driving: float
    """Minutes at the wheel."""
    base: Base
    """Where the trip loads."""
    nights: int
    """Nights on the road before `start`."""

    @property
    def client(self) -> str | None:
        """The id of the client at which it ends; `None` on the way to a base."""
        return self.destination.id if isinstance(self.destination, Client) else None


@dataclass(frozen=True)
class TripFigures:
    """One trip, from the `start` of loading to its `end` at the next base. `km` counts any drive to load."""

    truck: str
    trip: int
    start: float
    end: float
    stops: int
    litres: float
    capacity: float
    km: float
    idle_km: float
    base: Base
    legs: tuple[Leg, ...] = field(repr=False)
    events: tuple["Event", ...] = field(repr=False)
    """From the truck's last return until it is back from this trip."""
    stranded: float = 0
    """Litres that a breakdown left aboard. `litres` are those delivered."""
    called_off: bool = False
    """Whether it only drove towards a base. Its loading is of nothing, and takes no time."""

    @property
    def idle_litres(self) -> float:
        """The empty space on leaving the base."""
        return 0 if self.called_off else self.capacity - self.litres - self.stranded


BreakKind = Literal["meal", "rest", "pause", "night"]
"""What a break counts as: a meal may also be a rest, and a pause is neither."""


@dataclass(frozen=True)
class Event:
    """What a truck does from `start` to `end`: on the way from `origin` to `destination`, or at either.

    What happens at a base between two trips belongs to the later trip, and has that base for both.
    """

    truck: str
    trip: int
    kind: Literal["loading", "driving", "waiting", "unloading", "delay"] | BreakKind
    start: float
    end: float
    origin: Place
    destination: Place
    along: float
    """The share of the leg's driving that is behind at `start`: 0 at its origin, 1 at its destination."""
    driven: float
    """Minutes at the wheel since the last rest, at `start`."""

    @property
    def is_break(self) -> bool:
        return self.kind in get_args(BreakKind)

    @property
    def where(self) -> Literal["base", "client", "road"]:
        if self.kind == "driving" or 0 < self.along < 1:
            return "road"
        return "base" if isinstance(self.destination if self.along else self.origin, Base) else "client"


@dataclass(frozen=True)
class WorkingDay:
    """From a route's start or a night's end, to the next night or the last return. `number` counts from 1."""

    truck: str
    number: int
    start: float
    end: float


@dataclass(frozen=True)
class Loading:
    """A trip's loading. `bay` counts from 1, and is the first that is free."""

    truck: str
    trip: int
    start: float
    end: float
    bay: int
    base: Base


@dataclass(frozen=True, repr=False)
class Report:
    """A plan's figures, whole and in detail, and the rules that it breaks."""

    figures: Figures
    violations: tuple[Violation, ...]
    trips: tuple[TripFigures, ...]
    legs: tuple[Leg, ...]
    unmet_litres: dict[str, float]
    """By order id, for the orders not served in full."""
    extra_visits: dict[str, int]
    """By client id, for the clients that have any."""
    events: tuple[Event, ...]
    """Truck by truck, in order of time."""
    working_days: tuple[WorkingDay, ...]
    loadings: tuple[Loading, ...]
    """In order of time."""
    drawn: dict[tuple[str, str], float]
    """Litres loaded, by base id and product."""
    overruns: tuple[Violation, ...] = ()
    """What a late truck can no longer avoid. They do not make the plan illegal."""

    @property
    def breaks(self) -> tuple[Event, ...]:
        return tuple(event for event in self.events if event.is_break)

    @property
    def ok(self) -> bool:
        """Whether the plan is legal."""
        return not self.violations

    def refuse_another_days_plan(self) -> None:
        """Going on would silently leave out the trips and stops that the day does not know."""
        for violation in self.violations:
            if violation.cause in _FOREIGN:
                raise InputError.of(
                    "the plan is not for this day ({why}); a replanned plan goes with its changed day",
                    "o plano não é deste dia ({why}); um plano replanejado acompanha o seu dia alterado",
                    why=violation,
                )

    def __repr__(self) -> str:
        return f"<Report: {len(self.violations)} violations; {self.figures}>"
