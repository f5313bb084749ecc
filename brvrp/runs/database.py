"""One SQLite file that any number of threads and processes may read and write.

It keeps a rollback journal, and no write-ahead log: SQLite 3.7.0 to 3.51.2, which most Pythons carry, can
corrupt a logged database when two connections write and checkpoint at once (sqlite.org/wal.html#walresetbug).
"""

import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from numbers import Integral
from pathlib import Path, PurePath
from typing import Any, TypeVar

import psutil

from brvrp.io.files import default_home
from brvrp.model import InputError
from brvrp.runs.schema import MIGRATIONS

PATIENCE_SECONDS = 30
"""How long to wait for another writer."""
_WORTH_WAITING = {
    sqlite3.SQLITE_BUSY: 1.0,  # SQLite does not wait by itself to change the kind of journal.
    sqlite3.SQLITE_LOCKED: 1.0,
    sqlite3.SQLITE_PROTOCOL: 1.0,
    sqlite3.SQLITE_IOERR: 0.1,  # A virus scanner still holds a file; or else the disk refuses it for good.
    sqlite3.SQLITE_CANTOPEN: 0.1,
}
"""The faults that may pass, each with its share of the patience."""
_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "afs", "webdav", "davfs", "sshfs", "ceph", "glusterfs")

T = TypeVar("T")


class StoreError(InputError):
    """The store could not be opened, read or written."""

    @property
    def code(self) -> int:
        """SQLite's primary code. Python gives the extended one: 261 is a kind of 5, and 1546 a kind of 10."""
        return getattr(self.__cause__, "sqlite_errorcode", 0) & 0xFF


class Database:
    """Holds only a path and connects for each operation, so it may be shared by threads and pickled."""

    def __init__(self, home: str | Path | None = None) -> None:
        self.home = Path(home or default_home()).expanduser()
        with self._explained():
            self.home = self.home.resolve()
            if on_network(self.home):
                raise StoreError.of(
                    "is on a network, where the run store could be corrupted. Set BRVRP_HOME to a folder on "
                    "this computer; to keep your runs, copy this folder's files there",
                    "fica em rede, onde o banco de execuções pode se corromper. Aponte BRVRP_HOME para uma "
                    "pasta deste computador; para manter as execuções, copie para lá os arquivos desta pasta",
                    file=self.home,
                )
            self.home.mkdir(parents=True, exist_ok=True)
        self._migrate()

    @property
    def path(self) -> Path:
        return self.home / "runs.sqlite"

    def query(self, sql: str, *values: Any) -> list[sqlite3.Row]:
        """The rows of one statement."""
        # SQLite would take a NumPy integer for a blob, which equals no number.
        plain = [int(value) if isinstance(value, Integral) else value for value in values]

        def attempt() -> list[sqlite3.Row]:
            with closing(self._connect()) as connection, self._explained():
                return connection.execute(sql, plain).fetchall()

        return patiently(attempt)

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Write all or nothing. Other writers wait, so what is read inside stays true until the end."""
        connection = patiently(lambda: self._connect("BEGIN IMMEDIATE"))
        with self._explained(), closing(connection), connection:
            yield connection

    def _connect(self, *statements: str) -> sqlite3.Connection:
        with self._explained():
            connection = sqlite3.connect(self.path, timeout=PATIENCE_SECONDS, isolation_level=None)
            connection.row_factory = sqlite3.Row
            try:
                for statement in ("PRAGMA foreign_keys = ON", *statements):
                    connection.execute(statement)
            except sqlite3.Error:
                connection.close()
                raise
        return connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.DatabaseError) as error:
            raise StoreError.of(
                "the run store cannot be opened or written ({why}). Check that its disk has room and that "
                "you may write there, or set BRVRP_HOME to another folder",
                "o banco de execuções não pôde ser aberto ou gravado ({why}). Confira se há espaço no disco "
                "e permissão para gravar, ou aponte BRVRP_HOME para outra pasta",
                file=self.path,
                why=getattr(error, "strerror", f"{error}; {getattr(error, 'sqlite_errorname', 'SQLite')}"),
            ) from error

    def _migrate(self) -> None:
        """All the missing steps are one transaction, so a kill leaves the store as it was."""
        if self._version(self.query("PRAGMA user_version")) == len(MIGRATIONS):
            return
        self.query("PRAGMA journal_mode = DELETE")  # versions 1 and 2 kept a log
        with self.transaction() as connection:
            version = self._version(connection.execute("PRAGMA user_version").fetchall())
            for step in MIGRATIONS[version:]:
                for action in step:
                    connection.execute(action) if isinstance(action, str) else action(connection, self.home)
            connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    def _version(self, rows: list[sqlite3.Row]) -> int:
        version = rows[0]["user_version"]
        if version > len(MIGRATIONS):
            raise StoreError.of(
                "written by a newer brvrp (store version {found}; this one reads up to {known}). "
                "Upgrade brvrp, or set BRVRP_HOME to another folder",
                "gravado por um brvrp mais novo (versão {found} do banco; este lê até a {known}). "
                "Atualize o brvrp ou aponte BRVRP_HOME para outra pasta",
                file=self.path,
                found=version,
                known=len(MIGRATIONS),
            )
        return version


def insert(connection: sqlite3.Connection, table: str, **row: object) -> int:
    """Add a row, and give its id."""
    sql = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
    return connection.execute(sql, list(row.values())).lastrowid or 0


def on_network(folder: PurePath) -> bool:
    """Of a resolved path. On Windows, resolving turns a mapped drive into its `\\\\server\\share`."""
    if folder.drive or sys.platform == "win32":
        return folder.drive.startswith("\\\\") and not folder.drive.endswith(":")
    systems = {PurePath(mount.mountpoint): mount.fstype for mount in psutil.disk_partitions(all=True)}
    system = next((systems[place] for place in (folder, *folder.parents) if place in systems), "")
    return system.removeprefix("fuse.").startswith(_NETWORK_SYSTEMS)


def patiently(action: Callable[[], T]) -> T:
    """Repeat an action that writes all or nothing, while it fails in a way that may pass."""
    began, pause = time.monotonic(), 0.01
    while True:
        try:
            return action()
        except StoreError as error:
            if time.monotonic() - began >= PATIENCE_SECONDS * _WORTH_WAITING.get(error.code, 0):
                raise
        time.sleep(pause)
        pause = min(2 * pause, 0.5)
