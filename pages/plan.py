"""Plan: one run's figures, routes, schedule and loading."""

import streamlit as st

from brvrp import ui, views
from brvrp.text import tr
from brvrp.ui import plans, say
from brvrp.ui.offers import offer_driver_rules
from brvrp.ui.plan import bound, downloads, robustness, unmet
from brvrp.views import bays, labels
from brvrp.views.plan_view import PlanView

TRUCKS_A_PAGE = 40
LOADINGS_A_PAGE = 80


def narrowed(view: PlanView) -> PlanView:
    """The boxes that filter by base, carrier, truck and trip, and the part of the plan that they leave."""
    *bases, carriers, trucks, trips, summary = st.columns(
        [3] * view.several_bases + [3.4, 3, 2.6, 4], vertical_alignment="center"
    )
    for column in bases:
        with column:
            view = view.only(base=plans.base_filter(view))
    with carriers:
        view = view.only(carrier=plans.carrier_filter(view))
    with trucks:
        view = view.only(truck=(truck := plans.truck_filter(view)))
    with trips:
        numbers = [trip.figures.trip for trip in view.trips] if truck else []
        names = {str(n): tr("Trip {n}", "Viagem {n}", n=n) for n in numbers}
        label, every = tr("Trip", "Viagem"), tr("All trips", "Todas as viagens")
        trip = plans.address_choice(
            label, "trip", names, every, disabled=not truck, label_visibility="collapsed"
        )
        view = view.only(trip=int(trip) if trip else None)
    summary.caption(
        tr(
            "Trips: {trips:,} · {litres:,.0f} L · {km:,.0f} km",
            "Viagens: {trips:,} · {litres:,.0f} L · {km:,.0f} km",
            trips=len(view.trips),
            litres=sum(trip.figures.litres for trip in view.trips),
            km=sum(trip.figures.km for trip in view.trips),
        ),
        text_alignment="right",
    )
    if not view.trips:
        say.info("No truck leaves the base.", "Nenhum caminhão sai da base.")
    return view


def show_routes(view: PlanView) -> None:
    plans.show_main_map(views.route_map(plans.on_roads(view)))
    if len(view.trips_by_truck()) == 1:
        show_schedule(view)
        plans.show_loading(view)


def show_schedule(view: PlanView) -> None:
    if rows := list(view.trips_by_truck().values()):
        page = plans.one_page(rows, TRUCKS_A_PAGE, "schedule")
        ui.show_chart(views.gantt(view.with_trips([trip for trips in page for trip in trips])))


def show_bays(view: PlanView) -> None:
    if not view.trips:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("  \n".join(map(ui.md, bays.bay_use(view).splitlines())), width="stretch")
        downloads.loading_button(view, run)
    st.html(bays.stock_table(view))
    if bays.in_use(view):
        ui.show_chart(views.bay_chart(view))
    orders = {"bay": tr("By bay", "Por baia"), "time": tr("By time", "Por horário")}
    by_bay = bays.has_bays(view) and st.segmented_control(
        tr("Order", "Ordem"), orders, format_func=orders.__getitem__, default="bay", required=True,
        label_visibility="collapsed",
    ) == "bay"  # fmt: skip
    trips = [tanker.trip for tanker in bays.schedule(view, by_bay=by_bay)]
    st.html(
        bays.loading_table(view.with_trips(plans.one_page(trips, LOADINGS_A_PAGE, "bays")), by_bay=by_bay)
    )


picker = ui.header(
    "plan",
    "Where each truck goes, when, and with what.",
    "Aonde vai cada caminhão, quando e com quê.",
    beside=0.68,
)
with picker, st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
    box, link = st.container(), st.container(width="content")
run = ui.pick_run(box=box)
with link:
    ui.link("edit", tr("Edit by hand", "Editar à mão"), run=run.id)
plans.follow(run)
whole = plans.view_of(run)
st.html(views.figure_cards(whole))
shortfall = unmet.headline(run) if whole.report.ok and not run.status.active else ""
shortfall = shortfall and tr("**Not delivered:** {why}", "**Não entregue:** {why}", why=ui.md(shortfall))
most = shortfall and bound.headline(run)
st.caption(f"{labels.working_day(whole.scenario, run.plan.rules)}  \n{shortfall}  \n{most}")
plans.show_violations(whole)
if incidents := run.plan.dispatch.in_force():
    st.info(ui.md("; ".join(map(str, incidents))), icon=":material/report:")
if whole.replanned_at is None and not run.status.active:
    offer_driver_rules(run)
for note in run.plan.notes:
    st.info(ui.md(note), icon=":material/info:")

section = plans.open_section(
    {
        "routes": tr("Routes", "Rotas"),
        "schedule": tr("Schedule", "Horários"),
        "loading": tr("Loading", "Carregamento"),
        "bays": tr("Bays and stock", "Baias e estoque"),
        "unmet": tr("Not delivered", "Não entregue"),
        "robustness": tr("Delays", "Atrasos"),
        "bound": tr("Lower bound", "Limite inferior"),
        "downloads": tr("Downloads", "Baixar"),
    }
)
drawings = {
    "routes": show_routes,
    "schedule": show_schedule,
    "loading": plans.show_loading,
    "bays": show_bays,
}
panels = {"unmet": unmet, "robustness": robustness, "bound": bound, "downloads": downloads}
if section in drawings:
    drawings[section](narrowed(whole))
else:
    panels[section].render(run)
plans.say_if_estimated(whole)
