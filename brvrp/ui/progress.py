"""A background job, as a bar that moves."""

from collections.abc import Callable
from typing import NoReturn

import streamlit as st

from brvrp.runs.jobs import Job
from brvrp.runs.status import Status
from brvrp.text import tr
from brvrp.ui import state
from brvrp.ui.pages import fragment

REFRESH_SECONDS = 0.7


def watch_job(id: int, draw: Callable[[Job], None] | None = None, *, stoppable: bool = True) -> bool:
    """Show an active job's progress and a stop button, and rerun the whole page when it ends.

    `draw` adds whatever else should follow the job. One that has ended shows nothing, and gives `False`.
    """
    if active := state.jobs().get(id).status.active:
        fragment(_watch, run_every=REFRESH_SECONDS)(id, draw, stoppable)
    return active


def wait_for_plan(job: int, *, stoppable: bool = True) -> NoReturn:
    """End the page with a solving job's progress, and rerun it as soon as the run has a plan."""

    def look(solving: Job) -> None:
        if solving.run and state.store().run(solving.run).figures:
            st.rerun()

    fragment(_watch, run_every=REFRESH_SECONDS)(job, look, stoppable)
    st.stop()


def _watch(id: int, draw: Callable[[Job], None] | None, stoppable: bool) -> None:
    job = next((job for job in state.jobs().active() if job.id == id), None)
    if job is None:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(max(float(job.progress.get("fraction") or 0), 0), 1), _doing(job))
        if stoppable:
            st.button(
                tr("Stop", "Parar"),
                icon=":material/stop_circle:",
                key=f"stop.{id}",
                help=tr("Ends now, and keeps what was found.", "Encerra agora e guarda o que já encontrou."),
                disabled=job.stopping,
                on_click=state.jobs().stop,
                args=(id,),
            )
    if draw:
        draw(job)


def _doing(job: Job) -> str:
    if job.stopping:
        return tr("Stopping…", "Parando…")
    if job.status is Status.queued:
        ahead = sum(other.id < job.id for other in state.jobs().active())
        return tr(
            "Queued until the cores are free: {n:,} ahead",
            "Na fila até os núcleos ficarem livres: {n:,} à frente",
            n=ahead,
        )
    if job.progress.get("phase") == "compiling":
        return tr(
            "Compiling the solver, the first time only…",
            "Compilando o solver, só na primeira vez…",
        )
    if job.progress.get("fraction") is None:
        return tr("Working…", "Calculando…") if job.progress else tr("Starting…", "Iniciando…")
    return tr("Working: {done:.0%}", "Calculando: {done:.0%}", done=job.progress["fraction"])
