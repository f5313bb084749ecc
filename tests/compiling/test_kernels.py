"""The compiler and its cache, on a small package of kernels, each run in a process of its own."""

import gc
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest

from brvrp.solvers.compiler import cache_folder, prune
from brvrp.solvers.compiler.reference import by_reference
from brvrp.solvers.jit import inline, kernel, routine

ROOT = Path(__file__).parents[2]
SOURCES = {
    "rates": "RATE = 2",
    "parts": """
from typing import NamedTuple
import rates
from brvrp.solvers.jit import inline

class Pair(NamedTuple):
    one: int
    other: int

@inline
def scaled(value):
    return rates.RATE * value
""",
    "whole": """
from brvrp.solvers.jit import kernel
from parts import Pair, scaled

@kernel
def total(pair):
    return scaled(pair.one) + pair.other
""",
}
CALL = "from whole import *; print(total(Pair(one=10, other=1)), len(total.stats.cache_misses))"


def write(folder, old="", new=""):
    folder.mkdir(exist_ok=True)
    for name, source in SOURCES.items():
        (folder / f"{name}.py").write_text(source.replace(old, new))
    return folder


def start(folder, program=CALL):
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "BRVRP_LANG": "en"}
    command = [sys.executable, "-B", "-c", program]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=pipe, stderr=pipe, text=True)


def answer(process):
    """What the kernel gave, and how many times the process compiled it."""
    printed, errors = process.communicate()
    assert process.returncode == 0, errors
    return tuple(map(int, printed.split()))


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))


def test_two_copies_started_together_compile_once_and_write_nothing_beside_their_code(tmp_path):
    folders = [write(tmp_path / "one"), write(tmp_path / "other", "@", "# A comment changes nothing.\n@")]
    assert sorted(map(answer, [*map(start, folders)])) == [(21, 0), (21, 1)]
    assert {path.suffix for folder in folders for path in folder.iterdir()} == {".py"}


def test_a_change_in_another_file_is_never_answered_from_the_cache(tmp_path):
    assert answer(start(write(tmp_path / "before"))) == (21, 1)
    changes = {
        ("RATE = 2", "RATE = 3"): 31,
        ("RATE * value", "RATE + value"): 13,
        ("one: int\n    other: int", "other: int\n    one: int"): 21,
    }
    running = [start(write(tmp_path / str(number), *change)) for number, change in enumerate(changes)]
    assert [*map(answer, running)] == [(expected, 1) for expected in changes.values()]


def double(value):
    return 2 * value


def test_a_damaged_file_is_compiled_again():
    assert kernel(double)(4) == 8
    (stored,) = cache_folder().glob("*.bin")
    stored.write_bytes(stored.read_bytes()[:-100])
    second, third = kernel(double), kernel(double)
    assert (second(4), third(4)) == (8, 8)
    assert (len(second.stats.cache_misses), len(third.stats.cache_misses)) == (1, 0)


def test_a_cache_that_cannot_be_written_only_warns(tmp_path):
    (tmp_path / "cache").write_text("A file, where the folder should be.")
    with pytest.warns(UserWarning, match="NUMBA_CACHE_DIR"):
        assert kernel(double)(4) == 8


def test_only_files_long_unused_are_pruned():
    kernel(double)(4)
    (used,) = cache_folder().glob("*.bin")
    old, recent = cache_folder().parent / "0.0.1" / "old.bin", cache_folder().parent / "0.0.2" / "recent.bin"
    for path, days in (used, 40), (old, 40), (recent, 20):
        path.parent.mkdir(exist_ok=True)
        path.touch()
        os.utime(path, (time.time() - days * 86_400,) * 2)
    kernel(double)(4)
    prune()
    assert (used.exists(), old.parent.exists(), recent.exists()) == (True, False, True)


def test_the_cache_is_in_the_users_folder_unless_numba_has_one(monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    assert "brvrp" in cache_folder().parts
    assert ROOT / "brvrp" not in cache_folder().parents


@inline
def checked(value):
    if value < 0:
        raise ValueError("below zero")
    return value


@routine
def add_up(values, count):
    return checked(values[count - 1]) + add_up(values, count - 1) if count else 0


def test_routines_recurse_and_raise_but_only_for_kernels():
    @kernel
    def total(values):
        return add_up(values, len(values))

    assert total(np.arange(5)) == 10
    with pytest.raises(ValueError, match="below zero"):
        total(np.array([1, -1]))
    with pytest.raises(TypeError, match="only a kernel can call"):
        checked(1)


def test_elements_are_read_as_numpy_reads_them():
    def read(cube, flags, rows, at):
        def corner(side):
            return cube[side, side, side]

        return (
            cube[at, -1, np.uint8(3)],
            cube[-at][1, at],
            cube[:, 1][at, -2],
            corner(-1),
            flags[-at],
            rows[at].km,
        )

    rows = np.rec.fromarrays([[1, 2, 3], [0.5, 1.5, 2.5]], names="id,km")
    arguments = np.arange(60, dtype=np.int16).reshape(3, 4, 5), np.array([False, True, False]), rows
    compiled = kernel(read)
    for at in 0, 1, 2, -2:
        assert compiled(*arguments, at) == read(*arguments, at)


def extremes(whole, small, part):
    return min(whole, small), max(small, 0), min(part, whole, 2), max(whole, part), max((whole, 7))


def test_the_least_and_the_most_are_pythons_in_a_kernel_and_in_plain_numba_after_it():
    for compiled in kernel(extremes), numba.njit(extremes):
        for arguments in (2**40, np.int32(-3), 2.5), (-5, np.int32(4), -7.25):
            assert compiled(*arguments) == extremes(*arguments)


def test_a_kernel_may_call_plain_numba_that_takes_the_least():
    lower = numba.njit(lambda one, other: min(one, other))
    assert kernel(lambda value: lower(value, np.float32(1.5)) + 1)(np.int16(4)) == 2.5


class Inner(NamedTuple):
    first: np.ndarray
    second: np.ndarray


class Outer(NamedTuple):
    flag: bool
    count: np.int32
    inner: Inner
    small: np.int8
    share: float


def test_fields_of_any_width_are_read_through_a_reference():
    @kernel
    def read(outer):
        outer = by_reference(outer)
        return outer.flag, outer.count, outer.inner.first[1], outer.inner.second[0], outer.small, outer.share

    inner = Inner(np.array([1, 2]), np.array([3, 4]))
    assert read(Outer(True, np.int32(-7), inner, np.int8(5), 0.25)) == (True, -7, 2, 3, 5, 0.25)


def test_compiling_leaves_the_garbage_collector_as_it_was():
    gc.freeze()
    try:
        assert kernel(double)(2) == 4
        assert gc.isenabled()
        assert gc.get_freeze_count()
    finally:
        gc.unfreeze()
