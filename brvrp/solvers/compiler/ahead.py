"""Compiles a kernel in a second process, which leaves it in the cache. Numba compiles on one core only."""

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


def start(kernel: Kernel, values: tuple[object, ...]) -> None:
    """If the other process fails, nothing is lost: the kernel's first call compiles it here."""
    arguments = tuple(map(kernel.typeof_pyval, values))
    if (kernel, arguments) in _asked or kernel.is_ready(arguments) or cores() < 2:
        return
    _asked.add((kernel, arguments))
    request = kernel.py_func.__module__, kernel.py_func.__name__, arguments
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
    module, name, arguments = pickle.load(sys.stdin.buffer)
    getattr(import_module(module), name).compile(arguments)
    os._exit(0)  # Freeing the compiler's objects one by one would take a second of the search's core.
