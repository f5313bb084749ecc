"""The run that the user has clicked on, and the ways on from it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from brvrp import ui
from brvrp.model import Settings
from brvrp.runs.experiments.stored import Experiment
from brvrp.runs.experiments.tables import finished
from brvrp.text import tr
from brvrp.ui import say, widgets
from brvrp.views.experiments.summary import variant_name


def _clicks(experiment: Experiment) -> list[int]:
    """The numbers of the runs clicked on, the latest first."""
    return st.session_state.setdefault(f"experiments.clicks.{experiment.id}", [])


def _click(experiment: Experiment, number: int) -> None:
    clicks = _clicks(experiment)
    clicks[:] = [number, *(other for other in clicks if other != number)][:2]


def chosen_run(experiment: Experiment, day: str | None, default: int) -> int:
    """The run last clicked on, of this day or of any."""
    return next((n for n in _clicks(experiment) if day in (None, experiment.design.trial(n).day)), default)


def clickable_chart(experiment: Experiment, figure: Any, name: str) -> None:
    key = f"experiments.chart.{experiment.id}.{name}"
    widgets.clickable_chart(figure, key, lambda number: _click(experiment, int(number)))


def clickable_table(experiment: Experiment, table: pd.DataFrame, numbers: Sequence[int], name: str) -> None:
    """A table of text whose rows stand for these runs."""
    key = f"experiments.table.{experiment.id}.{name}"

    def choose() -> None:
        for row, _ in st.session_state[key].selection.cells:
            _click(experiment, int(numbers[row]))

    right = {column: st.column_config.TextColumn(alignment="right") for column in table.columns[1:]}
    st.dataframe(
        table, hide_index=True, column_config=right, key=key, on_select=choose, selection_mode="single-cell"
    )


def actions(experiment: Experiment, runs: pd.DataFrame, number: int) -> None:
    """Names the chosen run, with buttons to open it, to compare it and to adopt its settings."""
    design = experiment.design
    trial = design.trial(number)
    name = trial.day if design.kind == "batch" else variant_name(design.variants[trial.variant])
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container():
            say.text("**{name}**, seed {seed}", "**{name}**, semente {seed}", name=name, seed=str(trial.seed))
        if st.button(tr("Open in Plan", "Abrir no Plano"), icon=":material/route:", type="primary"):
            ui.go("plan", run=experiment.as_run(number))
        _compare(experiment, runs, number)
        explained = tr(
            "Makes its solver, rules, weights and day those of the Run page. Your driver rules stay.",
            "Leva o solver, as regras, os pesos e o dia desta execução para a página Executar. As suas "
            "regras de motorista ficam.",
        )
        if st.button(
            tr("Adopt its settings", "Adotar os parâmetros"), icon=":material/done:", help=explained
        ):
            _adopt(experiment, number)
            ui.go("run")


def _compare(experiment: Experiment, runs: pd.DataFrame, number: int) -> None:
    """Offers the other variants on the same day and seed, and first the one clicked on before."""
    design = experiment.design
    trial = design.trial(number)
    own = finished(runs, trial.day)
    alike = own.index[own["seed"] == trial.seed].drop(number)
    earlier = [design.trial(other).variant for other in _clicks(experiment)]
    others = sorted(map(int, alike), key=lambda other: design.trial(other).variant not in earlier)
    if not others:
        return
    names = {other: variant_name(design.variants[design.trial(other).variant]) for other in others}
    with st.popover(tr("Compare", "Comparar"), icon=":material/compare_arrows:"):
        label = tr("With the same day and seed under", "Com o mesmo dia e a mesma semente em")
        other = st.selectbox(label, others, format_func=names.__getitem__, width=380)
        if st.button(tr("Open in Compare", "Abrir em Comparar"), type="primary"):
            a, b = (experiment.as_run(one) for one in (other, number))
            ui.go("compare", a=a, b=b)


def _adopt(experiment: Experiment, number: int) -> None:
    """An experiment's budget is cut short to fit many runs, so the user's own is kept.

    So are the user's driver rules, which the study and older experiments lack.
    """
    theirs = experiment.design.variants[experiment.design.trial(number).variant].settings
    own = ui.current_settings()
    theirs = theirs.replace(rules=theirs.rules.replace(driver=own.rules.driver))
    budget = own if own.solver == theirs.solver else Settings()
    ui.set_current_settings(
        theirs.replace(
            seconds=budget.seconds, iterations=budget.iterations, seed=own.seed, workers=own.workers
        )
    )
    ui.set_current_day(experiment.scenario(number))


def pick_day(experiment: Experiment, runs: pd.DataFrame) -> str:
    """One of the days that have results."""
    labels = list(finished(runs)["scenario"].unique())
    if len(experiment.labels) == 1:
        return labels[0]
    return st.selectbox(tr("Day", "Dia"), labels, key=f"experiments.day.{experiment.id}", width=260)
