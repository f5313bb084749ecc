"""Reading days in a row: an export with several dates, and ids that tell their orders apart."""

import datetime
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from brvrp.io import ProfileSource, Reading, Source, inspect, read
from brvrp.io.sheets.shapes.selection import ONE_DATE
from brvrp.io.sheets.times import date_text
from brvrp.io.sheets.words import listed
from brvrp.model import Fault, InputError, Order, Scenario
from brvrp.text import Text

MOST_DAYS = 62

Dated = tuple[datetime.date | None, Reading]


def rested(day: Scenario) -> Scenario:
    """With every truck free from midnight: what one day's trucks wait for says nothing of another day."""
    return day.model_copy(update={"trucks": tuple(t.model_copy(update={"free_at": 0}) for t in day.trucks)})


def read_days(
    sources: Iterable[Scenario | Source],
    onto: Scenario | None = None,
    profile: ProfileSource = None,
    **answers: Any,
) -> list[Dated]:
    """A day for each source, or for each of its dates. Tables that a source lacks come from the day before.

    Days that all have a date are put in order, and one that comes twice counts once.
    """
    days: list[Dated] = []
    for source in sources:
        for date, reading in read_dates(source, onto, profile, **answers):
            twin = next((other.scenario for when, other in days if date and when == date), None)
            if date and twin and twin.orders != reading.scenario.orders:
                raise InputError.of(
                    "has other orders for {date} than '{name}' has; give each date once",
                    "traz para {date} pedidos diferentes dos de '{name}'; informe cada data uma só vez",
                    file=reading.scenario.name,
                    date=date_text(date),
                    name=twin.name,
                )
            days += [] if twin else [(date, reading)]
            onto = rested(reading.scenario)
        _check_count(len(days))
    if all(date for date, _ in days):
        days.sort(key=lambda day: day[0] or datetime.date.min)
    for n, (date, reading) in enumerate(days):
        days[n] = date, with_own_ids(reading, [order for _, day in days[:n] for order in day.scenario.orders])
    return days


def read_dates(
    source: Scenario | Source, onto: Scenario | None = None, profile: ProfileSource = None, **answers: Any
) -> list[Dated]:
    """A day for each date of an export, from `date` on if that is given. A row with no date goes with the
    first. Rows of different dates are different orders, so an id that comes again gets its date."""
    if isinstance(source, Scenario):
        return [(None, Reading(source))]
    look = inspect(source, onto, profile, **answers)
    dates = sorted(
        date for date in look.dates if not (answers.get("date") and look.date and date < look.date)
    )
    if len(look.dates) < 2 or not dates:
        answers["date"] = answers.get("date") or next(iter(dates), None)  # a profile may ask for today's
        reading = look.reading or read(source, onto, profile=profile, **answers)
        return [(look.date or next(iter(dates), None), reading)]
    _check_count(len(dates))
    days: list[Dated] = []
    cells, ids = set[tuple[int, int | None]](), set[str]()
    for date in dates:
        answers["date"] = date
        reading = read(source, onto, profile=profile, **answers)
        own = {id: (row.number, row.header.places.get("litres")) for id, row in reading.order_rows.items()}
        orders = [
            order.replace(id=f"{order.id[:180]}@{date}") if order.id in ids else order
            for order in reading.scenario.orders
            if own.get(order.id) not in cells
        ]
        cells.update(own.values())
        ids.update(order.id for order in orders)
        day = rested(reading.scenario) if days else reading.scenario
        day = day.replace(name=f"{day.name[:150]} · {date_text(date)}", orders=orders)
        notes = tuple(note for note in reading.notes if not note.cause.en.startswith(ONE_DATE.en))
        days += [(date, replace(reading, scenario=day, notes=notes))] if orders else []
    return days


def with_own_ids(reading: Reading, earlier: Sequence[Order]) -> Reading:
    """Orders from sheets, with new ids where theirs are those of other, `earlier` orders."""
    if not reading.from_tables:
        return reading
    numbered = {id for id, row in reading.order_rows.items() if "id" not in row.cells}
    day, notes = told_apart(reading.scenario, earlier, numbered)
    return replace(reading, scenario=day, notes=(*reading.notes, *notes))


def told_apart(
    day: Scenario, earlier: Sequence[Order], numbered: Collection[str] | None = None
) -> tuple[Scenario, list[Fault]]:
    """An id means an earlier order unless it is another client's, or is `numbered`: made up in reading.

    Where the files are no longer at hand, P1, P2 and so on are taken to be made up. A day that only repeats
    earlier rows is the same export again, and keeps its ids.
    """
    if numbered is None:
        numbered = {order.id for order in day.orders if re.fullmatch(r"P[1-9]\d*", order.id)}
        numbered = numbered if any(len(id) == len("P1") for id in numbered) else ()
    rows = {(order.id, order.client, order.product, order.litres) for order in earlier}
    if all((order.id, order.client, order.product, order.litres) in rows for order in day.orders):
        return day, []
    clients = {order.id: order.client for order in earlier}
    taken = {*clients, *(order.id for order in day.orders)}
    new = {
        order.id: next(_free_ids(order.id, taken))
        for order in day.orders
        if order.id in clients and not order.waited
        if order.id in numbered or order.client != clients[order.id]
    }
    day = day.replace(orders=[order.replace(id=new.get(order.id, order.id)) for order in day.orders])
    if not (told := [f"{old} → {id}" for old, id in new.items() if old not in numbered]):
        return day, []
    cause = Text.of(
        "these ids were other clients' orders on an earlier day, and were changed: {ids}",
        "estes códigos eram de pedidos de outros clientes em um dia anterior, e mudaram: {ids}",
        ids=listed(told),
    )
    return day, [Fault(cause, file=day.name)]


def _free_ids(id: str, taken: Collection[str]) -> Iterator[str]:
    return (new for n in count(2) if (new := f"{id[:180]}#{n}") not in taken)


def _check_count(days: int) -> None:
    if days > MOST_DAYS:
        raise InputError.of(
            "{n:,} days are over the limit of {most} in a row",
            "{n:,} dias passam do limite de {most} seguidos",
            n=days,
            most=MOST_DAYS,
        )
