"""Run: choose the settings, start a search, watch it, and manage the runs."""

import streamlit as st

from brvrp import ui
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME
from brvrp.text import tr
from brvrp.ui import pickers, run_list, run_panel, search_form

ui.header(
    tr("Run", "Executar"),
    tr(
        "Runs go on in the background and are kept: you can leave this page, or close it.",
        "As execuções seguem em segundo plano e ficam guardadas: você pode sair desta página, ou fechá-la.",
    ),
)


def start() -> None:
    name = st.session_state.pop("run.name", None)
    st.session_state["run.name"] = ""
    st.query_params["run"] = str(submit_solve(ui.store(), ui.current_day(), ui.current_settings(), name=name))


with st.container(horizontal=True, gap="medium", wrap=False):
    form, panel = st.container(width=320, gap="xsmall", key="form"), st.container()

with form:
    ui.pick_day()
    search_form.essentials()
    st.text_input(
        tr("Name of the new run", "Nome da nova execução"),
        key="run.name",
        max_chars=MAX_NAME,
        placeholder=tr("optional", "opcional"),
        help=tr("To tell it from the others in lists.", "Para distingui-la das outras nas listas."),
    )
    start_label = tr("Start the run", "Iniciar a execução")
    st.button(start_label, icon=":material/play_arrow:", type="primary", width="stretch", on_click=start)
    search_form.details()

ui.jobs().tend()
if runs := ui.store().runs():
    with panel:
        run_panel.show(pickers.pick_any_run(runs))
    st.subheader(tr("All runs", "Todas as execuções"))
    run_list.show(runs)
else:
    panel.info(tr("Start a run, and watch it here.", "Inicie uma execução e acompanhe-a aqui."))
