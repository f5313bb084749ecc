"""Naming and saving the day, and keeping its clients, fleet and base for the next mornings."""

from functools import partial

import pandas as pd
import streamlit as st

from brvrp.io.json_files import scenario_json
from brvrp.io.sheets.writing import scenario_tables
from brvrp.io.tables import xlsx_bytes
from brvrp.model import InputError, Scenario
from brvrp.runs.prices import free_name
from brvrp.runs.register import Edit, lasting_part, merge, same_base
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME
from brvrp.text import language, tr
from brvrp.ui import offers, say, state
from brvrp.ui.pages import go
from brvrp.ui.pickers import pick_day
from brvrp.ui.safe import md, show_faults
from brvrp.ui.widgets import download, file_name
from brvrp.ui.your_day import trucks_off
from brvrp.ui.your_day.editor import Draft
from brvrp.views.names import localized
from brvrp.views.register import Change, changes, summary


def name_and_save(draft: Draft) -> None:
    store, blocked = state.store(), bool(draft.faults)
    saved = {one.name: one.digest for one in store.days()}
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        day = pick_day()
        opened = (name for name, digest in saved.items() if digest == draft.saved_as)
        usual = next(opened, localized(day.name)[:MAX_NAME])
        name = st.text_input(
            tr("Name", "Nome"),
            usual,
            MAX_NAME,
            key=f"your_day.name.{draft.serial}.{usual}",
            persist_state="session",
        )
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
            for label, make, extension in (
                (tr("Download as a workbook", "Baixar como planilha"), _workbook, ".xlsx"),
                (tr("Download as JSON", "Baixar como JSON"), scenario_json, ".json"),
            ):
                download(label, partial(make, day), file_name(day.name, extension), type="tertiary")
            if name in saved:
                st.button(
                    tr("Remove from the saved days", "Tirar dos dias salvos"), type="tertiary",
                    icon=":material/delete:", on_click=store.delete_day, args=(name,),
                )  # fmt: skip
    if unsaved and name != asked:
        say.caption(
            "Another saved day has this name, and stays. This one will be “{name}”.",
            "Outro dia salvo tem este nome, e continua. Este será “{name}”.",
            name=name,
        )
    elif unsaved and name in saved:
        say.caption(
            "Saving corrects the day that you opened. To keep both, change the name.",
            "Salvar corrige o dia que você abriu. Para ficar com os dois, mude o nome.",
        )
    if save or plan:
        day = day.model_copy(update={"name": name})
        if not only_kept:
            draft.saved_as = store.save_day(day, name).digest
        draft.adopt(day)
        if lasting:
            state.register().write(lasting)
            draft.baseline, draft.sent = day, []
        if plan:
            go("run", run=submit_solve(store, day, state.current_settings()))
        st.rerun()


def _to_keep(draft: Draft, day: Scenario) -> Scenario | None:
    """Shows what saving would do to the register, and gives the new register if the planner lets it."""
    kept, edits = state.register().read(), trucks_off.lasting_edits(draft, day)
    if state.is_sample(day) and not draft.worked_on:
        return None
    lasting, usual, found = lasting_part(edits[-1].after), bool(draft.worked_on), list[Change]()
    if not kept or (state.has_sample_clients(kept) and not set(kept.clients).intersection(day.clients)):
        label = tr(
            "On saving, keep these clients, fleet and base as the register, for the next mornings",
            "Ao salvar, guardar estes clientes, frota e base como cadastro, para as próximas manhãs",
        )
    elif draft.from_kept or same_base(kept, day):
        try:
            lasting, found = _merged(kept, edits)
        except InputError as error:
            say.caption("The register cannot take these changes:", "O cadastro não aceita estas mudanças:")
            show_faults(error, warning=True)
            return None
        if not found:
            return None
        label = tr(
            "On saving, update the register. {x}",
            "Ao salvar, atualizar o cadastro. {x}",
            x=md(summary(found)),
        )
        usual = draft.from_kept or not (edits[0].before and state.is_sample(edits[0].before))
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
                titles = tr("Table|Id|What|Before|After", "Tabela|Código|O quê|Antes|Depois").split("|")
                st.dataframe(pd.DataFrame(found, columns=titles), hide_index=True, width=640)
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


def _workbook(day: Scenario) -> bytes:
    return xlsx_bytes(scenario_tables(day))
