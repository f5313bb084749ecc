"""What the sliders' values change: the current plan against one made with them."""

import copy

import streamlit as st

from brvrp import ui, views
from brvrp.runs.status import Status
from brvrp.runs.store import Run
from brvrp.text import tr
from brvrp.ui import plans, say
from brvrp.ui.cut_factor import pairs, runs
from brvrp.ui.pickers import say_how_it_ended
from brvrp.views.cards import effect_cards
from brvrp.views.labels import limits_name
from brvrp.views.plan_view import PlanView


def show(current: Run | None) -> None:
    trial = current and runs.trial_of(current)
    if not (current and trial):
        say.info(
            "Move the sliders, then press *Plan with these values*. The day is planned again, and you "
            "see here what changes in litres delivered, km and idle volume × distance.",
            "Mova os controles e clique em *Planejar com estes valores*. O dia é planejado de novo, e "
            "você vê aqui o que muda nos litros entregues, nos km e no volume ocioso × distância.",
        )
        return
    if trial.job and trial.status.active:
        if not ui.watch_job(
            trial.job, lambda _: _cards(ui.store().run(current.id), ui.store().run(trial.id))
        ):
            st.rerun()  # it ended a moment ago
        _limits(current, trial)
    elif trial.figures and current.figures:
        _result(current, trial)
    elif not current.status.active:
        say_how_it_ended(current if trial.figures else trial)


def _cards(before: Run, after: Run) -> None:
    if before.figures and after.figures:
        ui.cards(effect_cards(before.scenario, before.figures, after.figures))


def _limits(before: Run, after: Run) -> None:
    for column, name, run in zip(st.columns(2), _names(), (before, after), strict=True):
        column.caption(f"**{name}:** {limits_name(run.settings.rules, run.unit_litres)}")


def _names() -> tuple[str, str]:
    return tr("Before", "Antes"), tr("After", "Depois")


def _result(before: Run, after: Run) -> None:
    plans.warn_if_stopped(before, after)
    _cards(before, after)
    _limits(before, after)
    both = [_named(run, name) for run, name in zip((before, after), _names(), strict=True)]
    if pairs.has_map(before.scenario):
        with st.container(key="low"):
            ui.show_map(views.idle_map(*map(plans.on_roads, both)))
    elif any(view.trips for view in both):
        ui.show_chart(views.idle_matrix(*both, by="carrier"))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            tr("Make it the current plan", "Tornar o plano atual"),
            icon=":material/done:",
            on_click=_keep,
            args=(after,),
        )
        ui.link("plan", tr("Open the new plan", "Abrir o novo plano"), run=after.id)
        ui.link("compare", tr("Compare in detail", "Comparar em detalhe"), a=before.id, b=after.id)
    st.caption(" ".join(_caveats(before, after)))


def _named(run: Run, name: str) -> PlanView:
    view = copy.copy(plans.view_of(run))
    view.name = name
    return view


def _keep(trial: Run) -> None:
    runs.make_current(trial.id)
    runs.adopt(trial.settings.rules)
    st.query_params["section"] = "curve"


def _caveats(before: Run, after: Run) -> list[str]:
    old, new = before.settings, after.settings
    said = []
    if runs.limits_of(new.rules) != runs.limits_of(ui.current_settings().rules):
        said.append(tr("**The sliders have moved since.**", "**Os controles mudaram desde então.**"))
    if not runs.searched_afresh(before) or runs.with_limits(old, new.rules) != new:
        said.append(
            tr(
                "The two plans were not made in the same way, so the change is not only the limits'.",
                "Os dois planos não foram feitos do mesmo modo, então a mudança não vem só dos limites.",
            )
        )
    elif old == new:
        said.append(
            tr(
                "Both plans have the same limits, so any difference is chance.",
                "Os dois planos têm os mesmos limites, então qualquer diferença é acaso.",
            )
        )
    elif before.status is after.status is Status.done:
        said.append(
            tr(
                "Same solver, seed and budget: only the limits differ. With one run each, a change may be "
                "chance. *Recommend values* repeats on many seeds.",
                "Mesmo solver, semente e tempo: só os limites mudam. Com uma execução de cada, a mudança "
                "pode ser acaso. *Recomendar valores* repete com muitas sementes.",
            )
        )
    return said
