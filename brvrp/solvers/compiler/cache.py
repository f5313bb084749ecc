"""Keeps kernels' machine code in the user's cache folder, a file for each, named by its fingerprint.

Numba only watches the file of the function that it caches, and would run stale code after a change to a
routine or a constant in another file. A fingerprint follows the names that the kernel uses, as the compiler
does. Where the cache is damaged, or cannot be written, the kernel is compiled again.
"""

import hashlib
import inspect
import os
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from enum import EnumMeta
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, cast

import llvmlite
import numba
import numpy as np
from filelock import FileLock
from numba.core import config, types
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target
from numba.core.serialize import dumps

from brvrp.solvers.compiler import cache_folder, prune
from brvrp.text import tr

LONGEST_WAIT = 600
"""Seconds to wait for another process's compiler, which may have been suspended."""
_CHECKSUM = hashlib.sha256().digest_size
_HERE = Path(__file__).parent
_COMPILER = [path.read_text("utf-8") for path in [*sorted(_HERE.glob("*.py")), _HERE.parent / "jit.py"]]
_LIBRARIES = {"builtins", "numba", "numpy", *sys.stdlib_module_names}
"""Whose contents follow from their versions."""


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._names: dict[tuple[Any, ...], str] = {}

    def path(self, arguments: tuple[Any, ...]) -> Path:
        if arguments not in self._names:
            self._names[arguments] = f"{self._function.__name__}-{fingerprint(self._function, arguments)}.bin"
        return cache_folder() / self._names[arguments]

    def holds(self, arguments: tuple[Any, ...]) -> bool:
        return self._read(arguments) is not None

    @contextmanager
    def turn(self, arguments: tuple[Any, ...]) -> Iterator[None]:
        """Wait while another process compiles this kernel, and then make the others wait."""
        with ExitStack() as held:
            if not self.holds(arguments):
                with suppress(OSError, NotImplementedError):
                    path = self.path(arguments)
                    path.parent.mkdir(parents=True, exist_ok=True)
                    held.enter_context(FileLock(path.with_suffix(".lock"), timeout=LONGEST_WAIT))
            yield

    def load_overload(self, arguments: tuple[Any, ...], context: Any) -> Any:
        if (content := self._read(arguments)) is None:
            return None
        with suppress(OSError):
            os.utime(self.path(arguments))
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, arguments: tuple[Any, ...], result: Any) -> None:
        if result.library.has_dynamic_globals:  # Addresses, which mean nothing to another process.
            return
        path, content = self.path(arguments), dumps(result._reduce())
        draft = path.with_suffix(f".{os.getpid()}.tmp")
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(path)
        except OSError:
            message = tr(
                "{folder} cannot be written, so the solver compiles at every start. "
                "Set NUMBA_CACHE_DIR to a folder that can.",
                "Não é possível gravar em {folder}, então o solver compila a cada início. "
                "Aponte NUMBA_CACHE_DIR para uma pasta em que seja possível.",
                folder=str(path.parent),
            )
            warnings.warn(message, stacklevel=1)
        prune()

    def _read(self, arguments: tuple[Any, ...]) -> bytes | None:
        try:
            stored = self.path(arguments).read_bytes()
        except OSError:
            return None
        checksum, content = stored[:_CHECKSUM], stored[_CHECKSUM:]
        return content if hashlib.sha256(content).digest() == checksum else None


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
