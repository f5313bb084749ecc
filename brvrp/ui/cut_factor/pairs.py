"""The day's pairs of clients under the sliders' values, whatever the plan."""

import streamlit as st

from brvrp import ui
from brvrp.analysis.pairs import Bar, Hops, Pairs
from brvrp.model import Scenario
from brvrp.text import Text, number, tr
from brvrp.ui import say, state
from brvrp.views import cut_factor, labels
from brvrp.views.markup import text_table

MOST_NAMED = 30

_EITHER = Text(
    "Pairs of clients that may be consecutive stops, in one order or the other.",
    "Pares de clientes que podem ser paradas seguidas, numa ordem ou na outra.",
)
_GENEROUS = Text(
    "Counted with the largest drop that the second client can take.",
    "Contados com a maior entrega que o segundo cliente pode receber.",
)


def has_map(day: Scenario) -> bool:
    """A day with a km matrix needs no positions. The page then shows charts and tables alone."""
    return day.bases[0].lat is not None and any(client.lat is not None for client in day.clients)


def judged() -> Hops:
    """The current day's pairs under the current rules."""
    return _pairs_of(state.current_digest(), ui.current_day()).judge(ui.current_settings().rules)


@st.cache_resource(max_entries=2, show_spinner=False)
def _pairs_of(digest: str, _scenario: Scenario) -> Pairs:
    return Pairs(_scenario)


def _share_card(hops: Hops, name: str, bars: Bar, help: Text) -> ui.Card:
    kept = hops.surviving(bars)
    share = labels.percent(kept / hops.pair_count, 1) if hops.pair_count else "–"
    detail = tr("{kept:,} of {all:,} pairs", "{kept:,} de {all:,} pares", kept=kept, all=hops.pair_count)
    return ui.Card(name, share, str(help), detail=detail)


def surviving_card(hops: Hops) -> ui.Card:
    return _share_card(hops, tr("Pairs that survive", "Pares que sobrevivem"), ~Bar.NONE, _EITHER)


def show_cards(hops: Hops) -> None:
    alone = len(hops.without_partner())
    ui.cards(
        [
            surviving_card(hops),
            _share_card(hops, tr("Pass the cut factor", "Passam no fator de corte"), Bar.CUT_FACTOR, _EITHER),
            _share_card(
                hops, tr("Pass the hop limit", "Passam no limite de salto"), Bar.HOP_LIMIT, _GENEROUS
            ),
            ui.Card(
                tr("Clients with no partner", "Clientes sem par"),
                number(alone),
                tr(
                    "No other client may come before or after.",
                    "Nenhum outro cliente pode vir antes ou depois.",
                ),
                tone="alert" if alone else "",
                detail=tr("of {n:,} with orders", "de {n:,} com pedidos", n=len(hops.pairs.clients)),
            ),
        ]
    )


def show_followers(hops: Hops) -> None:
    show_cards(hops)
    clients = {client.id: client for client in hops.pairs.clients}
    if not clients:
        say.info("This day has no orders.", "Este dia não tem pedidos.")
        return
    middling = hops.pairs.clients[hops.pairs.base_km.argsort()[len(clients) * 2 // 3]]
    names = {id: f"{client.name} ({id})" if client.name else id for id, client in clients.items()}
    label = tr("Client", "Cliente")
    chosen = clients[ui.choice(label, names, middling.id, key="client", label_visibility="collapsed")]
    if has_map(hops.pairs.scenario):
        ui.show_map(cut_factor.followers_map(hops, chosen), 440)
    else:
        st.html(text_table(cut_factor.followers_rows(hops, chosen)))


def show_alone(hops: Hops) -> None:
    show_cards(hops)
    alone = hops.without_partner()
    if alone:
        names = ", ".join(client.label for client in alone[:MOST_NAMED]) + ("…" * (len(alone) > MOST_NAMED))
        say.warning(
            "These ride alone, so the truck leaves part empty unless the order fills it: {names}",
            "Estes viajam sozinhos: o caminhão sai com espaço vazio se o pedido não o encher. {names}",
            names=names,
        )
    else:
        say.info("Every client can share a trip with another.", "Todo cliente pode dividir viagem com outro.")
    if has_map(hops.pairs.scenario):
        ui.show_map(cut_factor.without_partner_map(hops), 420)
