"""The whole study: its wall time, then its results as Markdown, which --write puts in docs/study.md.

    python benchmarks/study.py [--runs 25] [--iterations 300] [--workers N] [--out RUNS.csv] [--write]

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
from pathlib import Path

import pandas as pd

import brvrp
from brvrp.runs.experiments.conclusions import Verdict, findings
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.experiments.tables import STUDY_FIGURES, study_table
from brvrp.runs.store import Store
from brvrp.solvers import cores
from brvrp.text import set_language
from brvrp.views.experiments.measures import Scale
from brvrp.views.experiments.study import claim_text
from brvrp.views.experiments.summary import budget_text, outline

DAYS = ["day1", "day2", "day3"]
PAGE = Path(__file__).parents[1] / "docs" / "study.md"
RESULTS = "## Results"


def markdown(rows: list[list[str]], text_columns: int) -> str:
    alignment = ["---" if place < text_columns else "--:" for place in range(len(rows[0]))]
    return "\n".join(" | ".join(row) for row in [rows[0], alignment, *rows[1:]])


def results(runs: pd.DataFrame) -> str:
    """The page from `RESULTS` to its end."""
    write, found, daily = Scale().write, findings(runs), [findings(runs, label) for label in DAYS]
    said, claims = [], [["No.", "Claim", "Figure", "Difference", "Days"]]
    for place, finding in enumerate(found):
        said.append(f"{place + 1}. {finding.conclusion.text} **{finding.verdict.value.en.capitalize()}.**")
        for line, one in enumerate(finding.evidence):
            figure = one.claim.measure
            difference = f"{write(figure, one.mean, True)} ±{write(figure, one.high - one.mean)}"
            holding = sum(own[place].evidence[line].verdict is Verdict.holds for own in daily)
            claims.append([str(place + 1), claim_text(one.claim), f"`{figure}`", difference, str(holding)])
    tables = [study_table(runs, label, brvrp.load(label)).xs("mean", level=1) for label in DAYS]
    means = [["Means", *(f"`{figure}`" for figure in STUDY_FIGURES)]]
    for name, row in (sum(tables) / len(tables)).iterrows():
        cells = (f"{write(f, row[f, 'ours'])} ({write(f, row[f, 'published'])})" for f in STUDY_FIGURES)
        means.append([str(name), *cells])
    size = f"{runs['seed'].nunique()} seeds, {len(runs)} runs."
    return "\n\n".join([RESULTS, size, "\n".join(said), markdown(claims, 3), markdown(means, 1)]) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", default=25)
    parser.add_argument("--iterations", default=300)
    parser.add_argument("--workers", default=cores())
    parser.add_argument("--out")
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    write = vars(arguments).pop("write")
    set_language("en")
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
        (experiment,) = Experiments(Store(home)).all()
        in_turn = sum(result.seconds for result in experiment.results().values())
        print(
            f"{outline(experiment.design)} ({budget_text(experiment.design)}) took {wall:.0f} s "
            f"({wall / 60:.1f} min), {arguments.workers} at a time. The runs' own times add up to "
            f"{in_turn:.0f} s, or {in_turn / experiment.size:.2f} s a run."
        )
        text = results(experiment.table())
    if write:
        PAGE.write_text(PAGE.read_text("utf-8").partition(RESULTS)[0] + text, "utf-8")
    else:
        print(f"\n{text}")


if __name__ == "__main__":
    main()
