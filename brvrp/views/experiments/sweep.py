"""The tables of a sweep and of a batch, as formatted text."""

import pandas as pd

from brvrp.runs.experiments.design import Design
from brvrp.runs.experiments.tables import best_runs
from brvrp.text import tr
from brvrp.views.experiments.measures import Scale
from brvrp.views.experiments.summary import parameter_name, parameter_value

_MAIN_MEASURES = ("unmet", "idle", "extra_visits", "km", "idle_km", "trucks_used", "score")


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
