"""Naming and saving the day, and keeping its clients, fleet and base for the next mornings."""

import re

import streamlit as st

from brvrp.io.json_files import scenario_json
from brvrp.io.sheets.writing import scenario_tables
from brvrp.io.tables import xlsx_bytes
from brvrp.model import Scenario
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME
from brvrp.text import language, speaking, tr
from brvrp.ui import day_fleet, day_kept, state
from brvrp.ui.day_editor import Draft
from brvrp.ui.pages import go
from brvrp.ui.pickers import pick_day
from brvrp.views.samples import localized


def name_and_save(draft: Draft) -> None:
    store, blocked = state.store(), bool(draft.faults)
    saved = {one.name: one.digest for one in store.days()}
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        day = pick_day()
        usual = localized(day.name)[:MAX_NAME]
        name = st.text_input(tr("Name", "Nome"), usual, MAX_NAME, key=f"your_day.name.{draft.serial}")
        name = " ".join(name.split()) or usual
    lasting = _to_keep(draft, day)
    only_kept = not day.orders and (lasting or day_kept.lasting_part(day) == day_kept.kept())
    unsaved = saved.get(name) != draft.digest and not only_kept
    with row:
        waiting = unsaved or lasting is not None
        save = st.button(
            tr("Save", "Salvar") if waiting else tr("Saved", "Salvo"),
            icon=":material/save:" if waiting else ":material/check:",
            disabled=blocked or not waiting,
            key="your_day.save",
        )
        plan = st.button(
            tr("Save and plan", "Salvar e planejar"),
            type="primary",
            icon=":material/play_arrow:",
            disabled=blocked or not (day.orders and day.trucks),
        )
        with st.popover(tr("More", "Mais")):
            downloads(day)
            if name in saved:
                st.button(
                    tr("Remove from the saved days", "Tirar dos dias salvos"), type="tertiary",
                    icon=":material/delete:", on_click=store.delete_day, args=(name,),
                )  # fmt: skip
    if unsaved and name in saved:
        st.caption(
            tr(
                "Saving replaces the day of this name. Its runs are kept.",
                "Salvar substitui o dia que tem este nome. As execuções dele são mantidas.",
            )
        )
    if save or plan:
        day = day.model_copy(update={"name": name})
        if not only_kept:
            store.save_day(day, name)
        draft.adopt(day)
        if lasting:
            day_kept.keep(lasting)
        if plan:
            go("run", run=submit_solve(store, day, state.current_settings()))
        st.rerun()


def _to_keep(draft: Draft, day: Scenario) -> Scenario | None:
    """Asks, if the day differs from what is kept.

    Another base, an old day or a much shorter list replaces that only if the planner says so.
    """
    kept, lasting = day_kept.kept(), day_kept.lasting_part(day_fleet.without_ticks(draft, day))
    if lasting == kept or (day_kept.is_synthetic(day) and not draft.worked_on):
        return None
    label = tr(
        "On saving, keep these clients, fleet and base for the next mornings",
        "Ao salvar, guardar estes clientes, frota e base como cadastro, para as próximas manhãs",
    )
    usual = bool(draft.worked_on)
    if kept:
        counts = [(len(kept.clients), len(day.clients)), (len(kept.trucks), len(day.trucks))]
        label = tr(
            "On saving, replace what is kept with this base, these clients ({a}) and these trucks ({b})",
            "Ao salvar, substituir o cadastro por esta base, estes clientes ({a}) e estes caminhões ({b})",
            **{
                key: f"{old} → {new}" if old != new else str(new)
                for key, (old, new) in zip("ab", counts, strict=True)
            },
        )
        alike = day_kept.same_base(kept, day) and all(2 * new >= old for old, new in counts)
        usual &= alike or draft.from_kept
    return lasting if st.checkbox(label, usual, key=f"your_day.keep.{draft.serial}.{usual}") else None


def downloads(day: Scenario) -> None:
    stem, reader = re.sub(r"\W+", "-", day.name).strip("-")[:80] or "day", language()

    def workbook() -> bytes:
        with speaking(reader):
            return xlsx_bytes(scenario_tables(day))

    for label, content, suffix in (
        (tr("Download as a workbook", "Baixar como planilha"), workbook, "xlsx"),
        (tr("Download as JSON", "Baixar como JSON"), lambda: scenario_json(day), "json"),
    ):
        st.download_button(
            label, content, f"{stem}.{suffix}", on_click="ignore", type="tertiary", icon=":material/download:"
        )
