"""The wait for the first plan on an empty cache, beside another checkout.

    git worktree add ../released ddf9c1b
    python benchmarks/compiling.py ../released

Each figure is the whole of `brvrp solve`, with a search too short to count. The two trees take turns.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import print_header, print_row

HERE = Path(__file__).resolve().parents[1]


def waits(tree: Path, solver: str) -> list[float]:
    """The seconds of the first start, and of the next."""
    command = [sys.executable, "-m", "brvrp", "solve", "day1", "--solver", solver, "--iterations", "2"]
    seconds = []
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(tree)}
        for _ in range(2):
            began = time.perf_counter()
            subprocess.run(command, cwd=tree, env=environment, check=True, capture_output=True)
            seconds.append(time.perf_counter() - began)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("other", type=Path, help="the other checkout")
    parser.add_argument("--solvers", nargs="+", default=["hybrid"], choices=["hybrid", "ga"])
    parser.add_argument("--runs", type=int, default=1, help="the median of so many")
    options = parser.parse_args()
    print_header("Solver", "First start, s", "The other's", "Ratio", "Next start, s", "The other's")
    for solver in options.solvers:
        runs = [waits(HERE, solver) + waits(options.other.resolve(), solver) for _ in range(options.runs)]
        first, later, their_first, their_later = map(statistics.median, zip(*runs, strict=True))
        cells = f"{first:.1f} {their_first:.1f} {first / their_first:.2f} {later:.1f} {their_later:.1f}"
        print_row([solver, *cells.split()])


if __name__ == "__main__":
    main()
