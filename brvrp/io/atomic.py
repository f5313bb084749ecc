"""Writes a file, or a set of files, whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from brvrp.model import InputError
from brvrp.text import tr


def write_atomically(path: str | Path, content: bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one as it was."""
    with _naming(Path(path)), ExitStack() as undo:
        target = _target(Path(path))
        _draft(_beside(target), content, undo).replace(target)
        undo.pop_all()


def write_together(files: Mapping[Path, bytes], remove: Iterable[Path] = ()) -> None:
    """Write these files and remove those, or else change nothing and name the file that stood in the way.

    Each folder gets a hidden staging folder. The drafts go into its `new`, and the old files into its `old`:
    Windows refuses to move one that Excel has open. `new` is then renamed `ready`, which decides the matter,
    and its files are moved into place. So old and new are never mixed, and after a kill `settle` knows
    which of the two to restore.
    """
    targets = {}
    for path in files:
        with _naming(path, together=True):
            targets[path] = _target(path)
    outgoing = {path: path.parent.resolve() / path.name for path in remove} | targets
    name = f"{_signature(os.getpid())}-{secrets.token_hex(4)}"
    stages = {target.parent: target.parent / name for target in outgoing.values()}
    for folder in stages:
        settle(folder)

    with ExitStack() as undo:
        for path, target in targets.items():
            with _naming(path, together=True):
                _draft(stages[target.parent] / "new" / target.name, files[path], undo)
        aside, decisions, into_place = [], {}, []
        for path, target in outgoing.items():
            stage = stages[target.parent]
            if os.path.lexists(target):
                with _naming(path, together=True):
                    _make_folder(stage / "new", undo)
                    _make_folder(stage / "old", undo)
                aside.append((path, target, stage / "old" / target.name))
            if (stage / "new").exists():
                decisions[stage] = (path.parent, stage / "new", stage / "ready")
            if path in files:
                into_place.append((path, stage / "ready" / target.name, target))
        _move([*aside, *decisions.values(), *into_place], undo)
        undo.pop_all()
    for stage in stages.values():
        shutil.rmtree(stage, ignore_errors=True)


def settle(folder: Path) -> None:
    """If a process was killed in `write_together`, give the folder all its old files or all its new ones."""
    for stage in folder.resolve().glob(".brvrp-*-*-*"):
        pid = stage.name.split("-")[1]
        if not pid.isdecimal() or stage.name.startswith(f"{_signature(int(pid))}-"):
            continue  # its writer is still at work
        kept = stage / ("old" if (stage / "new").exists() else "ready")
        if kept.resolve() != kept:  # a link, which would lead to other people's files
            continue
        with _naming(folder):
            for file in sorted(kept.glob("*")):
                if not os.path.lexists(folder / file.name):
                    file.rename(folder / file.name)
        shutil.rmtree(stage, ignore_errors=True)


def check_writable(path: str | Path) -> None:
    """Raise now the error that writing there would raise after long work."""
    with _naming(Path(path)), ExitStack() as undo:
        _draft(_beside(_target(Path(path))), b"", undo)
        if os.name == "nt" and Path(path).exists():  # only Windows refuses to replace a file that is open
            Path(path).open("ab").close()


def _move(moves: list[tuple[Path, Path, Path]], undo: ExitStack) -> None:
    """Rename each (name to blame, source, destination), or else take back those that were done."""
    done = []
    try:
        for path, source, destination in moves:
            with _naming(path, together=True):
                done.append((path, source, source.rename(destination)))
    except BaseException:
        tidy = undo.pop_all()  # should a file not go back, `settle` will need all that is staged
        for path, source, destination in reversed(done):
            with _naming(path):
                destination.rename(source)
        tidy.close()
        raise


def _signature(pid: int) -> str | None:
    """Names a living process. With its birth time, since another may later be given the same id."""
    import psutil

    with suppress(psutil.Error, OverflowError):
        if (process := psutil.Process(pid)).status() != psutil.STATUS_ZOMBIE:
            return f".brvrp-{pid}-{process.create_time():.0f}"
    return None


def _target(path: Path) -> Path:
    if path.exists() and not path.is_file():  # a folder, or a device that renaming would destroy
        raise OSError(errno.EINVAL, tr("not an ordinary file", "não é um arquivo comum"))
    return Path(os.path.realpath(path))


def _draft(draft: Path, content: bytes, undo: ExitStack) -> Path:
    """The content on disk. `undo` removes it, and the folders that were made for it."""
    _make_folder(draft.parent, undo)
    undo.callback(_discard, draft)
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return draft


def _make_folder(path: Path, undo: ExitStack) -> None:
    for folder in (*reversed(path.parents), path):
        if not folder.exists():
            folder.mkdir(exist_ok=True)
            undo.callback(_discard, folder)


def _beside(path: Path) -> Path:
    return path.with_name(f".brvrp-{secrets.token_hex(6)}.tmp")


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()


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
