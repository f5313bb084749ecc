"""Writes a file, or a set of files, whole or not at all."""

import errno
import os
import secrets
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from brvrp.model import InputError
from brvrp.text import tr


def write_atomically(path: str | Path, content: bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one as it was."""
    with _naming(Path(path)), ExitStack() as undo:
        _draft(Path(path), content, undo).replace(os.path.realpath(path))
        undo.pop_all()


def write_together(files: Mapping[Path, bytes], remove: Iterable[Path] = ()) -> None:
    """Write these files and remove those, or else change nothing and name the file that stood in the way.

    Every old file is moved aside before the first new one takes its place. Windows refuses to move a file
    that Excel has open, and the others are then moved back. If the process is killed between the two
    steps, some files are missing, but old and new are never mixed.
    """
    with ExitStack() as undo:
        drafts, aside = {}, []
        for path, content in files.items():
            with _naming(path, together=True):
                drafts[path] = _draft(path, content, undo)
        targets = {path: Path(os.path.realpath(path)) for path in files}
        for path, old in ({path: path for path in remove} | targets).items():
            if os.path.lexists(old):
                with _naming(path, together=True):
                    aside.append(old.rename(_beside(old, f"{old.name[:100]}.old")))
                undo.callback(_put_back, aside[-1], old)
        for path, draft in drafts.items():
            with _naming(path, together=True):
                draft.rename(targets[path])
            undo.callback(_discard, targets[path])
        undo.pop_all()
    for path in aside:
        _discard(path)


def check_writable(path: str | Path) -> None:
    """Raise now the error that writing there would raise after long work."""
    with _naming(Path(path)), ExitStack() as undo:
        _draft(Path(path), b"", undo)
        if os.name == "nt" and Path(path).exists():  # only Windows refuses to replace a file that is open
            Path(path).open("ab").close()


def _draft(path: Path, content: bytes, undo: ExitStack) -> Path:
    """The content on disk beside the file. `undo` removes it, and the folders that were made for it."""
    if path.exists() and not path.is_file():  # a folder, or a device that renaming would destroy
        raise OSError(errno.EINVAL, tr("not an ordinary file", "não é um arquivo comum"))
    draft = _beside(Path(os.path.realpath(path)), "tmp")
    for folder in reversed(draft.parents):
        if not folder.exists():
            folder.mkdir(exist_ok=True)
            undo.callback(_discard, folder)
    undo.callback(_discard, draft)
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return draft


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".brvrp-{secrets.token_hex(6)}.{ending}")


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.rmdir() if path.is_dir() and not path.is_symlink() else path.unlink()


def _put_back(aside: Path, path: Path) -> None:
    try:
        aside.replace(path)
    except OSError as error:
        raise InputError.of(
            "could not be put back ({why}); it is now called {aside}",
            "não pôde ser restaurado ({why}); agora se chama {aside}",
            file=path,
            why=error.strerror,
            aside=aside.name,
        ) from None


@contextmanager
def _naming(path: Path, together: bool = False) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError.of(
            "cannot be written ({why}); if it is open in another program, close it"
            + ". No file was changed" * together,
            "não pôde ser gravado ({why}); se estiver aberto em outro programa, feche-o"
            + ". Nenhum arquivo foi alterado" * together,
            file=path,
            why=error.strerror,
        ) from None
