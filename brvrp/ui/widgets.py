"""Cards, charts and maps, as every page shows them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Literal

import streamlit as st

from brvrp.model import Figures
from brvrp.views.labels import FIGURES


@dataclass(frozen=True)
class Card:
    """One figure, all in plain text. `good` and `bad` colour the note, and `alert` the value."""

    name: str
    value: str
    help: str = ""
    note: str = ""
    tone: Literal["", "good", "bad", "alert"] = ""


def cards(items: Sequence[Card]) -> None:
    """A row of cards, or two where one would not fit."""
    half = len(items) if len(items) <= 4 else math.ceil(len(items) / 2)
    grid = f'<div class="cards" style="--all:{len(items)};--half:{half}">{"".join(map(_card, items))}</div>'
    st.html(f'<div class="cards-box">{grid}</div>')


def _card(card: Card) -> str:
    value = re.sub(r"(?<=\d) (\D+)$", r" <small>\1</small>", escape(card.value, quote=False))
    title = f' title="{escape(card.help)}"' if card.help else ""
    note = f'<div class="card-note">{escape(card.note)}</div>' if card.note else ""
    return (
        f'<div class="card {card.tone}"{title}><div class="card-name">{escape(card.name)}</div>'
        f'<div class="card-value">{value}</div>{note}</div>'
    )


def figure_cards(
    figures: Figures | None,
    unit_litres: float,
    against: Figures | None = None,
    names: Iterable[str] = FIGURES,
) -> None:
    """A plan's figures, each with its difference from `against` if that is given."""
    cards([_figure_card(name, figures, unit_litres, against) for name in names])


def _figure_card(name: str, figures: Figures | None, unit_litres: float, against: Figures | None) -> Card:
    label = FIGURES[name]
    if figures is None:
        return Card(str(label.name), "–", str(label.help))
    value = getattr(figures, name)
    shown = str(label.name), label.show(value, unit_litres), str(label.help)
    if against is None:
        return Card(*shown, tone="alert" if name == "unmet" and value > 0 else "")
    change = round(label.amount(value - getattr(against, name), unit_litres), label.decimals)
    gain = change * label.better
    note = label.write(change, signed=True) if change else "="
    return Card(*shown, note, "good" if gain > 0 else "bad" if gain < 0 else "")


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
