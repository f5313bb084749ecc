"""Places that the files name and do not locate: the first morning's bases, and a new station or base."""

import datetime
from statistics import median_low
from typing import Any

import streamlit as st

from brvrp.io.sheets.coordinates import read_position
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.towns import UnknownTown, find_town
from brvrp.model import Base, Client, Fault, InputError, Scenario
from brvrp.model.matrices import same_bases, with_matrices
from brvrp.runs.register import SAME_BASE_KM, same_base
from brvrp.text import Text, tr
from brvrp.ui import say
from brvrp.ui.inputs import number_box, refused
from brvrp.ui.safe import md, show_faults
from brvrp.ui.your_day.intake import Intake

MOST_ASKED = 24
"""More unknown places than this mean a wrong file, or a table to send."""

_WHERE = Text("Town, or latitude and longitude", "Cidade, ou latitude e longitude")
_EXAMPLE = Text("Betim/MG, or -19.968, -44.098", "Betim/MG, ou -19,968; -44,098")


def _empty_day(bases: list[dict[str, Any]], **fields: object) -> Scenario:
    tables = {"bases": bases, "clients": (), "orders": (), "trucks": ()}
    return Scenario.parse({"name": tr("New day", "Novo dia")} | tables | fields)


NOWHERE = _empty_day([{"id": "BASE", "lat": 0, "lon": 0}])
"""What files go onto while the planner has no base."""


def ask_bases(named: list[str]) -> Scenario | None:
    """The form for the bases that the files name, or else for one. Gives a day with only those."""
    with st.form("bases"):
        say.text(
            "**Where do the trucks load?** This is asked once; the Base table changes it later.",
            "**Onde os caminhões carregam?** Isto é perguntado uma vez; depois, mude na tabela Base.",
        )
        if several := len(named) > 1:
            name, typed = "", _boxes("bases", {id: id for id in named[:MOST_ASKED]})
        else:
            with st.container(horizontal=True):
                name = st.text_input(tr("The base's name", "Nome da base"), "".join(named)[:100], 100)
                typed = {"BASE": st.text_input(str(_WHERE), placeholder=str(_EXAMPLE))}
        with st.container(horizontal=True):
            opens = st.time_input(tr("Opens", "Abre às"), datetime.time(5))
            closes = st.time_input(tr("Closes", "Fecha às"), datetime.time(22))
            loading = number_box(tr("Loading (min)", "Carregamento (min)"), 0.0, 600, 40, key="base.loading")
            bays = number_box(
                tr("Bays", "Baias"), 1, 1000, None, empty=tr("no limit", "sem limite"), key="base.bays"
            )
            rate = number_box(tr("Unloading (L/min)", "Descarga (L/min)"), 1.0, 10_000, 600, key="base.rate")
        label = (
            tr("Use these bases", "Usar estas bases") if several else tr("Use this base", "Usar esta base")
        )
        sent = st.form_submit_button(label, type="primary")
    if not sent or refused("base."):
        return None
    start, end = (60 * time.hour + time.minute for time in (opens, closes))
    alike = {"name": name.strip() or None, "load_minutes": loading, "bays": bays}
    alike["hours"] = start, end + 1440 * (end <= start)
    try:
        bases = [{"id": id, "lat": at["lat"], "lon": at["lon"]} | alike for id, at in _located(typed).items()]
        return _empty_day(bases, unload_litres_per_minute=rate)
    except InputError as error:
        show_faults(error)
    return None


def ask_new(intake: Intake) -> Scenario | None:
    """Forms for the stations and bases that only the files name. Gives `intake.onto` with those."""
    look, day = intake.look, intake.onto
    if "base" in intake.tables or intake.onto_sample:
        return None
    try:
        if len(day.bases) > 1 or len(look.bases) > 1:
            title = tr(
                "**New bases.** They take the first base's hours.",
                "**Bases novas.** Ficam com o horário da primeira.",
            )
            if found := _form("new_bases", title, {id: id for id in look.unknown_bases}, day):
                alike = day.bases[0].model_dump(include={"hours", "load_minutes"})
                new = [
                    Base.parse({"id": id, "lat": at["lat"], "lon": at["lon"]} | alike)
                    for id, at in found.items()
                ]
                return _with_bases(day, new, unnamed=set(look.bases) <= set(look.unknown_bases))
        names = {id: f"{name} ({id})" if name else id for id, name in look.unknown_clients.items()}
        title = tr(
            "**Stations that are not in the register.** Say where they are.",
            "**Postos que não estão no cadastro.** Diga onde ficam.",
        )
        if found := _form("new_clients", title, names, day):
            usual = {"stop_minutes": median_low([client.stop_minutes for client in day.clients] or [0])}
            clients = [
                Client.parse({"id": id, "name": look.unknown_clients[id] or None} | at | usual)
                for id, at in found.items()
            ]
            return with_matrices(day, day, clients=[*day.clients, *clients])
    except InputError as error:
        show_faults(error)
    return None


def _with_bases(day: Scenario, new: list[Base], unnamed: bool) -> Scenario:
    """If the files name none of the day's bases, a new one at the same place is only its name."""
    near = [base for base in new if unnamed and same_base(day, day.model_copy(update={"bases": (base,)}))]
    twins = same_bases(near, day.bases, SAME_BASE_KM)
    names = {old: name for name, old in twins.items()}
    known = [base.replace(name=names.get(base.id, base.name)) for base in day.bases]
    return with_matrices(day, day, bases=[*known, *(base for base in new if base.id not in twins)])


def _form(key: str, title: str, names: dict[str, str], day: Scenario) -> dict[str, dict[str, Any]]:
    if not 0 < len(names) <= MOST_ASKED:
        return {}
    with st.form(key):
        st.markdown(title)
        typed = _boxes(key, names)
        sent = st.form_submit_button(tr("Add them", "Incluir"), type="primary")
    return _located(typed, day.bases) if sent else {}


def _boxes(key: str, names: dict[str, str]) -> dict[str, str]:
    with st.container(horizontal=True):
        return {
            id: st.text_input(
                md(name), placeholder=str(_WHERE), help=str(_EXAMPLE), key=f"{key}.{id}", width=250
            )
            for id, name in names.items()
        }


def _located(typed: dict[str, str], near: tuple[Base, ...] = ()) -> dict[str, dict[str, Any]]:
    """By id, the fields of a place at what was typed. Boxes may be left empty, but not all of them."""
    around = [(base.lat, base.lon) for base in near if base.lat is not None and base.lon is not None]
    found, faults = dict[str, dict[str, Any]](), []
    for id, text in typed.items():
        try:
            if any(map(str.isdigit, text)) and not text.strip().isdigit():
                found[id] = dict(zip(("lat", "lon"), read_position(text), strict=True))
            elif text.strip():
                town = find_town(text, near=around)
                found[id] = {"lat": town.lat, "lon": town.lon, "town": str(town), "approximate": True}
        except (Unreadable, UnknownTown) as error:
            faults.append(Fault(error.cause, (id,) * (len(typed) > 1)))
    if faults or not found:
        raise InputError(
            faults or [Fault(Text("say the town, or the position", "diga a cidade, ou a posição"))]
        )
    return found
