"""Real roads from an OSRM server. Only one that the user names, here or in `BRVRP_OSRM`, is contacted."""

import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from brvrp import ui
from brvrp.io.atomic import write_atomically
from brvrp.io.json_files import read_json
from brvrp.io.osrm import Login, Osrm
from brvrp.io.roads import MAX_GAP_KM, ShapeCache, Shapes, fetch_roads
from brvrp.model import InputError, Report, Scenario
from brvrp.model.base import Model
from brvrp.text import tr
from brvrp.ui import say
from brvrp.ui.inputs import number_box, refused

PAGE_WAITS_SECONDS = 0.4

_logins: dict[str, Login] = {}
"""By address. They are never written or sent to a browser, so they last until the dashboard closes."""


class _Named(Model):
    """The server last named in the dashboard, kept beside the store. An empty address turns it off."""

    format: Literal["brvrp-roads/1"] = "brvrp-roads/1"
    address: str


def _file() -> Path:
    return ui.store().home / "roads.json"


def _server(address: str, **options: Any) -> Osrm:
    """With the login typed for this address, or else that of `BRVRP_OSRM` if it names the same."""
    server = Osrm(address, **options)
    with suppress(InputError):
        if (preset := Osrm(os.environ.get("BRVRP_OSRM", ""))).address == server.address and preset.login:
            _logins.setdefault(preset.address, preset.login)
    if server.login:
        _logins[server.address] = server.login
    server.login = _logins.get(server.address)
    return server


def named_server() -> Osrm | None:
    """The server that the user gave, if any."""
    try:
        kept = read_json(_file(), _Named).address
    except InputError:
        kept = None
    if not (address := os.environ.get("BRVRP_OSRM") if kept is None else kept):
        return None
    try:
        server = _server(address)
    except InputError as error:
        st.caption(f"BRVRP\\_OSRM: {ui.md(error)}")
        return None
    if kept and kept != server.address:  # earlier releases stored the password
        _remember(server.address)
    return server


def _remember(address: str) -> None:
    write_atomically(_file(), _Named(address=address).model_dump_json().encode())
    _cache.cache_clear()


def _forget() -> None:
    _logins.clear()
    _remember("")


def _take_login() -> None:
    """Take the password out of the form, in whichever box it was typed."""
    boxes = st.session_state
    user, password, boxes["roads.password"] = boxes["roads.user"], boxes["roads.password"], ""
    with suppress(InputError):  # the form reports it
        boxes["roads.address"] = address = _server(boxes["roads.address"]).address
        if password:
            _logins[address] = user.encode() or _logins.get(address, (b"",))[0], password.encode()


def render(scenario: Scenario) -> Scenario | None:
    """Ask for a server. Gives the day with road matrices on the rerun that fetches them, and else `None`."""
    with st.form("roads", border=False):
        address, time_factor, max_gap_km = _fields()
        with st.container(horizontal=True):
            fetch = st.form_submit_button(
                tr("Fetch distances and times", "Buscar distâncias e tempos"),
                icon=":material/route:",
                on_click=_take_login,
            )
            draw = st.form_submit_button(
                tr("Use it for the maps only", "Usar só nos mapas"),
                on_click=_take_login,
                help=tr(
                    "Maps follow the roads, and the day keeps its distances.",
                    "Os mapas seguem as estradas, e o dia mantém suas distâncias.",
                ),
            )
    filled = None
    try:
        if (fetch or draw) and not refused("roads."):
            server = _server(address, retries=2)
            if fetch:
                filled = _fetched(scenario, server, time_factor, max_gap_km)
            else:
                base = scenario.bases[0]
                with st.spinner():
                    server.table(*[[(base.lat or 0, base.lon or 0)]] * 2)  # does it answer?
            _remember(server.address)
    except InputError as error:
        ui.show_faults(error)
    _outcome(scenario if filled is None else filled)
    return filled


def _fields() -> tuple[str, float, float]:
    named = named_server()
    st.session_state.setdefault("roads.address", named.address if named else "")
    wide, middle, right = st.columns([2, 1, 1], vertical_alignment="bottom")
    address = wide.text_input(
        tr("OSRM server", "Servidor OSRM"),
        placeholder="http://localhost:5000",
        key="roads.address",
        help=tr(
            "The positions of the bases and the clients are sent to it, and nothing else.",
            "As posições das bases e dos clientes são enviadas a ele, e nada mais.",
        ),
    )
    middle.text_input(tr("User, if it asks", "Usuário, se pedir"), key="roads.user", autocomplete="off")
    right.text_input(
        tr("Password", "Senha"), type="password", key="roads.password",
        placeholder=tr("in use", "em uso") if named and named.login else "",
        help=tr(
            "It is never stored, and lasts until the dashboard closes.",
            "Nunca é gravada, e vale até o painel ser fechado.",
        ),
    )  # fmt: skip
    with st.container(horizontal=True):
        slower = number_box(
            tr("Extra driving time (%)", "Tempo extra ao volante (%)"), 0.0, 300, 0, key="roads.slower",
            help=tr(
                "A server set up for cars gives times that a loaded tanker cannot keep.",
                "Um servidor configurado para carros dá tempos que um caminhão carregado não cumpre.",
            ),
        )  # fmt: skip
        max_gap_km = number_box(
            tr("Farthest from a road (km)", "Distância máx. à estrada (km)"), 0.1, 20_000, MAX_GAP_KM,
            key="roads.gap",
            help=tr(
                "A place farther than this from any road is taken to be off the server's map.",
                "Um local mais longe que isso de qualquer estrada é tido como fora do mapa do servidor.",
            ),
        )  # fmt: skip
    return address, 1 + slower / 100, max_gap_km


def _fetched(scenario: Scenario, server: Osrm, time_factor: float, max_gap_km: float) -> Scenario:
    bar = st.progress(0.0, tr("Asking the server…", "Consultando o servidor…"))
    try:
        roads = fetch_roads(
            scenario, server, time_factor=time_factor, max_gap_km=max_gap_km, progress=bar.progress
        )
    finally:
        bar.empty()
    st.session_state["roads.fetched"] = roads
    return roads.scenario


def _outcome(scenario: Scenario) -> None:
    """Kept in the session, as the page reruns once it has taken the new day."""
    roads = st.session_state.get("roads.fetched")
    if roads and roads.scenario.travel == scenario.travel:
        say.success(
            "Road distances and times are now part of the day. Runs need the server no more.",
            "Distâncias e tempos por estrada já fazem parte do dia. As execuções dispensam o servidor.",
        )
        ui.show_faults(roads.warnings, warning=True)
    if server := named_server():
        with st.container(horizontal=True, vertical_alignment="center"):
            name = ui.md(server.address)
            st.caption(
                tr("Maps follow the roads of {name}.", "Os mapas seguem as estradas de {name}.", name=name),
                width="content",
            )
            st.button(
                tr("Forget the server", "Esquecer o servidor"),
                type="tertiary",
                on_click=_forget,
            )


@lru_cache(maxsize=1)
def _cache(address: str) -> ShapeCache:
    return ShapeCache(_server(address, timeout=5, retries=1))


def leg_shapes(scenario: Scenario, report: Report) -> Shapes | None:
    """The legs' lines along the roads, or `None` with no server. Legs that are missing are drawn straight.

    The page is not held up: it says that the roads are coming, and is drawn again when they have.
    """
    if not (server := named_server()):
        return None
    cache = _cache(server.address)
    shapes = cache.shapes(scenario, report, wait=PAGE_WAITS_SECONDS)
    if cache.busy:
        with st.container():
            ui.fragment(_await_shapes, run_every=1)(cache)
    elif cache.error:
        say.caption(
            "Legs are drawn straight. {why}", "Os trechos aparecem em linha reta. {why}", why=cache.error
        )
    return shapes


def _await_shapes(cache: ShapeCache) -> None:
    if not cache.busy:
        st.rerun()
    say.caption("Fetching the roads for the map…", "Buscando as estradas para o mapa…")
