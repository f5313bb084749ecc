"""The whole study: its wall time, then its tables and verdicts as Markdown for the docs.

    python benchmarks/study.py [--runs 25] [--iterations 300] [--workers N] [--out RUNS.csv]

The time is that of `brvrp experiment study day1 day2 day3`, from start to exit, with the solver already
compiled. Beside it stands the baseline of doing the same runs one after another on one core: the sum of the
runs' own times. The results are kept apart from the user's store.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time

import brvrp
from brvrp.runs.experiments.ledger import Ledger
from brvrp.solvers import cores
from brvrp.views.experiments.report import Section, sections
from brvrp.views.experiments.summary import budget_text, outline

DAYS = ["day1", "day2", "day3"]


def markdown(section: Section) -> str:
    table = section.table
    alignment = ["---" if place < 2 else "--:" for place in range(len(table.columns))]
    rows = [list(table.columns), alignment, *table.to_numpy().tolist()]
    lines = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join(filter(None, [f"**{section.title}**", lines, section.note]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", default=25)
    parser.add_argument("--iterations", default=300)
    parser.add_argument("--workers", default=cores())
    parser.add_argument("--out")
    arguments = parser.parse_args()
    options = [f"--{name}={value}" for name, value in vars(arguments).items() if value is not None]

    brvrp.solve(brvrp.load(DAYS[0]), solver="ga", iterations=1)
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "brvrp", "experiment", "study", *DAYS, *options],
            env={**os.environ, "BRVRP_HOME": home},
            stdout=subprocess.DEVNULL,
            check=True,
        )
        wall = time.perf_counter() - began
        (experiment,) = Ledger(home).experiments()
        in_turn = sum(result.seconds for result in experiment.results().values())
        print(
            f"{outline(experiment.design)} ({budget_text(experiment.design)}) took {wall:.0f} s "
            f"({wall / 60:.1f} min), {arguments.workers} at a time. The runs' own times add up to "
            f"{in_turn:.0f} s, or {in_turn / experiment.size:.2f} s a run."
        )
        for section in sections(experiment, experiment.table()):
            print(f"\n{markdown(section)}")


if __name__ == "__main__":
    main()
