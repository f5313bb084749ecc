"""An experiment's results in words: tables of formatted text for the terminal, the docs and the page."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from brvrp.model import Scenario
from brvrp.runs.experiments.conclusions import Evidence, Finding, Verdict, findings
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.estimate import duration
from brvrp.runs.experiments.ledger import Experiment
from brvrp.runs.experiments.parameters import PARAMETERS
from brvrp.runs.experiments.published import STUDY_FIGURES, nearest_published
from brvrp.runs.experiments.tables import best_runs, study_table
from brvrp.text import Text, number, tr
from brvrp.views.labels import FIGURES, Label

STUDY_UNIT_LITRES = 5000
MISSING = "–"
KINDS = {
    "study": Text("Study", "Estudo"),
    "sweep": Text("Sweep", "Varredura"),
    "batch": Text("Batch", "Lote"),
}
MEASURES = {
    **FIGURES,
    "service": Label(
        Text("Demand delivered", "Demanda atendida"),
        Text(
            "The share of the litres ordered that is delivered.", "A parte dos litros pedidos que é entregue."
        ),
        "%",
        decimals=2,
        better=1,
    ),
    "at_risk": Label(
        Text("Volume at risk", "Volume em risco"),
        Text(
            "On a mean day, the share of the litres on trips that miss a window or end past the truck's day.",
            "Em um dia médio, a parte dos litros em viagens que perdem uma janela ou estouram a jornada.",
        ),
        "%",
        decimals=1,
    ),
    "overtime": Label(
        Text("Overtime", "Tempo excedido"),
        Text(
            "On a mean day, the minutes past the end of their day, over all trucks.",
            "Em um dia médio, os minutos além do fim da jornada, somando todos os caminhões.",
        ),
        "min",
    ),
    "overruns": Label(
        Text("Trucks that overrun", "Jornadas estouradas"),
        Text(
            "On a mean day, the trucks back after their shift, their longest day or the base's closing.",
            "Em um dia médio, caminhões que voltam após o turno, a jornada máxima ou o fechamento da base.",
        ),
        decimals=1,
    ),
    "missed_windows": Label(
        Text("Windows missed", "Janelas perdidas"),
        Text(
            "On a mean day, the stops reached after the client's window has closed.",
            "Em um dia médio, as paradas alcançadas depois de fechada a janela do cliente.",
        ),
        decimals=1,
    ),
}
_STATISTICS = {"worst": Text("worst", "pior"), "mean": Text("mean", "média"), "best": Text("best", "melhor")}
_MAIN_MEASURES = ("unmet", "idle", "extra_visits", "km", "idle_km", "trucks_used", "score")


@dataclass(frozen=True)
class Scale:
    """How measures are written: volumes in litres, given `unit_litres`, or else in the study's units."""

    unit_litres: float | None = None

    @classmethod
    def of(cls, days: Days) -> "Scale":
        """Litres, unless the days' units differ."""
        sizes = {day.unit_litres for day in days.values()}
        return cls(sizes.pop() if len(sizes) == 1 else None)

    def label(self, measure: str) -> Label:
        """With enough decimals for a mean."""
        label = MEASURES[measure]
        if label.in_units and self.unit_litres is None:
            label = replace(label, unit=label.unit.replace("L", tr("units", "unid.")), in_units=False)
        counted = measure in ("unmet", "idle", "extra_visits", "trucks_used") and not label.in_units
        return replace(label, decimals=2) if counted else label

    def amount(self, measure: str, value: float) -> float:
        return self.label(measure).amount(value, self.unit_litres or 1)

    def write(self, measure: str, value: float, signed: bool = False) -> str:
        """Without the unit, and without decimals that are all zero."""
        if math.isnan(value):
            return MISSING
        label, amount = self.label(measure), self.amount(measure, value)
        return replace(label, unit="", decimals=label.decimals if amount % 1 else 0).write(amount, signed)


def parameter_name(name: str) -> str:
    return str(PARAMETERS[name].label)


def parameter_value(value: float) -> str:
    return tr("{value:,.6g}", "{value:,.6g}", value=value)


def outline(design: Design) -> str:
    """Such as `3 days × 6 configurations × 25 seeds = 450 runs`."""
    days, variants = len(design.days), len(design.variants)
    factors = [_counted(days, Text("day", "dia"), Text("days", "dias"))]
    if design.kind == "study":
        factors.append(tr("{n} configurations", "{n} configurações", n=variants))
    elif design.kind == "sweep":
        factors.append(_counted(variants, Text("point", "ponto"), Text("points", "pontos")))
    factors.append(_counted(design.runs, Text("seed", "semente"), Text("seeds", "sementes")))
    return (
        f"{' × '.join(factors)} = {_counted(design.size, Text('run', 'execução'), Text('runs', 'execuções'))}"
    )


def _counted(count: int, one: Text, many: Text) -> str:
    return f"{number(count)} {one if count == 1 else many}"


def progress_text(experiment: Experiment) -> str:
    """Such as `120 of 450 runs, 1 failed, about 4 min left`."""
    parts = [tr("{ended:,} of {size:,} runs", "{ended:,} de {size:,} execuções", **vars(experiment))]
    if experiment.failed:
        parts.append(tr("{failed:,} failed", "{failed:,} com falha", failed=experiment.failed))
    if experiment.running and experiment.seconds_left is not None:
        parts.append(
            tr("about {time} left", "faltam cerca de {time}", time=duration(experiment.seconds_left))
        )
    elif experiment.running and experiment.scheduler:
        parts.append(tr("waiting for the cluster's workers", "à espera dos workers do cluster"))
    return ", ".join(parts)


def left_out_note(design: Design) -> str:
    return tr(
        "Points left out because LimMin would be above LimMax: {n:,}.",
        "Pontos deixados de fora porque LimMin ficaria maior que LimMax: {n:,}.",
        n=design.left_out,
    )


def no_score_note() -> str:
    return tr(
        "The weights vary, so scores are not shown: they cannot be compared. Compare the figures.",
        "Os pesos variam, por isso as pontuações não aparecem: não são comparáveis. Compare os indicadores.",
    )


def pareto_note() -> str:
    return tr(
        "● marks the Pareto front: no other point is better on demand delivered or on empty running without "
        "being worse on the other.",
        "● marca a fronteira de Pareto: nenhum outro ponto é melhor em demanda atendida ou em "
        "volume ocioso × distância sem ser pior no outro.",
    )


def published_note(day: Scenario) -> str:
    return tr(
        "In brackets, the study's published figures. They were measured on a different day: "
        "its day {number}, with {units} units of 5,000 L, {clients} clients and {trucks} trucks.",
        "Entre parênteses, os valores publicados no estudo. Foram medidos em outro dia: o cenário {number}, "
        "com {units} unidades de 5.000 L, {clients} clientes e {trucks} caminhões.",
        **vars(nearest_published(day)),
    )


def study_text(runs: pd.DataFrame, label: str, day: Scenario, scale: Scale) -> pd.DataFrame:
    """The study's table for one day, each cell as `ours (published)`."""
    table, theirs = study_table(runs, label, day), Scale(scale.unit_litres and STUDY_UNIT_LITRES)
    text = {
        "Config.": [name if statistic == "worst" else "" for name, statistic in table.index],
        " ": [str(_STATISTICS[statistic]) for _, statistic in table.index],
    }
    for figure in STUDY_FIGURES:
        text[scale.label(figure).title] = [
            f"{scale.write(figure, ours)} ({theirs.write(figure, published)})"
            for ours, published in table[figure].to_numpy()
        ]
    return pd.DataFrame(text)


def verdicts(runs: pd.DataFrame, scale: Scale, day: str | None = None) -> list[tuple[Finding, pd.DataFrame]]:
    """Each conclusion's finding, with a row of evidence for each of its claims."""
    labels = list(runs["scenario"].unique())
    daily = [findings(runs, label) for label in labels] if day is None and len(labels) > 1 else []
    found = []
    for place, finding in enumerate(findings(runs, day)):
        rows = [_evidence_row(evidence, scale) for evidence in finding.evidence]
        for line, row in enumerate(rows if daily else ()):
            holding = sum(own[place].evidence[line].verdict is Verdict.holds for own in daily)
            row[tr("Days where it holds", "Dias em que vale")] = f"{holding}/{len(daily)}"
        found.append((finding, pd.DataFrame(rows)))
    return found


def _evidence_row(evidence: Evidence, scale: Scale) -> dict[str, str]:
    claim, measure = evidence.claim, evidence.claim.measure
    sign = {"lower": "<", "far higher": "≫", "alike": "≈"}[claim.relation]
    whole = "A" not in "".join(claim.these + claim.those).replace("A1", "")
    these, those = (", ".join(c[:2] if whole else c[3:] for c in side) for side in (claim.these, claim.those))
    low, high = (scale.write(measure, end, signed=True) for end in (evidence.low, evidence.high))
    return {
        tr("Figure", "Indicador"): scale.label(measure).title,
        tr("Claim", "Afirmação"): f"{these} {sign} {those}",
        tr("Means", "Médias"): " / ".join(scale.write(measure, v) for v in (evidence.these, evidence.those)),
        tr("Difference", "Diferença"): scale.write(measure, evidence.difference, signed=True),
        tr("95% interval", "Intervalo de 95%"): (
            tr("too few seeds", "poucas sementes")
            if math.isnan(evidence.low)
            else tr("{low} to {high}", "{low} a {high}", low=low, high=high)
        ),
        tr("Verdict", "Veredito"): str(evidence.verdict.value),
    }


def points_text(design: Design, points: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """A sweep's `points_table`, best first if the scores may be compared."""
    if design.one_score:
        points = points.sort_values("score", kind="stable")
    text = {parameter_name(name): points[name].map(parameter_value) for name in design.varied}
    front = points["front"].map({True: "●", False: ""})
    return pd.DataFrame({**text, **_main_measures(points, scale), "Pareto": front})


def batch_text(runs: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """Each day's best run."""
    best = best_runs(runs)
    names = {tr("Day", "Dia"): best["scenario"], tr("Seed", "Semente"): best["seed"].map(str)}
    return pd.DataFrame({**names, **_main_measures(best, scale)})


def _main_measures(table: pd.DataFrame, scale: Scale) -> dict[str, list[str]]:
    return {
        scale.label(name).title: [scale.write(name, value) for value in table[name]]
        for name in _MAIN_MEASURES
        if name in table
    }
