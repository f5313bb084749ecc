"""The dashboard's weeks. Each is a folder beside the store, named after its days and settings, and a job."""

import hashlib
import shutil
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from brvrp.io.atomic import write_atomically
from brvrp.io.json_files import read_json
from brvrp.model.digests import digest_of
from brvrp.runs.jobs import Job, Jobs
from brvrp.runs.store import Store
from brvrp.runs.week import Days, PlannedDay, plan_week
from brvrp.runs.worker import Work
from brvrp.solvers import Progress

KIND = "week"
_ASKED = "days.json"


@dataclass(frozen=True)
class StoredWeek:
    store: Store
    key: str

    @property
    def folder(self) -> Path:
        return self.store.home / "weeks" / self.key

    @property
    def days(self) -> Days:
        return _days(self.folder)

    @property
    def job(self) -> Job | None:
        """The last that worked on it."""
        return next((job for job in Jobs(self.store).find(KIND) if job.params["key"] == self.key), None)

    def start(self) -> None:
        """Plan the days that are missing, unless that is under way."""
        if not ((job := self.job) and job.status.active):
            Jobs(self.store).submit(KIND, do, {"key": self.key}, cores=self.days.settings.workers)

    def delete(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def run_of(self, day: PlannedDay) -> int:
        """The id of a run with this day's plan, which is stored the first time."""
        runs = self.store.runs(digest_of(day.scenario))
        known = next((run for run in runs if run.plan.routes == day.plan.routes and run.figures), None)
        return known.id if known else self.store.add(day.scenario, day.plan)


@lru_cache(maxsize=32)
def _days(folder: Path) -> Days:
    return read_json(folder / _ASKED, Days)


def stored_weeks(store: Store) -> list[StoredWeek]:
    """The last asked for comes first."""
    files = sorted((store.home / "weeks").glob(f"*/{_ASKED}"), key=lambda file: -file.stat().st_mtime)
    return [StoredWeek(store, file.parent.name) for file in files]


def submit_week(store: Store, days: Days) -> StoredWeek:
    """The same days and settings give the same week, which then goes on from where it was."""
    days.require_answers()
    content = days.model_dump_json().encode()
    week = StoredWeek(store, hashlib.sha256(content).hexdigest()[:16])
    write_atomically(week.folder / _ASKED, content)
    week.start()
    return week


def do(work: Work) -> None:
    """The job itself. Its progress has `phase`, `fraction`, and the number of the `day` being planned."""
    week = StoredWeek(work.store, work.params["key"])

    def report(number: int, progress: Progress) -> None:
        fraction = (number - 1 + progress.fraction) / len(week.days.scenarios)
        work.report(phase=progress.phase, fraction=fraction, day=number)

    plan_week(week.days, week.folder, report, work.stopped)
