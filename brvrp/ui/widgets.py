"""Cards, tables, charts and maps, as every page shows them."""

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import streamlit as st

from brvrp.model import Figures, Scenario
from brvrp.text import language, speaking
from brvrp.ui.state import browser_language
from brvrp.views.cards import Card, card_row
from brvrp.views.labels import figures_for
from brvrp.views.markup import text_table

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS_IN_VIEW = 11
MOST_STYLED_CELLS = 100_000


def cards(items: Sequence[Card]) -> None:
    """A row of cards, or two where one would not fit."""
    st.html(card_row(items))


def figure_cards(figures: Figures | None, day: Scenario) -> None:
    """A plan's figures, or dashes while there is no plan."""
    cards(
        [
            Card(
                str(label.name),
                label.show(getattr(figures, key), day.unit_litres) if figures else "–",
                str(label.help),
                tone="alert" if key.endswith("unmet") and figures and getattr(figures, key) else "",
            )
            for key, label in figures_for(day).items()
        ]
    )


def show_table(table: "pd.DataFrame", **options: Any) -> Any:
    """A table that sorts and searches, with its numbers in the reader's format. See `st.dataframe`.

    Streamlit formats quickly only in the browser's language, so the other is written out here.
    """
    numbers = list(table.select_dtypes("number"))
    shown: Any = table
    if language() == browser_language() or table.size > MOST_STYLED_CELLS:
        localized = dict.fromkeys(numbers, st.column_config.NumberColumn(format="localized"))
        options["column_config"] = localized | options.get("column_config", {})
    else:
        point, thousands = ",." if language() == "pt" else ".,"
        shown = table.style.format("{:,.12g}", numbers, na_rep="", decimal=point, thousands=thousands)
    options.setdefault(
        "height", 38 + options.get("row_height", 35) * min(max(len(table), 1), MOST_ROWS_IN_VIEW)
    )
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


def download(label: object, make: Callable[[], bytes | str], file: str, **look: Any) -> None:
    """A button whose file is made when it is pressed, in a thread that has no language of its own."""
    look.setdefault("icon", ":material/download:")
    st.download_button(str(label), speaking(language())(make), file, on_click="ignore", **look)


def file_name(name: str, extension: str) -> str:
    """For a file that is named after users' text."""
    return (re.sub(r"\W+", "-", name).strip("-")[:80] or "brvrp") + extension


def show_frame(text: "pd.DataFrame", text_columns: int) -> None:
    """A small table whose cells are already words."""
    st.html(text_table([list(text.columns), *text.to_numpy().tolist()], text_columns))


def clickable_chart(figure: Any, key: str, choose: Callable[[Any], object]) -> None:
    """Gives `choose` the first `customdata` of a point that is clicked."""

    def clicked() -> None:
        for point in st.session_state[key].selection.points:
            if data := point.get("customdata"):
                choose(data[0])

    figure.update_layout(dragmode=False, clickmode="event+select")
    show_chart(figure, key=key, on_select=clicked, selection_mode="points")
