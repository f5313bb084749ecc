"""What surrounds every page: the look, the menu and the language."""

from contextlib import suppress
from functools import cache

import streamlit as st

from brvrp.model import InputError
from brvrp.runs.compiling import compile_in_background
from brvrp.text import tr
from brvrp.ui import inputs, language, memory, pages, samples
from brvrp.ui.safe import show_faults
from brvrp.views import theme
from brvrp.views.tiles import tile_source, tiles_chosen, tiles_offered

_TILES = "brvrp-tiles"
"""A cookie, and a key of the session."""


def show() -> None:
    """Draw the dashboard, with the page that the address asks for."""
    compile_in_background()
    with suppress(InputError):  # a store that cannot be opened is reported below
        memory.recall()
    language.choose(st.query_params.pop("lang", None))
    language.speak()
    page = pages.navigation()
    st.set_page_config(f"{page.title} · brvrp")
    st.logo(str(pages.ASSETS / "logo.svg"), icon_image=pages.ICON, size="large")
    st.html(_style())
    with st.sidebar:
        language.switch()
        _tiles_switch()
        memory.keep()
        st.html(_script(), unsafe_allow_javascript=True)
    try:
        samples.start_on_first_use()
        page.run()
    except InputError as error:
        show_faults(error)


def _tiles_switch() -> None:
    """Each browser remembers its reader's choice."""
    if not tiles_offered():
        return
    chosen = st.session_state.get(
        _TILES, {"True": True, "False": False}.get(st.context.cookies.get(_TILES, ""))
    )
    tiles_chosen.set(chosen)
    st.toggle(
        tr("Street map", "Mapa de ruas"),
        help=tr(
            "Fetches streets from a map server, which then sees the area that you look at.",
            "Busca as ruas em um servidor de mapas, que passa a saber qual área você está vendo.",
        ),
        **inputs.bound(
            "ui.tiles", bool(tile_source()), lambda on: st.session_state.update({_TILES: on}), "value"
        ),
    )
    if chosen is not None:
        cookie = f"{_TILES}={chosen}; path=/; SameSite=Strict; max-age={365 * 24 * 3600}"
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)


@cache
def _script() -> str:
    scripts = (path.read_text(encoding="utf-8") for path in sorted(pages.ASSETS.glob("*.js")))
    return f"<script>{''.join(scripts)}</script>"


@cache
def _style() -> str:
    rules = (pages.ASSETS / "style.css").read_text(encoding="utf-8")
    return f"<style>:root{{{theme.CSS_VARIABLES}}}{rules}</style>"
