"""A sweep's results: a heatmap, the Pareto front and a table. The other kinds have only the table."""

import pandas as pd
import streamlit as st

from brvrp import ui
from brvrp.runs.experiments.stored import Experiment
from brvrp.runs.experiments.tables import best_runs, comparable_measures, points_table
from brvrp.text import tr
from brvrp.ui import say
from brvrp.ui.experiments import chosen
from brvrp.views.experiments.charts import curve, heatmap, pareto_chart
from brvrp.views.experiments.measures import MEASURES, Scale
from brvrp.views.experiments.report import aims, batch_text, no_score_note, pareto_note, points_text
from brvrp.views.experiments.summary import parameter_name, parameter_value


def show(experiment: Experiment, runs: pd.DataFrame) -> None:
    design = experiment.design
    with st.container(horizontal=True):
        day = chosen.pick_day(experiment, runs)
        scale, points = Scale.of({day: experiment.days[day]}), points_table(design, runs, day)
        measure = _pick_measure(experiment, points)
        axes = _pick_axes(experiment)
        shown = points if design.sampled else _slice(experiment, points, axes)
    best = points.sort_values("score" if design.one_score else ["unmet", "idle_km"])["run"].iloc[0]
    number = chosen.chosen_run(experiment, day, int(best))
    label = design.variants[design.trial(number).variant].label
    chosen.actions(experiment, runs, number)
    left, right = st.columns(2, gap="medium")
    with left:
        if shown.empty:
            say.info("No run has these values.", "Nenhuma execução tem esses valores.")
        elif len(axes) == 1:
            chosen.clickable_chart(experiment, curve(shown, axes[0], measure, scale, chosen=label), "curve")
        else:
            figure = heatmap(shown, axes[0], axes[1], measure, scale, sampled=design.sampled, chosen=label)
            chosen.clickable_chart(experiment, figure, "heatmap")
    with right:
        chosen.clickable_chart(experiment, pareto_chart(points, scale, chosen=label), "pareto")
    explained = tr(
        "Figures are means over the seeds. Click a cell, a point or a row to choose its median run.",
        "Os valores são médias das sementes. Clique em uma célula, ponto ou linha para escolher sua execução "
        "mediana.",
    )
    st.caption(" ".join([explained, pareto_note(), "" if design.one_score else no_score_note()]))
    table = points_text(design, points, scale)
    chosen.clickable_table(experiment, table, list(points["run"][table.index]), day)


def _pick_measure(experiment: Experiment, points: pd.DataFrame) -> str:
    recorded = [name for name in comparable_measures(experiment.design) if points[name].notna().any()]
    names = {name: str(MEASURES[name].name) for name in recorded}
    about = ["at_risk"] if "reserve" in experiment.design.varied else []
    first = next(name for name in (*about, "score", *aims(experiment.design), "idle_km") if name in names)
    explained = tr("In the heatmap, darker is better.", "No mapa de calor, mais escuro é melhor.")
    return ui.choice(tr("Figure", "Indicador"), names, first, key="measure", help=explained, width=260)


def _pick_axes(experiment: Experiment) -> list[str]:
    """The parameters across and up, which need choosing only if there are more than two."""
    names = {name: parameter_name(name) for name in experiment.design.varied}
    if len(names) <= 2:
        return list(names)
    axes: list[str] = []
    for side, label in enumerate((tr("Across", "Eixo horizontal"), tr("Up", "Eixo vertical"))):
        options = {name: title for name, title in names.items() if name not in axes}
        axes.append(ui.choice(label, options, next(iter(options)), key=f"axis.{side}", width=200))
    return axes


def _slice(experiment: Experiment, points: pd.DataFrame, axes: list[str]) -> pd.DataFrame:
    """The points of a grid at one value of each parameter that is not on an axis."""
    for name in experiment.design.varied:
        if name not in axes:
            values = sorted({variant.point[name] for variant in experiment.design.variants})
            options, middle = {value: parameter_value(value) for value in values}, values[len(values) // 2]
            value = ui.choice(parameter_name(name), options, middle, key=f"fixed.{name}", width=160)
            points = points[points[name] == value]
    return points


def show_limits(experiment: Experiment, runs: pd.DataFrame) -> None:
    """A screening or a confirmation, day by day. The Cut factor page tells what they show together."""
    label = tr("Read the recommendation", "Ler a recomendação")
    ui.link("cut_factor", label, section="recommendation", recommendation=experiment.parent or experiment.id)
    show_variants(experiment, runs)


def show_cases(experiment: Experiment, runs: pd.DataFrame) -> None:
    """A what-if, day by day. Its own page pools the days."""
    ui.link("what_if", tr("Read the answer", "Ler a resposta"), experiment=experiment.parent or experiment.id)
    show_variants(experiment, runs)


def show_variants(experiment: Experiment, runs: pd.DataFrame) -> None:
    day = chosen.pick_day(experiment, runs)
    points = points_table(experiment.design, runs, day)
    table = points_text(experiment.design, points, Scale.of({day: experiment.days[day]}))
    numbers = [int(number) for number in points["run"][table.index]]
    chosen.actions(experiment, runs, chosen.chosen_run(experiment, day, numbers[0]))
    chosen.clickable_table(experiment, table, numbers, day)
    st.caption(pareto_note())


def show_batch(experiment: Experiment, runs: pd.DataFrame) -> None:
    numbers = [int(number) for number in best_runs(runs).index]
    chosen.actions(experiment, runs, chosen.chosen_run(experiment, None, numbers[0]))
    say.caption(
        "Each day's best plan. Click a row to choose it.",
        "O melhor plano de cada dia. Clique em uma linha para escolhê-lo.",
    )
    chosen.clickable_table(experiment, batch_text(runs, experiment.days), numbers, "batch")
