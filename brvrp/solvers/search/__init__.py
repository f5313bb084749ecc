"""The hybrid solver: GA starts, ruin and recreate, and set partitioning. docs/methods.md explains it."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from threading import Event

import numpy as np

from brvrp.solvers import ga
from brvrp.solvers.jit import on_compile
from brvrp.solvers.search.lane import MOST_TRIPS, Budget, Found, Lane
from brvrp.solvers.search.pool import Trips, drain, merge
from brvrp.solvers.search.problem import Heat, Problem
from brvrp.solvers.search.tuning import P
from brvrp.solvers.task import Outcome, Task
import time

DEFAULT_SECONDS = 10.0
REPEATABLE_LANES = 2
STEPS_A_SECOND = 40_000
REPORT_SECONDS = 0.1


def search(task: Task) -> Outcome:
    settings = task.settings
    if not (task.scenario.trucks and task.scenario.orders):
        return Outcome((), task.plan(Outcome(())).figures.score)
    problem, stop = Problem(task), Event()
    count = REPEATABLE_LANES if settings.iterations else task.workers
    seconds = settings.seconds or (math.inf if settings.iterations else DEFAULT_SECONDS)
    budget = Budget((settings.iterations or math.inf) / count, seconds, lambda: task.seconds, stop)
    if P.get("cpu"):
        budget.clock = lambda: (time.process_time() - t0) / count
    with on_compile(task.compiling):
        _warm_up(problem, budget)
    lanes = [Lane(problem, budget, number) for number in range(count)]
    task.begin()
    t0 = time.process_time()

    def best() -> Found:
        return min((lane.best for lane in lanes), key=lambda found: found.cost)

    def score(found: Found) -> float:
        return found.cost - found.routes.tallies["moved"].sum() + problem.start.settled_score

    def together(work: Callable[[Lane], None]) -> None:
        running = [threads.submit(work, lane) for lane in lanes]
        while True:
            busy = wait(running, REPORT_SECONDS).not_done
            if task.stopped():
                stop.set()
            if (found := best()).cost < math.inf:
                steps, spent = sum(lane.steps for lane in lanes), np.mean([lane.spent for lane in lanes])
                task.report(
                    int(steps), float(spent), score(found), partial(problem.plan_routes, found.routes)
                )
            if not busy:
                break
        for future in running:
            future.result()

    steps = min(budget.steps, seconds * STEPS_A_SECOND)
    with ThreadPoolExecutor(min(task.workers, count)) as threads:
        try:
            starts = int(np.clip(P["first"] * steps / (P["per_client"] * len(problem.day.places)), 1, 8))
            together(partial(_explore, starts=starts, until=P["first"]))
            seen = merge([drain(lane.pool) for lane in lanes], MOST_TRIPS)
            rounds = int(np.clip(steps / 20_000, 1, P["rounds"]))
            for until in np.linspace(P["first"], 1, rounds + 1)[1:]:
                size = int(np.clip(steps / 100, 100, P["size"]))
                together(partial(_intensify, seen=seen, incumbent=best(), size=size, until=until))
                seen = merge([seen, *(drain(lane.pool) for lane in lanes)], MOST_TRIPS)
        finally:
            stop.set()
    found = best()
    stats = {"steps": int(sum(lane.steps for lane in lanes)), "trips_seen": len(seen.columns)}
    return Outcome(problem.plan_routes(found.routes), score(found), {**stats})


def _explore(lane: Lane, starts: int, until: float) -> None:
    for end in np.linspace(0, until, starts + 1)[1:]:
        if lane.problem.start.given:
            lane.start_from(lane.problem.start.routes())
        else:
            lane.start_from_ga(lane.spent + P["ga"] * (end - lane.spent))
        lane.anneal(Heat(P["t0"], P["l0"]), Heat(P["t1"], P["l1"]), end)
        if P.get("v"):
            print(f"  lane {lane.number} start {lane.current.cost:.2f}")
        lane.note(lane.current)


def _intensify(lane: Lane, seen: Trips, incumbent: Found, size: int, until: float) -> None:
    if lane.spent >= until:
        return
    if P["sp"]:
        lane.recombine(
            seen, incumbent, size >> (lane.number % 2), lane.spent + P["sp"] * (until - lane.spent)
        )
    else:
        lane.start_from(incumbent.routes)
    lane.anneal(Heat(P["rt0"], P["rl0"]), Heat(P["rt1"], P["rl1"]), until)
    if P.get("v"):
        print(f"  lane {lane.number} annealed {lane.current.cost:.2f}")
    lane.note(lane.current)


def _warm_up(problem: Problem, budget: Budget) -> None:
    """Load the kernels from the cache, or compile them."""
    ga.warm_up(problem.day, problem.prices)
    lane = Lane(problem, replace(budget, stop=Event()), 0)
    lane.note(lane.best)
    lane.take_steps(Heat(1, 1), 0)
