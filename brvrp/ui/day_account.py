"""For the planner to check before a run: what became of every row, and what cannot be meant."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from brvrp.analysis.slips import find_slips
from brvrp.io import Account
from brvrp.io.sheets.log import row_list
from brvrp.model import Fault, Scenario
from brvrp.text import tr
from brvrp.ui.safe import md, show_faults
from brvrp.ui.widgets import show_table
from brvrp.views import labels

MOST_QUESTIONS = 4
"""More would push the page's buttons out of sight."""


def question(day: Scenario) -> None:
    """The day's probable mistakes, but for stranded litres, which the pages show with their remedy."""
    if st.session_state.get("day_account.slips", (None,))[0] != day:
        st.session_state["day_account.slips"] = day, find_slips(day, min_fill=0)
    slips = st.session_state["day_account.slips"][1]
    lines = (": ".join(filter(None, (slip.item, str(slip.cause)))) for slip in slips)
    show_slips([line[:1].upper() + line[1:] for line in lines])


def show_slips(slips: Sequence[Fault | str]) -> None:
    show_faults(slips[:MOST_QUESTIONS], warning=True)
    if others := slips[MOST_QUESTIONS:]:
        with st.expander(tr("{n:,} more to check", "Mais {n:,} a conferir", n=len(others))):
            show_faults(others, warning=True)


def show(accounts: Sequence[Account]) -> None:
    if not accounts:
        return
    litres: dict[str, float] = {}
    for account in accounts:
        for product, amount in account.litres.items():
            litres[product] = litres.get(product, 0) + amount
    with st.container(border=True, key="account"):
        rows, products = st.columns([3, 2], gap="medium")
        rows.markdown("\n".join(line for account in accounts for line in _lines(account)))
        if litres:
            table = [*sorted(litres.items(), key=lambda item: -item[1]), ("Total", sum(litres.values()))]
            with products:
                show_table(pd.DataFrame(table, columns=[tr("Product", "Produto"), tr("Litres", "Litros")]))


def _lines(account: Account) -> list[str]:
    lines = [
        tr(
            "- **{title}: {made:,}**, from {read:,} of the {rows:,} row(s) of {source}",
            "- **{title}: {made:,}**, de {read:,} das {rows:,} linha(s) de {source}",
            title=account.title,
            made=account.made,
            read=account.read,
            rows=account.rows,
            source=md(account.source),
        )
    ]
    for left in account.left_out:
        lines.append(
            tr(
                "    - {n:,} left out{litres}: {reason} :gray[(row {rows})]",
                "    - {n:,} fora{litres}: {reason} :gray[(linha {rows})]",
                n=len(left.rows),
                litres=f", {labels.litres(left.litres)}" if left.litres else "",
                reason=md(left.reason),
                rows=row_list(left.rows),
            )
        )
    return lines
