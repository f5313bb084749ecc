"""The page's two plans: the current one, and the one made with the sliders' values.

They are runs of the store, kept in the address as `?run=` and `?trial=`, so a refresh loses neither.
"""

import streamlit as st

from brvrp import ui
from brvrp.model import CutFactor, MaxHop, Rules, Settings
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import Run
from brvrp.text import tr
from brvrp.ui import pickers, state
from brvrp.views.labels import limits_name


def asked_plan() -> Run | None:
    """The run that the address names. A link to one brings its day along; choosing another day drops it."""
    run = pickers.asked_run()
    if run and run.digest != state.current_digest() and st.session_state.get("cut.run") != run.id:
        state.open_day(run.digest)
    if run and run.digest == state.current_digest():
        return run
    for param in ("run", "trial"):
        st.query_params.pop(param, None)
    return None


def pick_plan(asked: Run | None) -> Run | None:
    """A box to choose among the current day's runs: by default the one last seen, or the newest."""
    runs = {
        run.id: run
        for run in ui.store().runs()
        if run.digest == state.current_digest() and (run.figures or run.status.active or run == asked)
    }
    if not runs:
        return None
    newest = max(runs.values(), key=lambda run: (run.figures is not None, not run.status.active))
    run = asked or runs.get(state.current_run()) or runs.get(st.session_state.get("cut.run", 0), newest)
    ui.choice(
        tr("Current plan", "Plano atual"),
        {id: ui.run_label(other) for id, other in (runs | {run.id: run}).items()},
        run.id,
        make_current,
        key="cut.run",
        help=tr(
            "The plan whose hops are drawn, and against which new values are measured.",
            "O plano cujos saltos são desenhados, e contra o qual os novos valores são medidos.",
        ),
    )
    st.session_state["cut.run"] = run.id
    pickers.show_whole_name(ui.run_label(run))
    if asked or not state.current_run():  # a mere visit leaves another day's plan the current one
        pickers.keep_run(run.id)
    return run


def make_current(id: int) -> None:
    pickers.keep_run(id)
    st.query_params.pop("trial", None)


def trial_of(current: Run) -> Run | None:
    """The plan to set against the current one. The session remembers it over a visit to another page."""
    trials: dict[int, int] = st.session_state.setdefault("cut.trials", {})
    if "trial" not in st.query_params and current.id in trials:
        st.query_params["trial"] = str(trials[current.id])
    trial = pickers.asked_run("trial")
    if trial and trial.digest == current.digest:
        trials[current.id] = trial.id
        return trial
    trials.pop(current.id, None)
    st.query_params.pop("trial", None)
    return None


def limits_of(rules: Rules) -> tuple[CutFactor | None, MaxHop | None]:
    return rules.cut_factor, rules.max_hop


def with_limits(settings: Settings, rules: Rules) -> Settings:
    """The settings with the cut factor and the hop limit of these rules."""
    return settings.replace(rules=settings.rules.replace(cut_factor=rules.cut_factor, max_hop=rules.max_hop))


def adopt(rules: Rules) -> None:
    """Move the sliders to these limits."""
    ui.set_current_settings(with_limits(ui.current_settings(), rules))


def searched_afresh(run: Run) -> bool:
    """Whether its settings would make such a plan again, unlike a plan by hand or the rest of a day."""
    return run.solver == run.settings.solver and run.start is None


def _plannable(run: Run | None) -> Run | None:
    return run if run and (run.figures or run.status.active) else None


def trial_settings(current: Run | None) -> Settings:
    """The current plan's with the sliders' limits, so that nothing else differs. Else the Run page's."""
    own = ui.current_settings()
    return (
        with_limits(run.settings, own.rules) if (run := _plannable(current)) and searched_afresh(run) else own
    )


def plan_with_the_sliders(current: Run | None) -> None:
    """A day with no plan gets one first: under the study's values, or none if the sliders are at those."""
    own = trial_settings(current)
    if run := _plannable(current):
        before = run.id
    else:
        at_study = limits_of(own.rules) == limits_of(Rules())
        before = _submit(with_limits(own, Rules(cut_factor=None, max_hop=None) if at_study else Rules()))
    st.query_params.update(run=str(before), trial=str(_submit(own)), section="effect")


def _submit(settings: Settings) -> int:
    day = ui.current_day()
    name = f"{limits_name(settings.rules, day.unit_litres)[:100]} · {day.name[:90]}"
    return submit_solve(ui.store(), day, settings, name=name)
