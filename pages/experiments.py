"""Experiments: repeat the study, sweep the parameters, and read the results."""

import streamlit as st

from brvrp import ui
from brvrp.runs.experiments.stored import Experiments
from brvrp.text import language, tr
from brvrp.ui.experiments import forms, results
from brvrp.ui.inputs import bound

ui.header(
    "experiments",
    "Repeat the study on your days, or look for the parameters that suit your base.",
    "Repita o estudo com os seus dias ou procure os parâmetros que servem à sua base.",
)
stored = Experiments(ui.store())
views = {
    "study": (tr("Repeat the study", "Repetir o estudo"), forms.study),
    "sweep": (tr("Sweep parameters", "Varrer parâmetros"), forms.sweep),
    "results": (tr("Results", "Resultados"), results.show),
}
if (view := st.query_params.get("view", "")) not in views:
    view = "results" if "experiment" in st.query_params or stored.all() else "study"
st.segmented_control(
    tr("View", "Seção"), list(views), format_func=lambda name: views[name][0],
    required=True, label_visibility="collapsed",
    **bound(f"view.{language()}", view, lambda name: st.query_params.update(view=name), "default"),
)  # fmt: skip
views[view][1](stored)
