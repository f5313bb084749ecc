import errno
import os
from pathlib import Path

import pytest

import brvrp
from brvrp.io.atomic import write_together
from brvrp.model import InputError
from tests.builders import tiny_day


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def lock(monkeypatch):
    """As Windows treats a file that Excel has open: it cannot be moved, replaced or removed."""
    locked = set()

    def guarded(call):
        def refusing(*paths, **options):
            if locked & {Path(path).name for path in paths}:
                raise PermissionError(errno.EACCES, "in use by another process")
            return call(*paths, **options)

        return refusing

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    return locked.add


@pytest.fixture
def folder(tmp_path):
    for name in "abc":
        (tmp_path / name).write_bytes(b"old")
    return tmp_path


def test_all_are_written_and_removed(folder):
    write_together({folder / "a": b"new", folder / "more" / "d": b"new"}, [folder / "b", folder / "absent"])
    assert contents(folder) == {"a": b"new", "c": b"old", "more": False, str(Path("more/d")): b"new"}


@pytest.mark.parametrize("name", ["a", "b", "c", "d"])
def test_one_locked_file_changes_nothing_and_is_named(folder, lock, name):
    before = contents(folder)
    lock(name)
    with pytest.raises(InputError, match="No file was changed") as error:
        write_together({folder / path: b"new" for path in ("a", "b", "more/d")}, [folder / "c"])
    assert Path(error.value.faults[0].file).name == name
    assert contents(folder) == before


def test_a_full_disk_changes_nothing(folder, monkeypatch):
    before, room = contents(folder), iter([True, False])

    def fsync(_):
        if not next(room):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match="No space"):
        write_together({folder / "a": b"new", folder / "b": b"new"})
    assert contents(folder) == before


def test_a_day_is_never_half_old_and_half_new(tmp_path, lock):
    brvrp.save(tiny_day({"A": 10}, [("A", 5000)]), tmp_path / "day")
    before = contents(tmp_path)
    lock("trucks.csv")
    with pytest.raises(InputError, match=r"trucks\.csv"):
        brvrp.save(tiny_day({"B": 20}, [("B", 10000)]), tmp_path / "day")
    assert contents(tmp_path) == before
