"""The Carrier page's comparison of two runs' settings, over days and seeds."""

import streamlit as st

from brvrp.model import InputError, Scenario, Settings
from brvrp.model.digests import origin_of
from brvrp.runs.experiments import design, runner
from brvrp.runs.experiments.estimate import duration, estimate
from brvrp.runs.experiments.stored import Experiment, Experiments
from brvrp.runs.status import Status
from brvrp.runs.store import Run
from brvrp.solvers import cores
from brvrp.text import tr
from brvrp.ui import say, state
from brvrp.ui.cut_factor.runs import searched_afresh
from brvrp.ui.experiments.forms import pick_days, pick_scheduler
from brvrp.ui.inputs import number_box
from brvrp.ui.pages import fragment
from brvrp.ui.safe import show_faults
from brvrp.views.experiments.summary import progress_text
from brvrp.views.markup import fragment as html_of
from brvrp.views.pooled import SEEDS, carrier_comparison


def _sides(run: Run, reference: Run) -> list[Settings]:
    return [one.settings.replace(seed=0, workers=None, fill_chosen=True) for one in (reference, run)]


def latest(run: Run, reference: Run) -> Experiment | None:
    """The last comparison of these two runs' settings that has the run's day."""
    if not (searched_afresh(run) and searched_afresh(reference)):
        return None
    for one in Experiments(state.store()).where("kind = 'comparison'"):
        same = [variant.settings for variant in one.design.variants] == _sides(run, reference)
        if same and run.work in map(origin_of, one.days.values()):
            return one
    return None


def show(run: Run, reference: Run, experiment: Experiment | None, carrier: str, prices: Scenario) -> None:
    old, new = _sides(run, reference)
    if not (searched_afresh(run) and searched_afresh(reference)):
        return say.info(
            "A plan made by hand, edited or replanned has no settings to repeat on other days and seeds.",
            "Um plano manual, editado ou replanejado não tem configuração a repetir em outros dias.",
        )
    if old == new:
        return say.info(
            "The two runs have the same settings. On the same day, what differs between them is chance.",
            "As duas execuções têm a mesma configuração. No mesmo dia, o que muda entre elas é acaso.",
        )
    if experiment and experiment.status.active:
        return fragment(_watch, run_every=1)(experiment)
    if experiment and experiment.status is Status.done:
        asked = experiment.id, experiment.ended, experiment.failed, carrier, prices
        if st.session_state.get("pooled.found", (None,))[0] != asked:
            with st.spinner(tr("Pricing the plans…", "Calculando os valores dos planos…")):
                st.session_state["pooled.found"] = (
                    asked,
                    carrier_comparison(experiment, carrier, prices=prices),
                )
        st.html(html_of("pooled", st.session_state["pooled.found"][1]))
    if experiment and not experiment.complete:
        st.warning(progress_text(experiment), icon=":material/warning:")
    _offer(run, {"reference": old, "new": new}, experiment)


def _watch(experiment: Experiment) -> None:
    state.jobs().tend()
    if not (now := experiment.reread()).status.active:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(now.ended / now.size, progress_text(now))
        st.button(tr("Stop", "Parar"), icon=":material/stop_circle:", on_click=now.stop)


def _offer(run: Run, sides: dict[str, Settings], last: Experiment | None) -> None:
    """The run's own day is always among the days, and no day counts twice."""
    stored = Experiments(state.store())
    with st.container(border=True):
        left, right = st.columns([4, 1])
        with left:
            picked = pick_days("pooled")
        with right:
            runs = number_box(tr("Seeds", "Sementes"), 2, 1000, SEEDS, key="pooled.seeds")
        distinct = {origin_of(day): (label, day) for label, day in picked.items()}
        days = dict((distinct | {run.work: (f"#{run.day}", run.scenario)}).values())
        try:
            wanted = design.comparison(days, sides, runs=runs)
        except InputError as error:
            return show_faults(error)
        known = last if last and last.design.fingerprint(last.days) == wanted.fingerprint(days) else None
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container():
                say.text(
                    "{days:,} day(s), counting the plan's: **{n:,} runs**, about **{time}** here.",
                    "{days:,} dia(s), contando o do plano: **{n:,} execuções**, cerca de **{time}** aqui.",
                    days=len(days),
                    n=wanted.size,
                    time=duration(estimate(stored.store, wanted, days, cores())),
                )
            scheduler = pick_scheduler()
            label = tr("Compare the settings", "Comparar as configurações")
            if st.button(label, type="primary", disabled=bool(known and known.complete)):
                runner.submit(known or stored.add(wanted, days, scheduler), scheduler)
                st.rerun()
