"""Cards, tables, charts and maps, as every page shows them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import streamlit as st

from brvrp.model import Figures, Scenario
from brvrp.text import language
from brvrp.ui.language import of_browser
from brvrp.views.cards import Card, card_row
from brvrp.views.labels import FIGURES, figures_for

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS_IN_VIEW = 11
MOST_STYLED_CELLS = 100_000


def cards(items: Sequence[Card]) -> None:
    """A row of cards, or two where one would not fit."""
    st.html(card_row(items))


def figure_cards(figures: Figures | None, unit_litres: float, day: Scenario | None = None) -> None:
    """A plan's figures, or dashes while there is no plan.

    Those that only some days have are shown if `day` has them or, with no day given, if they are not 0.
    """
    shown = (
        figures_for(day)
        if day
        else {
            key: label
            for key, label in FIGURES.items()
            if key in figures_for() or (figures and getattr(figures, key))
        }
    )
    cards(
        [
            Card(
                str(label.name),
                label.show(getattr(figures, key), unit_litres) if figures else "–",
                str(label.help),
                tone="alert" if key.endswith("unmet") and figures and getattr(figures, key) else "",
            )
            for key, label in shown.items()
        ]
    )


def show_table(table: "pd.DataFrame", **options: Any) -> Any:
    """A table that sorts and searches, with its numbers in the reader's format. See `st.dataframe`.

    Streamlit formats quickly only in the browser's language, so the other is written out here.
    """
    numbers = list(table.select_dtypes("number"))
    shown: Any = table
    if language() == of_browser() or table.size > MOST_STYLED_CELLS:
        localized = dict.fromkeys(numbers, st.column_config.NumberColumn(format="localized"))
        options["column_config"] = localized | options.get("column_config", {})
    else:
        point, thousands = ",." if language() == "pt" else ".,"
        shown = table.style.format("{:,.12g}", numbers, na_rep="", decimal=point, thousands=thousands)
    options.setdefault("height", 38 + 35 * min(max(len(table), 1), MOST_ROWS_IN_VIEW))
    return st.dataframe(shown, hide_index=True, placeholder="", **options)


def show_chart(figure: Any, **options: Any) -> Any:
    """A Plotly figure in its own theme. The options and the result are those of `st.plotly_chart`."""
    config = {
        "displaylogo": False,
        "modeBarButtons": [["toImage", "resetScale2d"]],
        **options.pop("config", {}),
    }
    return st.plotly_chart(figure, theme=None, config=config, **options)


def show_map(drawn: Any, height: int = 520) -> None:
    """A map of `brvrp.views`, maps side by side, or their HTML page. An unchanged one is not reloaded."""
    from brvrp.views.basemap import page_of  # folium is slow to load, and not every page has a map

    st.iframe(drawn if isinstance(drawn, str) else page_of(drawn), height=height)
