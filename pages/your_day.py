"""Your own day: from a spreadsheet to a saved day, ready to plan."""

import streamlit as st

from brvrp import ui
from brvrp.io import Profiles
from brvrp.io.sheets.columns import BASE, CLIENTS, DENSITIES, ORDERS, SHARES, STOCK, TARIFF, TRUCKS
from brvrp.io.sheets.writing import template_bytes
from brvrp.model import Scenario
from brvrp.model.faults import MOST_FAULTS_SHOWN
from brvrp.text import tr
from brvrp.ui import day_account, offers, plans, roads, say, state
from brvrp.ui.your_day import editor, later_dates, leftovers, remembered, saving, trucks_off, uploading
from brvrp.views import day, labels


def bring_files() -> bool:
    """Whether the page may go on: it does not while the files have faults or open questions."""
    kept = remembered.kept_or_stop()
    left, right = st.columns([2, 3], gap="medium")
    with left:
        if kept:
            say.text(
                "**1. Clients, fleet and base: in the register**",
                "**1. Clientes, frota e base: no cadastro**",
            )
            remembered.show_kept(kept)
        else:
            say.text(
                "**1. Use your own sheets, or the template**", "**1. Use as suas planilhas, ou o modelo**"
            )
            say.caption(
                "The first time: orders, clients and trucks. After that, only the orders.",
                "Na primeira vez: pedidos, clientes e caminhões. Depois, só os pedidos.",
            )
        with st.container(horizontal=True):
            label = tr("Download the template", "Baixar o modelo")
            ui.download(label, template_bytes, tr("my-day.xlsx", "meu-dia.xlsx"))
            if kept or state.register().revisions() or Profiles().all():
                with st.popover(tr("Register and profiles", "Cadastro e perfis")):
                    if kept:
                        remembered.manage_kept(kept)
                    remembered.manage_revisions(kept)
                    remembered.manage_profiles()
            remembered.offer_undo()
    with right:
        say.text("**2. Send the files**", "**2. Envie os arquivos**")
        uploads = uploading.uploader()
    return uploading.take(uploads)


def what_is_missing(scenario: Scenario) -> None:
    tables = {CLIENTS: scenario.clients, TRUCKS: scenario.trucks, ORDERS: scenario.orders}
    if missing := [str(layout.title) for layout, rows in tables.items() if not rows]:
        say.info(
            "Still missing, to plan: **{tables}**. Send them above, or type them below.",
            "Para planejar, ainda faltam: **{tables}**. Envie acima, ou digite abaixo.",
            tables=", ".join(missing),
        )


def remarks(draft: editor.Draft) -> None:
    ui.show_faults(draft.faults)
    if draft.notes:
        title = tr("Assumed or left out in reading:", "Suposto ou ignorado na leitura:")
        with st.container(height=160 if len(draft.notes) > 6 else "content", border=False):
            st.caption("\n- ".join([f"**{title}**", *map(ui.md, draft.notes[:MOST_FAULTS_SHOWN])]))


def distances(draft: editor.Draft, scenario: Scenario) -> None:
    own = tr("This day has its own road distances.", "Este dia tem as próprias distâncias por estrada.")
    how = tr(
        "To use your own, send above a sheet with the columns From, To, km and minutes, or square tables "
        "called Distances and Times, with the ids along the top and down the side.",
        "Para usar as suas, envie acima uma tabela com as colunas Origem, Destino, km e minutos, ou tabelas "
        "quadradas chamadas Distâncias e Tempos, com os códigos na primeira linha e na primeira coluna.",
    )
    st.markdown(f"**{labels.estimate_note(scenario) or own}** {how}")
    changed = roads.render(scenario)
    if scenario.travel.has_matrix and st.button(
        tr("Go back to estimates", "Voltar às estimativas"), icon=":material/undo:"
    ):
        changed = scenario.replace(travel=scenario.travel.replace(km=None, minutes=None))
    if changed:
        draft.change(changed)
        st.rerun()


def tables(draft: editor.Draft, scenario: Scenario) -> None:
    layouts = {
        layout.key: layout for layout in (ORDERS, CLIENTS, TRUCKS, BASE, STOCK, DENSITIES, SHARES, TARIFF)
    }
    others = {"map": tr("Map", "Mapa"), "roads": tr("Distances", "Distâncias")}
    section = plans.open_section({key: str(layout.title) for key, layout in layouts.items()} | others)
    if section == "map":
        ui.show_map(day.day_map(scenario), 440)
    elif section == "roads":
        distances(draft, scenario)
    else:
        if section == DENSITIES.key:
            editor.offer_densities(draft)
        editor.edit(draft, layouts[section])
        say.caption(
            "Double-click a cell to change it, or paste from Excel. Point at a column's title for help.",
            "Altere uma célula com dois cliques, ou cole do Excel. Há ajuda no título de cada coluna.",
        )


ui.header(
    "your_day",
    "From this morning's orders in Excel to a plan.",
    "Dos pedidos desta manhã, no Excel, a um plano.",
)
if bring_files():
    draft = editor.current()
    say.text("**3. Check, and plan**", "**3. Confira e planeje**")
    with st.container():  # what comes and goes stays in containers, or the editor below would lose its place
        uploading.say_what_was_read(draft)
        if not draft.faults:
            day_account.show_slips(draft.warnings)
        leftovers.offer(draft)
        later_dates.offer(draft)
        saving.name_and_save(draft)
    scenario = ui.current_day()
    with st.container():
        trucks_off.ticks(draft)
        what_is_missing(scenario)
        if draft.intake and draft.intake.look.reading:
            day_account.show(draft.intake.look.reading.accounts)
        remarks(draft)
        if not draft.faults:
            offers.offer_min_fill(scenario)
    ui.cards(day.day_cards(scenario))
    tables(draft, scenario)
