"""Which part of the page is open. It is kept in the address, as `?view=sweep` or `?experiment=3`."""

import streamlit as st

from brvrp.runs.experiments.stored import Experiments
from brvrp.text import Text, language, tr

_VIEWS = {
    "study": Text("Repeat the study", "Repetir o estudo"),
    "sweep": Text("Sweep parameters", "Varrer parâmetros"),
    "results": Text("Results", "Resultados"),
}


def pick_view(stored: Experiments) -> str:
    """The results if there are any, unless the address asks for a form."""
    view = st.query_params.get("view", "")
    if view not in _VIEWS:
        view = "results" if "experiment" in st.query_params or stored.all() else "study"
    names = {name: str(text) for name, text in _VIEWS.items()}
    key = f"experiments.view.{language()}"
    st.session_state[key] = view
    st.segmented_control(
        tr("View", "Seção"), list(_VIEWS), format_func=names.__getitem__,
        key=key, required=True, label_visibility="collapsed",
        on_change=lambda: st.query_params.update(view=st.session_state[key]),
    )  # fmt: skip
    return view


def open_results(experiment: int) -> None:
    st.query_params.from_dict({"experiment": str(experiment)})
