"""Plan again with minutes in hand, and see what the lower risk costs."""

from collections.abc import Callable

import streamlit as st

from brvrp import ui
from brvrp.analysis.robustness import Robustness
from brvrp.model import Cause, InputError, Settings, check
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME, Run
from brvrp.text import tr
from brvrp.ui.inputs import number_box
from brvrp.views.markup import text_table
from brvrp.views.robustness import Hedged, reserve_cards, reserve_rows

USUAL_STEP = 30
MOST_MINUTES = 1440


def render(run: Run, replayed: Callable[[Run], Robustness]) -> None:
    """The button, then this plan against those that differ from it only in their reserve."""
    own, others = run.settings.rules.reserve, _with_other_reserves(run)
    newest = max(others.values(), key=lambda other: other.id, default=None)
    usual = newest.settings.rules.reserve if newest else min(own + USUAL_STEP, MOST_MINUTES)
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            minutes = number_box(
                tr("Reserve (min)", "Folga (min)"),
                0.0,
                MOST_MINUTES,
                usual,
                width=150,
                key=f"reserve.{run.id}",
            )
            other = others.get(minutes)
            pressed = st.button(
                tr("Plan again with this reserve", "Planejar de novo com esta folga"),
                icon=":material/more_time:",
                type="secondary" if other else "primary",
                disabled=minutes == own or bool(other and other.status.active),
            )
            st.caption(
                tr(
                    "Every route ends this long before it must, and every window closes this much earlier. "
                    "This plan keeps {own:,g} min.",
                    "Cada rota termina com esta antecedência, e cada janela fecha mais cedo na mesma medida. "
                    "Este plano guarda {own:,g} min.",
                    own=own,
                )
            )
        if pressed:
            _submit(run, minutes)
        for waiting in others.values():
            if waiting.job and waiting.status.active:
                ui.watch_job(waiting.job)
        _compare(run, [done for done in others.values() if not done.status.active], other, replayed)


def _compare(run: Run, others: list[Run], chosen: Run | None, replayed: Callable[[Run], Robustness]) -> None:
    plans = {
        one.id: Hedged(ui.run_label(one), one.settings.rules.reserve, one.figures, replayed(one))
        for one in (run, *others)
        if one.figures
    }
    if chosen and chosen.id in plans:
        with st.container(horizontal=True, vertical_alignment="center"):
            title = tr(
                "With a reserve of {n:,g} min, against this plan",
                "Com folga de {n:,g} min, em relação a este plano",
                n=plans[chosen.id].reserve,
            )
            st.markdown(f"**{title}**")
            ui.link("plan", tr("Open that plan", "Abrir esse plano"), run=chosen.id, section="robustness")
            ui.link("compare", tr("Compare the two", "Comparar os dois"), a=run.id, b=chosen.id)
        ui.cards(reserve_cards(plans[run.id], plans[chosen.id], run.unit_litres))
    if plans.keys() - {run.id, chosen and chosen.id}:
        st.html(text_table(reserve_rows(list(plans.values()), run.unit_litres), text_columns=1))


def _with_other_reserves(run: Run) -> dict[float, Run]:
    """By reserve, the newest run of the same day, solver, rules, weights and start."""
    found: dict[float, Run] = {}
    own = run.settings
    solver = "hybrid" if run.start else own.solver  # no other starts from a plan
    for other in run.store.runs():
        if other.digest == run.digest and (other.figures or other.status.active):
            reserve = other.settings.rules.reserve
            wanted = (solver, own.rules.replace(reserve=reserve), own.weights)
            alike = (other.solver, other.settings.rules, other.settings.weights) == wanted
            if alike and reserve != own.rules.reserve and other.start == run.start:
                found.setdefault(reserve, other)
    return found


def _submit(run: Run, reserve: float) -> None:
    settings = run.settings.with_options(reserve=reserve)
    try:
        _refuse_if_fixed_trips_lack_it(run, settings)
    except InputError as error:
        ui.show_faults(error)
        return
    name = f"{run.name[: MAX_NAME - 30]} · {tr('reserve {n:g} min', 'folga de {n:g} min', n=reserve)}"
    submit_solve(run.store, run.scenario, settings, name=name, start=run.start, parent=run.parent)
    st.rerun()


def _refuse_if_fixed_trips_lack_it(run: Run, settings: Settings) -> None:
    if start := run.start:
        routes = [
            route.replace(trips=[t for n, t in enumerate(route.trips, 1) if (route.truck, n) in start.fixed])
            for route in start.plan.routes
        ]
        report = check(run.scenario, start.plan.replace(routes=routes, rules=settings.rules))
        if trucks := sorted({broken.truck for broken in report.violations if broken.cause is Cause.reserve}):
            raise InputError.of(
                "trips of {trucks} have started or are locked, and lack this reserve; try a smaller one",
                "há viagens de {trucks} já iniciadas ou travadas que não deixam esta folga; tente uma menor",
                trucks=", ".join(trucks),
            )
