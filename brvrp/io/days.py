"""Reading days in a row: an export with several dates, and ids that tell their orders apart."""

import datetime
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from brvrp.io import ProfileSource, Reading, Source, inspect, read
from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.numbers import LEAST_LITRES, VOLUME, Numbers
from brvrp.io.sheets.shapes.selection import ONE_DATE
from brvrp.io.sheets.times import date_text
from brvrp.io.sheets.words import fold, listed
from brvrp.model import Fault, InputError, Order, Scenario
from brvrp.text import Text

MOST_DAYS = 62

Dated = tuple[datetime.date | None, Reading]


def rested(day: Scenario) -> Scenario:
    """With every truck free from midnight: what one day's trucks wait for says nothing of another day."""
    return day.model_copy(update={"trucks": tuple(t.model_copy(update={"free_at": 0}) for t in day.trucks)})


def read_litres(text: str) -> float | None:
    """A volume as sheets have it: `5000`, `5.000` or `5 m³`. A bare `5` could be either, and gives `None`."""
    try:
        litres = Numbers(VOLUME, ())(text)
    except Unreadable:
        return None
    return None if 0 < litres < LEAST_LITRES and text.strip()[-1].isdigit() else litres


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
        earlier = [order for _, day in days[:n] for order in day.scenario.orders]
        days[n] = date, with_own_ids(reading, earlier, may_repeat=not (n and date and days[n - 1][0]))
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
        written = written_ids(reading)
        orders = [
            order.replace(id=f"{order.id[:180]}@{date}") if {order.id, written.get(order.id)} & ids else order
            for order in reading.scenario.orders
            if own.get(order.id) not in cells
        ]
        cells.update(own.values())
        ids.update(order.id for order in orders)
        ids.update(filter(None, written.values()))
        day = rested(reading.scenario) if days else reading.scenario
        day = day.replace(name=f"{day.name[:150]} · {date}", orders=orders)  # the same in either language
        notes = tuple(note for note in reading.notes if not note.cause.en.startswith(ONE_DATE.en))
        days += [(date, replace(reading, scenario=day, notes=notes))] if orders else []
    return days


def with_own_ids(reading: Reading, earlier: Sequence[Order], may_repeat: bool = True) -> Reading:
    """Orders from sheets, as `told_apart` from the `earlier` ones. A .json keeps its ids."""
    if not reading.from_tables:
        return reading
    day, notes = told_apart(reading.scenario, earlier, written_ids(reading), may_repeat)
    return replace(reading, scenario=day, notes=(*reading.notes, *notes))


def written_ids(reading: Reading) -> dict[str, str]:
    """What each order's row has as its id: nothing, or the number of a sale with several lines."""
    return {id: row.text("id") for id, row in reading.order_rows.items()}


def told_apart(
    day: Scenario, earlier: Sequence[Order], written: Mapping[str, str] | None = None, may_repeat: bool = True
) -> tuple[Scenario, list[Fault]]:
    """The day, with an earlier order's id only on that same order: same number, client and product.

    Without the ids as `written`, P1, P2 and so on are taken to be made up in reading. A day that only repeats
    earlier rows is the same export again and keeps its ids, unless its date says otherwise: `may_repeat`.
    """
    if written is None:
        made_up = [order.id for order in day.orders if re.fullmatch(r"P[1-9]\d*", order.id)]
        written = dict.fromkeys(made_up if any(len(id) == len("P1") for id in made_up) else (), "")
    rows = {(order.id, order.client, order.product, order.litres) for order in earlier}
    if may_repeat and all((o.id, o.client, o.product, o.litres) in rows for o in day.orders):
        return day, []
    known = {order.id: order for order in earlier}
    lines = defaultdict(list)
    for old in known.values():
        for number in {old.id, re.sub(r"#\d+$", "", old.id), re.sub(r"(/\d+)?(#\d+)?$", "", old.id)}:
            lines[number, old.client, _fuel(old)].append(old.id)
    taken, new, told = {*known, *(order.id for order in day.orders)}, dict[str, str](), []
    for order in sorted(day.orders, key=lambda order: not order.waited):
        number = written.get(order.id, order.id)
        same = [id for id in lines[number, order.client, _fuel(order)] if id not in new.values()]
        if order.waited or order.id in same or not (same or order.id in known):
            new[order.id] = order.id
        else:
            new[order.id] = same[0] if same else next(_free_ids(order.id, taken))
            told += [f"{order.id} → {new[order.id]}"] * bool(number and not same)
    day = day.replace(orders=[order.replace(id=new[order.id]) for order in day.orders])
    cause = Text.of(
        "on an earlier day these ids were other orders, so they were changed: {ids}",
        "em um dia anterior estes códigos eram de outros pedidos, por isso mudaram: {ids}",
        ids=listed(told),
    )
    return day, [Fault(cause, file=day.name)] * bool(told)


def _fuel(order: Order) -> str:
    return fuel_of(order.product) or fold(order.product)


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
