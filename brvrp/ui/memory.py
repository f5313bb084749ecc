"""Carries the language, the day and the settings over a refresh, which gives Streamlit a new session.

They go in a cookie, so each browser has its own. Whatever in it no longer makes sense is ignored.
"""

import json
from contextlib import suppress
from urllib.parse import quote, unquote

import streamlit as st

from brvrp.model import Settings
from brvrp.text import language
from brvrp.ui import inputs, state
from brvrp.ui.language import choose

_COOKIE = "brvrp-1"
_TERMS = f"path=/; SameSite=Strict; max-age={365 * 24 * 3600}"


def recall() -> None:
    """Take in what the last action left unapplied. Start a new session where this browser's last ended."""
    inputs.take_in()
    if "ui.recalled" in st.session_state:
        return
    st.session_state["ui.recalled"] = True
    with suppress(ValueError, TypeError, LookupError):
        kept = json.loads(unquote(st.context.cookies[_COOKIE]))
        choose(kept["language"])
        state.set_current_settings(Settings.parse(kept["settings"]))
        state.open_day(kept["day"])


def keep() -> None:
    current = state.current_settings()
    settings = {"format": current.format} | current.model_dump(mode="json", exclude_defaults=True)
    kept = quote(json.dumps({"language": language(), "day": state.current_digest(), "settings": settings}))
    script = f'<script>document.cookie = "{_COOKIE}={kept}; {_TERMS}"</script>'
    st.html(script, unsafe_allow_javascript=True)
