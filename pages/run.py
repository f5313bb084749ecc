"""Run: choose the settings, start a search, watch it, and manage the runs."""

import streamlit as st

from brvrp import ui
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME
from brvrp.text import tr
from brvrp.ui import day_account, inputs, pickers, prices_form
from brvrp.ui.offers import fill_is_open, offer_min_fill
from brvrp.ui.run import run_list, run_panel, search_form
from brvrp.views import labels

ui.header(
    "run",
    "Runs go on in the background and are kept: you can leave this page, or close it.",
    "As execuções seguem em segundo plano e ficam guardadas: você pode sair desta página, ou fechá-la.",
)


def start() -> None:
    inputs.take_in()
    name, st.session_state["run.name"] = st.session_state.get("run.name"), ""
    pickers.keep_run(submit_solve(ui.store(), ui.current_day(), ui.current_settings(), name=name))


def show_advice() -> None:
    """What the planner should know before this day is run with these settings."""
    day, settings = ui.current_day(), ui.current_settings()
    offer_min_fill(day)
    day_account.question(day)
    for warning in labels.unused_weights(day, settings.weights):
        st.warning(str(warning), icon=":material/warning:")
    if settings.weights.cost:
        costless = not any(truck.cost for truck in day.trucks)
        with st.expander(
            tr("Costs and shares", "Custos e cotas"), expanded=costless, icon=":material/payments:"
        ):
            prices_form.offer_illustrative(day)
            prices_form.show(day)


with st.container(horizontal=True, gap="medium", wrap=False):
    form, panel = st.container(width=320, gap="xsmall", key="form"), st.container()

with form:
    waiting = fill_is_open(ui.pick_day())
    search_form.essentials()
    st.text_input(
        tr("Name of the new run", "Nome da nova execução"),
        key="run.name",
        persist_state="session",
        max_chars=MAX_NAME,
        placeholder=tr("optional", "opcional"),
        help=tr("To tell it from the others in lists.", "Para distingui-la das outras nas listas."),
    )
    start_label = tr("Start the run", "Iniciar a execução")
    st.button(
        start_label,
        icon=":material/play_arrow:",
        type="primary",
        width="stretch",
        on_click=start,
        disabled=waiting,
    )
    search_form.details()

with panel, st.container():
    show_advice()

ui.jobs().tend()
if runs := ui.store().runs():
    with panel:
        run = pickers.asked_run() or pickers.current_run() or runs[0]
        pickers.run_box(tr("Run", "Execução"), runs, run)
        run_panel.show(run)
    st.subheader(tr("All runs", "Todas as execuções"))
    run_list.show(runs)
else:
    panel.info(tr("Start a run, and watch it here.", "Inicie uma execução e acompanhe-a aqui."))
