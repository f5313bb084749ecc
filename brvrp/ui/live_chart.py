"""A chart that is redrawn in place.

Streamlit takes down a chart whose figure has changed, and draws the new one two or three times while it finds
its size. Under a slider that is slow, and flickers. So Streamlit keeps getting the same empty figure, and
`assets/live_chart.js` puts the current traces and y axis into it.
"""

import hashlib
import json
from collections.abc import Hashable
from typing import Any

import streamlit as st

from brvrp.text import language
from brvrp.ui.widgets import show_chart
from brvrp.views import theme


def show_live_chart(
    traces: list[dict[str, Any]], layout: dict[str, Any], key: str, subject: Hashable, **options: Any
) -> None:
    """The chart starts afresh when its `subject` or the language changes. `options` are `show_chart`'s."""
    spec = json.dumps({"data": traces, "layout": layout}, separators=(",", ":")).replace("<", "\\u003c")
    stamp = hashlib.sha256(spec.encode()).hexdigest()[:16]
    about, empty = st.session_state.get(f"ui.live.{key}", (None, None))
    if about != (subject, language()):
        empty = theme.chart(**layout)
        st.session_state[f"ui.live.{key}"] = (subject, language()), empty
    show_chart(empty, key=key, **options)
    call = f'(window.brvrpFigures ??= {{}})["{key}"] = ["{stamp}", {spec}]; window.brvrpRedraw?.("{key}")'
    st.html(f"<script>{call}</script>", unsafe_allow_javascript=True)
