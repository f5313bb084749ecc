"""A setting that the day seems to need, with the one click that applies it."""

from functools import lru_cache

import streamlit as st

from brvrp.analysis.slips import breaches_of_brazil, lacks_driver_rules, stranded, with_brazils_rules
from brvrp.model import Plan, Route, Rules, Scenario
from brvrp.runs.store import digest_of
from brvrp.text import Text, tr
from brvrp.ui import day_kept, state
from brvrp.ui.safe import md

_stranded = lru_cache(maxsize=8)(stranded)


@lru_cache(maxsize=8)
def _breaches(day: Scenario, routes: tuple[Route, ...]) -> Text | None:
    return breaches_of_brazil(day, Plan(routes=routes))


def offer_driver_rules(day: Scenario, plan: Plan | None = None) -> Scenario | None:
    """Offer Brazil's driver rules to a day that has none: before a run, or if this plan would break them.

    After the click the day with the rules is the current day, and is returned.
    """
    rules = tr(
        "A 30-minute rest in every 5.5 hours at the wheel, and an hour's meal in a day of over 6 hours.",
        "Descanso de 30 minutos a cada 5,5 horas ao volante, e 1 hora de refeição em dia de mais de 6 horas.",
    )
    if plan is None and lacks_driver_rules(day):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                tr("This day gives drivers no breaks.", "Este dia não dá pausas aos motoristas."),
                width="content",
            )
            label = tr("Apply Brazil's driver rules", "Aplicar a lei do motorista")
            clicked = st.button(label, help=rules, icon=":material/gavel:", type="tertiary")
    elif plan is not None and (breaches := _breaches(day, plan.routes)):
        clicked = _offer(breaches, tr("Plan with Brazil's rules", "Planejar dentro da lei"), "gavel", rules)
    else:
        return None
    if not clicked:
        return None
    lawful, digest = with_brazils_rules(day), digest_of(day)
    for saved in state.store().days():
        if saved.digest == digest:
            state.store().save_day(lawful, saved.name)
    day_kept.amend(day, with_brazils_rules)
    state.set_current_day(lawful)
    return lawful


def offer_min_fill(day: Scenario, rules: Rules) -> float | None:
    """Say how many litres match no compartments. After the click, gives the `min_fill` that frees them."""
    if not (left := _stranded(day, rules.min_fill)):
        return None
    label = tr("Allow {fill:.0%} full", "Aceitar {fill:.0%} cheio", fill=left.min_fill)
    return left.min_fill if _offer(left.cause, label, "water_drop") else None


def _offer(message: object, label: str, icon: str, help: str | None = None) -> bool:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(md(message), icon=":material/warning:")
        return st.button(label, help=help, icon=f":material/{icon}:")
