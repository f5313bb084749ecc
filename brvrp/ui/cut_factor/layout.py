"""Whether the page has maps, and their height."""

from typing import Any

import streamlit as st

from brvrp.model import Scenario

_STYLE = """<style>
.st-key-low { --height: max(340px, 100vh - 405px); }
.st-key-low .st-key-tall { height: var(--height); }
.st-key-low div:has(> iframe) { flex-basis: auto; height: auto; min-height: 0; }
.st-key-low iframe { display: block; height: var(--height); min-height: 0; }
</style>"""


def has_map(day: Scenario) -> bool:
    """A day with a km matrix needs no positions. The page then shows charts and tables alone."""
    return day.base.lat is not None and any(client.lat is not None for client in day.clients)


def low_maps() -> Any:
    """A container whose curve and maps are of one height, which leaves room for a few lines below them."""
    st.html(_STYLE)
    return st.container(key="low")
