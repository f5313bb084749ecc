"""What pages share: the store, the register, the language, the day, the settings and the run."""

from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

import streamlit as st

from brvrp.io.bundle import sample_days
from brvrp.io.json_files import read_json
from brvrp.io.sheets.writing import example_day
from brvrp.model import InputError, Report, Scenario, Settings, check
from brvrp.runs.database import default_home
from brvrp.runs.jobs import Jobs
from brvrp.runs.register import Register
from brvrp.runs.store import Run, Store, digest_of
from brvrp.text import Language, set_language

FIRST_DAY = "day1"


def store() -> Store:
    return _store(default_home())


@cache
def _store(home: Path) -> Store:
    return Store(home)


def jobs() -> Jobs:
    return Jobs(store())


@cache
def sample(name: str) -> tuple[Scenario, str]:
    """A sample day and its digest."""
    scenario = read_json(sample_days()[name], Scenario)
    return scenario, digest_of(scenario)


def current_day() -> Scenario:
    """The day that Day, Cut factor and Run work on: at first, a sample."""
    return _current()[0]


def current_digest() -> str:
    """Identifies the current day, for caches."""
    return _current()[1]


def _current() -> tuple[Scenario, str]:
    return st.session_state.get("ui.day") or sample(FIRST_DAY)


def set_current_day(scenario: Scenario, digest: str | None = None) -> None:
    """Make this the day of the other pages. It need not be saved."""
    st.session_state["ui.day"] = scenario, digest or digest_of(scenario)


def open_day(digest: str) -> None:
    """Make a sample, a stored day or the unsaved one the current day. A deleted one is ignored."""
    days = {known: day for day, known in (*map(sample, sample_days()), *filter(None, [unsaved_day()]))}
    with suppress(InputError):
        set_current_day(days.get(digest) or store().scenario(digest), digest)


def unsaved_day() -> tuple[Scenario, str] | None:
    """The last day that was sent or changed and not saved, and its digest."""
    return st.session_state.get("ui.unsaved")


def current_settings() -> Settings:
    """The settings that Cut factor and Run edit, and that the next run takes."""
    return st.session_state.get("ui.settings") or Settings()


def set_current_settings(settings: Settings) -> None:
    st.session_state["ui.settings"] = settings


@lru_cache(maxsize=16)
def report(run: Run) -> Report:
    """The checker's report on a run's plan, worked out once for each plan."""
    return check(run.scenario, run.plan)


def browser_language() -> Language:
    return "pt" if (st.context.locale or "").lower().startswith("pt") else "en"


def speak() -> None:
    """Set this thread's language. Streamlit gives each run of a script or a fragment a new thread."""
    set_language(st.session_state.get("ui.language") or browser_language())


def register() -> Register:
    return Register(store().home)


def is_sample(day: Scenario) -> bool:
    """Whether its clients are the template's, or a sample's that the planner has not sent as their own."""
    if not has_sample_clients(day):
        return False
    own = filter(None, (st.session_state.get("ui.sent"), register().read()))
    return _places(day) == _sample_places()[0] or _places(day) not in map(_places, own)


def take_as_own(day: Scenario) -> None:
    st.session_state["ui.sent"] = day


def has_sample_clients(day: Scenario) -> bool:
    return _places(day) in _sample_places()


def _places(day: Scenario) -> tuple[object, ...]:
    return tuple((client.id, client.lat, client.lon) for client in day.clients)


@cache
def _sample_places() -> list[tuple[object, ...]]:
    """The template's come first."""
    return [_places(day) for day in (example_day(), *(sample(name)[0] for name in sample_days()))]


def current_run() -> int:
    """The id of the run that was last started or chosen, or 0. Pages open on it."""
    return st.session_state.get("ui.run", 0)


def set_current_run(id: int) -> None:
    st.session_state["ui.run"] = id
