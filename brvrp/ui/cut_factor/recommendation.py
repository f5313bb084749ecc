"""Asking for recommended limits, and reading the answer. It is kept in the address as `?recommendation=`."""

from contextlib import suppress

import streamlit as st

from brvrp import ui
from brvrp.model import Fault, InputError
from brvrp.runs.experiments import runner, screening
from brvrp.runs.experiments.estimate import duration
from brvrp.runs.experiments.recommending import Advice, Recommendation
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.status import Status
from brvrp.solvers import cores
from brvrp.text import tr
from brvrp.ui import say, state
from brvrp.ui.cut_factor import runs
from brvrp.ui.experiments import results
from brvrp.ui.experiments.forms import pick_days
from brvrp.ui.inputs import number_box
from brvrp.ui.offers import fill_is_open, offer_min_fill
from brvrp.ui.pickers import say_gone
from brvrp.ui.rules_form import SOLVERS
from brvrp.ui.state import speak
from brvrp.ui.widgets import clickable_chart, show_frame
from brvrp.views.experiments import recommendation as words
from brvrp.views.experiments.report import failures
from brvrp.views.experiments.summary import progress_text, title
from brvrp.views.experiments.trade_off import trade_off_chart
from brvrp.views.names import run_name

CHART_SECONDS = 5.0
MOST_DAYS_NAMED = 5


def _stored() -> Experiments:
    return Experiments(ui.store())


def offer() -> None:
    """The button, and the form that it opens. The form stays open when a run ends behind it."""
    label = tr("Recommend values", "Recomendar valores")
    if st.button(
        label, icon=":material/auto_awesome:", width="stretch", disabled=fill_is_open(ui.current_day())
    ):
        st.session_state["cut.asking"] = True
    if st.session_state.get("cut.asking"):
        st.dialog(label, on_dismiss=_close)(_form)()


def _close() -> None:
    st.session_state["cut.asking"] = False


def _form() -> None:
    speak()  # a dialog reruns by itself
    say.text(
        "Plans your days many times under different limits, and finds those that deliver the most with "
        "the least idle volume × distance. Several typical days give a surer answer than one.",
        "Planeja os seus dias muitas vezes com limites diferentes e acha os que entregam mais com menos "
        "volume ocioso × distância. Vários dias típicos dão uma resposta mais segura que um só.",
    )
    days, own = pick_days(f"recommend.{state.current_digest()[:12]}"), ui.current_settings()
    left, right = st.columns(2)
    with left:
        explained = tr("The one that you will plan with.", "Aquele com que você vai planejar.")
        solver = ui.choice("Solver", SOLVERS, own.solver, key="recommend.solver", help=explained)
    with right:
        minutes = number_box(
            tr("Minutes", "Minutos"), 0.1, screening.MOST_MINUTES, screening.MINUTES, key="recommend.minutes",
            help=tr("More time gives a surer answer.", "Mais tempo dá uma resposta mais segura."),
        )  # fmt: skip
    if day := next(filter(fill_is_open, days.values()), None):
        return offer_min_fill(day)
    try:
        design = screening.screening(
            days, own.replace(solver=solver, iterations=None), minutes=minutes, slots=cores()
        )
    except InputError as error:
        ui.show_faults(error)
        return
    time = duration(screening.expected_seconds(design, days, cores()))
    st.caption(f"{words.size_text(design)}: " + tr("about **{time}**.", "cerca de **{time}**.", time=time))
    if st.button(tr("Start", "Iniciar"), type="primary", icon=":material/play_arrow:"):
        experiment = _stored().add(design, days)
        runner.submit(experiment)
        st.query_params.update(recommendation=str(experiment.id), section="recommendation")
        _close()
        st.rerun()


def show() -> None:
    found = _pick()
    if found is None:
        say.info(
            "Press *Recommend values*. In about two minutes you see here the trade-off between delivery "
            "and idle volume × distance, and whether any values beat the study's, or having no limits.",
            "Clique em *Recomendar valores*. Em cerca de dois minutos você vê aqui a troca entre entrega e "
            "volume ocioso × distância, e se algum valor supera os do estudo, ou a ausência de limites.",
        )
        return
    id, status, job = found.screening.id, found.status, found.screening.job
    with st.container():  # always there, so that the chart is not drawn anew when the bar goes
        if not found.advice or ui.current_day() not in found.screening.days.values():
            _name_the_days(found)
        if found.advice:
            _advice(found, found.advice)
        else:
            results.follow(found.screening, status, lambda: _standing(id))
        ui.show_faults([Fault(job.error)] if job and job.error else [])
        ui.show_faults(
            [line for stage in found.stages if stage.failed for line in failures(stage.table())], warning=True
        )
    ui.fragment(_chart, run_every=CHART_SECONDS if status.active else None)(id, status)
    if found.advice:
        show_frame(words.differences_text(found.advice), 1)
        st.caption(words.method_note(found))
        with st.expander(tr("All the values tried", "Todos os valores testados")):
            show_frame(words.tried_text(found), 1)
            ui.link("experiments", tr("Their runs and files", "Suas execuções e arquivos"), experiment=id)
    _others(found)


def _name_the_days(found: Recommendation) -> None:
    names = found.screening.labels
    days = ", ".join(map(run_name, names[:MOST_DAYS_NAMED])) + "…" * (len(names) > MOST_DAYS_NAMED)
    if ui.current_day() in found.screening.days.values():
        say.text("Recommendation for **{days}**.", "Recomendação para **{days}**.", days=days)
    else:
        say.text(
            "Recommendation for **{days}**, :orange[not for the current day].",
            "Recomendação para **{days}**, :orange[e não para o dia atual].",
            days=days,
        )


def _pick() -> Recommendation | None:
    """The one that the address names, or one that is running, or the newest that has the current day."""
    stored = _stored()
    if asked := st.query_params.get("recommendation"):
        with suppress(ValueError, OverflowError, InputError):
            if (found := Recommendation.read(stored, int(asked))).screening.kind == "screening":
                return found
        del st.query_params["recommendation"]
        say_gone(tr("recommendation", "recomendação"), asked)
    for experiment in stored.all():
        if experiment.kind == "screening":
            found = Recommendation.read(stored, experiment.id)
            if found.status.active or ui.current_day() in experiment.days.values():
                return found
    return None


def _others(found: Recommendation) -> None:
    titles = {one.id: title(one) for one in _stored().all() if one.kind == "screening"}
    if len(titles) > 1:
        ui.choice(
            tr("All recommendations", "Todas as recomendações"),
            titles,
            found.screening.id,
            lambda id: st.query_params.update(recommendation=str(id)),
            key="cut.recommendation",
        )


def _standing(id: int) -> tuple[Status, float, str]:
    found = Recommendation.read(_stored(), id)
    return found.status, found.ended / found.size, progress_text(found.stages[-1])


def _advice(found: Recommendation, advice: Advice) -> None:
    rules = found.tried[advice.pick]
    adopted = runs.limits_of(rules) == runs.limits_of(ui.current_settings().rules)
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        st.container().markdown(
            f"**{ui.md(words.headline(found, advice))}**  \n{words.reason(found, advice)}"
        )
        st.button(
            tr("In use", "Em uso") if adopted else tr("Use these", "Usar estes"),
            type="primary" if advice.verdict.decisive else "secondary",
            icon=":material/done:",
            disabled=adopted,
            on_click=runs.adopt,
            args=(rules,),
        )


def _chart(id: int, status: Status) -> None:
    if st.session_state.pop("cut.clicked", False):
        st.rerun()  # the sliders are outside this fragment
    found = Recommendation.read(_stored(), id)
    if found.points.empty:
        if status.active:
            results.say_that_results_are_coming()
        return
    own = runs.limits_of(ui.current_settings().rules)
    chosen = next((label for label, rules in found.tried.items() if runs.limits_of(rules) == own), None)
    # A click on a selected point would clear it, so each click gets a new chart with nothing selected.
    key = f"cut.trade_off.{id}.{st.session_state.get('cut.clicks', 0)}"

    def choose(label: str) -> None:
        runs.adopt(found.tried[label])
        st.session_state.update(
            {"cut.clicked": True, "cut.clicks": st.session_state.get("cut.clicks", 0) + 1}
        )

    say.caption(
        "**Click a point to use its values.** Up and left is better. Figures are means for a day.",
        "**Clique em um ponto para usar seus valores.** Acima e à esquerda é melhor. Médias por dia.",
    )
    clickable_chart(trade_off_chart(found, chosen), key, choose)
