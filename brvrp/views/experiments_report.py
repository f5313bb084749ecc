"""A whole experiment as a list of titled tables, and as files."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from brvrp.runs.experiments.ledger import Experiment
from brvrp.runs.experiments.tables import finished, points_table
from brvrp.text import tr
from brvrp.views import experiments as words


class Section(NamedTuple):
    title: str
    table: pd.DataFrame
    note: str = ""


def sections(experiment: Experiment, runs: pd.DataFrame) -> Iterator[Section]:
    """The summary of the runs so far, with volumes in units, as the study and RUNS.csv have them."""
    design, scale = experiment.design, words.Scale()
    labels = finished(runs)["scenario"].unique()
    if not len(labels):
        return
    if design.kind == "study":
        for label in labels:
            day = experiment.days[label]
            yield Section(label, words.study_text(runs, label, day, scale), words.published_note(day))
        for finding, evidence in words.verdicts(runs, scale):
            conclusion = finding.conclusion
            verdict = str(finding.verdict.value).capitalize()
            yield Section(f"{conclusion.number}. {conclusion.text} {verdict}.", evidence)
    elif design.kind == "sweep":
        for label in labels:
            table = words.points_text(design, points_table(design, runs, label), scale)
            note = words.pareto_note() + ("" if design.one_score else f" {words.no_score_note()}")
            yield Section(tr("{day}: means by point", "{day}: médias por ponto", day=label), table, note)
    else:
        yield Section(tr("Each day's best plan", "Melhor plano de cada dia"), words.batch_text(runs, scale))


def failures(runs: pd.DataFrame) -> list[str]:
    """A line for each run that failed."""
    failed = runs[runs["error"].notna()]
    return [
        tr(
            "{day}, {variant}, seed {seed}, failed: {error}",
            "{day}, {variant}, semente {seed}, falhou: {error}",
            day=run.scenario,
            variant=run.variant,
            seed=str(run.seed),
            error=run.error,
        )
        for run in failed.itertuples()
    ]


def runs_csv(runs: pd.DataFrame) -> bytes:
    return runs.to_csv(index=False).encode()


def workbook(experiment: Experiment, runs: pd.DataFrame) -> bytes:
    return b""
