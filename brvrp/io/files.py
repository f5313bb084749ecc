"""The bytes and the text of a user's file, within the limits."""

import codecs
import os
import re
import stat
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import platformdirs

from brvrp.model import InputError

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 200 * MEGABYTE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_PAGES = ("cp1252", "cp850", "mac-roman")
_FOREIGN_WORD = re.compile("[\udc80-\udcff][^\x00-\x7f]{3,}")
_PORTUGUESE = re.compile("(?<![A-Z]{2})[áàâãéêíóôõúüç]|(?<![a-z])[ÁÀÂÃÉÊÍÓÔÕÚÇ]|[ºª³°–“”’\u00a0]")
"""Accents where they belong: a wrong code page puts capitals among small letters."""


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
        """Unicode in any form, or else Windows-1252 or another code page that spells Portuguese."""
        encoding = _wide_encoding(self.content)
        try:
            return self.content.decode(encoding or "utf-8").lstrip("\ufeff")
        except UnicodeDecodeError:
            if not encoding and (text := _legacy_text(self.content)) is not None:
                return text
        raise InputError.of(
            "is not text in UTF-8, UTF-16 or Windows-1252, or is damaged; save it as UTF-8",
            "não é um texto em UTF-8, UTF-16 ou Windows-1252, ou está danificado; salve-o como UTF-8",
            file=self.name,
        )


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if len(start) / 3 < high_bytes.count(0) == start.count(0):
            return encoding
    return None


def _legacy_text(content: bytes) -> str | None:
    """Excel saves CSV in the code page of Windows, of DOS or of the Mac, and edits mix the first with UTF-8.

    General detectors guess badly from a few accents, so the page that spells most Portuguese wins. Another
    script gives `None`.
    """
    mixed = content.decode("utf-8", "surrogateescape")
    if any(len(set(run[0])) > 2 for run in islice(_FOREIGN_WORD.finditer(mixed), 100)):
        return None
    sample = content[:MEGABYTE]
    best = max(_PAGES, key=lambda page: len(_PORTUGUESE.findall(sample.decode(page, "replace"))))
    if best == "cp1252" or _PORTUGUESE.search(mixed, 0, MEGABYTE):
        return mixed.translate(_STRAY_BYTES).lstrip("\ufeff")
    return content.decode(best)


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
