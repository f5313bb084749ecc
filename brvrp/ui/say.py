"""Messages, written as for `tr`. The templates are Markdown; the values stay text, whoever wrote them."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import streamlit as st

from brvrp.text import tr
from brvrp.ui.safe import md


def _shown_as(element: Callable[..., Any]) -> Callable[..., None]:
    def show(en: str, pt: str, /, icon: str = "", **values: Any) -> None:
        literal = {name: one if isinstance(one, Real) else md(one) for name, one in values.items()}
        element(tr(en, pt, **literal), **({"icon": f":material/{icon}:"} if icon else {}))

    return show


text, caption = _shown_as(st.markdown), _shown_as(st.caption)
info, warning, success = _shown_as(st.info), _shown_as(st.warning), _shown_as(st.success)


def after_rerun(words: str) -> None:
    """Confirm an action in a toast, once the page has been drawn again."""
    st.session_state["ui.toast"] = words
