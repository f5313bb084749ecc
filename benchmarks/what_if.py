"""The wall time of three cases on several days, by the command, with its default options and a new store.

    python benchmarks/what_if.py [DAY ...] [--case CASE ...] [--smallest-fleet 99]

With no DAY it takes five synthetic days: the Paraíba sample, each with other orders drawn from its own.
The runs have a time limit, so a slower machine gives weaker plans and wider intervals, not a longer wait.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import brvrp
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.store import Store
from brvrp.solvers import cores

CASES = ("trucks@CAB=-10", "open=Patos/PB", "max_day=13:00")


def drawn_days(folder: Path) -> list[Path]:
    day, files = brvrp.load("paraiba"), [folder / f"{n}.json" for n in range(1, 6)]
    for file in files:
        drawn = random.Random(file.stem).choices(day.orders, k=len(day.orders))
        brvrp.save(day.replace(orders=[one.replace(id=f"O{n}") for n, one in enumerate(drawn)]), file)
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("days", nargs="*")
    parser.add_argument("--case", action="append")
    parser.add_argument("--smallest-fleet")
    arguments = parser.parse_args()
    question = [f"--case={case}" for case in arguments.case or (() if arguments.smallest_fleet else CASES)]
    question += [f"--smallest-fleet={arguments.smallest_fleet}"] if arguments.smallest_fleet else []
    with tempfile.TemporaryDirectory() as home:
        days = arguments.days or drawn_days(Path(home))
        command = [sys.executable, "-m", "brvrp", "experiment", "what-if", *days, *question]
        began = time.perf_counter()
        subprocess.run(command, env=os.environ | {"BRVRP_HOME": home}, check=True)
        wall = time.perf_counter() - began
        stages = Experiments(Store(Path(home))).all()
        seconds = [result.seconds for stage in stages for result in stage.results().values()]
    busy = sum(seconds) / cores()
    print(f"\n{len(seconds)} runs on {cores()} cores: {wall:.0f} s, of which {busy:.0f} s in runs")


if __name__ == "__main__":
    main()
