"""What the product remembers between mornings, to look at, change or forget."""

import datetime
import re
from pathlib import Path

import pandas as pd
import streamlit as st

from brvrp.io import Profiles, profile_json
from brvrp.io.sheets.times import date_text
from brvrp.model import InputError, Scenario
from brvrp.text import tr
from brvrp.ui import day_kept, state
from brvrp.ui.safe import md, show_faults
from brvrp.ui.your_day import editor
from brvrp.views import labels
from brvrp.views.register import Change, changes, summary


def kept_or_stop() -> Scenario | None:
    """What is kept. If its file is damaged, the page stops here with the way out."""
    try:
        return day_kept.kept()
    except InputError as error:
        show_faults(error)
        st.button(
            tr("Forget that file", "Esquecer esse arquivo"), on_click=day_kept.register().write, args=(None,)
        )
        manage_revisions(None)
        st.stop()


def show_kept(kept: Scenario) -> None:
    st.caption(
        tr(
            "{base} · {clients:,} client(s) · {trucks:,} truck(s). Send only today's orders.",
            "{base} · {clients:,} cliente(s) · {trucks:,} caminhão(ões). Envie só os pedidos de hoje.",
            base=md(labels.base_name(kept)),
            clients=len(kept.clients),
            trucks=len(kept.trucks),
        )
    )


def show_changes(found: list[Change]) -> None:
    titles = tr("Table|Id|What|Before|After", "Tabela|Código|O quê|Antes|Depois").split("|")
    st.dataframe(pd.DataFrame(found, columns=titles), hide_index=True, width=640)


def offer_undo() -> None:
    if st.session_state.pop("register.restored", False):
        st.toast(tr("The register is as it was.", "O cadastro voltou ao que era."), icon=":material/undo:")
    if revisions := day_kept.register().revisions():
        help = tr(
            "Put the register back as it was until {when}.",
            "Volta o cadastro ao que era até {when}.",
            when=_until(revisions[0]),
        )
        if st.button(tr("Undo", "Desfazer"), type="tertiary", icon=":material/undo:", help=help):
            _restore(revisions[0])


def _until(revision: Path) -> str:
    when = datetime.datetime.fromtimestamp(revision.stat().st_mtime)
    return f"{date_text(when.date())} {when:%H:%M}"


def _restore(revision: Path) -> None:
    try:
        day_kept.register().restore(revision)
    except InputError as error:
        return show_faults(error)
    if not state.current_day().orders and (kept := day_kept.kept()):
        editor.open_register(kept)
    elif draft := editor.opened():
        draft.worked_on = None  # so that the next files go onto the register, and not onto this day
    st.session_state["register.restored"] = True
    st.rerun()


def manage_kept(kept: Scenario) -> None:
    with st.container(horizontal=True):
        if st.button(tr("Edit the register", "Editar o cadastro"), type="tertiary", icon=":material/edit:"):
            editor.open_register(kept)
            st.query_params["section"] = "clients"
            st.rerun()
        st.button(
            tr("Empty the register", "Esvaziar o cadastro"), type="tertiary", icon=":material/delete:",
            on_click=day_kept.register().write, args=(None,),
        )  # fmt: skip


def manage_revisions(kept: Scenario | None) -> None:
    if not (revisions := day_kept.register().revisions()):
        return
    revision = st.selectbox(
        tr("Earlier versions", "Versões anteriores"),
        revisions,
        None,
        lambda file: tr("{n} · until {when}", "{n} · até {when}", n=int(file.stem), when=_until(file)),
        placeholder=tr("Choose one", "Escolha uma"),
        key=f"register.revision.{revisions[0].stem}",
    )
    if not revision:
        return
    try:
        earlier = day_kept.register().read(revision)
    except InputError as error:
        return show_faults(error)
    if kept and earlier:
        st.caption(md(summary(changes(kept, earlier))) or tr("The same as now.", "Igual à atual."))
    if st.button(tr("Restore this version", "Restaurar esta versão")):
        _restore(revision)


def manage_profiles() -> None:
    """The saved answers about files' layouts, each to download or delete."""
    shelf = Profiles()
    st.caption(
        tr(
            "**Import profiles** hold your answers, and apply by themselves when a file's layout returns.",
            "Os **perfis de importação** guardam as suas respostas, e valem sozinhos quando o leiaute volta.",
        )
    )
    for number, profile in enumerate(shelf.all()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"{md(profile.name)} :gray[v{profile.revision}]", width="stretch")
            stem = re.sub(r"\W+", "-", profile.name)
            st.download_button(
                tr("Download", "Baixar"), profile_json(profile), f"{stem}.json", type="tertiary",
                on_click="ignore", key=f"profile.download.{number}",
            )  # fmt: skip
            st.button(
                tr("Delete", "Excluir"), type="tertiary", on_click=shelf.delete, args=(profile.name,),
                key=f"profile.delete.{number}",
            )  # fmt: skip
