"""Cut factor: tune the two limits on which clients may share a trip, and see whom they bar."""

import streamlit as st

from brvrp import ui
from brvrp.analysis.pairs import Bar, Hops, Pairs
from brvrp.model import CutFactor, Rules, Scenario
from brvrp.text import number, tr
from brvrp.ui import plans, rules_form, state
from brvrp.ui.live_chart import show_live_chart
from brvrp.views import cut_factor, labels

MOST_PINS = 4
MOST_NAMED = 30

ui.header(
    tr("Cut factor", "Fator de corte"),
    tr(
        "A near drop on a far trip is unpaid empty running. These limits decide who may share a trip.",
        "Entrega próxima em viagem longa é rodar vazio sem receber. Estes limites dizem quem divide viagem.",
    ),
)


@st.cache_resource(max_entries=2, show_spinner=False)
def pairs_of(digest: str, _scenario: Scenario) -> Pairs:
    return Pairs(_scenario)


def share_card(hops: Hops, name: str, bars: Bar, help: str) -> ui.Card:
    kept = hops.surviving(bars)
    share = labels.percent(kept / hops.pair_count, 1) if hops.pair_count else "–"
    detail = tr("{kept:,} of {all:,} pairs", "{kept:,} de {all:,} pares", kept=kept, all=hops.pair_count)
    return ui.Card(name, share, help, detail=detail)


def show_cards(hops: Hops, alone: int) -> None:
    either = tr(
        "Pairs of clients that may be consecutive stops, in one order or the other.",
        "Pares de clientes que podem ser paradas seguidas, numa ordem ou na outra.",
    )
    generous = tr(
        "Counted with the largest drop that the second client can take.",
        "Contados com a maior entrega que o segundo cliente pode receber.",
    )
    ui.cards(
        [
            share_card(hops, tr("Pairs that survive", "Pares que sobrevivem"), ~Bar.NONE, either),
            share_card(hops, tr("Pass the cut factor", "Passam no fator de corte"), Bar.CUT_FACTOR, either),
            share_card(hops, tr("Pass the hop limit", "Passam no limite de salto"), Bar.HOP_LIMIT, generous),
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


def show_curve(hops: Hops) -> None:
    pins: list[CutFactor] = st.session_state.setdefault("cut.pins", [])
    cut = hops.rules.cut_factor
    with st.container(key="tall"):
        show_live_chart(cut_factor.cut_chart(hops, pins), "curve", state.current_digest(), height="stretch")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            tr("Pin this curve", "Fixar esta curva"),
            icon=":material/push_pin:",
            help=tr("Keeps it on the chart, to compare.", "Deixa-a no gráfico, para comparar."),
            disabled=cut is None or cut in pins,
            on_click=lambda: st.session_state.update({"cut.pins": [*pins, cut][-MOST_PINS:]}),
        )
        if pins:
            st.button(tr("Clear the pins", "Limpar as fixadas"), on_click=pins.clear)
        shares = [
            f"{cut_factor.cut_name(pin)}: **{labels.percent(kept / max(hops.pair_count, 1), 1)}**"
            for pin in pins
            for kept in [hops.pairs.judge(hops.rules.replace(cut_factor=pin)).surviving()]
        ]
        dots = tr(
            "A dot is a pair of clients. Pairs that would overlap are drawn once.",
            "Cada ponto é um par de clientes. Pares que ficariam sobrepostos aparecem uma vez.",
        )
        st.caption("  \n".join(shares) or dots)


def show_followers(hops: Hops) -> None:
    clients = {client.id: client for client in hops.pairs.clients}
    if not clients:
        st.info(tr("This day has no orders.", "Este dia não tem pedidos."))
        return
    middling = hops.pairs.clients[hops.pairs.base_km.argsort()[len(clients) * 2 // 3]]
    chosen = clients.get(st.session_state.get("cut.client", ""), middling)
    ui.choice(
        tr("Client", "Cliente"),
        {id: f"{client.name} ({id})" if client.name else id for id, client in clients.items()},
        chosen.id,
        lambda id: st.session_state.update({"cut.client": id}),
        key="client",
        label_visibility="collapsed",
    )
    ui.show_map(cut_factor.followers_map(hops, chosen), 440)


def show_alone(hops: Hops) -> None:
    alone = hops.without_partner()
    if alone:
        names = ", ".join(client.label for client in alone[:MOST_NAMED]) + ("…" * (len(alone) > MOST_NAMED))
        st.warning(
            tr(
                "These ride alone, so the truck leaves part empty unless the order fills it: {names}",
                "Estes viajam sozinhos: o caminhão sai com espaço vazio se o pedido não o encher. {names}",
                names=ui.md(names),
            )
        )
    else:
        st.info(
            tr("Every client can share a trip with another.", "Todo cliente pode dividir viagem com outro.")
        )
    ui.show_map(cut_factor.without_partner_map(hops), 420)


def reset() -> None:
    rules = Rules()
    ui.set_current_settings(
        ui.current_settings().with_options(cut_factor=rules.cut_factor, max_hop=rules.max_hop)
    )


with st.container(horizontal=True, gap="medium", wrap=False):
    form, panel = st.container(width=270, gap="xsmall", key="form"), st.container()

with form:
    scenario = ui.pick_day()
    rules_form.sliders()
    if st.button(
        tr("Run with these", "Executar com estes"),
        icon=":material/play_arrow:",
        type="primary",
        width="stretch",
    ):
        ui.go("run")
    st.button(
        tr("Back to the study's values", "Voltar aos valores do estudo"),
        type="tertiary",
        on_click=reset,
        width="stretch",
    )

with panel:
    hops = pairs_of(state.current_digest(), scenario).judge(ui.current_settings().rules)
    show_cards(hops, len(hops.without_partner()))
    sections = {
        "curve": (tr("Curve", "Curva"), show_curve),
        "followers": (tr("Who may follow a client", "Quem pode seguir um cliente"), show_followers),
        "alone": (tr("Clients with no partner", "Clientes sem par"), show_alone),
    }
    _, show = sections[plans.open_section({name: title for name, (title, _) in sections.items()})]
    show(hops)
    if note := labels.estimate_note(scenario):
        st.caption(note)
