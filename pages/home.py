"""Start: the way through the product, and the latest plan."""

import streamlit as st

from brvrp import ui
from brvrp.text import tr
from brvrp.ui import plans
from brvrp.ui.samples import runs_with_plans
from brvrp.views.cards import figure_cards
from brvrp.views.routes import route_map

ui.header(
    "home",
    "Compartmented tank trucks, several trips each, one base or many: everything delivered, in full trucks.",
    "Caminhões-tanque compartimentados, várias viagens, uma ou mais bases: tudo entregue, carga cheia.",
    title=tr("Plan a day of fuel deliveries", "Planeje um dia de entregas de combustível"),
)

steps = {
    "your_day": (
        tr("Bring the orders", "Traga os pedidos"),
        tr("This morning's export, or a sample.", "O arquivo desta manhã, ou um exemplo."),
    ),
    "cut_factor": (
        tr("Tune the limits", "Ajuste os limites"),
        tr("Which clients may share a trip.", "Quais clientes podem dividir viagem."),
    ),
    "run": (
        tr("Run a search", "Execute a busca"),
        tr("Watch the plan improve in seconds.", "Veja o plano melhorar em segundos."),
    ),
    "carrier": (
        tr("Show the carrier", "Mostre à transportadora"),
        tr("How full their own trucks will run.", "Quão cheios os caminhões dela rodam."),
    ),
}
with st.container(key="steps"), st.grid(4, border=True):
    for count, (page, (title, line)) in enumerate(steps.items(), 1):
        with st.container(gap=None):
            ui.link(page, f"**{count}. {title}**")
            st.caption(line)

run = runs_with_plans()[0]
with st.container(horizontal=True, vertical_alignment="bottom"):
    st.subheader(tr("Latest plan: {name}", "Último plano: {name}", name=ui.md(ui.run_label(run))))
    ui.link("plan", tr("Open the plan", "Abrir o plano"), run=run.id)
plans.follow(run)
view = plans.view_of(run)
st.html(figure_cards(view))
ui.show_map(route_map(view), 460)
