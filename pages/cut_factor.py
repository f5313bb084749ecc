"""Cut factor: tune the limits on who may share a trip, see what they do to a plan, and get values."""

import streamlit as st

from brvrp import ui
from brvrp.model import Rules
from brvrp.text import tr
from brvrp.ui import offers, plans, rules_form
from brvrp.ui.cut_factor import curve, effect, pairs, recommendation, runs
from brvrp.views import labels

picker = ui.header(
    "cut_factor",
    "A near drop on a far trip means driving part empty, unpaid. These limits keep such clients apart.",
    "Entrega próxima em viagem longa é rodar meio vazio, sem receber. Estes limites evitam isso.",
    beside=0.48,
)
with st.container(horizontal=True, gap="medium", wrap=False):
    form, panel = st.container(width=270, gap="xsmall", key="form"), st.container(gap="xsmall")

with picker:
    current = runs.pick_plan(runs.asked_plan())

with form:
    scenario = ui.pick_day()
    rules_form.sliders()
    st.button(
        tr("Plan with these values", "Planejar com estes valores"),
        icon=":material/play_arrow:",
        type="primary",
        width="stretch",
        on_click=runs.plan_with_the_sliders,
        args=(current,),
        disabled=offers.fill_is_open(scenario),
    )
    st.caption(rules_form.search_in_words(runs.trial_settings(current)))
    recommendation.offer()
    st.button(
        tr("Back to the study's values", "Voltar aos valores do estudo"),
        type="tertiary",
        on_click=runs.adopt,
        args=(Rules(),),
        width="stretch",
    )

with panel:
    if offers.fill_is_open(scenario):
        offers.offer_min_fill(scenario)
    section = plans.open_section(
        {
            "curve": tr("Curve and map", "Curva e mapa"),
            "effect": tr("What changes", "O que muda"),
            "recommendation": tr("Recommendation", "Recomendação"),
            "followers": tr("Who may follow a client", "Quem pode seguir um cliente"),
            "alone": tr("Clients with no partner", "Clientes sem par"),
        }
    )
    with st.container():
        if current:
            plans.follow(current)
    match section:
        case "curve":
            curve.show(pairs.judged(), current)
        case "effect":
            effect.show(current)
        case "recommendation":
            recommendation.show()
        case "followers":
            pairs.show_followers(pairs.judged())
        case "alone":
            pairs.show_alone(pairs.judged())
    if note := labels.estimate_note(scenario):
        st.caption(note)
