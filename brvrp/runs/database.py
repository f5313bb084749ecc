"""One SQLite file that any number of threads and processes may read and write."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import platformdirs

from brvrp.model import InputError
from brvrp.runs.schema import MIGRATIONS

PATIENCE_SECONDS = 30
"""How long to wait for another writer."""


def default_home() -> Path:
    """`BRVRP_HOME`, or the system's folder for the user's data."""
    return Path(os.environ.get("BRVRP_HOME") or platformdirs.user_data_dir("brvrp", appauthor=False))


class Database:
    """Holds only a path and connects for each operation, so it may be shared by threads and pickled."""

    file = "runs.sqlite"
    migrations = MIGRATIONS

    def __init__(self, home: str | Path | None = None) -> None:
        self.home = Path(home or default_home()).expanduser().resolve()
        self.path = self.home / self.file
        try:
            self.home.mkdir(parents=True, exist_ok=True)
            self._migrate()
        except (OSError, sqlite3.DatabaseError) as error:
            raise InputError.of(
                "the run store cannot be opened ({why}); set BRVRP_HOME to another folder",
                "o banco de execuções não pôde ser aberto ({why}); aponte BRVRP_HOME para outra pasta",
                file=self.path,
                why=getattr(error, "strerror", error),
            ) from None

    def query(self, sql: str, *values: Any) -> list[sqlite3.Row]:
        """The rows of one statement. Reading never waits for a writer."""
        with closing(self._connect()) as connection:
            return connection.execute(sql, values).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Write all or nothing. Other writers wait, so what is read inside stays true until the end."""
        with closing(self._connect()) as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, timeout=PATIENCE_SECONDS, isolation_level=None)
        connection.row_factory = sqlite3.Row
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = NORMAL")
        return connection

    def _migrate(self) -> None:
        with closing(self._connect()) as connection:
            if self._version(connection) == len(self.migrations):
                return
            _use_write_ahead_log(connection)
        with self.transaction() as connection:
            for step in self.migrations[self._version(connection) :]:
                for statement in step:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {len(self.migrations)}")

    def _version(self, connection: sqlite3.Connection) -> int:
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > len(self.migrations):
            raise InputError.of(
                "written by a newer brvrp (store version {found}; this one reads up to {known}). "
                "Upgrade brvrp, or set BRVRP_HOME to another folder",
                "gravado por um brvrp mais novo (versão {found} do banco; este lê até a {known}). "
                "Atualize o brvrp ou aponte BRVRP_HOME para outra pasta",
                file=self.path,
                found=version,
                known=len(self.migrations),
            )
        return version


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for the lock that this needs, and two processes may create the file at once."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
