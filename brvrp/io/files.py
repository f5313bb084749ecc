"""The bytes and the text of a user's file, within the limits."""

import os
import stat
from dataclasses import dataclass
from pathlib import Path

import platformdirs
from charset_normalizer import from_bytes

from brvrp.model import InputError

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 200 * MEGABYTE

_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
"""Unicode, and the code page of Windows in Brazil. A few accents cannot tell one code page from another."""


@dataclass(frozen=True)
class File:
    """A file's name and content, from a disk or from an upload."""

    name: str
    content: bytes

    def __post_init__(self) -> None:
        check_size(self.name, len(self.content))

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def text(self) -> str:
        """In whichever encoding it was saved.

        The sample is one character, so the first encoding that fits every byte wins. Judged by how it looks,
        a short table of symbols in UTF-8 would pass for Windows-1252.
        """
        found = from_bytes(
            self.content,
            steps=1,
            chunk_size=1,
            threshold=10,
            cp_isolation=_ENCODINGS,
            preemptive_behaviour=False,
        ).best()
        if found:
            return str(found)
        raise InputError.of(
            "is not text in UTF-8, UTF-16 or Windows-1252, or is damaged; save it as UTF-8",
            "não é um texto em UTF-8, UTF-16 ou Windows-1252, ou está danificado; salve-o como UTF-8",
            file=self.name,
        )


def check_size(name: object, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError.of(
            "has {size:,.0f} MB, over the limit of {most:,.0f} MB",
            "tem {size:,.0f} MB, acima do limite de {most:,.0f} MB",
            file=name,
            size=size / MEGABYTE,
            most=MAX_FILE_BYTES / MEGABYTE,
        )


def read_file(source: str | Path | File) -> File:
    """The file at a path. Its size is checked before it is read."""
    if isinstance(source, File):
        return source
    try:
        status = Path(source).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError.of(
                "is a folder, and a file is needed", "é uma pasta, e é preciso um arquivo", file=source
            )
        check_size(source, status.st_size)
        with Path(source).open("rb") as stream:  # a pipe tells no size
            return File(str(source), stream.read(None if status.st_size else MAX_FILE_BYTES + 1))
    except FileNotFoundError:
        raise InputError.of("no such file", "arquivo não encontrado", file=source) from None
    except OSError as error:
        raise unreadable(source, error) from None


def default_home() -> Path:
    """`BRVRP_HOME`, or the system's folder for the user's data."""
    return Path(os.environ.get("BRVRP_HOME") or platformdirs.user_data_dir("brvrp", appauthor=False))


def unreadable(path: object, error: OSError) -> InputError:
    return InputError.of("cannot be read ({why})", "não pôde ser lido ({why})", file=path, why=error.strerror)
