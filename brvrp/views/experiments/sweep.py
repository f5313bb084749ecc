"""The tables of a sweep and of a batch, as formatted text."""

from collections.abc import Sequence

import pandas as pd

from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.tables import best_runs
from brvrp.text import tr
from brvrp.views.experiments.measures import MEASURES, Scale
from brvrp.views.experiments.summary import parameter_name, parameter_value, variant_name

_MAIN_MEASURES = ("unmet", "idle", "extra_visits", "km", "idle_km", "trucks_used", "score")
_SHOWN_WITH = {
    "reserve": ("at_risk", "overtime"),
    "bays": ("queue_minutes", "at_risk"),
    "weights.urgent_unmet": ("urgent_unmet",),
    "weights.cost": ("cost",),
    "weights.share_gap": ("share_gap",),
}
"""What a parameter is varied for, where the main measures would not tell."""


def points_text(design: Design, points: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """A sweep's `points_table`, best first if the scores may be compared."""
    if design.one_score:
        points = points.sort_values("score", kind="stable")
    text = {parameter_name(name): points[name].map(parameter_value) for name in design.varied}
    if not text:  # the limits of a recommendation, which have names
        names = {variant.label: variant_name(variant) for variant in design.variants}
        text[tr("Limits", "Limites")] = points.index.to_series().map(names)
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
    """Urgent orders and costs appear only where there are any."""
    present = [name for name in ("urgent_unmet", "cost") if (table[name] > 0).any()]
    return {
        scale.label(name).title: [scale.write(name, value) for value in table[name]]
        for name in dict.fromkeys([*_MAIN_MEASURES, *present, *more])
        if name in table
    }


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
