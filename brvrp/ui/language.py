"""The reader's language: the browser's, until they choose the other."""

import streamlit as st

from brvrp.text import Language, set_language

_NAMES: dict[Language, str] = {"pt": "Português", "en": "English"}


def _of_browser() -> Language:
    return "pt" if (st.context.locale or "").lower().startswith("pt") else "en"


def speak() -> None:
    """Set this thread's language. Streamlit gives each run of a script or a fragment a new thread."""
    if st.session_state.get("ui.language") not in _NAMES:
        asked = st.query_params.get("lang")
        st.session_state["ui.language"] = asked if asked in _NAMES else _of_browser()
    set_language(st.session_state["ui.language"])


def switch() -> None:
    """The control. A choice against the browser's is kept in the address, so that it outlasts a refresh."""
    chosen = st.segmented_control(
        "Idioma / Language",
        list(_NAMES),
        format_func=_NAMES.__getitem__,
        key="ui.language",
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )
    wanted = None if chosen == _of_browser() else chosen
    if st.query_params.get("lang") != wanted:
        if wanted:
            st.query_params["lang"] = wanted
        else:
            del st.query_params["lang"]
