"""How kernels are declared.

`kernel` marks a function that Python calls, `routine` one that only other kernels call, and `inline` a
small or hot routine. None of them may allocate: that lets Numba drop its reference counting, which
otherwise costs more than the work whenever a tuple of arrays is passed on.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, cast

from numba.core import sigutils, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from brvrp.solvers.compiler.cache import KernelCache
from brvrp.solvers.compiler.pipeline import KernelPipeline, RoutinePipeline
from brvrp.solvers.compiler.shortcuts import hurried

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {
    "nopython": True,
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": {"nnan", "nsz"},
}

listeners: list[Callable[[], object]] = []
"""Called whenever a kernel is not in the cache."""


def kernel(function: F) -> F:
    return cast(F, Kernel(function))


def routine(function: F) -> F:
    return cast(F, Routine(function, inline=False))


def inline(function: F) -> F:
    return cast(F, Routine(function, inline=True))


@contextmanager
def on_compile(tell: Callable[[], object]) -> Iterator[None]:
    """Call `tell` once if the block has to wait for the compiler, in this process or in another."""
    listeners.append(once := cache(lambda: tell()))
    try:
        yield
    finally:
        listeners.remove(once)


class Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, {}, dict(_OPTIONS), pipeline_class=KernelPipeline)
        self._cache = self.cache = KernelCache(function)

    def compile(self, signature: Any) -> Any:
        arguments = tuple(sigutils.normalize_signature(signature)[0])
        if arguments not in self.overloads and not self.cache.holds(arguments):
            for listen in list(listeners):
                listen()
        with global_compiler_lock:
            if (compiled := cast(Any, self.overloads.get(arguments))) is not None:
                return compiled.entry_point
            with self.cache.turn(arguments), hurried():
                return super().compile(arguments)


class Routine(CPUDispatcher):
    is_routine = True

    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": inline}
        super().__init__(function, {}, options, pipeline_class=RoutinePipeline)

    def add_overload(self, result: Any) -> None:
        """Keep it for kernels only: there is no machine code for Python to call."""
        self.overloads[tuple(result.signature.args)] = result

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Widen whole numbers in calls, or Numba compiles again for each constant and each integer width."""
        return super().get_call_template([*map(_widen, arguments)], keywords)


def _widen(kind: Any) -> Any:
    return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else types.unliteral(kind)
