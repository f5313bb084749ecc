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
    """The boxes that filter by carrier, truck and trip, and the part of the plan that they leave."""
    carriers, trucks, trips, summary = st.columns([3, 3, 2.4, 4], vertical_alignment="center")
    with carriers:
        view = view.only(carrier=plans.carrier_filter(view))
    with trucks:
        view = view.only(truck=(truck := plans.truck_filter(view)))
    with trips:
        numbers = [trip.figures.trip for trip in view.trips] if truck else []
        names = {str(n): tr("Trip {n}", "Viagem {n}", n=n) for n in numbers}
        trip = plans.address_choice(
            tr("Trip", "Viagem"),
            "trip",
            names,
            tr("All trips", "Todas as viagens"),
            disabled=not truck,
            label_visibility="collapsed",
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
        st.markdown(bays.bay_use(view), width="stretch")
        downloads.loading_button(view, run)
    if bays.in_use(view):
        ui.show_chart(views.bay_chart(view))
    orders = {"bay": tr("By bay", "Por baia"), "time": tr("By time", "Por horário")}
    by_bay = bool(view.scenario.base.bays) and st.segmented_control(
        tr("Order", "Ordem"), orders, format_func=orders.__getitem__, default="bay", required=True,
        label_visibility="collapsed",
    ) == "bay"  # fmt: skip
    trips = [tanker.trip for tanker in bays.schedule(view, by_bay=by_bay)]
    st.html(
        bays.loading_table(view.with_trips(plans.one_page(trips, LOADINGS_A_PAGE, "bays")), by_bay=by_bay)
    )


picker = ui.header(
    "plan",
    "Where each truck goes, when, and with what on board.",
    "Aonde vai cada caminhão, quando e com que carga.",
    beside=0.5,
)
with picker, st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
    run = ui.pick_run()
    ui.link("edit", tr("Edit by hand", "Editar à mão"), run=run.id)
plans.follow(run)
whole = plans.view_of(run)
st.html(views.figure_cards(whole))
shortfall = unmet.headline(run) if whole.report.ok and not run.status.active else ""
st.caption(
    f"{labels.working_day(whole.scenario, run.plan.rules)} **{ui.md(shortfall)}**".removesuffix("****")
)
plans.show_violations(whole)
if whole.replanned_at is None and not run.status.active:
    offer_driver_rules(run)
for note in run.plan.notes:
    st.info(ui.md(note), icon=":material/info:")

section = plans.open_section(
    {
        "routes": tr("Routes", "Rotas"),
        "schedule": tr("Schedule", "Horários"),
        "loading": tr("Loading", "Carregamento"),
        "bays": tr("Bays", "Baias"),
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
