"""The hybrid solver: ruin and recreate, set partitioning, ejection chains, dives and breeding.

Workers search side by side. First each makes several starts. Then, in rounds, each takes up the best plan of
all and every trip that any has seen. They meet only between rounds, so a budget in steps repeats exactly.
See docs/methods.md.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from brvrp.model import Plan, check
from brvrp.solvers import ga
from brvrp.solvers.jit import on_compile
from brvrp.solvers.search import cooling
from brvrp.solvers.search.breed import PARENT, SHARE_FOR_PARENTS, Breeder
from brvrp.solvers.search.chains import ChainSearch
from brvrp.solvers.search.dive import Diver
from brvrp.solvers.search.pool import Trips, merge
from brvrp.solvers.search.problem import FAR_SHORT, Found, Problem, cheapest
from brvrp.solvers.search.recombine import REGION, Recombiner
from brvrp.solvers.search.worker import STEPS_A_SECOND, TRIPS_KEPT, Budget, Worker
from brvrp.solvers.task import Outcome, Task
from brvrp.text import Text

DEFAULT_SECONDS = 10.0
WORKERS_FOR_STEPS = 2
"""Under a budget in steps the workers cannot follow the cores, or the plan would too."""
STEPS_A_CLIENT, STEPS_IF_SPLITTING, STEPS_IF_SHORT = 230, 900, 1000
"""The length of a start: as a rule, where orders can be split at no price, and for a short fleet."""
SHARE_FOR_STARTS = 0.4
SHARE_FOR_PENALTIES = 0.3
"""Of what is left after a start. In a brief run, the chain search mends a start sooner than partitions do."""
LONG_STEPS, SHARE_FOR_LONG_STARTS, SHARE_FOR_A_TRIAL = 4000, 0.82, 0.03
"""Where only distance counts and a trial start finds the fleet large enough, partitions gain little. Nor
do they on a large day of single visits."""
STEPS_IF_CHAINED = 1100
"""In place of `LONG_STEPS`, where trips are short enough for the chain search."""
SHARE_FOR_POLISH, SHARE_AFTER_DIVES = 0.05, 0.08
"""After the chain search, and on a short fleet. Neither cares much for distance."""
STEPS_BETWEEN_PARTITIONS = 30_000
MOST_STARTS = 8
MOST_ROUNDS = 4
REPORT_SECONDS = 0.1


class Search(NamedTuple):
    """A worker, and the methods that work on its plan."""

    worker: Worker
    chains: ChainSearch
    diver: Diver
    recombiner: Recombiner
    breeder: Breeder


def search(task: Task) -> Outcome:
    """Without `seconds` or `iterations`, search for `DEFAULT_SECONDS`."""
    settings = task.settings
    if not (task.scenario.trucks and task.scenario.orders):
        return Outcome((), check(task.scenario, Plan(routes=(), weights=settings.weights)).figures.score)
    problem, count = Problem(task), WORKERS_FOR_STEPS if settings.iterations else task.workers
    seconds = task.allowed or (math.inf if settings.iterations else DEFAULT_SECONDS)
    budget = Budget(
        (settings.iterations or math.inf) / count, seconds, lambda: task.seconds, np.zeros(1, bool)
    )
    workers = [Worker(problem, budget, number) for number in range(count)]
    with on_compile(task.compiling):
        ga.warm_up(problem.day, problem.prices)
        for worker in workers:
            worker.warm_up()
        searches = [
            Search(one, ChainSearch(one), Diver(one), Recombiner(one), Breeder(one)) for one in workers
        ]
        searches[0].diver.warm_up()
    if math.isinf(workers[0].best.cost):
        raise RuntimeError("the hybrid solver takes its own start for illegal, and would keep no plan")
    task.begin()

    with ThreadPoolExecutor(min(task.workers, count)) as threads, task.alarm(budget.halt, min(seconds, 1e6)):
        _spend_budget(searches, partial(_together, task, searches, threads))
    best = cheapest(*(worker.best for worker in workers))
    words = (
        "Set partitioning failed, so the plan may be worse than usual. {why}",
        "O particionamento de conjuntos falhou, e o plano pode estar pior que o normal. {why}",
    )
    failures = {why for one in searches for why in (one.recombiner.failure, one.diver.failure) if why}
    notes = [Text.of(*words, why=why) for why in failures]
    return Outcome(problem.plan_routes(best), problem.score(best), {"steps": _steps(workers)}, notes)


def _spend_budget(searches: list[Search], together: Callable[..., list[Trips]]) -> None:
    """Choose the methods that suit the day. `together` runs one for each search, and waits for them all."""
    workers = [one.worker for one in searches]
    problem, budget = workers[0].problem, workers[0].budget
    rounds = int(np.clip(budget.expected_steps / STEPS_A_SECOND, 1, MOST_ROUNDS))
    share, steps = SHARE_FOR_STARTS, STEPS_IF_SPLITTING if problem.scale.splits_freely else STEPS_A_CLIENT
    explore = _explore
    if problem.scale.only_distance:
        together(_explore, SHARE_FOR_A_TRIAL, LONG_STEPS)
        best = cheapest(*(worker.best for worker in workers))
        if not problem.falls_short(best):
            share, steps, rounds = SHARE_FOR_LONG_STARTS, LONG_STEPS, 1
            if searches[0].chains.holds(best) and not (problem.day.bays or problem.data.uneven):
                explore, steps = _shorten, STEPS_IF_CHAINED
    elif problem.scale.many_single_visits:
        share, steps, rounds = SHARE_FOR_LONG_STARTS, LONG_STEPS, 1
        together(_raise_parents, SHARE_FOR_A_TRIAL, 1)
        if (breeder := searches[0].breeder).suits(cheapest(*(worker.best for worker in workers))):
            together(_raise_parents, SHARE_FOR_PARENTS, breeder.size - 1)
            for until in np.linspace(SHARE_FOR_PARENTS, 1, MOST_ROUNDS + 1)[1:]:
                together(_breed, [plan for one in searches for plan in one.breeder.plans], until)
            return
    seen = merge(together(explore, share, steps), TRIPS_KEPT)
    for until in np.linspace(share, 1, rounds + 1)[1:]:
        if budget.halt[0]:
            break
        lots = together(_intensify, cheapest(*(worker.best for worker in workers)), seen, until)
        seen = merge(lots, TRIPS_KEPT) if until < 1 else seen


def _explore(search: Search, until: float, usual_steps: int) -> list[Trips]:
    (worker, chains, diver, *_), problem, nth = search, search.worker.problem, 0
    while nth == 0 or worker.spent < until:
        schedule, steps = cooling.EXPLORE, usual_steps
        if nth and problem.lacks_time(worker.best):
            if problem.lacks_trucks(worker.best):
                schedule, steps = cooling.FILL, STEPS_IF_SHORT
            elif problem.unmet_share(worker.best) > FAR_SHORT:
                schedule, steps = cooling.SQUEEZE, STEPS_IF_SHORT
            elif nth >= 2:
                schedule = cooling.SQUEEZE
        elif nth and problem.falls_short(worker.best):
            schedule = cooling.REFIT
        left = until - worker.spent
        starts = left * worker.expected_steps / (steps * len(problem.clients))
        starts = np.clip(starts, 1, max(MOST_STARTS - nth, 1))
        _start_afresh(worker, schedule, until if starts < 2 else worker.spent + left / int(starts))
        nth += 1
        if diver.suits(worker.best):
            diver.search(worker.best, until)
        elif chains.suits(worker.best) and not problem.lacks_trucks(worker.best):
            if problem.day.bays and problem.several_bases:  # the rounds gain more than another slow start
                break
            chains.search(worker.best, max(until, worker.part_way(SHARE_FOR_PENALTIES, 1)))
    return [worker.take_trips()]


def _shorten(search: Search, until: float, usual_steps: int) -> list[Trips]:
    """Starts where only distance counts: briefly by ruin and recreate, and then by the chain search."""
    worker, chains = search.worker, search.chains
    starts = (
        (until - worker.spent) * worker.budget.expected_steps / (usual_steps * len(worker.problem.clients))
    )
    for left in range(int(np.clip(round(starts), 1, 3 * MOST_STARTS)), 0, -1):
        if worker.spent < until:
            end = worker.part_way(1 / left, until)
            _start_afresh(worker, cooling.EXPLORE, worker.part_way(0.15, end))
            chains.shorten(worker.latest, end)
    return [worker.take_trips()]


def _raise_parents(search: Search, until: float, count: int) -> list[Trips]:
    worker, breeder = search.worker, search.breeder
    for left in range(count, 0, -1):
        if worker.spent < until or not breeder.plans:
            _start_afresh(worker, PARENT, worker.part_way(1 / left, until))
            breeder.plans.append(worker.latest)
    return [worker.take_trips()]


def _breed(search: Search, mates: list[Found], until: float) -> list[Trips]:
    search.breeder.breed(mates, until)
    return []


def _start_afresh(worker: Worker, schedule: cooling.Schedule, until: float) -> None:
    if worker.problem.start.given:
        worker.start_from(worker.problem.start.routes())
    else:
        worker.start_from_ga(worker.part_way(0.05, until))
    worker.anneal(schedule, until)


def _intensify(search: Search, best: Found, seen: Trips, until: float) -> list[Trips]:
    (worker, chains, diver, recombiner, _), problem = search, search.worker.problem
    if problem.lacks_trucks(best):
        if diver.suits(best) or len(problem.clients) <= REGION:
            return [seen, _deliver_more(diver, best, until)]
    elif chains.suits(best):
        return _remove_penalties(search, best, seen, until)
    short = problem.falls_short(best)
    best, lots = recombiner.improve(best, seen, worker.part_way(0.97 if short else 0.7, until))
    time_for_a_start = (until - worker.spent) * worker.expected_steps > 100 * len(problem.clients)
    if until < 1 and time_for_a_start and not problem.falls_short(best):
        _start_afresh(worker, cooling.EXPLORE, until)
    else:
        worker.start_from(best.routes)
        worker.anneal(cooling.POLISH if short else cooling.REPAIR, until)
    return [*lots, worker.take_trips()]


def _deliver_more(diver: Diver, best: Found, until: float) -> Trips:
    """A round for a short fleet: dives or annealing for the litres, and at the very end the small weights."""
    worker, end = diver.worker, min(until, 1 - SHARE_AFTER_DIVES)
    if diver.suits(best):
        diver.search(best, end)
    for schedule, by in ((cooling.REFILL, end), (cooling.POLISH, until)):
        if worker.spent < by:
            worker.start_from(cheapest(best, worker.best).routes)
            worker.anneal(schedule, by)
    return worker.take_trips()


def _remove_penalties(search: Search, best: Found, seen: Trips, until: float) -> list[Trips]:
    """A round of the chain search. Where the fleet lacks time, partitions gain less than it does.

    With several bases, or where it may lack time, they are slow, so only every second worker makes them.
    """
    (worker, chains, _, recombiner, _), problem, lots = search, search.worker.problem, [seen]
    end = min(until, 1 - SHARE_FOR_POLISH)
    while worker.spent < end and chains.suits(best):
        slow = problem.several_bases or problem.may_lack_time(best)
        if problem.lacks_time(best) or recombiner.failure or (slow and not worker.alternate):
            chains.search(best, end)
        else:
            answer = worker.state.routes if recombiner.recombine(best, lots, queue=False)[0] else None
            turn = STEPS_BETWEEN_PARTITIONS / worker.budget.expected_steps
            chains.search(cheapest(best, worker.best), min(worker.spent + turn, end), answer)
        best = cheapest(best, worker.best)
    if worker.spent < until:
        worker.start_from(best.routes)
        worker.anneal(cooling.POLISH if problem.falls_short(best) else cooling.REPAIR, until)
    return [*lots, worker.take_trips()]


def _together(
    task: Task,
    searches: list[Search],
    threads: ThreadPoolExecutor,
    job: Callable[..., list[Trips]],
    *given: Any,
) -> list[Trips]:
    """Run the job for each search, while this thread reports progress and passes on a request to stop."""
    workers = [one.worker for one in searches]
    problem, halt = workers[0].problem, workers[0].budget.halt
    running = [threads.submit(job, one, *given) for one in searches]
    try:
        while True:
            if task.stopped():
                halt[0] = True
            busy = wait(running, REPORT_SECONDS).not_done
            best = cheapest(*(worker.best for worker in workers))
            spent = np.mean([worker.spent for worker in workers])
            task.report(
                _steps(workers), float(spent), problem.score(best), partial(problem.plan_routes, best)
            )
            if not busy:
                return [lot for future in running for lot in future.result()]
    except BaseException:
        halt[0] = True
        raise


def _steps(workers: list[Worker]) -> int:
    return int(sum(worker.steps for worker in workers))
