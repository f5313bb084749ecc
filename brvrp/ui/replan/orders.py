"""New orders and clients for a replan, typed or uploaded."""

from dataclasses import dataclass, field

import streamlit as st

from brvrp import ui
from brvrp.analysis.replan import news
from brvrp.io.files import File
from brvrp.model import Client, InputError, Scenario
from brvrp.runs.store import Run
from brvrp.text import number, tr
from brvrp.ui import say
from brvrp.views import labels


@dataclass
class Typed:
    """What has been typed in for one run. It outlasts a visit to another page."""

    orders: list[news.TypedOrder] = field(default_factory=list)
    clients: list[Client] = field(default_factory=list)

    def remove(self, place: int) -> None:
        del self.orders[place : place + 1]


def ask_orders(run: Run) -> tuple[Typed, list[File]]:
    """Draw the fields, and give what was typed and what was uploaded."""
    typed = st.session_state.setdefault(f"replan.typed.{run.id}", Typed())
    _order_row(run.scenario, typed)
    for place, order in enumerate(typed.orders):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            parts = [order.client, order.product, labels.litres(order.litres)]
            st.text(" · ".join(parts + [tr("urgent", "urgente")] * order.urgent), width="stretch")
            key = f"replan.remove.{place}"
            st.button(tr("Remove", "Remover"), key, type="tertiary", on_click=typed.remove, args=(place,))
    uploads = st.file_uploader(
        tr("Or a spreadsheet of new orders", "Ou uma planilha de novos pedidos"),
        accept_multiple_files=True,
        key=f"replan.files.{run.id}",
        help=tr(
            "Client, product and litres. A row with the id of an old order changes it. New clients and "
            "trucks may come on sheets of their own.",
            "Cliente, produto e litros. Uma linha com o código de um pedido existente o altera. Novos "
            "clientes e caminhões podem vir em abas próprias.",
        ),
    )
    return typed, [File(upload.name, upload.getvalue()) for upload in uploads]


def _order_row(day: Scenario, typed: Typed) -> None:
    names = {c.id: f"{c.id} · {c.name}" if c.name else c.id for c in (*reversed(typed.clients), *day.clients)}
    if "replan.next_client" in st.session_state:
        st.session_state["replan.client"] = st.session_state.pop("replan.next_client")
    wide, side = st.columns([2, 1], vertical_alignment="bottom")
    fresh = f"replan.popover.{len(typed.clients)}"  # a new key closes it once a client is added
    with side, st.popover(tr("New client", "Novo cliente"), width="stretch", key=fresh, on_change="rerun"):
        _client_form(day, typed)
    client = wide.selectbox(
        tr("New order for", "Novo pedido para"),
        list(names),
        None,
        names.__getitem__,
        key="replan.client",
        placeholder=tr("Choose a client", "Escolha um cliente"),
    )
    first, second, third = st.columns([1.15, 0.8, 1], vertical_alignment="bottom")
    products = sorted({order.product for order in day.orders})
    product = first.selectbox(
        tr("Product", "Produto"), products, accept_new_options=True, key="replan.product"
    )
    litres = second.text_input(tr("Litres", "Litros"), f"{day.unit_litres:.12g}", key="replan.litres")
    urgent = third.checkbox(tr("Urgent", "Urgente"), key=f"replan.urgent.{len(typed.orders)}")
    if third.button(
        tr("Add the order", "Incluir pedido"), width="stretch", disabled=not (client and product)
    ):
        try:
            typed.orders.append(news.TypedOrder(str(client), str(product), news.read_litres(litres), urgent))
        except InputError as error:
            ui.show_faults(error)
        else:
            _choose_client(None)
    elif client:
        say.caption(
            ":orange[This order counts only once you add it.]",
            ":orange[Este pedido só conta depois de incluído.]",
        )


def _choose_client(id: str | None) -> None:
    """The box is already drawn, so the choice waits for the rerun."""
    st.session_state["replan.next_client"] = id
    st.rerun()


def _client_form(day: Scenario, typed: Typed) -> None:
    with st.form(f"replan.new_client.{len(typed.clients)}", border=False):
        code, name = st.text_input(tr("Id", "Código")), st.text_input(tr("Name", "Nome"))
        left, right = st.columns(2)
        lat = left.text_input("Latitude", placeholder=number(day.bases[0].lat or -19.9, 4))
        lon = right.text_input("Longitude", placeholder=number(day.bases[0].lon or -44.1, 4))
        if not st.form_submit_button(tr("Add the client", "Incluir cliente")):
            return
        try:
            typed.clients.append(news.read_client(code, name, lat, lon, [*day.clients, *typed.clients]))
        except InputError as error:
            ui.show_faults(error)
        else:
            _choose_client(typed.clients[-1].id)
