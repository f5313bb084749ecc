"""The board, a Streamlit component: the timeline or the map, and beside it the panel.

The server writes its HTML from assets/board.html, where every value is escaped. The script only reports
clicks and drags, and keeps the map.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from jinja2 import Template

from brvrp.analysis.editing import Spot
from brvrp.text import clock, language, tr
from brvrp.ui.editing import panel
from brvrp.ui.editing.session import Session
from brvrp.ui.editing.timeline import Timeline, trip_summary, trip_title
from brvrp.views import labels, theme
from brvrp.views.markup import templates

_ASSETS = Path(__file__).with_name("assets")


def show(session: Session) -> None:
    key = f"board.{session.run.id}.{language()}"

    def act() -> None:
        if action := st.session_state[key].get("action"):
            with session.lock:
                session.act(action)

    component = st.components.v2.component("brvrp_board", css=_style(), js=_asset("board.js"))
    component(key=key, data=_data(session), on_action_change=act)
    session.wants_map = False


def _data(session: Session) -> dict[str, Any]:
    state = session.editor.state
    timeline, offers = Timeline(state), session.offers()
    bases, clients = state.day.bases.values(), state.day.clients.values()
    mapped = all(base.lat is not None for base in bases) and any(one.lat is not None for one in clients)
    parts: Any = _template().make_module({
        "session": session, "state": state, "day": state.day, "history": session.editor.history,
        "timeline": timeline, "offers": offers, "panel": panel, "trip_title": trip_title,
        "trip_summary": trip_summary, "spot": session.picked if isinstance(session.picked, Spot) else None,
        "undelivered": panel.undelivered(state), "key": _key, "mapped": mapped,
    })  # fmt: skip
    return {
        "stamp": session.stamp,
        "answers": session.answers,
        "parts": {name: str(getattr(parts, name)()) for name in ("bar", "rows", "tray", "side")},
        "picked": session.picked and _key(session.picked),
        "targets": [_key(o.target if o.kind != "trip" else (o.target.truck,)) for o in offers],
        "map": {"trips": list(_trips(session)), "clients": list(_clients(session, timeline))}
        if mapped
        else None,
        "backdrop": _backdrop(session) if mapped and session.wants_map else None,
    }


def _key(what: tuple[Any, ...]) -> list[Any]:
    return [part for part in what if part is not None]


def _trips(session: Session) -> Iterator[dict[str, Any]]:
    state = session.editor.state
    for trip in state.report.trips:
        spot = Spot(trip.truck, trip.trip)
        places = [state.day.clients[leg.client] for leg in trip.legs if leg.client]
        yield {
            "spot": _key(spot),
            "base": (trip.base.lat, trip.base.lon),
            "path": [None if place.lat is None else (place.lat, place.lon) for place in places],
            "clients": [place.id for place in places],
            "lines": [trip_title(spot), trip_summary(trip)],
            "locked": spot[:2] in state.locked,
            "started": trip.trip <= state.started(trip.truck),
        }


def _clients(session: Session, timeline: Timeline) -> Iterator[dict[str, Any]]:
    state = session.editor.state
    short = panel.undelivered(state)
    for client in state.day.scenario.clients:
        stops, orders = timeline.stops_of[client.id], short.get(client.id, [])
        if (stops or orders) and client.lat is not None:
            lines = [client.label]
            for spot in stops:
                stop = panel.trip_at(state, spot).stops[(spot.stop or 1) - 1]
                lines.append(f"{trip_title(spot)} · {clock(stop.start)} · {labels.litres(stop.litres)}")
            if orders:
                litres = panel.unmet_litres(state, orders)
                lines.append(tr("Not delivered: {n:,.0f} L", "Não entregue: {n:,.0f} L", n=litres))
            yield {
                "id": client.id,
                "at": (client.lat, client.lon),
                "lines": lines,
                "pick": [order.id for order in orders] or stops[0],
                "short": bool(orders),
            }


def _backdrop(session: Session) -> str:
    """The map's page, sent once: the script then redraws the plan on it, and the zoom stays."""
    from brvrp.views.basemap import base_map, page_of  # folium is slow to load

    drawn = base_map(session.run.scenario).add_legend(
        "",
        [
            ("line", theme.PRIMARY, tr("picked", "escolhido")),
            ("line", theme.IDLE, tr("place offered", "lugar sugerido")),
            ("line", theme.INK, tr("locked", "travada")),
            ("cross", theme.ALERT, tr("not delivered", "não entregue")),
        ],
    )
    return f"{page_of(drawn)}<script>{_asset('map.js')}</script>"


@cache
def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


@cache
def _template() -> Template:
    return templates().from_string(_asset("board.html"))


@cache
def _style() -> str:
    more = f"--unloading:{theme.UNLOADING};--meal:{theme.MEAL};--rest:{theme.REST}"
    return f":host{{{theme.CSS_VARIABLES};{more}}}\n{_asset('board.css')}"
