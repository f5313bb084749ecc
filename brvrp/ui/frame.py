"""What surrounds every page: the look, the menu and the language."""

from contextlib import suppress
from functools import cache

import streamlit as st

from brvrp.model import InputError
from brvrp.runs.compiling import compile_in_background
from brvrp.ui import language, memory, pages, samples
from brvrp.ui.safe import show_faults
from brvrp.views import theme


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
        memory.keep()
        st.html(_script(), unsafe_allow_javascript=True)
    try:
        samples.start_on_first_use()
        page.run()
    except InputError as error:
        show_faults(error)


@cache
def _script() -> str:
    scripts = (path.read_text(encoding="utf-8") for path in sorted(pages.ASSETS.glob("*.js")))
    return f"<script>{''.join(scripts)}</script>"


@cache
def _style() -> str:
    rules = (pages.ASSETS / "style.css").read_text(encoding="utf-8")
    return f"<style>:root{{{theme.CSS_VARIABLES}}}{rules}</style>"
