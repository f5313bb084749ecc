"""Your own day: from a spreadsheet to a saved day, ready to plan."""

import re

import streamlit as st

from brvrp import ui
from brvrp.io.json_files import scenario_json
from brvrp.io.sheets.columns import BASE, CLIENTS, ORDERS, TRUCKS
from brvrp.io.sheets.template import template_bytes
from brvrp.io.sheets.writing import scenario_tables
from brvrp.io.tables import xlsx_bytes
from brvrp.model import Scenario
from brvrp.model.faults import MOST_FAULTS_SHOWN
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME
from brvrp.text import language, speaking, tr
from brvrp.ui import day_editor, day_upload, plans
from brvrp.ui.panels import roads
from brvrp.views import day, labels


def bring_files() -> bool:
    """Whether the page may go on: it does not while the files have faults."""
    left, right = st.columns([1, 2], gap="medium")
    with left:
        st.markdown(
            tr(
                "**1. Fill in the template, or use your own sheets**",
                "**1. Preencha o modelo, ou use as suas planilhas**",
            )
        )
        st.download_button(
            tr("Download the template", "Baixar o modelo"), template_bytes(),
            tr("my-day.xlsx", "meu-dia.xlsx"), on_click="ignore", icon=":material/download:",
        )  # fmt: skip
        st.caption(
            tr(
                "Orders, clients, trucks and the base. Leave empty what does not apply.",
                "Pedidos, clientes, caminhões e a base. O que não se aplica fica em branco.",
            )
        )
    with right:
        st.markdown(tr("**2. Send it**", "**2. Envie**"))
        uploads = day_upload.uploader()
    return day_upload.take(uploads)


def name_and_save(draft: day_editor.Draft) -> None:
    saved, blocked = {one.name: one.digest for one in ui.store().days()}, bool(draft.faults)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scenario = ui.pick_day()
        key = f"your_day.name.{draft.serial}"
        name = st.text_input(tr("Name", "Nome"), scenario.name[:MAX_NAME], MAX_NAME, key=key)
        name = " ".join(name.split()) or scenario.name[:MAX_NAME]
        unsaved = saved.get(name) != draft.digest
        save = st.button(
            tr("Save", "Salvar") if unsaved else tr("Saved", "Salvo"),
            icon=":material/save:" if unsaved else ":material/check:",
            disabled=blocked or not unsaved,
            key="your_day.save",
        )
        plan = st.button(
            tr("Save and plan", "Salvar e planejar"),
            type="primary",
            icon=":material/play_arrow:",
            disabled=blocked,
        )
        with st.popover(tr("More", "Mais")):
            more(scenario, name if name in saved else None)
    if unsaved and name in saved:
        st.caption(
            tr(
                "Saving replaces the day of this name. Its runs are kept.",
                "Salvar substitui o dia que tem este nome. As execuções dele são mantidas.",
            )
        )
    if save or plan:
        scenario = scenario.model_copy(update={"name": name})
        ui.store().save_day(scenario, name)
        draft.adopt(scenario)
        if plan:
            ui.go("run", run=submit_solve(ui.store(), scenario, ui.current_settings()))
        st.rerun()


def more(scenario: Scenario, saved_as: str | None) -> None:
    stem, reader = re.sub(r"\W+", "-", scenario.name).strip("-")[:80] or "day", language()

    def workbook() -> bytes:
        with speaking(reader):
            return xlsx_bytes(scenario_tables(scenario))

    for label, content, suffix in (
        (tr("Download as a workbook", "Baixar como planilha"), workbook, "xlsx"),
        (tr("Download as JSON", "Baixar como JSON"), lambda: scenario_json(scenario), "json"),
    ):
        st.download_button(
            label, content, f"{stem}.{suffix}", on_click="ignore", type="tertiary", icon=":material/download:"
        )
    if saved_as:
        st.button(
            tr("Remove from the saved days", "Tirar dos dias salvos"), type="tertiary",
            icon=":material/delete:", on_click=ui.store().delete_day, args=(saved_as,),
        )  # fmt: skip


def remarks(draft: day_editor.Draft) -> None:
    if draft.faults:
        ui.show_faults(draft.faults)
    else:
        ui.show_faults(draft.warnings, warning=True)
    if draft.notes:
        title = tr("Assumed or left out in reading:", "Suposto ou ignorado na leitura:")
        with st.container(height=160 if len(draft.notes) > 6 else "content", border=False):
            st.caption("\n- ".join([f"**{title}**", *map(ui.md, draft.notes[:MOST_FAULTS_SHOWN])]))


def distances(draft: day_editor.Draft, scenario: Scenario) -> None:
    own = tr("This day has its own road distances.", "Este dia tem as próprias distâncias por estrada.")
    how = tr(
        "To use your own, send above a sheet with the columns From, To, km and minutes, or square tables "
        "called Distances and Times, with the ids along the top and down the side.",
        "Para usar as suas, envie acima uma tabela com as colunas Origem, Destino, km e minutos, ou tabelas "
        "quadradas chamadas Distâncias e Tempos, com os códigos na primeira linha e na primeira coluna.",
    )
    st.markdown(f"**{labels.estimate_note(scenario) or own}** {how}")
    changed = roads.render(scenario)
    has_matrix = scenario.travel.km is not None or scenario.travel.minutes is not None
    if has_matrix and st.button(tr("Go back to estimates", "Voltar às estimativas"), icon=":material/undo:"):
        changed = scenario.replace(travel=scenario.travel.replace(km=None, minutes=None))
    if changed:
        draft.origin = changed
        draft.adopt(changed)
        st.rerun()


ui.header(
    tr("Your own day", "Seu próprio dia"),
    tr("From this morning's orders in Excel to a plan.", "Dos pedidos desta manhã, no Excel, a um plano."),
)
if bring_files():
    draft = day_editor.current()
    st.markdown(tr("**3. Check, and plan**", "**3. Confira e planeje**"))
    day_upload.say_what_was_read(draft)
    name_and_save(draft)
    scenario = ui.current_day()
    ui.cards(day.day_cards(scenario))
    with st.container():
        remarks(draft)
    tables = {layout.key: layout for layout in (ORDERS, CLIENTS, TRUCKS, BASE)}
    others = {"map": tr("Map", "Mapa"), "roads": tr("Distances", "Distâncias")}
    section = plans.open_section({key: str(layout.title) for key, layout in tables.items()} | others)
    if section == "map":
        ui.show_map(day.day_map(scenario), 440)
    elif section == "roads":
        distances(draft, scenario)
    else:
        day_editor.edit(draft, tables[section])
        st.caption(
            tr(
                "Double-click a cell to change it, or paste from Excel. Point at a column's title for help.",
                "Altere uma célula com dois cliques, ou cole do Excel. Há ajuda no título de cada coluna.",
            )
        )
