"""Planning days in a row, each with what the one before left. A folder keeps them, so that a week resumes."""

import datetime
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field

from brvrp.analysis.carrying import Carried, Leftovers
from brvrp.io import ReadingWarning, Source
from brvrp.io.atomic import check_writable, settle, write_together
from brvrp.io.days import MOST_DAYS, Dated, read_days
from brvrp.io.json_files import load_plan, plan_json, scenario_json
from brvrp.model import Day, Fault, InputError, Plan, Report, Scenario, Settings, check
from brvrp.model.base import Model
from brvrp.model.digests import digest_of
from brvrp.model.stranding import require_fill_choice
from brvrp.solvers import Progress, solve

WORKBOOK = "week.xlsx"
_STAMP = "day_digest"
"""In the `stats` of a week's plan: the day, leftovers and all, that it was made for."""


class Days(Model):
    """The days to plan, each as it is before any leftovers, and how to plan them."""

    format: Literal["brvrp-week/1"] = "brvrp-week/1"
    scenarios: tuple[Scenario, ...] = Field(min_length=1, max_length=MOST_DAYS)
    dates: tuple[datetime.date | None, ...] = ()
    settings: Settings = Settings()
    deduct: bool = False
    """See `Leftovers.into`."""

    @classmethod
    def of(cls, days: Sequence[Dated], settings: Settings, deduct: bool = False) -> Self:
        scenarios, dates = [reading.scenario for _, reading in days], [date for date, _ in days]
        return cls.parse({"scenarios": scenarios, "dates": dates, "settings": settings, "deduct": deduct})

    def gap(self, index: int) -> int:
        """The days from the one before to this one: 3 from a Friday to a Monday, and 1 without dates."""
        before, date = (self.dates[n] if 0 <= n < len(self.dates) else None for n in (index - 1, index))
        return max((date - before).days, 1) if date and before else 1

    def require_answers(self) -> None:
        """Refuse now what would stop the week on a later day."""
        for day in self.scenarios:
            require_fill_choice(day, self.settings)
            Day(day, self.settings.rules).require_nights()


@dataclass(frozen=True)
class PlannedDay:
    """`number` counts from 1, and `offset` in calendar days from 0."""

    number: int
    offset: int
    date: datetime.date | None
    brought: Carried
    """What the day before left to it."""
    plan: Plan
    left: Leftovers
    overdue: dict[str, float]
    """The litres that it left and that are due before the next day, by order."""
    reused: bool

    @property
    def scenario(self) -> Scenario:
        return self.brought.day

    @cached_property
    def report(self) -> Report:
        return check(self.scenario, self.plan)


@dataclass(frozen=True, repr=False)
class Week(Sequence[PlannedDay]):
    """The days that are planned so far, of so many `asked`."""

    days: tuple[PlannedDay, ...]
    asked: int

    def __getitem__(self, index: Any) -> Any:
        return self.days[index]

    def __len__(self) -> int:
        return len(self.days)

    @property
    def complete(self) -> bool:
        return len(self) == self.asked

    @property
    def notes(self) -> list[Fault]:
        """What carrying had to tell, under the name of the day carried into."""
        return [Fault(note.cause, file=day.scenario.name) for day in self.days for note in day.brought.notes]

    def __repr__(self) -> str:
        return f"<Week: {len(self)} of {self.asked} days planned>"


def week(
    days: Iterable[Scenario | Source] | str | Path,
    settings: Settings | None = None,
    *,
    out: str | Path | None = None,
    deduct: bool = False,
    progress: Callable[[int, Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Week:
    """Plan these days in a row. A day may be a file, and an export with several dates gives a day for each.

    `settings` and `options` are those of `solve`, and hold for each day. The folder `out` gets each day and
    its plan, and the same call then goes on from where it was stopped. `progress` also gets the day's number.
    """
    dated = read_days([days] if isinstance(days, str | Path) else days)
    asked = Days.of(dated, (settings or Settings()).with_options(**options), deduct)
    planned = plan_week(asked, None if out is None else Path(out), progress, stop)
    notes = [*(note for _, reading in dated for note in reading.notes), *planned.notes]
    if notes:
        warnings.warn("\n".join(dict.fromkeys(map(str, notes))), ReadingWarning, stacklevel=2)
    return planned


def plan_week(
    days: Days,
    folder: Path | None,
    progress: Callable[[int, Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Week:
    """A day whose search is stopped is not kept, as it did not get the budget that the others got."""
    days.require_answers()
    settings = _for_each_day(days.settings)
    if folder:
        check_writable(folder / "1-plan.json")

    def plan(number: int, day: Scenario) -> Plan | None:
        if stop and stop():
            return None
        made = solve(day, settings, progress=progress and partial(progress, number), stop=stop)
        if stop and stop():
            return None
        made = made.model_copy(update={"stats": made.stats | {_STAMP: digest_of(day)}})
        if folder:
            files = dict(zip(files_of(folder, number), (scenario_json(day), plan_json(made)), strict=True))
            write_together(files, remove=_outdated(folder, number))
        return made

    planned = _in_a_row(days, folder, plan)
    if folder and planned.complete and (outdated := _outdated(folder, len(planned))):
        write_together({}, remove=outdated)
    return planned


def read_week(days: Days, folder: Path) -> Week:
    """The days that the folder has planned."""
    return _in_a_row(days, folder, lambda number, day: None)


def files_of(folder: Path, number: int) -> tuple[Path, Path]:
    return folder / f"{number}-day.json", folder / f"{number}-plan.json"


def _in_a_row(days: Days, folder: Path | None, plan: Callable[[int, Scenario], Plan | None]) -> Week:
    done: list[PlannedDay] = []
    brought = Carried(days.scenarios[0], {}, {}, {}, ())
    if folder:
        settle(folder)
    for number in range(1, len(days.scenarios) + 1):
        day, gap = brought.day, days.gap(number - 1)
        kept = _kept(folder, number, day, days.settings) if folder else None
        if not (made := kept or plan(number, day)):
            break
        left = Leftovers.of(day, made)
        left = left.after(done[-1].left, gap) if done else left
        following = [left.into(one, days.gap(number), days.deduct) for one in days.scenarios[number:][:1]]
        overdue = following[0].overdue if following else left.overdue()
        date = days.dates[number - 1] if number <= len(days.dates) else None
        offset = done[-1].offset + gap if done else 0
        done.append(PlannedDay(number, offset, date, brought, made, left, overdue, kept is not None))
        brought = following[0] if following else brought
    return Week(tuple(done), len(days.scenarios))


def _for_each_day(settings: Settings) -> Settings:
    """The fill was settled on the days as given. Remainders that pile up must not ask again halfway."""
    return settings.replace(fill_chosen=True)


def _kept(folder: Path, number: int, day: Scenario, settings: Settings) -> Plan | None:
    """The folder's plan, if it was made for this very day under these settings, and is legal."""
    day_file, plan_file = files_of(folder, number)
    with suppress(InputError, OSError):
        plan, wanted = load_plan(plan_file), _for_each_day(settings).replace(workers=None)
        used = Settings.parse(plan.settings or {}).replace(rules=plan.rules, weights=plan.weights)
        same = plan.stats.get(_STAMP) == digest_of(day) and used == wanted
        if same and scenario_json(day) == day_file.read_bytes() and check(day, plan).ok:
            return plan
    return None


def _outdated(folder: Path, number: int) -> list[Path]:
    """What an earlier week wrote for the days after this one. Other files are left alone."""

    def later() -> Iterator[Path]:
        for file in folder.glob("*-plan.json"):
            if (name := re.fullmatch(r"([1-9]\d*)-plan\.json", file.name)) and int(name[1]) > number:
                with suppress(InputError):
                    yield from files_of(folder, int(name[1])) if _STAMP in load_plan(file).stats else ()

    return list(later())
