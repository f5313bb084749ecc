"""Naming and saving the day, and keeping its clients, fleet and base for the next mornings."""

import re

import streamlit as st

from brvrp.io.json_files import scenario_json
from brvrp.io.sheets.writing import scenario_tables
from brvrp.io.tables import xlsx_bytes
from brvrp.model import InputError, Scenario
from brvrp.runs.prices import free_name
from brvrp.runs.register import Edit, lasting_part, merge, same_base
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME
from brvrp.text import language, speaking, tr
from brvrp.ui import day_kept, offers, state
from brvrp.ui.pages import go
from brvrp.ui.pickers import pick_day
from brvrp.ui.safe import md, show_faults
from brvrp.ui.your_day import remembered, trucks_off
from brvrp.ui.your_day.editor import Draft
from brvrp.views.register import Change, changes, summary
from brvrp.views.samples import localized


def name_and_save(draft: Draft) -> None:
    store, blocked = state.store(), bool(draft.faults)
    saved = {one.name: one.digest for one in store.days()}
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        day = pick_day()
        opened = (name for name, digest in saved.items() if digest == draft.saved_as)
        usual = next(opened, localized(day.name)[:MAX_NAME])
        name = st.text_input(tr("Name", "Nome"), usual, MAX_NAME, key=f"your_day.name.{draft.serial}.{usual}")
        name = " ".join(name.split()) or usual
    lasting = _to_keep(draft, day)
    only_kept = not day.orders and bool(lasting or draft.from_kept or not draft.sent)
    unsaved = saved.get(name) != draft.digest and not only_kept
    taken = {other for other, digest in saved.items() if digest not in (draft.saved_as, draft.digest)}
    asked, name = name, free_name(name, taken)
    unsaved &= saved.get(name) != draft.digest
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
            disabled=blocked or not (day.orders and day.trucks) or offers.fill_is_open(day),
        )
        with st.popover(tr("More", "Mais")):
            downloads(day)
            if name in saved:
                st.button(
                    tr("Remove from the saved days", "Tirar dos dias salvos"), type="tertiary",
                    icon=":material/delete:", on_click=store.delete_day, args=(name,),
                )  # fmt: skip
    if unsaved and name != asked:
        st.caption(
            tr(
                "Another saved day has this name, and stays. This one will be “{name}”.",
                "Outro dia salvo tem este nome, e continua. Este será “{name}”.",
                name=md(name),
            )
        )
    elif unsaved and name in saved:
        st.caption(
            tr(
                "Saving corrects the day that you opened. To keep both, change the name.",
                "Salvar corrige o dia que você abriu. Para ficar com os dois, mude o nome.",
            )
        )
    if save or plan:
        day = day.model_copy(update={"name": name})
        if not only_kept:
            draft.saved_as = store.save_day(day, name).digest
        draft.adopt(day)
        if lasting:
            day_kept.register().write(lasting)
            draft.baseline, draft.sent = day, []
        if plan:
            go("run", run=submit_solve(store, day, state.current_settings()))
        st.rerun()


def _to_keep(draft: Draft, day: Scenario) -> Scenario | None:
    """Shows what saving would do to the register, and gives the new register if the planner lets it."""
    kept, edits = day_kept.kept(), trucks_off.lasting_edits(draft, day)
    if day_kept.is_synthetic(day) and not draft.worked_on:
        return None
    lasting, usual, found = lasting_part(edits[-1].after), bool(draft.worked_on), list[Change]()
    if not kept:
        label = tr(
            "On saving, keep these clients, fleet and base as the register, for the next mornings",
            "Ao salvar, guardar estes clientes, frota e base como cadastro, para as próximas manhãs",
        )
    elif draft.from_kept or same_base(kept, day):
        try:
            lasting, found = _merged(kept, edits)
        except InputError as error:
            st.caption(tr("The register cannot take these changes:", "O cadastro não aceita estas mudanças:"))
            show_faults(error, warning=True)
            return None
        if not found:
            return None
        label = tr(
            "On saving, update the register. {x}",
            "Ao salvar, atualizar o cadastro. {x}",
            x=md(summary(found)),
        )
        usual = draft.from_kept or not (edits[0].before and day_kept.is_synthetic(edits[0].before))
        usual |= day_kept.is_synthetic(kept)
    else:
        usual, label = (
            False,
            tr(
                "This is another base. On saving, replace the whole register with this day's",
                "Esta é outra base. Ao salvar, substituir todo o cadastro pelo deste dia",
            ),
        )
    ticked = usual if draft.keeps is None else draft.keeps and usual
    with st.container(horizontal=True, vertical_alignment="center"):
        key = f"your_day.keep.{draft.serial}.{usual}"
        ticked = st.checkbox(label, st.session_state.get(key, ticked), key=key)
        if found:
            with st.popover(tr("See the changes", "Ver as mudanças"), type="tertiary"):
                remembered.show_changes(found)
    draft.keeps = ticked if usual else draft.keeps
    return lasting if ticked else None


def _merged(kept: Scenario, edits: list[Edit]) -> tuple[Scenario, list[Change]]:
    """Worked out once, as large matrices take seconds."""
    asked, known = (kept, edits, language()), st.session_state.get("your_day.merged")
    if not known or known[0] != asked:
        lasting = merge(kept, edits)
        known = asked, lasting, changes(kept, lasting) if lasting != kept else []
        st.session_state["your_day.merged"] = known
    return known[1], known[2]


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
