"""Carrier: what one carrier's trucks do and earn, the prices, and the report to send them."""

from functools import partial

import streamlit as st

from brvrp import ui, views
from brvrp.runs.prices import at_prices_of
from brvrp.runs.status import Status
from brvrp.runs.store import Run
from brvrp.text import tr
from brvrp.ui import plans, pooled, prices_form, say
from brvrp.ui.plan import downloads
from brvrp.ui.samples import runs_with_plans
from brvrp.views import labels
from brvrp.views.carrier import LUCK, carrier_cards, earnings_table
from brvrp.views.earnings import has_tariff, lines, price_notes, unpriced_note
from brvrp.views.plan_view import PlanView


def at_tried_prices(shown: Run) -> PlanView:
    """Prices that are tried on the run hold for its reference too."""
    view, priced = plans.view_of(shown), prices_form.tried(run)
    return (
        view
        if priced is run.scenario
        else PlanView(at_prices_of(shown.scenario, priced), shown.plan, view.name)
    )


def show_pay(own: PlanView, reference: PlanView | None) -> None:
    found = lines(own, "trip")
    if margins := [line.measures["margin"] or 0 for line in found if line.losing]:
        say.text(
            "Trips that lose money: **{n:,}** of {all:,}, by **R\\$ {loss:,.2f}** in all.",
            "Viagens que dão prejuízo: **{n:,}** de {all:,}, somando **R\\$ {loss:,.2f}**.",
            n=len(margins),
            all=len(found),
            loss=-sum(margins),
        )
    st.html(earnings_table(own, "trip"))
    if reference:
        st.subheader(tr("In the reference plan", "No plano de referência"), anchor=False)
        st.html(earnings_table(reference, "trip"))


def notes(view: PlanView) -> list[str]:
    wanted = []
    if not has_tariff(view):
        wanted.append(
            tr("For pay, give a rate or a *Tariff*.", "Para a receita, informe o frete ou a *Tarifa*.")
        )
    if not any(truck.cost for truck in view.trucks):
        wanted.append(
            tr("For the margin, fill in *Costs and shares*.", "Para a margem, preencha *Custos e cotas*.")
        )
    return [*wanted, *(note for note in price_notes(view) if note != unpriced_note(view))]


ui.header(
    "carrier",
    "How full one carrier's trucks run, and what they earn.",
    "Quão cheios rodam os caminhões de uma transportadora, e quanto rendem.",
)
boxes = st.columns([3, 2.4, 3, 2.2])
with boxes[0]:
    run = ui.pick_run()
carriers = plans.view_of(run).carriers
if not carriers:
    say.info("This day has no trucks.", "Este dia não tem caminhões.")
    st.stop()
with boxes[1]:
    names = {name: labels.carrier_name(name) for name in carriers}
    carrier = plans.address_choice(tr("Carrier", "Transportadora"), "carrier", names) or ""
with boxes[2]:
    other = plans.reference_run(run, runs_with_plans())
runs = [run, other] if other else [run]
whole, *others = map(at_tried_prices, runs)
against = others[0] if others else None
with boxes[3]:
    prices_form.rate_box(run, carrier)
plans.follow(*runs)
plans.warn_if_unlike(*runs)
prices_form.offer_to_store(run, other)
own, reference = whole.only(carrier=carrier), against.only(carrier=carrier) if against else None
experiment = pooled.latest(run, other) if other else None
done = experiment if experiment and experiment.status is Status.done else None

with st.container(horizontal=True, vertical_alignment="center"):
    st.header(ui.md(names[carrier]), anchor=False, width="content")
    st.caption(" ".join(notes(own)), width="stretch")
    prices_form.offer_illustrative(whole.scenario, run)
    money = downloads.ask_money(whole.scenario)
    ui.download(
        tr("Download the report", "Baixar o relatório"),
        partial(
            views.carrier_report, plans.on_roads(whole), carrier, against=against, pooled=done, money=money
        ),
        ui.file_name(names[carrier], ".html"),
        help=tr(
            "One HTML file that opens and prints with no internet, and holds no other carrier's data.",
            "Um arquivo HTML que abre e imprime sem internet, sem dados de outra transportadora.",
        ),
        type="primary",
    )
ui.show_faults(filter(None, [unpriced_note(own)]), warning=True)
st.html(carrier_cards(own, reference))
if other:
    st.caption(str(LUCK))
plans.show_violations(own)

match plans.open_section(
    {
        **({"pooled": tr("Gain or loss", "Ganho ou perda")} if other else {}),
        "trucks": tr("Trucks", "Caminhões"),
        "pay": tr("Pay by trip", "Receita por viagem"),
        "routes": tr("Routes", "Rotas"),
        "trips": tr("Loads", "Cargas"),
        "all": tr("All carriers", "Todas as transportadoras"),
        "tariff": tr("Tariff", "Tarifa"),
        "prices": tr("Costs and shares", "Custos e cotas"),
    }
):
    case "pooled" if other:
        pooled.show(run, other, experiment, carrier, whole.scenario)
    case "trucks":
        st.html(earnings_table(own, "truck", reference))
    case "pay":
        show_pay(own, reference)
    case "routes":
        plans.show_main_map(views.route_map(*(plans.on_roads(view) for view in (reference, own) if view)))
    case "trips":
        plans.show_loading(own)
    case "all":
        st.html(earnings_table(whole, "carrier", against))
    case "tariff":
        prices_form.show_tariff(whole.scenario, run)
    case "prices":
        prices_form.show(whole.scenario, run)
if not other:
    ui.link(
        "own_routes",
        tr("To compare with your own routes, score them", "Para comparar com suas rotas, avalie-as"),
    )
plans.say_if_estimated(whole)
