import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import brvrp
from brvrp.io.atomic import settle, write_together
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
            if locked & {Path(path).name for path in paths if ".brvrp-" not in str(path)}:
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


KILLED = """
import os, shutil, signal, sys
from pathlib import Path
from brvrp.io.atomic import settle, write_together

def killed_at(step, action):
    '''Whether a copy of this process died before its `step`th change to the disk.'''
    def count(event, _):
        nonlocal step
        if event in ("open", "os.rename", "os.remove", "os.mkdir", "os.rmdir") and (step := step - 1) == 0:
            os.kill(os.getpid(), signal.SIGKILL)
    if not (child := os.fork()):
        sys.addaudithook(count)
        action()
        os._exit(0)
    return os.waitpid(child, 0)[1] == signal.SIGKILL

import psutil  # once, for all the copies
root = Path(sys.argv[1])
new = {file.name: file.read_bytes() for file in (root / "new").iterdir()}
for step in range(1, 200):
    folder = root / f"step {step}"
    shutil.copytree(root / "old", folder)
    stale = [file for file in folder.iterdir() if file.name not in new]
    if not killed_at(step, lambda: write_together({folder / name: new[name] for name in new}, stale)):
        break
    killed_at(3, lambda: step % 2 or settle(folder))  # half of the recoveries are killed too
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="kills copies of a process")
def test_a_kill_at_any_step_leaves_the_old_day_or_the_new_one_whole(tmp_path):
    old = tiny_day({"A": 10}, [("A", 5000)]).replace(densities={"diesel": 0.84})
    new = tiny_day({"B": 20}, [("B", 10000)]).replace(shares={"": 1})
    brvrp.save(old, tmp_path / "old")
    brvrp.save(new, tmp_path / "new")
    subprocess.run([sys.executable, "-c", KILLED, tmp_path], check=True)
    outcomes = []
    for step in range(1, len(list(tmp_path.glob("step *"))) + 1):
        folder = tmp_path / f"step {step}"
        outcomes.append({True: "old", False: "new"}[(day := brvrp.load(folder)) == old])
        assert day in (old, new) and contents(folder) == contents(tmp_path / outcomes[-1])
    assert outcomes == sorted(outcomes, reverse=True)
    assert min(outcomes.count("old"), outcomes.count("new")) > 10


def test_a_reader_leaves_a_living_writer_alone(folder, monkeypatch):
    rename = os.rename
    monkeypatch.setattr(os, "rename", lambda *paths: (rename(*paths), settle(folder)))
    write_together({folder / "a": b"new", folder / "b": b"new"}, [folder / "c"])
    assert contents(folder) == {"a": b"new", "b": b"new"}
