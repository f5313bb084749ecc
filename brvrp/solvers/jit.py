"""How kernels are declared.

`kernel` marks a function that Python calls, `routine` one that only other kernels call, and `inline` a
small or hot routine. None of them may allocate: that lets Numba drop its reference counting, which
otherwise costs more than the work whenever a tuple of arrays is passed on.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from brvrp.solvers.compiler.fit import numba_internals

with numba_internals():
    from brvrp.solvers.compiler import ahead, dispatchers

F = TypeVar("F", bound=Callable[..., Any])
Call = tuple[Callable[..., Any], tuple[object, ...]]


def kernel(function: F) -> F:
    with numba_internals():
        return cast(F, dispatchers.Kernel(function))


def routine(function: F) -> F:
    with numba_internals():
        return cast(F, dispatchers.Routine(function, inline=False))


def inline(function: F) -> F:
    with numba_internals():
        return cast(F, dispatchers.Routine(function, inline=True))


def compile_ahead(function: Callable[..., Any], *arguments: object, then: Sequence[Call] = ()) -> None:
    """Have another process compile the kernel for this call, if it must be, while this one goes on.

    It goes on to the calls in `then`. Kernels that share routines compile faster in one process.
    """
    with numba_internals():
        ahead.start(
            [(cast(dispatchers.Kernel, one), values) for one, values in [(function, arguments), *then]]
        )


@contextmanager
def on_compile(tell: Callable[[], object]) -> Iterator[None]:
    """Call `tell` once if the block has to wait for the compiler, in this process or in another."""
    untold = [tell]

    def listen() -> None:
        if untold:
            untold.pop()()

    dispatchers.listeners.append(listen)
    try:
        yield
    finally:
        dispatchers.listeners.remove(listen)
