"""A day's prices: its tariff and freight rate, its trucks' costs and its carriers' shares.

A stored run never changes. Its plan at other prices is another run.
"""

from collections.abc import Container
from dataclasses import replace
from itertools import count
from pathlib import Path

from brvrp import io
from brvrp.io.sheets.sorting import NO_TABLE
from brvrp.model import InputError, Scenario
from brvrp.runs.status import Status
from brvrp.runs.store import MAX_NAME, Run, Store, digest_of
from brvrp.text import tr


def has_prices(day: Scenario) -> bool:
    return bool(day.tariff or day.freight_rate or any(truck.cost for truck in day.trucks))


def at_prices_of(day: Scenario, other: Scenario) -> Scenario:
    """`day` with the prices of `other`. A truck whose id `other` lacks keeps its own."""
    costs = {truck.id: truck.cost for truck in other.trucks}
    trucks = tuple(truck.model_copy(update={"cost": costs.get(truck.id, truck.cost)}) for truck in day.trucks)
    prices = {"trucks": trucks} | {key: getattr(other, key) for key in ("tariff", "freight_rate", "shares")}
    return day if all(getattr(day, key) == value for key, value in prices.items()) else day.replace(**prices)


def read_tariff(source: io.Source, day: Scenario) -> io.Reading:
    """The day with the tariff of these files, and nothing else of them."""
    try:
        reading = io.read(source, day)
    except InputError as error:
        if error.faults[0].cause != NO_TABLE:
            raise
        reading = io.Reading(day)
    if not any(account.table == "tariff" for account in reading.accounts):
        raise InputError.of(
            "holds no tariff: it needs the columns Band and Price per m³",
            "não contém uma tarifa: são necessárias as colunas Faixa e Preço por m³",
            file=source if isinstance(source, str | Path) else source[0].name,
        )
    return replace(reading, scenario=day.replace(tariff=reading.scenario.tariff))


def store_at_prices(run: Run, priced: Scenario) -> int:
    """Keep the run's plan again, as a new run with the prices of `priced`. Gives its id."""
    day = at_prices_of(run.scenario, priced)
    if day is run.scenario:
        return run.id
    status = Status.stopped if run.status.active else run.status  # the copy's search goes no further
    return run.store.add(day, run.plan, _named(run.name), parent=run.parent, start=run.start, status=status)


def save_prices(store: Store, day: Scenario, priced: Scenario) -> None:
    """Save `priced` in the place of `day` if that is a saved day, and else as a new one."""
    saved, digest = {one.name: one.digest for one in store.days()}, digest_of(day)
    for name in [name for name in saved if saved[name] == digest] or [free_name(_named(day.name), saved)]:
        store.save_day(priced, name)


def _named(name: str) -> str:
    stem = name.removesuffix(" · with prices").removesuffix(" · com preços")
    return f"{stem[: MAX_NAME - 30]} · {tr('with prices', 'com preços')}"


def free_name(name: str, taken: Container[str]) -> str:
    """`Monday`, or else `Monday (2)`, and so on."""
    names = (f"{name[: MAX_NAME - 10]} ({n})" if n > 1 else name for n in count(1))
    return next(name for name in names if name not in taken)
