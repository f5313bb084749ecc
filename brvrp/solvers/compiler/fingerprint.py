"""A name for a kernel's machine code, which changes when anything that goes into that code does.

Numba only watches the file of the function that it caches, and would run stale code after a change to a
routine or a constant in another file. This follows the names that the kernel uses, as the compiler does.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from enum import EnumMeta
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, cast

import llvmlite
import numba
import numpy as np
from numba.core import config, types
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target

_HERE = Path(__file__).parent
_COMPILER = [
    (_HERE / f"{name}.py").read_text("utf-8")
    for name in ("dispatchers", "lowering", "pipeline", "shortcuts", "../reference")
]
_LIBRARIES = {"builtins", "numba", "numpy", *sys.stdlib_module_names}
"""Whose contents follow from their versions."""


def fingerprint(function: Callable[..., Any], arguments: tuple[Any, ...]) -> str:
    settings: Any = config
    versions = sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__
    processor = cpu_target.target_context.codegen().magic_tuple()
    switches = settings.BOUNDSCHECK, settings.OPT, settings.DEBUGINFO_DEFAULT
    facts = [
        _COMPILER,
        versions,
        processor,
        switches,
        [*map(_layout, arguments)],
        [*_facts(function, (), set())],
    ]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:20]


def _layout(kind: Any) -> object:
    """A type in full. Numba's own name for a named tuple leaves out the names of its fields."""
    if isinstance(kind, types.BaseTuple):
        return str(kind), getattr(kind, "fields", ()), [*map(_layout, cast(Any, kind))]
    return str(kind)


def _facts(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    """All that the compiler can learn from a value, in a function that uses these names."""
    if isinstance(value, Dispatcher):
        yield type(value).__name__, value.targetoptions.get("forceinline")
        value = value.py_func
    if isinstance(value, ModuleType):
        yield value.__name__
        if value.__name__.partition(".")[0] not in _LIBRARIES and (value, names) not in seen:
            seen.add((value, names))
            yield from _named(vars(value), names, seen)
    elif isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if value.__module__.partition(".")[0] not in _LIBRARIES and value not in seen:
            seen.add(value)
            names = _names(value.__code__)
            cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
            yield from _facts((value.__code__, value.__defaults__, cells), names, seen)
            yield from _named(value.__globals__, names, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _facts(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", ())
        for member in value:
            yield from _facts(member, names, seen)
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif isinstance(value, EnumMeta):
        yield list(value.__members__.items())
    elif isinstance(value, type):
        yield (
            value.__module__,
            value.__qualname__,
            getattr(value, "_fields", ()),
            getattr(value, "_field_defaults", ()),
        )
    elif hasattr(value, "__wrapped__"):  # An intrinsic.
        yield from _facts(inspect.unwrap(value), names, seen)
    else:
        yield repr(value).partition(" at 0x")[0]


def _named(space: dict[str, Any], names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    for name in names:
        if name in space:
            yield name
            yield from _facts(space[name], names, seen)


def _names(code: CodeType) -> tuple[str, ...]:
    inner = (
        name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant)
    )
    return (*code.co_names, *inner)
