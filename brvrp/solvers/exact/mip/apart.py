"""Solves a large model in a process of its own, which can be ended on time.

HiGHS seldom looks at its clock, and cannot be interrupted during a first linear programme of many minutes.
The parent writes a pickled request to the child and reads back pickled standings.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from brvrp.solvers.exact.mip.solving import Request, Solving, Standing
from brvrp.solvers.highs import HighsError

TELL_SECONDS = 0.2
_PACKAGE_PARENT = Path(__file__).resolve().parents[4]


def solve_apart(request: Request, tell: Callable[[Standing], bool]) -> None:
    """As `Solving.run`, but `tell` is called steadily, and its wish to stop is met at once."""
    child = subprocess.Popen(
        [sys.executable, "-c", f"import {__name__} as apart; apart.serve()"],
        cwd=_PACKAGE_PARENT,  # this very copy of the package, and no file of the user's, is imported
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,  # Ctrl-C is for the parent
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    news: queue.SimpleQueue[Standing | None] = queue.SimpleQueue()
    talker = threading.Thread(target=_converse, args=(child, request, news), daemon=True)
    talker.start()
    try:
        standing: Standing | None = request.start
        while standing and not tell(standing):
            with suppress(queue.Empty):
                standing = news.get(timeout=TELL_SECONDS)
        if standing is None and child.wait():
            raise HighsError(f"exit {child.returncode}")
    finally:
        child.kill()
        talker.join()
        with suppress(OSError):
            child.communicate()


def _converse(child: subprocess.Popen, request: Request, news: queue.SimpleQueue[Standing | None]) -> None:
    assert child.stdin and child.stdout
    with suppress(OSError, EOFError, pickle.UnpicklingError):  # the child has ended
        pickle.dump(request, child.stdin)
        child.stdin.flush()
        while True:
            news.put(pickle.load(child.stdout))
    news.put(None)


def serve() -> None:
    """The child's side. It leaves as soon as its parent does."""
    told: tuple[int, ...] = ()

    def tell(standing: Standing) -> bool:
        nonlocal told
        if (news := (standing.best.objective, standing.ceiling, standing.nodes, standing.cuts)) != told:
            told = news
            pickle.dump(standing, pipe)
            pipe.flush()
        return False

    def leave_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # whatever HiGHS prints must stay out of the pipe
    solving = Solving(pickle.load(sys.stdin.buffer), tell)
    threading.Thread(target=leave_with_parent, daemon=True).start()
    solving.run()
    os._exit(0)
