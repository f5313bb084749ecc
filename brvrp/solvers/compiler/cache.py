"""Keeps kernels' machine code in the user's cache folder, a file for each, named by its fingerprint.

The cache only saves time. Where it is damaged, or cannot be written, the kernel is compiled again.
"""

import hashlib
import os
import pickle
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from brvrp.solvers.compiler.fingerprint import fingerprint
from brvrp.solvers.compiler.folder import cache_folder, prune
from brvrp.text import tr

LONGEST_WAIT = 600
"""Seconds to wait for another process's compiler, which may have been suspended."""
_CHECKSUM = hashlib.sha256().digest_size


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
