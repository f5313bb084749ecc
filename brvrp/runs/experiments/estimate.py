"""How long runs will take, learnt from the runs that have been done before."""

from collections.abc import Iterable
from statistics import fmean

from brvrp.model import Scenario, Settings
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.store import Store
from brvrp.text import tr

START_UP_SECONDS = 3.0
OVERHEAD_SECONDS = 0.05
"""Of each run: building its arrays, and checking and replaying its plan."""
TELLING_SECONDS = 0.3
"""A run expected to be shorter is mostly overhead, and says little of the solver's speed."""
RECENT_RUNS = 100
FIRST_GUESS = {"ga": 6e-9, "hybrid": 3e-5, "mip": 0.1}
"""Seconds for each unit of `effort`, until this machine has done some runs."""
DEFAULT_SECONDS = {"hybrid": 10.0, "mip": 60.0}
"""What each solver takes when it is given no budget. Importing them would load Numba and HiGHS."""


def effort(day: Scenario, settings: Settings) -> float | None:
    """A count of a run's work that its time is about proportional to; `None` if the clock ends it."""
    if settings.solver == "ga" and (settings.iterations or not settings.seconds):
        ga = settings.ga
        individuals = (settings.iterations or ga.generations) * ga.populations * ga.population_size
        return individuals * max(len(day.clients) * len(day.trucks), 1)
    return settings.iterations


def run_seconds(store: Store, design: Design, days: Days) -> dict[str, float]:
    """The time of one run on each day. An experiment's variants share their solver and budget."""
    settings = design.variants[0].settings
    rate = FIRST_GUESS[settings.solver]
    recent = store.query(
        "SELECT seconds, effort FROM results WHERE solver = ? AND effort > ? AND error IS NULL "
        "ORDER BY rowid DESC LIMIT ?",
        settings.solver,
        TELLING_SECONDS / rate,
        RECENT_RUNS,
    )
    if recent:
        rate = fmean(row["seconds"] for row in recent) / fmean(row["effort"] for row in recent)

    def seconds(day: Scenario) -> float:
        work = effort(day, settings)
        if work is None:
            return settings.seconds or DEFAULT_SECONDS[settings.solver]
        return min(work * rate, settings.seconds or float("inf"))

    return {label: OVERHEAD_SECONDS + seconds(days[label]) for label in design.days}


def estimate(
    store: Store, design: Design, days: Days, slots: int, numbers: Iterable[int] | None = None
) -> float:
    """Seconds of wall time for these runs, all by default, when `slots` of them go at once."""
    each = run_seconds(store, design, days)
    seconds = [each[design.trial(n).day] for n in (range(design.size) if numbers is None else numbers)]
    later = design.later_runs * fmean(each.values())
    return START_UP_SECONDS + max((sum(seconds) + later) / slots, *seconds) if seconds else 0.0


def duration(seconds: float) -> str:
    """`40 s`, `12 min` or `3.5 h`: no finer than an estimate deserves."""
    if seconds < 90:
        return tr("{n:.0f} s", "{n:.0f} s", n=max(seconds, 1))
    if seconds < 90 * 60:
        return tr("{n:.0f} min", "{n:.0f} min", n=seconds / 60)
    return tr("{n:,.1f} h", "{n:,.1f} h", n=seconds / 3600)
