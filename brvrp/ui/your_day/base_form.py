"""The base, typed in once by a planner whose files have only clients, trucks and orders."""

import datetime

import streamlit as st

from brvrp.io.sheets.coordinates import read_position
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.towns import UnknownTown, find_town
from brvrp.model import Fault, InputError, Scenario
from brvrp.text import Text, tr
from brvrp.ui import say
from brvrp.ui.inputs import number_box, refused
from brvrp.ui.safe import show_faults


def empty_day(base: dict[str, object], **fields: object) -> Scenario:
    tables = {"clients": (), "orders": (), "trucks": ()}
    return Scenario.parse(
        {"name": tr("New day", "Novo dia"), "bases": [{"id": "BASE", **base}]} | tables | fields
    )


NOWHERE = empty_day({"lat": 0, "lon": 0})
"""What files go onto while the planner has no base."""


def ask() -> Scenario | None:
    """The form. Once it is sent and is right, gives a day with that base and nothing else."""
    with st.form("day_base"):
        say.text(
            "**Where do the trucks load?** This is asked once; the Base table changes it later.",
            "**Onde os caminhões carregam?** Isto é perguntado uma vez; depois, mude na tabela Base.",
        )
        with st.container(horizontal=True):
            name = st.text_input(tr("The base's name", "Nome da base"), max_chars=100)
            place = st.text_input(
                tr("Town, or latitude and longitude", "Cidade, ou latitude e longitude"),
                placeholder=tr("Betim/MG, or -19.968, -44.098", "Betim/MG, ou -19,968; -44,098"),
            )
        with st.container(horizontal=True):
            opens = st.time_input(tr("Opens", "Abre às"), datetime.time(5))
            closes = st.time_input(tr("Closes", "Fecha às"), datetime.time(22))
            loading = number_box(tr("Loading (min)", "Carregamento (min)"), 0.0, 600, 40, key="base.loading")
            bays = number_box(
                tr("Bays", "Baias"), 1, 1000, None, empty=tr("no limit", "sem limite"), key="base.bays"
            )
            rate = number_box(tr("Unloading (L/min)", "Descarga (L/min)"), 1.0, 10_000, 600, key="base.rate")
        sent = st.form_submit_button(tr("Use this base", "Usar esta base"), type="primary")
    if not sent or refused("base."):
        return None
    start, end = (60 * time.hour + time.minute for time in (opens, closes))
    base: dict[str, object] = {"name": name.strip() or None, "load_minutes": loading, "bays": bays}
    try:
        base |= dict(zip(("lat", "lon"), _position(place), strict=True))
        base["hours"] = start, end + 1440 * (end <= start)
        return empty_day(base, unload_litres_per_minute=rate)
    except (Unreadable, UnknownTown) as error:
        show_faults([Fault(error.cause)])
    except InputError as error:
        show_faults(error)
    return None


def _position(place: str) -> tuple[float, float]:
    if not place.strip():
        raise UnknownTown(Text("say where the base is", "diga onde fica a base"))
    if any(map(str.isdigit, place)) and not place.strip().isdigit():
        return read_position(place)
    town = find_town(place)
    return town.lat, town.lon
