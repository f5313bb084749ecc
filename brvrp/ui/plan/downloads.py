"""A run's files, for the base, the drivers and other programs."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from brvrp import ui
from brvrp.io.json_files import scenario_json
from brvrp.model import Scenario
from brvrp.runs.prices import has_prices
from brvrp.runs.store import Run
from brvrp.text import Text, language, speaking, tr
from brvrp.ui import plans, say
from brvrp.ui.roads import leg_shapes
from brvrp.views.earnings import without_prices
from brvrp.views.exports import FILE_NAMES, LOADING_NAME, exported, loading_schedule
from brvrp.views.plan_view import PlanView

KINDS = {
    ".xlsx": (
        "table_view",
        Text("Excel workbook", "Planilha do Excel"),
        Text(
            "Summary, trips, deliveries, loading, breaks and unmet orders.",
            "Resumo, viagens, entregas, carregamento, pausas e pedidos não entregues.",
        ),
    ),
    ".html": (
        "print",
        Text("Driver sheets", "Folhas dos motoristas"),
        Text(
            "A page for each truck. Open the file and print it, or save it as PDF.",
            "Uma página por caminhão. Abra o arquivo e imprima, ou salve em PDF.",
        ),
    ),
    ".zip": (
        "folder_zip",
        Text("CSV tables", "Tabelas em CSV"),
        Text("The workbook's tables, in one zip file.", "As tabelas da planilha, em um arquivo zip."),
    ),
    ".geojson": (
        "map",
        Text("GeoJSON map", "Mapa em GeoJSON"),
        Text(
            "The bases, the clients and every leg, for QGIS.",
            "As bases, os clientes e cada trecho, para o QGIS.",
        ),
    ),
    ".json": (
        "data_object",
        Text("Plan file", "Arquivo do plano"),
        Text(
            "The whole plan, for the command line and Python.",
            "O plano inteiro, para a linha de comando e o Python.",
        ),
    ),
}
"""By extension: the icon, the name and what it holds."""


def render(run: Run) -> None:
    """A button for each file. A file is made only when its button is pressed."""
    if run.status.active:
        return say.info(
            "The files come when the run ends, or you stop it.",
            "Os arquivos saem quando a execução terminar, ou você a parar.",
        )
    view = _narrowed(plans.view_of(run))
    view = view.along(leg_shapes(run.scenario, view.report))
    money = ask_money(view.scenario)
    places = iter([*st.columns(3), *st.columns(4)])
    for extension, (icon, name, about) in KINDS.items():
        if extension == ".json" and not view.whole:
            return  # the plan's file and the day's tell of every carrier
        with next(places):
            content = deferred(view, extension, money)
            _offer(name, about, icon, content, f"{FILE_NAMES[extension]}-{run.id}{extension}")
        if extension == ".html":
            with next(places), st.container(border=True, height="stretch"):
                loading_button(view, run, type="primary", width="stretch")
                say.caption(
                    "For each base: the queue, then a page for each bay, with what to load.",
                    "Para cada base: a fila e, depois, uma página por baia, com o que carregar.",
                )
    with next(places):
        about = Text(
            "The orders and fleet that this plan goes with.",
            "Os pedidos e a frota a que este plano se refere.",
        )
        day = view.scenario if money else without_prices(view.scenario)
        lacks = tr(" Without its prices.", " Sem os preços.") * (not money and has_prices(view.scenario))
        name, file = Text("Day file", "Arquivo do dia"), tr("day-{id}.json", "dia-{id}.json", id=str(run.id))
        _offer(name, f"{about}{lacks}", "calendar_today", lambda: scenario_json(day), file)


def ask_money(day: Scenario) -> bool:
    """Whether files are to hold pay and costs. It is asked anew at each visit to a page."""
    label = tr("Include pay and costs", "Incluir receitas e custos")
    return has_prices(day) and st.checkbox(label, key="downloads.money")


def loading_button(view: PlanView, run: Run, **look: Any) -> None:
    label, file = tr("Loading schedule", "Escala de carregamento"), f"{LOADING_NAME}-{run.id}.html"
    ui.download(
        label,
        partial(loading_schedule, view),
        file,
        icon=":material/print:",
        disabled=run.status.active,
        **look,
    )


def _narrowed(view: PlanView) -> PlanView:
    *bases, left, middle, right = st.columns(3 + view.several_bases, vertical_alignment="center")
    for column in bases:
        with column:
            view = view.only(base=plans.base_filter(view))
    with left:
        view = view.only(carrier=plans.carrier_filter(view))
    with middle:
        view = view.only(truck=plans.truck_filter(view))
    if not view.whole:
        right.caption(
            tr(
                "Only these trips, with no summary, unmet orders, plan file or day file.",
                "Só estas viagens, sem resumo, não entregues ou arquivos do plano e do dia.",
            )
        )
    return view


def deferred(view: PlanView, extension: str, money: bool = False) -> Callable[[], bytes]:
    return speaking(language())(partial(exported, view, extension, money=money))


def _offer(name: object, about: object, icon: str, make: Callable[[], bytes], file: str) -> None:
    with st.container(border=True, height="stretch"):
        kind = "primary" if file.endswith((".xlsx", ".html")) else "secondary"
        ui.download(name, make, file, icon=f":material/{icon}:", width="stretch", type=kind)
        st.caption(str(about))
