"""What does not change from day to day: the base, the clients, the fleet and their rules.

They are kept beside the store, as a day with no orders, so `brvrp convert --onto` takes the file too.
"""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from brvrp.io.atomic import write_atomically
from brvrp.io.bundle import sample_days
from brvrp.io.json_files import read_json, scenario_json
from brvrp.model import Scenario
from brvrp.text import tr
from brvrp.ui import state


def path() -> Path:
    return Path(state.store().home) / "kept.json"


def kept() -> Scenario | None:
    """Raises an `InputError` if the file has been damaged."""
    if not (file := path()).is_file():
        return None
    return _read(file, file.stat().st_mtime_ns, file.stat().st_size)


@lru_cache(maxsize=1)
def _read(file: Path, *_version: int) -> Scenario:
    return read_json(file, Scenario)


def lasting_part(day: Scenario) -> Scenario:
    return day.replace(name="kept", note=None, orders=())


def keep(day: Scenario) -> None:
    write_atomically(path(), scenario_json(lasting_part(day)))


def amend(day: Scenario, change: Callable[[Scenario], Scenario]) -> None:
    """Make a change to a day's rules or prices last, if that day was made from what is kept."""
    if (lasting := kept()) and (lasting.base, lasting.clients) == (day.base, day.clients):
        keep(change(lasting))


def forget() -> None:
    path().unlink(missing_ok=True)


def as_day(lasting: Scenario) -> Scenario:
    """Named for the reader."""
    return lasting.model_copy(update={"name": tr("Clients, fleet and base", "Cadastro")})


def same_base(one: Scenario, other: Scenario) -> bool:
    return (one.base.lat, one.base.lon) == (other.base.lat, other.base.lon)


def is_synthetic(day: Scenario) -> bool:
    """Whether its clients are a sample's."""
    return any(day.clients == state.sample(name)[0].clients for name in sample_days())


def with_trips(day: Scenario, trips: dict[str, int | None]) -> Scenario:
    """The day with these trucks' `max_trips`. 0 takes a truck off."""
    return day.replace(trucks=[t.replace(max_trips=trips[t.id]) if t.id in trips else t for t in day.trucks])
