"""What a planned day leaves to the next: undelivered orders, and trucks that are away or resting."""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

from brvrp.io import ReadingWarning, Source, read
from brvrp.io.days import rested, with_own_ids
from brvrp.model import Client, Day, Fault, InputError, Order, Plan, Report, Scenario, check
from brvrp.model.day import DAY
from brvrp.model.matrices import KEYS, SAME_PLACE_KM, estimates, same_bases, with_matrices
from brvrp.model.parameters import EPS
from brvrp.text import Text, clock

Supplied = TypeVar("Supplied", Client, Order)

MOST_NAMED = 12
"""Orders in a note. Those left out are all named."""

_OVERDUE = Text(
    "left out, as their due time has passed: {orders}", "ficaram de fora, pois o prazo venceu: {orders}"
)
_OWN_ROW = Text(
    "the next day's own row stands, though it differs from what was left: {orders}",
    "vale a linha do dia seguinte, embora difira do que sobrou: {orders}",
)
_AGAIN = Text(
    "these orders are here again in full, though this much was delivered: {orders}. "
    "To take it off, give --deduct",
    "estes pedidos voltaram inteiros, embora isto já tenha sido entregue: {orders}. "
    "Para descontar, use --deduct",
)
_DEDUCTED = Text(
    "these orders came again in full, and what was delivered was taken off: {orders}",
    "estes pedidos voltaram inteiros, e o que já foi entregue foi descontado: {orders}",
)
_NO_BASE = Text(
    "the next day has none of the bases that may supply these: {orders}",
    "o dia seguinte não tem nenhuma das bases que podem abastecer estes: {orders}",
)


@dataclass(frozen=True)
class Carried:
    """The next `day`, with what it was left."""

    day: Scenario
    orders: dict[str, float]
    """The litres that were left of each order carried, also where the day has a row of its own for it."""
    overdue: dict[str, float]
    """The same of the orders that were left out, as their `due` had passed."""
    again: dict[str, float]
    """The litres already delivered of each order that the next day had again, in full."""
    notes: tuple[Fault, ...]


@dataclass(frozen=True)
class Leftovers:
    """The end of a day, on its own clock."""

    scenario: Scenario
    served: dict[str, float]
    """Litres delivered, by order."""
    free_at: dict[str, float]
    """When each truck may start again."""
    out: tuple[str, ...] = ()
    """The trucks that ended the day out of service."""

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        plan: Plan,
        *,
        delivered: Mapping[str, float] | None = None,
        back: Mapping[str, float] | None = None,
        as_driven: bool = False,
    ) -> Self:
        """`delivered` gives litres by order, and `back` the minute of a truck's last return, where they were
        not as planned. A plan that breaks a rule is refused, unless it was driven so: `as_driven`."""
        day, report, delivered, back = (
            Day(scenario, plan.rules),
            check(scenario, plan),
            delivered or {},
            back or {},
        )
        report.refuse_another_days_plan()
        if report.violations and not as_driven:
            raise InputError.of(
                "the plan breaks rules ({n:,}), such as: {first}. If it was driven so, give --as-driven",
                "o plano descumpre regras ({n:,}), como: {first}. Se foi feito assim, use --as-driven",
                n=len(report.violations),
                first=report.violations[0],
            )
        if faults := list(_wrong_corrections(day, report, delivered, back)):
            raise InputError(faults)
        served = {o.id: o.litres - report.unmet_litres.get(o.id, 0) for o in scenario.orders}
        served |= {id: min(litres, day.orders[id].litres) for id, litres in delivered.items()}
        free_at = {t.id: max(t.free_at, plan.dispatch.free_at(t.id)) for t in scenario.trucks}
        for id, minute in (last_returns(report) | dict(back)).items():
            free_at[id] = max(free_at[id], minute + day.limits(day.trucks[id]).night)
        return cls(scenario, served, free_at, tuple(plan.dispatch.out))

    def after(self, before: Self, days: int) -> Self:
        """With what this day could not hold of the leftovers `before` it: trucks and bases that it lacked."""
        now, then = self.scenario, Day(before.scenario)
        tables = {
            "clients": tuple(_also_at(c, _closed_bases(then.clients.get(c.id), now)) for c in now.clients),
            "orders": tuple(_also_at(o, _closed_bases(then.orders.get(o.id), now)) for o in now.orders),
        }
        return replace(self, scenario=now.model_copy(update=tables), free_at=before.away(days) | self.free_at)

    def remainders(self) -> list[Order]:
        """What was not delivered of each order."""
        rests = (_less(order, self.served[order.id]) for order in self.scenario.orders)
        return [rest for rest in rests if rest]

    def overdue(self, days: int = 1) -> dict[str, float]:
        """The litres whose `due` will have passed so many days later, by order."""
        return {o.id: o.litres for o in self.remainders() if o.due is not None and o.due < DAY * days}

    def away(self, days: int = 1) -> dict[str, float]:
        """The trucks that are not free at midnight so many days later, each with its minute on that day."""
        return {id: round(at - DAY * days, 6) for id, at in self.free_at.items() if at > DAY * days}

    def into(self, next_day: Scenario, days: int = 1, deduct: bool = False) -> Carried:
        """The day that comes so many `days` later, with these leftovers. Doing it twice changes no more.

        With `deduct`, an order that the next day has again in full loses what was delivered of it.
        """
        if days < 1:
            raise InputError.of(
                "the next day is at least 1 day later", "o dia seguinte vem ao menos 1 dia depois"
            )
        orders, again = {order.id: order for order in next_day.orders}, self._again(next_day)
        for id, litres in again.items() if deduct else ():
            orders[id] = _less(orders[id], litres) or orders[id].replace(litres=0)
        gone = {id for id in again if not orders[id].litres}
        overdue = {id: litres for id, litres in self.overdue(days).items() if id not in orders}
        rests = {rest.id: rest for rest in self.remainders() if rest.id not in overdue}
        bases = same_bases(self.scenario.bases, next_day.bases, SAME_PLACE_KM)
        bases |= {base.id: base.id for base in next_day.bases if base.id not in bases}
        differing = {
            id: rest.litres
            for id, rest in rests.items()
            if id in orders and not _alike(orders[id], rest) and id not in again
        }
        added = [_later(_at_bases(rest, bases), days) for id, rest in rests.items() if id not in orders]
        orders |= {order.id: order for order in added}
        for id, rest in rests.items():
            orders[id] = orders[id].replace(urgent=True, waited=max(orders[id].waited, rest.waited + days))
        missing = {order.client for order in added} - {client.id for client in next_day.clients}
        clients = [_at_bases(client, bases) for client in self.scenario.clients if client.id in missing]
        away = self.away(days)
        day = with_orders(
            next_day,
            [order for id, order in orders.items() if id not in gone],
            clients,
            self.scenario,
            trucks=[t.replace(free_at=max(t.free_at, away.get(t.id, 0))) for t in next_day.trucks],
        )
        cut_off = {client.id for client in clients if client.bases == ()}
        unsupplied = {o.id: o.litres for o in added if o.bases == () or o.client in cut_off}
        listed = {
            _OVERDUE: overdue,
            _OWN_ROW: differing,
            _DEDUCTED if deduct else _AGAIN: again,
            _NO_BASE: unsupplied,
        }
        notes = [_naming(words, some) for words, some in listed.items() if some]
        notes += self._remarks(day, bool(clients))
        carried = {id: rest.litres for id, rest in rests.items()}
        return Carried(day, carried, overdue, again, tuple(map(Fault, notes)))

    def _again(self, next_day: Scenario) -> dict[str, float]:
        """A row that has waited longer than ours was carried already."""
        ours = {order.id: order for order in self.scenario.orders if self.served[order.id] > EPS}
        return {
            order.id: self.served[order.id]
            for order in next_day.orders
            if order.id in ours and _alike(order, ours[order.id]) and order.waited <= ours[order.id].waited
        }

    def _remarks(self, day: Scenario, has_new_clients: bool) -> Iterator[Text]:
        if has_new_clients and (estimated := estimates(day)):
            yield estimated
        if out := [truck.id for truck in day.trucks if truck.id in self.out and truck.max_trips != 0]:
            yield Text.of(
                "these trucks ended the day out of service, and are taken to be back: {ids}",
                "estes caminhões terminaram o dia fora de serviço, e contam como de volta: {ids}",
                ids=", ".join(out),
            )


def carry(
    scenario: Scenario,
    plan: Plan,
    next_day: Scenario | Source,
    *,
    delivered: Mapping[str, float] | None = None,
    back: Mapping[str, float] | None = None,
    days: int = 1,
    deduct: bool = False,
    as_driven: bool = False,
) -> Scenario:
    """The next day, with what this plan leaves over. It may be a file, even one of orders alone.

    The options are those of `Leftovers.of` and `Leftovers.into`. Orders that were left out as overdue, and
    whatever else needs a look, are told in one `ReadingWarning`.
    """
    left = Leftovers.of(scenario, plan, delivered=delivered, back=back, as_driven=as_driven)
    notes: tuple[Fault, ...] = ()
    if not isinstance(next_day, Scenario):
        reading = with_own_ids(read(next_day, rested(scenario)), scenario.orders)
        next_day, notes = reading.scenario, reading.notes
    carried = left.into(next_day, days, deduct)
    if report := "\n".join(map(str, (*notes, *carried.notes))):
        warnings.warn(report, ReadingWarning, stacklevel=2)
    return carried.day


def last_returns(report: Report) -> dict[str, float]:
    """The minute at which each truck that made a trip is home."""
    return {worked.truck: worked.end for worked in report.working_days}


def held_up(scenario: Scenario) -> dict[str, float]:
    """The trucks that are free only after their home and their shift have opened, the latest first."""
    day = Day(rested(scenario))
    late = (truck for truck in scenario.trucks if truck.free_at > day.hours(day.trucks[truck.id])[0])
    return {truck.id: truck.free_at for truck in sorted(late, key=lambda truck: -truck.free_at)}


def with_orders(
    day: Scenario, orders: list[Order], clients: list[Client], source: Scenario, **changes: Any
) -> Scenario:
    """The day with these orders and these further clients, whose densities and roads `source` has."""
    known = day.densities or {}
    if any(truck.max_kg is not None for truck in day.trucks):
        needed = {order.product for order in orders} - known.keys()
        changes["densities"] = (
            known | {p: kg for p, kg in (source.densities or {}).items() if p in needed} or None
        )
    changes |= {"orders": orders, "clients": [*day.clients, *clients]}
    if day.travel.km is None and (unplaced := [client.id for client in clients if client.lat is None]):
        raise InputError.of(
            "has no table of distances, and these clients of the other day have no position: {ids}",
            "não tem tabela de distâncias, e estes clientes do outro dia não têm posição: {ids}",
            file=day.name,
            ids=", ".join(unplaced),
        )
    if not (clients and day.travel.has_matrix):
        return day.replace(**changes)
    travel = source.travel.replace(**{key: None for key in KEYS if getattr(day.travel, key) is None})
    return with_matrices(day, day, source.model_copy(update={"travel": travel}), **changes)


def _wrong_corrections(
    day: Day, report: Report, delivered: Mapping[str, float], back: Mapping[str, float]
) -> Iterator[Fault]:
    for id, litres in delivered.items():
        if id not in day.orders:
            yield Fault(Text.of("the day has no order '{id}'", "o dia não tem o pedido '{id}'", id=id))
        elif not 0 <= litres <= day.orders[id].most_litres + EPS:
            yield Fault(
                Text.of(
                    "order {id} can have received 0 to {most:,.12g} L, not {litres:,.12g} L",
                    "o pedido {id} pode ter recebido de 0 a {most:,.12g} L, não {litres:,.12g} L",
                    id=id,
                    most=day.orders[id].most_litres,
                    litres=litres,
                )
            )
    starts = {worked.truck: worked.start for worked in reversed(report.working_days)}
    for id, minute in back.items():
        if id not in day.trucks:
            yield Fault(Text.of("the day has no truck '{id}'", "o dia não tem o caminhão '{id}'", id=id))
        elif not 0 <= minute < math.inf:
            yield Fault(Text.of("the return of {id} is no time", "a volta de {id} não é um horário", id=id))
        elif minute < starts.get(id, 0):
            yield Fault(
                Text.of(
                    "{id} started at {start}, so it was not back at {at}. After midnight, write {at} +1",
                    "{id} começou às {start}, então não voltou às {at}. Após a meia-noite, escreva {at} +1",
                    id=id,
                    start=clock(starts[id]),
                    at=clock(minute),
                )
            )


def _less(order: Order, litres: float) -> Order | None:
    """`None` if nothing remains. The tolerance above the order stays as wide as it was."""
    if order.litres - litres <= EPS:
        return None
    return order.replace(
        litres=round(order.litres - litres, 6), up_to=order.up_to and round(order.up_to - litres, 6)
    )


def _later(order: Order, days: int) -> Order:
    due = None if order.due is None else order.due - DAY * days
    return order.replace(ready=max(order.ready - DAY * days, 0), due=due)


def _at_bases(part: Supplied, bases: Mapping[str, str]) -> Supplied:
    """With the next day's ids for its bases, and without those that the next day lacks."""
    return part if part.bases is None else part.replace(bases=[bases[id] for id in part.bases if id in bases])


def _closed_bases(before: Client | Order | None, today: Scenario) -> list[str]:
    """Those that could supply it `before`, and that `today` lacks."""
    here = {base.id for base in today.bases}
    return [id for id in (before and before.bases) or () if id not in here]


def _also_at(part: Supplied, bases: list[str]) -> Supplied:
    return part if part.bases is None else part.replace(bases=list(part.bases) + bases)


def _alike(one: Order, other: Order) -> bool:
    return (one.client, one.product) == (other.client, other.product) and abs(
        one.litres - other.litres
    ) < 1e-3


def _naming(words: Text, litres: Mapping[str, float]) -> Text:
    shown = list(litres.items())[: None if words is _OVERDUE else MOST_NAMED]
    each = [Text.of("{id} ({n:,.12g} L)", "{id} ({n:,.12g} L)", id=id, n=n) for id, n in shown]
    each += [Text("…", "…")] * (len(shown) < len(litres))
    names = Text(", ".join(one.en for one in each), ", ".join(one.pt for one in each))
    return Text.of(words.en, words.pt, orders=names)
