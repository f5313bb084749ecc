"""A study's results: verdicts, tables and box plots."""

import pandas as pd
import streamlit as st

from brvrp.runs.experiments.conclusions import Verdict
from brvrp.runs.experiments.stored import Experiment
from brvrp.runs.experiments.tables import STUDY_FIGURES, finished
from brvrp.text import Text, tr
from brvrp.ui import say
from brvrp.ui.experiments import chosen
from brvrp.ui.inputs import held
from brvrp.ui.widgets import show_frame
from brvrp.views.experiments.charts import box_plot
from brvrp.views.experiments.measures import Scale
from brvrp.views.experiments.study import method_note, published_note, study_text, verdicts

_PARTS = {
    "verdicts": Text("Conclusions", "Conclusões"),
    "tables": Text("Tables", "Tabelas"),
    "boxes": Text("Box plots", "Diagramas de caixa"),
}
_BADGES = {
    Verdict.holds: ":blue-badge[:material/check: {}]",
    Verdict.partly: ":violet-badge[:material/contrast: {}]",
    Verdict.fails: ":red-badge[:material/close: {}]",
    Verdict.unclear: ":gray-badge[:material/question_mark: {}]",
}


def show(experiment: Experiment, runs: pd.DataFrame) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        names = {name: str(text) for name, text in _PARTS.items()}
        keeping = held("experiments.part", "verdicts")
        part = st.pills(
            tr("Show", "Mostrar"), list(names), required=True, format_func=names.__getitem__, **keeping
        )
        day = _pick_day_or_all(experiment, runs) if part == "verdicts" else chosen.pick_day(experiment, runs)
        in_units = st.toggle(
            tr("In the study's units", "Nas unidades do estudo"),
            help=tr("A unit is 5,000 L in the study.", "No estudo, uma unidade são 5.000 L."),
            key="experiments.in_units",
        )
    scale = Scale() if in_units else Scale.of(experiment.days)
    if part == "verdicts" or day is None:
        _verdicts(experiment, runs, day, scale)
    elif part == "tables":
        st.caption(published_note(experiment.days[day]))
        show_frame(study_text(runs, day, experiment.days[day], scale), 2)
    else:
        _boxes(experiment, runs, day, scale)


def _pick_day_or_all(experiment: Experiment, runs: pd.DataFrame) -> str | None:
    if len(experiment.labels) == 1:
        return None
    return st.selectbox(
        tr("Day", "Dia"), finished(runs)["scenario"].unique(), None,
        placeholder=tr("All days", "Todos os dias"), key=f"experiments.of_day.{experiment.id}", width=260,
    )  # fmt: skip


def _verdicts(experiment: Experiment, runs: pd.DataFrame, day: str | None, scale: Scale) -> None:
    for finding, evidence in verdicts(runs, scale, day):
        badge = _BADGES[finding.verdict].format(finding.verdict.value)
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**{finding.conclusion.number}\\. {finding.conclusion.text}** &nbsp;{badge}")
            show_frame(evidence, 2)
    st.caption(method_note(experiment.design))


def _boxes(experiment: Experiment, runs: pd.DataFrame, day: str, scale: Scale) -> None:
    best = finished(runs, day)["score"].idxmin()
    chosen.actions(experiment, runs, chosen.chosen_run(experiment, day, int(best)))
    say.caption(
        "Each dot is a run: click one to choose it. ◇ is the study's published mean, from a different day.",
        "Cada ponto é uma execução: clique para escolhê-la. ◇ é a média publicada no estudo, de outro dia.",
    )
    measures = (*STUDY_FIGURES, "at_risk", "overtime")
    for pair in zip(measures[::2], measures[1::2], strict=True):
        for column, measure in zip(st.columns(2), pair, strict=True):
            with column:
                figure = box_plot(runs, day, experiment.days[day], measure, scale)
                chosen.clickable_chart(experiment, figure, measure)
