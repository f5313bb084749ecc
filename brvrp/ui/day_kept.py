"""The register, as the pages use it."""

from pathlib import Path

from brvrp.io.bundle import sample_days
from brvrp.model import Scenario
from brvrp.runs.register import Register
from brvrp.text import tr
from brvrp.ui import state


def register() -> Register:
    return Register(Path(state.store().home))


def kept() -> Scenario | None:
    """Raises an `InputError` if the file has been damaged."""
    return register().read()


def as_day(lasting: Scenario) -> Scenario:
    """Named for the reader."""
    return lasting.model_copy(update={"name": tr("Register", "Cadastro")})


def is_synthetic(day: Scenario) -> bool:
    """Whether its clients are a sample's."""
    return any(day.clients == state.sample(name)[0].clients for name in sample_days())


def with_trips(day: Scenario, trips: dict[str, int | None]) -> Scenario:
    """The day with these trucks' `max_trips`. 0 takes a truck off."""
    trucks = (t.model_copy(update={"max_trips": trips[t.id]}) if t.id in trips else t for t in day.trucks)
    return day.model_copy(update={"trucks": tuple(trucks)})
