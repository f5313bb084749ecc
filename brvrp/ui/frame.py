"""What surrounds every page: the look, the menu, the language and what a browser remembers.

A refresh gives Streamlit a new session, so the reader's choices also go in a cookie.
"""

import json
import secrets
from contextlib import suppress
from functools import cache
from urllib.parse import quote, unquote

import streamlit as st

from brvrp.model import InputError, Settings
from brvrp.runs.compiling import compile_in_background
from brvrp.text import language, tr
from brvrp.ui import inputs, pages, samples, state
from brvrp.ui.safe import md, show_faults
from brvrp.ui.your_day import unsaved
from brvrp.views import theme
from brvrp.views.geography import tile_source, tiles_chosen, tiles_offered

_LANGUAGES = {"pt": "Português", "en": "English"}
_COOKIE = "brvrp-1"


def show() -> None:
    """Draw the dashboard, with the page that the address asks for."""
    compile_in_background()
    with suppress(InputError):  # a store that cannot be opened is reported below
        inputs.take_in()
        _recall()
    _choose_language(st.query_params.pop("lang", None))
    state.speak()
    page = pages.navigation()
    st.set_page_config(f"{page.title} · brvrp")
    st.logo(str(pages.ASSETS / "logo.svg"), icon_image=pages.ICON, size="large")
    st.html(_style())
    with st.sidebar:
        _language_switch()
        _tiles_switch()
        _remember()
        st.html(_script(), unsafe_allow_javascript=True)
    if said := st.session_state.pop("ui.toast", None):
        st.toast(said, icon=":material/check:")
    try:
        samples.start_on_first_use()
        _keep_unsaved()
        page.run()
        _keep_unsaved()
    except InputError as error:
        show_faults(error)


def _recall() -> None:
    """Start a new session where this browser's last ended. Whatever no longer makes sense is ignored."""
    if "ui.recalled" in st.session_state:
        return
    st.session_state["ui.recalled"] = True
    with suppress(ValueError, TypeError, LookupError):
        kept = json.loads(unquote(st.context.cookies[_COOKIE]))
        _choose_language(kept["language"])
        state.set_current_settings(Settings.parse(kept["settings"]))
        if "browser" in kept:
            unsaved.recall(kept["browser"])
            st.session_state["ui.browser"] = kept["browser"]
        state.open_day(kept["day"])
        _choose_tiles(kept["tiles"])


def _browser() -> str:
    """Tells this browser's unsaved day from the others'."""
    return st.session_state.setdefault("ui.browser", secrets.token_hex(16))


def _keep_unsaved() -> None:
    try:
        unsaved.keep(_browser())
    except InputError as error:  # a full disk need not stop the page
        st.toast(md(error), icon=":material/error:")


def _remember() -> None:
    current = state.current_settings()
    settings = {"format": current.format} | current.model_dump(mode="json", exclude_defaults=True)
    kept: dict = {"language": language(), "day": state.current_digest(), "settings": settings}
    kept |= {"tiles": tiles_chosen.get(), "browser": _browser()}
    cookie = f"{_COOKIE}={quote(json.dumps(kept))}; path=/; SameSite=Strict; max-age={365 * 24 * 3600}"
    st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)


def _choose_language(code: object) -> None:
    if code in _LANGUAGES:
        st.session_state["ui.language"] = code


def _language_switch() -> None:
    st.segmented_control(
        "Idioma / Language",
        list(_LANGUAGES),
        format_func=_LANGUAGES.__getitem__,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **inputs.bound("ui.language.switch", language(), _choose_language, "default"),
    )


def _choose_tiles(on: bool | None) -> None:
    st.session_state["ui.tiles.chosen"] = on


def _tiles_switch() -> None:
    if not tiles_offered():
        return
    tiles_chosen.set(st.session_state.get("ui.tiles.chosen"))
    st.toggle(
        tr("Street map", "Mapa de ruas"),
        help=tr(
            "Fetches streets from a map server, which then sees the area that you look at.",
            "Busca as ruas em um servidor de mapas, que passa a saber qual área você está vendo.",
        ),
        **inputs.bound("ui.tiles", bool(tile_source()), _choose_tiles, "value"),
    )


@cache
def _script() -> str:
    scripts = (path.read_text(encoding="utf-8") for path in sorted(pages.ASSETS.glob("*.js")))
    return f"<script>{''.join(scripts)}</script>"


def _style() -> str:
    rules = (pages.ASSETS / "style.css").read_text(encoding="utf-8")
    return f"<style>:root{{{theme.CSS_VARIABLES}}}{rules}{_upload_words()}</style>"


def _upload_words() -> str:
    """Streamlit words its upload box in English only, and offers no way to change that but style."""
    button = '[data-testid="stFileUploaderDropzone"] button [data-testid="stMarkdownContainer"] p'
    hint = '[data-testid="stFileUploaderDropzoneInstructions"] span'
    words = {
        button: tr("Choose", "Escolher"),
        hint: tr("or drop it here: .xlsx, .xls, .ods, .csv", "ou arraste para cá: .xlsx, .xls, .ods, .csv"),
    }
    rules = (
        f'{at}{{font-size:0}} {at}::after{{content:"{text}";font-size:.875rem}}' for at, text in words.items()
    )
    return "".join(rules)
