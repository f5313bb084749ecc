"""The first plans, which the product computes by itself so that no page opens empty."""

import threading

import streamlit as st

from brvrp.model import Settings
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import Run
from brvrp.text import tr
from brvrp.ui import say, state
from brvrp.ui.pages import link
from brvrp.ui.progress import wait_for_plan

_SETTINGS = (Settings(solver="ga"), Settings(solver="hybrid", seconds=5))
"""Two solvers, so that there is something to compare."""

_starting = threading.Lock()


def start_on_first_use() -> None:
    """Start the sample runs in a store that has never had a run, whichever page is open."""
    with _starting:
        if not state.store().query("SELECT 1 FROM sqlite_sequence WHERE name = 'runs'"):
            _start()


def _start() -> None:
    for settings in _SETTINGS:
        submit_solve(state.store(), state.sample(state.FIRST_DAY)[0], settings)


def runs_with_plans() -> list[Run]:
    """The runs that have a plan, newest first. While there is none, the page waits here for the first."""
    with _starting:
        state.jobs().tend()
        if not (runs := state.store().runs()):
            _start()
            runs = state.store().runs()
    if planned := [run for run in runs if run.figures]:
        return planned
    coming = [run.job for run in runs if run.status.active and run.job]
    if coming:
        say.info(
            "**The first plan is being computed**, and will appear here by itself. On first use the "
            "solver is compiled for this computer, which happens only once.",
            "**O primeiro plano está sendo calculado** e aparecerá aqui sozinho. No primeiro uso o "
            "solver é compilado para este computador, o que só acontece uma vez.",
            icon="hourglass_top",
        )
        wait_for_plan(coming[-1], stoppable=False)
    else:
        say.info("No run has a plan yet.", "Nenhuma execução tem um plano ainda.")
        link("run", tr("See what became of each", "Ver o que houve com cada uma"))
        if st.button(tr("Compute a sample plan", "Calcular um plano de exemplo"), type="primary"):
            _start()
            st.rerun()
    st.stop()
