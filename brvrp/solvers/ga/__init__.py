"""The study's genetic algorithm: populations of permutations that evolve apart, each on a thread."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count

import numpy as np

from brvrp.model import Day, GaSettings, Route
from brvrp.solvers.core.arrays import DayArrays, Prices, day_arrays, prices_of
from brvrp.solvers.core.plans import Timer, plan_routes
from brvrp.solvers.ga.decoder import decode, new_decoder
from brvrp.solvers.ga.population import Population
from brvrp.solvers.jit import on_compile
from brvrp.solvers.task import Outcome, Task

Champion = tuple[float, np.ndarray]


def search(task: Task) -> Outcome:
    """Without `seconds` or `iterations`, run the generations of the GA's settings."""
    settings, ga = task.settings, task.settings.ga
    with task.preparing():
        day, prices = day_arrays(task.scenario, settings.rules), prices_of(task.scenario, settings)
    with on_compile(task.compiling):
        warm_up(day, prices)
    task.begin()
    generations = settings.iterations or (None if settings.seconds else ga.generations)
    halt = np.zeros(1, bool)
    populations = [Population(day, prices, ga, settings.seed, n, halt) for n in range(ga.populations)]

    def routes(genes: np.ndarray) -> list[Route]:
        decoder = new_decoder(day, ga)
        decode(day, prices, decoder, genes)
        return plan_routes(Day(task.scenario, settings.rules), day, decoder.routes)

    # Each population goes back in the queue as soon as it has bred, so that no core waits for the slowest.
    with ThreadPoolExecutor(min(task.workers, ga.populations)) as threads, task.alarm(halt):
        running = [threads.submit(population.found) for population in populations]
        champions: list[Champion] = []
        for generation in count(1):
            spent = task.spent(generation, generations)
            last = spent >= 1 or task.stopped()
            migrants, champions = champions, []
            for number, population in enumerate(populations):
                running[number].result()
                champions.append((float(population.scores[0]), population.genes[0]))
                if migrants and ga.migration_interval and generation % ga.migration_interval == 0:
                    population.welcome(*migrants[number - 1])
                if not last:
                    ahead = task.spent(generation, generations and max(generations - 1, 1))
                    running[number] = threads.submit(population.evolve, min(ahead, 1.0))
            score, genes = min(champions, key=lambda champion: champion[0])
            task.report(generation, spent, score, partial(routes, genes))
            if last:
                break
    individuals = generation * ga.populations * ga.population_size
    known = score if score < np.inf else None
    return Outcome(routes(genes), known, {"generations": generation, "individuals": individuals})


def warm_up(day: DayArrays, prices: Prices) -> None:
    """Load the kernels from the cache, or compile them."""
    trial = Population(day, prices, GaSettings(population_size=2), 0, 0, halt=np.ones(1, bool))
    trial.found()
    trial.evolve(0.0)
    if len(day.trucks):
        Timer().time(day, 0, trial.decoder.routes.visits[0, :1])
