"""Widgets that keep their values when the user leaves the page or switches the language."""

from collections.abc import Container
from typing import Any

import streamlit as st

from brvrp.text import language


def kept(name: str) -> dict[str, Any]:
    """The options to give a widget."""
    return {"key": f"experiments.{name}", "persist_state": "session"}


def worded(name: str, default: Any, among: Container[Any] | None = None) -> dict[str, Any]:
    """The same, for a widget whose choices are translated. It needs a key of its own in each language."""
    held = f"experiments.{name}"
    key, value = f"{held}.{language()}", st.session_state.get(held, default)
    st.session_state[key] = value if among is None or value in among else default
    return {"key": key, "on_change": lambda: st.session_state.update({held: st.session_state[key]})}
