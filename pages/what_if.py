"""What if: changes to the fleet, the bases, the demand or the limits, against today over many days."""

import streamlit as st

from brvrp import ui
from brvrp.runs.experiments.stored import Experiments
from brvrp.text import language, tr
from brvrp.ui.inputs import bound
from brvrp.ui.what_if import answers, questions

beside = ui.header(
    "what_if",
    "Try a decision on many days, and see whether it really beats today.",
    "Teste uma decisão em vários dias e veja se ela é mesmo melhor que hoje.",
    beside=0.45,
)
views = {
    "cases": (tr("Compare cases", "Comparar casos"), questions.cases),
    "fleet": (tr("Smallest fleet", "Menor frota"), questions.fleet),
    "answers": (tr("Answers", "Respostas"), answers.show),
}
if (view := st.query_params.get("view", "")) not in views:
    view = "answers" if "experiment" in st.query_params else "cases"
beside.container(horizontal=True, horizontal_alignment="right").segmented_control(
    tr("View", "Seção"), list(views), format_func=lambda name: views[name][0],
    required=True, label_visibility="collapsed",
    **bound(f"what_if.view.{language()}", view, lambda name: st.query_params.update(view=name), "default"),
)  # fmt: skip
views[view][1](Experiments(ui.store()))
