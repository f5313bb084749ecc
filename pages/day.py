"""Day: choose a scenario, and see its clients, its demand and its fleet."""

import streamlit as st

from brvrp import ui
from brvrp.text import tr
from brvrp.ui import day_account, plans
from brvrp.views import day, labels
from brvrp.views.names import localized
from brvrp.views.tanker import empty_tankers

TRUCKS_A_PAGE = 30

ui.header(
    "day",
    "What has been ordered, where, and the fleet to carry it.",
    "O que foi pedido, onde, e a frota para levar.",
)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    scenario = ui.pick_day()
    ui.link("your_day", tr("Bring your own day", "Traga o seu próprio dia"))
    ui.link("cut_factor", tr("Next: the cut factor", "Próximo: o fator de corte"))

day_account.question(scenario)
ui.cards(day.day_cards(scenario))
left, right = st.columns([3, 2], gap="medium")
with left:
    ui.show_map(day.day_map(scenario), 440)
with right:
    st.subheader(tr("Demand against fleet", "Demanda e frota"))
    ui.show_chart(day.demand_chart(scenario), height=390)

rough = sum(client.approximate for client in scenario.clients)
centres = tr(
    "Clients placed at their town's centre: {n:,}.", "Clientes postos no centro da cidade: {n:,}.", n=rough
)
note = localized((scenario.note or "")[:500])
st.caption(ui.md(" ".join(filter(None, [centres * bool(rough), labels.estimate_note(scenario), note]))))

tables = {
    "orders": (tr("Orders", "Pedidos"), day.orders_table),
    "clients": (tr("Clients", "Clientes"), day.clients_table),
    "trucks": (tr("Trucks", "Caminhões"), day.trucks_table),
    "rules": (tr("Bases and rules", "Bases e regras"), day.rules_table),
}
section = plans.open_section({name: title for name, (title, _) in tables.items()})
wide = {tr("Value", "Valor"): st.column_config.TextColumn(width=700)}
ui.show_table(tables[section][1](scenario), column_config=wide)
if section == "trucks":
    st.html(empty_tankers(plans.one_page(scenario.trucks, TRUCKS_A_PAGE, "fleet")))
