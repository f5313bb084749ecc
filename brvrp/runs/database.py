"""One SQLite file that any number of threads and processes may read and write."""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, TypeVar

from brvrp.io.files import default_home
from brvrp.model import InputError
from brvrp.runs.schema import MIGRATIONS

PATIENCE_SECONDS = 30
"""How long to wait for another writer, or for a fault to pass."""
_WORTH_WAITING = {
    sqlite3.SQLITE_BUSY: 1.0,  # SQLite does not wait by itself during a recovery, or to start the log.
    sqlite3.SQLITE_LOCKED: 1.0,
    sqlite3.SQLITE_PROTOCOL: 1.0,
    sqlite3.SQLITE_IOERR: 1.0,  # On Windows, another process or a virus scanner still holds one of the files.
    sqlite3.SQLITE_CANTOPEN: 0.1,  # The same, or else a wrong folder, which should be told soon.
}
"""The faults that may pass, each with its share of the patience."""

T = TypeVar("T")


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

        def attempt() -> list[sqlite3.Row]:
            with closing(self._connect()) as connection:
                return connection.execute(sql, values).fetchall()

        return patiently(attempt)

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Write all or nothing. Other writers wait, so what is read inside stays true until the end."""
        with closing(patiently(lambda: self._connect("BEGIN IMMEDIATE"))) as connection, connection:
            yield connection

    def _connect(self, *statements: str) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, timeout=PATIENCE_SECONDS, isolation_level=None)
        connection.row_factory = sqlite3.Row
        try:
            for statement in ("PRAGMA foreign_keys = ON", "PRAGMA synchronous = NORMAL", *statements):
                connection.execute(statement)
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def _migrate(self) -> None:
        if self._version(self.query("PRAGMA user_version")) == len(self.migrations):
            return
        self.query("PRAGMA journal_mode = WAL")
        with self.transaction() as connection:
            version = self._version(connection.execute("PRAGMA user_version").fetchall())
            for step in self.migrations[version:]:
                for statement in step:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {len(self.migrations)}")

    def _version(self, rows: list[sqlite3.Row]) -> int:
        version = rows[0]["user_version"]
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


def error_code(error: sqlite3.Error) -> int:
    """SQLite's primary code. Python gives the extended one: 261 is a kind of 5, and 1546 a kind of 10."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def patiently(action: Callable[[], T]) -> T:
    """Repeat an action that writes all or nothing, while it fails in a way that may pass."""
    began, pause = time.monotonic(), 0.01
    while True:
        try:
            return action()
        except sqlite3.Error as error:
            if time.monotonic() - began >= PATIENCE_SECONDS * _WORTH_WAITING.get(error_code(error), 0):
                raise
        time.sleep(pause)
        pause = min(2 * pause, 0.5)
