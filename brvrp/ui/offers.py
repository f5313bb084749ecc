"""A setting that the day seems to need, with the one click that applies it."""

import re
from functools import lru_cache

import streamlit as st

from brvrp.analysis.replan import Changes, prepare
from brvrp.analysis.slips import breaches_of_brazil
from brvrp.model import BRAZIL, Scenario, Settings
from brvrp.model.plan import Dispatch
from brvrp.model.stranding import open_fill_choice, stranded
from brvrp.runs.edits import name_for
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import Run
from brvrp.text import Text, tr
from brvrp.ui import state
from brvrp.ui.pages import go
from brvrp.ui.safe import md

_stranded = lru_cache(maxsize=8)(stranded)
_open_choice = lru_cache(maxsize=8)(open_fill_choice)


@lru_cache(maxsize=8)
def _breaches(run: Run) -> Text | None:
    return breaches_of_brazil(run.scenario, run.plan)


def offer_driver_rules(run: Run) -> None:
    """If the run's plan breaks Brazil's driver rules, offer to plan its day anew under them."""
    if not (breaches := _breaches(run)):
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="offer"):
        st.warning(md(breaches), icon=":material/warning:")
        if st.button(tr("Plan with Brazil's rules", "Planejar dentro da lei"), icon=":material/gavel:"):
            settings, day, start = run.settings.with_options(driver=BRAZIL), run.scenario, None
            if run.start or run.plan.dispatch != Dispatch():  # locks, removals and incidents stay
                restart = prepare(day, run.plan, Changes(at=run.plan.dispatch.at), settings)
                day, start = restart.scenario, restart.start
            name = name_for(run, tr("lawful", "dentro da lei"))
            go(
                "run",
                run=submit_solve(
                    run.store, day, settings, name=name, start=start, parent=run.id if start else None
                ),
            )


def fill_is_open(day: Scenario) -> bool:
    """Whether the planner must answer `offer_min_fill` before this day can be planned."""
    return _open_choice(day, state.current_settings()) is not None


def offer_min_fill(day: Scenario) -> None:
    """Say how many litres match no compartments, and ask once what to do. The settings keep the answer."""
    settings = state.current_settings()
    if not (left := _stranded(day, settings.rules.min_fill)):
        return
    answers = {tr("Allow {fill:.0%} full", "Aceitar {fill:.0%} cheio", fill=left.min_fill): left.min_fill}
    message = md(re.sub(r" \(min_fill=.*?\)", "", str(left.cause)))  # the button stands for the option
    if fill_is_open(day):
        answers[tr("Only full: leave {n:,.0f} L", "Só cheios: deixar {n:,.0f} L", n=left.litres)] = 1
        question = tr("May compartments go part full?", "Os compartimentos podem sair parcialmente cheios?")
        message = f"**{question}** {message}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(message, icon=":material/water_drop:")
        with st.container(width="content", gap="xsmall"):
            for label, fill in answers.items():
                st.button(label, on_click=_choose, args=(settings, fill), width="stretch")


def _choose(settings: Settings, fill: float) -> None:
    state.set_current_settings(settings.with_options(min_fill=fill))
