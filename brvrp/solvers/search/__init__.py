"""The hybrid solver: starts from the GA, ruin and recreate, and set partitioning. See docs/methods.md.

Lanes search side by side. First each makes several starts. Then, in rounds, each takes up the best plan of
all and every trip that any has seen. They meet only between rounds, so a budget in steps repeats exactly.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from threading import Event

import numpy as np

from brvrp.solvers import ga
from brvrp.solvers.jit import on_compile
from brvrp.solvers.search import heat
from brvrp.solvers.search.lane import STEPS_A_SECOND, TRIPS_KEPT, Budget, Lane
from brvrp.solvers.search.pool import Trips, merge
from brvrp.solvers.search.problem import Found, Problem, cheapest
from brvrp.solvers.search.recombine import Recombiner
from brvrp.solvers.task import Outcome, Task

DEFAULT_SECONDS = 10.0
LANES_FOR_STEPS = 2
"""Under a budget in steps the lanes cannot follow the cores, or the plan would too."""
STEPS_A_CLIENT = 230
"""The length of one start."""
SHARE_FOR_STARTS = 0.4
MOST_STARTS = 8
MOST_ROUNDS = 4
REPORT_SECONDS = 0.1


def search(task: Task) -> Outcome:
    """Without `seconds` or `iterations`, search for `DEFAULT_SECONDS`."""
    settings = task.settings
    if not (task.scenario.trucks and task.scenario.orders):
        unmet = sum(order.litres for order in task.scenario.orders) / task.scenario.unit_litres
        return Outcome((), settings.weights.unmet * unmet)
    problem, count = Problem(task), LANES_FOR_STEPS if settings.iterations else task.workers
    seconds = settings.seconds or (math.inf if settings.iterations else DEFAULT_SECONDS)
    budget = Budget((settings.iterations or math.inf) / count, seconds, lambda: task.seconds, Event())
    lanes = [Lane(problem, budget, number) for number in range(count)]
    with on_compile(task.compiling):
        ga.warm_up(problem.day, problem.prices)
        for lane in lanes:
            lane.revisit(lane.best)
            lane.take_steps(heat.TRUE, 0)
    if math.isinf(lanes[0].best.cost):
        raise RuntimeError("the hybrid solver takes its own start for illegal, and would keep no plan")
    task.begin()

    recombiners = [Recombiner(lane) for lane in lanes]
    rounds = int(np.clip(budget.expected_steps / STEPS_A_SECOND, 1, MOST_ROUNDS))
    with ThreadPoolExecutor(min(task.workers, count)) as threads:
        together = partial(_together, task, lanes, threads)
        seen = merge(together([partial(_explore, lane, SHARE_FOR_STARTS) for lane in lanes]), TRIPS_KEPT)
        for until in np.linspace(SHARE_FOR_STARTS, 1, rounds + 1)[1:]:
            best = cheapest(*(lane.best for lane in lanes))
            lots = together(
                [partial(_intensify, recombiner, best, seen, until) for recombiner in recombiners]
            )
            seen = merge([seen, *lots], TRIPS_KEPT) if until < 1 else seen
    best = cheapest(*(lane.best for lane in lanes))
    return Outcome(problem.plan_routes(best), problem.score(best), {"steps": _steps(lanes)})


def _explore(lane: Lane, until: float) -> list[Trips]:
    starts = until * lane.budget.expected_steps / (STEPS_A_CLIENT * len(lane.problem.clients))
    for nth, end in enumerate(np.linspace(0, until, int(np.clip(starts, 1, MOST_STARTS)) + 1)[1:]):
        if nth == 0 or lane.spent < end:
            _start_afresh(
                lane, heat.SQUEEZE if nth >= 2 and lane.problem.falls_short(lane.best) else heat.EXPLORE, end
            )
    return [lane.take_trips()]


def _start_afresh(lane: Lane, schedule: heat.Schedule, until: float) -> None:
    if lane.problem.start.given:
        lane.start_from(lane.problem.start.routes())
    else:
        lane.start_from_ga(lane.part_way(0.05, until))
    lane.anneal(schedule, until)


def _intensify(recombiner: Recombiner, best: Found, seen: Trips, until: float) -> list[Trips]:
    lane, problem = recombiner.lane, recombiner.problem
    short = problem.falls_short(best)
    best, lots = recombiner.improve(best, seen, lane.part_way(0.5 if short else 0.7, until))
    time_for_a_start = (until - lane.spent) * lane.budget.expected_steps > 100 * len(problem.clients)
    if until < 1 and time_for_a_start and not problem.falls_short(best):
        _start_afresh(lane, heat.EXPLORE, until)
    else:
        lane.start_from(best.routes)
        lane.anneal(heat.REPAIR_SHORT if problem.falls_short(best) else heat.REPAIR, until)
    return [*lots, lane.take_trips()]


def _together(
    task: Task, lanes: list[Lane], threads: ThreadPoolExecutor, jobs: Sequence[Callable[[], list[Trips]]]
) -> list[Trips]:
    """Run the jobs on the threads, while this one reports progress and passes on a request to stop."""
    problem, stop = lanes[0].problem, lanes[0].budget.stop
    running = [threads.submit(job) for job in jobs]
    try:
        while True:
            if task.stopped():
                stop.set()
            busy = wait(running, REPORT_SECONDS).not_done
            best, spent = cheapest(*(lane.best for lane in lanes)), np.mean([lane.spent for lane in lanes])
            task.report(_steps(lanes), float(spent), problem.score(best), partial(problem.plan_routes, best))
            if not busy:
                return [lot for future in running for lot in future.result()]
    except BaseException:
        stop.set()
        raise


def _steps(lanes: list[Lane]) -> int:
    return int(sum(lane.steps for lane in lanes))
