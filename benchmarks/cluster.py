"""The same runs on 1 and 2 local processes, and on a Dask cluster of 1 and 2 workers on 127.0.0.1.

    python benchmarks/cluster.py [--runs 3] [--iterations 100]

The work is the study's six configurations on day1. Each worker has loaded the solver before the clock starts,
so the times show what sharing the work gains and what the scheduler costs. It needs the extra `cluster`.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import brvrp
from brvrp.runs.experiments import study
from brvrp.runs.experiments.pools import Pool, open_pool
from brvrp.runs.experiments.runner import resume
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.store import Store
from brvrp.views.experiments.report import runs_csv
from brvrp.views.experiments.summary import budget_text, outline

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.experiments.cluster import Cluster, wait_until


def pools(folder: Path) -> Iterator[tuple[str, Pool]]:
    for workers in (1, 2):
        with open_pool(workers=workers) as pool:
            yield "Local", pool
    with Cluster(folder) as cluster, open_pool(cluster.address) as pool:
        for _ in range(2):
            cluster.add_worker()
            wait_until(lambda: pool.slots() == len(cluster.workers))
            yield "Dask", pool


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--iterations", type=int, default=100)
    arguments = parser.parse_args()
    days = {"day1": brvrp.load("day1")}
    brvrp.solve(days["day1"], solver="ga", iterations=1)
    warm_up = study(days, brvrp.Settings(iterations=1), runs=1)
    design = study(days, brvrp.Settings(iterations=arguments.iterations), runs=arguments.runs)

    print(f"{outline(design)} ({budget_text(design)})\n")
    print("| Where | Workers | Seconds | Speed-up | Same RUNS.csv |\n|---|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as home:
        stored, first = Experiments(Store(home)), None
        for where, pool in pools(Path(home)):
            resume(stored.add(warm_up, days), pool)
            experiment, began = stored.add(design, days), time.perf_counter()
            resume(experiment, pool)
            seconds, table = time.perf_counter() - began, runs_csv(experiment.table())
            first = first or (seconds, table)
            same = "yes" if table == first[1] and experiment.reread().complete else "NO"
            print(
                f"| {where} | {pool.slots()} | {seconds:.1f} | {first[0] / seconds:.2f} | {same} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
