"""What the product remembers between mornings, to look at, change or forget."""

import datetime
from functools import partial
from pathlib import Path

import streamlit as st

from brvrp.io import Profiles, profile_json
from brvrp.io.sheets.times import date_text
from brvrp.model import InputError, Scenario
from brvrp.text import tr
from brvrp.ui import say, state
from brvrp.ui.safe import md, show_faults
from brvrp.ui.widgets import download, file_name
from brvrp.ui.your_day import editor
from brvrp.views import labels
from brvrp.views.register import changes, summary


def kept_or_stop() -> Scenario | None:
    """What is kept. If its file is damaged, the page stops here with the way out."""
    try:
        return state.register().read()
    except InputError as error:
        show_faults(error)
        st.button(
            tr("Forget that file", "Esquecer esse arquivo"), on_click=state.register().write, args=(None,)
        )
        manage_revisions(None)
        st.stop()


def show_kept(kept: Scenario) -> None:
    say.caption(
        "{base} · {clients:,} client(s) · {trucks:,} truck(s). Send only today's orders.",
        "{base} · {clients:,} cliente(s) · {trucks:,} caminhão(ões). Envie só os pedidos de hoje.",
        base=labels.shortened(", ".join(labels.base_name(kept, base) for base in kept.bases), 80),
        clients=len(kept.clients),
        trucks=len(kept.trucks),
    )


def offer_undo() -> None:
    if revisions := state.register().revisions():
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
        state.register().restore(revision)
    except InputError as error:
        return show_faults(error)
    if not state.current_day().orders and (kept := state.register().read()):
        editor.open_register(kept)
    elif draft := editor.opened():
        draft.worked_on = None  # so that the next files go onto the register, and not onto this day
    say.after_rerun(tr("The register is as it was.", "O cadastro voltou ao que era."))
    st.rerun()


def manage_kept(kept: Scenario) -> None:
    with st.container(horizontal=True):
        if st.button(tr("Edit the register", "Editar o cadastro"), type="tertiary", icon=":material/edit:"):
            editor.open_register(kept)
            st.query_params["section"] = "clients"
            st.rerun()
        st.button(
            tr("Empty the register", "Esvaziar o cadastro"), type="tertiary", icon=":material/delete:",
            on_click=state.register().write, args=(None,),
        )  # fmt: skip


def manage_revisions(kept: Scenario | None) -> None:
    if not (revisions := state.register().revisions()):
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
        earlier = state.register().read(revision)
    except InputError as error:
        return show_faults(error)
    if kept and earlier:
        st.caption(md(summary(changes(kept, earlier))) or tr("The same as now.", "Igual à atual."))
    if st.button(tr("Restore this version", "Restaurar esta versão")):
        _restore(revision)


def manage_profiles() -> None:
    """The saved answers about files' layouts, each to download or delete."""
    shelf = Profiles()
    say.caption(
        "**Import profiles** hold your answers, and apply by themselves when a file's layout returns.",
        "Os **perfis de importação** guardam as suas respostas, e valem sozinhos quando o leiaute volta.",
    )
    for number, profile in enumerate(shelf.all()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"{md(profile.name)} :gray[v{profile.revision}]", width="stretch")
            label, file = tr("Download", "Baixar"), file_name(profile.name, ".json")
            download(label, partial(profile_json, profile), file, type="tertiary", key=f"profile.{number}")
            st.button(
                tr("Delete", "Excluir"), type="tertiary", on_click=shelf.delete, args=(profile.name,),
                key=f"profile.delete.{number}",
            )  # fmt: skip
