"""A chart that is redrawn in place.

Streamlit takes down a chart whose figure has changed, and draws the new one two or three times while it finds
its size. Under a slider that is slow, and flickers. So Streamlit keeps getting the first figure, and
`assets/live_chart.js` puts each later one's traces and y axis into it.
"""

import hashlib
from collections.abc import Hashable
from typing import Any

import streamlit as st

from brvrp.text import language
from brvrp.ui.widgets import show_chart


def show_live_chart(figure: Any, key: str, subject: Hashable, **options: Any) -> None:
    """The chart starts afresh when its `subject` or the language changes. `options` are `show_chart`'s."""
    spec = figure.to_json().replace("<", "\\u003c")
    stamp = hashlib.sha256(spec.encode()).hexdigest()[:16]
    about, first = st.session_state.get(f"ui.live.{key}", (None, None))
    if about != (subject, language()):
        first = figure.update_layout(meta=stamp)
        st.session_state[f"ui.live.{key}"] = (subject, language()), first
    show_chart(first, key=key, **options)
    call = f'(window.brvrpFigures ??= {{}})["{key}"] = ["{stamp}", {spec}]; window.brvrpRedraw?.("{key}")'
    st.html(f"<script>{call}</script>", unsafe_allow_javascript=True)
