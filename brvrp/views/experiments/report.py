"""A whole experiment as a list of titled tables, and as files."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from brvrp.io.tables import Heading, Table, guarded, xlsx_bytes
from brvrp.model import Scenario
from brvrp.runs.experiments.conclusions import CONCLUSIONS, findings
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.stored import Experiment
from brvrp.runs.experiments.tables import best_runs, finished, points_table, study_table
from brvrp.text import tr
from brvrp.views.experiments.measures import MEASURES, Scale
from brvrp.views.experiments.study import claim_text, method_note, published_note, study_text, verdicts
from brvrp.views.experiments.summary import parameter_name, parameter_value, variant_name

_MAIN_MEASURES = ("unmet", "idle", "extra_visits", "km", "idle_km", "trucks_used", "score")
_SHOWN_WITH = {
    "reserve": ("at_risk", "overtime"),
    "bays": ("queue_minutes", "at_risk"),
    "weights.urgent_unmet": ("urgent_unmet",),
    "weights.nights": ("nights", "next_day"),
    "weights.next_day": ("nights", "next_day"),
    "weights.cost": ("cost",),
    "weights.share_gap": ("share_gap",),
}
"""What a parameter is varied for, where the main measures would not tell."""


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


def points_text(design: Design, points: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """A sweep's `points_table`, best first if the scores may be compared."""
    if design.one_score:
        points = points.sort_values("score", kind="stable")
    text = {parameter_name(name): points[name].map(parameter_value) for name in design.varied}
    if not text:  # cases, or the limits of a recommendation, which have names
        names = {variant.label: variant_name(variant) for variant in design.variants}
        limits = design.kind in ("screening", "confirmation")
        text[tr("Limits", "Limites") if limits else tr("Case", "Caso")] = points.index.to_series().map(names)
    front = points["front"].map({True: "●", False: ""})
    return pd.DataFrame({**text, **_measures(points, scale, aims(design)), "Pareto": front})


def batch_text(runs: pd.DataFrame, days: Days) -> pd.DataFrame:
    """Each day's best run, in litres whatever the day's unit."""
    best = best_runs(runs)
    units = [days[label].unit_litres for label in best["scenario"]]
    best = best.assign(
        **{name: best[name] * units for name in best if name in MEASURES and MEASURES[name].in_units}
    )
    names = {tr("Day", "Dia"): best["scenario"], tr("Seed", "Semente"): best["seed"].map(str)}
    return pd.DataFrame({**names, **_measures(best, Scale(1))})


def aims(design: Design) -> list[str]:
    """The measures beyond the main ones that a sweep is about: by what it varies, then by what it weighs."""
    weighed = ["share_gap"] if any(variant.settings.weights.share_gap for variant in design.variants) else []
    return [*(measure for name in design.varied for measure in _SHOWN_WITH.get(name, ())), *weighed]


def _measures(table: pd.DataFrame, scale: Scale, more: Sequence[str] = ()) -> dict[str, list[str]]:
    """Urgent orders, nights and costs appear only where there are any."""
    present = [name for name in ("urgent_unmet", "nights", "next_day", "cost") if (table[name] > 0).any()]
    return {
        scale.label(name).title: [scale.write(name, value) for value in table[name]]
        for name in dict.fromkeys([*_MAIN_MEASURES, *present, *more])
        if name in table
    }


def no_score_note() -> str:
    return tr(
        "The weights vary, so scores are not shown: they cannot be compared. Compare the figures.",
        "Os pesos variam, por isso as pontuações não aparecem: não são comparáveis. Compare os indicadores.",
    )


def pareto_note() -> str:
    return tr(
        "● marks the Pareto front: no other point is better on demand delivered or on "
        "idle volume × distance without being worse on the other.",
        "● marca a fronteira de Pareto: nenhum outro ponto é melhor em demanda atendida ou em "
        "volume ocioso × distância sem ser pior no outro.",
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
    design, sheets = experiment.design, {tr("Runs", "Execuções"): with_litres(runs, experiment)}
    labels = finished(runs)["scenario"].unique()
    if design.kind == "study" and len(labels):
        tables = {label: _study_sheet(runs, label, experiment.days[label]) for label in labels}
        sheets[tr("Tables", "Tabelas")] = pd.concat(tables, names=["scenario"]).reset_index()
        sheets[tr("Conclusions", "Conclusões")] = _conclusions_sheet(runs)
    elif design.kind != "batch" and len(labels):
        points = {label: points_table(design, runs, label).drop(columns="run") for label in labels}
        means = pd.concat(points, names=["scenario"]).reset_index()
        sheets[tr("Points", "Pontos")] = with_litres(means, experiment)
    return xlsx_bytes(as_sheet(name, frame) for name, frame in sheets.items())


def with_litres(table: pd.DataFrame, experiment: Experiment) -> pd.DataFrame:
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
            tr("Difference", "Diferença"): evidence.mean,
            tr("95% interval, from", "Intervalo de 95%, de"): evidence.low,
            tr("95% interval, to", "Intervalo de 95%, até"): evidence.high,
            tr("Verdict on the claim", "Veredito da afirmação"): str(evidence.verdict.value),
        }
        for finding in findings(runs)
        for evidence in finding.evidence
    )


def as_sheet(name: str, frame: pd.DataFrame) -> Table:
    scale = Scale()
    header = [
        Heading(column, "#,##0.00", f"{scale.label(column).title}. {scale.label(column).help}")
        if column in MEASURES
        else column
        for column in frame
    ]
    return Table(name, header, frame.astype(object).where(frame.notna(), None).to_numpy().tolist())
