"""Folium maps that need no internet: Leaflet, borders and towns travel inside the page.

Layers are data, drawn by the scripts in assets/. Users' text reaches the page only as JSON strings
and is shown with `textContent`, so neither Jinja, JavaScript nor HTML ever reads it.
"""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import folium
from branca.element import Element, Figure, MacroElement

from brvrp.model import Base, Client, Place, Scenario
from brvrp.model.day import great_circle_km
from brvrp.text import number, tr
from brvrp.views import geography, labels, theme
from brvrp.views.geography import tile_source
from brvrp.views.markup import asset

Swatch = Literal["dot", "ring", "cross", "line", "dash", "halo", "night"]
Marker = dict[str, Any]


class _Verbatim(Element):
    """Text that folium puts in the page as it is, where it would otherwise read it as a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class Layer(MacroElement):
    """A call of a function of the scripts' `brvrp` object, with the map and this data."""

    def __init__(self, function: str, data: Any) -> None:
        super().__init__()
        self.function, self.data = function, data

    def render(self, **kwargs: Any) -> Any:
        page: Any = self.get_root()
        owner: Any = self._parent
        if getattr(owner, "empty", False) and self.function not in ("backdrop", "together"):
            return
        page.header.add_child(_Verbatim(_libraries()), name="brvrp")
        if self.function == "heat":
            page.header.add_child(
                _Verbatim(f"<script>{asset('vendor/leaflet-heat.js')}</script>"), name="heat"
            )
        data = json.dumps(self.data, separators=(",", ":")).replace("<", "\\u003c")
        call = f"brvrp.{self.function}({owner.get_name()}, {data});"
        page.script.add_child(_Verbatim(call), name=self.get_name())


class OfflineMap(folium.Map):
    """A `folium.Map` that links to nothing outside its page."""

    default_js: list[tuple[str, str]] = []  # noqa: RUF012
    default_css: list[tuple[str, str]] = []  # noqa: RUF012
    glyphicons_css = ""
    empty = False
    """With no positions to draw, the map only says so, and its layers are left out."""
    any_approximate = False

    def add_markers(self, markers: Iterable[Marker]) -> "OfflineMap":
        """Later markers lie on top."""
        placed = [marker for marker in markers if marker["lat"] is not None]
        self.any_approximate |= any(marker["approximate"] for marker in placed)
        Layer("markers", placed).add_to(self)
        return self

    def add_legend(self, title: str, entries: Iterable[tuple[Swatch, str, str]], **more: Any) -> "OfflineMap":
        """An entry is a shape, its colour and its meaning. Approximate markers add their own."""
        halo = [("halo", theme.INK, tr("approximate", "aproximado"))] * self.any_approximate
        Layer("legend", {"title": title, "entries": [*entries, *halo], **more}).add_to(self)
        return self


def base_map(
    scenario: Scenario,
    around: Iterable[Client] | None = None,
    *,
    tiles: bool = True,
    bases: Mapping[Base, Sequence[str]] | None = None,
    coloured: bool = False,
) -> OfflineMap:
    """The bases, with borders and towns, framed `around` these clients (by default, all).

    `bases` gives those to draw, each with lines to go under its name. They are `coloured` on a map whose
    colours stand for them. One alone gets distance rings. The map marks no client, and holds nothing of
    those outside `around`. It says how many have no position.
    """
    wanted = list(scenario.clients if around is None else around)
    clients = [client for client in wanted if client.lat is not None]
    noted = bases or dict.fromkeys(scenario.bases, ())
    placed = [base for base in noted if base.lat is not None]
    empty = not placed or bool(wanted and not clients)
    places: list[Place] = [*placed, *clients]
    points = [(0.0, 0.0)] if empty else [(place.lat or 0, place.lon or 0) for place in places]
    centre, box = points[0], geography.box_of(points)
    reach = 0 if empty else max((great_circle_km(placed[0], client) for client in clients), default=50)
    radii = geography.ring_radii(reach) if len(placed) == 1 else []
    drawn = OfflineMap(
        centre, tiles=None, font_size="13px", zoom_snap=0.25, zoom_control=False, attribution_control=False
    )
    drawn.empty = empty
    backdrop = {
        "box": box,
        "centre": centre,
        "bases": [_base_marker(scenario, base, noted[base], coloured) for base in placed],
        "rings": [[radius, f"{number(radius)} km"] for radius in radii],
        "borders": geography.borders(box),
        "towns": geography.towns(box),
        "tiles": tile_source() if tiles and not empty else None,
        "empty": empty,
        "notice": _missing_positions(empty, len(clients), len(wanted)),
        "words": {
            "credit": tr("Rings: straight-line km · ", "Anéis: km em linha reta · ") * bool(radii)
            + "Natural Earth · GeoNames (CC BY 4.0)",
            "zoomIn": tr("Zoom in", "Aproximar"),
            "zoomOut": tr("Zoom out", "Afastar"),
            "frame": tr("Show everything", "Mostrar tudo"),
            "fullScreen": tr("Full screen", "Tela cheia"),
        },
    }
    Layer("backdrop", backdrop).add_to(drawn)
    return drawn


def _base_marker(scenario: Scenario, base: Base, lines: Sequence[str], coloured: bool) -> Marker:
    """Among several, each has a label with its name and its first line."""
    name = labels.base_name(scenario, base)
    marker = {"id": base.id, "at": (base.lat, base.lon), "lines": [name, *(lines or ["Base"])]}
    if len(scenario.bases) == 1:
        return marker
    colour = theme.base_colour(scenario.bases.index(base)) if coloured else theme.INK
    return marker | {"colour": colour, "label": [labels.shortened(name), *lines[:1]]}


def _missing_positions(empty: bool, placed: int, clients: int) -> str | None:
    if empty:
        what = tr("the base has", "a base não tem") if placed else tr("this day has", "este dia não tem")
        return tr(
            "The map is empty because {what} no coordinates. Plans use the day's distance matrix, and need "
            "none. To see them here, give the base and the clients a latitude and longitude, or a town.",
            "O mapa está vazio porque {what} coordenadas. Os planos usam a matriz de distâncias do dia e não "
            "precisam delas. Para vê-los aqui, informe as coordenadas ou a cidade da base e dos clientes.",
            what=what,
        )
    if placed == clients:
        return None
    return tr(
        "Not drawn, as they have no coordinates: {n:,} of {all:,} clients.",
        "Fora do mapa, por não terem coordenadas: {n:,} de {all:,} clientes.",
        n=clients - placed,
        all=clients,
    )


def client_marker(
    client: Client, *lines: str, colour: str, radius: float, shape: Swatch = "dot", badge: str = ""
) -> Marker:
    """`lines` go under its name in the tooltip, and `badge` on it if there is room. `radius` is pixels."""
    name = f"{client.name} ({client.id})" if client.name and client.name != client.id else client.id
    tooltip = [name, *[labels.approximate_note()] * client.approximate, *lines]
    look = {"colour": colour, "radius": radius, "shape": shape, "badge": badge}
    return {"lat": client.lat, "lon": client.lon, "approximate": client.approximate, "lines": tooltip, **look}


def page_of(drawn: folium.Map | Figure) -> str:
    """The whole HTML page of a map, or of maps side by side. Equal maps give equal pages.

    Folium names its elements at random, which would make a dashboard reload a map that has not changed.
    """
    page = drawn.get_root().render()
    for count, name in enumerate(re.findall(r'<div class="folium-map" id="(\w+)"', page)):
        page = page.replace(name, f"map_{count}")
    return page


def _libraries() -> str:
    return (
        f"<style>:root{{{theme.CSS_VARIABLES}}}{asset('vendor/leaflet.css')}{asset('map.css')}</style>"
        f"<script>{asset('vendor/leaflet.js')}</script>"
        f"<script>{asset('map.js')}{asset('layers.js')}</script>"
    )
