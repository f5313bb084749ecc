"""Starts a process apart from its parent, and tells whether a job's is still there."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import psutil

_PACKAGE_PARENT = Path(__file__).resolve().parents[2]
_NICENESS = 5


def launch(job: int, home: Path) -> int:
    """Start `python -m brvrp job ID`, and give its process id."""
    with (home / "jobs.log").open("ab") as log:
        return start_apart(_arguments(job), log, BRVRP_HOME=str(home))


def start_apart(arguments: list[str], log: IO[bytes] | int = subprocess.DEVNULL, **environment: str) -> int:
    """Start a brvrp command, and give its process id.

    It gets a process group of its own, so that neither Ctrl-C nor closing the server's terminal reaches it,
    and a low priority, so that pages stay quick while it takes every core. (A new session would not do:
    Linux shares the cores equally among sessions, whatever their priorities.)
    """
    apart: dict[str, Any] = {"process_group": 0}
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        apart = {"creationflags": flags | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    process = subprocess.Popen(
        [sys.executable, "-m", "brvrp", *arguments],
        cwd=_PACKAGE_PARENT,  # this very copy of the package, and no file of the user's, is imported
        env={**os.environ, **environment},
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=log,
        **apart,
    )
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + _NICENESS)
    threading.Thread(target=process.wait, daemon=True).start()  # leaves no zombie behind
    return process.pid


def alive(job: int, pid: int, started: float) -> bool:
    """Whether this is still the job's process: after a crash or a reboot, another may have its id.

    A process that has only just started may show no arguments yet, and setting the clock moves its
    birth time, so either sign is enough.
    """
    try:
        process = psutil.Process(pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            return False
        return abs(process.create_time() - started) < 5 or process.cmdline()[-2:] == _arguments(job)
    except psutil.Error:
        return False


def _arguments(job: int) -> list[str]:
    return ["job", str(job)]
