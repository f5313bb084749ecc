"""A day's prices: its freight rate, its trucks' costs and its carriers' shares.

A run keeps the day that it was made for. Prices entered later are saved with the user's day, and the run's
money is then shown at those.
"""

from functools import lru_cache
from itertools import count

from brvrp.model import Scenario
from brvrp.runs.store import MAX_NAME, Run, Store, digest_of
from brvrp.text import tr

_SAVED = """
    SELECT scenario, saved FROM days JOIN scenarios ON digest = scenario
    WHERE scenarios.name = ? ORDER BY saved DESC, days.rowid DESC
"""


def has_prices(day: Scenario) -> bool:
    return bool(day.freight_rate or any(truck.cost for truck in day.trucks))


def at_prices_of(day: Scenario, other: Scenario) -> Scenario:
    """`day` with the prices of `other`. A truck whose id `other` lacks keeps its own."""
    costs = {truck.id: truck.cost for truck in other.trucks}
    trucks = tuple(truck.model_copy(update={"cost": costs.get(truck.id, truck.cost)}) for truck in day.trucks)
    if (trucks, other.freight_rate, other.shares) == (day.trucks, day.freight_rate, day.shares):
        return day
    return day.replace(trucks=trucks, freight_rate=other.freight_rate, shares=other.shares)


@lru_cache(maxsize=256)
def work_of(store: Store, digest: str) -> str:
    """Equal for stored days that differ only in prices, or in whether their drivers take breaks."""
    return _work(store.scenario(digest))


def _work(day: Scenario) -> str:
    trucks = tuple(truck.model_copy(update={"cost": None}) for truck in day.trucks)
    blank = dict.fromkeys(("format", "freight_rate", "shares", "driver"))
    return digest_of(day.model_copy(update={**blank, "format": "brvrp-scenario/1", "trucks": trucks}))


def source_of_prices(run: Run) -> tuple[str, float]:
    """The digest of the day whose prices hold for this run, and since when. It may be the run's own."""
    store, saved = run.store, run.store.query(_SAVED, run.day)
    if run.digest not in (digest for digest, _ in saved):
        for digest, when in saved:
            newer = when > run.created or not has_prices(run.scenario)
            if newer and work_of(store, digest) == work_of(store, run.digest):
                return digest, when
    return run.digest, run.created


def save_prices(store: Store, day: Scenario, priced: Scenario) -> Scenario:
    """Give the saved days that have `day`'s work and prices those of `priced`. With none, save `priced`.

    Gives `priced`.
    """
    names, work = [], _work(day)
    alike = {digest for digest, _ in store.query(_SAVED, day.name) if work_of(store, digest) == work}
    for saved in reversed(store.days()):
        if saved.digest in alike and at_prices_of(day, own := store.scenario(saved.digest)) is day:
            names.append(store.save_day(at_prices_of(own, priced), saved.name).name)
    if not names:
        taken = {saved.name for saved in store.days()}
        stem = f"{day.name[: MAX_NAME - 30]} · {tr('with prices', 'com preços')}"
        free = (name for n in count(1) if (name := stem + f" ({n})" * (n > 1)) not in taken)
        store.save_day(priced, next(free))
    return priced
