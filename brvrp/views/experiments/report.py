"""A whole experiment as a list of titled tables, and as files."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from brvrp.io.tables import Heading, Table, guarded, xlsx_bytes
from brvrp.model import Scenario
from brvrp.runs.experiments.conclusions import CONCLUSIONS, findings
from brvrp.runs.experiments.stored import Experiment
from brvrp.runs.experiments.tables import finished, points_table, study_table
from brvrp.text import tr
from brvrp.views.experiments.measures import MEASURES, Scale
from brvrp.views.experiments.study import claim_text, method_note, published_note, study_text, verdicts
from brvrp.views.experiments.sweep import batch_text, no_score_note, pareto_note, points_text


class Section(NamedTuple):
    title: str
    table: pd.DataFrame
    note: str = ""


def sections(experiment: Experiment, runs: pd.DataFrame) -> Iterator[Section]:
    """The summary of the runs so far, with volumes in litres."""
    design, scale = experiment.design, Scale.of(experiment.days)
    labels = finished(runs)["scenario"].unique()
    if not len(labels):
        return
    if design.kind == "study":
        for label in labels:
            day = experiment.days[label]
            yield Section(label, study_text(runs, label, day, Scale(day.unit_litres)), published_note(day))
        for finding, evidence in verdicts(runs, scale):
            conclusion = finding.conclusion
            verdict = str(finding.verdict.value).capitalize()
            note = method_note(design) if conclusion is CONCLUSIONS[-1] else ""
            yield Section(f"{conclusion.number}. {conclusion.text} {verdict}.", evidence, note)
    elif design.kind != "batch":
        for label in labels:
            own = Scale(experiment.days[label].unit_litres)
            table = points_text(design, points_table(design, runs, label), own)
            note = pareto_note() + ("" if design.one_score else f" {no_score_note()}")
            yield Section(tr("{day}: means by point", "{day}: médias por ponto", day=label), table, note)
    else:
        yield Section(
            tr("Each day's best plan", "Melhor plano de cada dia"), batch_text(runs, experiment.days)
        )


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
    """RUNS.csv, for programs: UTF-8, commas and decimal points, whatever the language."""
    names = [guarded(name) if name.lstrip().startswith(tuple("=+-@")) else name for name in runs["scenario"]]
    return runs.assign(scenario=names).to_csv(index=False, lineterminator="\n").encode()


def workbook(experiment: Experiment, runs: pd.DataFrame) -> bytes:
    """The runs and their summaries for Excel, with numbers as numbers.

    The columns of RUNS.csv count units, so the litres not delivered stand beside them.
    """
    design, sheets = experiment.design, {tr("Runs", "Execuções"): _with_litres(runs, experiment)}
    labels = finished(runs)["scenario"].unique()
    if design.kind == "study" and len(labels):
        tables = {label: _study_sheet(runs, label, experiment.days[label]) for label in labels}
        sheets[tr("Tables", "Tabelas")] = pd.concat(tables, names=["scenario"]).reset_index()
        sheets[tr("Conclusions", "Conclusões")] = _conclusions_sheet(runs)
    elif design.kind != "batch" and len(labels):
        points = {label: points_table(design, runs, label).drop(columns="run") for label in labels}
        means = pd.concat(points, names=["scenario"]).reset_index()
        sheets[tr("Points", "Pontos")] = _with_litres(means, experiment)
    return xlsx_bytes(_table(name, frame) for name, frame in sheets.items())


def _with_litres(table: pd.DataFrame, experiment: Experiment) -> pd.DataFrame:
    units = [experiment.days[label].unit_litres for label in table["scenario"]]
    table = table.copy()
    table.insert(list(table).index("unmet"), "unmet_litres", (table["unmet"] * units).round(3))
    return table


def _study_sheet(runs: pd.DataFrame, label: str, day: Scenario) -> pd.DataFrame:
    table = study_table(runs, label, day).rename_axis(["variant", "statistic"])
    theirs = tr(" (published, another day)", " (publicado, outro dia)")
    table.columns = [figure + (theirs if source == "published" else "") for figure, source in table.columns]
    return table


def _conclusions_sheet(runs: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            tr("Conclusion", "Conclusão"): f"{finding.conclusion.number}. {finding.conclusion.text}",
            tr("Verdict", "Veredito"): str(finding.verdict.value),
            tr("Figure", "Indicador"): evidence.claim.measure,
            tr("Claim", "Afirmação"): claim_text(evidence.claim),
            tr("Seeds", "Sementes"): evidence.seeds,
            tr("Difference", "Diferença"): evidence.difference,
            tr("95% interval, from", "Intervalo de 95%, de"): evidence.low,
            tr("95% interval, to", "Intervalo de 95%, até"): evidence.high,
            tr("Verdict on the claim", "Veredito da afirmação"): str(evidence.verdict.value),
        }
        for finding in findings(runs)
        for evidence in finding.evidence
    )


def _table(name: str, frame: pd.DataFrame) -> Table:
    scale = Scale()
    header = [
        Heading(column, "#,##0.00", f"{scale.label(column).title}. {scale.label(column).help}")
        if column in MEASURES
        else column
        for column in frame
    ]
    return Table(name, header, frame.astype(object).where(frame.notna(), None).to_numpy().tolist())
