"""How a plan stands up to times that differ from the planned ones."""

import math
from functools import lru_cache

import streamlit as st

from brvrp import ui
from brvrp.analysis.robustness import FRAGILE, REPLAYS, Robustness, Spread, replay
from brvrp.runs.store import Run
from brvrp.text import Text, tr
from brvrp.ui.plan import reserve
from brvrp.views.markup import text_table
from brvrp.views.robustness import fragile_rows, overrun_chart, risk_cards, window_rows

_ACTIVITIES = {
    "driving": Text("Spread of driving times", "Variação do tempo de percurso"),
    "loading": Text("Spread of loading times", "Variação do tempo de carga"),
    "unloading": Text("Spread of unloading times", "Variação do tempo de descarga"),
}


@ui.fragment
def render(run: Run) -> None:
    st.caption(
        tr(
            "The plan is driven {n:,} times with random durations. Drivers follow their sheets, with any "
            "breaks, and nobody replans.",
            "O plano é simulado {n:,} vezes com durações aleatórias. Os motoristas seguem o roteiro, com "
            "as pausas que houver, e ninguém replaneja.",
            n=REPLAYS,
        )
    )
    spread = spread_sliders("robustness")
    risks = _replayed(run, spread)
    if not risks.windows and all(risk.deadline == math.inf for risk in risks.trucks):
        st.info(
            tr(
                "No trip here has a window or an end of day to miss.",
                "Nenhuma viagem aqui tem janela ou fim de jornada a cumprir.",
            )
        )
        return
    ui.cards(risk_cards(run.scenario, risks))
    reserve.render(run, lambda other: _replayed(other, spread))
    if any(risk.deadline < math.inf for risk in risks.trucks):
        ui.show_chart(overrun_chart(risks))
    left, right = st.columns(2, gap="large")
    with left:
        title = tr(
            "Fragile trips: a chance of trouble of {least:.0%} or more",
            "Viagens frágeis: {least:.0%} ou mais de chance de problema",
            least=FRAGILE,
        )
        _table(title, fragile_rows(risks), text_columns=1)
    with right:
        title = tr("Chance that each window is missed", "Chance de perder cada janela")
        _table(title, window_rows(run.scenario, risks), text_columns=2)


def spread_sliders(key: str) -> Spread:
    """A slider for each activity, side by side."""
    explained = tr(
        "The standard deviation, as a share of the planned time. At 20%, a planned hour takes from 48 to 72 "
        "minutes about two times in three.",
        "O desvio-padrão, como parte do tempo previsto. Com 20%, uma hora prevista leva de 48 a 72 minutos "
        "em cerca de duas vezes a cada três.",
    )
    shares = {}
    for column, (activity, default) in zip(st.columns(3, gap="large"), Spread(), strict=True):
        chosen = column.slider(
            str(_ACTIVITIES[activity]), 0, 100, round(100 * default), 5,
            format="%d%%", help=explained, key=f"{key}.{activity}", persist_state="session",
        )  # fmt: skip
        shares[activity] = chosen / 100
    return Spread.parse(shares)


@lru_cache(maxsize=16)
def _replayed(run: Run, spread: Spread) -> Robustness:
    return replay(run.scenario, run.plan, spread)


def _table(title: str, rows: list[list[str]], text_columns: int) -> None:
    st.markdown(f"**{title}**")
    if len(rows) == 1:
        st.caption(tr("None.", "Nenhuma."))
    else:
        st.html(text_table(rows, text_columns))
