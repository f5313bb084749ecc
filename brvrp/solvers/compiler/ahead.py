"""Compiles kernels in a second process, which leaves them in the cache. Numba compiles on one core only."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from threading import Thread

from brvrp.solvers.compiler.dispatchers import Kernel
from brvrp.solvers.task import cores

# The same path, so that it finds the same code however this process came by it.
_PROGRAM = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from brvrp.solvers.compiler.ahead import serve; serve()"
)
_asked: set[object] = set()


def start(calls: list[tuple[Kernel, tuple[object, ...]]]) -> None:
    """If the other process fails, nothing is lost: a kernel's first call compiles it here."""
    typed = [(kernel, tuple(map(kernel.typeof_pyval, values))) for kernel, values in calls]
    wanted = [call for call in typed if call not in _asked and not call[0].is_ready(call[1])]
    if not wanted or cores() < 2:
        return
    _asked.update(wanted)
    request = [
        (kernel.py_func.__module__, kernel.py_func.__name__, arguments) for kernel, arguments in wanted
    ]
    Thread(target=_ask, args=[pickle.dumps(sys.path) + pickle.dumps(request)], daemon=True).start()


def _ask(request: bytes) -> None:
    with suppress(OSError):
        subprocess.run(
            [sys.executable, "-P", "-c", _PROGRAM],
            input=request,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


def serve() -> None:
    for module, name, arguments in pickle.load(sys.stdin.buffer):
        getattr(import_module(module), name).compile(arguments)
    os._exit(0)  # Freeing the compiler's objects one by one would take a second of the search's core.
