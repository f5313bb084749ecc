"""How kernels are compiled and cached.

`kernel` marks a function that Python calls, `routine` one that only other kernels call, and `inline` a
small or hot routine. None of them may allocate: that lets Numba drop its reference counting, which
otherwise costs more than the work whenever a tuple of arrays is passed on.
"""

import hashlib
import inspect
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event, types

F = TypeVar("F", bound=Callable[..., Any])

_SOLVERS = Path(__file__).resolve().parent
_njit = partial(
    cast(Any, numba.njit),
    nogil=True,
    _nrt=False,
    error_model="numpy",
    no_cfunc_wrapper=True,
    fastmath={"nnan", "nsz"},
)


def kernel(function: F) -> F:
    with _cache_folder(Path(inspect.getfile(function)).resolve().parent):
        return cast(F, _njit(cache=True)(function))


def routine(function: F) -> F:
    return cast(F, _compiled_once(_njit(no_cpython_wrapper=True)(function)))


def inline(function: F) -> F:
    return cast(F, _compiled_once(_njit(no_cpython_wrapper=True, forceinline=True)(function)))


def _compiled_once(dispatcher: Any) -> Any:
    """Widen whole numbers in calls, or Numba compiles again for each constant and each integer width."""
    template = dispatcher.get_call_template

    def widen(kind: Any) -> Any:
        return (
            types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else types.unliteral(kind)
        )

    dispatcher.get_call_template = lambda arguments, keywords: template([*map(widen, arguments)], keywords)
    return dispatcher


@contextmanager
def _cache_folder(package: Path) -> Iterator[None]:
    """Name the cache after all the kernel code that a package can call.

    Numba only watches the file of the function that it caches, so it would run stale machine code after
    an upgrade that changes a routine in another file.
    """
    settings: Any = config
    before = settings.CACHE_DIR
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or _SOLVERS / "__pycache__")
    settings.CACHE_DIR = str(root / _digest(package))
    try:
        yield
    finally:
        settings.CACHE_DIR = before


@cache
def _digest(package: Path) -> str:
    sources = (path.read_bytes() for path in sorted({*_SOLVERS.glob("*.py"), *package.glob("*.py")}))
    compiled = (source for source in sources if b"solvers.jit" in source or b"record(" in source)
    return hashlib.sha256(b"".join(compiled)).hexdigest()[:12]


class _FirstCompile(event.Listener):
    def __init__(self, tell: Callable[[], object]) -> None:
        self.tell, self.told = tell, False

    def on_start(self, _: object) -> None:
        if not self.told:
            self.told = True
            self.tell()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def on_compile(tell: Callable[[], object]) -> Iterator[None]:
    """Call `tell` once if anything in the block has to be compiled, rather than read from the cache."""
    with event.install_listener("numba:compile", _FirstCompile(tell)):
        yield
