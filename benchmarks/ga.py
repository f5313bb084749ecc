"""The study's GA at its full budget: speed at 1 and 2 workers, quality, and start-up time.

    python benchmarks/ga.py [--seeds 10] [--profile]

The peer is the same decoder called from Python for each individual, as a GA library would call it.
"""

import argparse
import cProfile
import pstats
import statistics
import subprocess
import sys
import time

from common import print_header, print_row

import brvrp
from brvrp.model import STUDY
from brvrp.solvers.core.arrays import day_arrays, prices_of
from brvrp.solvers.ga.population import Population

PROTOTYPE = {"day1": 382, "day2": 54, "day3": 180, "short-fleet": 1661}
"""Mean scores of an earlier prototype of the same algorithm."""


def population() -> Population:
    day, settings = brvrp.load("day1"), STUDY
    return Population(day_arrays(day, settings.rules), prices_of(day, settings), settings.ga, 0, 0)


def speed() -> None:
    day = brvrp.load("day1")
    print_header("day1, 150,000 individuals", "seconds (median of 5)", "individuals a second")
    for workers in (1, 2):
        times = []
        for seed in range(5):
            began = time.perf_counter()
            brvrp.solve(day, STUDY, solver="ga", seed=seed, workers=workers)
            times.append(time.perf_counter() - began)
        seconds = statistics.median(times)
        print_row([f"{workers} worker(s)", f"{seconds:.2f}", f"{150_000 / seconds:,.0f}"])
    peer, began = population(), time.perf_counter()
    for _ in range(150):
        peer.found()
    seconds = 10 * (time.perf_counter() - began)
    print_row(["Decoding alone, called from Python", f"{seconds:.2f}", f"{150_000 / seconds:,.0f}"])


def quality(seeds: int) -> None:
    print_header("Day", f"mean score of {seeds} seeds", "best", "worst", "prototype's mean")
    for name, prototype in PROTOTYPE.items():
        day = brvrp.load(name)
        scores = [brvrp.solve(day, STUDY, solver="ga", seed=seed).figures.score for seed in range(seeds)]
        print_row(
            [name, *(f"{x:,.0f}" for x in (statistics.mean(scores), min(scores), max(scores), prototype))]
        )


def start_up() -> None:
    print_header("`brvrp solve day1 --iterations 1`", "seconds, start to exit (median of 5)")
    for solver in ("ga", "hybrid"):
        command = [sys.executable, "-m", "brvrp", "solve", "day1", "--iterations", "1", "--solver", solver]
        times = []
        for _ in range(5):
            began = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            times.append(time.perf_counter() - began)
        print_row([solver, f"{statistics.median(times):.2f}"])


def profile() -> None:
    """One population on this thread. Compiled code shows as a single line, `_breed`."""
    one = population()
    one.found()
    with cProfile.Profile() as profiler:
        for generation in range(300):
            one.evolve(generation / 300)
    pstats.Stats(profiler).strip_dirs().sort_stats("tottime").print_stats(6)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--profile", action="store_true")
    asked = parser.parse_args()
    brvrp.solve(brvrp.load("day1"), iterations=1)
    if asked.profile:
        profile()
    else:
        speed()
        quality(asked.seeds)
        start_up()
