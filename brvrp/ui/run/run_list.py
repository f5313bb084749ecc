"""All the runs of the store, as a table to open, compare and delete them from."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

import pandas as pd
import streamlit as st

from brvrp.runs.store import Run
from brvrp.text import tr
from brvrp.ui import pickers, say
from brvrp.ui.pages import go
from brvrp.ui.widgets import show_table
from brvrp.views.labels import FIGURES
from brvrp.views.names import run_name

LETTER_PIXELS, WIDEST_NAME = 6, 500
"""A longer name goes on more lines, which Streamlit allows in rows of over 64 pixels."""

_SHOWN = ("score", "unmet", "idle", "extra_visits", "km")
_SHOWN_IF_ANY = ("urgent_unmet", "cost", "share_gap")


def show(runs: Sequence[Run]) -> None:
    # A selection is of rows, so it must not outlive the list that it was made in.
    key = f"runs.{hash(tuple(run.id for run in runs))}"
    letters = max(pickers.letters_wide(run_name(run.name)) for run in runs)
    lines = math.ceil(letters * LETTER_PIXELS / WIDEST_NAME)
    name = st.column_config.TextColumn(width=min(letters * LETTER_PIXELS + 20, WIDEST_NAME))
    event = show_table(
        _table(runs), key=key, on_select="rerun", selection_mode="multi-row",
        column_config={tr("Name", "Nome"): name}, row_height=35 if lines == 1 else max(66, 24 * lines),
    )  # fmt: skip
    chosen = [runs[row] for row in event.selection.rows]
    planned = [run.id for run in reversed(chosen) if run.figures]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            tr("Show above", "Mostrar acima"),
            icon=":material/monitoring:",
            disabled=len(chosen) != 1,
            on_click=lambda: pickers.keep_run(chosen[0].id),
        )
        if st.button(
            tr("Compare the two", "Comparar as duas"),
            icon=":material/compare_arrows:",
            disabled=len(planned) != 2,
        ):
            go("compare", a=planned[0], b=planned[1])
        with st.popover(
            tr("Delete", "Excluir"), icon=":material/delete:", disabled=not chosen, key=f"delete.{key}"
        ):
            st.button(
                tr("Delete for good: {n:,}", "Excluir de vez: {n:,}", n=len(chosen)),
                on_click=pickers.delete_runs,
                args=([run.id for run in chosen],),
            )
        if not chosen:
            say.caption(
                "Tick runs at the table's left edge.", "Marque execuções na borda esquerda da tabela."
            )


def _table(runs: Sequence[Run]) -> pd.DataFrame:
    columns: dict[str, list] = {
        "#": [run.id for run in runs],
        tr("Name", "Nome"): [run_name(run.name) for run in runs],
        tr("Created", "Criada em"): [_when(run.created) for run in runs],
        tr("Status", "Situação"): [str(run.status.value) for run in runs],
    }
    for key in (
        *_SHOWN,
        *(key for key in _SHOWN_IF_ANY if any(getattr(run.figures, key, 0) for run in runs)),
    ):
        label = FIGURES[key]
        columns[label.title] = [
            round(label.amount(getattr(run.figures, key), run.unit_litres), label.decimals)
            if run.figures
            else None
            for run in runs
        ]
    return pd.DataFrame(columns)


def _when(created: float) -> str:
    """On the reader's clock, which need not be the server's."""
    local = datetime.fromtimestamp(created, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    return local.strftime(tr("%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M"))
