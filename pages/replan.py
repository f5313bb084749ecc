"""Replan: the day has changed. Freeze what has started, plan the rest, and see what differs."""

import streamlit as st

from brvrp import ui
from brvrp.analysis.replan import KEEP_KM, Changes, Difference, news, prepare, settings_for, what_changed
from brvrp.io.osrm import Osrm
from brvrp.model import InputError, Plan, Scenario, Settings, check
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import Run
from brvrp.text import Text, tr
from brvrp.ui import plans, say
from brvrp.ui.inputs import number_box
from brvrp.ui.plan.downloads import deferred
from brvrp.ui.plan.unmet import service_first
from brvrp.ui.replan.form import ask_changes
from brvrp.ui.roads import named_server
from brvrp.views.cards import amounts, compared_card
from brvrp.views.exports import FILE_NAMES
from brvrp.views.labels import figures_for
from brvrp.views.markup import text_table


def ask_settings(run: Run) -> tuple[Settings, float]:
    """The search's settings, and the km that keeping a client on its truck is worth."""
    with st.popover(tr("Search settings", "Ajustes da busca"), icon=":material/tune:"):
        seconds = number_box(
            tr("Seconds of search", "Segundos de busca"), 1.0, 3600, 10, key="replan.seconds"
        )
        keep_km = number_box(
            tr("Km worth keeping a client on its truck", "Km que vale manter um cliente no seu caminhão"),
            0.0,
            10_000,
            KEEP_KM,
            key="replan.keep_km",
            help=tr("The higher, the fewer drivers get new sheets.", "Quanto maior, menos folhas mudam."),
        )
        settings = settings_for(run.plan).replace(seconds=seconds)
        if st.checkbox(
            tr("Service first", "Atendimento primeiro"),
            key="replan.service",
            help=tr(
                "Deliver all it can, even in part-empty trucks.", "Entregar tudo o que der, mesmo sem encher."
            ),
        ):
            settings = settings.with_options(weights=service_first(settings.weights))
        if st.checkbox(
            tr("No hop limit or cut factor", "Sem limite de salto nem fator de corte"),
            key="replan.free",
            help=tr("Any client may follow any other.", "Qualquer cliente pode vir depois de outro."),
        ):
            settings = settings.with_options(cut_factor=None, max_hop=None)
    return settings, keep_km


def ask_server(run: Run, changes: Changes | None) -> Osrm | None:
    travel, server = run.scenario.travel, named_server()
    if server and changes and changes.clients and (travel.km or travel.minutes):
        label = tr(
            "Ask the road server about new clients",
            "Consultar o servidor de estradas sobre os novos clientes",
        )
        return server if st.checkbox(label, True) else None
    return None


def show_incidents(run: Run) -> None:
    """What still holds of all that the planner has said."""
    told = run.plan.dispatch
    facts = [str(incident) for incident in told.in_force()]
    if told.removed:
        facts.append(tr("removed by hand: {ids}", "retirados à mão: {ids}", ids=", ".join(told.removed)))
    if facts:
        say.text("**So far:** {facts}.", "**Até agora:** {facts}.", facts="; ".join(facts))


def warnings(day: Scenario, plan: Plan) -> list[Text]:
    """The plan's notes, and what its late trucks cannot avoid."""
    en, pt = "Overrun: {what}. Tell those concerned.", "Excesso: {what}. Avise os envolvidos."
    overruns = check(day, plan).overruns if plan.dispatch.incidents else ()
    return [*plan.notes, *(Text.of(en, pt, what=overrun) for overrun in overruns)]


def show_form(run: Run) -> None:
    show_incidents(run)
    changes = ask_changes(run)
    remarks, row = st.container(), st.container(horizontal=True, vertical_alignment="center")
    with row:
        button = st.container(width="content")
        settings, keep_km = ask_settings(run)
        osrm = ask_server(run, changes)
    restart = None
    try:
        if changes:
            restart = prepare(run.scenario, run.plan, changes, settings, keep_km=keep_km)
        if restart and not osrm:
            with remarks:
                ui.show_faults(warnings(restart.scenario, restart.start.plan), warning=True)
    except InputError as error:
        with remarks:
            ui.show_faults(error)
    label = tr("Replan the rest of the day", "Replanejar o resto do dia")
    pressed = button.button(label, type="primary", icon=":material/update:", disabled=not restart)
    if pressed and restart and changes:
        if osrm:
            restart = prepare(run.scenario, run.plan, changes, settings, keep_km=keep_km, osrm=osrm)
        name = news.run_name(run.name, changes.at)
        new = submit_solve(
            run.store, restart.scenario, settings, name=name, start=restart.start, parent=run.id
        )
        ui.go("replan", run=new, section="outcome")


def show_outcome(old: Run, new: Run) -> None:
    difference = what_changed(old.scenario, old.plan, new.scenario, new.plan)
    show_figures(difference, new.scenario)
    show_incidents(new)
    ui.show_faults(warnings(new.scenario, new.plan), warning=True)
    show_next_steps(old, new, difference)
    title = tr(
        "Trips that differ: {other:,}. As before: {same:,}",
        "Viagens diferentes: {other:,}. Mantidas: {same:,}",
        other=len(difference.trips),
        same=difference.unchanged_trips,
    )
    heads = [tr("Truck", "Caminhão"), tr("Trip", "Viagem"), tr("Change", "Mudança")]
    show_sides(title, heads, [[c.truck, c.number, c.kind.value, *c.sides] for c in difference.trips])
    if changed := difference.clients:
        title = tr("Clients with other trucks: {n:,}", "Clientes com outros caminhões: {n:,}", n=len(changed))
        names = {client.id: client.name for client in new.scenario.clients}
        rows = [[id, names.get(id), *map(", ".join, trucks)] for id, trucks in changed.items()]
        show_sides(title, [tr("Client", "Cliente"), tr("Name", "Nome")], rows)


def show_sides(title: str, heads: list[str], rows: list[list]) -> None:
    """A table whose last two columns are before and now."""
    st.subheader(title, anchor=False)
    if rows:
        heads = [*heads, tr("Before", "Antes"), tr("Now", "Agora")]
        st.html(text_table([heads, *([cell or "–" for cell in row] for row in rows)]))


def show_figures(difference: Difference, day: Scenario) -> None:
    before, after = amounts(difference.before, day.unit_litres), amounts(difference.after, day.unit_litres)
    was = tr("before", "antes")
    ui.cards([compared_card(label, before[key], after[key], was) for key, label in figures_for(day).items()])


def show_next_steps(old: Run, new: Run, difference: Difference) -> None:
    view, changed = plans.view_of(new), set(difference.trucks)
    reprint = view.with_trips([trip for trip in view.trips if trip.truck.id in changed])
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(
            tr("Compare on the map", "Comparar no mapa"), type="primary", icon=":material/compare_arrows:"
        ):
            ui.go("compare", a=old.id, b=new.id)
        st.download_button(
            tr("Sheets that changed ({n:,})", "Folhas que mudaram ({n:,})", n=len(reprint.trips_by_truck())),
            deferred(reprint, ".html"),
            f"{FILE_NAMES['.html']}-{new.id}.html",
            on_click="ignore",
            icon=":material/print:",
            disabled=not reprint.trips,
        )
        ui.link("plan", tr("Open the new plan", "Abrir o novo plano"), run=new.id)
        if difference.after.unmet:
            ui.link("plan", tr("Why not delivered?", "Por que não entregue?"), run=new.id, section="unmet")


picker = ui.header(
    "replan",
    "Say what has changed. Trips already started stay; the rest is planned again.",
    "Diga o que mudou. As viagens já iniciadas ficam; o resto é planejado de novo.",
    beside=0.5,
)
with picker:
    run = ui.pick_run()
plans.follow(run)
titles = {"outcome": tr("What changed", "O que mudou"), "again": tr("Replan again", "Replanejar de novo")}
if run.parent and run.plan.dispatch.at == ui.store().run(run.parent).plan.dispatch.at:
    titles = {"again": tr("Replan", "Replanejar"), "outcome": titles["outcome"]}  # as after an edit by hand
if run.parent and plans.open_section(titles) == "outcome":
    show_outcome(ui.store().run(run.parent), run)
else:
    show_form(run)
