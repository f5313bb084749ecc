"""What a planning office may decide, and the day that follows. docs/experiments.md says what each assumes."""

import math
from collections.abc import Sequence
from itertools import cycle, islice
from typing import Literal

from pydantic import Field

from brvrp.model import Base, Compartment, Day, Driver, InputError, Order, Rules, Scenario, Truck
from brvrp.model.base import Id, Model, Number
from brvrp.model.day import admits, great_circle_km
from brvrp.model.matrices import with_matrices
from brvrp.model.scenario import Latitude, Longitude, Place
from brvrp.runs.experiments.fleets import homed, in_even_mix, layout, with_fleet, working

LIMITS = ("lim_max", "lim_min", "amt")
"""The changes that belong to the settings and not to the day."""


class Change(Model):
    """One decision, at one base or at all. A `relative` value is added to today's; demand's is in percent."""

    name: Literal[
        "trucks", "open", "close", "demand", "bays", "load_minutes", "max_day", "nights",
        "lim_max", "lim_min", "amt",
    ]  # fmt: skip
    base: Id | None = None
    base_name: str = ""
    value: Number = 0
    relative: bool = False
    truck: Id | None = None
    compartments: tuple[Compartment, ...] = ()
    """The type of the trucks: that of one `truck`, or these. One size alone is a capacity."""
    position: tuple[Latitude, Longitude] | None = None
    moved: dict[Id, int] = Field(default_factory=dict)
    """How many trucks each other base gives to the one that opens."""
    heir: Id | None = None
    """The base that takes the trucks of the one that closes."""

    def of(self, today: float) -> float:
        return today + self.value if self.relative else self.value


def changed(day: Scenario, changes: Sequence[Change], rules: Rules) -> Scenario:
    """Bases open first and close after the fleet has changed, so that a case may name either in any order."""

    def named(*names: str) -> list[Change]:
        return [change for change in changes if change.name in names]

    for change in named("open"):
        day = opened(day, change)
    for change in named("demand"):
        day = _with_demand(day, change)
    if named("trucks"):
        day = _with_trucks(day, named("trucks"))
    if named("close"):
        day = _closed(day, named("close"))
    for change in sorted(named("bays", "load_minutes", "max_day", "nights"), key=lambda one: bool(one.base)):
        day = _with_limit(day, change, rules)
    return day


def nearest_base(day: Day, place: Place, among: Sequence[Base]) -> Base:
    """By road. A base with no road to the place comes last."""

    def km(base: Base) -> float:
        road = day.km(day.number(base), day.number(place))
        return math.inf if road is None else road

    return min(among, key=km)


def supplier(day: Day, order: Order) -> Base:
    """The nearest base that may supply it."""
    client, bases = day.clients[order.client], day.scenario.bases
    return nearest_base(day, client, [b for b in bases if admits(order, b) and admits(client, b)] or bases)


def _base(day: Scenario, id: str | None) -> Base:
    for base in day.bases:
        if base.id == id:
            return base
    raise InputError.of("has no base '{id}'", "não tem a base '{id}'", id=id)


def opened(day: Scenario, change: Change) -> Scenario:
    """It works as the nearest base does, with no limit on stock. In a matrix its roads are estimates.

    What is tied to certain bases may also come from this one, if it is nearer than they are.
    """
    assert change.position
    if not day.has_positions:
        raise InputError.of(
            "a new base needs the position of every base and client, to estimate its roads",
            "uma nova base exige a posição de todas as bases e clientes, para estimar as estradas",
        )
    spot = Base.parse({"id": change.base, "lat": change.position[0], "lon": change.position[1]})
    model = min(day.bases, key=lambda base: great_circle_km(base, spot))
    new = model.replace(id=spot.id, name=change.base_name, lat=spot.lat, lon=spot.lon, stock=None)
    day = with_matrices(day, day, bases=(*day.bases, new))
    roads = Day(day)

    def widened(ids: tuple[str, ...] | None, client: str) -> tuple[str, ...] | None:
        bases = [*(roads.bases[id] for id in ids or ()), new]
        return (*ids, new.id) if ids and nearest_base(roads, roads.clients[client], bases) is new else ids

    fleet = working(day)
    moved = {
        truck.id
        for home, count in change.moved.items()
        for truck in in_even_mix(truck for truck in fleet if truck.home == home)[:count]
    }
    return day.replace(
        clients=[client.replace(bases=widened(client.bases, client.id)) for client in day.clients],
        orders=[order.replace(bases=widened(order.bases, order.client)) for order in day.orders],
        trucks=[truck.replace(home=new.id) if truck.id in moved else truck for truck in day.trucks],
    )


def _closed(day: Scenario, changes: Sequence[Change]) -> Scenario:
    """Its trucks move to its heir or to the nearest base. What only it could supply may come from any."""
    roads, closing = Day(day), {_base(day, change.base).id for change in changes}
    if not (left := [base for base in day.bases if base.id not in closing]):
        raise InputError.of("would be left with no base", "ficaria sem nenhuma base")
    if heirs := closing & {change.heir for change in changes}:
        raise InputError.of(
            "'{id}' closes, so it cannot take trucks",
            "'{id}' fecha, e não pode receber caminhões",
            id=min(heirs),
        )
    homes = {
        change.base: change.heir or nearest_base(roads, _base(day, change.base), left).id
        for change in changes
    }

    def without(ids: tuple[str, ...] | None) -> list[str] | None:
        return None if ids is None else [id for id in ids if id not in closing]

    def freed(order: Order) -> bool:
        client = roads.clients[order.client]
        able = {base.id for base in day.bases if admits(order, base) and admits(client, base)}
        return bool(able) and able <= closing

    loose = [order for order in day.orders if freed(order)]
    loose_ids, loose_clients = {order.id for order in loose}, {order.client for order in loose}
    return with_matrices(
        day,
        day,
        bases=left,
        clients=[
            client.replace(bases=without(client.bases) or (None if client.id in loose_clients else ()))
            if client.bases
            else client
            for client in day.clients
        ],
        orders=[
            order.replace(bases=None if order.id in loose_ids else without(order.bases))
            for order in day.orders
        ],
        trucks=[t.replace(home=homes.get(t.home, t.home), bases=without(t.bases)) for t in homed(day)],
    )


def _with_demand(day: Scenario, change: Change) -> Scenario:
    """Whole orders are repeated or dropped, as scaled ones would no longer fill the compartments.

    They are taken evenly from near to far, and add up to the share asked for, within about half an order.
    """
    roads, share, owed = Day(day), change.value / 100, 0.0
    base = _base(day, change.base) if change.base else None
    own = [order for order in day.orders if order.litres and base in (None, supplier(roads, order))]
    more: dict[str, int] = {}
    for order in sorted(own, key=lambda order: roads.base_km(roads.clients[order.client]) or 0):
        owed += share * order.litres
        more[order.id] = min(max(round(owed / order.litres), math.floor(share)), math.ceil(share))
        owed -= more[order.id] * order.litres
    copies = [order for order in own for _ in range(more[order.id])]
    ids = (
        name for n in range(len(day.orders) + len(copies)) if (name := f"extra {n + 1}") not in roads.orders
    )
    kept = [order for order in day.orders if more.get(order.id, 0) >= 0]
    return day.replace(orders=[*kept, *(order.replace(id=next(ids)) for order in copies)])


def _with_trucks(day: Scenario, changes: Sequence[Change]) -> Scenario:
    """Those that are off go last, so that a removal shows. Each added truck is modelled on one of today's."""
    fleet = homed(day)
    for change in sorted(changes, key=lambda change: change.value > 0):
        count, home = int(abs(change.value)), change.base and _base(day, change.base).id
        if change.value > 0:
            models = in_even_mix(_models(day, change))
            fleet += [truck.replace(home=home or truck.home) for truck in islice(cycle(models), count)]
            continue
        own = [truck for truck in _of_type(day, fleet, change) if home in (None, truck.home)]
        if len(own) < count:
            raise InputError.of(
                "has {n:,} such truck(s), so {count:,} cannot be removed",
                "tem {n:,} caminhão(ões) assim, e não se podem retirar {count:,}",
                n=len(own),
                count=count,
            )
        own = sorted(in_even_mix(own), key=lambda truck: (truck.id != change.truck, truck.max_trips == 0))
        gone = {truck.id for truck in own[:count]}
        fleet = [truck for truck in fleet if truck.id not in gone]
    return with_fleet(day, fleet)


def _of_type(day: Scenario, trucks: Sequence[Truck], change: Change) -> list[Truck]:
    sizes = tuple(sorted((part.litres for part in change.compartments), reverse=True))
    if change.truck:
        if not (named := Day(day).trucks.get(change.truck)):
            raise InputError.of("has no truck '{id}'", "não tem o caminhão '{id}'", id=change.truck)
        sizes = layout(named)
    return [truck for truck in trucks if sizes in ((), layout(truck), (truck.capacity,))]


def _models(day: Scenario, change: Change) -> list[Truck]:
    """The trucks to copy: those of the type, at that base if it has any.

    A new type takes the costs and the limits of the truck that is nearest in capacity.
    """
    fleet = working(day)
    own = _of_type(day, fleet, change)
    own = [truck for truck in own if truck.id == change.truck] or own
    if own and not any(part.products for part in change.compartments):
        return [truck for truck in own if truck.home == change.base] or own
    if len(change.compartments) < 2 or not fleet:
        raise InputError.of(
            "has no such truck to copy; for a new type give its compartments, as 10+10+5+5",
            "não tem caminhão assim para copiar; para um tipo novo informe os compartimentos, como 10+10+5+5",
        )
    litres = sum(part.litres for part in change.compartments)
    like = min(fleet, key=lambda truck: (abs(truck.capacity - litres), truck.home != change.base))
    max_kg = like.max_kg and like.max_kg * litres / like.capacity
    return [like.replace(compartments=change.compartments, max_kg=max_kg)]


def _with_limit(day: Scenario, change: Change, rules: Rules) -> Scenario:
    """The bays and the loading time of bases, or the working day and the nights of their trucks."""
    limits, at = Day(day, rules), _base(day, change.base) if change.base else None

    def new(today: float | None) -> float | None:
        """No limit, with something added, is still none."""
        if today is None or math.isinf(today):
            return None if change.relative else change.value
        return change.of(today)

    def base_then(base: Base) -> Base:
        value = new(getattr(base, change.name))
        if value is not None and value < (least := int(change.name == "bays")):
            raise InputError.of(
                "{name} at {base} would be {value:g}, and must be at least {least}",
                "{name} em {base} ficaria em {value:g}, e deve ser no mínimo {least}",
                name=change.name,
                base=base.label,
                value=value,
                least=least,
            )
        return base.replace(**{change.name: value})

    def truck_then(truck: Truck) -> Truck:
        if change.name == "nights":
            return truck.replace(max_nights=max(change.of(truck.max_nights), 0))
        if change.name == "load_minutes" and truck.load_minutes is not None:
            return truck.replace(load_minutes=new(truck.load_minutes))
        if change.name == "max_day" and not (truck.driver == Driver() and truck.max_minutes is None):
            today = limits.limits(truck).longest_day
            return truck if new(today) == today else truck.replace(max_minutes=new(today))
        return truck

    return day.replace(
        bases=[
            base_then(b) if change.name in Base.model_fields and at in (None, b) else b for b in day.bases
        ],
        trucks=[truck_then(truck) if at in (None, limits.home(truck)) else truck for truck in day.trucks],
    )
