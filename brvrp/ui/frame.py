"""What surrounds every page: the look, the menu and the language."""

from functools import cache
from pathlib import Path

import streamlit as st

from brvrp.model import InputError
from brvrp.ui import language, pages, samples
from brvrp.ui.safe import show_faults
from brvrp.views import theme

_ASSETS = Path(__file__).with_name("assets")


def show() -> None:
    """Draw the dashboard, with the page that the address asks for."""
    language.speak()
    page = pages.navigation()
    icon = str(_ASSETS / "icon.svg")
    st.set_page_config(f"{page.title} · brvrp", icon, layout="wide", initial_sidebar_state=230)
    st.logo(str(_ASSETS / "logo.svg"), icon_image=icon, size="large")
    st.html(_style())
    with st.sidebar:
        language.switch()
    try:
        samples.start_on_first_use()
        page.run()
    except InputError as error:
        show_faults(error)


@cache
def _style() -> str:
    names = ("INK", "MUTED", "FAINT", "GRID", "PANEL", "PRIMARY", "IDLE", "ALERT")
    variables = ";".join(f"--{name.lower()}:{getattr(theme, name)}" for name in names)
    return f"<style>:root{{{variables}}}{(_ASSETS / 'style.css').read_text(encoding='utf-8')}</style>"
