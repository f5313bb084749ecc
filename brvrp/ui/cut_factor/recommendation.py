"""Asking for recommended limits, and reading the answer. It is kept in the address as `?recommendation=`."""

from contextlib import suppress

import streamlit as st

from brvrp import ui
from brvrp.model import Fault, InputError
from brvrp.runs.experiments import background, screening
from brvrp.runs.experiments.advice import Advice
from brvrp.runs.experiments.estimate import duration
from brvrp.runs.experiments.recommending import Recommendation
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.status import Status
from brvrp.solvers import cores
from brvrp.text import tr
from brvrp.ui import state
from brvrp.ui.cut_factor import runs
from brvrp.ui.experiments.days import pick_days
from brvrp.ui.experiments.forms import pick_solver
from brvrp.ui.inputs import number_box
from brvrp.ui.language import speak
from brvrp.ui.offers import fill_is_open, offer_min_fill
from brvrp.views.experiments import recommendation as words
from brvrp.views.experiments.report import failures
from brvrp.views.experiments.summary import STANDINGS, title
from brvrp.views.experiments.trade_off import trade_off_chart
from brvrp.views.markup import text_table
from brvrp.views.names import run_name

PROGRESS_SECONDS = 1.0
CHART_SECONDS = 5.0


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
    st.markdown(
        tr(
            "Plans your days many times under different limits, and finds those that deliver the most with "
            "the least empty running. Several typical days give a surer answer than one.",
            "Planeja os seus dias muitas vezes com limites diferentes e acha os que entregam mais com menos "
            "rodagem vazia. Vários dias típicos dão uma resposta mais segura que um só.",
        )
    )
    days, own = pick_days(f"recommend.{state.current_digest()[:12]}"), ui.current_settings()
    left, right = st.columns(2)
    with left:
        explained = tr("The one that you will plan with.", "Aquele com que você vai planejar.")
        solver = pick_solver("recommend", own.solver, explained)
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
        background.submit(experiment)
        st.query_params.update(recommendation=str(experiment.id), section="recommendation")
        _close()
        st.rerun()


def show() -> None:
    found = _pick()
    if found is None:
        st.info(
            tr(
                "Press *Recommend values*. In about two minutes you see here the trade-off between delivery "
                "and empty running, and whether any values beat the study's, or having no limits.",
                "Clique em *Recomendar valores*. Em cerca de dois minutos você vê aqui a troca entre "
                "entrega e rodagem vazia, e se algum valor supera os do estudo, ou a ausência de limites.",
            )
        )
        return
    id = found.screening.id
    status, error = background.standing_of(found)
    found = Recommendation.read(_stored(), id)  # as it stands now that its status is known
    with st.container():  # always there, so that the chart is not drawn anew when the bar goes
        if found.advice:
            _advice(found, found.advice)
        else:
            ui.fragment(_progress, run_every=PROGRESS_SECONDS if status.active else None)(id, status)
        ui.show_faults([Fault(error)] if error else [])
        ui.show_faults(
            [line for stage in found.stages if stage.failed for line in failures(stage.table())], warning=True
        )
    ui.fragment(_chart, run_every=CHART_SECONDS if status.active else None)(id, status)
    if found.advice:
        table = words.differences_text(found.advice)
        st.html(text_table([list(table), *table.to_numpy().tolist()], 1))
        st.caption(words.method_note(found))
        with st.expander(tr("All the values tried", "Todos os valores testados")):
            table = words.tried_text(found)
            st.html(text_table([list(table), *table.to_numpy().tolist()], 1))
            ui.link("experiments", tr("Their runs and files", "Suas execuções e arquivos"), experiment=id)
    _others(found)


def _pick() -> Recommendation | None:
    """The one that the address names, or one that is running, or the newest that has the current day."""
    stored = _stored()
    if asked := st.query_params.get("recommendation"):
        with suppress(ValueError, OverflowError, InputError):
            if (found := Recommendation.read(stored, int(asked))).screening.kind == "screening":
                return found
        del st.query_params["recommendation"]
        st.warning(
            tr(
                "There is no recommendation {id}; it may have been deleted.",
                "Não há recomendação {id}; ela pode ter sido excluída.",
                id=ui.md(asked[:40]),
            )
        )
    for experiment in stored.all():
        if experiment.kind == "screening":
            found = Recommendation.read(stored, experiment.id)
            if background.standing_of(found)[0].active or ui.current_day() in experiment.days.values():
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


def _progress(id: int, drawn: Status) -> None:
    """Draws the whole page again once the work no longer stands as it was `drawn`."""
    found = Recommendation.read(_stored(), id)
    status, _ = background.standing_of(found)
    if status.active != drawn.active:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        standing = "" if status is Status.running else f"{STANDINGS[status]}. "
        st.progress(found.ended / found.size, standing + words.progress_text(found))
        if status.active:
            if st.button(tr("Stop", "Parar"), icon=":material/stop_circle:", key="cut.stop"):
                background.cancel(found.screening)
        elif st.button(tr("Resume", "Retomar"), type="primary", icon=":material/play_arrow:"):
            background.submit(found.screening)
            st.rerun()


def _advice(found: Recommendation, advice: Advice) -> None:
    rules = found.tried[advice.pick]
    adopted = runs.limits_of(rules) == runs.limits_of(ui.current_settings().rules)
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        st.container().markdown(f"**{words.headline(found, advice)}**  \n{words.reason(found, advice)}")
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
            st.info(
                tr(
                    "Points appear here as the runs end; on first use, after compiling the "
                    "solver. You may close this page: the work goes on.",
                    "Os pontos aparecem aqui à medida que as execuções terminam; no primeiro uso, após "
                    "compilar o solver. Pode fechar esta página: o trabalho continua.",
                )
            )
        return
    own = runs.limits_of(ui.current_settings().rules)
    chosen = next((label for label, rules in found.tried.items() if runs.limits_of(rules) == own), None)
    # A click on a selected point would clear it, so each click gets a new chart with nothing selected.
    key = f"cut.trade_off.{id}.{st.session_state.get('cut.clicks', 0)}"

    def choose() -> None:
        for point in st.session_state[key].selection.points:
            if data := point.get("customdata"):
                runs.adopt(found.tried[data[0]])
        st.session_state.update(
            {"cut.clicked": True, "cut.clicks": st.session_state.get("cut.clicks", 0) + 1}
        )

    st.caption(
        tr(
            "**Click a point to use its values.** Up and left is better. Means for a day, over {days}.",
            "**Clique em um ponto para usar seus valores.** Acima e à esquerda é melhor. Médias por dia, em "
            "{days}.",
            days=ui.md(
                ", ".join(map(run_name, found.screening.labels[:5])) + "…" * (len(found.screening.labels) > 5)
            ),
        )
    )
    figure = trade_off_chart(found, chosen).update_layout(dragmode=False, clickmode="event+select")
    ui.show_chart(figure, key=key, on_select=choose, selection_mode="points")
