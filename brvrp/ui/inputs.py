"""Widgets that show a value kept elsewhere, and lose nothing that the user enters.

A plain `on_change` loses input in two ways when one action closely follows another:

- The second action stops the first one's callback at its next use of the session. Streamlit has by then noted
  the widget's new value, and never calls again. So each widget is compared with the last value taken from it.
- The browser reports every widget with each action, also one that the page has just set and that is not yet
  redrawn. Its old value would pass for the user's choice. So a widget that the page changes gets a new key.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from brvrp.model import InputError
from brvrp.text import language, read_number, tr, typed_number
from brvrp.views.theme import ALERT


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


def number_box(
    label: str,
    least: float,
    most: float,
    value: float | None,
    *,
    key: str,
    change: Callable[[Any], object] | None = None,
    empty: str = "",
    width: Any = "stretch",
    **options: Any,
) -> Any:
    """A box for a number in the reader's language. `st.number_input` would turn `2,5` into 25.

    It takes whole numbers if `least` is an int. `empty` lets it be left empty, and says what that means.
    With `change`, it shows a `value` that is kept elsewhere, as `bound` does. Without, it starts at `value`,
    lasts for the session and may be in a form. Text that is refused stays in the box, over a message, and
    the last good number is returned.
    """
    held, whole, refusals = f"ui.number.{key}", isinstance(least, int), _refusals()
    before = value if change else st.session_state.get(held, value)

    def take(text: str) -> None:
        number = read_number(text)
        if number is None or not least <= number <= most or (whole and number % 1):
            if text.strip() or not empty:
                refusals[key] = text, before
                return
        elif whole:
            number = int(number)
        refusals.pop(key, None)
        change(number) if change else st.session_state.update({held: number})

    if key in refusals and refusals[key][1] != before:
        del refusals[key]
    name, shown = f"{key}.{language()}", refusals[key][0] if key in refusals else typed_number(before)
    options |= bound(name, shown, take, "value") if change else {"key": name, "value": shown}
    with st.container(width=width, gap="xxsmall"):
        text = st.text_input(label, placeholder=empty, autocomplete="off", **options)
        if not change and text != shown:
            take(text)
        if key in refusals:
            kind = tr("a whole number", "um número inteiro") if whole else tr("a number", "um número")
            ends = tr("from {a:,.12g} to {b:,.12g}", "de {a:,.12g} a {b:,.12g}", a=least, b=most)
            style = f"color: {ALERT}; font-size: 0.8rem; line-height: 1.25"
            st.html(f"<div style='{style}'>{tr('Type', 'Digite')} {kind} {ends}.</div>")
    return value if change else st.session_state.get(held, value)


def _refusals() -> dict[str, tuple[str, float | None]]:
    """By a number box's key, the text that it refused and the number that it had."""
    return st.session_state.setdefault("ui.refusals", {})


def refused(prefix: str) -> bool:
    """Whether a number box whose key starts so holds text that was refused. Ask before acting on a form."""
    return any(key.startswith(prefix) for key in _refusals())


def choice(
    label: str,
    options: Mapping[Any, object],
    value: Any,
    choose: Callable[[Any], object] | None = None,
    *,
    key: str,
    **more: Any,
) -> Any:
    """A select box that shows a value kept elsewhere, and calls `choose` when the user picks another.

    Without `choose`, it starts at `value`, and lasts over a change of page or of language.
    """
    if choose is None:
        held = st.session_state.setdefault("ui.choices", {})
        value, choose = held[key] if held.get(key) in options else value, partial(held.__setitem__, key)
    seen: Counter[str] = Counter()
    texts = {}
    for option, name in options.items():  # the browser tells options apart by their text alone
        seen[text := str(name)] += 1
        texts[option] = f"{text} ({seen[text]})" if seen[text] > 1 else text
    # The browser keeps the chosen option's old text unless the box is set again.
    binding = bound(f"pick.{key}.{language()}", value, choose)
    st.session_state[binding["key"]] = value
    st.selectbox(label, list(texts), format_func=texts.__getitem__, **binding, **more)
    return value


def held(name: str, default: Any) -> dict[str, Any]:
    """The options of a widget whose value lasts over a change of page or of language."""
    value = st.session_state.get(name, default)
    return bound(f"{name}.{language()}", value, partial(st.session_state.__setitem__, name), "default")
