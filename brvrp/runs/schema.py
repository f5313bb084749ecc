"""The store's tables, as the steps that bring an empty file to the current version.

A released step is never edited: append another. `PRAGMA user_version` counts the steps taken.
Times are seconds since 1970, and columns that hold a model or a dict hold it as JSON.
"""

import json
import sqlite3
import zlib
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from brvrp.model import InputError, Scenario, migrations
from brvrp.model.digests import origin_of
from brvrp.runs.packing import keep_scenario, pack, unpack


def _old_day(packed: bytes) -> Scenario:
    """Until version 2, a driver's limits that were left out were stored as these values."""
    left_out = {"rest": 0, "meal": 0, "meal_window": [0, 360]}
    day = json.loads(zlib.decompress(packed))
    for part in (day, *day["trucks"]):
        if driver := part.get("driver"):
            part["driver"] = {name: value for name, value in driver.items() if value != left_out.get(name)}
    return Scenario.parse(day)


def _renew_digests(connection: sqlite3.Connection, _: Path) -> None:
    """Until version 2, a digest changed with every new field."""
    for (old,) in connection.execute("SELECT digest FROM scenarios").fetchall():
        (packed,) = connection.execute("SELECT packed FROM scenarios WHERE digest = ?", (old,)).fetchone()
        with suppress(ValueError, zlib.error):  # a damaged day stays, and keeps no other from opening
            if (new := keep_scenario(connection, _old_day(packed))) != old:
                for table in ("runs", "days"):
                    connection.execute(f"UPDATE {table} SET scenario = ? WHERE scenario = ?", (new, old))
                connection.execute("DELETE FROM scenarios WHERE digest = ?", (old,))


def _gather_dispatches(connection: sqlite3.Connection, _: Path) -> None:
    """Until version 2, a run's locks, removals and trucks out of service lay beside its plan."""
    for (run,) in connection.execute("SELECT id FROM runs WHERE start IS NOT NULL").fetchall():
        texts = connection.execute("SELECT plan, start, removed FROM runs WHERE id = ?", (run,)).fetchone()
        with suppress(ValueError, LookupError, TypeError):  # a damaged run keeps no other from opening
            plan, start, removed = (json.loads(text or "{}") for text in texts)
            plan = plan and migrations.stored_plan(plan, start, removed)
            start["plan"] = migrations.stored_plan(start["plan"], start, removed)
            renewed = json.dumps(plan) if plan else None, json.dumps(start), run
            connection.execute("UPDATE runs SET plan = ?, start = ?, removed = NULL WHERE id = ?", renewed)


def _trace_replans(connection: sqlite3.Connection, _: Path) -> None:
    """Until version 2, only its parent run told which day a replan had changed."""
    works: dict[int, str] = {}
    for run, day, parent in connection.execute(
        "SELECT id, scenario, parent FROM runs ORDER BY id"
    ).fetchall():
        sql = "SELECT packed, plan, start FROM runs JOIN scenarios ON digest = scenario WHERE id = ?"
        packed, *texts = connection.execute(sql, (run,)).fetchone()
        works[run] = day
        with suppress(ValueError, LookupError, TypeError, zlib.error):
            works[run] = origin_of(unpack(Scenario, packed))
            plan, start = (json.loads(text or "{}") for text in texts)
            plan = plan and migrations.plan(plan)
            told = [one["dispatch"] for one in (plan, start.get("plan", {})) if "dispatch" in one]
            if parent in works and any(dispatch["at"] for dispatch in told):
                works[run] = works[parent]
                for dispatch in told:
                    dispatch["origin"] = works[run]
                renewed = [json.dumps(one) if one else None for one in (plan, start)]
                connection.execute("UPDATE runs SET plan = ?, start = ? WHERE id = ?", (*renewed, run))
        connection.execute("UPDATE runs SET work = ? WHERE id = ?", (works[run], run))


def _take_in_experiments(connection: sqlite3.Connection, home: Path) -> None:
    """Until version 2, they had a file of their own. It is only read, and is never read again."""
    if not (path := home / "experiments.sqlite").exists():
        return
    try:
        with closing(sqlite3.connect(path)) as old:
            old.row_factory = sqlite3.Row
            if old.execute("PRAGMA user_version").fetchone()[0]:
                for row in old.execute("SELECT * FROM experiments ORDER BY id"):
                    _copy_experiment(old, connection, {"parent": None, **row})
    except (ValueError, zlib.error, sqlite3.DatabaseError) as error:
        if isinstance(error, sqlite3.OperationalError):  # a fault of the disk, not of this file
            raise
        raise InputError.of(
            "is damaged. Move it to another folder, to open the runs without these experiments",
            "está danificado. Mova-o para outra pasta, para abrir as execuções sem estes experimentos",
            file=path,
        ) from error


def _copy_experiment(old: sqlite3.Connection, new: sqlite3.Connection, row: dict[str, Any]) -> None:
    """One that is unfinished gets today's fingerprint, so that the command that began it resumes it."""
    from brvrp.runs.experiments.design import Design

    # Older designs lack only optional fields, and their settings carry a version of their own.
    design = Design.parse(json.loads(zlib.decompress(row["design"])) | {"format": "brvrp-experiment/3"})
    id, row["design"] = row["id"], pack(design)
    packed = old.execute("SELECT label, scenario FROM days WHERE experiment = ?", (id,))
    days = {label: _old_day(day) for label, day in packed}
    (done,) = old.execute("SELECT count(plan) FROM results WHERE experiment = ?", (id,)).fetchone()
    new.execute(
        "INSERT INTO experiments VALUES (:id, :created, :kind, :days, :size, :fingerprint, :scheduler, "
        ":parent, :design)",
        row if done == design.size else row | {"fingerprint": design.fingerprint(days)},
    )
    job = ("brvrp.runs.experiments.runner:do", row["parent"] or id)
    sql = "UPDATE jobs SET function = ?, experiment = ? WHERE id = ? AND kind = 'experiment'"
    if not new.execute(sql, (*job, row["job"])).rowcount and row["stopping"]:  # a command had no job
        new.execute(
            "INSERT INTO jobs (function, experiment, kind, params, cores, status, created) "
            "VALUES (?, ?, 'experiment', '{}', 0, 'stopped', 0)",
            job,
        )
    for label, day in days.items():
        new.execute("INSERT INTO experiment_days VALUES (?, ?, ?)", (id, label, keep_scenario(new, day)))
    new.executemany(
        "INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, (SELECT id FROM runs WHERE id = ?), ?)",
        old.execute("SELECT * FROM results WHERE experiment = ? ORDER BY rowid", (id,)),
    )


MIGRATIONS: list[tuple[str | Callable[[sqlite3.Connection, Path], None], ...]] = [
    (
        """CREATE TABLE scenarios (
            digest TEXT PRIMARY KEY,  -- SHA-256 of the JSON, so that equal days are kept once
            name TEXT NOT NULL,
            unit_litres REAL NOT NULL,
            packed BLOB NOT NULL      -- the JSON, compressed with zlib
        )""",
        """CREATE TABLE days (
            name TEXT PRIMARY KEY,
            scenario TEXT NOT NULL REFERENCES scenarios,
            saved REAL NOT NULL
        )""",
        """CREATE TABLE runs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,  -- never reused, so an old link cannot open another run
            name TEXT NOT NULL,
            created REAL NOT NULL,
            scenario TEXT NOT NULL REFERENCES scenarios,
            solver TEXT NOT NULL,
            settings TEXT NOT NULL,
            parent INTEGER REFERENCES runs ON DELETE SET NULL,
            revision INTEGER NOT NULL DEFAULT 0,   -- counts the plans written
            figures TEXT,
            start TEXT,
            plan TEXT
        )""",
        """CREATE TABLE history (
            run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
            seconds REAL NOT NULL,
            step INTEGER NOT NULL,
            figures TEXT NOT NULL
        )""",
        "CREATE INDEX history_of_run ON history (run)",
        """CREATE TABLE jobs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            kind TEXT NOT NULL,
            function TEXT NOT NULL,
            params TEXT NOT NULL,
            run INTEGER REFERENCES runs ON DELETE CASCADE,
            cores INTEGER NOT NULL,
            status TEXT NOT NULL DEFAULT 'queued',
            stopping INTEGER NOT NULL DEFAULT 0,
            pid INTEGER,
            created REAL NOT NULL,
            started REAL,
            ended REAL,
            progress TEXT,
            result TEXT,
            error TEXT
        )""",
        "CREATE INDEX jobs_of_run ON jobs (run)",
        "CREATE INDEX jobs_by_status ON jobs (status)",
    ),
    (
        "ALTER TABLE runs ADD COLUMN removed TEXT",  # litres by order id that were taken out by hand
        """CREATE TABLE edits (
            run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
            revision INTEGER NOT NULL,  -- of the plan that was edited
            history TEXT NOT NULL       -- brvrp-edits/1
        )""",
    ),
    (
        """CREATE TABLE experiments (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            created REAL NOT NULL,
            kind TEXT NOT NULL,
            days TEXT NOT NULL,                    -- the labels
            size INTEGER NOT NULL,
            fingerprint TEXT NOT NULL,
            scheduler TEXT,                        -- where it last ran; NULL is this machine
            parent INTEGER REFERENCES experiments ON DELETE CASCADE,
            design BLOB NOT NULL                   -- compressed with zlib, as are the results' plans
        )""",
        """CREATE TABLE experiment_days (
            experiment INTEGER NOT NULL REFERENCES experiments ON DELETE CASCADE,
            label TEXT NOT NULL,
            scenario TEXT NOT NULL REFERENCES scenarios,
            PRIMARY KEY (experiment, label)
        )""",
        """CREATE TABLE results (
            experiment INTEGER NOT NULL REFERENCES experiments ON DELETE CASCADE,
            number INTEGER NOT NULL,               -- see Design.trial
            solver TEXT NOT NULL,
            effort REAL,                           -- see estimate.effort
            seconds REAL NOT NULL,
            error TEXT,
            measures TEXT NOT NULL,
            run INTEGER REFERENCES runs ON DELETE SET NULL,  -- its copy, once opened
            plan BLOB,
            UNIQUE (experiment, number)
        )""",
        "ALTER TABLE jobs ADD COLUMN experiment INTEGER REFERENCES experiments ON DELETE CASCADE",
        "ALTER TABLE runs ADD COLUMN status TEXT NOT NULL DEFAULT 'done'",  # for one that has no job
        "ALTER TABLE runs ADD COLUMN work TEXT NOT NULL DEFAULT ''",  # see digests.origin_of
        "CREATE INDEX failures ON results (experiment) WHERE error IS NOT NULL",
        "CREATE INDEX results_of_run ON results (run) WHERE run IS NOT NULL",
        _renew_digests,
        _gather_dispatches,
        _trace_replans,
        _take_in_experiments,
    ),
]
