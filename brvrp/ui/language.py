"""The reader's language: the browser's, until they or `?lang=pt` choose the other."""

import streamlit as st

from brvrp.text import Language, set_language
from brvrp.ui import inputs

_NAMES: dict[Language, str] = {"pt": "Português", "en": "English"}
_KEY = "ui.language"


def of_browser() -> Language:
    return "pt" if (st.context.locale or "").lower().startswith("pt") else "en"


def choose(code: object) -> None:
    if code in _NAMES:
        st.session_state[_KEY] = code


def speak() -> None:
    """Set this thread's language. Streamlit gives each run of a script or a fragment a new thread."""
    set_language(st.session_state.get(_KEY) or of_browser())


def switch() -> None:
    st.segmented_control(
        "Idioma / Language",
        list(_NAMES),
        format_func=_NAMES.__getitem__,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **inputs.bound("ui.language.switch", st.session_state.get(_KEY) or of_browser(), choose, "default"),
    )
