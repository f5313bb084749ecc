"""The curve and the map, with the current plan's hops on both. They follow the sliders without reloading."""

import hashlib
import json
from collections.abc import Sequence
from functools import lru_cache

import streamlit as st

from brvrp import ui
from brvrp.analysis.pairs import Hops, PlanHop, plan_hops
from brvrp.model import CutFactor
from brvrp.runs.store import Run
from brvrp.text import language, tr
from brvrp.ui import plans, say, state
from brvrp.ui.cut_factor import pairs
from brvrp.views import cut_factor, labels, theme
from brvrp.views.basemap import page_of
from brvrp.views.geography import tiles_chosen
from brvrp.views.markup import text_table
from brvrp.views.plan_hops import barred_rows, hop_cards, hops_map

MOST_PINS = 4


def show(hops: Hops, run: Run | None) -> None:
    if run is None or run.figures is None:
        _without_a_plan(hops, coming=run is not None and run.status.active)
        return
    view = plans.view_of(run)
    own = plan_hops(view.day, view.report, hops.rules)
    ui.cards([*hop_cards(view, own), pairs.surviving_card(hops)])
    with st.container(key="low"):
        if pairs.has_map(view.scenario):
            left, right = st.columns([11, 10], gap="small")
            with right, st.container(key="hops"):
                ui.show_map(_map_page(run, language(), tiles_chosen.get()))
        else:
            left = st.container()
        with left:
            _chart(hops, own)
    say.caption(
        "The cut factor bars what lies over the curve. Large marks are this plan's hops; pale dots, all "
        "pairs of clients.",
        "O fator de corte barra o que fica acima da curva. Marcas grandes são saltos do plano; pontos "
        "claros, pares de clientes.",
    )
    unit = view.scenario.unit_litres
    if len(rows := barred_rows(own, hops.rules, unit)) > 1:
        st.html(text_table(rows, 3))
    else:
        say.text(
            "**These values bar none of this plan's hops.** Lower LimMin or the longest hop to see which "
            "go first. Looser values may allow a better plan: *Plan with these values* tells.",
            "**Estes valores não barram nenhum salto deste plano.** Baixe LimMin ou o salto máximo para "
            "ver quais caem primeiro. Valores mais folgados podem dar um plano melhor: *Planejar com "
            "estes valores* responde.",
        )
    _pins(hops)
    made_with = labels.limits_name(view.plan.rules, unit)
    say.caption("The plan was made with {limits}.", "O plano foi feito com {limits}.", limits=made_with)


def _without_a_plan(hops: Hops, coming: bool) -> None:
    pairs.show_cards(hops)
    st.info(
        tr(
            "The plan is being computed. Its hops will appear here.",
            "O plano está sendo calculado. Os saltos aparecerão aqui.",
        )
        if coming
        else tr(
            "This day has no plan yet. Press *Plan with these values* to see its hops here.",
            "Este dia ainda não tem plano. Clique em *Planejar com estes valores* para ver os saltos aqui.",
        )
    )
    _chart(hops, [])
    _pins(hops)
    say.caption(
        "A dot is a pair of clients. The cut factor bars those over the curve.",
        "Cada ponto é um par de clientes. O fator de corte barra os que ficam acima da curva.",
    )


@lru_cache(maxsize=4)
def _map_page(run: Run, *_: object) -> str:
    """The same page for any values of the sliders, so that it is never reloaded."""
    view = plans.view_of(run)
    return page_of(hops_map(view, plan_hops(view.day, view.report, view.plan.rules)))


def _chart(hops: Hops, own: Sequence[PlanHop]) -> None:
    """Streamlit would take a changed chart down and draw it anew, which flickers under a slider.

    So it keeps getting the same empty figure, and assets/live_chart.js puts the traces and y axis into it.
    """
    traces, layout = cut_factor.cut_chart_parts(hops, _pinned(), own)
    spec = json.dumps({"data": traces, "layout": layout}, separators=(",", ":")).replace("<", "\\u003c")
    stamp, subject = hashlib.sha256(spec.encode()).hexdigest()[:16], (state.current_digest(), language())
    if st.session_state.get("cut.chart", [None])[0] != subject:
        st.session_state["cut.chart"] = subject, theme.chart(**layout)
    with st.container(key="tall"):
        ui.show_chart(st.session_state["cut.chart"][1], key="curve", height="stretch")
        call = f'window.brvrpCurve = ["{stamp}", {spec}]; window.brvrpRedraw?.(); {_hops_script(hops, own)}'
        st.html(f"<script>{call}</script>", unsafe_allow_javascript=True)


def _hops_script(hops: Hops, own: Sequence[PlanHop]) -> str:
    """See ui/assets/drag.js. `needs` is the least hop limit that allows each hop."""
    per_unit = hops.rules.max_hop and hops.rules.max_hop.per_unit
    unit = hops.pairs.scenario.unit_litres
    data = {
        "bars": [int(hop.bar) for hop in own],
        "far": [hop.far for hop in own],
        "near": [hop.near for hop in own],
        "needs": [hop.leg.km / (max(hop.litres, 1e-9) / unit if per_unit else 1) for hop in own],
    }
    return f"window.brvrpHops = {json.dumps(data)}; window.brvrpPaintMap?.(window.brvrpHops.bars)"


def _pinned() -> list[CutFactor]:
    return st.session_state.setdefault("cut.pins", [])


def _pins(hops: Hops) -> None:
    pins, cut = _pinned(), hops.rules.cut_factor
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
                tr(
                    "{pin}: **{share}** of the pairs survive",
                    "{pin}: **{share}** dos pares sobrevivem",
                    pin=labels.cut_name(pin),
                    share=labels.percent(kept / max(hops.pair_count, 1), 1),
                )
                for pin in pins
                for kept in [hops.pairs.judge(hops.rules.replace(cut_factor=pin)).surviving()]
            ]
            st.caption("  \n".join(shares))
