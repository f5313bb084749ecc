"""Writes a file whole or not at all."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from brvrp.model import InputError
from brvrp.text import tr


def write_atomically(path: str | Path, content: bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one as it was."""
    with _draft_for(Path(path)) as draft:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(os.path.realpath(path))


def check_writable(path: str | Path) -> None:
    """Raise now the error that writing there would raise after long work."""
    with _draft_for(Path(path)) as draft:
        draft.touch()


@contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    try:
        if path.exists() and not path.is_file():  # a folder, or a device that renaming would destroy
            raise OSError(errno.EINVAL, tr("not an ordinary file", "não é um arquivo comum"))
        draft = Path(os.path.realpath(path)).with_name(f".brvrp-{secrets.token_hex(6)}.tmp")
        draft.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError.of(
            "cannot be written ({why}); if it is open in another program, close it",
            "não pôde ser gravado ({why}); se estiver aberto em outro programa, feche-o",
            file=path,
            why=error.strerror,
        ) from None
