"""One experiment: how it stands, what can be done with it, and its results so far."""

from collections.abc import Callable

import streamlit as st

from brvrp import ui
from brvrp.model import Fault
from brvrp.runs.experiments import background
from brvrp.runs.experiments.stored import Experiment, Experiments
from brvrp.runs.experiments.tables import finished
from brvrp.runs.status import Status
from brvrp.text import language, speaking, tr
from brvrp.ui.experiments import address, findings, sweep
from brvrp.ui.experiments.forms import pick_scheduler
from brvrp.views.experiments.report import failures, runs_csv, workbook
from brvrp.views.experiments.summary import STANDINGS, budget_text, outline, progress_text, title

PROGRESS_SECONDS = 1.0
RESULTS_SECONDS = 4.0

_SHOWN_BY = {
    "study": findings.show,
    "sweep": sweep.show,
    "batch": sweep.show_batch,
    "screening": sweep.show_limits,
    "confirmation": sweep.show_limits,
}


def show(stored: Experiments) -> None:
    experiments = {str(experiment.id): experiment for experiment in stored.all()}
    asked = st.query_params.get("experiment")
    if asked is not None and asked not in experiments:
        st.warning(
            tr(
                "There is no experiment {id}; it may have been deleted.",
                "Não há experimento {id}; ele pode ter sido excluído.",
                id=ui.md(asked[:40]),
            )
        )
    if not experiments:
        st.info(
            tr(
                "No experiment yet. Start one under Repeat the study or Sweep parameters.",
                "Ainda não há experimentos. Inicie um em Repetir o estudo ou em Varrer parâmetros.",
            )
        )
        return
    experiment = experiments.get(asked or "") or next(iter(experiments.values()))
    status, error = background.standing(experiment)
    experiment = experiment.reread()  # as it stands now that its status is known
    with st.container(horizontal=True, vertical_alignment="bottom"):
        titles = {other.id: title(other) for other in experiments.values()}
        ui.choice(
            tr("Experiment", "Experimento"), titles, experiment.id, address.open_results,
            key="experiment", label_visibility="collapsed",
        )  # fmt: skip
        _downloads(experiment)
        _delete(experiment)
    with st.container():  # always there, so that the results are not drawn anew when the bar goes
        if status.active or not experiment.complete:
            follow = ui.fragment(_progress, run_every=PROGRESS_SECONDS if status.active else None)
            follow(stored, experiment.id, status)
        if error:
            ui.show_faults([Fault(error)])
    ui.fragment(_results, run_every=RESULTS_SECONDS if status.active else None)(stored, experiment.id)
    st.caption(f"{outline(experiment.design)} ({budget_text(experiment.design)}).")


def _downloads(experiment: Experiment) -> None:
    spoken = language()

    def later(make: Callable[[Experiment], bytes]) -> Callable[[], bytes]:
        def made() -> bytes:
            with speaking(spoken):
                return make(experiment.reread())

        return made

    files = {
        "Excel": ("xlsx", lambda now: workbook(now, now.table())),
        "CSV": ("csv", lambda now: runs_csv(now.table())),
    }
    for label, (suffix, make) in files.items():
        name = f"{experiment.kind}-{experiment.id}.{suffix}"
        st.download_button(label, later(make), name, icon=":material/download:", on_click="ignore")


def _delete(experiment: Experiment) -> None:
    with st.popover(
        tr("Delete", "Excluir"), icon=":material/delete:", key=f"experiments.delete.{experiment.id}"
    ):
        st.write(
            tr("Runs that you opened from it are kept.", "As execuções abertas a partir dele são mantidas.")
        )
        if st.button(tr("Delete this experiment", "Excluir este experimento"), type="primary"):
            background.cancel(experiment)
            experiment.delete()
            st.query_params.clear()
            st.rerun()


def _progress(stored: Experiments, id: int, drawn: Status) -> None:
    """Draws the whole page again once the experiment no longer stands as it was `drawn`."""
    status, _ = background.standing(stored.get(id))
    experiment = stored.get(id)
    if status.active != drawn.active:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(experiment.ended / experiment.size, f"{STANDINGS[status]}: {progress_text(experiment)}")
        if status.active:
            explained = tr("Finished runs are kept.", "As execuções concluídas são mantidas.")
            if st.button(tr("Stop", "Parar"), icon=":material/stop_circle:", help=explained):
                background.cancel(experiment)
            return
        scheduler = pick_scheduler()
        explained = tr(
            "Does the missing and the failed runs.", "Faz as execuções que faltam e as que falharam."
        )
        if st.button(tr("Resume", "Retomar"), type="primary", icon=":material/play_arrow:", help=explained):
            background.submit(experiment, scheduler)
            st.rerun()


def _results(stored: Experiments, id: int) -> None:
    experiment = stored.get(id)
    runs = experiment.table()
    ui.show_faults(failures(runs), warning=True)
    if not finished(runs).empty:
        _SHOWN_BY[experiment.kind](experiment, runs)
    elif background.standing(experiment)[0].active:
        st.info(
            tr(
                "Results appear here as the runs end; on first use, after compiling the "
                "solver. You may close this page: the experiment goes on.",
                "Os resultados aparecem aqui à medida que as execuções terminam; no primeiro uso, após "
                "compilar o solver. Pode fechar esta página: o experimento continua.",
            )
        )
    else:
        st.info(tr("No run has finished.", "Nenhuma execução foi concluída."))
