"""What the product remembers between mornings, to look at, change or forget."""

import re

import streamlit as st

from brvrp.io import Profiles, Reading, profile_json
from brvrp.model import InputError, Scenario
from brvrp.text import tr
from brvrp.ui import day_editor, day_kept
from brvrp.ui.safe import md, show_faults
from brvrp.views import labels


def kept_or_stop() -> Scenario | None:
    """What is kept. If its file is damaged, the page stops here with the way out."""
    try:
        return day_kept.kept()
    except InputError as error:
        show_faults(error)
        st.button(tr("Forget that file", "Esquecer esse arquivo"), on_click=day_kept.forget)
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


def manage_kept(kept: Scenario) -> None:
    if st.button(tr("Edit what is kept", "Editar o cadastro"), type="tertiary", icon=":material/edit:"):
        day_editor.start(Reading(day_kept.as_day(kept)), own=True).from_kept = True
        st.query_params["section"] = "clients"
        st.rerun()
    with st.popover(
        tr("Forget what is kept", "Esquecer o cadastro"), type="tertiary", icon=":material/delete:"
    ):
        st.caption(tr("Saved days and runs stay.", "Os dias salvos e as execuções continuam."))
        st.button(tr("Forget it", "Esquecer"), on_click=day_kept.forget)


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
