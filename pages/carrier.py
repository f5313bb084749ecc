"""Carrier: one carrier's trucks, in large type, and the report to send them."""

import re
from functools import partial

import streamlit as st

from brvrp import ui, views
from brvrp.text import Language, language, speaking, tr
from brvrp.ui import plans
from brvrp.ui.samples import runs_with_plans
from brvrp.views import labels
from brvrp.views.carrier import carrier_cards, truck_table
from brvrp.views.plan_view import PlanView


def freight_rate() -> float | None:
    """A text box, as a number box takes its decimal mark from the browser and drops the other one."""
    typed = st.text_input(
        tr("Freight (R$ per m³·km)", "Frete (R$ por m³·km)"),
        placeholder=tr("optional, such as 0.45", "opcional, ex.: 0,45"),
        help=tr(
            "What is paid for each 1,000 L delivered, per km from the base to the client. Adds the revenue.",
            "O valor pago por 1.000 L entregues, por km da base até o cliente. Acrescenta a receita.",
        ),
        key="carrier.rate",
        persist_state="session",
    )
    rate = typed.strip().removeprefix("R$").strip().replace(",", ".")
    if re.fullmatch(r"\d{1,6}\.?|\d{0,6}\.\d+", rate):
        return float(rate)
    if rate:
        st.error(tr("Write a number, such as 0.45.", "Escreva um número, como 0,45."))
    return None


def report(
    spoken: Language, view: PlanView, carrier: str, against: PlanView | None, rate: float | None
) -> str:
    """Streamlit calls this when the button is pressed, in a thread that has no language."""
    with speaking(spoken):
        return views.carrier_report(view, carrier, against=against, rate=rate)


ui.header(
    tr("Carrier", "Transportadora"),
    tr(
        "How full one carrier's trucks run, and what they earn.",
        "Quão cheios rodam os caminhões de uma transportadora, e quanto rendem.",
    ),
)
boxes = st.columns([3, 2.4, 3, 2.2])
with boxes[0]:
    run = ui.pick_run()
whole = plans.view_of(run)
if not whole.carriers:
    st.info(tr("This day has no trucks.", "Este dia não tem caminhões."))
    st.stop()
with boxes[1]:
    names = {name: labels.carrier_name(name) for name in whole.carriers}
    carrier = plans.address_choice(tr("Carrier", "Transportadora"), "carrier", names) or ""
with boxes[2]:
    other = plans.reference_run(run, runs_with_plans())
with boxes[3]:
    rate = freight_rate()
runs = [run, other] if other else [run]
plans.follow(*runs)
plans.warn_if_other_days(*runs)
against = plans.view_of(other) if other else None
own, reference = whole.only(carrier=carrier), against.only(carrier=carrier) if against else None

with st.container(horizontal=True, vertical_alignment="center"):
    st.header(ui.md(names[carrier]), anchor=False)
    st.download_button(
        tr("Download the report", "Baixar o relatório"),
        partial(report, language(), plans.on_roads(whole), carrier, against, rate),
        file_name=(re.sub(r"\W+", "-", names[carrier]).strip("-")[:80] or "report") + ".html",
        mime="text/html",
        help=tr(
            "One HTML file that opens and prints with no internet, and holds no other carrier's data.",
            "Um arquivo HTML que abre e imprime sem internet, sem dados de outra transportadora.",
        ),
        icon=":material/download:",
        type="primary",
        on_click="ignore",
    )
st.html(carrier_cards(own, reference, rate))
plans.show_violations(own)

match plans.open_section(
    {"trucks": tr("Trucks", "Caminhões"), "routes": tr("Routes", "Rotas"), "trips": tr("Trips", "Viagens")}
):
    case "trucks":
        st.html(truck_table(own, reference, rate))
    case "routes":
        plans.show_main_map(views.route_map(*(plans.on_roads(view) for view in (reference, own) if view)))
    case "trips":
        plans.show_loading(own)
plans.say_if_estimated(whole)
