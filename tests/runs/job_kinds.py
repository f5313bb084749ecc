"""Jobs for tests. A job's process imports its function, so they cannot live in a test file."""

import time

from brvrp.model import InputError
from brvrp.runs import database


def double(work):
    return {"twice": 2 * work.params["n"], "run": work.run.name}


def until_stopped(work):
    work.report(fraction=0.5)
    deadline = time.monotonic() + 300
    while not work.stopped() and time.monotonic() < deadline:
        time.sleep(0.02)
    return "what it had"


def impatiently_until_stopped(work):
    database.PATIENCE_SECONDS = 1
    return until_stopped(work)


def refuse(work):
    raise InputError.of("bad day", "dia ruim")


def crash(work):
    return 1 / 0
