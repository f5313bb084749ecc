"""Writes a file whole or not at all."""

import secrets
from pathlib import Path

from brvrp.model import InputError


def write_atomically(path: str | Path, content: bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one as it was."""
    path = Path(path)
    draft = path.parent / f".brvrp-{secrets.token_hex(6)}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError.of(
            "cannot be written ({why}); if it is open in another program, close it",
            "não pôde ser gravado ({why}); se estiver aberto em outro programa, feche-o",
            file=path,
            why=error.strerror,
        ) from None
