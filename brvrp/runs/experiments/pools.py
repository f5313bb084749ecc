"""Where runs are done: in processes on this machine, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Protocol

from brvrp.model import InputError
from brvrp.runs.experiments.work import Request, Result, failure, perform
from brvrp.solvers import cores

PATIENCE = 0.2
"""Seconds to wait for a result before looking again at whether to stop."""


class Pool(Protocol):
    def slots(self) -> int:
        """How many runs can go at once, just now."""

    def has_room(self) -> bool: ...

    def submit(self, number: int, request: Request) -> None: ...

    def collect(self) -> Iterator[tuple[int, Result]]:
        """The runs that have ended, by number, after a short wait if none has."""

    def close(self) -> None:
        """Drop the runs that have not ended."""


@contextmanager
def open_pool(scheduler: str | None = None, workers: int | None = None) -> Iterator[Pool]:
    """The cluster at the `scheduler` address, or else `workers` local processes, one a core by default."""
    pool: Pool
    if scheduler is not None:
        try:
            from brvrp.runs.experiments.cluster import ClusterPool
        except ImportError:
            raise InputError.of(
                'a cluster needs the extra "cluster": in the project\'s folder, run pip install ".[cluster]"',
                'um cluster pede o extra "cluster": na pasta do projeto, rode pip install ".[cluster]"',
            ) from None
        pool = ClusterPool(scheduler)
    else:
        pool = LocalPool(workers or cores())
    with closing(pool):
        yield pool


class LocalPool:
    """Each process has an executor of its own, so one that dies takes no other run with it."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held = self._context.Pipe(duplex=False)
        self._idle: list[ProcessPoolExecutor] = []
        self._busy: dict[Future[Result], tuple[ProcessPoolExecutor, int, Request]] = {}
        self._second_tries: set[int] = set()

    def slots(self) -> int:
        return self._workers

    def has_room(self) -> bool:
        return len(self._busy) < self._workers

    def submit(self, number: int, request: Request) -> None:
        process = self._idle.pop() if self._idle else self._new_process()
        try:
            with _ctrl_c_held():
                future = process.submit(perform, request)
        except BrokenProcessPool as error:  # it died while it was idle
            future = Future()
            future.set_exception(error)
        self._busy[future] = process, number, request

    def collect(self) -> Iterator[tuple[int, Result]]:
        for future in wait(self._busy, PATIENCE, FIRST_COMPLETED).done:
            process, number, request = self._busy.pop(future)
            if not isinstance(future.exception(), BrokenProcessPool):
                self._idle.append(process)
                yield number, future.result()
                continue
            process.shutdown()
            if number in self._second_tries:
                yield number, failure(BrokenProcessPool("its process died twice, perhaps for lack of memory"))
            else:
                self._second_tries.add(number)
                self.submit(number, request)

    def close(self) -> None:
        self._held.close()
        for process in (*self._idle, *(process for process, _, _ in self._busy.values())):
            process.shutdown()
        self._lifeline.close()

    def _new_process(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, self._context, _serve, (self._lifeline,))


def _serve(lifeline: Connection) -> None:
    """Make this worker end when the pool lets go of the lifeline, be that by closing or by being killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A process started in this block never sees the terminal's Ctrl-C, even while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
