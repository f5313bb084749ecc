"""Widgets that show a value kept elsewhere, and lose nothing that the user enters.

A plain `on_change` loses input in two ways when one action closely follows another:

- The second action stops the first one's callback at its next use of the session. Streamlit has by then noted
  the widget's new value, and never calls again. So each widget is compared with the last value taken from it.
- The browser reports every widget with each action, also one that the page has just set and that is not yet
  redrawn. Its old value would pass for the user's choice. So a widget that the page changes gets a new key.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from brvrp.model import InputError


@dataclass
class _Bound:
    key: str
    value: Any
    """What the widget was last known to hold."""
    change: Callable[[Any], object]
    renewals: int = 0


def _widgets() -> dict[str, _Bound]:
    return st.session_state.setdefault("ui.inputs", {})


def bound(name: str, value: Any, change: Callable[[Any], object], given_as: str = "") -> dict[str, Any]:
    """The `key` and `on_change` of a widget that shows `value`, and gives `change` what the user enters.

    `change` may be called twice with the same value. `given_as` names the widget's argument for its default.
    Without it the value is set through the session, and sent to the browser only once. If that run is cut
    short, the browser reports the widget's default, such as a slider's lowest stop, which would pass for
    the user's choice. So leave it out only for a box that can be emptied, which must have no default.
    """
    widgets = _widgets()
    old = widgets.get(name)
    if old and old.key in st.session_state and old.value == value:
        old.change = change
    else:
        renewals = old.renewals + 1 if old and old.key in st.session_state else 0
        key = f"{name}~{renewals}" if renewals else name
        if not given_as:
            st.session_state[key] = value
        widgets[name] = _Bound(key, value, change, renewals)
    return {"key": widgets[name].key, "on_change": take_in} | ({given_as: value} if given_as else {})


def take_in() -> None:
    """Apply all that was entered and not yet applied. Call it first in an `on_click` that reads settings."""
    for widget in list(_widgets().values()):
        if (entered := st.session_state.get(widget.key, widget.value)) != widget.value:
            try:
                widget.change(entered)
            except InputError:
                widget.value = entered  # or it would be refused again at every action
                raise
            widget.value = entered
