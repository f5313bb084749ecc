"""What has happened since a plan was made, and what is wrong with the telling."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from brvrp.model import Client, Day, Dispatch, Fault, Incident, Order, Plan, Truck
from brvrp.model.day import DAY, great_circle_km
from brvrp.model.matrices import SAME_PLACE_KM
from brvrp.text import Text, clock

MOST_MINUTES_LATE = 1440


@dataclass(frozen=True, kw_only=True)
class Changes:
    """The news at the minute `at`. Trips whose loading began before then have started."""

    at: float
    orders: Sequence[Order] = ()
    """New orders. One with the id, client and product of an old order replaces it."""
    clients: Sequence[Client] = ()
    """New clients. One with an old id replaces that client, as when its window changes."""
    trucks: Sequence[Truck] = ()
    """Trucks that join the fleet. One with an old id replaces that truck, so puts it back in service."""
    cancelled: Collection[str] = ()
    """Ids of orders."""
    out_of_service: Collection[str] = ()
    """Trucks that finish the trip they are on, and make no other."""
    broken_down: Collection[str] = ()
    """Trucks that stop where they are. The stops that they have not begun are planned again."""
    back_in_service: Collection[str] = ()
    """Trucks that were out, and can take trips again. One that broke down is back at its home base."""
    unlocked: Collection[tuple[str, int]] = ()
    """Trips that the plan has locked, and that may now change."""
    locked: Collection[tuple[str, int]] = ()
    """Trips to keep as they are, as (truck, trip number from 1)."""
    late: Mapping[str, float] = field(default_factory=dict)
    """By truck, the minutes that it is behind the plan."""
    closed: Collection[str] = ()
    """Bases that begin no further loading. Trucks still return to them."""
    out_of_stock: Collection[tuple[str, str]] = ()
    """What can no longer be loaded, as (base, product)."""
    reopened: Collection[str] = ()
    """Bases that were closed or had run out, and are as the day describes them again."""

    def __post_init__(self) -> None:
        """NumPy's numbers become plain ones, which a plan can record."""
        object.__setattr__(self, "at", float(self.at))
        object.__setattr__(self, "late", {truck: float(minutes) for truck, minutes in self.late.items()})

    @property
    def withdrawn(self) -> frozenset[str]:
        """The trucks that take no new trip."""
        return frozenset((*self.out_of_service, *self.broken_down))

    def incidents(self, before: Dispatch) -> Iterator[Incident]:
        """The news of trucks and bases, as a plan records it. Delays are added once they are worked out."""
        renewed = {truck.id for truck in self.trucks} & before.out.keys()
        for truck in sorted({*self.back_in_service, *renewed}):
            yield Incident(kind="back_in_service", at=self.at, truck=truck)
        for truck in sorted(self.withdrawn):
            broken = truck in self.broken_down
            yield Incident(kind="broken_down" if broken else "out_of_service", at=self.at, truck=truck)
        yield from (Incident(kind="reopened", at=self.at, base=base) for base in sorted(self.reopened))
        yield from (Incident(kind="closed", at=self.at, base=base) for base in sorted(self.closed))
        for base, product in sorted(self.out_of_stock):
            yield Incident(kind="out_of_stock", at=self.at, base=base, product=product)


def faults_in(changes: Changes, day: Day, plan: Plan) -> Iterator[Fault]:
    causes = (
        *_time(changes, plan),
        *_orders(changes, day),
        *_moves(changes, day),
        *_trucks(changes, day, plan),
        *_bases(changes, day, plan),
        *_delays(changes, plan),
        *_repeats(changes),
    )
    return map(Fault, causes)


def _time(changes: Changes, plan: Plan) -> Iterator[Text]:
    last = plan.dispatch.at
    stops = (stop.start for *_, trip in plan.numbered_trips() for stop in trip.stops)
    days = max(max(stops, default=0) // DAY + 1, 2)
    if not 0 <= changes.at <= days * DAY:
        yield Text.of(
            "the time must be from 00:00 to {hours:.0f}:00, counted from midnight of the plan's first day",
            "o horário deve ser de 00:00 a {hours:.0f}:00, contado da meia-noite do primeiro dia do plano",
            hours=24 * days,
        )
    elif changes.at < last:
        yield Text.of(
            "this plan was made at {last}; to replan at {at}, start from the one before it",
            "este plano foi feito às {last}; para replanejar às {at}, parta do plano anterior",
            last=clock(last),
            at=clock(changes.at),
        )


def _orders(changes: Changes, day: Day) -> Iterator[Text]:
    for name in sorted(set(changes.cancelled) - day.orders.keys()):
        yield Text.of("there is no order '{id}' to cancel", "não há pedido '{id}' para cancelar", id=name)
    clients = day.clients.keys() | {client.id for client in changes.clients}
    for order in changes.orders:
        old = day.orders.get(order.id)
        if order.client not in clients:
            yield Text.of(
                "order '{id}' is for the unknown client '{client}'; add the client, with its position",
                "o pedido '{id}' é do cliente desconhecido '{client}'; inclua o cliente, com a posição",
                id=order.id,
                client=order.client,
            )
        elif old and (old.client, old.product) != (order.client, order.product):
            yield Text.of(
                "the day already has an order '{id}', of {product} for {client}; give the new one another id",
                "o dia já tem um pedido '{id}', de {product} para {client}; dê outro código ao novo",
                id=order.id,
                product=old.product,
                client=old.client,
            )


def _moves(changes: Changes, day: Day) -> Iterator[Text]:
    for client in changes.clients:
        if (old := day.clients.get(client.id)) and great_circle_km(old, client) > SAME_PLACE_KM:
            yield Text.of(
                "the day already has a client '{id}', somewhere else; give the new one another id",
                "o dia já tem um cliente '{id}', em outro lugar; dê outro código ao novo",
                id=client.id,
            )


def _trucks(changes: Changes, day: Day, plan: Plan) -> Iterator[Text]:
    for name in sorted({*changes.withdrawn, *changes.late} - day.trucks.keys()):
        yield Text.of("there is no truck '{id}'", "não há caminhão '{id}'", id=name)
    for name in sorted(set(changes.back_in_service) - plan.dispatch.out.keys()):
        yield Text.of("'{id}' is not out of service", "'{id}' não está fora de serviço", id=name)
    trips = {(truck, n): trip for truck, n, trip in plan.numbered_trips()}
    for truck, number in sorted({*changes.locked, *changes.unlocked}):
        late = changes.late.get(truck, 0)
        if (truck, number) not in trips:
            en, pt = "{truck} has no trip {n} to lock", "{truck} não tem viagem {n} para travar"
        elif (
            (truck, number) in changes.locked
            and truck in changes.withdrawn
            and trips[truck, number].start >= changes.at - late
        ):
            en = "trip {n} of {truck} is locked, but the truck is out of service"
            pt = "a viagem {n} de {truck} está travada, mas o caminhão está fora de serviço"
        else:
            continue
        yield Text.of(en, pt, truck=truck, n=number)


def _bases(changes: Changes, day: Day, plan: Plan) -> Iterator[Text]:
    for name in sorted({*changes.closed, *(base for base, _ in changes.out_of_stock)} - day.bases.keys()):
        words = "there is no base '{id}'; the day has {ids}", "não há base '{id}'; o dia tem {ids}"
        yield Text.of(*words, id=name, ids=", ".join(day.bases))
    products = {order.product for order in (*day.orders.values(), *changes.orders)}
    for name in sorted({product for _, product in changes.out_of_stock} - products):
        words = "no order is of '{id}'; the day has {ids}", "nenhum pedido é de '{id}'; o dia tem {ids}"
        yield Text.of(*words, id=name, ids=", ".join(sorted(products)))
    for name in sorted(set(changes.reopened) - {incident.base for incident in plan.dispatch.in_force()}):
        words = (
            "base '{id}' is neither closed nor out of stock",
            "a base '{id}' não está fechada nem sem estoque",
        )
        yield Text.of(*words, id=name)


def _delays(changes: Changes, plan: Plan) -> Iterator[Text]:
    broken = {truck for truck, why in plan.dispatch.out.items() if why.kind == "broken_down"}
    for truck, minutes in changes.late.items():
        if not 0 < minutes <= MOST_MINUTES_LATE:
            yield Text.of(
                "the delay of {truck} must be above 0 and at most {most:,} minutes, not {got:,g}",
                "o atraso de {truck} deve ser maior que 0 e de no máximo {most:,} minutos, não {got:,g}",
                truck=truck,
                most=MOST_MINUTES_LATE,
                got=minutes,
            )
        if truck in changes.broken_down or truck in broken - set(changes.back_in_service):
            yield Text.of(
                "{truck} cannot be both late and broken down",
                "{truck} não pode estar atrasado e quebrado ao mesmo tempo",
                truck=truck,
            )


def _repeats(changes: Changes) -> Iterator[Text]:
    for table in (changes.orders, changes.clients, changes.trucks):
        for name, count in Counter(item.id for item in table).items():
            if count > 1:
                yield Text.of("the new id '{id}' is repeated", "o novo código '{id}' se repete", id=name)
