"""The list of pages, the top of each, and the ways from one to another."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import streamlit as st

from brvrp.io.bundle import ROOT
from brvrp.model import InputError
from brvrp.text import Text, tr
from brvrp.ui.safe import show_faults
from brvrp.ui.state import set_current_run, speak

ASSETS = Path(__file__).with_name("assets")
ICON = str(ASSETS / "icon.svg")

SECTIONS = {
    Text("", ""): {"home": (Text("Start", "Início"), "home")},
    Text("Prepare", "Preparar"): {
        "day": (Text("Day", "Dia"), "calendar_today"),
        "your_day": (Text("Your own day", "Seu próprio dia"), "upload_file"),
        "cut_factor": (Text("Cut factor", "Fator de corte"), "tune"),
        "run": (Text("Run", "Executar"), "play_circle"),
        "week": (Text("Week", "Semana"), "date_range"),
    },
    Text("Results", "Resultados"): {
        "plan": (Text("Plan", "Plano"), "route"),
        "edit": (Text("Edit", "Editar"), "edit"),
        "compare": (Text("Compare", "Comparar"), "compare_arrows"),
        "idle": (Text("Idle volume", "Volume ocioso"), "blur_on"),
        "carrier": (Text("Carrier", "Transportadora"), "local_shipping"),
    },
    Text("Go further", "Ir além"): {
        "replan": (Text("Replan", "Replanejar"), "update"),
        "own_routes": (Text("Your own routes", "Suas próprias rotas"), "edit_road"),
        "what_if": (Text("What if", "E se"), "alt_route"),
        "experiments": (Text("Experiments", "Experimentos"), "science"),
    },
}
"""By section, each page's title and icon. A page's name is its file's stem, and its path in the address."""

PAGES = {name: look for section in SECTIONS.values() for name, look in section.items()}


def _page(name: str) -> Any:
    title, icon = PAGES[name]
    script = ROOT / "pages" / f"{name}.py"
    return st.Page(script, title=str(title), icon=f":material/{icon}:", default=name == "home")


def navigation() -> Any:
    """Show the menu, and give the page that the address asks for."""
    st.session_state["ui.navigating"] = True
    st.set_page_config(page_icon=ICON, layout="wide")  # else the browser asks Google for the page's own icon
    menu = {str(title): [_page(name) for name in names] for title, names in SECTIONS.items()}
    return st.navigation(menu, expanded=True)


def header(name: str, en: str, pt: str, *, title: str = "", beside: float = 0) -> Any:
    """Every page starts with its title, and a line on what it is for. Gives that share of the width `beside`.

    Until `st.navigation` has run once, Streamlit runs a script in pages/ by itself, without app.py. That
    happens when a new server's first visitor opens a page by its address, so this starts them again.
    """
    speak()
    if "ui.navigating" not in st.session_state:
        navigation()
        st.rerun()
    left, right = st.columns([1 - beside, beside], vertical_alignment="bottom") if beside else (st, None)
    with left.container(gap=None):
        st.title(title or str(PAGES[name][0]), anchor=False)
        st.caption(tr(en, pt))
    return right


def link(name: str, label: str | None = None, **params: object) -> None:
    """A link to a page, such as `link("plan", run=7)`."""
    st.page_link(_page(name), label=label, query_params={k: str(v) for k, v in params.items()})


def go(name: str, **params: object) -> NoReturn:
    """Leave for a page now, such as `go("compare", a=3, b=7)`."""
    if isinstance(run := params.get("run"), int):
        set_current_run(run)
    st.switch_page(_page(name), query_params={key: str(value) for key, value in params.items()})


def fragment(function: Callable[..., None], *, run_every: float | None = None) -> Callable[..., Any]:
    """Use this for `st.fragment`, which reruns without app.py and so would lose the language."""

    @functools.wraps(function)
    def spoken(*args: Any, **kwargs: Any) -> None:
        speak()
        try:
            function(*args, **kwargs)
        except InputError as error:
            show_faults(error)

    return st.fragment(spoken, run_every=run_every)
