"""Runs and the user's saved days.

>>> store = Store()
>>> run = store.run(store.add(day, plan, name="Monday, by hand"))
>>> run.figures, run.scenario, run.plan
"""

import sqlite3
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from pydantic import TypeAdapter

from brvrp.model import Figures, InputError, Plan, Scenario, Settings, check
from brvrp.model.digests import digest_of as digest_of
from brvrp.model.digests import origin_of
from brvrp.model.plan import Dispatch
from brvrp.runs.database import Database, insert
from brvrp.runs.packing import keep_scenario, unpack_cached
from brvrp.runs.status import Status
from brvrp.solvers import Start

MAX_NAME = 200

_START = TypeAdapter(Start)
_RUNS = """
    SELECT runs.id, runs.name, runs.created, scenario, scenarios.name AS day, unit_litres, solver, settings,
           work, parent, revision, figures, jobs.id AS job, coalesce(jobs.status, runs.status) AS status
    FROM runs JOIN scenarios ON digest = scenario
    LEFT JOIN jobs ON jobs.run = runs.id AND jobs.kind = 'solve'
"""


@dataclass(frozen=True)
class Point:
    """The figures of the best plan after so many seconds and steps of search."""

    seconds: float
    step: int
    figures: Figures


@dataclass(frozen=True)
class Run:
    """A run as it stood when it was read. Its scenario, plan and history are fetched when first used."""

    id: int
    name: str
    created: float
    """Seconds since 1970."""
    day: str
    """The scenario's name."""
    digest: str
    """Equal for runs of the same scenario."""
    work: str
    """Equal for runs of a day, of its replans, and of either at other prices."""
    unit_litres: float
    solver: str
    """`hybrid`, `ga`, `mip`, or `manual` for a planner's own routes or edits."""
    status: Status
    figures: Figures | None
    """The checker's, or `None` while there is no plan."""
    parent: int | None
    """The run that this one replans or edits."""
    job: int | None
    """The job that solves it, or `None` if it was made elsewhere."""
    revision: int
    """Grows with each better plan: `(id, revision)` identifies a plan."""
    _settings: str = field(repr=False)
    store: "Store" = field(repr=False, compare=False)

    @cached_property
    def scenario(self) -> Scenario:
        return self.store.scenario(self.digest)

    @cached_property
    def settings(self) -> Settings:
        """For a plan that records none, the defaults with the plan's rules and weights."""
        return Settings.model_validate_json(self._settings)

    @cached_property
    def plan(self) -> Plan:
        """The best plan so far, with no routes until the search finds any. A manual one may be illegal."""
        if text := self._column("plan"):
            return Plan.model_validate_json(text)
        return Plan(routes=(), rules=self.settings.rules, weights=self.settings.weights)

    @cached_property
    def start(self) -> Start | None:
        """What its search started from, or else what a rerun needs to keep to what the planner has said."""
        if text := self._column("start"):
            return _START.validate_json(text)
        return Start.of(self.plan) if self.plan.dispatch != Dispatch() else None

    @cached_property
    def history(self) -> list[Point]:
        """How the best plan improved, oldest first."""
        rows = self.store.query("SELECT * FROM history WHERE run = ? ORDER BY rowid", self.id)
        return [Point(r["seconds"], r["step"], Figures.model_validate_json(r["figures"])) for r in rows]

    def _column(self, name: str) -> str | None:
        for (text,) in self.store.query(f"SELECT {name} FROM runs WHERE id = ?", self.id):
            return text
        raise _no_run(self.id)


@dataclass(frozen=True)
class SavedDay:
    """One of the user's own days. `Store.load_day` gives its scenario."""

    name: str
    digest: str
    saved: float
    """Seconds since 1970."""


class Store(Database):
    """The store in the folder `home`: by default `BRVRP_HOME`, or the system's folder for the user's data."""

    def add(
        self,
        scenario: Scenario,
        plan: Plan,
        name: str | None = None,
        *,
        parent: int | None = None,
        history: Iterable[Point] = (),
        start: Start | None = None,
        status: Status = Status.done,
    ) -> int:
        """Keep a plan made elsewhere, legal or not, and give its id. `status` is how its search ended."""
        plan = plan.model_copy(update={"figures": check(scenario, plan).figures})
        with self.transaction() as connection:
            solver = plan.solver or "manual"
            run = insert_run(connection, scenario, _settings_of(plan), name, solver, parent, start)
            record(connection, run, plan, history)
            sql = "UPDATE runs SET status = ?, work = coalesce(?, work) WHERE id = ?"
            connection.execute(sql, (status.name, plan.dispatch.origin, run))
        return run

    def run(self, id: int) -> Run:
        """The run with this id, or an `InputError`."""
        rows = self.query(f"{_RUNS} WHERE runs.id = ?", id) if 0 < id < 2**63 else []
        if not rows:
            raise _no_run(id)
        return self._run(rows[0])

    def runs(self, digest: str | None = None) -> list[Run]:
        """All runs, or those of one day; newest first."""
        rows = self.query(f"{_RUNS} WHERE scenario = coalesce(?, scenario) ORDER BY runs.id DESC", digest)
        return [self._run(row) for row in rows]

    def rename(self, id: int, name: str) -> None:
        self.query("UPDATE runs SET name = ? WHERE id = ?", _checked(name), self.run(id).id)

    def delete(self, id: int) -> None:
        """Forget a run, its history and its jobs. A job that is still running stops."""
        with self.transaction() as connection:
            connection.execute("DELETE FROM runs WHERE id = ?", (int(id),))
            drop_unused_scenarios(connection)

    def save_day(self, scenario: Scenario, name: str | None = None) -> SavedDay:
        """Keep one of the user's days, by default under its own name. It replaces a day of that name."""
        with self.transaction() as connection:
            day = SavedDay(
                _checked(name or scenario.name[:MAX_NAME]), keep_scenario(connection, scenario), time.time()
            )
            connection.execute("REPLACE INTO days VALUES (?, ?, ?)", (day.name, day.digest, day.saved))
            drop_unused_scenarios(connection)
        return day

    def days(self) -> list[SavedDay]:
        """The user's saved days, newest first."""
        rows = self.query("SELECT name, scenario, saved FROM days ORDER BY saved DESC, rowid DESC")
        return [SavedDay(*row) for row in rows]

    def load_day(self, name: str) -> Scenario:
        for (digest,) in self.query("SELECT scenario FROM days WHERE name = ?", name):
            return self.scenario(digest)
        raise InputError.of("there is no saved day {name!r}", "não há dia salvo {name!r}", name=name)

    def delete_day(self, name: str) -> None:
        """Forget a saved day. Its runs keep their scenario."""
        with self.transaction() as connection:
            connection.execute("DELETE FROM days WHERE name = ?", (name,))
            drop_unused_scenarios(connection)

    def scenario(self, digest: str) -> Scenario:
        """The scenario of a run or of a saved day."""
        for (packed,) in self.query("SELECT packed FROM scenarios WHERE digest = ?", digest):
            return unpack_cached(Scenario, packed)
        raise InputError.of("this day was deleted", "este dia foi excluído")

    def _run(self, row: sqlite3.Row) -> Run:
        figures = Figures.model_validate_json(row["figures"]) if row["figures"] else None
        return Run(
            row["id"], row["name"], row["created"], row["day"], row["scenario"], row["work"],
            row["unit_litres"], row["solver"], Status[row["status"]], figures, row["parent"], row["job"],
            row["revision"], row["settings"], self,
        )  # fmt: skip


def insert_run(
    connection: sqlite3.Connection,
    scenario: Scenario,
    settings: Settings,
    name: str | None,
    solver: str,
    parent: int | None = None,
    start: Start | None = None,
) -> int:
    """Add a run that has no plan yet. With no name, it gets one such as `Monday · hybrid C1`."""
    if not (name and name.strip()):
        preset = settings.preset if solver != "manual" else None
        name = f"{scenario.name[:100]} · {solver[:20]} {preset or ''}"
    known = parent and connection.execute("SELECT id FROM runs WHERE id = ?", (int(parent),)).fetchone()
    return insert(
        connection, "runs", name=_checked(name), created=time.time(), solver=solver,
        scenario=keep_scenario(connection, scenario), settings=settings.model_dump_json(),
        parent=known[0] if known else None, start=_START.dump_json(start).decode() if start else None,
        work=origin_of(scenario, start.plan if start else None),
    )  # fmt: skip


def record(connection: sqlite3.Connection, run: int, plan: Plan, points: Iterable[Point]) -> None:
    """Replace a run's plan and extend its history, unless the run has been deleted."""
    assert plan.figures, "only checked plans are stored"
    found = connection.execute(
        "UPDATE runs SET plan = ?, figures = ?, revision = revision + 1 WHERE id = ?",
        (plan.model_dump_json(), plan.figures.model_dump_json(), run),
    ).rowcount
    if found:
        rows = [(run, point.seconds, point.step, point.figures.model_dump_json()) for point in points]
        connection.executemany("INSERT INTO history VALUES (?, ?, ?, ?)", rows)


def _settings_of(plan: Plan) -> Settings:
    settings = Settings()
    with suppress(InputError):  # another program's plan may record settings of its own
        settings = Settings.parse(plan.settings or {})
    return settings.replace(rules=plan.rules, weights=plan.weights)


def drop_unused_scenarios(connection: sqlite3.Connection) -> None:
    used = (
        "SELECT scenario FROM runs UNION SELECT scenario FROM days UNION SELECT scenario FROM experiment_days"
    )
    connection.execute(f"DELETE FROM scenarios WHERE digest NOT IN ({used})")


def _checked(name: str) -> str:
    name = " ".join(name.encode(errors="replace").decode().split())
    if not 0 < len(name) <= MAX_NAME:
        raise InputError.of(
            "a name needs 1 to {most} characters", "um nome precisa de 1 a {most} caracteres", most=MAX_NAME
        )
    return name


def _no_run(id: object) -> InputError:
    return InputError.of(
        "there is no run {id}; it may have been deleted",
        "não há execução {id}; ela pode ter sido excluída",
        id=str(id),
    )
