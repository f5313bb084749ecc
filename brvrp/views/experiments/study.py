"""A study's tables and verdicts, as formatted text."""

import math

import pandas as pd

from brvrp.model import Scenario
from brvrp.model.settings import PRESETS
from brvrp.runs.experiments.conclusions import Claim, Evidence, Finding, Verdict, findings
from brvrp.runs.experiments.design import CONFIGURATIONS, Design
from brvrp.runs.experiments.tables import STUDY_FIGURES, nearest_published, study_table
from brvrp.text import Text, tr
from brvrp.views.experiments.measures import STUDY_UNIT_LITRES, Scale

_STATISTICS = {"worst": Text("worst", "pior"), "mean": Text("mean", "média"), "best": Text("best", "melhor")}


def configuration_rows() -> list[list[str]]:
    """A heading, then what each of the study's configurations is."""
    allocations = {
        "A1": tr("perfect for truck and client", "perfeita no caminhão e no cliente"),
        "A2": tr("perfect for client", "perfeita no cliente"),
        "A3": tr("free", "livre"),
    }
    rows = [
        [
            "",
            tr("Decoding", "Decodificação"),
            tr("Both limits", "Os dois limites"),
            tr("Allocation", "Alocação"),
        ]
    ]
    for name in CONFIGURATIONS:
        preset, allocation = name.split("/")
        decoding, cut_factor, _ = PRESETS[preset]
        limits = tr("on", "ligados") if cut_factor else tr("off", "desligados")
        rows.append([name, decoding, limits, allocations[allocation]])
    return rows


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


def published_note(day: Scenario) -> str:
    return tr(
        "In brackets, the study's published figures. They were measured on a different day: "
        "its day {number}, with {units} units of 5,000 L, {clients} clients and {trucks} trucks.",
        "Entre parênteses, os valores publicados no estudo. Foram medidos em outro dia: o cenário {number}, "
        "com {units} unidades de 5.000 L, {clients} clientes e {trucks} caminhões.",
        **nearest_published(day)._asdict(),
    )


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


def claim_text(claim: Claim) -> str:
    """Such as `C1, C3 < C2, C4` or `A3 ≫ A1`: configurations are named by the part in which they differ."""
    sides = [[name.split("/") for name in side] for side in (claim.these, claim.those)]
    part = 1 if len({preset for side in sides for preset, _ in side}) == 1 else 0
    sign = {"lower": " < ", "far higher": " ≫ ", "alike": " ≈ "}[claim.relation]
    return sign.join(", ".join(name[part] for name in side) for side in sides)


def _evidence_row(evidence: Evidence, scale: Scale) -> dict[str, str]:
    measure = evidence.claim.measure
    low, high = (scale.write(measure, end, signed=True) for end in (evidence.low, evidence.high))
    return {
        tr("Figure", "Indicador"): scale.label(measure).title,
        tr("Claim", "Afirmação"): claim_text(evidence.claim),
        tr("Means", "Médias"): " / ".join(scale.write(measure, v) for v in (evidence.these, evidence.those)),
        tr("Difference", "Diferença"): scale.write(measure, evidence.mean, signed=True),
        tr("95% interval", "Intervalo de 95%"): (
            tr("too few seeds", "poucas sementes")
            if math.isnan(evidence.low)
            else tr("{low} to {high}", "{low} a {high}", low=low, high=high)
        ),
        tr("Verdict", "Veredito"): str(evidence.verdict.value),
    }


def method_note(design: Design) -> str:
    return tr(
        "Differences are taken seed by seed and averaged over the days. A claim holds if its whole interval "
        "agrees with it. ≫ is more than double and more than one above; ≈ is within one, or a quarter if "
        "that is larger. Conclusion 6 replays each plan with spreads of {driving:.0%} in driving, "
        "{loading:.0%} in loading and {unloading:.0%} in unloading.",
        "As diferenças são tomadas semente a semente, na média dos dias. Uma afirmação se confirma se todo o "
        "seu intervalo concorda com ela. ≫ é mais que o dobro e mais de um acima; ≈ é até um de diferença, "
        "ou um quarto se for maior. A conclusão 6 simula cada plano com variações de {driving:.0%} no "
        "percurso, {loading:.0%} na carga e {unloading:.0%} na descarga.",
        **dict(design.spread),
    )
