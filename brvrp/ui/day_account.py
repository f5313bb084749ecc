"""What became of every row of the files, for the planner to check against the system that exported them."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from brvrp.io import Account
from brvrp.io.sheets.log import row_list
from brvrp.text import tr
from brvrp.ui.safe import md
from brvrp.ui.widgets import show_table
from brvrp.views import labels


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
