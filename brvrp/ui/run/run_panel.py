"""One run: its progress, its figures, how they came down, and what can be done with it."""

from contextlib import suppress

import streamlit as st

from brvrp.io.json_files import plan_json, scenario_json
from brvrp.model import InputError
from brvrp.runs.solving import repeat
from brvrp.runs.store import MAX_NAME, Run
from brvrp.text import tr
from brvrp.ui import pickers, rules_form, say, state
from brvrp.ui.inputs import bound
from brvrp.ui.pages import go
from brvrp.ui.progress import watch_job
from brvrp.ui.safe import md
from brvrp.ui.widgets import download, figure_cards, show_chart
from brvrp.views.convergence import convergence_chart
from brvrp.views.names import run_name


def show(run: Run) -> None:
    if run.job and run.status.active:
        if not watch_job(
            run.job, lambda job: _figures(state.store().run(run.id), job.progress.get("seconds", 0))
        ):
            st.rerun()  # it ended a moment ago
        return
    _actions(run)
    pickers.say_how_it_ended(run)
    _figures(run)
    for note in run.plan.notes:
        st.info(md(note), icon=":material/lightbulb:")


def _figures(run: Run, until: float = 0) -> None:
    unit = run.unit_litres
    figure_cards(run.figures, run.scenario)
    if run.job or run.history:
        show_chart(convergence_chart(run.history, unit, until), key="convergence")
    seed = "" if run.solver == "manual" else tr(" · seed {n}", " · semente {n}", n=run.settings.seed)
    st.caption(f"{md(run_name(run.day))} · {rules_form.in_words(run.settings.rules, unit)}{seed}")


def _actions(run: Run) -> None:
    with st.container(horizontal=True):
        planned = run.figures is not None
        if st.button(
            tr("Open the plan", "Abrir o plano"),
            icon=":material/route:",
            type="primary",
            disabled=not planned,
        ):
            go("plan", run=run.id)
        if st.button(tr("Compare", "Comparar"), icon=":material/compare_arrows:", disabled=not planned):
            go("compare", b=run.id)
        with st.popover(tr("Repeat", "Repetir"), icon=":material/replay:", key=f"repeat.{run.id}"):
            _repeating(run)
        with st.popover(tr("Download", "Baixar"), icon=":material/download:"):
            _downloads(run)
        with st.popover(tr("Edit", "Editar"), icon=":material/edit:", key=f"edit.{run.id}"):
            _renaming(run)
            st.button(
                tr("Delete this run for good", "Excluir esta execução de vez"),
                icon=":material/delete:",
                on_click=pickers.delete_runs,
                args=([run.id],),
                width="stretch",
            )


def _repeating(run: Run) -> None:
    def again(seed: int | None) -> None:
        with suppress(InputError):  # deleted in another tab, as the page will say
            pickers.keep_run(repeat(run, seed=seed))

    def adopt() -> None:
        with suppress(InputError):
            state.set_current_day(run.scenario, run.digest)
            state.set_current_settings(run.settings)

    solved, next_seed = run.solver != "manual", (run.settings.seed + 1) % 2**63
    for label, seed in (
        (tr("Run it again", "Executar de novo"), None),
        (tr("Run it with the next seed", "Executar com a próxima semente"), next_seed),
    ):
        st.button(label, on_click=again, args=(seed,), disabled=not solved, width="stretch")
    st.button(
        tr("Use its day and settings", "Usar o dia e as configurações dela"), on_click=adopt, width="stretch"
    )


def _downloads(run: Run) -> None:
    files = {
        "plan": (tr("The plan (JSON)", "O plano (JSON)"), lambda: plan_json(run.plan)),
        "day": (tr("Its day (JSON)", "O dia (JSON)"), lambda: scenario_json(run.scenario)),
        "settings": (
            tr("Its settings (JSON)", "As configurações (JSON)"),
            lambda: run.settings.model_dump_json(indent=1).encode(),
        ),
    }
    for part, (label, make) in files.items():
        missing = part == "plan" and not run.figures
        download(label, make, f"run-{run.id}-{part}.json", disabled=missing, width="stretch")
    say.caption(
        "Excel and drivers' sheets are on the Plan page.", "Excel e folhas dos motoristas: página Plano."
    )


def _renaming(run: Run) -> None:
    def rename(name: str) -> None:
        with suppress(InputError):  # a blank name leaves the old one
            state.store().rename(run.id, name)

    st.text_input(
        tr("Name", "Nome"),
        max_chars=MAX_NAME,
        width=340,
        **bound(f"name.{run.id}", run.name, rename, "value"),
    )
