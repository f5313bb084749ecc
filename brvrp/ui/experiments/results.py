"""One experiment: how it stands, what can be done with it, and its results so far."""

from collections.abc import Callable

import streamlit as st

from brvrp import ui
from brvrp.model import Fault
from brvrp.runs.experiments import runner
from brvrp.runs.experiments.stored import Experiment, Experiments
from brvrp.runs.experiments.tables import finished
from brvrp.runs.status import Status
from brvrp.text import tr
from brvrp.ui import say
from brvrp.ui.experiments import findings, sweep
from brvrp.ui.experiments.forms import pick_scheduler
from brvrp.ui.pickers import say_gone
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
    "comparison": sweep.show_variants,
    "what-if": sweep.show_cases,
    "fleet": sweep.show_cases,
}


def show(stored: Experiments) -> None:
    experiments = {str(experiment.id): experiment for experiment in stored.all()}
    asked = st.query_params.get("experiment")
    if asked is not None and asked not in experiments:
        say_gone(tr("experiment", "experimento"), asked)
    if not experiments:
        say.info(
            "No experiment yet. Start one under Repeat the study or Sweep parameters.",
            "Ainda não há experimentos. Inicie um em Repetir o estudo ou em Varrer parâmetros.",
        )
        return
    experiment = experiments.get(asked or "") or next(iter(experiments.values()))
    status, error = experiment.status, experiment.job and experiment.job.error
    with st.container(horizontal=True, vertical_alignment="bottom"):
        titles = {
            other.id: title(other)
            for other in experiments.values()
            if other is experiment or not (other.kind == "fleet" and other.parent)
        }
        ui.choice(
            tr("Experiment", "Experimento"), titles, experiment.id,
            lambda id: st.query_params.from_dict({"experiment": str(id)}),
            key="experiment", label_visibility="collapsed",
        )  # fmt: skip
        file = f"{experiment.kind}-{experiment.id}"
        ui.download("Excel", lambda: workbook(now := experiment.reread(), now.table()), f"{file}.xlsx")
        ui.download("CSV", lambda: runs_csv(experiment.reread().table()), f"{file}.csv")
        offer_deleting(experiment)
    with st.container():  # always there, so that the results are not drawn anew when the bar goes
        if status.active or not experiment.complete:
            follow(experiment, status, lambda: _standing(experiment))
        if error:
            ui.show_faults([Fault(error)])
    ui.fragment(_results, run_every=RESULTS_SECONDS if status.active else None)(stored, experiment.id)
    st.caption(f"{outline(experiment.design)} ({budget_text(experiment.design)}).")


def offer_deleting(experiment: Experiment) -> None:
    with st.popover(
        tr("Delete", "Excluir"), icon=":material/delete:", key=f"experiments.delete.{experiment.id}"
    ):
        st.write(
            tr("Runs that you opened from it are kept.", "As execuções abertas a partir dele são mantidas.")
        )
        if st.button(tr("Delete this experiment", "Excluir este experimento"), type="primary"):
            experiment.delete()
            st.query_params.clear()
            st.rerun()


def follow(experiment: Experiment, status: Status, standing: Callable[[], tuple[Status, float, str]]) -> None:
    """A bar that stops or resumes the work. `standing` gives its status, and how much is done."""

    def bar() -> None:
        now, share, words = standing()
        if now.active != status.active:
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(share, f"{STANDINGS[now]}: {words}")
            if now.active:
                explained = tr("Finished runs are kept.", "As execuções concluídas são mantidas.")
                if st.button(tr("Stop", "Parar"), icon=":material/stop_circle:", help=explained):
                    experiment.stop()
                return
            scheduler, label = pick_scheduler(), tr("Resume", "Retomar")
            explained = tr("Does the missing and the failed runs.", "Faz as que faltam e as que falharam.")
            if st.button(label, type="primary", icon=":material/play_arrow:", help=explained):
                runner.submit(experiment, scheduler)
                st.rerun()

    ui.fragment(bar, run_every=PROGRESS_SECONDS if status.active else None)()


def _standing(experiment: Experiment) -> tuple[Status, float, str]:
    now = experiment.reread()
    return now.status, now.ended / now.size, progress_text(now)


def say_that_results_are_coming() -> None:
    say.info(
        "Results appear here as the runs end; on first use, after compiling the "
        "solver. You may close this page: the experiment goes on.",
        "Os resultados aparecem aqui à medida que as execuções terminam; no primeiro uso, após "
        "compilar o solver. Pode fechar esta página: o experimento continua.",
    )


def _results(stored: Experiments, id: int) -> None:
    experiment = stored.get(id)
    runs = experiment.table()
    ui.show_faults(failures(runs), warning=True)
    if not finished(runs).empty:
        _SHOWN_BY[experiment.kind](experiment, runs)
    elif experiment.status.active:
        say_that_results_are_coming()
    else:
        say.info("No run has finished.", "Nenhuma execução foi concluída.")
